//! The colours of the filaments of a slicer's project.

use super::archive::Archive;
use super::properties::colour;
use crate::base::Colour;
use crate::model::io::read::text;
use serde::Deserialize;

const PRUSA_PROJECT: &str = "Metadata/Slic3r_PE.config";
const BAMBU_PROJECT: &str = "Metadata/project_settings.config";
/// The colours of filaments that a project says nothing of.
const UNNAMED: [u32; 6] = [0x3f86b5, 0xe69f00, 0x009e73, 0xcc79a7, 0xd55e00, 0xf0e442];

#[derive(Deserialize)]
struct BambuProject {
    filament_colour: Vec<String>,
}

pub(super) struct Filaments(pub Vec<Colour>);

impl Filaments {
    /// There are none if the archive has no project, or an unreadable one.
    pub fn of(archive: &mut Archive) -> Self {
        let bambu =
            archive.unpack(BAMBU_PROJECT).ok().and_then(|bytes| serde_json::from_str(&text::decode(&bytes)).ok());
        if let Some(BambuProject { filament_colour }) = bambu {
            return Self(filament_colour.iter().map(|own| colour(own)).collect());
        }
        let bytes = archive.unpack(PRUSA_PROJECT).unwrap_or_default();
        let project = text::decode(&bytes);
        let [of_extruders, of_filaments] = ["; extruder_colour = ", "; filament_colour = "].map(|key| {
            let values = project.lines().filter_map(|line| line.strip_prefix(key)).flat_map(|list| list.split(';'));
            Vec::from_iter(values.map(|value| value.trim_matches([' ', '"'])))
        });
        // An extruder's own colour goes before that of its filament.
        let shown = |index: usize| of_extruders.get(index).filter(|own| !own.is_empty()).or(of_filaments.get(index));
        Self((0..).map_while(shown).map(|own| colour(own)).collect())
    }

    /// The colour of a filament, counted from 1.
    pub fn colour(&self, number: usize) -> Colour {
        let index = number.saturating_sub(1);
        self.0.get(index).copied().unwrap_or(Colour::hex(UNNAMED[index % UNNAMED.len()]))
    }
}
