//! The last stage: an object with its points in place, ready to be drawn or exported.

use super::attractor::Attractor;
use super::common_set::CommonSet;
use super::start::StartSet;
use super::structure::CachedStructure;
use super::zones;
use crate::attractor::ifs::{Dimension, Flow, Subset, Walk};
use crate::attractor::schemes::RootedSystem;
use crate::base::{Point, Result, Warning, bail, ensure};
use crate::scene::objects::triangles::ColouredTriangles;
use crate::scene::objects::{Geometry, Object, Path};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// Beyond these a rational shape's weights would swamp the digits of its points.
const WEIGHTS: RangeInclusive<f64> = 1e-6..=1e6;
/// An overlay has a point for each tile of this many steps.
const OVERLAY_STEPS: u32 = 11;

pub struct Figure {
    /// The object that the figure was built from.
    pub object: Object,
    pub structure: Arc<CachedStructure>,
    pub control_points: Vec<Point>,
    /// Curves that are drawn with the cage.
    pub guides: Vec<Vec<Point>>,
    pub body: Body,
}

pub enum Body {
    Attractor {
        attractor: Arc<Attractor>,
        /// A known curve to compare it with.
        overlay: Option<Overlay>,
    },
    /// A plane curve without maps.
    Path(Arc<Path>),
    Intersection {
        operands: [Arc<Figure>; 2],
        set: Box<CommonSet>,
        /// The set is an attractor itself if it is a subset of the one shape that both operands are on.
        attractor: Option<Arc<Attractor>>,
    },
    /// A solid that is shown in place of the objects.
    Triangles(ColouredTriangles),
}

pub struct Overlay {
    pub curve: Vec<Point>,
    /// The greatest distance from a point of the attractor to the curve's point at the same parameter.
    pub distance: f64,
}

/// Returns the control points as they are used, after checking their weights.
fn checked_points(geometry: &Geometry) -> Result<Vec<Point>> {
    let (mut points, weights) = (geometry.control_points()?, geometry.weights());
    if geometry.is_planar() {
        points.iter_mut().for_each(|point| point.z = 0.0);
    }
    let (given, wanted) = (weights.len(), points.len());
    ensure!(given == 0 || given == wanted, ["weights"], "there are {given} weights for {wanted} points");
    let are_in_range = weights.iter().all(|weight| WEIGHTS.contains(weight));
    ensure!(are_in_range, ["weights"], "weights must lie between 0.000001 and 1000000");
    Ok(points)
}

impl Figure {
    pub(super) fn of_maps(
        object: &Object,
        structure: &Arc<CachedStructure>,
        rooted: &RootedSystem,
        whole: &Arc<Subset>,
        subset: &Arc<Subset>,
    ) -> Result<Self> {
        let (geometry, control_points) = (&object.geometry, checked_points(&object.geometry)?);
        let mut shape = rooted.shape(&geometry.net(&control_points)?, geometry.weights());
        // The subset's tables belong to its own copy of the system.
        shape.system = whole.system.clone();
        shape.zones = zones::assign(object, &shape, whole)?;
        let mut attractor = Attractor::new(object, shape, whole.clone(), subset.clone())?;
        attractor.colours = structure.mesh.as_ref().and_then(|mesh| mesh.colours.clone());
        let overlay = geometry.reference_curve(OVERLAY_STEPS).map(|curve| Overlay::new(&attractor, curve));
        let body = Body::Attractor { attractor: Arc::new(attractor), overlay };
        Ok(Self { control_points, guides: geometry.guides(), ..Self::without_cage(object, structure, body) })
    }

    pub(super) fn of_path(object: &Object, structure: &Arc<CachedStructure>, path: &Arc<Path>) -> Result<Self> {
        let (control_points, guides) = (checked_points(&object.geometry)?, object.geometry.guides());
        Ok(Self { control_points, guides, ..Self::without_cage(object, structure, Body::Path(path.clone())) })
    }

    fn without_cage(object: &Object, structure: &Arc<CachedStructure>, body: Body) -> Self {
        let (object, structure) = (object.clone(), structure.clone());
        Self { object, structure, control_points: Vec::new(), guides: Vec::new(), body }
    }

    pub(super) fn of_intersection(
        object: &Object,
        structure: &Arc<CachedStructure>,
        operands: [Arc<Self>; 2],
        was: Option<&CommonSet>,
    ) -> Result<Self> {
        let [Some(first), Some(second)] = operands.each_ref().map(|operand| operand.attractor().cloned()) else {
            bail!(["of"], "it needs two objects with maps")
        };
        let (whole, colours) = (first.whole.clone(), first.colours.clone());
        let (set, exact) = CommonSet::new([first, second], was);
        let at_depth = Object { depth: object.depth, ..Object::new(object.geometry.clone()) };
        let attractor = exact.map(|exact| Attractor::new(&at_depth, exact.shape, whole, Arc::new(exact.subset)));
        let attractor = attractor.transpose()?.map(|mut attractor| {
            attractor.colours = colours;
            Arc::new(attractor)
        });
        Ok(Self::without_cage(object, structure, Body::Intersection { operands, set: Box::new(set), attractor }))
    }

    /// Makes a figure that shows some triangles in an object's place.
    pub fn of_triangles(object: &Object, triangles: ColouredTriangles) -> Self {
        Self::without_cage(object, &Arc::new(CachedStructure::derived(object)), Body::Triangles(triangles))
    }

