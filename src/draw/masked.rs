//! Draws a subset of a surface as the smooth surface with coverage maps on it.

use super::coverage::{Chart, CoverageKey, CoverageMap, CoverageMaps};
use super::pass::{Mark, Pass, SHARED_SIZE};
use super::sag::SagEstimator;
use super::textured::TexturedTiles;
use super::{Batch, Cutout, Finish, Paint, Primitive};
use crate::ifs::{Content, Cut, Flow, Leaf, Node, StateId, Subset, TableSpec, Tables};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A leaf is at most this many pixels wide, which the largest image of a coverage map must serve with some room.
const LEAF_SIZE: f64 = 64.0;
/// One that is kept needs every image up to its size. Overlapping tiles have many patterns, so theirs are smaller.
const KEPT_OVERLAPPING_SIZE: f64 = 32.0;
/// A leaf of several colours is slower to draw, so it is split unless its pieces of one colour are under this many pixels wide.
const SMALLEST_PIECE: f64 = 10.0;
const LEAF_TILES: usize = 800;
/// A flat tile may stray from the surface by this many pixels. The outline of a plain surface shows it most.
const SAG: f64 = 0.25;
const PLAIN_SAG: f64 = 0.08;
/// It is from one to this many times as wide as that of a whole surface.
const COARSEST: f64 = 4.0;

/// One layer of coverage maps.
#[derive(Clone, Copy)]
pub struct MaskedLayer<'a> {
    /// It walks the whole surface if there is a backing, and the subset if not.
    pub pass: &'a Pass<'a>,
    pub whole: &'a Subset,
    /// Without one it draws the plain surface, or its ghost if that is the mark of the pass.
    pub subset: Option<(&'a Subset, &'a CoverageMaps)>,
    /// The opacity of the ghost between the pieces.
    pub backing: f32,
    /// Whether its leaves add up where they overlap.
    pub adds: bool,
    pub leaves: Leaves,
}

/// The leaves that get a coverage map. One that lies in a fading tile has shrunk with that, and so has left the surface.
#[derive(Clone, Copy, PartialEq)]
pub enum Leaves {
    All,
    /// Under the others the ghost is drawn this many pixels further back.
    InPlace {
        dip: f64,
    },
    Shrunk,
}

struct MaskedDrawer<'a> {
    layer: MaskedLayer<'a>,
    tables: Tables<'a>,
    chart: Chart<'a>,
    sag: &'a SagEstimator,
    coverages: FxHashMap<CoverageKey, Arc<CoverageMap>>,
    leaf: Leaf,
    places: Vec<[f32; 2]>,
    textured: TexturedTiles,
    /// How many letters would decide a colour if it came from the maps. Leaves that are kept are cut for that,
    /// since a toggle can bring those colours in.
    most_letters: usize,
    points: usize,
    deepest: u32,
}

pub fn draw(layer: MaskedLayer) {
    let sag = &SagEstimator::new(layer.whole);
    layer.pass.run(|| {
        let mut drawer = MaskedDrawer {
            layer,
            tables: Tables::new(layer.pass.walk.shape, layer.whole, LEAF_TILES),
            chart: Chart::of(&layer.whole.system.domain),
            sag,
            coverages: FxHashMap::default(),
            leaf: Leaf::default(),
            places: Vec::new(),
            textured: TexturedTiles::default(),
            most_letters: layer.pass.painter.blend().letters(),
            points: 0,
            deepest: 0,
        };
        move |node: &Node| drawer.visit(node)
    });
}

