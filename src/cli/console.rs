//! Results go to standard output, and everything else to standard error.

use crate::base::{Cancel, Error, ProgressMonitor, Result, Warning};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::Write;
use std::path::Path;

/// The exit status that a shell reports for a process that Ctrl-C ended.
pub const INTERRUPTED: u8 = 130;

/// Prints warnings about a file.
pub fn warn(file: &Path, warnings: &[Warning]) {
    for warning in warnings {
        say(format_args!("warning: {}", Error::new(warning).in_file(file)));
    }
}

pub fn say(message: impl std::fmt::Display) {
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub fn print(result: impl std::fmt::Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{result}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::from(error).within("standard output"))
        }
        _ => Ok(()),
    }
}

pub fn print_json(result: &impl serde::Serialize) -> Result<()> {
    print(serde_json::to_string(result).map_err(Error::new)?)
}

/// Runs `work`, and shows a progress bar from its first report until it ends.
pub fn with_progress<T>(doing: &str, cancel: &Cancel, work: impl FnOnce(ProgressMonitor) -> Result<T>) -> Result<T> {
    let style = ProgressStyle::with_template(&format!("{{bar:40}} {doing}, {{percent}}%")).map_err(Error::new)?;
    let bar = ProgressBar::new(100).with_style(style);
    let outcome = work(ProgressMonitor { cancel, report: &|share| bar.set_position((100.0 * share) as u64) });
    bar.finish_and_clear();
    outcome
}
