//! Checks the repairs that go by position against the volumes and edges of the same meshes without faults.

use super::*;
use crate::attractor::schemes::tests::meshes::{cube, on_torus, random_mesh};
use crate::base::Point;
use std::f64::consts::TAU;

/// Faces by the positions of their corners.
pub type Soup = Vec<Vec<Point>>;

pub fn soup((points, faces): (Vec<Point>, Polygons)) -> Soup {
    faces.iter().map(|face| face.iter().map(|&corner| points[corner as usize]).collect()).collect()
}

/// Gives every corner a point of its own.
pub fn unwelded(soup: &Soup) -> (Vec<Point>, Polygons) {
    let mut numbers = 0..;
    (soup.concat(), soup.iter().map(|face| numbers.by_ref().take(face.len()).collect::<Vec<u32>>()).collect())
}

/// A surface over the unit square, as quads that share no vertices.
pub fn sheet([across, along]: [u32; 2], at: impl Fn(f64, f64) -> Point) -> Soup {
    let corner = |i: u32, j: u32| at(f64::from(i) / f64::from(across), f64::from(j) / f64::from(along));
    let quad = |i, j| vec![corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)];
    (0..across * along).map(|cell| quad(cell % across, cell / across)).collect()
}

pub fn cube_at(centre: impl Into<Point>, half_side: f64) -> Soup {
    let ((points, faces), centre) = (cube(), centre.into());
    soup((points.iter().map(|point| point * half_side + centre).collect(), faces))
}

fn reversed(soup: &Soup) -> Soup {
    soup.iter().map(|face| face.iter().rev().copied().collect()).collect()
}

pub fn triangulated(soup: &Soup) -> Soup {
    soup.iter().flat_map(|face| (2..face.len()).map(|i| vec![face[0], face[i - 1], face[i]])).collect()
}

fn tidied(soup: &Soup) -> (Vec<Point>, Repaired) {
    let (points, faces) = unwelded(soup);
    let repaired = repair(&points, &faces, &Tags { tidy: true, ..Tags::default() }).unwrap();
    (points, repaired)
}

/// Returns the signed volume of each body, which must all be closed.
#[track_caller]
fn volumes(soup: &Soup) -> Vec<f64> {
    let (points, Repaired { mesh, point_of, .. }) = tidied(soup);
    let mut bodies = UnionFind::new(mesh.faces.len());
    for half in 0..mesh.half_count() {
        bodies.union(mesh.face_of(half) as u32, mesh.face_of(mesh.twin(half).expect("it is closed")) as u32);
    }
    let mut volumes = std::collections::BTreeMap::new();
    for (number, face) in (0..).zip(mesh.faces.iter()) {
        let corners = || face.iter().map(|&vertex| points[point_of[vertex as usize] as usize]);
        *volumes.entry(bodies.find(number)).or_insert(0.0) +=
            vector_area(corners()).dot(&corners().next().unwrap()) / 6.0;
    }
    volumes.into_values().map(|volume| (volume * 1e3).round() / 1e3).collect()
}

#[test]
fn seams_close_across_rounding_but_not_across_a_real_gap() {
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut torus = soup(random_mesh(seed, 8, true));
        let exact = volumes(&torus);
        torus.iter_mut().flatten().flatten().for_each(|x| *x += 2e-6 * (random.f64() - 0.5));
        let (points, repaired) = tidied(&torus);
        assert_eq!((repaired.mesh.vertex_count(), repaired.repairs.welded_vertices), (64, points.len() - 64));
        assert!(exact.len() == 1 && (volumes(&torus)[0] - exact[0]).abs() < 2e-3);
    }
    let mut ajar = cube_at([0.0; 3], 1.0);
    ajar[1].iter_mut().for_each(|corner| corner.z += 0.003);
    assert_eq!(tidied(&ajar).1.mesh.vertex_count(), 12, "a lid that stands off stays a lid");
}

#[test]
fn t_junctions_close_and_leave_no_triangle_without_area() {
    let mut body = triangulated(&cube_at([0.0; 3], 1.0));
    let [a, b, c] = body.remove(0)[..] else { unreachable!() };
    let stops = [a, a.lerp(&b, 0.25), a.lerp(&b, 0.7), b];
    body.extend(stops.windows(2).map(|pair| vec![pair[0], pair[1], c]));
    assert_eq!(volumes(&body), [8.0]);
    let (points, mut repaired) = tidied(&body);
    assert_eq!((repaired.repairs.t_junctions, repaired.triangulate(&points)), (2, 1));
    let area = |face: &[u32]| {
        vector_area(face.iter().map(|&vertex| points[repaired.point_of[vertex as usize] as usize])).norm()
    };
    assert!(repaired.mesh.faces.len() == 16 && repaired.mesh.faces.iter().all(|face| area(face) > 0.9));
}

