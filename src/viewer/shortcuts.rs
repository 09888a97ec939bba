//! Commands, and the keys that give them. Menus send the same commands.

use super::Stage;
use super::files::{Intent, Session};
use super::streaming::Drawn;
use super::ui::{Dialog, Panels};
use crate::limits;
use crate::scene::animations::Animation;
use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.add_message::<Command>()
        .add_systems(Update, (read_keys, obey).chain().in_set(Stage::Receive).before(super::files::receive));
}

#[derive(Message, Debug, Clone, Copy, PartialEq)]
pub enum Command {
    New,
    Save,
    Show(Dialog),
    Quit,
    Undo,
    Redo,
    ToggleMap(usize),
    Deeper(f64),
    Frame,
    Cage,
    Orthographic,
    /// Yaw and pitch in degrees.
    LookFrom(f64, f64),
    Play,
    SelectAll,
    Deselect,
    DeletePoints,
}

/// Keys and what they do, for the help.
pub const HELP: &[(&str, &str)] = &[
    ("Drag", "Orbit"),
    ("Right drag", "Pan"),
    ("Wheel", "Zoom towards the point under the pointer"),
    ("Click", "Inspect a point, or pick a point or an edge of the cage"),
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
    ("Ctrl + N, O, S, Q", "New, open, save, quit"),
    ("Ctrl + P, R, E", "Still, film, export"),
    ("?", "This help"),
];

fn command(key: &Key, control: bool, shift: bool, z_is_up: bool) -> Option<Command> {
    let text = match key {
        Key::Character(text) => text.to_lowercase(),
        Key::Space => return Some(Command::Play),
        Key::Escape => return Some(Command::Deselect),
        Key::Delete | Key::Backspace => return Some(Command::DeletePoints),
        Key::F1 => return Some(Command::Show(Dialog::Help)),
        _ => return None,
    };
    Some(match (control, text.as_str()) {
        (true, "z") if !shift => Command::Undo,
        (true, "z" | "y") => Command::Redo,
        (true, "s") if !shift => Command::Save,
        (true, "s") => Command::Show(Dialog::SaveAs),
        (true, "n") => Command::New,
        (true, "o") => Command::Show(Dialog::Open),
        (true, "p") => Command::Show(Dialog::Still),
        (true, "r") => Command::Show(Dialog::Film),
        (true, "e") => Command::Show(Dialog::Export),
        (true, "q") => Command::Quit,
        (true, "a") => Command::SelectAll,
        (_, "[") => Command::Deeper(-1.0),
        (_, "]") => Command::Deeper(1.0),
        (false, "f") => Command::Frame,
        (false, "c") => Command::Cage,
        (false, "o") => Command::Orthographic,
        (false, "x") => Command::LookFrom(90.0, 0.0),
        (false, axis @ ("y" | "z")) => Command::LookFrom(0.0, if (axis == "z") == z_is_up { 90.0 } else { 0.0 }),
        (false, "?") => Command::Show(Dialog::Help),
        (false, digit) => Command::ToggleMap(digit.parse().ok().filter(|&number| number > 0)?),
        _ => return None,
    })
}

/// Modifiers are followed event by event, because a whole chord can arrive within one slow frame.
fn read_keys(
    (mut keys, mut lost): (MessageReader<KeyboardInput>, MessageReader<KeyboardFocusLost>),
    mut commands: MessageWriter<Command>,
    (panels, lookout): (Res<Panels>, Res<super::camera::Lookout>),
    mut held: Local<[bool; 2]>,
) {
    if lost.read().count() > 0 {
        *held = default();
    }
    for key in keys.read() {
        match &key.logical_key {
            Key::Control | Key::Super => held[0] = key.state.is_pressed(),
            Key::Shift => held[1] = key.state.is_pressed(),
            pressed if key.state.is_pressed() && !panels.takes_keys => {
                let repeats = |command: &Command| {
                    !key.repeat || matches!(command, Command::Undo | Command::Redo | Command::Deeper(_))
                };
                commands.write_batch(
                    command(pressed, held[0], held[1], lookout.camera.up == Some(crate::scene::Up::Z)).filter(repeats),
                );
            }
            _ => {}
        }
    }
}

fn obey(mut commands: MessageReader<Command>, mut session: Session, mut panels: ResMut<Panels>, drawn: Res<Drawn>) {
    for &command in commands.read() {
        let index = session.selection.object;
        let frame = session.evaluated.frame.clone();
        let figure = frame
            .as_ref()
            .and_then(|frame| frame.figure(index))
            .filter(|_| index < session.document.scene().objects.len());
        match command {
            Command::New => session.request(Intent::New),
            Command::Quit => session.request(Intent::Quit),
            Command::Save => session.save(),
            Command::Show(dialog) => panels.wanted = Some(dialog),
            Command::Undo => session.document.undo(),
            Command::Redo => session.document.redo(),
            Command::ToggleMap(number) => {
                if figure
                    .and_then(|figure| figure.attractor())
                    .is_some_and(|attractor| number <= attractor.subset.maps.count())
                {
                    session.edit(|scene| scene.objects[index].toggle(number));
                }
            }
            Command::Deeper(by) if figure.is_some() => session.edit(|scene| {
                let object = &mut scene.objects[index];
                // From automatic depth the first step lands where single tiles can be seen.
                let depth =
                    object.depth.map_or(f64::from(drawn.steps / object.power).min(5.0), |depth| depth.round() + by);
                object.depth = Some(depth.clamp(0.0, limits::DEPTH.most as f64));
            }),
            Command::Frame => session.frame(),
            Command::Cage => {
                session.edit(|scene| scene.look.cage ^= true);
                session.selection.points.clear();
                // A patch's cage reaches far beyond it.
                if session.lookout.is_framed() {
                    session.frame();
                }
            }
            Command::Orthographic => session.lookout.camera.orthographic ^= true,
            Command::LookFrom(yaw, pitch) => {
                (session.lookout.camera.yaw, session.lookout.camera.pitch) = (Some(yaw), Some(pitch))
            }
            Command::Play if session.document.scene().timeline.tracks.is_empty() => {
                session.animate(Animation::Turntable)
            }
            Command::Play => {
                let playing = session.playhead.is_playing();
                session.playhead.set_playing(!playing);
            }
            Command::SelectAll if session.document.scene().look.cage => {
                session.selection.points =
                    figure.iter().flat_map(|figure| figure.cage.in_use().map(|(point, _)| point)).collect();
            }
            Command::Deselect => (*session.selection, session.notices.shown) = (super::ui::Selection::of(index), None),
            Command::DeletePoints if figure.is_some() => {
                let mut outcome = Ok(());
                let points = session.selection.points.clone();
                session.edit(|scene| outcome = scene.objects[index].geometry.remove_points(&points));
                session.selection.points.clear();
                session.notices.report(outcome);
            }
            Command::Deeper(_) | Command::SelectAll | Command::DeletePoints => {}
        }
        session.document.end_gesture();
    }
}
