//! Opening, saving and leaving.

use super::viewer::{CURVE, TestViewer};
use crate::scene::document::{MapEdit, ObjectEdit};
use crate::scene::evaluate::Animation;
use crate::scene::objects::Scope;
use crate::viewer::{
    Addition, Animate, Answer, Change, Command, Leave, Origin, Playhead, Question, QuestionTopic, Save,
};
use bevy::prelude::*;

fn is_asking(viewer: &TestViewer) -> bool {
    viewer.get::<Question>().asking() == Some(QuestionTopic::AboutUnsavedWork)
}

#[test]
fn an_edit_while_it_plays_leaves_the_saved_points_at_rest() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    let rest = viewer.points(0);
    viewer.post(Animate(Animation::Wave));
    viewer.until(|viewer| viewer.get::<Playhead>().time > 0.2);
    viewer.post(Command::Cage);
    viewer.post(Command::Play);
    viewer.act(Command::Save);
    let saved = viewer.saved("a.toml");
    assert!(saved.look.cage && saved.timeline.tracks.len() == 1 && viewer.get::<Playhead>().time > 0.0);
    assert_eq!(saved.objects[0].geometry.control_points().unwrap(), rest);
}

#[test]
fn framing_importing_and_animating_do_not_cancel_a_load_or_each_other() {
    let mut viewer = TestViewer::built_in("torus");
    viewer.send(Leave::For(Origin::BuiltIn("fern")));
    viewer.act(Command::Frame);
    assert_eq!(viewer.document().stem(), "fern");

    viewer.post(Addition::Objects(Origin::BuiltIn("koch")));
    viewer.post(Addition::Objects(Origin::BuiltIn("levy")));
    viewer.post(Animate(Animation::Turntable));
    viewer.post(Command::Frame);
    viewer.until(|viewer| viewer.scene().objects.len() == 3 && viewer.scene().timeline.tracks.len() == 1);
}

#[test]
fn an_edit_during_a_load_is_asked_about() {
    for (answer, opened, is_saved) in
        [(Answer::Stay, "a", false), (Answer::Save, "fern", true), (Answer::Discard, "fern", false)]
    {
        let mut viewer = TestViewer::with_file("a.toml", CURVE);
        let rest = viewer.points(0);
        viewer.send(Leave::For(Origin::BuiltIn("fern")));
        viewer.act(viewer.drag(0));
        assert!(is_asking(&viewer) && viewer.document().stem() == "a");
        viewer.act(answer);
        assert!(!is_asking(&viewer) && viewer.document().stem() == opened, "{answer:?}");
        assert_eq!(viewer.saved("a.toml").objects[0].geometry.control_points().unwrap() != rest, is_saved);
        assert_eq!(viewer.document().history().can_undo(), answer == Answer::Stay);
    }
}

#[test]
fn an_edit_while_an_animation_is_made_stays() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    viewer.post(Animate(Animation::Turntable));
    viewer.app.update();
    // The edit comes after the task has begun, and before its result is taken.
    viewer.post(viewer.drag(0));
    viewer.app.world_mut().run_schedule(PostUpdate);
    viewer.until(|viewer| !viewer.scene().timeline.tracks.is_empty());
    assert_eq!(viewer.points(0)[1].y, 1.75);
}

#[test]
fn an_edit_during_a_save_is_still_unsaved() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    viewer.act(viewer.drag(0));
    viewer.send(Save::Again);
    viewer.act(viewer.drag(0));
    assert_eq!(viewer.saved("a.toml").objects[0].geometry.control_points().unwrap()[1].y, 1.75);
    assert!(viewer.document().is_unsaved() && viewer.points(0)[1].y == 2.0);
    viewer.act(Change::Undo);
    assert!(!viewer.document().is_unsaved());
}

#[test]
fn switches_on_a_built_in_scene_are_not_work_but_moved_points_are() {
    let mut viewer = TestViewer::built_in("bicubic");
    viewer.act(viewer.edit(0, ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(1))));
    viewer.act(Leave::For(Origin::BuiltIn("torus")));
    viewer.act(viewer.drag(0));
    viewer.act(Leave::For(Origin::BuiltIn("fern")));
    assert!(is_asking(&viewer) && viewer.document().stem() == "torus");
}

#[test]
fn after_a_save_that_fails_the_window_stays_and_asks_again() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    viewer.act(viewer.drag(0));
    viewer.act(Leave::Quit);
    viewer.act(Save::As(viewer.path("a.toml/b.toml")));
    assert!(is_asking(&viewer) && viewer.notice().contains("b.toml") && viewer.app.should_exit().is_none());
    viewer.post(Answer::Save);
    viewer.until(|viewer| viewer.app.should_exit().is_some());
    assert!(!viewer.document().is_unsaved());
}

#[test]
fn a_start_mesh_is_read_in_the_background() {
    let mut viewer = TestViewer::built_in("bicubic");
    viewer.act(Addition::StartMesh(viewer.id(0), viewer.write("bad.obj", "v 0 nan")));
    assert!(viewer.notice().contains("bad.obj: line 1") && !viewer.document().is_unsaved(), "{}", viewer.notice());
    viewer.act(Addition::StartMesh(viewer.id(0), viewer.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")));
    assert_eq!(viewer.scene().objects[0].start.mesh_file().unwrap().points.len(), 3);
}
