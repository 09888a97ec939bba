//! The modified Butterfly scheme against values that are worked out directly. `tests/product` compares it to OpenMesh.

use super::meshes::{double_cone, limit, polygons, random_mesh};
use super::*;
use crate::attractor::mesh::{Boundary, Tags};
use crate::attractor::schemes::Scheme;

#[test]
fn the_octahedron_gains_its_known_points() {
    let (points, faces) = double_cone(4);
    let shape = limit(&points, &faces, &Tags::default(), Scheme::Butterfly);
    let first = [Point::x(), Point::new(0.625, 0.625, 0.0)];
    let second = [Point::new(0.90625, 0.3125, 0.0), Point::new(0.671875, 0.3671875, 0.3671875)];
    assert!(farthest(&first, &positions(&shape, 1)) < 1e-14 && farthest(&second, &positions(&shape, 2)) < 1e-14);
}

#[test]
fn any_cage_is_interpolated() {
    for seed in 0..6 {
        let (points, faces) = random_mesh(seed, 5, seed % 2 == 0);
        let used = Vec::from_iter(faces.corners().iter().map(|&point| points[point as usize]));
        let corners = positions(&limit(&points, &faces, &Tags::default(), Scheme::Butterfly), 0);
        assert!(hausdorff(&used, &corners) < 1e-13);
    }
}

#[test]
fn a_boundary_is_the_four_point_curve_unless_it_is_fixed() {
    let (points, faces) = ([Point::zeros(), Point::x(), Point::y()], polygons(&[&[0, 1, 2]]));
    let with =
        |boundary| positions(&limit(&points, &faces, &Tags { boundary, ..Tags::default() }, Scheme::Butterfly), 4);
    assert!(farthest(&[Point::new(0.5625, -0.125, 0.0)], &with(Boundary::EdgeAndCorner)) < 1e-14);
    let on_a_side = Vec::from_iter((0..=16).map(|step| Point::x() * f64::from(step) / 16.0));
    assert!(farthest(&on_a_side, &with(Boundary::Fixed)) < 1e-14);
}
