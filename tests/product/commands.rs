//! The command line's contract.

use crate::support::*;
use serde_json::json;

#[test]
fn a_gasket_of_depth_six_has_729_different_points() {
    let mut points = Folder::new().export("loop-triangle --off 4 --depth 6 --as points").points;
    points.sort_by(|a, b| a.as_slice().partial_cmp(b.as_slice()).unwrap());
    points.dedup_by(|a, b| (*a - *b).norm() < 1e-6);
    assert_eq!(points.len(), 729);
}

#[test]
fn forbidden_words_reach_info_export_and_saved_scenes_and_an_empty_result_says_so() {
    let folder = Folder::new();
    let info = folder.json("info loop-triangle --never 3-1");
    assert!((info["dimension"].as_f64().unwrap() - 1.899_969).abs() < 1e-6);
    assert_eq!(
        [&info["dimension_method"], &info["never"], &info["states"]],
        [&json!("exact"), &json!([[3, 1]]), &json!(2)]
    );
    // 4, 15, 56 and 209 words, by a(n) = 4·a(n − 1) − a(n − 2).
    assert_eq!(folder.export("loop-triangle --never 3-1 --depth 4 --as points").points.len(), 209);
    assert_eq!(folder.export("loop-triangle --never 3-1 --depth 4").faces.len(), 209);
    folder.run("export loop-triangle --never 3-1,2-2-4 --set off_by_level=[[],[4]] -o a.toml");
    assert!(folder.text("a.toml").contains("never = [[3, 1], [2, 2, 4]]\noff_by_level = [[], [4]]"));
    assert_eq!(folder.json("info a.toml --power 2")["dimension"], folder.json("info a.toml")["dimension"]);
    assert_eq!(folder.json("info a.toml --never none")["never"], json!([]));

    let nothing = "koch --off 1,2 --never 3-3,3-4,4-4";
    assert!(folder.messages(&format!("render {nothing} --size 32x32 -o a.png")).contains("the pattern leaves nothing"));
    assert_refused(&mut folder.limitset(&format!("export {nothing} -o a.ply")), &["the pattern leaves nothing"]);
    assert_eq!(folder.limitset("info koch --never 3+1").output().unwrap().status.code(), Some(2));
}

#[test]
fn list_names_the_scenes_of_the_contract() {
    let listed = Folder::new().run("list");
    let names = "bicubic bicubic-carpet loop-triangle loop-hexagon loop-gasket sqrt3-triangle sqrt3-hexagon sqrt3-fudgeflake parabola koch sierpinski levy takagi john-aggregate hoisted";
    names
        .split(' ')
        .for_each(|name| assert!(listed.lines().any(|line| line.split(' ').next() == Some(name)), "{name}"));
}

#[test]
fn info_gives_counts_bounds_maps_and_dimension() {
    let folder = Folder::new();
    folder.write("Ma tenté.OBJ", TENT);
    let info = folder.json("info Ma~tenté.OBJ --off 4");
    let expected = json!({"faces": 4, "control_points": 5, "control_bounds": [[0.0, 0.0, -2.0], [2.0, 1.5, 0.0]], "maps": 4, "maps_off": [4], "scheme": "loop"});
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&info[key], value, "{key}"));
    assert!((info["dimension"].as_f64().unwrap() - 3f64.log2()).abs() < 1e-9);
    assert_eq!(info["joint_spectral_radius"]["verdict"], "converges");
    assert_eq!(folder.json("info bicubic --power 2 --off 4,7,10,13")["maps"], 16);
    assert_eq!(folder.json("info bicubic-carpet --off 1")["maps_off"], json!([1]));
    assert_eq!(folder.json("info bicubic --off 1,2,3,4")["dimension"], json!(null));

    let map = &folder.json("info parabola")["objects"][0]["map_details"][0];
    assert_eq!(map["matrix"], json!([[1.0, 0.0, 0.0], [0.5, 0.5, 0.0], [0.25, 0.5, 0.25]]));
    assert_eq!(
        (&map["lifted"], &map["fixed_point"]),
        (&json!([[0.5, 0.0, 0.0], [0.0, 0.25, 0.0], [0.0, 0.0, 1.0]]), &json!([0.0, 0.0, 0.0]))
    );
    assert!(folder.run("info parabola").contains("eigenvalues 1, 0.5, 0.25"));
}

fn a_preset_is_the_power_and_maps_that_info_lists_under_its_name(scene: &str) {
    let folder = Folder::new();
    for preset in folder.json(&format!("info {scene}"))["presets"].as_array().unwrap() {
        let name = preset["name"].as_str().unwrap().to_uppercase().replace(' ', "-");
        let info = folder.json(&format!("info {scene} --preset {name}"));
        assert_eq!((&info["power"], &info["maps_off"]), (&preset["power"], &preset["off"]), "{scene}, {name}");
    }
}

