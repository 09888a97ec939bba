//! Draws a subset of a surface as the smooth surface, with a coverage map as the alpha mask of each leaf.

use super::chordal_error::ChordalErrorEstimator;
use super::coverage::{Chart, CoverageKey, CoverageMap, CoverageMaps};
use super::drawing::Tally;
use super::pass::{LEAF_TILES, Mark, Pass, SHARED_SIZE};
use super::textured::TexturedTiles;
use super::{AlphaMask, Batch, Paint, Primitive, ShadingMode, clip};
use crate::attractor::ifs::{Ball, Content, Cut, Flow, Leaf, Node, StateId, Subset, TableCache, TableSpec};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A leaf is at most this many pixels wide, which the largest image of a coverage map must serve with some room.
const LEAF_SIZE: f64 = 64.0;
/// A cached leaf needs every image up to its size. Overlapping tiles have many patterns, so their leaves are smaller.
const CACHED_OVERLAPPING_SIZE: f64 = 32.0;
/// A leaf of several colours is slower to draw, so it is split unless its pieces of one colour are under this wide.
const SMALLEST_PIECE: f64 = 10.0;
/// The chordal error, in pixels, that a flat tile may have. The silhouette of a plain surface shows it most.
const TOLERANCE: f64 = 0.25;
const PLAIN_TOLERANCE: f64 = 0.08;
/// A flat tile is from one to this many times as wide as the pass's tile size.
const COARSEST: f64 = 4.0;

/// One layer of coverage maps.
#[derive(Clone, Copy)]
pub struct AlphaMaskLayer<'a> {
    /// The pass walks the whole surface if the ghost shows, and the subset if not.
    pub pass: &'a Pass<'a>,
    pub whole: &'a Subset,
    /// Without a subset the layer is the plain surface, or its ghost if that is the mark of the pass.
    pub subset: Option<(&'a Subset, &'a CoverageMaps)>,
    /// The opacity of the ghost between the pieces.
    pub ghost_opacity: f32,
    /// Whether its leaves add up where they overlap.
    pub is_additive: bool,
    pub leaves: MaskedLeaves,
}

impl<'a> AlphaMaskLayer<'a> {
    /// A layer without a subset.
    pub fn plain(pass: &'a Pass<'a>, whole: &'a Subset, ghost_opacity: f32) -> Self {
        Self { pass, whole, subset: None, ghost_opacity, is_additive: false, leaves: MaskedLeaves::All }
    }
}

/// The leaves that get a coverage map. A leaf in a fading tile has shrunk with the tile, and so has left the surface.
#[derive(Clone, Copy, PartialEq)]
pub enum MaskedLeaves {
    All,
    /// The leaves that have not shrunk. Under the others, the ghost gets this further depth bias.
    InPlace {
        ghost_bias: f64,
    },
    Shrunk,
}

struct MaskedDrawer<'a> {
    layer: AlphaMaskLayer<'a>,
    tables: TableCache<'a>,
    chart: Chart<'a>,
    estimator: &'a ChordalErrorEstimator,
    coverages: FxHashMap<CoverageKey, Arc<CoverageMap>>,
    leaf: Leaf,
    uvs: Vec<[f32; 2]>,
    textured: TexturedTiles,
    /// How many letters would decide a colour if it came from the maps. Cached leaves are split that far,
    /// since a toggle can bring those colours in.
    most_letters: usize,
    tally: Tally<'a>,
}

pub fn draw(layer: AlphaMaskLayer) {
    let estimator = &ChordalErrorEstimator::new(layer.whole);
    layer.pass.run(|| {
        let mut drawer = MaskedDrawer {
            layer,
            tables: TableCache::new(layer.pass.walk.shape, layer.whole, LEAF_TILES),
            chart: Chart::of(&layer.whole.system.domain),
            estimator,
            coverages: FxHashMap::default(),
            leaf: Leaf::default(),
            uvs: Vec::new(),
            textured: TexturedTiles::default(),
            most_letters: layer.pass.painter.blend().letters(),
            tally: Tally::new(layer.pass.drawing.stats),
        };
        move |node: &Node| drawer.visit(node)
    });
}

