//! The chaos game, played on weights: b → b·S for a map drawn at random.

use super::{Coordinates, Homogeneous, Point, Subset, combine, project, vectorised};
use super::{KindId, Letter};
use nalgebra::{DMatrix, DVector};
use std::array::from_fn;

/// Maps are drawn from a deck of this many cards, dealt by their odds.
const DECK: usize = 1 << 14;
/// Steps after which an orbit has forgotten its start.
const WARM_UP: usize = 400;
/// Steps that take an orbit away from the others that began at the same point.
const PARTING: usize = 12;
/// Orbits played side by side, so that one step need not wait for the last.
const ORBITS: usize = 4;

/// A 4×4 matrix, padded with zeros.
type Columns = [[f32; 4]; 4];

/// A plain loop, since `from_fn` is not always inlined, and the call then costs as much as the game.
#[inline(always)]
fn times(columns: &Columns, [a, b, c, d]: [f32; 4]) -> [f32; 4] {
    let mut product = [0.0; 4];
    for (i, sum) in product.iter_mut().enumerate() {
        *sum = (columns[0][i] * a + columns[1][i] * b) + (columns[2][i] * c + columns[3][i] * d);
    }
    product
}

pub struct Game {
    /// The active maps, transposed so that they act on columns.
    maps: Vec<DMatrix<f64>>,
    /// The same for nets of at most four points, which is every classic IFS.
    small: Vec<Columns>,
    deck: Vec<u16>,
    /// A point of the attractor, where orbits begin.
    start: DVector<f64>,
    /// The chance of each map of the set, whether active or not.
    pub chances: Vec<f64>,
}

impl Game {
    /// The game needs a system of one kind, and a map that is on.
    pub fn new(subset: &Subset) -> Option<Self> {
        let system = &subset.system;
        let [kind] = &system.kinds[..] else { return None };
        let set = &subset.maps;
        if set.is_empty() || set.active().count() * kind.size * kind.size > 1 << 24 {
            return None;
        }
        let odds = |letter: &Letter| match &system.odds {
            Some(odds) => odds[*letter],
            None => kind.maps[*letter].ratio.powi(2).max(1e-3),
        };
        let mut chances: Vec<f64> = (0..set.count())
            .map(|i| set.presence()[i].powi(2) * set.word(i).iter().map(odds).product::<f64>())
            .collect();
        let total: f64 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= total);

        let (mut maps, mut deck, mut dealt) = (Vec::new(), Vec::with_capacity(DECK), 0.0);
        for index in set.active() {
            let mut matrix = system.word(KindId::FIRST, &set.word(index)).0.to_dense().transpose();
            if set.presence()[index] < 1.0 {
                let centre = &matrix * DVector::from_column_slice(system.centre(KindId::FIRST));
                matrix
                    .column_iter_mut()
                    .for_each(|mut c| c.copy_from(&centre.lerp(&c.clone_owned(), set.presence()[index])));
            }
            dealt += chances[index];
            deck.resize(((dealt * DECK as f64).round() as usize).clamp(deck.len(), DECK), maps.len() as u16);
            maps.push(matrix);
        }
        deck.resize(DECK, maps.len() as u16 - 1);
        let pad = |m: &DMatrix<f64>| from_fn(|j| from_fn(|i| m.get((i, j)).map_or(0.0, |&x| x as f32)));
        let small = if kind.size <= 4 { maps.iter().map(pad).collect() } else { Vec::new() };
        let mut game = Self { maps, small, deck, chances, start: DVector::repeat(kind.size, 1.0 / kind.size as f64) };
        let mut random = fastrand::Rng::with_seed(u64::MAX);
        game.start = (0..WARM_UP).fold(game.start.clone(), |weights, _| game.draw(&mut random) * weights);
        Some(game)
    }

    fn draw(&self, random: &mut fastrand::Rng) -> &DMatrix<f64> {
        &self.maps[self.deck[random.usize(..DECK)] as usize]
    }

    /// The mean factor by which a step scales small distances. Orbits settle if it is below 1.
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

    pub fn orbit(&self, seed: u64) -> Orbit<'_> {
        let start = self.start.clone();
        let random = fastrand::Rng::with_seed(seed);
        let mut orbit = Orbit { game: self, random, weights: start.clone(), next: start, small: [[0.0; 4]; ORBITS] };
        for lane in 0..ORBITS {
            (0..PARTING).for_each(|_| orbit.step());
            orbit.small[lane] = from_fn(|i| orbit.weights.get(i).map_or(0.0, |&x| x as f32));
        }
        orbit
    }
}

pub struct Orbit<'a> {
    game: &'a Game,
    random: fastrand::Rng,
    weights: DVector<f64>,
    next: DVector<f64>,
    small: [[f32; 4]; ORBITS],
}

impl Orbit<'_> {
    fn step(&mut self) {
        self.next.gemv(1.0, self.game.draw(&mut self.random), &self.weights, 0.0);
        std::mem::swap(&mut self.weights, &mut self.next);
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
        out.set_len(count.next_multiple_of(ORBITS));
        let [xs, ys, zs] = out.axes_mut().map(|axis| axis.as_chunks_mut::<ORBITS>().0);
        // Rounding lets the weights' sum drift, and nothing in the maps would pull it back.
        let mut orbits = self.small.map(|weights| weights.map(|weight| weight / weights.iter().sum::<f32>()));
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
