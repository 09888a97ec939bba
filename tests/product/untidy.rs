//! Models as other programs write them, each held against its tidy twin, and the flags that serve them.

use crate::support::*;

/// These are the volumes at depth 3 of a cube of side 2: under Catmull-Clark, and triangulated under Loop.
const CUBE_VOLUME: f64 = 2.5769;
const LOOP_CUBE_VOLUME: f64 = 2.9462;

type Faces = Vec<Vec<Point>>;

fn cube() -> Faces {
    let corner = |i: usize| Point::from_fn(|axis, _| if i >> (2 - axis) & 1 == 1 { 1.0 } else { -1.0 });
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
        .map(|face| face.map(corner).to_vec())
        .into()
}

fn mapped(faces: &Faces, map: impl Fn(&Point) -> Point) -> Faces {
    faces.iter().map(|face| face.iter().map(&map).collect()).collect()
}

fn reversed(faces: &Faces) -> Faces {
    faces.iter().map(|face| face.iter().rev().copied().collect()).collect()
}

fn triangulated(faces: &Faces) -> Faces {
    faces.iter().flat_map(|face| (2..face.len()).map(|i| vec![face[0], face[i - 1], face[i]])).collect()
}

/// The faces of an island share their vertices, and different islands share none.
fn obj(islands: &[&[Vec<Point>]]) -> String {
    let mut text = String::new();
    let mut earlier = 0;
    for island in islands {
        let mut points: Vec<Point> = Vec::new();
        for face in *island {
            let mut line = String::from("f");
            for corner in face {
                if !points.contains(corner) {
                    points.push(*corner);
                    text += &format!("v {} {} {}\n", corner.x, corner.y, corner.z);
                }
                line += &format!(" {}", earlier + 1 + points.iter().position(|point| point == corner).unwrap());
            }
            text += &format!("{line}\n");
        }
        earlier += points.len();
    }
    text
}

fn stl(faces: &Faces) -> String {
    let vertex = |corner: &Point| format!("vertex {} {} {}\n", corner.x, corner.y, corner.z);
    let facet = |face: &Vec<Point>| {
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", face.iter().map(vertex).collect::<String>())
    };
    format!("solid part\n{}endsolid part\n", triangulated(faces).iter().map(facet).collect::<String>())
}

fn ply(vertices: &[String], list: &str, rows: &[String]) -> String {
    let header = format!(
        "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element {list} {}\nproperty list int int vertex_indices\nend_header\n",
        vertices.len(),
        rows.len()
    );
    header + &[vertices, rows].concat().join("\n")
}

/// Gives every face vertices of its own, after some that no face uses.
fn ply_by_face(unused: &[&str], faces: &Faces) -> String {
    let corners = faces.concat().into_iter().map(|corner| format!("{} {} {}", corner.x, corner.y, corner.z));
    let vertices: Vec<String> = unused.iter().map(|line| line.to_string()).chain(corners).collect();
    let row = |face: usize| (0..4).fold("4".into(), |row, i| format!("{row} {}", unused.len() + 4 * face + i));
    ply(&vertices, "face", &(0..faces.len()).map(row).collect::<Vec<String>>())
}

#[track_caller]
fn assert_volumes(model: &Model, expected: &[f64], name: &str) {
    let found = model.closed_volumes().unwrap_or_else(|| panic!("{name} is not closed"));
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 6e-5),
        "{name}: {found:?}"
    );
}

fn shifted_cube(by: [f64; 3]) -> Faces {
    mapped(&cube(), |point| point + Point::from(by))
}

fn mirrored_cube() -> Faces {
    mapped(&shifted_cube([-3.0, 0.0, 0.0]), |point| Point::new(-point.x, point.y, point.z))
}

/// One corner of one face is off by a rounding error.
fn inexact_octahedron() -> Faces {
    let axis = |i: usize, sign: f64| Point::ith(i, sign);
    let mut octahedron: Faces = (0..8)
        .map(|i| [1, 2, 4].map(|bit| if i & bit == 0 { 1.0 } else { -1.0 }))
        .map(|[x, y, z]| {
            if x * y * z > 0.0 {
                vec![axis(0, x), axis(1, y), axis(2, z)]
            } else {
                vec![axis(1, y), axis(0, x), axis(2, z)]
            }
        })
        .collect();
    octahedron[0][0].y += 1.2e-16;
    octahedron
}

fn tetrahedron_in_strips() -> String {
    let vertices = ["1 1 1", "1 -1 -1", "-1 1 -1", "-1 -1 1"].map(String::from);
    ply(&vertices, "tristrips", &["8 0 1 2 3 -1 2 3 0".into(), "3 0 3 1".into()])
}

