//! One export, from the choice of its format to what is said of it.

use super::parts::Parts;
use super::reported::Reported;
use super::scaled::Scaled;
use super::solid::{SolidFacts, thicken};
use super::{Options, single};
use crate::cancel::Cancel;
use crate::error::{Error, Result, ensure};
use crate::evaluate::Snapshot;
use crate::ifs::{Bounds, Point, Tile};
use crate::io::extension;
use crate::io::write::format::{Encoding, Metadata, ModelFormat, NodeTransform};
use crate::io::write::pipeline::{ModelStats, collect, stats};
use crate::io::write::{Counts, FORMATS, Stream, WholeModel, atomic};
use crate::limits;
use crate::numbers::brief;
use nalgebra::{Rotation3, UnitQuaternion};
use std::path::Path;

/// A solid has up to this many faces for each tile.
const FACES_OF_A_SOLID: f64 = 4.0;
/// A neck that is under this share of the thickness gets a warning, even if no width was asked for.
const FRAIL: f64 = 0.25;
/// A model lies far off if it is this many of its sizes from the origin.
const FAR_OFF: f64 = 100.0;
/// A model for a printer that is under this many millimetres long was not meant in those.
const SMALLEST_PRINT: f64 = 10.0;

pub fn extensions() -> Vec<&'static str> {
    FORMATS.iter().map(|format| format.extension).collect()
}

fn format_of(path: &Path) -> Result<&'static ModelFormat> {
    let unknown = || Error::new(format_args!("the name must end in one of {}", extensions().join(", "))).in_file(path);
    FORMATS.iter().find(|format| format.extension == extension(path)).ok_or_else(unknown)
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

fn check(options: Options, is_drawing: bool) -> Result<()> {
    for (name, length) in [("thickness", options.thickness), ("neck", options.neck), ("size", options.millimetres)] {
        let Some(length) = length else { continue };
        ensure!(!is_drawing, "a drawing cannot have a {name}");
        ensure!(
            length > 0.0 && length < limits::COORDINATE,
            "the {name} must be above 0 and below {:e}, not {length}",
            limits::COORDINATE
        );
    }
    Ok(())
}

/// The snapshot's camera must be framed. `report` is told the share of the points that have been worked out.
pub fn export(
    snapshot: &Snapshot,
    title: &str,
    path: &Path,
    options: Options,
    cancel: &Cancel,
    report: Option<&dyn Fn(f64)>,
) -> Result<Exported> {
    let format = format_of(path)?;
    let is_drawing = matches!(format.encoding, Encoding::Drawing(_));
    check(options, is_drawing)?;
    let parts = Parts::new(snapshot, options, is_drawing, cancel)?;
    let is_held = !matches!(format.encoding, Encoding::Streamed { .. }) || options.thickness.is_some();
    let faces = parts.size * if options.thickness.is_some() { FACES_OF_A_SOLID } else { 1.0 };
    if is_held { limits::HELD } else { limits::EXPORTED }.check_estimate(faces)?;

    let mut warnings = parts.warnings.clone();
    let (solid, facts) = options
        .thickness
        .map(|thickness| thicken(collect(&Reported { model: &parts, report })?, thickness, options))
        .transpose()?
        .unzip();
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
    let model = &Reported { model, report: report.filter(|_| solid.is_none()) };
    let held = match format.encoding {
        Encoding::Drawing(_) => flatten(snapshot, collect(model)?)?,
        Encoding::ForPrinting(_) if solid.is_none() => collect(model)?,
        _ => WholeModel::default(),
    };
    let held = solid.as_ref().unwrap_or(&held);

    let transform = transform(snapshot, solid.as_ref(), factor, options);
    let metadata = Metadata { title, transform, has_model_colours: parts.show_a_model() };
    let counts = atomic::write(path, cancel, |out| match format.encoding {
        Encoding::Streamed { write, is_single_precision } => {
            let found = write(model, &metadata, out.get_mut())?;
            if is_single_precision {
                warnings.extend(single::check(&found, format.name)?);
            }
            Ok(found.counts)
        }
        Encoding::ForPrinting(write) => {
            let found = write(held, &metadata, out).and_then(|()| stats(held))?;
            warnings.extend(advice_on_printing(held, &found, format.name, options)?);
            Ok(found.counts)
        }
        Encoding::Drawing(write) => write(held, &metadata, out).and_then(|()| held.counts()),
    })?;
    Ok(Exported { counts, solid: facts, warnings })
}

fn factor_to(size: f64, model: &dyn Stream) -> Result<f64> {
    let longest = stats(model)?.bounds.size().max();
    ensure!((size / longest).is_finite(), "a single point cannot be given a size");
    Ok(size / longest)
}

fn transform(snapshot: &Snapshot, solid: Option<&WholeModel>, factor: Option<f64>, options: Options) -> NodeTransform {
    let bounds = solid.map_or_else(|| Bounds::of(snapshot.outline()), WholeModel::bounds);
    let is_far_off = bounds.centre().norm() > FAR_OFF * bounds.diagonal();
    NodeTransform {
        offset: if is_far_off { bounds.centre() * factor.unwrap_or(1.0) } else { Point::zeros() },
        rotation: UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(snapshot.camera.upright())),
        is_in_millimetres: options.millimetres.is_some(),
    }
}

fn advice_on_printing(model: &WholeModel, found: &ModelStats, format: &str, options: Options) -> Result<Vec<String>> {
    let size = found.bounds.size();
    let at_the_origin = ModelStats { bounds: Bounds { min: Point::zeros(), max: size }, ..found.clone() };
    let is_open = || model.elements.sides_by_edge().chunk_by(|a, b| a.share_edge(b)).any(|sides| sides.len() % 2 == 1);
    let open = (options.thickness.is_none() && is_open())
        .then(|| "the surface is open, so it cannot be printed: give it a thickness".into());
    let small = (options.millimetres.is_none() && size.max() < SMALLEST_PRINT).then(|| {
        format!("{format} is in millimetres, so the model is {} mm long: give it a size", brief(size.max(), 3))
    });
    Ok([single::check(&at_the_origin, format)?, open, small].into_iter().flatten().collect())
}

/// A plane shape keeps its x and y. A curve in space is drawn as the camera sees it, without perspective.
fn flatten(snapshot: &Snapshot, mut held: WholeModel) -> Result<WholeModel> {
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
