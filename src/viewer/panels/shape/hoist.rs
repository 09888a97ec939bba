//! The panels of Kaplan's curves: the hoisted one, and the one from a generator.

use super::access::ShapeEditor;
use super::panel::{Panel, Template};
use crate::attractor::hoist::{Extension, Flip, Spline};
use crate::base::{Choice, choice};
use crate::scene::document::ObjectEdit;
use crate::scene::objects::types::generator::Generator;
use crate::scene::objects::types::hoist::{Hoist, Symmetry};
use crate::viewer::panels::widgets::{check, choose, combo, count, number, row, tabs};
use bevy_egui::egui::Ui;
use std::borrow::Cow;

const SPLINES: [Choice<Spline>; 2] = [
    choice(Spline::BSpline, "B-spline", "Smoother, and only near its control points"),
    choice(Spline::CatmullRom, "Catmull-Rom", "Passes through its control points"),
];
const EXTENSIONS: [Choice<Extension>; 5] = [
    choice(Extension::Clamp, "clamp", "Straight on along the x axis"),
    choice(Extension::Repeat, "repeat", "The base again"),
    choice(Extension::ReflectY, "reflect y", "Its mirror image, left to right"),
    choice(Extension::ReflectX, "reflect x", "Its mirror image, top to bottom"),
    choice(Extension::Rotate, "rotate", "The base turned by half a turn, which is always smooth"),
];
/// The patterns of flips, each named by what is done to every second copy.
const PATTERNS: [Choice<Option<Flip>>; 4] = [
    choice(Some(Flip::Repeat), "repeat", "All copies alike"),
    choice(Some(Flip::ReflectY), "reflect y", "Every second copy mirrored left to right"),
    choice(Some(Flip::Rotate), "rotate", "Every second copy turned by half a turn"),
    choice(None, "each its own", "Choose for each copy"),
];
const FLIPS: [Choice<Flip>; 4] = [
    choice(Flip::Repeat, "repeat", "Unchanged"),
    choice(Flip::ReflectY, "reflect y", "Mirrored left to right"),
    choice(Flip::ReflectX, "reflect x", "Mirrored top to bottom"),
    choice(Flip::Rotate, "rotate", "Turned by half a turn"),
];
const SYMMETRIES: [Choice<Symmetry>; 3] = [
    choice(Symmetry::Free, "Free", "Each control point moves alone"),
    choice(Symmetry::Mirror, "Mirror", "A point's partner follows as its mirror image"),
    choice(Symmetry::Rotate, "Rotate", "A point's partner follows, turned by half a turn"),
];
const MOST_COPIES: usize = 64;
const COPIES_PER_LINE: usize = 3;
/// A shorter list of flips would read as one of the patterns.
const FEWEST_OWN_FLIPS: usize = 3;

impl Panel for Hoist {
    const TEMPLATES: &[Template] = &[Template { name: "Hoisted curve", scene: "hoisted" }];

    fn show(curve: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        if let Some(spline) = tabs(ui, "Base", curve.spline, &SPLINES) {
            curve.to_mut().spline = spline;
        }
        row(ui, "Generations", |ui| {
            // A depth, where the object has one, stands for the generations.
            let depth = editor.selected().and_then(|state| state.mesh.object.depth);
            let generations = depth.map_or(curve.generations, |depth| depth.round() as u32);
            match count(ui, generations, 0..=12, "How often copies are hoisted") {
                Some(generations) if depth.is_some() => {
                    editor.edit_selected(ObjectEdit::Depth(Some(generations.into())))
                }
                Some(generations) => curve.to_mut().generations = generations,
                None => {}
            }
            if let Some(fill) = check(ui, curve.fill, "Fill", "Fill the curve by the even-odd rule") {
                curve.to_mut().fill = fill;
            }
        });
        if let Some(boundary) =
            choose(ui, "Boundary", curve.boundary, &EXTENSIONS, "How the base goes on beyond its ends")
        {
            curve.to_mut().boundary = boundary;
        }
        if let Some(segments) = segments(ui, curve) {
            curve.to_mut().segments = segments;
        }
        row(ui, "Sides", |ui| {
            if let Some(sides) =
                count(ui, curve.sides.unwrap_or(1), 1..=12, "More than one closes the curve around a regular polygon")
            {
                curve.to_mut().sides = Some(sides).filter(|&sides| sides > 1);
            }
            ui.label("frames");
            if let Some(frames) = count(ui, curve.frames, 0..=40, "How many tangents and normals are drawn on the base")
            {
                curve.to_mut().frames = frames;
            }
        });
        if let Some(symmetry) = tabs(ui, "Editing", curve.symmetry, &SYMMETRIES) {
            curve.to_mut().symmetry = symmetry;
        }
        let help = "How far an export may stray from the curve, to have fewer points";
        if let Some(tolerance) =
            row(ui, "Simplify", |ui| number(ui, curve.tolerance.unwrap_or(0.0), 0.0..=0.1, 1e-5, help))
        {
            curve.to_mut().tolerance = Some(tolerance);
        }
    }
}

impl Panel for Generator {
    const TEMPLATES: &[Template] = &[Template { name: "Curve from a generator", scene: "generator" }];

    fn show(curve: &mut Cow<Self>, ui: &mut Ui, _: &mut ShapeEditor) {
        let mut flips = curve.flips();
        ui.label("What is done to the copy on each segment");
        if choose_each(ui, flips.chunks_mut(MOST_COPIES).next().unwrap_or_default()) {
            curve.to_mut().segments = flips;
        }
    }
}

fn segments(ui: &mut Ui, curve: &Hoist) -> Option<Vec<Flip>> {
    let copies = (curve.multiplicity.ceil() as usize).clamp(1, MOST_COPIES);
    let flip = |copy: usize| Flip::in_turn(&curve.segments, copy);
    let mut each: Vec<Flip> = (0..copies.max(FEWEST_OWN_FLIPS)).map(flip).collect();
    let pattern = match curve.segments[..] {
        [] => Some(Flip::Repeat),
        [Flip::Repeat, second @ (Flip::ReflectY | Flip::Rotate)] => Some(second),
        _ => None,
    };
    match choose(ui, "Segments", pattern, &PATTERNS, "What is done to the copies") {
        Some(Some(Flip::Repeat)) => return Some(Vec::new()),
        Some(Some(second)) => return Some(vec![Flip::Repeat, second]),
        Some(None) => return Some(each),
        None if pattern.is_some() => return None,
        None => {}
    }
    choose_each(ui, &mut each[..copies]).then_some(each)
}

/// Shows a choice of flip for each copy, and returns whether any has changed.
fn choose_each(ui: &mut Ui, flips: &mut [Flip]) -> bool {
    let mut has_changed = false;
    for (line, flips) in flips.chunks_mut(COPIES_PER_LINE).enumerate() {
        ui.horizontal(|ui| {
            for (number, flip) in (COPIES_PER_LINE * line + 1..).zip(flips) {
                if let Some(new) = combo(ui, *flip, &FLIPS, 80.0, &format!("Copy {number}")) {
                    *flip = new;
                    has_changed = true;
                }
            }
        });
    }
    has_changed
}
