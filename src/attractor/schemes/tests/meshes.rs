use super::*;
use crate::attractor::ifs::Welder;
use crate::attractor::mesh::{Boundary, Corner, Crease, Polygons, Tags, repair};
use crate::attractor::schemes::subdivision::{prepare, surface};
use crate::attractor::schemes::{RootedSystem, Rules, Scheme};
use crate::base::{Bounds, Choices, Warnings};
use nalgebra::Matrix3;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

pub fn schemes() -> impl Iterator<Item = Scheme> {
    Scheme::CHOICES.iter().map(|choice| choice.value)
}

pub fn polygons(faces: &[&[u32]]) -> Polygons {
    faces.iter().map(|face| face.iter().copied()).collect()
}

pub fn cube() -> (Vec<Point>, Polygons) {
    let points = (0..8).map(|i| Point::from_fn(|axis, _| if i >> axis & 1 == 1 { 1.0 } else { -1.0 })).collect();
    (points, polygons(&[&[0, 2, 3, 1], &[4, 5, 7, 6], &[0, 1, 5, 4], &[2, 6, 7, 3], &[0, 4, 6, 2], &[1, 3, 7, 5]]))
}

/// Two cones on a regular polygon. The first corner of its first face is the upper tip.
pub fn double_cone(valence: u32) -> (Vec<Point>, Polygons) {
    let angles = (0..valence).map(|i| TAU * f64::from(i) / f64::from(valence));
    let rim = angles.map(|angle| Point::new(angle.cos(), angle.sin(), 0.0));
    let faces = (0..valence).flat_map(|i| [[valence, i, (i + 1) % valence], [valence + 1, (i + 1) % valence, i]]);
    (rim.chain([Point::z(), -Point::z()]).collect(), faces.collect())
}

/// Returns the point at two angles of the torus about the z axis whose radii are 3 and 1.
pub fn on_torus(u: f64, v: f64) -> Point {
    Point::new((3.0 + v.cos()) * u.cos(), (3.0 + v.cos()) * u.sin(), v.sin())
}

/// A jittered grid, closed into a torus or open, with some quads split and some left out.
pub fn random_mesh(seed: u64, side: u32, closed: bool) -> (Vec<Point>, Polygons) {
    let mut random = fastrand::Rng::with_seed(seed);
    let place = |i: u32| {
        let [u, v] = [i % side, i / side].map(|k| f64::from(k) / f64::from(side) * if closed { TAU } else { 2.0 });
        on_torus(u, v)
    };
    let points = (0..side * side)
        .zip(random_points((side * side) as usize, seed))
        .map(|(i, p)| place(i) + p / f64::from(2 * side))
        .collect();
    let (mut faces, cells) = (Polygons::default(), side - u32::from(!closed));
    for (i, j) in (0..cells * cells).map(|cell| (cell % cells, cell / cells)) {
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(di, dj)| (j + dj) % side * side + (i + di) % side);
        match random.u8(..7) {
            0 | 1 => [[a, b, c], [c, d, a]].into_iter().for_each(|face| faces.push(face)),
            2 | 3 => [[d, a, b], [b, c, d]].into_iter().for_each(|face| faces.push(face)),
            4 if !closed => {}
            _ => faces.push([a, b, c, d]),
        }
    }
    (points, faces)
}

fn random_tags(seed: u64, faces: &Polygons) -> Tags {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sharpness = || [0.0, 0.0, 0.0, 0.0, 0.0, 0.4, 1.0, 1.7, 10.0][random.usize(..9)];
    let creases = faces.edges().into_iter().map(|edge| Crease { edge, sharpness: sharpness() }).collect();
    let corners = faces.corners().iter().step_by(11).map(|&point| Corner { point, sharpness: sharpness() }).collect();
    Tags {
        creases,
        corners,
        boundary: if seed.is_multiple_of(3) { Boundary::EdgeOnly } else { Boundary::EdgeAndCorner },
        ..Tags::default()
    }
}

