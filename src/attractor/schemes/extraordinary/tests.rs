//! The analysis of a vertex against closed forms, and against what is measured on a surface.

use super::analysis::CurvatureTrend;
use super::spectrum::Spectrum;
use super::star::Star;
use super::*;
use crate::attractor::ifs::{
    Content, Cut, Homogeneous, KindId, LimitPoint, RootId, SAMPLED_MARGIN, StateId, Subset, TableSpec, combine,
};
use crate::attractor::mesh::Tags;
use crate::attractor::schemes::tests::meshes::{double_cone, random_mesh, rooted, schemes};
use crate::attractor::schemes::tests::random_points;
use crate::attractor::schemes::{Rules, Scheme, VertexWeights};
use crate::base::{Bounds, Point};
use crate::scene::evaluate::curvature::Curvature;
use std::f64::consts::TAU;

fn rules(scheme: Scheme, valence: usize, weight: Option<f64>) -> Rules {
    checked_rules(scheme, &weight.map(|weight| VertexWeights::one(valence, weight)).unwrap_or_default()).unwrap()
}

fn analysis(scheme: Scheme, valence: usize, weight: Option<f64>) -> VertexAnalysis {
    VertexAnalysis::new(&rules(scheme, valence, weight), valence)
}

fn cases() -> impl Iterator<Item = (Scheme, usize)> {
    let all = schemes().flat_map(|scheme| [3, 4, 5, 6, 7, 8, 12].map(|valence| (scheme, valence)));
    all.filter(|(scheme, valence)| *valence != scheme.face_shape().regular_valence())
}

#[track_caller]
fn assert_close<const N: usize>(found: [f64; N], known: [f64; N], tolerance: f64) {
    assert!(found.iter().zip(known).all(|(a, b)| (a - b).abs() < tolerance), "{found:?} is not {known:?}");
}

fn figures(found: &VertexAnalysis) -> [f64; 3] {
    [found.subdominant, found.subsubdominant, found.curvature_ratio]
}

#[test]
fn the_first_ring_has_its_closed_form_eigenvalues() {
    for (scheme, valence) in cases() {
        let (n, angles) = (valence as f64, (1..valence).map(|k| TAU * k as f64 / valence as f64));
        let with_square =
            |of_wave: fn(f64) -> f64| angles.clone().map(of_wave).chain([of_wave(TAU / n).powi(2)]).collect();
        let mut known: Vec<f64> = match scheme {
            Scheme::Loop => with_square(|angle| 0.375 + angle.cos() / 4.0),
            Scheme::Sqrt3 => with_square(|angle| (2.0 + 2.0 * angle.cos()) / 9.0),
            Scheme::CatmullClark => {
                let root = |angle: f64| (angle / 2.0).cos() * (18.0 + 2.0 * angle.cos()).sqrt();
                let waves =
                    angles.flat_map(|angle| [1.0, -1.0].map(|sign| (5.0 + angle.cos() + sign * root(angle)) / 16.0));
                let root = (49.0 - 30.0 * n + 5.0 * n * n).sqrt();
                waves.chain([root, -root].map(|root| (3.0 * n - 7.0 + root) / (8.0 * n))).collect()
            }
            Scheme::Butterfly => {
                (0..valence).map(|k| *[0.25, 0.5, 0.25].get(k.min(valence - k)).unwrap_or(&0.0)).collect()
            }
            Scheme::DooSabin => (1..valence).map(|k| if k.min(valence - k) == 1 { 0.5 } else { 0.25 }).collect(),
        };
        known.push(1.0);
        known.sort_by(|a, b| b.total_cmp(a));
        let found = analysis(scheme, valence, None);
        assert!(found.is_c1 && found.eigenvalues.len() == known.len(), "{found:?}");
        assert!(found.eigenvalues.iter().zip(&known).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}, {known:?}");
    }
}

