//! A model as its owner knows it: its colours, its fine shape and its units, through the command line.

use crate::painted::{self, BLUE, QUARTERS, RED, SQUARES, pinholes, pixels_of_the_inside};
use crate::support::*;

const POLES: [([f64; 3], [u8; 3]); 2] = [([0.0, 1.0, 0.0], RED), ([0.0, -1.0, 0.0], BLUE)];
const SIDES: [([f64; 3], [u8; 3]); 2] = [([0.0, 0.5, 0.5], RED), ([3.0, 0.5, 0.5], BLUE)];

#[track_caller]
fn assert_coloured(model: &Model, expected: &[([f64; 3], [u8; 3])], what: &str) {
    for (place, colour) in expected {
        assert_eq!(model.colours[nearest(&[Point::from(*place)], &model.points)[0]], *colour, "{what} at {place:?}");
    }
}

fn colours_survive_welding_every_scheme_and_every_fit(flags: &str) {
    let folder = painted::folder();
    let export = |name: &str| folder.export(format!("{name} --depth 2 {flags}").trim());
    assert_coloured(&export("quarters.obj"), &QUARTERS, flags);
    assert_coloured(&export("poles.obj"), &POLES, flags);
}

cases! {
    colours_survive_welding_every_scheme_and_every_fit:
    default_scheme(""),
    catmull_clark("--scheme catmull-clark"),
    rejoined_quads("--scheme catmull-clark --set mesh.quads=true"),
    sqrt3("--scheme sqrt3"),
    butterfly("--scheme butterfly"),
    doo_sabin("--scheme doo-sabin"),
    fitted_doo_sabin("--fit 60 --scheme doo-sabin --detail 2"),
    points("--as points"),
    fitted("--fit 60"),
    fitted_subset("--fit 60 --detail 3 --off 4"),
    fitted_catmull_clark("--fit 60 --scheme catmull-clark --detail 1"),
}

fn colours_survive_an_export(format: &str) {
    let folder = painted::folder();
    folder.run(&format!("export quarters.obj --depth 1 --up z -o again.{format}"));
    let again = folder.export(&format!("again.{format} --depth 0"));
    let share = |colour| again.colours.iter().filter(|&&own| own == colour).count() as f64 / again.colours.len() as f64;
    assert!(QUARTERS.iter().all(|(_, colour)| share(*colour) > 0.2), "{format}");
}

cases! {
    colours_survive_an_export:
    obj("obj"),
    glb("glb"),
    three_mf("3mf"),
}

fn a_texture_is_as_sharp_as_its_image_on_a_cage_of_a_few_faces(flags: &str) {
    let folder = painted::folder();
    let model = folder.export(&format!("chequered.obj {flags}"));
    let mut checked = 0;
    for (point, colour) in model.points.iter().zip(&model.colours) {
        // Only points within a texel of a square's middle count. Without a fit they must also be near the mesh's
        // middle, since subdivision slides the surface along the model near its boundary.
        let [x, y] = [point.x, point.y].map(|at| at * f64::from(SQUARES));
        if [x, y].iter().all(|at| (at.fract() - 0.5).abs() < 0.25)
            && (flags.contains("fit") || (point.x - 0.5).abs().max((point.y - 0.5).abs()) < 0.15)
        {
            let expected = if (x as u32 + y as u32) % 2 == 1 { RED } else { BLUE };
            assert!((0..3).all(|i| colour[i].abs_diff(expected[i]) < 40), "{flags}: {colour:?} at {point:?}");
            checked += 1;
        }
    }
    assert!(checked > 3000, "{flags}: {checked}");
}

cases! {
    a_texture_is_as_sharp_as_its_image_on_a_cage_of_a_few_faces:
    as_given("--depth 7"),
    fitted("--fit 8 --depth 8"),
}

fn share_of(image: &Image, is_it: impl Fn([u8; 4]) -> bool) -> f64 {
    image.pixels.iter().filter(|&&pixel| is_it(pixel)).count() as f64 / image.pixels.len() as f64
}

