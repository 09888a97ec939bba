//! A shape: a system, its roots and the points they read.

use super::clusters::Clusters;
use super::roots::Root;
use crate::attractor::ifs::{
    Ball, DetailLevels, Homogeneous, KindId, Letter, RootId, Roots, System, Weights, ZoneId, combine, project,
};
use crate::base::Point;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

#[derive(Debug, Clone)]
pub struct Shape {
    pub system: Arc<System>,
    pub roots: Arc<Roots>,
    pub points: Vec<Homogeneous>,
    /// The control points, if `points` are the roots' stencils applied to them. Otherwise there are none.
    pub control: Vec<Homogeneous>,
    pub rational: bool,
    pub detail: Option<Arc<DetailLevels>>,
    /// The zone of each root, or none at all if every root is in the first.
    pub zones: Vec<ZoneId>,
    /// The clusters are made by the first walk that needs them.
    pub clusters: OnceLock<Clusters>,
}

impl Shape {
    /// `weights` is empty, or has one positive weight per control point.
    pub fn new(system: Arc<System>, roots: Arc<Roots>, control: &[Point], weights: &[f64]) -> Self {
        let weight = |i: usize| weights.get(i).copied().unwrap_or(1.0);
        let control: Vec<Homogeneous> = control.iter().enumerate().map(|(i, p)| p.push(1.0) * weight(i)).collect();
        let rational = weights.iter().any(|&weight| weight != 1.0);
        let (points, control) = match &roots.stencils {
            Some(stencils) => (stencils.apply(&control), control),
            None => (control, Vec::new()),
        };
        Self { system, roots, points, control, rational, detail: None, zones: Vec::new(), clusters: OnceLock::new() }
    }

    #[inline]
    pub fn zone(&self, root: RootId) -> ZoneId {
        self.zones.get(root.index()).copied().unwrap_or(ZoneId::FIRST)
    }

    /// Whether every address leads to the same point on both shapes, whatever their zones.
    pub fn is_same_as(&self, other: &Self) -> bool {
        fn finest(shape: &Shape) -> Option<&Vec<Homogeneous>> {
            shape.detail.as_ref().map(|detail| &detail.levels[detail.steps()].points)
        }
        self.points == other.points
            && (&self.roots.list, &self.roots.nets) == (&other.roots.list, &other.roots.nets)
            && self.system == other.system
            && finest(self) == finest(other)
    }

    /// Returns the fewest points from which the whole attractor follows linearly.
    pub fn base(&self) -> ShapeBase<'_> {
        if let Some(detail) = &self.detail {
            let finest = &detail.levels[detail.steps()];
            return ShapeBase { points: &finest.points, stencils: None, tiles: &finest.tiles };
        }
        if self.control.is_empty() {
            ShapeBase { points: &self.points, stencils: None, tiles: &self.roots }
        } else {
            ShapeBase { points: &self.control, stencils: self.roots.stencils.as_ref(), tiles: &self.roots }
        }
    }

    /// Returns the number of a tile of the [`base`](Self::base), from its address.
    pub fn base_tile(&self, root: RootId, address: &[Letter]) -> usize {
        let below = self.roots.below(root, address);
        self.detail.as_ref().map_or(root.index(), |detail| detail.tile(&self.system, root, below))
    }

    /// The zones that have a root.
    pub fn zones_in_use(&self) -> BTreeSet<ZoneId> {
        let runs = self.zones.chunk_by(PartialEq::eq).map(|run| run[0]);
        runs.chain([self.zone(RootId::FIRST)]).collect()
    }

    pub(in crate::attractor::ifs) fn clusters(&self) -> &Clusters {
        if let Some(clusters) = self.clusters.get() {
            return clusters;
        }
        // Parallel work must stay outside the lock: a thread that waits for it may take up another walk.
        let ball_of = |net: &mut Vec<Homogeneous>, root: usize| {
            net.clear();
            net.extend(self.net(RootId::new(root)));
            Ball::of_net(net, self.rational)
        };
        let of_nets = || (0..self.roots.list.len()).into_par_iter().map_init(Vec::new, ball_of).collect();
        let balls: Vec<Ball> =
            self.detail.as_ref().map_or_else(of_nets, |detail| detail.balls(&self.system)[0].clone());
        let clusters = Clusters::new(&balls);
        self.clusters.get_or_init(|| clusters)
    }

    /// The steps from the input to the finest level of detail, or else to the roots.
    #[inline]
    pub fn detailed_steps(&self) -> u32 {
        self.roots.level + self.detail.as_ref().map_or(0, |detail| detail.steps() as u32)
    }

    /// Returns the shape's detail, if any of it lies below a tile that is `steps` from the input.
    #[inline]
    pub fn detail_below(&self, steps: u32) -> Option<&DetailLevels> {
        if steps < self.detailed_steps() { self.detail.as_deref() } else { None }
    }

    /// The address `lead`, `word`, `word`, … below a root, followed until the maps alone decide the rest.
    pub fn past_detail(&self, root: RootId, lead: &[Letter], word: &[Letter]) -> PeriodicAddress {
        let (mut lead, mut word) = (lead.to_vec(), word.to_vec());
        let Some(detail) = &self.detail else {
            let net = self.net(root).copied().collect();
            return PeriodicAddress { kind: self.roots.list[root].kind, net, lead, word };
        };
        while lead.len() < detail.steps() {
            lead.push(word[0]);
            word.rotate_left(1);
        }
        let (finest, rest) = (&detail.levels[detail.steps()], lead.split_off(detail.steps()));
        let tile = detail.tile(&self.system, root, &lead);
        let net = finest.net(&self.system, tile).copied().collect();
        PeriodicAddress { kind: finest.tiles.list[tile].kind, net, lead: rest, word }
    }

    #[inline]
    pub fn net(&self, root: RootId) -> impl Iterator<Item = &Homogeneous> {
        self.net_indices(&self.roots.list[root]).iter().map(|&index| &self.points[index as usize])
    }

    /// Returns a copy of each root's net.
    pub fn nets(&self) -> impl Iterator<Item = Vec<Homogeneous>> {
        RootId::all(self.roots.list.len()).map(|root| self.net(root).copied().collect())
    }

    #[inline]
    pub(in crate::attractor::ifs) fn net_indices(&self, root: &Root) -> &[u32] {
        &self.roots.nets[root.start as usize..][..self.system.kinds[root.kind].size]
    }
}

/// The level of a shape below which the maps alone decide: that of its roots, or the finest of its detail.
pub struct ShapeBase<'a> {
    pub points: &'a [Homogeneous],
    /// The stencils that turn `points` into those that the tiles' nets name, if these differ.
    pub stencils: Option<&'a Weights>,
    pub tiles: &'a Arc<Roots>,
}

/// The address `lead`, `word`, `word`, … within a tile.
pub struct PeriodicAddress {
    pub kind: KindId,
    pub net: Vec<Homogeneous>,
    pub lead: Vec<Letter>,
    pub word: Vec<Letter>,
}

impl PeriodicAddress {
    pub fn point(&self, system: &System) -> Point {
        project(&combine(&system.at_address(self.kind, &self.lead, &self.word).0, &self.net))
    }
}
