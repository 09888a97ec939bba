//! Binary PLY with positions in double precision, normals and colours.

use crate::base::Result;
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat};
use crate::model::io::write::pipeline::{ModelStats, Sink, write_head, write_sections};
use crate::model::io::write::{ChunkContent, Counts, Stream};

pub const FORMAT: ModelFormat = ModelFormat {
    extension: "ply",
    name: "PLY",
    help: "Double precision, with normals and colours",
    encoding: Encoding::Streamed { write, is_single_precision: false },
};

fn header(counts: &Counts, has_normals: bool) -> String {
    let mut header =
        format!("ply\nformat binary_little_endian 1.0\ncomment made by limitset\nelement vertex {}\n", counts.vertices);
    header += "property double x\nproperty double y\nproperty double z\n";
    if has_normals {
        header += "property float nx\nproperty float ny\nproperty float nz\n";
    }
    header += "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    if counts.faces > 0 {
        header += &format!("element face {}\nproperty list uchar int vertex_indices\n", counts.faces);
    }
    if counts.lines > 0 {
        header += &format!("element edge {}\nproperty int vertex1\nproperty int vertex2\n", counts.lines);
    }
    header + "end_header\n"
}

#[inline(always)]
fn push_face(out: &mut Vec<u8>, corners: &[u32]) {
    out.push(corners.len() as u8);
    corners.iter().for_each(|corner| out.extend_from_slice(&corner.to_le_bytes()));
}

fn write(model: &dyn Stream, _: &Metadata, out: &mut dyn Sink) -> Result<ModelStats> {
    let (mut counts, has_normals) = (model.counts()?, model.has_normals());
    // Common readers, trimesh among them, fail on binary files whose faces differ in size.
    let is_triangulated =
        counts.triangles + 2 * counts.faces != counts.faces * counts.largest_face || counts.largest_face > 255;
    if is_triangulated {
        counts = Counts { faces: counts.triangles, largest_face: 3, ..counts };
    }
    let (header, vertex_size) = (header(&counts, has_normals), if has_normals { 39 } else { 27 });
    let faces = header.len() + counts.vertices * vertex_size;
    let offsets = [header.len(), faces, faces + counts.faces * (1 + 4 * counts.largest_face)];
    write_head(out, header.as_bytes())?;
    let stats = write_sections(model, ChunkContent::Everything, out, offsets, |chunk, [vertices, faces, lines]| {
        for vertex in &chunk.vertices {
            vertices.extend_from_slice(<[f64; 3]>::from(vertex.position).map(f64::to_le_bytes).as_flattened());
            if has_normals {
                vertices.extend_from_slice(
                    <[f64; 3]>::from(vertex.normal).map(|x| (x as f32).to_le_bytes()).as_flattened(),
                );
            }
            vertices.extend_from_slice(&vertex.colour);
        }
        for element in chunk.elements.iter() {
            match *element {
                [from, to] => lines.extend_from_slice([from, to].map(u32::to_le_bytes).as_flattened()),
                [first, ref rest @ ..] if is_triangulated => {
                    rest.windows(2).for_each(|side| push_face(faces, &[first, side[0], side[1]]))
                }
                _ => push_face(faces, element),
            }
        }
    })?;
    Ok(ModelStats { counts, ..stats })
}
