//! The box dimension of a subset.

use super::affinity::affinity;
use super::boxes::count_boxes;
use super::carpet::{exponent_beyond, of_even_grid, of_uneven_grid};
use super::entropy::{Graph, Interval, LabelledEdge};
use crate::attractor::ifs::subset::language::Language;
use crate::attractor::ifs::{
    ChaosGame, ContextId, Homogeneous, Level, MapSet, RootId, Scaling, Shape, StateId, Subset, TileShape, Walk, ZoneId,
    project,
};
use crate::base::Point;
use nalgebra::DMatrix;

/// This is added to the error of every estimate.
const LEAST_ERROR: f64 = 0.01;
/// Boxes that are counted at the sizes within reach can fall this far short of the affinity dimension without
/// any piece lining up with another.
const USUAL_SHORTFALL: f64 = 0.25;
/// A map that changes the shape of a net by more than this share is no similarity. The sixth digit would show it.
const DISTORTION: f64 = 2e-7;
/// A smooth shape of more patches than this is taken not to have collapsed.
const MOST_ROOTS_SPANNED: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// A formula holds.
    Exact,
    /// Moran's formula: exact unless the pieces overlap, and an upper bound if they do.
    Similarity,
    /// The value comes from a sample of tiles or of boxes.
    Estimate,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dimension {
    pub value: f64,
    pub method: Method,
    /// How far off an estimate may be.
    pub error: Option<f64>,
}

impl Dimension {
    pub fn by_formula(value: f64, method: Method) -> Self {
        Self { value: (value * 1e12).round() / 1e12, method, error: None }
    }

    pub fn estimate(value: f64, error: f64) -> Self {
        Self { value, method: Method::Estimate, error: Some(((error + LEAST_ERROR) * 100.0).ceil() / 100.0) }
    }

    /// Returns the dimension of the union with a set whose dimension is known.
    pub fn at_least(self, known: f64) -> Self {
        if known >= self.value + self.error.unwrap_or(0.0) {
            Self::by_formula(known, Method::Exact)
        } else {
            Self { value: self.value.max(known), ..self }
        }
    }

    fn between(interval: Interval, method: Method) -> Self {
        if interval.is_exact() {
            Self::by_formula(interval.middle(), method)
        } else {
            Self::estimate(interval.middle(), interval.high - interval.middle())
        }
    }
}

impl std::fmt::Display for Dimension {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.error {
            Some(error) => write!(f, "{:.2} ± {error:.2}", self.value),
            None => write!(f, "{:.*}", f.precision().unwrap_or(6), self.value),
        }
    }
}

/// Returns the greatest dimension of the zones that have a root, or `None` if they are all empty.
pub fn dimension(shape: &Shape, subset: &Subset) -> Option<Dimension> {
    dimension_of_zones(shape, subset, &Vec::from_iter(shape.zones_in_use()))
}

pub fn dimension_of_zones(shape: &Shape, subset: &Subset, zones: &[ZoneId]) -> Option<Dimension> {
    let starts: Vec<ContextId> = zones.iter().filter_map(|&zone| subset.language.zone(zone).start).collect();
    let problem = DimensionProblem { shape, subset, zones, graph: graph_of(&subset.language), starts };
    (!problem.starts.is_empty()).then(|| problem.by_formula().unwrap_or_else(|| problem.estimate()))
}

struct DimensionProblem<'a> {
    shape: &'a Shape,
    subset: &'a Subset,
    zones: &'a [ZoneId],
    /// The graph of the language. The zones begin at its vertices `starts`.
    graph: Graph,
    starts: Vec<ContextId>,
}

