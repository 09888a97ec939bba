//! The platform layer for Linux, macOS and Windows.

mod claim;
#[cfg(windows)]
mod console;
mod partial_file;

#[cfg(windows)]
pub use console::leave_own_console;
pub use partial_file::{OutputFile, PartialFile};

use crate::base::{Error, Result, ensure};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

pub fn file_exists(path: &Path) -> bool {
    path.exists()
}

pub const IMAGE_FORMATS: &str = "PNG, JPEG, WebP, TGA, BMP, TIFF and EXR";
/// Textures are scaled down to this many pixels along a side, and to so many for a whole model.
pub const LONGEST_TEXTURE: u32 = 8192;
pub const MOST_TEXELS: usize = 1 << 28;

pub const NOT_BESIDE_THE_MODEL: &str = "there is no such file beside the model";

/// Finds a file by its path from `folder`, written with forward slashes, in whatever letter case it has.
pub fn find_file(folder: &Path, name: &str) -> Option<PathBuf> {
    let step = |folder: PathBuf, part: &str| {
        let is_meant = |own: &std::ffi::OsString| own.to_string_lossy().to_lowercase() == part.to_lowercase();
        let in_another_case = || {
            let entries = std::fs::read_dir(Path::new(".").join(&folder)).ok()?.flatten();
            entries.map(|entry| entry.file_name()).filter(is_meant).min().map(|own| folder.join(own))
        };
        Some(folder.join(part)).filter(|path| path.exists()).or_else(in_another_case)
    };
    name.split('/').try_fold(folder.to_owned(), step).filter(|path| path.is_file())
}

/// Opens a file to read, and returns it with its length in bytes.
pub fn open_file(path: &Path) -> Result<(impl Read, u64)> {
    let metadata = std::fs::metadata(path)?;
    // A device or a pipe could be endless, or wait for ever.
    ensure!(
        metadata.is_file(),
        "it is {}",
        if metadata.is_dir() { "a folder, not a file" } else { "not a regular file" }
    );
    Ok((std::fs::File::open(path)?, metadata.len()))
}

/// Calls a function on another thread at Ctrl-C, or when the terminal is closed, in place of ending the process.
pub fn on_interrupt(handle: impl Fn() + Send + Sync + 'static) -> Result<()> {
    let handle = Arc::new(handle);
    let own = handle.clone();
    ctrlc::set_handler(move || own()).map_err(Error::new)?;
    #[cfg(windows)]
    console::on_close(handle);
    Ok(())
}

/// Keeps a helper program from opening a console window, whose closing would end it.
pub fn without_window(command: &mut Command) -> &mut Command {
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(command, console::CREATE_NO_WINDOW);
    command
}

/// The time that all threads of the process have spent on a processor.
pub fn processor_time() -> Duration {
    cpu_time::ProcessTime::try_now().map_or(Duration::ZERO, |time| time.as_duration())
}

/// Vulkan, Metal and Direct3D 12.
#[cfg(feature = "viewer")]
pub const GRAPHICS_BACKENDS: wgpu::Backends = wgpu::Backends::PRIMARY;

/// Returns no surface, since the desktop finds an adapter without one.
#[cfg(feature = "viewer")]
pub fn offscreen_surface(_: &wgpu::Instance) -> Option<wgpu::Surface<'static>> {
    None
}
