//! What an intersection's two operands have in common.

use super::Attractor;
use super::common_dimension::{self, NO_EXCESS, excess};
use crate::attractor::ifs::analysis::dimension::{Dimension, Method, dimension};
use crate::attractor::ifs::subset::common::CommonSubset;
use crate::attractor::ifs::{Ball, CameraRelativeFrame, Flow, Level, TileShape, Walk};
use crate::attractor::intersect::{
    CommonForm, Curves, Descent, Polyline, Resolution, Scale, Section, Survey, clusters, estimate_contacts, everywhere,
};
use crate::base::{Bounds, Cancel, Memo, Point, Result, counted, ensure, limits};
use nalgebra::Vector3;
use std::sync::{Arc, OnceLock};

/// How many tiles are looked at for a survey, for a picture, and for an export.
const WORK_TO_SURVEY: u32 = 30_000_000;
const WORK_TO_DRAW: u32 = 400_000_000;
const WORK_TO_EXPORT: u32 = u32::MAX;
/// Without a depth, the vertices of exported curves are at most this share of their diagonal apart.
const DEFAULT_SPACING: f64 = 1.0 / 400.0;
/// Each curve is then also within this share of its own extent of its polyline, which gives its length to four digits.
const DEFAULT_SAG: f64 = 4e-6;
/// Without a depth, the tiles of an exported fractal are split until their nets have more points than this.
const DEFAULT_NET_POINTS: usize = 32_000;
/// More points than this are not listed one by one.
const MOST_POINTS: f64 = 100_000.0;
/// Points within this share of the smaller operand are one.
const SAME_POINT: f64 = 1e-7;
/// A sample of tiles may overrate their number by this factor.
const OVERRATED: f64 = 2.0;
/// A subset is finitely many points if it has equally many tiles at these two depths.
const FINITENESS_STEPS: [u32; 2] = [24, 48];

/// The points that two attractors share. Each use samples them as finely as it needs.
pub struct CommonSet {
    /// The operand whose tiles are followed comes first.
    operands: [Arc<Attractor>; 2],
    /// Whether it was found in haste, for a picture of something that moves.
    pub is_sketch: bool,
    /// This is `None` if the set is a subset of the one shape that both are on, and so is an attractor itself.
    pub survey: Option<Survey>,
    /// The dimension of the common points, if both operands are on one shape and an automaton reads those points.
    exact_dimension: Option<Dimension>,
    dimension: OnceLock<Option<Dimension>>,
    /// What the last pictures of all of it have drawn.
    pub sampled: Memo<SamplingGrain, SampledSet>,
}

/// How finely a picture needs a set, whatever its direction of view.
#[derive(Clone, Copy, PartialEq)]
pub struct SamplingGrain {
    /// The size of a pixel in the world.
    pub pixel: f64,
    /// The size of a tile in pixels, and how many there may be.
    pub tile: f64,
    pub most_tiles: f64,
}

/// The dots of a set, or the ends of its lines, or the corners of its tiles.
pub struct SampledSet {
    pub frame: CameraRelativeFrame,
    pub points: Vec<Vector3<f32>>,
    /// The size of the tiles that could be afforded, in pixels.
    pub tile: f64,
}

fn is_whole_and_smooth(attractor: &Attractor) -> bool {
    attractor.subset.is_full() && attractor.is_smooth()
}

/// Returns the walk of the whole smooth shape that an attractor lies on, if there is one with sides to its tiles.
fn smooth_host(attractor: &Attractor) -> Option<Walk<'_>> {
    let has_length = || dimension(&attractor.shape, &attractor.whole).is_some_and(|own| own.value <= 1.0);
    let is_smooth = match attractor.tile_shape() {
        TileShape::Cloud | TileShape::Flake => false,
        TileShape::Segment => has_length(),
        TileShape::Triangle | TileShape::Quad | TileShape::Hexagon => true,
    };
    (is_smooth && !attractor.subset.is_fading()).then(|| Walk::new(&attractor.shape, &attractor.whole))
}

impl CommonSet {
    /// Also returns the intersection as a subset of the operands' one shape, if it is an infinite one. If it is
    /// given what it `was` a moment ago, it is only sketched.
    pub(super) fn new(mut operands: [Arc<Attractor>; 2], was: Option<&Self>) -> (Self, Option<CommonSubset>) {
        let is_one_shape = operands[0].shape.is_same_as(&operands[1].shape);
        let exact = if is_one_shape { CommonSubset::of_points([operands[0].walk(), operands[1].walk()]) } else { None };
        // A fractal's own tiles show it best, thin tiles make poor partners, and a curve has the fewest.
        operands.sort_by_cached_key(|own| {
            let is_smooth = is_whole_and_smooth(own);
            (is_smooth, is_smooth && excess(own) < NO_EXCESS, own.tile_shape().is_surface())
        });
        let exact_dimension = exact.as_ref().and_then(|exact| dimension(&exact.shape, &exact.subset));
        let mut set = Self {
            operands,
            is_sketch: was.is_some(),
            survey: None,
            exact_dimension,
            dimension: OnceLock::new(),
            sampled: Memo::default(),
        };
        set.survey = match &exact {
            Some(exact) => set.finitely_many(exact).map(Survey::of_points),
            None => Some(set.surveyed(was)),
        };
        let exact = if set.survey.is_none() { exact } else { None };
        (set, exact)
    }

