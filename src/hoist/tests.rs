use super::polyline::{crossings, distance_to_segment, simplify};
use super::*;

fn points(list: &[[f64; 2]]) -> Vec<Point2> {
    list.iter().map(|&point| point.into()).collect()
}

fn hump() -> Vec<Point2> {
    points(&[[0.0, 0.0], [0.2, 0.5], [0.5, 0.3], [0.7, -0.1], [1.0, 0.0]])
}

/// The greatest distance from a point of one path to the other path.
fn stray(from: &[Point2], to: &[Point2]) -> f64 {
    crate::schemes::tests::assert_finite(from.iter().chain(to));
    let nearest =
        |point| to.windows(2).map(|pair| distance_to_segment(point, &pair[0], &pair[1])).fold(f64::MAX, f64::min);
    from.iter().map(nearest).fold(0.0, f64::max)
}

#[test]
fn the_unit_segment_is_neutral_on_both_sides() {
    let unit = points(&[[0.0, 0.0], [1.0, 0.0]]);
    for spline in [Spline::BSpline, Spline::CatmullRom] {
        let base = Base::new(&hump(), spline, Extension::Rotate).unwrap();
        let hoisted = base.hoist(&unit, 1e-7).unwrap();
        assert!(stray(&hoisted, &base.polyline()) < 1e-12 && stray(&base.polyline(), &hoisted) < 1e-5);
        let wild = points(&[[0.0, 0.0], [-0.4, 0.3], [1.6, -0.2], [1.0, 0.0]]);
        let hoisted = Base::new(&unit, spline, Extension::Clamp).unwrap().hoist(&wild, 1e-7).unwrap();
        assert!(stray(&hoisted, &wild).max(stray(&wild, &hoisted)) < 1e-12);
    }
    assert!(stray(&hump(), &Base::new(&hump(), Spline::CatmullRom, Extension::Rotate).unwrap().polyline()) < 1e-12);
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
        assert!((base.hoist(&[Point2::new(x, y)], 1e-6).unwrap()[0] - polar(x, 0.5 + y)).norm() < 1e-4);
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
    let peaks = |flips: &[Flip]| {
        multiply(&tooth, 4.0, flips)
            .unwrap()
            .iter()
            .skip(1)
            .step_by(2)
            .map(|p| [p.x * 4.0, p.y * 4.0])
            .collect::<Vec<_>>()
    };
    assert_eq!(
        peaks(&[Flip::Repeat, Flip::ReflectY, Flip::ReflectX, Flip::Rotate]),
        [[0.25, 0.5], [1.75, 0.5], [2.25, -0.5], [3.75, -0.5]]
    );
    assert_eq!(peaks(&[Flip::Repeat, Flip::Rotate])[2..], [[2.25, 0.5], [3.75, -0.5]]);
    // One and a half tents end at the second peak, (1.5, 0.5), which is then turned onto (1, 0).
    let partial = multiply(&points(&[[0.0, 0.0], [0.5, 0.5], [1.0, 0.0]]), 1.5, &[]).unwrap();
    assert!(
        (partial[2] - Point2::new(0.6, -0.2)).norm() < 1e-12
            && (partial[partial.len() - 1] - Point2::x()).norm() < 1e-12
    );
}

#[test]
fn a_generation_is_the_last_one_multiplied_and_hoisted() {
    let base = Base::new(&hump(), Spline::BSpline, Extension::Rotate).unwrap();
    let found = iterate(&base, &Iteration { multiplicity: 3.0, generations: 2, flips: &[], tolerance: 1e-4 }).unwrap();
    let plain = (0..2).fold(base.polyline(), |path, _| base.hoist(&multiply(&path, 3.0, &[]).unwrap(), 1e-4).unwrap());
    assert!(found.len() < plain.len() && stray(&found, &plain) < 1e-3);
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
