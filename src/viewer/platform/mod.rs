//! What differs between the viewer on a desktop and on a page: the window, threads, the clock, its own files, the file
//! chooser, and where long work is done. Both halves have the same items, and the page has its entry points besides.

#[cfg(not(target_family = "wasm"))]
mod desktop;
mod pool;
#[cfg(target_family = "wasm")]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use desktop::*;
pub use pool::Pool;
#[cfg(target_family = "wasm")]
pub use web::*;
