mod condensation;
mod intersections;
mod papers;
mod patterns;
mod plain_rules;
mod sections;

use super::overrides::Overrides;
use super::*;
use crate::attractor::ifs::{Flow, Level};
use crate::attractor::schemes::tests::{assert_near, farthest, positions, takagi};
use crate::base::{Bounds, Point};
use crate::scene::document::tests::{built_in, with_object};
use crate::scene::document::{Ease, Input, Key, Look, NamedLook, Property, Scene, Value};
use crate::scene::objects::{Object, Start, VisibleDisc};
use std::path::Path;

pub fn snapshot(scene: &Scene) -> Snapshot {
    Evaluator::default().snapshot(scene, 0.0).unwrap()
}

pub fn first(snapshot: &Snapshot) -> &Attractor {
    snapshot.attractors().next().unwrap()
}

/// Returns why a scene cannot be evaluated.
pub fn failure(scene: &Scene) -> String {
    Evaluator::default().snapshot(scene, 0.0).err().unwrap().to_string()
}

pub fn move_points(object: &mut Object, to: impl Fn(Point) -> Point) {
    let points = object.geometry.control_points().unwrap().into_iter().map(to).collect();
    object.geometry.set_control_points(points).unwrap();
}

#[test]
fn the_classic_fractals_have_their_dimensions() {
    let known = [
        ("koch", 1.261860),
        ("sierpinski", 1.584963),
        ("bicubic-carpet", 1.892789),
        ("menger", 2.726833),
        ("levy", 2.0),
        ("parabola", 1.0),
    ];
    for (name, expected) in known.into_iter().chain([("genus-two", 12f64.ln() / 4f64.ln()), ("sqrt3-fudgeflake", 2.0)])
    {
        assert!((first(&snapshot(&built_in(name))).dimension().unwrap().value - expected).abs() < 1e-6, "{name}");
    }
}

#[test]
fn built_in_shapes_lie_where_their_formulas_say() {
    let points = |name: &str, steps| positions(&first(&snapshot(&built_in(name))).shape, steps);
    assert!(points("takagi", 14).iter().all(|p| (p.y - takagi(p.x)).abs() < 1e-3));
    assert!(
        points("circle", 6)
            .iter()
            .chain(&points("sphere", 2))
            .chain(&points("octant", 4))
            .all(|p| (p.norm() - 1.0).abs() < 1e-14)
    );
    let bump = |path: Vec<Point>, _| {
        let four = |p: &[Point]| {
            [0.0, 1.0, 1.5, 2.0].map(|t| {
                p[0].lerp(&p[1], t / 3.0) + Point::z().cross(&(p[1] - p[0])) * f64::from(t == 1.5) / 12f64.sqrt()
            })
        };
        path.windows(2).flat_map(four).chain([Point::x()]).collect()
    };
    points("koch", 4)
        .iter()
        .zip((0..4).fold(vec![Point::zeros(), Point::x()], bump))
        .for_each(|(found, plain)| assert_near(found, &plain, 1e-13));
    let gasket = snapshot(&built_in("sierpinski"));
    for point in Level::points(first(&gasket).walk(), 5).exact() {
        let v = point.position.y / 0.75f64.sqrt();
        assert_eq!(((point.position.x - v / 2.0) * 65536.0) as u32 & (v * 65536.0) as u32, 0);
    }
}

#[test]
fn any_start_set_converges_to_the_same_attractor() {
    for name in ["bspline-from-point", "four-point-from-segment", "bicubic", "loop-triangle", "circle", "creased-cube"]
    {
        for start in [Start::Point, Start::Segment, Start::Triangle, Start::Tetrahedron, Start::Box, Start::Net] {
            let mut scene = built_in(name);
            scene.objects[0].start.shape = start;
            let snapshot = snapshot(&scene);
            let (attractor, mut copy) = (first(&snapshot), Vec::new());
            let walk = attractor.walk();
            // The distance of a copy from its own tile, along a sample of addresses.
            let mut miss = |steps: u32| {
                let mut worst = 0.0f64;
                walk.each(|node| {
                    if node.steps < steps {
                        return if node.steps < 3 || node.address.last() == node.address.get(node.steps as usize % 3) {
                            Flow::Descend
                        } else {
                            Flow::Stop
                        };
                    }
                    let shrink = start::shrink_along(walk.shape, node.root, node.address);
                    attractor.start.as_ref().unwrap().copy(&walk, node.root, node.kind, node.net, shrink, &mut copy);
                    worst = worst.max(farthest(&copy, &walk.corners(node.kind, node.net)));
                    Flow::Stop
                });
                worst
            };
            let (early, late) = (miss(0), miss(36));
            assert!(early > 1e-2 && late > 0.0 && late < 1e-6, "{name} from {start:?}: {early}, then {late}");
        }
    }
}

