//! An object: its geometry, which of its maps are on, and how far they are iterated.

use super::geometry::Geometry;
use super::region::Region;
use super::registry::with_object_types;
use super::types;
use super::unused::{UnusedKey, unused};
use super::values::{Loaded, Shared, is_default, points};
use crate::attractor::ifs::Row;
use crate::attractor::ifs::subset::pattern::MapNumbers;
use crate::base::colour::Colour;
use crate::base::error::Result;
use crate::base::space::Point;
use crate::model::io::read::{self, Interpretation, MeshFile};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The set that the maps are first applied to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// The patch's own corners, which keeps every vertex on the attractor.
    #[default]
    Tile,
    Point,
    Segment,
    Triangle,
    /// A line through any number of points.
    Polygon,
    Tetrahedron,
    Box,
    Net,
    Mesh,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Object {
    pub name: String,
    pub hidden: bool,
    pub power: u32,
    /// The numbers of the maps that are off, counted from 1.
    pub off: Vec<usize>,
    /// Maps that the timeline has caught between on and off, by number.
    pub fading: BTreeMap<usize, f64>,
    /// Words that no address contains.
    pub never: Vec<MapNumbers>,
    /// More maps that are off at levels 1, 2 and so on, repeating.
    pub off_by_level: Vec<MapNumbers>,
    pub regions: Vec<Region>,
    /// How far its patterns have come, from 0 to 1, and the face that they spread from, if not from all at once.
    pub sweep: f64,
    pub sweep_from: Option<u32>,
    pub depth: Option<f64>,
    pub start: Start,
    pub start_points: Vec<Point>,
    /// The start set's vertices in the lifted space.
    pub start_lifted: Vec<Row>,
    pub start_file: Option<PathBuf>,
    pub start_mesh: Option<Loaded<MeshFile>>,
    /// Whether the start set's copies of every level are kept.
    pub condense: bool,
    /// Whether plain subdivision is shown beside the attractor.
    pub compare: bool,
    pub colour: Option<Colour>,
    pub geometry: Shared<Geometry>,
    /// The two objects that an intersection names, once its scene is posed.
    pub operands: Vec<Object>,
}

impl Object {
    pub fn new(geometry: Geometry) -> Self {
        Self::sharing(geometry.into())
    }

    pub fn sharing(geometry: Shared<Geometry>) -> Self {
        Self {
            name: String::new(),
            hidden: false,
            power: 1,
            off: Vec::new(),
            fading: BTreeMap::new(),
            never: Vec::new(),
            off_by_level: Vec::new(),
            regions: Vec::new(),
            sweep: 1.0,
            sweep_from: None,
            depth: None,
            start: Start::Tile,
            start_points: Vec::new(),
            start_lifted: Vec::new(),
            start_file: None,
            start_mesh: None,
            condense: false,
            compare: false,
            colour: None,
            geometry,
            operands: Vec::new(),
        }
    }

    /// Returns its name, or else that of its type.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { self.geometry.key() } else { &self.name }
    }

    /// Returns the depth to start editing from. For automatic depth, that is one at which single tiles can be seen.
    pub fn depth_to_edit(&self) -> f64 {
        const STEPS: u32 = 4;
        self.depth.unwrap_or(STEPS.div_ceil(self.power).into())
    }

    /// Returns its geometry. Where the depth stands for generations, those are set from it.
    pub fn geometry_at_depth(&self) -> Geometry {
        let mut geometry = (*self.geometry).clone();
        if let Some((generations, depth)) = geometry.generations().zip(self.depth) {
            *generations = depth.round() as u32;
        }
        geometry
    }

    pub fn set_presence(&mut self, map: usize, presence: f64) {
        self.off.retain(|&number| number != map);
        self.fading.remove(&map);
        if presence <= 0.0 {
            self.off.insert(self.off.partition_point(|&number| number < map), map);
        } else if presence < 1.0 {
            self.fading.insert(map, presence);
        }
    }

    pub fn has_maps(&self) -> bool {
        self.why_no_maps().is_none()
    }

    pub fn why_no_maps(&self) -> Option<&'static str> {
        match *self.geometry {
            Geometry::Hoist(_) => Some("a hoisted curve has no maps"),
            Geometry::Intersection(_) => Some("an intersection has no maps of its own"),
            _ => None,
        }
    }

    /// Returns the numbers of an intersection's operands, counted from 1.
    pub fn operand_numbers(&self) -> Option<[usize; 2]> {
        let Geometry::Intersection(intersection) = &*self.geometry else { return None };
        Some(intersection.of)
    }

    /// Returns the same attractor, without all that only says how it is shown.
    pub fn bare(&self) -> Self {
        let Self { power, off, fading, never, off_by_level, regions, sweep, sweep_from, geometry, .. } = self.clone();
        Self { power, off, fading, never, off_by_level, regions, sweep, sweep_from, ..Self::sharing(geometry) }
    }

    /// The keys that it has been given, but that do nothing beside its others.
    pub fn unused_keys(&self) -> Vec<UnusedKey> {
        let (geometry, no_maps) = (&self.geometry, self.why_no_maps().unwrap_or_default());
        let of_maps = unused([
            (!self.off.is_empty(), "off", no_maps),
            (self.power != 1, "power", no_maps),
            (!self.never.is_empty(), "never", no_maps),
            (!self.off_by_level.is_empty(), "off_by_level", no_maps),
            (!self.regions.is_empty(), "region", no_maps),
            (self.sweep != 1.0, "sweep", no_maps),
            (self.sweep_from.is_some(), "sweep_from", no_maps),
            (self.start != Start::Tile, "start", no_maps),
            (self.condense, "condense", no_maps),
            (self.compare, "compare", no_maps),
        ]);
        let leaves_the_plane =
            geometry.is_planar() && geometry.control_points().iter().flatten().any(|point| point.z != 0.0);
        let has_no_vertices = matches!(self.start, Start::Tile | Start::Net);
        let own = unused([
            (has_no_vertices && !self.start_points.is_empty(), "start_points", "it needs a start such as \"triangle\""),
            (has_no_vertices && !self.start_lifted.is_empty(), "start_lifted", "it needs a start such as \"point\""),
            (self.start != Start::Mesh && self.start_file.is_some(), "start_file", "it goes with start = \"mesh\""),
            (leaves_the_plane, "z", "this shape lies in the plane"),
        ]);
        let of_maps = if self.has_maps() { Vec::new() } else { of_maps };
        [of_maps, own, geometry.unused_keys()].concat()
    }

    /// The content of the mesh files that it names.
    pub fn mesh_files(&self) -> impl Iterator<Item = &MeshFile> {
        self.geometry.mesh_file().into_iter().chain(self.start_mesh.as_deref())
    }

    /// The files that it names.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.geometry.file().into_iter().chain(&self.start_file)
    }

    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        // Geometry without a file stays shared.
        let own = if self.geometry.file().is_some() { self.geometry.file_mut() } else { None };
        own.into_iter().chain(&mut self.start_file)
    }

    /// Reads, or reads again, the files that it names.
    pub fn read_files(&mut self) -> Result<()> {
        self.geometry.read_file()?;
        self.start_mesh = self
            .start_file
            .as_deref()
            .map(|file| read::mesh(file, Interpretation::AsStored))
            .transpose()?
            .map(Loaded::new);
        Ok(())
    }
}

