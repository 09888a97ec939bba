//! What every object type has to say about itself.

use super::parameter::Parameter;
use super::path::Path;
use super::unused::UnusedKey;
use crate::attractor::hoist::generations::{Generation, LimitEstimate};
use crate::attractor::ifs::Shape;
use crate::attractor::schemes::extraordinary::ExtraordinaryVertices;
use crate::attractor::schemes::{RootedSystem, Rules, Scheme};
use crate::base::cancel::ProgressMonitor;
use crate::base::error::Result;
use crate::base::space::Point;
use crate::model::fit::Distances;
use crate::model::io::read::MeshFile;
use crate::model::texturing::SurfaceColours;
use serde::Serialize;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// An object type must implement only the first three methods.
pub trait ObjectType {
    /// The points that are dragged and animated.
    fn control_points(&self) -> Result<Vec<Point>>;

    /// Moves the control points. There must be as many as [`control_points`](Self::control_points) gave.
    fn place_points(&mut self, points: Vec<Point>) -> Result<()>;

    fn structure(&self) -> Result<Structure>;

    /// Blanks whatever the layout does not depend on. While the rest stays the same, the layout is kept.
    fn forget_positions(&mut self) {}

    /// The points that the roots read.
    fn net(&self, control_points: &[Point]) -> Result<Vec<Point>> {
        Ok(control_points.to_vec())
    }

    /// Describes the points of [`net`](Self::net) in words, unless they are the control points.
    fn net_description(&self) -> Option<&'static str> {
        None
    }

    /// The keys that it has been given, but that do nothing beside its others.
    fn unused_keys(&self) -> Vec<UnusedKey> {
        Vec::new()
    }

    /// Returns one weight per control point for a rational shape, and otherwise none.
    fn weights(&self) -> &[f64] {
        &[]
    }

    /// How many faces there are for regions to name, if it has any.
    fn face_count(&self) -> Option<usize> {
        None
    }

    /// Whether its points cannot leave the plane z = 0.
    fn is_planar(&self) -> bool {
        false
    }

    /// Whether it is a height field or a machine part, for which z is up.
    fn stands_on_xy_plane(&self) -> bool {
        false
    }

    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        Vec::new()
    }

    /// Curves that are drawn with the cage.
    fn guides(&self) -> Vec<Vec<Point>> {
        Vec::new()
    }

    /// A curve that the attractor is compared with, at the ends of each root's pieces at some depth.
    fn reference_curve(&self, _depth: u32) -> Option<Vec<Point>> {
        None
    }

    /// For an object type without maps, returns the count that the object's depth stands for.
    fn generations(&mut self) -> Option<&mut u32> {
        None
    }

    /// What `info` says of it beyond its system.
    fn type_facts(&self, _shape: Option<&Shape>) -> TypeFacts {
        TypeFacts::default()
    }

    /// The extensions of the data files that open as this object type.
    fn extensions() -> &'static [&'static str]
    where
        Self: Sized,
    {
        &[]
    }

    /// Makes the object for a data file, before that is read.
    fn of_file(_file: PathBuf) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    fn file(&self) -> Option<&PathBuf> {
        None
    }

    fn file_mut(&mut self) -> Option<&mut PathBuf> {
        None
    }

    /// Reads, or reads again, the file that it names.
    fn read_file(&mut self) -> Result<()> {
        Ok(())
    }

    /// Returns the content of its file, if that is a mesh.
    fn mesh_file(&self) -> Option<&MeshFile> {
        None
    }

    /// Writes the file's content into the object, so that a picture can carry it.
    fn embed_file(&mut self) -> Result<()> {
        Ok(())
    }

    /// Whether it has slow work to do before its control points are known.
    fn is_unfinished(&self) -> bool {
        false
    }

    /// Does the slow work that [`is_unfinished`](Self::is_unfinished) reports.
    fn finish(&mut self, _watcher: ProgressMonitor) -> Result<()> {
        Ok(())
    }
}

/// An object without the positions of its control points: all that follows from its rule and topology.
pub struct Structure {
    pub representation: Representation,
    /// The edges of the control cage.
    pub wires: Vec<[u32; 2]>,
    pub warnings: Vec<String>,
    /// This is set if the cage is a mesh, whose schemes are known to converge.
    pub mesh: Option<MeshFacts>,
}

/// How an object's shape is given.
pub enum Representation {
    Maps(RootedSystem),
    Path(Box<Path>),
    /// An intersection follows from the object's operands.
    Intersection,
    /// A solid that is shown in place of the objects.
    Triangles(super::triangles::ColouredTriangles),
}

pub struct MeshFacts {
    pub rules: Rules,
    pub extraordinary: ExtraordinaryVertices,
    /// How many faces the cage has, with any quads rejoined.
    pub faces: usize,
    /// The model's own colours, if it has any.
    pub colours: Option<Arc<SurfaceColours>>,
    /// Whether the mesh is a machine part whose edges subdivision rounds off.
    pub melts: bool,
}

impl Structure {
    pub fn new(body: Representation, wires: impl IntoIterator<Item = [u32; 2]>) -> Self {
        Self { representation: body, wires: wires.into_iter().collect(), warnings: Vec::new(), mesh: None }
    }

    /// Lays out a system whose cage is the nets of its roots.
    pub fn of_net(layout: RootedSystem) -> Self {
        let RootedSystem { system, roots, .. } = &layout;
        let wires = roots.list.iter().flat_map(|root| {
            system.kinds[root.kind].wires.iter().map(|wire| wire.map(|point| roots.nets[(root.start + point) as usize]))
        });
        let wires: Vec<_> = wires.collect();
        Self::new(Representation::Maps(layout), wires)
    }
}

/// The wires that join some points in order.
pub fn chain(points: Range<usize>) -> impl Iterator<Item = [u32; 2]> {
    (points.start as u32 + 1..points.end as u32).map(|i| [i - 1, i])
}

/// The facts that only some object types have. The field names are those of `info --json`.
#[derive(Debug, Clone, Default, Serialize)]
pub struct TypeFacts {
    pub scheme: Option<Scheme>,
    pub fit: Option<FitFacts>,
    /// The distances of a fitted surface from its model, or from the model's skin.
    pub fit_distances: Option<Distances>,
    pub entry: Option<String>,
    pub entries: Vec<EntryReport>,
    /// The generations of a hoisted curve, from its base on.
    pub generations: Vec<Generation>,
    pub limit_estimate: Option<LimitEstimate>,
}

/// What a fit was asked for, or chose.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct FitFacts {
    pub faces: usize,
    pub detail: usize,
    pub wrap: bool,
}

#[derive(Debug, Clone, Serialize)]
pub struct EntryReport {
    pub name: String,
    pub maps: Option<usize>,
    pub error: Option<String>,
}
