//! Readers. Each takes a file's bytes, so that the caller names the file in errors.
//!
//! The mesh readers are our own, so that every format gets the same decoding, limits and line numbers.

mod assembly;
pub mod bpt;
mod content;
mod cutout;
mod disk;
pub mod fractint;
mod gltf;
mod materials;
mod mtl;
pub mod newell;
mod obj;
mod off;
mod ply;
pub mod png;
mod scalar;
mod stl;
#[cfg(test)]
pub mod tests;
pub mod text;
mod three_mf;
mod vertices;

pub use content::{Interpretation, MeshFile, PatchFile};
pub use disk::file;

use crate::base::{Result, bail, ensure, limits};
use std::path::Path;

pub const MESH_EXTENSIONS: [&str; 7] = ["obj", "off", "ply", "stl", "gltf", "glb", "3mf"];
pub const PATCH_EXTENSIONS: [&str; 2] = ["bpt", "newell"];

pub fn mesh(path: &Path, interpretation: Interpretation) -> Result<MeshFile> {
    file(path, |bytes| parse_mesh(path, bytes, interpretation))
}

fn parse_mesh(path: &Path, bytes: &[u8], interpretation: Interpretation) -> Result<MeshFile> {
    let mesh = match super::extension(path).as_str() {
        "obj" => obj::parse(bytes, path, interpretation)?,
        "off" => off::parse(bytes)?,
        "ply" => ply::parse(bytes, path)?,
        "stl" => stl::parse(bytes)?,
        "gltf" | "glb" => gltf::parse(bytes, path, interpretation)?,
        "3mf" => three_mf::parse(bytes, interpretation)?,
        _ => bail!("a mesh's name must end in one of {}", MESH_EXTENSIONS.join(", ")),
    };
    limits::VERTICES.check(mesh.points.len())?;
    limits::FACES.check(mesh.faces.len())?;
    ensure!(!mesh.faces.is_empty(), "it has no faces, and a surface needs some");
    Ok(mesh)
}

pub fn patches(path: &Path) -> Result<PatchFile> {
    file(path, |bytes| match super::extension(path).as_str() {
        "bpt" => bpt::parse(bytes),
        "newell" => newell::parse(bytes),
        _ => bail!("patches must be in a .bpt or .newell file"),
    })
}
