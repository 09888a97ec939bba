//! One export, from the choice of its format to what is said of it.

use super::parts::Parts;
use super::scaled::Scaled;
use super::solid::{SolidFacts, thicken};
use super::{Options, single};
use crate::cancel::Cancel;
use crate::error::{Result, bail, ensure};
use crate::evaluate::Snapshot;
use crate::ifs::{Bounds, Point, Tile};
use crate::io::extension;
use crate::io::write::glb::Stance;
use crate::io::write::pipeline::{Survey, collect, survey};
use crate::io::write::{Counts, Held, Stream, atomic, eps, glb, obj, ply, stl, svg, three_mf};
use crate::limits;
use crate::numbers::brief;
use nalgebra::{Rotation3, UnitQuaternion};
use std::path::Path;

pub const EXTENSIONS: [&str; 7] = ["ply", "obj", "stl", "glb", "3mf", "svg", "eps"];

/// A solid has up to this many faces for each tile.
const FACES_OF_A_SOLID: f64 = 4.0;
/// A neck that is under this share of the thickness gets a warning, even if no width was asked for.
const FRAIL: f64 = 0.25;
/// A model lies far off if it is this many of its sizes from the origin.
const FAR_OFF: f64 = 100.0;
/// A model for a printer that is under this many millimetres long was not meant in those.
const SMALLEST_PRINT: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Format {
    Ply,
    Obj,
    Stl,
    Glb,
    ThreeMf,
    Svg,
    Eps,
}

impl Format {
    fn of(path: &Path) -> Result<Self> {
        let all = [Self::Ply, Self::Obj, Self::Stl, Self::Glb, Self::ThreeMf, Self::Svg, Self::Eps];
        let Some(index) = EXTENSIONS.iter().position(|known| *known == extension(path)) else {
            bail!("the name must end in one of {}", EXTENSIONS.join(", "))
        };
        Ok(all[index])
    }

    fn is_drawing(self) -> bool {
        matches!(self, Self::Svg | Self::Eps)
    }
}

/// What was written, and what the user should know of it.
pub struct Exported {
    counts: Counts,
    solid: Option<SolidFacts>,
    pub warnings: Vec<String>,
}

impl std::fmt::Display for Exported {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.counts)?;
        self.solid.iter().try_for_each(|solid| write!(f, " ({solid})"))
    }
}

fn check(options: Options, format: Format) -> Result<()> {
    for (name, length) in [("thickness", options.thickness), ("neck", options.neck), ("size", options.millimetres)] {
        let Some(length) = length else { continue };
        ensure!(!format.is_drawing(), "a drawing cannot have a {name}");
        ensure!(
            length > 0.0 && length < limits::COORDINATE,
            "the {name} must be above 0 and below {:e}, not {length}",
            limits::COORDINATE
        );
    }
    Ok(())
}

