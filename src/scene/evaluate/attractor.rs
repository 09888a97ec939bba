//! A shape with the maps that are on, and how far they are iterated.

use super::start::{StartSet, shrink_along};
use crate::attractor::ifs::analysis::dimension::{Dimension, dimension};
use crate::attractor::ifs::{
    ChaosGame, Condensation, Flow, Homogeneous, Level, RootId, Shape, Subset, TileShape, Walk, project,
};
use crate::base::{Bounds, Point, Result, limits};
use crate::model::texturing::SurfaceColours;
use crate::scene::objects::Object;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// About how many points stand for an attractor when it is framed, and at least if it is one of very many.
const SAMPLES: usize = 6000;
const FEWEST_SAMPLES: usize = 16;
/// The most points of start set copies that are framed.
const MOST_COPIED_POINTS: usize = 20_000;
/// About how many points decide which side of a surface is the inside.
const SIDE_SAMPLES: usize = 500;
/// On a larger net the chaos game is too slow to find the samples.
const LARGEST_CHAOS_GAME_NET: usize = 16;
/// Plain subdivision stands this share of the attractor's diagonal away from it.
const COMPARISON_GAP: f64 = 0.2;

pub struct Attractor {
    pub shape: Shape,
    pub subset: Arc<Subset>,
    /// The subset in which all maps are on.
    pub whole: Arc<Subset>,
    pub colours: Option<Arc<SurfaceColours>>,
    pub depth: Option<f64>,
    pub start: Option<StartSet>,
    pub condensation: Option<Condensation>,
    /// Where plain subdivision is shown, relative to the attractor.
    pub beside: Option<Point>,
    sample_count: usize,
    dimension: OnceLock<Option<Dimension>>,
    whole_samples: OnceLock<Vec<Point>>,
    subset_samples: OnceLock<Vec<Point>>,
    early_copies: OnceLock<Vec<Point>>,
    is_inside_out: OnceLock<bool>,
}

impl Attractor {
    pub(super) fn new(object: &Object, shape: Shape, whole: Arc<Subset>, subset: Arc<Subset>) -> Result<Self> {
        let mut attractor = Self {
            shape,
            subset,
            whole,
            colours: None,
            depth: object.depth,
            start: None,
            condensation: None,
            beside: None,
            sample_count: (SAMPLES >> object.crowding).max(FEWEST_SAMPLES),
            dimension: OnceLock::new(),
            whole_samples: OnceLock::new(),
            subset_samples: OnceLock::new(),
            early_copies: OnceLock::new(),
            is_inside_out: OnceLock::new(),
        };
        attractor.start = StartSet::new(object, &attractor.shape, || attractor.bounds())?;
        let levels = Condensation { depth: object.depth, power: attractor.subset.maps().power() };
        attractor.condensation = (object.start.condense && attractor.can_condense()).then_some(levels);
        if object.compare {
            let own = attractor.bounds();
            let net = Bounds::of(&attractor.shape.points.iter().map(project).collect::<Vec<_>>());
            // A curve's net is about its own size, and is left room. A patch's is several times wider.
            let left = if attractor.tile_shape().is_surface() { own.min.x } else { net.min.x.min(own.min.x) };
            attractor.beside = Some(Point::x() * (left - own.max.x - COMPARISON_GAP * own.diagonal()));
        }
        Ok(attractor)
    }

    pub fn tile_shape(&self) -> TileShape {
        self.shape.system.domain.tile_shape
    }

