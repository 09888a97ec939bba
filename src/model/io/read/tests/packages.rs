//! glTF and 3MF: files of parts that are placed by transforms.

use super::builders::zipped_by;
use super::{assert_refused, parse_mesh};
use crate::base::Point;
use crate::model::io::read::{self, MeshFile};
use base64::Engine;
use serde_json::{Value, json};

/// Returns a unit square's corners, each followed by four bytes of padding, and then its indices as a strip.
fn buffer() -> Vec<u8> {
    let corners = [[0.0f32, 0.0, 0.0, 9.0], [1.0, 0.0, 0.0, 9.0], [1.0, 1.0, 0.0, 9.0], [0.0, 1.0, 0.0, 9.0]];
    corners.as_flattened().iter().flat_map(|x| x.to_le_bytes()).chain([0, 0, 1, 0, 3, 0, 2, 0]).collect()
}

/// Returns a document with the square as a strip under two nodes, and as a mirrored fan.
fn document() -> Value {
    let half = 0.5f64.sqrt();
    json!({
        "asset": {"version": "2.0"},
        "scene": 1,
        "scenes": [{"nodes": []}, {"nodes": [0, 2]}],
        "nodes": [
            {"translation": [10, 0, 0], "rotation": [0, 0, half, half], "scale": [2, 3, 1], "children": [1]},
            {"matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1], "mesh": 0},
            {"scale": [-1, 1, 1], "mesh": 1},
            {"mesh": 0},
        ],
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "mode": 5}]},
            {"primitives": [{"attributes": {"POSITION": 0}, "mode": 6}, {"attributes": {"POSITION": 0}, "mode": 1}]},
        ],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5123, "count": 4, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 64, "byteStride": 16}, {"buffer": 0, "byteOffset": 64, "byteLength": 8}],
        "buffers": [{"byteLength": 72}],
    })
}

fn with(pointer: &str, key: &str, value: Value) -> Value {
    let mut document = document();
    document.pointer_mut(pointer).unwrap()[key] = value;
    document
}

fn glb_of(document: &Value) -> Vec<u8> {
    let chunk = |name: &[u8], content: &[u8]| [&(content.len() as u32).to_le_bytes(), name, content].concat();
    let chunks = [chunk(b"JSON", document.to_string().as_bytes()), chunk(b"BIN\0", &buffer())].concat();
    [b"glTF", &2u32.to_le_bytes()[..], &(12 + chunks.len() as u32).to_le_bytes(), &chunks].concat()
}

pub fn glb() -> Vec<u8> {
    glb_of(&document())
}

pub fn gltf() -> String {
    let data = base64::engine::general_purpose::STANDARD.encode(buffer());
    with("/buffers/0", "uri", json!(format!("data:application/octet-stream;base64,{data}"))).to_string()
}

/// Returns twice the vector area of all faces.
fn area(mesh: &MeshFile) -> Point {
    mesh.faces
        .iter()
        .map(|face| crate::attractor::mesh::vector_area(face.iter().map(|&i| mesh.points[i as usize])))
        .sum()
}

#[test]
fn gltf_places_strips_and_fans_by_their_nodes_wherever_its_buffer_is() {
    let mesh = parse_mesh("glb", &glb()).unwrap();
    assert_eq!((mesh.points.len(), mesh.faces.len()), (8, 4));
    assert!(
        (mesh.points[2] - Point::new(7.0, 2.0, 5.0)).norm() < 1e-12 && mesh.points[6] == Point::new(-1.0, 1.0, 0.0)
    );
    assert!((area(&mesh) - Point::z() * 14.0).norm() < 1e-12, "all four face the same way");
    assert_eq!(mesh.warnings.sentences(), ["points and lines are left out"]);
    assert_eq!(parse_mesh("gltf", gltf().as_bytes()).unwrap(), mesh);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gltf");
    std::fs::write(&path, with("/buffers/0", "uri", json!("my%20data.bin")).to_string()).unwrap();
    let missing = read::mesh(&path, read::Interpretation::AsShown).unwrap_err().to_string();
    assert!(missing.contains("a.gltf") && missing.contains("\"my data.bin\": No such file"), "{missing}");
    std::fs::write(folder.path().join("my data.bin"), buffer()).unwrap();
    let mut beside = read::mesh(&path, read::Interpretation::AsShown).unwrap();
    assert_eq!(std::mem::take(&mut beside.companions), [folder.path().join("my data.bin")]);
    assert_eq!(beside, mesh);
}

