//! The panel of a mesh: its scheme, its fit, and what is done to the file.

use super::access::ShapeEditor;
use super::panel::{Panel, Template};
use crate::choice::{Choice, Choices, choice};
use crate::inspect::advice::SCAN_FACES;
use crate::limits;
use crate::mesh::{Boundary, USUAL_CREASE_ANGLE};
use crate::objects::kinds::mesh::MeshObject;
use crate::schemes::Scheme;
use crate::viewer::jobs::JobRequest;
use crate::viewer::panels::widgets::{button, button_if, check, choose, fold, number, row, tabs};
use bevy_egui::egui::Ui;
use std::borrow::Cow;

/// A tetrahedron.
const FEWEST_FACES: usize = 4;
const BOUNDARIES: [Choice<Boundary>; 3] = [
    choice(Boundary::EdgeAndCorner, "pinned corners", "The rim is smoothed, but its corners stay where they are"),
    choice(Boundary::EdgeOnly, "round corners", "The whole rim is smoothed"),
    choice(Boundary::Fixed, "fixed", "The whole rim stays where it is"),
];

impl Panel for MeshObject {
    const TEMPLATES: &[Template] = &[Template { name: "Torus", scene: "torus" }];

    fn show(mesh: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        // Finding the usual scheme looks at every face, and the figure knows it already.
        let usual = editor.figure().and_then(|figure| Some(figure.structure.plan.mesh.as_ref()?.scheme));
        if let Some(scheme) =
            tabs(ui, "Scheme", mesh.scheme.or(usual).unwrap_or_else(|| mesh.scheme()), Scheme::CHOICES)
        {
            mesh.to_mut().scheme = Some(scheme);
            editor.forget_maps();
        }
        row(ui, "Fit", |ui| fit(mesh, ui, editor));
        fold(ui, "Edges and repairs", "Rims, creases, seams and quads", |ui| details(mesh, ui, editor));
    }
}

fn fit(mesh: &mut Cow<MeshObject>, ui: &mut Ui, editor: &mut ShapeEditor) {
    let Some(object) = editor.selection.object else { return };
    // The number is only a wish until the button is pressed. Another fit, or undoing one, resets it.
    let wish = ui.id().with((object, mesh.fit));
    let mut faces = ui.data(|data| data.get_temp(wish)).or(mesh.fit).unwrap_or(SCAN_FACES);
    if let Some(typed) =
        number(ui, faces, FEWEST_FACES..=limits::FITTED.most as usize, 5.0, "About how many faces the cage should have")
    {
        faces = typed;
        ui.data_mut(|data| data.insert_temp(wish, faces));
    }
    ui.label("faces");
    let is_idle = editor.jobs.iter().all(|job| job.fits != Some(object));
    let action = if mesh.fit.is_some() { "Refit" } else { "Find a cage" };
    if button_if(
        ui,
        is_idle,
        action,
        "Take the mesh as the surface wanted, and find an even cage whose surface meets it",
    ) {
        editor.selection.let_go();
        editor.send(JobRequest::Fit { object, faces });
    }
    let has_model = mesh.file.is_none() || mesh.loaded.is_some();
    if mesh.fit.is_some() && has_model && button(ui, "Unfit", "Use the mesh itself as the cage again") {
        *mesh = Cow::Owned(MeshObject { fit: None, cage: None, ..MeshObject::clone(mesh) });
        editor.selection.let_go();
    }
}

fn details(mesh: &mut Cow<MeshObject>, ui: &mut Ui, editor: &mut ShapeEditor) {
    if let Some(boundary) = choose(ui, "Rim", mesh.boundary(), &BOUNDARIES, "What becomes of the rim of an open mesh") {
        mesh.to_mut().boundary = Some(boundary);
    }
    // A fitted cage has its own creases, and nothing to repair.
    if mesh.fit.is_some() {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        if let Some(creases) =
            check(ui, mesh.crease_angle.is_some(), "Crease by angle", "Make edges sharp where their faces turn sharply")
        {
            mesh.to_mut().crease_angle = creases.then_some(USUAL_CREASE_ANGLE);
        }
        if let Some(tidy) =
            check(ui, mesh.tidy == Some(true), "Tidy", "Weld seams, drop repeated faces and turn shells outwards")
        {
            mesh.to_mut().tidy = Some(tidy);
        }
        if let Some(quads) = check(ui, mesh.quads, "Quads", "Join pairs of triangles that were quads") {
            mesh.to_mut().quads = quads;
            editor.selection.let_go();
        }
    });
}
