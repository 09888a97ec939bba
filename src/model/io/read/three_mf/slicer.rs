//! The volumes of a slicer's project that are no part of the model: modifiers, supports and negative volumes.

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

/// The volumes that only guide a slicer, keyed by the object that they belong to.
#[derive(Default)]
pub(super) struct HelperVolumes {
    /// PrusaSlicer has all volumes in one mesh, as runs of its triangles.
    pub triangles: FxHashMap<i64, Vec<(RangeInclusive<usize>, Role)>>,
    /// Bambu Studio and OrcaSlicer make each volume a component. The key is the ids of the object and the component.
    pub components: FxHashMap<[i64; 2], Role>,
}

impl HelperVolumes {
    /// Reads a settings file of either layout.
    pub fn read(&mut self, bytes: &[u8]) -> Result<()> {
        let (mut object, mut volume) = (0, None);
        each_element(bytes, |element| {
            match element.name() {
                b"object" => (object, volume) = (element.whole("id")?, None),
                b"volume" => volume = Some(element.whole("firstid")? as usize..=element.whole("lastid")? as usize),
                b"metadata" if let Some(volume) = &volume => {
                    let role = match (element.text("key")?.as_deref(), element.text("value")?.as_deref()) {
                        (Some("volume_type"), Some(name)) => Role::named(name),
                        (Some("modifier"), Some("1")) => Some(Role::Setting),
                        _ => None,
                    };
                    self.triangles.entry(object).or_default().extend(role.map(|role| (volume.clone(), role)));
                }
                b"part" if let Some(role) = element.text("subtype")?.and_then(|name| Role::named(&name)) => {
                    self.components.insert([object, element.whole("id")?], role);
                }
                _ => {}
            }
            Ok(())
        })
    }
}
