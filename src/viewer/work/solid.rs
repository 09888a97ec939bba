//! Makes the solid that an export would write, for its preview.

use crate::base::{ProgressMonitor, Result, Warnings, bail};
use crate::model::solid::Solid;
use crate::output::export::{self, Printable};
use crate::scene::document::Scene;
use crate::scene::evaluate::Evaluator;
use crate::scene::objects::triangles::ColouredTriangles;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SolidRequest {
    pub options: export::Options,
    pub time: f64,
}

#[derive(Serialize, Deserialize)]
pub struct MadeSolid {
    /// The solid's triangles, at the position and scale of the scene's objects.
    pub triangles: ColouredTriangles,
    pub summary: String,
    pub warnings: Vec<String>,
}

impl SolidRequest {
    pub fn make(&self, scene: &Scene, progress: ProgressMonitor) -> Result<MadeSolid> {
        let Some(sizes) = self.options.solid_sizes() else { bail!("a solid needs a thickness") };
        let snapshot = Evaluator::default().framed_snapshot(scene, self.time)?;
        let mut warnings = Warnings::default();
        let printable = Printable::new(&snapshot, self.options, &sizes, progress, &mut warnings)?;
        let Solid { model, scale, rotation, .. } = &printable.solid;
        let triangles = ColouredTriangles {
            points: model
                .vertices
                .iter()
                .map(|vertex| (rotation.inverse() * vertex.position / *scale).into())
                .collect(),
            corners: model.elements.fans().collect(),
            colours: model.elements.fans().map(|corners| model.colour_of(corners)).collect(),
        };
        Ok(MadeSolid { triangles, summary: printable.to_string(), warnings: warnings.sentences() })
    }
}
