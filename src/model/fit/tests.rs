//! Fits to models with closed forms, measured by those forms and not by the fit's own searches.

use super::cage::fit;
use super::*;
use crate::attractor::mesh::tests::{Soup, cube_at, sheet, soup, triangulated, unwelded};
use crate::attractor::mesh::{Boundary, Polygons, Tags, Triangle, UnionFind, repair};
use crate::attractor::schemes::Scheme;
use crate::attractor::schemes::tests::meshes::{cube, is_watertight, limit, on_torus, schemes, welded};
use crate::base::{Cancel, Point, ProgressMonitor};
use std::f64::consts::{PI, TAU};

fn torus(resolution: u32) -> Soup {
    sheet([2 * resolution, resolution], |u, v| on_torus(u * TAU, v * TAU))
}

const EARS: [Point; 2] = [Point::new(0.6, 0.0, 0.8), Point::new(-0.6, 0.0, 0.8)];

/// A lumpy ball with two long ears.
fn creature_radius(direction: &Point) -> f64 {
    let ears: f64 = EARS.iter().map(|ear| 1.1 * (-(direction - ear).norm_squared() / 0.02).exp()).sum();
    1.0 + 0.08 * (3.0 * direction.x + 1.0).sin() * (4.0 * direction.y).cos() + ears
}

/// A mesh of the creature. It is rough, as a scan is, and has a pole of slivers at each end.
fn creature() -> Soup {
    triangulated(&sheet([160, 80], |u, v| {
        let (ring, around) = ((v * PI).sin() * f64::from(v < 1.0), (u % 1.0) * TAU);
        let direction = Point::new(ring * around.sin(), -(v * PI).cos(), ring * around.cos());
        direction * (creature_radius(&direction) + 0.001 * (900.0 * direction.dot(&Point::new(0.3, 0.5, 0.8))).sin())
    }))
}

/// A square plate of side 4 and height 1 with a round hole of radius 1, in slivers and fans as CAD writes it.
fn plate() -> Soup {
    let hole = |u: f64| Point::new(((u % 1.0) * TAU).cos(), ((u % 1.0) * TAU).sin(), 0.0);
    let edge = |u: f64| hole(u) * 2.0 / hole(u).amax();
    let profile =
        |u: f64, v: f64| [hole(u), edge(u), edge(u) + Point::z(), hole(u) + Point::z()][(v * 4.0) as usize % 4];
    triangulated(&sheet([96, 4], profile))
}

struct Outcome {
    cage: Fitted,
    /// The limit surface, three steps down.
    points: Vec<Point>,
    tiles: Polygons,
    distances: Distances,
}

fn request(faces: usize) -> Request {
    Request { faces, scheme: Scheme::Loop, boundary: Boundary::EdgeOnly, crease_angle: None }
}

fn model(soup: &Soup) -> Model {
    let (points, faces) = unwelded(soup);
    Model::new(&points, &faces, &Tags::default()).unwrap()
}

fn fitted(soup: &Soup, request: Request) -> Outcome {
    let model = model(soup);
    let cage = ProgressMonitor::none(|progress| fit(&model, &request, progress)).unwrap();
    let tags = cage.tags(request.boundary);
    assert_eq!(repair(&cage.points, &cage.faces, &tags).unwrap().repairs.warning(), None, "the cage is tidy");
    let shape = limit(&cage.points, &cage.faces, &tags, request.scheme);
    let (points, tiles) = welded(&shape, if request.scheme == Scheme::Sqrt3 { 2 } else { 3 });
    let points = points.iter().map(|point| point.position).collect();
    Outcome { cage, points, tiles, distances: Distances::between(&model, &shape) }
}

impl Outcome {
    fn euler_number(&self) -> i64 {
        (self.cage.points.len() + self.cage.faces.len()) as i64 - self.cage.faces.edges().len() as i64
    }

    fn parts(&self) -> usize {
        let mut groups = UnionFind::new(self.cage.points.len());
        self.cage.faces.sides().for_each(|[a, b]| groups.union(a, b));
        (0..).zip(groups.into_representatives()).filter(|(point, name)| point == name).count()
    }

    /// The share of the cage's faces with no angle under 20°.
    fn round_share(&self) -> f64 {
        let is_round =
            |face: &[u32; 3]| Triangle(face.map(|i| self.cage.points[i as usize])).least_angle() >= 20f64.to_radians();
        self.cage.faces.fans().filter(is_round).count() as f64 / self.cage.faces.len() as f64
    }

