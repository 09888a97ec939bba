//! Binary STL. It holds triangles and their normals, and no colours.

use crate::base::{Error, Point, Result, ensure};
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat};
use crate::model::io::write::pipeline::{ModelStats, Sink, write_head, write_sections};
use crate::model::io::write::{ChunkContent, Stream};

pub const FORMAT: ModelFormat = ModelFormat {
    extension: "stl",
    name: "STL",
    help: "Triangles, for printing",
    encoding: Encoding::Streamed { write, is_single_precision: true },
};

const HEAD: usize = 84;

#[inline(always)]
fn push_triangle(out: &mut Vec<u8>, [a, b, c]: [&Point; 3]) {
    let area = (b - a).cross(&(c - a));
    let normal = area * (1.0 / area.norm().max(f64::MIN_POSITIVE));
    let mut record = [0; 50];
    for (bytes, point) in record.as_chunks_mut::<12>().0.iter_mut().zip([&normal, a, b, c]) {
        bytes.copy_from_slice([point.x, point.y, point.z].map(|x| (x as f32).to_le_bytes()).as_flattened());
    }
    out.extend_from_slice(&record);
}

fn write(model: &dyn Stream, _: &Metadata, out: &mut dyn Sink) -> Result<ModelStats> {
    let stats = write_sections(model, ChunkContent::Corners, out, [HEAD], |chunk, [bytes]| {
        let at = |vertex: u32| chunk.position(vertex).expect("the corners were asked for");
        for face in chunk.elements.iter().filter(|element| element.len() > 2) {
            let (first, mut last) = (at(face[0]), at(face[1]));
            for next in face[2..].iter().map(|&vertex| at(vertex)) {
                push_triangle(bytes, [first, std::mem::replace(&mut last, next), next]);
            }
        }
    })?;
    ensure!(stats.counts.triangles > 0, "STL holds only surfaces: use PLY, OBJ or GLB for points and curves");
    let count = u32::try_from(stats.counts.triangles).map_err(|_| Error::new("STL cannot count so many triangles"))?;
    write_head(out, &[format!("{:80}", "made by limitset").as_bytes(), &count.to_le_bytes()].concat())?;
    Ok(stats)
}
