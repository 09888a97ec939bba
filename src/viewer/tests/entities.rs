//! What is rebuilt for what.

use super::rig::{CURVE, Rig};
use crate::document::edit::Edit;
use crate::document::map_edit::MapEdit;
use crate::document::object_edit::ObjectEdit;
use crate::document::timeline::Property;
use crate::error::Result;
use crate::ifs::Point;
use crate::objects::Geometry;
use crate::objects::Scope;
use crate::viewer::cage::Cage;
use crate::viewer::camera::{Direction, Viewport};
use crate::viewer::document::Change;
use crate::viewer::errand::{Errand, Lane};
use crate::viewer::files::{Addition, Origin};
use crate::viewer::input::Command;
use crate::viewer::objects::{ActiveMaps, ControlMesh, LimitSet, MapSystem, Roster, Shown};
use crate::viewer::picking::Pointing;
use crate::viewer::playback::Playhead;
use crate::viewer::selection::Selection;
use crate::viewer::streaming::Meshes;
use bevy::ecs::change_detection::Tick;
use bevy::prelude::*;
use std::sync::Arc;

/// An object's entity, with when each stage was last written.
#[derive(Debug, PartialEq)]
struct Record {
    entity: Entity,
    written: [Tick; 4],
}

const STAGES: [&str; 4] = ["control mesh", "system", "maps", "limit set"];

fn records(rig: &mut Rig) -> Vec<Record> {
    let entities: Vec<Entity> = rig.document().ids().iter().map(|id| rig.get::<Roster>().entities[id]).collect();
    let world = rig.app.world_mut();
    let mut objects = world.query::<(Ref<ControlMesh>, Ref<MapSystem>, Ref<ActiveMaps>, Ref<LimitSet>)>();
    assert_eq!(objects.iter(world).count(), entities.len());
    let record = |entity| {
        let (mesh, system, maps, limit_set) = objects.get(world, entity).unwrap();
        Record {
            entity,
            written: [mesh.last_changed(), system.last_changed(), maps.last_changed(), limit_set.last_changed()],
        }
    };
    entities.into_iter().map(record).collect()
}

/// Whether an action sends any mesh to the adapter.
fn sends_meshes(rig: &mut Rig, action: impl FnOnce(&mut Rig)) -> bool {
    let before = rig.get::<Meshes>().sent.meshes;
    action(rig);
    rig.settle();
    rig.get::<Meshes>().sent.meshes > before
}

/// What an action rebuilds of each object. The entities must stay.
fn rebuilt(rig: &mut Rig, action: impl FnOnce(&mut Rig)) -> Vec<Vec<&'static str>> {
    let before = records(rig);
    action(rig);
    rig.settle();
    let compare = |(old, new): (&Record, Record)| {
        assert_eq!(old.entity, new.entity);
        (0..STAGES.len()).filter(|&stage| old.written[stage] != new.written[stage]).map(|stage| STAGES[stage]).collect()
    };
    before.iter().zip(records(rig)).map(compare).collect()
}

fn torus_and_patch() -> Rig {
    let mut rig = Rig::built_in("torus");
    rig.act(Addition::Objects(Origin::BuiltIn("bicubic")));
    rig
}

#[test]
fn an_edit_rebuilds_only_the_stages_that_follow_from_it_and_only_of_its_object() {
    let mut rig = torus_and_patch();
    let toggled = rebuilt(&mut rig, |rig| rig.post(rig.edit(1, ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(2)))));
    assert_eq!(toggled, [vec![], vec!["control mesh", "maps", "limit set"]]);
    let dragged = rebuilt(&mut rig, |rig| rig.post(rig.drag(0)));
    assert_eq!(dragged, [vec!["control mesh", "limit set"], vec![]]);
    assert_eq!(rebuilt(&mut rig, |rig| rig.post(Change::Undo)), dragged);

    let Geometry::Patch(mut patch) = (*rig.scene().objects[1].geometry).clone() else { panic!("it is a patch") };
    patch.split = Some([3, 3]);
    let split = rebuilt(&mut rig, |rig| rig.post(rig.edit(1, ObjectEdit::Rule(Box::new(Geometry::Patch(patch))))));
    assert_eq!(split, [vec![], vec!["control mesh", "system", "maps", "limit set"]]);
    let renamed = rebuilt(&mut rig, |rig| rig.post(rig.edit(0, ObjectEdit::Rename("ring".into()))));
    assert_eq!(renamed, [vec!["control mesh"], vec![]]);
    assert_eq!(rebuilt(&mut rig, |rig| rig.post(Command::LookFrom(Direction::Top))), [[""; 0]; 2]);
}

#[test]
fn only_an_edit_that_moves_a_surface_sends_meshes() {
    let mut rig = torus_and_patch();
    assert!(!sends_meshes(&mut rig, |rig| rig.post(rig.edit(1, ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(2))))));
    assert!(sends_meshes(&mut rig, |rig| rig.post(rig.drag(0))));
    assert!(!sends_meshes(&mut rig, |rig| rig.post(Command::LookFrom(Direction::Top))));
    assert!(!sends_meshes(&mut rig, |rig| rig.post(Change::Step(Edit::Remove(rig.id(0))))));
}

