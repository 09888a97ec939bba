//! What the main world asks the render world for, and what it hears back.

use super::meshes::SceneMeshes;
use crate::base::Error;
use crate::scene::document::{Look, Quality, View};
use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat, TextureUsages};
use std::sync::{Arc, Mutex};

/// One picture, or a region of it.
#[derive(Clone)]
pub struct Frame {
    /// The meshes and images to draw, all of which must have been sent.
    pub meshes: Arc<SceneMeshes>,
    /// The look and the view may differ from those that the meshes were built for.
    pub look: Look,
    pub view: View,
    pub quality: Quality,
    pub is_transparent: bool,
    /// The part to draw, in pixels of the view. Its corner is at a whole cell of the occlusion map.
    pub region: URect,
    /// Whether the frame before was another region of this picture, whose shadows and occlusion are then kept.
    pub continues: bool,
    /// A [`target_image`] that holds the region. Without one the frame only notes the region's depth map, which
    /// the occlusion of the others needs.
    pub target: Option<Handle<Image>>,
}

/// The work of the last frame that was drawn.
#[derive(Debug, Clone, Default)]
pub struct FrameReport {
    /// The number of frames that have been drawn.
    pub number: u64,
    /// The triangles of the chunks in view, each counted once.
    pub triangles: usize,
    pub uniform_bytes: usize,
    /// The size of the textures that were drawn into, without the target.
    pub texture_bytes: usize,
    /// Why the frame could not be drawn.
    pub error: Option<Error>,
}

#[derive(Resource, Default)]
pub struct Frames {
    /// The frame to draw next, until the render world takes it.
    pub next: Option<Frame>,
    pub last: Arc<Mutex<FrameReport>>,
}

/// An image for frames to be drawn into. It gets straight alpha.
pub fn target_image(size: UVec2) -> Image {
    let size = Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::all());
    image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    image
}
