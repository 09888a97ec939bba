use super::polyline::{crossings, distance_to_segment, simplify};
use super::*;
use std::f64::consts::TAU;

fn points(list: &[[f64; 2]]) -> Vec<Point2> {
    list.iter().map(|&point| point.into()).collect()
}

fn hump() -> Vec<Point2> {
    points(&[[0.0, 0.0], [0.2, 0.5], [0.5, 0.3], [0.7, -0.1], [1.0, 0.0]])
}

fn unit() -> Base {
    Base::new(&points(&[[0.0, 0.0], [1.0, 0.0]]), Spline::BSpline, Extension::Clamp).unwrap()
}

const ONCE: Iteration =
    Iteration { path: &[], multiplicity: 1.0, generations: 1, flips: &[], sides: 1, origin: Point2::new(0.0, 0.0) };

fn traced(base: Base, options: &Iteration) -> Vec<Point2> {
    HoistedCurve::new(base, options).unwrap().1.points
}

/// The greatest distance from a point of one path to the other path.
fn stray(from: &[Point2], to: &[Point2]) -> f64 {
    crate::attractor::schemes::tests::assert_finite(from.iter().chain(to));
    let nearest =
        |point| to.windows(2).map(|pair| distance_to_segment(point, &pair[0], &pair[1])).fold(f64::MAX, f64::min);
    from.iter().map(nearest).fold(0.0, f64::max)
}

/// The paper's own method, sampled so finely that its error is negligible: a B-spline from its basis functions,
/// measured by chords.
struct Sampled {
    points: Vec<Point2>,
    lengths: Vec<f64>,
}

impl Sampled {
    fn new(control: &[Point2]) -> Self {
        const PER_SPAN: u32 = 40_000;
        let last = control.len() - 1;
        let padded = [&[2.0 * control[0] - control[1]], control, &[2.0 * control[last] - control[last - 1]]].concat();
        let at = |p: &[Point2], t: f64| {
            let [s, cube] = [1.0 - t, t.powi(3)];
            (p[0] * s.powi(3)
                + p[1] * (3.0 * cube - 6.0 * t * t + 4.0)
                + p[2] * (3.0 * s.powi(3) - 6.0 * s * s + 4.0)
                + p[3] * cube)
                / 6.0
        };
        let of_span = |span| (0..PER_SPAN).map(move |i| at(span, f64::from(i) / f64::from(PER_SPAN)));
        let points: Vec<Point2> = padded.windows(4).flat_map(of_span).chain([Point2::x()]).collect();
        let mut lengths = vec![0.0];
        points.windows(2).for_each(|pair| lengths.push(lengths[lengths.len() - 1] + (pair[1] - pair[0]).norm()));
        Self { points, lengths }
    }

    /// Evaluates the curve at a share of its length. Beyond its ends it continues rotated by half a turn.
    fn at(&self, share: f64) -> Point2 {
        if !(0.0..=1.0).contains(&share) {
            let end = share.clamp(0.0, 1.0);
            return Point2::x() * (2.0 * end) - self.at(2.0 * end - share);
        }
        let length = share * self.lengths[self.lengths.len() - 1];
        let after = self.lengths.partition_point(|&reached| reached < length).max(1);
        self.points[after - 1].lerp(
            &self.points[after],
            (length - self.lengths[after - 1]) / (self.lengths[after] - self.lengths[after - 1]),
        )
    }

    fn generation(&self, generations: u32, copies: f64, share: f64) -> Point2 {
        if generations == 0 {
            return self.at(share);
        }
        let copy = (share * copies).floor().min(copies - 1.0);
        let point = (self.generation(generations - 1, copies, share * copies - copy) + Point2::x() * copy) / copies;
        let tangent = (self.at(point.x + 2e-5) - self.at(point.x - 2e-5)).normalize();
        self.at(point.x) + Point2::new(-tangent.y, tangent.x) * point.y
    }
}