    fn diagonal(&self) -> f64 {
        self.operands.iter().map(|own| own.bounds().diagonal()).fold(f64::MAX, f64::min)
    }

    fn finitely_many(&self, CommonSubset { shape, subset }: &CommonSubset) -> Option<Vec<Point>> {
        let [early, late] = FINITENESS_STEPS.map(|steps| Level::points(Walk::new(shape, subset), steps));
        if early.tile_count() != late.tile_count() || late.tile_count() > MOST_POINTS {
            return None;
        }
        // A point that has several addresses comes once for each.
        let all: Vec<Point> = early.exact().iter().map(|point| point.position).collect();
        Some(clusters(&all, 1e-9 * self.diagonal()).iter().map(|same| all[same[0]]).collect())
    }

    /// Returns the section of the smooth shapes that the operands lie on, if both do.
    fn section_of_hosts(&self) -> Option<Section> {
        Some(Section::new([smooth_host(&self.operands[0])?, smooth_host(&self.operands[1])?], self.is_sketch))
    }

    fn surveyed(&self, was: Option<&Self>) -> Survey {
        let descent = self.world_descent(&everywhere, WORK_TO_SURVEY);
        if let Some(&CommonForm::Dust { exponent }) = was.and_then(Self::form) {
            return Survey::sketch_of_dust(&descent, exponent);
        }
        let of_hosts = match self.section_of_hosts() {
            Some(section) if self.operands.iter().all(|own| own.subset.is_full()) => {
                Survey::of_section(section, &descent)
            }
            // Where the hosts touch, rounding would make their subsets seem to overlap.
            Some(Section::Points(mut points)) => {
                points.retain(|point| self.has_point_at(point));
                Some(Survey::of_points(points))
            }
            Some(Section::Undecided) => Some(Survey::UNDECIDED),
            _ => None,
        };
        of_hosts.unwrap_or_else(|| Survey::new(&descent, self.diagonal()))
    }

    /// Whether both operands come as near to a point as two points can be told apart.
    fn has_point_at(&self, point: &Point) -> bool {
        let reach = SAME_POINT * self.diagonal();
        let is_near = |ball: &Ball| ((ball.centre - point).norm() <= ball.radius + reach).then_some(1.0);
        let descent = self.world_descent(&is_near, WORK_TO_SURVEY);
        let finest = Resolution::of_size(reach.max(descent.exact_size()));
        descent.roots().contacts.into_iter().any(|contact| descent.within(contact, finest).next().is_some())
    }

    fn world_descent<'a>(&'a self, scale: Scale<'a>, most_work: u32) -> Descent<'a> {
        Descent::new(self.operands.each_ref().map(|own| own.walk()), scale, most_work)
    }

    /// Starts a descent for a picture, in its camera-relative frame.
    pub fn descent<'a>(&'a self, frame: CameraRelativeFrame, scale: Scale<'a>) -> Descent<'a> {
        Descent::new(self.operands.each_ref().map(|own| Walk { frame, ..own.walk() }), scale, WORK_TO_DRAW)
    }

    /// The operand whose tiles are the contacts.
    pub fn followed(&self) -> &Attractor {
        &self.operands[0]
    }

    /// The number of points in a net of the tiles that are followed, which is about what a contact costs.
    pub fn net_size(&self) -> usize {
        self.operands[0].shape.system.kinds[0].size
    }

    pub fn form(&self) -> Option<&CommonForm> {
        self.survey.as_ref().map(|survey| &survey.form)
    }

    /// Some thousands of points near it, unless it is an attractor itself.
    pub fn samples(&self) -> &[Point] {
        self.survey.as_ref().map_or(&[], |survey| &survey.samples)
    }

