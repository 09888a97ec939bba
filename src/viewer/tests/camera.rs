//! Tests of the point that an orbit turns about, and of the framing that a recording takes.

use super::viewer::TestViewer;
use crate::base::Point;
use crate::scene::document::reframing::reframe;
use crate::scene::evaluate::Animation;
use crate::viewer::{Animate, Command, Playhead, PointerAction, Viewport};
use bevy_egui::egui::vec2;

#[test]
fn after_a_pan_an_orbit_keeps_the_surface_that_is_in_the_middle() {
    let mut viewer = TestViewer::built_in("sphere");
    let mut view = viewer.get_mut::<Viewport>();
    let centre = view.camera.focus();
    view.zoom(3.0, centre);
    view.pan(vec2(50.0, 20.0));
    let focus = view.camera.focus();
    viewer.act(PointerAction::Orbit);
    let mut view = viewer.get_mut::<Viewport>();
    let pivot = view.pivot.unwrap();
    // The built-in sphere is the unit sphere.
    assert!((pivot.norm() - 1.0).abs() < 0.02 && (pivot - focus).norm() > 0.3, "{pivot}, {focus}");
    let (yaw, pitch) = (view.camera.yaw.unwrap(), view.camera.pitch.unwrap());
    view.turn(yaw + 40.0, pitch - 15.0);
    assert!(view.position(&view.view(), &pivot).unwrap().distance(view.rect.center()) < 0.01);
}

#[test]
fn a_pan_carries_the_picture_with_the_pointer() {
    let mut viewer = TestViewer::built_in("torus");
    let mut view = viewer.get_mut::<Viewport>();
    let (focus, by) = (view.camera.focus(), vec2(31.0, -12.0));
    view.pan(by);
    assert!(view.position(&view.view(), &focus).unwrap().distance(view.rect.center() + by) < 0.01);
}

#[test]
fn a_recording_takes_the_framing_of_a_view_that_was_moved_after_a_preview() {
    for animation in [Animation::Turntable, Animation::Wave] {
        let mut viewer = TestViewer::built_in("torus");
        viewer.post(Animate(animation));
        viewer.until(|viewer| viewer.get::<Playhead>().time > 0.1);
        viewer.act(Command::Play);
        let mut view = viewer.get_mut::<Viewport>();
        view.zoom(2.5, Point::new(0.5, 0.2, 0.1));
        view.turn(-70.0, 50.0);
        let (rest, seen, time) = (view.rest(), view.camera, viewer.get::<Playhead>().time);
        let mut scene = viewer.scene().clone();
        reframe(&mut scene, rest, time, seen);
        let recorded = crate::scene::evaluate::Evaluator::default().snapshot(&scene, time).unwrap().camera;
        for point in [Point::zeros(), Point::x(), Point::y(), Point::z()] {
            let [shown, recorded] = [seen, recorded].map(|camera| camera.view([640, 360]).pixel_of(&point).unwrap());
            assert!((shown - recorded).xy().norm() < 0.01, "{animation:?}: {shown} and {recorded}");
        }
    }
}
