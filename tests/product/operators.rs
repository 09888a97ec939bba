//! Intersections and condensation, as they are exported, drawn and reported.

use crate::support::*;

fn areas(model: &Model) -> impl Iterator<Item = f64> {
    let corner = |face: &[u32], index: usize| model.points[face[index] as usize] - model.points[face[0] as usize];
    model.faces.iter().map(move |face| corner(face, 1).cross(&corner(face, 2)).norm() / 2.0)
}

#[test]
fn the_gaskets_holes_cover_all_but_three_quarters_at_each_level() {
    let folder = Folder::new();
    let maps = "affine.maps = [{ scale = 0.5 }, { scale = 0.5, shift = [1, 0] }, { scale = 0.5, shift = [0, 1] }]";
    let of_start_set = format!("start = \"triangle\"\nstart_points = [[1, 0], [1, 1], [0, 1]]\n{maps}");
    for keys in [of_start_set.as_str(), "off = 4\ntriangle.points = [[0, 0], [2, 0], [0, 2]]"] {
        folder.write("a.toml", format!("version = 1\n[[object]]\ncondense = true\ndepth = 4\n{keys}"));
        let covered: f64 = areas(&folder.export("a.toml")).sum::<f64>() / 2.0;
        assert!((covered - (1.0 - 0.75f64.powi(5))).abs() < 1e-9, "{covered}");
        assert_eq!(folder.json("info a.toml")["copies"], 121);
    }
}

#[test]
fn holes_lie_on_their_curved_surface_and_make_a_solid() {
    let folder = Folder::new();
    let holes = folder.export("octant --set object.condense=true --depth 3");
    assert!(holes.points.len() > 10_000 && holes.points.iter().all(|point| (point.norm() - 1.0).abs() < 1e-12));
    assert!(folder.messages("export gasket-holes --print --depth 1 -o a.stl").contains("a solid in 1 piece"));
}

#[test]
fn exported_curves_are_closed_and_on_both_surfaces() {
    let folder = Folder::new();
    let plane =
        "patch = { basis = \"bezier\", size = [2, 2], points = [[-2, -2, -1], [2, -2, 1], [-2, 2, -1], [2, 2, 1]] }";
    folder.run("export sphere --off none --set object.hidden=true -o a.toml");
    let others = format!("\n[[object]]\nhidden = true\n{plane}\n[[object]]\nintersection.of = [1, 2]\n");
    folder.write("a.toml", folder.text("a.toml") + &others);
    let (said, info) = (folder.messages("export a.toml -o a.ply"), folder.json("info a.toml"));
    let points = Model::from_ply(&folder.read("a.ply")).points;
    assert!(said.contains(&format!("{0} vertices and {0} lines", points.len())) && points.len() > 300, "{said}");
    assert!(points.iter().all(|point| (point.norm() - 1.0).abs() < 1e-9 && (point.z - point.x / 2.0).abs() < 1e-9));
    let curve = &info["intersection"]["curves"][0];
    assert!(curve["closed"] == true && (curve["length"].as_f64().unwrap() - std::f64::consts::TAU).abs() < 1e-3);

    folder.write("a.toml", folder.text("a.toml").replace(", -1], [2, -2, 1]", ", 9], [2, -2, 9]"));
    assert_refused(&mut folder.limitset("export a.toml -o a.ply"), &["a.toml", "no point in common"]);
    assert!(folder.messages("render a.toml --size 64x48 -o a.png").contains("no point in common"));
    assert_eq!(folder.json("info a.toml")["intersection"]["form"], "empty");
}

#[test]
#[ignore = "needs the shared data"]
fn sections_of_other_peoples_closed_models_are_closed() {
    let names = ["models/LCD-knob.stl", "models/featuretype.STL", "models/brain.ply", "meshes/spot_control_mesh.obj"];
    check_each(&names.map(|name| (name.to_owned(), shared(name))), |_, path| {
        let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(35));
        let points = folder.export(&format!("{} --depth 0", word(path))).points;
        for _ in 0..4 {
            let middle = (points[random.usize(..points.len())] + points[random.usize(..points.len())]) / 2.0;
            let turn = nalgebra::Rotation3::new(Point::from_fn(|_, _| 4.0 * random.f64()));
            let corner = |[x, y]: [f64; 2]| <[f64; 3]>::from(middle + turn * Point::new(x, y, 0.0) * diagonal(&points));
            let plane = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(corner);
            let operands = format!(
                "mesh.file = {path:?}\n[[object]]\nhidden = true\npatch = {{ basis = 'bezier', size = [2, 2], points = {plane:?} }}"
            );
            folder.write(
                "a.toml",
                format!("version = 2\n[[object]]\nintersection.of = [2, 3]\n[[object]]\nhidden = true\n{operands}"),
            );
            let found = &folder.json("info a.toml")["intersection"];
            let are_closed = found["curves"].as_array().unwrap().iter().all(|curve| curve["closed"] == true);
            assert!(
                found["form"] == "curves" && are_closed && found["points"] == serde_json::json!([]),
                "{plane:?}: {found}"
            );
        }
    });
}

fn a_scene_is_as_rich_after_a_deep_zoom(scene: &str) {
    let folder = Folder::new();
    let picture = folder.render(&format!("{scene} --zoom 1e6 --size 160x120"));
    let edges = picture.pixels.windows(2).filter(|pair| pair[0][1].abs_diff(pair[1][1]) > 8).count();
    assert!(edges > picture.pixels.len() / 25, "{scene}: {edges}");
}

cases! {
    a_scene_is_as_rich_after_a_deep_zoom:
    section("sponge-section"),
    tree("tree --set object.depth=48 --set look.ground=false"),
}

#[test]
fn info_lists_the_generations_of_a_hoisted_curve_from_its_base_on() {
    let info = Folder::new().json("info hoisted-crossings --depth 3");
    let generations = info["generations"].as_array().unwrap();
    // Each generation has the base's loop, and five copies of the one before. From the second on, two copies cross too.
    let crossings = Vec::from_iter(generations.iter().map(|own| own["crossings"].as_u64().unwrap()));
    assert!(crossings[..3] == [1, 1 + 5, 1 + 5 * 6 + 2] && crossings[3] > 1 + 5 * crossings[2], "{crossings:?}");
    assert!(
        generations[0]["change"].is_null() && generations[3]["change"].as_f64() < generations[1]["change"].as_f64()
    );
    assert_eq!(info["limit_estimate"]["seems_to_converge"], true);
}
