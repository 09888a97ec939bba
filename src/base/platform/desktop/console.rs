//! The console of Windows.

#![expect(unsafe_code, reason = "the standard library does not have these calls")]

use std::sync::{Arc, OnceLock};
use std::time::Duration;
use windows_sys::Win32::System::Console::{CTRL_CLOSE_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

/// Windows ends a process five seconds after its console is closed.
const TIME_TO_FINISH: Duration = Duration::from_millis(4500);

static ON_CLOSE: OnceLock<Arc<dyn Fn() + Send + Sync>> = OnceLock::new();

/// Runs `handle` when the console is closed. This handler goes before that of `ctrlc`, which returns at once:
/// the process ends as soon as a handler returns.
pub fn on_close(handle: Arc<dyn Fn() + Send + Sync>) {
    extern "system" fn handler(event: u32) -> BOOL {
        if event != CTRL_CLOSE_EVENT {
            return 0;
        }
        let Some(handle) = ON_CLOSE.get() else { return 0 };
        handle();
        std::thread::sleep(TIME_TO_FINISH);
        1
    }
    if ON_CLOSE.set(handle).is_ok() {
        // SAFETY: the handler has the right signature, and lives as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(handler), 1) };
    }
}

/// Closes the console if it was opened only for this program, as by a double click. A shell's console stays.
#[cfg(feature = "viewer")]
pub fn leave_own_console() {
    use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};
    let mut processes = [0; 2];
    // SAFETY: the list has as much room as is said, and what is written to a console that is gone is dropped.
    unsafe {
        if GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) == 1 {
            FreeConsole();
        }
    }
}
