//! What differs between a desktop and a browser's page, for all that is not the viewer: files, threads, signals and the
//! graphics adapter. Only these files and `viewer::platform` name a target. Both halves have the same items, so all
//! else is written once.

#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(target_family = "wasm")]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use desktop::*;
#[cfg(target_family = "wasm")]
pub use web::*;

use std::path::Path;

/// Whether this is the page, which has no folders, 32-bit addresses and one thread. More threads would need shared
/// memory, and so headers that static hosts do not send.
pub const IS_PAGE: bool = cfg!(target_family = "wasm");

/// Whether the vector instructions for the lesser and the greater of two numbers give the second if the first is NaN.
/// Those of ARM and of WebAssembly pass the NaN on.
pub const VECTOR_MINIMUM_DROPS_NAN: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

pub const BEING_WRITTEN: &str = "it is being written already: wait for that to end, or choose another name";

/// Returns the folder that holds a file. For a bare name it is empty, which means the current one.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}
