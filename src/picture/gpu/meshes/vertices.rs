//! The vertices of the meshes that batches are gathered into. `assets/shaders/primitives.wgsl` reads them.

use super::chunk::Drawable;
use crate::base::Linear;
use crate::picture::draw::{Batch, FrontFace, ShadingMode};
use bevy::asset::RenderAssetUsages;
use bevy::mesh::VertexAttributeValues::{Float16x2, Float32x2, Float32x3, Snorm16x4, Uint8x4};
use bevy::mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexBufferLayout, VertexFormat};
use bevy::prelude::*;
use bevy::render::render_resource::VertexStepMode;
use half::f16;

/// A mesh orders its attributes by these numbers.
const POSITION: MeshVertexAttribute = Mesh::ATTRIBUTE_POSITION;
const NORMAL: MeshVertexAttribute = MeshVertexAttribute::new("PackedNormal", 0x6c69_6d01, VertexFormat::Snorm16x4);
const END: MeshVertexAttribute = MeshVertexAttribute::new("End", 0x6c69_6d02, VertexFormat::Float32x3);
const PAINT: MeshVertexAttribute = MeshVertexAttribute::new("Paint", 0x6c69_6d03, VertexFormat::Uint8x4);
const SIZES: MeshVertexAttribute = MeshVertexAttribute::new("Sizes", 0x6c69_6d04, VertexFormat::Float16x2);
const TEXTURE_UV: MeshVertexAttribute = MeshVertexAttribute::new("TextureUv", 0x6c69_6d05, VertexFormat::Float32x2);

/// A line or a dot is one vertex of its mesh, and one instance of a strip that the shader spreads out.
pub fn batch_layout(drawable: Drawable) -> VertexBufferLayout {
    let (step, attributes): (_, &[_]) = match drawable {
        Drawable::Leaves(..) => (VertexStepMode::Vertex, &[POSITION, NORMAL, PAINT, SIZES, TEXTURE_UV]),
        Drawable::Faces => (VertexStepMode::Vertex, &[POSITION, NORMAL, PAINT, SIZES]),
        Drawable::Squares | Drawable::Discs => (VertexStepMode::Instance, &[POSITION, NORMAL, PAINT, SIZES]),
        Drawable::Lines => (VertexStepMode::Instance, &[POSITION, END, PAINT, SIZES]),
    };
    VertexBufferLayout::from_vertex_formats(step, attributes.iter().map(|attribute| attribute.format))
}

/// How something is lit, as the flags in the last byte of its paint.
#[derive(Clone, Copy)]
pub struct ShadingFlags(u8);

impl ShadingFlags {
    pub const LIT: u8 = 1;
    pub const FRONT_IS_OUTSIDE: u8 = 2;
    pub const BACK_IS_OUTSIDE: u8 = 4;
    pub const GHOST: u8 = 8;

    pub fn of(batch: &Batch) -> Self {
        Self::new(batch.shading, batch.front_face)
    }

    pub fn new(shading: ShadingMode, front_face: FrontFace) -> Self {
        let shading = match shading {
            ShadingMode::Flat => 0,
            ShadingMode::Lit | ShadingMode::Zebra => Self::LIT,
            ShadingMode::Ghost => Self::LIT | Self::GHOST,
        };
        let front_face = match front_face {
            FrontFace::AlongNormals => Self::FRONT_IS_OUTSIDE,
            FrontFace::AgainstNormals => Self::BACK_IS_OUTSIDE,
            FrontFace::Both => 0,
        };
        Self(shading | front_face)
    }

    /// Packs a colour with the flags. The square roots of the channels keep a dark colour in eight bits.
    pub fn paint(self, colour: Linear) -> [u8; 4] {
        let [r, g, b] = colour.map(|channel| (channel.sqrt() * 255.0 + 0.5) as u8);
        [r, g, b, self.0]
    }
}

