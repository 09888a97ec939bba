//! Runs the system of each panel in its place around the view.

use super::settings::PanelSettings;
use super::widgets::is_narrow;
use super::{
    analysis, depth, dialogs, fonts, gallery, link, look, maps, menu, messages, objects, shape, sheet, status, style,
    timeline, tour, view,
};
use crate::scene::document::Look;
use crate::viewer::{Change, ChosenRenderer, Document, OnScreen, ShownScene, Waker};
use bevy::prelude::*;
use bevy_egui::egui::{self, Panel, Ui};

const SIDE_WIDTH: f32 = 304.0;

pub fn show(In(context): In<Option<egui::Context>>, world: &mut World, mut is_styled: Local<bool>) {
    let has_scene = world.resource::<Document>().revision().opening > 0;
    let Some(context) = context else { return };
    if !has_scene || world.resource::<PanelSettings>().are_hidden {
        return;
    }
    if !std::mem::replace(&mut *is_styled, true) {
        style::apply(&context);
        fonts::install(&context);
        return world.resource::<Waker>().wake();
    }
    // Feathered edges are most of the panels' triangles, so a software adapter skips them while the view is a draft.
    let is_smooth = world.resource::<ChosenRenderer>().has_hardware || !world.resource::<OnScreen>().is_draft();
    context.tessellation_options_mut(|options| options.feathering = is_smooth);

    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let root = &mut Ui::new(context, "window".into(), whole);
    // Filling the panels costs a software adapter a third of its frame, and the default background has their colour.
    let mut frame = egui::Frame::side_top_panel(root.style());
    if world.resource::<ShownScene>().snapshot.look.background == Look::default().background {
        frame.fill = egui::Color32::TRANSPARENT;
    }
    run(world, root, fonts::complete);
    if world.resource::<PanelSettings>().is_embedded {
        Panel::bottom("strip").frame(frame).show_inside(root, |ui| run(world, ui, maps::strip::show));
    } else {
        around_the_view(world, root, frame);
    }
    run(world, root, view::show);
    run(world, root, messages::show);
    run(world, root, tour::show);
    run(world, root, dialogs::show);
    run(world, root, link::copy);
    run(world, root, link::paste);
    run(world, root, end_gesture);
}

fn around_the_view(world: &mut World, root: &mut Ui, frame: egui::Frame) {
    Panel::top("menu").frame(frame).show_inside(root, |ui| run(world, ui, menu::show));
    Panel::bottom("status").frame(frame).show_inside(root, |ui| run(world, ui, status::show));
    if is_narrow(root.ctx()) {
        return sheet::show(root, frame, |ui| {
            side(world, ui);
            run(world, ui, timeline::show);
        });
    }
    Panel::left("side").frame(frame).resizable(false).exact_size(SIDE_WIDTH).show_inside(root, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| side(world, ui));
    });
    Panel::bottom("timeline").frame(frame).resizable(false).show_inside(root, |ui| run(world, ui, timeline::show));
}

fn side(world: &mut World, ui: &mut Ui) {
    run(world, ui, gallery::show);
    run(world, ui, maps::show);
    run(world, ui, depth::show);
    run(world, ui, shape::show);
    run(world, ui, look::show);
    run(world, ui, objects::show);
    run(world, ui, analysis::show);
}

/// Runs a panel's system. Bevy keeps the system, with its locals, from frame to frame.
fn run<Marker>(world: &mut World, ui: &mut Ui, panel: impl IntoSystem<InMut<'static, Ui>, (), Marker> + 'static) {
    world.run_system_cached_with(panel, ui).expect("the plugins have added all that a panel asks for");
}

/// All edits of one drag, or of one field's typing, are one step of undo.
fn end_gesture(InMut(ui): InMut<Ui>, mut commands: Commands) {
    if !ui.input(|input| input.pointer.any_down()) && !ui.ctx().text_edit_focused() {
        commands.write_message(Change::EndGesture);
    }
}
