//! What an intersection's two operands have in common.

use super::Attractor;
use super::common_dimension::{self, NO_EXCESS, excess};
use crate::attractor::ifs::analysis::dimension::{Dimension, dimension};
use crate::attractor::ifs::subset::common::CommonSubset;
use crate::attractor::ifs::{Ball, CameraRelativeFrame, Level, Walk};
use crate::attractor::intersect::{
    CommonForm, Descent, Polyline, Resolution, Scale, Smooth, Survey, clusters, everywhere, trace,
};
use crate::base::{Bounds, Cancel, Memo, Point, Result, counted, ensure, limits};
use crate::scene::document::View;
use std::sync::{Arc, OnceLock};

/// How many tiles are looked at for a survey, for a picture, and for an export.
const WORK_TO_SURVEY: u32 = 60_000_000;
const WORK_TO_DRAW: u32 = 400_000_000;
const WORK_TO_EXPORT: u32 = u32::MAX;
/// Without a depth, the tiles of an exported curve are this share of its diagonal.
const DEFAULT_TILE: f64 = 1e-3;
/// Without a depth, the tiles of an exported fractal are split until their nets have more points than this.
const DEFAULT_NET_POINTS: usize = 32_000;
/// Curves are followed on no more contacts than about this, however fine they should be.
const MOST_CONTACTS: usize = 100_000;
/// In a picture, the vertices of curves are found to this share of their spacing.
const DRAWN_TOLERANCE: f64 = 0.02;
/// A subset is finitely many points if it has equally many tiles at these two depths.
const FINITENESS_STEPS: [u32; 2] = [24, 48];

/// The points that two attractors share. They are evaluated anew for each use, as finely as that needs.
pub struct CommonSet {
    /// The operand whose tiles are followed comes first.
    operands: [Arc<Attractor>; 2],
    /// This is `None` if the set is a subset of the one shape that both are on, and so is an attractor itself.
    pub survey: Option<Survey>,
    /// The dimension of the common points, if both operands are on one shape and an automaton reads those points.
    exact_dimension: Option<Dimension>,
    dimension: OnceLock<Option<Dimension>>,
    last_seen: Memo<CurveRequest, Vec<Polyline>>,
}

/// A picture's request for curves. It is a cache key, since every band of a large picture asks for the same ones.
#[derive(Clone, Copy, PartialEq)]
pub struct CurveRequest {
    pub view: View,
    pub is_range: bool,
    /// The size of a tile, in pixels.
    pub size: f64,
}

fn is_whole_and_smooth(attractor: &Attractor) -> bool {
    attractor.subset.is_full() && attractor.is_smooth()
}

impl CommonSet {
    /// Also returns the intersection as a subset of the operands' one shape, if it is an infinite one.
    pub(super) fn new(mut operands: [Arc<Attractor>; 2]) -> (Self, Option<CommonSubset>) {
        let is_one_shape = operands[0].shape.is_same_as(&operands[1].shape);
        let exact = if is_one_shape { CommonSubset::of_points([operands[0].walk(), operands[1].walk()]) } else { None };
        // A fractal's own tiles show it best, thin tiles make poor partners, and a curve has the fewest.
        operands.sort_by_cached_key(|own| {
            let is_smooth = is_whole_and_smooth(own);
            (is_smooth, is_smooth && excess(own) < NO_EXCESS, own.tile_shape().is_surface())
        });
        let exact_dimension = exact.as_ref().and_then(|exact| dimension(&exact.shape, &exact.subset));
        let mut set =
            Self { operands, survey: None, exact_dimension, dimension: OnceLock::new(), last_seen: Memo::default() };
        set.survey = match &exact {
            Some(exact) => set.finitely_many(exact).map(Survey::of_points),
            None => Some(set.surveyed()),
        };
        let exact = if set.survey.is_none() { exact } else { None };
        (set, exact)
    }

    fn diagonal(&self) -> f64 {
        self.operands.iter().map(|own| own.bounds().diagonal()).fold(f64::MAX, f64::min)
    }

    fn finitely_many(&self, CommonSubset { shape, subset }: &CommonSubset) -> Option<Vec<Point>> {
        let [early, late] = FINITENESS_STEPS.map(|steps| Level::points(Walk::new(shape, subset), steps));
        if early.tile_count() != late.tile_count() || late.tile_count() > MOST_CONTACTS as f64 {
            return None;
        }
        // A point that has several addresses comes once for each.
        let all: Vec<Point> = early.exact().iter().map(|point| point.position).collect();
        Some(clusters(&all, 1e-9 * self.diagonal()).iter().map(|same| all[same[0]]).collect())
    }

