//! Makes the contacts strong. A strut as wide as the neck runs from each contact to the centres of its pieces, so
//! whatever is connected stays so when nearly half of a neck is shaved off every side.
//!
//! A strut within a wide piece does not show, and is left out where that is sure.

use super::contacts::{Contacts, NearContact, PointContact, WideContact};
use super::pieces::{PieceForm, Pieces, SolidPiece};
use super::primitive::CsgPrimitive;
use super::sizes::Gauge;
use super::walls::Walls;
use crate::base::{Bounds, Point};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// These lengths are in necks. A piece smaller than the first needs no struts, since the joint at its centre overlaps
/// its neighbours' enough. Of such joints, one is kept in each cell of the second size.
const TINY: f64 = 0.4;
const JOINT_SPACING: f64 = 0.15;
/// A strut follows a curved sheet in steps of this length, and goes no further than this into a wide closed mesh.
const STEP: f64 = 1.5;
const DEEPEST_IN_MESH: f64 = 3.0;
const MOST_STEPS: f64 = 32.0;
/// On a curved sheet a strut has this share of its height, or its flat top would stand out as a ridge.
const SUNKEN: f64 = 0.96;

pub struct Necks<'a> {
    pub pieces: &'a Pieces,
    pub welded: &'a [u32],
    pub contacts: &'a Contacts,
    pub walls: &'a Walls,
    pub gauge: Gauge,
}

#[derive(Clone, Copy, PartialEq)]
enum Strength {
    /// The piece is thick enough as it is: a tube, a dot, or a tile that is surrounded by others.
    Ample,
    Wide,
    Narrow,
    Tiny,
}

