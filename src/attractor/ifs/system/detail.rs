//! Multiresolution detail: for some steps below the roots, the nets are given and do not follow from the maps.
//!
//! The finest of those levels is an ordinary cage, whose attractor is the surface. A tile above it keeps its address,
//! so patterns still start at the roots. No stencil table can evaluate such a tile, so its vertices are looked up in a
//! *grid* of the limit points at the corners of all the root's finest tiles.

use crate::attractor::ifs::{Ball, Homogeneous, KindId, Letter, LimitPoint, Piece, RootId, Roots, System, Uv, combine};
use crate::base::Point;
use rayon::prelude::*;
use smallvec::SmallVec;
use std::sync::{Arc, OnceLock};

/// The tiles of one level, in the order of their roots and addresses.
#[derive(Debug, Clone)]
pub struct DetailLevel {
    /// The kinds and nets of the tiles.
    pub tiles: Arc<Roots>,
    pub points: Vec<Homogeneous>,
}

impl DetailLevel {
    #[inline]
    pub(in crate::attractor::ifs) fn net(
        &self,
        system: &System,
        tile: usize,
    ) -> impl Iterator<Item = &Homogeneous> + use<'_> {
        let own = &self.tiles.list[tile];
        let indices = &self.tiles.nets[own.start as usize..][..system.kinds[own.kind].size];
        indices.iter().map(|&index| &self.points[index as usize])
    }
}

#[derive(Debug)]
pub struct DetailLevels {
    /// The levels, starting with that of the roots.
    pub(in crate::attractor::ifs) levels: Vec<DetailLevel>,
    /// For each level and tile, a ball that holds all that is below the tile.
    pub(in crate::attractor::ifs) balls: Vec<Vec<Ball>>,
    /// The kind whose stencil tables give the faces and uvs for tiles of any kind.
    pub(in crate::attractor::ifs) regular_kind: KindId,
    /// The piece of a root that each of its finest tiles is.
    pieces: Vec<Piece>,
    /// The number of finest tiles along a side of a root.
    side: usize,
    /// The grid of each root, row by row. Each is made when it is first needed.
    grids: Vec<OnceLock<Vec<LimitPoint>>>,
}

impl DetailLevels {
    /// There must be a level below the roots'.
    pub fn new(system: &System, levels: Vec<DetailLevel>) -> Self {
        let (finest, maps) = (&levels[levels.len() - 1], system.map_count());
        let ball_of = |tile: usize| {
            let ball = Ball::of_net(&finest.net(system, tile).copied().collect::<SmallVec<[_; 32]>>(), false);
            Ball { radius: ball.radius * system.reach(), ..ball }
        };
        let mut balls: Vec<Vec<Ball>> = vec![(0..finest.tiles.list.len()).into_par_iter().map(ball_of).collect()];
        let mut pieces = vec![Piece::whole()];
        for _ in 1..levels.len() {
            balls.insert(0, balls[0].chunks(maps).map(Ball::around).collect());
            pieces = pieces.iter().flat_map(|outer| system.domain.pieces.iter().map(|own| outer.then(own))).collect();
        }
        Self {
            regular_kind: system.kind_ids().find(|&kind| system.is_regular(kind)).unwrap_or(KindId::FIRST),
            side: pieces.len().isqrt(),
            grids: balls[0].iter().map(|_| OnceLock::new()).collect(),
            levels,
            balls,
            pieces,
        }
    }

    /// How many steps below the roots the finest level is.
    #[inline]
    pub fn steps(&self) -> usize {
        self.levels.len() - 1
    }

    /// The number of a tile within its level, from its address below its root.
    #[inline]
    pub(in crate::attractor::ifs) fn tile(&self, system: &System, root: RootId, below: &[Letter]) -> usize {
        below.iter().fold(root.index(), |tile, letter| tile * system.map_count() + letter.index())
    }

    /// Returns the index in a grid of a corner of a finest tile.
    #[inline]
    pub(in crate::attractor::ifs) fn grid_index(&self, uv: &Uv) -> usize {
        let [column, row] = [uv.x, uv.y].map(|at| (at * self.side as f64 + 0.5) as usize);
        row * (self.side + 1) + column
    }

    pub(in crate::attractor::ifs) fn grid(&self, system: &System, root: RootId) -> &[LimitPoint] {
        self.grids[root].get_or_init(|| {
            let (finest, mut grid) = (&self.levels[self.steps()], vec![None; (self.side + 1).pow(2)]);
            for (tile, piece) in (root.index() * self.pieces.len()..).zip(&self.pieces) {
                let (kind, net) = (finest.tiles.list[tile].kind, finest.net(system, tile));
                let net: SmallVec<[Homogeneous; 32]> = net.copied().collect();
                for (corner, uv) in system.domain.tile_shape.corners().iter().enumerate() {
                    grid[self.grid_index(&piece.at(uv))].get_or_insert_with(|| corner_of(system, kind, &net, corner));
                }
            }
            let unused = LimitPoint { position: Point::zeros(), normal: Point::zeros() };
            grid.into_iter().map(|point| point.unwrap_or(unused)).collect()
        })
    }
}

/// Returns the limit point at a tile's corner. Where its tangents span no plane, it gets the flat tile's normal.
fn corner_of(system: &System, kind: KindId, net: &[Homogeneous], corner: usize) -> LimitPoint {
    const DEGENERATE: f64 = 1e-9;
    let local: SmallVec<[Homogeneous; 32]> = net.iter().map(|point| point - net[0]).collect();
    let at = |corner: usize| combine(system.corner(kind, corner), &local).xyz();
    let normal_of = |sides: [Point; 2]| {
        let size = sides[0].norm_squared() + sides[1].norm_squared();
        sides[0].cross(&sides[1]).try_normalize(DEGENERATE * size)
    };
    let flat = || normal_of([at(1) - at(0), at(system.domain.tile_shape.corners().len() - 1) - at(0)]);
    let normal = normal_of(system.tangents(kind, corner).each_ref().map(|row| combine(row, &local).xyz()));
    LimitPoint { position: net[0].xyz() + at(corner), normal: normal.or_else(flat).unwrap_or_else(Point::z) }
}
