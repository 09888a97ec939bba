//! The vertices of the meshes. `assets/shaders/primitives.wgsl` and `leaves.wgsl` read them.

use super::chunk::{Drawable, LeafPaint};
use super::skirt::{LONGEST_MITRE, Outward};
use crate::base::Linear;
use crate::picture::draw::{Batch, FrontFace, ShadingMode};
use bevy::asset::RenderAssetUsages;
use bevy::mesh::VertexAttributeValues::{
    Float16x2, Float32x2, Float32x3, Snorm8x4, Snorm16x4, Uint8x4, Uint32, Unorm16x2,
};
use bevy::mesh::{Indices, MeshVertexAttribute, PrimitiveTopology, VertexBufferLayout, VertexFormat};
use bevy::prelude::*;
use bevy::render::render_resource::VertexStepMode;
use bytemuck::{Pod, Zeroable};
use half::f16;

/// The uvs of a coverage image go up to this many sides of a tile, which is the width of a hexagon.
pub const WIDEST_CHART: f32 = 2.0;

/// A mesh orders its attributes by these numbers.
const POSITION: MeshVertexAttribute = Mesh::ATTRIBUTE_POSITION;
const NORMAL: MeshVertexAttribute = MeshVertexAttribute::new("PackedNormal", 0x6c69_6d01, VertexFormat::Snorm16x4);
const END: MeshVertexAttribute = MeshVertexAttribute::new("End", 0x6c69_6d02, VertexFormat::Float32x3);
const PAINT: MeshVertexAttribute = MeshVertexAttribute::new("Paint", 0x6c69_6d03, VertexFormat::Uint8x4);
const SIZES: MeshVertexAttribute = MeshVertexAttribute::new("Sizes", 0x6c69_6d04, VertexFormat::Float16x2);
const UV: MeshVertexAttribute = MeshVertexAttribute::new("Uv", 0x6c69_6d05, VertexFormat::Unorm16x2);
const LEAF: MeshVertexAttribute = MeshVertexAttribute::new("Leaf", 0x6c69_6d06, VertexFormat::Uint32);
const OUTWARD: MeshVertexAttribute = MeshVertexAttribute::new("Outward", 0x6c69_6d07, VertexFormat::Snorm8x4);
const OUTWARD_UV: MeshVertexAttribute = MeshVertexAttribute::new("OutwardUv", 0x6c69_6d08, VertexFormat::Float16x2);
const MODEL_PAINT: MeshVertexAttribute = MeshVertexAttribute::new("ModelPaint", 0x6c69_6d09, VertexFormat::Uint8x4);
const TEXTURE_UV: MeshVertexAttribute = MeshVertexAttribute::new("TextureUv", 0x6c69_6d0a, VertexFormat::Float32x2);
/// Only leaves in a model's colours have the last two.
const OF_LEAVES: [MeshVertexAttribute; 8] = [POSITION, NORMAL, UV, LEAF, OUTWARD, OUTWARD_UV, MODEL_PAINT, TEXTURE_UV];

/// A line or a dot is one vertex of its mesh, and one instance of a strip that the shader spreads out.
pub fn vertex_layout(drawable: Drawable) -> VertexBufferLayout {
    let (step, attributes): (_, &[_]) = match drawable {
        Drawable::Leaves(_, LeafPaint::Recorded) => (VertexStepMode::Vertex, &OF_LEAVES[..6]),
        Drawable::Leaves(_, LeafPaint::OfModel) => (VertexStepMode::Vertex, &OF_LEAVES),
        Drawable::Faces => (VertexStepMode::Vertex, &[POSITION, NORMAL, PAINT, SIZES]),
        Drawable::Squares | Drawable::Discs => (VertexStepMode::Instance, &[POSITION, NORMAL, PAINT, SIZES]),
        Drawable::Lines => (VertexStepMode::Instance, &[POSITION, END, PAINT, SIZES]),
    };
    VertexBufferLayout::from_vertex_formats(step, attributes.iter().map(|attribute| attribute.format))
}

/// How a batch is lit, as the flags in the last byte of its paint.
#[derive(Clone, Copy)]
pub struct ShadingFlags(u8);

