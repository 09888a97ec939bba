//! An object: its geometry, which of its maps are on, and how far they are iterated.

use super::geometry::Geometry;
use super::patterns::Patterns;
use super::start::{Start, StartChoice, StartMesh};
use super::values::Shared;
use crate::base::{Colour, Result, Warning};
use crate::model::io::read::MeshFile;
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq)]
pub struct Object {
    pub name: String,
    pub hidden: bool,
    pub geometry: Shared<Geometry>,
    pub patterns: Patterns,
    pub depth: Option<f64>,
    pub start: StartChoice,
    /// Whether plain subdivision is shown beside the attractor.
    pub compare: bool,
    pub colour: Option<Colour>,
    /// The two objects that an intersection names, once its scene is posed.
    pub operands: Option<Box<[Object; 2]>>,
    /// How often the samples that frame it are halved, once its scene is posed. Many objects share one budget.
    pub crowding: u32,
}

impl Object {
    pub fn new(geometry: impl Into<Shared<Geometry>>) -> Self {
        Self {
            name: String::new(),
            hidden: false,
            geometry: geometry.into(),
            patterns: Patterns::default(),
            depth: None,
            start: StartChoice::default(),
            compare: false,
            colour: None,
            operands: None,
            crowding: 0,
        }
    }

    /// Returns its name, or else that of its type.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { self.geometry.key() } else { &self.name }
    }

    /// Returns the depth to start editing from. For automatic depth, that is one at which single tiles can be seen.
    pub fn depth_to_edit(&self) -> f64 {
        const STEPS: u32 = 4;
        self.depth.unwrap_or(STEPS.div_ceil(self.patterns.power).into())
    }

    /// Returns its geometry. Where the depth stands for generations, those are set from it.
    pub fn geometry_at_depth(&self) -> Geometry {
        let mut geometry = (*self.geometry).clone();
        if let Some((generations, depth)) = geometry.generations().zip(self.depth) {
            *generations = depth.round() as u32;
        }
        geometry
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
        Self { patterns: self.patterns.clone(), ..Self::new(self.geometry.clone()) }
    }

    /// The keys that it has been given, but that do nothing beside its others.
    pub fn unused_keys(&self) -> Vec<Warning> {
        let Self { geometry, patterns, start, .. } = self;
        let of_maps = self.why_no_maps().map_or_else(Vec::new, |reason| {
            Warning::of_ignored([
                (!patterns.off.is_empty(), "off", reason),
                (patterns.power != 1, "power", reason),
                (!patterns.never.is_empty(), "never", reason),
                (!patterns.off_by_level.is_empty(), "off_by_level", reason),
                (!patterns.regions.is_empty(), "region", reason),
                (patterns.sweep != 1.0, "sweep", reason),
                (patterns.sweep_from.is_some(), "sweep_from", reason),
                (start.shape != Start::Tile, "start", reason),
                (start.condense, "condense", reason),
                (self.compare, "compare", reason),
            ])
        });
        let leaves_the_plane =
            geometry.is_planar() && geometry.control_points().iter().flatten().any(|point| point.z != 0.0);
        let of_points = Warning::of_ignored([(leaves_the_plane, "z", "this shape lies in the plane")]);
        [of_maps, start.unused_keys(), of_points, geometry.unused_keys()].concat()
    }

    /// The content of the mesh files that it names.
    pub fn mesh_files(&self) -> impl Iterator<Item = &MeshFile> {
        self.geometry.mesh_file().into_iter().chain(self.start.mesh_file())
    }

    /// The files that it names.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.geometry.file().into_iter().chain(self.start.file())
    }

    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        // Geometry without a file stays shared.
        let own = if self.geometry.file().is_some() { self.geometry.file_mut() } else { None };
        own.into_iter().chain(self.start.mesh.as_mut().map(|mesh| &mut mesh.file))
    }

    /// Reads, or reads again, the files that it names.
    pub fn read_files(&mut self) -> Result<()> {
        self.geometry.read_file()?;
        self.start.mesh.as_mut().map_or(Ok(()), StartMesh::read)
    }
}