impl MaskedDrawer<'_> {
    fn visit(&mut self, node: &Node) -> Flow {
        let AlphaMaskLayer { pass, subset, ghost_opacity, is_additive, leaves, .. } = self.layer;
        let tile = pass.walk.measure(node);
        let Some(scale) = pass.drawing.culler.see(&tile) else { return Flow::Stop };
        let ball = Ball { centre: tile.centre, radius: tile.radius };
        if !tile.size.is_finite() || pass.drawing.canvas.is_done() || pass.is_hidden(&ball, 1.0, scale) {
            return Flow::Stop;
        }
        let pixels = tile.size * scale;
        let onward = if pixels > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        let left = pass.whole_steps().map_or(u32::MAX, |steps| steps.saturating_sub(node.steps));
        let is_cached = subset.is_some() && pass.drawing.culler.is_orbit();
        let largest = if is_cached && is_additive { CACHED_OVERLAPPING_SIZE } else { LEAF_SIZE };
        if pixels > largest && left > 0 {
            return onward;
        }
        let zone = pass.walk.shape.zone(node.root);
        let mut living =
            subset.and_then(|(subset, coverages)| Some((subset.automaton.after(zone, node.address)?, coverages)));
        let has_shrunk = subset.is_some_and(|(subset, _)| subset.automaton.fades_along(zone, node.address));
        let mut depth_bias = pass.depth_bias;
        if has_shrunk && let MaskedLeaves::InPlace { ghost_bias } = leaves {
            living = None;
            depth_bias += ghost_bias;
        }
        let split = pass.painter.split(node, left);
        let letters_left = if is_cached {
            self.most_letters.saturating_sub(node.address.len())
        } else {
            pass.painter.letters_left(node)
        };
        let has_small_pieces = pixels * pass.ratio(node).powi(letters_left as i32) < SMALLEST_PIECE;
        let may_stay_whole = split.is_some() && (letters_left == 0 || has_small_pieces);
        if (living.is_some() || is_cached) && !may_stay_whole && left > 0 && pixels > 1.0 {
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
        if leaves == MaskedLeaves::Shrunk && !has_shrunk {
            return Flow::Stop;
        }
        pass.walk.evaluate(node, &table, false, &mut self.leaf);
        self.uvs.clear();
        self.uvs.extend(table.uvs.iter().map(|uv| <[f32; 2]>::from(self.chart.at(uv).cast())));

        let split = split.unwrap_or_else(|| pass.painter.unsplit(node));
        let is_full = subset.is_none_or(|(subset, _)| subset.is_full());
        if living.is_some() || subset.is_none() && pass.mark != Mark::Ghost {
            let shown = if living.is_some() && !is_full {
                pass.steps_to(node, pixels / pass.drawing.solid_size(pass.painter))
            } else {
                steps
            };
            self.tally.add(table.len(), node.steps + shown.min(left));
        }
        let coverage = match living {
            Some((state, coverages)) if !is_full || split.undecided.is_some() => {
                let key =
                    CoverageKey { zone, state, steps: pass.steps.map(|_| node.steps), undecided: split.undecided };
                Some(&*self.coverages.entry(key).or_insert_with_key(|key| coverages.get(key)))
            }
            _ => None,
        };
        let alpha_mask = AlphaMask {
            coverage,
            uvs: &self.uvs,
            border: table.boundary(),
            size: pixels as f32,
            tint_gain: split.gain,
            ghost_opacity,
            is_additive,
        };
        let model = pass.painter.model_colours(node);
        let paint = model.map_or(Paint::One(split.base), |colours| self.textured.paint(&colours, &table));
        let shading = if living.is_some() || subset.is_none() { pass.shading() } else { ShadingMode::Ghost };
        let batch = pass.batch(&self.leaf, paint, Primitive::Triangles(table.triangles()));
        let batch = Batch { shading, alpha_mask: Some(alpha_mask), depth_bias: depth_bias as f32, ..batch };
        clip::draw(pass.drawing.canvas, &batch, &clip::exact_if_vast(&pass.walk, node, &table, tile.size));
        Flow::Stop
    }

    /// The steps after which a leaf's tiles can be drawn flat.
    fn steps_to_flat(&mut self, node: &Node, pixels: f64, scale: f64) -> u32 {
        let pass = self.layer.pass;
        let most = pass.steps_needed(node, pixels);
        let error = match self.estimator.measure(pass, node, scale, &mut self.tables, &mut self.leaf) {
            Some(error) if pass.even_steps.is_none() => error,
            _ => return most,
        };
        // Cached leaves must do for the whole surface too, where a reflection would show large tiles.
        let may_be_plain = pass.mark == Mark::Tiles && (self.layer.subset.is_none() || pass.drawing.culler.is_orbit());
        let has_choice = !may_be_plain || self.layer.is_additive || pass.drawing.look.is_diffuse();
        let fewest = if has_choice { pass.steps_to(node, pixels / (COARSEST * pass.size)) } else { most };
        // The chordal error falls with the square of a tile's size.
        let tolerance = if may_be_plain { PLAIN_TOLERANCE } else { TOLERANCE };
        let by_error = pass.steps_to(node, (error.of_tile / tolerance).sqrt());
        by_error.clamp(fewest, most).max(error.steps_to_seal(pass, node, may_be_plain))
    }
}
