//! Small glTF, 3MF and image files.

use crate::attractor::mesh::Triangle;
use crate::base::{Bounds, Point};
use crate::model::io::read::MeshFile;
use crate::model::texturing::Bitmap;
use base64::Engine;
use serde_json::{Value, json};
use std::io::Write;

pub const CUBE_TRIANGLES: [u32; 36] =
    [0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5];

/// Returns the corners of the unit cube.
pub fn cube_corners() -> Vec<f32> {
    (0..8).flat_map(|corner| [0, 1, 2].map(|axis| (corner >> axis & 1) as f32)).collect()
}

/// One node with the unit cube, whose positions and indices are accessors 0 and 1.
pub struct Gltf {
    pub document: Value,
    buffer: Vec<u8>,
}

impl Gltf {
    pub fn cube() -> Self {
        let primitive = json!({"attributes": {"POSITION": 0}, "indices": 1});
        let document = json!({
            "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [primitive]}], "accessors": [], "bufferViews": [],
        });
        let mut file = Self { document, buffer: Vec::new() };
        file.floats("VEC3", &cube_corners());
        file.accessor("SCALAR", 5125, 36, bytemuck::cast_slice(&CUBE_TRIANGLES));
        file
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.document["meshes"][0]["primitives"][0]
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.document[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    pub fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()});
        self.buffer.extend(bytes);
        self.push("bufferViews", view)
    }

    pub fn accessor(&mut self, shape: &str, component: u32, count: usize, bytes: &[u8]) -> usize {
        let view = self.view(bytes);
        self.push("accessors", json!({"bufferView": view, "componentType": component, "count": count, "type": shape}))
    }

    pub fn floats(&mut self, shape: &str, numbers: &[f32]) -> usize {
        let width = if shape == "MAT4" { 16 } else { shape[3..].parse().unwrap() };
        self.accessor(shape, 5126, numbers.len() / width, bytemuck::cast_slice(numbers))
    }

    pub fn text(&self) -> String {
        let (mut document, data) =
            (self.document.clone(), base64::engine::general_purpose::STANDARD.encode(&self.buffer));
        document["buffers"] = json!([{"uri": format!("data:application/octet-stream;base64,{data}")}, {}]);
        document.to_string()
    }

    pub fn read(&self) -> MeshFile {
        super::parse_mesh("gltf", self.text().as_bytes()).unwrap()
    }
}

pub fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    zipped_by(zip::CompressionMethod::DEFLATE, parts)
}

pub fn zipped_by(method: zip::CompressionMethod, parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Returns a 3MF mesh of cubes, each given by its lowest x and its side. `properties` go on every triangle.
pub fn cubes_xml(cubes: &[[f32; 2]], properties: &str) -> String {
    let (mut vertices, mut triangles) = (String::new(), String::new());
    for (first, [left, side]) in (0..).step_by(8).zip(cubes) {
        for [x, y, z] in cube_corners().as_chunks().0 {
            vertices += &format!(r#"<vertex x="{}" y="{}" z="{}"/>"#, left + x * side, y * side, z * side);
        }
        for [a, b, c] in CUBE_TRIANGLES.map(|corner| corner + first).as_chunks().0 {
            triangles += &format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}" {properties}/>"#);
        }
    }
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

pub const QUARTERS: [[u8; 3]; 4] = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];

/// Returns an image with the colours of `QUARTERS` in its quarters, row by row from the top.
pub fn quartered_png() -> Vec<u8> {
    let pixel = |index: usize| QUARTERS[index / 32 * 2 + index % 8 / 4];
    Bitmap { width: 8, height: 8, pixels: (0..64).map(pixel).map(|[r, g, b]| [r, g, b, 255]).collect() }
        .encode()
        .unwrap()
}

#[track_caller]
pub fn assert_spans(mesh: &MeshFile, faces: usize, min: [f64; 3], max: [f64; 3]) {
    let bounds = Bounds::of(&mesh.points);
    let miss = (bounds.min - Point::from(min)).norm() + (bounds.max - Point::from(max)).norm();
    assert!(mesh.faces.len() == faces && miss < 1e-5, "{} faces in {bounds:?}", mesh.faces.len());
}

/// Returns the signed volume of a mesh.
pub fn volume(mesh: &MeshFile) -> f64 {
    mesh.faces.fans().map(|face| Triangle(face.map(|i| mesh.points[i as usize])).cone()).sum()
}

pub fn encoded(image: impl Into<image::DynamicImage>, format: image::ImageFormat) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}
