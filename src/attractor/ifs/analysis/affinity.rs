//! Falconer's affinity dimension, for shapes whose tiles are not alike.
//!
//! A tile with axes α₁ ≥ α₂ ≥ α₃ takes α₁/α₂ boxes as wide as α₂, and so on. So it counts as α₁·α₂ˢ⁻¹ for s from 1
//! to 2, and the dimension is the s at which the sum over all tiles neither grows nor falls. That is never below the
//! box dimension, and equal to it unless the pieces line up or coincide.
//!
//! A population of tiles is followed down. Each step resamples it from the children, weighted by what those count.

use crate::attractor::ifs::{Flow, Homogeneous, KindId, StateId, Walk, ZoneId, project};
use nalgebra::{Rotation3, Vector3};

/// The last pass looks at about this many children, or at fewer if their maps would exceed this many weights.
const MOST_CHILDREN: usize = 90_000;
const MOST_WEIGHTS: usize = 40_000_000;
/// The trial passes find the exponent to resample by. Each does `TRIAL_SAVING` times less work than the last pass.
const TRIAL_PASSES: usize = 4;
const TRIAL_SAVING: usize = 12;
/// Rounding leaks into the roughest direction, and would take over in many more steps than these.
const STEPS: usize = 42;
/// An axis that shrinks by more than this in one step has collapsed, and is given a fixed logarithm.
const COLLAPSED: f64 = 1e-11;
const LOG_OF_COLLAPSED: f64 = -30.0;

#[derive(Debug, Clone, Copy)]
pub struct Affinity {
    pub value: f64,
    /// The difference between the estimates from the two halves of the run.
    pub error: f64,
}

#[derive(Clone)]
struct Member {
    kind: KindId,
    state: StateId,
    /// The net about its mean, with its three columns made orthonormal.
    frame: Vec<Homogeneous>,
    /// The logarithm of the factor by which the last step scaled each column.
    shrinking: Vector3<f64>,
}

impl Member {
    /// Returns `None` if the net is a single point.
    fn new(kind: KindId, state: StateId, mut frame: Vec<Homogeneous>) -> Option<Self> {
        let mean = frame.iter().sum::<Homogeneous>() / frame.len() as f64;
        frame.iter_mut().for_each(|point| *point -= mean);
        let mut shrinking = Vector3::zeros();
        for axis in 0..3 {
            let products: Homogeneous = frame.iter().map(|point| point * point[axis]).sum();
            let length = products[axis].sqrt();
            let has_collapsed = length < COLLAPSED || !length.is_finite();
            shrinking[axis] = if has_collapsed { LOG_OF_COLLAPSED } else { length.ln() };
            for point in &mut frame {
                if has_collapsed {
                    point[axis] = 0.0;
                } else {
                    point[axis] /= length;
                    (axis + 1..3).for_each(|later| point[later] -= point[axis] * products[later] / length);
                }
            }
        }
        (shrinking.x > LOG_OF_COLLAPSED).then_some(Self { kind, state, frame, shrinking })
    }

    /// Puts the column first that varies most from point to point. A roughness that grows only slowly would
    /// otherwise need more steps than there are to outgrow the smooth part.
    fn roughest_first(mut self) -> Self {
        let variation =
            |axis: usize| self.frame.windows(2).map(|pair| (pair[1][axis] - pair[0][axis]).powi(2)).sum::<f64>();
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| variation(b).total_cmp(&variation(a)));
        self.frame.iter_mut().for_each(|point| *point = Vector3::from(axes.map(|axis| point[axis])).push(0.0));
        self
    }
}

/// Sums over some steps of the entropy of the addresses, and of the logarithms of the shrinking of the axes.
#[derive(Clone, Copy, Default)]
struct Totals {
    entropy: f64,
    shrinking: Vector3<f64>,
}

impl Totals {
    fn plus(self, other: Self) -> Self {
        Self { entropy: self.entropy + other.entropy, shrinking: self.shrinking + other.shrinking }
    }

    /// The exponent at which the shrinking uses up the choices.
    fn dimension(&self) -> f64 {
        let mut left = self.entropy.max(0.0);
        for (axis, shrinking) in (0..).zip(&self.shrinking) {
            if left + shrinking < 0.0 {
                return f64::from(axis) - left / shrinking;
            }
            left += shrinking;
        }
        3.0
    }
}

