//! Colours the tiles of one attractor by their addresses.

use super::blend::{Blend, Undecided};
use crate::attractor::ifs::{Node, ZoneId};
use crate::base::{Colour, Linear, mix};
use crate::model::texturing::{SurfaceColours, TileColours};
use crate::scene::document::{Colouring, Look};
use crate::scene::evaluate::Attractor;
use std::sync::Arc;

/// Coloured pieces show their own colours at the first width in pixels, and their mean colour at the second.
const DISTINCT: f64 = 2.0;
const BLURRED: f64 = 1.0;
/// How far all but a highlighted map fade towards the background.
const FADED: f32 = 0.6;

pub struct Painter<'a> {
    attractor: &'a Attractor,
    colouring: Colouring,
    /// Whether each level of a condensation has a colour, in place of each map.
    shows_levels: bool,
    model: Option<&'a SurfaceColours>,
    level: usize,
    plain: Linear,
    /// Whether the colours of the maps come in only as the first one begins to fade, so that a video does not jump
    /// and a zone without a pattern stays plain.
    follows_fading: bool,
    blend: Arc<Blend>,
    /// A map whose image keeps its colour while the rest fades towards the background.
    highlight: Option<(usize, Linear)>,
}

/// A tile's colour as `base + gain · tint`, where the tint is left to its pieces.
pub struct ColourSplit {
    pub base: Linear,
    pub gain: f32,
    /// The state that the tint goes on from, or `None` if the tile has one colour.
    pub undecided: Option<Undecided>,
}

impl<'a> Painter<'a> {
    pub fn new(
        attractor: &'a Attractor,
        own: Option<Colour>,
        look: &Look,
        zoom: f64,
        highlight: Option<usize>,
    ) -> Self {
        let maps = attractor.subset.maps();
        let model =
            if look.colouring == Colouring::Model && own.is_none() { attractor.colours.as_deref() } else { None };
        let wanted =
            if look.colouring == Colouring::Model && model.is_none() { Colouring::Auto } else { look.colouring };
        let follows_fading = wanted == Colouring::Auto && highlight.is_none() && look.colour_level == 1;
        let shows_levels =
            attractor.condensation.is_some() && own.is_none() && matches!(wanted, Colouring::Auto | Colouring::Map);
        let colouring = match wanted {
            _ if shows_levels => Colouring::Plain,
            Colouring::Auto | Colouring::Map if own.is_some() || follows_fading && attractor.subset.is_full() => {
                Colouring::Plain
            }
            Colouring::Auto => Colouring::Map,
            other => other,
        };
        let blend = Blend::new(maps, look, levels_zoomed(attractor, look, zoom));
        Self {
            attractor,
            colouring,
            shows_levels,
            model,
            level: look.colour_level as usize,
            plain: own.map_or(blend.palette_colours.plain, Colour::linear),
            follows_fading,
            blend: Arc::new(blend),
            highlight: highlight.map(|map| (map, look.background.linear())),
        }
    }

    pub fn blend(&self) -> &Arc<Blend> {
        &self.blend
    }

    pub fn zone(&self, node: &Node) -> ZoneId {
        self.attractor.shape.zone(node.root)
    }

    /// The colour of all tiles, if they have the same.
    pub fn only_colour(&self) -> Option<Linear> {
        (self.colouring == Colouring::Plain && !self.shows_levels && self.highlight.is_none()).then_some(self.plain)
    }

    pub fn shows_model(&self) -> bool {
        self.model.is_some()
    }

