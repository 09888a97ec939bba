//! Carries a mesh's colours through its repairs, to the corners of its roots.

use super::smooth_uvs::{SmoothUvs, Subdivided};
use super::{ModelColours, Texture, TextureId, VertexColour};
use crate::attractor::ifs::{Domain, Node, Piece, RootId, Roots, Shape, TileShape, Uv};
use crate::attractor::mesh::triangle::nearest_on_segment;
use crate::attractor::mesh::{Polygons, Repaired};
use crate::base::{Linear, Point, Result};
use smallvec::SmallVec;
use std::sync::Arc;

/// The colours at the corners of the unit square of the domain, in the order of a quad's. A triangle is half of it.
#[derive(Clone, Copy)]
struct Bilinear([VertexColour; 4]);

impl Bilinear {
    fn new(corners: &[VertexColour]) -> Self {
        match *corners {
            [a, b, c] => Self([a, b, a.lerp(&b.lerp(&c, 0.5), 2.0), c]),
            _ => Self([corners[0], corners[1], corners[2], corners[3]]),
        }
    }

    fn at(&self, uv: &Uv) -> VertexColour {
        let [a, b, c, d] = &self.0;
        a.lerp(b, uv.x).lerp(&d.lerp(c, uv.x), uv.y)
    }

    fn within(&self, piece: &Piece) -> Self {
        Self(std::array::from_fn(|corner| self.at(&piece.at(&TileShape::Quad.corners()[corner]))))
    }

    /// The quad at one corner of a face that the first step splits into quads.
    fn at_corner(corners: &[VertexColour], corner: usize) -> Self {
        let mean = |mean: VertexColour, (count, own): (u32, &VertexColour)| mean.lerp(own, 1.0 / f64::from(count));
        let centre = (1..).zip(corners).fold(corners[0], mean);
        let halfway = |step: usize| corners[corner].lerp(&corners[(corner + step) % corners.len()], 0.5);
        Self([corners[corner], halfway(1), centre, halfway(corners.len() - 1)])
    }
}

/// The colours of one tile.
pub struct TileColours<'a> {
    of_root: &'a Bilinear,
    piece: Piece,
    root: RootId,
    smooth_uvs: Option<&'a SmoothUvs>,
    is_triangle: bool,
    pub texture: Option<&'a Arc<Texture>>,
}

impl TileColours<'_> {
    /// The colour and the texture's uv at a uv of the tile's own domain.
    pub fn at(&self, uv: &Uv) -> VertexColour {
        let (in_root, &Self { root, is_triangle, .. }) = (self.piece.at(uv), self);
        let linear = self.of_root.at(&in_root);
        VertexColour { uv: self.smooth_uvs.map_or(linear.uv, |uvs| uvs.at(root, &in_root, is_triangle)), ..linear }
    }

    /// The colours at the corners of the unit square, between which [`at`](Self::at) is nearly bilinear.
    pub fn corners(&self) -> [VertexColour; 4] {
        let tile_shape = if self.is_triangle { TileShape::Triangle } else { TileShape::Quad };
        Bilinear::new(&tile_shape.corners().iter().map(|uv| self.at(uv)).collect::<SmallVec<[_; 4]>>()).0
    }

    /// The colour at a uv of the tile's own domain, with the texture applied.
    pub fn colour_at(&self, uv: &Uv) -> Linear {
        self.at(uv).on(self.texture.map(Arc::as_ref), 0.0)
    }
}

pub struct SurfaceColours {
    roots: Vec<(Bilinear, Option<TextureId>)>,
    textures: Vec<Arc<Texture>>,
    smooth_uvs: Option<SmoothUvs>,
}

/// A mesh as it was given, before any repair.
#[derive(Clone, Copy)]
pub struct ColouredMesh<'a> {
    pub points: &'a [Point],
    pub faces: &'a Polygons,
    pub colours: &'a ModelColours,
}

