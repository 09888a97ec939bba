//! The panels. They read the objects' components and send typed edits, and hold no logic of their own.

mod analysis;
mod brush;
mod depth;
mod dialogs;
mod fonts;
mod gallery;
mod handles;
mod inspector;
mod layout;
mod look;
mod maps;
mod menu;
mod messages;
mod objects;
mod outline;
mod output;
mod questions;
mod shape;
mod status;
mod studio;
mod style;
mod timeline;
mod view;
mod widgets;

#[cfg(test)]
pub use layout::show;
pub use studio::PanelSettings;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

pub fn plugin(app: &mut App) {
    app.init_resource::<PanelSettings>().init_resource::<layout::Memory>();
}

/// Shows the panels in the window.
pub fn paint(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, context.pipe(layout::show));
}

fn context(mut contexts: EguiContexts) -> Option<egui::Context> {
    contexts.ctx_mut().ok().cloned()
}
