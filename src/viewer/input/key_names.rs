//! What keys are called where the viewer runs.

use crate::platform::IS_PAGE;
use bevy_egui::egui::os::OperatingSystem;

/// Reload, a new window and quit. `assets/web/input.js` leaves these to the browser.
const BROWSERS_OWN: [&str; 3] = ["Ctrl+R", "Ctrl+N", "Ctrl+Q"];

/// Whether the viewer gets a chord, such as "Ctrl+S".
pub fn is_ours(chord: &str) -> bool {
    !(IS_PAGE && BROWSERS_OWN.contains(&chord))
}

/// A text about keys, as the keyboard has them.
pub fn key_names(text: &str, system: OperatingSystem) -> String {
    match system {
        OperatingSystem::Mac | OperatingSystem::IOS => text.replace("Ctrl", "Cmd").replace("Alt", "Option"),
        _ => text.into(),
    }
}
