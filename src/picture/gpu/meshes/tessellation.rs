//! The faces, lines or dots between the vertices of a stencil table, as a Bevy mesh without positions. Every leaf
//! whose table has the same ones is an instance of it. `assets/shaders/instances.wgsl` reads its vertices.

use super::chunk::Drawable;
use super::upload::Upload;
use super::vertices::{column, indices};
use crate::attractor::ifs::{Domain, StencilTable};
use crate::picture::draw::coverage::Chart;
use bevy::asset::RenderAssetUsages;
use bevy::mesh::VertexAttributeValues::{Float32x4, Uint16x4, Uint32x3};
use bevy::mesh::{MeshVertexAttribute, PrimitiveTopology, VertexBufferLayout, VertexFormat};
use bevy::prelude::*;
use bevy::render::render_resource::VertexStepMode;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xxhash_rust::xxh3::Xxh3Default;

/// A vertex of a surface has its uv on the coverage map and in the domain.
const UVS: MeshVertexAttribute = MeshVertexAttribute::new("Uvs", 0x6c69_6e01, VertexFormat::Float32x4);
/// On the boundary it also has, for each of its two sides there, the other end and the corner opposite, with their uvs
/// on the coverage map. The shader finds the way outwards from those. Elsewhere all four are the vertex itself.
const NEIGHBOURS: MeshVertexAttribute = MeshVertexAttribute::new("Neighbours", 0x6c69_6e02, VertexFormat::Uint16x4);
const BEFORE: MeshVertexAttribute = MeshVertexAttribute::new("UvsBefore", 0x6c69_6e03, VertexFormat::Float32x4);
const AFTER: MeshVertexAttribute = MeshVertexAttribute::new("UvsAfter", 0x6c69_6e04, VertexFormat::Float32x4);
/// Any other vertex has the table's vertices at the two ends of its line or dot, and its place in the strip.
const ENDS: MeshVertexAttribute = MeshVertexAttribute::new("Ends", 0x6c69_6e05, VertexFormat::Uint32x3);

pub fn tessellation_layout(drawable: Drawable) -> VertexBufferLayout {
    let attributes: &[_] =
        if let Drawable::Leaves(..) = drawable { &[UVS, NEIGHBOURS, BEFORE, AFTER] } else { &[ENDS] };
    VertexBufferLayout::from_vertex_formats(VertexStepMode::Vertex, attributes.iter().map(|attribute| attribute.format))
}

/// What tells two tessellations of one system apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TessellationKey(u128);

impl TessellationKey {
    pub fn of(table: &StencilTable, drawable: Drawable) -> Self {
        let is_surface = matches!(drawable, Drawable::Leaves(..));
        let sizes = [table.len(), table.face_size, is_surface.into(), drawable.strip_length().unwrap_or(0) as usize];
        let mut hasher = Xxh3Default::new();
        hasher.update(bytemuck::cast_slice(&sizes));
        hasher.update(bytemuck::cast_slice(&table.faces));
        table.uvs.iter().for_each(|uv| hasher.update(bytemuck::cast_slice(uv.as_slice())));
        Self(hasher.digest128())
    }
}

pub struct Tessellation {
    pub mesh: Arc<Upload<Mesh>>,
    pub triangles: usize,
    /// Its number among those of one store.
    pub number: usize,
}

impl Tessellation {
    /// Only the table of a surface needs its domain.
    pub fn new(table: &StencilTable, drawable: Drawable, domain: Option<&Domain>, number: usize) -> Self {
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD);
        let all = || (0..table.len() as u32).map(|vertex| [vertex; 2]);
        let (mesh, triangles) = match (drawable, drawable.strip_length(), domain) {
            (Drawable::Leaves(..), _, Some(domain)) => {
                (surface(mesh, table, &Chart::of(domain)), table.triangles().to_vec())
            }
            (Drawable::Lines, Some(length), _) => strips(mesh, table.faces.as_chunks().0.iter().copied(), length),
            // A cage names the points that it uses.
            (_, Some(length), _) if table.len() == 0 => strips(mesh, table.faces.iter().map(|&own| [own; 2]), length),
            (_, Some(length), _) => strips(mesh, all(), length),
            (_, None, _) => (strips(mesh, all(), 1).0, table.triangles().to_vec()),
        };
        let indices = indices(&triangles, mesh.count_vertices());
        Self { mesh: Upload::of_mesh(mesh.with_inserted_indices(indices)), triangles: triangles.len(), number }
    }
}

fn strips(mesh: Mesh, ends: impl Iterator<Item = [u32; 2]>, length: u32) -> (Mesh, Vec<[u32; 3]>) {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for [from, to] in ends {
        let first = vertices.len() as u32;
        vertices.extend((0..length).map(|corner| [from, to, corner]));
        triangles.extend((first + 2..first + length).map(|last| [last - 2, last - 1, last]));
    }
    (mesh.with_inserted_attribute(ENDS, Uint32x3(vertices)), triangles)
}

fn surface(mesh: Mesh, table: &StencilTable, chart: &Chart) -> Mesh {
    let corners = || table.triangles().iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
    let sides: FxHashSet<[u32; 2]> = corners().map(|[from, to, _]| [from, to]).collect();
    let mut neighbours: Vec<[u16; 4]> = (0..table.len() as u16).map(|vertex| [vertex; 4]).collect();
    for [from, to, opposite] in corners().filter(|&[from, to, _]| !sides.contains(&[to, from])) {
        neighbours[to as usize][..2].copy_from_slice(&[from as u16, opposite as u16]);
        neighbours[from as usize][2..].copy_from_slice(&[to as u16, opposite as u16]);
    }
    let on_chart = column(&table.uvs, |uv| <[f32; 2]>::from(chart.at(uv).cast()));
    let pair = |[a, b]: [f32; 2], [c, d]: [f32; 2]| [a, b, c, d];
    let uvs = on_chart.iter().zip(&table.uvs).map(|(&own, uv)| pair(own, uv.cast().into())).collect();
    let of_side = |first: usize| {
        column(&neighbours, |own| pair(on_chart[usize::from(own[first])], on_chart[usize::from(own[first + 1])]))
    };
    mesh.with_inserted_attribute(UVS, Float32x4(uvs))
        .with_inserted_attribute(BEFORE, Float32x4(of_side(0)))
        .with_inserted_attribute(AFTER, Float32x4(of_side(2)))
        .with_inserted_attribute(NEIGHBOURS, Uint16x4(neighbours))
}
