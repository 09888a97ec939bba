//! Joins the strands into curves.
//!
//! Junctions that rounding cannot tell apart are one *node*. Each strand joins the nodes that lie in it, in their order
//! along it. Nothing is joined for being near: two strands meet only where both hold the same exact point. So a curve
//! may run along the side of a tile, turn at a crease, or pass between patches that are not known to be neighbours.

use super::cells::Findings;
use super::strand::{Junction, Midpoint, Strand};
use super::tolerance::Tolerance;
use crate::attractor::mesh::{Bvh, UnionFind};
use crate::base::{Bounds, Point};
use rayon::prelude::*;

/// A strand takes in no junction from farther off than this share of the smaller shape.
const MOST_REACH: f64 = 1e-5;
/// A loop or a spur that is no more than this many times as long as its blur is one point.
const BLURS: f64 = 4.0;
/// The direction in which a curve leaves a branch point is taken this many of its radii away.
const RADII: f64 = 32.0;
/// Where an odd number of links meet, a curve goes on only if its turn has no smaller cosine than this.
const STRAIGHT_ON: f64 = 0.7;

/// A stretch of a curve within one strand.
#[derive(Clone, Copy)]
pub struct CurveLink {
    /// The two junctions, and the common point half way between them.
    ends: [usize; 2],
    pub middle: Midpoint,
    pub strand: usize,
}

/// A curve as its nodes, and the link after each but the last. A closed one ends with its first node.
pub struct Chain {
    pub nodes: Vec<Junction>,
    pub links: Vec<CurveLink>,
    pub is_closed: bool,
}

pub struct CurveGraph {
    pub chains: Vec<Chain>,
    /// The nodes without a link.
    pub alone: Vec<Junction>,
}

/// The links between nodes. Half `2·i + end` is that end of link `i`.
struct LinkedNodes {
    /// For each junction that represents a node, that node.
    nodes: Vec<Option<Junction>>,
    links: Vec<CurveLink>,
    /// The node of each half, and the halves of each node.
    node_of: Vec<usize>,
    halves_of: Vec<Vec<usize>>,
}

fn around(junction: &Junction) -> Bounds {
    Bounds::of([&junction.position]).grown(junction.radius)
}

impl CurveGraph {
    pub fn new(findings: &Findings, tolerance: Tolerance) -> Self {
        let junctions = Vec::from_iter(findings.junctions.iter().map(|(junction, _)| *junction));
        let (tree, mut groups) =
            (Bvh::new(junctions.len(), |own| around(&junctions[own])), UnionFind::new(junctions.len()));
        for (index, own) in junctions.iter().enumerate() {
            tree.meeting(&around(own), |other| {
                if other < index
                    && (own.position - junctions[other].position).norm() <= own.radius + junctions[other].radius
                {
                    groups.union(index as u32, other as u32);
                }
            });
        }
        let node_of = groups.clone().into_representatives();
        let of_strand = |strand: usize| links_of(strand, findings, &tree, &node_of, tolerance);
        let links: Vec<CurveLink> = (0..findings.strands.len()).into_par_iter().flat_map_iter(of_strand).collect();

        let linked = LinkedNodes::new(&junctions, &node_of, &links, &findings.strands, tolerance);
        for halves in linked.paths(&linked.through_plain_nodes()) {
            if linked.is_only_blur(&halves) {
                halves
                    .iter()
                    .for_each(|&half| groups.union(linked.node_of[half] as u32, linked.node_of[half ^ 1] as u32));
            }
        }
        let linked =
            LinkedNodes::new(&junctions, &groups.into_representatives(), &linked.links, &findings.strands, tolerance);
        let is_alone = |(node, halves): (&Option<Junction>, &Vec<usize>)| node.filter(|_| halves.is_empty());
        Self {
            chains: linked.paths(&linked.straight_on()).iter().map(|halves| linked.chain(halves)).collect(),
            alone: linked.nodes.iter().zip(&linked.halves_of).filter_map(is_alone).collect(),
        }
    }
}

