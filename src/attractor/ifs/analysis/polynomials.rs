//! The quotient of some maps by the polynomials that they reproduce.
//!
//! A net that samples a polynomial of the domain is carried to one that samples another. Those nets shrink as the
//! domain does, however rough the rule is. What the maps do to all other nets says how smooth it is.

use super::family::MatrixFamily;
use crate::attractor::ifs::span::{complete, extend, of_rows};
use crate::attractor::ifs::{Domain, Piece};
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeMap;

/// Anything smaller than this share is rounding.
const ROUNDING: f64 = 1e-9;
/// The highest degrees that are tried on a curve and on a surface.
const HIGHEST: [u32; 2] = [12, 5];

pub struct Quotient {
    /// The highest degree, of those that are tried, whose polynomials the maps reproduce.
    pub degree: u32,
    /// The action of the maps on the complement of those polynomials.
    pub rest: MatrixFamily,
}

/// The exponents of u and v.
type Monomial = [u32; 2];

/// Returns the coefficient of `lower` in the expansion of `monomial` on a piece.
fn share(piece: &Piece, monomial: Monomial, lower: Monomial) -> f64 {
    let along = |axis: usize| {
        let (whole, part) = (monomial[axis], lower[axis]);
        if part > whole {
            return 0.0;
        }
        let ways: f64 = (0..part).map(|taken| f64::from(whole - taken) / f64::from(taken + 1)).product();
        ways * piece.linear[(axis, axis)].powi(part as i32) * piece.shift[axis].powi((whole - part) as i32)
    };
    along(0) * along(1)
}

/// The net that stands for a monomial, given those for the lower ones, and any nets that shrink just as it does.
fn net_of(
    maps: &[(&Piece, &DMatrix<f64>)],
    monomial: Monomial,
    known: &BTreeMap<Monomial, DVector<f64>>,
) -> Option<(DVector<f64>, Vec<DVector<f64>>)> {
    let size = maps[0].1.nrows();
    let (mut left, mut right) = (DMatrix::zeros(size * maps.len(), size), DVector::zeros(size * maps.len()));
    for (index, &(piece, map)) in maps.iter().enumerate() {
        left.rows_mut(index * size, size)
            .copy_from(&(map - DMatrix::identity(size, size) * share(piece, monomial, monomial)));
        let lower = known.iter().map(|(&lower, net)| net * share(piece, monomial, lower));
        right.rows_mut(index * size, size).copy_from(&lower.sum::<DVector<f64>>());
    }
    // nalgebra's singular value decomposition fails on some of these matrices, whose values repeat.
    let mut basis = of_rows(left.row_iter().map(|row| row.transpose()).collect(), &[]);
    let rank = basis.len();
    let seen = DMatrix::from_fn(size, rank, |point, row| basis[row][point]);
    let parts = (&left * &seen).qr();
    let net = seen * parts.r().solve_upper_triangular(&parts.q().tr_mul(&right))?;
    complete(&mut basis, size);
    ((left * &net - &right).norm() <= ROUNDING * right.norm()).then(|| (net, basis.split_off(rank)))
}

/// Factors out the polynomials. `maps` has a square matrix for at least one letter, and `constant` is the net whose
/// limit is 1 everywhere.
pub fn quotient(domain: &Domain, maps: &[Option<DMatrix<f64>>], constant: DVector<f64>) -> Quotient {
    let present: Vec<_> =
        domain.pieces.iter().zip(maps).filter_map(|(piece, map)| Some((piece, map.as_ref()?))).collect();
    let (size, is_surface) = (present[0].1.nrows(), domain.tile_shape.is_surface());
    let mut known = BTreeMap::from([([0, 0], constant)]);
    let (mut basis, mut degree) = (vec![known[&[0, 0]].normalize()], 0);
    let is_upright = present.iter().all(|(piece, _)| piece.linear.m12 == 0.0 && piece.linear.m21 == 0.0);
    let highest = if is_upright { HIGHEST[usize::from(is_surface)] } else { 0 };
    while degree < highest {
        let monomials = (0..=if is_surface { degree + 1 } else { 0 }).map(|of_v| [degree + 1 - of_v, of_v]);
        let found = monomials.map(|monomial| Some((monomial, net_of(&present, monomial, &known)?)));
        let Some(found) = found.collect::<Option<Vec<_>>>() else { break };
        for (monomial, (net, alike)) in found {
            for net in alike.iter().chain([&net]) {
                extend(&mut basis, net, 100.0 * ROUNDING);
            }
            known.insert(monomial, net);
        }
        degree += 1;
    }
    let polynomials = basis.len();
    complete(&mut basis, size);
    let others = DMatrix::from_fn(size, basis.len() - polynomials, |i, j| basis[polynomials + j][i]);
    let rest = MatrixFamily::of(maps.iter().map(|map| Some(others.transpose() * map.as_ref()? * &others)));
    Quotient { degree, rest }
}
