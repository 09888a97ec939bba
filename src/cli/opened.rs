//! Opens the input of a command, and prints warnings and hints about it.

use super::console::{say, warn, with_progress};
use crate::base::{Cancel, Error, ProgressMonitor, Result, Warning, Warnings};
use crate::output::inspect::advice::{TOO_FINE, first_too_fine};
use crate::scene::document::{Input, link};
use crate::scene::evaluate::{Evaluator, Overrides, Snapshot};
use std::path::Path;

/// An input with the command line's choices applied.
pub struct OpenedInput {
    pub input: Input,
    pub evaluator: Evaluator,
}

impl OpenedInput {
    pub fn new(name: &Path, overrides: &Overrides) -> Result<Self> {
        let fragment = if name.exists() { None } else { name.to_str().and_then(link::fragment_of) };
        let (mut input, mut evaluator) =
            (fragment.map_or_else(|| Input::open(name), link::open)?, Evaluator::default());
        let mut warnings = Warnings::default();
        let apply =
            |progress: ProgressMonitor| overrides.apply(&mut input.scene, &mut evaluator, progress, &mut warnings);
        let applied = with_progress("fitting a cage", &Cancel::default(), apply);
        applied.map_err(|error| input.blame(error))?;
        warn(&input.name, &input.warnings);
        warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
        Ok(Self { input, evaluator })
    }

    /// Evaluates the scene and prints its warnings.
    pub fn snapshot(&mut self, time: f64) -> Result<Snapshot> {
        let snapshot = self.evaluator.snapshot(&self.input.scene, time).map_err(|error| self.input.blame(error))?;
        warn(&self.input.name, &snapshot.warnings());
        Ok(snapshot)
    }

    /// Warns if a picture of this size would be empty, and hints at a fit if its pattern would be too fine.
    pub fn advise_on_picture(&mut self, snapshot: &Snapshot, size: [u32; 2]) -> Result<()> {
        if let Some(cause) = snapshot.emptiness() {
            warn(&self.input.name, &[Warning::Empty(cause)]);
        }
        // The camera is framed only if the advice could depend on it.
        if snapshot.figures().any(|figure| figure.structure.mesh.is_some()) {
            let framed = self.evaluator.framed(&self.input.scene).map_err(|error| self.input.blame(error))?;
            if first_too_fine(snapshot, &snapshot.camera.or(&framed).view(size)).is_some() {
                let hint = Error::new(format_args!("{TOO_FINE}: --fit auto finds an even cage"));
                say(format_args!("hint: {}", hint.in_file(&self.input.name)));
            }
        }
        Ok(())
    }
}
