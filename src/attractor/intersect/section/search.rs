//! Works through all pairs of tiles of two smooth shapes, within a budget.

use super::cells::{self, Findings};
use super::curves::Curves;
use super::graph::CurveGraph;
use super::pairs::{PairDescent, PairStep, SmoothTile, TilePair};
use super::strand::Junction;
use super::tolerance::{Tolerance, WorkBudget};
use super::touch::middle_of_contact;
use crate::attractor::ifs::{CameraRelativeFrame, Walk, project};
use crate::attractor::intersect::roots::RootPairs;
use crate::base::{Bounds, Point};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// The evaluations of a point that any section may take, which is about a second's work.
const LEAST_WORK: usize = 400_000;
/// Each pair of roots, or of the finest tiles of a detail, earns this many more, up to a limit.
const WORK_PER_ROOT: usize = 300;
const MOST_WORK: usize = 20_000_000;
/// The pairs that are shared among the threads at once. Between two such batches the search may end.
const BATCH: usize = 512;

pub enum Section {
    /// There may be none.
    Points(Vec<Point>),
    Curves(Curves),
    /// The shapes coincide over an area.
    Area,
    /// They run too close over too wide a stretch.
    Undecided,
    /// Their tiles do not get flat.
    Rough,
}

/// Returns a frame in which the smaller shape has about the size 1, and the tolerance in that frame.
fn frame_of(walks: &[Walk; 2]) -> (CameraRelativeFrame, Tolerance) {
    let bounds = walks.map(|walk| Bounds::of(&Vec::from_iter(walk.shape.points.iter().map(project))));
    let farthest = |from: Point| {
        bounds.iter().map(|own| (own.min - from).amax().max((own.max - from).amax())).fold(1e-100, f64::max)
    };
    let greatest = farthest(Point::zeros());
    let smaller = if bounds[0].diagonal() <= bounds[1].diagonal() { bounds[0] } else { bounds[1] };
    // A power of two scales without rounding.
    let scale = (-smaller.diagonal().max(f64::EPSILON * greatest).log2().round()).exp2();
    (
        CameraRelativeFrame { origin: smaller.centre(), scale },
        Tolerance::of_coordinates(greatest * scale, farthest(smaller.centre()) * scale),
    )
}

/// What has come of a pair of tiles.
#[derive(Default)]
struct PairOutcome {
    findings: Findings,
    next: Vec<TilePair>,
    is_too_deep: bool,
}

fn outcome_of(pair: &TilePair, descent: &PairDescent, tolerance: Tolerance, budget: &WorkBudget) -> PairOutcome {
    let mut outcome = PairOutcome::default();
    match descent.step(pair, budget) {
        PairStep::Split(next) => outcome.next = next,
        PairStep::Facets(facets) => outcome.findings = cells::cut(&facets, tolerance, budget),
        PairStep::Speck(point) => {
            outcome.findings.junctions.push((Junction::within(point, 4.0 * tolerance.speck()), None))
        }
        PairStep::TooDeep => outcome.is_too_deep = true,
    }
    outcome
}

impl Section {
    /// Both walks must be of whole shapes whose tiles are segments, triangles, quads or hexagons.
    /// A sketch is several times as quick. It is right to a millionth, and may lack parts where the shapes are tangent.
    pub fn new(mut walks: [Walk; 2], is_sketch: bool) -> Self {
        // The second's roots are sorted into a tree, so it should have the fewer.
        walks.sort_by_key(|walk| std::cmp::Reverse(walk.shape.roots.list.len()));
        let (frame, exact) = frame_of(&walks);
        let tolerance = if is_sketch { exact.for_a_sketch() } else { exact };
        let descent = PairDescent::new(walks.map(|walk| Walk { frame, ..walk }), tolerance);
        let (budget, mut earned) = (WorkBudget::new(LEAST_WORK), 0);
        let (mut findings, mut seen, mut waiting) = (Findings::default(), FxHashSet::default(), Vec::new());
        let root_pairs = RootPairs::<SmoothTile>::new(descent.walks, tolerance.on_shape());
        let mut roots =
            root_pairs.all().flat_map(|(own, near)| near.into_iter().map(move |other| [own.clone(), other]));
        let mut splits = 0;
        loop {
            // The deepest pairs are taken first, so that few wait.
            let mut batch = waiting.split_off(waiting.len().saturating_sub(BATCH));
            batch.extend(roots.by_ref().take(BATCH - batch.len()));
            if batch.is_empty() {
                return Self::of_findings(findings, frame, tolerance);
            }
            let is_first =
                |pair: &&TilePair| (0..2).all(|side| descent.depth(pair, side).is_none_or(|depth| depth == 0));
            let allowance = (WORK_PER_ROOT * batch.iter().filter(is_first).count()).min(MOST_WORK - earned);
            budget.add(allowance);
            earned += allowance;
            let outcomes: Vec<_> =
                batch.par_iter().map(|pair| outcome_of(pair, &descent, tolerance, &budget)).collect();
            let is_too_deep = outcomes.iter().any(|outcome| outcome.is_too_deep);
            for PairOutcome { findings: found, next, .. } in outcomes {
                splits += next.len();
                waiting.extend(next.into_iter().filter(|pair| descent.key(pair).is_none_or(|key| seen.insert(key))));
                findings.append(found);
            }
            if is_too_deep || budget.is_spent() {
                let is_rough = is_too_deep || splits > LEAST_WORK / 16 + 4 * earned / WORK_PER_ROOT;
                return if is_rough { Self::Rough } else { Self::Undecided };
            }
            if findings.has_area {
                return Self::Area;
            }
        }
    }

    fn of_findings(findings: Findings, frame: CameraRelativeFrame, tolerance: Tolerance) -> Self {
        let CurveGraph { chains, alone } = CurveGraph::new(&findings, tolerance);
        let point = |contact: &Junction| frame.to_world(&middle_of_contact(contact, &findings.strands, tolerance));
        let alone = alone.par_iter().map(point).collect();
        if chains.is_empty() {
            Self::Points(alone)
        } else {
            Self::Curves(Curves::new(&chains, alone, findings.strands, frame, tolerance))
        }
    }
}
