//! Where the points are in one frame. While only they move, this is all that is sent.

use super::nets::Given;
use super::packed::PackedList;
use super::request::SceneMeshes;
use crate::attractor::ifs::{CameraRelativeFrame, Homogeneous, Leaf, Walk, project};
use crate::picture::gpu::data::DataTexture;
use crate::picture::light::contact_darkness;
use crate::scene::evaluate::{Figure, Ground, Snapshot};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use rayon::prelude::*;
use std::sync::Arc;

/// The packed normal of a vertex that has none.
pub const NO_NORMAL: u32 = 0x8000_8000;

/// A point of a net, or a vertex with its packed normal, as the bits of its numbers.
type Texel = [u32; 4];

/// The points of one layer.
#[derive(Clone)]
pub struct LayerPose {
    packed: Arc<PackedList>,
    figure: Arc<Figure>,
    pub points: Arc<DataTexture>,
    /// How far any leaf may be from where it was chosen, in heights of the picture.
    pub sway: f32,
}

pub struct Pose {
    /// The scene as it is drawn.
    pub snapshot: Arc<Snapshot>,
    frame: CameraRelativeFrame,
    /// One entry for each layer of the meshes.
    pub layers: Vec<LayerPose>,
    pub ground: Option<Ground>,
    /// How dark the ground is near the shape.
    pub contact: Option<(Vec<u8>, Arc<DataTexture>)>,
}

impl Pose {
    /// Poses the meshes for a snapshot that they [follow](SceneMeshes::follows). It keeps what it can of `last`.
    pub fn new(meshes: &SceneMeshes, snapshot: &Arc<Snapshot>, last: Option<&Self>) -> Self {
        let (view, mut layers) = (meshes.request.range.view, Vec::<LayerPose>::new());
        let earlier = last.filter(|last| last.frame == view.frame).map_or(&[][..], |last| &last.layers);
        for (index, part) in meshes.numbered_parts() {
            let figure = snapshot.figure(index).unwrap_or(&part.figure);
            let mut sway = None;
            for packed in part.layers.iter().map(|layer| &layer.packed) {
                let has_its_points = |other: &&LayerPose| {
                    let is_alike = Arc::ptr_eq(&other.packed, packed) || sends_the_same(&other.packed, packed);
                    is_alike && other.figure.has_the_shape_of(figure)
                };
                let known = layers.iter().chain(earlier).find(has_its_points).map(|other| other.points.clone());
                layers.push(LayerPose {
                    points: known.unwrap_or_else(|| Arc::new(points_of(packed, figure, view.frame))),
                    packed: packed.clone(),
                    figure: figure.clone(),
                    sway: *sway.get_or_insert_with(|| (distance(&part.figure, figure) * view.frame.scale) as f32),
                });
            }
        }
        if snapshot.look.shadows > 0.0 {
            // The snapshot keeps these points, which are slow to find and which the frame needs.
            snapshot.framing_samples();
        }
        let is_alike = |last: &&Self| last.snapshot.draws_the_same_as(snapshot);
        let (ground, contact) = match last
            .filter(is_alike)
            .filter(|last| last.ground.is_none_or(|ground| ground.is_under(&view.up)))
        {
            Some(last) => (last.ground, last.contact.clone()),
            None => {
                let ground = snapshot.ground(&view.up);
                (ground, ground.map(|ground| contact(&ground, snapshot, last.and_then(|last| last.contact.as_ref()))))
            }
        };
        Self { snapshot: snapshot.clone(), frame: view.frame, layers, ground, contact }
    }
}

fn contact(
    ground: &Ground,
    snapshot: &Snapshot,
    last: Option<&(Vec<u8>, Arc<DataTexture>)>,
) -> (Vec<u8>, Arc<DataTexture>) {
    let darkness = contact_darkness(ground, snapshot);
    let levels: Vec<u8> = darkness.values.iter().map(|value| (value * 255.0 + 0.5) as u8).collect();
    last.filter(|(known, _)| *known == levels).cloned().unwrap_or_else(|| {
        let texture = DataTexture::new(TextureFormat::R8Unorm);
        texture.write(UVec2::ZERO, darkness.side, &levels);
        (levels, Arc::new(texture))
    })
}

