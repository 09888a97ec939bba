//! What is shown while things move.

use super::rig::Rig;
use crate::error::Error;
use crate::gpu::{Frame, Frames};
use crate::render::RendererChoice;
use crate::sync::lock;
use crate::viewer::camera::Viewport;
use crate::viewer::streaming::{ChosenRenderer, Meshes, OnScreen, ViewImage};
use crate::viewer::waker::Waker;
use std::sync::Arc;

fn choose(rig: &mut Rig, choice: RendererChoice) {
    rig.app.world_mut().resource_mut::<ChosenRenderer>().choose(choice);
}

fn come_to_rest(rig: &mut Rig) {
    rig.get::<Waker>().wake();
    rig.settle();
    rig.until(|rig| rig.get::<OnScreen>().is_in_full());
    rig.settle();
}

/// Runs one frame, and returns what it asked the GPU for.
fn frame(rig: &mut Rig, change: impl FnOnce(&mut Viewport)) -> Option<Frame> {
    rig.app.world_mut().resource_mut::<Frames>().next = None;
    change(&mut rig.app.world_mut().resource_mut::<Viewport>());
    rig.app.update();
    rig.app.world_mut().resource_mut::<Frames>().next.take()
}

fn orbit(viewport: &mut Viewport) {
    *viewport.camera.yaw.as_mut().unwrap() += 5.0;
}

fn shows_pixels(rig: &Rig) -> bool {
    matches!(rig.get::<OnScreen>().image, ViewImage::Pixels(_))
}

#[test]
fn without_hardware_the_processor_shows_a_draft_and_then_the_full_picture() {
    let mut rig = Rig::empty();
    choose(&mut rig, RendererChoice::Auto);
    rig.open_built_in("quadratic");
    come_to_rest(&mut rig);
    let before = rig.get::<OnScreen>().serial;
    assert!(frame(&mut rig, orbit).is_none());
    come_to_rest(&mut rig);
    assert!(shows_pixels(&rig) && rig.get::<OnScreen>().serial == before + 2 && rig.get::<Meshes>().present.is_none());
}

#[test]
fn the_gpu_draws_each_frame_of_an_orbit_from_the_same_meshes_and_none_at_rest() {
    let mut rig = Rig::built_in("glass-vase");
    let sent = rig.get::<Meshes>().sent;
    let [first, second] = [(); 2].map(|()| frame(&mut rig, orbit).unwrap());
    assert!(
        Arc::ptr_eq(&first.geometry, &second.geometry)
            && first.view != second.view
            && second.quality == second.look.quality
    );
    assert!(!rig.get::<Meshes>().are_on_their_way() && rig.get::<Meshes>().sent == sent);
    assert!(frame(&mut rig, |_| {}).is_none() && !shows_pixels(&rig));
}

#[test]
fn a_zoom_is_drawn_at_once_from_the_old_meshes_and_then_refined() {
    let mut rig = Rig::built_in("icosahedron");
    let zoomed = frame(&mut rig, |viewport| viewport.camera.zoom = Some(3.0)).unwrap();
    assert!(zoomed.view.zoom == 3.0 && zoomed.geometry.request.view.zoom == 1.0 && zoomed.geometry.is_sent());
    rig.settle();
    assert_eq!(rig.get::<Meshes>().present.as_ref().unwrap().geometry.request.view.zoom, 3.0);
}

#[test]
fn the_processor_takes_over_from_a_gpu_that_fails_until_it_is_chosen_again() {
    let mut rig = Rig::built_in("torus");
    lock(&rig.get::<Frames>().last).error = Some(Error::new("a shader was refused"));
    come_to_rest(&mut rig);
    assert!(
        shows_pixels(&rig) && rig.notice().contains("a shader was refused") && rig.get::<Meshes>().present.is_none()
    );
    choose(&mut rig, RendererChoice::Gpu);
    rig.app.update();
    assert!(shows_pixels(&rig), "its picture stays until the GPU has one");
    come_to_rest(&mut rig);
    assert!(!shows_pixels(&rig));
}
