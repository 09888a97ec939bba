//! Bounds on how fast the products of some matrices can grow: their joint spectral radius.

use super::eigenvalues::{LARGEST_ANALYSED, spectral_radius};
use super::entropy::Interval;
use crate::attractor::ifs::subset::language::Language;
use crate::attractor::ifs::system::reach::Ranked;
use crate::attractor::ifs::{ContextId, Letter};
use nalgebra::DMatrix;
use std::collections::BinaryHeap;

/// Bounds that are within this share of each other have met.
const MET: f64 = 1e-9;
const MOST_PRODUCTS: usize = 200_000;
/// What a product costs besides its arithmetic, and for each context that it is followed in, in multiplications.
const OVERHEAD: u64 = 20_000;
const PER_CONTEXT: usize = 500;
/// A product is scaled back once its entries are so many powers of two from 1.
const LARGEST_EXPONENT: f64 = 64.0;
const BALANCING_ROUNDS: usize = 30;
/// A balanced norm counts no direction less than this share of the whole, which keeps rounding harmless.
const LEAST_SHARE: f64 = 1e-7;

#[derive(Clone)]
pub struct Factor {
    pub to: usize,
    pub matrix: DMatrix<f64>,
}

/// A graph of matrices. For each vertex and letter it holds the matrix that may come next, if there is one.
#[derive(Clone)]
pub struct MatrixFamily(pub Vec<Vec<Option<Factor>>>);

/// How many multiplications may be spent before, and after, it is known on which side of a threshold the radius is.
#[derive(Debug, Clone, Copy)]
pub struct Budget {
    pub threshold: f64,
    pub undecided: u64,
    pub decided: u64,
}

struct Product {
    start: usize,
    end: usize,
    length: u32,
    /// The contexts in which the language reads the word, each with the one that it then stands in.
    readings: Vec<[ContextId; 2]>,
    /// The empty product has no matrix.
    matrix: Option<DMatrix<f64>>,
    /// The product is the matrix times two to this power. A long one would otherwise underflow.
    exponent: f64,
}

impl MatrixFamily {
    /// Makes a family of one vertex, in which the matrices may come in any order.
    pub fn of(matrices: impl IntoIterator<Item = Option<DMatrix<f64>>>) -> Self {
        Self(vec![matrices.into_iter().map(|matrix| Some(Factor { to: 0, matrix: matrix? })).collect()])
    }

    fn factors(&self) -> impl Iterator<Item = &Factor> {
        self.0.iter().flatten().flatten()
    }

    fn size(&self) -> usize {
        self.factors().map(|factor| factor.matrix.ncols()).max().unwrap_or(0)
    }

    /// Returns a close upper bound on the 2-norm. For a large matrix it returns the ∞-norm, which is quick to find.
    fn norm(matrix: &DMatrix<f64>, is_large: bool) -> f64 {
        let scale = matrix.norm();
        if !(f64::MIN_POSITIVE..1e100).contains(&scale) {
            return if scale < 1.0 { 0.0 } else { f64::INFINITY };
        }
        if is_large {
            return matrix.row_iter().map(|row| row.abs().sum()).fold(0.0, f64::max);
        }
        if matrix.ncols() <= 4 {
            return matrix.singular_values().max();
        }
        let unit = matrix / scale;
        let square = unit.transpose() * &unit;
        let fourth = &square * &square;
        scale * (&fourth * &fourth).norm().powf(1.0 / 8.0)
    }

    fn greatest_norm(&self) -> f64 {
        self.factors().map(|factor| Self::norm(&factor.matrix, false)).fold(0.0, f64::max)
    }

    /// The same family in bases where its mean square growth is alike in all directions. Single norms then say
    /// nearly as much as long products do.
    fn balanced(&self) -> Option<Self> {
        let size_at = |factors: &Vec<Option<Factor>>| Some(factors.iter().flatten().next()?.matrix.ncols());
        let mut forms: Vec<DMatrix<f64>> = self
            .0
            .iter()
            .map(|factors| size_at(factors).map(|size| DMatrix::identity(size, size)))
            .collect::<Option<_>>()?;
        for _ in 0..BALANCING_ROUNDS {
            let pulled = |Factor { to, matrix }: &Factor| matrix.transpose() * &forms[*to] * matrix;
            let sums: Vec<DMatrix<f64>> =
                self.0.iter().map(|factors| factors.iter().flatten().map(pulled).sum()).collect();
            let total: f64 = sums.iter().map(DMatrix::trace).sum();
            for (form, sum) in forms.iter_mut().zip(sums) {
                *form = sum / total + &*form * 0.25 + DMatrix::identity(form.nrows(), form.nrows()) * LEAST_SHARE;
            }
        }
        let roots: Vec<DMatrix<f64>> =
            forms.into_iter().map(|form| Some(form.cholesky()?.l().transpose())).collect::<Option<_>>()?;
        let in_bases = |(factors, root): (&Vec<Option<Factor>>, &DMatrix<f64>)| {
            let inverse = root.clone().try_inverse()?;
            let changed = |&Factor { to, ref matrix }: &Factor| Factor { to, matrix: &roots[to] * matrix * &inverse };
            Some(factors.iter().map(|factor| factor.as_ref().map(changed)).collect())
        };
        self.0.iter().zip(&roots).map(in_bases).collect::<Option<_>>().map(Self)
    }