fn packed_normal(batch: &Batch, vertex: usize) -> [i16; 4] {
    let [x, y, z] = if batch.shading == ShadingMode::Flat { [0.0; 3] } else { batch.normals.get(vertex) };
    [x, y, z, 0.0].map(|part| (part * f32::from(i16::MAX)) as i16)
}

/// The depth bias in pixels, and then the width of a line or a dot in pixels, or the opacity of a surface's ghost.
pub fn sizes(batch: &Batch, width: f32) -> [f16; 2] {
    [batch.depth_bias, batch.alpha_mask.map_or(width, |mask| mask.ghost_opacity)].map(f16::from_f32)
}

/// A corner of a face, or a dot.
#[derive(Clone, Copy)]
pub struct PaintedVertex {
    pub position: [f32; 3],
    normal: [i16; 4],
    pub paint: [u8; 4],
    sizes: [f16; 2],
}

impl PaintedVertex {
    pub fn of(batch: &Batch, vertex: usize, sizes: [f16; 2]) -> Self {
        let paint = ShadingFlags::of(batch).paint(batch.paint.at(vertex));
        Self { position: batch.positions.get(vertex), normal: packed_normal(batch, vertex), paint, sizes }
    }

    pub fn mesh(vertices: &[Self], triangles: &[[u32; 3]]) -> Mesh {
        mesh(vertices, |vertex| vertex.position, triangles)
            .with_inserted_attribute(NORMAL, Snorm16x4(column(vertices, |vertex| vertex.normal)))
            .with_inserted_attribute(PAINT, Uint8x4(column(vertices, |vertex| vertex.paint)))
            .with_inserted_attribute(SIZES, Float16x2(column(vertices, |vertex| vertex.sizes)))
    }
}

#[derive(Clone, Copy)]
pub struct LineInstance {
    pub ends: [[f32; 3]; 2],
    paint: [u8; 4],
    sizes: [f16; 2],
}

impl LineInstance {
    pub fn of(batch: &Batch, ends: [u32; 2], sizes: [f16; 2]) -> Self {
        let paint = ShadingFlags::of(batch).paint(batch.paint.at(ends[0] as usize));
        Self { ends: ends.map(|end| batch.positions.get(end as usize)), paint, sizes }
    }

    pub fn mesh(lines: &[Self]) -> Mesh {
        mesh(lines, |line| line.ends[0], &[])
            .with_inserted_attribute(END, Float32x3(column(lines, |line| line.ends[1])))
            .with_inserted_attribute(PAINT, Uint8x4(column(lines, |line| line.paint)))
            .with_inserted_attribute(SIZES, Float16x2(column(lines, |line| line.sizes)))
    }
}

pub fn with_texture_uvs(mesh: Mesh, uvs: Vec<[f32; 2]>) -> Mesh {
    mesh.with_inserted_attribute(TEXTURE_UV, Float32x2(uvs))
}

pub fn column<V, T>(vertices: &[V], field: impl Fn(&V) -> T) -> Vec<T> {
    vertices.iter().map(field).collect()
}

/// A mesh with only positions. Without triangles it is a list of points.
fn mesh<V>(vertices: &[V], position: impl Fn(&V) -> [f32; 3], triangles: &[[u32; 3]]) -> Mesh {
    let topology = if triangles.is_empty() { PrimitiveTopology::PointList } else { PrimitiveTopology::TriangleList };
    let mesh = Mesh::new(topology, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_attribute(POSITION, column(vertices, position));
    if triangles.is_empty() { mesh } else { mesh.with_inserted_indices(indices(triangles, vertices.len())) }
}

pub fn indices(triangles: &[[u32; 3]], vertices: usize) -> Indices {
    // WebGL takes the greatest index for a primitive restart.
    if vertices < usize::from(u16::MAX) {
        Indices::U16(column(triangles.as_flattened(), |&index| index as u16))
    } else {
        Indices::U32(triangles.as_flattened().to_vec())
    }
}
