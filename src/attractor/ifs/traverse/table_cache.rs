//! Decides which tiles of a walk are leaves, and keeps their stencil tables at hand.

use crate::attractor::ifs::{Content, Cut, KindId, Shape, StateId, StencilTable, Subset, TableSpec};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// One thread's cache of a subset's stencil tables, which needs no lock once it is warm.
pub struct TableCache<'a> {
    shape: &'a Shape,
    subset: &'a Subset,
    is_fading: bool,
    most_tiles: usize,
    known: FxHashMap<TableSpec, Option<Arc<StencilTable>>>,
}

impl<'a> TableCache<'a> {
    /// `most_tiles` trades the cost of walking against the cache that a table fills.
    pub fn new(shape: &'a Shape, subset: &'a Subset, most_tiles: usize) -> Self {
        Self {
            shape,
            subset,
            is_fading: shape.detail.is_some() && subset.is_fading(),
            most_tiles,
            known: FxHashMap::default(),
        }
    }

    /// Returns the table for a tile that is `taken` steps from the input, or `None` if the walk should go on: the
    /// table would be too large, or its vertices are not all on the grid of the shape's detail.
    pub fn get(&mut self, taken: u32, mut spec: TableSpec) -> Option<&Arc<StencilTable>> {
        let Self { shape, subset, is_fading, most_tiles, known } = self;
        if let Some(detail) = shape.detail_below(taken) {
            let is_on_grid = matches!(spec.cut, Cut::Steps(steps) if taken + steps <= shape.detailed_steps());
            let can_look_up = spec.cut.is_reached() || is_on_grid && spec.content == Content::Tiles && !*is_fading;
            if !can_look_up {
                return None;
            }
            spec.kind = detail.regular_kind;
        }
        let table = || subset.repays_a_table(spec.kind, spec.state, spec.cut, *most_tiles).then(|| subset.table(spec));
        known.entry(spec).or_insert_with(table).as_ref()
    }
}

impl Subset {
    /// Whether the tiles below a node are few enough for one table. A regular kind may have `most_tiles`.
    pub fn repays_a_table(&self, kind: KindId, state: StateId, cut: Cut, most_tiles: usize) -> bool {
        // A mesh has thousands of kinds near its roots, each met too seldom to repay a table, and
        // dozens at its extraordinary vertices that repay only a small one.
        let most = match self.system.is_recurrent(kind) {
            true if self.system.is_regular(kind) => most_tiles,
            true => most_tiles / 4,
            false => 4,
        };
        // With few maps on, a table of few tiles could span a shrink that `f32` cannot hold.
        let is_shallow = match cut {
            Cut::Steps(steps) => steps <= 10,
            Cut::Shrink { parts, per_octave } => parts <= (10 * per_octave).min(160),
        };
        is_shallow && self.count(kind, state, cut) <= most as f64
    }
}
