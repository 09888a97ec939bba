//! A shape: a system, its roots and the points they read.

use super::clusters::Clusters;
use crate::ifs::{Ball, Homogeneous, Point, System, Weights};
use crate::ifs::{KindId, Letter, RootId, ZoneId};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

/// What a side of a root is glued to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Side {
    /// An edge that other roots may name too, possibly running the other way.
    Edge { id: u32, reversed: bool },
    /// The whole side is one point: the corner it starts from.
    Collapsed,
}

/// A corner of a root and the side that leaves it, as the welder needs them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Seam {
    pub vertex: u32,
    pub side: Side,
}

#[derive(Debug, Clone, Copy)]
pub struct Root {
    pub kind: KindId,
    /// Where its net begins in [`Roots::nets`].
    pub start: u32,
    /// The map that led here, if a first step was taken by plain refinement. The pieces of a face
    /// that is not a quad have none.
    pub letter: Option<Letter>,
    /// The face or patch that it belongs to, after any repairs.
    pub face: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Roots {
    pub list: Vec<Root>,
    /// Indices into the shape's points.
    pub nets: Vec<u32>,
    /// One per corner of each root, or none at all if the roots are separate.
    pub seams: Vec<Seam>,
    /// The face of the input behind each of those, or none at all if they are the same.
    pub input_faces: Vec<u32>,
    /// Turns control points into the shape's points, where they differ.
    pub coverages: Option<Weights>,
    /// Steps taken before the roots: 0 or 1.
    pub level: u32,
    /// After such a step, the seams' vertices below this number are the input's own.
    pub coarse_vertices: u32,
}

impl Roots {
    /// One root of the first kind that reads all `size` points.
    pub fn single(size: usize) -> Self {
        let mut roots = Self::default();
        roots.push(KindId::FIRST, 0..size as u32);
        roots
    }

    /// The face or patch of the input that a root belongs to.
    pub fn input_face(&self, root: RootId) -> u32 {
        let face = self.list[root].face;
        self.input_faces.get(face as usize).copied().unwrap_or(face)
    }

    /// Adds other roots, whose kind `k` is `kinds[k]` here.
    pub fn append(&mut self, other: Self, kinds: &[KindId]) {
        let offset = self.nets.len() as u32;
        self.list.extend(other.list.iter().map(|root| Root {
            kind: kinds[root.kind],
            start: root.start + offset,
            ..*root
        }));
        self.nets.extend(other.nets);
        self.seams.extend(other.seams);
    }

    /// Adds a root that is a face of its own.
    pub fn push(&mut self, kind: KindId, net: impl IntoIterator<Item = u32>) -> &mut Root {
        let face = self.list.len() as u32;
        self.list.push(Root { kind, start: self.nets.len() as u32, letter: None, face });
        self.nets.extend(net);
        &mut self.list[face as usize]
    }
}

#[derive(Debug, Clone)]
pub struct Shape {
    pub system: Arc<System>,
    pub roots: Arc<Roots>,
    pub points: Vec<Homogeneous>,
    pub rational: bool,
    /// By root, or none at all if every root is in the first.
    pub zones: Vec<ZoneId>,
    /// Filled by the first walk that needs them.
    pub clusters: OnceLock<Clusters>,
}

impl Shape {
    /// `weights` is empty, or has one positive weight per control point.
    pub fn new(system: Arc<System>, roots: Arc<Roots>, control: &[Point], weights: &[f64]) -> Self {
        let weight = |i: usize| weights.get(i).copied().unwrap_or(1.0);
        let control: Vec<Homogeneous> = control.iter().enumerate().map(|(i, p)| p.push(1.0) * weight(i)).collect();
        let rational = weights.iter().any(|&weight| weight != 1.0);
        let points = match &roots.coverages {
            Some(coverages) => coverages.apply(&control),
            None => control,
        };
        Self { system, roots, points, rational, zones: Vec::new(), clusters: OnceLock::new() }
    }

    #[inline]
    pub fn zone(&self, root: RootId) -> ZoneId {
        self.zones.get(root.index()).copied().unwrap_or(ZoneId::FIRST)
    }

    /// The zones that have a root.
    pub fn zones_in_use(&self) -> BTreeSet<ZoneId> {
        let runs = self.zones.chunk_by(PartialEq::eq).map(|run| run[0]);
        runs.chain([self.zone(RootId::FIRST)]).collect()
    }

    pub(in crate::ifs) fn clusters(&self) -> &Clusters {
        if let Some(clusters) = self.clusters.get() {
            return clusters;
        }
        // Parallel work must stay outside the lock: a thread that waits for it may take up another walk.
        let ball_of = |net: &mut Vec<Homogeneous>, root: usize| {
            net.clear();
            net.extend(self.net(RootId::new(root)));
            Ball::of_net(net, self.rational)
        };
        let balls: Vec<Ball> = (0..self.roots.list.len()).into_par_iter().map_init(Vec::new, ball_of).collect();
        let clusters = Clusters::new(&balls);
        self.clusters.get_or_init(|| clusters)
    }

    /// The net of a root.
    #[inline]
    pub fn net(&self, root: RootId) -> impl Iterator<Item = &Homogeneous> {
        self.net_indices(&self.roots.list[root]).iter().map(|&index| &self.points[index as usize])
    }

    #[inline]
    pub(in crate::ifs) fn net_indices(&self, root: &Root) -> &[u32] {
        &self.roots.nets[root.start as usize..][..self.system.kinds[root.kind].size]
    }
}

/// An axis-aligned box. The default is empty.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { min: Point::repeat(f64::INFINITY), max: Point::repeat(f64::NEG_INFINITY) }
    }
}

impl Bounds {
    pub fn of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        points.into_iter().fold(Self::default(), |bounds, p| Self { min: bounds.min.inf(p), max: bounds.max.sup(p) })
    }

    /// The smallest box that holds both.
    pub fn join(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    pub fn centre(&self) -> Point {
        if self.is_empty() { Point::zeros() } else { (self.min + self.max) / 2.0 }
    }

    pub fn size(&self) -> Point {
        if self.is_empty() { Point::zeros() } else { self.max - self.min }
    }

    /// Whether it lies in a plane of one z.
    pub fn is_flat(&self) -> bool {
        self.size().z <= 1e-9 * self.diagonal()
    }

    pub fn diagonal(&self) -> f64 {
        self.size().norm()
    }
}
