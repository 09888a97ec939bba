//! The colours and patterns of the leaves of a list. They change without the list, as in a dissolve or a dive.

use super::atlas::{Atlas, PatternUse};
use super::chunk::{Blending, Drawable, LeafPaint};
use super::packed::{PackedList, Packing, drawn_as};
use super::vertices::ShadingFlags;
use crate::picture::draw::{KnownCoverages, LeafForm, LeafLook, LeafStyle, ListedLeaf, ShadingMode};
use crate::picture::gpu::data::Instances;
use crate::picture::light::constants::{PLAIN_SKIRT, SKIRT, WIDEST_SKIRT};
use bevy::mesh::{VertexBufferLayout, VertexFormat};
use bevy::render::render_resource::VertexStepMode;
use bytemuck::{Pod, Zeroable};
use half::f16;
use std::sync::Arc;

/// All that a leaf's look has besides its colour.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct LeafRecord {
    /// Where its pattern is in the atlas, and the one that its tint goes on to.
    corners: [[u16; 2]; 2],
    tint_gain: u8,
    ghost_opacity: u8,
    /// The number of the pattern's largest image, or 0 if it has no pattern.
    largest_image: u8,
    /// 1 if its neighbours may have another depth, so that a bend can open a crack.
    may_crack: u8,
    /// The depth bias, and the width of its skirt, its lines or its dots, in pixels.
    sizes: [f16; 2],
}

/// The layouts of the instances' runs, paints, records and model's colours. They come after a tessellation's.
pub fn instance_layouts(drawable: Drawable) -> impl Iterator<Item = VertexBufferLayout> {
    use VertexFormat::{Float16x2, Float32x4, Uint8x4, Uint16x4, Uint32x4};
    let buffers: [(u32, &[VertexFormat]); 4] =
        [(4, &[Uint32x4]), (5, &[Uint8x4]), (6, &[Uint16x4, Uint8x4, Float16x2]), (9, &[Float32x4; 5])];
    let count = if let Drawable::Leaves(_, LeafPaint::OfModel) = drawable { 4 } else { 3 };
    buffers.into_iter().take(count).map(|(location, formats)| {
        VertexBufferLayout::from_vertex_formats(VertexStepMode::Instance, formats.iter().copied())
            .offset_locations_by(location)
    })
}

#[derive(Clone)]
pub struct Coat {
    pub paints: Arc<Instances<[u8; 4]>>,
    pub records: Arc<Instances<LeafRecord>>,
    /// There is no atlas if no leaf has a pattern.
    pub atlas: Option<Arc<Atlas>>,
    /// How far the leaves have gone from their first pattern to their second.
    pub onward: f32,
}

/// Returns the earlier instances if they are the same, so that they are not sent again.
fn kept<T: Pod + PartialEq>(entries: Vec<T>, earlier: Option<&Arc<Instances<T>>>) -> Arc<Instances<T>> {
    earlier.filter(|earlier| earlier.entries == entries).cloned().unwrap_or_else(|| Arc::new(Instances::new(entries)))
}

/// Of two opaque leaves either may show where they overlap, so their skirts are the narrow ones. Of two translucent
/// ones the brighter shows. On glass theirs are a little narrower than the processor's, which the next leaf dims.
fn skirt(style: &LeafStyle) -> f32 {
    match Blending::of_style(style) {
        Blending::Opaque => PLAIN_SKIRT,
        Blending::Adding => WIDEST_SKIRT,
        Blending::Greatest if style.mask().is_some_and(|mask| mask.ghost_opacity > 0.0) => 0.88 * SKIRT,
        Blending::Greatest => SKIRT,
    }
}

impl Coat {
    /// Colours a list for a picture in which its leaves are `scale` times as large as when they were chosen.
    /// It shares what it can with some `others`. Returns `None` if there are too many patterns.
    pub fn new<'a>(
        packed: &PackedList,
        style: &LeafStyle,
        packing: Packing,
        scale: f64,
        others: impl Iterator<Item = &'a Self>,
    ) -> Option<Self> {
        let others: Vec<&Self> = others.collect();
        let leaves = || packed.order.iter().map(|&index| &packed.list.leaves[index as usize]);
        let mut known = KnownCoverages::default();
        let look = |leaf: &ListedLeaf| style.look(packing.painter, &leaf.place(), leaf.pixels * scale, &mut known);
        let looks: Vec<LeafLook> = leaves().map(look).collect();
        let uses = leaves().zip(&looks).flat_map(|(leaf, look)| {
            let patterns = look.coverage.iter().chain(&look.onward_coverage);
            patterns.map(|coverage| PatternUse::new(coverage, leaf.pixels * packing.magnified))
        });
        let (atlas, slots) =
            Atlas::holding(uses, others.iter().filter_map(|coat| coat.atlas.as_ref()), packing.longest_texture)?;

        let byte = |share: f32| (share * 255.0 + 0.5) as u8;
        let ghost_opacity = byte(style.mask().map_or(1.0, |mask| mask.ghost_opacity));
        let shape = packing.figure.attractor().map(|attractor| &attractor.shape);
        let (mut paints, mut records) = (Vec::with_capacity(looks.len()), Vec::with_capacity(looks.len()));
        for (leaf, look) in leaves().zip(&looks) {
            let shading = if leaf.table.has_normals() { look.shading } else { ShadingMode::Flat };
            paints.push(ShadingFlags::new(shading, style.front_face).paint(look.colour));
            let mark = || drawn_as(leaf.form, style, LeafPaint::Recorded, packing.samples).1;
            let sizes = match leaf.form {
                LeafForm::Surface { has_skirt: true } => [look.depth_bias, skirt(style)],
                LeafForm::Dots { depth_bias, .. } => [look.depth_bias + depth_bias, mark()],
                _ => [look.depth_bias, mark()],
            };
            let slot = look.coverage.as_ref().map(|coverage| slots.of(coverage)).unwrap_or_default();
            let onward_slot = look.onward_coverage.as_ref().map_or(slot, |coverage| slots.of(coverage));
            let (place, has_tint) = (leaf.place(), look.coverage.as_ref().is_some_and(|coverage| coverage.has_tint()));
            let has_detail = shape.is_some_and(|shape| shape.detail_below(place.steps).is_some());
            records.push(LeafRecord {
                corners: [slot.corner, onward_slot.corner],
                tint_gain: if has_tint { byte(look.tint_gain) } else { 0 },
                ghost_opacity,
                largest_image: slot.largest_image.min(onward_slot.largest_image),
                may_crack: (style.steps_left(&place) > leaf.table.longest && !has_detail).into(),
                sizes: sizes.map(f16::from_f32),
            });
        }
        let paints = kept(paints, others.first().map(|coat| &coat.paints));
        let records = kept(records, others.first().map(|coat| &coat.records));
        let has_second = looks.iter().any(|look| look.onward_coverage.is_some());
        let onward = packing.painter.filter(|_| has_second).map_or(0.0, |painter| painter.blend().onward);
        Some(Self { paints, records, atlas, onward })
    }

    /// The memory that it takes on the adapter, without the atlas.
    pub fn bytes(&self) -> usize {
        self.paints.bytes() + self.records.bytes()
    }
}
