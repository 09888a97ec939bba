//! Fitted cages through the command line: saving them, editing them, and other people's models.

use crate::support::*;

fn cage(folder: &Folder, name: &str) -> toml_edit::Item {
    folder.text(name).parse::<toml_edit::DocumentMut>().unwrap()["object"][0]["mesh"]["cage"].clone()
}

#[test]
fn a_saved_scene_holds_its_cage_and_needs_neither_the_model_nor_another_fit() {
    let folder = Folder::new();
    folder.run("export genus-two --off none --depth 3 -o model.ply");
    folder.run("export model.ply --fit 300 --preset gasket -o a.toml");
    let info = folder.json("info a.toml");
    assert!(
        info["faces"] == 300 && info["scheme"] == "loop" && info["fit_distances"]["mean"].as_f64().unwrap() < 0.002,
        "{info}"
    );
    assert!(folder.run("info a.toml").contains("from the model  mean 0."));
    let fitted = folder.export("a.toml --depth 2").points;
    assert_eq!(folder.export("model.ply --fit 300 --preset gasket --depth 2 --threads 1").points, fitted);
    assert_eq!(folder.json("info a.toml --fit 200")["faces"], 200);

    // An edit of the cage is kept, and shows in the distances.
    let first = cage(&folder, "a.toml")["points"][0].to_string();
    folder.write("a.toml", folder.text("a.toml").replacen(first.trim(), "[0, 30, 0]", 1));
    let edited = folder.json("info a.toml --fit 300");
    assert!(
        edited["control_bounds"][1][1] == 30.0 && edited["fit_distances"]["greatest"].as_f64().unwrap() > 0.1,
        "{edited}"
    );

    let shape = folder.export("a.toml --depth 2").points;
    folder.run("render a.toml --size 64x48 -o a.png");
    std::fs::remove_file(folder.path("model.ply")).unwrap();
    assert!(folder.export("a.toml --depth 2").points == shape && folder.export("a.png --depth 2").points == shape);
    assert!(folder.messages("info a.toml").contains("model.ply is missing, but the scene holds its cage"));
    assert_refused(&mut folder.limitset("info a.toml --fit 200"), &["model.ply is missing"]);
    for damaged in ["", "ply\nformat ascii 1.0\nelement ver"] {
        folder.write("model.ply", damaged);
        assert!(folder.messages("info a.toml").contains("cannot be read, but the scene holds its cage: model.ply"));
        assert_eq!(folder.export("a.toml --depth 2").points, shape);
        assert_refused(&mut folder.limitset("info a.toml --fit 200"), &["cannot be read", "model.ply"]);
    }
}

#[test]
fn every_way_to_a_new_cage_carries_regions_the_sweep_and_moves_over() {
    let folder = Folder::new();
    folder.run("export icosahedron --off none --depth 3 -o model.ply");
    let model = folder.export("model.ply --depth 0");
    let size = diagonal(&model.points);
    let height = |face: &[u32]| face.iter().map(|&own| model.points[own as usize].y).sum::<f64>();
    let upper: Vec<usize> = (0..model.faces.len()).filter(|&face| height(&model.faces[face]) > 0.0).collect();
    let top = upper.iter().max_by(|&&a, &&b| height(&model.faces[a]).total_cmp(&height(&model.faces[b]))).unwrap();
    let lifted: Vec<[f64; 3]> = model.points.iter().map(|point| (point + Point::y() * size).into()).collect();
    // The scene's faces are those of the export, which numbers them as the file does.
    folder.write("model.obj", {
        let points = model.points.iter().map(|own| {
            format!(
                "v {} {} {}
",
                own.x, own.y, own.z
            )
        });
        String::from_iter(points.chain(model.faces.iter().map(|own| {
            format!(
                "f {} {} {}
",
                own[0] + 1,
                own[1] + 1,
                own[2] + 1
            )
        })))
    });
    let scene = format!(
        "version = 2
[[object]]
mesh.file = 'model.obj'
sweep_from = {top}
[[object.region]]
faces = {upper:?}
off = [1, 2, 3, 4]
\
         [[timeline.track]]
animate = 'points'
keys = [{{ time = 0, value = {lifted:?} }}]
"
    );
    folder.write("dense.toml", scene);
    folder.run("export dense.toml --fit 300 -o a.toml");
    folder.write("edited.toml", folder.text("a.toml").replacen("fit = 300", "fit = 200", 1));
    for call in ["a.toml", "a.toml --fit 200", "a.toml --set mesh.fit=200", "edited.toml"] {
        assert!(!folder.messages(&format!("export {call} -o b.toml")).contains("warning"), "{call}");
        // Only the lower half is left, and it is lifted.
        let left = folder.export("b.toml --depth 2").points;
        let [low, high] =
            [f64::min, f64::max].map(|pick| left.iter().map(|own| own.y / size - 1.0).reduce(pick).unwrap());
        assert!((-0.32..-0.25).contains(&low) && (0.0..0.08).contains(&high), "{call}: {low}, {high}");
        let saved: toml_edit::DocumentMut = folder.text("b.toml").parse().unwrap();
        let (object, number) = (&saved["object"][0], |item: &toml_edit::Item| item.as_integer().unwrap() as usize);
        let corner = number(&object["mesh"]["cage"]["faces"][number(&object["sweep_from"])][0]);
        assert!(object["mesh"]["cage"]["points"][corner][1].as_float().unwrap() > 0.22 * size, "{call}");
    }
}

