//! The batches of primitives that `draw` hands out, and the canvas that receives them.

use super::coverage::CoverageMap;
use super::list::LeafLists;
use super::style::{FrontFace, ShadingMode};
use crate::attractor::ifs::Coordinates;
use crate::base::{Linear, Point};
use crate::model::texturing::{Texture, VertexColour};
use std::sync::Arc;

#[derive(Debug, Clone, Copy)]
pub enum Primitive<'a> {
    Triangles(&'a [[u32; 3]]),
    /// Line segments, whose width is in pixels.
    Lines {
        ends: &'a [[u32; 2]],
        width: f32,
    },
    /// A dot on each vertex, whose width is in pixels.
    Dots {
        width: f32,
    },
}

#[derive(Clone, Copy)]
pub enum Paint<'a> {
    One(Linear),
    Each(&'a [Linear]),
    /// A model's own colours. Only triangles with an alpha mask can have them.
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
    pub fn texture_uv(&self, vertex: usize) -> [f32; 2] {
        if let Self::Model { vertices, .. } = self { vertices[vertex].uv } else { [0.0; 2] }
    }

    /// The colour of a vertex, before any texture is applied.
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
pub struct AlphaMask<'a> {
    /// The pattern of holes. Without one the triangles are whole.
    pub coverage: Option<&'a Arc<CoverageMap>>,
    /// Each vertex's uv on the coverage map, and whether it is on the leaf's border.
    pub uvs: &'a [[f32; 2]],
    pub border: &'a [bool],
    /// The colour is the paint plus the coverage map's tint times this gain.
    pub tint_gain: f32,
    /// The opacity of the ghost that shows through the holes.
    pub ghost_opacity: f32,
    /// Whether its coverage adds to that of other masks on the same surface. If not, the greatest counts.
    pub is_additive: bool,
}

impl<'a> AlphaMask<'a> {
    /// A mask that cuts nothing out.
    pub fn whole(uvs: &'a [[f32; 2]], border: &'a [bool]) -> Self {
        Self { coverage: None, uvs, border, tint_gain: 0.0, ghost_opacity: 1.0, is_additive: false }
    }
}

#[derive(Clone, Copy)]
pub struct Batch<'a> {
    /// The vertices, in the camera-relative frame.
    pub positions: &'a Coordinates,
    /// A normal for each vertex, unless the shading is flat.
    pub normals: &'a Coordinates,
    pub paint: Paint<'a>,
    pub shading: ShadingMode,
    pub front_face: FrontFace,
    pub primitive: Primitive<'a>,
    pub alpha_mask: Option<AlphaMask<'a>>,
    /// Whether each triangle has a skirt, as an alpha mask's border does. Skirts close the cracks between depths.
    pub has_skirts: bool,
    /// How many pixels nearer to the eye the batch counts in the depth test.
    pub depth_bias: f32,
}

impl<'a> Batch<'a> {
    /// A batch that is not lit, and has no mask, no skirts and no depth bias.
    pub fn flat(
        positions: &'a Coordinates,
        normals: &'a Coordinates,
        paint: Paint<'a>,
        primitive: Primitive<'a>,
    ) -> Self {
        let (shading, front_face) = (ShadingMode::Flat, FrontFace::Both);
        Self {
            positions,
            normals,
            paint,
            shading,
            front_face,
            primitive,
            alpha_mask: None,
            has_skirts: false,
            depth_bias: 0.0,
        }
    }
}

/// Receives batches from many threads, in no fixed order.
pub trait Canvas: Sync {
    fn draw(&self, batch: &Batch);

    /// Whether what is drawn so far surely hides a camera-relative ball, with marks `width` pixels wide within it.
    fn hides(&self, _centre: &Point, _radius: f64, _width: f64) -> bool {
        false
    }

    /// Returns the lists that take leaves in place of their batches, if the canvas evaluates tables itself.
    fn lists(&self) -> Option<&LeafLists> {
        None
    }

    /// Whether the rest of the drawing is no longer wanted.
    fn is_done(&self) -> bool;
}