    pub fn attractor(&self) -> Option<&Arc<Attractor>> {
        match &self.body {
            Body::Attractor { attractor, .. } => Some(attractor),
            Body::Intersection { attractor, .. } => attractor.as_ref(),
            Body::Path(_) | Body::Triangles(_) => None,
        }
    }

    /// Returns its attractor, if that has maps that can be switched.
    pub fn with_own_maps(&self) -> Option<&Attractor> {
        if let Body::Attractor { attractor, .. } = &self.body { Some(attractor) } else { None }
    }

    pub fn overlay(&self) -> Option<&Overlay> {
        if let Body::Attractor { overlay, .. } = &self.body { overlay.as_ref() } else { None }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Body::Path(path) = &self.body { Some(path) } else { None }
    }

    pub fn common_set(&self) -> Option<&CommonSet> {
        if let Body::Intersection { set, .. } = &self.body { Some(set) } else { None }
    }

    pub fn is_sketch(&self) -> bool {
        self.common_set().is_some_and(|set| set.is_sketch)
    }

    /// Returns the two operands of an intersection, and none for any other figure.
    pub fn operands(&self) -> &[Arc<Self>] {
        if let Body::Intersection { operands, .. } = &self.body { operands } else { &[] }
    }

    /// Returns this figure, and then the operands whose cages shape it.
    pub fn with_operands(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.operands().iter().map(Arc::as_ref))
    }

    /// Returns the reason why there is nothing to see, or `None` if there is something.
    pub fn emptiness(&self) -> Option<&'static str> {
        match &self.body {
            Body::Attractor { attractor, .. } => attractor.emptiness(),
            Body::Intersection { set, .. } => set.emptiness(),
            Body::Path(_) | Body::Triangles(_) => None,
        }
    }

    /// The first call may be slow.
    pub fn dimension(&self) -> Option<Dimension> {
        match &self.body {
            Body::Attractor { attractor, .. } => attractor.dimension(),
            Body::Intersection { set, .. } => set.dimension(),
            Body::Path(_) | Body::Triangles(_) => None,
        }
    }

    /// Whether building the object would give this figure. Its name, and whether it is hidden, do not matter.
    pub fn is_of(&self, object: &Object) -> bool {
        self.object == Object { name: self.object.name.clone(), hidden: self.object.hidden, ..object.clone() }
    }

    /// Whether another figure has the same tiles in the same places, whichever of them it keeps.
    pub fn has_the_shape_of(&self, other: &Self) -> bool {
        let (own, theirs) = (&self.object, &other.object);
        Arc::ptr_eq(&self.structure, &other.structure)
            && (&own.geometry, &own.operands, own.colour) == (&theirs.geometry, &theirs.operands, theirs.colour)
    }

    /// Whether another figure differs only in its points and their weights, and has the same tables for them.
    pub fn has_the_tables_of(&self, other: &Self) -> bool {
        let (Some(own), Some(theirs)) = (self.with_own_maps(), other.with_own_maps()) else { return false };
        let settings = |figure: &Self| {
            let Object { depth, compare, colour, .. } = figure.object;
            (depth, compare, colour)
        };
        Arc::ptr_eq(&self.structure, &other.structure)
            && Arc::ptr_eq(&own.subset, &theirs.subset)
            && (&own.shape.zones, &self.object.start) == (&theirs.shape.zones, &other.object.start)
            && settings(self) == settings(other)
            && own.start.as_ref().is_none_or(StartSet::follows_the_net)
    }

    /// Returns the object's unused keys, and those that only building it reveals.
    pub fn unused_keys(&self) -> Vec<Warning> {
        let cannot_condense = self.with_own_maps().is_some_and(|attractor| !attractor.can_condense());
        let reason = "it needs a start set, or a map of a curve or a surface that is off";
        let own = Warning::of_ignored([(self.object.start.condense && cannot_condense, "condense", reason)]);
        [self.object.unused_keys(), own].concat()
    }

    /// Returns some thousands of points of whatever it has in place of an attractor.
    pub fn samples_without_maps(&self) -> Vec<Point> {
        match &self.body {
            Body::Attractor { .. } => Vec::new(),
            Body::Intersection { set, .. } => set.samples().to_vec(),
            Body::Path(path) => path.points().collect(),
            Body::Triangles(triangles) => triangles.samples().collect(),
        }
    }

    /// Returns its start set, if that is placed in space and not laid on each tile.
    pub fn start_in_space(&self) -> Option<&StartSet> {
        self.attractor()?.start.as_ref().filter(|start| start.is_in_space())
    }

    /// The edges of the control cage.
    pub fn wires(&self) -> &[[u32; 2]] {
        &self.structure.wires
    }

    /// The control points that some face or wire uses, with their numbers.
    pub fn points_in_use(&self) -> impl Iterator<Item = (usize, &Point)> {
        let mut is_used = vec![false; self.control_points.len()];
        self.wires().iter().flatten().for_each(|&point| is_used[point as usize] = true);
        self.control_points.iter().enumerate().filter(move |(index, _)| is_used[*index])
    }
}

impl Overlay {
    fn new(attractor: &Attractor, curve: Vec<Point>) -> Self {
        let (walk, mut starts) = (Walk::new(&attractor.shape, &attractor.whole), Vec::new());
        walk.each(|node| {
            if node.steps < OVERLAY_STEPS {
                return Flow::Descend;
            }
            starts.push(walk.corners(node.kind, node.net)[0]);
            Flow::Stop
        });
        Self { distance: starts.iter().zip(&curve).map(|(own, known)| (own - known).norm()).fold(0.0, f64::max), curve }
    }
}