#[test]
fn tags_follow_the_points_that_they_name() {
    let (points, faces) = unwelded(&cube_at([0.0; 3], 1.0));
    let creases = vec![Crease { edge: [20, 21], sharpness: 2.0 }];
    let tags = Tags { creases, corners: vec![Corner { point: 23, sharpness: 3.0 }], tidy: true, ..Tags::default() };
    let Repaired { mesh, point_of, .. } = repair(&points, &faces, &tags).unwrap();
    let at = |vertex: u32| points[point_of[vertex as usize] as usize];
    let sharp: Vec<Point> =
        (0..24).filter(|&half| mesh.edge_sharpness[half] == 2.0).map(|half| at(mesh.origin(half))).collect();
    assert!(sharp.len() == 2 && sharp.contains(&points[20]) && sharp.contains(&points[21]));
    assert_eq!(at(mesh.vertex_sharpness.iter().position(|&sharpness| sharpness == 3.0).unwrap() as u32), points[23]);
}

#[test]
fn bodies_that_touch_at_a_corner_an_edge_or_a_face_stay_separate_and_closed() {
    for other in [[2.0, 2.0, 2.0], [2.0, 2.0, 0.0], [2.0, 0.0, 0.0]] {
        let both = [cube_at([0.0; 3], 1.0), cube_at(other, 1.0)].concat();
        for (seed, faces) in [both.clone(), triangulated(&both), reversed(&both)].iter().enumerate() {
            let mut shuffled = faces.clone();
            fastrand::Rng::with_seed(seed as u64).shuffle(&mut shuffled);
            assert_eq!(volumes(&shuffled), [8.0, 8.0], "{other:?}, {seed}");
        }
    }
    let block: Soup = (0..8).flat_map(|i| cube_at([1, 2, 4].map(|bit| f64::from(i / bit % 2) * 2.0), 1.0)).collect();
    assert_eq!(volumes(&block), [8.0; 8]);
}

#[test]
fn a_back_to_front_repeat_goes_whether_of_a_body_a_face_or_a_sheet() {
    let body = cube_at([0.0; 3], 1.0);
    assert_eq!(volumes(&[body.clone(), reversed(&body)].concat()), [8.0]);
    assert_eq!(volumes(&[reversed(&body)[..1].to_vec(), body.clone()].concat()), [8.0]);
    let sheet = body[..3].to_vec();
    let (_, repaired) = tidied(&[sheet.clone(), reversed(&sheet)].concat());
    assert_eq!((repaired.mesh.faces.len(), repaired.repairs.dropped_backs, repaired.repairs.dropped_faces), (3, 3, 0));
}

#[test]
fn shells_face_outwards_and_cavities_inwards() {
    let (outer, hollow, kernel) = (cube_at([0.0; 3], 3.0), reversed(&cube_at([0.0; 3], 2.0)), cube_at([0.0; 3], 1.0));
    let nested = [outer.clone(), hollow, kernel].concat();
    assert_eq!(volumes(&nested), [216.0, -64.0, 8.0]);
    assert_eq!(volumes(&reversed(&nested)), [216.0, -64.0, 8.0]);
    for beside in [[9.0, 0.0, 0.0], [3.0, 0.0, 0.0]] {
        assert_eq!(volumes(&[outer.clone(), reversed(&cube_at(beside, 1.0))].concat()), [216.0, 8.0], "{beside:?}");
    }
    let in_the_hole = [soup(random_mesh(1, 12, true)), reversed(&cube_at([0.0; 3], 0.5))].concat();
    assert_eq!(volumes(&in_the_hole)[1], 1.0, "within a ring's bounds is not within the ring");
}

#[test]
fn quads_come_back_by_the_files_order_or_by_their_shape() {
    let torus = sheet([14, 9], |u, v| on_torus(u % 1.0 * TAU, v % 1.0 * TAU));
    let joined = |triangles: &Soup| {
        let (points, faces) = unwelded(triangles);
        let repaired = repair(&points, &faces, &Tags { tidy: true, quads: true, ..Tags::default() }).unwrap();
        soup((repaired.point_of.iter().map(|&point| points[point as usize]).collect(), repaired.mesh.faces))
    };
    let mut triangles = triangulated(&torus);
    assert_eq!(joined(&triangles), torus);
    fastrand::Rng::with_seed(1).shuffle(&mut triangles);
    let found = joined(&triangles);
    let is_found = |quad: &Vec<Point>| found.iter().any(|other| quad.iter().all(|corner| other.contains(corner)));
    assert!(found.len() == torus.len() && torus.iter().all(is_found));
}

#[test]
fn a_bvh_finds_what_a_search_of_everything_does() {
    let points = crate::attractor::schemes::tests::random_points(700, 3);
    let tree = Bvh::new(600, |index| crate::base::Bounds::of([&points[index]]));
    for query in &points[600..] {
        let distance = |index: usize| (points[index] - query).norm_squared();
        let expected = (0..600).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        assert_eq!(tree.nearest(query, f64::INFINITY, |index| Some((distance(index), index))), expected);
    }
}
