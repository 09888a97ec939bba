//! What the rest of the viewer may decide about the panels.

use crate::viewer::window::takes_dropped_files;
use bevy::prelude::*;

#[derive(Resource)]
pub struct PanelSettings {
    /// A line for newcomers, until the first edit.
    pub shows_hint: bool,
    pub are_hidden: bool,
    pub offers_dropping: bool,
}

impl Default for PanelSettings {
    fn default() -> Self {
        Self { shows_hint: false, are_hidden: false, offers_dropping: takes_dropped_files() }
    }
}
