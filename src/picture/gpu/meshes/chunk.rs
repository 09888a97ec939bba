//! The part of an object that is one draw call, and the grid that decides what goes into it.

use super::upload::Upload;
use crate::picture::draw::LeafStyle;
use bevy::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// The side of a cell near the focus, in heights of the picture. Further off it doubles with the distance.
const CELL: f32 = 0.25;
/// On the processor a dot of up to this many samples a side is a square of whole samples.
const LARGEST_SQUARE: f32 = 5.0;

/// How the leaves of a surface meet what is drawn already.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Blending {
    Opaque,
    /// The covers of overlapping tiles add up.
    Adding,
    /// Of the leaves of one surface the greatest cover counts, so that their skirts leave no seams.
    Greatest,
}

impl Blending {
    pub fn of_style(style: &LeafStyle) -> Self {
        style.mask().map_or(Self::Opaque, |mask| Self::of(mask.ghost_opacity, mask.is_additive))
    }

    pub fn of(ghost_opacity: f32, is_additive: bool) -> Self {
        if is_additive {
            Self::Adding
        } else if ghost_opacity < 1.0 {
            Self::Greatest
        } else {
            Self::Opaque
        }
    }
}

/// Where the colours of leaves come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum LeafPaint {
    /// Each leaf has one colour, in its record.
    Recorded,
    /// A model's colours come from the corners and a texture.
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
    /// Returns the shape and the width of a dot, in a picture with so many samples along a pixel.
    pub fn of_dot(width: f32, samples: f32) -> (Self, f32) {
        let side = (width * samples).round().max(1.0);
        if side > LARGEST_SQUARE { (Self::Discs, width) } else { (Self::Squares, side / samples) }
    }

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

    pub fn around_spheres(spheres: impl Iterator<Item = Self> + Clone) -> Self {
        let centre = Self::around(spheres.clone().map(|sphere| sphere.centre.into())).centre;
        Self {
            centre,
            radius: spheres.map(|sphere| sphere.centre.distance(centre) + sphere.radius).fold(0.0, f32::max),
        }
    }
}

/// What one draw call draws.
#[derive(Clone)]
pub struct Chunk {
    pub drawable: Drawable,
    pub bounds: BoundingSphere,
    pub mesh: Arc<Upload<Mesh>>,
    /// The leaves of a list that are instances of the mesh. Without any, the mesh has its own positions.
    pub leaves: Option<Range<u32>>,
    /// The texture of leaves that are in a model's colours.
    pub texture: Option<Arc<Upload<Image>>>,
    pub triangles: usize,
}