#[test]
fn a_tracing_keeps_its_tolerance_against_an_independent_evaluation() {
    let bump = points(&[[0., 0.], [0.2, 0.], [0.38, 0.], [0.38, 0.3], [0.62, 0.3], [0.62, 0.], [0.8, 0.], [1., 0.]]);
    for (control, multiplicity, generations) in [(hump(), 3.0, 3), (bump, 5.0, 4)] {
        let (base, plain) = (Base::new(&control, Spline::BSpline, Extension::Rotate).unwrap(), Sampled::new(&control));
        let (_, Tracing { points, parameters }) =
            HoistedCurve::new(base, &Iteration { multiplicity, generations, ..ONCE }).unwrap();
        let mut random = fastrand::Rng::with_seed(15);
        for share in (0..100_000).map(|_| random.f64()) {
            let (after, point) =
                (parameters.partition_point(|&own| own < share), plain.generation(generations, multiplicity, share));
            let miss = distance_to_segment(&point, &points[after - 1], &points[after]);
            assert!(miss < TOLERANCE, "{miss} at {share}");
        }
    }
}

#[test]
fn a_close_view_is_as_fine_as_it_asks_and_costs_no_more_points() {
    let base = Base::new(&hump(), Spline::BSpline, Extension::Rotate).unwrap();
    let (curve, whole) = HoistedCurve::new(base, &Iteration { multiplicity: 4.0, generations: 7, ..ONCE }).unwrap();
    for radius in [1e-3, 1e-6, 1e-9] {
        let (centre, tolerance) = (curve.at(0.3), radius * 1e-4);
        let close = curve.closer(&whole, centre, radius, tolerance);
        let around = (-100..=100).map(|step| curve.at(0.3 + f64::from(step) * radius / 400.0));
        let around: Vec<Point2> = around.filter(|point| (point - centre).norm() < radius).collect();
        assert!(around.len() > 20 && stray(&around, &close) < 2.0 * tolerance, "{radius}: {}", stray(&around, &close));
        assert!(stray(&around, &whole.points) > 10.0 * tolerance && close.len() < whole.points.len() + 50_000);
    }
}

#[test]
fn the_unit_segment_is_neutral_on_both_sides() {
    let segment = points(&[[0.0, 0.0], [1.0, 0.0]]);
    for spline in [Spline::BSpline, Spline::CatmullRom] {
        let base = || Base::new(&hump(), spline, Extension::Rotate).unwrap();
        let [hoisted, itself] = [Iteration { path: &segment, ..ONCE }, Iteration { generations: 0, ..ONCE }]
            .map(|options| traced(base(), &options));
        assert!(stray(&hoisted, &itself).max(stray(&itself, &hoisted)) < TOLERANCE);
        assert_eq!(stray(&hump(), &itself) < TOLERANCE, spline == Spline::CatmullRom);
    }
    let wild = points(&[[0.1, 0.1], [-0.4, 0.3], [1.6, -0.2], [0.1, 0.1]]);
    let hoisted = traced(unit(), &Iteration { path: &wild, ..ONCE });
    assert!(stray(&hoisted, &wild).max(stray(&wild, &hoisted)) < 1e-12);
}

#[test]
fn hoisting_onto_a_half_circle_gives_polar_coordinates() {
    let polar = |share: f64, radius: f64| {
        Point2::new(0.5 - radius * (share * std::f64::consts::PI).cos(), radius * (share * std::f64::consts::PI).sin())
    };
    // Unevenly spaced, so that only arclength gives the right angles.
    let control: Vec<Point2> =
        (0..=200).map(|i| f64::from(i) / 200.0).map(|t| polar(t * (1.0 + t) / 2.0, 0.5)).collect();
    let base = Base::new(&control, Spline::CatmullRom, Extension::Clamp).unwrap();
    for (x, y) in [(0.25, 0.1), (0.5, -0.2), (0.9, 0.3)] {
        assert!((base.hoist(&Point2::new(x, y)) - polar(x, 0.5 + y)).norm() < 1e-4);
    }
}

