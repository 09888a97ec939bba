//! The eigenvalues of one step at a vertex, by Fourier index.

use super::star::StarStep;
use crate::attractor::ifs::analysis::eigenvalues::{eigenvalues, eigenvector_count};
use nalgebra::{Complex, ComplexField, DMatrix};

/// Eigenvalues this close are the same, and one this small is zero.
pub const SAME: f64 = 1e-9;

#[derive(Debug, Clone, Copy)]
pub struct Eigenvalue {
    /// The Fourier index: how many waves the eigenvector has around the vertex.
    pub index: usize,
    pub value: Complex<f64>,
}

impl Eigenvalue {
    pub fn modulus(&self) -> f64 {
        self.value.modulus()
    }
}

#[derive(Debug, Clone)]
pub struct Spectrum {
    /// The nonzero eigenvalues of each Fourier index, by falling modulus. Index n − k repeats k, and is left out.
    pub by_index: Vec<Vec<Complex<f64>>>,
    /// λ, which leads index 1.
    pub subdominant: Eigenvalue,
    /// μ, the greatest of the rest, without the 1 that every rule has.
    pub subsubdominant: Eigenvalue,
}

/// Returns a block's eigenvalues by falling modulus. A block that is not real has each twice, and one is dropped.
fn of_block(block: &DMatrix<f64>, copies: usize) -> Vec<Complex<f64>> {
    let mut all = eigenvalues(block).unwrap_or_default();
    let mut kept = 0;
    while copies == 2
        && let Some(&own) = all.get(kept)
    {
        kept += 1;
        if let Some(twin) = nearest(&all[kept..], own) {
            all.remove(kept + twin);
        }
    }
    let without_rounding = |x: f64| if x.abs() < SAME { 0.0 } else { x };
    all.into_iter().map(|own| Complex::new(without_rounding(own.re), without_rounding(own.im))).collect()
}

fn nearest(values: &[Complex<f64>], to: Complex<f64>) -> Option<usize> {
    (0..values.len()).min_by(|&a, &b| (values[a] - to).norm_sqr().total_cmp(&(values[b] - to).norm_sqr()))
}

impl Spectrum {
    pub fn of(step: &StarStep) -> Self {
        Self::up_to(step, step.star.valence / 2)
    }

    /// Finds the spectrum of only the first three Fourier indices. Under every scheme they hold λ and μ.
    pub fn leading(step: &StarStep) -> Self {
        Self::up_to(step, (step.star.valence / 2).min(2))
    }

    fn up_to(step: &StarStep, last: usize) -> Self {
        let of_index = |index: usize| of_block(&step.block(index), step.star.copies(index));
        let mut by_index: Vec<_> = (0..=last).map(of_index).collect();
        by_index.iter_mut().for_each(|values| values.retain(|value| value.modulus() > 0.0));
        let one = nearest(&by_index[0], 1.0.into());
        let others = by_index.iter().enumerate().flat_map(|(index, values)| {
            let left_out = [one, Some(0)].get(index).copied().flatten();
            let values = values.iter().enumerate().filter(move |&(place, _)| Some(place) != left_out);
            values.map(move |(_, &value)| Eigenvalue { index, value })
        });
        let greater =
            |most: Eigenvalue, own: Eigenvalue| if own.modulus() > most.modulus() + SAME { own } else { most };
        Self {
            subdominant: Eigenvalue { index: 1, value: by_index[1].first().copied().unwrap_or_default() },
            subsubdominant: others.fold(Eigenvalue { index: 0, value: 0.0.into() }, greater),
            by_index,
        }
    }

    /// The factor by which a step shrinks the rings in the long run. Below 1 the rule converges.
    pub fn contraction(&self) -> f64 {
        self.subdominant.modulus().max(self.subsubdominant.modulus())
    }

    /// μ/λ². A step scales a ring's height over the square of its width by this.
    pub fn curvature_ratio(&self) -> f64 {
        self.subsubdominant.modulus() / self.subdominant.modulus().powi(2)
    }

    /// The first half of Reif's test: λ is positive, and greater than μ.
    pub fn has_a_gap(&self) -> bool {
        self.subdominant.value.re > self.subsubdominant.modulus() + SAME && self.contraction() < 1.0
    }

    /// Whether an eigenvalue as large as μ is defective. Its part of a net then shrinks as m·μᵐ in m steps.
    pub fn is_defective_at_mu(&self, step: &StarStep) -> bool {
        let in_block = |(index, values): (usize, &Vec<Complex<f64>>)| {
            let as_large = values.iter().filter(|own| (own.modulus() - self.subsubdominant.modulus()).abs() < SAME);
            as_large.filter(|own| own.im == 0.0).any(|own| {
                let repeats = values.iter().filter(|other| (*other - own).modulus() < SAME).count();
                repeats > 1 && eigenvector_count(&step.block(index), own.re) < step.star.copies(index) * repeats
            })
        };
        self.by_index.iter().enumerate().any(in_block)
    }
}

/// Returns the eigenvalues of the centre and its first ring alone, by falling modulus. A complex one gives its modulus.
pub fn of_first_ring(step: &StarStep) -> Vec<f64> {
    let star = step.star;
    let of_index = |index: usize| {
        let (size, copies) = (star.inner_size(index), star.copies(index));
        of_block(&step.block(index).view((0, 0), (size, size)).into_owned(), copies).repeat(copies)
    };
    let real = |own: Complex<f64>| if own.im == 0.0 { own.re } else { own.modulus() };
    let mut all: Vec<f64> = (0..=star.valence / 2).flat_map(of_index).map(real).collect();
    all.sort_by(|a, b| b.abs().total_cmp(&a.abs()));
    all
}
