//! The stages of one object, each rebuilt only when what it follows from has changed.

use super::common_set::CommonSet;
use super::figure::Figure;
use super::structure::CachedStructure;
use super::zones;
use crate::attractor::ifs::Subset;
use crate::base::{Result, bail, ensure, limits};
use crate::scene::objects::{Object, Representation};
use std::sync::Arc;

/// What was last built of an object. Keeping it saves time and never changes a result.
#[derive(Clone, Default)]
pub struct Stages {
    pub structure: Option<Arc<CachedStructure>>,
    /// The maps that are on, with their tables.
    pub subset: Option<Arc<Subset>>,
    pub figure: Option<Arc<Figure>>,
}

impl Stages {
    /// Brings every stage up to date with the object. A stage that needs no change stays the same `Arc`.
    pub fn update(&mut self, object: &Object) -> Result<Arc<Figure>> {
        match &self.figure {
            Some(figure) if figure.is_of(object) && !figure.is_sketch() => Ok(figure.clone()),
            _ => self.build(object, None),
        }
    }

    /// Does the same, but only sketches an intersection that has been built before.
    pub fn update_in_haste(&mut self, object: &Object) -> Result<Arc<Figure>> {
        let last = self.figure.clone();
        self.build(object, last.as_ref().and_then(|figure| figure.common_set()))
    }

    fn build(&mut self, object: &Object, was: Option<&CommonSet>) -> Result<Arc<Figure>> {
        let (structure, earlier) = (self.update_structure(object)?, self.subset.take());
        let figure = match &structure.representation {
            Representation::Maps(rooted) => {
                let whole = structure.whole.as_ref().expect("every system is kept with all its maps on");
                let subset = self.subset.insert(subset(whole, object, earlier.as_ref())?);
                Figure::of_maps(object, &structure, rooted, whole, subset)?
            }
            Representation::Path(path) => Figure::of_path(object, &structure, path)?,
            Representation::Derived => Figure::of_intersection(object, &structure, self.operands(object)?, was)?,
        };
        Ok(self.figure.insert(Arc::new(figure)).clone())
    }

    /// The stages of an intersection's operands are kept in its last figure.
    fn operands(&self, object: &Object) -> Result<[Arc<Figure>; 2]> {
        let Some((operands, numbers)) = object.operands.as_deref().zip(object.operand_numbers()) else {
            bail!(["of"], "it needs two objects with maps")
        };
        let build = |side: usize| {
            let last = self.figure.as_ref().and_then(|figure| figure.operands().get(side));
            let mut stages = last.map_or_else(Self::default, |figure| Self {
                structure: Some(figure.structure.clone()),
                subset: figure.attractor().map(|attractor| attractor.subset.clone()),
                figure: Some(figure.clone()),
            });
            // The scene has at least the two operands, so an error names the one at fault.
            stages.update(&operands[side]).map_err(|error| error.about_object(numbers[side] - 1, operands.len()))
        };
        Ok([build(0)?, build(1)?])
    }

    pub fn update_structure(&mut self, object: &Object) -> Result<Arc<CachedStructure>> {
        if let Some(depth) = object.depth {
            ensure!(depth >= 0.0, ["depth"], "the depth must be 0 or more, not {depth}");
            limits::DEPTH.check_estimate(depth)?;
        }
        let structure = CachedStructure::of(object, self.structure.as_ref())?;
        Ok(self.structure.insert(structure).clone())
    }
}

fn subset(whole: &Arc<Subset>, object: &Object, earlier: Option<&Arc<Subset>>) -> Result<Arc<Subset>> {
    let patterns = zones::patterns(object, whole.system.map_count())?;
    let serves = |subset: &&Arc<Subset>| Arc::ptr_eq(&subset.system, &whole.system) && subset.patterns == patterns;
    match earlier.into_iter().chain([whole]).find(serves) {
        Some(known) => Ok(known.clone()),
        None => Ok(Arc::new(Subset::of_patterns(whole.system.clone(), patterns)?)),
    }
}