pub fn rooted(points: &[Point], faces: &Polygons, tags: &Tags, rules: &Rules) -> RootedSystem {
    let prepared = prepare(points, faces, tags, rules.scheme, &mut Default::default()).unwrap();
    surface(&prepared, points.len(), &tags.holes, rules).unwrap()
}

pub fn limit(points: &[Point], faces: &Polygons, tags: &Tags, scheme: Scheme) -> Shape {
    rooted(points, faces, tags, &scheme.into()).shape(points, &[])
}

/// The welded vertices and faces after some steps. Every leaf must agree on the vertices it shares.
pub fn welded(shape: &Shape, steps: u32) -> (Vec<LimitPoint>, Polygons) {
    let full = Subset::full(shape.system.clone());
    let level = Level::tiles(Walk::new(shape, &full), steps).with_normals();
    let (mut welder, mut numbers, mut leaf) = (Welder::new(&level).unwrap(), Vec::new(), Vec::new());
    let (mut points, mut faces) = (Vec::<LimitPoint>::new(), Polygons::default());
    level.each_leaf(|node, table| {
        level.walk.exact(node, table, &mut leaf);
        numbers.clear();
        welder.number(node, table, &mut numbers);
        for (point, &number) in leaf.iter().zip(&numbers) {
            assert!((point.normal.norm() - 1.0).abs() < 1e-9, "normals are finite everywhere");
            match points.get(number as usize) {
                Some(known) => {
                    assert_near(&point.position, &known.position, 1e-11f64.max(1e-15 * known.position.norm()))
                }
                None => points.push(*point),
            }
        }
        table.polygons().for_each(|face| faces.push(face.iter().map(|&vertex| numbers[vertex as usize])));
    });
    (points, faces)
}

pub fn is_watertight(faces: &Polygons) -> bool {
    let mut uses = BTreeMap::new();
    faces.sides().for_each(|side| *uses.entry(side).or_insert(0) += 1);
    uses.iter().all(|(&[a, b], &count)| count == 1 && uses.contains_key(&[b, a]))
}

#[test]
fn on_random_meshes_tiles_share_their_edges_and_follow_affine_maps() {
    let (linear, shift) = (Matrix3::new(0.7, 0.2, -1.1, 0.0, 1.3, 0.4, 0.5, -0.6, 0.9), Point::new(3.0, -2.0, 7.0));
    for (seed, scheme) in (0..12).flat_map(|seed| schemes().map(move |scheme| (seed, scheme))) {
        let (points, faces) = random_mesh(seed, 4, seed % 2 == 0);
        let rooted = rooted(&points, &faces, &random_tags(seed, &faces), &scheme.into());
        for row in rooted.system.kinds.iter().flat_map(|kind| &kind.maps).flat_map(|map| map.weights.rows()) {
            assert!((row.iter().map(|entry| entry.1).sum::<f64>() - 1.0).abs() < 1e-14);
        }
        let (before, tiles) = welded(&rooted.shape(&points, &[]), 2);
        assert_eq!(is_watertight(&tiles), seed % 2 == 0);
        let moved: Vec<Point> = points.iter().map(|point| linear * point + shift).collect();
        let (after, _) = welded(&rooted.shape(&moved, &[]), 2);
        before
            .iter()
            .zip(after)
            .for_each(|(before, after)| assert_near(&after.position, &(linear * before.position + shift), 1e-11));
    }
}

