//! Binary glTF 2.0 with normals and vertex colours.

use super::{Held, Stream};
use crate::colour::Colour;
use crate::error::Result;
use crate::ifs::Point;
use serde_json::{Value, json};
use std::io::Write;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Adds an array of numbers or of triples, and returns its accessor.
    fn add(&mut self, words: impl Iterator<Item = [u8; 4]>, component: u32) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(words.flatten());
        let length = self.bytes.len() - start;
        let (kind, size, target) = if component == FLOAT { ("VEC3", 12, 34962) } else { ("SCALAR", 4, 34963) };
        self.accessors.push(
            json!({"bufferView": self.views.len(), "componentType": component, "type": kind, "count": length / size}),
        );
        self.views.push(json!({"buffer": 0, "byteOffset": start, "byteLength": length, "target": target}));
        self.accessors.len() - 1
    }

    fn add_triples(&mut self, triples: impl Iterator<Item = [f32; 3]>) -> usize {
        self.add(triples.flatten().map(f32::to_le_bytes), FLOAT)
    }
}

pub fn write(model: &Held, out: &mut impl Write) -> Result<()> {
    let single = |point: Point| <[f32; 3]>::from(point.cast());
    let bounds = model.bounds();
    // Positions are single precision, so a far-off model keeps its offset in its node.
    let offset = if bounds.centre().norm() > 100.0 * bounds.diagonal() { bounds.centre() } else { Point::zeros() };
    let mut buffer = Buffer::default();
    let positions = buffer.add_triples(model.vertices.iter().map(|vertex| single(vertex.position - offset)));
    buffer.accessors[positions]["min"] = json!(single(bounds.min - offset));
    buffer.accessors[positions]["max"] = json!(single(bounds.max - offset));
    let colours = buffer.add_triples(model.vertices.iter().map(|vertex| Colour(vertex.colour).linear()));
    let mut attributes = json!({"POSITION": positions, "COLOR_0": colours});
    if model.has_normals() {
        let unit = |normal: Point| single(normal.try_normalize(0.0).unwrap_or_else(Point::z));
        attributes["NORMAL"] = buffer.add_triples(model.vertices.iter().map(|vertex| unit(vertex.normal))).into();
    }
    let by_mode = [
        (4, model.elements.fans().flatten().collect()),
        (1, model.lines().flatten().copied().collect()),
        (0, model.loose_points()),
    ];
    let primitive = |(mode, indices): (u32, Vec<u32>)| {
        let indices = buffer.add(indices.into_iter().map(u32::to_le_bytes), UNSIGNED_INT);
        json!({"attributes": attributes, "indices": indices, "mode": mode, "material": 0})
    };
    let primitives: Vec<Value> =
        by_mode.into_iter().filter(|(_, indices)| !indices.is_empty()).map(primitive).collect();

    let mut header = json!({
        "asset": {"version": "2.0", "generator": "limitset"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "translation": offset.as_slice()}],
        "meshes": [{"primitives": primitives}],
        "materials": [{"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.6}}],
        "buffers": [{"byteLength": buffer.bytes.len()}],
        "bufferViews": buffer.views,
        "accessors": buffer.accessors,
    })
    .to_string()
    .into_bytes();
    header.resize(header.len().next_multiple_of(4), b' ');
    out.write_all(b"glTF\x02\0\0\0")?;
    out.write_all(&((28 + header.len() + buffer.bytes.len()) as u32).to_le_bytes())?;
    for (kind, bytes) in [(b"JSON", &header), (b"BIN\0", &buffer.bytes)] {
        out.write_all(&(bytes.len() as u32).to_le_bytes())?;
        out.write_all(kind)?;
        out.write_all(bytes)?;
    }
    Ok(())
}
