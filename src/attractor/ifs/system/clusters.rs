//! A shape's roots in small groups that lie close together. A group is sorted and culled as one, and its roots
//! read the same points and draw on the same part of a picture.

use crate::attractor::ifs::{Ball, RootId};
use crate::base::Point;
use rayon::prelude::*;
use std::sync::OnceLock;

/// The most roots in a cluster. A larger one would seldom be wholly hidden.
const MOST_ROOTS: usize = 16;
/// Clusters are smaller where there would be fewer than this, so that threads can share them evenly.
const FEWEST_CLUSTERS: usize = 256;
/// Clusters are ordered from front to back in this many slabs.
const SLABS: usize = 12;

#[derive(Clone, Copy)]
pub struct Cluster<'a> {
    pub roots: &'a [RootId],
    /// A ball that holds the balls of the roots' nets.
    pub ball: &'a Ball,
    /// The first picture that needs these leaves them here for the next.
    pub split: &'a OnceLock<SplitRoots>,
}

/// The roots of a cluster after one step. Lengths are in radii of its ball, from its centre.
#[derive(Debug, Clone, Default)]
pub struct SplitRoots {
    /// The size of each root, the chordal error of its sides, and how much the step shrinks it.
    pub measures: Vec<[f32; 3]>,
    /// The position and the normal of each vertex. Every root has equally many.
    pub vertices: Vec<[[f32; 3]; 2]>,
}

#[derive(Debug, Clone)]
pub struct Clusters {
    /// The roots, cluster by cluster. All clusters but the last are full.
    roots: Vec<RootId>,
    roots_per_cluster: usize,
    balls: Vec<Ball>,
    split: Vec<OnceLock<SplitRoots>>,
}

/// A root, and roughly where it is.
struct Site {
    root: RootId,
    position: [f32; 3],
}

impl Clusters {
    /// Clusters the roots by the balls of their nets.
    pub(in crate::attractor::ifs) fn new(nets: &[Ball]) -> Self {
        let roots_per_cluster = (nets.len() / FEWEST_CLUSTERS).clamp(1, MOST_ROOTS);
        let site = |root: RootId| Site { root, position: (nets[root].centre - nets[0].centre).cast().into() };
        let mut sites: Vec<Site> = RootId::all(nets.len()).map(site).collect();
        split_at_medians(&mut sites, roots_per_cluster);
        let roots: Vec<RootId> = sites.iter().map(|site| site.root).collect();
        let ball_of = |roots: &[RootId]| Ball::around(&roots.iter().map(|&root| nets[root]).collect::<Vec<_>>());
        let balls: Vec<Ball> = roots.par_chunks(roots_per_cluster).map(ball_of).collect();
        Self { roots, roots_per_cluster, split: vec![OnceLock::new(); balls.len()], balls }
    }

    /// Returns the clusters, with those that lie far along `towards` first. Within a slab they keep their order, in
    /// which neighbours follow each other.
    pub fn in_slabs(&self, towards: &Point) -> Vec<Cluster<'_>> {
        let height = |ball: &Ball| ball.centre.dot(towards);
        let (far, near) =
            self.balls.iter().map(height).fold((f64::MAX, f64::MIN), |(far, near), own| (far.min(own), near.max(own)));
        let mut slabs = vec![Vec::new(); SLABS];
        for ((roots, ball), split) in self.roots.chunks(self.roots_per_cluster).zip(&self.balls).zip(&self.split) {
            let slab = ((near - height(ball)) / (near - far) * SLABS as f64) as usize;
            slabs[slab.min(SLABS - 1)].push(Cluster { roots, ball, split });
        }
        slabs.concat()
    }
}

/// Orders sites as the leaves of a k-d tree, each of `leaf_size` of them.
fn split_at_medians(sites: &mut [Site], leaf_size: usize) {
    /// The longest axis is judged by about this many sites.
    const SAMPLED: usize = 32;
    if sites.len() <= leaf_size {
        return;
    }
    let spread = |axis: usize| {
        let values = || sites.iter().step_by(sites.len().div_ceil(SAMPLED)).map(|site| site.position[axis]);
        values().fold(f32::MIN, f32::max) - values().fold(f32::MAX, f32::min)
    };
    let axis = nalgebra::Vector3::from_fn(|axis, _| spread(axis)).imax();
    let middle = sites.len().div_ceil(leaf_size) / 2 * leaf_size;
    sites.select_nth_unstable_by(middle, |a, b| a.position[axis].total_cmp(&b.position[axis]));
    let (low, high) = sites.split_at_mut(middle);
    rayon::join(|| split_at_medians(low, leaf_size), || split_at_medians(high, leaf_size));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_root_is_in_one_cluster_whose_small_ball_holds_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [1, 300, 1001, 20_003] {
            let net = |_| Ball { centre: Point::new(random.f64(), random.f64(), 0.0), radius: 0.01 * random.f64() };
            let nets: Vec<Ball> = (0..count).map(net).collect();
            let (clusters, mut met) = (Clusters::new(&nets), vec![0; count]);
            for Cluster { roots, ball, .. } in clusters.in_slabs(&Point::x()) {
                assert!(ball.radius < 0.15, "{count} roots: a radius of {}", ball.radius);
                for &root in roots {
                    met[root.index()] += 1;
                    assert!((nets[root].centre - ball.centre).norm() + nets[root].radius <= ball.radius);
                }
            }
            assert!(met.iter().all(|&times| times == 1), "{count} roots");
        }
    }
}
