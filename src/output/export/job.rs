//! Runs one export: chooses its format, writes the file and sums up the result.

use super::outgoing::OutgoingStream;
use super::parts::{PartStream, Parts};
use super::solid::{Printable, z_up};
use super::{Options, single_precision};
use crate::attractor::ifs::TileShape;
use crate::base::{Bounds, Colour, Error, Point, ProgressMonitor, Result, Warning, Warnings, ensure, limits};
use crate::model::io::extension;
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat, NodeTransform};
use crate::model::io::write::pipeline::{ModelStats, collect, stats};
use crate::model::io::write::{Counts, FORMATS, Stream, WholeModel, atomic};
use crate::scene::evaluate::Snapshot;
use nalgebra::{Matrix3, Rotation3, UnitQuaternion};
use std::path::Path;

/// A model lies far off if it is this many of its sizes from the origin.
const FAR_OFF: f64 = 100.0;
/// A model for a printer that is shorter than this was probably not meant to be in millimetres.
const SMALLEST_PRINT: f64 = 10.0;

pub fn extensions() -> Vec<&'static str> {
    FORMATS.iter().map(|format| format.extension).collect()
}

fn format_of(path: &Path) -> Result<&'static ModelFormat> {
    let unknown = || Error::new(format_args!("the name must end in one of {}", extensions().join(", "))).in_file(path);
    FORMATS.iter().find(|format| format.extension == extension(path)).ok_or_else(unknown)
}

fn check(options: Options, is_drawing: bool) -> Result<()> {
    ensure!(!is_drawing || !options.print, "a drawing cannot be printed as a solid: write 3MF or STL");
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

/// Writes a snapshot, whose camera must be framed. Returns a summary of what was written, for the user.
pub fn export(
    snapshot: &Snapshot,
    title: &str,
    path: &Path,
    options: Options,
    progress: ProgressMonitor,
    warnings: &mut Warnings,
) -> Result<String> {
    let format = format_of(path)?;
    let is_drawing = matches!(format.encoding, Encoding::Drawing(_));
    check(options, is_drawing)?;
    let destination = Destination { path, format, title, progress };
    if let Some(sizes) = options.solid_sizes() {
        let printable =
            progress.within(0.0..0.95, |progress| Printable::new(snapshot, options, &sizes, progress, warnings))?;
        return destination.write_solid(snapshot, printable, options, warnings);
    }
    let mut of_parts = Warnings::default();
    let parts = Parts::new(snapshot, options, is_drawing, progress.cancel, &mut of_parts)?;
    let is_streamed = matches!(format.encoding, Encoding::Streamed { .. });
    if is_streamed { limits::EXPORTED } else { limits::HELD }.check_estimate(parts.size())?;
    let stream = PartStream { parts: &parts.list, cancel: progress.cancel };
    let factor = options.millimetres.map(|size| factor_to(size, &stream)).transpose()?;
    let model = &OutgoingStream { model: &stream, factor, size: parts.streamed_size(), report: progress.report };
    let held = match format.encoding {
        Encoding::Drawing(_) => flatten(snapshot, collect(model)?)?,
        Encoding::ForPrinting(_) => collect(model)?,
        Encoding::Streamed { .. } => WholeModel::default(),
    };
    let is_open = || {
        !held.dots.is_empty() || held.elements.iter().any(|own| own.len() < 3) || !held.elements.open_sides().is_empty()
    };
    if matches!(format.encoding, Encoding::ForPrinting(_)) && is_open() {
        return export(snapshot, title, path, Options { print: true, ..options }, progress, warnings);
    }
    warnings.extend(of_parts.iter().cloned());
    let bounds = Bounds::of(snapshot.framing_samples());
    let bounds = Bounds { min: bounds.min * factor.unwrap_or(1.0), max: bounds.max * factor.unwrap_or(1.0) };
    let transform = transform(&bounds, snapshot.camera.upright(), factor.is_some());
    let counts = destination.write(model, &held, transform, parts.show_a_model(), warnings)?;
    Ok(format!("{counts}{}", destination.filaments(&held)))
}

struct Destination<'a> {
    path: &'a Path,
    format: &'a ModelFormat,
    title: &'a str,
    progress: ProgressMonitor<'a>,
}