/// Returns what each step adds to the totals, or `None` if the population dies out.
fn descend(walk: &Walk, roots: &[Member], exponent: f64, steps: usize, size: usize) -> Option<Vec<Totals>> {
    let powers = Vector3::from_fn(|axis, _| (exponent - axis as f64).clamp(0.0, 1.0));
    let (mut population, mut random) = (roots.to_vec(), fastrand::Rng::with_seed(5));
    let step = |_| {
        let children = population.iter().flat_map(|member| {
            walk.subset.automaton.onward(member.state).filter_map(|(letter, step)| {
                let map = &walk.shape.system.kinds[member.kind].maps[letter];
                Member::new(map.to, step.to, map.weights.apply(&member.frame))
            })
        });
        let children: Vec<Member> = children.collect();
        let counts: Vec<f64> = children.iter().map(|child| child.shrinking.dot(&powers).exp()).collect();
        let total: f64 = counts.iter().sum();
        if total.is_nan() || total <= 0.0 {
            return None;
        }
        let shrinking: Vector3<f64> =
            children.iter().zip(&counts).map(|(child, count)| child.shrinking * (count / total)).sum();
        let entropy = (total / population.len() as f64).ln() - shrinking.dot(&powers);
        // This is systematic resampling. Without the shuffle it would fall into step with the order of the maps.
        let (mut drawn, mut reached) = (Vec::from_iter(children.into_iter().zip(counts)), random.f64());
        crate::base::random::shuffle(&mut random, &mut drawn);
        population.clear();
        for (child, count) in drawn {
            reached += count / total * size as f64;
            population.extend(std::iter::repeat_n(child, (reached as usize).saturating_sub(population.len())));
        }
        Some(Totals { entropy, shrinking })
    };
    (0..steps).map(step).collect()
}

/// Estimates the affinity dimension over the roots of some zones, which lie in a space of dimension `span`.
pub fn affinity(walk: &Walk, zones: &[ZoneId], span: f64) -> Affinity {
    // After this rotation no axis of the world lines up with an axis of the maps.
    let (rotation, mut roots) = (Rotation3::from_euler_angles(0.4, 0.7, 0.55), Vec::new());
    walk.each(|node| {
        let points: Vec<_> = node.net.iter().map(|point| rotation * (project(point) - project(&node.net[0]))).collect();
        let size = points.iter().map(|point| point.norm()).fold(f64::MIN_POSITIVE, f64::max);
        let frame = || points.iter().map(|point| (point / size).push(0.0)).collect();
        let starts = zones.iter().filter_map(|&zone| walk.subset.automaton.start(zone));
        roots.extend(starts.filter_map(|start| Member::new(node.kind, start, frame())).map(Member::roughest_first));
        Flow::Stop
    });
    let (system, subset) = (&walk.shape.system, walk.subset);
    // Each third of the run holds whole periods of the pattern's levels.
    let round = subset.maps().power() as usize * subset.patterns[0].off_by_level.len().max(1);
    let third = (STEPS / 3).next_multiple_of(round);
    let children = MOST_CHILDREN.min(MOST_WEIGHTS / system.kinds[0].maps[0].weights.size().max(1));
    let run = |exponent: f64, saving: usize| {
        let size = (children / saving / (3 * third * system.map_count())).max(4);
        let steps =
            descend(walk, &roots, exponent, 3 * third, size).unwrap_or_else(|| vec![Totals::default(); 3 * third]);
        [1, 2].map(|part| steps[part * third..][..third].iter().copied().fold(Totals::default(), Totals::plus))
    };
    let dimension = |totals: Totals| if totals.entropy > 0.0 { totals.dimension().min(span) } else { 0.0 };
    let exponent = (0..TRIAL_PASSES).fold(span, |exponent, _| {
        let [early, late] = run(exponent, TRIAL_SAVING);
        dimension(early.plus(late))
    });
    let [early, late] = run(exponent, 1);
    Affinity { value: dimension(early.plus(late)), error: (dimension(early) - dimension(late)).abs() }
}
