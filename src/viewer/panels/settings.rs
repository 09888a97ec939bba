//! What the rest of the viewer may decide about the panels.

use crate::scene::document::link::usual_site;
use crate::viewer::platform::takes_dropped_files;
use bevy::prelude::*;

#[derive(Resource)]
pub struct PanelSettings {
    pub are_hidden: bool,
    /// Whether only the view and a strip of the maps are shown.
    pub is_embedded: bool,
    pub offers_dropping: bool,
    /// The address of the page that links lead to.
    pub site: String,
}

impl Default for PanelSettings {
    fn default() -> Self {
        Self { are_hidden: false, is_embedded: false, offers_dropping: takes_dropped_files(), site: usual_site() }
    }
}
