//! Each limit of the manual is refused at once, and the budgets hold for a whole scene.

use crate::support::*;
use base64::Engine;
use std::io::{Read, Write};

/// A refusal may take this much memory and processor time. Whatever is refused would take far more.
const CAP: &str = "ulimit -d 500000; ulimit -t 20";
/// The kinds of a mesh must be told apart before their weights can be estimated.
const CAP_FOR_WEIGHTS: &str = "ulimit -d 2000000; ulimit -t 20";

fn scene(keys: &str) -> String {
    format!("version = 2\n[[object]]\n{keys}\n")
}

fn list<T: std::fmt::Debug>(count: usize, entry: impl FnMut(usize) -> T) -> String {
    format!("{:?}", Vec::from_iter((0..count).map(entry)))
}

fn zlib(bytes: impl Read) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::ZlibEncoder::new(bytes, Default::default()).read_to_end(&mut packed).unwrap();
    packed
}

/// An OBJ file of cones, each with a crease of its own on every spoke if `are_creased`.
fn cones(count: usize, valence: usize, are_creased: bool) -> String {
    let mut text = String::new();
    for (cone, tip) in (0..count).map(|cone| (cone, cone * (valence + 1) + 1)) {
        text += &format!("v {} 0 1\n", 3 * cone);
        for (sine, cosine) in (0..valence).map(|i| (std::f64::consts::TAU * i as f64 / valence as f64).sin_cos()) {
            text += &format!("v {} {sine} 0\n", cosine + 3.0 * cone as f64);
        }
        for i in 0..valence {
            text += &format!("f {tip} {} {}\n", tip + 1 + i, tip + 1 + (i + 1) % valence);
            if are_creased {
                text += &format!("t crease 2/1/0 {} {} {}\n", tip - 1, tip + i, 1.5 + (tip + i) as f64 / 1e5);
            }
        }
    }
    text
}

