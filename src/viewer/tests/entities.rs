//! Tests of which stages each edit rebuilds.

use super::viewer::{CURVE, TestViewer};
use crate::base::{Point, Result};
use crate::scene::document::{Edit, MapEdit, ObjectEdit, Property};
use crate::scene::objects::{Geometry, Scope, Start};
use crate::viewer::cage::Cage;
use crate::viewer::objects::{ActiveMaps, ControlMesh, EntityIndex, LimitSet, MapSystem, ShownScene};
use crate::viewer::streaming::Meshes;
use crate::viewer::{
    Addition, BackgroundTask, Change, Command, Direction, Origin, Playhead, PointerAction, Pool, Selection, Viewport,
};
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

fn records(viewer: &mut TestViewer) -> Vec<Record> {
    let entities: Vec<Entity> =
        viewer.document().ids().iter().map(|id| viewer.get::<EntityIndex>().entities[id]).collect();
    let world = viewer.app.world_mut();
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

impl TestViewer {
    /// Whether a message sends any mesh to the adapter.
    fn sends_meshes(&mut self, message: impl Message) -> bool {
        let before = self.get::<Meshes>().sent;
        self.act(message);
        self.get::<Meshes>().sent > before
    }

    /// Returns the stages of each object that a message rebuilds, and checks that the entities stay.
    fn rebuilt_by(&mut self, message: impl Message) -> Vec<Vec<&'static str>> {
        let before = records(self);
        self.act(message);
        let compare = |(old, new): (&Record, Record)| {
            assert_eq!(old.entity, new.entity);
            (0..STAGES.len())
                .filter(|&stage| old.written[stage] != new.written[stage])
                .map(|stage| STAGES[stage])
                .collect()
        };
        before.iter().zip(records(self)).map(compare).collect()
    }
}

fn torus_and_patch() -> TestViewer {
    let mut viewer = TestViewer::built_in("torus");
    viewer.act(Addition::Objects(Origin::BuiltIn("bicubic")));
    viewer
}

#[test]
fn an_edit_rebuilds_only_the_stages_that_follow_from_it_and_only_of_its_object() {
    let mut viewer = torus_and_patch();
    let toggled = viewer.rebuilt_by(viewer.edit(1, ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(2))));
    assert_eq!(toggled, [vec![], vec!["control mesh", "maps", "limit set"]]);
    let dragged = viewer.rebuilt_by(viewer.drag(0));
    assert_eq!(dragged, [vec!["control mesh", "limit set"], vec![]]);
    assert_eq!(viewer.rebuilt_by(Change::Undo), dragged);

    let Geometry::Patch(mut patch) = (*viewer.scene().objects[1].geometry).clone() else { panic!("it is a patch") };
    patch.split = Some([3, 3]);
    let split = viewer.rebuilt_by(viewer.edit(1, ObjectEdit::Rule(Box::new(Geometry::Patch(patch)))));
    assert_eq!(split, [vec![], vec!["control mesh", "system", "maps", "limit set"]]);
    let renamed = viewer.rebuilt_by(viewer.edit(0, ObjectEdit::Rename("ring".into())));
    assert_eq!(renamed, [vec!["control mesh"], vec![]]);
    assert_eq!(viewer.rebuilt_by(Command::LookFrom(Direction::Top)), [[""; 0]; 2]);
}

#[test]
fn only_an_edit_that_needs_a_new_tessellation_sends_meshes() {
    let mut viewer = torus_and_patch();
    assert!(!viewer.sends_meshes(viewer.drag(0)));
    assert!(viewer.sends_meshes(viewer.edit(1, ObjectEdit::Start(Start::Net))));
    assert!(!viewer.sends_meshes(Command::LookFrom(Direction::Top)));
    assert!(!viewer.sends_meshes(Change::Step(Edit::Remove(viewer.id(0)))));
}

#[test]
fn the_playhead_rebuilds_only_what_is_animated() {
    let mut viewer = torus_and_patch();
    viewer.act(Change::Step(Edit::AddKey(viewer.id(1), Property::Points)));
    viewer.get_mut::<Playhead>().time = 2.0;
    viewer.act(viewer.drag(1));
    viewer.get_mut::<Playhead>().time = 1.0;
    assert_eq!(viewer.rebuilt_by(Change::EndGesture), [vec![], vec!["control mesh", "limit set"]]);
}

