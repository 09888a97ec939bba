use super::*;
use crate::scene::document::{Edit, History, MapEdit, NamedScene, ObjectEdit, Property, TimelineEdit};
use crate::scene::objects::Scope;

fn edit_first(named: &mut NamedScene, edit: ObjectEdit, time: f64) {
    named.apply(Edit::Object(named.ids[0], edit), time).unwrap();
}

fn points_at(scene: &Scene, time: f64) -> Vec<Point> {
    scene.at(time).unwrap().objects[0].geometry.control_points().unwrap()
}

#[test]
fn an_edit_of_an_animated_property_becomes_a_key() {
    let mut named = NamedScene::new(with_a_track());
    let rest = named.scene.objects.clone();
    edit_first(&mut named, ObjectEdit::Parameter { name: "u".into(), value: 0.7 }, 2.0);
    assert_eq!([1.0, 2.0, 3.0].map(|time| split_at(&named.scene, time)), [0.2, 0.7, 0.6]);
    assert_eq!(named.scene.objects, rest);

    named.apply(Edit::Timeline(TimelineEdit::CloseLoop), 0.0).unwrap();
    assert_eq!([3.0, 4.0].map(|time| split_at(&named.scene, time)), [0.9, 0.2], "the last key moves up to make room");
}

#[test]
fn removing_the_first_objects_tracks_leaves_the_cameras() {
    let mut timeline = with_a_track().timeline;
    timeline.track(0, Property::Camera);
    timeline.remove(0, |_| true);
    assert!(timeline.tracks.len() == 1 && timeline.tracks[0].animate == Property::Camera);
}

#[test]
fn no_edit_off_time_zero_moves_the_points_at_rest() {
    let mut scene = built_in("trefoil");
    Animation::Wave.apply(&mut scene, &mut Evaluator::default()).unwrap();
    let (time, rest) = (0.3 * scene.timeline.seconds, scene.objects[0].geometry.control_points().unwrap());
    let dragged: Vec<Point> = rest.iter().map(|point| point * 2.0).collect();
    assert_ne!(points_at(&scene, time), rest);

    let mut named = NamedScene::new(scene);
    let edits = [
        ObjectEdit::Maps(Scope::Rest, MapEdit::Toggle(1)),
        ObjectEdit::Depth(Some(3.0)),
        ObjectEdit::Rename("knot".into()),
        ObjectEdit::Weight { points: [1].into(), weight: 2.0 },
        ObjectEdit::Points(dragged.clone()),
        ObjectEdit::InsertPoint(1),
        ObjectEdit::RemovePoints([2].into()),
    ];
    for edit in edits {
        edit_first(&mut named, edit, time);
    }
    named.apply(Edit::Look(Look { cage: true, ..Look::default() }), time).unwrap();
    named.apply(Edit::AddKey(named.ids[0], Property::Depth), time).unwrap();
    assert_eq!(named.scene.objects[0].geometry.control_points().unwrap(), rest);
    assert_eq!(points_at(&named.scene, time), dragged);
}

#[test]
fn a_gesture_is_one_step_of_history_and_a_failed_edit_is_none() {
    let mut history = History::new(NamedScene::new(built_in("bicubic")));
    let (first, id) = (history.present().clone(), history.present().ids[0]);
    for depth in [1.0, 2.0, 3.0] {
        history.apply(Edit::Object(id, ObjectEdit::Depth(Some(depth))), 0.0).unwrap();
    }
    history.end_gesture();
    assert!(history.apply(Edit::Object(id, ObjectEdit::Points(Vec::new())), 0.0).is_err());
    history.apply(Edit::Remove(id), 0.0).unwrap();
    history.undo();
    assert_eq!((history.present().scene.objects[0].depth, history.present().ids[0]), (Some(3.0), id));
    history.undo();
    assert!(*history.present() == first && !history.can_undo());
    assert!(history.redo() && history.redo() && history.present().ids.is_empty());
}

