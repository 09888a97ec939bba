//! The leaves of a smooth surface in one chunk, while they are gathered.

use super::atlas::{AtlasLayout, PatternUse};
use super::chunk::{Blending, BoundingSphere, Chunk, Drawable, LeafPaint};
use super::skirt::outwards;
use super::upload::{Digest, Upload, Uploads};
use super::vertices::{LeafVertex, ModelVertex, ShadingFlags};
use crate::model::texturing::Texture;
use crate::picture::draw::{AlphaMask, Batch, FigurePart, Paint, ShadingMode};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;
use std::sync::Arc;

/// The greatest width of the image that holds the records.
const RECORDS_IN_A_ROW: usize = 256;

/// All the data of a leaf that depends on the look and on which maps are on.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LeafRecord {
    paint: [u8; 4],
    /// Where its pattern is in the atlas.
    corner: [u16; 2],
    tint_gain: u8,
    ghost_opacity: u8,
    /// The number of the pattern's largest image, or 0 if it has no pattern.
    largest_image: u8,
    unused: u8,
    depth_bias: f32,
}

struct GatheredLeaf {
    digest: Digest,
    vertices: Range<usize>,
    record: LeafRecord,
    pattern: Option<PatternUse>,
    is_empty: bool,
}

#[derive(Default)]
pub struct LeafSet {
    vertices: Vec<LeafVertex>,
    /// One for each of `vertices` if the leaves are in a model's colours. They then share `texture`.
    model_vertices: Vec<ModelVertex>,
    pub texture: Option<Arc<Texture>>,
    triangles: Vec<[u32; 3]>,
    leaves: Vec<GatheredLeaf>,
}

impl LeafSet {
    /// Returns the bytes that it added.
    pub fn add(&mut self, batch: &Batch, mask: &AlphaMask, triangles: &[[u32; 3]]) -> usize {
        let (first, outwards) = (self.vertices.len(), outwards(batch, mask, triangles));
        let vertex = |(vertex, outward)| LeafVertex::new(batch, vertex, mask.uvs[vertex], outward);
        self.vertices.extend(outwards.into_iter().enumerate().map(vertex));
        self.triangles.extend(triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first as u32)));
        let [tint_gain, ghost_opacity] = [mask.tint_gain, mask.ghost_opacity].map(|share| (share * 255.0 + 0.5) as u8);
        let paint = ShadingFlags::of(batch).paint(batch.paint.at(0));
        if let Paint::Model { texture, .. } = batch.paint {
            self.model_vertices.extend((0..batch.positions.len()).map(|vertex| ModelVertex::of(batch, vertex)));
            self.texture = texture.cloned();
        }
        let of_model = self.model_vertices.get(first..).unwrap_or_default();
        self.leaves.push(GatheredLeaf {
            digest: Digest::in_order([Digest::of(&self.vertices[first..]), Digest::of(of_model)]),
            vertices: first..self.vertices.len(),
            record: LeafRecord { paint, tint_gain, ghost_opacity, depth_bias: batch.depth_bias, ..Zeroable::zeroed() },
            pattern: mask.coverage.map(|coverage| PatternUse::new(coverage.clone(), mask.size)),
            is_empty: batch.shading == ShadingMode::Ghost && ghost_opacity == 0,
        });
        size_of_val(&self.vertices[first..]) + size_of_val(of_model) + size_of_val(triangles) + size_of::<LeafRecord>()
    }

    pub fn patterns(&self) -> impl Iterator<Item = &PatternUse> {
        self.leaves.iter().filter_map(|leaf| leaf.pattern.as_ref())
    }

    /// `texture` is given if the leaves are in a model's colours.
    pub fn into_chunk(
        mut self,
        blending: Blending,
        texture: Option<Arc<Upload<Image>>>,
        atlas: &AtlasLayout,
        meshes: &Uploads<Mesh>,
        images: &Uploads<Image>,
    ) -> Chunk {
        // The leaves are numbered by their shape, so the records fit an earlier mesh of the same leaves in any order.
        self.leaves.sort_unstable_by_key(|leaf| leaf.digest);
        let mut records = Vec::new();
        for (number, leaf) in (0..).zip(&self.leaves) {
            self.vertices[leaf.vertices.clone()].iter_mut().for_each(|vertex| vertex.leaf = number);
            let slot = leaf.pattern.as_ref().map(|pattern| atlas.slot_of(pattern)).unwrap_or_default();
            records.push(LeafRecord { corner: slot.corner, largest_image: slot.largest_image, ..leaf.record });
        }
        let width = records.len().min(RECORDS_IN_A_ROW);
        records.resize(records.len().next_multiple_of(width), Zeroable::zeroed());
        let digest = Digest::in_any_order(self.leaves.iter().map(|leaf| leaf.digest));
        let paint = if texture.is_some() { LeafPaint::OfModel } else { LeafPaint::Recorded };
        let mesh = meshes.mesh(digest, || {
            let mesh = LeafVertex::mesh(&self.vertices, &self.triangles);
            if texture.is_some() { ModelVertex::added_to(&self.model_vertices, mesh) } else { mesh }
        });
        let bounds = BoundingSphere::around(self.vertices.iter().map(|vertex| vertex.position));
        Chunk {
            records: Some(images.image(&records, width, TextureFormat::Rgba32Uint)),
            texture,
            has_patterns: self.patterns().next().is_some(),
            is_empty: self.leaves.iter().all(|leaf| leaf.is_empty),
            ..Chunk::new(Drawable::Leaves(blending, paint), FigurePart::Shape, bounds, mesh, self.triangles.len())
        }
    }
}
