//! Fingers, and a phone's screen.

use super::viewer::TestViewer;
use super::window::{TestWindow, primary_button};
use crate::viewer::panels::PanelSettings;
use crate::viewer::{Command, Viewport};
use bevy_egui::egui::{self, Event, Pos2, Rect, TouchPhase, vec2};
use egui_kittest::kittest::Queryable;

const PHONE: egui::Vec2 = vec2(390.0, 844.0);

fn phone(scene: &'static str) -> TestWindow {
    TestWindow::of_size(TestViewer::built_in(scene), PHONE)
}

fn view(window: &TestWindow) -> Rect {
    window.viewer().get::<Viewport>().rect
}

/// Runs one frame with the events that bevy_egui sends, where the first finger is also the pointer.
fn touch(window: &mut TestWindow, phase: TouchPhase, fingers: &[Pos2]) {
    let events = &mut window.0.input_mut().events;
    for (id, &pos) in (0..).zip(fingers) {
        events.push(Event::Touch { device_id: egui::TouchDeviceId(0), id: egui::TouchId(id), phase, pos, force: None });
    }
    events.push(Event::PointerMoved(fingers[0]));
    if phase != TouchPhase::Move {
        events.push(primary_button(fingers[0], phase == TouchPhase::Start, egui::Modifiers::NONE));
    }
    window.0.step();
}

#[test]
fn a_tap_switches_a_map_and_two_fingers_zoom_without_doing_so() {
    let mut window = phone("loop-triangle");
    let middle = view(&window).center();
    let apart = |half: f32| [middle - vec2(half, 0.0), middle + vec2(half, 0.0)];
    touch(&mut window, TouchPhase::Start, &apart(40.0));
    for half in [40.0, 40.0, 60.0, 80.0] {
        touch(&mut window, TouchPhase::Move, &apart(half));
        window.0.run_steps(3);
    }
    touch(&mut window, TouchPhase::End, &apart(80.0));
    window.settle();
    let zoom = window.viewer().get::<Viewport>().camera.zoom();
    assert!((zoom - 2.0).abs() < 0.01 && window.object().patterns.off.is_empty(), "{zoom}");

    touch(&mut window, TouchPhase::Start, &[middle]);
    touch(&mut window, TouchPhase::End, &[middle]);
    window.settle();
    assert_eq!(window.object().patterns.off, [4]);
}

#[test]
fn on_a_phone_the_panel_is_a_sheet_below_the_view() {
    let mut window = phone("loop-gasket");
    let above_the_sheet = view(&window);
    assert!(above_the_sheet.width() == PHONE.x && above_the_sheet.height() > 0.5 * PHONE.y, "{above_the_sheet}");
    window.click("Hide the controls");
    assert!(view(&window).height() > 0.85 * PHONE.y && !window.shows("Depth"));
    window.click("Show the controls");
    assert_eq!(view(&window), above_the_sheet);
}

#[test]
fn a_phones_dialogs_have_their_buttons_on_the_screen() {
    let mut window = phone("loop-gasket");
    for opener in ["Still…", "Record…", "Export…"] {
        window.click(opener);
        let screen = Rect::from_min_size(Pos2::ZERO, PHONE);
        for name in ["Cancel", "Where to write"] {
            assert!(screen.contains_rect(window.0.get_by_label(name).rect()), "{opener}: {name}");
        }
        window.click("Cancel");
    }
}

#[test]
fn an_embedded_view_has_only_its_strip_of_maps() {
    let mut viewer = TestViewer::built_in("loop-triangle");
    viewer.get_mut::<PanelSettings>().is_embedded = true;
    let mut window = TestWindow::of_size(viewer, vec2(600.0, 400.0));
    assert!(!window.shows("File") && view(&window).height() > 360.0);
    window.click("Map 2");
    assert_eq!(window.object().patterns.off, [2]);
    window.0.state_mut().act(Command::Undo);
    assert!(window.object().patterns.off.is_empty());
}
