//! What each kind of change sends, and what must not change a picture. They need an adapter, which may be in
//! software. `tests/product/renderers.rs` holds the stills against the processor's.

mod motion;
mod shading;

use super::adapter;
use super::frame::FrameReport;
use super::offscreen::Offscreen;
use crate::base::{Cancel, Point};
use crate::model::io::write::{Picture, yuv};
use crate::picture::cpu::CpuRenderer;
use crate::picture::draw::ViewRange;
use crate::picture::{Delivered, Delivery, Outlook, Shot};
use crate::scene::document::tests::built_in;
use crate::scene::document::{NamedLook, Scene};
use crate::scene::evaluate::{Evaluator, Figure, Snapshot};
use std::sync::Arc;

const SIZE: [u32; 2] = [480, 320];
/// What a frame may send besides 64 bytes for each control point.
const SPARE_BYTES: usize = 8000;

fn open() -> Offscreen {
    Offscreen::new(adapter::find().expect("scripts/test installs an adapter")).unwrap()
}

fn framed(name: &str, look: NamedLook) -> Scene {
    let mut scene = built_in(name);
    scene.look = look.over(&scene.look);
    scene.camera = Evaluator::default().framed(&scene).unwrap();
    scene
}

fn by_processor(snapshot: &Snapshot, size: [u32; 2]) -> Picture {
    CpuRenderer::default().picture(&Shot::of(snapshot, size, &Cancel::default())).unwrap().0
}

fn deliver(
    gpu: &mut Offscreen,
    snapshot: &Arc<Snapshot>,
    size: [u32; 2],
    outlook: Outlook,
    delivery: Delivery,
) -> Delivered {
    let started = gpu.start(snapshot, snapshot.camera.view(size), outlook, delivery, &Cancel::default());
    gpu.finish(started.unwrap()).unwrap()
}

/// A scene that is changed and drawn again, as it is in the viewer: its leaves are those of its first view and pose.
struct Orbit {
    gpu: Offscreen,
    scene: Scene,
    evaluator: Evaluator,
    size: [u32; 2],
    first: Option<(ViewRange, Arc<Figure>)>,
}

impl Orbit {
    fn new(name: &str, look: NamedLook) -> Self {
        Self { gpu: open(), scene: framed(name, look), evaluator: Evaluator::default(), size: SIZE, first: None }
    }

    fn draw(&mut self, change: impl FnOnce(&mut Scene)) -> (Picture, FrameReport) {
        change(&mut self.scene);
        let snapshot = Arc::new(self.evaluator.snapshot(&self.scene, 0.0).unwrap());
        let first = || (ViewRange::of_orbit(snapshot.camera.view(self.size)), snapshot.figure(0).unwrap().clone());
        let (range, figure) = self.first.get_or_insert_with(first).clone();
        let outlook = Outlook { range, references: vec![Some(figure)] };
        (
            deliver(&mut self.gpu, &snapshot, self.size, outlook, Delivery::Picture).into_picture(),
            self.gpu.report.clone(),
        )
    }

    fn by_processor(&mut self) -> Picture {
        by_processor(&self.evaluator.snapshot(&self.scene, 0.0).unwrap(), self.size)
    }
}

fn orbit(scene: &mut Scene, degrees: f64) {
    scene.camera.yaw = scene.camera.yaw.map(|yaw| yaw + degrees);
}

fn move_points(scene: &mut Scene, change: impl FnOnce(&mut [Point])) {
    let geometry = &mut scene.objects[0].geometry;
    let mut points = geometry.control_points().unwrap();
    change(&mut points);
    geometry.set_control_points(points).unwrap();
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
        let mut viewer = Orbit::new(name, look);
        let mut last = viewer.draw(|_| {}).0;
        for change in changes {
            let (picture, report) = viewer.draw(change);
            assert!((1..4000).contains(&report.sent_bytes), "{name}: {report:?}");
            let (changed, miss) = (picture.difference(&last), picture.difference(&viewer.by_processor()));
            assert!(miss < 1.5 && miss < changed / 2.0, "{name}: it changed by {changed}, and misses by {miss}");
            last = picture;
        }
    }
}

#[test]
fn a_large_screen_takes_bounded_triangles_bytes_and_textures() {
    let mut viewer = Orbit::new("genus-two", NamedLook::Studio);
    viewer.size = [2880, 1800];
    viewer.draw(|_| {});
    let report = viewer.draw(|scene| orbit(scene, 5.0)).1;
    assert!(report.triangles < 4_000_000 && report.sent_bytes < 4000 && report.texture_bytes < 220 << 20, "{report:?}");
}

#[test]
fn a_frame_draws_a_triangle_at_most_three_times() {
    // Each case has the passes over what is opaque, and over the rest.
    for (name, look, expected) in [
        ("genus-two", NamedLook::Paper, [1, 0]),
        ("loop-gasket", NamedLook::Paper, [1, 1]),
        ("genus-two", NamedLook::Night, [0, 3]),
        ("menger", NamedLook::Studio, [2, 0]),
    ] {
        let mut viewer = Orbit::new(name, look);
        viewer.size = [120, 80];
        assert_eq!(viewer.draw(|_| {}).1.passes, expected, "{name}");
    }
}

