//! The panels of an app to test, and the means to drive them.

use super::viewer::{TestViewer, wait_until};
use crate::base::Point;
use crate::scene::objects::Object;
use crate::scene::objects::types::mesh::MeshObject;
use crate::viewer::{Waker, panels};
use bevy::prelude::Message;
use bevy_egui::egui::{self, Event, Key, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

pub struct TestWindow(pub Harness<'static, TestViewer>);

pub fn primary_button(pos: Pos2, pressed: bool, modifiers: egui::Modifiers) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers }
}

impl TestWindow {
    /// Makes a window that is tall enough for every section.
    pub fn new(viewer: TestViewer) -> Self {
        Self::of_size(viewer, egui::vec2(1280.0, 1400.0))
    }

    pub fn of_size(viewer: TestViewer, size: egui::Vec2) -> Self {
        let frame = |ui: &mut egui::Ui, viewer: &mut TestViewer| {
            viewer.app.world_mut().run_system_cached_with(panels::show, Some(ui.ctx().clone())).unwrap();
            viewer.app.update();
        };
        // A frame lasts long enough that two clicks never count as a double click.
        let mut window = Self(Harness::builder().with_size(size).with_step_dt(0.05).build_ui_state(frame, viewer));
        window.settle();
        window
    }

    pub fn viewer(&self) -> &TestViewer {
        self.0.state()
    }

    pub fn until(&mut self, is_done: impl Fn(&Self) -> bool) {
        wait_until(|| {
            self.0.step();
            is_done(self)
        });
    }

    pub fn settle(&mut self) {
        // This plays the events that are queued. A popup then takes some frames to find its place.
        self.0.step();
        self.viewer().get::<Waker>().wake();
        self.until(|window| window.viewer().get::<Waker>().is_asleep());
    }

    /// Sends a message, and waits for all that follows from it.
    pub fn act(&mut self, message: impl Message) {
        self.0.state_mut().post(message);
        self.settle();
    }

    pub fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    pub fn click(&mut self, name: &str) {
        self.0.get_all_by_label(name).last().unwrap().click();
        self.settle();
    }

    pub fn rect_of(&self, name: &str) -> egui::Rect {
        self.0.get_all_by_label(name).last().unwrap().rect()
    }

    pub fn click_at(&mut self, at: Pos2) {
        self.drag(at, at);
    }

    pub fn type_into(&mut self, name: &str, text: &str) {
        self.click(name);
        self.0.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.0.key_press(Key::Enter);
        self.settle();
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = |pos, pressed| primary_button(pos, pressed, egui::Modifiers::NONE);
        let moves = [from.lerp(to, 0.5), to].map(Event::PointerMoved);
        for event in [Event::PointerMoved(from), button(from, true)].into_iter().chain(moves).chain([button(to, false)])
        {
            self.0.event(event);
        }
        self.settle();
    }

    /// Returns where a point of the plane z = 0 is in the window.
    pub fn position(&self, x: f64, y: f64) -> Pos2 {
        self.viewer().position(Point::new(x, y, 0.0))
    }

    /// Returns the first object.
    pub fn object(&self) -> &Object {
        &self.viewer().scene().objects[0]
    }

    pub fn mesh(&self) -> &MeshObject {
        self.viewer().document().mesh(self.viewer().id(0)).unwrap()
    }
}
