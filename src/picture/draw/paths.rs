//! Draws what is not an attractor: hoisted curves, cages and overlays.

use super::clip::is_huge;
use super::list::{LeafForm, ListedLeaf};
use super::primitives::{Pen, PrimitiveBuffer};
use super::style::{LeafColours, LeafStyle};
use super::{Drawing, FrontFace, ShadingMode, palette};
use crate::attractor::hoist::polyline;
use crate::attractor::ifs::{Ball, StencilTable};
use crate::base::{Bounds, Colour, Linear, Point};
use crate::scene::document::View;
use crate::scene::evaluate::Figure;
use crate::scene::objects::{Path, VisibleDisc};

/// With more control points than this the cage has no dots, which would hide the surface.
const MOST_DOTS: usize = 3000;

/// The widths in pens of a cage's wires, and of a dot on a cage or among lines.
const WIRE_WIDTH: f64 = 0.8;
const DOT_WIDTH: f64 = 5.0;

impl Drawing<'_> {
    /// A buffer for lines that are `line` pens wide.
    pub(super) fn primitives(&self, line: f64, depth_bias: f64) -> PrimitiveBuffer<'_> {
        PrimitiveBuffer::new(self.canvas, Pen::flat(line * self.pen(), DOT_WIDTH * self.pen(), depth_bias))
    }

    /// Draws the part of a line of the world that is near the view, where `f32` can hold it.
    fn world_line(&self, primitives: &mut PrimitiveBuffer, from: &Point, to: &Point, colour: Linear) {
        let [a, b] = [from, to].map(|point| self.view().frame.to_local(point));
        let length = (b - a).norm().max(1e-300);
        let nearest = -a.dot(&(b - a)) / length;
        let [a, b] = [-2.0, 2.0].map(|side| a.lerp(&b, ((nearest + side * View::DEPTH) / length).clamp(0.0, 1.0)));
        if self.culler.see_ball(&a.lerp(&b, 0.5), (b - a).norm() / 2.0).is_some() {
            primitives.line(&a, &b, colour);
        }
    }

    /// Draws points of the world as dots that are `width` pens wide.
    pub(super) fn dots(&self, points: impl Iterator<Item = Point>, width: f64, depth_bias: f64, colour: Linear) {
        let mut primitives = PrimitiveBuffer::new(self.canvas, Pen::flat(0.0, width * self.pen(), depth_bias));
        let placed = points.map(|point| self.view().frame.to_local(&point));
        placed.filter(|at| self.culler.see_ball(at, 0.0).is_some()).for_each(|at| primitives.dot(&at, colour));
    }

    fn polyline(&self, primitives: &mut PrimitiveBuffer, points: &[Point], colour: Linear) {
        points.windows(2).for_each(|pair| self.world_line(primitives, &pair[0], &pair[1], colour));
    }
}

