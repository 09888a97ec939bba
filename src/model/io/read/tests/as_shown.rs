//! glTF and 3MF files as their own programs show them.

use super::builders::*;
use super::{assert_refused, assert_sound, mutated, parse_mesh, rounds};
use crate::model::io::read::{self, Interpretation, MeshFile};
use serde_json::json;
use std::f32::consts::FRAC_1_SQRT_2;
use std::path::Path;

const QUARTER_TURN_ABOUT_Z: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

fn as_stored(name: &str, bytes: &[u8]) -> MeshFile {
    read::parse_mesh(Path::new(name), bytes, Interpretation::AsStored).unwrap()
}

/// The lower face follows a joint at x = 5. The upper one follows that joint's child, which is bound at y = 1 and is
/// now at y = 2 and turned by a right angle.
fn skinned(weight: f32) -> Gltf {
    let mut file = Gltf::cube();
    let joints: Vec<u8> = (0..8).flat_map(|corner| [9, corner >> 1 & 1, 0, 0]).collect();
    file.primitive()["attributes"]["JOINTS_0"] = file.accessor("VEC4", 5121, 8, &joints).into();
    file.primitive()["attributes"]["WEIGHTS_0"] = file.floats("VEC4", &[0.0, weight, 0.0, 0.0].repeat(8)).into();
    let bound_at = |y: f32| nalgebra::Matrix4::new_translation(&[0.0, -y, 0.0].into());
    let inverses = file.floats("MAT4", &[bound_at(0.0).as_slice(), bound_at(1.0).as_slice()].concat());
    file.document["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": inverses}]);
    file.document["nodes"] = json!([
        {"mesh": 0, "skin": 0, "scale": [0.01, 0.01, 0.01]},
        {"translation": [5, 0, 0], "children": [2]},
        {"translation": [0, 2, 0], "rotation": QUARTER_TURN_ABOUT_Z},
    ]);
    file
}

#[test]
fn a_skin_is_in_its_default_pose_whatever_its_node_and_the_sum_of_its_weights() {
    for weight in [1.0, 1.7] {
        assert_spans(&skinned(weight).read(), 12, [5.0, 0.0, 0.0], [6.0, 3.0, 1.0]);
    }
    let stored = as_stored("a.gltf", skinned(1.0).text().as_bytes());
    assert_spans(&stored, 12, [0.0; 3], [1.0; 3]);
    let mut file = skinned(1.0);
    file.document["skins"][0]["joints"] = json!([1]);
    assert_refused("gltf", file.text(), "mesh 0, primitive 0: there is no joint 1");
}

#[test]
fn primitives_share_their_vertices_only_if_every_set_of_weights_is_the_same() {
    let mut file = skinned(1.0);
    file.primitive()["attributes"]["JOINTS_1"] = file.accessor("VEC4", 5121, 8, &[0; 32]).into();
    file.primitive()["attributes"]["WEIGHTS_1"] = file.floats("VEC4", &[0.0; 32]).into();
    let primitive = file.primitive().clone();
    file.document["meshes"][0]["primitives"] = json!([primitive, primitive]);
    assert_eq!(file.read().points.len(), 8);
    file.primitive()["attributes"]["WEIGHTS_1"] = file.floats("VEC4", &[0.25; 32]).into();
    let points = file.read().points;
    assert!(points.len() == 16 && (points[2].y - 1.5).abs() < 1e-5 && (points[10].y - 2.0).abs() < 1e-5, "{points:?}");
}

#[test]
fn morph_weights_come_from_the_node_or_else_the_mesh() {
    let mut file = Gltf::cube();
    let raised: Vec<f32> = (0..8).flat_map(|corner| [0.0, 4.0 * (corner >> 1 & 1) as f32, 0.0]).collect();
    file.primitive()["targets"] = json!([{"POSITION": file.floats("VEC3", &raised)}]);
    assert_spans(&file.read(), 12, [0.0; 3], [1.0; 3]);
    file.document["meshes"][0]["weights"] = json!([0.5]);
    assert_spans(&file.read(), 12, [0.0; 3], [1.0, 3.0, 1.0]);
    file.document["nodes"][0]["weights"] = json!([1]);
    assert_spans(&file.read(), 12, [0.0; 3], [1.0, 5.0, 1.0]);
}