impl MaskedDrawer<'_> {
    fn visit(&mut self, node: &Node) -> Flow {
        let MaskedLayer { pass, subset, backing, adds, leaves, .. } = self.layer;
        let tile = pass.walk.measure(node);
        let seen = pass.drawing.culler.see(&tile).filter(|_| tile.size.is_finite() && !pass.drawing.canvas.is_done());
        let Some(scale) = seen.filter(|&scale| !pass.is_hidden(&tile, 1.0, 1.0, scale)) else { return Flow::Stop };
        let pixels = tile.size * scale;
        let onward = if pixels > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        let left = pass.whole_steps().map_or(u32::MAX, |steps| steps.saturating_sub(node.steps));
        let is_kept = subset.is_some() && pass.drawing.culler.is_orbit();
        if pixels > if is_kept && adds { KEPT_OVERLAPPING_SIZE } else { LEAF_SIZE } && left > 0 {
            return onward;
        }
        let zone = pass.walk.shape.zone(node.root);
        let mut living =
            subset.and_then(|(subset, coverages)| Some((subset.automaton.after(zone, node.address)?, coverages)));
        let has_shrunk = subset.is_some_and(|(subset, _)| subset.automaton.fades_along(zone, node.address));
        let mut setback = pass.setback;
        if let (Leaves::InPlace { dip }, true) = (leaves, has_shrunk) {
            living = None;
            setback += dip;
        }
        let split = pass.painter.split(node, left);
        let letters_left = if is_kept {
            self.most_letters.saturating_sub(node.address.len())
        } else {
            pass.painter.letters_left(node)
        };
        let has_small_pieces = pixels * pass.ratio(node).powi(letters_left as i32) < SMALLEST_PIECE;
        let may_stay_whole = split.is_some() && (letters_left == 0 || has_small_pieces);
        if (living.is_some() || is_kept) && !may_stay_whole && left > 0 && pixels > 1.0 {
            return onward;
        }
        let steps = self.steps_to_flat(node, pixels, scale).min(left);
        let spec = TableSpec {
            kind: node.kind,
            state: StateId::FIRST,
            cut: Cut::Steps(steps),
            content: Content::Tiles,
            normals: true,
        };
        let Some(table) = self.tables.get(node.steps, spec).cloned() else { return onward };
        if leaves == Leaves::Shrunk && !has_shrunk {
            return Flow::Stop;
        }
        pass.walk.evaluate(node, &table, false, &mut self.leaf);
        self.places.clear();
        self.places.extend(table.places.iter().map(|place| <[f32; 2]>::from(self.chart.at(place).cast())));

        let split = split.unwrap_or_else(|| pass.painter.unsplit(node));
        let is_full = subset.is_none_or(|(subset, _)| subset.is_full());
        if living.is_some() || subset.is_none() && pass.mark != Mark::Ghost {
            let shown = if living.is_some() && !is_full {
                pass.steps_to(node, pixels / pass.drawing.solid_size(pass.painter))
            } else {
                steps
            };
            self.points += table.len();
            self.deepest = self.deepest.max(node.steps + shown.min(left));
        }
        let coverage = living.filter(|_| !is_full || split.undecided.is_some()).map(|(state, coverages)| {
            let key = CoverageKey { zone, state, steps: pass.steps.map(|_| node.steps), undecided: split.undecided };
            &*self.coverages.entry(key).or_insert_with_key(|key| coverages.get(key))
        });
        let cutout = Cutout {
            coverage,
            places: &self.places,
            border: table.border(),
            #[cfg(feature = "viewer")]
            size: pixels as f32,
            tint_gain: split.gain,
            backing,
            adds,
        };
        let model = pass.painter.model_colours(node);
        pass.drawing.canvas.draw(&Batch {
            positions: &self.leaf.positions,
            normals: &self.leaf.normals,
            paint: model.map_or(Paint::One(split.base), |tile| self.textured.paint(&tile, &table)),
            finish: if living.is_some() || subset.is_none() { pass.finish() } else { Finish::Ghost },
            outside: pass.outside,
            primitive: Primitive::Triangles(table.triangles()),
            cutout: Some(cutout),
            has_rims: false,
            lift: -setback as f32,
        });
        Flow::Stop
    }

    /// The steps after which a leaf's tiles can be drawn flat.
    fn steps_to_flat(&mut self, node: &Node, pixels: f64, scale: f64) -> u32 {
        let pass = self.layer.pass;
        let most = pass.steps_needed(node, pixels);
        let Some(sag) =
            self.sag.measure(pass, node, scale, &mut self.tables, &mut self.leaf).filter(|_| pass.even_steps.is_none())
        else {
            return most;
        };
        // Leaves that are kept must do for the whole surface too, where a reflection would show large tiles.
        let may_be_plain = pass.mark == Mark::Tiles && (self.layer.subset.is_none() || pass.drawing.culler.is_orbit());
        let has_choice = !may_be_plain || self.layer.adds || pass.drawing.look.is_matt();
        let fewest = if has_choice { pass.steps_to(node, pixels / (COARSEST * pass.size)) } else { most };
        // The sag falls with the square of a tile's size.
        let by_sag = pass.steps_to(node, (sag.of_tile / if may_be_plain { PLAIN_SAG } else { SAG }).sqrt());
        by_sag.clamp(fewest, most).max(sag.steps_to_seal(pass, node, may_be_plain))
    }
}

impl Drop for MaskedDrawer<'_> {
    fn drop(&mut self) {
        self.layer.pass.drawing.stats.add(self.points, self.deepest);
    }
}
