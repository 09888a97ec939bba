//! Binary PLY with positions in double precision, normals and colours.

use super::{Counts, Model, Pass};
use crate::error::Result;
use std::io::Write;

pub fn write(model: &dyn Model, out: &mut impl Write) -> Result<Counts> {
    let (counts, normals) = (model.counts()?, model.has_normals());
    let long_faces = counts.largest_face > 255;
    writeln!(
        out,
        "ply\nformat binary_little_endian 1.0\ncomment made by limitset\nelement vertex {}",
        counts.vertices
    )?;
    writeln!(out, "property double x\nproperty double y\nproperty double z")?;
    if normals {
        writeln!(out, "property float nx\nproperty float ny\nproperty float nz")?;
    }
    writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue")?;
    if counts.faces > 0 {
        let length = if long_faces { "int" } else { "uchar" };
        writeln!(out, "element face {}\nproperty list {length} int vertex_indices", counts.faces)?;
    }
    if counts.lines > 0 {
        writeln!(out, "element edge {}\nproperty int vertex1\nproperty int vertex2", counts.lines)?;
    }
    writeln!(out, "end_header")?;

    model.stream(Pass::Everything, &mut |chunk| {
        for vertex in &chunk.vertices {
            vertex.position.iter().try_for_each(|x| out.write_all(&x.to_le_bytes()))?;
            if normals {
                vertex.normal.iter().try_for_each(|&x| out.write_all(&(x as f32).to_le_bytes()))?;
            }
            out.write_all(&vertex.colour)?;
        }
        Ok(())
    })?;
    for (lines, _) in [(false, counts.faces), (true, counts.lines)].into_iter().filter(|(_, count)| *count > 0) {
        model.stream(Pass::Topology, &mut |chunk| {
            for element in chunk.elements.iter().filter(|element| (element.len() == 2) == lines) {
                if !lines {
                    out.write_all(&(element.len() as u32).to_le_bytes()[..if long_faces { 4 } else { 1 }])?;
                }
                element.iter().try_for_each(|vertex| out.write_all(&vertex.to_le_bytes()))?;
            }
            Ok(())
        })?;
    }
    Ok(counts)
}
