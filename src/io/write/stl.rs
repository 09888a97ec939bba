//! Binary STL. It holds triangles and their normals, and no colours.

use super::Held;
use crate::error::{Result, ensure};
use std::io::Write;

pub fn write(model: &Held, out: &mut impl Write) -> Result<()> {
    let count = model.elements.fans().count();
    ensure!(count > 0, "STL holds only surfaces: use PLY, OBJ or GLB for points and curves");
    write!(out, "{:80}", "made by limitset")?;
    out.write_all(&(count as u32).to_le_bytes())?;
    for triangle in model.elements.fans() {
        let [a, b, c] = triangle.map(|vertex| model.vertices[vertex as usize].position);
        let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
        [normal, a, b, c].iter().flatten().try_for_each(|&x| out.write_all(&(x as f32).to_le_bytes()))?;
        out.write_all(&[0, 0])?;
    }
    Ok(())
}
