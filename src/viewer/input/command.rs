//! The commands that keys and menu items send.

use crate::viewer::{Dialog, Direction};
use bevy::prelude::*;

#[derive(Message, Debug, Clone, Copy, PartialEq)]
pub enum Command {
    New,
    Tour,
    Save,
    CopyLink,
    Show(Dialog),
    Quit,
    Undo,
    Redo,
    /// Switches the map with this number on or off.
    ToggleMap(usize),
    /// Changes the depth by this many levels.
    Deeper(f64),
    Frame,
    Cage,
    Orthographic,
    LookFrom(Direction),
    Play,
    SelectAll,
    Deselect,
    DeletePoints,
}

/// Asks the panels, which have the clipboard, for a link to the scene.
#[derive(Message)]
pub struct CopyLink;
