use super::meshes::{limit, random_mesh, schemes};
use super::*;
use crate::attractor::ifs::analysis::dimension::dimension;
use crate::attractor::ifs::analysis::eigenvalues::contraction;
use crate::attractor::ifs::analysis::radius::{Effort, Verdict, spectral_bounds};
use crate::attractor::ifs::{Cut, Flow, KindId, MapSet, StateId, combine, project};
use crate::attractor::mesh::{Crease, Tags};
use crate::attractor::schemes::lattice::{Mask, Outline, patch};
use crate::attractor::schemes::spline::Rule;
use crate::attractor::schemes::tensor;
use nalgebra::Complex;
use std::collections::BTreeMap;

/// Each patch with its rule, control points, maps and second eigenvalue.
fn table() -> [(Mask, Outline, usize, usize, f64); 6] {
    [
        (Mask::box_spline(), Outline::Triangle, 12, 4, 0.5),
        (Mask::box_spline(), Outline::Rhombus, 14, 4, 0.5),
        (Mask::box_spline(), Outline::Hexagon, 19, 6, 0.5),
        (Mask::sqrt3_twice(), Outline::Triangle, 27, 9, 1.0 / 3.0),
        (Mask::sqrt3_twice(), Outline::Hexagon, 37, 13, 1.0 / 3.0),
        (Mask::sqrt3(), Outline::Fudgeflake, 27, 3, 1.0 / 3f64.sqrt()),
    ]
}

/// A height field: x and y stay the lattice's own, since every rule here reproduces them.
fn height_field(mask: &Mask, outline: Outline) -> (Shape, Vec<Point>) {
    let (rooted, places) = patch(mask, outline).unwrap();
    let centre = rooted.system.domain.unskew(&rooted.system.domain.tile_shape.centre());
    let points: Vec<Point> =
        places.iter().zip(random_points(places.len(), 1)).map(|(place, p)| (place + centre).push(p.z)).collect();
    (rooted.shape(&points, &[]), points)
}

type Heights = BTreeMap<[i64; 2], (Complex<f64>, f64)>;

fn key(at: Complex<f64>) -> [i64; 2] {
    [at.re, at.im].map(|x| (x * 1e5 + 0.123).floor() as i64)
}

/// The sum of the heights at `count` points around `at`, the first of them at `step` from it.
fn ring(heights: &Heights, at: Complex<f64>, step: Complex<f64>, count: i32) -> f64 {
    let turn = |i: i32| f64::from(i) * std::f64::consts::TAU / f64::from(count);
    (0..count)
        .filter_map(|i| heights.get(&key(at + step * Complex::new(turn(i).cos(), turn(i).sin()))))
        .map(|entry| entry.1)
        .sum()
}

/// One step of plain subdivision on the whole plane, by the rules for vertices, edges and faces.
/// `edge` is an edge of the lattice. Heights that are not given are zero.
fn plain_step(heights: &Heights, edge: Complex<f64>, is_loop: bool) -> (Heights, Complex<f64>) {
    let sixth = Complex::new(0.5, 0.75f64.sqrt());
    let mut fine = Heights::new();
    let mut put = |at: Complex<f64>, height: f64| _ = fine.insert(key(at), (at, height));
    for &(at, height) in heights.values() {
        let own = if is_loop { 10.0 / 16.0 } else { 2.0 / 3.0 };
        put(at, own * height + (1.0 - own) * ring(heights, at, edge, 6) / 6.0);
        for side in (0..6).map(|i| edge * sixth.powi(i)) {
            let (middle, centroid) = (at + side / 2.0, at + side * (1.0 + sixth) / 3.0);
            if is_loop {
                put(
                    middle,
                    0.375 * ring(heights, middle, side / 2.0, 2)
                        + 0.125 * ring(heights, middle, side * (sixth - 0.5), 2),
                );
            } else {
                put(centroid, ring(heights, centroid, at - centroid, 3) / 3.0);
            }
        }
    }
    (fine, if is_loop { edge / 2.0 } else { edge * (1.0 + sixth) / 3.0 })
}

#[test]
fn patches_have_the_expected_size_and_converge() {
    for (mask, outline, points, maps, second) in table() {
        let system = patch(&mask, outline).unwrap().0.system;
        assert_eq!((system.kinds[0].size, system.map_count()), (points, maps));
        system.kinds[0]
            .maps
            .iter()
            .for_each(|map| assert!((contraction(&map.weights.to_dense()).unwrap() - second).abs() < 1e-7));
        let bounds = spectral_bounds(&Subset::full(system), Effort::Thorough);
        assert!(bounds.verdict == Verdict::Converges && (bounds.lower - second).abs() < 1e-6, "{bounds:?}");
    }
}

