//! A cube of cells, with the nodes in it that are inside, and the part of the surface that it holds.

use super::spans::{GridNode, SpanGrid};
use crate::attractor::mesh::Triangle;
use crate::base::{Colour, Point};
use std::collections::{BTreeMap, BTreeSet};

/// A block's side in cells. It also knows the nodes of one more cell on each side, and those of a line fit one `u64`.
pub const SIDE: i32 = 48;
const NODES: usize = SIDE as usize + 3;

pub struct CellBlock {
    /// Its lowest node.
    pub first: GridNode,
    /// The nodes that are inside: a number for each y and x from −1, with a bit for each z from −1.
    inside: Vec<u64>,
}

/// What a vertex lies on, which is how the cells that share it know it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Site {
    /// The edge that runs from a node along an axis.
    Edge(GridNode, usize),
    /// The face that spreads from a node across an axis.
    Face(GridNode, usize),
}

#[derive(Clone, Copy)]
pub struct BlockVertex {
    /// The position in cells, from the block's lowest node.
    pub at: Point,
    pub colour: Colour,
    /// The vertex's site, if it is on a side of the block.
    pub shared: Option<Site>,
}

#[derive(Clone, Default)]
pub struct BlockMesh {
    pub first: GridNode,
    pub vertices: Vec<BlockVertex>,
    pub triangles: Vec<[u32; 3]>,
}

impl BlockMesh {
    pub fn triangle(&self, corners: [u32; 3]) -> Triangle {
        Triangle(corners.map(|corner| self.vertices[corner as usize].at))
    }

    /// Returns the same mesh with other triangles, and only the vertices that those use.
    pub fn with_triangles(&self, mut triangles: Vec<[u32; 3]>) -> Self {
        let (mut numbers, mut vertices) = (vec![None; self.vertices.len()], Vec::new());
        for corner in triangles.as_flattened_mut() {
            *corner = *numbers[*corner as usize].get_or_insert_with(|| {
                vertices.push(self.vertices[*corner as usize]);
                vertices.len() as u32 - 1
            });
        }
        Self { first: self.first, vertices, triangles }
    }
}

/// Returns the blocks along one axis that know any of the nodes from `first` to `last`.
fn blocks_at(first: i32, last: i32) -> std::ops::RangeInclusive<i32> {
    (first - 2).div_euclid(SIDE)..=(last + 1).div_euclid(SIDE)
}

impl CellBlock {
    /// Returns the x and y of the stacks of blocks that hold anything, in order.
    pub fn stacks(grid: &SpanGrid) -> Vec<[i32; 2]> {
        let around = |[x, y]: [i32; 2]| blocks_at(x, x).flat_map(move |x| blocks_at(y, y).map(move |y| [x, y]));
        BTreeSet::from_iter(grid.columns().flat_map(around).collect::<rustc_hash::FxHashSet<_>>()).into_iter().collect()
    }

    pub fn of_stack(grid: &SpanGrid, [x, y]: [i32; 2]) -> impl Iterator<Item = Self> {
        let mut blocks = BTreeMap::<i32, Vec<u64>>::new();
        for line in 0..NODES * NODES {
            let column = [x * SIDE - 1 + (line % NODES) as i32, y * SIDE - 1 + (line / NODES) as i32];
            for nodes in grid.inside(column).filter(|nodes| !nodes.is_empty()) {
                for z in blocks_at(nodes.start, nodes.end - 1) {
                    let [from, to] = [nodes.start, nodes.end].map(|end| (end - z * SIDE + 1).clamp(0, NODES as i32));
                    blocks.entry(z).or_insert_with(|| vec![0; NODES * NODES])[line] |= (1 << to) - (1 << from);
                }
            }
        }
        blocks.into_iter().map(move |(z, inside)| Self { first: GridNode::new(x, y, z) * SIDE, inside })
    }

    fn lines_around(&self, x: i32, y: i32) -> [u64; 4] {
        let first = (y + 1) as usize * NODES + (x + 1) as usize;
        [first, first + 1, first + NODES, first + NODES + 1].map(|line| self.inside[line])
    }

    /// Returns the corners that are inside, of a cell that is counted from the block's lowest.
    pub fn corners_inside(&self, cell: &GridNode) -> u8 {
        let lines = self.lines_around(cell.x, cell.y);
        (0..8)
            .fold(0, |set, corner| set | ((lines[corner % 4] >> (cell.z + 1 + corner as i32 / 4) & 1) as u8) << corner)
    }

    /// Returns the cells that the surface passes through.
    pub fn cut_cells(&self) -> impl Iterator<Item = GridNode> {
        (0..SIDE * SIDE).flat_map(|line| {
            let (x, y) = (line % SIDE, line / SIDE);
            let [a, b, c, d] = self.lines_around(x, y).map(|bits| bits >> 1);
            let (any, all) = (a | b | c | d, a & b & c & d);
            let cut = (any | any >> 1) & !(all & all >> 1) & ((1 << SIDE) - 1);
            let rest = std::iter::successors(Some(cut), |bits| Some(bits & bits.wrapping_sub(1)));
            rest.take_while(|&bits| bits != 0).map(move |bits| GridNode::new(x, y, bits.trailing_zeros() as i32))
        })
    }
}