fn write_models(folder: &Folder) {
    std::fs::File::create(folder.path("long.stl")).unwrap().set_len(2 << 30).unwrap();
    folder.write(
        "vertices.ply",
        "ply\nformat binary_little_endian 1.0\nelement vertex 4000000000\nproperty float x\nend_header\n",
    );
    folder.write("faces.off", "OFF 3 4000000000 0\n");
    folder.write("pole.obj", cones(1, 1100, false));
    folder.write("kinds.obj", cones(14_000, 4, true));
    folder.write("weights.obj", cones(16, 1000, true));
    folder.write("tent.obj", TENT);
    folder.write("many.obj", "v 0 1 2\n".repeat(200_000) + TENT);

    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("3D/3dmodel.model", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(b"<model/>").unwrap();
    let mut bytes = archive.finish().unwrap().into_inner();
    let directory = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[directory + 24..][..4].copy_from_slice(&(3u32 << 30).to_le_bytes());
    folder.write("bomb.3mf", bytes);
    let nodes = Vec::from_iter(
        (1..40).map(|next| serde_json::json!({"children": [next, next]})).chain([serde_json::json!({})]),
    );
    folder.write(
        "parts.gltf",
        serde_json::json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": nodes}).to_string(),
    );

    let textured = |library: &str, count: usize| {
        let faces = (0..count).map(|i| format!("v {i} 0 0\nv {i} 1 0\nv {i} 0 1\nusemtl m{i}\nf -1/1 -2/1 -3/1\n"));
        format!("mtllib {library}\nvt 0 0\n{}", String::from_iter(faces))
    };
    folder.write("textures.obj", textured("textures.mtl", 1001));
    folder.write("textures.mtl", String::from_iter((0..1001).map(|i| format!("newmtl m{i}\nmap_Kd {i}.png\n"))));
    (0..1001u32)
        .for_each(|i| folder.write(&format!("{i}.png"), crate::painted::png(1, |_, _| [i as u8, (i >> 8) as u8, 0])));
    folder.write("image.obj", textured("image.mtl", 1));
    folder.write("image.mtl", "newmtl m0\nmap_Kd vast.tga");
    folder.write("vast.tga", [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 24, 0]);
}

fn write_scenes(folder: &Folder) {
    let (triangle, torus) = ("triangle.points = [[0, 0], [1, 0], [0, 1]]", "mesh.file = 'tent.obj'");
    let packed = base64::engine::general_purpose::STANDARD.encode(zlib(std::io::repeat(0).take(100 << 20)));
    let (knots, grid) = (list(200 + 31, |i| i), list(200 * 200, |i| [i % 200, i / 200]));
    for (name, keys) in [
        ("objects", format!("{triangle}\n[[object]]\n").repeat(100_000) + triangle),
        (
            "packed",
            format!(
                "mesh = {{ points = [[0, 0], [1, 0], [0, 1]], faces = [[0, 1, 2]], colours.corners = '{packed}' }}"
            ),
        ),
        ("degree", format!("curve = {{ basis = 'bezier', points = {} }}", list(33, |i| [i, i % 2]))),
        ("net", format!("curve.points = {}", list(1100, |i| [i, i % 2]))),
        (
            "automaton",
            format!(
                "{triangle}\nnever = {}",
                list(15_000, |word| Vec::from_iter((0..40).map(|i| 1 + (word >> (2 * (i % 7))) % 4)))
            ),
        ),
        (
            "words",
            format!(
                "{triangle}\nnever = {}",
                list(20_001, |word| Vec::from_iter((0..8).map(|i| 1 + (word >> (2 * i)) % 4)))
            ),
        ),
        ("word", format!("{triangle}\nnever = [{}]", list(101, |_| 1))),
        ("levels", format!("{triangle}\noff_by_level = {}", list(101, |_| [1]))),
        ("regions", torus.to_owned() + &"\n[[object.region]]\nfaces = [0]\noff = [1]".repeat(1001)),
        (
            "spans",
            format!(
                "patch = {{ basis = 'b-spline', degree = [30, 30], size = [200, 200], knots = [{knots}, {knots}], points = {grid} }}"
            ),
        ),
        ("start", format!("{triangle}\nstart = 'mesh'\nstart_file = 'many.obj'")),
        ("number", triangle.replace("[1, 0]", "[1e70, 0]")),
        ("solids", format!("depth = 9\n{triangle}\n[[object]]\n").repeat(30) + triangle),
        ("point", "depth = 40\noff = [2, 3, 4]\n".to_owned() + triangle),
    ] {
        folder.write(&format!("{name}.toml"), scene(&keys));
    }
}

#[test]
fn every_limit_of_the_manual_is_refused_at_once() {
    let folder = Folder::new();
    write_models(&folder);
    write_scenes(&folder);
    let link = |text: Vec<u8>| {
        format!("info 'https://example.org/#s=1.{}'", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(text))
    };
    let (long_link, full_link) = (link(vec![0; 50_000]), link(zlib(std::io::repeat(b' ').take(20 << 20))));
    // Each case has the start of its row in the manual, a call, and some words of its refusal.
    let cases = [
        ("file size", "info long.stl", "bytes in a file"),
        ("unpacked size", "info bomb.3mf", "bytes unpacked"),
        ("placed parts", "info parts.gltf", "placed parts"),
        ("objects", "info objects.toml", "objects is past"),
        ("faces in a fitted cage", "info tent.obj --fit 200000", "in a fitted cage"),
        ("levels of detail", "info tent.obj --fit 10 --detail 6", "levels of detail"),
        ("faces at the finest", "info tent.obj --fit 50000 --detail 4", "at the finest level"),
        ("textures of a model", "info textures.obj", "textures is past"),
        ("decoded size", "info image.obj", "in a decoded image"),
        ("a [packed list]", "info packed.toml", "in a packed list"),
        ("vertices |", "info vertices.ply", "limit of 10000000"),
        ("faces |", "info faces.off", "limit of 5000000"),
        ("edges at a vertex", "info pole.obj", "edges at a vertex"),
        ("patch kinds", "info kinds.obj --scheme loop", "patch kinds"),
        ("weights in a mesh's maps", "info weights.obj --scheme catmull-clark", "weights in a mesh's maps"),
        ("degree", "info degree.toml", "as a degree"),
        ("control points", "info net.toml", "in one net"),
        ("maps,", "info torus --power 20", "limit of 4096"),
        ("transitions", "info automaton.toml", "automaton"),
        ("forbidden words", "info words.toml", "forbidden words"),
        ("forbidden words", "info word.toml", "maps in a forbidden word"),
        ("levels in", "info levels.toml", "levels in off_by_level"),
        ("regions", "info regions.toml", "regions is past"),
        ("depth |", "export torus --depth 60 -o a.ply", "limit of 48"),
        ("depth of a welded", "export point.toml -o a.ply", "welded down to"),
        ("exported tiles, in", "export torus --depth 20 -o a.ply", "exported tiles"),
        ("exported tiles in 3MF", "export torus --depth 12 -o a.3mf", "held in memory"),
        ("tiles in a [solid]", "export torus --depth 12 --off 1 --thickness 0.1 -o a.stl", "tiles in a solid"),
        ("tiles in a [solid]", "export solids.toml --thickness 0.1 -o a.stl", "tiles in a solid"),
        ("its area", "export torus --thickness 0.001 -o a.stl", "cells on the surface"),
        ("its area", "export icosahedron --thickness 0.02 --neck 60 -o a.stl", "cells on the surface"),
        ("its length", "export koch --thickness 0.000001 -o a.stl", "along a side of a solid"),
        ("size of a GLB", "export torus --off none --depth 12 -o a.glb", "4 GB"),
        ("weights in the spans", "info spans.toml", "weights in the spans"),
        ("tiles in `bench`", "bench torus --depth 20", "in a benchmark"),
        ("points on a hoisted", "render hoisted --depth 30 -o a.png", "hoisted curve"),
        ("vertices of a start", "info start.toml", "200000 vertices"),
        ("tiles in an exported intersection", "export sponge-section --depth 48 -o a.ply", "exported intersection"),
        ("tiles in an exported intersection", "export surfaces-meeting --depth 30 -o a.ply", "exported intersection"),
        ("picture size", "render torus --size 100000x100000 -o a.png", "limit of 16384"),
        ("frames", "record torus --seconds 1e9 -o f/", "limit of 100000"),
        ("frames", "record torus --fps 241 -o f/", "240"),
        ("a [link]", &long_link, "characters in a link"),
        ("a [link]", &full_link, "bytes of scene"),
        ("threads", "info torus --threads 2000 #", "limit of 1024"),
        ("zoom", "render torus --zoom 1e30 -o a.png", "zoom"),
        ("size of any number", "info number.toml", "1e60"),
    ];
    let (manual, before) = (std::fs::read_to_string(own("docs/limits.md")).unwrap(), folder.names("."));
    for row in manual.lines().filter_map(|line| line.strip_prefix("| ")).skip(1) {
        assert!(cases.iter().any(|case| row.starts_with(case.0)), "no case has the limit {row}");
    }
    check_each(&cases.map(|(row, call, words)| (row.to_owned(), (call, words))), |row, &(call, words)| {
        let cap = if row.starts_with("weights in a mesh") { CAP_FOR_WEIGHTS } else { CAP };
        let output = limited(&folder, cap, call).output().unwrap();
        // A model opens without a texture that is refused.
        let status = i32::from(!matches!(row, "textures of a model" | "decoded size"));
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && said.contains(words), "{}: {said:.400}", output.status);
    });
    assert_eq!(folder.names("."), before);
}