cases! {
    a_preset_is_the_power_and_maps_that_info_lists_under_its_name:
    torus("torus"),
    icosahedron("icosahedron"),
    loop_hexagon("loop-hexagon"),
    koch("koch"),
    chaikin("chaikin"),
}

#[test]
fn an_unknown_preset_and_a_preset_with_off_are_refused() {
    let folder = Folder::new();
    assert_refused(&mut folder.limitset("info icosahedron --preset carpet"), &["no preset \"carpet\"", "gasket, lace"]);
    assert_eq!(folder.limitset("info torus --preset carpet --off 1").output().unwrap().status.code(), Some(2));
}

#[test]
fn set_reaches_any_key_and_export_writes_the_scene_that_the_flags_make() {
    let folder = Folder::new();
    folder.write("tent.obj", TENT.replace("v 9 9 9\n", ""));
    let objects =
        "[[object]] # mine\nmesh.file = \"tent.obj\"\n[[object]]\ncurve.points = [[0, 0], [1, 1], [2, 0], [3, 1]]\n";
    folder.write("a.toml", format!("version = 1\n{objects}"));
    std::fs::create_dir(folder.path("out")).unwrap();
    let flags = "--set look.background=#102030 --set camera.yaw=180 --set title=2026 --set mesh.scheme=sqrt3 \
        --set off=[2] --set object.curve.closed=true --up x";
    folder.run(&format!("export a.toml {flags} -o out/b.toml"));
    assert!(folder.text("out/b.toml").contains("# mine\n") && folder.text("out/b.toml").contains("../tent.obj"));
    let info = folder.json("info out/b.toml");
    assert!(
        info["title"] == "2026" && info["scheme"] == "sqrt3" && info["objects"][1]["maps_off"] == json!([2]),
        "{info}"
    );
    let picture = folder.render("out/b.toml --size 80x60");
    assert!(
        picture.pixels[0] == [0x10, 0x20, 0x30, 255]
            && picture == folder.render(&format!("a.toml {flags} --size 80x60"))
    );

    for (setting, words) in [
        ("look.gost=false", "--set look.gost: unknown key \"gost\": did you mean \"ghost\"?"),
        ("camra.yaw=1", "did you mean \"camera\"?"),
        ("look.weight=99", "weight must be 0.25 to 8"),
        ("look.ghost=maybe", "expected a boolean"),
        ("mesh.file=gone.obj", "gone.obj"),
    ] {
        assert_refused(&mut folder.limitset(&format!("info a.toml --set {setting}")), &[words]);
    }
    assert!(folder.messages("info a.toml --set hoist.fill=true").contains("--set hoist.fill is ignored"));
    assert_refused(&mut folder.limitset("export a.toml -o a.toml"), &["overwrite the input"]);
}

#[test]
fn an_ifs_file_lists_its_entries_and_opens_the_one_asked_for() {
    let folder = Folder::new();
    folder.write("a.ifs", "bad { 1 2 }\nLine { .5 0 0 .5 0 0 1\n.5 0 0 .5 1 1 1 }\nturn { 0 -1 1 0 0 0 .5\n.5 0 0 .5 1 0 .5 }\nbig { 2 0 0 2 1 0 1 }");
    let info = folder.json("info a.ifs");
    assert_eq!((&info["entry"], info["entries"].as_array().unwrap().len()), (&json!("Line"), 4));
    assert!(
        folder
            .export("a.ifs --entry line")
            .points
            .iter()
            .all(|p| (p.x - p.y).abs() < 1e-12 && (0.0..=2.0).contains(&p.x))
    );
    // A rotation never contracts, yet the system does on average.
    assert!(folder.export("a.ifs --entry turn").points.iter().all(|p| p.norm() <= 2.0 + 1e-9));
    assert_refused(&mut folder.limitset("info a.ifs --entry big"), &["a.ifs", "diverges"]);
    assert_refused(&mut folder.limitset("info a.ifs --entry bad"), &["a.ifs: line 1", "2 numbers"]);
    assert_refused(&mut folder.limitset("info a.ifs --entry nope"), &["no entry \"nope\"", "Line"]);
}

#[test]
fn bench_counts_each_vertex_once() {
    let timing = Folder::new().json("bench torus --depth 6 --threads 2");
    assert_eq!(timing["points"], 32 << 12);
    assert!(timing["points_computed"].as_u64().unwrap() >= 32 << 12);
    assert!(["cold_seconds", "warm_seconds"].iter().all(|key| timing[key].as_f64().unwrap() > 0.0));
}

#[test]
fn depth_counts_subdivision_steps_of_the_files_own_mesh() {
    let folder = Folder::new();
    folder.write("tent.obj", format!("{TENT}f 4 3 2 1\n"));
    for (arguments, points, faces) in [
        ("0", 5, 6),
        ("1", 18, 16),
        ("2", 66, 64),
        ("1 --power 2", 66, 64),
        ("1 --scheme loop", 14, 24),
        ("1 --scheme sqrt3", 29, 54),
        ("1 --scheme butterfly", 14, 24),
        ("0 --scheme doo-sabin", 5, 6),
        ("2 --scheme doo-sabin", 66, 64),
    ] {
        let model = folder.export(&format!("tent.obj --depth {arguments}"));
        assert_eq!((model.points.len(), model.faces.len()), (points, faces), "{arguments}");
    }
}

