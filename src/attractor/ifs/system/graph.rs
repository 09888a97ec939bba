//! A system: patch kinds joined by maps.

use crate::attractor::ifs::{Domain, KindId, Letter, Row, Weights};
use crate::base::{Result, ensure, fraction, limits};
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

#[derive(Debug, Clone, PartialEq)]
pub struct Map {
    /// The kind of the piece.
    pub to: KindId,
    pub weights: Weights,
    /// Roughly how much smaller the piece is. It guides refinement and never affects a position.
    pub ratio: f64,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Kind {
    /// How many points its net has.
    pub size: usize,
    pub maps: Vec<Map>,
    /// The edges that draw its net.
    pub wires: Vec<[u32; 2]>,
    /// For each corner, its tangent stencils if they are known in closed form. The others are found by iteration.
    pub tangents: Vec<Option<[Row; 2]>>,
}

impl Kind {
    /// A kind whose maps all lead to the first kind.
    pub fn single(maps: impl IntoIterator<Item = (Weights, f64)>) -> Self {
        let maps: Vec<Map> =
            maps.into_iter().map(|(weights, ratio)| Map { to: KindId::FIRST, weights, ratio }).collect();
        Self { size: maps.first().map_or(0, |map| map.weights.column_count()), maps, ..Self::default() }
    }

    /// About how much its slowest map shrinks a tile. It stays away from 0 and 1, so its logarithm can divide.
    pub fn slowest_ratio(&self) -> f64 {
        self.maps.iter().map(|map| map.ratio).fold(0.01, f64::max).min(0.99)
    }

    /// About how much its fastest map shrinks a tile, within the same bounds.
    pub fn fastest_ratio(&self) -> f64 {
        self.maps.iter().map(|map| map.ratio).fold(0.99, f64::min).max(0.01)
    }

    /// Joins the net's points in order.
    pub fn chained(self, points: usize) -> Self {
        Self { wires: (1..points as u32).map(|i| [i - 1, i]).collect(), ..self }
    }
}

/// What a builder knows about how its pieces shrink, from which the dimension follows.
#[derive(Debug, Clone, PartialEq)]
pub enum Scaling {
    /// The pieces tile a smooth shape at these ratios.
    Tiling(Vec<f64>),
    /// The pieces shrink at these ratios and may overlap.
    Ratios(Vec<f64>),
    /// A smooth quad split into a grid.
    Grid([usize; 2]),
    /// Rectangles in the rows and columns of a grid that may be uneven.
    Carpet(Vec<[Stripe; 2]>),
    /// The graph of a function: the width of each piece, and its vertical scale.
    Function {
        widths: Vec<f64>,
        scales: Vec<f64>,
    },
    /// The attractor is finitely many points.
    Points,
    Unknown,
}

/// A row or a column of a grid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stripe {
    pub number: usize,
    pub ratio: f64,
}

/// What a builder knows about how smooth a subdivision rule is, whatever the size of the net.
#[derive(Debug, Clone, PartialEq)]
pub enum Regularity {
    /// The rule has this Hölder exponent.
    Known(f64),
    /// The rule's pieces only meet. Whether they do so at an angle depends on the control points.
    Joined,
    /// The smoothness has to be worked out from these spans.
    Like(Arc<AdjacentSpans>),
}

/// The smallest system of a rule whose net holds a join: that of two spans of a curve, or of two by two of a surface.
#[derive(Debug, PartialEq)]
pub struct AdjacentSpans {
    /// Its tile is the first span.
    pub system: System,
    /// For each span, the indices of the points of its net, in the same order for all spans.
    pub nets: Vec<Vec<u32>>,
}

/// The stencils of one kind, which are worked out when they are first asked for.
#[derive(Debug, Default)]
pub(in crate::attractor::ifs) struct LazyStencils {
    pub corners: [OnceLock<Row>; 7],
    pub tangents: [OnceLock<[Row; 2]>; 7],
    pub centre: OnceLock<Row>,
    pub corner_weights: OnceLock<Weights>,
    pub samples: OnceLock<Weights>,
}

#[derive(Debug)]
pub struct System {
    pub domain: Domain,
    pub kinds: Vec<Kind>,
    pub scaling: Scaling,
    /// The regularity of each subdivision rule that the system is built from.
    pub rules: Vec<Regularity>,
    /// How often the chaos game takes each map, in any proportion.
    pub odds: Option<Vec<f64>>,
    recurrent: Vec<bool>,
    slowest_ratios: Vec<f64>,
    pub(in crate::attractor::ifs) corner_steps: Vec<(Letter, usize)>,
    pub(in crate::attractor::ifs) lazy: Vec<OnceLock<Box<LazyStencils>>>,
    pub(in crate::attractor::ifs) reach: OnceLock<f64>,
    pub(in crate::attractor::ifs) box_corners: OnceLock<Option<Weights>>,
    pub(in crate::attractor::ifs) is_lipschitz: OnceLock<bool>,
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        (&self.domain, &self.kinds, &self.scaling, &self.rules, &self.odds)
            == (&other.domain, &other.kinds, &other.scaling, &other.rules, &other.odds)
    }
}

