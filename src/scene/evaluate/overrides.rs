//! Choices from outside a scene that replace its own, in all of its objects.

use super::Evaluator;
use crate::attractor::ifs::MapNumbers;
use crate::attractor::schemes::Scheme;
use crate::base::{ProgressMonitor, Result, Warning, Warnings, bail, quoted};
use crate::scene::document::presets::presets;
use crate::scene::document::{NamedLook, Property, Scene, Setting, Up, old_cage};
use crate::scene::objects::types::mesh::{CREASE_ANGLE_NAME, Faces};
use crate::scene::objects::{Geometry, Object, Scope};

#[derive(Debug, Clone, Default)]
pub struct Overrides {
    /// The look and then the settings are applied first, so the other choices win over them.
    pub look: Option<NamedLook>,
    pub settings: Vec<Setting>,
    pub scheme: Option<Scheme>,
    pub fit: Option<Faces>,
    pub detail: Option<usize>,
    pub wrap: bool,
    pub crease_angle: Option<f64>,
    pub entry: Option<String>,
    pub up: Option<Up>,
    pub preset: Option<String>,
    pub power: Option<u32>,
    pub off: Option<Vec<usize>>,
    pub never: Option<Vec<MapNumbers>>,
    pub depth: Option<f64>,
}

impl Overrides {
    /// Applies the choices, and fits any cage that the scene then waits for.
    pub fn apply(
        &self,
        scene: &mut Scene,
        evaluator: &mut Evaluator,
        progress: ProgressMonitor,
        warnings: &mut Warnings,
    ) -> Result<()> {
        if let Some(named) = self.look {
            scene.look = named.over(&scene.look);
        }
        for setting in &self.settings {
            setting.apply(scene, warnings).map_err(|error| error.within(format_args!("--set {setting}")))?;
        }
        scene.camera.up = self.up.or(scene.camera.up);
        for index in 0..scene.objects.len() {
            let old = scene.objects[index].geometry.clone();
            self.choose_shape(scene, index);
            old_cage::replace(scene, index, &old);
        }
        scene.finish(progress)?;
        let has_preset = self.choose_preset(scene, evaluator)?;
        (0..scene.objects.len()).try_for_each(|index| self.choose_maps(scene, index, evaluator))?;

        let has = |wanted: fn(&Geometry) -> bool| scene.objects.iter().any(|object| wanted(&object.geometry));
        let has_mesh = has(|geometry| matches!(geometry, Geometry::MeshObject(_)));
        let has_entries = has(|geometry| matches!(geometry, Geometry::Affine(system) if system.file.is_some()));
        let has_maps = scene.objects.iter().any(Object::has_maps);
        let (no_mesh, no_maps) = ("it applies to meshes", "a hoisted curve has no maps");
        warnings.extend(Warning::of_ignored([
            (self.scheme.is_some() && !has_mesh, "--scheme", no_mesh),
            (self.fit.is_some() && !has_mesh, "--fit", no_mesh),
            (self.detail.is_some() && !has_mesh, "--detail", no_mesh),
            (self.wrap && !has_mesh, "--wrap", no_mesh),
            (self.crease_angle.is_some() && !has_mesh, "--crease-angle", no_mesh),
            (self.entry.is_some() && !has_entries, "--entry", "it applies to .ifs files"),
            (self.never.is_some() && !has_maps, "--never", no_maps),
            (self.preset.is_some() && !has_preset, "--preset", no_maps),
            (self.off.is_some() && !has_maps, "--off", no_maps),
            (self.power.is_some() && !has_maps, "--power", no_maps),
        ]));
        Ok(())
    }

    fn asks_for_a_fit(&self) -> bool {
        self.fit.is_some() || self.detail > Some(0) || self.wrap
    }

    fn choose_shape(&self, scene: &mut Scene, index: usize) {
        match &mut *scene.objects[index].geometry {
            Geometry::MeshObject(mesh) => {
                mesh.scheme = self.scheme.or(mesh.scheme);
                if self.fit == Some(Faces::Auto) {
                    (mesh.detail, mesh.wrap) = (None, None);
                }
                mesh.fit = self.fit.or(mesh.fit).or(self.asks_for_a_fit().then_some(Faces::Auto));
                mesh.detail = self.detail.or(mesh.detail);
                if self.wrap {
                    mesh.wrap = Some(true);
                }
                mesh.crease_angle = self.crease_angle.or(mesh.crease_angle);
            }
            Geometry::Affine(system) if system.file.is_some() => {
                system.entry = self.entry.clone().or(system.entry.take())
            }
            _ => return,
        }
        let gets_a_cage = self.asks_for_a_fit() && scene.objects[index].geometry.is_unfinished();
        if gets_a_cage || self.crease_angle.is_some() {
            scene
                .timeline
                .remove(index, |property| matches!(property, Property::Parameter(name) if name == CREASE_ANGLE_NAME));
        }
    }

    /// Gives the preset to every object that has one of that name. Returns whether any has maps.
    fn choose_preset(&self, scene: &mut Scene, evaluator: &mut Evaluator) -> Result<bool> {
        let Some(wanted) = &self.preset else { return Ok(false) };
        let plain = |name: &str| name.to_lowercase().replace(['-', '_'], " ");
        let mut offered = Vec::new();
        for (index, object) in scene.objects.iter_mut().enumerate() {
            let Some(system) = evaluator.system(index, object)? else { continue };
            for preset in presets(&system.domain) {
                offered.push(preset.name);
                if plain(preset.name) == plain(wanted) {
                    object.patterns.adopt(Scope::Rest, preset.maps(system.map_count())?)?;
                    scene.timeline.remove(index, |property| matches!(property, Property::Map(_)));
                }
            }
        }
        if !offered.is_empty() && !offered.iter().any(|name| plain(name) == plain(wanted)) {
            offered.sort_unstable();
            offered.dedup();
            bail!("there is no preset {}: it has {}", quoted(wanted), offered.join(", "));
        }
        Ok(!offered.is_empty())
    }

    fn choose_maps(&self, scene: &mut Scene, index: usize, evaluator: &mut Evaluator) -> Result<()> {
        let (object, timeline) = (&mut scene.objects[index], &mut scene.timeline);
        if self.depth.is_some() {
            object.depth = self.depth;
            timeline.remove(index, |property| *property == Property::Depth);
        }
        if !object.has_maps() {
            return Ok(());
        }
        if self.off.is_some() {
            object.patterns.off.clear();
        }
        if self.never.is_some() {
            object.patterns.never.clear();
        }
        if let Some(power) = self.power.filter(|&power| power != object.patterns.power) {
            if let Some(system) = evaluator.system(index, object)? {
                object.patterns.set_power(power, system.map_count())?;
            }
            timeline.remove(index, |property| matches!(property, Property::Map(_)));
        }
        if let Some(off) = &self.off {
            off.iter().for_each(|&map| object.patterns.set_presence(map, 0.0));
            timeline.remove(index, |property| matches!(property, Property::Map(map) if off.contains(map)));
        }
        if let Some(never) = &self.never {
            object.patterns.never.clone_from(never);
        }
        Ok(())
    }
}
