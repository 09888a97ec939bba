//! Splits triangles until a straight cut through each follows the outline of what shows.
//!
//! A triangle is halved at its longest side, and so is the neighbour there, which keeps the mesh conforming and its
//! angles wide. Rivara, "Mesh Refinement Processes Based on the Generalized Bisection of Simplices".

use super::opacity::{AlphaTriangle, CornerWeights};
use crate::attractor::mesh::{Polygons, Triangle, undirected};
use crate::base::Point;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

/// A triangle is compared with its map at up to this many points along a side, and at about every other texel.
const MOST_SAMPLES: usize = 40;
/// A cut crosses a side at a multiple of one part in this many, and not at its ends, so that it makes no needles.
const CROSSINGS: u32 = 32;
/// A side is halved at most about this often.
const MOST_ROUNDS: usize = 24;

const CORNERS: [CornerWeights; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// A part of a triangle of the file.
#[derive(Clone, Copy)]
pub struct SubTriangle {
    source: usize,
    pub points: [u32; 3],
    pub weights: [CornerWeights; 3],
}

fn lerp(from: CornerWeights, to: CornerWeights, share: f64) -> CornerWeights {
    [0, 1, 2].map(|corner| from[corner] + (to[corner] - from[corner]) * share)
}

impl SubTriangle {
    pub fn is_whole(&self) -> bool {
        self.weights == CORNERS
    }

    fn side(&self, from: usize) -> [u32; 2] {
        undirected([self.points[from], self.points[(from + 1) % 3]])
    }

    fn beginning_at(mut self, corner: usize) -> Self {
        self.points.rotate_left(corner);
        self.weights.rotate_left(corner);
        self
    }

    fn with_corner(mut self, corner: usize, point: u32, weights: CornerWeights) -> Self {
        (self.points[corner], self.weights[corner]) = (point, weights);
        self
    }
}

/// How the outline runs through a piece, if it is taken to be straight there.
enum Outline {
    Absent {
        shows: bool,
    },
    /// It parts one corner from the others, and crosses the two sides from there after so many parts of them.
    AroundCorner {
        corner: usize,
        shows: bool,
        parts: [u32; 2],
    },
}

pub struct OutlineRefiner<'a> {
    sources: &'a [AlphaTriangle<'a>],
    points: Vec<Point>,
    /// The pieces, each with its error once that is known.
    pieces: Vec<(SubTriangle, Option<f64>)>,
    /// The new points, by their edge and the parts of it that lie before them.
    on_edges: FxHashMap<([u32; 2], u32), u32>,
}