#[test]
fn a_subset_carries_the_colours_in_every_style_over_a_paler_ghost_or_none() {
    let folder = painted::folder();
    let is_green = |[red, green, blue, _]: [u8; 4]| green > 120 && red.max(blue) < green / 2;
    let green = |flags: &str| share_of(&folder.render(format!("quarters.obj --size 300x300 {flags}").trim()), is_green);
    let whole = green("");
    assert!(whole > 0.1 && green("--set look.colouring=auto") == 0.0 && green("--set colour=#888888") == 0.0);
    assert!((green("--depth 0") / whole - 1.0).abs() < 0.1 && (green("--depth 0.5") / whole - 1.0).abs() < 0.1);
    for flags in [
        "--depth 1",
        "--depth 1 --set look.ghost=false",
        "--depth 1.5",
        "--set look.style=points",
        "--fit 40 --detail 2",
    ] {
        let share = green(&format!("--off 4 {flags}")) / whole;
        assert!((0.05..0.95).contains(&share), "{flags}: {share}");
    }
}

#[test]
fn a_saved_scene_a_picture_and_a_link_keep_the_fit_and_its_colours_without_the_model() {
    let folder = painted::folder();
    folder.run("export quarters.obj --fit auto --detail 2 --preset gasket -o a.toml");
    assert_eq!(folder.json("info a.toml")["fit"], serde_json::json!({"faces": 300, "detail": 2, "wrap": false}));
    assert!(folder.text("a.toml").contains("fit = 300\ndetail = 2\n"));
    let picture = folder.render("quarters.obj --fit auto --detail 2 --preset gasket --size 200x150");
    std::fs::copy(folder.path("rendered.png"), folder.path("fitted.png")).unwrap();
    folder.run("render quarters.obj --size 64x48 -o direct.png");
    assert_refused(&mut folder.limitset("render chequered.obj -o chequered.png"), &["chequered.png", "overwrite"]);
    let link = folder.run("link quarters.obj");
    std::fs::remove_file(folder.path("quarters.obj")).unwrap();
    for input in ["a.toml", "fitted.png"] {
        assert!(folder.render(&format!("{input} --size 200x150")) == picture, "{input}");
    }
    for input in ["direct.png", link.trim()] {
        assert_coloured(&folder.export(&format!("{input} --depth 1")), &QUARTERS, "without its files");
    }
    assert!(folder.messages("info a.toml --detail 3").contains("the cage lacks 1 level of detail"));
    assert_eq!(folder.json("info a.toml --detail 1")["fit"]["detail"], 1);

    let damaged = folder.text("a.toml").replacen("levels = [\n  \"", "levels = [\n  \"AAAA", 1);
    folder.write("b.toml", damaged);
    assert_refused(&mut folder.limitset("info b.toml"), &["b.toml", "line", "packed numbers are damaged"]);
}

#[test]
fn detail_leaves_the_pattern_on_the_coarse_faces_and_a_link_says_what_it_leaves_out() {
    let folder = Folder::new();
    folder.run("export genus-two --off none --depth 2 --set look.colouring=map -o model.ply");
    folder.run("export model.ply --fit 200 --preset gasket -o a.toml");
    folder.run("export a.toml --detail 5 -o b.toml");
    let [coarse, fine] = ["a.toml", "b.toml"].map(|name| folder.json(&format!("info {name}")));
    assert!(fine["fit_distances"]["mean"].as_f64().unwrap() < coarse["fit_distances"]["mean"].as_f64().unwrap() / 10.0);
    assert!(fine["control_bounds"] == coarse["control_bounds"] && fine["dimension"] == coarse["dimension"]);
    assert_eq!([0, 2].map(|depth| folder.export(&format!("b.toml --depth {depth}")).faces.len()), [200, 200 * 9]);
    assert!(folder.export("b.toml --off none --depth 3").closed_volumes().is_some());
    folder.run("export b.toml --depth 2 -o b.stl");
    let close = folder.render("b.toml --zoom 1e9 --size 160x120");
    assert!(close.pixels.iter().collect::<std::collections::HashSet<_>>().len() > 20, "a deep zoom finds the pattern");

    assert!(
        folder.messages("link b.toml").contains("a link has no room for the model's colours and the finest detail")
    );
    let linked = folder.json(&format!("info {}", folder.run("link b.toml").trim()));
    assert!((2..5).contains(&linked["fit"]["detail"].as_u64().unwrap()), "{}", linked["fit"]);
    assert_refused(&mut folder.limitset("info a.toml --detail 6"), &["6 levels of detail is past the limit of 5"]);
    assert_refused(&mut folder.limitset("info model.ply --fit 9000 --detail 5"), &["faces at the finest level"]);
    assert!(folder.messages("info genus-two --fit 20").contains("the fit is far off: it strays by"));
}

