//! Solids for printing, judged by trimesh, MeshLab, an erosion and PrusaSlicer.

use crate::painted::{self, QUARTERS};
use crate::support::*;
use serde::Deserialize;
use std::f64::consts::PI;

/// This is what `tests/judges/solid.py` finds.
#[derive(Debug, Deserialize)]
struct Verdict {
    closed: bool,
    shells: usize,
    euler: i64,
    crossing: usize,
    volume: f64,
    area: f64,
    bounds: [[f64; 3]; 2],
    held: Option<f64>,
    #[serde(skip)]
    said: String,
}

impl Verdict {
    /// Judges an export, which must be closed and must not cross itself.
    fn of(folder: &Folder, call: &str, neck: Option<f64>) -> Self {
        let (said, name) = (folder.messages(&format!("export {call}")), call.rsplit(' ').next().unwrap());
        let found =
            succeed(folder.python().arg(own("tests/judges/solid.py")).arg(name).args(neck.map(|own| own.to_string())));
        let verdict = Self { said, ..serde_json::from_str(&found).unwrap() };
        assert!(verdict.closed && verdict.crossing == 0, "{call}: {verdict:?}");
        verdict
    }

    fn sides(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.bounds[1][axis] - self.bounds[0][axis])
    }

    /// Counts the holes through a solid of one shell.
    fn handles(&self) -> i64 {
        1 - self.euler / 2
    }

    #[track_caller]
    fn assert_holds_together(&self, size: f64) {
        let longest = self.sides().into_iter().fold(0.0, f64::max);
        assert!(self.shells == 1 && self.held >= Some(0.98) && (longest - size).abs() < 1e-3, "{self:?}");
        assert!(self.said.contains("in 1 piece"), "{self:?}");
    }
}

fn is_near(found: f64, expected: f64, share: f64) -> bool {
    (found / expected - 1.0).abs() < share
}

/// A gasket of depth d has (3^d − 1)/2 holes, and a ball has one handle fewer than it has holes.
fn a_pattern_holds_together_and_keeps_each_of_its_holes(input: &str, handles: i64) {
    let folder = Folder::new();
    let found = Verdict::of(&folder, &format!("{input} --thickness 1.5 --neck 1.2 --size-mm 40 -o a.stl"), Some(1.2));
    found.assert_holds_together(40.0);
    assert_eq!(found.handles(), handles, "{input}");
}

cases! {
    a_pattern_holds_together_and_keeps_each_of_its_holes:
    gasket("loop-triangle --off 4 --depth 3", 13),
    icosahedron("icosahedron --depth 2", 20 * 4 - 1),
    carpet("bicubic-carpet --depth 2", 9),
    tetrahedron("sierpinski-tetrahedron --depth 2", 30 - 16 + 1),
}

fn print_alone_gives_every_sort_of_shape_one_piece_on_the_bed(input: &str) {
    let folder = Folder::new();
    let found = Verdict::of(&folder, &format!("{input} --print --size-mm 40 -o a.stl"), Some(1.2));
    found.assert_holds_together(40.0);
    assert!(found.bounds[0] == [0.0; 3] && found.said.contains("cm³, thinnest wall"), "{found:?}");
    let is_plate = ["koch", "levy", "fern", "hoisted"].contains(&input);
    assert_eq!(is_near(found.sides()[2], 2.0, 0.03), is_plate, "{input}: {found:?}");
}

cases! {
    print_alone_gives_every_sort_of_shape_one_piece_on_the_bed:
    saltire("torus --preset saltire"),
    sqrt3_star("sqrt3-star"),
    butterfly_star("butterfly-star"),
    doo_sabin_block("doo-sabin-block"),
    creased_cube("creased-cube --off 4"),
    loop_gasket("loop-gasket"),
    trefoil("trefoil"),
    koch("koch"),
    levy("levy"),
    fern("fern"),
    hoisted("hoisted"),
}

fn a_neck_is_a_promise_on_tiles_of_any_size(flags: &str, neck: f64) {
    let folder = Folder::new();
    let call = format!("loop-triangle --off 4 {flags} --neck {neck} --size-mm 40 -o a.stl");
    let found = Verdict::of(&folder, &call, Some(neck));
    found.assert_holds_together(40.0);
    assert_eq!(found.said.contains("too small to print, and fill up: depth"), !flags.contains("depth 2"), "{found:?}");
}

