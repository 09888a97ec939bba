//! The console of Windows.

#![expect(unsafe_code, reason = "the standard library does not have these calls")]

use std::sync::{Arc, OnceLock};
use std::time::Duration;
use windows_sys::Win32::System::Console::{CTRL_CLOSE_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

/// Windows ends a process five seconds after its console is closed.
const TIME_TO_FINISH: Duration = Duration::from_millis(4500);

static ON_CLOSE: OnceLock<Arc<dyn Fn() + Send + Sync>> = OnceLock::new();

/// The process ends as soon as a handler returns, and that of `ctrlc` returns at once. This one is asked before it.
pub fn on_close(handle: Arc<dyn Fn() + Send + Sync>) {
    extern "system" fn handler(event: u32) -> BOOL {
        let Some(handle) = ON_CLOSE.get().filter(|_| event == CTRL_CLOSE_EVENT) else { return 0 };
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