#[test]
fn patches_agree_with_plain_subdivision_of_the_plane() {
    for (mask, outline, _, _, ratio) in table() {
        let (shape, points) = height_field(&mask, outline);
        let heights: Heights =
            points.iter().map(|p| (key(Complex::new(p.x, p.y)), (Complex::new(p.x, p.y), p.z))).collect();
        let (heights, edge) =
            (0..4).fold((heights, Complex::from(1.0)), |(heights, edge), _| plain_step(&heights, edge, ratio == 0.5));
        for point in positions(&shape, if outline == Outline::Fudgeflake { 3 } else { 2 }) {
            // Both rules have the limit mask ½ and 1/12.
            let at = Complex::new(point.x, point.y);
            assert!(
                (point.z - heights[&key(at)].1 / 2.0 - ring(&heights, at, edge, 6) / 12.0).abs() < 1e-12,
                "{outline:?} at {at}"
            );
        }
    }
}

fn subsets(letters: usize) -> impl Iterator<Item = MapSet> {
    (0..(1u32 << letters) - 1).map(move |bits| {
        MapSet::new(letters, 1, &(1..=letters).filter(|n| bits >> (n - 1) & 1 == 1).collect::<Vec<_>>()).unwrap()
    })
}

/// The height of the full surface over a point of the plane, found by descending to it.
fn height_over(shape: &Shape, target: Uv) -> f64 {
    let (full, mut height) = (Subset::full(shape.system.clone()), None);
    let walk = Walk::new(shape, &full);
    walk.each(|node| {
        let tile = walk.measure(node);
        if height.is_some() || (tile.centre.xy() - target).norm() > 3.0 * tile.size + 1e-13 {
            return Flow::Stop;
        }
        height = (tile.size < 1e-12).then_some(tile.centre.z);
        Flow::Descend
    });
    height.unwrap_or_else(|| {
        panic!(
            "{target:?} is not on the patch of {} maps and {} roots",
            shape.system.map_count(),
            shape.roots.list.len()
        )
    })
}

#[test]
fn every_subset_lies_on_the_full_surface() {
    let grid: Vec<Point> =
        (0..16).zip(random_points(16, 2)).map(|(i, p)| Point::new(f64::from(i % 4), f64::from(i / 4), p.z)).collect();
    let bicubic = [2, 3]
        .map(|split| tensor::patch([Rule::Uniform { degree: 3 }; 2], [4, 4], [split; 2]).unwrap().shape(&grid, &[]));
    let lattices =
        table().into_iter().filter(|row| row.3 <= 9).map(|(mask, outline, ..)| height_field(&mask, outline).0);
    // An open mesh of quads and triangles over the same grid, with extraordinary vertices and a crease.
    let (faces, tags) = (
        random_mesh(3, 4, false).1,
        Tags { creases: vec![Crease { edge: [5, 6], sharpness: 1.7 }], ..Tags::default() },
    );
    let meshes = schemes().map(|scheme| limit(&grid, &faces, &tags, scheme));
    for shape in lattices.chain(bicubic).chain(meshes) {
        for maps in subsets(shape.system.map_count()) {
            let subset = Subset::new(shape.system.clone(), maps);
            let points = Level::points(Walk::new(&shape, &subset), 2).exact();
            for point in points.iter().step_by(points.len().div_ceil(6)).map(|point| point.position) {
                assert!((point.z - height_over(&shape, point.xy())).abs() < 1e-11);
            }
        }
    }
}

#[test]
fn the_points_of_a_gasket_avoid_its_holes_at_every_scale() {
    let (shape, _) = height_field(&Mask::box_spline(), Outline::Triangle);
    let subset = Subset::new(shape.system.clone(), MapSet::new(4, 1, &[4]).unwrap());
    for point in Level::points(Walk::new(&shape, &subset), 3).exact() {
        let v = point.position.y / 0.75f64.sqrt();
        // On the gasket, the two lattice coordinates never have a 1 in the same binary place.
        let [u, v] = [point.position.x - v / 2.0, v].map(|x| (x * f64::from(1 << 24)) as u32);
        assert_eq!(u & v, 0);
    }
}

