//! Editors for curves, patches and meshes.

use crate::mesh::Boundary;
use crate::scene::geometry::{Basis, Curve, Lattice, LatticeRule, Mesh, Patch, USUAL_DEGREE};
use crate::schemes::lattice::Outline;
use crate::schemes::subdivision::Scheme;
use crate::viewer::ui::widgets::{Choice, check, choose, number, number_table, optional, row, tabs};
use bevy_egui::egui::Ui;

const BASES: [Choice<Basis>; 6] = [
    (Basis::BSpline, "B-spline", "A uniform B-spline"),
    (Basis::Clamped, "clamped B-spline", "A B-spline that begins and ends at its control points"),
    (Basis::Bezier, "Bézier", "One polynomial through the first and last control points"),
    (Basis::FourPoint, "four-point", "Passes through its control points; needs at least six"),
    (Basis::Chaikin, "Chaikin", "Corner cutting: the quadratic B-spline"),
    (Basis::Mask, "typed mask", "Any stationary rule"),
];

pub fn curve(ui: &mut Ui, curve: &mut Curve) -> bool {
    let before = (curve.arity, curve.u.len().max(1));
    if choose(ui, "Rule", &mut curve.basis, &BASES, "The subdivision rule") {
        (curve.degree, curve.u, curve.mask, curve.divisor) = (None, Vec::new(), Vec::new(), None);
        if curve.basis == Basis::Mask {
            (curve.mask, curve.divisor, curve.arity) = (vec![1.0, 4.0, 6.0, 4.0, 1.0], Some(8.0), None);
        }
    }
    row(ui, "Maps", |ui| {
        let usual = curve.u.len().max(1) + 1;
        if optional(ui, &mut curve.arity, usual, 2..=16, "The arity: how many pieces each step makes")
            && curve.basis == Basis::Bezier
        {
            let arity = curve.arity.take().unwrap_or(2);
            curve.u = (1..arity).map(|i| i as f64 / arity as f64).collect();
        }
        if matches!(curve.basis, Basis::BSpline | Basis::Clamped) {
            ui.label("degree");
            optional(ui, &mut curve.degree, USUAL_DEGREE, 1..=30, "The degree of the spline");
        }
        check(ui, &mut curve.closed, "Closed", "Join the end to the start");
    });
    if curve.basis == Basis::Mask {
        let mut rows = vec![curve.mask.clone()];
        number_table(ui, &mut rows, "The mask, with spaces between its entries; press Enter to use it")
            .then(|| curve.mask = rows.concat());
        divisor(ui, &mut curve.divisor);
    }
    before != (curve.arity, curve.u.len().max(1))
}

pub fn divisor(ui: &mut Ui, divisor: &mut Option<f64>) {
    row(ui, "Divided by", |ui| optional(ui, divisor, 1.0, 1.0..=1e9, "Every entry is divided by this"));
}

fn pair(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<[usize; 2]>,
    usual: usize,
    range: std::ops::RangeInclusive<usize>,
    help: &str,
) -> bool {
    let mut shown = value.unwrap_or([usual; 2]);
    row(ui, label, |ui| {
        number(ui, &mut shown[0], range.clone(), 0.03, help);
        ui.label("×");
        number(ui, &mut shown[1], range, 0.03, help);
    });
    let changed = shown != value.unwrap_or([usual; 2]);
    *value = changed.then_some(shown).or(*value);
    changed
}

pub fn split(ui: &mut Ui, split: &mut Option<[usize; 2]>) -> bool {
    pair(ui, "Split", split, 2, 2..=8, "How many pieces each step makes in this direction")
}

pub fn patch(ui: &mut Ui, patch: &mut Patch) -> bool {
    choose(ui, "Rule", &mut patch.basis, &BASES[..5], "The subdivision rule in both directions");
    if matches!(patch.basis, Basis::BSpline | Basis::Clamped) {
        pair(ui, "Degree", &mut patch.degree, USUAL_DEGREE, 1..=30, "The degree in this direction");
    }
    split(ui, &mut patch.split)
}

pub fn lattice(ui: &mut Ui, lattice: &mut Lattice) -> bool {
    let outlines = [
        (Outline::Triangle, "triangle", "One triangle of the lattice"),
        (Outline::Rhombus, "rhombus", "Two triangles"),
        (Outline::Hexagon, "hexagon", "The six triangles around a vertex; its maps overlap"),
        match lattice.rule {
            LatticeRule::Mask => (Outline::Square, "square", "A cell of the square lattice"),
            _ => (Outline::Fudgeflake, "fudgeflake", "The tile of a single √3 step"),
        },
    ];
    let offered = &outlines[..if lattice.rule == LatticeRule::Loop { 3 } else { 4 }];
    let mut changed = choose(
        ui,
        "Outline",
        &mut lattice.outline,
        offered,
        "The region that the patch covers; changing it resets the points",
    );
    if lattice.rule == LatticeRule::Mask {
        changed |= number_table(
            ui,
            &mut lattice.mask,
            "The mask, a row per line with its middle at the origin; click outside to use it",
        );
        changed |= row(ui, "Arity", |ui| {
            optional(ui, &mut lattice.arity, 2, 2..=8, "Into how many parts each step splits an edge")
        });
        divisor(ui, &mut lattice.divisor);
    }
    // Another patch has another number of control points.
    changed.then(|| lattice.points.clear());
    changed
}

pub fn mesh(ui: &mut Ui, mesh: &mut Mesh) -> bool {
    let mut scheme = mesh.scheme();
    let changed = tabs(
        ui,
        "Scheme",
        &mut scheme,
        &Scheme::ALL.map(|scheme| (scheme, scheme.name(), "Subdivide the mesh by this rule")),
    );
    mesh.scheme = changed.then_some(scheme).or(mesh.scheme);
    let boundary = mesh.boundary.or(mesh.loaded.as_ref().map(|file| file.tags.boundary)).unwrap_or_default();
    ui.horizontal(|ui| {
        if check(
            ui,
            &mut (boundary == Boundary::EdgeAndCorner),
            "Pin corners",
            "Keep the corners of an open mesh where they are",
        ) {
            mesh.boundary =
                Some(if boundary == Boundary::EdgeOnly { Boundary::EdgeAndCorner } else { Boundary::EdgeOnly });
        }
        if check(
            ui,
            &mut mesh.crease_angle.is_some(),
            "Crease by angle",
            "Make edges sharp where their faces turn sharply",
        ) {
            mesh.crease_angle = mesh.crease_angle.xor(Some(40.0));
        }
    });
    changed
}
