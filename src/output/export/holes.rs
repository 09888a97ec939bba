//! Writes the holes of a subset, each as a welded piece of the whole shape.

use super::pointwise::ChunkWriter;
use crate::attractor::ifs::{Condensation, Flow, Level, uv_key};
use crate::base::{Colour, Result};
use crate::picture::draw::Painter;
use crate::scene::evaluate::Attractor;
use rustc_hash::FxHashMap;

/// Emits each hole cut into the tiles of `fine`, or whole if it is smaller than those.
pub fn emit(
    attractor: &Attractor,
    levels: Condensation,
    fine: &Level,
    painter: &Painter,
    out: &mut ChunkWriter,
) -> Result<()> {
    let (mut tables, mut points, mut outcome) = (fine.tables(), Vec::new(), Ok(()));
    attractor.each_hole(levels, |hole| {
        let mut numbers = FxHashMap::default();
        fine.walk.each_from(&hole.to_seed(), &mut |node| {
            let Some(table) = fine.table_of_leaf(node, &mut tables) else { return Flow::Descend };
            fine.walk.exact(node, table, &mut points);
            let piece = attractor.shape.system.domain.piece(&node.address[hole.address.len()..]);
            let (of_model, own) = (painter.model_colours(node), painter.colour(node));
            let number = |(point, uv)| {
                *numbers.entry(uv_key(&piece.at(uv))).or_insert_with(|| {
                    out.vertex(point, Colour::from_linear(of_model.as_ref().map_or(own, |tile| tile.colour_at(uv))));
                    out.count() - 1
                })
            };
            let numbered: Vec<u32> = points.iter().zip(&table.uvs).map(number).collect();
            table.polygons().for_each(|face| out.element(face.iter().map(|&corner| numbered[corner as usize])));
            Flow::Stop
        });
        outcome = out.flush_if_full();
        outcome.is_ok()
    });
    outcome
}
