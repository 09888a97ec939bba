//! How the adapter gets from the control points to the net of each leaf of a list.
//!
//! The leaves and their ancestors form a tree. The adapter applies one map for each of its nodes, a level at a time,
//! in `f32`. That holds near the focus, so a tile that reaches far from it stays on the processor, in `f64`, and the
//! nets of its nearer children are *given*.
//!
//! A leaf above the finest level of a shape's detail has no net. Each of its vertices is a corner of one of the finest
//! tiles. If it has shrunk or is far off, the vertices themselves are given.

use super::store::{COPY, Store};
use crate::attractor::ifs::{
    Content, Cut, Homogeneous, KindId, Letter, RootId, Seed, ShapeBase, StateId, TableSpec, Walk, project,
};
use crate::picture::draw::ListedLeaf;
use crate::picture::gpu::data::Instances;
use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Within this many heights of the picture from the focus, rounding moves a point by about a hundredth of a pixel.
const NEAR: f64 = 64.0;
/// With this added, the place of a net is that of its points' indices among the store's words, and the place of a table
/// is that of a leaf's [corners](LeafSource::Corners).
pub const INDIRECT: u32 = 1 << 31;
pub const CORNER: u32 = 1 << 28;

/// Some texels that a pass fills with a matrix or a table times a net.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Run {
    pub first: u32,
    pub count: u32,
    /// The place of the matrix or the table in the store, or [`COPY`].
    pub weights: u32,
    pub net: u32,
}

/// What the processor works out whenever the points move.
pub enum Given {
    Net {
        root: RootId,
        address: Vec<Letter>,
    },
    /// The vertices of a leaf of the list.
    Vertices {
        leaf: usize,
    },
    Base,
    ControlPoints,
}

pub struct NetPlan {
    /// What is sent, in this order.
    pub given: Vec<Given>,
    /// The runs, level by level. The first level copies what is sent to its places.
    pub runs: Instances<Run>,
    pub levels: Vec<Range<u32>>,
    /// The number of texels that all nets take.
    pub texels: u32,
    /// The place of the points that indirect nets name.
    pub base_points: u32,
}

/// Where a leaf's vertices come from.
#[derive(Clone, Copy)]
pub enum LeafSource {
    Net(u32),
    Vertices(u32),
    /// The place of two of the store's words for each vertex: the table of one tile plus [`CORNER`] times the number of
    /// a corner, and that tile's net.
    Corners(u32),
}

/// A tile on the way from a root to a leaf.
struct Ancestor {
    kind: KindId,
    state: StateId,
    net: Net,
}

enum Net {
    AboveDetail { has_shrunk: bool },
    Far(Seed),
    OnAdapter { place: u32, level: usize },
}

/// The levels of the copies, and of the stencils of the base. The maps come after those.
const COPIES: usize = 0;
const BASE: usize = 1;

#[derive(Default)]
struct Allocator {
    given: Vec<Given>,
    levels: Vec<Vec<Run>>,
    texels: u32,
    given_texels: u32,
}

impl Allocator {
    fn run(&mut self, level: usize, count: usize, weights: u32, net: u32) -> u32 {
        let (first, count) = (self.texels, count as u32);
        self.levels.resize_with(self.levels.len().max(level + 1), Vec::new);
        self.levels[level].push(Run { first, count, weights, net });
        self.texels += count;
        first
    }

    fn give(&mut self, given: Given, count: usize) -> u32 {
        self.given.push(given);
        self.given_texels += count as u32;
        self.run(COPIES, count, COPY, self.given_texels - count as u32)
    }

    fn finish(self, base_points: u32) -> NetPlan {
        let (mut levels, mut end) = (Vec::new(), 0);
        for level in self.levels.iter().filter(|level| !level.is_empty()) {
            levels.push(end..end + level.len() as u32);
            end += level.len() as u32;
        }
        NetPlan {
            given: self.given,
            runs: Instances::new(self.levels.concat()),
            levels,
            texels: self.texels,
            base_points,
        }
    }
}

impl NetPlan {
    /// The plan for leaves whose vertices are so many control points.
    pub fn of_cage(points: usize, leaves: usize) -> (Self, Vec<LeafSource>) {
        let mut allocator = Allocator::default();
        let place = allocator.give(Given::ControlPoints, points);
        (allocator.finish(0), vec![LeafSource::Vertices(place); leaves])
    }

    /// `leaves` are tiles of `walk`, in the order of their roots and addresses.
    pub fn of_tiles(walk: Walk, leaves: &[ListedLeaf], store: &mut Store) -> (Self, Vec<LeafSource>) {
        let base = walk.shape.base();
        let mut planner = Planner {
            walk,
            base,
            store,
            allocator: Allocator::default(),
            uses_base: false,
            corner_tables: FxHashMap::default(),
        };
        let (mut path, mut sources) = (Vec::<Ancestor>::new(), Vec::with_capacity(leaves.len()));
        for (index, leaf) in leaves.iter().enumerate() {
            let (root, address) = (leaf.root, &leaf.address[..]);
            let of_root = address.len() - walk.shape.roots.below(root, address).len();
            let last = index.checked_sub(1).map(|index| &leaves[index]).filter(|last| last.root == root);
            let shared = |last: &ListedLeaf| last.address.iter().zip(address).take_while(|(a, b)| a == b).count();
            path.truncate(last.map_or(0, |last| shared(last) + 1 - of_root));
            for length in of_root + path.len()..=address.len() {
                path.push(planner.tile(root, &address[..length], path.last()));
            }
            sources.push(match &path[path.len() - 1].net {
                Net::AboveDetail { has_shrunk: false }
                    if !leaf.table.uvs.is_empty() && leaf.ball.centre.norm() + leaf.ball.radius < NEAR / 2.0 =>
                {
                    LeafSource::Corners(planner.corners(leaf))
                }
                Net::AboveDetail { .. } => {
                    let place = planner.allocator.give(Given::Vertices { leaf: index }, leaf.table.len());
                    LeafSource::Vertices(place)
                }
                Net::Far(tile) => LeafSource::Net(planner.give(tile)),
                Net::OnAdapter { place, .. } => LeafSource::Net(*place),
            });
        }
        (planner.finish(), sources)
    }
}

