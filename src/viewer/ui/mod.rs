//! The panels. They edit a draft of the scene as it is at the playhead; whatever differs afterwards
//! becomes one change of the document.

mod analysis;
mod diagram;
mod dialogs;
mod gallery;
mod handles;
mod inspector;
mod look;
mod maps;
mod menu;
mod objects;
mod output;
mod shape;
mod status;
mod timeline;
mod view;
mod widgets;

use super::autosave::Autosave;
use super::budget::Budget;
use super::evaluation::ControlMesh;
use super::files::Session;
use super::jobs::Jobs;
use super::shortcuts::Command;
use super::still::Still;
use super::streaming::Drawn;
use super::worker::Waker;
use crate::scene::pick::Hit;
use crate::scene::{Attractor, Frame, Look, Object, Scene};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use std::collections::BTreeSet;
use std::sync::Arc;

const SIDE_WIDTH: f32 = 304.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<Panels>()
        .init_resource::<Selection>()
        .init_resource::<Memory>()
        .add_systems(EguiPrimaryContextPass, (widgets::set_style.run_if(run_once), draw).chain());
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialog {
    Open,
    Import,
    StartMesh,
    SaveAs,
    Still,
    Film,
    Export,
    Help,
}

/// What the rest of the viewer may ask of the panels, or know about them.
#[derive(Resource, Default)]
pub struct Panels {
    pub wanted: Option<Dialog>,
    /// Shows the one-line hint until the first map is switched.
    pub hint: bool,
    /// A text field or a dialog has the keyboard.
    pub takes_keys: bool,
    pub are_hidden: bool,
}

#[derive(Resource, Default)]
pub struct Selection {
    /// The object that the panel and the keys act on.
    pub object: usize,
    /// Its picked control points.
    pub points: BTreeSet<usize>,
    pub inspected: Option<Hit>,
}

impl Selection {
    pub fn of(object: usize) -> Self {
        Self { object, ..default() }
    }
}

/// What each part of the panels keeps from frame to frame.
#[derive(Resource, FromWorld)]
pub struct Memory {
    gallery: gallery::Gallery,
    analysis: analysis::Analysis,
    dialogs: dialogs::Dialogs,
    gesture: view::Gesture,
}

#[derive(SystemParam)]
pub struct Services<'w, 's> {
    session: Session<'w>,
    panels: ResMut<'w, Panels>,
    jobs: ResMut<'w, Jobs>,
    still: ResMut<'w, Still>,
    drawn: ResMut<'w, Drawn>,
    autosave: Option<ResMut<'w, Autosave>>,
    commands: MessageWriter<'w, Command>,
    waker: Res<'w, Waker>,
    budget: Res<'w, Budget>,
    meshes: Query<'w, 's, &'static ControlMesh>,
}

/// What a panel works with.
struct Studio<'w, 's> {
    app: Services<'w, 's>,
    draft: Scene,
    frame: Option<Arc<Frame>>,
}

impl Studio<'_, '_> {
    fn index(&self) -> usize {
        self.app.session.selection.object
    }

    fn object(&mut self) -> Option<&mut Object> {
        self.draft.objects.get_mut(self.app.session.selection.object)
    }

    fn attractor(&self) -> Option<&Attractor> {
        self.frame.as_ref()?.figure(self.index())?.attractor()
    }

    fn send(&mut self, command: Command) {
        self.app.commands.write(command);
        self.app.waker.wake();
    }

    /// For when the object's maps are about to be numbered anew.
    fn forget_map_tracks(&mut self) {
        let index = self.index();
        self.app.session.document.change(|scene| {
            scene.timeline.remove(index, |what| matches!(what, crate::scene::timeline::Property::Map(_)))
        });
    }
}

pub fn draw(mut contexts: EguiContexts, services: Services, mut memory: ResMut<Memory>) -> Result {
    let context = contexts.ctx_mut()?;
    let Some(posed) = services.session.evaluated.posed.clone().filter(|_| !services.panels.are_hidden) else {
        return Ok(());
    };
    let frame = services.session.evaluated.frame.clone();
    let mut studio = Studio { app: services, draft: posed.clone(), frame };
    if studio.index() >= posed.objects.len().max(1) {
        *studio.app.session.selection = Selection::of(posed.objects.len().saturating_sub(1));
    }
    studio.app.drawn.highlight = None;
    // Smoothed edges are most of the panels' triangles, which a starved adapter needs for the view.
    let smooth = !(studio.app.still.is_moving() && studio.app.budget.is_starved());
    context.tessellation_options_mut(|options| options.feathering = smooth);

    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let mut root = egui::Ui::new(context.clone(), "window".into(), whole);
    // Filling the panels costs a software adapter a third of its frame, and the usual background is theirs already.
    let mut panel = egui::Frame::side_top_panel(root.style());
    if studio.frame.as_ref().is_some_and(|frame| frame.look.background == Look::default().background) {
        panel.fill = egui::Color32::TRANSPARENT;
    }
    egui::Panel::top("menu").frame(panel).show_inside(&mut root, |ui| menu::show(ui, &mut studio));
    egui::Panel::bottom("status").frame(panel).show_inside(&mut root, |ui| status::show(ui, &mut studio));
    egui::Panel::left("side").frame(panel).resizable(false).exact_size(SIDE_WIDTH).show_inside(&mut root, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| side(ui, &mut studio, &mut memory));
    });
    egui::Panel::bottom("timeline")
        .frame(panel)
        .resizable(false)
        .show_inside(&mut root, |ui| timeline::show(ui, &mut studio));
    view::show(&mut root, &mut studio, &mut memory.gesture);
    let modal = memory.dialogs.show(context, &mut studio);

    let Studio { app: Services { mut session, mut panels, .. }, draft, .. } = studio;
    if draft != posed {
        let time = session.playhead.time;
        session.document.change(|scene| scene.absorb(&posed, draft, time));
    }
    panels.takes_keys = modal || context.text_edit_focused();
    if !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused() {
        session.document.end_gesture();
    }
    Ok(())
}

fn side(ui: &mut egui::Ui, studio: &mut Studio, memory: &mut Memory) {
    use widgets::section;
    section(ui, "Gallery", true, "The built-in scenes", |ui| memory.gallery.show(ui, studio));
    if studio.attractor().is_some() {
        section(ui, "Maps", true, "Switch maps off to leave a fractal on the shape", |ui| maps::show(ui, studio));
    }
    if studio.object().is_some() {
        if studio.attractor().is_some() {
            section(ui, "Depth", true, "How often the maps are applied, and to what", |ui| maps::depth(ui, studio));
        }
        section(ui, "Shape", true, "The rule and its parameters", |ui| shape::show(ui, studio));
    }
    section(ui, "Look", true, "Colours, points or tiles, and guides", |ui| look::show(ui, studio));
    section(ui, "Objects", false, "Add, copy, hide and delete objects", |ui| objects::show(ui, studio));
    if studio.attractor().is_some() {
        section(ui, "Analysis", false, "Matrices, eigenvalues and convergence", |ui| memory.analysis.show(ui, studio));
    }
}
