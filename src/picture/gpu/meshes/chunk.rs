//! One mesh of an object, and the grid that decides what goes into it.

use super::upload::Upload;
use crate::picture::draw::FigurePart;
use bevy::prelude::*;
use std::sync::Arc;

/// The side of a cell near the focus, in heights of the picture. Further off it doubles with the distance.
const CELL: f32 = 0.2;

/// How the leaves of a surface meet what is drawn already.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Blending {
    Opaque,
    /// The covers of overlapping tiles add up.
    Adding,
    /// Of the leaves of one surface the greatest cover counts, so that their skirts leave no seams.
    Greatest,
}

/// Where the colours of leaves come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LeafPaint {
    /// Each leaf has one colour, in its record.
    Recorded,
    /// A model's colours come from the vertices and a texture.
    OfModel,
}

/// What a mesh holds. Meshes are drawn in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Drawable {
    Leaves(Blending, LeafPaint),
    Faces,
    Lines,
    /// Small dots are squares, and large ones are discs.
    Squares,
    Discs,
}

impl Drawable {
    pub fn is_opaque(self) -> bool {
        !matches!(self, Self::Leaves(Blending::Adding | Blending::Greatest, _))
    }

    /// The number of vertices in the strip that each line or dot is drawn as.
    pub fn strip_length(self) -> Option<u32> {
        match self {
            Self::Leaves(..) | Self::Faces => None,
            Self::Squares => Some(4),
            Self::Lines => Some(8),
            Self::Discs => Some(16),
        }
    }
}

/// A cube of the grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    doublings: u8,
    at: [i8; 3],
}

impl Cell {
    #[inline]
    pub fn of(position: [f32; 3]) -> Self {
        let furthest = position.iter().fold(0f32, |furthest, part| furthest.max(part.abs()));
        let doublings = if furthest < 1.0 { 0 } else { (furthest.log2() as u8).min(8) + 1 };
        let per_unit = 1.0 / (CELL * f32::from(1u16 << doublings));
        // The focus is in the middle of a cell, since many shapes have a plane through it.
        Self { doublings, at: position.map(|part| (part * per_unit + 64.5) as i8) }
    }
}

/// A sphere in the camera-relative frame of the meshes.
#[derive(Debug, Clone, Copy)]
pub struct BoundingSphere {
    pub centre: Vec3,
    pub radius: f32,
}

impl BoundingSphere {
    pub fn around(points: impl Iterator<Item = [f32; 3]>) -> Self {
        let widen = |(min, max): (Vec3, Vec3), point| (min.min(Vec3::from(point)), max.max(Vec3::from(point)));
        let (min, max) = points.fold((Vec3::MAX, Vec3::MIN), widen);
        Self { centre: min.midpoint(max), radius: min.distance(max) / 2.0 }
    }
}

pub struct Chunk {
    pub drawable: Drawable,
    pub part: FigurePart,
    pub bounds: BoundingSphere,
    pub mesh: Arc<Upload<Mesh>>,
    /// One texel for each leaf, with its colour and its pattern. Only a chunk of leaves has them.
    pub records: Option<Arc<Upload<Image>>>,
    /// The texture of leaves that are in a model's colours.
    pub texture: Option<Arc<Upload<Image>>>,
    /// Whether any leaf has a pattern, and whether all leaves are invisible.
    pub has_patterns: bool,
    pub is_empty: bool,
    pub triangles: usize,
}

impl Chunk {
    pub fn new(
        drawable: Drawable,
        part: FigurePart,
        bounds: BoundingSphere,
        mesh: Arc<Upload<Mesh>>,
        primitives: usize,
    ) -> Self {
        let triangles = primitives * drawable.strip_length().map_or(1, |length| length as usize - 2);
        Self {
            drawable,
            part,
            bounds,
            mesh,
            records: None,
            texture: None,
            has_patterns: false,
            is_empty: false,
            triangles,
        }
    }
}
