//! A list of leaves as the adapter draws it: instances of a few tessellations, in chunks.

use super::chunk::{Blending, BoundingSphere, Cell, Chunk, Drawable, LeafPaint};
use super::nets::{INDIRECT, LeafSource, NetPlan, Run};
use super::store::{COPY, Store};
use crate::attractor::ifs::{CameraRelativeFrame, Walk};
use crate::base::Point;
use crate::model::texturing::{TileColours, VertexColour};
use crate::picture::draw::{LeafForm, LeafList, LeafStyle, ListedLeaf, Painter};
use crate::picture::gpu::data::{DataTexture, Instances, size_of_list};
use crate::scene::evaluate::Figure;
use bevy::prelude::*;
use bevy::render::render_resource::TextureView;
use std::sync::{Arc, Mutex, Weak};

/// A model's red, green, blue, u and v, each at the four corners of a leaf's domain.
pub type ModelCorners = [[f32; 4]; 5];

/// What a list is packed for.
#[derive(Clone, Copy)]
pub struct Packing<'a> {
    pub figure: &'a Figure,
    pub painter: Option<&'a Painter<'a>>,
    /// The frame in which the leaves were chosen, and that of the meshes.
    pub chosen_in: CameraRelativeFrame,
    pub frame: CameraRelativeFrame,
    /// The number of samples along a pixel.
    pub samples: f32,
    /// How many times as large as it was measured a leaf may be seen.
    pub magnified: f64,
    pub longest_texture: usize,
}

/// The textures that the adapter has filled for a list.
pub struct Evaluated {
    /// The passes draw into each of these in turn. The first holds all nets in the end.
    pub nets: [TextureView; 2],
    pub vertices: TextureView,
    /// The points that they were filled from.
    pub points: Weak<DataTexture>,
}

pub struct PackedList {
    pub list: Arc<LeafList>,
    /// The leaf of the list that each instance is.
    pub order: Vec<u32>,
    pub chunks: Vec<Chunk>,
    pub nets: NetPlan,
    /// The table and the net of each instance.
    pub instances: Instances<Run>,
    /// The instances of smooth surfaces come first. Their vertices are evaluated once, into so many texels.
    pub surfaces: u32,
    pub vertices: u32,
    /// Whether they are pieces of a whole smooth surface, and so have large triangles.
    pub is_smooth: bool,
    pub model_corners: Option<Instances<ModelCorners>>,
    /// The textures of the store's words and stencils.
    pub weights: [Arc<DataTexture>; 2],
    pub evaluated: Mutex<Option<Evaluated>>,
}

/// What the leaves of one chunk share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    drawable: Drawable,
    tessellation: usize,
    texture: Option<u64>,
    cell: Cell,
}

/// Returns what a form is drawn as, and the width of its lines or dots.
pub fn drawn_as(form: LeafForm, style: &LeafStyle, paint: LeafPaint, samples: f32) -> (Drawable, f32) {
    match form {
        LeafForm::Surface { .. } => (Drawable::Leaves(Blending::of_style(style), paint), 0.0),
        LeafForm::Faces => (Drawable::Faces, 0.0),
        LeafForm::Lines { width } => (Drawable::Lines, width.max(1.0 / samples)),
        LeafForm::Dots { width, .. } => Drawable::of_dot(width, samples),
    }
}

