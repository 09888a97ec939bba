//! The keyboard, on several layouts.

use super::viewer::{CURVE, TestViewer};
use crate::base::Point;
use crate::scene::document::Up;
use crate::viewer::{Question, Viewport};
use bevy::input::ButtonState;
use bevy::input::keyboard::{Key, KeyboardInput};
use bevy::prelude::*;

fn event(key_code: KeyCode, logical_key: Key, state: ButtonState) -> KeyboardInput {
    KeyboardInput { key_code, logical_key, state, text: None, repeat: false, window: Entity::PLACEHOLDER }
}

/// Presses a physical key that types `text` on the layout in use.
fn press(viewer: &mut TestViewer, key_code: KeyCode, text: &str) {
    viewer.post(event(key_code, Key::Character(text.into()), ButtonState::Pressed));
}

fn chord(viewer: &mut TestViewer, modifier: Key, key_code: KeyCode, text: &str) {
    viewer.post(event(KeyCode::ControlLeft, modifier.clone(), ButtonState::Pressed));
    press(viewer, key_code, text);
    viewer.post(event(KeyCode::ControlLeft, modifier, ButtonState::Released));
}

#[test]
fn letter_keys_work_on_cyrillic_and_greek_layouts_and_with_cmd() {
    let layouts = [(Key::Control, ["с", "ы", "й"]), (Key::Control, ["ψ", "σ", ";"]), (Key::Super, ["c", "s", "q"])];
    for (modifier, [c, s, q]) in layouts {
        let mut viewer = TestViewer::with_file("a.toml", CURVE);
        // All keys arrive in one frame, as on a slow adapter.
        press(&mut viewer, KeyCode::KeyC, c);
        chord(&mut viewer, modifier.clone(), KeyCode::KeyS, s);
        press(&mut viewer, KeyCode::Digit2, "2");
        chord(&mut viewer, modifier, KeyCode::KeyQ, q);
        viewer.settle();
        let saved = viewer.saved("a.toml");
        assert!(
            saved.look.cage
                && saved.objects[0].patterns.off.is_empty()
                && viewer.scene().objects[0].patterns.off == [2],
            "{c}"
        );
        assert!(viewer.get::<Question>().asking().is_some() && viewer.app.should_exit().is_none(), "{q}");
    }
}

#[test]
fn a_latin_letter_means_itself_wherever_it_is() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    // On AZERTY the digits need Shift, and Z and W have changed places.
    press(&mut viewer, KeyCode::Digit1, "&");
    chord(&mut viewer, Key::Control, KeyCode::KeyZ, "w");
    viewer.settle();
    assert_eq!(viewer.scene().objects[0].patterns.off, [1]);
    chord(&mut viewer, Key::Control, KeyCode::KeyW, "z");
    viewer.settle();
    assert!(viewer.scene().objects[0].patterns.off.is_empty());
}

#[test]
fn the_axis_keys_look_along_their_axes_whichever_is_up() {
    let mut viewer = TestViewer::built_in("quadratic");
    for up in [Up::X, Up::Y, Up::Z] {
        viewer.get_mut::<Viewport>().camera.up = Some(up);
        for (axis, (key_code, text)) in
            [(KeyCode::KeyX, "x"), (KeyCode::KeyY, "y"), (KeyCode::KeyZ, "z")].into_iter().enumerate()
        {
            press(&mut viewer, key_code, text);
            viewer.settle();
            let towards_the_eye = (viewer.get::<Viewport>().camera.rotation() * Point::ith(axis, 1.0)).z;
            assert!((towards_the_eye.abs() - 1.0).abs() < 1e-12, "{text} with {up:?} up");
        }
    }
}