#[test]
fn a_typed_fit_is_made_on_opening_and_too_few_faces_are_said() {
    let folder = Folder::new();
    folder.write("tent.obj", TENT);
    folder.write("a.toml", "version = 1\n[[object]]\nmesh = { file = \"tent.obj\", fit = 80 }");
    assert!((79..=80).contains(&folder.json("info a.toml")["faces"].as_u64().unwrap()));
    assert!(limitset::Scene::open(folder.path("a.toml")).unwrap().points(0).unwrap().len() >= 79);
    assert!(
        folder
            .messages("info genus-two --fit 6")
            .contains("6 faces are too few for the model's holes, handles and parts")
    );
    assert_refused(&mut folder.limitset("info tent.obj --fit 4000000000"), &["tent.obj", "limit of 100000"]);
    folder.write("line.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 3 0 0\nf 1 2 3\nf 2 1 4\nf 3 2 4\nf 1 3 4");
    assert_refused(&mut folder.limitset("info line.obj --fit 50"), &["line.obj", "no area"]);
}

/// Returns the share of a model's triangles with no angle under 20°.
fn round_share(model: &Model) -> f64 {
    let is_round = |face: &&Vec<u32>| {
        let corner = |i: usize| model.points[face[i % 3] as usize];
        (0..3).all(|i| (corner(i + 1) - corner(i)).angle(&(corner(i + 2) - corner(i))) >= 20f64.to_radians())
    };
    model.faces.iter().filter(is_round).count() as f64 / model.faces.len() as f64
}

fn euler_number(model: &Model) -> i64 {
    let sides = model.faces.iter().flat_map(|face| (0..face.len()).map(|i| [face[i], face[(i + 1) % face.len()]]));
    let edges: std::collections::HashSet<_> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    (model.points.len() + model.faces.len()) as i64 - edges.len() as i64
}

#[test]
#[ignore = "needs the shared data"]
fn every_shared_model_opens_and_takes_a_close_even_cage_of_its_own_topology() {
    let models = shared_files("models");
    assert!(models.len() >= 14);
    check_each(&models, |name, path| {
        let folder = Folder::new();
        let is_part = ["stl", "3mf"].iter().any(|ending| name.to_lowercase().ends_with(ending));
        let has_many_edges = is_part || name.starts_with("Cesium");
        // The brain's folds are finer than 500 faces can follow.
        let faces = if has_many_edges {
            1500
        } else if name.starts_with("brain") {
            2500
        } else {
            500
        };
        folder.run(&format!("export {} --fit {faces} -o a.toml", word(path)));
        let distances = &folder.json("info a.toml")["fit_distances"];
        assert!(
            distances["mean"].as_f64().unwrap() < 0.002 && distances["percentile_99"].as_f64().unwrap() < 0.01,
            "{name}: {distances}"
        );
        assert!(name.starts_with("Cesium") || round_share(&folder.export("a.toml --depth 0")) > 0.9, "{name}");

        // With every edge sharp, the file's vertices stay where they are.
        let given = folder.export(&format!("{} --scheme loop --crease-angle 0 --depth 0", word(path)));
        let fitted = folder.export("a.toml --depth 3");
        if name == "conrod.stl" {
            // Three scraps hang on its edges. Its mould, measured without them, holds 29.61.
            assert!((fitted.closed_volumes().unwrap()[0] / 29.61 - 1.0).abs() < 0.02 && euler_number(&fitted) == 2);
            return;
        }
        assert_eq!(euler_number(&fitted), euler_number(&given), "{name}");
        let volume = |model: &Model| model.closed_volumes().map(|bodies| bodies.iter().sum::<f64>());
        assert_eq!(volume(&fitted).is_some(), volume(&given).is_some(), "{name}");
        assert!(!is_part || (volume(&fitted).unwrap() / volume(&given).unwrap() - 1.0).abs() < 0.02, "{name}");
    });
}

fn the_shared_cases_have_their_right_volumes(call: &str, expected: &[f64]) {
    let folder = Folder::new();
    let found = folder.export(&format!("{}/{call} --depth 3", word(&shared("../cases")))).closed_volumes().unwrap();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 6e-5),
        "{call}: {found:?}"
    );
}

cases! {
    #[ignore = "needs the shared data"]
    the_shared_cases_have_their_right_volumes:
    per_face_vertices("per-face-vertices.ply", &[2.5769]),
    uv_islands("uv-islands.obj", &[2.5769]),
    near_equal("near-equal.stl --crease-angle 180", &[0.29725]),
    two_sided("two-sided.obj", &[2.5769]),
    edge_touch("edge-touch.stl --crease-angle 180", &[2.9462, 2.9462]),
    inside_out("inside-out.obj", &[2.5769]),
    mirror_shell("mirror-shell.obj", &[2.5769, 2.5769]),
    nan_unused("nan-unused.ply", &[2.5769]),
    tristrips("tristrips.ply", &[0.098355]),
    end_solid("end-solid.stl --crease-angle 180", &[2.9462]),
    cad_plate("cad-plate.stl", &[1600.0]),
    triangulated_cube("triangulated-cube.obj --set mesh.quads=true", &[2.5769]),
    glb_cube("cube.glb --crease-angle 30", &[8.0]),
}
