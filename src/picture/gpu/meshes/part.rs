//! The meshes of the shape of one figure, or of its guides, and when they can be kept.

use super::chunk::Chunk;
use super::coat::Coat;
use super::gatherer::{Gatherer, Gathering};
use super::packed::{PackedList, Packing};
use super::store::Store;
use crate::attractor::ifs::Ball;
use crate::base::{Cancel, lock};
use crate::picture::draw::coverage::CoverageCache;
use crate::picture::draw::{
    self, Canvas, Culler, DrawStats, Drawing, FigurePart, LeafLists, LeafStyle, Painter, Periphery, TileSizes,
    ViewRange,
};
use crate::scene::document::View;
use crate::scene::evaluate::{Figure, Snapshot};
use std::sync::{Arc, Mutex};

/// An orbit can show a leaf this many times as large as it was measured.
const MAGNIFIED_BY_AN_ORBIT: f64 = 1.4;

/// A list of leaves in its colours.
#[derive(Clone)]
pub struct Layer {
    pub packed: Arc<PackedList>,
    style: LeafStyle,
    pub coat: Coat,
}

#[derive(Clone)]
pub struct Part {
    pub which: FigurePart,
    /// The figure and the views that it was gathered for.
    pub figure: Arc<Figure>,
    range: ViewRange,
    pub layers: Vec<Layer>,
    /// The chunks of its batches. A part that has none follows the control points.
    pub chunks: Vec<Chunk>,
    pub has_batches: bool,
    /// The zoom that its colours are for.
    zoom: f64,
    /// The bounds of what is not near the focus, and so may be too coarse for another view.
    pub distant: Arc<Vec<Ball>>,
    pub stats: Arc<DrawStats>,
}

/// All that the parts of one object are built from.
pub struct PartBuilder<'a> {
    pub snapshot: &'a Snapshot,
    pub figure: &'a Arc<Figure>,
    /// The same figure in the pose that its leaves are chosen for.
    pub reference: &'a Arc<Figure>,
    pub view: &'a View,
    pub range: ViewRange,
    pub highlight: Option<usize>,
    pub coarseness: f64,
    pub most_bytes: usize,
    pub longest_texture: usize,
    pub store: &'a Mutex<Store>,
    pub coverages: &'a CoverageCache,
    pub cancel: &'a Cancel,
}

/// An earlier part of the same object.
#[derive(Clone, Copy)]
pub struct Earlier<'a> {
    pub part: &'a Part,
    /// Whether it is for the same range of views, the same look and the same highlight.
    pub is_alike: bool,
}

