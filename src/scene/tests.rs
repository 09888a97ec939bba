use super::animations::Animation;
use super::input::Input;
use super::overrides::Overrides;
use super::pick::{Target, inspect, pick};
use super::timeline::{Property, Value};
use super::*;
use crate::error::Result;
use crate::ifs::uniform::Level;
use crate::ifs::{Bounds, Flow, Point};
use crate::io::read::tests::as_people_save;
use crate::schemes::complex::takagi;
use crate::schemes::tests::{assert_near, farthest, positions};
use std::path::Path;

const TYPED: &str = r#"# My curve, é
version = 1   # keep this

[[object]] # the first
off = [2]  # a comment on a key that may go

[object.curve]
basis = "bezier"
points = [
  [0, 0],   # start
  [1.50, 2],
  [3, 0],   # end
]

# The second
[[object]]
curve = { points = [[0, 0], [1, 1], [2, 0], [3, 1]] }
"#;

fn load(text: &str) -> Result<Scene> {
    Scene::load(text, Path::new(""))
}

fn built_in(name: &str) -> Scene {
    gallery::find(name).unwrap().scene()
}

fn frame(scene: &Scene) -> Frame {
    Evaluator::default().frame(scene, 0.0).unwrap()
}

fn first(frame: &Frame) -> &Attractor {
    frame.attractors().next().unwrap()
}

#[test]
fn every_scene_file_is_in_the_gallery_and_survives_saving() {
    assert_eq!(
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes")).unwrap().count(),
        gallery::entries().count()
    );
    for entry in gallery::entries() {
        let scene = entry.scene();
        assert!(
            !scene.title.is_empty() && !scene.about.is_empty() && frame(&scene).warnings.is_empty(),
            "{}",
            entry.name
        );
        assert_eq!(load(&scene.to_text(Path::new(""), None).unwrap()).unwrap(), scene, "{}", entry.name);
    }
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
        assert!((first(&frame(&built_in(name))).dimension().unwrap().value - expected).abs() < 1e-6, "{name}");
    }
}

