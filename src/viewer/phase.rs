//! The order of a frame.

use bevy::asset::AssetEventSystems;
use bevy::prelude::*;
use bevy_egui::EguiPostUpdateSet;

/// `Receive` runs in `Update`. The panels come next, and then the other phases in `PostUpdate`, so that a
/// panel's change shows in the same frame.
#[derive(SystemSet, Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Phase {
    /// Results of tasks, keys and the clock come in.
    Receive,
    /// Commands become edits and requests.
    Dispatch,
    /// Edits are applied to the document.
    Edit,
    /// Files are opened and saved, with every edit so far applied.
    Files,
    /// The entities follow the document and the playhead.
    Pose,
    /// The camera moves.
    Steer,
    /// Tasks start for what has changed.
    Request,
    /// The GPU is asked for a frame.
    Show,
}

pub fn plugin(app: &mut App) {
    use Phase::*;
    let after_panels = (Dispatch, Edit, Files, Pose, Steer, Request, Show).chain().after(EguiPostUpdateSet::EndPass);
    // An image that is added before the asset events reaches the adapter in the same frame.
    app.configure_sets(PostUpdate, after_panels.before(AssetEventSystems));
}
