//! The copies of a start set below one tile, as a stencil table. A copy is weights times its tile's net, so the copies
//! of some levels are one table for every tile of a kind.

use super::{Anchor, CopySpec, StartSet};
use crate::attractor::ifs::{KindId, RootId, Row, Shape, StencilTable, TileShape, Walk, Weights};
use crate::base::{Point, lock};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::sync::Arc;

/// A table of copies has at most about this many faces, lines or points.
const MOST_ELEMENTS: usize = 3500;

/// One copy, as stencils on the net of the table's tile.
struct StencilCopy {
    kind: KindId,
    points: Vec<Row>,
}

impl StartSet {
    /// Whether its copies are weights times their tiles' nets, and nothing more.
    pub fn is_linear(&self) -> bool {
        match &self.anchor {
            Anchor::Net(_) => true,
            Anchor::Space(roots) => roots.iter().all(|root| root.is_in_span),
            Anchor::Tile(_) => false,
        }
    }

    /// Whether its copies have the same stencils wherever the control points are.
    pub fn follows_the_net(&self) -> bool {
        matches!(self.anchor, Anchor::Net(_))
    }

    /// Returns the table of a [linear](Self::is_linear) set's copies: flat triangles, lines or bare points. There is
    /// none if it would be too large, or if the set mixes faces and lines. The subset of `walk` and the `fraction` of
    /// the depth must be the same in every call.
    pub fn table(&self, walk: &Walk, mut spec: CopySpec, fraction: f64) -> Option<Arc<StencilTable>> {
        if self.follows_the_net() {
            spec.root = RootId::FIRST;
        }
        if let Some(known) = lock(&self.tables).get(&spec) {
            return known.clone();
        }
        let table = self.build_table(walk, spec, fraction).map(Arc::new);
        lock(&self.tables).entry(spec).or_insert(table).clone()
    }

    fn build_table(&self, walk: &Walk, spec: CopySpec, fraction: f64) -> Option<StencilTable> {
        let (shape, columns) = (walk.shape, walk.shape.system.kinds[spec.kind].size);
        let children = if spec.is_between_depths { shape.system.map_count() } else { 1 };
        let most_copies = MOST_ELEMENTS / (self.size(shape) * children);
        if !spec.cut.is_reached() && !walk.subset.repays_a_table(spec.kind, spec.state, spec.cut, most_copies) {
            return None;
        }
        let mut copies = Vec::new();
        let longest = self.add_copies(walk, spec, fraction, &shape.system.shrinking(spec.kind, 1.0), &mut copies);
        let sizes: FxHashSet<usize> = self.elements(shape, spec.kind).map(|element| element.len().min(3)).collect();
        let mut table = match Vec::from_iter(sizes)[..] {
            [] => StencilTable::new(columns, [positions(&copies), vec![], vec![]], Vec::new(), 1),
            [3] if shape.system.domain.tile_shape != TileShape::Segment => {
                let is_solid = self.is_nested && !spec.is_between_depths && !walk.subset.is_fading();
                self.faces(shape, columns, &copies, is_solid)
            }
            [2] => self.lines(shape, columns, &copies),
            // Along a curve faces flatten to nothing, so their outlines are drawn instead.
            _ if shape.system.domain.tile_shape == TileShape::Segment => self.lines(shape, columns, &copies),
            _ => return None,
        };
        (table.tiles, table.longest) = (copies.len(), longest);
        Some(table)
    }

    /// Adds the copies below a tile whose net is `word` times the table's. Returns the most steps that it took.
    fn add_copies(
        &self,
        walk: &Walk,
        spec: CopySpec,
        fraction: f64,
        word: &Weights,
        out: &mut Vec<StencilCopy>,
    ) -> u32 {
        let (CopySpec { root, kind, state, cut, is_between_depths }, system) = (spec, &walk.shape.system);
        if cut.is_reached() && !is_between_depths {
            out.push(StencilCopy { kind, points: self.stencils(root, word) });
            return 0;
        }
        let mut longest = 0;
        for (letter, step) in walk.subset.automaton.onward(state) {
            let (map, child) =
                (&system.kinds[kind].maps[letter], system.faded_map(kind, letter, step.scale).after(word));
            if cut.is_reached() {
                let mut points = self.stencils(root, &child);
                for (own, parent) in points.iter_mut().zip(self.stencils(root, word)) {
                    own.iter_mut().zip(parent).for_each(|(own, parent)| *own = parent + (*own - parent) * fraction);
                }
                out.push(StencilCopy { kind: map.to, points });
            } else {
                let below = CopySpec { kind: map.to, state: step.to, cut: cut.after(map, step.scale), ..spec };
                longest = longest.max(self.add_copies(walk, below, fraction, &child, out) + 1);
            }
        }
        longest
    }

