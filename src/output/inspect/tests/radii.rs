//! The joint spectral radius against all products up to some length, and eigenvalues against those that were put in.

use super::numbers::{affine, facts};
use crate::attractor::ifs::analysis::eigenvalues::eigenvalues;
use crate::attractor::ifs::analysis::radius::{SpectralBounds, Verdict};
use nalgebra::{DMatrix, Matrix2, Vector2};

fn bounds(maps: &[Matrix2<f64>], keys: &str) -> SpectralBounds {
    let maps = affine(maps.iter().zip(0..).map(|(&map, shift)| (map, Vector2::new(f64::from(shift), 0.0))));
    facts(&format!("{keys}\n{maps}")).joint_spectral_radius.unwrap()
}

fn spectral_radius(map: &Matrix2<f64>) -> f64 {
    let square = (map.trace() / 2.0).powi(2) - map.determinant();
    if square < 0.0 { map.determinant().sqrt() } else { map.trace().abs() / 2.0 + square.sqrt() }
}

/// No product grows faster than the radius in the long run, and the largest of one length grows at least as fast.
fn by_brute_force(maps: &[Matrix2<f64>], longest: u32) -> [f64; 2] {
    let (mut products, mut found) = (vec![Matrix2::identity()], [0.0, f64::MAX]);
    for length in 1..=longest {
        products = products.iter().flat_map(|product| maps.iter().map(move |map| map * product)).collect();
        let greatest = |size: fn(&Matrix2<f64>) -> f64| {
            products.iter().map(size).fold(0.0, f64::max).powf(1.0 / f64::from(length))
        };
        let norm = |map: &Matrix2<f64>| spectral_radius(&(map.transpose() * map)).sqrt();
        found = [greatest(spectral_radius).max(found[0]), greatest(norm).min(found[1])];
    }
    found
}

#[test]
fn the_bounds_for_random_pairs_hold_the_radius() {
    let mut random = fastrand::Rng::with_seed(27);
    for _ in 0..12 {
        let maps = [(); 2].map(|()| Matrix2::from_fn(|_, _| 1.2 * random.f64() - 0.6));
        let (found, [reached, never_passed]) = (bounds(&maps, ""), by_brute_force(&maps, 13));
        assert!(found.upper > reached - 1e-12 && found.lower < never_passed + 1e-12, "{maps:?}: {found:?}");
        // Among these pairs, no longer product does better.
        assert!((found.lower - reached).abs() < 1e-9 && found.upper < reached + 1e-3, "{reached}: {found:?}");
    }
}

#[test]
fn gripenbergs_pair_has_its_radius_at_any_scale() {
    let pair = [Matrix2::new(0.6, 0.0, 0.2, 0.6), Matrix2::new(0.6, -0.6, 0.0, -0.2)];
    let radius = spectral_radius(&(pair[0].pow(12) * pair[1])).powf(1.0 / 13.0);
    for scale in [1.0, 1e-3] {
        let SpectralBounds { lower, upper, .. } = bounds(&pair.map(|map| map * scale), "");
        assert!((lower / scale - radius).abs() < 1e-9 && upper / scale < radius + 1e-3, "{lower} to {upper}");
    }
}

#[test]
fn bounds_are_printed_outside_themselves() {
    let text = |lower, upper| SpectralBounds { lower, upper, verdict: Verdict::Undecided }.to_string();
    assert_eq!([text(0.659_679, 0.659_701), text(0.5, 0.75)], ["0.6596 to 0.6598", "0.5 to 0.75"]);
    assert_eq!([text(0.433_193_2, 0.433_193_2), text(0.0, 0.0)], ["0.433193", "0"]);
}

#[test]
fn a_pattern_leaves_only_the_products_that_it_allows() {
    let pair = [Matrix2::new(0.9, 0.1, 0.0, 0.2), Matrix2::new(0.3, 0.0, 0.4, 0.5)];
    let SpectralBounds { lower, upper, .. } = bounds(&pair, "never = [[1, 1], [2, 2]]");
    let radius = spectral_radius(&(pair[0] * pair[1])).sqrt();
    assert!((lower - radius).abs() < 1e-9 && upper < radius + 1e-2, "{lower} to {upper}");
}

#[test]
fn repeated_eigenvalues_are_not_spread_and_close_ones_are_not_merged() {
    let mut random = fastrand::Rng::with_seed(3);
    for (diagonal, above) in [([0.5, 0.5, 0.5, 0.25], 0.3), ([0.5; 4], 0.3), ([0.5, 0.49999, 0.49998, 0.0], 0.0)] {
        let triangle = DMatrix::from_fn(4, 4, |i, j| if i == j { diagonal[i] } else { f64::from(j == i + 1) * above });
        for _ in 0..20 {
            let basis = DMatrix::from_fn(4, 4, |i, j| f64::from(i == j) + 0.3 * random.f64());
            let found = eigenvalues(&(&basis * &triangle * basis.clone().try_inverse().unwrap())).unwrap();
            assert!(found.iter().zip(diagonal).all(|(found, known)| (found - known).norm_sqr() < 1e-22), "{found:?}");
        }
    }
}
