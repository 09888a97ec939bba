//! What a key or a menu item asks for.

use crate::viewer::camera::Direction;
use crate::viewer::dialog::Dialog;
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
    /// By its number.
    ToggleMap(usize),
    /// By so many levels.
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