struct Planner<'a> {
    walk: Walk<'a>,
    base: ShapeBase<'a>,
    store: &'a mut Store,
    allocator: Allocator,
    uses_base: bool,
    /// The place of the table of one tile of each kind.
    corner_tables: FxHashMap<KindId, u32>,
}

fn is_near(point: &Homogeneous) -> bool {
    project(point).norm_squared() < NEAR * NEAR
}

impl Planner<'_> {
    fn tile(&mut self, root: RootId, address: &[Letter], parent: Option<&Ancestor>) -> Ancestor {
        const LISTED: &str = "a listed leaf is a tile of its subset";
        let (Walk { shape, subset, .. }, system) = (self.walk, &self.walk.shape.system);
        let is_above_detail =
            shape.detail_below(shape.roots.level + shape.roots.below(root, address).len() as u32).is_some();
        let (kind, step) = match parent.zip(address.last()) {
            Some((parent, &letter)) => {
                (system.kinds[parent.kind].maps[letter].to, subset.automaton.steps(parent.state)[letter])
            }
            None => (shape.roots.list[root].kind, self.walk.step_to(root)),
        };
        let step = step.expect(LISTED);
        let has_shrunk =
            step.scale < 1.0 || matches!(parent, Some(Ancestor { net: Net::AboveDetail { has_shrunk: true }, .. }));
        let net = match parent.zip(address.last().copied()) {
            _ if is_above_detail => Net::AboveDetail { has_shrunk },
            Some((&Ancestor { kind: from, net: Net::OnAdapter { place, level }, .. }, letter)) => {
                self.mapped(from, Some(letter), step.scale, place, level)
            }
            Some((Ancestor { net: Net::Far(tile), .. }, letter)) => {
                self.given_if_near(self.walk.child(&tile.node(), letter).expect(LISTED))
            }
            // This is a tile of the base. Detail shrinks about points that the adapter does not have.
            _ => match self.on_base(root, address).filter(|_| !has_shrunk || shape.detail.is_none()) {
                Some(place) => {
                    self.uses_base = true;
                    if has_shrunk {
                        self.mapped(kind, None, step.scale, place, BASE)
                    } else {
                        Net::OnAdapter { place, level: BASE }
                    }
                }
                None => self.given_if_near(self.walk.tile_at(root, address).expect(LISTED)),
            },
        };
        Ancestor { kind, state: step.to, net }
    }

    /// Returns the place of the net of a tile of the base, if it is near.
    fn on_base(&mut self, root: RootId, address: &[Letter]) -> Option<u32> {
        let (Walk { shape, frame, .. }, base) = (self.walk, &self.base);
        let tile = base.tiles.list[shape.base_tile(root, address)];
        let points = if base.stencils.is_some() { &shape.points } else { base.points };
        let indices = &base.tiles.nets[tile.start as usize..][..shape.system.kinds[tile.kind].size];
        let are_near = indices.iter().all(|&index| is_near(&frame.net_point(&points[index as usize])));
        are_near.then(|| INDIRECT + self.store.base_nets(base) + tile.start)
    }

    fn corners(&mut self, leaf: &ListedLeaf) -> u32 {
        let (Walk { shape, subset, .. }, nets) = (self.walk, INDIRECT + self.store.base_nets(&self.base));
        let mut words = Vec::with_capacity(2 * leaf.table.len());
        for (tile, corner) in shape.finest_corners(&leaf.place(), &leaf.table.uvs) {
            let tile = self.base.tiles.list[tile];
            let table = *self.corner_tables.entry(tile.kind).or_insert_with(|| {
                let spec = TableSpec {
                    kind: tile.kind,
                    state: StateId::FIRST,
                    cut: Cut::Steps(0),
                    content: Content::Tiles,
                    normals: true,
                };
                self.store.stencils(&subset.table(spec))
            });
            words.extend([table + CORNER * corner as u32, nets + tile.start]);
        }
        self.uses_base = true;
        self.store.words(words)
    }

    fn mapped(&mut self, from: KindId, letter: Option<Letter>, scale: f64, net: u32, level: usize) -> Net {
        let system = &self.walk.shape.system;
        let to = letter.map_or(from, |letter| system.kinds[from].maps[letter].to);
        let matrix = self.store.map(system, from, letter, scale);
        Net::OnAdapter { place: self.allocator.run(level + 1, system.kinds[to].size, matrix, net), level: level + 1 }
    }

    fn given_if_near(&mut self, tile: Seed) -> Net {
        if tile.node().net.iter().all(is_near) {
            Net::OnAdapter { place: self.give(&tile), level: BASE }
        } else {
            Net::Far(tile)
        }
    }

    fn give(&mut self, tile: &Seed) -> u32 {
        let node = tile.node();
        self.allocator.give(Given::Net { root: node.root, address: node.address.to_vec() }, node.net.len())
    }

    fn finish(mut self) -> NetPlan {
        let mut base_points = 0;
        if self.uses_base {
            base_points = self.allocator.give(Given::Base, self.base.points.len());
            if let Some(stencils) = self.base.stencils {
                base_points =
                    self.allocator.run(BASE, stencils.row_count(), self.store.base_stencils(stencils), base_points);
            }
        }
        self.allocator.finish(base_points)
    }
}
