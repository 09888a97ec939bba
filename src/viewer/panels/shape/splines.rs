//! The panels of curves and patches.

use super::access::ShapeEditor;
use super::panel::{Panel, Template, divisor};
use crate::attractor::schemes::lattice::Outline;
use crate::base::{Choice, choice, limits};
use crate::scene::objects::types::curve::Curve;
use crate::scene::objects::types::lattice::{Lattice, LatticeRule};
use crate::scene::objects::types::patch::Patch;
use crate::scene::objects::types::patches::Patches;
use crate::scene::objects::types::triangle::BezierTriangle;
use crate::scene::objects::{Basis, DEFAULT_DEGREE};
use crate::viewer::panels::widgets::{button_if, check, choose, count, fact, number_table, row};
use bevy_egui::egui::Ui;
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// The bases on offer. The last is only for curves.
const BASES: [Choice<Basis>; 6] = [
    choice(Basis::BSpline, "B-spline", "A uniform B-spline"),
    choice(Basis::Clamped, "clamped B-spline", "A B-spline that begins and ends at its control points"),
    choice(Basis::Bezier, "Bézier", "One polynomial through the first and last control points"),
    choice(Basis::FourPoint, "four-point", "Passes through its control points; needs at least six"),
    choice(Basis::Chaikin, "Chaikin", "Corner cutting: the quadratic B-spline"),
    choice(Basis::Mask, "typed mask", "Any stationary rule"),
];
const DEGREES: RangeInclusive<usize> = 1..=limits::DEGREE.most as usize;
/// A typed mask starts as the cubic B-spline's.
const FIRST_MASK: [f64; 5] = [1.0, 4.0, 6.0, 4.0, 1.0];
const FIRST_DIVISOR: f64 = 8.0;

fn has_degree(basis: Basis) -> bool {
    matches!(basis, Basis::BSpline | Basis::Clamped)
}

fn arity(curve: &Curve) -> usize {
    curve.arity.unwrap_or(curve.u.len().max(1) + 1)
}

fn with_basis(curve: &Curve, basis: Basis) -> Curve {
    let plain = Curve {
        basis,
        arity: curve.arity,
        closed: curve.closed,
        pieces: curve.pieces.clone(),
        points: curve.points.clone(),
        weights: curve.weights.clone(),
        ..Curve::default()
    };
    if basis == Basis::Mask {
        Curve { mask: FIRST_MASK.into(), divisor: Some(FIRST_DIVISOR), arity: None, ..plain }
    } else {
        plain
    }
}

/// Returns the curve with another arity. That of a Bézier curve is given by the parameters at which it is split.
fn with_arity(curve: &Curve, arity: usize) -> Curve {
    if curve.basis == Basis::Bezier {
        Curve { arity: None, u: (1..arity).map(|i| i as f64 / arity as f64).collect(), ..curve.clone() }
    } else {
        Curve { arity: Some(arity), u: Vec::new(), ..curve.clone() }
    }
}

/// Shows the knots as text, with a line for each direction.
fn knots(ui: &mut Ui, knots: &[Vec<f64>]) -> Option<Vec<Vec<f64>>> {
    ui.label("Knots");
    number_table(ui, knots, "The knots, with spaces between them; click outside to use them")
}

impl Panel for Curve {
    const TEMPLATES: &[Template] =
        &[Template { name: "Bézier curve", scene: "quadratic" }, Template { name: "Closed curve", scene: "chaikin" }];

    fn show(curve: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        let before = arity(curve);
        let is_common = curve.rules.is_empty() && curve.knots.is_empty();
        if !curve.rules.is_empty() {
            fact(ui, "Rule", "one for each piece", "They are in the scene's file");
        } else if let Some(basis) = choose(ui, "Rule", curve.basis, &BASES, "The subdivision rule") {
            *curve = Cow::Owned(with_basis(curve, basis));
        }
        if !curve.knots.is_empty()
            && let Some(knots) = knots(ui, std::slice::from_ref(&curve.knots))
        {
            curve.to_mut().knots = knots.concat();
        }
        row(ui, "Maps", |ui| {
            if let Some(arity) = count(ui, arity(curve), 2..=16, "The arity: how many pieces each step makes") {
                *curve = Cow::Owned(with_arity(curve, arity));
            }
            if is_common && has_degree(curve.basis) {
                ui.label("degree");
                if let Some(degree) =
                    count(ui, curve.degree.unwrap_or(DEFAULT_DEGREE), DEGREES, "The degree of the spline")
                {
                    curve.to_mut().degree = Some(degree);
                }
            }
            if curve.knots.is_empty()
                && let Some(closed) = check(ui, curve.closed, "Closed", "Join the end to the start")
            {
                curve.to_mut().closed = closed;
            }
        });
        if curve.basis == Basis::Mask {
            let help = "The mask, with spaces between its entries; click outside to use it";
            if let Some(rows) = number_table(ui, std::slice::from_ref(&curve.mask), help) {
                curve.to_mut().mask = rows.concat();
            }
            if let Some(divisor) = divisor(ui, curve.divisor) {
                curve.to_mut().divisor = Some(divisor);
            }
        }
        if arity(curve) != before {
            editor.forget_maps();
        }
    }
}

