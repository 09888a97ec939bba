//! The curves of a section, which can be made as fine as any use needs.

use super::graph::Chain;
use super::strand::{Midpoint, Strand, StrandProbes};
use super::tolerance::Tolerance;
use crate::attractor::ifs::CameraRelativeFrame;
use crate::base::{Bounds, Point};
use rayon::prelude::*;

/// A curve within a strand strays from its chord by about this share of that at most.
const FIRST_SAG: f64 = 0.1;
/// Halving a chord leaves a quarter of its sag. A bend in the shape of an S has none in the middle, and leaves an eighth.
const SAG_OF_HALF: f64 = 0.25;
const SAG_OF_HALF_AN_S: f64 = 0.125;

/// Each half of a chord is shorter than this share of it.
const SHORTER: f64 = 0.9;

pub struct Polyline {
    /// The vertices. A single one is a point where the shapes touch.
    pub points: Vec<Point>,
    pub is_closed: bool,
}

impl Polyline {
    pub fn of_point(point: Point) -> Self {
        Self { points: vec![point], is_closed: false }
    }

    pub fn segments(&self) -> impl Iterator<Item = [&Point; 2]> {
        let closing = if self.is_closed { self.points.first() } else { None };
        self.points.iter().zip(self.points.iter().skip(1).chain(closing)).map(Into::into)
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|[from, to]| (to - from).norm()).sum()
    }
}

/// The straight line between two exact points of a curve.
#[derive(Clone, Copy)]
pub struct Chord {
    pub ends: [Point; 2],
    /// About how far the curve strays from it.
    pub sag: f64,
    /// Whether rounding cannot tell the curve from the straight way on the first shape.
    is_straight: bool,
}

impl Chord {
    pub fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }

    pub fn middle(&self) -> Point {
        (self.ends[0] + self.ends[1]) / 2.0
    }

    fn halves(&self, Midpoint { position: middle, is_unmoved: is_straight }: Midpoint) -> [Self; 2] {
        let (way, offset) = (self.ends[1] - self.ends[0], middle - self.ends[0]);
        let seen = way.try_normalize(0.0).map_or(0.0, |along| offset.cross(&along).norm());
        let sag = (SAG_OF_HALF * seen).max(SAG_OF_HALF_AN_S * self.sag);
        [
            Self { ends: [self.ends[0], middle], sag, is_straight },
            Self { ends: [middle, self.ends[1]], sag, is_straight },
        ]
    }
}

/// The chords of a curve that lie in one strand.
struct CurvePart {
    strand: usize,
    chords: [Chord; 2],
}

struct SectionCurve {
    parts: Vec<CurvePart>,
    is_closed: bool,
    /// The diagonal of its bounds, in the world.
    extent: f64,
}

/// The curves in which two smooth shapes meet, and any points besides.
pub struct Curves {
    /// The frame of the strands and the chords.
    frame: CameraRelativeFrame,
    tolerance: Tolerance,
    strands: Vec<Strand>,
    curves: Vec<SectionCurve>,
    pub alone: Vec<Point>,
}

impl Curves {
    pub(super) fn new(
        chains: &[Chain],
        alone: Vec<Point>,
        strands: Vec<Strand>,
        frame: CameraRelativeFrame,
        tolerance: Tolerance,
    ) -> Self {
        let curve = |Chain { nodes, links, is_closed }: &Chain| {
            let parts = nodes.array_windows().zip(links).map(|([from, to], link)| {
                let ends = [from.position, to.position];
                let whole = Chord { ends, sag: FIRST_SAG * (ends[1] - ends[0]).norm(), is_straight: false };
                CurvePart { strand: link.strand, chords: whole.halves(link.middle) }
            });
            let points = nodes.iter().map(|node| &node.position).chain(links.iter().map(|link| &link.middle.position));
            SectionCurve {
                parts: parts.collect(),
                is_closed: *is_closed,
                extent: Bounds::of(points).diagonal() / frame.scale,
            }
        };
        Self { frame, tolerance, strands, curves: chains.iter().map(curve).collect(), alone }
    }

    /// Whether the shapes are tangent along any of the curves, or nearly so.
    pub fn has_tangency(&self) -> bool {
        self.curves.iter().flat_map(|curve| &curve.parts).any(|part| self.strands[part.strand].sine.is_none())
    }

    /// Returns the curves as polylines with exact vertices. A chord is halved for as long as `is_coarse` says so, given
    /// that chord in the world and the extent of its curve.
    pub fn polylines(&self, is_coarse: impl Fn(&Chord, f64) -> bool + Sync) -> Vec<Polyline> {
        let polyline = |curve: &SectionCurve| {
            let of_part = |part: &CurvePart| {
                let (mut points, mut probes) = (Vec::new(), None);
                for chord in &part.chords {
                    self.refine(
                        chord,
                        &self.strands[part.strand],
                        &mut probes,
                        &|chord| is_coarse(chord, curve.extent),
                        &mut points,
                    );
                }
                points
            };
            let mut points: Vec<Point> = curve.parts.par_iter().flat_map_iter(of_part).collect();
            if !curve.is_closed {
                points.extend(curve.parts.last().map(|part| self.frame.to_world(&part.chords[1].ends[1])));
            }
            Polyline { points, is_closed: curve.is_closed }
        };
        self.curves.par_iter().map(polyline).collect()
    }

    /// Adds the vertices of a chord to `points`, but for its last.
    fn refine<'a>(
        &self,
        chord: &Chord,
        strand: &'a Strand,
        probes: &mut Option<StrandProbes<'a>>,
        is_coarse: &dyn Fn(&Chord) -> bool,
        points: &mut Vec<Point>,
    ) {
        let in_world = Chord {
            ends: chord.ends.map(|end| self.frame.to_world(&end)),
            sag: chord.sag / self.frame.scale,
            ..*chord
        };
        let middle = if chord.length() > self.tolerance.rounding && is_coarse(&in_world) {
            let probes = probes.get_or_insert_with(|| strand.probes(self.tolerance));
            if chord.is_straight {
                Some(Midpoint { position: probes.on_first_facet(&chord.middle()), is_unmoved: true })
            } else {
                probes.between(chord.ends.each_ref())
            }
        } else {
            None
        };
        // A node of a flat contact may lie beside the strand, and its chord then gets no shorter.
        let is_between =
            |middle: &Midpoint| chord.ends.iter().all(|end| (middle.position - end).norm() < SHORTER * chord.length());
        match middle.filter(is_between) {
            Some(middle) => {
                chord.halves(middle).iter().for_each(|half| self.refine(half, strand, probes, is_coarse, points))
            }
            None => points.push(in_world.ends[0]),
        }
    }
}