#[test]
fn the_five_boundary_modes_continue_the_base_as_named() {
    let base = |extension| Base::new(&hump(), Spline::BSpline, extension).unwrap();
    let (early, late) = (base(Extension::Clamp).frame(0.3).origin, base(Extension::Clamp).frame(0.7).origin);
    let expected = [
        (Extension::Clamp, [1.0 + 0.3 * base(Extension::Clamp).length(), 0.0]),
        (Extension::Repeat, [1.0 + early.x, early.y]),
        (Extension::ReflectX, [1.0 + early.x, -early.y]),
        (Extension::ReflectY, [2.0 - late.x, late.y]),
        (Extension::Rotate, [2.0 - late.x, -late.y]),
    ];
    for (extension, point) in expected {
        let base = base(extension);
        assert!((base.frame(1.3).origin - Point2::from(point)).norm() < 1e-12, "{extension:?}");
        for t in [-1.4, -0.3, 1.3, 2.6] {
            let travel = (base.frame(t + 1e-4).origin - base.frame(t - 1e-4).origin) / 2e-4;
            assert!((travel - base.frame(t).tangent * base.length()).norm() < 0.01, "{extension:?} at {t}");
        }
    }
}

#[test]
fn copies_are_flipped_in_turn_and_the_last_may_be_partial() {
    let tooth = points(&[[0.0, 0.0], [0.25, 0.5], [1.0, 0.0]]);
    let has_peaks = |flips: &[Flip], peaks: &[[f64; 2]]| {
        let row = traced(unit(), &Iteration { path: &tooth, multiplicity: 4.0, flips, ..ONCE });
        stray(&Vec::from_iter(points(peaks).iter().map(|peak| peak / 4.0)), &row) < 1e-12
    };
    let all = [Flip::Repeat, Flip::ReflectY, Flip::ReflectX, Flip::Rotate];
    assert!(has_peaks(&all, &[[0.25, 0.5], [1.75, 0.5], [2.25, -0.5], [3.75, -0.5]]));
    assert!(has_peaks(&[Flip::Repeat, Flip::Rotate], &[[2.25, 0.5], [3.75, -0.5]]) && !has_peaks(&[], &[[3.75, -0.5]]));
    // One and a half tents end at the second peak, (1.5, 0.5), which is then turned onto (1, 0).
    let tent = points(&[[0.0, 0.0], [0.5, 0.5], [1.0, 0.0]]);
    for flips in [[Flip::Repeat], [Flip::ReflectY]] {
        let partial = traced(unit(), &Iteration { path: &tent, multiplicity: 1.5, flips: &flips, ..ONCE });
        assert!(
            stray(&points(&[[0.6, -0.2]]), &partial) < 1e-12
                && (partial[partial.len() - 1] - Point2::x()).norm() < 1e-12
        );
    }
}

#[test]
fn sides_close_the_curve_into_a_star() {
    let peak = points(&[[0.0, 0.0], [0.5, 0.5], [1.0, 0.0]]);
    let star = traced(unit(), &Iteration { path: &peak, sides: 4, ..ONCE });
    let diamond = points(&[[0.5, 0.5], [1.5, -0.5], [0.5, -1.5], [-0.5, -0.5], [0.5, 0.5]]);
    assert!(stray(&star, &diamond).max(stray(&diamond, &star)) < 1e-12 && star[star.len() - 1].norm() < 1e-12);
}

