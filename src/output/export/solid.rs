//! Makes the solid of a snapshot, and says what a printer will find.

use super::Options;
use super::parts::Parts;
use super::pieces::pieces;
use crate::base::{ProgressMonitor, Result, Warning, Warnings, brief, counted};
use crate::model::solid::{Solid, SolidFacts, SolidSizes, solidify};
use crate::scene::document::{Camera, Up};
use crate::scene::evaluate::Snapshot;
use nalgebra::{Matrix3, Rotation3};

/// The rotation that takes z to y.
pub fn z_up(snapshot: &Snapshot) -> Matrix3<f64> {
    Camera { up: Some(Up::Z), ..snapshot.camera }.upright()
}

pub struct Printable {
    pub solid: Solid,
    /// The depth of the pattern, if it was chosen automatically.
    depth: Option<u32>,
    is_in_millimetres: bool,
    pub has_model_colours: bool,
}

impl Printable {
    pub fn new(
        snapshot: &Snapshot,
        options: Options,
        sizes: &SolidSizes,
        progress: ProgressMonitor,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let parts = Parts::new(snapshot, options, false, progress.cancel, warnings)?;
        let has_model_colours = parts.show_a_model();
        let gathered = pieces(snapshot, parts, options, sizes, progress.cancel, warnings)?;
        let upright = Rotation3::from_matrix_unchecked(z_up(snapshot).transpose() * snapshot.camera.upright());
        let solid =
            solidify(gathered.pieces, &SolidSizes { upright: options.print.then_some(upright), ..*sizes }, progress)?;
        let SolidFacts { pieces, largest_share, cavities, .. } = solid.facts;
        if pieces > 1 {
            warnings.push(Warning::LoosePieces { count: pieces, largest_share });
        }
        if cavities > 0 {
            warnings.push(Warning::SealedCavities(cavities));
        }
        Ok(Self { solid, depth: gathered.depth, is_in_millimetres: sizes.millimetres.is_some(), has_model_colours })
    }
}

impl std::fmt::Display for Printable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Solid { facts, model, .. } = &self.solid;
        let (unit, volume) = if self.is_in_millimetres {
            (" mm", format!("{} cm³", brief(facts.volume / 1000.0, 3)))
        } else {
            ("", format!("a volume of {}", brief(facts.volume, 3)))
        };
        write!(f, "a solid in {}", counted(facts.pieces, "piece", "pieces"))?;
        facts.neck.iter().try_for_each(|&neck| write!(f, ", with necks at least {}{unit} wide", brief(neck, 3)))?;
        self.depth.iter().try_for_each(|depth| write!(f, ", at depth {depth}"))?;
        let [x, y, z] = <[f64; 3]>::from(model.bounds().size()).map(|side| brief(side, 3));
        write!(f, ": {x} × {y} × {z}{unit}, {volume}, thinnest wall {}{unit}", brief(facts.thinnest_wall, 3))?;
        facts.supports.iter().try_for_each(|supports| write!(f, "; it {supports}"))
    }
}
