//! Wavefront OBJ, with every digit of each position.

use super::{Counts, Stream, Wanted};
use crate::error::Result;
use std::io::Write;

pub fn write(model: &dyn Stream, out: &mut impl Write) -> Result<Counts> {
    let normals = model.has_normals();
    writeln!(out, "# made by limitset")?;
    model.stream(Wanted::Everything, &mut |portion| {
        for vertex in &portion.vertices {
            let (p, n) = (vertex.position, vertex.normal.cast::<f32>());
            writeln!(out, "v {:?} {:?} {:?}", p.x, p.y, p.z)?;
            if normals {
                writeln!(out, "vn {:?} {:?} {:?}", n.x, n.y, n.z)?;
            }
        }
        for element in portion.elements.iter() {
            out.write_all(if element.len() == 2 { b"l" } else { b"f" })?;
            for number in element.iter().map(|vertex| vertex + 1) {
                if normals && element.len() > 2 {
                    write!(out, " {number}//{number}")
                } else {
                    write!(out, " {number}")
                }?;
            }
            writeln!(out)?;
        }
        Ok(())
    })?;
    model.counts()
}
