//! Binary PLY with positions in double precision, normals and colours.

use super::{Counts, Stream, Wanted};
use crate::error::Result;
use std::io::Write;

pub fn write(model: &dyn Stream, out: &mut impl Write) -> Result<Counts> {
    let (mut counts, normals) = (model.counts()?, model.has_normals());
    // Common readers, trimesh among them, fail on binary files whose faces differ in size.
    let triangulated =
        counts.triangles + 2 * counts.faces != counts.faces * counts.largest_face || counts.largest_face > 255;
    counts.faces = if triangulated { counts.triangles } else { counts.faces };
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
        writeln!(out, "element face {}\nproperty list uchar int vertex_indices", counts.faces)?;
    }
    if counts.lines > 0 {
        writeln!(out, "element edge {}\nproperty int vertex1\nproperty int vertex2", counts.lines)?;
    }
    writeln!(out, "end_header")?;

    model.stream(Wanted::Everything, &mut |portion| {
        for vertex in &portion.vertices {
            vertex.position.iter().try_for_each(|x| out.write_all(&x.to_le_bytes()))?;
            if normals {
                vertex.normal.iter().try_for_each(|&x| out.write_all(&(x as f32).to_le_bytes()))?;
            }
            out.write_all(&vertex.colour)?;
        }
        Ok(())
    })?;
    let mut element = |length: Option<usize>, vertices: &[u32]| -> Result<()> {
        length.map_or(Ok(()), |length| out.write_all(&[length as u8]))?;
        Ok(vertices.iter().try_for_each(|vertex| out.write_all(&vertex.to_le_bytes()))?)
    };
    if counts.faces > 0 {
        model.stream(Wanted::Topology, &mut |portion| match triangulated {
            true => portion.elements.fans().try_for_each(|triangle| element(Some(3), &triangle)),
            false => portion
                .elements
                .iter()
                .filter(|face| face.len() > 2)
                .try_for_each(|face| element(Some(face.len()), face)),
        })?;
    }
    if counts.lines > 0 {
        model.stream(Wanted::Topology, &mut |portion| portion.lines().try_for_each(|line| element(None, line)))?;
    }
    Ok(counts)
}