/// The snapshot's camera must be framed.
pub fn export(snapshot: &Snapshot, title: &str, path: &Path, options: Options, cancel: &Cancel) -> Result<Exported> {
    let format = Format::of(path).map_err(|error| error.in_file(path))?;
    check(options, format)?;
    let parts = Parts::new(snapshot, options, format.is_drawing(), cancel)?;
    let is_held = format.is_drawing() || format == Format::ThreeMf || options.thickness.is_some();
    let faces = parts.size * if options.thickness.is_some() { FACES_OF_A_SOLID } else { 1.0 };
    if is_held { limits::HELD } else { limits::EXPORTED }.check_estimate(faces)?;

    let mut warnings = parts.warnings.clone();
    let (solid, facts) =
        options.thickness.map(|thickness| thicken(collect(&parts)?, thickness, options)).transpose()?.unzip();
    let least_neck = options.neck.or(options.thickness.map(|thickness| FRAIL * thickness)).unwrap_or(0.0);
    if let Some(found) = facts.and_then(|facts| facts.narrowest_neck).filter(|&found| found < 0.99 * least_neck) {
        warnings.push(format!("the tiles allow necks of only {}: lower the depth, or raise the size", brief(found, 3)));
    }
    let factor = options.millimetres.filter(|_| solid.is_none()).map(|size| factor_to(size, &parts)).transpose()?;
    let scaled = factor.map(|factor| Scaled { model: &parts, factor });
    let model: &dyn Stream = match (&solid, &scaled) {
        (Some(solid), _) => solid,
        (_, Some(scaled)) => scaled,
        _ => &parts,
    };
    let held = match format {
        Format::Svg | Format::Eps => flatten(snapshot, collect(model)?)?,
        Format::ThreeMf if solid.is_none() => collect(model)?,
        _ => Held::default(),
    };
    let held = solid.as_ref().unwrap_or(&held);

    let counts = atomic::write(path, cancel, |out| {
        let found = match format {
            Format::Ply => ply::write(model, out.get_mut())?,
            Format::Obj => obj::write(model, out.get_mut())?,
            Format::Stl => stl::write(model, out.get_mut())?,
            Format::Glb => glb::write(model, &stance(snapshot, solid.as_ref(), factor), out.get_mut())?,
            Format::ThreeMf => three_mf::write(held, title, out).and_then(|()| survey(held))?,
            Format::Svg => return svg::write(held, title, out).and_then(|()| held.counts()),
            Format::Eps => return eps::write(held, title, out).and_then(|()| held.counts()),
        };
        match format {
            Format::Stl => warnings.extend(single::check(&found, "STL")?),
            Format::Glb => warnings.extend(single::check(&found, "GLB")?),
            Format::ThreeMf => warnings.extend(advice_on_printing(held, &found, options)?),
            _ => {}
        }
        Ok(found.counts)
    })?;
    Ok(Exported { counts, solid: facts, warnings })
}

fn factor_to(size: f64, model: &dyn Stream) -> Result<f64> {
    let longest = survey(model)?.bounds.size().max();
    ensure!((size / longest).is_finite(), "a single point cannot be given a size");
    Ok(size / longest)
}

fn stance(snapshot: &Snapshot, solid: Option<&Held>, factor: Option<f64>) -> Stance {
    let bounds = solid.map_or_else(|| Bounds::of(snapshot.outline()), Held::bounds);
    let is_far_off = bounds.centre().norm() > FAR_OFF * bounds.diagonal();
    Stance {
        offset: if is_far_off { bounds.centre() * factor.unwrap_or(1.0) } else { Point::zeros() },
        rotation: UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(snapshot.camera.upright())),
    }
}

fn advice_on_printing(model: &Held, found: &Survey, options: Options) -> Result<Vec<String>> {
    let size = found.bounds.size();
    let at_the_origin = Survey { bounds: Bounds { min: Point::zeros(), max: size }, ..found.clone() };
    let is_open = || model.elements.sides_by_edge().chunk_by(|a, b| a == b).any(|sides| sides.len() % 2 == 1);
    let open = (options.thickness.is_none() && is_open())
        .then(|| "the surface is open, so it cannot be printed: give it a thickness".into());
    let small = (options.millimetres.is_none() && size.max() < SMALLEST_PRINT)
        .then(|| format!("3MF is in millimetres, so the model is {} mm long: give it a size", brief(size.max(), 3)));
    Ok([single::check(&at_the_origin, "3MF")?, open, small].into_iter().flatten().collect())
}

/// A plane shape keeps its x and y. A curve in space is drawn as the camera sees it, without perspective.
fn flatten(snapshot: &Snapshot, mut held: Held) -> Result<Held> {
    if !held.bounds().is_flat() {
        ensure!(
            snapshot.attractors().all(|attractor| attractor.tile() == Tile::Segment),
            "SVG and EPS hold curves and plane shapes: render this one, or export a mesh"
        );
        let rotation = snapshot.camera.rotation();
        held.vertices.iter_mut().for_each(|vertex| vertex.position = rotation * vertex.position);
    }
    Ok(held)
}