#[test]
fn gltf_accessors_may_be_sparse_or_quantised() {
    let list = json!({"bufferView": 1, "byteOffset": 2, "componentType": 5123});
    let sparse = json!({"count": 1, "indices": list, "values": {"bufferView": 0, "byteOffset": 4}});
    let mesh = parse_mesh("glb", &glb_of(&with("/accessors/0", "sparse", sparse))).unwrap();
    assert_eq!(mesh.points[5], Point::new(0.0, 0.0, 9.0));

    let mut document = with("", "extensionsRequired", json!(["KHR_mesh_quantization"]));
    // The bytes of 1.0 are 0, 0, 128 and 63.
    document["accessors"][0] = json!({"bufferView": 0, "byteOffset": 1, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC3"});
    assert_eq!(parse_mesh("glb", &glb_of(&document)).unwrap().points[5], Point::new(0.0, 128.0 / 255.0, 63.0 / 255.0));
}

#[test]
fn bad_gltf_is_refused_with_its_place_and_cause() {
    for (pointer, key, value, words) in [
        ("", "extensionsRequired", json!(["KHR_texture_transform", "ACME_voxels"]), "extension \"ACME_voxels\""),
        ("/asset", "version", json!("1.0"), "only glTF 2"),
        ("/buffers/0", "uri", json!("scheme:a.bin"), "nothing is fetched from elsewhere"),
        ("/nodes/1", "children", json!([0]), "its own ancestor"),
        ("/nodes/1", "mesh", json!(7), "there is no mesh 7"),
        ("/accessors/0", "count", json!(5), "mesh 0, primitive 0: accessor 0: its buffer view ends after 4 of its 5"),
        ("/accessors/0", "count", json!(3), "there is no vertex 3"),
        ("/accessors/0", "count", json!(4_000_000_000u64), "past the limit"),
        ("/bufferViews/1", "byteLength", json!(80), "buffer view 1 runs past the end"),
        ("/nodes/0", "scale", json!([1, 2]), "line 1: it is not sound glTF at column"),
    ] {
        assert_refused("glb", glb_of(&with(pointer, key, value)), words);
    }
    assert_refused("glb", &glb()[..glb().len() - 1], "the file ends in its binary chunk");
    // Forty nodes that each hold the next one twice describe a million million parts.
    let mut nodes: Vec<Value> = (1..40).map(|next| json!({"children": [next, next]})).collect();
    nodes.push(json!({}));
    assert_refused("glb", glb_of(&with("", "nodes", json!(nodes))), "placed parts is past the limit");
}

const PARTS: &str = r#"<model><resources><object id="1"><mesh>
<vertices><vertex x="0" y="0" z="0"/><vertex x="1.5" y="0" z="0"/><vertex z="0" y="1" x="0"/></vertices>
<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object></resources></model>"#;

const BUILD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<model xmlns:p="urn:3dmanufacturing/production/2015/06" requiredextensions="p">
<resources><object id="1"><components>
<component objectid="1" p:path="/3D/parts.model"/>
<component objectid="1" p:path="/3D/Parts.model" transform="-1 0 0 0 1 0 0 0 1 0 0 2"/>
</components></object></resources>
<build><item objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 20 30"/></build></model>"#;

fn package_of(build: &str, parts: &str, method: zip::CompressionMethod) -> Vec<u8> {
    let links = r#"<Relationships><Relationship Target="/3D/main.model" Type="urn:2013/01/3dmodel"/></Relationships>"#;
    let files = [("3D/main.model", build), ("3D/parts.model", parts), ("_rels/.rels", links)];
    zipped_by(method, &files.map(|(name, text)| (name, text.as_bytes())))
}

fn package(build: &str, parts: &str) -> Vec<u8> {
    package_of(build, parts, zip::CompressionMethod::DEFLATE)
}

pub fn three_mf() -> Vec<u8> {
    package(BUILD, PARTS)
}

#[test]
fn three_mf_builds_its_items_from_components() {
    let mesh = parse_mesh("3mf", &three_mf()).unwrap();
    assert_eq!((mesh.points[1], mesh.points[4]), (Point::new(10.0, 21.5, 30.0), Point::new(10.0, 18.5, 32.0)));
    assert_eq!((mesh.faces.len(), area(&mesh)), (2, Point::z() * 3.0));
    assert_eq!(parse_mesh("3mf", &package_of(BUILD, PARTS, zip::CompressionMethod::STORE)).unwrap(), mesh);
}

#[test]
fn bad_three_mf_is_refused_with_its_place_and_cause() {
    let in_build = |from, to, words| assert_refused("3mf", package(&BUILD.replace(from, to), PARTS), words);
    let in_parts = |from, to, words| assert_refused("3mf", package(BUILD, &PARTS.replace(from, to)), words);
    in_build("production", "beamlattice", "line 2: it needs the extension \"beamlattice\"");
    in_build(" p:path=\"/3D/parts.model\"", "", "object 1 is a component of itself");
    in_build("item objectid=\"1\"", "item objectid=\"4\"", "has no object 4");
    in_build("10 20 30", "10 20", "line 7: a transform has 12 numbers, not 11");
    in_parts("v3=\"2\"", "v3=\"3\"", "\"/3D/parts.model\": line 3: there is no vertex 3");
    in_parts("1.5", "1,5", "decimal comma");
    in_parts("1.5", "NaN", "object 1, vertex 1");
    in_parts("</model>", "", "cut short");
    assert_refused("3mf", PARTS, "ZIP archive");

    // This patches the first entry of the archive's directory, to give it another method or another size.
    let patched = |offset: usize, new: &[u8]| {
        let mut bytes = three_mf();
        let start = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap() + offset;
        bytes[start..][..new.len()].copy_from_slice(new);
        bytes
    };
    assert_refused("3mf", patched(10, &[14, 0]), "its compression is LZMA");
    assert_refused(
        "3mf",
        patched(24, &2_000_000_000u32.to_le_bytes()),
        "bytes unpacked from a model is past the limit",
    );
    assert_refused("3mf", patched(24, &100u32.to_le_bytes()), "\"/3D/main.model\"");
}

#[test]
fn mutated_three_mf_models_give_a_sound_mesh_or_an_error() {
    let mut accepted = 0;
    for seed in 0..super::rounds(300) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut texts = [BUILD, PARTS].map(String::from);
        let victim = &mut texts[random.usize(..2)];
        *victim = String::from_utf8_lossy(&super::mutated(victim.as_bytes(), random)).into_owned();
        if let Ok(mesh) = parse_mesh("3mf", &package(&texts[0], &texts[1])) {
            super::assert_sound(&mesh, seed);
            accepted += 1;
        }
    }
    assert!(accepted > 20);
}
