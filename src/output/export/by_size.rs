//! A curve in tiles of about one size, for maps so uneven that those of one depth would leave long chords.

use super::pointwise::{ChunkWriter, colour_of};
use crate::attractor::ifs::{Content, Cut, DEEPEST, Flow, Letter, Level, Node, RootId, TableSpec};
use crate::base::Error;
use crate::picture::draw::Painter;
use rustc_hash::FxHashMap;

/// No tile need be smaller than this share of the largest root.
const FINEST: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct TilesBySize<'a> {
    level: Level<'a>,
    size: f64,
    pub tiles: usize,
}

impl<'a> TilesBySize<'a> {
    /// Returns the finest division of the curve that has at most `budget` tiles.
    pub fn within(level: Level<'a>, budget: usize) -> Self {
        let mut whole = 0.0f64;
        level.walk.each(|root| {
            whole = whole.max(level.walk.measure(root).size);
            Flow::Stop
        });
        let counted = |size: f64, most: usize| {
            let mut own = Self { level, size, tiles: 0 };
            let mut left = 0..most;
            own.try_each(|_| left.next().map(drop).ok_or(())).ok()?;
            own.tiles = left.start;
            Some(own)
        };
        let finer = |last: &Self| counted(last.size / 2.0, budget).filter(|next| next.size > FINEST * whole);
        let coarsest = Self { level, size: whole, tiles: budget };
        std::iter::successors(Some(coarsest), finer).last().unwrap_or(coarsest)
    }

    fn try_each<E>(&self, mut visit: impl FnMut(&Node) -> Result<(), E>) -> Result<(), E> {
        let (walk, mut outcome) = (&self.level.walk, Ok(()));
        walk.each(|node| {
            if outcome.is_ok() {
                let is_large = node.address.len() < self.level.known_letters || walk.measure(node).size > self.size;
                if is_large && node.steps < DEEPEST {
                    return Flow::Descend;
                }
                outcome = visit(node);
            }
            Flow::Stop
        });
        outcome
    }

    /// Emits the tiles along the curve, each as its one point or as a line between its two ends.
    pub fn emit(&self, painter: &Painter, out: &mut ChunkWriter) -> Result<(), Error> {
        let Level { walk, content, .. } = self.level;
        let last_letter = walk.shape.system.map_count() - 1;
        let (mut points, mut on_seams) = (Vec::new(), FxHashMap::default());
        let mut before: Option<(RootId, Vec<Letter>)> = None;
        self.try_each(|node| {
            let spec = TableSpec { kind: node.kind, state: node.state, cut: Cut::Steps(0), content, normals: false };
            walk.subset.table(spec).exact(node.net, &mut points);
            let colour = colour_of(painter, node);
            if content == Content::Points {
                out.dot(points[0].position, colour);
                return out.flush_if_full();
            }
            let goes_on = before
                .replace((node.root, node.address.to_vec()))
                .is_some_and(|(root, address)| root == node.root && adjoin(&address, node.address, last_letter));
            let ends = [(0, 0), (1, last_letter)].map(|(end, letter)| {
                let ends_the_root = node.address.iter().all(|own| own.index() == letter);
                let count = out.count();
                let number = match walk.shape.roots.seams.get(2 * node.root.index() + end) {
                    _ if goes_on && end == 0 => count - 1,
                    Some(seam) if ends_the_root => *on_seams.entry(seam.vertex).or_insert(count),
                    _ => count,
                };
                if number == count {
                    out.vertex_without_normal(points[end].position, colour);
                }
                number
            });
            out.element(ends);
            out.flush_if_full()
        })
    }
}

/// Returns whether the second tile begins where the first ends.
fn adjoin(first: &[Letter], second: &[Letter], last_letter: usize) -> bool {
    let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let ([earlier, onward @ ..], [later, inward @ ..]) = (&first[shared..], &second[shared..]) else { return false };
    earlier.index() + 1 == later.index()
        && onward.iter().all(|letter| letter.index() == last_letter)
        && inward.iter().all(|letter| letter.index() == 0)
}