    /// The model's colours on a tile, if those are shown. A tile that a highlight fades has only one colour.
    pub fn model_colours(&self, node: &Node) -> Option<TileColours<'a>> {
        let model = self.model?;
        self.fades_to(node).is_none().then(|| model.of_tile(&self.attractor.shape, node))
    }

    /// How far a tile's colour has gone from the plain one to those of the maps, from 0 to 1.
    fn variety(&self, node: &Node) -> f32 {
        let least = if self.follows_fading { self.attractor.walk().zone(node.root).least_presence } else { 0.0 };
        (2.0 - 2.0 * least).min(1.0) as f32
    }

    fn highlighted_letters(&self) -> usize {
        if self.highlight.is_some() { self.attractor.subset.maps().power() as usize } else { 0 }
    }

    /// How many letters of an address decide its colour.
    pub fn letters(&self) -> usize {
        let own = match self.colouring {
            Colouring::Map => self.blend.letters(),
            Colouring::Kind => self.level - 1,
            _ => 0,
        };
        own.max(self.highlighted_letters())
    }

    /// How many of the letters that decide a colour a tile's address still lacks.
    pub fn letters_left(&self, node: &Node) -> usize {
        if self.variety(node) > 0.0 { self.letters().saturating_sub(node.address.len()) } else { 0 }
    }

    pub fn colour(&self, node: &Node) -> Linear {
        self.blurred(node, 0.0)
    }

    /// The colour of a tile that is `pixels` wide. Where the coloured pieces of a surface are too
    /// small to be told apart, it is their mean.
    fn colour_at_size(&self, node: &Node, pixels: f64) -> Linear {
        if !self.attractor.tile_shape().is_surface() || self.colouring != Colouring::Map {
            return self.colour(node);
        }
        let ratio = (self.attractor.subset.maps().letters() as f64).sqrt();
        let piece = pixels * ratio.powi(node.address.len() as i32 - self.letters() as i32);
        self.blurred(node, ((DISTINCT - piece) / (DISTINCT - BLURRED)).clamp(0.0, 1.0) as f32)
    }

    /// The colour of a leaf. One that is at a set depth has no pieces, however large it is.
    pub fn colour_of_leaf(&self, node: &Node, pixels: f64, is_at_depth: bool) -> Linear {
        if is_at_depth && pixels > DISTINCT { self.colour(node) } else { self.colour_at_size(node, pixels) }
    }

    /// Whether the colours of a tile's pieces, which take more letters within so many `steps`, differ by a tint alone.
    pub fn is_tinted(&self, node: &Node, letters_left: usize, steps: u32) -> bool {
        let is_a_sum = self.colouring == Colouring::Map && node.address.len() >= self.highlighted_letters();
        is_a_sum && (1..=steps as usize).contains(&letters_left)
    }

    /// Splits a tile's colour. If its pieces are not [tinted](Self::is_tinted), the whole tile gets one colour.
    pub fn split(&self, node: &Node, steps: u32) -> ColourSplit {
        if !self.is_tinted(node, self.letters_left(node), steps) {
            return ColourSplit { base: self.colour(node), gain: 0.0, undecided: None };
        }
        let (decided, undecided) = self.blend.split(node.address);
        let gain = self.variety(node) * if self.fades_to(node).is_some() { 1.0 - FADED } else { 1.0 };
        ColourSplit { base: self.faded(node, mix(self.plain, decided, self.variety(node))), gain, undecided }
    }

    /// The tile's colour, mixed with a share of the mean colour of the maps.
    fn blurred(&self, node: &Node, share: f32) -> Linear {
        let shape = &self.attractor.shape;
        let colour = match self.colouring {
            _ if self.shows_levels => self.blend.palette_colours.nth(self.attractor.condensed_level(node)),
            Colouring::Map => {
                mix(self.plain, mix(self.blend.colour(node.address), self.blend.mean, share), self.variety(node))
            }
            Colouring::Kind => {
                let root = shape.roots.list[node.root];
                let below = node.address.iter().take(self.level - 1).skip(root.letter.is_some().into());
                self.blend
                    .palette_colours
                    .nth(below.fold(root.kind, |kind, &letter| shape.system.kinds[kind].maps[letter].to).index())
            }
            _ => self.model.map_or(self.plain, |model| {
                model.of_tile(shape, node).colour_at(&shape.system.domain.tile_shape.centre())
            }),
        };
        self.faded(node, colour)
    }

    fn faded(&self, node: &Node, colour: Linear) -> Linear {
        self.fades_to(node).map_or(colour, |background| mix(colour, background, FADED))
    }

    /// The background colour, if the tile lies outside the highlighted map and so fades.
    fn fades_to(&self, node: &Node) -> Option<Linear> {
        let (maps, (map, background)) = (self.attractor.subset.maps(), self.highlight?);
        let first = node.address.chunks(maps.power() as usize).next();
        first.is_none_or(|word| maps.index(word) != map).then_some(background)
    }
}

/// How many levels the colours have followed the zoom.
fn levels_zoomed(attractor: &Attractor, look: &Look, zoom: f64) -> f64 {
    if !look.colour_follows_zoom || zoom <= 1.0 {
        return 0.0;
    }
    let (maps, kind) = (attractor.subset.maps(), &attractor.shape.system.kinds[0]);
    // Most of a picture is taken by the pieces that shrink least.
    let ratio = kind.slowest_ratio();
    let levels = zoom.log(look.colour_step.unwrap_or(ratio.powf(-f64::from(maps.power()))));
    // A close view holds only the part of a piece that is near the focus, so the colours gain one level more.
    levels + (levels / 2.0).min(1.0)
}