#[test]
fn the_graph_of_kinds_agrees_with_refining_the_whole_mesh() {
    for (seed, scheme) in (0..4).flat_map(|seed| schemes().map(move |scheme| (seed, scheme))) {
        let (points, faces) = random_mesh(seed, 3 + u32::from(seed % 2 == 0), seed % 2 == 0);
        let tags = random_tags(seed, &faces);
        let repaired = prepare(&points, &faces, &tags, scheme, &mut Default::default()).unwrap();
        let mut net: Vec<_> = repaired.point_of.iter().map(|&point| points[point as usize].push(1.0)).collect();
        let (mut mesh, mut kept) = (repaired.mesh, 0);
        for step in 0..if scheme == Scheme::Sqrt3 { 4 } else { 6 } {
            let (fine, sources) = scheme.splitter().split(&mesh);
            net = Rules::from(scheme).weights(&mesh, &sources).apply(&net);
            mesh = fine;
            kept = if step == 0 { mesh.vertex_count() } else { kept };
        }
        // The old vertices close in on their limits, slowest at sharp features.
        let net = if mesh.dual.is_some() { scheme.near_limit(&mesh).apply(&net) } else { net };
        let plain: Vec<Point> = net[..kept].iter().map(|point| point.xyz()).collect();
        let found = positions(&limit(&points, &faces, &tags, scheme), 1);
        assert!(hausdorff(&found, &plain) < 8e-3, "{scheme:?}, seed {seed}");
    }
}

#[test]
fn a_cube_has_its_closed_form_limits() {
    let (points, faces) = cube();
    for point in welded(&limit(&points, &faces, &Tags::default(), Scheme::CatmullClark), 0).0 {
        assert_near(&point.position.abs(), &Point::repeat(0.5), 1e-14);
        assert_near(&point.normal, &point.position.normalize(), 1e-10);
    }
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let sharp = limit(&points, &faces, &Tags { crease_angle: Some(60.0), ..Tags::default() }, scheme);
        assert!(
            positions(&sharp, 3).iter().all(|point| (point.amax() - 1.0).abs() < 1e-13),
            "sharp edges keep it a cube"
        );
        let holed = limit(&points, &faces, &Tags { holes: vec![1], ..Tags::default() }, scheme);
        let whole = positions(&limit(&points, &faces, &Tags::default(), scheme), 2);
        assert!(
            farthest(&positions(&holed, 2), &whole) < 1e-14 && farthest(&whole, &positions(&holed, 2)) > 0.3,
            "a hole only removes its face"
        );
    }
}

#[test]
fn lone_faces_valence_two_and_poles_all_work() {
    let square = [Point::zeros(), Point::x(), Point::new(1.0, 1.0, 0.0), Point::y(), Point::new(0.5, 0.5, 0.3)];
    let pole = |n: u32| -> (Vec<Point>, Polygons) {
        let rim = (0..n)
            .map(|i| f64::from(i) * TAU / f64::from(n))
            .map(|angle| Point::new(angle.cos(), angle.sin(), 0.2 * (2.0 * angle).cos()));
        (rim.chain([Point::z()]).collect(), (0..n).map(|i| [n, i, (i + 1) % n]).collect())
    };
    for scheme in schemes() {
        for lone in [&[0, 1, 3][..], &[0, 1, 2, 3]] {
            let (points, _) = welded(&limit(&square, &polygons(&[lone]), &Tags::default(), scheme), 2);
            assert!(points.iter().all(|point| point.position.z == 0.0 && point.normal.z > 0.999_999));
            assert!(
                farthest(&[square[1]], &points.iter().map(|point| point.position).collect::<Vec<_>>()) < 1e-14,
                "corners stay"
            );
        }
        let (points, faces) =
            welded(&limit(&square, &polygons(&[&[0, 1, 2, 4], &[2, 3, 0, 4]]), &Tags::default(), scheme), 2);
        assert_eq!(points.len() + faces.len(), 1 + faces.edges().len(), "it is one disc");

        let (points, faces) = pole(360);
        let (points, _) = welded(&limit(&points, &faces, &Tags::default(), scheme), 1);
        let top = points.iter().min_by(|a, b| a.position.xy().norm().total_cmp(&b.position.xy().norm())).unwrap();
        assert_near(&top.normal, &Point::z(), 1e-9);
    }
}