#[test]
fn an_object_keeps_its_entity_when_the_one_before_it_goes() {
    let mut viewer = torus_and_patch();
    let before = records(&mut viewer);
    assert_eq!(viewer.get::<Selection>().object, Some(viewer.id(1)), "a new object is selected");
    viewer.act(Change::Step(Edit::Remove(viewer.id(0))));
    let after = records(&mut viewer);
    assert_eq!((after[0].entity, after[0].written), (before[1].entity, before[1].written));
    assert!(viewer.app.world().get_entity(before[0].entity).is_err());
}

#[test]
fn an_object_that_cannot_be_built_keeps_its_last_picture() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    let good = viewer.get::<ShownScene>().snapshot.clone();
    viewer.act(viewer.edit(0, ObjectEdit::Depth(Some(1e6))));
    assert!(Arc::ptr_eq(&good, &viewer.get::<ShownScene>().snapshot));
    viewer.act(Command::Save);
    viewer.assert_notice("Not saved");
    assert!(viewer.saved("a.toml").objects[0].depth.is_none());
}

#[test]
fn a_panic_in_a_task_comes_back_as_an_error_and_its_pool_works_on() {
    let mut viewer = TestViewer::empty();
    for pool in [Pool::Picture, Pool::Background, Pool::OwnThread] {
        // There are more panics than a pool has threads.
        let panicking: Vec<BackgroundTask<()>> =
            (0..8).map(|_| BackgroundTask::start(pool, viewer.get(), |_| panic!("a bolt is loose"))).collect();
        let sound = BackgroundTask::start(pool, viewer.get(), |_| Ok(7));
        viewer.settle();
        let says_why = |outcome: Result<()>| outcome.unwrap_err().to_string().contains("a bolt is loose");
        assert!(panicking.iter().all(|task| says_why(task.outcome().unwrap())));
        assert_eq!(sound.outcome(), Some(Ok(7)));
    }
}

#[test]
fn a_click_selects_the_object_under_it_and_the_wheel_keeps_its_point_in_place() {
    let second = "[[object]]\ncurve = { basis = \"bezier\", points = [[0, -1], [1, -1], [2, -1]] }\n";
    let mut viewer = TestViewer::with_file("a.toml", &format!("{CURVE}{second}"));
    let at = viewer.position(Point::new(1.5, -1.0, 0.0));
    viewer.act(PointerAction::Click(at));
    let selection = viewer.get::<Selection>();
    let clicked = selection.inspected.as_ref().unwrap().position;
    assert!(selection.object == Some(viewer.id(1)) && (clicked - Point::new(1.5, -1.0, 0.0)).norm() < 0.05);

    let at = viewer.position(clicked);
    viewer.post(PointerAction::Wheel { at, factor: 2.0 });
    viewer.act(PointerAction::Wheel { at, factor: 3.0 });
    assert!(
        (viewer.get::<Viewport>().camera.zoom() - 6.0).abs() < 1e-9 && viewer.position(clicked).distance(at) < 0.01
    );
}

#[test]
fn a_large_cage_is_projected_in_the_background_and_its_points_can_be_found() {
    const SIDE: usize = 60;
    let vertices = (0..SIDE * SIDE).map(|i| format!("v {} {} 0\n", i % SIDE, i / SIDE));
    let corners = (1..SIDE * (SIDE - 1)).filter(|i| i % SIDE != 0);
    let faces = corners.map(|i| format!("f {i} {} {} {}\n", i + 1, i + SIDE + 1, i + SIDE));
    let mut viewer = TestViewer::with_file("grid.obj", &vertices.chain(faces).collect::<String>());
    let at = |viewer: &TestViewer| viewer.position(viewer.points(0)[1234]);
    let found = |viewer: &TestViewer| viewer.get::<Cage>().projection.handle_at(at(viewer)).map(|handle| handle.point);
    viewer.send(Command::Cage);
    assert!(viewer.scene().look.cage && found(&viewer).is_none(), "the frame does not wait for it");
    viewer.until(|viewer| found(viewer) == Some(1234));
}