fn triangles(count: usize, keys: &str) -> String {
    let triangle = |[x, y]: [usize; 2]| {
        format!("[[object]]\n{keys}triangle.points = [[{x}, {y}, 0], [{}, {y}, 0], [{x}, {}, 0.3]]\n", x + 1, y + 1)
    };
    "version = 2\n".to_owned() + &String::from_iter((0..count).map(|i| triangle([i % 100, i / 100])))
}

#[test]
fn the_objects_of_a_scene_share_the_tiles_of_an_export() {
    let folder = Folder::new();
    folder.write("a.toml", triangles(100, "off = [4]\n"));
    assert_eq!(folder.export("a.toml").faces.len(), 100 * 3usize.pow(7));
}

#[test]
fn ten_thousand_objects_are_drawn_in_little_memory() {
    let folder = Folder::new();
    folder.write("a.toml", triangles(10_000, ""));
    succeed(&mut limited(&folder, CAP, "render a.toml --size 400x400 --transparent -o a.png"));
    assert!(Image::from_png(&folder.read("a.png")).pixels.iter().filter(|pixel| pixel[3] > 0).count() > 10_000);
}

#[test]
fn a_large_texture_is_baked_onto_few_faces_in_little_memory() {
    let folder = Folder::new();
    folder.write("a.png", crate::painted::png(2530, |x, y| [(x / 10) as u8, (y / 10) as u8, (x ^ y) as u8]));
    folder.write("a.mtl", "newmtl a\nmap_Kd a.png");
    let corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl a\n{corners}f 1/1 2/2 3/3 4/4\n"));
    succeed(&mut limited(&folder, "ulimit -d 400000", "export a.obj --fit 100 -o a.toml"));
    assert!(folder.text("a.toml").contains("image = "));
}

#[test]
fn the_thinnest_wall_of_a_plate_of_dots_is_their_width() {
    let folder = Folder::new();
    let hidden =
        |points: &str| format!("[[object]]\nhidden = true\ncurve = {{ basis = 'bezier', points = {points} }}\n");
    folder.write(
        "a.toml",
        scene("intersection.of = [2, 3]") + &hidden("[[0, 1], [1, -3], [2, 1]]") + &hidden("[[0, 0], [2, 0]]"),
    );
    let said = folder.messages("export a.toml --thickness 0.1 --neck 0.05 -o a.stl");
    assert!(said.contains("thinnest wall 0.05"), "{said}");
}
