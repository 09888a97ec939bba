//! Fits levels of detail. Each level refines the cage, and moves all the new points towards the model.

use super::cage_surface::CageSurface;
use super::correspondences::FitTarget;
use super::least_squares::{Problem, Spring};
use super::limit::FineMesh;
use super::{Model, Request, features};
use crate::attractor::mesh::Mesh;
use crate::attractor::mesh::triangle::side_for_area;
use crate::attractor::schemes::multiresolution::{LevelOffsets, Offsets, Refinement, check_levels, finest_faces};
use crate::base::{Point, ProgressMonitor, Result};

/// Offsets are whole multiples of this share of the model's diagonal.
const UNIT: f64 = 2.5e-5;
const ROUNDS: usize = 3;
/// The weight of keeping the edges as they were refined, beside that of the distances. It keeps patterns even.
const STIFFNESS: f64 = 0.03;
/// A level of fewer faces is measured on a finer mesh, and with more samples of the model.
const FEWEST_FINE_FACES: usize = 12_000;
const SAMPLES_PER_FACE: usize = 2;
/// A level adds nothing that can be seen if hardly any point moves by more than this share of the diagonal.
const UNSEEN: f64 = 3e-4;
const HARDLY_ANY: f64 = 0.02;
/// Once the faces outnumber the model's, anything smaller than this is only its facets, which are better left smooth.
const FACETS: f64 = 1.5e-3;

#[derive(Debug, Clone, Copy)]
pub enum Levels {
    Exactly(usize),
    /// At most this many levels, ending before the first that would add nothing.
    UpTo(usize),
}

pub fn fit_detail(
    model: &Model,
    cage: &CageSurface,
    request: &Request,
    levels: Levels,
    progress: ProgressMonitor,
) -> Result<Offsets> {
    let (Levels::Exactly(most) | Levels::UpTo(most)) = levels;
    let (scheme, faces) = (cage.scheme, cage.faces.len());
    check_levels(faces, most, scheme)?;
    let mut offsets = Offsets { scheme, unit: UNIT * model.diagonal, levels: Vec::new() };
    let marked = features::marked(model, request, side_for_area(model.area() / faces as f64));
    let mut target = FitTarget::new(&marked, faces);
    let mut points: Vec<Point> =
        cage.prepared.point_of.iter().map(|&point| model.to_unit_size(&cage.points[point as usize])).collect();
    let (mut splitter, mut last) = (scheme.splitter(), None::<Refinement>);
    for level in 1..=most {
        let coarse = last.as_ref().map_or(&cage.prepared.mesh, |last| &last.mesh);
        let refinement = Refinement::new(coarse, &scheme.into(), &mut splitter);
        let (fine_faces, smooth) = (refinement.mesh.faces.len(), refinement.smooth(&points));
        // What is still missed can be as large as the faces of some levels before.
        target.resample(
            ((faces * fine_faces) as f64).sqrt() as usize,
            SAMPLES_PER_FACE * fine_faces.max(FEWEST_FINE_FACES),
        );
        let limit = FineMesh::of_mesh(&refinement.mesh, scheme, FEWEST_FINE_FACES);
        let mut moved = smooth.clone();
        for round in 0..ROUNDS {
            let [from, to] =
                [level - 1, level].map(|done| finest_faces(1, done, scheme) / finest_faces(1, most, scheme));
            progress.reach(from + (to - from) * round as f64 / ROUNDS as f64)?;
            let correspondences = target.correspondences(&limit, &limit.apply(&moved));
            let springs = springs(&refinement.mesh, &smooth, &moved);
            let moves = Problem { limit: &limit, correspondences: &correspondences, springs: &springs }.solve();
            moved.iter_mut().zip(moves).for_each(|(point, by)| *point += by);
        }
        let local = refinement.frames(&smooth).into_iter().zip(moved.iter().zip(&smooth));
        let local: Vec<Point> = local.map(|(frame, (moved, smooth))| frame.tr_mul(&(moved - smooth))).collect();
        let least = if fine_faces > 2 * marked.face_count() { FACETS } else { UNSEEN };
        let moving = local.iter().filter(|own| own.z.abs() > least).count() as f64 / local.len() as f64;
        if matches!(levels, Levels::UpTo(_)) && moving < HARDLY_ANY {
            break;
        }
        let rounded = LevelOffsets(local.iter().map(|own| own.map(|x| (x / UNIT).round() as i16).into()).collect());
        // The next level makes up for the rounding.
        points = refinement.displaced(&points, &rounded, UNIT);
        offsets.levels.push(rounded);
        last = Some(refinement);
    }
    progress.reach(1.0).map(|()| offsets)
}

/// The springs that pull each edge back to what it was on the smooth mesh.
fn springs(mesh: &Mesh, smooth: &[Point], moved: &[Point]) -> Vec<Spring> {
    let spring = |half: usize| {
        let edge = mesh.control_edge(half);
        let along = |points: &[Point]| points[edge[1] as usize] - points[edge[0] as usize];
        Spring { edge, offset: along(smooth) - along(moved), weight: STIFFNESS / smooth.len() as f64 }
    };
    (0..mesh.half_count()).filter(|&half| mesh.leads(half)).map(spring).collect()
}
