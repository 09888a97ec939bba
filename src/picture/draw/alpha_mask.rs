//! Draws a subset of a surface as the smooth surface, with a coverage map as the alpha mask of each leaf.

use super::chordal_error::ChordalErrorEstimator;
use super::coverage::Chart;
use super::drawing::Tally;
use super::list::{LeafForm, ListedLeaf, Lister, SurfaceKey};
use super::pass::{LEAF_TILES, Mark, Pass, SHARED_SIZE};
use super::style::{KnownCoverages, LeafColours, LeafLook, LeafStyle, MaskedLeaves, Remains, SubsetMask};
use super::textured::TexturedTiles;
use super::{AlphaMask, Batch, Paint, Primitive, clip};
use crate::attractor::ifs::{
    Ball, Content, Cut, Flow, Leaf, Node, StateId, StencilTable, Subset, TableCache, TableSpec,
};

/// A leaf is at most this many pixels wide, which the largest image of a coverage map must serve with some room.
const LEAF_SIZE: f64 = 64.0;
/// A listed leaf needs every image up to its size. Overlapping tiles have many patterns, so their leaves are smaller.
const LISTED_OVERLAPPING_SIZE: f64 = 45.0;
/// A leaf of several colours is slower to draw, so it is split unless its pieces of one colour are under this wide.
const SMALLEST_PIECE: f64 = 10.0;
/// The chordal error, in pixels, that a flat tile may have. The silhouette of a plain surface shows it most.
const TOLERANCE: f64 = 0.25;
const PLAIN_TOLERANCE: f64 = 0.08;
/// A flat tile is from one to this many times as wide as the pass's tile size. A shape that may bend has less room.
const COARSEST: f64 = 4.0;
const COARSEST_IF_SWAYING: f64 = 2.0;

struct MaskedDrawer<'a> {
    pass: &'a Pass<'a>,
    style: &'a LeafStyle,
    mask: &'a SubsetMask,
    tables: TableCache<'a>,
    chart: Chart<'a>,
    estimator: &'a ChordalErrorEstimator,
    coverages: KnownCoverages,
    leaf: Leaf,
    uvs: Vec<[f32; 2]>,
    textured: TexturedTiles,
    lister: Option<Lister<'a>>,
    tally: Tally<'a>,
}

/// Draws one layer of coverage maps. The pass walks the whole surface if the ghost shows, and the subset if not.
pub fn draw(pass: &Pass, whole: &Subset, mask: SubsetMask) {
    let (style, estimator) = (&pass.style(LeafColours::Masked(mask.clone())), &ChordalErrorEstimator::new(whole));
    let walk = || {
        pass.run(|| {
            let mut drawer = MaskedDrawer {
                pass,
                style,
                mask: &mask,
                tables: TableCache::new(pass.walk.shape, whole, LEAF_TILES),
                chart: Chart::of(&whole.system.domain),
                estimator,
                coverages: KnownCoverages::default(),
                leaf: Leaf::default(),
                uvs: Vec::new(),
                textured: TexturedTiles::default(),
                lister: pass.lister(),
                tally: Tally::new(pass.drawing.stats),
            };
            move |node: &Node| drawer.visit(node)
        });
    };
    let Some(lists) = pass.lists else { return walk() };
    let key = std::ptr::eq(pass.walk.subset, whole).then(|| SurfaceKey {
        tile_size: pass.size,
        steps: pass.steps,
        even_steps: pass.even_steps,
        colour_letters: pass.painter.letters(),
        is_ghost: pass.mark == Mark::Ghost,
        has_pattern: mask.coverages.is_some(),
    });
    let mut tally = Tally::new(pass.drawing.stats);
    for leaf in &lists.add(Some(pass.subset), key, style.clone(), walk).leaves {
        let remains = mask.remains(pass.painter, &leaf.place());
        count(pass, &mask, &leaf.place(), remains, &leaf.table, leaf.pixels, &mut tally);
    }
}

/// Counts a leaf, unless it is only a ghost.
fn count(
    pass: &Pass,
    mask: &SubsetMask,
    node: &Node,
    remains: Remains,
    table: &StencilTable,
    pixels: f64,
    tally: &mut Tally,
) {
    let steps = match &mask.coverages {
        Some(_) if remains.state.is_none() => return,
        Some(coverages) if !coverages.subset.is_full() => {
            pass.steps_to(node, pixels / pass.drawing.solid_size(pass.painter))
        }
        _ if pass.mark == Mark::Ghost => return,
        _ => table.longest,
    };
    tally
        .add(table.len(), (node.steps + steps).min(pass.whole_steps().map_or(u32::MAX, |depth| depth.max(node.steps))));
}

