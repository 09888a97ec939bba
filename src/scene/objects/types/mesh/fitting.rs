//! Makes what a mesh's `fit`, `detail` and `wrap` ask for, and gives that the model's colours.

use super::{Faces, FittedCage, MeshObject};
use crate::attractor::mesh::Tags;
use crate::base::{ProgressMonitor, Result, Warning, Warnings, bail};
use crate::model::fit::{self, CageSurface, Deviation, FitOptions, Levels, Model, WholeFit};
use crate::model::texturing::ColouredMesh;
use crate::scene::objects::{Shared, with_moves};
use std::sync::Arc;

/// The share of a fit's time that goes to baking, for a model with colours.
const BAKING_SHARE: f64 = 0.25;

impl MeshObject {
    /// Whether the mesh that the cage was fitted to is at hand.
    pub fn has_model(&self) -> bool {
        !self.given_faces().is_empty()
    }

    /// Whether levels of detail are missing and the model is at hand to fit them to.
    pub(super) fn lacks_detail(&self) -> bool {
        self.missing_levels() > 0 && self.has_model()
    }

    fn missing_levels(&self) -> usize {
        let offsets = self.fitted().and_then(|cage| cage.offsets.as_ref());
        let levels = offsets.filter(|own| own.scheme == self.scheme()).map_or(0, |own| own.levels.len());
        self.detail.unwrap_or(0).saturating_sub(levels)
    }

    pub(super) fn lacks_colours(&self) -> bool {
        self.given_colours().is_some() && self.colours().is_none()
    }

    fn model(&self) -> Result<Model> {
        if let Some(fault) = &self.model_fault {
            bail!("the model cannot be read, so no other cage can be fitted to it: {fault}");
        } else if let (Some(file), None) = (&self.file, &self.loaded) {
            bail!("the model {} is missing, so no other cage can be fitted to it", file.display());
        }
        Model::new(&with_moves(self.given_points(), &self.moved)?, self.given_faces(), &self.given_tags())
    }

    /// Returns the surface that a cage is fitted to: the model, or its skin.
    pub(super) fn target(&self, cage: &FittedCage, progress: ProgressMonitor) -> Result<Model> {
        let model = self.model()?;
        if cage.wrap { fit::skin(&model, cage.fit, progress) } else { Ok(model) }
    }

    fn fit_options(&self) -> FitOptions {
        let (&Self { fit, detail, wrap, crease_angle, .. }, scheme, boundary) = (self, self.scheme(), self.boundary());
        FitOptions { faces: fit.and_then(Faces::count), detail, wrap, scheme, boundary, crease_angle }
    }

    fn surface(&self) -> Result<CageSurface> {
        CageSurface::new(self.rest(), self.polygons(), &self.tags(), self.scheme(), self.offsets())
    }

    /// Makes whatever the fit lacks. A cage that is still the one asked for is kept, with its edits.
    pub(super) fn finish_cage(&mut self, progress: ProgressMonitor) -> Result<()> {
        let shaping = if self.given_colours().is_some() { 1.0 - BAKING_SHARE } else { 1.0 };
        progress.within(0.0..shaping, |progress| match self.fitted().cloned() {
            None => self.fit_cage(progress),
            Some(cage) if self.lacks_detail() => self.fit_detail(cage, progress),
            Some(_) => Ok(()),
        })?;
        if self.lacks_colours()
            && let Some(colours) = self.given_colours()
        {
            let points = &with_moves(self.given_points(), &self.moved)?;
            let model = ColouredMesh { points, faces: self.given_faces(), colours };
            let baked = progress.within(shaping..1.0, |progress| fit::bake(model, &self.surface()?, progress))?;
            if let Some(cage) = &mut self.cage {
                cage.colours = Some(baked.into());
            }
        }
        Ok(())
    }

    fn fit_cage(&mut self, progress: ProgressMonitor) -> Result<()> {
        let WholeFit { faces, is_wrapped, cage, offsets, deviation, .. } =
            self.fit_options().fit(&self.model()?, progress)?;
        let Tags { creases, corners, .. } = cage.tags(self.boundary());
        self.fit = Some(Faces::About(faces));
        self.wrap = self.wrap.or(is_wrapped.then_some(true));
        self.detail = self.detail.or(offsets.as_ref().map(|offsets| offsets.levels.len()));
        self.cage = Some(FittedCage {
            fit: faces,
            wrap: is_wrapped,
            crease_angle: self.crease_angle,
            points: cage.points,
            unmoved: Vec::new(),
            faces: Arc::new(cage.faces),
            creases,
            corners,
            deviation: Some(deviation),
            offsets: offsets.map(Shared::from),
            colours: None,
        });
        Ok(())
    }

    /// Fits the detail anew. The cage's colours are dropped, since they were baked for another surface.
    fn fit_detail(&mut self, cage: FittedCage, progress: ProgressMonitor) -> Result<()> {
        let target = progress.within(0.0..0.2, |progress| self.target(&cage, progress))?;
        let (request, levels) = (self.fit_options().request(cage.fit), Levels::Exactly(self.detail.unwrap_or(0)));
        let offsets = progress
            .within(0.2..1.0, |progress| fit::fit_detail(&target, &self.surface()?, &request, levels, progress))?;
        self.cage = Some(FittedCage { offsets: Some(offsets.into()), colours: None, ..cage });
        let deviation = Deviation::new(&self.model()?, &target, self.surface()?.shape());
        if let Some(cage) = &mut self.cage {
            cage.deviation = Some(deviation);
        }
        Ok(())
    }

    /// Says what its owner should know of its fitted cage.
    pub(super) fn warn_of_fit(&self, warnings: &mut Warnings) {
        let Some(cage) = self.fitted() else { return };
        if cage.faces.len() > cage.fit {
            warnings.push(Warning::TooFewFaces { asked: cage.fit, needed: cage.faces.len() });
        }
        let faults = cage.deviation.map(|deviation| deviation.faults()).unwrap_or_default();
        if !faults.is_empty() {
            warnings.push(Warning::FitFarOff { faults, has_detail: self.detail > Some(0), is_wrapped: cage.wrap });
        }
        if let (Some(file), None) = (&self.file, &self.loaded) {
            warnings.push(self.model_fault.clone().map_or(Warning::ModelMissing(file.clone()), Warning::ModelDamaged));
        }
        if self.missing_levels() > 0 {
            warnings.push(Warning::DetailMissing { levels: self.missing_levels(), scheme: self.scheme().title() });
        }
    }
}
