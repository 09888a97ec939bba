//! Lays the panels out around the view.

use super::studio::Studio;
use super::widgets::section;
use super::{
    analysis, depth, dialogs, fonts, gallery, look, maps, menu, messages, objects, shape, status, style, timeline, view,
};
use crate::document::Look;
use crate::viewer::dialog::Dialog;
use crate::viewer::input::KeyboardTaken;
use crate::viewer::streaming::Highlighted;
use bevy::prelude::*;
use bevy_egui::egui;

const SIDE_WIDTH: f32 = 304.0;

/// What each panel keeps from frame to frame.
#[derive(Resource, Default)]
pub struct Memory {
    is_styled: bool,
    fonts: fonts::Fonts,
    gallery: gallery::Gallery,
    maps: maps::MapsPanel,
    analysis: analysis::Analysis,
    dialogs: dialogs::Dialogs,
    view: view::ViewPanel,
    messages: messages::MessageCard,
}

pub fn show(
    In(context): In<Option<egui::Context>>,
    mut studio: Studio,
    mut memory: ResMut<Memory>,
    mut asked: MessageReader<Dialog>,
    mut keyboard: ResMut<KeyboardTaken>,
) {
    let has_scene = studio.document.revision().opening > 0;
    let Some(context) = context.filter(|_| has_scene && !studio.settings.are_hidden) else { return };
    if !std::mem::replace(&mut memory.is_styled, true) {
        style::apply(&context);
    }
    memory.fonts.complete(&context, &studio.waker);
    *studio.highlighted = Highlighted::Nothing;
    // Smoothed edges are most of the panels' triangles, which a software adapter needs for the view.
    let is_smooth = studio.renderer.has_hardware || !studio.screen.is_draft();
    context.tessellation_options_mut(|options| options.feathering = is_smooth);

    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let mut root = egui::Ui::new(context.clone(), "window".into(), whole);
    // Filling the panels costs a software adapter a third of its frame, and the usual background is theirs already.
    let mut frame = egui::Frame::side_top_panel(root.style());
    if studio.shown.snapshot.look.background == Look::default().background {
        frame.fill = egui::Color32::TRANSPARENT;
    }
    egui::Panel::top("menu").frame(frame).show_inside(&mut root, |ui| menu::show(ui, &mut studio));
    egui::Panel::bottom("status").frame(frame).show_inside(&mut root, |ui| status::show(ui, &mut studio));
    egui::Panel::left("side").frame(frame).resizable(false).exact_size(SIDE_WIDTH).show_inside(&mut root, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| side(ui, &mut studio, &mut memory));
    });
    egui::Panel::bottom("timeline")
        .frame(frame)
        .resizable(false)
        .show_inside(&mut root, |ui| timeline::show(ui, &mut studio));
    let brush_radius = memory.maps.brush_radius;
    let picture_size = memory.dialogs.picture_size();
    memory.view.show(&mut root, &mut studio, brush_radius, picture_size);
    memory.messages.show(&context, &mut studio);
    for &dialog in asked.read() {
        memory.dialogs.open(dialog, &mut studio);
    }
    let is_modal = memory.dialogs.show(&context, &mut studio);

    keyboard.0 = is_modal || context.text_edit_focused();
    if !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused() {
        studio.end_gesture();
    }
}

fn side(ui: &mut egui::Ui, studio: &mut Studio, memory: &mut Memory) {
    let (mesh, figure) = (studio.mesh(), studio.figure());
    let with_maps = mesh.as_ref().zip(figure.as_ref().and_then(|figure| figure.attractor.as_ref()));
    section(ui, "Gallery", true, "The built-in scenes", |ui| memory.gallery.show(ui, studio));
    if let Some((mesh, attractor)) = with_maps {
        section(ui, "Maps", true, "Switch maps off to leave a fractal on the shape", |ui| {
            memory.maps.show(ui, studio, &mesh.object, attractor)
        });
        section(ui, "Depth", true, "How often the maps are applied, and to what", |ui| {
            depth::show(ui, studio, &mesh.object, attractor)
        });
    }
    if let Some(mesh) = &mesh {
        section(ui, "Shape", true, "The rule and its parameters", |ui| shape::show(ui, studio, mesh));
    }
    section(ui, "Look", true, "Colours, points or tiles, and guides", |ui| look::show(ui, studio));
    section(ui, "Objects", false, "Add, copy, hide and delete objects", |ui| objects::show(ui, studio));
    if let Some(figure) = figure.as_ref().filter(|_| with_maps.is_some()) {
        section(ui, "Analysis", false, "Matrices, eigenvalues and convergence", |ui| {
            memory.analysis.show(ui, studio, figure)
        });
    }
}
