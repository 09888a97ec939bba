use super::block::{BlockMesh, CellBlock};
use super::contour::contour;
use super::crossings::crossings;
use super::primitive::CsgPrimitive;
use super::shells::shells;
use super::simplify::simplified;
use super::spans::SpanGrid;
use crate::attractor::mesh::{Tags, repair};
use crate::base::{Colour, Point, ProgressMonitor};
use crate::model::fit::tests::cancelled_past;
use std::f64::consts::PI;

fn blocks(primitives: &[CsgPrimitive]) -> (SpanGrid, Vec<BlockMesh>) {
    let grid = ProgressMonitor::none(|progress| SpanGrid::new(primitives, 1.0, false, progress)).unwrap();
    let blocks = CellBlock::stacks(&grid).into_iter().flat_map(|stack| CellBlock::of_stack(&grid, stack));
    let meshes = blocks.map(|block| contour(&grid, &block)).collect();
    (grid, meshes)
}

/// The primitives are about as thin as a cell, so all sets of corners turn up.
#[test]
fn any_heap_of_primitives_gets_a_closed_manifold() {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut point = |size: f64| Point::from_fn(|_, _| (random.f64() - 0.5) * size);
        let mut primitives = vec![CsgPrimitive::ball(Point::repeat(-44.0), 1.0, Colour::WHITE)];
        for _ in 0..150 {
            let centre = point(22.0);
            primitives.extend(CsgPrimitive::tube(
                [centre, centre + point(9.0)],
                point(2.4).x.abs() + 0.2,
                Colour::WHITE,
            ));
            primitives.push(CsgPrimitive::disc(point(22.0), point(2.0), 3.0, Colour::WHITE));
        }
        let (grid, meshes) = blocks(&primitives);
        assert!(meshes.iter().filter(|mesh| !mesh.triangles.is_empty()).count() >= 8);
        for meshes in [meshes.clone(), meshes.into_iter().map(simplified).collect()] {
            let model = shells(&grid, meshes, |_| true).model;
            let points: Vec<Point> = model.vertices.iter().map(|vertex| vertex.position).collect();
            let repaired = repair(&points, &model.elements, &Tags::default()).unwrap();
            assert_eq!(repaired.repairs.warning(), None, "seed {seed}");
            assert!((0..repaired.mesh.half_count()).all(|half| repaired.mesh.twin(half).is_some()), "seed {seed}");
        }
    }
}

#[test]
fn a_capsule_has_its_volume_with_a_fraction_of_the_triangles() {
    let ends = [Point::zeros(), Point::new(20.0, 40.0, 40.0)];
    let (grid, meshes) = blocks(&Vec::from_iter(CsgPrimitive::tube(ends, 25.0, Colour::WHITE)));
    let before: usize = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
    let found = shells(&grid, meshes.into_iter().map(simplified).collect(), |_| true);
    let expected = PI * 625.0 * (60.0 + 25.0 * 4.0 / 3.0);
    assert!(matches!(found.volumes[..], [volume] if (volume / expected - 1.0).abs() < 0.005), "{:?}", found.volumes);
    assert!(found.model.elements.len() < before / 5, "{} of {before}", found.model.elements.len());
}

#[test]
fn a_triangle_that_is_pulled_through_another_is_found() {
    let (_, meshes) = blocks(&[0.0, 11.0].map(|x| CsgPrimitive::ball(Point::x() * x, 4.0, Colour::WHITE)));
    let mesh = meshes.iter().max_by_key(|mesh| mesh.triangles.len()).unwrap();
    let mut changed: Vec<_> = mesh.triangles.iter().map(|&[a, b, c]| Some([b, c, a])).collect();
    assert!(crossings(mesh, &changed).is_empty());
    changed[0] = Some([0, 1, mesh.vertices.len() as u32 - 1]);
    assert!(!crossings(mesh, &changed).is_empty());
}

#[test]
fn appended_pieces_keep_their_own_points_and_faces() {
    let tile = |height: f64| {
        let (mut pieces, points) = (super::Pieces::default(), [Point::x(), Point::y(), Point::z() * height]);
        pieces.add_tile(&points, [([0, 1, 2], Colour::WHITE)].into_iter());
        pieces
    };
    let mut both = tile(1.0);
    both.append(tile(2.0));
    assert_eq!(both.points_of(&both.list[1]), tile(2.0).points);
    assert_eq!(both.triangle(both.list[1].faces.start).0, tile(2.0).triangle(0).0);
}

#[test]
fn progress_rises_to_the_end_and_a_cancel_stops_it() {
    let make = |cancel_at: f64| {
        let mut pieces = super::Pieces::default();
        pieces.add_tile(&[Point::zeros(), Point::x(), Point::y()], [([0, 1, 2], Colour::WHITE)].into_iter());
        let sizes = super::SolidSizes { thickness: 0.1, neck: None, millimetres: None, upright: None };
        cancelled_past(cancel_at, |progress| super::solidify(pieces, &sizes, progress).map(|solid| solid.facts.volume))
    };
    let (volume, shares) = make(2.0);
    assert!((volume.unwrap() - 0.05).abs() < 1e-4 && shares.is_sorted() && shares.last() == Some(&1.0), "{shares:?}");
    let (stopped, shares) = make(0.2);
    assert!(stopped.is_err() && shares.last() < Some(&0.5));
}