impl Necks<'_> {
    /// Returns the struts and joints. Pieces that are less than `gap` apart are joined.
    pub fn primitives(&self, gap: f64) -> Vec<CsgPrimitive> {
        let Self { pieces, contacts, gauge, .. } = *self;
        let is_flat = pieces.bounds().is_flat();
        let reach = |piece: &SolidPiece| match piece.form {
            PieceForm::Sheet | PieceForm::ClosedMesh => gap / 2.0,
            PieceForm::Dot if is_flat => (gauge.neck + gap) / 2.0,
            PieceForm::Line | PieceForm::Dot => gauge.tube_radius() + gap / 2.0,
        };
        let centres = vec![OnceCell::new(); pieces.list.len()];
        let centre = |piece: usize| *centres[piece].get_or_init(|| pieces.centre(&pieces.list[piece]));
        let on_boundary = FxHashSet::from_iter(self.walls.boundary.as_flattened().iter().copied());
        let strengths: Vec<Strength> = pieces.list.iter().map(|piece| self.strength(piece, &on_boundary)).collect();
        let mut out = Vec::new();
        let mut join = |number: u32, at: Point, has_joint: bool| {
            let (strength, piece) = (strengths[number as usize], &pieces.list[number as usize]);
            if matches!(piece.form, PieceForm::Sheet | PieceForm::ClosedMesh) && strength != Strength::Tiny {
                out.extend(self.strut(piece, at, centre(number as usize), strength));
                if has_joint {
                    out.push(self.joint(piece, at));
                }
            }
        };
        for WideContact { pieces: both, middle, length } in contacts.wide(pieces) {
            let is_narrow = |&piece: &u32| matches!(strengths[piece as usize], Strength::Narrow | Strength::Tiny);
            let is_ample = |&piece: &u32| strengths[piece as usize] == Strength::Ample;
            if both.iter().any(is_narrow) || length < gauge.neck && !both.iter().all(is_ample) {
                (0..2).for_each(|own| join(both[own], middle, own == 0));
            }
        }
        for contact in &contacts.at_points {
            let middle = self.middle_of_neck(contact, centre);
            contact.pieces.iter().for_each(|&piece| join(piece, middle, true));
        }
        let near = contacts.near(pieces, reach);
        near.iter().for_each(|NearContact { pieces, at }| (0..2).for_each(|own| join(pieces[own], at[own], true)));
        for NearContact { pieces: [first, _], at } in near {
            out.extend(CsgPrimitive::tube(at, gauge.neck / 2.0, pieces.list[first as usize].colour));
        }
        let mut taken = FxHashSet::default();
        let cell_of = |at: Point| at.map(|x| (x / (JOINT_SPACING * gauge.neck)).floor() as i64);
        for (number, piece) in pieces.list.iter().enumerate() {
            if matches!(strengths[number], Strength::Narrow | Strength::Tiny) && taken.insert(cell_of(centre(number))) {
                out.push(self.joint(piece, centre(number)));
            }
        }
        out
    }

    /// Where the pieces lie to one side of their contact, so does the neck. It then takes the corner of the small hole
    /// between them, and leaves the side of the large one straight.
    fn middle_of_neck(&self, PointContact { pieces, point }: &PointContact, centre: impl Fn(usize) -> Point) -> Point {
        let at = self.pieces.points[*point as usize];
        let way_to = |&piece: &u32| (centre(piece as usize) - at).try_normalize(0.0);
        let mean = pieces.iter().filter_map(way_to).sum::<Point>() / pieces.len() as f64;
        at + (mean * self.gauge.neck).cap_magnitude(self.gauge.neck / 2.0)
    }

    fn strength(&self, piece: &SolidPiece, on_boundary: &FxHashSet<u32>) -> Strength {
        let has_ribs = piece.form == PieceForm::Sheet && self.gauge.neck_height() > self.gauge.thickness;
        let is_surrounded = || !self.welded[piece.points.clone()].iter().any(|point| on_boundary.contains(point));
        match piece.form {
            PieceForm::Line | PieceForm::Dot => Strength::Ample,
            PieceForm::Sheet if !has_ribs && is_surrounded() => Strength::Ample,
            _ if Bounds::of(self.pieces.points_of(piece)).diagonal() < TINY * self.gauge.neck => Strength::Tiny,
            _ if has_ribs || piece.width < self.gauge.neck => Strength::Narrow,
            _ => Strength::Wide,
        }
    }

    /// Returns a point brought to the level of a sheet, which it may lie beside, and the way from there to the top of a
    /// neck.
    fn on_sheet(&self, piece: &SolidPiece, point: &Point) -> [Point; 2] {
        let foot = self.pieces.nearest(piece, point);
        let offset = self.walls.offset_at(&foot);
        let normal = self.pieces.triangle(foot.face).normal();
        let height = self.gauge.neck_height() * if piece.faces.len() > 2 { SUNKEN } else { 1.0 };
        [point - normal * normal.dot(&(point - foot.at)), offset * height / 2.0]
    }

    /// Returns a ball or a disc, in which struts may meet at any angle.
    fn joint(&self, piece: &SolidPiece, at: Point) -> CsgPrimitive {
        let radius = self.gauge.neck / 2.0;
        if piece.form == PieceForm::ClosedMesh {
            return CsgPrimitive::ball(at, radius, piece.colour);
        }
        let colour = self.pieces.faces[self.pieces.nearest(piece, &at).face].colour;
        let [centre, offset] = self.on_sheet(piece, &at);
        CsgPrimitive::disc(centre, offset, radius, colour)
    }

    fn strut(&self, piece: &SolidPiece, from: Point, centre: Point, strength: Strength) -> Vec<CsgPrimitive> {
        let (along, neck) = (centre - from, self.gauge.neck);
        if piece.form == PieceForm::ClosedMesh {
            let longest = if strength == Strength::Wide { DEEPEST_IN_MESH * neck } else { f64::INFINITY };
            return CsgPrimitive::tube([from, from + along.cap_magnitude(longest)], neck / 2.0, piece.colour).collect();
        }
        let steps =
            if piece.faces.len() > 1 { (along.norm() / (STEP * neck)).ceil().clamp(1.0, MOST_STEPS) } else { 1.0 };
        let at = |step: f64| from + along * (step / steps);
        let section = |step: u32| {
            let [middle, offset] = self.on_sheet(piece, &at(step.into()));
            let aside = offset.cross(&along).try_normalize(0.0).unwrap_or_default() * neck / 2.0;
            [[middle + aside, offset], [middle - aside, offset]]
        };
        let sections: Vec<_> = (0..=steps as u32).map(section).collect();
        let segment = |(step, ends): (u32, &[[[Point; 2]; 2]])| {
            let colour = self.pieces.faces[self.pieces.nearest(piece, &at(f64::from(step) + 0.5)).face].colour;
            CsgPrimitive::slab([ends[0][0], ends[1][0], ends[1][1], ends[0][1]], colour)
        };
        (0..).zip(sections.windows(2)).map(segment).collect()
    }
}