#[test]
fn the_published_figures_hold() {
    let five = analysis(Scheme::CatmullClark, 5, None);
    assert_close(figures(&five), [0.549_988, 0.340_107, 1.124_370], 1e-6);
    assert_eq!(five.spectrum.subsubdominant.index, 2);
    for valence in [3, 4, 5, 7, 8, 12] {
        assert_close(figures(&analysis(Scheme::Butterfly, valence, None)), [0.5, 0.25, 1.0], 1e-9);
    }
    assert_close(analysis(Scheme::Loop, 5, None).c1_weights.unwrap(), [-0.077_254, 0.827_254], 1e-6);
    assert_close([3, 5, 8].map(|n| analysis(Scheme::Loop, n, None).curvature_ratio), [2.0, 1.0, 1.231_699], 1e-6);
    let regular_weight = [3, 5, 8].map(|n| analysis(Scheme::Loop, n, Some(0.625)));
    assert_close(regular_weight.each_ref().map(|found| found.curvature_ratio), [4.0, 1.222_291, 1.231_699], 1e-6);
    assert_eq!(regular_weight.map(|found| found.is_c1), [false, true, true]);
    assert!(schemes().all(|scheme| !analysis(scheme, 2, None).is_c1));
}

#[test]
fn loops_figures_have_their_closed_forms_for_any_weight() {
    let mut random = fastrand::Rng::with_seed(27);
    for valence in [3, 4, 5, 7, 8, 11, 40].repeat(3) {
        let (weight, wave) = (1.9 * random.f64() - 0.6, |k: f64| 0.375 + (k * TAU / valence as f64).cos() / 4.0);
        let (lambda, mu) =
            (wave(1.0), (weight - 0.375).abs().max(if valence > 3 { wave(2.0) } else { 0.0 }).max(0.125));
        let found = analysis(Scheme::Loop, valence, Some(weight));
        assert_close(figures(&found), [lambda, mu, mu / lambda.powi(2)], 1e-9);
        assert_close(found.c1_weights.unwrap(), [0.375 - lambda, 0.375 + lambda], 1e-7);
        assert_eq!(found.is_c1, (weight - 0.375).abs() < lambda);
    }
}

#[test]
fn the_range_of_smooth_weights_agrees_with_the_whole_analysis() {
    let mut random = fastrand::Rng::with_seed(27);
    for (scheme, valence) in cases() {
        let offered = offered_weights(scheme, valence).unwrap();
        let weight = offered.start() + random.f64() * (offered.end() - offered.start());
        let (found, star) = (analysis(scheme, valence, Some(weight)), Star::new(scheme, valence));
        let [low, high] = found.c1_weights.unwrap();
        assert_eq!(found.is_c1, low < weight && weight < high, "{scheme:?}: {found:?}");
        assert_close([Spectrum::leading(&star.step(weight)).subsubdominant.modulus()], [found.subsubdominant], 1e-8);
    }
}

#[test]
fn weights_without_a_limit_are_refused_with_the_range() {
    let refusal =
        |valence, weight| checked_rules(Scheme::Loop, &VertexWeights::one(valence, weight)).unwrap_err().to_string();
    for weight in [1.375, -0.625, 7.0, 1e300, f64::NAN] {
        let message = refusal(5, weight);
        assert!(
            message.contains("between -0.625 and 1.375, and is smooth between -0.077254 and 0.827254"),
            "{message}"
        );
    }
    assert!(refusal(6, 0.5).contains("regular") && refusal(1, 0.5).contains("2 or more"));
    assert!(refusal(5000, 0.5).contains("limit"));
    let twice = VertexWeights(VertexWeights::one(5, 0.5).0.repeat(2));
    assert!(checked_rules(Scheme::Loop, &twice).unwrap_err().to_string().contains("twice"));
}

/// The tip of a double cone, followed down ring by ring. Its net is jittered, so every eigenvector has a part in it.
struct Tip {
    whole: Subset,
    kind: KindId,
    /// The net of the tile at the tip, relative to the tip.
    net: Vec<Homogeneous>,
}

impl Tip {
    fn new(rules: &Rules, valence: usize) -> Self {
        let (points, faces) = double_cone(valence as u32);
        let shape = rooted(&points, &faces, &Tags::default(), rules).shape(&points, &[]);
        let (kind, net) = (shape.roots.list[0].kind, shape.net(RootId::FIRST));
        let jitter = random_points(shape.system.kinds[kind].size, 3);
        let net = net.zip(jitter).map(|(point, by)| point + by.push(0.0) * 0.1).collect();
        Self { whole: Subset::full(shape.system), kind, net }
    }