#[test]
fn a_large_irregular_mesh_takes_its_first_step_plainly_and_keeps_its_addresses() {
    let (points, faces) = random_mesh(5, 36, true);
    let shape = limit(&points, &faces, &Tags::default(), Scheme::Sqrt3);
    assert_eq!(shape.roots.level, 1);
    assert!(is_watertight(&welded(&shape, 1).1));
    let gasket = Subset::new(shape.system.clone(), crate::attractor::ifs::MapSet::new(9, 1, &[7, 8, 9]).unwrap());
    assert_eq!(Level::points(Walk::new(&shape, &gasket), 2).exact().len(), 36 * 36 * 2 * 36);
}

#[test]
fn untidy_meshes_are_repaired_and_counted() {
    let warning = |count: usize, faces: &[&[u32]]| {
        repair(&random_points(count, 1), &polygons(faces), &Tags::default())
            .unwrap()
            .repairs
            .warning()
            .map(|warning| warning.to_string())
    };
    let says = |count, faces: &[&[u32]], words: &str| {
        assert_eq!(warning(count, faces).unwrap(), format!("repaired the mesh: {words}"))
    };
    assert_eq!(warning(4, &[&[0, 1, 2], &[0, 2, 3]]), None);
    says(
        5,
        &[&[0, 1, 2], &[1, 1, 2], &[1, 2, 0], &[0, 1, 0, 2]],
        "ignored 2 unused vertices, dropped 3 degenerate or repeated faces",
    );
    says(5, &[&[2, 1, 0], &[0, 2, 3], &[0, 3, 4]], "flipped 1 face");
    says(5, &[&[0, 1, 2], &[0, 3, 4]], "split 1 vertex");
    says(5, &[&[0, 1, 2], &[1, 0, 3], &[1, 0, 4]], "cut 1 non-manifold edge, split 2 vertices");
    let strip = warning(6, &[&[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 3, 0, 5]]).unwrap();
    assert!(strip.contains("cut 1 edge of a one-sided surface, split 2 vertices"), "{strip}");

    let (points, mut faces) = cube();
    let tidy = positions(&limit(&points, &faces, &Tags::default(), Scheme::CatmullClark), 2);
    faces.corners_mut()[..4].reverse();
    let (mended, tiles) = welded(&limit(&points, &faces, &Tags::default(), Scheme::CatmullClark), 2);
    assert!(is_watertight(&tiles) && mended.iter().all(|point| point.normal.dot(&point.position) > 0.0));
    assert!(farthest(&mended.iter().map(|point| point.position).collect::<Vec<_>>(), &tidy) < 1e-14);
}

#[test]
fn concave_faces_are_triangulated_inside_their_outline() {
    let ring = [(0, 0), (3, 0), (3, 3), (0, 3), (1, 1), (1, 2), (2, 2), (2, 1)]
        .map(|(x, y)| Point::new(x.into(), 0.0, y.into()));
    // A hook, and a square with a hole that a bridge leads to.
    for (face, area) in [(&[1, 7, 4, 5, 6, 2, 3, 0][..], 6.0), (&[0, 1, 2, 3, 0, 4, 5, 6, 7, 4], 8.0)] {
        let mut warnings = Warnings::default();
        let repaired = prepare(&ring, &polygons(&[face]), &Tags::default(), Scheme::Loop, &mut warnings).unwrap();
        let corner = |vertex: u32| ring[repaired.point_of[vertex as usize] as usize];
        let areas: Vec<f64> = repaired
            .mesh
            .faces
            .fans()
            .map(|[a, b, c]| -(corner(b) - corner(a)).cross(&(corner(c) - corner(a))).y / 2.0)
            .collect();
        assert!(areas.iter().all(|&area| area > 0.0) && areas.iter().sum::<f64>() == area, "{areas:?}");
        assert_eq!(warnings.sentences(), ["triangulated 1 face for Loop"]);
        assert!(
            Bounds::of(&positions(&limit(&ring, &polygons(&[face]), &Tags::default(), Scheme::Loop), 2)).size().y
                == 0.0
        );
    }
}