#[test]
fn simplifying_keeps_its_tolerance_and_filling_is_even_odd() {
    let wave: Vec<Point2> =
        (0..=1000).map(|i| f64::from(i) / 1000.0).map(|x| Point2::new(x, (9.0 * x).sin() / 4.0)).collect();
    let simple = simplify(&wave, 1e-3);
    assert!(simple.len() < 80 && stray(&wave, &simple) <= 1e-3);
    let nested =
        points(&[[0., 0.], [4., 0.], [4., 4.], [0., 4.], [0., 0.], [1., 1.], [3., 1.], [3., 3.], [1., 3.], [1., 1.]]);
    assert_eq!(crossings(&nested, 1.0..3.0, 1), [[0.0, 1.0, 3.0, 4.0]]);
}

#[test]
fn a_star_crosses_itself_five_times_and_a_crossing_at_a_vertex_counts_once() {
    let star: Vec<Point2> =
        (0..=5).map(|i| f64::from(2 * i % 5) * TAU / 5.0).map(|a| Point2::new(a.cos(), a.sin())).collect();
    let inner = (TAU / 5.0).cos() / (TAU / 10.0).cos();
    let found = self_crossings(&star).unwrap();
    assert!(found.len() == 5 && found.iter().all(|point| (point.norm() - inner).abs() < 1e-12));
    let through_a_vertex = points(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [1.0, 1.0], [1.0, 0.0], [1.0, -1.0]]);
    assert_eq!(self_crossings(&through_a_vertex).unwrap(), [Point2::x()]);
}

#[test]
fn kochs_generations_have_their_lengths_changes_and_dimension() {
    let bump = |path: &Vec<Point2>| {
        let shape = points(&[[0.0, 0.0], [1.0 / 3.0, 0.0], [0.5, 12f64.powf(-0.5)], [2.0 / 3.0, 0.0]]);
        let on_segment =
            |ends: &[Point2]| Vec::from_iter(shape.iter().map(|at| ends[0] + onto_chord(&(ends[1] - ends[0]), at)));
        Some(path.windows(2).flat_map(on_segment).chain([Point2::x()]).collect())
    };
    let found = generations::measure(std::iter::successors(Some(points(&[[0.0, 0.0], [1.0, 0.0]])), bump).take(6));
    for (number, own) in (0..).zip(&found) {
        assert!((own.length - (4f64 / 3.0).powi(number)).abs() < 1e-12 && own.crossings == Some(0));
        assert!(
            own.change.is_some_and(|change| (change - 3f64.powi(1 - number) / 12f64.sqrt()).abs() < 1e-12)
                == (number > 0)
        );
    }
    let limit = generations::LimitEstimate::new(&found, 4.0).unwrap();
    assert!(limit.seems_to_converge == Some(true) && (limit.dimension.unwrap() - 4f64.log(3.0)).abs() < 1e-9);
    assert!(generations::LimitEstimate::new(&found[..2], 4.0).is_none());
}

#[test]
fn the_estimated_limit_agrees_with_boxes_that_are_counted_and_a_single_copy_has_none() {
    let of = |multiplicity: f64, count: u32| {
        let base = || Base::new(&hump(), Spline::BSpline, Extension::Rotate).unwrap();
        let curves: Vec<_> =
            (0..=count).map(|generations| traced(base(), &Iteration { multiplicity, generations, ..ONCE })).collect();
        (generations::LimitEstimate::new(&generations::measure(curves.iter().cloned()), multiplicity).unwrap(), curves)
    };
    let (limit, curves) = of(4.0, 6);
    let boxes = |side: f64| {
        let steps =
            curves[6].windows(2).flat_map(|ends| (0..8).map(|step| ends[0].lerp(&ends[1], f64::from(step) / 8.0)));
        rustc_hash::FxHashSet::from_iter(steps.map(|at| (at / side).map(|along| along.floor() as i32))).len() as f64
    };
    let counted = (boxes(1.0 / 1024.0) / boxes(1.0 / 16.0)).log(64.0);
    assert!((limit.dimension.unwrap() - counted).abs() < 0.06, "{limit:?}, but {counted}");
    assert_eq!(of(1.0, 5).0.dimension, None);
}
