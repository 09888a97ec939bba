//! Turns keys into commands.

use super::command::Command;
use crate::base::platform::IS_PAGE;
use crate::scene::document::Camera;
use crate::viewer::{Dialog, Direction, OutputType, Viewport};
use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;

/// Keys and what they do, for the help.
pub const HELP: &[(&str, &str)] = &[
    ("Drag", "Orbit"),
    ("Right drag, Alt + drag", "Pan. So does Shift + drag, while the cage is hidden"),
    ("Wheel, two fingers", "Zoom towards the point under the pointer"),
    ("Click", "Inspect a point, or pick a point or an edge of the cage"),
    ("Ctrl + click", "Switch the map under the pointer on or off"),
    ("Ctrl + drag", "Move the light"),
    ("Shift + click, Shift + drag", "Add to the picked points, or pick all in a box"),
    ("1 to 9", "Switch a map on or off"),
    ("[ and ]", "Less or more depth"),
    ("F", "Frame the scene"),
    ("C", "Show the cage, whose points can be dragged"),
    ("X, Y, Z and O", "Look along an axis; orthographic view"),
    ("Space", "Play or pause"),
    ("Ctrl + A, Esc", "Pick all points, or none"),
    ("Delete", "Remove the picked points of a curve"),
    ("Ctrl + Z, Ctrl + Shift + Z", "Undo, redo"),
    if IS_PAGE { ("Ctrl + O, S", "Open, save") } else { ("Ctrl + N, O, S, Q", "New, open, save, quit") },
    if IS_PAGE { ("Ctrl + P, E", "Still, export") } else { ("Ctrl + P, R, E", "Still, video, export") },
    ("One finger, two fingers", "On a touch screen: orbit; pan and zoom"),
    ("Tap, hold", "On a touch screen: switch a map; inspect a point"),
    ("?", "This help"),
];

/// Whether a text field or a dialog has the keyboard.
#[derive(Resource, Default)]
pub struct KeyboardTaken(pub bool);

#[derive(Clone, Copy, Default)]
pub struct Modifiers {
    /// Whether Ctrl or Cmd is held.
    control: bool,
    shift: bool,
}

/// Modifiers are followed event by event, because a whole chord can arrive within one slow frame.
pub fn read(
    (mut keys, mut lost): (MessageReader<KeyboardInput>, MessageReader<KeyboardFocusLost>),
    mut commands: MessageWriter<Command>,
    (taken, viewport): (Res<KeyboardTaken>, Res<Viewport>),
    mut held: Local<Modifiers>,
) {
    if lost.read().count() > 0 {
        *held = default();
    }
    for key in keys.read() {
        match key.logical_key {
            Key::Control | Key::Super => held.control = key.state.is_pressed(),
            Key::Shift => held.shift = key.state.is_pressed(),
            _ if key.state.is_pressed() && !taken.0 => {
                let may_repeat =
                    |command: &Command| matches!(command, Command::Undo | Command::Redo | Command::Deeper(_));
                commands.write_batch(
                    of_key(key, *held, &viewport.camera).filter(|command| !key.repeat || may_repeat(command)),
                );
            }
            _ => {}
        }
    }
}

/// A Latin letter means itself wherever the layout has put it. A key that types anything else, as on
/// Cyrillic and Greek layouts, means what is printed in its place on a US keyboard.
fn of_key(key: &KeyboardInput, held: Modifiers, camera: &Camera) -> Option<Command> {
    match &key.logical_key {
        Key::Space => Some(Command::Play),
        Key::Escape => Some(Command::Deselect),
        Key::Delete | Key::Backspace => Some(Command::DeletePoints),
        Key::F1 => Some(Command::Show(Dialog::Help)),
        Key::Character(text) => {
            let typed = text.chars().next()?.to_ascii_lowercase();
            match of_character(typed, held, camera) {
                None if !typed.is_ascii_alphanumeric() => {
                    of_character(on_us_keyboard(key.key_code, held)?, held, camera)
                }
                command => command,
            }
        }
        _ => None,
    }
}

fn on_us_keyboard(key_code: KeyCode, held: Modifiers) -> Option<char> {
    use KeyCode::*;
    const LETTERS: [KeyCode; 26] = [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO, KeyP, KeyQ, KeyR,
        KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ];
    const DIGITS: [KeyCode; 9] = [Digit1, Digit2, Digit3, Digit4, Digit5, Digit6, Digit7, Digit8, Digit9];
    let is_pressed = |&(code, _): &(KeyCode, char)| code == key_code;
    let mut found = LETTERS.into_iter().zip('a'..).find(is_pressed);
    if found.is_none() && !held.shift {
        found = DIGITS.into_iter().zip('1'..).chain([(BracketLeft, '['), (BracketRight, ']')]).find(is_pressed);
    }
    found.map(|(_, character)| character)
}

fn of_character(character: char, held: Modifiers, camera: &Camera) -> Option<Command> {
    Some(match character {
        '[' => Command::Deeper(-1.0),
        ']' => Command::Deeper(1.0),
        _ if held.control => of_chord(character, held.shift)?,
        'f' => Command::Frame,
        'c' => Command::Cage,
        'o' => Command::Orthographic,
        'x'..='z' => Command::LookFrom(Direction::along(character as usize - 'x' as usize, camera)),
        '?' => Command::Show(Dialog::Help),
        '1'..='9' => Command::ToggleMap(character.to_digit(10)? as usize),
        _ => return None,
    })
}

/// Returns the command that a letter gives while Ctrl or Cmd is held.
pub fn of_chord(letter: char, with_shift: bool) -> Option<Command> {
    Some(match letter {
        'z' if !with_shift => Command::Undo,
        'z' | 'y' => Command::Redo,
        's' if !with_shift => Command::Save,
        's' => Command::Show(Dialog::SaveAs),
        'n' => Command::New,
        'o' => Command::Show(Dialog::Open),
        'p' => Command::Show(Dialog::Write(OutputType::Still)),
        'r' => Command::Show(Dialog::Write(OutputType::Video)),
        'e' => Command::Show(Dialog::Write(OutputType::Export)),
        'q' => Command::Quit,
        'a' => Command::SelectAll,
        _ => return None,
    })
}
