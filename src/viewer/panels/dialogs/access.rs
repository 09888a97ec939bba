//! The system parameters that the dialogs share.

use crate::viewer::panels::editor::Editor;
use crate::viewer::{Autosave, Job, Playhead, Question, SolidPreview, Viewport};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, Query, Res, ResMut};

#[derive(SystemParam, Deref, DerefMut)]
pub struct DialogEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    pub viewport: ResMut<'w, Viewport>,
    pub preview: ResMut<'w, SolidPreview>,
    pub playhead: Res<'w, Playhead>,
    pub question: Res<'w, Question>,
    pub jobs: Query<'w, 's, &'static Job>,
    pub autosave: Option<ResMut<'w, Autosave>>,
}