impl DimensionProblem<'_> {
    fn starts(&self) -> impl Iterator<Item = usize> {
        self.starts.iter().map(|start| start.index())
    }

    fn by_ratios(&self, ratios: &[f64], method: Method) -> Dimension {
        let of_maps = self.subset.maps().products(|letter| ratios[letter]);
        Dimension::between(self.graph.critical_exponent(self.starts(), &of_maps), method)
    }

    fn of_similarities(&self, ratios: &[f64]) -> Dimension {
        let found = self.by_ratios(ratios, Method::Similarity);
        Dimension { value: found.value.min(self.span()), ..found }
    }

    pub fn by_formula(&self) -> Option<Dimension> {
        let (subset, system, starts) = (self.subset, &self.subset.system, Vec::from_iter(self.starts()));
        let exact = |value| Some(Dimension::by_formula(value, Method::Exact));
        let between = |found| Dimension::between(found, Method::Exact);
        match &system.scaling {
            Scaling::Points => exact(0.0),
            Scaling::Tiling(_) | Scaling::Grid(_) if !system.is_lipschitz() => None,
            Scaling::Tiling(ratios) if system.domain.overlap.is_some() => {
                Some(self.unless_collapsed(self.of_overlapping_tiles(ratios[0])))
            }
            Scaling::Tiling(ratios) => Some(self.unless_collapsed(self.by_ratios(ratios, Method::Exact))),
            Scaling::Grid(split) => {
                Some(self.unless_collapsed(between(of_even_grid(&self.graph, &starts, subset.maps(), *split)?)))
            }
            // Another kind has the same ratios under other letters.
            Scaling::Ratios(ratios) if subset.is_full() || system.kinds.len() == 1 => {
                Some(self.of_similarities(ratios))
            }
            // Barnsley, Elton, Hardin and Massopust's formula, which gives 1 unless the scales sum to more than that.
            Scaling::Function { widths, scales } if subset.is_full() => exact(exponent_beyond(
                1.0,
                &Vec::from_iter(scales.iter().zip(widths).map(|(scale, &width)| [scale.abs(), width])),
            )),
            _ if let Some(ratios) = similarity_ratios(self.shape) => Some(self.of_similarities(&ratios)),
            Scaling::Carpet(cells) => of_uneven_grid(&self.graph, &starts, subset.maps(), cells).map(between),
            _ => None,
        }
    }

    /// Limits a dimension to the span of the shape. The pieces of a patch that has collapsed to a line or a point
    /// overlap, so it has a lower dimension than its domain.
    fn unless_collapsed(&self, of_domain: Dimension) -> Dimension {
        if self.shape.roots.list.len() > MOST_ROOTS_SPANNED {
            return of_domain;
        }
        let span = self.span();
        if span < of_domain.value { Dimension::by_formula(span, Method::Similarity) } else { of_domain }
    }

    /// The automaton meets a tile at most once for each reading, so its paths multiply as the tiles do.
    fn of_overlapping_tiles(&self, ratio: f64) -> Dimension {
        let automaton = &self.subset.automaton;
        let edges =
            |state| automaton.onward(state).map(|(_, step)| LabelledEdge { to: step.to.index(), label: 0 }).collect();
        let graph = Graph(StateId::all(automaton.state_count()).map(edges).collect());
        let starts = self.zones.iter().filter_map(|&zone| automaton.start(zone)).map(StateId::index);
        Dimension::between(graph.critical_exponent(starts, &[ratio]), Method::Exact)
    }

    /// Estimates the affinity dimension. For a cloud it also counts boxes, since only that shows coinciding pieces.
    fn estimate(&self) -> Dimension {
        let upper = affinity(&Walk::new(self.shape, self.subset), self.zones, self.span());
        let (system, net) = (&self.subset.system, Vec::from_iter(self.shape.net(RootId::FIRST).copied()));
        let odds: Vec<f64> = system.kinds[0].maps.iter().map(|map| map.ratio.powf(upper.value).max(1e-3)).collect();
        let game =
            if system.domain.tile_shape == TileShape::Cloud { ChaosGame::with_odds(self.subset, &odds) } else { None };
        let counted =
            game.map(|game| self.starts.iter().map(|&start| count_boxes(&game, start, &net)).fold(0.0, f64::max));
        let shortfall = counted.map_or(0.0, |counted| (upper.value - counted).max(0.0));
        let value = if shortfall > USUAL_SHORTFALL { upper.value - shortfall } else { upper.value };
        Dimension::estimate(value, upper.error + shortfall)
    }

    /// The dimension of the least point, line, plane or space that holds the set.
    fn span(&self) -> f64 {
        const POINTS: f64 = 300.0;
        // A pattern that starts late would show too little in its first levels.
        let whole = (self.subset.language.context_count() > 1).then(|| Subset::full(self.subset.system.clone()));
        let subset = whole.as_ref().unwrap_or(self.subset);
        let budget = POINTS.max(subset.maps().count() as f64) * self.shape.roots.list.len() as f64;
        let points = Level::points(Walk::new(self.shape, subset), 0).deepest_within(budget).exact();
        dimension_of_span(&Vec::from_iter(points.iter().map(|point| point.position)))
    }
}

/// Returns the dimension of the affine hull of some points.
pub fn dimension_of_span(points: &[Point]) -> f64 {
    let offsets = DMatrix::from_fn(points.len(), 3, |row, axis| points[row][axis] - points[0][axis]);
    let rounding = 1e-9 * offsets.norm() + 1e-13 * points.iter().map(Point::norm).sum::<f64>();
    offsets.try_svd(false, false, f64::EPSILON, 1000).map_or(3, |parts| parts.rank(rounding)) as f64
}

/// Returns the graph of a language, whose edges are labelled with the indices of their maps.
fn graph_of(language: &Language) -> Graph {
    let edges =
        |context| language.onward(context).map(|(label, own)| LabelledEdge { to: own.to.index(), label }).collect();
    Graph(language.contexts().map(edges).collect())
}

/// Solves Moran's equation: it finds the s for which the ratios of the maps that are on, raised to s, sum to 1.
pub fn moran(maps: &MapSet, ratios: &[f64]) -> f64 {
    let graph = Graph(vec![maps.active().map(|label| LabelledEdge { to: 0, label }).collect()]);
    graph.critical_exponent([0], &maps.products(|letter| ratios[letter])).middle()
}

/// The maps' ratios, if each one turns the net of every root into a similar copy.
fn similarity_ratios(shape: &Shape) -> Option<Vec<f64>> {
    /// Each point's distance is measured to this many of the net's first points.
    const COMPARED: usize = 32;
    let [kind] = &shape.system.kinds[..] else { return None };
    let distances = |net: &[Homogeneous]| -> Vec<f64> {
        let between = |i: usize, j: usize| (project(&net[i]) - project(&net[j])).norm();
        (0..net.len()).flat_map(|i| (0..i.min(COMPARED)).map(move |j| between(i, j))).collect()
    };
    let nets = Vec::from_iter(shape.nets());
    let before: Vec<f64> = nets.iter().flat_map(|net| distances(net)).collect();
    let tolerance = DISTORTION * before.iter().copied().fold(0.0, f64::max);
    let ratio = |map: &crate::attractor::ifs::Map| {
        let after: Vec<f64> = nets.iter().flat_map(|net| distances(&map.weights.apply(net))).collect();
        let ratio = after.iter().sum::<f64>() / before.iter().sum::<f64>();
        let is_alike = |(before, after): (&f64, &f64)| (before * ratio - after).abs() <= tolerance * ratio.max(1e-6);
        (ratio < 1.0 && before.iter().zip(&after).all(is_alike)).then_some(ratio)
    };
    kind.maps.iter().map(ratio).collect()
}
