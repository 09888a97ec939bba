//! The last stage: an object with its points in place, ready to be drawn or exported.

use super::attractor::Attractor;
use super::common_set::CommonSet;
use super::structure::CachedStructure;
use super::zones;
use crate::attractor::ifs::analysis::dimension::Dimension;
use crate::attractor::ifs::{Flow, Shape, Subset, Walk};
use crate::base::error::{Result, bail, ensure};
use crate::base::space::Point;
use crate::scene::objects::triangles::ColouredTriangles;
use crate::scene::objects::{Object, Path, Representation, UnusedKey, unused};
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
    /// A path has no attractor, and an intersection has one only if it is a subset of its operands' one shape.
    pub attractor: Option<Arc<Attractor>>,
    /// The figures of an intersection's two operands.
    pub operands: Vec<Arc<Figure>>,
    common_set: Option<CommonSet>,
    /// A known curve to compare with.
    pub overlay: Option<Overlay>,
}

pub struct Overlay {
    pub curve: Vec<Point>,
    /// The greatest distance from a point of the attractor to the curve's point at the same parameter.
    pub distance: f64,
}

impl Figure {
    pub(super) fn new(object: &Object, structure: Arc<CachedStructure>, subset: Option<Arc<Subset>>) -> Result<Self> {
        let geometry = &object.geometry;
        let (mut control_points, weights) = (geometry.control_points()?, geometry.weights());
        if geometry.is_planar() {
            control_points.iter_mut().for_each(|point| point.z = 0.0);
        }
        ensure!(
            weights.is_empty() || weights.len() == control_points.len(),
            ["weights"],
            "there are {} weights for {} points",
            weights.len(),
            control_points.len()
        );
        ensure!(
            weights.iter().all(|weight| WEIGHTS.contains(weight)),
            ["weights"],
            "weights must lie between 0.000001 and 1000000"
        );
        let attractor = match (&structure.plan.representation, structure.whole.clone().zip(subset)) {
            (Representation::Maps(layout), Some((whole, subset))) => {
                // The subset's tables belong to its own copy of the system.
                let mut shape =
                    Shape { system: whole.system.clone(), ..layout.shape(&geometry.net(&control_points)?, weights) };
                shape.zones = zones::assign(object, &shape, &whole)?;
                let mut attractor = Attractor::new(object, shape, whole, subset)?;
                attractor.colours = structure.plan.mesh.as_ref().and_then(|mesh| mesh.colours.clone());
                Some(Arc::new(attractor))
            }
            _ => None,
        };
        let overlay = attractor
            .as_ref()
            .zip(geometry.reference_curve(OVERLAY_STEPS))
            .map(|(attractor, curve)| Overlay::new(attractor, curve));
        Ok(Self { control_points, guides: geometry.guides(), attractor, overlay, ..Self::empty(object, structure) })
    }

    fn empty(object: &Object, structure: Arc<CachedStructure>) -> Self {
        Self {
            object: object.clone(),
            structure,
            control_points: Vec::new(),
            guides: Vec::new(),
            attractor: None,
            operands: Vec::new(),
            common_set: None,
            overlay: None,
        }
    }

    pub(super) fn of_intersection(
        object: &Object,
        structure: Arc<CachedStructure>,
        operands: Vec<Arc<Self>>,
    ) -> Result<Self> {
        let attractors = Vec::from_iter(operands.iter().filter_map(|operand| operand.attractor.clone()));
        let Ok(attractors) = <[_; 2]>::try_from(attractors) else { bail!(["of"], "it needs two objects with maps") };
        let (whole, colours) = (attractors[0].whole.clone(), attractors[0].colours.clone());
        let (common_set, exact) = CommonSet::new(attractors);
        let at_depth = Object { depth: object.depth, ..Object::sharing(object.geometry.clone()) };
        let attractor = exact.map(|exact| Attractor::new(&at_depth, exact.shape, whole, Arc::new(exact.subset)));
        let attractor = attractor.transpose()?.map(|mut attractor| {
            attractor.colours = colours;
            Arc::new(attractor)
        });
        Ok(Self { attractor, operands, common_set: Some(common_set), ..Self::empty(object, structure) })
    }

    /// Returns its attractor, if that has maps that can be switched.
    pub fn with_own_maps(&self) -> Option<&Attractor> {
        if self.object.has_maps() { self.attractor.as_deref() } else { None }
    }

    pub fn common_set(&self) -> Option<&CommonSet> {
        self.common_set.as_ref()
    }

    /// Returns this figure, and then the operands whose cages shape it.
    pub fn with_operands(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.operands.iter().map(Arc::as_ref))
    }

    /// Returns the reason why there is nothing to see, or `None` if there is something.
    pub fn emptiness(&self) -> Option<&'static str> {
        self.common_set().map_or_else(|| self.attractor.as_ref()?.emptiness(), CommonSet::emptiness)
    }

    /// The first call may be slow.
    pub fn dimension(&self) -> Option<Dimension> {
        self.common_set().map_or_else(|| self.attractor.as_ref()?.dimension(), CommonSet::dimension)
    }

    /// Whether building the object would give this figure. Its name, and whether it is hidden, do not matter.
    pub fn is_of(&self, object: &Object) -> bool {
        self.object == Object { name: self.object.name.clone(), hidden: self.object.hidden, ..object.clone() }
    }

    /// Returns the object's unused keys, and those that only building it reveals.
    pub fn unused_keys(&self) -> Vec<UnusedKey> {
        let cannot_condense = self.attractor.as_ref().is_some_and(|attractor| !attractor.can_condense());
        let own = unused([(
            self.object.condense && self.object.has_maps() && cannot_condense,
            "condense",
            "it needs a start set, or a map of a curve or a surface that is off",
        )]);
        [self.object.unused_keys(), own].concat()
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.structure.plan.representation {
            Representation::Path(path) => Some(path),
            _ => None,
        }
    }

    /// Makes a figure that shows some triangles in an object's place.
    pub fn of_triangles(object: &Object, triangles: ColouredTriangles) -> Self {
        Self::empty(object, Arc::new(CachedStructure::of_representation(object, Representation::Triangles(triangles))))
    }

    pub fn triangles(&self) -> Option<&ColouredTriangles> {
        match &self.structure.plan.representation {
            Representation::Triangles(triangles) => Some(triangles),
            _ => None,
        }
    }

    /// Returns some thousands of points of whatever it has in place of an attractor.
    pub fn samples_without_maps(&self) -> Vec<Point> {
        match &self.structure.plan.representation {
            Representation::Maps(_) => Vec::new(),
            Representation::Intersection => {
                self.common_set().and_then(|set| set.survey.as_ref()).map_or(Vec::new(), |own| own.samples.clone())
            }
            Representation::Path(path) => path.points().collect(),
            Representation::Triangles(triangles) => triangles.samples().collect(),
        }
    }

    /// Returns its start set, if that is placed in space and not laid on each tile.
    pub fn start_in_space(&self) -> Option<&super::start::StartSet> {
        self.attractor.as_ref()?.start.as_ref().filter(|start| start.is_in_space())
    }

    /// The edges of the control cage.
    pub fn wires(&self) -> &[[u32; 2]] {
        &self.structure.plan.wires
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
