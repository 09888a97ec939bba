//! Writes a snapshot's geometry to a file, in the input's units and axes.

mod by_size;
mod options;
mod parts;
mod single;
mod solid;

pub use options::{Form, Options};

use crate::cancel::Cancel;
use crate::error::{Error, Result, bail, ensure};
use crate::evaluate::Snapshot;
use crate::io::extension;
use crate::io::write::{Counts, Held, Stream, atomic, eps, glb, obj, ply, stl, svg};
use crate::limits;
use parts::Parts;
use std::path::Path;

pub const EXTENSIONS: [&str; 6] = ["ply", "obj", "stl", "glb", "svg", "eps"];

/// What was written, and what the user should know of it.
pub struct Exported {
    pub counts: Counts,
    pub warnings: Vec<String>,
}

pub fn export(snapshot: &Snapshot, title: &str, path: &Path, options: Options, cancel: &Cancel) -> Result<Exported> {
    let format = extension(path);
    let vector = matches!(format.as_str(), "svg" | "eps");
    let parts = Parts::new(snapshot, options, vector, cancel)?;
    let streamed = matches!(format.as_str(), "ply" | "obj") && options.thickness.is_none();
    let held = if streamed {
        limits::EXPORTED.check_estimate(parts.size)?;
        None
    } else {
        limits::HELD.check_estimate(parts.size * if options.thickness.is_some() { 4.0 } else { 1.0 })?;
        let mut held = Held::collect(&parts)?;
        single::part_shared_diagonals(&mut held);
        Some(match options.thickness {
            Some(_) if vector => bail!("a drawing cannot have a thickness"),
            Some(thickness) => solid::thicken(&held, thickness)?,
            None if vector => flatten(snapshot, held)?,
            None => held,
        })
    };
    let model: &dyn Stream = held.as_ref().map_or(&parts, |held| held);
    let mut warnings = parts.warnings.clone();
    if matches!(format.as_str(), "stl" | "glb") {
        held.iter().try_for_each(|held| single::check_range(held, &format))?;
        warnings.extend(held.as_ref().and_then(|held| single::lack_of_digits(held, &format)));
    }
    let counts = atomic::write(path, cancel, |out| match (format.as_str(), &held) {
        ("ply", _) => ply::write(model, out),
        ("obj", _) => obj::write(model, out),
        ("stl", Some(held)) => stl::write(held, out).and_then(|()| held.counts()),
        ("glb", Some(held)) => glb::write(held, out).and_then(|()| held.counts()),
        ("svg", Some(held)) => svg::write(held, title, out).and_then(|()| held.counts()),
        ("eps", Some(held)) => eps::write(held, title, out).and_then(|()| held.counts()),
        _ => Err(Error::new(format_args!("the name must end in one of {}", EXTENSIONS.join(", ")))),
    })?;
    Ok(Exported { counts, warnings })
}

/// A plane shape keeps its x and y. A curve in space is drawn as the camera sees it, without perspective.
fn flatten(snapshot: &Snapshot, mut held: Held) -> Result<Held> {
    let bounds = held.bounds();
    if bounds.size().z > 1e-9 * bounds.diagonal() {
        ensure!(
            snapshot.attractors().all(|attractor| attractor.tile() == crate::ifs::Tile::Segment),
            "SVG and EPS hold curves and plane shapes: render this one, or export a mesh"
        );
        let rotation = snapshot.camera.rotation();
        held.vertices.iter_mut().for_each(|vertex| vertex.position = rotation * vertex.position);
    }
    Ok(held)
}