    /// Bounds the joint spectral radius of the products that the language allows, per map of its power.
    pub fn bounds(&self, language: &Language, budget: Budget) -> Interval {
        match self.size() {
            0 => Interval::ZERO,
            2..=LARGEST_ANALYSED => {
                let balanced = self.balanced().filter(|balanced| balanced.greatest_norm() < self.greatest_norm());
                balanced.as_ref().unwrap_or(self).branch_and_bound(language, budget)
            }
            _ => self.branch_and_bound(language, budget),
        }
    }

    fn extended(&self, product: &Product, map: usize, word: &[Letter], language: &Language) -> Option<Product> {
        let read = |&[first, last]: &[ContextId; 2]| Some([first, language.moves(last)[map]?.to]);
        let readings = Vec::from_iter(product.readings.iter().filter_map(read));
        if readings.is_empty() {
            return None;
        }
        let (mut end, mut matrix) = (product.end, product.matrix.clone());
        for &letter in word {
            let factor = self.0[end][letter].as_ref()?;
            matrix = Some(matrix.map_or_else(|| factor.matrix.clone(), |matrix| &factor.matrix * matrix));
            end = factor.to;
        }
        let largest = matrix.as_ref().map(DMatrix::amax).filter(|largest| largest.is_normal());
        let exponent = largest.map_or(0.0, f64::log2).trunc();
        let exponent = if exponent.abs() > LARGEST_EXPONENT { exponent } else { 0.0 };
        Some(Product {
            start: product.start,
            end,
            length: product.length + 1,
            readings,
            matrix: matrix.map(|matrix| matrix / exponent.exp2()),
            exponent: product.exponent + exponent,
        })
    }

    /// Gripenberg's method ("Computing the joint spectral radius"). The heap's words cover every address, so the
    /// largest norm among them bounds the radius from above. Any word that can be repeated bounds it from below
    /// by its own spectral radius.
    fn branch_and_bound(&self, language: &Language, budget: Budget) -> Interval {
        let (maps, size) = (&language.maps, self.size());
        let words: Vec<(usize, Vec<Letter>)> = maps.active().map(|map| (map, maps.word(map))).collect();
        let empty = |start| {
            let readings = language.contexts().map(|context| [context; 2]).collect();
            let item = Product { start, end: start, length: 0, readings, matrix: None, exponent: 0.0 };
            Ranked { rank: f64::MAX, item }
        };
        let mut heap: BinaryHeap<_> = (0..self.0.len()).map(empty).collect();
        let (mut lower, mut spent) = (0.0f64, 0);
        while let Some(Ranked { rank, item }) = heap.pop() {
            let is_decided = rank < budget.threshold || lower >= budget.threshold;
            let is_spent = spent >= if is_decided { budget.decided } else { budget.undecided };
            if item.length > 0 && (is_spent || rank - lower <= MET * rank || heap.len() > MOST_PRODUCTS) {
                return Interval { low: lower, high: rank.max(lower) };
            }
            for (map, word) in &words {
                spent += (PER_CONTEXT * item.readings.len()) as u64;
                let Some(longer) = self.extended(&item, *map, word, language) else { continue };
                let Some(matrix) = &longer.matrix else { continue };
                spent += OVERHEAD + 2 * (3 + word.len() as u64) * (size as u64).pow(3);
                let length = f64::from(longer.length);
                let root = |x: f64| x.powf(1.0 / length) * (longer.exponent / length).exp2();
                let bound = root(Self::norm(matrix, size > LARGEST_ANALYSED));
                let can_repeat =
                    longer.end == longer.start && longer.readings.iter().any(|[first, last]| first == last);
                // Rounding would decide the eigenvalues of a long product, and those of a large one are slow to find.
                let longest = match size {
                    ..=2 => u32::MAX,
                    3..=32 => 8,
                    _ => 2,
                };
                if can_repeat && bound > lower && longer.length <= longest {
                    spent += 60 * (size.min(LARGEST_ANALYSED) as u64).pow(3);
                    lower = lower.max(spectral_radius(matrix).map_or(0.0, root).min(bound));
                }
                heap.push(Ranked { rank: bound.min(rank), item: longer });
            }
        }
        Interval { low: lower, high: lower }
    }
}
