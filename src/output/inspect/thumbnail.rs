//! Small pictures of the subsets of one system: flat in the domain for a surface, and otherwise as they are.

use crate::attractor::ifs::{Letter, Piece, StateId, Subset, Uv};
use crate::base::{Bounds, Colour, Linear, Point};
use crate::model::io::write::Picture;
use crate::picture::draw::palette::PaletteColours;
use crate::scene::evaluate::Attractor;
use nalgebra::Matrix3;

/// A thumbnail's side and margin, in pixels.
const SIDE: usize = 104;
const MARGIN: f64 = 7.0;
/// The middles of pieces this many pixels wide leave no gaps.
const GRAIN: f64 = 0.8;
const PAPER: [u8; 4] = [255; 4];
const GHOST: Linear = [0.82; 3];

pub struct Thumbnails<'a> {
    attractor: &'a Attractor,
    palette_colours: &'a PaletteColours,
    rotation: Matrix3<f64>,
    middle: Point,
    /// The number of pixels per unit.
    scale: f64,
    /// A pale picture of the whole shape.
    backdrop: Picture,
}

impl<'a> Thumbnails<'a> {
    /// `rotation` applies only to a curve or a cloud that is not flat.
    pub fn new(attractor: &'a Attractor, palette_colours: &'a PaletteColours, rotation: Matrix3<f64>) -> Self {
        let backdrop = Picture { width: SIDE as u32, height: SIDE as u32, pixels: vec![PAPER; SIDE * SIDE] };
        let rotation = if attractor.tile_shape().is_surface() || attractor.bounds().is_flat() {
            Matrix3::identity()
        } else {
            rotation
        };
        // The first scale only says how finely the bounds are found.
        let mut thumbnails =
            Self { attractor, palette_colours, rotation, middle: Point::zeros(), scale: 20.0, backdrop };
        let bounds = Bounds::of(thumbnails.dots(&attractor.whole).iter().map(|dot| &dot.position));
        thumbnails.middle = bounds.centre();
        thumbnails.scale = (SIDE as f64 - 2.0 * MARGIN) / bounds.size().xy().max().max(1e-100);
        thumbnails.backdrop = thumbnails.painted(&attractor.whole, thumbnails.least_width(), |_| GHOST);
        thumbnails
    }

    /// Draws a subset. The lower its dimension, the wider its dots, or a thin subset could not be seen.
    pub fn of(&self, subset: &Subset, dimension: f64) -> Picture {
        let width = match dimension {
            ..0.3 => 9,
            ..1.2 => 4,
            _ => self.least_width(),
        };
        self.painted(subset, width, |letter| self.palette_colours.nth(letter.index()))
    }

    /// A curve or a cloud has fewer points than a surface, and would look faint with dots of one pixel.
    fn least_width(&self) -> usize {
        if self.attractor.tile_shape().is_surface() { 1 } else { 2 }
    }

    /// `width` is that of a dot, in pixels.
    fn painted(&self, subset: &Subset, width: usize, colour: impl Fn(Letter) -> Linear) -> Picture {
        let colours: Vec<Colour> =
            Letter::all(subset.maps().letters()).map(|letter| Colour::from_linear(colour(letter))).collect();
        let mut picture = self.backdrop.clone();
        for Dot { position, letter } in self.dots(subset) {
            let (at, [r, g, b]) = ((position - self.middle) * self.scale, colours[letter].0);
            let [column, row] =
                [at.x, -at.y].map(|along| ((along + (SIDE + 1 - width) as f64 / 2.0) as usize).min(SIDE - width));
            for row in row..row + width {
                picture.pixels[row * SIDE + column..][..width].fill([r, g, b, 255]);
            }
        }
        picture
    }

    fn dots(&self, subset: &Subset) -> Vec<Dot> {
        if !self.attractor.tile_shape().is_surface() {
            let dot = |point: Point| Dot { position: self.rotation * point, letter: Letter::FIRST };
            return self.attractor.samples(subset).into_iter().map(dot).collect();
        }
        let mut dots = Vec::new();
        for (letter, step) in subset.automaton.starts().flat_map(|start| subset.automaton.onward(start)) {
            let mut add = |uv: Uv| dots.push(Dot { position: subset.system.domain.unskew(&uv).push(0.0), letter });
            self.each_middle(subset, step.to, &subset.system.domain.pieces[letter], &mut add);
        }
        dots
    }

    fn each_middle(&self, subset: &Subset, state: StateId, piece: &Piece, visit: &mut impl FnMut(Uv)) {
        /// A patch that is split in one direction alone never gets small.
        const LEAST_AREA: f64 = 2e-6;
        let domain = &subset.system.domain;
        let width = piece.linear.column(0).norm().max(piece.linear.column(1).norm());
        if width * self.scale <= GRAIN || piece.linear.determinant().abs() < LEAST_AREA || domain.pieces.len() == 1 {
            return visit(piece.at(&domain.tile_shape.centre()));
        }
        for (letter, step) in subset.automaton.onward(state) {
            self.each_middle(subset, step.to, &piece.then(&domain.pieces[letter]), visit);
        }
    }
}

struct Dot {
    position: Point,
    /// The first letter of the dot's address, where that is known.
    letter: Letter,
}
