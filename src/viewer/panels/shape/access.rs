//! The system parameters that the panels of the object types share.

use crate::viewer::Job;
use crate::viewer::panels::editor::Editor;
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, Query};

#[derive(SystemParam, Deref, DerefMut)]
pub struct ShapeEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    pub jobs: Query<'w, 's, &'static Job>,
}
