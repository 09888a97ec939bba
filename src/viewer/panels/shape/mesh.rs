//! The panel of a mesh: its scheme, its fit, and what is done to the file.

use super::panel::{Panel, Template};
use crate::choice::{Choice, Choices, choice};
use crate::inspect::advice::SCAN_FACES;
use crate::limits;
use crate::mesh::{Boundary, USUAL_CREASE_ANGLE};
use crate::objects::kinds::mesh::MeshObject;
use crate::schemes::Scheme;
use crate::viewer::jobs::JobRequest;
use crate::viewer::panels::studio::Studio;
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

    fn show(mesh: &mut Cow<Self>, ui: &mut Ui, studio: &mut Studio) {
        // Finding the usual scheme looks at every face, and the figure knows it already.
        let usual = studio.figure().and_then(|figure| Some(figure.structure.plan.mesh.as_ref()?.scheme));
        if let Some(scheme) =
            tabs(ui, "Scheme", mesh.scheme.or(usual).unwrap_or_else(|| mesh.scheme()), Scheme::CHOICES)
        {
            mesh.to_mut().scheme = Some(scheme);
            studio.forget_maps();
        }
        row(ui, "Fit", |ui| fit(mesh, ui, studio));
        fold(ui, "Edges and repairs", "Rims, creases, seams and quads", |ui| details(mesh, ui, studio));
    }
}

fn fit(mesh: &mut Cow<MeshObject>, ui: &mut Ui, studio: &mut Studio) {
    let Some(object) = studio.selection.object else { return };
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
    let is_idle = studio.jobs.iter().all(|job| job.fits != Some(object));
    let action = if mesh.fit.is_some() { "Refit" } else { "Find a cage" };
    if button_if(
        ui,
        is_idle,
        action,
        "Take the mesh as the surface wanted, and find an even cage whose surface meets it",
    ) {
        studio.selection.let_go();
        studio.send(JobRequest::Fit { object, faces });
    }
    let has_model = mesh.file.is_none() || mesh.loaded.is_some();
    if mesh.fit.is_some() && has_model && button(ui, "Unfit", "Use the mesh itself as the cage again") {
        *mesh = Cow::Owned(MeshObject { fit: None, cage: None, ..MeshObject::clone(mesh) });
        studio.selection.let_go();
    }
}

fn details(mesh: &mut Cow<MeshObject>, ui: &mut Ui, studio: &mut Studio) {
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
            studio.selection.let_go();
        }
    });
}