    fn surveyed(&self) -> Survey {
        let (first, are_smooth) = (&self.operands[0], self.operands.iter().all(|own| is_whole_and_smooth(own)));
        let smooth = || Smooth { exponent_of_area: first.tile_shape().is_surface().then(|| 2.0 + excess(first)) };
        Survey::new(&self.world_descent(&everywhere, WORK_TO_SURVEY), self.diagonal(), are_smooth.then(smooth))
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

    pub fn emptiness(&self) -> Option<&'static str> {
        match self.form()? {
            CommonForm::Empty => Some("the two objects have no point in common"),
            CommonForm::Undecided => Some("no common point was found, but the two objects run too close to be sure"),
            _ => None,
        }
    }

    /// Describes the intersection in a few words.
    pub fn summary(&self) -> String {
        match self.form() {
            None => "a subset of their one shape".into(),
            Some(CommonForm::Empty) => "empty".into(),
            Some(CommonForm::Undecided) => "no point found".into(),
            Some(CommonForm::Points(points)) => counted(points.len(), "point", "points"),
            Some(CommonForm::Curves) => "curves".into(),
            Some(CommonForm::Area) => "an area".into(),
            Some(CommonForm::Dust { .. }) => "a fractal".into(),
        }
    }

    /// The first call is slow.
    pub fn dimension(&self) -> Option<Dimension> {
        *self.dimension.get_or_init(|| match self.form() {
            _ if self.exact_dimension.is_some() => self.exact_dimension,
            None | Some(CommonForm::Empty | CommonForm::Undecided) => None,
            Some(CommonForm::Points(_)) => Some(Dimension::estimate(0.0, 0.0)),
            Some(CommonForm::Curves) => Some(Dimension::estimate(1.0, 0.0)),
            Some(CommonForm::Area) => Some(Dimension::estimate(2.0, 0.0)),
            Some(CommonForm::Dust { exponent }) => {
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
            Some(CommonForm::Points(points)) => points.clone(),
            Some(CommonForm::Curves | CommonForm::Area | CommonForm::Dust { .. }) => {
                let descent = self.world_descent(&everywhere, WORK_TO_SURVEY);
                descent.witnesses(
                    &descent.advance(descent.roots(), Resolution::of_size(descent.exact_size()), CONTACTS).contacts,
                )
            }
            _ => Vec::new(),
        }
    }

    /// Returns its curves in the view's camera-relative frame.
    pub fn visible_curves(&self, seen: CurveRequest, scale: Scale) -> Arc<Vec<Polyline>> {
        self.last_seen.get(seen, || {
            let descent = self.descent(seen.view.frame, scale);
            let front = descent.advance(descent.roots(), Resolution::of_size(seen.size), MOST_CONTACTS);
            trace(&descent, &front, DRAWN_TOLERANCE)
        })
    }

    /// Returns polylines whose vertices are exact. An isolated point is a polyline of its own. `depth` is that of
    /// the tiles that are followed.
    pub fn exact_polylines(&self, depth: Option<f64>, cancel: &Cancel) -> Result<Vec<Polyline>> {
        let alone =
            |points: &[Point]| points.iter().map(|&at| Polyline { points: vec![at], is_closed: false }).collect();
        let (is_curves, samples) = match &self.survey {
            Some(Survey { form: CommonForm::Points(points), .. }) => return Ok(alone(points)),
            Some(Survey { form, samples }) if self.emptiness().is_none() => (*form == CommonForm::Curves, samples),
            _ => return Ok(Vec::new()),
        };
        let scale = |_: &Ball| (!cancel.is_requested()).then_some(1.0);
        let descent = self.world_descent(&scale, WORK_TO_EXPORT);
        let finest = Resolution::of_size(descent.exact_size());
        let (goal, most) = match depth {
            Some(depth) => {
                let steps = depth.round() as u32 * self.operands[0].subset.maps().power();
                (Resolution { steps, ..finest }, limits::CONTACTS.most as usize)
            }
            None if is_curves => (Resolution::of_size(DEFAULT_TILE * Bounds::of(samples).diagonal()), MOST_CONTACTS),
            None => (finest, DEFAULT_NET_POINTS / self.net_size()),
        };
        let front = descent.advance(descent.roots(), goal, most);
        if depth.is_some() {
            limits::CONTACTS.check_growing(front.contacts.len())?;
        }
        let polylines =
            if is_curves { trace(&descent, &front, 0.0) } else { alone(&descent.witnesses(&front.contacts)) };
        cancel.check()?;
        ensure!(!descent.is_cut_short(), ["depth"], "the tiles of the two objects pile up too much: set a lower depth");
        Ok(polylines)
    }
}
