//! Text within XML.

/// Escapes text, and leaves out the characters that XML cannot hold.
pub(super) fn escaped(text: &str) -> String {
    let allowed = text.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}'));
    allowed.collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
