//! The system parameters that the diagram and the browser of subsets share.

use crate::viewer::panels::editor::Editor;
use crate::viewer::{Highlighted, Notices, Viewport};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, Res, ResMut};

#[derive(SystemParam, Deref, DerefMut)]
pub struct MapsEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    pub viewport: Res<'w, Viewport>,
    pub highlighted: ResMut<'w, Highlighted>,
    pub notices: ResMut<'w, Notices>,
}