    fn normal(&self) -> Point {
        let tangents = self.whole.system.tangents(self.kind, 0).each_ref();
        let [along, across] = tangents.map(|row| combine(row, &self.net).xyz().normalize());
        along.cross(&across).normalize()
    }

    /// Goes down some rings, and shears the tangent plane back to z = 0, so that a ring's height keeps its precision.
    fn descend(&mut self, rings: usize) {
        for _ in 0..rings {
            let map = &self.whole.system.kinds[self.kind].maps[0];
            (self.kind, self.net) = (map.to, map.weights.apply(&self.net));
            let tip = combine(self.whole.system.corner(self.kind, 0), &self.net).xyz();
            self.net.iter_mut().for_each(|point| *point = (point.xyz() - tip).push(1.0));
            let normal = self.normal();
            self.net.iter_mut().for_each(|point| point.z = point.xyz().dot(&normal) / normal.z);
        }
    }

    /// The triangles of the present ring's first sector, in the order of the characteristic map's.
    fn ring(&self, steps: u32) -> Vec<[LimitPoint; 3]> {
        let of_patch = |map: &crate::attractor::ifs::Map| {
            let (cut, content) = (Cut::Steps(steps), Content::Tiles);
            let table =
                self.whole.table(TableSpec { kind: map.to, state: StateId::FIRST, cut, content, normals: true });
            let mut points = Vec::new();
            table.exact(&map.weights.apply(&self.net), &mut points);
            Vec::from_iter(table.triangles().iter().map(|face| face.map(|vertex| points[vertex as usize])))
        };
        self.whole.system.kinds[self.kind].maps[1..].iter().flat_map(of_patch).collect()
    }

    fn mean_size_of_curvature(&self) -> f64 {
        let sizes = self.ring(2).into_iter().map(|tile| Curvature::across(&tile));
        sizes.map(|own| (4.0 * own.mean.powi(2) - 2.0 * own.gaussian).abs().sqrt()).sum()
    }
}

#[test]
fn a_surface_becomes_an_affine_image_of_the_characteristic_map() {
    for (scheme, valence) in cases().filter(|&(_, valence)| valence < 8) {
        let (mut tip, map) = (Tip::new(&scheme.into(), valence), analysis(scheme, valence, None).map.unwrap());
        tip.descend(if scheme == Scheme::Sqrt3 { 16 } else { 40 });
        let ring = tip.ring(if scheme == Scheme::Sqrt3 { 2 } else { 3 });
        let pairs = || map.triangles.iter().flatten().zip(ring.iter().flatten().map(|point| point.position));
        let inverse = pairs().map(|(at, _)| at * at.transpose()).sum::<nalgebra::Matrix2<f64>>().try_inverse().unwrap();
        let linear = pairs().map(|(at, point)| point * at.transpose()).sum::<nalgebra::Matrix3x2<f64>>() * inverse;
        assert_eq!(ring.len(), map.triangles.len());
        assert!(
            pairs().all(|(at, point)| (linear * at - point).norm() < 1e-3 * linear.norm()),
            "{scheme:?}, {valence}"
        );
    }
}

#[test]
fn curvature_on_the_rings_goes_as_is_said() {
    let changed = [(Scheme::Loop, 5, Some(0.7)), (Scheme::Loop, 5, Some(0.5)), (Scheme::CatmullClark, 3, Some(0.3))];
    let mut seen = Vec::new();
    for (scheme, valence, weight) in cases().map(|(scheme, valence)| (scheme, valence, None)).chain(changed) {
        let (found, mut tip) = (analysis(scheme, valence, weight), Tip::new(&rules(scheme, valence, weight), valence));
        let rings = 70;
        let [before, after] = [(); 2].map(|()| {
            tip.descend(rings);
            tip.mean_size_of_curvature()
        });
        let (growth, trend) = (after / before, found.curvature.unwrap());
        let agrees = match trend {
            CurvatureTrend::Bounded | CurvatureTrend::UnboundedEverywhere => (growth - 1.0).abs() < 0.1,
            CurvatureTrend::GrowsSlowly => (1.5..2.5).contains(&growth),
            CurvatureTrend::Vanishes | CurvatureTrend::Grows => {
                let is_steady = (growth.powf(1.0 / rings as f64) / found.curvature_ratio - 1.0).abs() < 0.02;
                is_steady && (growth > 1.0) == (trend == CurvatureTrend::Grows)
            }
        };
        assert!(agrees, "{scheme:?}, {valence}: {trend:?} by {}, but {growth} in {rings} rings", found.curvature_ratio);
        assert_eq!(trend == CurvatureTrend::UnboundedEverywhere, scheme == Scheme::Butterfly);
        seen.push(trend);
    }
    assert!(
        [CurvatureTrend::Bounded, CurvatureTrend::GrowsSlowly, CurvatureTrend::Grows]
            .iter()
            .all(|own| seen.contains(own))
    );
}