#[test]
fn editing_respects_each_object_type() {
    let nudge = |name: &str, point: usize| {
        let mut geometry = built_in(name).objects.remove(0).geometry;
        let before = geometry.control_points().unwrap();
        let mut wanted = before.clone();
        wanted[point] += Point::new(0.1, 0.05, 0.0);
        geometry.set_control_points(wanted).unwrap();
        let moves = geometry.control_points().unwrap().into_iter().zip(before).map(|(after, before)| after - before);
        moves
            .enumerate()
            .filter(|(_, by)| by.norm() > 1e-12)
            .map(|(i, by)| (i, (by.x * 10.0).round() as i32))
            .collect::<Vec<_>>()
    };
    assert_eq!(nudge("fern", 4), [(4, 1)], "one corner of one map's frame");
    assert_eq!(nudge("hoisted", 1), [(1, 1), (6, -1)], "a mirrored partner follows");
    assert_eq!(nudge("hoisted", 0), [], "the ends stay");

    for (name, gained) in
        [("quadratic", 1), ("circle", 2), ("bezier-union", 1), ("interpolation", 1), ("hoisted", 2), ("levy", 1)]
    {
        let mut scene = built_in(name);
        let count = shown_points(&scene).len();
        scene.objects[0].geometry.insert_point(1);
        assert_eq!(shown_points(&scene).len(), count + gained, "{name}");
        scene.objects[0].geometry.remove_points(&[2].into()).unwrap();
        assert_eq!(shown_points(&scene), shown_points(&built_in(name)), "{name}");
    }
    assert!(built_in("levy").objects[0].geometry.remove_points(&[0].into()).is_err());
}

#[test]
fn an_intersection_keeps_its_operands_while_objects_come_and_go() {
    let mut named = NamedScene::new(built_in("circle"));
    let operands = |named: &NamedScene| Vec::from_iter(named.scene.objects.iter().map(|own| own.operand_numbers()));
    named.apply(Edit::Add(built_in("curves-crossing").objects), 0.0).unwrap();
    named.apply(Edit::Intersect([named.ids[0], named.ids[3]]), 0.0).unwrap();
    assert_eq!(operands(&named), [None, Some([3, 4]), None, None, Some([1, 4])]);
    named.apply(Edit::Remove(named.ids[2]), 0.0).unwrap();
    assert_eq!((operands(&named), named.ids.len()), (vec![None, None, Some([1, 2])], 3));
}

#[test]
fn a_new_fit_keeps_what_was_dragged_on_the_old_one() {
    use crate::scene::objects::types::mesh::Faces;
    let fit = |scene: &mut Scene, faces: usize| {
        let old = scene.objects[0].geometry.clone();
        let Geometry::MeshObject(mesh) = &mut *scene.objects[0].geometry else { panic!("it is no mesh") };
        *mesh = mesh.asking_for(Some(Faces::About(faces)));
        crate::scene::document::old_cage::replace(scene, 0, &old);
        crate::base::ProgressMonitor::none(|progress| scene.finish(progress)).unwrap();
        scene.objects[0].geometry.control_points().unwrap()
    };
    let mut scene = built_in("icosahedron");
    let (plain, mut points) = (fit(&mut scene.clone(), 150), fit(&mut scene, 60));
    points.iter_mut().filter(|point| point.y > 0.0).for_each(|point| point.x += 5.0);
    scene.objects[0].geometry.set_control_points(points).unwrap();
    let mut saved = Scene::parse(&scene.to_text(Path::new(""), None).unwrap()).unwrap();
    let top = plain.iter().map(|point| point.y).fold(0.0, f64::max);
    for (moved, plain) in fit(&mut saved, 150).iter().zip(&plain).filter(|(_, plain)| plain.y.abs() > 0.7 * top) {
        assert!(
            (moved - plain - Point::x() * if plain.y > 0.0 { 5.0 } else { 0.0 }).norm() < 1e-9,
            "{plain} is at {moved}"
        );
    }
}
