//! The parameter domain that all kinds of a system share, and the piece of it that each map covers.
//!
//! Coordinates are in the lattice's own basis. They are rational there, so equal uvs can be found by rounding.

use crate::attractor::ifs::Letter;
use nalgebra::{Matrix2, Vector2};

/// A position in the domain.
pub type Uv = Vector2<f64>;

/// The shape of a tile.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TileShape {
    /// No parameter domain is known: a tile is just a point.
    Cloud,
    Segment,
    Triangle,
    Quad,
    /// The six lattice triangles around a vertex. Neighbouring tiles overlap.
    Hexagon,
    /// The hexagon through the six points where a fudgeflake meets two others.
    Flake,
}

const THIRD: f64 = 1.0 / 3.0;

impl TileShape {
    /// The corners, counter-clockwise. A hexagon's centre comes last.
    #[inline]
    pub fn corners(self) -> &'static [Uv] {
        const fn at(x: f64, y: f64) -> Uv {
            Uv::new(x, y)
        }
        match self {
            Self::Cloud => &[],
            Self::Segment => const { &[at(0., 0.), at(1., 0.)] },
            Self::Triangle => const { &[at(0., 0.), at(1., 0.), at(0., 1.)] },
            Self::Quad => const { &[at(0., 0.), at(1., 0.), at(1., 1.), at(0., 1.)] },
            Self::Hexagon => {
                const { &[at(1., 0.), at(0., 1.), at(-1., 1.), at(-1., 0.), at(0., -1.), at(1., -1.), at(0., 0.)] }
            }
            Self::Flake => {
                const {
                    let t = THIRD;
                    &[at(0., 0.), at(t, -2. * t), at(1., -1.), at(4. * t, -2. * t), at(1., 0.), at(t, t)]
                }
            }
        }
    }

    /// The corners on the outline.
    pub fn outline(self) -> &'static [Uv] {
        &self.corners()[..self.corners().len().min(6)]
    }

    /// The faces that draw one tile, each `face_size` corners long.
    pub fn faces(self) -> &'static [u32] {
        match self {
            Self::Hexagon => &[6, 0, 1, 6, 1, 2, 6, 2, 3, 6, 3, 4, 6, 4, 5, 6, 5, 0],
            _ => &[0, 1, 2, 3, 4, 5][..self.corners().len()],
        }
    }

    pub fn face_size(self) -> usize {
        match self {
            Self::Cloud => 1,
            Self::Hexagon => 3,
            _ => self.corners().len(),
        }
    }

    pub fn is_surface(self) -> bool {
        self.face_size() > 2
    }

    pub fn centre(self) -> Uv {
        self.outline().iter().sum::<Uv>() / self.outline().len().max(1) as f64
    }
}

/// An affine map of the domain into itself.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Piece {
    pub linear: Matrix2<f64>,
    pub shift: Uv,
}

impl Piece {
    pub fn whole() -> Self {
        Self { linear: Matrix2::identity(), shift: Uv::zeros() }
    }

    /// The domain shrunk about a uv.
    pub fn shrinking(about: &Uv, scale: f64) -> Self {
        Self { linear: Matrix2::identity() * scale, shift: about * (1.0 - scale) }
    }

    /// Cell (i, j) of a grid with `split` cells along each axis, optionally turned by half a turn.
    fn cell(split: [usize; 2], at: [usize; 2], turned: bool) -> Self {
        let size = Matrix2::from_diagonal(&Uv::new(1.0 / split[0] as f64, 1.0 / split[1] as f64));
        Self { linear: if turned { -size } else { size }, shift: size * Uv::new(at[0] as f64, at[1] as f64) }
    }

    #[inline]
    pub fn at(&self, uv: &Uv) -> Uv {
        self.linear * uv + self.shift
    }

    /// The piece `inner` of this piece.
    #[inline]
    pub fn then(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, shift: self.at(&inner.shift) }
    }
}

/// How overlapping hexagons are merged: map `i` leads to lattice position `scale · here + steps[i]`.
#[derive(Debug, Clone, PartialEq)]
pub struct Overlap {
    pub scale: i32,
    pub steps: Vec<Vector2<i32>>,
    /// For each map, the maps that keep the tiles it shares with them.
    pub yields_to: Vec<Vec<usize>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Domain {
    pub tile_shape: TileShape,
    /// One piece per map.
    pub pieces: Vec<Piece>,
    /// Whether the axes meet at 60° rather than 90°.
    pub skewed: bool,
    pub overlap: Option<Overlap>,
}

impl Domain {
    pub fn cloud(maps: usize) -> Self {
        Self { tile_shape: TileShape::Cloud, ..Self::segment(maps) }
    }

    pub fn segment(maps: usize) -> Self {
        Self { tile_shape: TileShape::Segment, ..Self::grid([maps, 1]) }
    }

    /// A quad split into cells, row by row from its first corner.
    pub fn grid(split: [usize; 2]) -> Self {
        let cells = (0..split[1]).flat_map(|j| (0..split[0]).map(move |i| Piece::cell(split, [i, j], false)));
        Self { tile_shape: TileShape::Quad, pieces: cells.collect(), skewed: false, overlap: None }
    }

    /// A triangle with each side split in `m`: the corners, the other upright pieces, the turned ones.
    pub fn triangle(m: usize) -> Self {
        let corners = [[0, 0], [m - 1, 0], [0, m - 1]];
        let cells = |below: usize| (0..below).flat_map(move |j| (0..below - j).map(move |i| [i, j]));
        let upright = corners.into_iter().chain(cells(m).filter(|cell| !corners.contains(cell)));
        let turned = cells(m - 1).map(|[i, j]| Piece::cell([m, m], [i + 1, j + 1], true));
        let pieces = upright.map(|cell| Piece::cell([m, m], cell, false)).chain(turned).collect();
        Self { tile_shape: TileShape::Triangle, pieces, skewed: true, overlap: None }
    }

    /// The piece that a word of maps covers.
    pub fn piece(&self, word: &[Letter]) -> Piece {
        word.iter().fold(Piece::whole(), |piece, &map| piece.then(&self.pieces[map.index()]))
    }

    /// Converts a uv to Euclidean coordinates.
    pub fn unskew(&self, uv: &Uv) -> Uv {
        if self.skewed { Uv::new(uv.x + 0.5 * uv.y, 0.75f64.sqrt() * uv.y) } else { *uv }
    }

    /// The map that holds a corner, and which corner of that map's tile it is.
    pub(in crate::attractor::ifs) fn corner_step(&self, corner: usize) -> Option<(Letter, usize)> {
        let corners = self.tile_shape.corners();
        Letter::all(self.pieces.len()).zip(&self.pieces).find_map(|(map, piece)| {
            Some((map, corners.iter().position(|inner| (piece.at(inner) - corners[corner]).norm() < 1e-9)?))
        })
    }
}

/// Two uvs that are closer than 2^-`UV_BITS` are the same.
pub(in crate::attractor::ifs) const UV_BITS: i32 = 28;

/// Rounds a uv so that it can serve as a key.
pub fn uv_key(uv: &Uv) -> [i32; 2] {
    // The offset keeps the cast, which truncates, from treating negative coordinates differently.
    [uv.x, uv.y].map(|x| (((x + 4.0) * f64::from(1 << UV_BITS) + 0.5) as i64 - (4 << UV_BITS)) as i32)
}
