//! The volumes of a slicer's project: the filament of each, and those that are no part of the model.

use super::xml::each_element;
use crate::base::Result;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

pub(super) const PRUSA_SETTINGS: &str = "Metadata/Slic3r_PE_model.config";
pub(super) const BAMBU_SETTINGS: &str = "Metadata/model_settings.config";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// The volume only changes how the model is sliced.
    Setting,
    Negative,
}

impl Role {
    /// Returns the role that a slicer's name stands for, or `None` for a part of the model.
    fn named(name: &str) -> Option<Self> {
        match name {
            "ModelPart" | "normal_part" => None,
            "NegativeVolume" | "negative_part" => Some(Self::Negative),
            _ => Some(Self::Setting),
        }
    }
}

/// What a project says of its volumes, keyed by the object that they belong to.
#[derive(Default)]
pub(super) struct Volumes {
    /// The volumes that only guide a slicer. PrusaSlicer has all volumes in one mesh, as runs of its triangles.
    pub triangles: FxHashMap<i64, Vec<(RangeInclusive<usize>, Role)>>,
    /// Bambu Studio and OrcaSlicer make each volume a component. The key is the ids of the object and the component.
    pub components: FxHashMap<[i64; 2], Role>,
    /// The filaments of objects, of runs of their triangles and of their components, counted from 1.
    pub of_objects: FxHashMap<i64, usize>,
    pub of_triangles: FxHashMap<i64, Vec<(RangeInclusive<usize>, usize)>>,
    pub of_components: FxHashMap<[i64; 2], usize>,
}

impl Volumes {
    pub fn use_several_filaments(&self) -> bool {
        let of_triangles = self.of_triangles.values().flatten().map(|(_, filament)| filament);
        self.of_objects.values().chain(self.of_components.values()).chain(of_triangles).any(|&filament| filament > 1)
    }

    /// Reads a settings file of either layout.
    pub fn read(&mut self, bytes: &[u8]) -> Result<()> {
        let (mut object, mut volume, mut part) = (0, None, None);
        each_element(bytes, |element| {
            match element.name() {
                b"object" => (object, volume, part) = (element.whole("id")?, None, None),
                b"volume" => volume = Some(element.whole("firstid")? as usize..=element.whole("lastid")? as usize),
                // A volume whose extruder is 0 has its object's.
                b"metadata" if element.text("key")?.as_deref() == Some("extruder") => {
                    match (element.text("value")?.and_then(|value| value.trim().parse().ok()), &volume, part) {
                        (None | Some(0), ..) => {}
                        (Some(filament), Some(run), _) => {
                            self.of_triangles.entry(object).or_default().push((run.clone(), filament))
                        }
                        (Some(filament), None, Some(part)) => _ = self.of_components.insert([object, part], filament),
                        (Some(filament), None, None) => _ = self.of_objects.insert(object, filament),
                    }
                }
                b"metadata" if let Some(volume) = &volume => {
                    let role = match (element.text("key")?.as_deref(), element.text("value")?.as_deref()) {
                        (Some("volume_type"), Some(name)) => Role::named(name),
                        (Some("modifier"), Some("1")) => Some(Role::Setting),
                        _ => None,
                    };
                    self.triangles.entry(object).or_default().extend(role.map(|role| (volume.clone(), role)));
                }
                b"part" => {
                    let (id, role) =
                        (element.whole("id")?, element.text("subtype")?.and_then(|name| Role::named(&name)));
                    part = Some(id);
                    self.components.extend(role.map(|role| ([object, id], role)));
                }
                _ => {}
            }
            Ok(())
        })
    }
}