fn sends_the_same(one: &PackedList, other: &PackedList) -> bool {
    matches!(
        (&one.nets.given[..], &other.nets.given[..]),
        ([Given::Base], [Given::Base]) | ([Given::ControlPoints], [Given::ControlPoints])
    )
}

/// Returns how far any point of one pose of a figure, or of its cage, is from its place in another.
fn distance(one: &Figure, other: &Figure) -> f64 {
    let (Some(from), Some(to)) = (one.attractor(), other.attractor()) else { return 0.0 };
    if std::ptr::eq(one, other) {
        return 0.0;
    }
    let of_cage = one.control_points.iter().zip(&other.control_points).map(|(a, b)| (a - b).norm_squared());
    let of_base = from.shape.base().points.iter().zip(to.shape.base().points);
    let farthest = of_base.map(|(a, b)| (project(a) - project(b)).norm_squared()).chain(of_cage).fold(0.0, f64::max);
    // Weights that change move a shape within the hull of its net, without moving the net.
    let has_new_weights = one.object.geometry.weights() != other.object.geometry.weights();
    if has_new_weights {
        from.bounds().diagonal()
    } else {
        farthest.sqrt() * from.shape.system.reach().clamp(1.0, MOST_REACH)
    }
}

/// The reach that is assumed of a system that has no bound.
const MOST_REACH: f64 = 100.0;

fn points_of(packed: &PackedList, figure: &Figure, frame: CameraRelativeFrame) -> DataTexture {
    let walk = figure.attractor().zip(packed.list.subset.as_deref()).map(|(own, subset)| Walk {
        shape: &own.shape,
        subset,
        frame,
    });
    let texel = |point: &Homogeneous| <[f32; 4]>::from(point.cast()).map(f32::to_bits);
    let texels_of = |leaf: &mut Leaf, given: &Given| -> Option<Vec<Texel>> {
        Some(match given {
            Given::ControlPoints => figure
                .control_points
                .iter()
                .map(|point| vertex(frame.to_local(point).cast().into(), [0.0; 3]))
                .collect(),
            Given::Base => walk?.shape.base().points.iter().map(|point| texel(&frame.net_point(point))).collect(),
            Given::Net { root, address } => walk?.tile_at(*root, address)?.node().net.iter().map(texel).collect(),
            Given::Vertices { leaf: index } => {
                let (walk, listed) = (walk?, &packed.list.leaves[*index]);
                walk.evaluate(&walk.tile_at(listed.root, &listed.address)?.node(), &listed.table, false, leaf);
                let normal = |index: usize| if listed.table.has_normals() { leaf.normals.get(index) } else { [0.0; 3] };
                (0..leaf.positions.len()).map(|index| vertex(leaf.positions.get(index), normal(index))).collect()
            }
        })
    };
    let parts: Option<Vec<_>> =
        packed.nets.given.par_iter().with_min_len(64).map_init(Leaf::default, texels_of).collect();
    let texture = DataTexture::new(TextureFormat::Rgba32Uint);
    texture.write_list(0, &parts.expect("a list is posed only by a figure that has its tiles").concat());
    texture
}

/// Packs a vertex as `assets/shaders/tables.wgsl` does. The normal is folded onto an octahedron (Cigolle and others,
/// "A Survey of Efficient Representations for Independent Unit Vectors").
fn vertex([x, y, z]: [f32; 3], normal: [f32; 3]) -> Texel {
    let normal = Vec3::from(normal) / Vec3::from(normal).abs().element_sum();
    let folded = if normal.z < 0.0 { (1.0 - normal.yx().abs()) * normal.xy().signum() } else { normal.xy() };
    let [low, high] = (folded * f32::from(i16::MAX)).round().as_i16vec2().as_u16vec2().to_array().map(u32::from);
    [x.to_bits(), y.to_bits(), z.to_bits(), if normal.is_finite() { low | high << 16 } else { NO_NORMAL }]
}