    pub fn emptiness(&self) -> Option<&'static str> {
        match self.form()? {
            CommonForm::Empty => Some("the two objects have no point in common"),
            CommonForm::Undecided => {
                Some("it is undecided what the two objects have in common: they run too close, or a map hardly shrinks")
            }
            _ => None,
        }
    }

    /// Describes the intersection in a few words.
    pub fn summary(&self) -> String {
        match self.form() {
            None => "a subset of their one shape".into(),
            Some(CommonForm::Empty) => "empty".into(),
            Some(CommonForm::Undecided) => "undecided".into(),
            Some(CommonForm::Points(points)) => counted(points.len(), "point", "points"),
            Some(CommonForm::Curves(_)) => "curves".into(),
            Some(CommonForm::Area) => "an area".into(),
            Some(CommonForm::Dust { .. }) => "a fractal".into(),
        }
    }

    /// The first call is slow.
    pub fn dimension(&self) -> Option<Dimension> {
        *self.dimension.get_or_init(|| match self.form() {
            _ if self.exact_dimension.is_some() => self.exact_dimension,
            None | Some(CommonForm::Empty | CommonForm::Undecided) => None,
            Some(CommonForm::Points(_)) => Some(Dimension::by_formula(0.0, Method::Exact)),
            Some(CommonForm::Curves(_)) => Some(Dimension::by_formula(1.0, Method::Exact)),
            Some(CommonForm::Area) => Some(Dimension::by_formula(2.0, Method::Exact)),
            Some(CommonForm::Dust { exponent }) => {
                // Along a line of tangency the tiles of a wide strip stay in contact, and their count means nothing.
                if matches!(self.section_of_hosts(), Some(Section::Curves(curves)) if curves.has_tangency()) {
                    return Some(Dimension::estimate(0.5, 0.5));
                }
                let least = self.common_addresses().flatten();
                Some(common_dimension::estimate(self.operands.each_ref().map(Arc::as_ref), *exponent, least))
            }
        })
    }

    /// Returns `None` unless both are on one shape, and then the dimension of their common addresses, if any.
    pub fn common_addresses(&self) -> Option<Option<Dimension>> {
        let [one, other] = self.operands.each_ref().map(|own| own.walk());
        if !one.shape.is_same_as(other.shape) {
            return None;
        }
        let common = CommonSubset::of_addresses([one, other])?;
        Some(dimension(&common.shape, &common.subset))
    }

    /// Returns some tens of its points, each exactly on both operands.
    pub fn exact_samples(&self) -> Vec<Point> {
        const CONTACTS: usize = 100;
        match self.form() {
            Some(CommonForm::Points(_) | CommonForm::Curves(_)) => self.samples().to_vec(),
            Some(CommonForm::Area | CommonForm::Dust { .. }) => {
                let descent = self.world_descent(&everywhere, WORK_TO_SURVEY);
                descent.witnesses(
                    &descent.advance(descent.roots(), Resolution::of_size(descent.exact_size()), CONTACTS).contacts,
                )
            }
            _ => Vec::new(),
        }
    }

    /// Returns polylines whose vertices are exact. An isolated point is a polyline of its own. `depth` is that of
    /// the tiles that are followed.
    pub fn exact_polylines(&self, depth: Option<f64>, cancel: &Cancel) -> Result<Vec<Polyline>> {
        let steps = depth.map(|depth| depth.round() as u32 * self.operands[0].subset.maps().power());
        let (mut polylines, points) = match self.form() {
            Some(CommonForm::Points(points)) => (Vec::new(), points.clone()),
            Some(CommonForm::Curves(curves)) => (self.exact_curves(curves, steps, cancel)?, curves.alone.clone()),
            Some(CommonForm::Area | CommonForm::Dust { .. }) => (Vec::new(), self.exact_points(steps, cancel)?),
            None | Some(CommonForm::Empty | CommonForm::Undecided) => return Ok(Vec::new()),
        };
        cancel.check()?;
        polylines.extend(points.into_iter().map(Polyline::of_point));
        Ok(polylines)
    }

    fn exact_curves(&self, curves: &Curves, steps: Option<u32>, cancel: &Cancel) -> Result<Vec<Polyline>> {
        let Some(steps) = steps else {
            let spacing = DEFAULT_SPACING * Bounds::of(self.samples()).diagonal();
            return Ok(curves.polylines(|chord, extent| chord.length() > spacing || chord.sag > DEFAULT_SAG * extent));
        };
        let (walk, mut root_size) = (self.operands[0].walk(), 0.0f64);
        walk.each(|root| {
            root_size = root_size.max(walk.measure(root).size);
            Flow::Stop
        });
        let (shape, length) = (walk.shape, curves.polylines(|_, _| false).iter().map(Polyline::length).sum::<f64>());
        let spacing =
            root_size * shape.system.kinds[0].slowest_ratio().powf(f64::from(steps) - f64::from(shape.roots.level));
        limits::CONTACTS.check_estimate(length / spacing)?;
        Ok(curves.polylines(|chord, _| chord.length() > 2.0 * spacing && !cancel.is_requested()))
    }

    fn exact_points(&self, steps: Option<u32>, cancel: &Cancel) -> Result<Vec<Point>> {
        let scale = |_: &Ball| (!cancel.is_requested()).then_some(1.0);
        let descent = self.world_descent(&scale, WORK_TO_EXPORT);
        let (finest, roots) = (Resolution::of_size(descent.exact_size()), descent.roots());
        let front = if let Some(steps) = steps {
            let (goal, limit) = (Resolution { steps, ..finest }, &limits::CONTACTS);
            let expected = estimate_contacts(&descent, &roots, goal);
            // Piles of tiles are thinned, so only a count can tell how many of those there are.
            if expected > OVERRATED * limit.most as f64 && excess(&self.operands[0]) <= NO_EXCESS {
                limit.check_estimate(expected)?;
            }
            let front = descent.advance(roots, goal, limit.most as usize);
            limit.check_growing(front.contacts.len())?;
            front
        } else {
            descent.advance(roots, finest, DEFAULT_NET_POINTS / self.net_size())
        };
        let points = descent.witnesses(&front.contacts);
        ensure!(!descent.is_cut_short(), ["depth"], "the tiles of the two objects pile up too much: set a lower depth");
        Ok(points)
    }
}
