//! What is said of each map, against the maps that were typed and against repeating them.

use super::numbers::{affine, report, with_mesh};
use crate::attractor::ifs::{Letter, RootId};
use crate::attractor::schemes::Scheme;
use crate::attractor::schemes::tests::assert_near;
use crate::attractor::schemes::tests::meshes::random_mesh;
use crate::base::{Choices, Point};
use crate::scene::document::tests::with_object;
use crate::scene::evaluate::tests::{first, snapshot};
use nalgebra::{Complex, Matrix2, Vector2};

#[test]
fn random_affine_maps_have_their_fixed_points_and_eigenvalues() {
    let mut random = fastrand::Rng::with_seed(27);
    for _ in 0..6 {
        let maps = [(); 3].map(|()| {
            (Matrix2::from_fn(|_, _| 0.9 * random.f64() - 0.45), Vector2::from_fn(|_, _| 10.0 * random.f64() - 5.0))
        });
        let found = report(&with_object(&affine(maps))).objects.remove(0).map_details;
        for (found, (linear, shift)) in found.iter().zip(maps) {
            let fixed = (0..400).fold(shift, |point, _| linear * point + shift);
            assert_near(&found.fixed_point.into(), &fixed.push(0.0), 1e-10);
            let values = Vec::from_iter(found.eigenvalues.iter().flatten().map(|&[re, im]| Complex::new(re, im)));
            let misses =
                [values[0] - 1.0, values[1] + values[2] - linear.trace(), values[1] * values[2] - linear.determinant()];
            assert!(values.len() == 3 && misses.iter().all(|miss| miss.norm_sqr() < 1e-20), "{values:?}");
        }
    }
}

#[test]
fn on_random_meshes_nets_shrink_to_the_fixed_points_and_no_slower_than_the_radius_allows() {
    const STEPS: usize = 12;
    for (scheme, seed) in Scheme::CHOICES.iter().zip(0..) {
        let scene = with_mesh(scheme.name, random_mesh(seed, 4, seed % 2 == 0));
        let (object, snapshot) = (report(&scene).objects.remove(0), snapshot(&scene));
        let shape = &first(&snapshot).shape;
        let repeated = |root: RootId, letter: Letter, steps: usize| {
            let (weights, _) = shape.system.word(shape.roots.list[root].kind, &vec![letter; steps]);
            Vec::from_iter(weights.apply(&Vec::from_iter(shape.net(root).copied())).iter().map(|point| point.xyz()))
        };
        for (letter, map) in Letter::all(shape.system.map_count()).zip(&object.map_details) {
            assert_near(&map.fixed_point.into(), &repeated(RootId::new(object.root.unwrap()), letter, 90)[0], 1e-9);
        }
        let width = |net: Vec<Point>| net.iter().map(|point| (point - net[0]).norm()).fold(0.0, f64::max);
        let rates = RootId::all(shape.roots.list.len()).flat_map(|root| {
            let rate = move |letter| width(repeated(root, letter, 2 * STEPS)) / width(repeated(root, letter, STEPS));
            Letter::all(4).map(move |letter| rate(letter).powf(1.0 / STEPS as f64))
        });
        let (slowest, bounds) = (rates.fold(0.0, f64::max), object.facts.joint_spectral_radius.unwrap());
        assert!(
            bounds.lower < slowest + 0.03 && slowest < bounds.upper + 0.03,
            "{}: {slowest}, {bounds:?}",
            scheme.name
        );
    }
}
