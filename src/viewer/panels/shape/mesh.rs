//! The panel of a mesh: its scheme, its fit, and what is done to the file.

use super::access::ShapeEditor;
use super::panel::{Panel, Template};
use crate::attractor::mesh::{Boundary, USUAL_CREASE_ANGLE};
use crate::attractor::schemes::Scheme;
use crate::base::{Choice, Choices, choice, limits};
use crate::scene::objects::ObjectType;
use crate::scene::objects::types::mesh::{Faces, MeshObject};
use crate::viewer::JobRequest;
use crate::viewer::panels::widgets::{button, button_if, check, choose, count, fold, number, row};
use bevy_egui::egui::Ui;
use std::borrow::Cow;

/// The smallest cage is a tetrahedron.
const FEWEST_FACES: usize = 4;
const USUAL_FACES: usize = 500;
const BOUNDARIES: [Choice<Boundary>; 3] = [
    choice(Boundary::EdgeAndCorner, "pinned corners", "The boundary is smoothed, but its corners stay where they are"),
    choice(Boundary::EdgeOnly, "round corners", "The whole boundary is smoothed"),
    choice(Boundary::Fixed, "fixed", "The whole boundary stays where it is"),
];

impl Panel for MeshObject {
    const TEMPLATES: &[Template] = &[Template { name: "Torus", scene: "torus" }];

    fn show(mesh: &mut Cow<Self>, ui: &mut Ui, editor: &mut ShapeEditor) {
        // Finding the usual scheme looks at every face, and the figure knows it already.
        let usual = editor.figure().and_then(|figure| Some(figure.structure.mesh.as_ref()?.rules.scheme));
        let present = mesh.scheme.or(usual).unwrap_or_else(|| mesh.scheme());
        if let Some(scheme) = choose(ui, "Scheme", present, Scheme::CHOICES, "The subdivision scheme") {
            mesh.to_mut().scheme = Some(scheme);
            // The old vertex weights might diverge under another scheme.
            mesh.to_mut().vertex_weights.0.clear();
            editor.forget_maps();
            // Detail belongs to one scheme, so it may have to be fitted again.
            if mesh.is_unfinished() {
                start_fit(MeshObject::clone(mesh), editor);
            }
        }
        let is_idle = editor.jobs.iter().all(|job| job.fits.is_none() || job.fits != editor.selection.object);
        if mesh.has_model() {
            row(ui, "Fit", |ui| fit(mesh, ui, editor, is_idle));
            fold(ui, "Fit by hand", "Choose the faces, the detail and the wrap", |ui| {
                by_hand(mesh, ui, editor, is_idle)
            });
        }
        fold(ui, "Edges and repairs", "Boundaries, creases, seams and quads", |ui| details(mesh, ui, editor));
    }
}

fn start_fit(wanted: MeshObject, editor: &mut ShapeEditor) {
    let Some(object) = editor.selection.object else { return };
    editor.selection.deselect_parts();
    editor.send(JobRequest::Fit { object, wanted: Box::new(wanted) });
}

fn fit(mesh: &mut Cow<MeshObject>, ui: &mut Ui, editor: &mut ShapeEditor, is_idle: bool) {
    let help =
        "Take the mesh as the surface wanted, and find a coarse, even cage with all its fine shape and its colours";
    if button_if(ui, is_idle, "Find a cage", help) {
        start_fit(mesh.asking_for(Some(Faces::Auto)), editor);
    }
    if mesh.fit.is_some() && button(ui, "Unfit", "Use the mesh itself as the cage again") {
        *mesh = Cow::Owned(mesh.asking_for(None));
        editor.selection.deselect_parts();
    }
}

#[derive(Clone, Copy, PartialEq, Hash)]
struct FitChoices {
    faces: usize,
    detail: usize,
    wrap: bool,
}

fn by_hand(mesh: &MeshObject, ui: &mut Ui, editor: &mut ShapeEditor, is_idle: bool) {
    let faces = mesh.fit.and_then(Faces::count).unwrap_or(USUAL_FACES);
    let present = FitChoices { faces, detail: mesh.detail.unwrap_or(0), wrap: mesh.wrap == Some(true) };
    // The choices are only a draft until the button is pressed. Another fit, or undoing one, resets them.
    let id = ui.id().with((editor.selection.object, present));
    let mut draft = ui.data(|data| data.get_temp(id)).unwrap_or(present);
    row(ui, "Faces", |ui| {
        let range = FEWEST_FACES..=limits::FITTED.most as usize;
        draft.faces =
            number(ui, draft.faces, range, 5.0, "About how many faces the cage should have").unwrap_or(draft.faces);
        ui.label("detail");
        let help = "How many levels of the model's fine shape are added to the cage";
        draft.detail = count(ui, draft.detail, 0..=limits::DETAIL.most as usize, help).unwrap_or(draft.detail);
    });
    row(ui, "", |ui| {
        draft.wrap =
            check(ui, draft.wrap, "Wrap", "Fit the outer skin of all parts, as one closed body").unwrap_or(draft.wrap);
        if button_if(ui, is_idle, "Fit with these", "Other detail keeps the cage, and anything else makes a new one") {
            let keeps_cage =
                draft.detail != present.detail && FitChoices { detail: present.detail, ..draft } == present;
            let (detail, wrap) = (Some(draft.detail).filter(|&levels| levels > 0), draft.wrap.then_some(true));
            let cage = if keeps_cage { mesh.cage.clone() } else { None };
            start_fit(MeshObject { detail, wrap, cage, ..mesh.asking_for(Some(Faces::About(draft.faces))) }, editor);
        }
    });
    ui.data_mut(|data| data.insert_temp(id, draft));
}

fn details(mesh: &mut Cow<MeshObject>, ui: &mut Ui, editor: &mut ShapeEditor) {
    if let Some(boundary) =
        choose(ui, "Boundary", mesh.boundary(), &BOUNDARIES, "What becomes of the boundary of an open mesh")
    {
        mesh.to_mut().boundary = Some(boundary);
    }
    // A fitted cage has its own creases, and nothing to repair.
    if mesh.fit.is_some() {
        return;
    }
    let is_creased_by_default = editor
        .figure()
        .is_some_and(|figure| figure.structure.mesh.as_ref().is_some_and(|own| own.is_creased_by_default));
    ui.horizontal_wrapped(|ui| {
        if let Some(creases) = check(
            ui,
            mesh.crease_angle.is_some() || is_creased_by_default,
            "Crease by angle",
            "Make edges sharp where their faces turn sharply",
        ) {
            mesh.to_mut().crease_angle = creases.then_some(USUAL_CREASE_ANGLE);
            mesh.to_mut().auto_crease.0 = creases || mesh.file.is_none();
        }
        if let Some(tidy) = check(ui, mesh.tidy.0, "Tidy", "Weld seams, drop repeated faces and turn shells outwards") {
            mesh.to_mut().tidy.0 = tidy;
        }
        if let Some(quads) = check(ui, mesh.quads, "Quads", "Join pairs of triangles that were quads") {
            mesh.to_mut().quads = quads;
            editor.selection.deselect_parts();
        }
    });
}