#[test]
fn instances_are_placed_within_their_node_and_face_outwards() {
    let mut file = Gltf::cube();
    let attributes = json!({
        "TRANSLATION": file.floats("VEC3", &[0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 6.0, 0.0, 0.0]),
        "ROTATION": file.floats("VEC4", &[[0.0, 0.0, 0.0, 1.0], QUARTER_TURN_ABOUT_Z, [0.0, 0.0, 0.0, 1.0]].concat()),
        "SCALE": file.floats("VEC3", &[1.0, 1.0, -1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0]),
    });
    file.document["nodes"][0] = json!({"mesh": 0, "translation": [0, 10, 0], "extensions": {"EXT_mesh_gpu_instancing": {"attributes": attributes}}});
    assert_spans(&file.read(), 36, [0.0, 10.0, -1.0], [8.0, 12.0, 2.0]);
    assert!((volume(&file.read()) - 10.0).abs() < 1e-5);
    assert_eq!(as_stored("a.gltf", file.text().as_bytes()).faces.len(), 12);
}

#[test]
fn a_hidden_node_takes_its_children_with_it() {
    let mut file = Gltf::cube();
    file.document["nodes"] = json!([
        {"mesh": 0, "children": [1]},
        {"mesh": 0, "translation": [3, 0, 0], "children": [2], "extensions": {"KHR_node_visibility": {"visible": false}}},
        {"mesh": 0, "translation": [3, 0, 0]},
    ]);
    assert_spans(&file.read(), 12, [0.0; 3], [1.0; 3]);
    assert_spans(&as_stored("a.gltf", file.text().as_bytes()), 36, [0.0; 3], [7.0, 1.0, 1.0]);
}

#[test]
fn whole_numbers_may_be_written_with_a_point() {
    let text = Gltf::cube().text().replace(":5126", ":5126.0").replace("\"count\":8", "\"count\":8e0");
    assert!(text.contains("5126.0") && text.contains("8e0"));
    assert_eq!(parse_mesh("gltf", text.as_bytes()).unwrap(), Gltf::cube().read());
    assert_refused("gltf", text.replace("8e0", "7.5"), "7.5 must be a whole number");
}

fn draco_cube() -> Vec<u8> {
    use draco_core::*;
    let (mut mesh, mut positions) = (Mesh::new(), PointAttribute::new());
    positions.init(GeometryAttributeType::Position, 3, DataType::Float32, false, 8);
    positions.buffer_mut().write(0, bytemuck::cast_slice(&cube_corners()));
    mesh.add_attribute(positions);
    mesh.set_num_faces(12);
    mesh.set_faces_from_flat_indices(&CUBE_TRIANGLES);
    let (mut encoder, mut packed) = (MeshEncoder::new(), EncoderBuffer::new());
    encoder.set_mesh(mesh);
    encoder.encode(&EncoderOptions::new(), &mut packed).unwrap();
    packed.data().to_vec()
}

fn with_draco(packed: &[u8]) -> Gltf {
    let mut file = Gltf::cube();
    let draco = json!({"bufferView": file.view(packed), "attributes": {"POSITION": 0}});
    file.primitive()["extensions"] = json!({"KHR_draco_mesh_compression": draco});
    file.document["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);
    (0..2).for_each(|accessor| file.document["accessors"][accessor]["bufferView"] = json!(null));
    file
}

/// Returns the cube's compressed vertices and its compressed triangles.
fn meshopt_cube() -> [Vec<u8>; 2] {
    let [mut vertices, mut triangles] = [vec![0; 1000], vec![0; 1000]];
    let length =
        optimesh::vertexcodec::encode_vertex_buffer(&mut vertices, bytemuck::cast_slice(&cube_corners()), 8, 12);
    vertices.truncate(length);
    let length = optimesh::indexcodec::encode_index_buffer(&mut triangles, &CUBE_TRIANGLES);
    triangles.truncate(length);
    [vertices, triangles]
}

fn with_meshopt(packed: &[Vec<u8>; 2]) -> Gltf {
    let mut file = Gltf::cube();
    for (view, (mode, count, stride)) in [("ATTRIBUTES", 8, 12), ("TRIANGLES", 36, 4)].into_iter().enumerate() {
        let own = file.view(&packed[view]);
        let mut meshopt = file.document["bufferViews"][own].clone();
        (meshopt["mode"], meshopt["count"], meshopt["byteStride"]) = (mode.into(), count.into(), stride.into());
        // Its own buffer is a fallback that holds nothing.
        file.document["bufferViews"][view] =
            json!({"buffer": 1, "byteLength": count * stride, "extensions": {"EXT_meshopt_compression": meshopt}});
    }
    file.document["extensionsRequired"] = json!(["EXT_meshopt_compression"]);
    file
}

#[test]
fn compressed_meshes_are_unpacked_within_the_limits() {
    for mesh in [with_draco(&draco_cube()).read(), with_meshopt(&meshopt_cube()).read()] {
        assert_spans(&mesh, 12, [0.0; 3], [1.0; 3]);
        assert!((volume(&mesh) - 1.0).abs() < 1e-9);
    }
    assert_refused("gltf", with_draco(&draco_cube()[..20]).text(), "its Draco data cannot be read");
    let mut file = with_meshopt(&meshopt_cube());
    file.document["bufferViews"][0]["extensions"]["EXT_meshopt_compression"]["count"] = json!(4e9);
    assert_refused("gltf", file.text(), "bytes unpacked from a model is past the limit");
}

#[test]
fn mutated_compressed_and_posed_files_give_a_sound_mesh_or_an_error() {
    let (draco, meshopt, posed) = (draco_cube(), meshopt_cube(), skinned(1.0).text());
    for seed in 0..rounds(300) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let text = match seed % 3 {
            0 => with_draco(&mutated(&draco, random)).text().into_bytes(),
            1 => with_meshopt(
                &meshopt.each_ref().map(|own| if random.bool() { mutated(own, random) } else { own.clone() }),
            )
            .text()
            .into_bytes(),
            _ => mutated(posed.as_bytes(), random),
        };
        parse_mesh("gltf", &text).iter().for_each(|mesh| assert_sound(mesh, seed));
    }
}

