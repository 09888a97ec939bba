//! Joins the meshes of the blocks into closed shells.

use super::block::BlockMesh;
use super::spans::SpanGrid;
use crate::attractor::mesh::{Triangle, UnionFind};
use crate::base::Point;
use crate::model::io::write::{Vertex, WholeModel};
use rustc_hash::FxHashMap;

pub struct Shells {
    pub model: WholeModel,
    /// The volume of each shell. That of a cavity is negative.
    pub volumes: Vec<f64>,
}

/// Joins the blocks, and keeps the shells whose volume `is_kept` accepts.
pub fn shells(grid: &SpanGrid, blocks: Vec<BlockMesh>, is_kept: impl Fn(f64) -> bool) -> Shells {
    let (mut vertices, mut triangles, mut at_site) = (Vec::<Vertex>::new(), Vec::new(), FxHashMap::default());
    for block in blocks {
        let mut numbers = Vec::with_capacity(block.vertices.len());
        for vertex in &block.vertices {
            let new = vertices.len() as u32;
            numbers.push(vertex.shared.map_or(new, |site| *at_site.entry(site).or_insert(new)));
            if numbers.last() == Some(&new) {
                let position = grid.origin + (block.first.cast() + vertex.at) * grid.cell;
                vertices.push(Vertex { position, normal: Point::zeros(), colour: vertex.colour.0 });
            }
        }
        triangles.extend(block.triangles.iter().map(|corners| corners.map(|own| numbers[own as usize])));
    }

    let mut groups = UnionFind::new(vertices.len());
    triangles.iter().for_each(|&[a, b, c]| [b, c].into_iter().for_each(|other| groups.union(a, other)));
    let (shell_of, mut volumes) = (groups.into_representatives(), vec![0.0; vertices.len()]);
    for corners in &triangles {
        let shell = shell_of[corners[0] as usize] as usize;
        volumes[shell] +=
            Triangle(corners.map(|own| vertices[own as usize].position - vertices[shell].position)).cone();
    }
    let stays = |vertex: usize| is_kept(volumes[shell_of[vertex] as usize]);
    let (mut model, mut numbers) = (WholeModel::default(), Vec::with_capacity(vertices.len()));
    for (number, &vertex) in vertices.iter().enumerate() {
        numbers.push(model.vertices.len() as u32);
        if stays(number) {
            model.vertices.push(vertex);
        }
    }
    for corners in triangles.into_iter().filter(|corners| stays(corners[0] as usize)) {
        model.elements.push(corners.map(|own| numbers[own as usize]));
    }
    let names = (0..vertices.len()).filter(|&vertex| shell_of[vertex] as usize == vertex && stays(vertex));
    Shells { model, volumes: names.map(|shell| volumes[shell]).collect() }
}