fn untidy_files_give_the_surfaces_of_their_tidy_twins_and_say_what_was_done(
    name: &str,
    content: String,
    volumes: &[f64],
    said: &str,
) {
    let folder = Folder::new();
    folder.write(name, content);
    let messages = folder.messages(&format!("export {name} --crease-angle 180 --depth 3 -o out.ply"));
    assert!(messages.contains(said), "{name}: {messages}");
    assert_volumes(&Model::from_ply(&folder.read("out.ply")), volumes, name);
}

cases! {
    untidy_files_give_the_surfaces_of_their_tidy_twins_and_say_what_was_done:
    by_face("by-face.ply", ply_by_face(&[], &cube()), &[CUBE_VOLUME], "welded 16 vertices"),
    islands("islands.obj", obj(&[&cube()[..1], &cube()[1..3], &cube()[3..]]), &[CUBE_VOLUME], "welded 10 vertices"),
    nearly_equal("near.stl", stl(&inexact_octahedron()), &[0.29725], "welded 1 vertex"),
    both_sides(
        "both-sides.obj",
        obj(&[&[cube(), reversed(&cube())].concat()]),
        &[CUBE_VOLUME],
        "dropped 6 back-to-front repeats",
    ),
    touching(
        "touching.stl",
        stl(&[cube(), shifted_cube([2.0, 2.0, 0.0])].concat()),
        &[LOOP_CUBE_VOLUME; 2],
        "parted 1 edge",
    ),
    inside_out("inside-out.obj", obj(&[&reversed(&cube())]), &[CUBE_VOLUME], "turned 1 inside-out shell"),
    mirrored("mirrored.obj", obj(&[&cube(), &mirrored_cube()]), &[CUBE_VOLUME; 2], "turned 1 inside-out shell"),
    unused_in_ply("missed.ply", ply_by_face(&["nan nan nan"], &cube()), &[CUBE_VOLUME], "ignored 1 unused vertex"),
    unused_in_obj(
        "missed.obj",
        obj(&[&cube()]) + "v -nan(ind) inf 1.#QNAN\n",
        &[CUBE_VOLUME],
        "ignored 1 unused vertex",
    ),
    strips("strips.ply", tetrahedron_in_strips(), &[0.098355], "wrote"),
    spaced_keywords(
        "spaced.stl",
        stl(&cube()).replace("endsolid", "end solid").replace("endloop", "end loop"),
        &[LOOP_CUBE_VOLUME],
        "wrote",
    ),
}

#[test]
fn a_scene_keeps_its_untidy_geometry_and_point_numbers_until_it_asks() {
    let folder = Folder::new();
    folder.write("a.ply", ply_by_face(&[], &cube()));
    let scene = "version = 1\n[[object]]\n[object.mesh]\nfile = \"a.ply\"\nmoved = [{ point = 7, to = [1, -1, 5] }]\n";
    folder.write("a.toml", scene);
    let info = folder.json("info a.toml");
    assert!(info["control_points"] == 24, "{info}");
    assert!(folder.export("a.toml --depth 1").closed_volumes().is_none());
    assert_eq!(folder.json("info a.toml --set mesh.tidy=false")["warnings"], serde_json::json!([]));

    folder.write("a.toml", format!("{scene}tidy = true"));
    let info = folder.json("info a.toml");
    assert!(info["control_points"] == 8 && info["control_bounds"][1][2] == 5.0, "{info}");
    assert_eq!(folder.export("a.toml --depth 1").closed_volumes().unwrap().len(), 1, "a moved point opens no seam");
    assert!(
        folder.render("a.toml --size 80x60") == {
            std::fs::rename(folder.path("rendered.png"), folder.path("first.png")).unwrap();
            folder.render("first.png --size 80x60")
        },
        "a picture carries the repair"
    );
}

#[test]
fn a_machined_part_keeps_its_volume_unless_it_is_to_melt() {
    let folder = Folder::new();
    folder.write("plate.stl", stl(&mapped(&cube(), |point| point.component_mul(&Point::new(20.0, 10.0, 1.0)))));
    assert!(folder.messages("info plate.stl").contains("looks machined"));
    folder.run("render plate.stl --size 32x32 -o a.png");
    folder.run("export plate.stl --depth 0 -o a.glb");
    folder.write(
        "a.toml",
        "version = 2
[[object]]
mesh.file = 'plate.stl'
",
    );
    for name in ["plate.stl", "a.png", "a.glb", "a.toml"] {
        assert_volumes(&folder.export(&format!("{name} --depth 3")), &[1600.0], name);
    }
    folder.write(
        "old.toml",
        "version = 1
[[object]]
mesh.file = 'plate.stl'
",
    );
    for call in ["plate.stl --crease-angle 180", "old.toml"] {
        assert!(folder.export(&format!("{call} --depth 3")).closed_volumes().unwrap()[0] < 800.0, "{call}");
    }
    folder.run("export torus --depth 3 -o smooth.stl");
    assert!(!folder.messages("info smooth.stl").contains("machined"));
}