    fn volume(&self) -> f64 {
        self.tiles.fans().map(|face| Triangle(face.map(|i| self.points[i as usize])).cone()).sum()
    }

    #[track_caller]
    fn assert_is_close(&self) {
        assert!(self.distances.mean < 0.002 && self.distances.percentile_99 < 0.01, "{:?}", self.distances);
    }
}

/// Runs some work and cancels it once its progress passes a share. Also returns every share that it reported.
pub fn cancelled_past<T>(last: f64, work: impl FnOnce(ProgressMonitor) -> T) -> (T, Vec<f64>) {
    let (cancel, shares) = (Cancel::default(), std::cell::RefCell::new(Vec::new()));
    let report = |share: f64| {
        shares.borrow_mut().push(share);
        if share > last {
            cancel.request();
        }
    };
    (work(ProgressMonitor { cancel: &cancel, report: &report }), shares.into_inner())
}

#[test]
fn a_scan_keeps_both_ears_in_even_faces() {
    let outcome = fitted(&creature(), request(500));
    outcome.assert_is_close();
    assert!(outcome.cage.faces.len() == 500 && outcome.round_share() > 0.9 && outcome.cage.creases.is_empty());
    assert!(is_watertight(&outcome.tiles) && outcome.euler_number() == 2);
    for ear in EARS {
        let tip = ear * creature_radius(&ear);
        assert!(outcome.points.iter().any(|point| (point - tip).norm() < 0.04), "an ear reaches its tip");
    }
}

#[test]
fn every_scheme_meets_a_torus_and_the_reported_distance_is_the_true_one() {
    let diagonal = 132f64.sqrt();
    for scheme in schemes() {
        let outcome = fitted(&torus(100), Request { scheme, ..request(60) });
        let mut sum = [0.0; 2];
        for triangle in outcome.tiles.fans().map(|face| Triangle(face.map(|i| outcome.points[i as usize]))) {
            let miss = |point: &Point| ((point.xy().norm() - 3.0).hypot(point.z) - 1.0).abs() / diagonal;
            sum = [sum[0] + triangle.area() * triangle.0.iter().map(miss).sum::<f64>() / 3.0, sum[1] + triangle.area()];
        }
        let mean = sum[0] / sum[1];
        assert!(
            mean < 0.004 && (outcome.distances.mean / mean - 1.0).abs() < 0.1,
            "{scheme:?}: {mean}, {:?}",
            outcome.distances
        );
        assert!(is_watertight(&outcome.tiles) && outcome.euler_number() == 0);
    }
}

#[test]
fn a_machined_part_keeps_its_edges_corners_and_volume_and_loses_its_slivers() {
    let outcome = fitted(&plate(), request(1500));
    outcome.assert_is_close();
    assert!((outcome.volume() / (16.0 - PI) - 1.0).abs() < 0.002, "{}", outcome.volume());
    assert!(is_watertight(&outcome.tiles) && outcome.euler_number() == 0 && outcome.round_share() > 0.97);
    for corner in (0..8).map(|i| Point::new([-2.0, 2.0][i % 2], [-2.0, 2.0][i / 2 % 2], (i / 4) as f64)) {
        assert!(outcome.points.iter().any(|point| (point - corner).norm() < 2e-3), "{corner:?}");
    }
    let length = |&[a, b]: &[u32; 2]| (outcome.cage.points[a as usize] - outcome.cage.points[b as usize]).norm();
    let creases: f64 = outcome.cage.creases.iter().map(length).sum();
    assert!((creases / (36.0 + 2.0 * TAU) - 1.0).abs() < 0.01, "the creases are the part's edges: {creases}");
    assert!(fitted(&plate(), Request { crease_angle: Some(180.0), ..request(300) }).cage.creases.is_empty());
}

#[test]
fn a_cage_may_be_finer_than_its_model_and_far_from_the_origin() {
    let far = Point::new(5e5, 5.4e6, 300.0);
    let outcome = fitted(&cube_at(far, 1.0), request(400));
    assert!(outcome.cage.faces.len() == 400 && outcome.round_share() == 1.0);
    assert!(outcome.points.iter().all(|point| ((point - far).amax() - 1.0).abs() < 3e-3));
}

