//! Binary glTF 2.0 with normals and vertex colours.

use crate::base::{Bounds, Colour, Point, Result, ensure};
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat, NodeTransform};
use crate::model::io::write::pipeline::{ModelStats, Sink, write_head, write_sections};
use crate::model::io::write::{ChunkContent, MeshChunk, Stream};
use serde_json::{Value, json};

pub const FORMAT: ModelFormat = ModelFormat {
    extension: "glb",
    name: "GLB",
    help: "glTF with normals and colours",
    encoding: Encoding::Streamed { write, is_single_precision: true },
};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
/// The bytes before the buffer's that are not JSON, and room in the JSON for the digits of the bounds.
const FRAMING: usize = 28;
const ROOM_FOR_BOUNDS: usize = 160;
/// The sections of the buffer. The first three hold triples, and the others the indices of a mode.
const ATTRIBUTES: [&str; 3] = ["POSITION", "COLOR_0", "NORMAL"];
const MODES: [u32; 3] = [4, 1, 0];

fn single(point: &Point) -> [f32; 3] {
    [point.x as f32, point.y as f32, point.z as f32]
}

fn description(lengths: &[usize; 6], transform: &NodeTransform, bounds: &Bounds) -> Vec<u8> {
    let (mut views, mut accessors, mut attributes, mut primitives) =
        (Vec::new(), Vec::<Value>::new(), json!({}), Vec::new());
    let mut offset = 0;
    for (section, &length) in lengths.iter().enumerate().filter(|(_, length)| **length > 0) {
        let (component, element_type, size, target) = match ATTRIBUTES.get(section) {
            Some(&name) => {
                attributes[name] = views.len().into();
                (FLOAT, "VEC3", 12, 34962)
            }
            None => {
                let mode = MODES[section - ATTRIBUTES.len()];
                primitives.push(json!({"attributes": attributes, "indices": views.len(), "mode": mode, "material": 0}));
                (UNSIGNED_INT, "SCALAR", 4, 34963)
            }
        };
        let (view, count) = (views.len(), length / size);
        accessors.push(json!({"bufferView": view, "componentType": component, "type": element_type, "count": count}));
        views.push(json!({"buffer": 0, "byteOffset": offset, "byteLength": length, "target": target}));
        offset += length;
    }
    if let Some(positions) = accessors.first_mut() {
        positions["min"] = json!(single(&(bounds.min - transform.offset)));
        positions["max"] = json!(single(&(bounds.max - transform.offset)));
    }
    // glTF counts in metres.
    let scale = if transform.is_in_millimetres { 0.001 } else { 1.0 };
    let (rotation, translation) = (transform.rotation.coords, transform.rotation * transform.offset * scale);
    let description = json!({
        "asset": {"version": "2.0", "generator": "limitset"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0, "translation": translation.as_slice(), "rotation": rotation.as_slice(), "scale": [scale, scale, scale]}],
        "meshes": [{"primitives": primitives}],
        "materials": [{"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.6}}],
        "buffers": [{"byteLength": offset}],
        "bufferViews": views,
        "accessors": accessors,
    });
    description.to_string().into_bytes()
}

fn encode(chunk: &MeshChunk, offset: &Point, has_normals: bool, sections: &mut [Vec<u8>; 6]) {
    let [positions, colours, normals, triangles, lines, dots] = sections;
    let bytes = |triple: [f32; 3]| triple.map(f32::to_le_bytes);
    for run in chunk.vertices.chunk_by(|a, b| a.colour == b.colour) {
        let colour = bytes(Colour(run[0].colour).linear());
        for vertex in run {
            positions.extend_from_slice(bytes(single(&(vertex.position - offset))).as_flattened());
            colours.extend_from_slice(colour.as_flattened());
            if has_normals {
                let normal = single(&vertex.normal);
                normals
                    .extend_from_slice(bytes(if normal == [0.0; 3] { [0.0, 0.0, 1.0] } else { normal }).as_flattened());
            }
        }
    }
    for element in chunk.elements.iter() {
        if let [from, to] = *element {
            lines.extend_from_slice([from, to].map(u32::to_le_bytes).as_flattened());
        }
        for side in element[1..].windows(2) {
            triangles.extend_from_slice([element[0], side[0], side[1]].map(u32::to_le_bytes).as_flattened());
        }
    }
    dots.extend(chunk.dots.iter().flat_map(|dot| dot.to_le_bytes()));
}

fn write(model: &dyn Stream, Metadata { transform, .. }: &Metadata, out: &mut dyn Sink) -> Result<ModelStats> {
    const TOO_LARGE: &str = "GLB holds at most 4 GB: lower the depth, or write PLY";
    const LEAST_BYTES_EACH: f64 = 20.0;
    ensure!(model.rough_size().is_none_or(|size| LEAST_BYTES_EACH * size < f64::from(u32::MAX)), "{TOO_LARGE}");
    let (counts, has_normals) = (model.counts()?, model.has_normals());
    let triples = 12 * counts.vertices;
    let lengths = [
        triples,
        triples,
        if has_normals { triples } else { 0 },
        12 * counts.triangles,
        8 * counts.lines,
        4 * counts.dots,
    ];
    let room = (description(&lengths, transform, &Bounds::default()).len() + ROOM_FOR_BOUNDS).next_multiple_of(4);
    let offsets = std::array::from_fn(|section| FRAMING + room + lengths[..section].iter().sum::<usize>());
    let buffer: usize = lengths.iter().sum();
    ensure!(u32::try_from(FRAMING + room + buffer).is_ok(), "{TOO_LARGE}");
    let stats = write_sections(model, ChunkContent::Everything, out, offsets, |chunk, sections| {
        encode(chunk, &transform.offset, has_normals, sections)
    })?;

    let mut json = description(&lengths, transform, &stats.bounds);
    json.resize(room, b' ');
    let [whole, room, buffer] = [FRAMING + room + buffer, room, buffer].map(|length| (length as u32).to_le_bytes());
    write_head(out, &[&b"glTF\x02\0\0\0"[..], &whole, &room, b"JSON", &json, &buffer, b"BIN\0"].concat())?;
    Ok(stats)
}
