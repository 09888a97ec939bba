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

/// A grid is not made for less than one in this many of its points.
const SPARSE: usize = 8;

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
    balls: OnceLock<Vec<Vec<Ball>>>,
    /// The kind whose stencil tables give the faces and uvs for tiles of any kind.
    pub(in crate::attractor::ifs) regular_kind: KindId,
    /// For each point of a grid, one of a root's finest tiles that has it for a corner, and which corner it is.
    corners: Vec<Option<(usize, usize)>>,
    /// The number of finest tiles along a side of a root.
    side: usize,
    /// The grid of each root, row by row. Each is made when it is first needed.
    grids: Vec<OnceLock<Vec<LimitPoint>>>,
}

impl DetailLevels {
    /// There must be a level below the roots'.
    pub fn new(system: &System, levels: Vec<DetailLevel>) -> Self {
        let mut pieces = vec![Piece::whole()];
        for _ in 1..levels.len() {
            pieces = pieces.iter().flat_map(|outer| system.domain.pieces.iter().map(|own| outer.then(own))).collect();
        }
        let mut detail = Self {
            regular_kind: system.kind_ids().find(|&kind| system.is_regular(kind)).unwrap_or(KindId::FIRST),
            side: pieces.len().isqrt(),
            grids: levels[0].tiles.list.iter().map(|_| OnceLock::new()).collect(),
            levels,
            balls: OnceLock::new(),
            corners: vec![None; (pieces.len().isqrt() + 1).pow(2)],
        };
        for (tile, piece) in pieces.iter().enumerate() {
            for (corner, uv) in system.domain.tile_shape.corners().iter().enumerate() {
                let point = detail.grid_index(&piece.at(uv));
                detail.corners[point].get_or_insert((tile, corner));
            }
        }
        detail
    }

    /// Returns, for each level and tile, a ball that holds all that is below the tile.
    #[inline]
    pub(in crate::attractor::ifs) fn balls(&self, system: &System) -> &[Vec<Ball>] {
        if let Some(balls) = self.balls.get() {
            return balls;
        }
        // Parallel work must stay outside the lock: a thread that waits for it may take up another walk.
        let balls = self.find_balls(system);
        self.balls.get_or_init(|| balls)
    }

    #[cold]
    fn find_balls(&self, system: &System) -> Vec<Vec<Ball>> {
        let finest = &self.levels[self.steps()];
        let ball_of = |tile: usize| {
            let ball = Ball::of_net(&finest.net(system, tile).copied().collect::<SmallVec<[_; 32]>>(), false);
            Ball { radius: ball.radius * system.reach(), ..ball }
        };
        let mut balls: Vec<Vec<Ball>> = vec![(0..finest.tiles.list.len()).into_par_iter().map(ball_of).collect()];
        for _ in 0..self.steps() {
            balls.insert(0, balls[0].chunks(system.map_count()).map(Ball::around).collect());
        }
        balls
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

    /// Returns a finest tile that has a point of a root's grid for a corner, and which corner that is.
    #[inline]
    pub(in crate::attractor::ifs) fn corner_at(&self, root: RootId, point: usize) -> Option<(usize, usize)> {
        self.corners[point].map(|(tile, corner)| (root.index() * self.side * self.side + tile, corner))
    }

    /// Works out one point of a root's grid. A point that is no tile's corner is 0.
    pub(in crate::attractor::ifs) fn grid_point(&self, system: &System, root: RootId, point: usize) -> LimitPoint {
        let Some((tile, corner)) = self.corner_at(root, point) else {
            return LimitPoint { position: Point::zeros(), normal: Point::zeros() };
        };
        let finest = &self.levels[self.steps()];
        corner_of(system, finest.tiles.list[tile].kind, finest.net(system, tile), corner)
    }

    /// Returns a root's grid, unless it has not been made and so few of its points are `wanted` that it is not worth it.
    pub(in crate::attractor::ifs) fn grid(
        &self,
        system: &System,
        root: RootId,
        wanted: usize,
    ) -> Option<&[LimitPoint]> {
        let make = || (0..self.corners.len()).map(|point| self.grid_point(system, root, point)).collect();
        let is_worth_it = wanted.saturating_mul(SPARSE) > self.corners.len();
        if is_worth_it { Some(self.grids[root].get_or_init(make)) } else { self.grids[root].get() }.map(Vec::as_slice)
    }
}

/// Returns the limit point at a tile's corner. Where its tangents span no plane, it gets the flat tile's normal.
fn corner_of<'a>(
    system: &System,
    kind: KindId,
    net: impl Iterator<Item = &'a Homogeneous>,
    corner: usize,
) -> LimitPoint {
    const DEGENERATE: f64 = 1e-9;
    let mut local: SmallVec<[Homogeneous; 32]> = net.copied().collect();
    let origin = local[0];
    local.iter_mut().for_each(|point| *point -= origin);
    let at = |corner: usize| combine(system.corner(kind, corner), &local).xyz();
    let normal_of = |sides: [Point; 2]| {
        let size = sides[0].norm_squared() + sides[1].norm_squared();
        sides[0].cross(&sides[1]).try_normalize(DEGENERATE * size)
    };
    let flat = || normal_of([at(1) - at(0), at(system.domain.tile_shape.corners().len() - 1) - at(0)]);
    let normal = normal_of(system.tangents(kind, corner).each_ref().map(|row| combine(row, &local).xyz()));
    LimitPoint { position: origin.xyz() + at(corner), normal: normal.or_else(flat).unwrap_or_else(Point::z) }
}