const POST: &str = "v 0 0 0\nv 1 0 0\nv 0 5 0\nv 1 5 0\nv 0 0 2\nv 1 0 2\nv 0 5 2\nv 1 5 2\n\
    f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";

fn size_of(folder: &Folder, call: &str) -> Point {
    let bounds: [[f64; 3]; 2] =
        serde_json::from_value(folder.json(&format!("info {call}"))["control_bounds"].clone()).unwrap();
    Point::from(bounds[1]) - Point::from(bounds[0])
}

#[test]
fn a_sized_export_is_upright_in_3mf_and_in_metres_in_glb() {
    let folder = Folder::new();
    folder.write("post.obj", POST);
    for (format, size) in [("3mf", [16.0, 32.0, 80.0]), ("stl", [16.0, 80.0, 32.0]), ("glb", [0.016, 0.08, 0.032])] {
        let said = folder.messages(&format!("export post.obj --crease-angle 30 --depth 1 --size-mm 80 -o a.{format}"));
        assert!(!said.contains("warning"), "{said}");
        assert!((size_of(&folder, &format!("a.{format}")) - Point::from(size)).norm() < 1e-6, "{format}");
    }
    assert!((folder.export("a.3mf --crease-angle 30 --depth 1").closed_volumes().unwrap()[0] - 40_960.0).abs() < 0.01);
    folder.write("tent.obj", TENT);
    assert!(folder.messages("export tent.obj --depth 1 --size-mm 80 -o a.3mf").contains("a solid in 1 piece"));
}

