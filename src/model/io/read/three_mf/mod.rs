//! 3MF: the items of the build, with their components, transforms and colours, in millimetres.

mod archive;
mod model;
mod properties;
mod slicer;
mod xml;

use super::assembly::{Assembly, PlacedPart};
use super::content::{Interpretation, MeshFile};
use crate::base::{Result, Warning, bail, ensure, quoted};
use crate::model::texturing::{Bitmap, CornerColour};
use archive::Archive;
use model::{Model, Object, Reference};
use nalgebra::Matrix4;
use properties::{Layered, composite};
use rustc_hash::FxHashMap;
use slicer::{BAMBU_SETTINGS, HelperVolumes, PRUSA_SETTINGS, Role};
use std::path::Path;
use std::rc::Rc;

/// Components nested deeper than this must contain themselves.
const DEEPEST: usize = 64;

pub fn parse(bytes: &[u8], interpretation: Interpretation) -> Result<MeshFile> {
    let (mut archive, mut assembly) = (Archive::new(bytes)?, Assembly::new(Path::new(""), interpretation));
    let mut helpers = HelperVolumes::default();
    for part in [PRUSA_SETTINGS, BAMBU_SETTINGS] {
        if archive.find(part).is_some()
            && let Err(cause) = archive.unpack(part).and_then(|bytes| helpers.read(&bytes))
        {
            assembly.materials.warnings.push_of_file(Warning::SlicerSettingsLeftOut { part: part.into(), cause });
        }
    }
    let mut package = Package { archive, models: FxHashMap::default(), helpers, assembly };
    let root = package.archive.root()?;
    let model = package.model(&root)?;
    let unit = if package.assembly.is_as_shown { model.millimetres } else { 1.0 };
    for item in &model.items {
        package.place(item, &root, &Matrix4::new_scaling(unit), 0)?;
    }
    package.assembly.finish()
}

struct Package<'a> {
    archive: Archive<'a>,
    models: FxHashMap<String, Rc<Model>>,
    helpers: HelperVolumes,
    assembly: Assembly<'a>,
}

impl Package<'_> {
    fn model(&mut self, part: &str) -> Result<Rc<Model>> {
        if let Some(model) = self.models.get(part) {
            return Ok(model.clone());
        }
        let model = self.archive.unpack(part).and_then(|bytes| Model::parse(&bytes));
        let model = model.map_err(|error| error.within(quoted(part)))?;
        Ok(self.models.entry(part.into()).or_insert(Rc::new(model)).clone())
    }

    fn leaves_out(&mut self, role: Role) -> bool {
        let applies = self.assembly.is_as_shown;
        if applies && role == Role::Negative {
            self.assembly.materials.warnings.push(Warning::NegativeVolumesLeftOut);
        }
        applies
    }

    /// Adds the object that is referred to from `part`, and its components.
    fn place(&mut self, reference: &Reference, part: &str, outer: &Matrix4<f64>, depth: usize) -> Result<()> {
        self.assembly.count_placement()?;
        let part = reference.part.as_deref().unwrap_or(part);
        let model = self.model(part)?;
        let id = reference.object;
        let Some(object) = model.objects.get(&id) else { bail!("{} has no object {id}", quoted(part)) };
        ensure!(depth < DEEPEST, "object {id} is a component of itself");
        if object.is_support && self.leaves_out(Role::Setting) {
            return Ok(());
        }
        let transform = outer * reference.transform;
        let mut volumes = self.helpers.triangles.get(&id).cloned().unwrap_or_default();
        volumes.retain(|&(_, role)| self.leaves_out(role));
        let is_kept = |triangle: usize| !volumes.iter().any(|(run, _)| run.contains(&triangle));
        let rest = (!volumes.is_empty()).then(|| object.with_only(is_kept));
        self.add_mesh(&model, rest.as_ref().unwrap_or(object), &transform)?;
        for component in &object.components {
            let role = self.helpers.components.get(&[id, component.object]).copied();
            if !role.is_some_and(|role| self.leaves_out(role)) {
                self.place(component, part, &transform, depth + 1)?;
            }
        }
        Ok(())
    }

    fn add_mesh(&mut self, model: &Model, object: &Object, transform: &Matrix4<f64>) -> Result<()> {
        let placed = self.assembly.add_vertices(object.vertices.iter().cloned(), transform)?;
        for triangle in &object.triangles {
            self.assembly.add_triangle(placed, triangle.corners)?;
            if let Some(layered) = triangle.properties.and_then(|own| model.groups.of_triangle(own)) {
                self.colour_triangle(placed, &layered);
            }
        }
        Ok(())
    }

    fn colour_triangle(&mut self, placed: PlacedPart, Layered { colours, textures, uvs }: &Layered) {
        let texture = textures.last().and_then(|top| {
            let name = textures.iter().fold(colours[0].to_string(), |name, layer| name + "/" + &layer.path);
            self.assembly.materials.texture(&name, top.sampling, |_| {
                let images = textures.iter().map(|layer| Bitmap::decode(&self.archive.unpack(&layer.path)?));
                composite(colours[0], &images.collect::<Result<Vec<_>>>()?).encode()
            })
        });
        let corners = if texture.is_some() { *uvs } else { colours.map(CornerColour::plain) };
        self.assembly.colour_triangle(placed, corners, texture);
    }
}
