//! A scene with its earlier states, for undo and redo.

use super::edit::{Edit, NamedScene};
use crate::base::Result;
use std::collections::VecDeque;

const MOST_UNDO_STEPS: usize = 200;

pub struct History {
    present: NamedScene,
    past: VecDeque<NamedScene>,
    future: Vec<NamedScene>,
    /// Whether a drag or some typing is under way. All the edits of such a gesture are one step of undo.
    is_in_gesture: bool,
}

impl History {
    pub fn new(present: NamedScene) -> Self {
        Self { present, past: VecDeque::new(), future: Vec::new(), is_in_gesture: false }
    }

    pub fn present(&self) -> &NamedScene {
        &self.present
    }

    /// Returns whether anything changed. An edit that fails changes nothing.
    pub fn apply(&mut self, edit: Edit, time: f64) -> Result<bool> {
        let mut edited = self.present.clone();
        edited.apply(edit, time)?;
        if edited == self.present {
            return Ok(false);
        }
        let before = std::mem::replace(&mut self.present, edited);
        if !self.is_in_gesture {
            if self.past.len() == MOST_UNDO_STEPS {
                self.past.pop_front();
            }
            self.past.push_back(before);
        }
        self.is_in_gesture = true;
        self.future.clear();
        Ok(true)
    }

    /// Makes the next edit begin a new step of undo.
    pub fn end_gesture(&mut self) {
        self.is_in_gesture = false;
    }

    pub fn is_in_gesture(&self) -> bool {
        self.is_in_gesture
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// Returns whether there was a step to take back.
    pub fn undo(&mut self) -> bool {
        self.end_gesture();
        let Some(earlier) = self.past.pop_back() else { return false };
        self.future.push(std::mem::replace(&mut self.present, earlier));
        true
    }

    pub fn redo(&mut self) -> bool {
        self.end_gesture();
        let Some(later) = self.future.pop() else { return false };
        self.past.push_back(std::mem::replace(&mut self.present, later));
        true
    }
}
