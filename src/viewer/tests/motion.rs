//! Tests of what the view shows while things move.

use super::viewer::TestViewer;
use crate::base::{Error, lock};
use crate::picture::RendererChoice;
use crate::picture::gpu::{Frame, Frames};
use crate::viewer::streaming::{ChosenRenderer, Meshes, OnScreen, ViewImage};
use crate::viewer::{Leave, Origin, Viewport, Waker};
use std::sync::Arc;

fn come_to_rest(viewer: &mut TestViewer) {
    viewer.get::<Waker>().wake();
    viewer.settle();
    viewer.until(|viewer| viewer.get::<OnScreen>().is_full_quality());
    viewer.settle();
}

/// Runs one frame, and returns what it asked the GPU for.
fn frame(viewer: &mut TestViewer, change: impl FnOnce(&mut Viewport)) -> Option<Frame> {
    viewer.get_mut::<Frames>().next = None;
    change(&mut viewer.get_mut::<Viewport>());
    viewer.app.update();
    viewer.get_mut::<Frames>().next.take()
}

fn orbit(viewport: &mut Viewport) {
    *viewport.camera.yaw.as_mut().unwrap() += 5.0;
}

fn shows_pixels(viewer: &TestViewer) -> bool {
    matches!(viewer.get::<OnScreen>().image, ViewImage::Pixels(_))
}

#[test]
fn without_hardware_the_processor_shows_a_draft_and_then_the_full_picture() {
    let mut viewer = TestViewer::empty();
    viewer.get_mut::<ChosenRenderer>().choose(RendererChoice::Auto);
    viewer.act(Leave::For(Origin::BuiltIn("quadratic")));
    come_to_rest(&mut viewer);
    let before = viewer.get::<OnScreen>().serial;
    assert!(frame(&mut viewer, orbit).is_none());
    come_to_rest(&mut viewer);
    assert!(
        shows_pixels(&viewer)
            && viewer.get::<OnScreen>().serial == before + 2
            && viewer.get::<Meshes>().present.is_none()
    );
}

#[test]
fn the_gpu_draws_each_frame_of_an_orbit_from_the_same_meshes_and_none_at_rest() {
    let mut viewer = TestViewer::built_in("glass-vase");
    let sent = viewer.get::<Meshes>().sent;
    let [first, second] = [(); 2].map(|()| frame(&mut viewer, orbit).unwrap());
    assert!(
        Arc::ptr_eq(&first.meshes, &second.meshes)
            && first.view != second.view
            && second.quality == second.look.quality
    );
    assert!(!viewer.get::<Meshes>().is_pending() && viewer.get::<Meshes>().sent == sent);
    assert!(frame(&mut viewer, |_| {}).is_none() && !shows_pixels(&viewer));
}

#[test]
fn a_zoom_is_drawn_at_once_from_the_old_meshes_and_then_refined() {
    let mut viewer = TestViewer::built_in("icosahedron");
    let zoomed = frame(&mut viewer, |viewport| viewport.camera.zoom = Some(3.0)).unwrap();
    assert!(zoomed.view.zoom == 3.0 && zoomed.meshes.request.range.view.zoom == 1.0 && zoomed.meshes.is_sent());
    viewer.settle();
    assert_eq!(viewer.get::<Meshes>().present.as_ref().unwrap().meshes.request.range.view.zoom, 3.0);
}

#[test]
fn a_small_zoom_keeps_the_meshes_until_it_has_come_to_rest() {
    let mut viewer = TestViewer::built_in("icosahedron");
    let built_for =
        |viewer: &TestViewer| viewer.get::<Meshes>().present.as_ref().unwrap().meshes.request.range.view.zoom;
    assert!(frame(&mut viewer, |viewport| viewport.camera.zoom = Some(1.2)).is_some());
    assert!(!viewer.get::<Meshes>().is_pending() && built_for(&viewer) == 1.0);
    viewer.until(|viewer| built_for(viewer) == 1.2);
}

#[test]
fn a_dragged_point_is_drawn_in_the_same_frame_from_the_same_meshes() {
    let mut viewer = TestViewer::built_in("genus-two");
    let before = frame(&mut viewer, orbit).unwrap();
    viewer.post(viewer.drag(0));
    let dragged = frame(&mut viewer, |_| {}).unwrap();
    assert_eq!(dragged.pose.snapshot.figure(0).unwrap().control_points, viewer.points(0));
    assert!(Arc::ptr_eq(&dragged.meshes, &before.meshes) && !viewer.get::<Meshes>().is_pending());
    assert!(dragged.pose.layers[0].sway > 0.0);
    // At rest the leaves are chosen for the new shape.
    viewer.until(|viewer| viewer.get::<Meshes>().present.as_ref().unwrap().pose.layers[0].sway == 0.0);
}

#[test]
fn under_a_zoom_only_what_comes_into_view_from_afar_is_built_anew() {
    let mut viewer = TestViewer::with_file(
        "a.toml",
        "version = 2\n[[object]]\noff = [4]\n\
        triangle = { degree = 1, points = [[0, 0, 0], [1, 0, 0], [0, 1, 0]] }\n[camera]\nzoom = 1e9\nlook_at = [0.25, 0.25, 0]\n",
    );
    frame(&mut viewer, |viewport| viewport.camera.yaw = Some(20.0));
    assert!(!viewer.get::<Meshes>().is_pending(), "a surface that faces the eye is all near");
    frame(&mut viewer, |viewport| viewport.camera.yaw = Some(82.0));
    assert!(viewer.get::<Meshes>().is_pending());
}

#[test]
fn the_processor_takes_over_from_a_gpu_that_fails_until_it_is_chosen_again() {
    let mut viewer = TestViewer::built_in("torus");
    lock(&viewer.get::<Frames>().last).error = Some(Error::new("a shader was refused"));
    come_to_rest(&mut viewer);
    viewer.assert_notice("a shader was refused");
    assert!(shows_pixels(&viewer) && viewer.get::<Meshes>().present.is_none());
    viewer.get_mut::<ChosenRenderer>().choose(RendererChoice::Gpu);
    viewer.app.update();
    assert!(shows_pixels(&viewer), "its picture stays until the GPU has one");
    come_to_rest(&mut viewer);
    assert!(!shows_pixels(&viewer));
}