#[test]
fn overlapping_tiles_are_merged_and_cover_each_triangle_once() {
    let cases = subsets(6).map(|maps| (Mask::box_spline(), maps, 4)).chain([
        (Mask::box_spline(), MapSet::new(6, 2, &[1, 8, 9, 20, 33]).unwrap(), 4),
        (Mask::sqrt3_twice(), MapSet::all(13), 3),
        (Mask::sqrt3_twice(), MapSet::new(13, 1, &[2, 9]).unwrap(), 3),
    ]);
    for (mask, maps, steps) in cases {
        let shape = height_field(&mask, Outline::Hexagon).0;
        let extend = |words: Vec<Vec<Letter>>, _| {
            words.iter().flat_map(|word| maps.active().map(|map| [word.clone(), maps.word(map)].concat())).collect()
        };
        let words: Vec<Vec<Letter>> = (0..steps / maps.power()).fold(vec![Vec::new()], extend);
        let (case, subset) = (format!("{:?}", maps.off()), Subset::new(shape.system.clone(), maps));
        let tiles = assert_covers_once(Walk::new(&shape, &subset), steps, &words, &case);
        assert_eq!(subset.count(KindId::FIRST, StateId::FIRST, Cut::Steps(steps)), tiles as f64);
    }
}

#[test]
fn the_hexagons_subsets_have_their_known_dimensions() {
    let shape = height_field(&Mask::box_spline(), Outline::Hexagon).0;
    let of = |off: &[usize]| {
        dimension(&shape, &Subset::new(shape.system.clone(), MapSet::new(6, 1, off).unwrap())).map(|found| found.value)
    };
    for (off, expected) in
        [(&[][..], 2.0), (&[2, 4, 6], 3f64.log2()), (&[1, 4], 2.0), (&[2, 3, 5, 6], 1.0), (&[1, 2, 3, 4, 5], 0.0)]
    {
        assert!((of(off).unwrap() - expected).abs() < 1e-6, "{off:?}");
    }
    assert_eq!(of(&[1, 2, 3, 4, 5, 6]), None);
}

fn butterfly() -> Mask {
    let weight = |i: i32, j: i32| {
        [(0, 1.0), (1, 0.5), (3, 0.125), (7, -0.0625)]
            .iter()
            .find(|ring| ring.0 == i * i + i * j + j * j)
            .map_or(0.0, |ring| ring.1)
    };
    Mask::from_rows(&(-3..=3).map(|j| (-3..=3).map(|i| weight(i, j)).collect()).collect::<Vec<_>>(), 2).unwrap()
}

#[test]
fn the_butterfly_mask_interpolates_and_reproduces_cubics() {
    let (rooted, places) = patch(&butterfly(), Outline::Triangle).unwrap();
    let cubic = |p: &Uv| p.push(p.x * p.x * p.y - p.y * p.y + 0.3 * p.x.powi(3));
    let found = positions(&rooted.shape(&places.iter().map(cubic).collect::<Vec<_>>(), &[]), 3);
    found.iter().for_each(|point| assert_near(point, &cubic(&point.xy()), 1e-12));
    let (shape, points) = height_field(&butterfly(), Outline::Triangle);
    assert!(farthest(&positions(&shape, 0), &points) < 1e-12);
}

#[test]
fn bounds_hold_for_masks_with_negative_weights() {
    let rough = tensor::patch([Rule::FourPoint { tension: 0.2 }; 2], [6, 6], [2, 2]).unwrap();
    for rooted in [patch(&butterfly(), Outline::Triangle).unwrap().0, rough] {
        let system = &rooted.system;
        // The net that pushes one point out the furthest: ±1 by the signs of its weights.
        let net: Vec<Point> = system.centre(KindId::FIRST).iter().map(|weight| Point::z() * weight.signum()).collect();
        let (shape, full) = (rooted.shape(&net, &[]), Subset::full(system.clone()));
        assert!(
            project(&combine(system.centre(KindId::FIRST), &shape.points)).z > 1.1,
            "it leaves the hull of its net"
        );
        let (walk, points) = (Walk::new(&shape, &full), positions(&shape, 5));
        walk.each(|node| {
            let tile = walk.measure(node);
            assert!(tile.radius.is_finite() && points.iter().all(|point| (point - tile.centre).norm() <= tile.radius));
            Flow::Stop
        });
    }
}
