//! Follows the curves in which two smooth shapes meet: witnesses at even distances, each joined to its nearest two.
//!
//! It knows nothing of the tiles' sides, so a curve may run along one or through a corner.

use super::descent::{Contact, Descent, Front};
use crate::attractor::mesh::Bvh;
use crate::base::{Bounds, Point};
use rayon::prelude::*;

/// Witnesses are about this many tiles apart. Contacts that have none lie nearer than that to a curve, and are then
/// not searched.
const SPACING: f64 = 2.0;
/// Where a contact has no witness, its neighbours are tried in the next of this many rounds.
const ROUNDS: usize = 4;
/// A link is at most this many spacings long.
const LONGEST_LINK: f64 = 3.0;
/// The two links of a vertex have a cosine below this, so that a line does not double back.
const SHARPEST_TURN: f64 = 0.8;

pub struct Polyline {
    /// The vertices. A single one is a point where the shapes touch.
    pub points: Vec<Point>,
    pub is_closed: bool,
}

impl Polyline {
    pub fn segments(&self) -> impl Iterator<Item = [&Point; 2]> {
        let closing = if self.is_closed { self.points.first() } else { None };
        self.points.iter().zip(self.points.iter().skip(1).chain(closing)).map(Into::into)
    }
}

#[derive(Clone, Copy)]
struct Vertex {
    at: Point,
    spacing: f64,
}

struct Tracer<'a> {
    descent: &'a Descent<'a>,
    front: &'a Front,
    tree: Bvh,
    /// The size of a witness's tile, as a share of the spacing.
    tolerance: f64,
}

/// Traces the curves through a front. With a tolerance of 0 the vertices are exact.
pub fn trace(descent: &Descent, front: &Front, tolerance: f64) -> Vec<Polyline> {
    let tree = Bvh::new(front.contacts.len(), |contact| Bounds::of([&front.contacts[contact].centre()]));
    let tracer = Tracer { descent, front, tree, tolerance };
    let vertices = tracer.vertices();
    let polyline = |(chain, is_closed): (Vec<usize>, bool)| {
        let mut points: Vec<Point> = chain.iter().map(|&vertex| vertices[vertex].at).collect();
        if let ([first, second, ..], [.., before, last], false) = (&chain[..], &chain[..], is_closed) {
            points.splice(0..0, tracer.end_beyond(vertices[*first], vertices[*second].at));
            points.extend(tracer.end_beyond(vertices[*last], vertices[*before].at));
        }
        Polyline { points, is_closed }
    };
    chains(&links(&vertices)).into_par_iter().map(polyline).collect()
}

impl Tracer<'_> {
    fn spacing(&self, contact: &Contact) -> f64 {
        SPACING * contact.tile.size.max(self.front.size / contact.scale)
    }

    fn around(&self, Vertex { at, spacing }: Vertex) -> impl Iterator<Item = usize> {
        let is_near = move |&contact: &usize| (self.front.contacts[contact].centre() - at).norm() < spacing;
        self.tree.around(&at, spacing).into_iter().filter(is_near)
    }

    fn vertices(&self) -> Vec<Vertex> {
        let contacts = &self.front.contacts;
        let misses: Vec<f64> = contacts.iter().map(|contact| contact.miss() / self.spacing(contact)).collect();
        let mut order: Vec<usize> = (0..contacts.len()).collect();
        order.sort_by(|&a, &b| misses[a].total_cmp(&misses[b]));
        let (mut is_done, mut vertices) = (vec![false; contacts.len()], Vec::new());
        for _ in 0..ROUNDS {
            let (mut is_taken, mut chosen) = (is_done.clone(), Vec::new());
            for &number in &order {
                if !is_taken[number] {
                    let own = Vertex { at: contacts[number].centre(), spacing: self.spacing(&contacts[number]) };
                    self.around(own).for_each(|near| is_taken[near] = true);
                    is_done[number] = true;
                    chosen.push((&contacts[number], own.spacing));
                }
            }
            let vertex = |(contact, spacing): (&Contact, f64)| {
                Some(Vertex { at: self.descent.witness(contact, self.tolerance * spacing)?, spacing })
            };
            let found: Vec<Vertex> = chosen.into_par_iter().filter_map(vertex).collect();
            found.iter().flat_map(|&vertex| self.around(vertex)).for_each(|near| is_done[near] = true);
            vertices.extend(found);
        }
        vertices
    }

    /// Finds the point beyond a curve's last vertex where it ends at a boundary.
    fn end_beyond(&self, last: Vertex, before: Point) -> Option<Point> {
        let onward = (last.at - before).try_normalize(0.0)?;
        let cost = |contact: &Contact| (last.at - contact.centre()).dot(&onward);
        let near = self.around(Vertex { spacing: 2.0 * last.spacing, ..last });
        let mut near: Vec<&Contact> = near.map(|contact| &self.front.contacts[contact]).collect();
        near.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        let end =
            near.into_iter().find_map(|own| self.descent.best_witness(own, self.tolerance * last.spacing, cost))?;
        ((end - last.at).dot(&onward) > 1e-6 * last.spacing).then_some(end)
    }
}

/// Returns each vertex's neighbours along the curve. The shortest links are taken first.
fn links(vertices: &[Vertex]) -> Vec<Vec<usize>> {
    let tree = Bvh::new(vertices.len(), |vertex| Bounds::of([&vertices[vertex].at]));
    let way = |from: usize, to: usize| vertices[to].at - vertices[from].at;
    let candidates_of = |own: usize| {
        let longest = LONGEST_LINK * vertices[own].spacing;
        let near = tree.around(&vertices[own].at, longest).into_iter().filter(move |&other| other != own);
        near.map(move |other| (way(own, other).norm(), own, other)).filter(move |(length, ..)| *length <= longest)
    };
    let mut candidates: Vec<_> = (0..vertices.len()).flat_map(candidates_of).collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut links = vec![Vec::new(); vertices.len()];
    for (length, one, other) in candidates {
        let has_room = |own: usize, new: usize| match links[own][..] {
            [] => true,
            [old] => way(own, old).dot(&way(own, new)) < SHARPEST_TURN * length * way(own, old).norm(),
            _ => false,
        };
        if has_room(one, other) && has_room(other, one) {
            links[one].push(other);
            links[other].push(one);
        }
    }
    links
}

/// The vertices of each chain of links, and whether it is closed.
fn chains(links: &[Vec<usize>]) -> Vec<(Vec<usize>, bool)> {
    let (mut is_used, mut chains) = (vec![false; links.len()], Vec::new());
    let ends = (0..links.len()).filter(|&vertex| links[vertex].len() < 2);
    for first in ends.chain(0..links.len()) {
        if is_used[first] {
            continue;
        }
        let (mut next, mut chain) = (Some(first), Vec::new());
        while let Some(vertex) = next {
            is_used[vertex] = true;
            chain.push(vertex);
            next = links[vertex].iter().copied().find(|&other| !is_used[other]);
        }
        chains.push((chain, links[first].len() == 2));
    }
    chains
}