#[test]
fn plane_shapes_export_in_their_own_units() {
    let folder = Folder::new();
    assert!(folder.export("parabola").points.iter().all(|p| (p.y - p.x * p.x).abs() < 1e-12 && p.z == 0.0));
    let takagi = |x: f64| {
        (0..40).map(|n| 2f64.powi(n)).map(|scale| (scale * x - (scale * x).round()).abs() / scale).sum::<f64>()
    };
    assert!(folder.export("takagi --as points").points.iter().all(|p| (p.y - takagi(p.x)).abs() < 1e-3));
    let hoisted = folder.export("hoisted").points;
    assert!(hoisted[0].norm() < 1e-12 && (hoisted[hoisted.len() - 1] - Point::x()).norm() < 1e-12);
    folder.write(
        "coarse.toml",
        std::fs::read_to_string(own("scenes/hoisted.toml"))
            .unwrap()
            .replace("generations", "tolerance = 0.002\ngenerations"),
    );
    assert!(folder.export("coarse.toml").points.len() * 5 < hoisted.len());
}

#[test]
fn frames_depend_only_on_the_scene_and_their_number() {
    let folder = Folder::new();
    let record = |rest: &str| {
        folder
            .limitset(&format!(
                "record open-vase --animate wave --animate turntable --size 96x64 --seconds 1 --fps 6 {rest}"
            ))
            .output()
            .unwrap()
    };
    for rest in ["-o whole/", "-o parts/ --frames 4..6 --threads 1", "-o parts/ --frames 0..4 --threads 3"] {
        assert!(record(rest).status.success());
    }
    let same = || {
        folder
            .names("whole")
            .iter()
            .all(|name| folder.read(&format!("whole/{name}")) == folder.read(&format!("parts/{name}")))
    };
    assert!(folder.names("whole") == (0..6).map(|frame| format!("0000{frame}.png")).collect::<Vec<_>>() && same());
    assert_ne!(folder.read("whole/00000.png"), folder.read("whole/00005.png"));

    // One frame is missing, one is cut short, and one belongs to another video.
    std::fs::remove_file(folder.path("parts/00001.png")).unwrap();
    folder.write("parts/00002.png", &folder.read("whole/00002.png")[..400]);
    folder.run("record torus --size 96x64 --frames 3..4 -o parts/");
    assert!(String::from_utf8_lossy(&record("-o parts/ --resume").stderr).contains("wrote 3 frames") && same());
}

#[test]
fn a_turntable_is_seamless() {
    let folder = Folder::new();
    folder.run("record icosahedron --size 96x96 --seconds 1 --fps 36 -o f/");
    let frame = |number: u32| Image::from_png(&folder.read(&format!("f/{number:05}.png")));
    let (usual, across_the_end) = (frame(0).difference(&frame(1)), frame(35).difference(&frame(0)));
    assert!(usual > 1.0 && (across_the_end / usual - 1.0).abs() < 0.25, "{usual}, {across_the_end}");
}

#[test]
fn a_still_carries_its_scene() {
    let folder = Folder::new();
    folder.write("tent.obj", format!("{TENT}t crease 2/1/0 0 4 10\n"));
    folder.run("render tent.obj --off 2 --zoom 1.5 --size 120x90 --transparent -o first.png");
    std::fs::remove_file(folder.path("tent.obj")).unwrap();
    let (first, again) = (Image::from_png(&folder.read("first.png")), folder.render("first.png --size 120x90"));
    assert!(first == again && first.pixels[0][3] == 0 && first.pixels.iter().any(|pixel| pixel[3] == 255));
}

#[cfg(unix)]
#[test]
fn a_tilde_that_no_shell_has_seen_is_the_home_folder() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("home")).unwrap();
    succeed(folder.limitset("render torus --size 64x48").arg("--output=~/a.png").env("HOME", folder.path("home")));
    assert_eq!(folder.names("home"), ["a.png"]);
}

#[test]
fn wrong_calls_exit_with_2_and_help_has_examples() {
    let folder = Folder::new();
    for call in [
        "render torus",
        "render torus -o a.jpg",
        "render torus -o a.png --size 0x4",
        "info torus --off x",
        "record torus -o f/ --frames 3..3",
        "--nope",
    ] {
        assert_eq!(folder.limitset(call).output().unwrap().status.code(), Some(2), "{call}");
    }
    assert!(folder.run("--help").contains("Examples:") && folder.run("completions bash").contains("--look-at"));
    assert_refused(&mut folder.limitset("torus"), &["display", "limitset render"]);
    assert_refused(&mut folder.limitset("view torsu"), &["did you mean \"torus\""]);
}