#[test]
fn toggling_a_map_of_a_surface_sends_patterns_and_no_leaves() {
    for name in ["torus", "icosahedron", "bicubic"] {
        let mut viewer = Orbit::new(name, NamedLook::Paper);
        let mut last = viewer.draw(|scene| scene.objects[0].patterns.off = vec![2]).0;
        let leaves = |viewer: &Orbit| {
            viewer.gpu.last.as_ref().unwrap().0.numbered_parts().next().unwrap().1.layers[0].packed.clone()
        };
        let first_leaves = leaves(&viewer);
        for off in [vec![4], vec![1, 4]] {
            let (picture, report) = viewer.draw(|scene| scene.objects[0].patterns.off = off.clone());
            assert!(Arc::ptr_eq(&leaves(&viewer), &first_leaves) && report.sent_bytes < 400_000, "{name}: {report:?}");
            let afresh = Orbit::new(name, NamedLook::Paper).draw(|scene| *scene = viewer.scene.clone()).0;
            assert!(picture == afresh && picture.difference(&last) > 1.0, "{name}, {off:?}");
            last = picture;
        }
    }
}

#[test]
fn a_drag_sends_only_the_control_points() {
    // These have extraordinary vertices, overlapping tiles, weights, a first step by stencils, and lines.
    for (name, look) in [
        ("genus-two", NamedLook::Studio),
        ("loop-gasket", NamedLook::Paper),
        ("octant", NamedLook::Paper),
        ("doo-sabin-block", NamedLook::Paper),
        ("trefoil", NamedLook::Paper),
    ] {
        let mut viewer = Orbit::new(name, look);
        let before = viewer.draw(|scene| scene.look.cage = true).0;
        let (step, mut count) = (viewer.scene.camera.span.unwrap()[1] / 4.0, 0);
        let (picture, report) = viewer.draw(|scene| {
            move_points(scene, |points| {
                count = points.len();
                points[count / 2].y += step;
            })
        });
        assert!((16 * count..=64 * count + SPARE_BYTES).contains(&report.sent_bytes), "{name}: {count}, {report:?}");
        let right = viewer.by_processor();
        let (changed, miss) = (right.difference(&before), right.difference(&picture));
        assert!(miss < 1.5 && miss < 0.7 * changed, "{name}: it changed by {changed}, and misses by {miss}");
    }
}

#[test]
fn no_crack_opens_when_a_sheet_is_bent_far_from_the_pose_of_its_leaves() {
    let mut viewer = Orbit::new("bicubic", NamedLook::Paper);
    viewer.size = [900, 900];
    let grid = |number: usize| Point::new([0.0, 0.3, 1.0, 3.0][number % 4], [0.0, 1.6, 2.6, 3.0][number / 4], 0.0);
    // The flat sheet is uneven, so its leaves have several depths, and all are as coarse as they can be.
    viewer.draw(|scene| {
        move_points(scene, |points| points.iter_mut().enumerate().for_each(|(number, point)| *point = grid(number)));
        (scene.look.transparent, scene.look.cage) = (true, false);
        scene.objects[0].patterns.off.clear();
        scene.camera = Evaluator::default().framed(&Scene::of(scene.objects.clone())).unwrap();
    });
    let (picture, report) = viewer.draw(|scene| {
        let lifted = |number: usize| Point::z() * [4.0, -4.0][(number + number / 4) % 2];
        move_points(scene, |points| points.iter_mut().enumerate().for_each(|(number, point)| *point += lifted(number)));
        scene.camera.pitch = Some(35.0);
    });
    let right = viewer.by_processor();
    let is_deep_inside = |pixel: usize| {
        [0, 2, 4, 1802, 1804, 3600, 3602, 3604].iter().all(|step| right.pixels[pixel + step - 1802][3] == 255)
    };
    let inside: Vec<usize> = (1802..right.pixels.len() - 1802).filter(|&pixel| is_deep_inside(pixel)).collect();
    let cracks = inside.iter().filter(|&&pixel| picture.pixels[pixel][3] < 255).count();
    assert!(report.sent_bytes < SPARE_BYTES && inside.len() > 100_000 && cracks == 0, "{cracks} of {}", inside.len());
}

#[test]
fn the_copies_of_a_start_set_are_instances() {
    let mut viewer = Orbit::new("menger", NamedLook::Paper);
    viewer.size = [1920, 1080];
    let (picture, report) = viewer.draw(|_| {});
    // Of the 960,000 faces of its cubes, 336,384 can be seen. Those between two leaves are drawn too.
    assert!((2 * 336_384..2 * 480_000).contains(&report.triangles), "{report:?}");
    assert!(viewer.gpu.mesh_bytes() < 4_000_000 && picture.difference(&viewer.by_processor()) < 1.0);
}

#[test]
fn a_picture_does_not_depend_on_its_regions() {
    for (name, look) in [("genus-two", NamedLook::Studio), ("creased-cube", NamedLook::Paper)] {
        let mut viewer = Orbit::new(name, look);
        let whole = viewer.draw(|_| {}).0;
        viewer.gpu.largest_region = 200;
        let miss = viewer.draw(|_| {}).0.difference(&whole);
        assert!(miss < 0.05, "{name}: {miss}");
    }
}

#[test]
fn the_planes_of_a_video_are_those_that_the_processor_makes_of_the_picture() {
    let (mut gpu, mut scene) = (open(), framed("icosahedron", NamedLook::Studio));
    for (size, has_alpha) in [([320, 200], false), ([201, 131], true)] {
        scene.look.transparent = has_alpha;
        let snapshot = Arc::new(Evaluator::default().snapshot(&scene, 0.0).unwrap());
        let mut draw = |delivery| deliver(&mut gpu, &snapshot, size, Outlook::of_still(&snapshot, size), delivery);
        let Delivered::Planes(planes) = draw(Delivery::Planes { has_alpha }) else { panic!("it gave no planes") };
        assert!(planes == yuv::planes(&draw(Delivery::Picture).into_picture(), has_alpha), "{size:?}");
    }
}

#[test]
fn no_shader_has_what_some_drivers_cannot_take() {
    for source in super::shaders::ShaderFile::ALL.iter().map(|file| file.source()) {
        assert!(!source.contains("interpolate(flat") && !source.contains("@invariant"));
    }
}