#[test]
fn a_model_of_boxes_stays_boxes_and_one_box_is_a_cage() {
    let folder = Folder::new();
    for count in [1, 4] {
        let mut text = String::new();
        for number in 0..count {
            (0..8).for_each(|corner| {
                text += &format!(
                    "v {} {} {}
",
                    2 * number + corner % 2,
                    corner / 2 % 2,
                    corner / 4
                )
            });
            text += "f -8 -6 -5 -7
f -4 -3 -1 -2
f -8 -7 -3 -4
f -6 -2 -1 -5
f -8 -4 -2 -6
f -7 -5 -1 -3
";
        }
        folder.write("a.obj", text);
        let volume = folder.export("a.obj --depth 3").closed_volumes().unwrap()[0];
        assert!(if count == 1 { volume < 0.4 } else { (volume - 1.0).abs() < 1e-9 }, "{count}: {volume}");
    }
}

#[test]
fn triangulated_quads_are_rejoined_when_asked_and_our_own_glb_opens_closed() {
    let folder = Folder::new();
    folder.write("a.obj", obj(&[&triangulated(&cube())]));
    assert_volumes(&folder.export("a.obj --depth 3"), &[LOOP_CUBE_VOLUME], "triangles");
    assert_volumes(&folder.export("a.obj --depth 3 --set mesh.quads=true"), &[CUBE_VOLUME], "quads");
    assert_eq!(folder.json("info a.obj --set mesh.quads=true")["faces"], 6);
    folder.run("export a.obj --crease-angle 30 --depth 0 -o a.glb");
    assert_volumes(&folder.export("a.glb --depth 3"), &[LOOP_CUBE_VOLUME], "GLB");
}

#[test]
fn up_stands_a_model_on_any_axis() {
    let folder = Folder::new();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        // The tower tapers towards the top of that axis.
        let tower = |point: &Point| {
            let mut tapered = point * (1.0 - 0.8 * point[axis]);
            tapered[axis] = 8.0 * point[axis];
            tapered
        };
        folder.write("a.obj", obj(&[&mapped(&cube(), tower)]));
        let picture = folder.render(&format!("a.obj --up {name} --size 100x100 --transparent"));
        let widths: Vec<usize> =
            picture.pixels.chunks(100).map(|row| row.iter().filter(|pixel| pixel[3] > 0).count()).collect();
        assert!(widths[25] > 0 && widths[25] < widths[70] && widths[70] < 40, "{name}: {widths:?}");
    }
}

#[test]
fn single_precision_far_from_the_origin_gets_a_warning() {
    let folder = Folder::new();
    folder.write("near.obj", obj(&[&cube()]));
    folder.write("far.obj", obj(&[&mapped(&cube(), |point| point * 2.0 + Point::new(5e5, 5.4e6, 300.0))]));
    assert!(folder.messages("export far.obj --depth 4 -o a.stl").contains("warning: a.stl: STL lacks the digits"));
    assert!(folder.messages("export far.obj --depth 4 -o a.glb").contains("GLB lacks the digits"));
    for call in ["far.obj -o a.ply", "near.obj -o a.stl"] {
        assert!(!folder.messages(&format!("export {call} --depth 4")).contains("warning"));
    }
}

#[test]
fn every_edge_around_a_vertex_of_valence_two_is_on_two_triangles() {
    let folder = Folder::new();
    for turn in 0..4 {
        let mut faces = cube();
        let [a, b, c, d] = faces.remove(3)[..] else { unreachable!() };
        let apex = Point::new(0.0, 1.3, 0.0);
        faces.extend([vec![a, b, c, apex], vec![a, apex, c, d]]);
        faces.iter_mut().skip(5).for_each(|face| face.rotate_left(turn));
        folder.write("a.obj", obj(&[&faces]));
        folder.run("export a.obj --depth 2 -o a.stl");
        let mut uses = std::collections::HashMap::new();
        let bytes = folder.read("a.stl");
        for record in bytes[84..].chunks(50) {
            let corner = |i: usize| &record[12 + 12 * (i % 3)..][..12];
            (0..3).for_each(|i| {
                *uses.entry([corner(i).min(corner(i + 1)), corner(i).max(corner(i + 1))]).or_insert(0) += 1
            });
        }
        assert!(uses.len() == 7 * 16 * 3 && uses.values().all(|&count| count == 2), "turn {turn}");
    }
}

