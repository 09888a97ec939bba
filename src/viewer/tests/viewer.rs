//! An app to test, and the means to drive it.

use crate::base::Point;
use crate::picture::RendererChoice;
use crate::scene::document::{Edit, ObjectEdit, ObjectId, Scene};
use crate::viewer::waker::{self, Waker};
use crate::viewer::{
    Change, ChosenRenderer, Document, Leave, Notices, Origin, StateFolder, Viewport, platform, plugins,
};
use bevy::ecs::component::Mutable;
use bevy::prelude::*;
use bevy_egui::egui;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Only a test that would otherwise hang waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// The view spans 4 units from top to bottom, with (1, 0.5) in its middle.
pub const CURVE: &str = "version = 2\n[[object]]\n[object.curve]\nbasis = \"bezier\"\npoints = [[0, 0], [1, 1.5], [2, 0]]\n\
    [camera]\nlook_at = [1, 0.5]\nspan = [1, 4]\n[timeline]\nseconds = 1\nfps = 4\n";

pub struct TestViewer {
    pub app: App,
    pub folder: tempfile::TempDir,
}

pub fn wait_until(mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

impl TestViewer {
    pub fn empty() -> Self {
        let (mut app, folder) = (App::new(), tempfile::tempdir().unwrap());
        app.add_plugins((MinimalPlugins.set(platform::task_pools()), AssetPlugin::default()));
        app.init_asset::<Mesh>().init_asset::<Image>();
        app.insert_resource(StateFolder(Some(folder.path().join("state"))));
        waker::install(&mut app, || {});
        app.add_plugins(plugins::headless);
        // The app builds the meshes and asks for frames, which nothing draws.
        app.world_mut().resource_mut::<ChosenRenderer>().choose(RendererChoice::Gpu);
        let mut viewport = app.world_mut().resource_mut::<Viewport>();
        viewport.window = egui::vec2(160.0, 120.0);
        viewport.rect = egui::Rect::from_min_size(egui::Pos2::ZERO, viewport.window);
        Self { app, folder }
    }

    pub fn built_in(name: &'static str) -> Self {
        let mut viewer = Self::empty();
        viewer.act(Leave::For(Origin::BuiltIn(name)));
        viewer
    }

    /// Writes a file, and returns a viewer that has it open.
    pub fn with_file(name: &str, text: &str) -> Self {
        let mut viewer = Self::empty();
        let path = viewer.write(name, text);
        viewer.act(Leave::For(Origin::File(path)));
        assert_eq!(viewer.document().name(), viewer.path(name), "{}", viewer.notice());
        viewer
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        std::fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    pub fn saved(&self, name: &str) -> Scene {
        Scene::load(&std::fs::read_to_string(self.path(name)).unwrap(), self.folder.path()).unwrap()
    }

    pub fn get<R: Resource>(&self) -> &R {
        self.app.world().resource()
    }

    pub fn get_mut<R: Resource<Mutability = Mutable>>(&mut self) -> Mut<'_, R> {
        self.app.world_mut().resource_mut()
    }

    /// Returns where a point of the world is in the window.
    pub fn position(&self, world: Point) -> egui::Pos2 {
        let viewport = self.get::<Viewport>();
        viewport.position(&viewport.view(), &world).unwrap()
    }

    pub fn document(&self) -> &Document {
        self.get()
    }

    pub fn scene(&self) -> &Scene {
        self.document().scene()
    }

    pub fn id(&self, index: usize) -> ObjectId {
        self.document().ids()[index]
    }

    /// Returns an object's control points without its animation applied.
    pub fn points(&self, index: usize) -> Vec<Point> {
        self.scene().objects[index].geometry.control_points().unwrap()
    }

    pub fn notice(&self) -> &str {
        self.get::<Notices>().shown.as_ref().map_or("", |notice| &notice.text)
    }

    #[track_caller]
    pub fn assert_notice(&self, words: &str) {
        assert!(self.notice().contains(words), "{}", self.notice());
    }

    pub fn post(&mut self, message: impl Message) {
        self.app.world_mut().write_message(message);
        self.get::<Waker>().wake();
    }

    /// Runs one frame with a message.
    pub fn send(&mut self, message: impl Message) {
        self.post(message);
        self.app.update();
    }

    /// Sends a message, and waits for all that follows from it.
    pub fn act(&mut self, message: impl Message) {
        self.post(message);
        self.settle();
    }

    pub fn until(&mut self, is_done: impl Fn(&Self) -> bool) {
        wait_until(|| {
            self.app.update();
            is_done(self)
        });
    }

    pub fn settle(&mut self) {
        self.until(|viewer| viewer.get::<Waker>().is_asleep());
    }

    pub fn edit(&self, index: usize, edit: ObjectEdit) -> Change {
        Change::Step(Edit::Object(self.id(index), edit))
    }

    /// Lifts the second control point of an object.
    pub fn drag(&self, index: usize) -> Change {
        let mut points = self.points(index);
        points[1].y += 0.25;
        self.edit(index, ObjectEdit::Points(points))
    }
}
