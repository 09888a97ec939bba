//! Draws the roots of a dense mesh that need at most one step, from vertices that are kept with its shape.
//!
//! Such a root has only a few triangles, so walking to it and evaluating it would cost twice as much as filling them.

use super::batcher::{Appearance, Batcher};
use super::chordal_error::{ChordalErrorEstimator, PLAIN_SIDE_TOLERANCE, children_of};
use super::drawing::Tally;
use super::pass::Pass;
use crate::attractor::ifs::{
    CameraRelativeFrame, Cluster, Cut, Flow, KindId, Leaf, Node, RootId, SplitRoots, TableCache, TableSpec, Walk,
};
use nalgebra::Vector3;
use std::ops::RangeInclusive;

/// Fewer roots cost little in any way. More would take too much memory, and most are too small to need a step.
const ROOTS: RangeInclusive<usize> = 4096..=300_000;
/// A cluster whose radius is more than this many tiles has roots that need several steps.
const LARGEST_CLUSTER: f64 = 24.0;

/// Some of the vertices of a root's children, and the triangles between them.
struct Triangulation {
    vertices: Vec<usize>,
    triangles: Vec<[u32; 3]>,
}

/// What all threads share of a pass over a dense mesh.
pub struct DenseMesh<'a> {
    pass: &'a Pass<'a>,
    estimator: &'a ChordalErrorEstimator,
    appearance: Appearance,
    /// A root as it is, and after one step.
    by_steps: [Triangulation; 2],
}

/// What one thread draws with.
pub struct DenseScratch<'a, 'b> {
    pub tables: &'b mut TableCache<'a>,
    pub leaf: &'b mut Leaf,
    pub batcher: &'b mut Batcher<'a>,
    pub tally: &'b mut Tally<'a>,
}

impl<'a> DenseMesh<'a> {
    /// `pass` is over a whole smooth surface. Returns `None` unless that is dense, of one colour and drawn in batches.
    pub fn of(pass: &'a Pass<'a>, estimator: &'a ChordalErrorEstimator) -> Option<Self> {
        let Walk { shape, subset, .. } = pass.walk;
        if !ROOTS.contains(&shape.roots.list.len())
            || shape.detail.is_some()
            || pass.steps.is_some()
            || pass.lists.is_some()
        {
            return None;
        }
        let Pass { front_face, depth_bias, .. } = *pass;
        let (colour, shading) = (pass.painter.only_colour()?, pass.shading());
        let appearance = Appearance { colour, shading, front_face, has_skirts: true, depth_bias: depth_bias as f32 };
        let children = subset.table(children_of(KindId::FIRST));
        let by_steps = [0, 1].map(|steps| {
            let table = subset.table(TableSpec { cut: Cut::Steps(steps), ..children_of(KindId::FIRST) });
            let vertices = table.uvs.iter().map(|uv| children.uvs.iter().position(|own| (own - uv).norm() < 1e-9));
            Some(Triangulation { vertices: vertices.collect::<Option<_>>()?, triangles: table.triangles().to_vec() })
        });
        let [whole, split] = by_steps;
        Some(Self { pass, estimator, appearance, by_steps: [whole?, split?] })
    }

    fn split(&self, cluster: Cluster, DenseScratch { tables, leaf, .. }: &mut DenseScratch) -> SplitRoots {
        let frame = CameraRelativeFrame { origin: cluster.ball.centre, scale: 1.0 / cluster.ball.radius };
        let (walk, count) = (Walk { frame, ..self.pass.walk }, self.by_steps[1].vertices.len());
        let mut split = SplitRoots {
            measures: Vec::with_capacity(cluster.roots.len()),
            vertices: Vec::with_capacity(cluster.roots.len() * count),
        };
        walk.each_among(cluster.roots, &mut |node: &Node| {
            let Some(table) = tables.get(node.steps, TableSpec { normals: true, ..children_of(node.kind) }) else {
                split.measures.push([f32::INFINITY; 3]);
                split.vertices.resize(split.vertices.len() + count, [[0.0; 3]; 2]);
                return Flow::Stop;
            };
            walk.evaluate(node, table, false, leaf);
            let error = self.estimator.of_children(&walk, node, 1.0, leaf).of_sides;
            split.measures.push([walk.measure(node).size, error, self.pass.ratio(node)].map(|own| own as f32));
            split.vertices.extend((0..count).map(|vertex| [leaf.positions.get(vertex), leaf.normals.get(vertex)]));
            Flow::Stop
        });
        split
    }

    /// Draws what it can of a cluster that the near plane does not cut, and adds its other roots to `left`. `scale` is
    /// the pixels per unit there.
    pub fn draw(&self, cluster: Cluster, scale: f64, mut scratch: DenseScratch, left: &mut Vec<RootId>) {
        let (pass, frame) = (self.pass, self.pass.walk.frame);
        let (centre, radius) = (frame.to_local(&cluster.ball.centre).cast::<f32>(), cluster.ball.radius * frame.scale);
        if !(radius > 0.0 && radius * scale < LARGEST_CLUSTER * pass.size) {
            return left.extend(cluster.roots);
        }
        // It is made outside the lock, since a thread that builds a table may take up another part of the walk.
        let split = cluster.split.get().unwrap_or_else(|| {
            let split = self.split(cluster, &mut scratch);
            cluster.split.get_or_init(|| split)
        });
        let [per_tile, per_tolerance] =
            [pass.size, PLAIN_SIDE_TOLERANCE].map(|pixels| (radius * scale / pixels) as f32);
        let vertices = split.vertices.chunks_exact(self.by_steps[1].vertices.len());
        for ((&root, &[size, error, ratio]), vertices) in cluster.roots.iter().zip(&split.measures).zip(vertices) {
            // The chordal error falls with the square of a tile's size.
            let too_large = (size * per_tile).max((error * per_tolerance).sqrt());
            if too_large * ratio > 1.0 || too_large.is_nan() {
                left.push(root);
                continue;
            }
            let steps = u32::from(too_large > 1.0);
            let Triangulation { vertices: used, triangles } = &self.by_steps[steps as usize];
            let placed = used.iter().map(|&vertex| {
                let [position, normal] = vertices[vertex];
                [(centre + Vector3::from(position) * radius as f32).into(), normal]
            });
            scratch.batcher.add_vertices(placed, triangles, self.appearance);
            scratch.tally.add(used.len(), pass.walk.shape.roots.level + steps);
        }
    }
}