cases! {
    a_neck_is_a_promise_on_tiles_of_any_size:
    small_tiles("--depth 5 --thickness 1", 1.0),
    tiny_tiles("--depth 7 --thickness 1.5", 1.2),
    large_tiles("--depth 2 --thickness 0.8", 2.0),
}

#[test]
fn the_judge_fails_a_neck_that_is_too_thin() {
    let folder = Folder::new();
    // A neck of 0.5 does not stand the shaving of one of 1.2.
    let thin = Verdict::of(
        &folder,
        "loop-triangle --off 4 --depth 2 --thickness 2 --neck 0.5 --size-mm 40 -o a.stl",
        Some(1.2),
    );
    assert!(thin.held < Some(0.5), "{thin:?}");
}

#[test]
fn a_sponge_has_the_volume_of_its_closed_form() {
    let folder = Folder::new();
    let sponge = Verdict::of(&folder, "menger --depth 2 --thickness 2 --size-mm 80 -o a.stl", None);
    assert!(sponge.shells == 1 && sponge.handles() == 81, "{sponge:?}");
    assert!(is_near(sponge.volume, 280_932.8, 0.002) && is_near(sponge.area, 83_437.0, 0.002), "{sponge:?}");
}

#[test]
fn a_ring_has_the_volume_of_its_closed_form() {
    let folder = Folder::new();
    let ring = Verdict::of(&folder, "circle --thickness 0.2 -o a.ply", None);
    let radius = (ring.sides()[0] - 0.2) / 2.0;
    assert!(ring.handles() == 1 && is_near(ring.volume, 2.0 * PI * radius * PI * 0.01, 0.04), "{ring:?}");
}

#[test]
fn a_hollow_cube_has_the_volume_of_its_closed_form() {
    let folder = Folder::new();
    // The walls of a cube stay sharp on both sides.
    let cube = "version = 1\n[[object]]\n[object.mesh]\ncrease_angle = 30\n\
        points = [[0,0,0],[1,0,0],[0,1,0],[1,1,0],[0,0,1],[1,0,1],[0,1,1],[1,1,1]]\n\
        faces = [[0,2,3,1],[4,5,7,6],[0,1,5,4],[2,6,7,3],[0,4,6,2],[1,3,7,5]]";
    folder.write("cube.toml", cube);
    let hollow = Verdict::of(&folder, "cube.toml --depth 1 --thickness 0.2 -o a.obj", None);
    assert!(hollow.shells == 2 && is_near(hollow.volume, 1.728 - 0.512, 0.002), "{hollow:?}");
    assert!(hollow.said.contains("it has 1 sealed cavity"), "{hollow:?}");
}

/// The sponge's own depth is 4. Its holes are a third as wide at each level: 10, 3.3 and 1.1 mm.
fn print_takes_the_deepest_pattern_that_a_nozzle_can_make(flags: &str, said: &str) {
    let folder = Folder::new();
    let messages = folder.messages(&format!("export menger --print {flags} -o a.stl"));
    assert!(messages.contains(said), "{flags}: {messages}");
}

cases! {
    print_takes_the_deepest_pattern_that_a_nozzle_can_make:
    large("--size-mm 30", "at depth 2"),
    small("--size-mm 10", "at depth 1"),
    too_deep("--size-mm 10 --depth 2", "depth 1 keeps them"),
}

#[test]
fn what_cannot_be_printed_is_warned_of_or_refused() {
    let folder = Folder::new();
    let dust = folder.messages("export bicubic-carpet --off 2,4,5,6,8 --depth 2 --print -o a.stl");
    assert!(
        dust.contains("in 16 pieces") && dust.contains("16 loose pieces") && dust.contains("drop fewer maps"),
        "{dust}"
    );
    assert!(folder.messages("export bicubic -o a.3mf").contains("a solid in 1 piece"));
    for (flags, words) in [
        ("--print --size-mm 5000 -o a.3mf", "cells on the surface of a solid"),
        ("--thickness 1e-9 -o a.stl", "along a side of a solid"),
        ("--thickness 1 --depth 12 -o a.stl", "tiles in a solid"),
        ("--print --size-mm 3 -o a.stl", "over twice the thickness"),
        ("--print -o a.svg", "a drawing cannot be printed"),
    ] {
        assert_refused(&mut folder.limitset(&format!("export icosahedron {flags}")), &[words]);
    }
}

