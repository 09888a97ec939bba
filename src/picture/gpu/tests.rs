//! What each kind of change sends, and what must not change a picture. They need an adapter, which may be in
//! software. `tests/product/renderers.rs` holds the pictures against the processor's.

use super::adapter;
use super::frame::FrameReport;
use super::meshes::{Sent, Tolerance};
use super::offscreen::Offscreen;
use crate::base::{Cancel, Point};
use crate::model::io::write::Picture;
use crate::picture::cpu::CpuRenderer;
use crate::picture::{Highlight, Shot};
use crate::scene::document::tests::built_in;
use crate::scene::document::{NamedLook, Scene};
use crate::scene::evaluate::Evaluator;
use std::sync::Arc;

const SIZE: [u32; 2] = [480, 320];
const NOTHING: Sent = Sent { meshes: 0, images: 0 };

/// A scene that is changed and drawn again, as it is in the viewer.
struct Session {
    gpu: Offscreen,
    scene: Scene,
    evaluator: Evaluator,
    size: [u32; 2],
    highlight: Option<Highlight>,
}

struct Drawn {
    picture: Picture,
    sent: Sent,
    report: FrameReport,
    is_rebuilt: bool,
}

impl Session {
    fn new(name: &str, look: NamedLook) -> Self {
        let (mut scene, mut evaluator) = (built_in(name), Evaluator::default());
        scene.look = look.over(&scene.look);
        scene.camera = evaluator.framed(&scene).unwrap();
        let mut gpu = Offscreen::new(adapter::find().expect("scripts/test installs an adapter")).unwrap();
        gpu.tolerance = Tolerance::UNSEEN;
        Self { gpu, scene, evaluator, size: SIZE, highlight: None }
    }

    fn draw(&mut self, change: impl FnOnce(&mut Scene)) -> Drawn {
        change(&mut self.scene);
        let (snapshot, before) =
            (Arc::new(self.evaluator.snapshot(&self.scene, 0.0).unwrap()), self.gpu.meshes.clone());
        let started = self.gpu.start(&snapshot, snapshot.camera.view(self.size), self.highlight, &Cancel::default());
        let picture = self.gpu.finish(started.unwrap()).unwrap();
        let is_rebuilt = before.is_none_or(|before| !Arc::ptr_eq(&before, self.gpu.meshes.as_ref().unwrap()));
        Drawn { picture, sent: self.gpu.sent, report: self.gpu.update().unwrap(), is_rebuilt }
    }

    /// How far a picture is from the processor's of the scene as it is now.
    fn miss(&mut self, picture: &Picture) -> f64 {
        let (snapshot, cancel) = (self.evaluator.snapshot(&self.scene, 0.0).unwrap(), Cancel::default());
        let shot = Shot { highlight: self.highlight, ..Shot::of(&snapshot, self.size, &cancel) };
        picture.difference(&CpuRenderer::default().picture(&shot).unwrap().0)
    }
}

fn orbit(scene: &mut Scene, degrees: f64) {
    scene.camera.yaw = scene.camera.yaw.map(|yaw| yaw + degrees);
}

#[test]
fn an_orbit_a_pan_and_a_move_of_the_light_send_only_uniforms() {
    let changes: [fn(&mut Scene); 3] = [
        |scene| orbit(scene, 130.0),
        |scene| scene.camera.look_at(scene.camera.focus() + Point::y() * scene.camera.span.unwrap()[1] / 4.0),
        |scene| scene.look.light_yaw += 80.0,
    ];
    for (name, look) in
        [("genus-two", NamedLook::Studio), ("loop-gasket", NamedLook::Paper), ("ember-pyramid", NamedLook::Night)]
    {
        let mut session = Session::new(name, look);
        let mut last = session.draw(|_| {}).picture;
        for change in changes {
            let Drawn { picture, sent, report, is_rebuilt } = session.draw(change);
            assert!(!is_rebuilt && sent == NOTHING && (1..4000).contains(&report.uniform_bytes), "{name}: {report:?}");
            let (changed, miss) = (picture.difference(&last), session.miss(&picture));
            assert!(miss < 1.5 && miss < changed / 2.0, "{name}: it changed by {changed}, and misses by {miss}");
            last = picture;
        }
    }
}

