mod as_shown;
mod builders;
mod colours;
mod cutouts;
mod packages;

use super::*;
use crate::attractor::mesh::{Boundary, Corner, Crease, Polygons, Tags};
use crate::attractor::schemes::tensor::BezierPatch;
use crate::base::Point;

const OBJ: &str =
    "# a tent, é\nv 0 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 0 1 -.25\nv .5 .5 1e0\nf 1 2 3 4\nf 1 2 5\nt crease 2/1/0 0 1 2.5\n";
const OFF: &str = "OFF\n# a tent, é\n5 2 0\n0 0 0\n1.5 0 0\n1.5 1 0\n0 1 -.25\n.5 .5 1e0\n4 0 1 2 3\n3 0 1 4\n";
const PLY: &str = "ply\nformat ascii 1.0\ncomment é\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n\
    element face 2\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1.5 0 0\n1.5 1 0\n0 1 -.25\n.5 .5 1e0\n4 0 1 2 3\n3 0 1 4\n";
const STL: &str = "solid é\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 1.5 1 0\nendloop\nendfacet\n\
    facet normal 0 0 1\nouter loop\nvertex -0 0 0\nvertex 1.5 1 0\nvertex 0 1 -.25\nendloop\nendfacet\nendsolid é\n";
const BPT: &str = "1\n1 2\n0 0 0\n1.5 0 0\n2 0 1\n0 1 0\n1 1 0\n2 1 .5\n";
const NEWELL: &str = "1\n1,2,3,4,1,2,3,4,1,2,3,4,4,3,2,1\n4\n0,0,0\n1.5,0,0\n1,1,0\n0,1,.5\n";
const IFS: &str =
    "; é\nOne {\n.5 0 0 1.5 0 0 .5 ; first\n.5 0 0 .5\n1 -.000 0 }\nspace (3D) { .5 0 0 0 .5 0 0 0 .5 1 2 3 1 }\n";

const SAMPLES: [(&str, &str); 7] =
    [("obj", OBJ), ("off", OFF), ("ply", PLY), ("stl", STL), ("bpt", BPT), ("newell", NEWELL), ("ifs", IFS)];

/// Returns whatever a format's reader gives, as text that can be compared.
fn read(format: &str, bytes: &[u8]) -> Result<String> {
    Ok(match format {
        "bpt" => format!("{:?}", bpt::parse(bytes)?),
        "newell" => format!("{:?}", newell::parse(bytes)?),
        "ifs" => {
            format!("{:?}", fractint::parse(bytes)?.into_iter().map(|entry| entry.maps).collect::<Result<Vec<_>>>()?)
        }
        _ => format!("{:?}", parse_mesh(format, bytes)?),
    })
}

/// Parses a mesh as if its file were in the current folder.
fn parse_mesh(format: &str, bytes: &[u8]) -> Result<MeshFile> {
    super::parse_mesh(&Path::new("model").with_extension(format), bytes, Interpretation::AsShown)
}

fn tent() -> (Vec<Point>, Polygons) {
    let points = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [1.5, 1.0, 0.0], [0.0, 1.0, -0.25], [0.5, 0.5, 1.0]];
    (points.map(Point::from).into(), [vec![0, 1, 2, 3], vec![0, 1, 4]].into_iter().collect())
}

#[track_caller]
fn assert_is_tent(format: &str, bytes: &[u8]) {
    let mesh = parse_mesh(format, bytes).unwrap();
    assert_eq!((mesh.points, mesh.faces), tent());
}

#[track_caller]
fn assert_refused(format: &str, bytes: impl AsRef<[u8]>, words: &str) {
    let message = read(format, bytes.as_ref()).unwrap_err().to_string();
    assert!(message.contains(words), "{format}: {message}");
}

/// Encodes the tent with an extra element first, properties out of order, and a header ending in CRLF.
fn binary_ply(big_endian: bool) -> Vec<u8> {
    let order = if big_endian { "big" } else { "little" };
    let header = format!(
        "ply\nformat binary_{order}_endian 1.0\ncomment end_header\nelement camera 1\nproperty list uchar short things\nelement vertex 5\n\
        property double z\nproperty uchar red\nproperty float x\nproperty float y\nelement face 2\nproperty char flags\n\
        property list ushort uint vertex_index\nend_header\n"
    );
    let mut bytes = header.replace('\n', "\r\n").into_bytes();
    let mut put = |little: &[u8]| if big_endian { bytes.extend(little.iter().rev()) } else { bytes.extend(little) };
    [&[2][..], &[10, 0], &[13, 10]].into_iter().for_each(&mut put);
    for point in tent().0 {
        [&point.z.to_le_bytes()[..], &[10], &(point.x as f32).to_le_bytes(), &(point.y as f32).to_le_bytes()]
            .into_iter()
            .for_each(&mut put);
    }
    for face in tent().1.iter() {
        put(&[255]);
        put(&(face.len() as u16).to_le_bytes());
        face.iter().for_each(|corner| put(&corner.to_le_bytes()));
    }
    bytes
}

