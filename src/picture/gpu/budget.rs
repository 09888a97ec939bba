//! The memory that the renderer may take on the adapter. The page may be on a phone, so it gets less.

use crate::base::platform::IS_PAGE;

/// The limits on the meshes and images of the viewer, and of one still or one frame of a video. As much again is held
/// while they are replaced.
pub const VIEWER_BYTES: usize = if IS_PAGE { 96 << 20 } else { 256 << 20 };
pub const OFFSCREEN_BYTES: usize = if IS_PAGE { 192 << 20 } else { 768 << 20 };
/// A larger still is drawn in regions of at most this many pixels a side.
pub const LARGEST_REGION: u32 = if IS_PAGE { 2048 } else { 4096 };
/// A region is drawn in blocks of at most this many samples a side.
pub const LARGEST_BLOCK: u32 = if IS_PAGE { 1024 } else { 1280 };
