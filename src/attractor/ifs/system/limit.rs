//! Limit stencils: the rows that give exact points and tangents of the attractor.
//!
//! A corner of a tile has an address that ends in a cycle of maps. Its point is the left
//! eigenvector of that cycle for eigenvalue 1, and its tangent plane is the limit of the planes of
//! the shrinking tiles. This holds at poles, darts, creases and boundaries alike.

use crate::attractor::ifs::{KindId, Letter, Row, System, TileShape, Uv, Weights};
use nalgebra::{DMatrix, DVector};

/// Nets up to this size are solved directly. Larger ones are iterated, which uses their sparsity.
const DIRECT_SIZE: usize = 64;
const TANGENT_ROUNDS: usize = 400;

/// The maps along an address, coarsest first.
type MapSequence<'a> = [&'a Weights];

fn pull_back(path: &MapSequence, row: &[f64]) -> Row {
    path.iter().rev().fold(row.to_vec(), |row, map| map.pull(&row))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

fn difference(a: &[f64], b: &[f64]) -> Row {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The row that a cycle of maps leaves unchanged: its fixed point.
pub(in crate::attractor::ifs) fn stationary(cycle: &MapSequence) -> Row {
    let size = cycle[0].column_count();
    if size <= DIRECT_SIZE {
        let product = cycle[1..].iter().fold(cycle[0].to_dense(), |product, map| map.times(&product));
        let mut equations = product.transpose() - DMatrix::identity(size, size);
        equations.row_mut(0).fill(1.0);
        let sum = DVector::from_fn(size, |i, _| f64::from(i == 0));
        if let Some(row) = equations.lu().solve(&sum).filter(|row| row.amax() < 1e9) {
            // Exact zeros keep the tables sparse and interpolated points exact.
            return row.iter().map(|&weight| if weight.abs() < 1e-15 { 0.0 } else { weight }).collect();
        }
    }
    let mut row = vec![1.0 / size as f64; size];
    for _ in 0..5000 {
        let next = pull_back(cycle, &row);
        let settled = distance(&next, &row) < 1e-16;
        row = next;
        if settled {
            break;
        }
    }
    let sum: f64 = row.iter().sum();
    row.iter().map(|&weight| if weight.abs() < 1e-16 { 0.0 } else { weight / sum }).collect()
}

/// Follows two secants into the fixed point of a cycle. Keeping them orthonormal keeps their plane
/// and its orientation, even where one direction shrinks much faster than the other.
fn settle_tangents(cycle: &MapSequence, point: &[f64], mut pair: [Row; 2], rounds: usize) -> [Row; 2] {
    let reject =
        |row: &mut Row, along: &[f64], amount: f64| row.iter_mut().zip(along).for_each(|(a, b)| *a -= amount * b);
    for _ in 0..rounds {
        let mut next = [pull_back(cycle, &pair[0]), pull_back(cycle, &pair[1])];
        for i in 0..2 {
            let (done, rest) = next.split_at_mut(i);
            let row = &mut rest[0];
            // Rounding leaks in some of the point itself, which would not shrink.
            reject(row, point, row.iter().sum());
            done.iter().for_each(|earlier| reject(row, earlier, dot(row, earlier)));
            let length = dot(row, row).sqrt();
            row.iter_mut().for_each(|weight| *weight = if length > 1e-13 { *weight / length } else { 0.0 });
        }
        let outside = |row: &Row| {
            let mut rest = row.clone();
            pair.iter().for_each(|old| reject(&mut rest, old, dot(row, old)));
            dot(&rest, &rest).sqrt()
        };
        let settled = next.iter().all(|row| outside(row) < 1e-13);
        pair = next;
        if settled {
            break;
        }
    }
    pair
}

/// Where a corner's address leads after one map, or the cycle that it is already on.
enum CornerStep<'a> {
    Onward { map: &'a Weights, kind: KindId, corner: usize },
    Cycle(Vec<&'a Weights>),
}

impl System {
    fn corner_step(&self, kind: KindId, corner: usize) -> CornerStep<'_> {
        let mut seen = vec![(kind, corner)];
        let mut path = Vec::new();
        loop {
            let (here, at) = seen[seen.len() - 1];
            let (letter, inner) = self.corner_steps[at];
            let map = &self.kinds[here].maps[letter];
            path.push(&map.weights);
            match seen.iter().position(|&stop| stop == (map.to, inner)) {
                Some(0) => return CornerStep::Cycle(path),
                Some(_) => return CornerStep::Onward { map: path[0], kind: seen[1].0, corner: seen[1].1 },
                None => seen.push((map.to, inner)),
            }
        }
    }

    /// Returns the limit stencil of a tile's corner.
    pub fn corner(&self, kind: KindId, corner: usize) -> &Row {
        self.lazy(kind).corners[corner].get_or_init(|| match self.corner_step(kind, corner) {
            CornerStep::Onward { map, kind, corner } => map.pull(self.corner(kind, corner)),
            CornerStep::Cycle(cycle) => stationary(&cycle),
        })
    }

    /// Returns the limit stencils of all of a tile's corners.
    pub fn corners(&self, kind: KindId) -> &Weights {
        self.lazy(kind).corner_weights.get_or_init(|| {
            Weights::from_rows(self.kinds[kind].size, (0..self.corner_steps.len()).map(|c| self.corner(kind, c)))
        })
    }

    /// Returns two stencils that span the tangent plane at a corner, in the tile's orientation.
    /// A curve has one tangent, and its second row is zero.
    pub fn tangents(&self, kind: KindId, corner: usize) -> &[Row; 2] {
        if let Some(Some(known)) = self.kinds[kind].tangents.get(corner) {
            return known;
        }
        self.lazy(kind).tangents[corner].get_or_init(|| match self.corner_step(kind, corner) {
            CornerStep::Onward { map, kind, corner } => self.tangents(kind, corner).each_ref().map(|row| map.pull(row)),
            CornerStep::Cycle(cycle) => {
                settle_tangents(&cycle, self.corner(kind, corner), self.secants(kind, corner), TANGENT_ROUNDS)
            }
        })
    }

    /// The two sides of the tile that leave a corner.
    fn secants(&self, kind: KindId, corner: usize) -> [Row; 2] {
        let side = |to: usize, from: usize| difference(self.corner(kind, to), self.corner(kind, from));
        let none = || vec![0.0; self.kinds[kind].size];
        let sides = self.domain.tile_shape.outline().len();
        match self.domain.tile_shape {
            TileShape::Cloud => [none(), none()],
            TileShape::Segment => [side(1, 0), none()],
            _ if corner == sides => [side(0, corner), side(1, corner)],
            _ => [side((corner + 1) % sides, corner), side((corner + sides - 1) % sides, corner)],
        }
    }

    /// Returns the stencils of the point and the tangents at the address `lead`, `word`, `word`, …
    pub fn at_address(&self, mut kind: KindId, lead: &[Letter], word: &[Letter]) -> (Row, [Row; 2]) {
        let mut path = Vec::new();
        let mut follow = |kind: &mut KindId, letters: &[Letter]| {
            for &letter in letters {
                let map = &self.kinds[*kind].maps[letter];
                path.push(&map.weights);
                *kind = map.to;
            }
        };
        follow(&mut kind, lead);
        let mut seen = Vec::new();
        while !seen.contains(&kind) {
            seen.push(kind);
            follow(&mut kind, word);
        }
        let rounds_before = seen.iter().take_while(|&&earlier| earlier != kind).count();
        let (path, cycle) = path.split_at(lead.len() + rounds_before * word.len());
        let point = stationary(cycle);
        // The rounds are few, since on an unevenly split quad rounding would in time swamp the shorter direction.
        let tangents = settle_tangents(cycle, &point, self.secants(kind, 0), 24usize.div_ceil(cycle.len()));
        (pull_back(path, &point), tangents.map(|row| pull_back(path, &row)))
    }

    /// Returns the stencil of the middle of a tile, towards which it shrinks as it fades.
    pub fn centre(&self, kind: KindId) -> &Row {
        self.lazy(kind).centre.get_or_init(|| {
            let size = self.kinds[kind].size;
            if self.domain.tile_shape == TileShape::Cloud {
                return vec![1.0 / size as f64; size];
            }
            let middle = self.domain.tile_shape.centre();
            let mut address = Vec::new();
            for _ in 0..8 {
                let piece = self.domain.piece(&address);
                let miss = |letter: &Letter| {
                    let uv: Uv = piece.at(&self.domain.pieces[*letter].at(&middle));
                    self.domain.unskew(&(uv - middle)).norm()
                };
                address.extend(Letter::all(self.map_count()).min_by(|a, b| miss(a).total_cmp(&miss(b))));
            }
            self.at_address(kind, &address, &address[address.len() - 1..]).0
        })
    }
}