impl System {
    /// Checks that the maps fit their kinds and that every row sums to 1.
    pub fn new(domain: Domain, kinds: Vec<Kind>, scaling: Scaling) -> Result<Self> {
        let count = domain.pieces.len();
        ensure!(count > 0, ["maps"], "a system needs at least one map");
        limits::MAPS.check(count)?;
        for kind in &kinds {
            ensure!(kind.maps.len() == count, "every kind needs {count} maps");
            for (number, map) in (1..).zip(&kind.maps) {
                let (rows, columns) = (map.weights.row_count(), map.weights.column_count());
                let wanted = kinds[map.to].size;
                ensure!(
                    (rows, columns) == (wanted, kind.size),
                    "map {number} is {rows}×{columns}, but must be {wanted}×{}",
                    kind.size
                );
                for (line, row) in (1..).zip(map.weights.rows()) {
                    let sum: f64 = row.iter().map(|entry| entry.1).sum();
                    let size: f64 = row.iter().map(|entry| entry.1.abs()).sum();
                    ensure!(
                        size.is_finite() && (sum - 1.0).abs() <= 1e-9 * size.max(1.0),
                        ["maps"],
                        "row {line} of map {number} sums to {}, but rows must sum to 1{}",
                        fraction::shown(sum),
                        fraction::hint(sum, row.iter().map(|entry| entry.1))
                    );
                }
            }
        }
        let corners = domain.tile_shape.corners().len();
        let corner_steps: Vec<_> = (0..corners).filter_map(|corner| domain.corner_step(corner)).collect();
        ensure!(corner_steps.len() == corners, "the maps do not reach every corner of the patch");
        let lazy = kinds.iter().map(|_| OnceLock::new()).collect();
        let recurrent = recurrent(&kinds);
        let slowest_ratios = kinds.iter().map(Kind::slowest_ratio).collect();
        Ok(Self {
            domain,
            kinds,
            scaling,
            rules: Vec::new(),
            odds: None,
            recurrent,
            slowest_ratios,
            corner_steps,
            lazy,
            reach: OnceLock::new(),
            box_corners: OnceLock::new(),
            is_lipschitz: OnceLock::new(),
        })
    }

    pub fn with_rules(self, rules: impl IntoIterator<Item = Regularity>) -> Self {
        Self { rules: rules.into_iter().collect(), ..self }
    }

    pub fn map_count(&self) -> usize {
        self.domain.pieces.len()
    }

    pub fn kind_ids(&self) -> impl Iterator<Item = KindId> + use<> {
        KindId::all(self.kinds.len())
    }

    /// Whether a kind turns up at every depth. The others are met near the roots only.
    pub fn is_recurrent(&self, kind: KindId) -> bool {
        self.recurrent[kind]
    }

    /// A kind's [`slowest_ratio`](Kind::slowest_ratio), without reading its maps.
    pub fn slowest_ratio(&self, kind: KindId) -> f64 {
        self.slowest_ratios[kind]
    }

    /// Whether all of a kind's maps lead back to it.
    pub fn is_regular(&self, kind: KindId) -> bool {
        self.kinds[kind].maps.iter().all(|map| map.to == kind)
    }

    pub(in crate::attractor::ifs) fn lazy(&self, kind: KindId) -> &LazyStencils {
        self.lazy[kind].get_or_init(Box::default)
    }

    /// Returns the matrix of a word in the kind where repeating it ends up, or `None` if it cycles through several.
    pub fn repeated(&self, mut kind: KindId, word: &[Letter]) -> Option<Weights> {
        let after = |kind: KindId| word.iter().fold(kind, |kind, &letter| self.kinds[kind].maps[letter].to);
        let mut seen = Vec::new();
        while !seen.contains(&kind) {
            seen.push(kind);
            kind = after(kind);
        }
        (after(kind) == kind).then(|| self.word(kind, word).0)
    }

    /// Returns the matrix that shrinks the net of a kind about its middle, as a fading tile's is.
    pub fn shrinking(&self, kind: KindId, scale: f64) -> Weights {
        let (centre, size) = (self.centre(kind), self.kinds[kind].size);
        let mut matrix = Weights::new(size);
        for point in 0..size as u32 {
            matrix.push_row((0..).zip(centre.iter().map(|weight| weight * (1.0 - scale))).chain([(point, scale)]));
        }
        matrix
    }

    /// Returns the matrix of one map, whose tile is then shrunk by `scale`.
    pub fn faded_map(&self, kind: KindId, letter: Letter, scale: f64) -> Cow<'_, Weights> {
        let Map { to, weights, .. } = &self.kinds[kind].maps[letter];
        if scale < 1.0 { Cow::Owned(self.shrinking(*to, scale).after(weights)) } else { Cow::Borrowed(weights) }
    }

    /// The matrix of a word of maps, and the kind it leads to.
    pub fn word(&self, kind: KindId, word: &[Letter]) -> (Weights, KindId) {
        let first = &self.kinds[kind].maps[word[0]];
        word[1..].iter().fold((first.weights.clone(), first.to), |(product, kind), &letter| {
            let map = &self.kinds[kind].maps[letter];
            (map.weights.after(&product), map.to)
        })
    }
}

/// Peels off kinds that no remaining kind leads to. What stays can be reached from a cycle.
fn recurrent(kinds: &[Kind]) -> Vec<bool> {
    let mut arrivals = vec![0u32; kinds.len()];
    kinds.iter().flat_map(|kind| &kind.maps).for_each(|map| arrivals[map.to.index()] += 1);
    let mut loose: Vec<usize> = (0..kinds.len()).filter(|&kind| arrivals[kind] == 0).collect();
    while let Some(kind) = loose.pop() {
        for map in &kinds[kind].maps {
            arrivals[map.to.index()] -= 1;
            if arrivals[map.to.index()] == 0 {
                loose.push(map.to.index());
            }
        }
    }
    arrivals.into_iter().map(|count| count > 0).collect()
}