pub fn path(drawing: &Drawing, whole: &Path, colour: Option<Colour>) {
    let (view, palette) = (drawing.view(), palette::PaletteColours::of(&drawing.look.palette));
    let (colour, marked) = (colour.map_or(palette.nth(0), Colour::linear), palette.nth(1));
    let pixel = 1.0 / (view.frame.scale * view.size.y);
    let (focus, reach) = (view.frame.origin, 1.5 * view.size.norm() * pixel);
    let tolerance = 0.1 * drawing.tile_sizes.grain * pixel;
    let path = whole.polyline_for(VisibleDisc { centre: focus.xy(), radius: reach, tolerance });
    drawing.stats.add(path.len().max(whole.tracing.points.len()), 0);
    for arrow in &whole.arrows {
        let points: Vec<Point> = arrow.iter().map(|point| point.push(0.0)).collect();
        drawing.polyline(&mut drawing.primitives(1.4, 1.0), &points, marked);
    }
    drawing.dots(whole.crossings.iter().map(|point| point.push(0.0)), 7.0, 1.0, marked);
    let points: Vec<Point> = path.iter().map(|point| point.push(0.0)).collect();
    let mut primitives = drawing.primitives(1.4, 0.0);
    drawing.polyline(&mut primitives, &points, colour);
    if !whole.is_filled {
        return;
    }
    // The inside is drawn as thin strips between the crossings of scanlines near the view.
    let bounds = Bounds::of(&points);
    let heights = bounds.min.y.max(focus.y - reach)..bounds.max.y.min(focus.y + reach);
    let rows = ((heights.end - heights.start) / (pixel * drawing.tile_sizes.grain.min(3.0))).ceil().max(0.0);
    let height = |row: usize| heights.start + (heights.end - heights.start) * row as f64 / rows;
    for (row, crossings) in polyline::crossings(&path, heights.clone(), rows as usize).iter().enumerate() {
        for inside in crossings.chunks_exact(2) {
            let at =
                |side: usize, row| Point::new(inside[side].clamp(focus.x - reach, focus.x + reach), height(row), 0.0);
            let corners =
                [at(0, row), at(1, row), at(1, row + 1), at(0, row + 1)].map(|corner| view.frame.to_local(&corner));
            primitives.element(&corners, &[0, 1, 2, 3], colour);
        }
    }
}

pub fn overlay(drawing: &Drawing, curve: &[Point]) {
    drawing.polyline(&mut drawing.primitives(4.5, -2.0), curve, palette::overlay(drawing.look));
}

/// Draws the cage of the figure that is being drawn, if it `is_own`, or else of one of that figure's operands.
pub fn cage(drawing: &Drawing, figure: &Figure, is_own: bool) {
    if !drawing.look.cage {
        return;
    }
    let (points, colour) = (&figure.control_points, palette::cage(drawing.look));
    // The cage lies behind a curve in the same plane, but in front of a surface that it touches.
    let over_surface = figure.attractor().is_some_and(|attractor| attractor.tile_shape().is_surface());
    let depth_bias = if over_surface { 1.5 } else { -1.0 };
    let placed: Vec<Point> = points.iter().map(|point| drawing.view().frame.to_local(point)).collect();
    let (has_dots, ball) = (points.len() <= MOST_DOTS, Ball::of(&placed));
    if let Some(lists) = drawing.canvas.lists()
        && is_own
        && !is_huge(ball.centre.norm() + ball.radius)
    {
        let (shading, front_face) = (ShadingMode::Flat, FrontFace::Both);
        let style = LeafStyle { shading, front_face, depth_bias, depth: None, colours: LeafColours::Fixed(colour) };
        lists.add(None, None, style, || {
            let (mut lister, [line, dot]) =
                (lists.lister(), [WIRE_WIDTH, DOT_WIDTH].map(|pens| (pens * drawing.pen()) as f32));
            let mut add = |corners: Vec<u32>, size: usize, form: LeafForm| {
                if !corners.is_empty() {
                    lister.push(ListedLeaf::of_cage(
                        StencilTable::new(1, Default::default(), corners, size),
                        form,
                        ball,
                    ));
                }
            };
            add(figure.wires().as_flattened().to_vec(), 2, LeafForm::Lines { width: line });
            if has_dots {
                let used = figure.points_in_use().map(|(number, _)| number as u32).collect();
                add(used, 1, LeafForm::Dots { width: dot, depth_bias: dot });
            }
        });
    } else {
        let mut primitives = drawing.primitives(WIRE_WIDTH, depth_bias);
        for [from, to] in figure.wires() {
            drawing.world_line(&mut primitives, &points[*from as usize], &points[*to as usize], colour);
        }
        if has_dots {
            drawing.dots(figure.points_in_use().map(|(_, point)| *point), DOT_WIDTH, depth_bias, colour);
        }
    }
    let mut primitives = drawing.primitives(1.6, 1.0);
    figure.guides.iter().for_each(|curve| drawing.polyline(&mut primitives, curve, colour));
}