#[test]
fn a_large_screen_takes_bounded_triangles_bytes_and_textures() {
    let mut session = Session::new("genus-two", NamedLook::Studio);
    session.size = [2880, 1800];
    session.draw(|_| {});
    let report = session.draw(|scene| orbit(scene, 5.0)).report;
    assert!(
        report.triangles < 4_000_000 && report.uniform_bytes < 4000 && report.texture_bytes < 220 << 20,
        "{report:?}"
    );
}

#[test]
fn toggling_a_map_of_a_surface_sends_images_and_no_mesh() {
    for (name, look) in [("torus", NamedLook::Paper), ("icosahedron", NamedLook::Studio), ("bicubic", NamedLook::Night)]
    {
        let mut session = Session::new(name, look);
        let mut last = session.draw(|scene| scene.objects[0].patterns.off.clear()).picture;
        for off in [vec![4], vec![1, 4], vec![]] {
            let Drawn { picture, sent, .. } = session.draw(|scene| scene.objects[0].patterns.off = off.clone());
            assert!(sent.meshes == 0 && (1..1 << 20).contains(&sent.images), "{name}, {off:?}: {sent:?}");
            let afresh = Session::new(name, look).draw(|scene| *scene = session.scene.clone()).picture;
            let (changed, miss) = (picture.difference(&last), picture.difference(&afresh));
            assert!(miss < changed / 20.0, "{name}, {off:?}: it changed by {changed}, and misses by {miss}");
            last = picture;
        }
    }
}

#[test]
fn dragging_a_point_sends_the_chunks_that_it_moves() {
    let mut session = Session::new("genus-two", NamedLook::Paper);
    let all = session.draw(|scene| scene.look.cage = true).sent;
    // The meshes are still those of the first view.
    session.draw(|scene| orbit(scene, 20.0));
    let Drawn { picture, sent, .. } = session.draw(|scene| {
        let geometry = &mut scene.objects[0].geometry;
        let mut points = geometry.control_points().unwrap();
        points[0].y += 0.3;
        geometry.set_control_points(points).unwrap();
    });
    // A point of this small cage moves the faces of two rings around it, which are a good part of the 50.
    assert!(sent.meshes > 0 && sent.meshes < all.meshes / 2, "{sent:?} of {all:?}");
    assert!(session.miss(&picture) < 1.5);
}

#[test]
fn a_highlight_is_that_of_the_processor_and_sends_no_mesh() {
    let mut session = Session::new("icosahedron", NamedLook::Paper);
    let plain = session.draw(|_| {}).picture;
    session.highlight = Some(Highlight { object: 0, map: 1 });
    let Drawn { picture, sent, .. } = session.draw(|_| {});
    assert!(sent.meshes == 0 && session.miss(&picture) < 1.0 && picture.difference(&plain) > 3.0, "{sent:?}");
}

#[test]
fn under_a_zoom_only_what_comes_into_view_from_afar_is_built_anew() {
    let mut session = Session::new("loop-triangle", NamedLook::Paper);
    session.scene.objects[0].patterns.off = vec![4];
    (session.scene.camera.zoom, session.scene.camera.look_at, session.scene.camera.pitch) =
        (Some(1e9), None, Some(75.0));
    session.scene.camera = session.evaluator.framed(&session.scene).unwrap();
    session.draw(|_| {});
    assert!(!session.draw(|scene| orbit(scene, 25.0)).is_rebuilt, "a surface that faces the eye is all near");
    let Drawn { picture, is_rebuilt, .. } = session.draw(|scene| scene.camera.pitch = Some(5.0));
    assert!(is_rebuilt && session.miss(&picture) < 2.5, "{}", session.miss(&picture));
}

#[test]
fn a_picture_does_not_depend_on_its_regions_or_on_what_was_drawn_before() {
    for (name, look) in [("genus-two", NamedLook::Studio), ("creased-cube", NamedLook::Paper)] {
        let mut session = Session::new(name, look);
        session.gpu.tolerance = Tolerance::NONE;
        let first = session.draw(|_| {}).picture;
        session.draw(|scene| (scene.camera.zoom, scene.look.ghost) = (Some(1.02), !scene.look.ghost));
        let again = session.draw(|scene| (scene.camera.zoom, scene.look.ghost) = (None, !scene.look.ghost)).picture;
        session.gpu.largest_region = 200;
        let in_regions = session.draw(|_| {}).picture;
        let misses = [again, in_regions].map(|picture| picture.difference(&first));
        assert!(misses[0] < 0.01 && misses[1] < 0.05, "{name}: {misses:?}");
    }
}
