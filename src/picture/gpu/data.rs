//! Numbers on their way to the adapter. Each set is sent when a frame first needs it, and stays there for as long as
//! anything holds it.

use crate::base::{Result, ensure, lock};
use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bytemuck::NoUninit;
use std::sync::{Mutex, OnceLock};

/// A list lies in a texture row by row, with this many texels in a row. WebGL 2 has no storage buffers, and
/// promises no wider texture.
pub const ROW: u32 = 2048;

/// Returns the size of a texture that holds a list.
pub fn size_of_list(texels: u32) -> UVec2 {
    UVec2::new(texels.clamp(1, ROW), texels.div_ceil(ROW).max(1))
}

/// The way to the adapter. It counts what is sent.
pub struct Sender<'a> {
    pub device: &'a RenderDevice,
    pub queue: &'a RenderQueue,
    pub sent_bytes: &'a mut usize,
}

impl Sender<'_> {
    pub fn buffer(&mut self, contents: &[u8], usage: BufferUsages) -> Buffer {
        *self.sent_bytes += contents.len();
        let (size, usage) = (contents.len() as u64, usage | BufferUsages::COPY_DST);
        let buffer =
            self.device.create_buffer(&BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }
}

/// One entry for each instance of some draws.
pub struct Instances<T> {
    pub entries: Vec<T>,
    buffer: OnceLock<Buffer>,
}

impl<T: NoUninit> Instances<T> {
    pub fn new(entries: Vec<T>) -> Self {
        Self { entries, buffer: OnceLock::new() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    pub fn send(&self, sender: &mut Sender) -> Buffer {
        self.buffer.get_or_init(|| sender.buffer(bytemuck::cast_slice(&self.entries), BufferUsages::VERTEX)).clone()
    }
}

struct Patch {
    area: URect,
    bytes: Vec<u8>,
}

/// A texture that is only ever added to, so that a frame sends no more than what is new.
pub struct DataTexture {
    pub format: TextureFormat,
    /// Whether its sides are powers of two.
    is_filtered: bool,
    content: Mutex<Patches>,
}

#[derive(Default)]
struct Patches {
    all: Vec<Patch>,
    /// The size that holds them.
    size: UVec2,
    /// The texture, and the number of patches that it has.
    on_adapter: Option<(Texture, TextureView, usize)>,
}

impl DataTexture {
    pub fn new(format: TextureFormat) -> Self {
        Self { format, is_filtered: false, content: Mutex::default() }
    }

    /// Makes a texture that is read between its texels. A place in it is divided by its size without rounding, so what
    /// is read does not depend on how far it has grown.
    pub fn filtered(format: TextureFormat) -> Self {
        Self { is_filtered: true, ..Self::new(format) }
    }

    pub fn write<T: NoUninit>(&self, corner: UVec2, width: usize, texels: &[T]) {
        let bytes = bytemuck::cast_slice(texels).to_vec();
        let size = UVec2::new(width as u32, (bytes.len() / (width * self.texel_bytes())) as u32);
        let mut content = lock(&self.content);
        let reach = if self.is_filtered { (corner + size).map(u32::next_power_of_two) } else { corner + size };
        content.size = content.size.max(reach);
        content.all.push(Patch { area: URect { min: corner, max: corner + size }, bytes });
    }

    /// Writes a part of a list, from one of its places on. Each entry is one texel.
    pub fn write_list<T: NoUninit>(&self, mut first: u32, mut texels: &[T]) {
        while !texels.is_empty() {
            let (corner, row) = (UVec2::new(first % ROW, first / ROW), ROW as usize);
            let width = texels.len().min(row - corner.x as usize);
            let (part, rest) = texels.split_at(if width == row { texels.len() / row * row } else { width });
            self.write(corner, width, part);
            (first, texels) = (first + part.len() as u32, rest);
        }
    }

    fn texel_bytes(&self) -> usize {
        self.format.block_copy_size(None).unwrap_or(1) as usize
    }

    pub fn bytes(&self) -> usize {
        let content = lock(&self.content);
        let held = content.on_adapter.as_ref().map_or(UVec2::ZERO, |(texture, ..)| size_of_texture(texture));
        content.size.max(held).element_product() as usize * self.texel_bytes()
    }

    /// Returns the texture and its size.
    pub fn send(&self, sender: &mut Sender) -> Result<(TextureView, UVec2)> {
        let Patches { all, size, on_adapter } = &mut *lock(&self.content);
        let (needed, longest) = (size.max(UVec2::ONE), sender.device.limits().max_texture_dimension_2d);
        ensure!(needed.max_element() <= longest, "the scene does not fit the graphics adapter's textures");
        // A side that has been outgrown is doubled, so that all is seldom sent again.
        let outgrown = on_adapter.take_if(|(texture, ..)| needed.cmpgt(size_of_texture(texture)).any());
        let size = outgrown.map_or(needed, |(texture, ..)| {
            let old = size_of_texture(&texture);
            let doubled = (2 * old).min(UVec2::new(ROW, longest).min(UVec2::splat(longest)));
            UVec2::select(needed.cmpgt(old), doubled.max(needed), old)
        });
        let (texture, view, sent) = on_adapter.get_or_insert_with(|| {
            let texture = new_texture(sender.device, "data", size, self.format, 1, TextureUsages::COPY_DST);
            (texture.clone(), texture.create_view(&default()), 0)
        });
        for Patch { area, bytes } in &all[std::mem::replace(sent, all.len())..] {
            let origin = Origin3d { x: area.min.x, y: area.min.y, z: 0 };
            let bytes_per_row = Some(area.width() * self.texel_bytes() as u32);
            let layout = TexelCopyBufferLayout { bytes_per_row, ..default() };
            let place = TexelCopyTextureInfo { origin, ..texture.as_image_copy() };
            sender.queue.write_texture(place, bytes, layout, extent_of(area.size()));
            *sender.sent_bytes += bytes.len();
        }
        Ok((view.clone(), size_of_texture(texture)))
    }
}

fn size_of_texture(texture: &Texture) -> UVec2 {
    UVec2::new(texture.width(), texture.height())
}

pub fn extent_of(size: UVec2) -> Extent3d {
    Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}

/// Makes a texture. Shaders can read it unless it is multisampled.
pub fn new_texture(
    device: &RenderDevice,
    label: &'static str,
    size: UVec2,
    format: TextureFormat,
    samples: u32,
    usage: TextureUsages,
) -> Texture {
    let read = if samples == 1 { TextureUsages::TEXTURE_BINDING } else { TextureUsages::empty() };
    device.create_texture(&TextureDescriptor {
        label: Some(label),
        size: extent_of(size),
        mip_level_count: 1,
        sample_count: samples,
        dimension: TextureDimension::D2,
        format,
        usage: usage | read,
        view_formats: &[],
    })
}
