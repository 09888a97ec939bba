//! What the main world asks the render world for, and what it hears back.

use super::data::{extent_of, size_of_list};
use super::meshes::{Pose, SceneMeshes};
use crate::base::Error;
use crate::scene::document::{Look, Quality, View};
use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{TextureDimension, TextureFormat, TextureUsages};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// One picture, or a region of it.
#[derive(Clone)]
pub struct Frame {
    /// The meshes and images to draw, all of which must have been sent.
    pub meshes: Arc<SceneMeshes>,
    pub pose: Arc<Pose>,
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
    /// A [`planes_image`] that gets the whole picture as a video encoder takes it.
    pub planes: Option<Handle<Image>>,
}

impl Frame {
    /// Returns an opaque picture of the whole view, in the look's own quality.
    pub fn new(meshes: Arc<SceneMeshes>, pose: Arc<Pose>, look: Look, view: View, target: Handle<Image>) -> Self {
        Self {
            meshes,
            pose,
            view,
            quality: look.quality,
            look,
            is_transparent: false,
            region: URect::new(0, 0, view.size.x as u32, view.size.y as u32),
            continues: false,
            target: Some(target),
            planes: None,
        }
    }
}

/// The work of the last frame that was drawn.
#[derive(Debug, Clone, Default)]
pub struct FrameReport {
    /// The number of frames that have been drawn.
    pub number: u64,
    /// The triangles of the chunks in view, each counted once.
    pub triangles: usize,
    /// How often it drew an opaque triangle in one block and in the light's view, and how often any other.
    pub passes: [u32; 2],
    /// All that it sent, but for Bevy's meshes and images.
    pub sent_bytes: usize,
    /// The process's processor time just before its first command.
    pub prepared_at: Duration,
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
    image_to_read(size, TextureFormat::Rgba8UnormSrgb)
}

/// An image for so many bytes of a video's planes, as a list.
pub fn planes_image(bytes: usize) -> Image {
    image_to_read(size_of_list(bytes.div_ceil(4) as u32), TextureFormat::Rgba8Unorm)
}

fn image_to_read(size: UVec2, format: TextureFormat) -> Image {
    let mut image = Image::new_uninit(extent_of(size), TextureDimension::D2, format, RenderAssetUsages::all());
    image.texture_descriptor.usage |= TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
    image
}