    fn stencils(&self, root: RootId, word: &Weights) -> Vec<Row> {
        let (dense, count) = match &self.anchor {
            Anchor::Space(roots) => (roots[root].rows.after(word).to_dense(), None),
            Anchor::Net(count) => (word.to_dense(), *count),
            Anchor::Tile(_) => unreachable!("a set that is laid on each tile is not linear"),
        };
        dense.row_iter().take(count.unwrap_or(usize::MAX)).map(|row| row.iter().copied().collect()).collect()
    }

    fn lines(&self, shape: &Shape, columns: usize, copies: &[StencilCopy]) -> StencilTable {
        let (mut ends, mut first) = (Vec::new(), 0);
        for copy in copies {
            for element in self.elements(shape, copy.kind) {
                let sides = element.iter().zip(element.iter().cycle().skip(1));
                let count = if element.len() > 2 { element.len() } else { 1 };
                ends.extend(sides.take(count).flat_map(|(from, to)| [first + from, first + to]));
            }
            first += copy.points.len() as u32;
        }
        StencilTable::new(columns, [positions(copies), vec![], vec![]], ends, 2)
    }

    /// Each face has vertices of its own, whose tangents are its diagonals. Between `solid` copies, the faces that
    /// lie back to back cannot be seen, and are left out.
    fn faces(&self, shape: &Shape, columns: usize, copies: &[StencilCopy], are_solid: bool) -> StencilTable {
        let faces = || copies.iter().flat_map(|copy| self.elements(shape, copy.kind).map(move |face| (copy, face)));
        let sides: FxHashSet<FaceSide> =
            if are_solid { faces().map(|(copy, face)| FaceSide::of(copy, face)).collect() } else { Default::default() };
        let (mut rows, mut triangles) = ([const { Vec::new() }; 3], Vec::new());
        for (copy, face) in faces() {
            if are_solid && sides.contains(&FaceSide::of(copy, face).opposite()) {
                continue;
            }
            let (corner, first) = (|index: usize| &copy.points[face[index] as usize], (rows[0].len() / columns) as u32);
            let between = |from: usize, to: usize| corner(to).iter().zip(corner(from)).map(|(to, from)| to - from);
            for index in 0..face.len() {
                rows[0].extend(corner(index));
                rows[1].extend(between(0, 2));
                rows[2].extend(between(1, face.len() - 1));
            }
            triangles.extend((2..face.len() as u32).flat_map(|last| [first, first + last - 1, first + last]));
        }
        StencilTable::new(columns, rows, triangles, 3)
    }
}

fn positions(copies: &[StencilCopy]) -> Vec<f64> {
    copies.iter().flat_map(|copy| &copy.points).flatten().copied().collect()
}

/// A face of a copy on a net of four points, and the side of it on which the copy lies.
#[derive(PartialEq, Eq, Hash)]
struct FaceSide {
    /// The corners in the frame that the net is, rounded and sorted.
    corners: SmallVec<[[i64; 3]; 4]>,
    is_above: bool,
}

impl FaceSide {
    const STEPS_PER_UNIT: f64 = 1e7;

    fn of(copy: &StencilCopy, face: &[u32]) -> Self {
        let in_frame = |row: &Row| Point::from_column_slice(&row[1..]) * Self::STEPS_PER_UNIT;
        let rounded = |&corner: &u32| in_frame(&copy.points[corner as usize]).map(|part| part.round() as i64).into();
        let mut corners: SmallVec<[[i64; 3]; 4]> = face.iter().map(rounded).collect();
        corners.sort_unstable();
        let [a, b, c] = [0, 1, 2].map(|index| Point::from(corners[index].map(|part| part as f64)));
        let middle = copy.points.iter().map(in_frame).sum::<Point>() / copy.points.len() as f64;
        Self { corners, is_above: (b - a).cross(&(c - a)).dot(&(middle - a)) > 0.0 }
    }

    fn opposite(self) -> Self {
        Self { is_above: !self.is_above, ..self }
    }
}