fn binary_stl(claimed: u32) -> Vec<u8> {
    let corners = [0.0f32, 0.0, 1.0, 0.0, 0.0, 0.0, 1.5, 0.0, 0.0, 1.5, 1.0, 0.0];
    [
        format!("{:80}", "solid, but binary").as_bytes(),
        &claimed.to_le_bytes(),
        corners.map(f32::to_le_bytes).as_flattened(),
        &[0, 0],
    ]
    .concat()
}

/// Returns a text in UTF-16 of each byte order, without a byte-order mark unless the text has one.
pub fn in_utf16(text: &str) -> [Vec<u8>; 2] {
    [u16::to_le_bytes, u16::to_be_bytes].map(|order| text.encode_utf16().flat_map(order).collect())
}

/// Returns the same text as other people and programs would save it.
pub fn as_people_save(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let retyped = [
        marked.clone(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \t\n\n"),
        text.trim_end().into(),
        format!("{text}\x1a"),
        format!("{text}\0\0\0"),
        format!("{}\x1a", text.trim_end()),
    ];
    let latin = text.chars().map(|c| c as u8).collect();
    retyped.map(String::into_bytes).into_iter().chain(in_utf16(&marked)).chain([latin]).collect()
}

#[test]
fn the_samples_read_as_what_they_say() {
    SAMPLES[..3].iter().for_each(|(format, text)| assert_is_tent(format, text.as_bytes()));
    let welded = parse_mesh("stl", STL.as_bytes()).unwrap();
    assert_eq!((&welded.points[..], welded.faces.corners()), (&tent().0[..4], &[0, 1, 2, 0, 2, 3][..]));
    assert_eq!(bpt::parse(BPT.as_bytes()).unwrap().patches, [BezierPatch { degree: [2, 1], net: (0..6).collect() }]);
    assert_eq!(newell::parse(NEWELL.as_bytes()).unwrap().patches[0].net[11..], [3, 3, 2, 1, 0]);
    let entries = fractint::parse(IFS.as_bytes()).unwrap();
    let (plane, space) = (entries[0].maps.as_ref().unwrap(), entries[1].maps.as_ref().unwrap());
    assert_eq!((plane[0].linear.m22, plane[1].shift, space[0].shift), (1.5, Point::x(), Point::new(1.0, 2.0, 3.0)));
}

#[test]
fn every_text_format_reads_the_same_however_it_was_saved() {
    for (format, text) in SAMPLES {
        for (number, bytes) in
            as_people_save(text).into_iter().chain([text.replace(' ', "\t").into_bytes()]).enumerate()
        {
            assert_eq!(read(format, &bytes), read(format, text.as_bytes()), "{format}, variant {number}");
        }
    }
}

#[test]
fn utf16_without_its_mark_is_named_and_other_nuls_do_no_harm() {
    for (format, text) in SAMPLES.into_iter().chain([("gltf", packages::gltf().as_str())]) {
        in_utf16(text).iter().for_each(|bytes| assert_refused(format, bytes, "UTF-16 without a byte-order mark"));
    }
    assert_is_tent("obj", format!("g tent\0\n{OBJ}").as_bytes());
    // A binary file's header may hold anything, even if the file has bytes to spare.
    for header in in_utf16(&format!("{:40}", "solid")) {
        let bytes = [&header[..], &binary_stl(1)[80..], b"\n"].concat();
        assert_eq!(read("stl", &bytes), read("stl", &binary_stl(1)));
    }
}

#[test]
fn a_decimal_comma_is_named_and_never_misread() {
    SAMPLES.iter().for_each(|(format, text)| assert_refused(format, text.replace("1.5", "1,5"), "decimal comma"));
}

#[test]
fn other_tools_habits_are_understood() {
    let obj = "mtllib missing.mtl\nv 0 0 0 1 0 0\nv 1.5 \\\n 0 0 0 1 0\nv 1.5 1 0\nv 0 1 -.25 1.0\nvt 0 0\nf -4/1 -3//1 \\\n -2/1/1 -1\nv .5 .5 1\nf 1 -4 -1 # roof\n";
    assert_is_tent("obj", obj.as_bytes());
    assert_is_tent("off", OFF.replace("OFF\n# a tent, é\n", "OFF").as_bytes());
    assert_is_tent(
        "off",
        OFF.replace("OFF", "COFF")
            .replace("1 0\n", "1 0 255 0 0 255 # red\n")
            .replace("1 4\n", "1 4 .5 .5 .5\n")
            .as_bytes(),
    );
    [false, true].into_iter().for_each(|big_endian| assert_is_tent("ply", &binary_ply(big_endian)));
    assert_eq!(parse_mesh("stl", &binary_stl(1)).unwrap().points, tent().0[..3]);
}

#[test]
fn geomviews_habits_are_understood() {
    let dressed = "{ appearance { # a } comment\n +edge material { diffuse 1 0 0 }\n}\n= OFF";
    assert_is_tent("off", (OFF.replace("OFF", dressed) + "}\n").as_bytes());
    assert_is_tent("off", OFF.replace("OFF", "appearance {-face} OFF").as_bytes());
    assert_is_tent("off", OFF.replace("0 0 0\n", "0 0 0  ").replace("1 0\n", "1 0  ").as_bytes());
    let coloured = "COFF 5 2 0\n0 0 0 1 0 0 1  1.5 0 0 1 0 0 1  1.5 1 0 1 0 0 1\n0 1 -.25 1 0 0 1  .5 .5 1 1 0 0 1\n4 0 1 2 3\n3 0 1 4 7";
    assert_is_tent("off", coloured.as_bytes());
}

#[test]
fn a_marker_or_a_title_may_follow_a_fractint_brace() {
    let expected = read("ifs", IFS.as_bytes());
    for (from, to) in
        [("(3D) {", "{ (3d)"), ("(3D) {", "{ (3D) A cube, 2nd try\n"), ("One {", "One { 3 leaves by Anon")]
    {
        assert_eq!(read("ifs", IFS.replace(from, to).as_bytes()), expected, "{to}");
    }
    assert_refused("ifs", "slip { .5 0 O .5 0 0 1\n.5 0 0 .5 1 0 1 }", "\"O\" is not a number");
}

#[test]
fn a_vertex_that_is_not_finite_matters_only_if_it_is_used() {
    for (format, text) in [
        ("obj", format!("{OBJ}v nan 0 inf\n")),
        ("off", OFF.replace("5 2", "6 2").replace("1e0\n", "1e0\nNaN NaN NaN\n")),
        ("ply", PLY.replace("vertex 5", "vertex 6").replace("1e0\n", "1e0\n-nan 0 0\n")),
    ] {
        let mesh = parse_mesh(format, text.as_bytes()).unwrap();
        assert!(mesh.points[..5] == tent().0 && mesh.points[5] == mesh.points[0], "{format}");
        assert_refused(format, text.replace("1 2 5", "1 2 6").replace("3 0 1 4", "3 0 1 5"), "not a finite number");
    }
}

#[test]
fn indices_count_statements_and_not_lines() {
    assert_is_tent("obj", OBJ.replace("v 1.5 0", "v\\\n1.5 0").as_bytes());
    // The backslash makes one statement of two vertices.
    assert_refused("obj", OBJ.replace("v 0 0 0", "v 0 0 0 \\"), "vertex 5");
}

#[test]
fn tags_are_honoured_or_warned_of() {
    let tags = "t corner 2/1/0 3 4 10\nt hole 1/0/0 1\nt interpolateboundary 1/0/0 2\nt creasemethod 0/0/1 chaikin\n";
    let mesh = parse_mesh("obj", format!("{OBJ}{tags}").as_bytes()).unwrap();
    let (creases, corners) =
        (vec![Crease { edge: [0, 1], sharpness: 2.5 }], [3, 4].map(|point| Corner { point, sharpness: 10.0 }).into());
    assert_eq!(mesh.tags, Tags { creases, corners, holes: vec![1], boundary: Boundary::EdgeOnly, ..Tags::default() });
    assert_eq!(mesh.warnings.sentences(), ["the tag \"creasemethod\" is not honoured"]);
}

#[test]
fn a_broken_entry_leaves_the_others_usable() {
    let text =
        format!("comment {{ any words }}\nshort {{ 1 2 3 }}\nopen {{ 1 2\nwordy\n{{\n.5 0 0 half 0 0 1 }}\n{IFS}");
    let entries = fractint::parse(text.as_bytes()).unwrap();
    let states: Vec<String> = entries
        .iter()
        .map(|entry| entry.maps.as_ref().map_or_else(ToString::to_string, |maps| maps.len().to_string()))
        .collect();
    assert_eq!(states[0], "line 2: entry \"short\": it has 3 numbers, but each map takes 7");
    assert!(
        states[1].contains("entry \"open\"") && states[2].contains("line 6") && states[3..] == ["2", "1"],
        "{states:?}"
    );
    assert_eq!(fractint::choose(&entries, None), fractint::choose(&entries, Some("ONE")));
    assert_eq!(
        fractint::parse(b"0 0 0 .16 0 0 .01\n.85 .04 -.04 .85 0 1.6 .85").unwrap()[0].maps.as_ref().unwrap().len(),
        2
    );
}

#[test]
fn bad_files_are_refused_with_their_place_and_cause() {
    assert_refused("obj", OBJ.replace("-.25", "nan"), "line 5: \"nan\" is not a finite number");
    assert_refused("obj", OBJ.replace("1 2 5", "1 2 6"), "line 8: there is no vertex 6");
    assert_refused("obj", OBJ.replace("1 2 5", "1 2 -6"), "line 8: there is no vertex -6");
    assert_refused("obj", "v 0 0 0\n", "no faces");
    assert_refused("off", &OFF[..OFF.len() - 8], "the file ends before face 2 of 2");
    assert_refused("off", "OFF\n4000000000 1 0\n", "4000000000 vertices is past the limit");
    assert_refused(
        "ply",
        PLY.replace("vertex 5", "vertex 4000000000"),
        "line 4: 4000000000 vertices is past the limit",
    );
    assert_refused("ply", PLY.replace("1e0", "inf"), "line 15: vertex 5 of 5");
    assert_refused("ply", &binary_ply(false)[..binary_ply(false).len() - 1], "face 2 of 2: the file ends too soon");
    assert_refused("stl", binary_stl(4_000_000_000), "4000000000 faces is past the limit");
    assert_refused("stl", binary_stl(2), "the file ends after triangle 1 of 2");
    assert_refused("stl", &STL[..STL.len() - 40], "before \"endsolid\"");
    assert_refused("bpt", BPT.replace("1 2\n", "1 99\n"), "line 2: 99 as a degree is past the limit");
    assert_refused("newell", NEWELL.replace("4,3,2,1", "4,3,2,5"), "line 2: there is no vertex 5");
}

/// Returns the bytes with a few random edits, like those of typing, disks and transfers.
pub fn mutated(bytes: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    const WORDS: [&str; 18] = [
        "0",
        "1",
        "-1",
        "2",
        "7",
        "0.5",
        "1e-300",
        "1e59",
        "nan",
        "4294967296",
        "-9223372036854775808",
        "[]",
        "{",
        "}",
        "\\\n",
        "\n",
        "é",
        "",
    ];
    let mut bytes = bytes.to_vec();
    for _ in 0..random.usize(..5).saturating_sub(1).max(1) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..24)).min(bytes.len());
        let is_number = |byte: &u8| byte.is_ascii_digit() || b".-".contains(byte);
        let number = start + bytes[start..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let length = bytes[number..].iter().take_while(|byte| is_number(byte)).count();
        match random.u8(..10) {
            0 => bytes.truncate(start),
            1 => drop(bytes.drain(start..end)),
            2 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
            3 => bytes[start..end].iter_mut().take(2).for_each(|byte| *byte = random.u8(..)),
            _ => drop(bytes.splice(number..number + length, random.choice(WORDS).unwrap().bytes())),
        }
    }
    bytes
}

