//! What a kind of object has to say about itself.

use super::parameter::Parameter;
use super::path::Path;
use super::unused::UnusedKey;
use crate::cancel::Watcher;
use crate::error::Result;
use crate::fit::Distances;
use crate::hoist::generations::{Generation, LimitEstimate};
use crate::ifs::{Point, Shape};
use crate::io::read::MeshFile;
use crate::schemes::extraordinary::ExtraordinaryVertices;
use crate::schemes::{Rules, Scheme, ShapeLayout};
use crate::texturing::SurfaceColours;
use serde::Serialize;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// The first three methods are all that a kind must have.
pub trait ObjectKind {
    /// The points that are dragged and animated.
    fn control_points(&self) -> Result<Vec<Point>>;

    /// There are as many as [`control_points`](Self::control_points) gave.
    fn place_points(&mut self, points: Vec<Point>) -> Result<()>;

    fn plan(&self) -> Result<Plan>;

    /// Blanks whatever the plan does not depend on. While the rest stays the same, the plan is kept.
    fn forget_positions(&mut self) {}

    /// The points that the roots read.
    fn net(&self, control_points: &[Point]) -> Result<Vec<Point>> {
        Ok(control_points.to_vec())
    }

    /// What those are, in words, unless they are the control points.
    fn own_net(&self) -> Option<&'static str> {
        None
    }

    /// The keys that it has been given, but that do nothing beside its others.
    fn unused_keys(&self) -> Vec<UnusedKey> {
        Vec::new()
    }

    /// One per control point for a rational shape, and otherwise none.
    fn weights(&self) -> &[f64] {
        &[]
    }

    /// How many faces there are for regions to name, if it has any.
    fn face_count(&self) -> Option<usize> {
        None
    }

    /// Whether its points cannot leave the plane z = 0.
    fn is_plane(&self) -> bool {
        false
    }

    /// Whether it is a height field or a part, for which z is up.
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
    fn reference(&self, _depth: u32) -> Option<Vec<Point>> {
        None
    }

    /// For a kind without maps: the count that an object's depth stands for.
    fn generations(&mut self) -> Option<&mut u32> {
        None
    }

    /// What `info` says of it beyond its system.
    fn kind_facts(&self, _shape: Option<&Shape>) -> KindFacts {
        KindFacts::default()
    }

    /// The endings of the data files that open as this kind.
    fn extensions() -> &'static [&'static str]
    where
        Self: Sized,
    {
        &[]
    }

    /// The object for such a file, before it is read.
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

    /// What was read from that file, if it is a mesh.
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

    /// Does that work.
    fn finish(&mut self, _watcher: Watcher) -> Result<()> {
        Ok(())
    }
}

/// What follows from an object's rule and topology.
pub struct Plan {
    pub body: Body,
    /// The edges of the control cage.
    pub wires: Vec<[u32; 2]>,
    pub warnings: Vec<String>,
    /// Set if the cage is a mesh, whose schemes are known to converge.
    pub mesh: Option<MeshFacts>,
}

pub enum Body {
    Maps(ShapeLayout),
    Path(Box<Path>),
    /// It follows from the object's operands.
    Intersection,
    /// A solid that is shown in place of the objects.
    #[cfg(feature = "viewer")]
    Triangles(super::triangles::ColouredTriangles),
}

pub struct MeshFacts {
    pub rules: Rules,
    pub extraordinary: ExtraordinaryVertices,
    /// How many faces the cage has, with any quads rejoined.
    pub faces: usize,
    /// The model's own, if it has any.
    pub colours: Option<Arc<SurfaceColours>>,
    /// Whether it is a part whose edges subdivision rounds off.
    pub melts: bool,
}

impl Plan {
    pub fn new(body: Body, wires: impl IntoIterator<Item = [u32; 2]>) -> Self {
        Self { body, wires: wires.into_iter().collect(), warnings: Vec::new(), mesh: None }
    }

    /// A system whose cage is the nets of its roots.
    pub fn of_net(layout: ShapeLayout) -> Self {
        let ShapeLayout { system, roots, .. } = &layout;
        let wires = roots.list.iter().flat_map(|root| {
            system.kinds[root.kind].wires.iter().map(|wire| wire.map(|point| roots.nets[(root.start + point) as usize]))
        });
        let wires: Vec<_> = wires.collect();
        Self::new(Body::Maps(layout), wires)
    }
}

/// The wires that join some points in order.
pub fn chain(points: Range<usize>) -> impl Iterator<Item = [u32; 2]> {
    (points.start as u32 + 1..points.end as u32).map(|i| [i - 1, i])
}

/// The field names are those of `info --json`.
#[derive(Debug, Clone, Default, Serialize)]
pub struct KindFacts {
    pub scheme: Option<Scheme>,
    pub fit: Option<FitFacts>,
    /// Of a fitted surface from its model, or from the skin of that.
    pub fit_distances: Option<Distances>,
    pub entry: Option<String>,
    pub entries: Vec<EntryReport>,
    /// Of a hoisted curve, from its base on.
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