#[test]
fn a_solid_has_the_models_colours_and_the_same_bytes_for_any_number_of_threads() {
    let folder = painted::folder();
    let call = "quarters.obj --fit 40 --preset gasket --size-mm 40 --thickness 2";
    let solid = folder.export(call);
    let places: Vec<Point> = QUARTERS.iter().map(|(at, _)| Point::from(*at) * 20.0).collect();
    let found: Vec<_> = nearest(&places, &solid.points).into_iter().map(|vertex| solid.colours[vertex]).collect();
    assert_eq!(found, QUARTERS.map(|(_, colour)| colour));
    let [one, several] = [1, 3].map(|threads| {
        folder.run(&format!("export {call} --threads {threads} -o a.ply"));
        folder.read("a.ply")
    });
    assert!(one == several);
}

/// PrusaSlicer lists each repair that it makes.
fn assert_slices(folder: &Folder, name: &str, height: f64) {
    let slicer = |arguments: &[&str]| {
        succeed(folder.command("prusa-slicer").env("HOME", folder.path("")).args(arguments).arg(name))
    };
    let info = slicer(&["--info"]);
    let value =
        |key: &str| info.lines().find_map(|line| line.strip_prefix(key)).unwrap().trim_start_matches([' ', '=']);
    assert_eq!([value("manifold"), value("number_of_parts")], ["yes", "1"], "{info}");
    assert!(
        !["fixed", "removed", "reversed", "backwards", "open_edges", "degenerate"]
            .iter()
            .any(|word| info.contains(word)),
        "{info}"
    );
    assert!(is_near(value("size_z").parse().unwrap(), height, 0.02), "{info}");
    slicer(&["--export-gcode", "--center", "100,100", "--output", "a.gcode"]);
    assert!(folder.text("a.gcode").matches(";LAYER_CHANGE").count() as f64 > height / 0.31);
}

#[test]
fn a_slicer_takes_it_upright_and_in_its_colours_without_a_repair() {
    let folder = Folder::new();
    let [width, height, _] =
        Verdict::of(&folder, "torus --off 4 --thickness 2 --neck 1.2 --size-mm 40 -o a.stl", None).sides();
    assert!(width > 2.0 * height, "the ring lies flat, with y up");
    for name in ["a.stl", "a.3mf"] {
        folder.run(&format!("export torus --off 4 --print --size-mm 40 -o {name}"));
        assert_slices(&folder, name, height);
    }
    let program = "import zipfile, xml.etree.ElementTree as x\nr = x.parse(zipfile.ZipFile('a.3mf').open('3D/3dmodel.model')).getroot()\n\
        print(r.get('unit'), len(r.findall('.//{*}color')), sorted({t.get('p1') for t in r.findall('.//{*}triangle')}))";
    assert_eq!(succeed(folder.python().args(["-c", program])).trim(), "millimeter 3 ['0', '1', '2']");
    let in_metres = Verdict::of(&folder, "torus --off 4 --print --size-mm 40 -o a.glb", None).sides();
    assert!(is_near(in_metres[0].max(in_metres[2]), 0.04, 1e-4) && in_metres[1] < 0.02, "{in_metres:?}");
}

/// Returns the height of a print, and the area of its faces that lie on the bed.
fn height_and_foot(model: &Model) -> [f64; 2] {
    let triangles = model.faces.iter().map(|face| [0, 1, 2].map(|corner| model.points[face[corner] as usize]));
    let on_the_bed = triangles.filter(|corners| corners.iter().all(|corner| corner.z < 0.03));
    [
        model.points.iter().map(|point| point.z).fold(0.0, f64::max),
        on_the_bed.map(|[a, b, c]| (c - a).cross(&(b - a)).z / 2.0).sum(),
    ]
}

