//! Collects what the view is to show, for either renderer.

use crate::picture::Highlight;
use crate::scene::document::{ObjectId, View};
use crate::scene::evaluate::Snapshot;
use crate::viewer::{ShownScene, SolidPreview, Viewport};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::sync::Arc;

/// The map that the pointer is over in the diagram.
#[derive(Resource, Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Highlighted {
    #[default]
    Nothing,
    Map {
        object: ObjectId,
        index: usize,
    },
}

#[derive(Clone)]
pub struct ViewRequest {
    pub snapshot: Arc<Snapshot>,
    pub view: View,
    pub highlight: Option<Highlight>,
}

impl ViewRequest {
    /// Whether another differs by no more than its highlight.
    pub fn shows_the_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.snapshot, &other.snapshot) && self.view == other.view
    }
}

#[derive(SystemParam)]
pub struct ViewContent<'w> {
    shown: Res<'w, ShownScene>,
    preview: Res<'w, SolidPreview>,
    viewport: Res<'w, Viewport>,
    highlighted: Res<'w, Highlighted>,
}

impl ViewContent<'_> {
    /// Returns `None` while the view has no size.
    pub fn request(&self) -> Option<ViewRequest> {
        if !self.viewport.rect.is_positive() {
            return None;
        }
        let highlight = match *self.highlighted {
            Highlighted::Nothing => None,
            Highlighted::Map { object, index } => {
                self.shown.ids.iter().position(|&id| id == object).map(|object| Highlight { object, map: index })
            }
        };
        let snapshot = self.preview.snapshot().unwrap_or(&self.shown.snapshot);
        Some(ViewRequest { snapshot: snapshot.clone(), view: self.viewport.view(), highlight })
    }
}
