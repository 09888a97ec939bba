//! What materials cut out or make clear.

use super::builders::*;
use super::colours::{among, shown};
use crate::attractor::mesh::Triangle;
use crate::model::io::read::{self, Interpretation, MeshFile};
use serde_json::json;
use std::f64::consts::{PI, TAU};
use std::path::Path;

const GREEN: [u8; 3] = [20, 160, 40];
const RADII: [f64; 2] = [0.1, 0.4];

/// An image of a ring about its middle.
fn ring(on: [u8; 4], off: [u8; 4]) -> Vec<u8> {
    let pixel = |x: u32, y: u32| {
        let [x, y] = [x, y].map(|at| (f64::from(at) + 0.5) / 256.0 - 0.5);
        image::Rgba(if (RADII[0]..RADII[1]).contains(&x.hypot(y)) { on } else { off })
    };
    encoded(image::RgbaImage::from_fn(256, 256, pixel), image::ImageFormat::Png)
}

fn leaf() -> Vec<u8> {
    ring([GREEN[0], GREEN[1], GREEN[2], 255], [0; 4])
}

fn area(mesh: &MeshFile) -> f64 {
    mesh.faces.fans().map(|face| Triangle(face.map(|own| mesh.points[own as usize])).area()).sum()
}

/// No corner of the square is on the ring, and a crack would lengthen its outline.
#[track_caller]
fn assert_is_the_ring(mesh: &MeshFile) {
    let share = area(mesh) / (PI * (RADII[1].powi(2) - RADII[0].powi(2)));
    let side = |&[from, to]: &[u32; 2]| (mesh.points[from as usize] - mesh.points[to as usize]).norm();
    let outline = mesh.faces.open_sides().iter().map(side).sum::<f64>() / (TAU * (RADII[0] + RADII[1]));
    assert!(
        (share - 1.0).abs() < 0.02 && (outline - 1.0).abs() < 0.05 && mesh.faces.len() < 3000,
        "{share}, {outline}, {}",
        mesh.faces.len()
    );
    assert!(mesh.points.iter().all(|point| (point.x - 0.5).hypot(point.y - 0.5) < RADII[1] + 0.015));
    let is_green = |colour: &[u8; 3]| colour.iter().zip(GREEN).all(|(own, right)| own.abs_diff(right) <= 2);
    assert!((0..mesh.faces.len()).all(|face| shown(mesh, face).iter().all(is_green)), "its edge is dark");
}

/// The unit square, with uvs and a leaf for its texture.
fn card(material: serde_json::Value) -> Gltf {
    let mut file = Gltf::cube();
    file.primitive()["indices"] = file.accessor("SCALAR", 5121, 6, &[0, 1, 3, 0, 3, 2, 0, 0]).into();
    let uvs: Vec<f32> = cube_corners().chunks(3).flat_map(|at| [at[0], at[1]]).collect();
    file.primitive()["attributes"]["TEXCOORD_0"] = file.floats("VEC2", &uvs).into();
    file.primitive()["material"] = 0.into();
    file.document["images"] = json!([{"bufferView": file.view(&leaf())}]);
    file.document["textures"] = json!([{"source": 0}]);
    file.document["materials"] = json!([material]);
    file
}

#[test]
fn a_gltf_leaf_is_cut_to_its_outline_unless_its_material_is_opaque() {
    let in_mode =
        |mode: &str| card(json!({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}, "alphaMode": mode}));
    assert_is_the_ring(&in_mode("MASK").read());
    assert_is_the_ring(&in_mode("BLEND").read());
    assert_eq!(in_mode("OPAQUE").read().faces.len(), 2);
    for interpretation in [Interpretation::Opaque, Interpretation::AsStored] {
        let mesh = read::parse_mesh(Path::new("a.gltf"), in_mode("MASK").text().as_bytes(), interpretation);
        assert_eq!(mesh.unwrap().faces.len(), 2);
    }
}

#[test]
fn the_alphas_of_vertices_cut_too() {
    let mut file = card(json!({"alphaMode": "MASK", "alphaCutoff": 0.75}));
    let colours: Vec<f32> = cube_corners().chunks(3).flat_map(|at| [1.0, 0.0, 0.0, at[0]]).collect();
    file.primitive()["attributes"]["COLOR_0"] = file.floats("VEC4", &colours).into();
    assert!((area(&file.read()) - 0.25).abs() < 0.002);
}

#[test]
fn a_clear_part_is_gone_with_its_points_and_glass_stays() {
    let blended =
        |alpha: f64| json!({"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, alpha]}, "alphaMode": "BLEND"});
    for (material, faces, right) in
        [(blended(0.0), 12, 1.0), (blended(0.2), 24, 4.0), (json!({"name": "Outline"}), 12, 1.0)]
    {
        let mut file = Gltf::cube();
        let mut clear = file.document["meshes"][0].clone();
        clear["primitives"][0]["material"] = 0.into();
        file.document["meshes"].as_array_mut().unwrap().push(clear);
        file.document["nodes"] = json!([{"mesh": 0, "children": [1]}, {"mesh": 1, "translation": [3, 0, 0]}]);
        file.document["materials"] = json!([material]);
        assert_spans(&file.read(), faces, [0.0; 3], [right, 1.0, 1.0]);
    }
}

#[test]
fn an_obj_file_is_cut_by_its_maps_and_its_opacities() {
    let model = b"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 9 9 9\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n\
        usemtl leaf\nf 1/1 2/2 3/3 4/4\nusemtl clear\nf 1 2 5\n";
    let (mask, green) = (
        ring([255; 4], [0, 0, 0, 255]),
        ring([GREEN[0], GREEN[1], GREEN[2], 255], [GREEN[0], GREEN[1], GREEN[2], 255]),
    );
    let read = |library: &str| {
        among(&[
            ("a.obj", model),
            ("a.mtl", library.as_bytes()),
            ("leaf.png", &leaf()),
            ("mask.png", &mask),
            ("green.png", &green),
        ])
    };
    assert_is_the_ring(&read("newmtl leaf\nmap_Kd leaf.png\nmap_d leaf.png\nnewmtl clear\nd 0\n"));
    assert_is_the_ring(&read("newmtl leaf\nd 0\nmap_Kd green.png\nmap_d mask.png\nnewmtl clear\nTr 1\n"));
    for library in ["newmtl leaf\nmap_Kd leaf.png\nnewmtl clear\nd 1\nTr 1\n", "newmtl leaf\nd 0\nnewmtl clear\nd 0\n"]
    {
        assert_eq!(read(library).faces.len(), 2, "{library}");
    }
}