impl ShadingFlags {
    const LIT: u8 = 1;
    const FRONT_IS_OUTSIDE: u8 = 2;
    const BACK_IS_OUTSIDE: u8 = 4;
    const GHOST: u8 = 8;

    pub fn of(batch: &Batch) -> Self {
        let shading = match batch.shading {
            ShadingMode::Flat => 0,
            ShadingMode::Lit | ShadingMode::Zebra => Self::LIT,
            ShadingMode::Ghost => Self::LIT | Self::GHOST,
        };
        let front_face = match batch.front_face {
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

/// The depth bias and the width, in pixels.
pub fn sizes(batch: &Batch, width: f32) -> [f16; 2] {
    [batch.depth_bias, width].map(f16::from_f32)
}

/// A corner of a face, or a dot.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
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

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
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

/// A vertex of a leaf. It holds nothing that depends on which maps are on.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LeafVertex {
    pub position: [f32; 3],
    normal: [i16; 4],
    uv: [u16; 2],
    /// The number of its leaf in the chunk.
    pub leaf: u32,
    outward: [i8; 4],
    outward_uv: [f16; 2],
}

impl LeafVertex {
    pub fn new(batch: &Batch, vertex: usize, uv: [f32; 2], outward: Outward) -> Self {
        let most = f16::MAX.to_f32();
        Self {
            position: batch.positions.get(vertex),
            normal: packed_normal(batch, vertex),
            uv: uv.map(|part| (part / WIDEST_CHART * f32::from(u16::MAX) + 0.5) as u16),
            leaf: 0,
            outward: outward
                .position
                .extend(0.0)
                .to_array()
                .map(|part| (part / LONGEST_MITRE * f32::from(i8::MAX)).round() as i8),
            outward_uv: outward.uv.to_array().map(|part| f16::from_f32(part.clamp(-most, most))),
        }
    }

    pub fn mesh(vertices: &[Self], triangles: &[[u32; 3]]) -> Mesh {
        mesh(vertices, |vertex| vertex.position, triangles)
            .with_inserted_attribute(NORMAL, Snorm16x4(column(vertices, |vertex| vertex.normal)))
            .with_inserted_attribute(UV, Unorm16x2(column(vertices, |vertex| vertex.uv)))
            .with_inserted_attribute(LEAF, Uint32(column(vertices, |vertex| vertex.leaf)))
            .with_inserted_attribute(OUTWARD, Snorm8x4(column(vertices, |vertex| vertex.outward)))
            .with_inserted_attribute(OUTWARD_UV, Float16x2(column(vertices, |vertex| vertex.outward_uv)))
    }
}

/// The further attributes of a leaf's vertex in a model's colours.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ModelVertex {
    paint: [u8; 4],
    texture_uv: [f32; 2],
}

impl ModelVertex {
    pub fn of(batch: &Batch, vertex: usize) -> Self {
        Self { paint: ShadingFlags(0).paint(batch.paint.at(vertex)), texture_uv: batch.paint.texture_uv(vertex) }
    }

    pub fn added_to(vertices: &[Self], mesh: Mesh) -> Mesh {
        mesh.with_inserted_attribute(MODEL_PAINT, Uint8x4(column(vertices, |vertex| vertex.paint)))
            .with_inserted_attribute(TEXTURE_UV, Float32x2(column(vertices, |vertex| vertex.texture_uv)))
    }
}

fn column<V, T>(vertices: &[V], field: impl Fn(&V) -> T) -> Vec<T> {
    vertices.iter().map(field).collect()
}

/// A mesh with only positions. Without triangles it is a list of points.
fn mesh<V>(vertices: &[V], position: impl Fn(&V) -> [f32; 3], triangles: &[[u32; 3]]) -> Mesh {
    let topology = if triangles.is_empty() { PrimitiveTopology::PointList } else { PrimitiveTopology::TriangleList };
    let mesh = Mesh::new(topology, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_attribute(POSITION, column(vertices, position));
    match triangles.as_flattened() {
        [] => mesh,
        // WebGL takes the greatest index for a primitive restart.
        indices if vertices.len() < usize::from(u16::MAX) => {
            mesh.with_inserted_indices(Indices::U16(column(indices, |&index| index as u16)))
        }
        indices => mesh.with_inserted_indices(Indices::U32(indices.to_vec())),
    }
}