#[test]
fn a_scene_from_before_reads_its_model_as_it_did() {
    let folder = Folder::new();
    folder.write("post.obj", POST);
    folder.run("export post.obj --crease-angle 30 --depth 0 -o a.glb");
    // Its node is hidden, and the room at the end of its JSON takes the longer text.
    let (glb, hidden) = (folder.read("a.glb"), r#""extensions":{"KHR_node_visibility":{"visible":false}},"mesh":0"#);
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    let json = String::from_utf8_lossy(&glb[20..20 + length]).replacen(r#""mesh":0"#, hidden, 1);
    assert!(json.trim_end().len() <= length);
    folder.write("a.glb", [&glb[..20], &json.as_bytes()[..length], &glb[20 + length..]].concat());
    assert_refused(&mut folder.limitset("info a.glb"), &["it has no faces"]);
    folder.write("old.toml", "version = 1\n[[object]]\nmesh = { file = \"a.glb\", tidy = true }\n");
    assert_eq!(size_of(&folder, "old.toml"), Point::new(1.0, 5.0, 2.0));
}

fn an_irregular_mesh_has_no_pinholes(flags: &str) {
    let folder = Folder::new();
    painted::write_irregular(&folder);
    assert_eq!(pinholes(&folder, &format!("sheet.obj --size {flags}")), 0, "{flags}");
    assert_eq!(pixels_of_the_inside(&folder, &format!("ball.obj --size {flags}")), 0, "{flags}");
}

cases! {
    an_irregular_mesh_has_no_pinholes:
    small("640x360"),
    draft("640x360 --quality draft"),
    subset("640x360 --off 4"),
    large("1600x900"),
    catmull_clark("640x360 --scheme catmull-clark"),
}

fn asset(name: &str) -> String {
    word(&shared(&format!("assets/{name}")))
}

/// Returns the bounds of a cube with a corner at the origin.
fn cube(side: f64) -> [f64; 6] {
    [0.0, 0.0, 0.0, side, side, side]
}

fn case(name: &str) -> String {
    word(&shared(&format!("../cases/models/{name}")))
}

fn a_shared_case_or_asset_has_its_faces_and_bounds(input: String, faces: u32, bounds: [f64; 6]) {
    let folder = Folder::new();
    let info = folder.json(&format!("info {input}"));
    let found: [[f64; 3]; 2] = serde_json::from_value(info["control_bounds"].clone()).unwrap();
    let is_near = |(found, right): (&f64, f64)| (found - right).abs() < 1e-4 * right.abs().max(1.0);
    assert!(info["faces"] == faces && found.as_flattened().iter().zip(bounds).all(is_near), "{input}: {found:?}");
}

cases! {
    #[ignore = "needs the shared data"]
    a_shared_case_or_asset_has_its_faces_and_bounds:
    skinned_bar(case("skinned-bar.glb"), 20, [4.75, 0.0, -0.25, 6.0, 1.25, 0.25]),
    morph_default(case("morph-default.glb"), 12, [0.0, 0.0, 0.0, 1.0, 3.0, 1.0]),
    morph_node(case("morph-node.glb"), 12, [0.0, 0.0, 0.0, 1.0, 5.0, 1.0]),
    instanced(case("instanced.glb"), 36, [0.0, 10.0, -1.0, 8.0, 12.0, 2.0]),
    hidden_node(case("hidden-node.glb"), 12, cube(1.0)),
    float_counts(case("float-counts.gltf"), 12, cube(1.0)),
    draco_cube(case("draco-cube.glb"), 12, cube(1.0)),
    meshopt_cube(case("meshopt-cube.glb"), 12, cube(1.0)),
    modifier(case("modifier.3mf"), 12, cube(20.0)),
    negative_volume(case("negative-volume.3mf"), 12, cube(20.0)),
    support_volumes(case("support-volumes.3mf"), 12, cube(20.0)),
    bambu_parts(case("bambu-parts.3mf"), 12, cube(20.0)),
    inches(case("inches.3mf"), 24, [0.0, 0.0, 0.0, 76.2, 25.4, 25.4]),
    microns(case("microns.3mf"), 12, [0.0, 0.0, 0.0, 20.0, 10.0, 5.0]),
    cesium_man(asset("CesiumMan.glb"), 4672, [-0.131, 0.0, -0.5691, 0.181, 1.5065, 0.5691]),
    // The weights of its hands add up to as much as 1.76. These bounds are NumPy's, with each sum brought to 1.
    robot(asset("RobotExpressive.glb"), 3237, [-1.5207, -0.0203, -1.2691, 1.5788, 4.4409, 1.416]),
    instance_test(asset("InstanceTest.glb"), 200_000, [-1.3479, -1.0025, -0.8149, 1.3569, 0.9659, 0.8579]),
    draco_box(asset("Box_Draco.glb"), 12, [-0.5, -0.5, -0.5, 0.5, 0.5, 0.5]),
    littlest_tokyo(asset("LittlestTokyo.glb") + " --set mesh.alpha=false", 141_802, [-359.11, -211.5, -301.6, 185.95, 222.81, 250.44]),
    modifier_group(asset("modifierGroup.3mf"), 12, [115.2, 115.2, 0.0, 140.8, 140.8, 25.6]),
    multiprop(asset("multiprop-opaque.3mf"), 12, cube(100.0)),
}

fn the_shared_cases_keep_their_colours(names: &str, expected: &[([f64; 3], [u8; 3])]) {
    let folder = Folder::new();
    for (name, flags) in names.split(' ').flat_map(|name| [(name, ""), (name, " --fit 500")]) {
        assert_coloured(&folder.export(&format!("{} --depth 2{flags}", case(name))), expected, name);
    }
}

cases! {
    #[ignore = "needs the shared data"]
    the_shared_cases_keep_their_colours:
    by_vertex("red-blue.ply red-blue.glb", &POLES),
    by_texture("checker-ball.obj checker-ball.glb", &QUARTERS),
    by_material("two-colours.obj two-colours.glb two-colours.3mf", &SIDES),
}

#[test]
#[ignore = "needs the shared data"]
fn a_fit_of_many_parts_keeps_their_volume() {
    let folder = Folder::new();
    let volume: f64 = folder
        .export(&format!("{} --fit 500 --depth 2", case("many-parts.obj")))
        .closed_volumes()
        .unwrap()
        .iter()
        .sum();
    assert!((volume / 13.55 - 1.0).abs() < 0.05, "{volume}");
}

#[test]
#[ignore = "needs the shared data"]
fn a_fit_that_misses_sunk_holes_suggests_an_automatic_one() {
    let folder = Folder::new();
    assert!(folder.messages(&format!("info {} --fit 500", case("sunk-holes.3mf"))).contains("Try --fit auto"));
}

#[test]
#[ignore = "needs the shared data"]
fn the_shared_irregular_meshes_have_no_pinholes() {
    let folder = Folder::new();
    for flags in ["640x360", "640x360 --quality draft"] {
        assert_eq!(pinholes(&folder, &format!("{} --size {flags}", case("irregular-sheet.ply"))), 0);
        assert_eq!(pixels_of_the_inside(&folder, &format!("{} --size {flags}", case("irregular-ball.ply"))), 0);
    }
}

fn four_levels_of_detail_meet_the_shared_scans(name: &str) {
    let info = Folder::new().json(&format!("info {} --fit 200 --detail 4", word(&shared(&format!("models/{name}")))));
    let [mean, most] = ["mean", "percentile_99"].map(|figure| info["fit_distances"][figure].as_f64().unwrap());
    assert!(mean < 2e-4 && most < 1.5e-3, "{name}: {mean}, {most}");
}

cases! {
    #[ignore = "needs the shared data"]
    four_levels_of_detail_meet_the_shared_scans:
    laurana("Laurana50k.ply"),
    bunny("stanford-bunny.obj"),
    fertility("fertility.off"),
}

#[test]
#[ignore = "needs the shared data"]
fn an_automatic_fit_has_the_outline_of_every_shared_model() {
    let is_model = |(name, _): &(String, _)| !["bin", "jpg", "png"].iter().any(|ending| name.ends_with(ending));
    let mut models = [shared_files("models"), shared_files("assets")].concat();
    models.retain(is_model);
    check_each(&models, |name, path| {
        let folder = Folder::new();
        let said = folder.messages(&format!("export {} --fit auto -o a.toml", word(path)));
        // It is 2,500 separate balls.
        if name == "InstanceTest.glb" {
            assert!(
                said.contains("wrote")
                    && folder.messages("render a.toml --size 8x8 -o a.png").contains("its outline overlaps")
            );
            return;
        }
        let given = folder.export(&format!("{} --scheme loop --crease-angle 0 --depth 0", word(path)));
        let (faces, fitted) = (folder.export("a.toml --depth 0").faces.len(), folder.export("a.toml --depth 4"));
        let overlap = (0..3).map(|axis| outline_overlap([&given, &fitted], axis)).fold(1.0, f64::min);
        assert!(faces < 3000 && overlap >= 0.95, "{name}: {faces} faces, an overlap of {overlap}");
    });
}

/// Tests the middles of 500 by 500 squares against each triangle.
fn outline_overlap(models: [&Model; 2], axis: usize) -> f64 {
    const SIDE: usize = 500;
    let (points, size) = (&models[0].points, 1.02 * diagonal(&models[0].points));
    let low = points.iter().fold(points[0], |low, point| low.inf(point)).add_scalar(-0.01 * size);
    let [one, other] = models.map(|model| {
        let mut covered = vec![false; SIDE * SIDE];
        for face in &model.faces {
            let [a, b, c] =
                [0, 1, 2].map(|i| ((model.points[face[i] as usize] - low) * SIDE as f64 / size).remove_row(axis));
            let (min, max) = (a.inf(&b).inf(&c), a.sup(&b).sup(&c));
            for row in min.y as usize..(max.y as usize + 1).min(SIDE) {
                for column in min.x as usize..(max.x as usize + 1).min(SIDE) {
                    let at = nalgebra::Vector2::new(column as f64 + 0.5, row as f64 + 0.5);
                    let turns = [(a - at).perp(&(b - at)), (b - at).perp(&(c - at)), (c - at).perp(&(a - at))];
                    covered[row * SIDE + column] |=
                        turns.iter().all(|&turn| turn > 0.0) || turns.iter().all(|&turn| turn < 0.0);
                }
            }
        }
        covered
    });
    let count = |holds: fn(bool, bool) -> bool| one.iter().zip(&other).filter(|(a, b)| holds(**a, **b)).count() as f64;
    count(|a, b| a && b) / count(|a, b| a || b)
}

/// Each uv is its point, so they stay equal if both are smoothed alike. The texture's red is its u.
fn a_texture_follows_an_uneven_cage(scheme: &str) {
    const STEPS: [f64; 6] = [0.02, 0.07, 0.12, 0.88, 0.93, 0.98];
    let (folder, mut text) = (Folder::new(), String::from("mtllib a.mtl\nusemtl ramp\n"));
    for (x, y) in STEPS.iter().flat_map(|y| STEPS.iter().map(move |x| (x, y))) {
        text += &format!("v {x} {y} 0\nvt {x} {y}\n");
    }
    for [a, b, c, d] in (1..30).filter(|first| first % 6 != 0).map(|first| [first, first + 1, first + 7, first + 6]) {
        text += &format!("f {a}/{a} {b}/{b} {c}/{c} {d}/{d}\n");
    }
    folder.write("a.obj", text);
    folder.write("a.mtl", "newmtl ramp\nmap_Kd -clamp on ramp.png\n");
    folder.write("ramp.png", painted::png(256, |x, _| [x as u8, 0, 0]));
    let model = folder.export(&format!("a.obj --scheme {scheme} --depth 3"));
    let slide = |(point, colour): (&Point, &[u8; 3])| (point.x.clamp(0.0, 1.0) - f64::from(colour[0]) / 255.0).abs();
    let most = model.points.iter().zip(&model.colours).map(slide).fold(0.0, f64::max);
    assert!(most < 0.01, "{scheme}: {most}");
}

cases! {
    a_texture_follows_an_uneven_cage:
    catmull_clark("catmull-clark"),
    of_loop("loop"),
    sqrt3("sqrt3"),
    doo_sabin("doo-sabin"),
    butterfly("butterfly"),
}

#[test]
fn the_gif_of_a_photograph_is_as_close_as_that_of_ffmpegs_palette() {
    let folder = painted::folder();
    folder.write("quarters.png", painted::png(128, |x, y| [2 * x as u8, 2 * y as u8, (128 + x - y) as u8]));
    let video = "record quarters.obj --look studio --size 320x240 --frames 0..1";
    for output in ["ours.gif", "frames/"] {
        folder.run(&format!("{video} -o {output}"));
    }
    let ffmpeg = |arguments: &str| succeed(folder.command("ffmpeg").args(["-v", "error"]).args(arguments.split(' ')));
    ffmpeg("-i frames/00000.png -lavfi split[a][b];[a]palettegen[p];[b][p]paletteuse theirs.gif");
    let [ours, theirs] = ["ours", "theirs"].map(|name| {
        ffmpeg(&format!("-i {name}.gif -pix_fmt rgba {name}.png"));
        Image::from_png(&folder.read(&format!("{name}.png")))
            .difference(&Image::from_png(&folder.read("frames/00000.png")))
    });
    assert!(ours <= theirs && theirs > 0.3, "{ours} against {theirs}");
}
