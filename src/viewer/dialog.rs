//! The dialogs, which any system may ask the panels to open.

use bevy::prelude::*;

#[derive(Message, Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialog {
    Open,
    Import,
    StartMesh,
    SaveAs,
    Write(OutputType),
    Help,
}

/// The types of file that can be written besides the scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutputType {
    Still,
    Video,
    Export,
}