#[test]
fn boundaries_and_separate_parts_stay() {
    let wavy = sheet([40, 40], |u, v| Point::new(2.0 * u + 5.0, 2.0 * v, 0.2 * (5.0 * u + 3.0 * v * v).sin()));
    let tube = sheet([60, 30], |u, v| {
        Point::new(((u % 1.0) * TAU).cos(), ((u % 1.0) * TAU).sin(), 2.0 * v) * (1.0 + 0.1 * (u * TAU).sin() * v)
    });
    let crumb: Soup =
        torus(12).iter().map(|face| face.iter().map(|point| point * 0.02 + Point::x() * 3.0).collect()).collect();
    let outcome = fitted(&[wavy.clone(), tube, crumb].concat(), request(400));
    outcome.assert_is_close();
    assert_eq!((outcome.parts(), outcome.euler_number()), (3, 1));
    assert!(outcome.points.iter().any(|point| (point - wavy[0][0]).norm() < 0.01), "the sheet keeps its corner");
}

#[test]
fn too_few_faces_give_as_many_as_the_topology_needs() {
    let outcome = fitted(&torus(20), request(1));
    assert!(
        (14..40).contains(&outcome.cage.faces.len()) && outcome.euler_number() == 0 && is_watertight(&outcome.tiles)
    );
    assert_eq!(fitted(&soup(cube()), request(1)).cage.faces.len(), 4);
}

#[test]
fn the_cage_is_the_same_for_any_number_of_threads() {
    let model = model(&creature());
    let with = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| ProgressMonitor::none(|progress| fit(&model, &request(200), progress)).unwrap())
    };
    assert!(with(1) == with(5));
}

#[test]
fn progress_rises_to_one_and_cancelling_stops_it() {
    let model = model(&torus(30));
    for cancel_at in [0.1, 0.6, 2.0] {
        let (outcome, shares) = cancelled_past(cancel_at, |progress| fit(&model, &request(100), progress));
        assert!(
            shares.is_sorted()
                && outcome.is_ok() == (cancel_at > 1.0)
                && outcome.is_ok() == (shares.last() == Some(&1.0))
        );
    }
}

#[test]
fn any_tangle_of_faces_gives_a_finite_cage_or_an_error() {
    let mut fitted = 0;
    for seed in 0..crate::model::io::read::tests::rounds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        // On a small grid, points coincide and faces are flat, repeated and crowded.
        let points: Vec<Point> = (0..9).map(|_| Point::from_fn(|_, _| f64::from(random.u8(..3)))).collect();
        let mut face = |_| (0..random.usize(3..6)).map(|_| random.u32(..9)).collect::<Vec<_>>();
        let faces: Polygons = (0..1 + seed % 14).map(&mut face).collect();
        let Ok(model) = Model::new(&points, &faces, &Tags::default()) else { continue };
        let cage = ProgressMonitor::none(|progress| fit(&model, &request(1 + seed as usize % 50), progress)).unwrap();
        assert!(cage.points.iter().all(|point| point.norm() < 100.0), "seed {seed}");
        fitted += 1;
    }
    assert!(fitted > 30);
}

fn options(faces: Option<usize>) -> FitOptions {
    FitOptions {
        faces,
        detail: None,
        wrap: None,
        scheme: Scheme::Loop,
        boundary: Boundary::EdgeOnly,
        crease_angle: None,
    }
}

/// Runs a whole fit, and also returns its welded limit surface after some steps.
fn whole_fit(soup: &Soup, options: FitOptions, steps: u32) -> (WholeFit, Outcome) {
    let model = model(soup);
    let found = ProgressMonitor::none(|progress| options.fit(&model, progress)).unwrap();
    let (cage, tags) = (found.cage.clone(), found.cage.tags(options.boundary));
    let surface = CageSurface::new(&cage.points, &cage.faces, &tags, options.scheme, found.offsets.clone()).unwrap();
    let ((points, tiles), distances) = (welded(surface.shape(), steps), Distances::between(&model, surface.shape()));
    (found, Outcome { cage, points: points.iter().map(|point| point.position).collect(), tiles, distances })
}

#[test]
fn detail_brings_a_coarse_cage_onto_a_scan_under_every_scheme() {
    for (scheme, levels) in [
        (Scheme::Loop, 4),
        (Scheme::CatmullClark, 4),
        (Scheme::Sqrt3, 2),
        (Scheme::Butterfly, 4),
        (Scheme::DooSabin, 4),
    ] {
        let (_, outcome) =
            whole_fit(&creature(), FitOptions { scheme, detail: Some(levels), ..options(Some(100)) }, levels as u32);
        let miss = |point: &Point| (point.norm() - creature_radius(&point.normalize())).abs();
        let mean = outcome.points.iter().map(miss).sum::<f64>() / outcome.points.len() as f64;
        // The miss is along the radius, which is steep on the ears, and includes the scan's own noise of 0.001.
        assert!(mean < 0.006 && is_watertight(&outcome.tiles), "{scheme:?}: {mean}");
        assert!(
            outcome.distances.mean < 2e-4 && outcome.distances.percentile_99 < 1.5e-3,
            "{scheme:?}: {:?}",
            outcome.distances
        );
    }
}

