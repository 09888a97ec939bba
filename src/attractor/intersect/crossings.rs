//! Finds one point in each cluster of small contacts.

use super::descent::{Contact, Descent};
use crate::attractor::mesh::{Bvh, UnionFind};
use crate::base::{Bounds, Point};
use rayon::prelude::*;

/// A cluster is a near miss if this many of its contacts have no witness.
const MOST_TRIED: usize = 24;

/// Groups the points that are joined by steps of about `reach` or less, and returns the indices in each group.
pub fn clusters(points: &[Point], reach: f64) -> Vec<Vec<usize>> {
    let around = |point: usize| Bounds::of([&points[point]]);
    let (tree, mut groups) = (Bvh::new(points.len(), around), UnionFind::new(points.len()));
    for point in 0..points.len() {
        let near = around(point).grown(reach);
        tree.meeting(&near, |other| {
            if near.meets(&around(other)) {
                groups.union(point as u32, other as u32);
            }
        });
    }
    let mut named: Vec<(u32, usize)> = groups.into_representatives().into_iter().zip(0..).collect();
    named.sort_unstable();
    named.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|(_, point)| *point).collect()).collect()
}

/// Returns one witness for each cluster of contacts. Those within `reach` of each other are of the same point.
pub fn crossings(descent: &Descent, contacts: &[Contact], reach: f64) -> Vec<Point> {
    let point = |cluster: Vec<usize>| {
        let mut own: Vec<&Contact> = cluster.into_iter().map(|contact| &contacts[contact]).collect();
        // Where two shapes touch, they do so in the middle.
        let middle = own.iter().map(|contact| contact.centre()).sum::<Point>() / own.len() as f64;
        let cost = |contact: &Contact| (contact.centre() - middle).norm() + 4.0 * contact.miss();
        own.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        own.into_iter().take(MOST_TRIED).find_map(|contact| descent.witness(contact))
    };
    clusters(&Vec::from_iter(contacts.iter().map(Contact::centre)), reach).into_par_iter().filter_map(point).collect()
}
