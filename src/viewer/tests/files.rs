//! Opening, saving and leaving.

use super::rig::{CURVE, Rig};
use crate::document::map_edit::MapEdit;
use crate::document::object_edit::ObjectEdit;
use crate::evaluate::animations::Animation;
use crate::objects::Scope;
use crate::viewer::animating::Animate;
use crate::viewer::document::Change;
use crate::viewer::files::autosave::{self, Autosave};
use crate::viewer::files::{Addition, Answer, Asking, Leave, Origin, Question, Save, StateFolder};
use crate::viewer::input::Command;
use crate::viewer::playback::Playhead;
use bevy::prelude::*;

fn is_asking(rig: &Rig) -> bool {
    rig.get::<Question>().asking() == Some(Asking::AboutUnsavedWork)
}

#[test]
fn an_edit_while_it_plays_leaves_the_saved_points_at_rest() {
    let mut rig = Rig::with_file("a.toml", CURVE);
    let rest = rig.points(0);
    rig.post(Animate(Animation::Wave));
    rig.until(|rig| rig.get::<Playhead>().time > 0.2);
    rig.post(Command::Cage);
    rig.post(Command::Play);
    rig.act(Command::Save);
    let saved = rig.saved("a.toml");
    assert!(saved.look.cage && saved.timeline.tracks.len() == 1 && rig.get::<Playhead>().time > 0.0);
    assert_eq!(saved.objects[0].geometry.control_points().unwrap(), rest);
}

#[test]
fn framing_importing_and_animating_do_not_cancel_a_load_or_each_other() {
    let mut rig = Rig::built_in("torus");
    rig.send(Leave::For(Origin::BuiltIn("fern")));
    rig.act(Command::Frame);
    assert_eq!(rig.document().stem(), "fern");

    rig.post(Addition::Objects(Origin::BuiltIn("koch")));
    rig.post(Addition::Objects(Origin::BuiltIn("levy")));
    rig.post(Animate(Animation::Turntable));
    rig.post(Command::Frame);
    rig.until(|rig| rig.scene().objects.len() == 3 && rig.scene().timeline.tracks.len() == 1);
}

#[test]
fn an_edit_during_a_load_is_asked_about() {
    for (answer, opened, is_saved) in
        [(Answer::Stay, "a", false), (Answer::Save, "fern", true), (Answer::Discard, "fern", false)]
    {
        let mut rig = Rig::with_file("a.toml", CURVE);
        let rest = rig.points(0);
        rig.send(Leave::For(Origin::BuiltIn("fern")));
        rig.act(rig.drag(0));
        assert!(is_asking(&rig) && rig.document().stem() == "a");
        rig.act(answer);
        assert!(!is_asking(&rig) && rig.document().stem() == opened, "{answer:?}");
        assert_eq!(rig.saved("a.toml").objects[0].geometry.control_points().unwrap() != rest, is_saved);
        assert_eq!(rig.document().history().can_undo(), answer == Answer::Stay);
    }
}

#[test]
fn an_edit_while_an_animation_is_made_stays() {
    let mut rig = Rig::with_file("a.toml", CURVE);
    rig.post(Animate(Animation::Turntable));
    rig.app.update();
    // The edit comes after the errand has begun, and before its result is taken.
    rig.post(rig.drag(0));
    rig.app.world_mut().run_schedule(PostUpdate);
    rig.until(|rig| !rig.scene().timeline.tracks.is_empty());
    assert_eq!(rig.points(0)[1].y, 1.75);
}

#[test]
fn an_edit_during_a_save_is_still_unsaved() {
    let mut rig = Rig::with_file("a.toml", CURVE);
    rig.act(rig.drag(0));
    rig.send(Save::Again);
    rig.act(rig.drag(0));
    assert_eq!(rig.saved("a.toml").objects[0].geometry.control_points().unwrap()[1].y, 1.75);
    assert!(rig.document().is_unsaved() && rig.points(0)[1].y == 2.0);
    rig.act(Change::Undo);
    assert!(!rig.document().is_unsaved());
}

#[test]
fn switches_on_a_built_in_scene_are_not_work_but_moved_points_are() {
    let mut rig = Rig::built_in("bicubic");
    rig.act(rig.edit(0, ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(1))));
    rig.act(Leave::For(Origin::BuiltIn("torus")));
    rig.act(rig.drag(0));
    rig.act(Leave::For(Origin::BuiltIn("fern")));
    assert!(is_asking(&rig) && rig.document().stem() == "torus");
}

#[test]
fn after_a_save_that_fails_the_window_stays_and_asks_again() {
    let mut rig = Rig::with_file("a.toml", CURVE);
    rig.act(rig.drag(0));
    rig.act(Leave::Quit);
    rig.act(Save::As(rig.path("a.toml/b.toml")));
    assert!(is_asking(&rig) && rig.notice().contains("b.toml") && rig.app.should_exit().is_none());
    rig.post(Answer::Save);
    rig.until(|rig| rig.app.should_exit().is_some());
    assert!(!rig.document().is_unsaved());
}

#[test]
fn a_window_that_is_ended_without_a_question_leaves_its_last_edit() {
    let state = tempfile::tempdir().unwrap();
    let window = || {
        let mut rig = Rig::empty();
        rig.app.insert_resource(StateFolder(Some(state.path().into()))).add_plugins(autosave::plugin);
        rig.act(Leave::For(Origin::BuiltIn("quadratic")));
        rig
    };
    let mut first = window();
    first.send(first.drag(0));
    let dragged = first.points(0);
    // What Bevy does when the system ends the event loop.
    first.app.world_mut().clear_all();

    let mut second = window();
    let origin = second.app.world_mut().resource_mut::<Autosave>().accept_offer().unwrap();
    second.act(Leave::For(origin));
    assert!(second.points(0) == dragged && second.document().is_unsaved());
}

#[test]
fn a_start_mesh_is_read_in_the_background() {
    let mut rig = Rig::built_in("bicubic");
    rig.act(Addition::StartMesh(rig.id(0), rig.write("bad.obj", "v 0 nan")));
    assert!(rig.notice().contains("bad.obj: line 1") && !rig.document().is_unsaved(), "{}", rig.notice());
    rig.act(Addition::StartMesh(rig.id(0), rig.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")));
    assert_eq!(rig.scene().objects[0].start_mesh.as_ref().unwrap().points.len(), 3);
}
