//! The panels. Each is a Bevy system that asks for what it uses, and `layout` runs them in their places. They read the
//! objects' components and send typed edits as messages, and hold no logic of their own.

mod analysis;
mod depth;
mod dialogs;
mod editor;
mod fonts;
mod gallery;
mod layout;
mod link;
mod look;
mod maps;
mod menu;
mod messages;
mod objects;
mod settings;
mod shape;
mod sheet;
mod start;
mod status;
mod style;
mod timeline;
mod tour;
mod view;
mod widgets;

#[cfg(test)]
pub use layout::show;
pub use settings::PanelSettings;

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};

pub fn plugin(app: &mut App) {
    app.init_resource::<PanelSettings>().init_resource::<maps::MapsPanel>().init_resource::<dialogs::Dialogs>();
}

/// Shows the panels in the window.
pub fn paint(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, context.pipe(layout::show));
}

fn context(mut contexts: EguiContexts) -> Option<egui::Context> {
    contexts.ctx_mut().ok().cloned()
}