fn a_print_has_a_foot_and_slices(input: &str, tallest: f64) {
    let folder = Folder::new();
    let [height, foot] = height_and_foot(&folder.export(&format!("{input} --print")));
    assert!(height <= tallest && foot >= 25.0, "{input}: it is {height} mm tall, and stands on {foot} mm²");
    // Whatever is open becomes the same print as a 3MF file.
    folder.run(&format!("export {input} -o a.3mf"));
    assert_slices(&folder, "a.3mf", height);
}

cases! {
    a_print_has_a_foot_and_slices:
    sheet("bezier-triangle", 40.0),
    carpet("bicubic-carpet", 40.0),
    curve("trefoil", 80.0),
}

#[test]
fn a_print_says_what_supports_it_needs_and_takes_the_pose_with_fewer() {
    let folder = Folder::new();
    assert!(folder.messages("export koch --print -o a.stl").contains("needs no supports"));
    // A comb that stands on its middle tooth has two more that hang in the air.
    let comb = "[[0, 3, 0], [0, 6, 0], [3, 6, 1], [3, 0, 1], [3, 6, 1], [6, 6, 0], [6, 3, 0]]";
    folder.write("a.toml", format!("version = 2\n[[object]]\ncurve = {{ degree = 1, points = {comb} }}\n"));
    let said = folder.messages("export a.toml --print -o a.stl");
    assert!(said.contains("supports") && !said.contains("island"), "{said}");
    let said = folder.messages("export icosahedron --print --size-mm 40 -o a.stl");
    assert!(said.contains("needs supports under") && said.contains(" islands"), "{said}");
}

#[test]
fn the_paint_of_a_print_outlasts_a_slicers_import_and_export() {
    let folder = Folder::new();
    let said = folder.messages("export genus-two --power 1 --off 1 --depth 1 --print --size-mm 30 -o a.3mf");
    succeed(folder.command("prusa-slicer").env("HOME", folder.path("")).args([
        "--export-3mf",
        "--output",
        "b.3mf",
        "a.3mf",
    ]));
    let program = "import zipfile, re, sys, collections as c\nfor name, key in ('a', 'paint_color'), ('b', 'mmu_segmentation'):\n \
        print(sorted(c.Counter(re.findall(key + '=\"(.*?)\"', zipfile.ZipFile(name + '.3mf').read('3D/3dmodel.model').decode())).items()))";
    let counts = succeed(folder.python().args(["-c", program]));
    let [ours, theirs] = Vec::from_iter(counts.lines())[..] else { panic!("{counts}") };
    assert!(ours == theirs && ours.matches('(').count() == 3 && said.matches('#').count() == 3, "{counts}: {said}");
}

#[test]
#[ignore = "needs the shared data"]
fn the_shared_bunny_prints_and_slices() {
    let folder = Folder::new();
    let bunny = format!("{} --fit 200 --preset gasket --print -o a.3mf", word(&shared("models/stanford-bunny.obj")));
    let found = Verdict::of(&folder, &bunny, Some(1.2));
    found.assert_holds_together(80.0);
    // Its 200 faces have four holes each.
    assert!(found.handles() > 700 && folder.read("a.3mf").len() < 50_000_000, "{found:?}");
    assert_slices(&folder, "a.3mf", found.sides()[2]);
}

fn the_shared_models_print(model: &str, flags: &str, neck: f64) {
    let folder = Folder::new();
    let found = Verdict::of(&folder, &format!("{} --preset gasket {flags} -o a.stl", word(&shared(model))), Some(neck));
    assert!(found.held >= Some(0.98) && found.said.contains("in 1 piece"), "{model}: {found:?}");
    assert!(is_near(found.sides().into_iter().fold(0.0, f64::max), 80.0, 1e-4), "{model}: {found:?}");
}

cases! {
    #[ignore = "needs the shared data"]
    the_shared_models_print:
    spindle("../cases/models/spindle.ply", "--fit 500 --depth 3 --thickness 2 --size-mm 80", 0.8),
    red_blue("../cases/models/red-blue.ply", "--depth 3 --thickness 2 --size-mm 80", 0.8),
    cow("models/cow.obj", "--fit auto --print", 1.2),
    knob("models/LCD-knob.stl", "--fit 300 --print", 1.2),
}