impl MaskedDrawer<'_> {
    fn visit(&mut self, node: &Node) -> Flow {
        let Self { pass, style, mask, .. } = *self;
        let tile = pass.walk.measure(node);
        let Some(scale) = pass.drawing.culler.see(&tile) else { return Flow::Stop };
        let ball = Ball { centre: tile.centre, radius: tile.radius };
        if !tile.size.is_finite() || pass.drawing.canvas.is_done() || pass.is_hidden(&ball, 1.0, scale) {
            return Flow::Stop;
        }
        let (pixels, left) = (tile.size * scale, style.steps_left(node));
        let onward = if pixels > SHARED_SIZE { Flow::Share } else { Flow::Descend };
        let largest = if self.lister.is_some() && mask.is_additive { LISTED_OVERLAPPING_SIZE } else { LEAF_SIZE };
        if pixels > largest && left > 0 {
            return onward;
        }
        let remains = mask.remains(pass.painter, node);
        if left > 0 && pixels > 1.0 && self.is_split_for_colour(node, remains, pixels) {
            return onward;
        }
        let is_left_out = mask.leaves == MaskedLeaves::Shrunk && !remains.has_shrunk;
        let spec = TableSpec {
            kind: node.kind,
            state: StateId::FIRST,
            cut: Cut::Steps(self.steps_to_flat(node, pixels, scale).min(left)),
            content: Content::Tiles,
            normals: true,
        };
        let Some(table) = self.tables.get(node.steps, spec).cloned() else { return onward };
        match &mut self.lister {
            _ if is_left_out => {}
            Some(lister) if !clip::is_vast(tile.size) => {
                let ball = Ball { radius: tile.usable_radius(), ..ball };
                lister.push(ListedLeaf::new(node, table, LeafForm::Surface { has_skirt: true }, ball, pixels));
            }
            _ => {
                count(pass, mask, node, remains, &table, pixels, &mut self.tally);
                self.draw(node, &table, remains, tile.size);
            }
        }
        Flow::Stop
    }

    /// Whether a tile has pieces of several colours that are better drawn as leaves of their own. A listed leaf is
    /// split whatever is left of it, so that the list outlasts a change of the maps that are on.
    fn is_split_for_colour(&self, node: &Node, remains: Remains, pixels: f64) -> bool {
        let painter = self.pass.painter;
        let letters_left = match (&self.lister, remains.state) {
            (Some(_), _) if self.mask.coverages.is_some() => painter.letters().saturating_sub(node.address.len()),
            (None, Some(_)) => painter.letters_left(node),
            _ => 0,
        };
        let has_small_pieces = pixels * self.pass.ratio(node).powi(letters_left as i32) < SMALLEST_PIECE;
        // Steady tints are painted once, but overlapping tiles would need too many.
        let is_tint_cheap = self.mask.has_steady_tints && !self.mask.is_additive;
        letters_left > 0
            && !((has_small_pieces || is_tint_cheap)
                && painter.is_tinted(node, letters_left, self.style.steps_left(node)))
    }

    /// The steps after which a leaf's tiles can be drawn flat.
    fn steps_to_flat(&mut self, node: &Node, pixels: f64, scale: f64) -> u32 {
        let pass = self.pass;
        let most = pass.steps_needed(node, pixels);
        let error = match self.estimator.measure(pass, node, scale, &mut self.tables, &mut self.leaf) {
            Some(error) if pass.even_steps.is_none() => error,
            _ => return most,
        };
        // A reflection in a plain surface would show large tiles.
        let is_plain = pass.mark == Mark::Tiles && self.mask.coverages.is_none();
        let has_choice = !is_plain || pass.drawing.look.is_diffuse();
        let coarsest = if pass.drawing.culler.allows_sway() { COARSEST_IF_SWAYING } else { COARSEST };
        let fewest = if has_choice { pass.steps_to(node, pixels / (coarsest * pass.size)) } else { most };
        // The chordal error falls with the square of a tile's size.
        let tolerance = if is_plain { PLAIN_TOLERANCE } else { TOLERANCE };
        let by_error = pass.steps_to(node, (error.of_tile / tolerance).sqrt());
        let has_narrow_skirt = is_plain || self.lister.is_some() && self.mask.ghost_opacity == 1.0;
        by_error.clamp(fewest, most).max(error.steps_to_seal(pass, node, has_narrow_skirt))
    }

    fn draw(&mut self, node: &Node, table: &StencilTable, remains: Remains, size: f64) {
        let Self { pass, style, mask, .. } = *self;
        pass.walk.evaluate(node, table, false, &mut self.leaf);
        self.uvs.clear();
        self.uvs.extend(table.uvs.iter().map(|uv| <[f32; 2]>::from(self.chart.at(uv).cast())));
        let LeafLook { colour, shading, depth_bias, coverage, tint_gain, .. } =
            style.masked_look(mask, pass.painter, node, remains, &mut self.coverages);
        let alpha_mask = AlphaMask {
            coverage: coverage.as_ref(),
            uvs: &self.uvs,
            border: table.boundary(),
            tint_gain,
            ghost_opacity: mask.ghost_opacity,
            is_additive: mask.is_additive,
        };
        let model = pass.painter.model_colours(node);
        let paint = model.map_or(Paint::One(colour), |colours| self.textured.paint(&colours, table));
        let batch = pass.batch(&self.leaf, paint, Primitive::Triangles(table.triangles()));
        let batch = Batch { shading, alpha_mask: Some(alpha_mask), depth_bias, ..batch };
        clip::draw(pass.drawing.canvas, &batch, &clip::exact_if_vast(&pass.walk, node, table, size));
    }
}
