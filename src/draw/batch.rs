//! What is drawn, and what it is drawn on.

use super::coverage::CoverageMap;
use crate::colour::Linear;
use crate::ifs::{Coordinates, Point};
use crate::texturing::{Texture, VertexColour};
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finish {
    Flat,
    Lit,
    Ghost,
    Zebra,
}

/// Which side of a surface is its outside. The front is the one that its normals point to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outside {
    Front,
    Back,
    Both,
}

#[derive(Debug, Clone, Copy)]
pub enum Primitive<'a> {
    Triangles(&'a [[u32; 3]]),
    /// The width is in pixels.
    Lines {
        ends: &'a [[u32; 2]],
        width: f32,
    },
    /// One per vertex. The width is in pixels.
    Dots {
        width: f32,
    },
}

#[derive(Clone, Copy)]
pub enum Paint<'a> {
    One(Linear),
    Each(&'a [Linear]),
    /// Only for triangles with a cutout.
    Model {
        vertices: &'a [VertexColour],
        texture: Option<&'a Arc<Texture>>,
    },
}

impl<'a> Paint<'a> {
    pub fn texture(&self) -> Option<&'a Arc<Texture>> {
        if let Self::Model { texture, .. } = self { *texture } else { None }
    }

    #[inline(always)]
    pub fn place_on_texture(&self, vertex: usize) -> [f32; 2] {
        if let Self::Model { vertices, .. } = self { vertices[vertex].place } else { [0.0; 2] }
    }

    /// Without any texture.
    #[inline(always)]
    pub fn at(&self, vertex: usize) -> Linear {
        match self {
            Self::One(colour) => *colour,
            Self::Each(colours) => colours[vertex],
            Self::Model { vertices, .. } => vertices[vertex].colour,
        }
    }
}

/// Cuts a subset out of triangles, which are then drawn over a ghost of themselves.
#[derive(Clone, Copy)]
pub struct Cutout<'a> {
    /// Without one the triangles are whole.
    pub coverage: Option<&'a Arc<CoverageMap>>,
    /// By vertex: where it is on the coverage map, and whether it is on the leaf's border.
    pub places: &'a [[f32; 2]],
    pub border: &'a [bool],
    /// The leaf's longest side, in pixels.
    #[cfg(feature = "viewer")]
    pub size: f32,
    /// The colour is the paint, and the coverage map's tint times this.
    pub tint_gain: f32,
    /// The ghost's opacity.
    pub backing: f32,
    /// Whether its cover adds to that of others on the same surface. If not, the greatest counts.
    pub adds: bool,
}

#[derive(Clone, Copy)]
pub struct Batch<'a> {
    /// In placed coordinates.
    pub positions: &'a Coordinates,
    /// One per vertex, unless the finish is flat.
    pub normals: &'a Coordinates,
    pub paint: Paint<'a>,
    pub finish: Finish,
    pub outside: Outside,
    pub primitive: Primitive<'a>,
    pub cutout: Option<Cutout<'a>>,
    /// Whether each triangle has a rim, as the border of a cutout does. It closes the cracks to leaves of another depth.
    pub has_rims: bool,
    /// How many pixels nearer to the eye it counts in the depth test.
    pub lift: f32,
}

/// Receives batches from many threads, in no fixed order.
pub trait Canvas: Sync {
    fn draw(&self, batch: &Batch);

    /// Whether what has been drawn so far is sure to hide all of a placed ball, and marks of a width in pixels within it.
    fn hides(&self, _centre: &Point, _radius: f64, _width: f64) -> bool {
        false
    }

    /// Whether the rest of the drawing is no longer wanted.
    fn is_done(&self) -> bool;
}