impl PackedList {
    pub fn new(list: Arc<LeafList>, style: &LeafStyle, packing: Packing, store: &mut Store) -> Self {
        let Packing { figure, painter, chosen_in, frame, samples, longest_texture, .. } = packing;
        let shape = figure.attractor().map(|attractor| &attractor.shape);
        let (nets, sources) = match shape.zip(list.subset.as_deref()) {
            Some((shape, subset)) => NetPlan::of_tiles(Walk { shape, subset, frame }, &list.leaves, store),
            None => NetPlan::of_cage(figure.control_points.len(), list.leaves.len()),
        };
        let model_of = |index: usize| match list.leaves[index].form {
            LeafForm::Surface { .. } => painter?.model_colours(&list.leaves[index].place()),
            _ => None,
        };
        let (domain, scale) = (shape.map(|shape| &shape.system.domain), frame.scale / chosen_in.scale);
        let shift = frame.to_local(&chosen_in.origin);
        let placed = |point: Point| <[f32; 3]>::from((point * scale + shift).cast());
        let mut grouped = Vec::with_capacity(list.leaves.len());
        for (index, (leaf, source)) in list.leaves.iter().zip(sources).enumerate() {
            let model = model_of(index);
            let paint = if model.is_some() { LeafPaint::OfModel } else { LeafPaint::Recorded };
            let drawable = drawn_as(leaf.form, style, paint, samples).0;
            let (weights, net) = match source {
                LeafSource::Net(net) => (store.stencils(&leaf.table), net),
                LeafSource::Vertices(place) => (COPY, place),
                LeafSource::Corners(place) => (INDIRECT + place, 0),
            };
            let tessellation = store.tessellation(&leaf.table, drawable, domain).number;
            let texture = model.and_then(|model| Some(model.texture?.digest));
            let group = Group { drawable, tessellation, texture, cell: Cell::of(placed(leaf.ball.centre)) };
            grouped.push((group, index, Run { first: 0, count: leaf.table.len() as u32, weights, net }));
        }
        grouped.sort_by_key(|(group, ..)| *group);

        let (mut chunks, mut end, mut surfaces, mut vertices) = (Vec::new(), 0, 0, 0);
        for members in grouped.chunk_by_mut(|one, other| one.0 == other.0) {
            let (Group { drawable, .. }, first, _) = members[0];
            let tessellation = store.tessellation(&list.leaves[first].table, drawable, domain).clone();
            let balls = members.iter().map(|&(_, index, _)| list.leaves[index].ball);
            let spheres = balls.map(|ball| BoundingSphere {
                centre: placed(ball.centre).into(),
                radius: (ball.radius * scale) as f32,
            });
            chunks.push(Chunk {
                drawable,
                bounds: BoundingSphere::around_spheres(spheres),
                mesh: tessellation.mesh.clone(),
                leaves: Some(end..end + members.len() as u32),
                texture: model_of(first).map(|model| store.texture(model.texture.map(Arc::as_ref), longest_texture)),
                triangles: tessellation.triangles * members.len(),
            });
            end += members.len() as u32;
            if let Drawable::Leaves(..) = drawable {
                surfaces = end;
                for (_, _, run) in members {
                    run.first = vertices;
                    vertices += run.count;
                }
            }
        }
        let is_whole = list.subset.as_ref().is_some_and(|subset| subset.is_full());
        let has_skirt = |leaf: &ListedLeaf| leaf.form == LeafForm::Surface { has_skirt: true };
        let has_model = chunks.iter().any(|chunk| chunk.texture.is_some());
        let corners =
            || grouped.iter().map(|&(_, index, _)| model_of(index).as_ref().map(model_corners).unwrap_or_default());
        Self {
            order: grouped.iter().map(|&(_, index, _)| index as u32).collect(),
            instances: Instances::new(grouped.iter().map(|&(.., run)| run).collect()),
            is_smooth: style.mask().is_some() || is_whole && list.leaves.iter().any(has_skirt),
            model_corners: has_model.then(|| Instances::new(corners().collect())),
            weights: store.flushed(),
            evaluated: Mutex::default(),
            list: list.clone(),
            chunks,
            nets,
            surfaces,
            vertices,
        }
    }

    /// The memory that it takes on the adapter, without what it shares with other lists.
    pub fn bytes(&self) -> usize {
        let of_list = |texels: u32| size_of_list(texels).element_product() as usize * size_of::<[u32; 4]>();
        let of_instances = self.instances.bytes() + self.model_corners.as_ref().map_or(0, Instances::bytes);
        2 * of_list(self.nets.texels) + of_list(self.vertices) + self.nets.runs.bytes() + of_instances
    }
}

fn model_corners(colours: &TileColours) -> ModelCorners {
    let corners = colours.corners().map(|VertexColour { colour: [r, g, b], uv: [u, v] }| [r, g, b, u, v]);
    std::array::from_fn(|channel| corners.map(|corner| corner[channel]))
}