    pub fn walk(&self) -> Walk<'_> {
        Walk::new(&self.shape, &self.subset)
    }

    /// Whether it has a start set, or holes to stand for one.
    pub fn can_condense(&self) -> bool {
        self.start.is_some() || self.tile_shape() != TileShape::Cloud && !self.subset.is_full()
    }

    /// Returns the reason why there is nothing to see, or `None` if there is something.
    pub fn emptiness(&self) -> Option<&'static str> {
        let are_all_off = || self.subset.patterns.iter().all(|pattern| pattern.maps.active().next().is_none());
        self.walk().is_empty().then(|| if are_all_off() { "all maps are off" } else { "the pattern leaves nothing" })
    }

    /// The depth in subdivision steps.
    pub fn steps(&self) -> Option<f64> {
        self.depth.map(|depth| depth * f64::from(self.subset.maps().power()))
    }

    pub fn dimension(&self) -> Option<Dimension> {
        *self.dimension.get_or_init(|| match (&self.start, self.condensation) {
            (_, None) => dimension(&self.shape, &self.subset),
            (None, Some(_)) => dimension(&self.shape, &self.whole),
            (Some(start), Some(_)) => {
                Some(dimension(&self.shape, &self.subset)?.at_least(start.dimension(&self.walk())))
            }
        })
    }

    /// Whether it lies on a surface, or on a curve that has a length.
    pub fn is_smooth(&self) -> bool {
        let has_length = || self.dimension().is_some_and(|dimension| dimension.value <= 1.0);
        self.tile_shape().is_surface() || self.tile_shape() == TileShape::Segment && has_length()
    }

    /// Returns some thousands of points spread over a subset of this attractor, each exactly on it.
    pub fn samples(&self, subset: &Subset) -> Vec<Point> {
        let (roots, count) = (self.shape.roots.list.len(), self.sample_count);
        // Uneven maps crowd the tiles of one depth into part of the attractor, and the chaos game does not.
        let suits_game = !self.tile_shape().is_surface() && self.shape.system.kinds[0].size <= LARGEST_CHAOS_GAME_NET;
        let game = if suits_game { ChaosGame::new(subset) } else { None };
        let mut points = Vec::new();
        if let Some(game) = &game {
            let mut orbits = FxHashMap::default();
            for root in RootId::all(roots) {
                let Some(start) = subset.language.zone(self.shape.zone(root)).start else { continue };
                let orbit = orbits.entry(start).or_insert_with(|| game.orbit(2, start));
                let net: Vec<Homogeneous> = self.shape.net(root).copied().collect();
                points.extend((0..(2 * count).div_ceil(roots)).map(|_| orbit.point(&net)));
            }
        }
        if game.is_none() || self.shape.system.reach().is_finite() {
            let walk = Walk::new(&self.shape, subset);
            let has_tiles = subset.is_full() && self.tile_shape() != TileShape::Cloud;
            let level =
                if has_tiles { Level::tiles(walk, 0) } else { Level::points(walk, 0) }.deepest_within(count as f64);
            let exact = if roots > 10 * count { level.exact_at_some_roots(5 * count) } else { level.exact() };
            points.extend(exact.iter().map(|point| point.position));
        }
        points
    }

    /// The samples with all maps on.
    pub fn whole_samples(&self) -> &[Point] {
        self.whole_samples.get_or_init(|| self.samples(&self.whole))
    }

    pub fn subset_samples(&self) -> &[Point] {
        if self.subset.is_full() {
            self.whole_samples()
        } else {
            self.subset_samples.get_or_init(|| self.samples(&self.subset))
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.whole_samples())
    }

    /// Returns the steps at which copies are framed. Under condensation the first levels are there at any depth.
    fn framed_steps(&self) -> Option<f64> {
        let (Some(start), Some(_)) = (&self.start, self.condensation) else { return self.steps() };
        let size = start.size(&self.shape) as f64;
        let is_few = |steps: &u32| self.condensed_count(*steps) * size <= MOST_COPIED_POINTS as f64 / 2.0;
        let few = f64::from((1..=limits::DEPTH.most as u32).take_while(is_few).last().unwrap_or(0));
        Some(self.steps().map_or(few, |steps| steps.min(few)))
    }

    /// Returns the points of the start set's copies while those are few. At greater depths they lie close to the
    /// attractor, and none are returned.
    pub fn early_copies(&self) -> &[Point] {
        self.early_copies.get_or_init(|| {
            let (mut points, mut copy, walk) = (Vec::new(), Vec::new(), self.walk());
            let Some((start, steps)) = self.start.as_ref().zip(self.framed_steps()) else { return points };
            walk.each(|node| {
                if points.len() > MOST_COPIED_POINTS {
                    return Flow::Stop;
                }
                // Between depths, copies are on their way from one to the next.
                if f64::from(node.steps) >= steps.floor() || self.condensation.is_some() {
                    let shrink = shrink_along(&self.shape, node.root, node.address);
                    start.copy(&walk, node.root, node.kind, node.net, shrink, &mut copy);
                    points.append(&mut copy);
                }
                if f64::from(node.steps) < steps { Flow::Descend } else { Flow::Stop }
            });
            if points.len() > MOST_COPIED_POINTS && self.condensation.is_none() { Vec::new() } else { points }
        })
    }

    /// Whether the normals of a surface point to its inside, which is the concave side, or else the lower one.
    pub fn is_inside_out(&self) -> bool {
        *self.is_inside_out.get_or_init(|| {
            let level = Level::tiles(Walk::new(&self.shape, &self.whole), 0).with_normals();
            let count = SIDE_SAMPLES.min(self.sample_count);
            let points = if self.shape.roots.list.len() > count {
                level.exact_at_some_roots(count)
            } else {
                level.deepest_within(count as f64).exact()
            };
            let bounds = self.bounds();
            let hollow = bounds.centre() - Point::z() * bounds.diagonal() / 8.0;
            points.iter().map(|point| point.normal.dot(&(point.position - hollow))).sum::<f64>() < 0.0
        })
    }
}
