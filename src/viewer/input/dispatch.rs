//! Carries commands out, as edits and as requests to the other plugins.

use super::command::{Command, CopyLink};
use crate::base::limits;
use crate::scene::document::{Edit, Look, MapEdit, ObjectEdit};
use crate::scene::evaluate::Animation;
use crate::viewer::{
    Animate, Change, Document, Leave, Notices, Objects, Origin, Playhead, Reframe, Save, Selection, Viewport, Waker,
};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use std::collections::VecDeque;

#[derive(SystemParam)]
pub struct Controls<'w, 's> {
    commands: Commands<'w, 's>,
    document: Res<'w, Document>,
    objects: Objects<'w, 's>,
    selection: ResMut<'w, Selection>,
    viewport: ResMut<'w, Viewport>,
    playhead: ResMut<'w, Playhead>,
    notices: ResMut<'w, Notices>,
}

/// Runs one command per frame, so that each sees what the one before it did.
pub fn dispatch(
    mut arrived: MessageReader<Command>,
    mut waiting: Local<VecDeque<Command>>,
    mut controls: Controls,
    waker: Res<Waker>,
) {
    waiting.extend(arrived.read());
    if let Some(command) = waiting.pop_front() {
        controls.dispatch(command);
        waker.wake();
    }
}

impl Controls<'_, '_> {
    fn send(&mut self, message: impl Message) {
        self.commands.write_message(message);
    }

    fn dispatch(&mut self, command: Command) {
        let scene = self.document.scene();
        match command {
            Command::New => self.send(Leave::For(Origin::New)),
            Command::Tour => self.send(Leave::For(Origin::Tour)),
            Command::Quit => self.send(Leave::Quit),
            Command::Save => self.send(Save::Again),
            Command::CopyLink => self.send(CopyLink),
            Command::Show(dialog) => self.send(dialog),
            Command::Undo => self.send(Change::Undo),
            Command::Redo => self.send(Change::Redo),
            Command::Frame => self.send(Reframe::Now),
            Command::Cage => {
                let look = Look { cage: !scene.look.cage, ..scene.look.clone() };
                self.send(Change::Step(Edit::Look(look)));
                self.selection.points.clear();
                // A patch's cage reaches far beyond it.
                self.send(Reframe::IfUnmoved);
            }
            Command::Orthographic => self.viewport.camera.orthographic ^= true,
            Command::LookFrom(side) => self.viewport.look_from(side),
            Command::Play if scene.timeline.tracks.is_empty() => self.send(Animate(Animation::Turntable)),
            Command::Play => {
                let is_playing = self.playhead.is_playing();
                self.playhead.set_playing(!is_playing);
            }
            Command::Deselect => {
                self.selection.deselect_parts();
                self.notices.shown = None;
            }
            Command::ToggleMap(_) | Command::Deeper(_) | Command::SelectAll | Command::DeletePoints => {
                if let Some(edit) = self.dispatch_on_object(command) {
                    self.send(Change::Step(edit));
                }
            }
        }
    }

    /// Returns the edit of the selected object, if the command results in one.
    fn dispatch_on_object(&mut self, command: Command) -> Option<Edit> {
        let state = self.objects.get(self.selection.object?)?;
        let (object, figure) = (&state.mesh.object, state.cage_figure?);
        let edit = match command {
            Command::ToggleMap(number) if number <= figure.with_own_maps()?.subset.maps().count() => {
                ObjectEdit::Maps(self.selection.scope, MapEdit::Toggle(number))
            }
            Command::Deeper(by) => {
                let depth = object.depth.map_or(object.depth_to_edit(), |depth| depth.round() + by);
                ObjectEdit::Depth(Some(depth.clamp(0.0, limits::DEPTH.most as f64)))
            }
            Command::DeletePoints if !self.selection.points.is_empty() => {
                ObjectEdit::RemovePoints(std::mem::take(&mut self.selection.points))
            }
            Command::SelectAll if self.document.scene().look.cage => {
                self.selection.points = figure.points_in_use().map(|(point, _)| point).collect();
                return None;
            }
            _ => return None,
        };
        Some(Edit::Object(state.id, edit))
    }
}
