//! Dimensions against boxes that are counted one by one.

use super::numbers::{affine, facts};
use crate::attractor::ifs::analysis::dimension::{Dimension, Method};
use nalgebra::{Matrix2, Rotation2, Vector2};
use std::collections::BTreeSet;

fn dimension(object: &str) -> Dimension {
    facts(object).dimension.0.unwrap()
}

/// Some cells of a grid of 2 columns and 4 rows at each level of a round, numbered from 0 and row by row.
struct Carpet(Vec<Vec<u64>>);

impl Carpet {
    fn random(random: &mut fastrand::Rng, levels: usize) -> Self {
        let mut level = |_| {
            let mut cells = Vec::from_iter(0..8);
            crate::base::random::shuffle(random, &mut cells);
            cells[..random.usize(2..=5)].to_vec()
        };
        Self((0..levels).map(&mut level).collect())
    }

    fn off_by_level(&self) -> String {
        let off = |kept: &Vec<u64>| Vec::from_iter((1..=8).filter(|number| !kept.contains(&(number - 1))));
        format!("off_by_level = {:?}", Vec::from_iter(self.0.iter().map(off)))
    }

    /// Writes the maps of the whole grid, rotated by an angle.
    fn maps(angle: f64) -> String {
        let rotation = Rotation2::new(angle).into_inner();
        let linear = rotation * Matrix2::new(0.5, 0.0, 0.0, 0.25) * rotation.transpose();
        let shift = |cell: u8| rotation * Vector2::new(f64::from(cell % 2) / 2.0, f64::from(cell / 2) / 4.0);
        affine((0..8).map(|cell| (linear, shift(cell))))
    }

    /// Finds the dimension from the squares of side 4⁻ⁿ that it meets. After whole rounds, they are an exact power.
    fn counted(&self) -> f64 {
        let (rounds, mut boxes) = (self.0.len(), BTreeSet::from([[0u64; 2]]));
        for (level, kept) in self.0.iter().cycle().take(2 * rounds).enumerate() {
            let within =
                |[x, y]: [u64; 2], cell: u64| [2 * x + cell % 2, if level < rounds { 4 * y + cell / 2 } else { y }];
            boxes = boxes.into_iter().flat_map(|outer| kept.iter().map(move |&cell| within(outer, cell))).collect();
        }
        (boxes.len() as f64).log(4.0) / rounds as f64
    }
}

#[test]
fn carpets_with_any_levels_are_exact_in_the_plane_and_on_a_patch() {
    let mut random = fastrand::Rng::with_seed(27);
    let patch =
        "patch = { basis = 'bezier', size = [2, 2], split = [2, 4], points = [[0,0,0], [1,0,0], [0,1,0], [1,1,1]] }";
    for levels in (1..=3).cycle().take(18) {
        let carpet = Carpet::random(&mut random, levels);
        for shape in [&Carpet::maps(0.0), patch] {
            let found = dimension(&format!("{}\n{shape}", carpet.off_by_level()));
            assert!(found.method == Method::Exact && (found.value - carpet.counted()).abs() < 1e-9, "{:?}", carpet.0);
        }
    }
}

#[test]
fn the_error_of_an_estimate_holds_the_counted_dimension() {
    let mut random = fastrand::Rng::with_seed(27);
    for levels in (1..=2).cycle().take(10) {
        let carpet = Carpet::random(&mut random, levels);
        let found = dimension(&format!("{}\n{}", carpet.off_by_level(), Carpet::maps(0.1 + random.f64())));
        let (error, counted) = (found.error.unwrap(), carpet.counted());
        assert!((found.value - counted).abs() <= error && error < 0.5, "{found} for {counted}: {:?}", carpet.0);
    }
}

#[test]
fn random_interpolation_functions_have_the_dimension_of_their_counted_boxes() {
    let mut random = fastrand::Rng::with_seed(27);
    for intervals in [2u32, 3, 4, 2, 3, 4] {
        let heights = Vec::from_iter((0..=intervals).map(|i| f64::from(i % 2) + 0.5 * random.f64()));
        let scales =
            Vec::from_iter((0..intervals).map(|_| (0.7 + 0.2 * random.f64()) * if random.bool() { 1.0 } else { -1.0 }));
        // Each interval holds a copy of the whole graph, sheared onto its chord.
        let refined = |graph: Vec<f64>| {
            let (last, share) = (graph.len() - 1, |i: usize| i as f64 / (graph.len() - 1) as f64);
            let above = |i: usize| graph[i] - graph[0] - (graph[last] - graph[0]) * share(i);
            let copy =
                |k: usize, i: usize| heights[k] + (heights[k + 1] - heights[k]) * share(i) + scales[k] * above(i);
            Vec::from_iter((0..scales.len() * last).map(|at| copy(at / last, at % last)).chain([graph[last]]))
        };
        // Over one column, the boxes are as many as the graph rises and falls in their units.
        let steps = 300_000u32.ilog(intervals);
        let [coarse, fine] = [steps - 2, steps].map(|steps| {
            let graph = (1..steps).fold(heights.clone(), |graph, _| refined(graph));
            graph.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>() * (graph.len() - 1) as f64
        });
        let points = Vec::from_iter((0..).zip(&heights).map(|(x, &y)| [f64::from(x), y]));
        let found = dimension(&format!("interpolation = {{ points = {points:?}, scales = {scales:?} }}"));
        let counted = (fine / coarse).log(f64::from(intervals)) / 2.0;
        assert!(found.method == Method::Exact && (found.value - counted).abs() < 0.01, "{found} for {counted}");
    }
}

#[test]
fn only_similarities_get_morans_formula() {
    let gasket = |height: f64, rotation: f64| {
        let scale = format!("scale = [0.5, {height}], rotation = {rotation}");
        dimension(&format!(
            "affine.maps = [{{ {scale} }}, {{ {scale}, shift = [0.5, 0] }}, {{ {scale}, shift = [0, 0.6] }}]"
        ))
    };
    assert_eq!([gasket(0.5, 0.0).method, gasket(0.5, 10.0).method], [Method::Similarity; 2]);
    for height in [0.4996, 0.49999] {
        let (upright, known) = (gasket(height, 0.0), 1.0 - 1.5f64.ln() / height.ln());
        assert!(upright.method == Method::Exact && (upright.value - known).abs() < 1e-9, "{upright}");
        assert_eq!(gasket(height, 10.0).method, Method::Estimate);
    }
}

#[test]
fn a_collapsed_patch_has_no_more_than_its_span() {
    let patch = |points: &str| format!("patch = {{ basis = 'bezier', size = [2, 2], points = {points} }}");
    let (line, fan) = (patch("[[0,0], [1,1], [2,2], [5,5]]"), patch("[[0,0], [0,0], [0,1], [1,1]]"));
    let objects = [line, format!("off = [3, 4]\n{fan}"), format!("off = [1, 2]\n{fan}"), fan];
    assert_eq!(objects.map(|object| dimension(&object).value), [1.0, 0.0, 1.0, 2.0]);
}