fn studded_ring() -> Soup {
    let stud = |number: u32| cube_at(on_torus(f64::from(number) * TAU / 120.0, f64::from(number) * 2.4), 0.05);
    torus(40).into_iter().chain((0..120).flat_map(stud)).collect()
}

#[test]
fn a_hundred_studs_do_not_starve_the_body() {
    let (found, outcome) = whole_fit(&studded_ring(), options(Some(500)), 2);
    assert!((outcome.volume() / (6.0 * PI * PI) - 1.0).abs() < 0.02 && outcome.parts() == 121, "{}", outcome.volume());
    assert!(outcome.distances.percentile_99 < 0.015 && found.deviation.faults().is_empty(), "{:?}", found.deviation);
}

#[test]
fn a_fit_that_is_far_off_says_by_how_much() {
    let (found, outcome) = whole_fit(&plate(), options(Some(1)), 4);
    let share = outcome.volume() / (16.0 - PI);
    assert!(found.deviation.volume.is_some_and(|own| (own - share).abs() < 0.01), "{share}, {:?}", found.deviation);
    assert!(found.deviation.faults()[0].to_string().contains("it strays by"));
    let shrunk = Deviation { percentile_99: 0.001, volume: Some(0.77), overlap: 1.0 };
    assert_eq!(
        Vec::from_iter(shrunk.faults().iter().map(ToString::to_string)).concat(),
        "it has 77% of the model's volume"
    );
}

#[test]
fn a_wrap_is_one_closed_body_around_parts_that_cross_and_a_box_with_a_window() {
    // The lid of the large box has a hole, and a loose part lies inside.
    let mut walls = cube_at(Point::zeros(), 1.0);
    walls.retain(|face| face.iter().any(|corner| corner.z < 0.0));
    let lid = sheet([9, 9], |u, v| Point::new(2.0 * u - 1.0, 2.0 * v - 1.0, 1.0));
    walls.extend(lid.into_iter().enumerate().filter(|(cell, _)| *cell != 40).map(|(_, face)| face));
    let parts = [walls, cube_at(Point::x(), 0.5), cube_at(Point::zeros(), 0.2)].concat();
    let (found, outcome) = whole_fit(&parts, FitOptions { detail: Some(3), wrap: Some(true), ..options(Some(300)) }, 3);
    assert!(is_watertight(&outcome.tiles) && (outcome.parts(), outcome.euler_number()) == (1, 2));
    assert!((outcome.volume() / 8.5 - 1.0).abs() < 0.02 && found.deviation.overlap > 0.98, "{}", outcome.volume());
}

#[test]
fn an_automatic_fit_takes_only_what_the_model_needs_and_keeps_what_is_given() {
    let levels = |found: &WholeFit| found.offsets.as_ref().map_or(0, |offsets| offsets.levels.len());
    let chosen =
        |soup: &Soup, options| Some(whole_fit(soup, options, 0).0).map(|own| (own.faces, levels(&own), own.is_wrapped));
    assert_eq!(chosen(&soup(cube()), options(None)), Some((300, 0, false)));
    assert!(matches!(chosen(&creature(), options(None)), Some((300, 2..=4, false))));
    assert_eq!(chosen(&creature(), FitOptions { detail: Some(1), ..options(None) }).map(|own| own.1), Some(1));
    assert!(matches!(chosen(&studded_ring(), options(None)), Some((300, 1.., true))));
}

#[test]
fn the_overlap_of_silhouettes_is_that_of_their_areas() {
    let triangles =
        |soup: Soup| Vec::from_iter(triangulated(&soup).iter().map(|face| Triangle([face[0], face[1], face[2]])));
    let [one, shifted] = [0.0, 0.5].map(|x| triangles(cube_at(Point::x() * x, 1.0)));
    assert!(
        (silhouette::overlap([&one, &shifted]) - 1.5 / 2.5).abs() < 0.005 && silhouette::overlap([&one, &one]) == 1.0
    );
}
