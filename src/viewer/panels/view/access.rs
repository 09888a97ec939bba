//! The system parameters that the view and its tools share.

use crate::viewer::cage::Cage;
use crate::viewer::panels::editor::Editor;
use crate::viewer::{OnScreen, Playhead, ShownScene, Viewport};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, Res, ResMut};

#[derive(SystemParam, Deref, DerefMut)]
pub struct ViewEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    pub viewport: ResMut<'w, Viewport>,
    pub cage: Res<'w, Cage>,
    pub playhead: ResMut<'w, Playhead>,
    pub screen: Res<'w, OnScreen>,
    pub shown: Res<'w, ShownScene>,
}
