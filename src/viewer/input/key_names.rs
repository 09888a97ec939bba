//! The names of keys on the system that the viewer runs on.

use crate::base::platform::IS_PAGE;
use bevy_egui::egui::os::OperatingSystem;

/// The chords for reloading, opening a window and quitting, which a page leaves to the browser.
const BROWSERS_OWN: [&str; 3] = ["Ctrl+R", "Ctrl+N", "Ctrl+Q"];

/// Whether the viewer gets a chord, such as "Ctrl+S".
pub fn is_ours(chord: &str) -> bool {
    !(IS_PAGE && BROWSERS_OWN.contains(&chord))
}

/// Rewrites the names of the modifiers in a text as this system's keyboard has them.
pub fn key_names(text: &str, system: OperatingSystem) -> String {
    match system {
        OperatingSystem::Mac | OperatingSystem::IOS => text.replace("Ctrl", "Cmd").replace("Alt", "Option"),
        _ => text.into(),
    }
}
