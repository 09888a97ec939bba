//! 3MF: the items of the build, with their components, transforms and colours, in millimetres.

mod archive;
mod filaments;
mod model;
mod paint;
mod properties;
mod slicer;
mod xml;

use super::assembly::{Assembly, PlacedPart};
use super::content::{Interpretation, MeshFile};
use crate::base::{Result, Warning, bail, ensure, quoted};
use crate::model::texturing::{Bitmap, CornerColour, TextureSampling};
use archive::Archive;
use filaments::Filaments;
use model::{Face, Model, Object, Reference};
use nalgebra::Matrix4;
use paint::{Charts, Paint};
use properties::{Layered, composite};
use rustc_hash::FxHashMap;
use slicer::{BAMBU_SETTINGS, PRUSA_SETTINGS, Role, Volumes};
use std::path::Path;
use std::rc::Rc;

/// Components nested deeper than this must contain themselves.
const DEEPEST: usize = 64;

pub fn parse(bytes: &[u8], interpretation: Interpretation) -> Result<MeshFile> {
    let (mut archive, mut assembly) = (Archive::new(bytes)?, Assembly::new(Path::new(""), interpretation));
    let mut volumes = Volumes::default();
    for part in [PRUSA_SETTINGS, BAMBU_SETTINGS] {
        if archive.find(part).is_some()
            && let Err(cause) = archive.unpack(part).and_then(|bytes| volumes.read(&bytes))
        {
            assembly.materials.warnings.push_of_file(Warning::SlicerSettingsLeftOut { part: part.into(), cause });
        }
    }
    let filaments = Filaments::of(&mut archive);
    let mut package = Package { archive, models: FxHashMap::default(), volumes, filaments, assembly };
    let root = package.archive.root()?;
    let model = package.model(&root)?;
    let unit = if package.assembly.is_as_shown { model.millimetres } else { 1.0 };
    for item in &model.items {
        package.place(item, &root, &Matrix4::new_scaling(unit), 1, 0)?;
    }
    package.assembly.finish()
}

struct Package<'a> {
    archive: Archive<'a>,
    models: FxHashMap<String, Rc<Model>>,
    volumes: Volumes,
    filaments: Filaments,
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

    /// Adds the object that is referred to from `part`, and its components. It has the `filament` of what
    /// holds it, unless it is an item of the build.
    fn place(
        &mut self,
        reference: &Reference,
        part: &str,
        outer: &Matrix4<f64>,
        filament: usize,
        depth: usize,
    ) -> Result<()> {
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
        let mut volumes = self.volumes.triangles.get(&id).cloned().unwrap_or_default();
        volumes.retain(|&(_, role)| self.leaves_out(role));
        let is_kept = |triangle: usize| !volumes.iter().any(|(run, _)| run.contains(&triangle));
        let rest = (!volumes.is_empty()).then(|| object.with_only(is_kept));
        let filament = self.volumes.of_objects.get(&id).copied().filter(|_| depth == 0).unwrap_or(filament);
        self.add_mesh(&model, (part, id), rest.as_ref().unwrap_or(object), &transform, filament)?;
        for component in &object.components {
            let role = self.volumes.components.get(&[id, component.object]).copied();
            if !role.is_some_and(|role| self.leaves_out(role)) {
                let own = self.volumes.of_components.get(&[id, component.object]).copied();
                self.place(component, part, &transform, own.unwrap_or(filament), depth + 1)?;
            }
        }
        Ok(())
    }

    /// A project's filaments go before the standard colours, since a slicer shows only those.
    fn add_mesh(
        &mut self,
        model: &Model,
        (part, id): (&str, i64),
        object: &Object,
        transform: &Matrix4<f64>,
        filament: usize,
    ) -> Result<()> {
        let placed = self.assembly.add_vertices(object.vertices.iter().cloned(), transform)?;
        let runs = self.volumes.of_triangles.get(&id).cloned().unwrap_or_default();
        let own_filament =
            |face: &Face| runs.iter().find(|(run, _)| run.contains(&face.number)).map_or(filament, |run| run.1);
        let has_filaments =
            self.volumes.use_several_filaments() || object.triangles.iter().any(|face| face.paint.is_some());
        let split = object.triangles.iter().filter_map(|face| match &face.paint {
            Some(paint @ Paint::Split(_)) => Some((paint, own_filament(face))),
            _ => None,
        });
        let split: Vec<_> = split.collect();
        let (charts, mut charted, mut texture) = (Charts::new(split.len()), 0, None);
        if !split.is_empty() {
            let sampling = TextureSampling { mipmaps: Some(1), ..TextureSampling::default() };
            let image = |_: &mut _| charts.image(&split, |number| self.filaments.colour(number)).encode();
            texture = self.assembly.materials.texture(
                &format!("{part}/paint of object {id} over {filament}"),
                sampling,
                image,
            );
        }
        for face in &object.triangles {
            self.assembly.add_triangle(placed, face.corners)?;
            let plain = |number: usize| [CornerColour::plain(self.filaments.colour(number)); 3];
            match (&face.paint, face.properties.and_then(|own| model.groups.of_triangle(own))) {
                (Some(Paint::Split(_)), _) => {
                    self.assembly.colour_triangle(placed, charts.corners(charted), texture);
                    charted += 1;
                }
                (_, Some(layered)) if !has_filaments || self.filaments.0.is_empty() => {
                    self.colour_triangle(placed, &layered)
                }
                (&Some(Paint::Filament(number @ 1..)), _) => self.assembly.colour_triangle(placed, plain(number), None),
                _ if has_filaments || self.filaments.0.len() > 1 => {
                    self.assembly.colour_triangle(placed, plain(own_filament(face)), None)
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn colour_triangle(&mut self, placed: PlacedPart, Layered { colours, textures, uvs }: &Layered) {
        let texture = textures.last().and_then(|top| {
            let name = textures.iter().fold(colours[0].to_string(), |name, layer| name + "/" + &layer.path);
            self.assembly.materials.texture(&name, top.sampling, |_| {
                let images =
                    textures.iter().map(|layer| Bitmap::decode(&self.archive.unpack(&layer.path)?, usize::MAX));
                composite(colours[0], &images.collect::<Result<Vec<_>>>()?).encode()
            })
        });
        let corners = if texture.is_some() { *uvs } else { colours.map(CornerColour::plain) };
        self.assembly.colour_triangle(placed, corners, texture);
    }
}
