//! The chaos game, played on weights: b → b·S for a map drawn at random.

use super::graph_game::{GraphGame, Transition};
use crate::attractor::ifs::numbering::Numbering;
use crate::attractor::ifs::subset::language::{Language, Move};
use crate::attractor::ifs::{
    ContextId, Coordinates, Homogeneous, KindId, Letter, Subset, System, ZoneId, combine, project,
};
use crate::base::{Point, vectorised};
use nalgebra::{DMatrix, DVector};
use std::array::from_fn;
use std::sync::Arc;

/// Maps are drawn from a deck of this many cards, dealt by their odds.
const DECK: usize = 1 << 14;
/// After this many steps an orbit has forgotten its start.
const WARM_UP: usize = 400;
/// This many steps take an orbit away from the others that began at the same point.
const PARTING: usize = 12;
/// This many orbits are played side by side, so that one step need not wait for the last.
const ORBITS: usize = 4;

/// A 4×4 matrix, padded with zeros.
type Columns = [[f32; 4]; 4];

/// Multiplies in a plain loop, since `from_fn` is not always inlined, and the call then costs as much as the game.
#[inline(always)]
fn times(columns: &Columns, [a, b, c, d]: [f32; 4]) -> [f32; 4] {
    let mut product = [0.0; 4];
    for (i, sum) in product.iter_mut().enumerate() {
        *sum = (columns[0][i] * a + columns[1][i] * b) + (columns[2][i] * c + columns[3][i] * d);
    }
    product
}

pub struct ChaosGame {
    language: Arc<Language>,
    /// The maps that are on, at each presence that they have. They are transposed, so that they act on columns.
    maps: Vec<DMatrix<f64>>,
    /// The maps in `f32`, if the net has at most four points, as that of every classic IFS does.
    small: Vec<Columns>,
    /// The transitions that leave each context.
    transitions: Vec<Vec<Transition>>,
    /// The chance of each map in each context, whether it is on or not.
    chances: Vec<Vec<f64>>,
    /// If there is only one context, its transitions as a deck of cards.
    deck: Vec<u16>,
    /// The weights at which orbits begin. If there is only one context, they are those of a point of the attractor.
    start: DVector<f64>,
}

/// A map that acts on columns of weights, shrunk by its presence.
fn matrix(system: &System, word: &[Letter], presence: f64) -> DMatrix<f64> {
    let mut matrix = system.word(KindId::FIRST, word).0.to_dense().transpose();
    if presence < 1.0 {
        let centre = &matrix * DVector::from_column_slice(system.centre(KindId::FIRST));
        for mut column in matrix.column_iter_mut() {
            column.copy_from(&centre.lerp(&column.clone_owned(), presence));
        }
    }
    matrix
}

impl ChaosGame {
    /// Returns `None` unless the system has one kind, and a map that is on.
    pub fn new(subset: &Subset) -> Option<Self> {
        let by_area = || subset.system.kinds[0].maps.iter().map(|map| map.ratio.powi(2).max(1e-3)).collect();
        Self::with_odds(subset, &subset.system.odds.clone().unwrap_or_else(by_area))
    }

    /// Makes a game with other odds for the letters, in any proportion.
    pub fn with_odds(subset: &Subset, odds: &[f64]) -> Option<Self> {
        let (system, language, set) = (&subset.system, subset.language.clone(), subset.maps());
        let [kind] = &system.kinds[..] else { return None };
        let odds = set.products(|letter| odds[letter]);
        let (mut wanted, mut transitions, mut chances) = (Numbering::new(), Vec::new(), Vec::new());
        for context in language.contexts() {
            let weighted = |(own, odds): (&Option<Move>, &f64)| own.map_or(0.0, |own| own.presence.powi(2) * odds);
            let own = language.moves(context).iter().zip(&odds).map(weighted);
            let total: f64 = own.clone().sum();
            let (own, mut until): (Vec<f64>, f64) = (own.map(|odds| odds / total).collect(), 0.0);
            let transition = |(map, Move { to, presence }): (usize, Move)| {
                until += own[map];
                Transition { until, matrix: wanted.of((map, presence.to_bits())), to }
            };
            transitions.push(language.onward(context).map(transition).collect());
            chances.push(own);
        }
        if wanted.list.is_empty() || wanted.list.len() * kind.size * kind.size > 1 << 24 {
            return None;
        }
        let of_wanted = |(map, presence): (usize, u64)| matrix(system, &set.word(map), f64::from_bits(presence));
        let maps: Vec<_> = wanted.list.into_iter().map(of_wanted).collect();
        let pad = |m: &DMatrix<f64>| from_fn(|j| from_fn(|i| m.get((i, j)).map_or(0.0, |&x| x as f32)));
        let small = if kind.size <= 4 { maps.iter().map(pad).collect() } else { Vec::new() };
        let start = DVector::repeat(kind.size, 1.0 / kind.size as f64);
        let mut game = Self { language, maps, small, transitions, chances, deck: Vec::new(), start };
        if let [transitions] = &game.transitions[..] {
            for transition in transitions {
                let cards = ((transition.until * DECK as f64).round() as usize).clamp(game.deck.len(), DECK);
                game.deck.resize(cards, transition.matrix as u16);
            }
            game.deck.resize(DECK, game.maps.len() as u16 - 1);
            let mut random = fastrand::Rng::with_seed(u64::MAX);
            game.start = (0..WARM_UP).fold(game.start.clone(), |weights, _| game.draw(&mut random) * weights);
        }
        Some(game)
    }