#[test]
fn the_bands_of_a_picture_share_one_refined_hoisted_curve() {
    let snapshot = snapshot(&built_in("hoisted"));
    let path = snapshot.figures().next().unwrap().path().unwrap();
    let seen = VisibleDisc { centre: path.tracing.points[100], radius: 1e-3, tolerance: 1e-7 };
    let [one, again, closer] =
        [seen, seen, VisibleDisc { tolerance: 1e-8, ..seen }].map(|seen| path.polyline_for(seen));
    assert!(std::sync::Arc::ptr_eq(&one, &again) && closer.len() > one.len());
}

#[test]
fn a_fading_map_shrinks_its_tiles_about_their_middles() {
    let mut scene = built_in("bicubic");
    let whole = Level::tiles(first(&snapshot(&scene)).walk(), 1).exact();
    scene.timeline.track(0, Property::Map(1)).keys =
        vec![Key { time: 0.0, ease: Ease::Smooth, value: Value::Number(0.5) }];
    let faded = Level::tiles(first(&snapshot(&scene)).walk(), 1).exact();
    let size = |points: &[crate::attractor::ifs::LimitPoint]| {
        Bounds::of(points[..4].iter().map(|point| &point.position)).size()
    };
    assert_near(&size(&faded), &(size(&whole) / 2.0), 1e-12);
}

#[test]
fn a_power_keeps_the_subset_and_renumbers_it() {
    let (mut input, mut evaluator) = (Input::open(Path::new("bicubic-carpet")).unwrap(), Evaluator::default());
    let points = |input: &Input| Level::tiles(first(&snapshot(&input.scene)).walk(), 2).exact();
    let before = points(&input);
    let overrides = Overrides { power: Some(2), ..Overrides::default() };
    crate::base::ProgressMonitor::none(|progress| {
        overrides.apply(&mut input.scene, &mut evaluator, progress, &mut Default::default())
    })
    .unwrap();
    assert_eq!((input.scene.objects[0].patterns.off.len(), points(&input)), (17, before));
}

#[test]
fn moving_points_keeps_the_system_and_its_tables() {
    for name in ["genus-two", "loop-gasket", "bicubic-carpet"] {
        let (mut scene, mut evaluator) = (built_in(name), Evaluator::default());
        let before = evaluator.snapshot(&scene, 0.0).unwrap();
        move_points(&mut scene.objects[0], |point| point * 2.0);
        let after = evaluator.snapshot(&scene, 0.0).unwrap();
        assert!(std::sync::Arc::ptr_eq(&first(&before).subset, &first(&after).subset), "{name}");
        assert_near(&first(&after).bounds().size(), &(first(&before).bounds().size() * 2.0), 1e-12);
    }
}

#[test]
fn the_samples_of_many_copies_spread_over_the_whole_shape() {
    let samples = snapshot(&built_in("menger")).drawn_samples();
    for octant in 0..8 {
        let is_inside = |point: &&Point| (0..3).all(|axis| (point[axis] > 1.5) == (octant >> axis & 1 == 1));
        let share = samples.iter().filter(is_inside).count() as f64 / samples.len() as f64;
        assert!((share - 0.125).abs() < 0.03, "octant {octant} has {share}");
    }
}

#[test]
fn only_a_shadow_that_can_be_seen_moves_a_shape_from_the_middle() {
    let vase = built_in("glass-vase");
    let camera_in = |look: Look| {
        let mut scene = vase.clone();
        scene.look = look;
        Evaluator::default().framed(&scene).unwrap()
    };
    let [paper, studio, night] =
        [NamedLook::Paper, NamedLook::Studio, NamedLook::Night].map(|look| look.over(&vase.look));
    let centred = camera_in(paper);
    for faint in
        [vase.look.clone(), night.clone(), Look { transparent: true, ..night }, Look { shadows: 0.1, ..studio.clone() }]
    {
        assert_eq!(camera_in(faint.clone()), centred, "{faint:?}");
    }
    for clear in [Look { shadows: 0.4, ..studio.clone() }, studio] {
        let shift = centred.rotation() * (camera_in(clear.clone()).focus() - centred.focus());
        assert!(shift.x > 0.3, "{shift:?} in {clear:?}");
    }
}