fn links_of(index: usize, findings: &Findings, tree: &Bvh, node_of: &[u32], tolerance: Tolerance) -> Vec<CurveLink> {
    let (strand, position) = (&findings.strands[index], |junction: usize| &findings.junctions[junction].0.position);
    // Where a line of tangency runs along the side of a tile, its junctions may lie a little to either side.
    let reach = |junction: usize| match &findings.junctions[junction] {
        (own, Some(_)) if strand.sine.is_none() => own.radius.min(MOST_REACH).max(tolerance.on_shape()),
        _ => tolerance.on_shape(),
    };
    let mut held = Vec::new();
    tree.meeting(&strand.bounds().grown(tolerance.on_shape()), |junction| {
        if strand.facets.iter().all(|facet| facet.bounds.distance_to(position(junction)) <= reach(junction)) {
            held.push(junction);
        }
    });
    if held.iter().all(|&junction| node_of[junction] == node_of[held[0]]) {
        return Vec::new();
    }
    // Its own junctions need no test, and nor does a node that one of them is in.
    let is_own = |junction: usize| findings.junctions[junction].1 == Some(index);
    let own_nodes =
        Vec::from_iter(held.iter().filter(|&&junction| is_own(junction)).map(|&junction| node_of[junction]));
    let (mut probes, mut last_test) = (strand.probes(tolerance), None);
    held.sort_by_key(|&junction| (node_of[junction], junction));
    held.retain(|&junction| {
        if is_own(junction) || own_nodes.contains(&node_of[junction]) {
            return is_own(junction);
        }
        let is_repeat =
            last_test.is_some_and(|last: &Point| (last - position(junction)).norm() <= tolerance.touching());
        if !is_repeat {
            last_test = Some(position(junction));
        }
        !is_repeat && probes.holds(position(junction), reach(junction))
    });
    held.sort_by(|&a, &b| position(a).dot(&strand.direction).total_cmp(&position(b).dot(&strand.direction)));
    let link =
        |&ends: &[usize; 2]| Some(CurveLink { ends, middle: probes.between(ends.map(position))?, strand: index });
    held.array_windows().filter(|[from, to]| node_of[*from] != node_of[*to]).filter_map(link).collect()
}

/// Returns the node of some junctions, at the one that is nearest to their middle.
fn merged(members: &[Junction]) -> Option<Junction> {
    let bounds = Bounds::of(members.iter().map(|member| &member.position));
    let distance = |member: &Junction| (member.position - bounds.centre()).norm();
    let position = members.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?.position;
    let reach = |own: fn(&Junction) -> f64| {
        members.iter().map(|member| (member.position - position).norm() + own(member)).fold(0.0, f64::max)
    };
    Some(Junction { position, radius: reach(|member| member.radius), blur: reach(|member| member.blur) })
}

impl LinkedNodes {
    /// Keeps one link for each stretch of a curve. One that runs along the side of a tile is in two strands. Where a
    /// surface is folded flat onto itself, each layer keeps its own, so that the curve can turn back and close.
    fn new(
        junctions: &[Junction],
        node_of: &[u32],
        links: &[CurveLink],
        strands: &[Strand],
        tolerance: Tolerance,
    ) -> Self {
        let mut members = vec![Vec::new(); junctions.len()];
        junctions.iter().zip(node_of).for_each(|(junction, &node)| members[node as usize].push(*junction));
        let nodes = Vec::from_iter(members.iter().map(|members| merged(members)));
        let ends = |link: &CurveLink| link.ends.map(|junction| node_of[junction] as usize);
        let key = |link: &CurveLink| (ends(link)[0].min(ends(link)[1]), ends(link)[0].max(ends(link)[1]));
        let mut links = Vec::from_iter(links.iter().filter(|link| key(link).0 != key(link).1).copied());
        links.sort_by_key(key);

        let distinct = |alike: &[CurveLink]| {
            let (mut kept, mut layers) = (Vec::<CurveLink>::new(), Vec::new());
            for link in alike {
                let radii: f64 = ends(link).iter().filter_map(|&node| nodes[node]).map(|node| node.radius).sum();
                let is_same = |known: &CurveLink| {
                    (known.middle.position - link.middle.position).norm() <= radii
                        || strands[known.strand].probes(tolerance).holds(&link.middle.position, tolerance.on_shape())
                };
                if alike.len() > 1 && strands[link.strand].probes(tolerance).has_inside(&link.middle.position) {
                    layers.push(*link);
                } else if !kept.iter().any(is_same) {
                    kept.push(*link);
                }
            }
            [kept, layers].concat()
        };
        let links: Vec<CurveLink> = links.par_chunk_by(|a, b| key(a) == key(b)).flat_map_iter(distinct).collect();
        let (node_of, mut halves_of) = (Vec::from_iter(links.iter().flat_map(ends)), vec![Vec::new(); nodes.len()]);
        node_of.iter().enumerate().for_each(|(half, &node)| halves_of[node].push(half));
        Self { nodes, links, node_of, halves_of }
    }

