//! Wavefront OBJ, with every digit of each position.

use crate::base::Result;
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat};
use crate::model::io::write::pipeline::{ModelStats, Sink, write_head, write_sections};
use crate::model::io::write::{ChunkContent, Stream};

pub const FORMAT: ModelFormat = ModelFormat {
    extension: "obj",
    name: "OBJ",
    help: "Text, with normals",
    encoding: Encoding::Streamed { write, is_single_precision: false },
};

const HEADER: &[u8] = b"# made by limitset\n";

#[inline(always)]
fn push_numbers(out: &mut Vec<u8>, numbers: [impl zmij::Float; 3]) {
    for number in numbers {
        out.push(b' ');
        out.extend_from_slice(zmij::Buffer::new().format_finite(number).as_bytes());
    }
}

fn write(model: &dyn Stream, metadata: &Metadata, out: &mut dyn Sink) -> Result<ModelStats> {
    let has_normals = model.has_normals();
    write_head(out, HEADER)?;
    write_sections(model, ChunkContent::Everything, out, [HEADER.len()], |chunk, [text]| {
        for vertex in &chunk.vertices {
            text.push(b'v');
            push_numbers(text, <[f64; 3]>::from(vertex.position));
            if metadata.has_model_colours {
                push_numbers(text, vertex.colour.map(|channel| (f32::from(channel) / 0.255).round() / 1000.0));
            }
            if has_normals {
                text.extend_from_slice(b"\nvn");
                push_numbers(text, <[f32; 3]>::from(vertex.normal.cast()));
            }
            text.push(b'\n');
        }
        let mut digits = itoa::Buffer::new();
        for element in chunk.elements.iter() {
            text.push(if element.len() == 2 { b'l' } else { b'f' });
            for number in element.iter().map(|vertex| vertex + 1) {
                let number = digits.format(number).as_bytes();
                text.push(b' ');
                text.extend_from_slice(number);
                if has_normals && element.len() > 2 {
                    text.extend_from_slice(b"//");
                    text.extend_from_slice(number);
                }
            }
            text.push(b'\n');
        }
    })
}