/// Shows a count for each of a patch's two directions.
fn pair(ui: &mut Ui, label: &str, [u, v]: [usize; 2], range: RangeInclusive<usize>, help: &str) -> Option<[usize; 2]> {
    row(ui, label, |ui| {
        let first = count(ui, u, range.clone(), &format!("{help} in the first direction"));
        ui.label("×");
        let second = count(ui, v, range, &format!("{help} in the second direction"));
        first.or(second).map(|_| [first.unwrap_or(u), second.unwrap_or(v)])
    })
}

fn split(ui: &mut Ui, editor: &mut ShapeEditor, split: Option<[usize; 2]>) -> Option<[usize; 2]> {
    let new = pair(ui, "Split", split.unwrap_or([2; 2]), 2..=8, "How many pieces each step makes")?;
    editor.forget_maps();
    Some(new)
}

impl Panel for Patch {
    const TEMPLATES: &[Template] = &[Template { name: "Bicubic patch", scene: "bicubic" }];

    fn show(patch: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        if let Some(basis) =
            choose(ui, "Rule", patch.basis, &BASES[..BASES.len() - 1], "The subdivision rule in both directions")
        {
            let degree = if has_degree(basis) { patch.degree } else { None };
            *patch = Cow::Owned(Self { basis, degree, tension: None, knots: None, ..patch.as_ref().clone() });
        }
        if let Some(given) = &patch.knots {
            if let Some(Ok(new)) = knots(ui, given).map(<[Vec<f64>; 2]>::try_from) {
                patch.to_mut().knots = Some(new);
            }
        } else if has_degree(patch.basis)
            && let Some(degree) = pair(ui, "Degree", patch.degree.unwrap_or([DEFAULT_DEGREE; 2]), DEGREES, "The degree")
        {
            patch.to_mut().degree = Some(degree);
        }
        if let Some(split) = split(ui, editor, patch.split) {
            patch.to_mut().split = Some(split);
        }
    }
}

impl Panel for Patches {
    fn show(patches: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        if let Some(split) = split(ui, editor, patches.split) {
            patches.to_mut().split = Some(split);
        }
    }
}

impl Panel for BezierTriangle {
    const TEMPLATES: &[Template] = &[Template { name: "Bézier triangle", scene: "bezier-triangle" }];

    fn show(triangle: &mut Cow<Self>, ui: &mut Ui, _: &mut ShapeEditor) {
        let Ok(degree) = triangle.degree() else { return };
        row(ui, "Degree", |ui| {
            ui.label(degree.to_string());
            if button_if(ui, degree < *DEGREES.end(), "Raise", "Keep the surface, and give it more control points")
                && let Ok(elevated) = triangle.elevated()
            {
                *triangle = Cow::Owned(elevated);
            }
        });
    }
}

fn outlines(rule: LatticeRule) -> Vec<Choice<'static, Outline>> {
    let common = [
        choice(Outline::Triangle, "triangle", "One triangle of the lattice"),
        choice(Outline::Rhombus, "rhombus", "Two triangles"),
        choice(Outline::Hexagon, "hexagon", "The six triangles around a vertex; its maps overlap"),
    ];
    let own = match rule {
        LatticeRule::Loop => None,
        LatticeRule::Mask => Some(choice(Outline::Square, "square", "A cell of the square lattice")),
        _ => Some(choice(Outline::Fudgeflake, "fudgeflake", "The tile of a single √3 step")),
    };
    common.into_iter().chain(own).collect()
}

impl Panel for Lattice {
    const TEMPLATES: &[Template] = &[Template { name: "Loop patch", scene: "loop-hexagon" }];

    fn show(lattice: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        // Another patch has other maps, and another number of control points.
        let mut anew = |lattice: &Self| {
            editor.forget_maps();
            Self { points: Vec::new(), ..lattice.clone() }
        };
        let help = "The region that the patch covers; changing it resets the points";
        if let Some(outline) = choose(ui, "Outline", lattice.outline, &outlines(lattice.rule), help) {
            *lattice = Cow::Owned(Self { outline, ..anew(lattice) });
        }
        if lattice.rule != LatticeRule::Mask {
            return;
        }
        let help = "The mask, a row per line with its middle at the origin; click outside to use it";
        if let Some(mask) = number_table(ui, &lattice.mask, help) {
            *lattice = Cow::Owned(Self { mask, ..anew(lattice) });
        }
        if let Some(arity) = row(ui, "Arity", |ui| {
            count(ui, lattice.arity.unwrap_or(2), 2..=8, "Into how many parts each step splits an edge")
        }) {
            *lattice = Cow::Owned(Self { arity: Some(arity), ..anew(lattice) });
        }
        if let Some(divisor) = divisor(ui, lattice.divisor) {
            lattice.to_mut().divisor = Some(divisor);
        }
    }
}