#[test]
fn the_playhead_rebuilds_only_what_is_animated() {
    let mut rig = torus_and_patch();
    rig.act(Change::Step(Edit::AddKey(rig.id(1), Property::Points)));
    rig.app.world_mut().resource_mut::<Playhead>().time = 2.0;
    rig.act(rig.drag(1));
    let scrubbed = rebuilt(&mut rig, |rig| {
        rig.app.world_mut().resource_mut::<Playhead>().time = 1.0;
        rig.post(Change::EndGesture);
    });
    assert_eq!(scrubbed, [vec![], vec!["control mesh", "limit set"]]);
}

#[test]
fn an_object_keeps_its_entity_when_the_one_before_it_goes() {
    let mut rig = torus_and_patch();
    let before = records(&mut rig);
    assert_eq!(rig.get::<Selection>().object, Some(rig.id(1)), "a new object is selected");
    rig.act(Change::Step(Edit::Remove(rig.id(0))));
    let after = records(&mut rig);
    assert_eq!((after[0].entity, after[0].written), (before[1].entity, before[1].written));
    assert!(rig.app.world().get_entity(before[0].entity).is_err());
}

#[test]
fn an_object_that_cannot_be_built_keeps_its_last_picture() {
    let mut rig = Rig::with_file("a.toml", CURVE);
    let good = rig.get::<Shown>().snapshot.clone();
    rig.act(rig.edit(0, ObjectEdit::Depth(Some(1e6))));
    assert!(Arc::ptr_eq(&good, &rig.get::<Shown>().snapshot));
    rig.act(Command::Save);
    assert!(rig.notice().contains("Not saved") && rig.saved("a.toml").objects[0].depth.is_none(), "{}", rig.notice());
}

#[test]
fn a_panic_in_an_errand_comes_back_as_an_error_and_its_lane_works_on() {
    let mut rig = Rig::empty();
    for lane in [Lane::Picture, Lane::Background, Lane::Own] {
        // More panics than a pool has threads.
        let panicking: Vec<Errand<()>> =
            (0..8).map(|_| Errand::start(lane, rig.get(), |_| panic!("a bolt is loose"))).collect();
        let sound = Errand::start(lane, rig.get(), |_| Ok(7));
        rig.settle();
        let says_why = |outcome: Result<()>| outcome.unwrap_err().to_string().contains("a bolt is loose");
        assert!(panicking.iter().all(|errand| says_why(errand.outcome().unwrap())));
        assert_eq!(sound.outcome(), Some(Ok(7)));
    }
}

#[test]
fn a_click_selects_the_object_under_it_and_the_wheel_keeps_its_point_in_place() {
    let second = "[[object]]\ncurve = { basis = \"bezier\", points = [[0, -1], [1, -1], [2, -1]] }\n";
    let mut rig = Rig::with_file("a.toml", &format!("{CURVE}{second}"));
    let position = |rig: &Rig, world| rig.get::<Viewport>().position(&rig.get::<Viewport>().view(), &world).unwrap();
    let at = position(&rig, Point::new(1.5, -1.0, 0.0));
    rig.act(Pointing::Click(at));
    let selection = rig.get::<Selection>();
    let clicked = selection.inspected.as_ref().unwrap().position;
    assert!(selection.object == Some(rig.id(1)) && (clicked - Point::new(1.5, -1.0, 0.0)).norm() < 0.05);

    let at = position(&rig, clicked);
    rig.post(Pointing::Wheel { at, factor: 2.0 });
    rig.act(Pointing::Wheel { at, factor: 3.0 });
    assert!((rig.get::<Viewport>().camera.zoom() - 6.0).abs() < 1e-9 && position(&rig, clicked).distance(at) < 0.01);
}

#[test]
fn a_large_cage_is_projected_in_the_background_and_its_points_can_be_found() {
    const SIDE: usize = 60;
    let vertices = (0..SIDE * SIDE).map(|i| format!("v {} {} 0\n", i % SIDE, i / SIDE));
    let corners = (1..SIDE * (SIDE - 1)).filter(|i| i % SIDE != 0);
    let faces = corners.map(|i| format!("f {i} {} {} {}\n", i + 1, i + SIDE + 1, i + SIDE));
    let mut rig = Rig::with_file("grid.obj", &vertices.chain(faces).collect::<String>());
    let at = |rig: &Rig| rig.get::<Viewport>().position(&rig.get::<Viewport>().view(), &rig.points(0)[1234]).unwrap();
    let found = |rig: &Rig| rig.get::<Cage>().projection.handle_at(at(rig)).map(|handle| handle.point);
    rig.send(Command::Cage);
    assert!(rig.scene().look.cage && found(&rig).is_none(), "the frame does not wait for it");
    rig.until(|rig| found(rig) == Some(1234));
}
