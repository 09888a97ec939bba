//! The platform layer for a page or one of its workers. It reads the files that were chosen or dropped, and what it
//! writes is a download. `assets/web/files.js` is the other side, reached through the one object `limitsetHost`.

mod partial_file;

pub use partial_file::{OutputFile, PartialFile};

use crate::base::{Result, bail};
use js_sys::Uint8Array;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = ["limitsetHost", "files"])]
extern "C" {
    fn length(path: &str) -> Option<f64>;
    fn read(path: &str) -> Uint8Array;
}

pub const IMAGE_FORMATS: &str = "PNG, JPEG and WebP";
/// Textures are scaled down to this many pixels along a side, and to so many for a whole model.
pub const LONGEST_TEXTURE: u32 = 4096;
pub const MOST_TEXELS: usize = 1 << 26;

/// The page starts no programs.
pub fn without_window(command: &mut std::process::Command) -> &mut std::process::Command {
    command
}

pub fn file_exists(path: &Path) -> bool {
    length(&path.to_string_lossy()).is_some()
}

pub const NOT_BESIDE_THE_MODEL: &str = "the page was not given it: choose it or drop it together with the model";

/// The page's files have neither folders nor a letter case.
pub fn find_file(folder: &Path, name: &str) -> Option<PathBuf> {
    Some(folder.join(name)).filter(|path| file_exists(path))
}

/// Opens a file to read, and returns it with its length in bytes.
pub fn open_file(path: &Path) -> Result<(impl Read, u64)> {
    let path = path.to_string_lossy().into_owned();
    let Some(length) = length(&path) else {
        bail!("the page was not given this file: choose it or drop it together with the one that names it")
    };
    Ok((GivenFile { path, position: 0 }, length as u64))
}

/// A file that stays in the script's memory until it is read, so that one past the limit never enters ours.
struct GivenFile {
    path: String,
    position: u32,
}

impl Read for GivenFile {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let part = read(&self.path).subarray(self.position, self.position.saturating_add(buffer.len() as u32));
        part.copy_to(&mut buffer[..part.length() as usize]);
        self.position += part.length();
        Ok(part.length() as usize)
    }
}

/// A page gets no signals.
pub fn on_interrupt(_: impl Fn() + Send + Sync + 'static) -> Result<()> {
    Ok(())
}

/// A page is not told its time on the processor.
pub fn processor_time() -> Duration {
    Duration::ZERO
}

#[cfg(feature = "viewer")]
pub const GRAPHICS_BACKENDS: wgpu::Backends = wgpu::Backends::GL;

/// WebGL has an adapter only for a canvas. This one is never shown.
#[cfg(feature = "viewer")]
pub fn offscreen_surface(instance: &wgpu::Instance) -> Option<wgpu::Surface<'static>> {
    let canvas = wgpu::web_sys::OffscreenCanvas::new(1, 1).ok()?;
    instance.create_surface(wgpu::SurfaceTarget::OffscreenCanvas(canvas)).ok()
}