#[test]
fn past_the_smooth_weights_a_vertex_is_a_spike() {
    for scheme in [Scheme::Loop, Scheme::CatmullClark, Scheme::Sqrt3, Scheme::Butterfly] {
        let most = analysis(scheme, 5, None).c1_weights.unwrap()[1];
        let [inside, outside] = [most - 0.1, most + 0.1].map(|weight| {
            let mut tip = Tip::new(&rules(scheme, 5, Some(weight)), 5);
            tip.descend(30);
            // The share of the way to the ring that is along the normal at the vertex.
            tip.ring(0)[0][0].position.normalize().z.abs()
        });
        assert!(inside < 0.1 && outside > 0.9, "{scheme:?}: {inside} and {outside}");
    }
}

#[test]
fn no_point_lies_beyond_the_reach_of_its_net_or_of_its_samples() {
    let changed = schemes().flat_map(|scheme| {
        let offered = offered_weights(scheme, 5).unwrap();
        let between = |share: f64| offered.start() + share * (offered.end() - offered.start());
        [0.0, 0.15, 0.85, 1.0].map(|share| rules(scheme, 5, Some(between(share))))
    });
    for (rules, seed) in changed.chain([Scheme::Butterfly, Scheme::Butterfly, Scheme::Sqrt3].map(Rules::from)).zip(0..)
    {
        let (points, faces) = random_mesh(seed, 4, seed % 2 == 0);
        let whole = Subset::full(rooted(&points, &faces, &Tags::default(), &rules).system);
        for kind in whole.system.kind_ids().step_by(whole.system.kinds.len().div_ceil(25)) {
            let (cut, size) =
                (Cut::Steps(if rules.scheme == Scheme::Sqrt3 { 3 } else { 5 }), whole.system.kinds[kind].size);
            let table =
                whole.table(TableSpec { kind, state: StateId::FIRST, cut, content: Content::Tiles, normals: false });
            let (mut sums, mut values) = (vec![0.0; table.len()], Vec::new());
            for point in 0..size {
                table.exact(
                    &Vec::from_iter((0..size).map(|i| (Point::x() * f64::from(i == point)).push(1.0))),
                    &mut values,
                );
                sums.iter_mut().zip(&values).for_each(|(sum, value)| *sum += value.position.x.abs());
            }
            let (most, reach) = (sums.into_iter().fold(0.0, f64::max), whole.system.reach());
            assert!(most <= reach + 1e-12, "{rules:?}: {most} against {reach}");

            let Some(rows) = whole.system.bounding_samples(kind) else { continue };
            for net in (0..4).map(|seed| random_points(size, seed)) {
                let samples = Bounds::of(&rows.apply_to_points(&net));
                table.exact(&Vec::from_iter(net.iter().map(|point| point.push(1.0))), &mut values);
                let is_within = |at: &Point| (at - samples.centre()).abs() <= samples.size() * SAMPLED_MARGIN / 2.0;
                assert!(values.iter().all(|value| is_within(&value.position)), "{rules:?}");
            }
        }
    }
}

#[test]
fn a_result_is_found_once_for_each_scheme_and_valence() {
    let known = per_valence::PerValence::new();
    let keys = [(Scheme::Loop, 5), (Scheme::Loop, 7), (Scheme::Sqrt3, 5)];
    for (number, (scheme, valence)) in keys.into_iter().enumerate() {
        assert_eq!(known.get(scheme, valence, || number), number);
        assert_eq!(known.get(scheme, valence, || unreachable!("it is known")), number);
    }
}
