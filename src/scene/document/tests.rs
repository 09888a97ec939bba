mod editing;
mod migration;
mod typing;

use super::input::Input;
use super::*;
use crate::base::{Point, Result};
use crate::model::io::read::tests::{as_people_save, in_utf16};
use crate::scene::evaluate::tests::snapshot;
use crate::scene::evaluate::{Animation, Evaluator};
use crate::scene::objects::Geometry;
use std::path::Path;

const TYPED: &str = r#"# My curve, é
version = 2   # keep this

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

pub fn load(text: &str) -> Result<Scene> {
    Scene::load(text, Path::new(""))
}

/// Loads a scene whose first object has some keys.
pub fn with_object(keys: &str) -> Scene {
    load(&format!("version = 2\n[[object]]\n{keys}")).unwrap()
}

pub fn built_in(name: &str) -> Scene {
    gallery::find(name).unwrap().scene()
}

fn refusal(text: &str) -> String {
    let evaluate =
        |scene| Evaluator::default().snapshot(&scene, 0.0).map(drop).map_err(|error| messages::locate(error, text));
    load(text).and_then(evaluate).unwrap_err().to_string()
}

/// Returns the control points of the first figure.
fn shown_points(scene: &Scene) -> Vec<Point> {
    snapshot(scene).figures().next().unwrap().control_points.clone()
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
            !scene.title.is_empty() && !scene.about.is_empty() && snapshot(&scene).warnings().is_empty(),
            "{}",
            entry.name
        );
        assert_eq!(load(&scene.to_text(Path::new(""), None).unwrap()).unwrap(), scene, "{}", entry.name);
    }
}

#[test]
fn a_scene_reads_the_same_however_it_was_saved_but_for_unmarked_utf16() {
    let folder = tempfile::tempdir().unwrap();
    let open = |bytes: Vec<u8>| {
        std::fs::write(folder.path().join("a.toml"), bytes).unwrap();
        Input::open(&folder.path().join("a.toml")).map(|input| input.scene)
    };
    for bytes in as_people_save(TYPED) {
        assert_eq!(open(bytes), load(TYPED));
    }
    for bytes in in_utf16(TYPED) {
        let message = open(bytes).unwrap_err().to_string();
        assert!(message.contains("a.toml") && message.contains("UTF-16 without a byte-order mark"), "{message}");
    }
}

#[test]
fn mistakes_in_a_scene_get_their_line_and_cause() {
    let message = |from: &str, to: &str| refusal(&TYPED.replace(from, to));
    assert_eq!(message("basis", "bassis"), "line 8: unknown key \"bassis\": did you mean \"basis\"?");
    assert_eq!(message("\"bezier\"", "\"beizer\""), "line 8: unknown value \"beizer\": did you mean \"bezier\"?");
    assert!(message("version = 2", "version = 3\nnovelty = 1").starts_with("line 2: scene version 3 is newer"));
    assert_eq!(message("off = [2]", "depth = 2,5"), "line 5: a number has a decimal comma: write it with a point");
    assert!(message("off = [2]", "off =\u{a0}[2]").starts_with("line 5: the line holds a non-breaking space"));
    assert!(message("curve = {", r#"mesh.file = "a\nb.obj" #"#).contains("a b.obj: "));
    assert!(message("1.50", "nan").starts_with("line 11: NaN is not a finite number"));
    assert_eq!(message("off = [2]", "off = [3]"), "line 5: object 1: there is no map 3: the maps are 1 to 2");
    assert_eq!(message(", [3, 1]]", "]"), "line 17: object 2: this rule needs at least 4 control points, not 3");
    let matrices = "matrices = { maps = [[[1, 0], [0.5, 0.6]]], points = [[0, 0], [1, 1]] } #";
    assert_eq!(message("curve = {", matrices), "line 17: object 2: row 2 of map 1 sums to 1.1, but rows must sum to 1");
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

    scene.objects[0].patterns.off.clear();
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
        scene.objects.remove(0);
    }
}

#[test]
fn paths_are_relative_to_the_scene_and_survive_saving_elsewhere() {
    let folder = tempfile::tempdir().unwrap();
    let [models, scenes] = ["mes modèles", "scenes/new"].map(|name| folder.path().join(name));
    [&models, &scenes].into_iter().for_each(|folder| std::fs::create_dir_all(folder).unwrap());
    std::fs::write(models.join("Tent.OBJ"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    std::fs::write(models.join("a.toml"), "version = 2\n[[object]]\nmesh.file = \"Tent.OBJ\" # mine\n").unwrap();
    let mut input = Input::open(&models.join("a.toml")).unwrap();
    input.scene.objects[0].geometry.set_control_points(vec![Point::z(), Point::x(), Point::y()]).unwrap();
    let text = input.scene.to_text(&scenes, input.typed.as_deref()).unwrap();
    assert!(text.contains("mesh.file = \"../../mes modèles/Tent.OBJ\" # mine"), "{text}");
    assert_eq!(shown_points(&Scene::load(&text, &scenes).unwrap())[0], Point::z());
    // A picture's scene needs no file at all.
    let embedded = input.scene.to_embedded_text(&scenes).unwrap();
    drop(folder);
    assert_eq!(shown_points(&load(&embedded).unwrap()), [Point::z(), Point::x(), Point::y()]);
}

#[test]
fn the_manuals_examples_load() {
    let manual = [
        include_str!("../../../docs/scenes.md"),
        include_str!("../../../docs/patterns.md"),
        include_str!("../../../docs/operators.md"),
        include_str!("../../../docs/schemes.md"),
    ]
    .concat();
    let examples: Vec<&str> = manual.split("```toml\n").skip(1).filter_map(|block| block.split("```").next()).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("model.obj"),
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 1\nf 1 2 3 4\nf 2 1 5\n",
    )
    .unwrap();
    let mut types = std::collections::BTreeSet::new();
    for example in examples {
        let text = if example.starts_with("version") { example.into() } else { format!("version = 2\n{example}") };
        let scene = Scene::load(&text, folder.path()).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        Evaluator::default().snapshot(&scene, 1.0).map(drop).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        types.extend(scene.objects.iter().map(|object| object.geometry.key()));
    }
    assert_eq!(types.len(), Geometry::KEYS.len(), "every type of object has an example");
}

#[test]
fn keys_ease_from_one_to_the_next() {
    let scene = with_a_track();
    for (time, value) in [(0.0, 0.2), (1.5, 0.2625), (2.0, 0.4), (3.9, 0.6), (4.0, 0.9)] {
        assert!((split_at(&scene, time) - value).abs() < 1e-12, "at {time}");
    }
    assert!(scene.timeline.time_of(scene.timeline.frame_count() - 1) < 4.0, "the first frame is not shown twice");
}

fn with_a_track() -> Scene {
    let track = "[timeline]\nseconds = 4\n[[timeline.track]]\nanimate = \"u\"\nkeys = [{ time = 1, value = 0.2 }, { time = 3, ease = \"hold\", value = 0.6 }, { time = 4, value = 0.9 }]";
    load(&format!("{TYPED}{track}")).unwrap()
}

fn split_at(scene: &Scene, time: f64) -> f64 {
    scene.at(time).unwrap().objects[0].geometry.parameters()[0].reading.value
}