impl PartBuilder<'_> {
    /// Lists serve the whole range of views and poses. Batches have their positions and colours in them, so a part with
    /// any is for this pose and this zoom alone. Returns `None` if it is too large, or if the work was cancelled.
    pub fn build(&self, which: FigurePart, earlier: Option<Earlier>) -> Option<Part> {
        let has_shadows = self.snapshot.look.shadows > 0.0;
        let own_range =
            if self.range.zoom_out > 1.0 { ViewRange::of_picture(*self.view, has_shadows) } else { self.range };
        if let Some(Earlier { part, is_alike: true }) = earlier {
            let has_its_colours = !self.snapshot.look.colour_follows_zoom || part.zoom == self.view.zoom;
            if !part.has_batches && part.range == self.range && Arc::ptr_eq(&part.figure, self.reference) {
                return if has_its_colours { Some(part.clone()) } else { self.recoloured(part) };
            }
            if part.has_batches && part.range == own_range && Arc::ptr_eq(&part.figure, self.figure) && has_its_colours
            {
                return Some(part.clone());
            }
        }
        if own_range != self.range || !Arc::ptr_eq(self.figure, self.reference) {
            let canvas = self.gather(which, self.reference, self.range, false, earlier);
            if !canvas.0.has_batches() {
                return self.finish(which, self.reference, self.range, canvas, earlier);
            }
        }
        self.finish(which, self.figure, own_range, self.gather(which, self.figure, own_range, true, earlier), earlier)
    }

    fn gather(
        &self,
        which: FigurePart,
        figure: &Figure,
        range: ViewRange,
        takes_batches: bool,
        earlier: Option<Earlier>,
    ) -> (Gatherer<'_>, DrawStats) {
        let Self { snapshot, most_bytes, coverages, cancel, .. } = *self;
        let (look, frame, stats) = (&snapshot.look, self.range.view.frame, DrawStats::default());
        let lists = match earlier {
            Some(Earlier { part, is_alike: true })
                if !part.has_batches && part.range == range && figure.has_the_shape_of(&part.figure) =>
            {
                part.layers.iter().map(|layer| layer.packed.list.clone()).collect()
            }
            _ => Vec::new(),
        };
        let gathering =
            Gathering { range, frame, samples: look.quality.samples() as f32, most_bytes, takes_batches, cancel };
        let (canvas, finest) =
            (Gatherer::new(gathering, LeafLists::after(lists)), TileSizes::finest(&range.view, look));
        let drawing = Drawing {
            look,
            curvature_range: if look.colouring.is_curvature() { snapshot.curvature_range() } else { 1.0 },
            culler: Culler::Range(range),
            tile_sizes: TileSizes { smooth: finest.smooth * self.coarseness, grain: finest.grain * self.coarseness },
            canvas: &canvas,
            coverages,
            stats: &stats,
        };
        draw::figure(&drawing, figure, which, self.highlight);
        (canvas, stats)
    }

    fn finish(
        &self,
        which: FigurePart,
        figure: &Arc<Figure>,
        range: ViewRange,
        (canvas, stats): (Gatherer, DrawStats),
        earlier: Option<Earlier>,
    ) -> Option<Part> {
        if canvas.is_done() {
            return None;
        }
        let (painter, store) = (self.painter(figure), &mut *lock(self.store));
        let (packing, mut distant) =
            (self.packing(figure, painter.as_ref(), &range), lock(&canvas.distant).split_off(0));
        let earlier_layers = earlier.map_or(&[][..], |earlier| &earlier.part.layers);
        let mut layers: Vec<Layer> = Vec::new();
        for (list, style) in canvas.lists.take() {
            let balls = list.leaves.iter().map(|leaf| leaf.ball);
            distant.extend(balls.filter(|ball| !range.is_near(&ball.centre, ball.radius)));
            let known = earlier_layers.iter().find(|layer| Arc::ptr_eq(&layer.packed.list, &list));
            let pack = || Arc::new(PackedList::new(list, &style, packing, store));
            let packed = known.map_or_else(pack, |layer| layer.packed.clone());
            // The layer before this one may have its patterns already, as under a fade.
            let like = known.or(earlier_layers.get(layers.len())).map(|layer| layer.coat.clone());
            let coat = Coat::new(
                &packed,
                &style,
                packing,
                self.scale_from(&range),
                like.iter().chain(layers.last().map(|layer| &layer.coat)),
            )?;
            layers.push(Layer { packed, style, coat });
        }
        Some(Part {
            which,
            figure: figure.clone(),
            range,
            layers,
            chunks: canvas.take_chunks(store, self.longest_texture),
            has_batches: canvas.has_batches(),
            zoom: self.view.zoom,
            distant: Arc::new(distant),
            stats: Arc::new(stats),
        })
    }

    fn recoloured(&self, part: &Part) -> Option<Part> {
        let (painter, mut part) = (self.painter(self.reference), Part { zoom: self.view.zoom, ..part.clone() });
        let packing = self.packing(self.reference, painter.as_ref(), &part.range);
        for Layer { packed, style, coat } in &mut part.layers {
            *coat = Coat::new(packed, style, packing, self.scale_from(&self.range), [&*coat].into_iter())?;
        }
        Some(part)
    }

    fn painter<'f>(&self, figure: &'f Figure) -> Option<Painter<'f>> {
        Some(Painter::new(
            figure.attractor()?,
            figure.object.colour,
            &self.snapshot.look,
            self.view.zoom,
            self.highlight,
        ))
    }

    fn packing<'f>(&self, figure: &'f Figure, painter: Option<&'f Painter<'f>>, range: &ViewRange) -> Packing<'f> {
        let (samples, longest_texture) = (self.snapshot.look.quality.samples() as f32, self.longest_texture);
        let magnified = if range.periphery == Periphery::Orbit { MAGNIFIED_BY_AN_ORBIT } else { 1.0 };
        Packing {
            figure,
            painter,
            chosen_in: range.view.frame,
            frame: self.range.view.frame,
            samples,
            magnified,
            longest_texture,
        }
    }

    /// How many times as large a leaf is coloured for as it was when it was chosen. Colours that stay as they are
    /// during a zoom are those of the range.
    fn scale_from(&self, range: &ViewRange) -> f64 {
        if self.snapshot.look.colour_follows_zoom { self.view.frame.scale / range.view.frame.scale } else { 1.0 }
    }
}
