//! Where pieces meet.

use super::pieces::{PieceForm, Pieces, SolidPiece};
use crate::attractor::mesh::{Bvh, UnionFind};
use crate::base::{Bounds, Point};
use rustc_hash::FxHashSet;

/// Of more pieces than this at one point, each is compared only with the next ones.
const CROWD: usize = 12;
/// How often a point is taken from one piece to the other, to find where they are closest.
const PROJECTIONS: usize = 6;

/// Two pieces that share an edge or a face.
pub struct WideContact {
    pub pieces: [u32; 2],
    pub middle: Point,
    pub length: f64,
}

/// The pieces at a point, if wide contacts do not join them all there.
pub struct PointContact {
    pub pieces: Vec<u32>,
    pub point: u32,
}

/// Two pieces that meet or overlap, and share no point.
pub struct NearContact {
    pub pieces: [u32; 2],
    pub at: [Point; 2],
}

/// Which pieces share which points. That stays true when the pieces are scaled.
///
/// The wide contacts, those at points and the near ones together join all that is connected.
pub struct Contacts {
    /// Each point of each wide contact, with that contact's two pieces, in order.
    shared: Vec<([u32; 2], u32)>,
    pub at_points: Vec<PointContact>,
    /// The groups of pieces that shared points join.
    groups: UnionFind,
}

impl Contacts {
    pub fn new(pieces: &Pieces, welded: &[u32]) -> Self {
        let of_piece =
            |(number, piece): (u32, &SolidPiece)| piece.points.clone().map(move |point| [welded[point], number]);
        let mut incidences: Vec<[u32; 2]> = (0..).zip(&pieces.list).flat_map(of_piece).collect();
        incidences.sort_unstable();
        incidences.dedup();
        let meetings = || incidences.chunk_by(|a, b| a[0] == b[0]).filter(|meeting| meeting.len() > 1);

        let (mut groups, mut shared) = (UnionFind::new(pieces.list.len()), Vec::new());
        for meeting in meetings() {
            for [one, other] in pairs(meeting.len()) {
                groups.union(meeting[one][1], meeting[other][1]);
                shared.push(([meeting[one][1], meeting[other][1]], meeting[0][0]));
            }
        }
        shared.sort_unstable();
        let is_closed = |piece: &u32| pieces.list[*piece as usize].form == PieceForm::ClosedMesh;
        let is_wide = |own: &&[([u32; 2], u32)]| own.len() > if own[0].0.iter().any(is_closed) { 2 } else { 1 };
        let joined: FxHashSet<[u32; 2]> =
            shared.chunk_by(|a, b| a.0 == b.0).filter(is_wide).map(|own| own[0].0).collect();
        shared.retain(|(both, _)| joined.contains(both));

        let mut at_points = Vec::new();
        for meeting in meetings() {
            let mut fans = UnionFind::new(meeting.len());
            let widely = pairs(meeting.len()).filter(|pair| joined.contains(&pair.map(|own| meeting[own][1])));
            widely.for_each(|[one, other]| fans.union(one as u32, other as u32));
            if (1..meeting.len() as u32).any(|member| fans.find(member) != fans.find(0)) {
                let pieces = meeting.iter().map(|&[_, piece]| piece).collect();
                at_points.push(PointContact { pieces, point: meeting[0][0] });
            }
        }
        Self { shared, at_points, groups }
    }

    pub fn wide(&self, pieces: &Pieces) -> impl Iterator<Item = WideContact> {
        self.shared.chunk_by(|a, b| a.0 == b.0).map(|shared| {
            let points = || shared.iter().map(|&(_, point)| &pieces.points[point as usize]);
            let middle = points().sum::<Point>() / shared.len() as f64;
            WideContact { pieces: shared[0].0, middle, length: Bounds::of(points()).diagonal() }
        })
    }

    /// Finds just enough near contacts to join the groups that meet.
    /// `reach` is how far beyond a piece another still meets it.
    pub fn near(&self, pieces: &Pieces, reach: impl Fn(&SolidPiece) -> f64) -> Vec<NearContact> {
        let mut groups = self.groups.clone();
        if (0..pieces.list.len() as u32).all(|piece| groups.find(piece) == groups.find(0)) {
            return Vec::new();
        }
        let grown = |piece: &SolidPiece| Bounds::of(pieces.points_of(piece)).grown(reach(piece));
        let boxes: Vec<Bounds> = pieces.list.iter().map(grown).collect();
        let (tree, mut found) = (Bvh::new(boxes.len(), |piece| boxes[piece]), Vec::new());
        for (number, (piece, own)) in (0..).zip(pieces.list.iter().zip(&boxes)) {
            let mut near = tree.around(&own.centre(), own.diagonal() / 2.0);
            near.retain(|&other| groups.find(other as u32) != groups.find(number) && boxes[other].meets(own));
            let distance = |&other: &usize| (boxes[other].centre() - own.centre()).norm_squared();
            near.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.cmp(b)));
            for other in near {
                if groups.find(other as u32) == groups.find(number) {
                    continue;
                }
                let project = |[mine, _]: [Point; 2], _| {
                    let theirs = pieces.nearest(&pieces.list[other], &mine).at;
                    [pieces.nearest(piece, &theirs).at, theirs]
                };
                let at = (0..PROJECTIONS).fold([own.centre(); 2], project);
                if (at[0] - at[1]).norm() <= reach(piece) + reach(&pieces.list[other]) {
                    groups.union(number, other as u32);
                    found.push(NearContact { pieces: [number, other as u32], at });
                }
            }
        }
        found
    }
}

fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(move |one| (one + 1..count.min(one + CROWD)).map(move |other| [one, other]))
}
