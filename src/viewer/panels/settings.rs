//! What the rest of the viewer may decide about the panels.

use crate::viewer::window::takes_dropped_files;
use bevy::prelude::*;

#[derive(Resource)]
pub struct PanelSettings {
    pub are_hidden: bool,
    pub offers_dropping: bool,
}

impl Default for PanelSettings {
    fn default() -> Self {
        Self { are_hidden: false, offers_dropping: takes_dropped_files() }
    }
}
