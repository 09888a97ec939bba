//! Readers. Each takes a file's bytes, so that the caller names the file in errors.

mod assembly;
pub mod bpt;
pub mod fractint;
mod gltf;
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

use crate::error::{Result, bail, ensure};
use crate::ifs::Point;
use crate::limits;
use crate::mesh::{Polygons, Tags};
use crate::schemes::tensor::BezierPatch;
use rustc_hash::FxHashMap;
use std::io::Read;
use std::path::Path;

pub const MESH_EXTENSIONS: [&str; 7] = ["obj", "off", "ply", "stl", "gltf", "glb", "3mf"];
pub const PATCH_EXTENSIONS: [&str; 2] = ["bpt", "newell"];

#[derive(Debug, Default, Clone, PartialEq)]
pub struct MeshFile {
    pub points: Vec<Point>,
    pub faces: Polygons,
    pub tags: Tags,
    pub warnings: Vec<String>,
}

#[derive(Debug, Default, Clone, PartialEq)]
pub struct PatchFile {
    pub points: Vec<Point>,
    pub patches: Vec<BezierPatch>,
}

/// Reads a file and parses it, naming the file in any error.
pub fn file<T>(path: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    bytes(path).and_then(|bytes| parse(&bytes)).map_err(|error| error.in_file(path))
}

fn bytes(path: &Path) -> Result<Vec<u8>> {
    let metadata = std::fs::metadata(path)?;
    // A device or a pipe could be endless, or wait for ever.
    ensure!(
        metadata.is_file(),
        "it is {}",
        if metadata.is_dir() { "a folder, not a file" } else { "not a regular file" }
    );
    limits::FILE_BYTES.check(metadata.len())?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    std::fs::File::open(path)?.take(limits::FILE_BYTES.most).read_to_end(&mut bytes)?;
    ensure!(!bytes.is_empty(), "the file is empty");
    Ok(bytes)
}

pub fn mesh(path: &Path) -> Result<MeshFile> {
    file(path, |bytes| parse_mesh(path, bytes))
}

fn parse_mesh(path: &Path, bytes: &[u8]) -> Result<MeshFile> {
    let mesh = match super::extension(path).as_str() {
        "obj" => obj::parse(bytes)?,
        "off" => off::parse(bytes)?,
        "ply" => ply::parse(bytes)?,
        "stl" => stl::parse(bytes)?,
        "gltf" | "glb" => gltf::parse(bytes, super::folder_of(path))?,
        "3mf" => three_mf::parse(bytes)?,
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

/// Merges points with the same coordinates, for formats that repeat them.
#[derive(Default)]
struct PointSet {
    points: Vec<Point>,
    numbers: FxHashMap<[u64; 3], u32>,
}

impl PointSet {
    fn number(&mut self, point: Point) -> u32 {
        // Adding zero turns −0 into 0.
        *self.numbers.entry(point.map(|x| (x + 0.0).to_bits()).into()).or_insert_with(|| {
            self.points.push(point);
            self.points.len() as u32 - 1
        })
    }
}

/// The triangles of a strip, all turning as its first does. Those without area only join two strips.
fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> + '_ {
    let triangle = |(i, c): (usize, &[u32])| if i % 2 == 0 { [c[0], c[1], c[2]] } else { [c[1], c[0], c[2]] };
    strip.windows(3).enumerate().map(triangle).filter(|[a, b, c]| a != b && b != c && c != a)
}

/// An index counted from `first`, checked and counted from 0.
fn index(value: i64, first: i64, count: usize) -> Result<u32> {
    ensure!(
        value >= first && value - first < count as i64,
        "there is no vertex {value}: there are {count}, counted from {first}"
    );
    Ok((value - first) as u32)
}