#[test]
fn a_fixed_boundary_is_the_control_polygon() {
    let folder = Folder::new();
    folder.write("tent.obj", TENT);
    for scheme in SCHEMES {
        let on_square = |boundary: &str| {
            let model = folder.export(&format!("tent.obj --scheme {scheme} --depth 2 --set mesh.boundary={boundary}"));
            let mut rim = model.points.iter().filter(|point| point.y.abs() < 1e-12).peekable();
            assert!(rim.peek().is_some());
            rim.all(|point| ((point.x - 1.0).abs().max((point.z + 1.0).abs()) - 1.0).abs() < 1e-12)
        };
        assert!(on_square("fixed") && !on_square("edge-and-corner"), "{scheme}");
    }
}

/// Writes a torus of 102,400 triangles.
fn write_dense_torus(folder: &Folder) {
    let cells = 320 * 160;
    let mut text = String::new();
    for cell in 0..cells {
        let [u, v] =
            [f64::from(cell % 320) / 320.0, f64::from(cell / 320) / 160.0].map(|turn| turn * std::f64::consts::TAU);
        text += &format!("v {} {} {}\n", (3.0 + v.cos()) * u.cos(), v.sin(), -(3.0 + v.cos()) * u.sin());
        let at = |i: u32, j: u32| 1 + (cell % 320 + i) % 320 + (cell / 320 + j) % 160 * 320;
        text += &format!("f {0} {1} {2}\nf {0} {2} {3}\n", at(0, 0), at(1, 0), at(1, 1), at(0, 1));
    }
    folder.write("dense.obj", text);
}

#[test]
fn a_dense_mesh_shows_its_maps_mean_colour_gets_a_hint_and_exports_its_subset() {
    let folder = Folder::new();
    write_dense_torus(&folder);
    let messages = folder.messages("render dense.obj --off 1,4 --size 160x90 --transparent -o a.png");
    assert!(
        messages.lines().any(|line| line.starts_with("hint: dense.obj: ") && line.contains("--fit auto")),
        "{messages}"
    );
    // Orange and green are on, and their mean has far less blue than green.
    let picture = Image::from_png(&folder.read("a.png"));
    let solid: Vec<_> = picture.pixels.iter().filter(|pixel| pixel[3] == 255).collect();
    let olive = solid.iter().filter(|[r, g, b, _]| b < g && r.abs_diff(*g) < 25).count();
    assert!(solid.len() > 2000 && olive * 100 > solid.len() * 98, "{olive} of {}", solid.len());
    assert!(!folder.messages("render dense.obj --size 160x90 -o a.png").contains("hint"));

    assert_eq!(folder.export("dense.obj --off 4").faces.len(), 3 * 102_400);
    assert_eq!(folder.export("dense.obj --off 4 --scheme catmull-clark").faces.len(), 9 * 102_400);
    assert!(folder.messages("export dense.obj --off 4 --depth 0 -o a.ply").contains("that takes depth 1"));
}

#[test]
fn a_mesh_opens_in_one_colour_until_a_map_goes_off() {
    let folder = Folder::new();
    folder.write("a.obj", obj(&[&cube()]));
    let picture = |flags: &str| folder.render(&format!("a.obj --size 80x60 {flags}"));
    assert!(picture("--off none") == picture("--set look.colouring=plain"));
    assert!(picture("--off none").difference(&picture("--set look.colouring=map")) > 5.0);
    assert!(picture("--off 4") == picture("--off 4 --set look.colouring=map"));
}

#[test]
fn resuming_notices_a_changed_dense_mesh_and_the_tail_of_a_longer_video() {
    let folder = Folder::new();
    write_dense_torus(&folder);
    let record = |seconds: u32| {
        folder.messages(&format!("record dense.obj --size 32x32 --fps 1 --seconds {seconds} --resume -o f/"))
    };
    assert!(record(2).contains("wrote 2 frames") && record(2).contains("wrote 0 frames"));
    // Two faces swap their places, which leaves even the camera as it was.
    folder.write("dense.obj", folder.text("dense.obj").replacen("f 1 2 322\nf 1 322 321", "f 1 322 321\nf 1 2 322", 1));
    assert!(record(2).contains("wrote 2 frames"));
    assert!(record(1).contains("still holds 1 frame of a longer video, from 00001.png on"));
}
