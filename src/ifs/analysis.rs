//! Eigenvalues, and bounds on the joint spectral radius that decide whether a system converges.

use super::reach::Ranked;
use super::{ContextId, KindId, Letter};
use super::{Subset, System};
use nalgebra::{Complex, DMatrix, Schur};
use std::collections::BinaryHeap;

/// Eigenvalues are found for matrices up to this size.
pub const LARGEST_ANALYSED: usize = 128;

/// The eigenvalues by falling modulus, if the matrix is square and small enough.
pub fn eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<Complex<f64>>> {
    let size = matrix.nrows();
    if !matrix.is_square() || size > LARGEST_ANALYSED || !matrix.iter().all(|x| x.is_finite()) {
        return None;
    }
    if size == 0 || matrix.amax() == 0.0 {
        return Some(vec![Complex::from(0.0); size]);
    }
    // nalgebra judges convergence relative to the diagonal, so it never finishes on an eigenvalue of
    // zero. The shift moves those away. QR iteration can also stall on symmetry, which a reflection hides.
    let (shift, identity) = (2.0 * matrix.norm(), DMatrix::identity(size, size));
    let axis = DMatrix::from_fn(size, 1, |i, _| (1.0 + i as f64).sqrt().fract() + 0.3).normalize();
    let (shifted, reflection) = (matrix + &identity * shift, identity - 2.0 * &axis * axis.transpose());
    let schur = Schur::try_new(shifted.clone(), 1e-15, 60 * size)
        .or_else(|| Schur::try_new(&reflection * shifted * &reflection, 1e-13, 400 * size))?;
    // The blocks are solved here because nalgebra gives NaN for a block with a double eigenvalue.
    let triangle = schur.unpack().1 - DMatrix::identity(size, size) * shift;
    let mut values = Vec::with_capacity(size);
    while values.len() < size {
        let i = values.len();
        if i + 1 == size || triangle[(i + 1, i)] == 0.0 {
            values.push(Complex::from(triangle[(i, i)]));
            continue;
        }
        let block = triangle.fixed_view::<2, 2>(i, i);
        let (mean, half_gap) = ((block[(0, 0)] + block[(1, 1)]) / 2.0, (block[(0, 0)] - block[(1, 1)]) / 2.0);
        let square = half_gap * half_gap + block[(0, 1)] * block[(1, 0)];
        let root = if square < 0.0 { Complex::new(0.0, (-square).sqrt()) } else { Complex::from(square.sqrt()) };
        values.extend([root + mean, -root + mean]);
    }
    values.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()).then(b.im.total_cmp(&a.im)));
    Some(values)
}

/// What a map does to the differences between a net's first point and its others.
fn on_differences(map: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(map.nrows() - 1, map.ncols() - 1, |i, j| map[(i + 1, j + 1)] - map[(0, j + 1)])
}

/// The rate at which one square map, repeated, shrinks a net.
pub fn contraction(map: &DMatrix<f64>) -> Option<f64> {
    Some(eigenvalues(&on_differences(map))?.first().map_or(0.0, |value| value.norm_sqr().sqrt()))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Converges,
    Diverges,
    Undecided,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// Bounds on the joint spectral radius of the active maps on differences.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct SpectralBounds {
    pub lower: f64,
    pub upper: f64,
    pub verdict: Verdict,
}

/// How hard to try, in multiplications.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Stop as soon as there is a verdict.
    Quick,
    Thorough,
}

struct Product {
    start: KindId,
    kind: KindId,
    length: i32,
    /// The contexts in which the language reads the word, each with the one that it then stands in.
    readings: Vec<[ContextId; 2]>,
    matrix: DMatrix<f64>,
}

/// Gripenberg's branch and bound ("Computing the joint spectral radius"). The heap's words cover
/// every address, so the largest norm among them bounds the radius from above. Any word that
/// returns to its kind and its context bounds it from below by its own spectral radius.
pub fn spectral_bounds(subset: &Subset, effort: Effort) -> SpectralBounds {
    let system: &System = &subset.system;
    let (language, maps) = (&subset.language, subset.maps());
    let words: Vec<(usize, Vec<Letter>)> = maps.active().map(|index| (index, maps.word(index))).collect();
    // A classic IFS's frame is orthonormal, so there the 2-norm is the maps' own Lipschitz constant.
    let euclidean = system.kinds.iter().all(|kind| kind.size <= 4);
    let norm = |matrix: &DMatrix<f64>| {
        let differences = on_differences(matrix);
        if differences.is_empty() {
            0.0
        } else if !differences.iter().all(|x| x.abs() < 1e100) {
            f64::INFINITY
        } else if euclidean {
            differences.singular_values().max()
        } else {
            differences.row_iter().map(|row| row.abs().sum()).fold(0.0, f64::max)
        }
    };
    let start = |kind: KindId| {
        let matrix = DMatrix::identity(system.kinds[kind].size, system.kinds[kind].size);
        let readings = language.contexts().map(|context| [context; 2]).collect();
        Ranked { rank: f64::MAX, item: Product { start: kind, kind, length: 0, readings, matrix } }
    };
    let mut heap: BinaryHeap<_> = system.kind_ids().filter(|&kind| system.is_recurrent(kind)).map(start).collect();
    let (mut lower, mut upper, mut spent) = (0.0f64, 0.0, 0);
    while let Some(Ranked { rank, item }) = heap.pop() {
        upper = rank;
        let decided = upper < 1.0 || lower >= ONE;
        let budget = match (effort, decided) {
            (Effort::Quick, true) => 0,
            (Effort::Quick, false) => 4_000_000,
            (Effort::Thorough, true) => 40_000_000,
            (Effort::Thorough, false) => 1_000_000_000,
        };
        if item.length > 0 && (spent >= budget || upper - lower < 1e-9 || heap.len() > 200_000) {
            break;
        }
        for (index, word) in &words {
            let read = |&[first, last]: &[ContextId; 2]| Some([first, language.moves(last)[*index]?.to]);
            let readings: Vec<_> = item.readings.iter().filter_map(read).collect();
            spent += 50 * (item.readings.len() - 1);
            if readings.is_empty() {
                continue;
            }
            let (mut matrix, mut kind) = (item.matrix.clone(), item.kind);
            for &letter in word {
                let map = &system.kinds[kind].maps[letter];
                matrix = map.weights.times(&matrix);
                kind = map.to;
                spent += 8 * matrix.len() + 1000;
            }
            let length = item.length + 1;
            let root = |x: f64| x.powf(1.0 / f64::from(length));
            let bound = root(norm(&matrix));
            // Long products are so small that rounding would decide their eigenvalues.
            let can_repeat = kind == item.start && readings.iter().any(|[first, last]| first == last);
            if can_repeat && bound > lower && (length == 1 || length <= 8 && matrix.nrows() <= 32) {
                spent += 10 * matrix.nrows().min(LARGEST_ANALYSED).pow(3);
                lower = lower.max(contraction(&matrix).map_or(0.0, root).min(bound));
            }
            heap.push(Ranked {
                rank: bound.min(rank),
                item: Product { start: item.start, kind, length, readings, matrix },
            });
        }
        upper = 0.0;
    }
    let verdict = match () {
        () if lower >= ONE => Verdict::Diverges,
        () if upper < 1.0 => Verdict::Converges,
        () => Verdict::Undecided,
    };
    SpectralBounds { lower, upper: upper.max(lower), verdict }
}

/// A radius this close to 1 is 1 but for rounding.
const ONE: f64 = 1.0 - 1e-9;