impl<'a> OutlineRefiner<'a> {
    pub fn new(points: &[Point], faces: &Polygons, sources: &'a [AlphaTriangle<'a>]) -> Self {
        let piece = |(source, triangle): (usize, &AlphaTriangle)| {
            let points = triangle.corners.map(|corner| faces.face(triangle.face.face)[corner]);
            (SubTriangle { source, points, weights: CORNERS }, None)
        };
        let pieces = sources.iter().enumerate().map(piece).collect();
        Self { sources, points: points.to_vec(), pieces, on_edges: FxHashMap::default() }
    }

    fn length(&self, [from, to]: [u32; 2]) -> f64 {
        (self.points[from as usize] - self.points[to as usize]).norm()
    }

    fn longest_of(&self, piece: &SubTriangle, sides: impl Iterator<Item = usize>) -> Option<usize> {
        sides.max_by(|&a, &b| self.length(piece.side(a)).total_cmp(&self.length(piece.side(b))))
    }

    fn longest_side(&self, piece: &SubTriangle) -> [u32; 2] {
        piece.side(self.longest_of(piece, 0..3).unwrap_or_default())
    }

    fn cut(&self, piece: &SubTriangle) -> Outline {
        let source = &self.sources[piece.source];
        let shown = piece.weights.map(|weights| source.shows(weights));
        let is_alone = |&corner: &usize| shown.iter().filter(|&&other| other == shown[corner]).count() == 1;
        let Some(corner) = (0..3).find(is_alone) else { return Outline::Absent { shows: shown[0] } };
        // The search runs the same way from both faces of an edge, so they find the same crossing.
        let crossing = |other: usize| {
            let is_forward = piece.points[corner] < piece.points[other];
            let [from, to] = if is_forward { [corner, other] } else { [other, corner] };
            let (mut low, mut high) = (0, CROSSINGS - 1);
            while high - low > 1 {
                let middle = (low + high) / 2;
                let share = (f64::from(middle) + 0.5) / f64::from(CROSSINGS);
                if source.shows(lerp(piece.weights[from], piece.weights[to], share)) == shown[from] {
                    low = middle;
                } else {
                    high = middle;
                }
            }
            if is_forward { high } else { CROSSINGS - high }
        };
        Outline::AroundCorner { corner, shows: shown[corner], parts: [1, 2].map(|step| crossing((corner + step) % 3)) }
    }

    /// Returns the area that a straight cut through a piece would get wrong.
    fn error(&self, piece: &SubTriangle) -> f64 {
        let (source, cut) = (&self.sources[piece.source], self.cut(piece));
        let [a, b, c] = piece.weights.map(|weights| source.at(weights));
        let texels = [(a, b), (b, c), (c, a)].map(|(from, to)| source.face.opacity.texels(from, to));
        let count = ((texels.into_iter().fold(0.0, f32::max) / 2.0) as usize).clamp(2, MOST_SAMPLES);
        let is_wrong = |[across, up]: [usize; 2]| {
            let [x, y] = [across, up].map(|step| (step as f64 + 1.0 / 3.0) / count as f64);
            let own = [1.0 - x - y, x, y];
            let expected = match cut {
                Outline::Absent { shows } => shows,
                Outline::AroundCorner { corner, shows, parts } => {
                    let beyond = |step: usize| own[(corner + step) % 3] / f64::from(parts[step - 1]);
                    shows == ((beyond(1) + beyond(2)) * f64::from(CROSSINGS) < 1.0)
                }
            };
            expected != source.shows([0, 1, 2].map(|part| (0..3).map(|i| piece.weights[i][part] * own[i]).sum()))
        };
        let samples = (0..count).flat_map(|across| (0..count - across).map(move |up| [across, up]));
        let share = samples.filter(|&sample| is_wrong(sample)).count() as f64 / (count * (count + 1) / 2) as f64;
        share * Triangle(piece.points.map(|point| self.points[point as usize])).area()
    }

    /// Splits the pieces whose error is over `tolerance`, the worst first, until there are about `most` new ones.
    pub fn refine(&mut self, tolerance: f64, most: usize) {
        for _ in 0..MOST_ROUNDS {
            let measure = |(piece, error): &(SubTriangle, Option<f64>)| error.unwrap_or_else(|| self.error(piece));
            let errors: Vec<f64> = self.pieces.par_iter().with_min_len(64).map(measure).collect();
            self.pieces.iter_mut().zip(&errors).for_each(|((_, known), &error)| *known = Some(error));
            let mut wrong: Vec<usize> = (0..errors.len()).filter(|&piece| errors[piece] > tolerance).collect();
            wrong.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
            // A split takes about three more with it, and half of the room is kept for the next round.
            wrong.truncate((self.sources.len() + most).saturating_sub(self.pieces.len()) / 8);
            if wrong.is_empty() {
                return;
            }
            let marked =
                self.closure(wrong.into_iter().map(|piece| self.longest_side(&self.pieces[piece].0)).collect());
            for (piece, error) in std::mem::take(&mut self.pieces) {
                self.split(piece, error, &marked);
            }
        }
    }

    /// Adds to some edges the longest side of each piece that has any of them.
    fn closure(&self, mut marked: FxHashSet<[u32; 2]>) -> FxHashSet<[u32; 2]> {
        loop {
            let before = marked.len();
            for (piece, _) in &self.pieces {
                if (0..3).any(|side| marked.contains(&piece.side(side))) {
                    marked.insert(self.longest_side(piece));
                }
            }
            if marked.len() == before {
                return marked;
            }
        }
    }

    /// Returns the point after so many parts of the way from one corner of a piece to another, and its weights.
    fn point_on(&mut self, piece: &SubTriangle, [from, to]: [usize; 2], parts: u32) -> (u32, CornerWeights) {
        let ends = [piece.points[from], piece.points[to]];
        let (edge, Self { points, on_edges, .. }) = (undirected(ends), self);
        let (along, share) =
            (if edge == ends { parts } else { CROSSINGS - parts }, |parts| f64::from(parts) / f64::from(CROSSINGS));
        let point = *on_edges.entry((edge, along)).or_insert_with(|| {
            points.push(points[edge[0] as usize].lerp(&points[edge[1] as usize], share(along)));
            points.len() as u32 - 1
        });
        (point, lerp(piece.weights[from], piece.weights[to], share(parts)))
    }

    fn split(&mut self, piece: SubTriangle, error: Option<f64>, marked: &FxHashSet<[u32; 2]>) {
        let Some(side) = self.longest_of(&piece, (0..3).filter(|&side| marked.contains(&piece.side(side)))) else {
            return self.pieces.push((piece, error));
        };
        let piece = piece.beginning_at(side);
        let (middle, weights) = self.point_on(&piece, [0, 1], CROSSINGS / 2);
        self.split(piece.with_corner(1, middle, weights), None, marked);
        self.split(piece.with_corner(0, middle, weights), None, marked);
    }

    /// Returns all points, and the pieces that show of each triangle of the file.
    pub fn clipped(mut self) -> (Vec<Point>, Vec<SmallVec<[SubTriangle; 1]>>) {
        let mut shown = vec![smallvec![]; self.sources.len()];
        for (piece, _) in std::mem::take(&mut self.pieces) {
            let out: &mut SmallVec<_> = &mut shown[piece.source];
            match self.cut(&piece) {
                Outline::Absent { shows: true } => out.push(piece),
                Outline::Absent { shows: false } => {}
                Outline::AroundCorner { corner, shows, parts } => {
                    let piece = piece.beginning_at(corner);
                    let [(one, at_one), (other, at_other)] =
                        [1, 2].map(|to| self.point_on(&piece, [0, to], parts[to - 1]));
                    if shows {
                        out.push(piece.with_corner(1, one, at_one).with_corner(2, other, at_other));
                    } else if self.length([one, piece.points[2]]) < self.length([other, piece.points[1]]) {
                        let far = piece.with_corner(0, one, at_one);
                        out.extend([far, piece.with_corner(0, other, at_other).with_corner(1, one, at_one)]);
                    } else {
                        let far = piece.with_corner(0, other, at_other);
                        out.extend([far, piece.with_corner(0, one, at_one).with_corner(2, other, at_other)]);
                    }
                }
            }
        }
        (self.points, shown)
    }
}