/// Returns the number of rounds of a fuzz test. `LIMITSET_FUZZ` multiplies it.
pub fn rounds(usual: u64) -> u64 {
    usual * std::env::var("LIMITSET_FUZZ").map_or(1, |factor| factor.parse().expect("LIMITSET_FUZZ is a whole number"))
}

#[track_caller]
fn assert_sound(mesh: &MeshFile, seed: u64) {
    assert!(mesh.points.iter().flatten().all(|x| x.is_finite()), "seed {seed}");
    assert!(mesh.faces.corners().iter().all(|&corner| (corner as usize) < mesh.points.len()), "seed {seed}");
}

#[test]
fn mutated_files_give_a_sound_mesh_or_one_line() {
    let binary = [
        ("ply", binary_ply(true)),
        ("stl", binary_stl(1)),
        ("glb", packages::glb()),
        ("gltf", packages::gltf().into_bytes()),
        ("3mf", packages::three_mf()),
    ];
    for (format, bytes) in SAMPLES.map(|(format, text)| (format, text.as_bytes().to_vec())).into_iter().chain(binary) {
        let mut accepted = 0;
        for seed in 0..rounds(1500) {
            let bytes = mutated(&bytes, &mut fastrand::Rng::with_seed(seed));
            match read(format, &bytes) {
                Ok(_) => accepted += 1,
                Err(error) => assert!(!error.to_string().contains('\n')),
            }
            if let Ok(mesh) = parse_mesh(format, &bytes) {
                assert_sound(&mesh, seed);
            }
        }
        assert!(accepted > 20, "{format}: the mutations are too wild to test anything");
    }
}