/// Declares the TOML table under which each object type is written. A table for each, and not a
/// `type` key, lets the parser give the line of a wrong key.
macro_rules! geometry_tables {
    ($($key:ident: $variant:ident,)*) => {
        #[derive(Default, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        struct Written {
            #[serde(skip_serializing_if = "is_default")]
            name: String,
            #[serde(skip_serializing_if = "is_default")]
            hidden: bool,
            power: Option<u32>,
            #[serde(skip_serializing_if = "is_default")]
            off: Vec<usize>,
            #[serde(skip_serializing_if = "is_default")]
            never: Vec<MapNumbers>,
            #[serde(skip_serializing_if = "is_default")]
            off_by_level: Vec<MapNumbers>,
            sweep: Option<f64>,
            sweep_from: Option<u32>,
            depth: Option<f64>,
            #[serde(skip_serializing_if = "is_default")]
            start: Start,
            #[serde(with = "points", skip_serializing_if = "is_default")]
            start_points: Vec<Point>,
            #[serde(skip_serializing_if = "is_default")]
            start_lifted: Vec<Row>,
            start_file: Option<PathBuf>,
            #[serde(skip_serializing_if = "is_default")]
            condense: bool,
            #[serde(skip_serializing_if = "is_default")]
            compare: bool,
            colour: Option<Colour>,
            $($key: Option<types::$key::$variant>,)*
            #[serde(rename = "region", skip_serializing_if = "is_default")]
            regions: Vec<Region>,
        }

        impl TryFrom<Written> for Object {
            type Error = String;

            fn try_from(written: Written) -> std::result::Result<Self, String> {
                let mut given = [$(written.$key.map(Geometry::$variant)),*].into_iter().flatten();
                let Some(geometry) = given.next() else {
                    return Err(format!("an object needs one of the tables {}", Geometry::KEYS.join(", ")));
                };
                if let Some(other) = given.next() {
                    let (one, other) = (geometry.key(), other.key());
                    return Err(format!("this object has both {one} and {other}: begin each object with a line [[object]]"));
                }
                let Written { name, hidden, off, never, off_by_level, regions, sweep_from, .. } = written;
                let Written { depth, start, start_points, start_lifted, start_file, condense, compare, colour, .. } = written;
                let (power, sweep) = (written.power.unwrap_or(1), written.sweep.unwrap_or(1.0));
                Ok(Self {
                    name, hidden, power, off, never, off_by_level, regions, sweep, sweep_from,
                    depth, start, start_points, start_lifted, start_file, condense, compare, colour,
                    ..Self::new(geometry)
                })
            }
        }

        impl From<Object> for Written {
            fn from(object: Object) -> Self {
                let Object { name, hidden, off, never, off_by_level, regions, sweep_from, .. } = object;
                let Object { depth, start, start_points, start_lifted, start_file, condense, compare, colour, .. } = object;
                let power = Some(object.power).filter(|&power| power != 1);
                let sweep = Some(object.sweep).filter(|&sweep| sweep != 1.0);
                let common = Self {
                    name, hidden, power, off, never, off_by_level, regions, sweep, sweep_from,
                    depth, start, start_points, start_lifted, start_file, condense, compare, colour,
                    ..Self::default()
                };
                match (*object.geometry).clone() {
                    $(Geometry::$variant(table) => Self { $key: Some(table), ..common },)*
                }
            }
        }
    };
}

with_object_types!(geometry_tables);