    /// The logarithm of the chance that a point of a zone lies in a tile. Its address must be of whole words.
    pub fn log_chance(&self, zone: ZoneId, address: &[Letter]) -> f64 {
        let (maps, mut context, mut sum) = (&self.language.maps, self.language.zone(zone).start, 0.0);
        for map in address.chunks(maps.power() as usize).map(|word| maps.index(word)) {
            sum += context.map_or(0.0, |context| self.chances[context][map]).ln();
            context = context.and_then(|context| self.language.moves(context)[map]).map(|own| own.to);
        }
        sum
    }

    fn draw(&self, random: &mut fastrand::Rng) -> &DMatrix<f64> {
        &self.maps[self.deck[crate::base::random::index(random, DECK)] as usize]
    }

    /// The mean factor by which a step scales small distances. Orbits settle if it is below 1.
    /// The language must have one context.
    pub fn mean_growth(&self) -> f64 {
        const STEPS: usize = 2000;
        let mut random = fastrand::Rng::with_seed(7);
        let mut offset = DVector::from_fn(self.maps[0].ncols(), |_, _| random.f64());
        let mut logarithm = 0.0;
        for step in 0..=STEPS {
            offset.add_scalar_mut(-offset.mean());
            let length = offset.norm();
            if length == 0.0 {
                return 0.0;
            }
            // The first length is that of the random start.
            logarithm += if step == 0 { 0.0 } else { length.ln() };
            offset = self.draw(&mut random) * (offset / length);
        }
        (logarithm / STEPS as f64).exp()
    }

    /// Starts an orbit that stays in the part of the attractor that lies below a context.
    pub fn orbit(&self, seed: u64, context: ContextId) -> Orbit<'_> {
        let (random, weights, next) = (fastrand::Rng::with_seed(seed), self.start.clone(), self.start.clone());
        let mut orbit = Orbit { game: self, random, weights, next, small: [[0.0; 4]; ORBITS], restricted: None };
        let rounded = |weights: &DVector<f64>| from_fn(|i| weights.get(i).map_or(0.0, |&x| x as f32));
        if self.deck.is_empty() {
            orbit.restricted = Some(Restricted {
                exact: GraphGame::new(&self.transitions, context, self.start.clone(), WARM_UP),
                small: GraphGame::new(&self.transitions, context, rounded(&self.start), WARM_UP),
            });
            return orbit;
        }
        for lane in 0..ORBITS {
            (0..PARTING).for_each(|_| orbit.step());
            orbit.small[lane] = rounded(&orbit.weights);
        }
        orbit
    }
}

pub struct Orbit<'a> {
    game: &'a ChaosGame,
    random: fastrand::Rng,
    weights: DVector<f64>,
    next: DVector<f64>,
    small: [[f32; 4]; ORBITS],
    /// The games that are played instead if the language has several contexts.
    restricted: Option<Restricted<'a>>,
}

struct Restricted<'a> {
    exact: GraphGame<'a, DVector<f64>>,
    small: GraphGame<'a, [f32; 4]>,
}

/// Normalises weights. Rounding lets their sum drift, and nothing in the maps would pull it back.
#[inline(always)]
fn summing_to_one([a, b, c, d]: [f32; 4]) -> [f32; 4] {
    let sum = a + b + c + d;
    [a / sum, b / sum, c / sum, d / sum]
}

impl Orbit<'_> {
    fn step(&mut self) {
        if let Some(restricted) = &mut self.restricted {
            self.weights = restricted.exact.next(&mut self.random, |matrix, weights| &self.game.maps[matrix] * weights);
        } else {
            self.next.gemv(1.0, self.game.draw(&mut self.random), &self.weights, 0.0);
            std::mem::swap(&mut self.weights, &mut self.next);
        }
    }

    /// The next point on the attractor of `net`.
    pub fn point(&mut self, net: &[Homogeneous]) -> Point {
        self.step();
        project(&combine(self.weights.as_slice(), net))
    }

    /// Replaces `out` with the next `count` points, in `f32`.
    pub fn fill(&mut self, net: &[Homogeneous], rational: bool, count: usize, out: &mut Coordinates) {
        if self.game.small.is_empty() || rational {
            out.set_len(0);
            return (0..count).for_each(|_| out.push(self.point(net).cast().into()));
        }
        let to_space: Columns = from_fn(|j| from_fn(|axis| net.get(j).map_or(0.0, |p| p[axis] as f32)));
        if let Some(Restricted { small, .. }) = &mut self.restricted {
            out.set_len(count);
            for index in 0..count {
                let apply =
                    |matrix: usize, weights: &[f32; 4]| summing_to_one(times(&self.game.small[matrix], *weights));
                let [x, y, z, _] = times(&to_space, small.next(&mut self.random, apply));
                out.set(index, [x, y, z]);
            }
            return;
        }
        out.set_len(count.next_multiple_of(ORBITS));
        let [xs, ys, zs] = out.axes_mut().map(|axis| axis.as_chunks_mut::<ORBITS>().0);
        let mut orbits = self.small.map(summing_to_one);
        let (maps, deck, random) = (&self.game.small[..], &self.game.deck[..DECK], &mut self.random);
        vectorised(
            #[inline(always)]
            || {
                for ((x, y), z) in xs.iter_mut().zip(ys).zip(zs) {
                    let bits = random.u64(..);
                    for (lane, weights) in orbits.iter_mut().enumerate() {
                        *weights = times(&maps[deck[(bits >> (16 * lane)) as usize % DECK] as usize], *weights);
                    }
                    for (lane, weights) in orbits.iter().enumerate() {
                        [x[lane], y[lane], z[lane], _] = times(&to_space, *weights);
                    }
                }
            },
        );
        self.small = orbits;
        out.set_len(count);
    }
}