impl ColouredMesh<'_> {
    /// The colours at the corners of a face of the repaired mesh.
    fn corners(&self, prepared: &Repaired, face: usize) -> SmallVec<[VertexColour; 4]> {
        let sources = prepared.input_faces(face);
        let corner = |&vertex: &u32| self.at(&sources, prepared.point_of[vertex as usize]);
        prepared.mesh.faces.face(face).iter().map(corner).collect()
    }

    fn texture_of(&self, prepared: &Repaired, face: usize) -> Option<TextureId> {
        self.colours.texture_of(prepared.face_of[face] as usize)
    }

    /// The colour of some faces at a point that is one of their corners, or was welded to one, or lies on a side.
    fn at(&self, faces: &[u32], point: u32) -> VertexColour {
        let (corners, at) = (self.faces.corners(), self.points[point as usize]);
        let sides = || {
            let loops = faces.iter().map(|&face| self.faces.range(face as usize));
            loops.flat_map(|own| {
                own.clone().map(move |from| [from, if from + 1 == own.end { own.start } else { from + 1 }])
            })
        };
        if let Some([own, _]) = sides().find(|&[from, _]| corners[from] == point) {
            return self.colours.corner(own);
        }
        let nearest = |ends: [usize; 2]| {
            let [from, to] = ends.map(|end| self.points[corners[end] as usize]);
            let share = nearest_on_segment(&[from, to], &at);
            ((from.lerp(&to, share) - at).norm_squared(), ends, share)
        };
        let (_, [from, to], share) = sides().map(nearest).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        self.colours.corner(from).lerp(&self.colours.corner(to), share)
    }
}

impl SurfaceColours {
    pub fn new(given: ColouredMesh, prepared: &Repaired, roots: &Roots, domain: &Domain) -> Result<Self> {
        let textures = given.colours.decoded_textures(given.faces)?;
        let mut list = Vec::with_capacity(roots.list.len());
        for own in roots.list.chunk_by(|a, b| a.face == b.face) {
            let (face, corners) = (own[0].face as usize, given.corners(prepared, own[0].face as usize));
            for (number, root) in own.iter().enumerate() {
                let colours = match root.letter {
                    Some(letter) => Bilinear::new(&corners).within(&domain.pieces[letter]),
                    None if roots.level == 0 => Bilinear::new(&corners),
                    None => Bilinear::at_corner(&corners, number),
                };
                list.push((colours, given.texture_of(prepared, face)));
            }
        }
        Ok(Self { roots: list, textures, smooth_uvs: None })
    }

    /// Returns the colours of a surface whose textures follow it as it is subdivided.
    pub fn subdivided(given: ColouredMesh, surface: Subdivided) -> Result<Self> {
        let Subdivided { prepared, rooted, .. } = surface;
        let linear = Self::new(given, prepared, &rooted.roots, &rooted.system.domain)?;
        if linear.textures.is_empty() {
            return Ok(linear);
        }
        let corners = (0..prepared.mesh.faces.len()).flat_map(|face| given.corners(prepared, face));
        let is_alike = |[one, other]: [usize; 2]| {
            let texture = given.texture_of(prepared, one);
            texture.is_some() && texture == given.texture_of(prepared, other)
        };
        let smooth_uvs = SmoothUvs::new(surface, &Vec::from_iter(corners.map(|corner| corner.uv)), is_alike);
        Ok(Self { smooth_uvs, ..linear })
    }

    pub fn of_tile(&self, shape: &Shape, node: &Node) -> TileColours<'_> {
        let (of_root, texture) = &self.roots[node.root];
        let piece = shape.system.domain.piece(shape.roots.below(node.root, node.address));
        let (smooth_uvs, is_triangle) =
            (self.smooth_uvs.as_ref(), shape.system.domain.tile_shape == TileShape::Triangle);
        let texture = texture.map(|texture| &self.textures[texture]);
        TileColours { of_root, piece, root: node.root, smooth_uvs, is_triangle, texture }
    }
}