impl Destination<'_> {
    fn write_solid(
        &self,
        snapshot: &Snapshot,
        mut printable: Printable,
        options: Options,
        warnings: &mut Warnings,
    ) -> Result<String> {
        // A plate lies flat on the bed.
        let lies_on_the_bed = printable.solid.is_plate && matches!(self.format.encoding, Encoding::ForPrinting(_));
        let upright = if options.print || lies_on_the_bed { z_up(snapshot) } else { snapshot.camera.upright() };
        let model = &mut printable.solid.model;
        if options.print {
            let corner = model.bounds().min;
            model.vertices.iter_mut().for_each(|vertex| vertex.position -= corner);
        }
        let transform = transform(&model.bounds(), upright, options.millimetres.is_some() || options.print);
        let model = &printable.solid.model;
        let counts = self.write(model, model, transform, printable.has_model_colours, warnings)?;
        Ok(format!("{counts} ({printable}){}", self.filaments(model)))
    }

    /// Names the filaments that a model is painted with, if it has several. A slicer does not learn their colours.
    fn filaments(&self, model: &WholeModel) -> String {
        let colours =
            if let Encoding::ForPrinting(_) = self.format.encoding { model.filaments().colours() } else { Vec::new() };
        let names = Vec::from_iter(colours.into_iter().map(|colour| Colour(colour).to_string()));
        if names.len() > 1 { format!(" in the filaments {}", names.join(", ")) } else { String::new() }
    }

    /// Writes `stream` if the format is streamed, and `held` otherwise.
    fn write(
        &self,
        stream: &dyn Stream,
        held: &WholeModel,
        transform: NodeTransform,
        has_model_colours: bool,
        warnings: &mut Warnings,
    ) -> Result<Counts> {
        let (metadata, name) = (Metadata { title: self.title, transform, has_model_colours }, self.format.name);
        atomic::write(self.path, self.progress.cancel, |out| match self.format.encoding {
            Encoding::Streamed { write, is_single_precision } => {
                let found = write(stream, &metadata, out.get_mut())?;
                if is_single_precision {
                    single_precision::check(&found, name, warnings)?;
                }
                Ok(found.counts)
            }
            Encoding::ForPrinting(write) => {
                let found = write(held, &metadata, out).and_then(|()| stats(held))?;
                check_size_of_print(&found, name, metadata.transform.is_in_millimetres, warnings)?;
                Ok(found.counts)
            }
            Encoding::Drawing(write) => write(held, &metadata, out).and_then(|()| held.counts()),
        })
    }
}

fn factor_to(size: f64, model: &dyn Stream) -> Result<f64> {
    let longest = stats(model)?.bounds.size().max();
    ensure!((size / longest).is_finite(), "a single point cannot be given a size");
    Ok(size / longest)
}

fn transform(bounds: &Bounds, upright: Matrix3<f64>, is_in_millimetres: bool) -> NodeTransform {
    let is_far_off = bounds.centre().norm() > FAR_OFF * bounds.diagonal();
    NodeTransform {
        offset: if is_far_off { bounds.centre() } else { Point::zeros() },
        rotation: UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(upright)),
        is_in_millimetres,
    }
}

fn check_size_of_print(
    found: &ModelStats,
    format: &'static str,
    is_in_millimetres: bool,
    warnings: &mut Warnings,
) -> Result<()> {
    let size = found.bounds.size();
    let at_the_origin = ModelStats { bounds: Bounds { min: Point::zeros(), max: size }, ..found.clone() };
    single_precision::check(&at_the_origin, format, warnings)?;
    if !is_in_millimetres && size.max() < SMALLEST_PRINT {
        warnings.push(Warning::TinyPrint { format, millimetres: size.max() });
    }
    Ok(())
}

/// Projects a model onto the page. A plane shape keeps its x and y. A space curve is seen by an orthographic camera.
fn flatten(snapshot: &Snapshot, mut held: WholeModel) -> Result<WholeModel> {
    if !held.bounds().is_flat() {
        ensure!(
            snapshot.attractors().all(|attractor| attractor.tile_shape() == TileShape::Segment),
            "SVG and EPS hold curves and plane shapes: render this one, or export a mesh"
        );
        let rotation = snapshot.camera.rotation();
        held.vertices.iter_mut().for_each(|vertex| vertex.position = rotation * vertex.position);
    }
    Ok(held)
}