fn project(unit: &str, objects: &str, items: &str, settings: Option<(&str, &str)>) -> Vec<u8> {
    let model = format!(r#"<model unit="{unit}"><resources>{objects}</resources><build>{items}</build></model>"#);
    let settings = settings.map(|(name, text)| (name, text.as_bytes()));
    zipped(&Vec::from_iter([("3D/3dmodel.model", model.as_bytes())].into_iter().chain(settings)))
}

#[test]
fn a_3mf_is_in_millimetres_with_its_shifts() {
    let object = format!(r#"<object id="1">{}</object>"#, cubes_xml(&[[0.0, 1.0]], ""));
    let items = r#"<item objectid="1"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 2 0 0"/>"#;
    for (unit, side) in
        [("micron", 0.001), ("millimeter", 1.0), ("centimeter", 10.0), ("inch", 25.4), ("foot", 304.8), ("meter", 1e3)]
    {
        let file = project(unit, &object, items, None);
        assert_spans(&parse_mesh("3mf", &file).unwrap(), 24, [0.0; 3], [3.0 * side, side, side]);
        assert_spans(&as_stored("a.3mf", &file), 24, [0.0; 3], [3.0, 1.0, 1.0]);
    }
    assert_refused("3mf", project("cubit", &object, items, None), "\"cubit\" is not a unit of 3MF");
}

#[test]
fn a_slicers_helper_volumes_are_no_part_of_the_model() {
    let check = |file: Vec<u8>, is_negative: bool| {
        let mesh = parse_mesh("3mf", &file).unwrap();
        assert_spans(&mesh, 12, [0.0; 3], [20.0; 3]);
        assert_eq!(mesh.warnings.sentences().join("").contains("negative volumes are left out"), is_negative);
        assert_eq!(as_stored("a.3mf", &file).faces.len(), 24);
    };
    let (helper, body) = ([-10.0, 30.0], [0.0, 20.0]);
    for role in ["ParameterModifier", "SupportBlocker", "SupportEnforcer", "NegativeVolume"] {
        let volume = |first: u32, role: &str| {
            format!(
                r#"<volume firstid="{first}" lastid="{}"><metadata key="volume_type" value="{role}"/></volume>"#,
                first + 11
            )
        };
        let settings =
            format!(r#"<config><object id="1">{}{}</object></config>"#, volume(0, role), volume(12, "ModelPart"));
        let object = format!(r#"<object id="1">{}</object>"#, cubes_xml(&[helper, body], ""));
        let settings = Some(("Metadata/Slic3r_PE_model.config", &settings[..]));
        check(project("millimeter", &object, r#"<item objectid="1"/>"#, settings), role == "NegativeVolume");
    }
    for role in ["modifier_part", "support_blocker", "support_enforcer", "negative_part"] {
        let objects = format!(
            r#"<object id="1">{}</object><object id="2">{}</object>
            <object id="3"><components><component objectid="1"/><component objectid="2"/></components></object>"#,
            cubes_xml(&[body], ""),
            cubes_xml(&[helper], "")
        );
        let settings = format!(
            r#"<config><object id="3"><part id="1" subtype="normal_part"/><part id="2" subtype="{role}"/></object></config>"#
        );
        let settings = Some(("Metadata/model_settings.config", &settings[..]));
        check(project("millimeter", &objects, r#"<item objectid="3"/>"#, settings), role == "negative_part");
    }
}
