//! Doo and Sabin's scheme against cutting corners as their paper does, and against closed forms.

use super::meshes::{cube, double_cone, limit, random_mesh, welded};
use super::*;
use crate::attractor::mesh::{Boundary, Polygons, Tags};
use crate::attractor::schemes::spline::Rule;
use crate::attractor::schemes::{Scheme, tensor};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

type Cage = (Vec<Point>, Vec<Vec<usize>>);

/// A new point for each corner of a closed mesh, and a new face for each face, edge and vertex.
fn cut_corners((points, faces): Cage) -> Cage {
    let (mut fine, mut fine_faces) = (Vec::new(), Vec::new());
    // Each side maps to the corner that it leaves, the next corner, and the vertex before it.
    let mut corners = BTreeMap::new();
    for face in &faces {
        let (n, first) = (face.len(), fine.len());
        for i in 0..n {
            let share = |j: usize| (3.0 + 2.0 * (TAU * (i as f64 - j as f64) / n as f64).cos()) / (4.0 * n as f64);
            fine.push(points[face[i]] / 4.0 + (0..n).map(|j| points[face[j]] * share(j)).sum::<Point>());
            corners.insert([face[i], face[(i + 1) % n]], (first + i, first + (i + 1) % n, face[(i + n - 1) % n]));
        }
        fine_faces.push(Vec::from_iter(first..first + n));
    }
    for (&[from, to], &(own, next, _)) in corners.iter().filter(|([from, to], _)| from < to) {
        let (opposite, its_next, _) = corners[&[to, from]];
        fine_faces.push(vec![next, own, its_next, opposite]);
    }
    for vertex in 0..points.len() {
        let first = corners.range([vertex, 0]..).next().unwrap().0[1];
        let turned = |to: &usize| Some(corners[&[vertex, *to]].2).filter(|&before| before != first);
        fine_faces.push(std::iter::successors(Some(first), turned).map(|to| corners[&[vertex, to]].0).collect());
    }
    (fine, fine_faces)
}

#[test]
fn its_vertices_are_the_centroids_of_the_faces_of_plain_refinement() {
    for (points, faces) in [cube(), double_cone(7), random_mesh(0, 4, true), random_mesh(2, 5, true)] {
        let shape = limit(&points, &faces, &Tags::default(), Scheme::DooSabin);
        let mut cage = (points, faces.iter().map(|face| face.iter().map(|&i| i as usize).collect()).collect());
        for steps in 1..=3 {
            cage = cut_corners(cage);
            let centroid = |face: &Vec<usize>| face.iter().map(|&i| cage.0[i]).sum::<Point>() / face.len() as f64;
            let (plain, found) = (Vec::from_iter(cage.1.iter().map(centroid)), positions(&shape, steps));
            assert!(hausdorff(&plain, &found) < 1e-13, "{steps} steps");
        }
    }
}

#[test]
fn a_cube_has_its_closed_form_limits() {
    let (points, faces) = cube();
    let (found, _) = welded(&limit(&points, &faces, &Tags::default(), Scheme::DooSabin), 1);
    assert_eq!(found.len(), 6 + 12 + 8);
    for LimitPoint { position, normal } in found {
        let direction = position.map(|x| if x.abs() < 0.1 { 0.0 } else { x.signum() });
        assert_near(&position, &(direction * [1.0, 0.75, 2.0 / 3.0][direction.abs().sum() as usize - 1]), 1e-14);
        assert_near(&normal, &direction.normalize(), 1e-10);
    }
}

#[test]
fn an_open_grid_is_a_biquadratic_spline_with_clamped_ends() {
    let (points, cut) = (random_points(9, 4), |[a, b, c]: [Point; 3]| {
        [a, a.lerp(&b, 0.25), a.lerp(&b, 0.75), b.lerp(&c, 0.25), b.lerp(&c, 0.75), c]
    });
    let rows = [0, 3, 6].map(|first| cut([points[first], points[first + 1], points[first + 2]]));
    let net = Vec::from_iter((0..6).flat_map(|column| cut(rows.map(|row| row[column]))));
    let spline = tensor::patch([Rule::Clamped { degree: 2 }; 2], [6, 6], [2, 2]).unwrap().shape(&net, &[]);
    let faces: Polygons = [0, 1, 3, 4].into_iter().map(|i| [i, i + 1, i + 4, i + 3]).collect();
    let (known, found) =
        (positions(&spline, 4), positions(&limit(&points, &faces, &Tags::default(), Scheme::DooSabin), 3));
    assert!(hausdorff(&known, &found) < 1e-13);
}

#[test]
fn a_boundary_is_chaikins_curve_unless_it_is_fixed() {
    // A fan with two ears, so that one, two, three and four faces meet at the vertices of its boundary.
    let (points, faces) =
        (random_points(7, 5), [[0, 1, 2], [0, 2, 3], [0, 3, 5], [3, 4, 5], [0, 5, 6]].into_iter().collect());
    let with =
        |boundary| positions(&limit(&points, &faces, &Tags { boundary, ..Tags::default() }, Scheme::DooSabin), 3);
    let on_boundary = |blend: fn(f64) -> [f64; 3]| {
        let at = |step: usize| (0..3).map(|i| points[(step / 8 + i) % 7] * blend((step % 8) as f64 / 8.0)[i]).sum();
        Vec::from_iter((0..56).map(at))
    };
    let quadratic = on_boundary(|t| [(1.0 - t).powi(2) / 2.0, 0.5 + t - t * t, t * t / 2.0]);
    assert!(farthest(&quadratic, &with(Boundary::EdgeOnly)) < 1e-14);
    assert!(farthest(&on_boundary(|t| [1.0 - t, t, 0.0]), &with(Boundary::Fixed)) < 1e-14);
}
