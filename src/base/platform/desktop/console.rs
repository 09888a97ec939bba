//! The console of Windows.

#![expect(unsafe_code, reason = "the standard library does not have these calls")]

use std::sync::{Arc, OnceLock};
use std::time::Duration;
use windows_sys::Win32::System::Console::{CTRL_CLOSE_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

/// A flag of `CreateProcess`.
pub const CREATE_NO_WINDOW: u32 = 0x0800_0000;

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
    use windows_sys::Win32::System::Console::{
        FreeConsole, GetConsoleMode, GetConsoleProcessList, GetStdHandle, STD_ERROR_HANDLE, STD_INPUT_HANDLE,
        STD_OUTPUT_HANDLE, SetStdHandle,
    };
    let mut processes = [0; 2];
    // SAFETY: the list has as much room as is said, and the standard library drops what is written to a null handle.
    unsafe {
        if GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) == 1 {
            // The console's handles are closed with it, and a file that is opened later could get one of their numbers.
            for stream in [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] {
                if GetConsoleMode(GetStdHandle(stream), &mut 0) != 0 {
                    SetStdHandle(stream, std::ptr::null_mut());
                }
            }
            FreeConsole();
        }
    }
}