#[test]
fn built_in_shapes_lie_where_their_formulas_say() {
    let points = |name: &str, steps| positions(&first(&frame(&built_in(name))).shape, steps);
    assert!(points("takagi", 14).iter().all(|p| (p.y - takagi(p.x)).abs() < 1e-3));
    assert!(points("circle", 6).iter().chain(&points("sphere", 2)).all(|p| (p.norm() - 1.0).abs() < 1e-14));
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
    let gasket = frame(&built_in("sierpinski"));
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
            scene.objects[0].start = start;
            let frame = frame(&scene);
            let (attractor, mut copy) = (first(&frame), Vec::new());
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
fn a_scene_reads_the_same_however_it_was_saved() {
    for bytes in as_people_save(TYPED) {
        assert_eq!(load(&crate::io::read::text::decode(&bytes)), load(TYPED));
    }
}

#[test]
fn mistakes_in_a_scene_get_their_line_and_cause() {
    let message = |from: &str, to: &str| {
        let typed = TYPED.replace(from, to);
        let evaluate = |scene: Scene| {
            Evaluator::default().frame(&scene, 0.0).map(drop).map_err(|error| file::locate(error, &typed))
        };
        load(&typed).and_then(evaluate).unwrap_err().to_string()
    };
    assert_eq!(message("basis", "bassis"), "line 8: unknown key \"bassis\": did you mean \"basis\"?");
    assert_eq!(message("\"bezier\"", "\"beizer\""), "line 8: unknown value \"beizer\": did you mean \"bezier\"?");
    assert!(message("version = 1", "version = 2\nnovelty = 1").starts_with("line 2: scene version 2 is newer"));
    assert_eq!(message("off = [2]", "depth = 2,5"), "line 5: a number has a decimal comma: write it with a point");
    assert!(message("off = [2]", "off =\u{a0}[2]").starts_with("line 5: the line holds a non-breaking space"));
    assert!(message("curve = {", r#"mesh.file = "a\nb.obj" #"#).contains("a b.obj: "));
    assert!(message("1.50", "nan").starts_with("line 11: NaN is not a finite number"));
    assert_eq!(message("off = [2]", "off = [3]"), "line 4: object 1: there is no map 3: the maps are 1 to 2");
    assert_eq!(message(", [3, 1]]", "]"), "line 16: object 2: this rule needs at least 4 control points, not 3");
    let matrices = "matrices = { maps = [[[1, 0], [0.5, 0.6]]], points = [[0, 0], [1, 1]] } #";
    assert_eq!(message("curve = {", matrices), "line 16: object 2: row 2 of map 1 sums to 1.1, but rows must sum to 1");
    assert!(
        message("curve = {", "affine.maps = [{ matrix = [[1.1, 0], [0, 1]], shift = [1, 0] }] #").contains("diverges")
    );
    assert!(message("curve = {", "curve = { basis = \"mask\", mask = [-1, 3, 2, -2], ").contains("diverges"));
}

#[test]
fn saving_changes_only_what_was_edited_and_keeps_every_comment() {
    let mut scene = load(TYPED).unwrap();
    let save = |scene: &Scene| scene.to_text(Path::new(""), Some(TYPED)).unwrap();
    assert_eq!(save(&scene), TYPED);
    let mut points = scene.objects[0].geometry.control_points().unwrap();
    points[2].y = -1.25;
    scene.objects[0].geometry.set_control_points(points).unwrap();
    assert_eq!(save(&scene), TYPED.replace("[3, 0],  ", "[3, -1.25],  "));

    scene.objects[0].off.clear();
    scene.objects[1].depth = Some(3.0);
    scene.objects.push(built_in("fern").objects.remove(0));
    scene.look.cage = true;
    Animation::Turntable.apply(&mut scene, &mut Evaluator::default()).unwrap();
    for _ in 0..3 {
        let text = save(&scene);
        assert_eq!(load(&text).unwrap(), scene, "{text}");
        assert!(
            TYPED.lines().filter_map(|line| line.find('#').map(|at| &line[at..])).all(|comment| text.contains(comment)),
            "{text}"
        );
        assert_eq!(text.contains("# The second\n[[object]]"), scene.objects.len() > 1, "{text}");
        scene.remove_object(0);
    }
}

#[test]
fn paths_are_relative_to_the_scene_and_survive_saving_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    let [models, scenes] = ["mes modèles", "scenes/new"].map(|name| folder.path().join(name));
    [&models, &scenes].into_iter().for_each(|folder| std::fs::create_dir_all(folder).unwrap());
    std::fs::write(models.join("Tent.OBJ"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    std::fs::write(models.join("a.toml"), "version = 1\n[[object]]\nmesh.file = \"Tent.OBJ\" # mine\n").unwrap();
    let mut input = Input::open(&models.join("a.toml")).unwrap();
    input.scene.objects[0].geometry.set_control_points(vec![Point::z(), Point::x(), Point::y()]).unwrap();
    let text = input.scene.to_text(&scenes, input.typed.as_deref()).unwrap();
    assert!(text.contains("mesh.file = \"../../mes modèles/Tent.OBJ\" # mine"), "{text}");
    assert_eq!(frame(&Scene::load(&text, &scenes).unwrap()).figures[0].cage.points[0], Point::z());
    // A picture's scene needs no file at all.
    let embedded = input.scene.to_embedded_text(&scenes).unwrap();
    drop(folder);
    assert_eq!(frame(&load(&embedded).unwrap()).figures[0].cage.points, [Point::z(), Point::x(), Point::y()]);
}

#[test]
fn keys_ease_and_edits_to_animated_properties_become_keys() {
    let track = "[timeline]\nseconds = 4\n[[timeline.track]]\nanimate = \"u\"\nkeys = [{ time = 1, value = 0.2 }, { time = 3, ease = \"hold\", value = 0.6 }, { time = 4, value = 0.9 }]";
    let mut scene = load(&format!("{TYPED}{track}")).unwrap();
    let u = |scene: &Scene, time| scene.at(time).unwrap().objects[0].geometry.parameters()[0].get();
    [(0.0, 0.2), (1.5, 0.2625), (2.0, 0.4), (3.9, 0.6), (4.0, 0.9)]
        .into_iter()
        .for_each(|(time, value)| assert!((u(&scene, time) - value).abs() < 1e-12));

    let before = scene.at(2.0).unwrap();
    let mut after = before.clone();
    after.objects[0].geometry.parameters()[0].set(0.7);
    after.look.cage = true;
    scene.absorb(&before, after, 2.0);
    assert_eq!(
        (u(&scene, 1.0), u(&scene, 2.0), scene.timeline.tracks[0].keys.len(), scene.look.cage),
        (0.2, 0.7, 4, true)
    );

    scene.timeline.close_loop();
    assert_eq!((u(&scene, 3.0), u(&scene, 4.0)), (0.9, 0.2), "the last key moves up to make room");
    assert!(scene.timeline.time_of(scene.timeline.frame_count() - 1) < 4.0, "the first frame is not shown twice");
}

#[test]
fn a_fading_map_shrinks_its_tiles_about_their_middles() {
    let mut scene = built_in("bicubic");
    let whole = Level::tiles(first(&frame(&scene)).walk(), 1).exact();
    scene.timeline.track(0, Property::Map(1)).set_key(0.0, Value::Number(0.5));
    let faded = Level::tiles(first(&frame(&scene)).walk(), 1).exact();
    let size = |points: &[crate::ifs::LimitPoint]| Bounds::of(points[..4].iter().map(|point| &point.position)).size();
    assert_near(&size(&faded), &(size(&whole) / 2.0), 1e-12);
}

#[test]
fn a_power_keeps_the_subset_and_renumbers_it() {
    let (mut input, mut evaluator) = (Input::open(Path::new("bicubic-carpet")).unwrap(), Evaluator::default());
    let points = |input: &Input| Level::tiles(first(&frame(&input.scene)).walk(), 2).exact();
    let before = points(&input);
    let overrides = Overrides { power: Some(2), ..Overrides::default() };
    crate::fit::Watcher::none(|watcher| overrides.apply(&mut input.scene, &mut evaluator, watcher)).unwrap();
    assert_eq!((input.scene.objects[0].off.len(), points(&input)), (17, before));
}

#[test]
fn moving_points_keeps_the_system_and_its_tables() {
    for name in ["genus-two", "loop-gasket", "bicubic-carpet"] {
        let (mut scene, mut evaluator) = (built_in(name), Evaluator::default());
        let before = evaluator.frame(&scene, 0.0).unwrap();
        let geometry = &mut scene.objects[0].geometry;
        geometry
            .set_control_points(geometry.control_points().unwrap().iter().map(|point| point * 2.0).collect())
            .unwrap();
        let after = evaluator.frame(&scene, 0.0).unwrap();
        assert!(std::sync::Arc::ptr_eq(&first(&before).subset, &first(&after).subset), "{name}");
        assert_near(&first(&after).bounds().size(), &(first(&before).bounds().size() * 2.0), 1e-12);
    }
}

#[test]
fn editing_respects_each_kind_of_object() {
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
        let count = frame(&scene).figures[0].cage.points.len();
        scene.objects[0].geometry.insert_point(1);
        assert_eq!(frame(&scene).figures[0].cage.points.len(), count + gained, "{name}");
        scene.objects[0].geometry.remove_points(&[2].into()).unwrap();
        assert_eq!(frame(&scene).figures[0].cage.points, frame(&built_in(name)).figures[0].cage.points, "{name}");
    }
    assert!(built_in("levy").objects[0].geometry.remove_points(&[0].into()).is_err());
}

#[test]
fn a_click_on_the_sphere_finds_its_normal_and_curvature() {
    let mut scene = built_in("sphere");
    scene.objects[0].off.clear();
    scene.camera = Evaluator::default().framed(&scene).unwrap();
    let (frame, view) = (frame(&scene), scene.camera.view([800, 600]));
    for pixel in [[400.0, 300.0], [530.0, 210.0]].map(nalgebra::Vector2::from) {
        let hit = pick(&frame, &view, pixel, Target::Subset).unwrap();
        let (seen, found) =
            (view.pixel_of(&hit.position).unwrap(), inspect(first(&frame), hit.root, &hit.address).unwrap());
        assert!((seen.xy() - pixel).norm() < 1.0 && seen.z > 0.0, "the front of the sphere, under the pointer");
        assert_near(&found.point.position, &hit.position, 1e-12);
        assert_near(&found.point.normal, &hit.position, 1e-6);
        let curvature = found.curvature.unwrap();
        assert!((curvature.mean - 1.0).abs() < 1e-5 && (curvature.gaussian - 1.0).abs() < 1e-5, "{curvature:?}");
        assert_eq!(found.nests.len(), hit.address.len());
    }
    assert!(pick(&frame, &view, [5.0, 5.0].into(), Target::Subset).is_none());
}

#[test]
fn the_manuals_examples_load() {
    let manual = include_str!("../../docs/scenes.md");
    let examples: Vec<&str> = manual.split("```toml\n").skip(1).filter_map(|block| block.split("```").next()).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("model.obj"),
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nf 1 2 3 4\nf 2 1 5\n",
    )
    .unwrap();
    let mut kinds = std::collections::BTreeSet::new();
    for example in examples {
        let text = if example.starts_with("version") { example.into() } else { format!("version = 1\n{example}") };
        let scene = Scene::load(&text, folder.path()).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        Evaluator::default().frame(&scene, 1.0).map(drop).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        kinds.extend(scene.objects.iter().map(|object| object.geometry.key()));
    }
    assert_eq!(kinds.len(), 12, "every kind of object has an example");
}