    fn node(&self, half: usize) -> Junction {
        self.nodes[self.node_of[half]].expect("a link ends at a node")
    }

    /// Returns for each half the other one at its node, if there are just two.
    fn through_plain_nodes(&self) -> Vec<Option<usize>> {
        let other = |(half, &node): (usize, &usize)| match self.halves_of[node][..] {
            [one, other] => Some(one + other - half),
            _ => None,
        };
        self.node_of.iter().enumerate().map(other).collect()
    }

    /// Returns for each half the one that goes on from it. At a branch point that is the straightest.
    fn straight_on(&self) -> Vec<Option<usize>> {
        let plain = self.through_plain_nodes();
        let direction = |first: usize| {
            let (start, mut half) = (self.node(first), first);
            let way = |half: usize| self.links[half / 2].middle.position - start.position;
            while let Some(next) = plain[half ^ 1].filter(|_| way(half).norm() < RADII * start.radius) {
                half = next;
            }
            way(half).try_normalize(0.0).unwrap_or_default()
        };
        let mut onward = plain.clone();
        for halves in self.halves_of.iter().filter(|halves| halves.len() > 2) {
            let directions = Vec::from_iter(halves.iter().map(|&half| direction(half)));
            let pairs = (0..halves.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
            let mut pairs = Vec::from_iter(
                pairs.map(|(one, other)| (-directions[one].dot(&directions[other]), halves[one], halves[other])),
            );
            pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (cosine, one, other) in pairs {
                if (cosine >= STRAIGHT_ON || halves.len().is_multiple_of(2))
                    && onward[one].is_none()
                    && onward[other].is_none()
                {
                    (onward[one], onward[other]) = (Some(other), Some(one));
                }
            }
        }
        onward
    }

    /// Follows all links, and returns the half at which each path enters each of its own.
    fn paths(&self, onward: &[Option<usize>]) -> Vec<Vec<usize>> {
        let (mut is_used, mut paths) = (vec![false; self.links.len()], Vec::new());
        let halves = 0..self.node_of.len();
        for first in halves.clone().filter(|&half| onward[half].is_none()).chain(halves) {
            let (mut next, mut path) = (Some(first), Vec::new());
            while let Some(half) = next.filter(|half| !is_used[half / 2]) {
                is_used[half / 2] = true;
                path.push(half);
                next = onward[half ^ 1];
            }
            if !path.is_empty() {
                paths.push(path);
            }
        }
        paths
    }

    fn chain(&self, halves: &[usize]) -> Chain {
        let last = halves[halves.len() - 1] ^ 1;
        Chain {
            nodes: halves.iter().chain([&last]).map(|&half| self.node(half)).collect(),
            links: halves.iter().map(|half| self.links[half / 2]).collect(),
            is_closed: self.node_of[halves[0]] == self.node_of[last],
        }
    }

    /// Whether a path between ends and branch points is too small to be told from a point.
    fn is_only_blur(&self, halves: &[usize]) -> bool {
        let Chain { nodes, .. } = self.chain(halves);
        let blur = nodes.iter().map(|node| node.blur).fold(0.0, f64::max);
        Bounds::of(nodes.iter().map(|node| &node.position)).diagonal() <= BLURS * blur
    }
}
