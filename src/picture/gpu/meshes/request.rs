//! What a scene's meshes depend on, how they are built, and for which views they serve.

use super::atlas::Atlas;
use super::chunk::Chunk;
use super::gatherer::{Gathered, Gatherer, Gathering};
use super::upload::{Sent, Upload};
use crate::base::{Cancel, Point};
use crate::picture::Highlight;
use crate::picture::draw::coverage::CoverageCache;
use crate::picture::draw::{self, Culler, DrawStats, Drawing, FigurePart, OrbitRange, TileSizes};
use crate::picture::light::contact_darkness;
use crate::scene::document::{Look, View};
use crate::scene::evaluate::{Figure, Ground, Snapshot};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How far a view may be from the one that the meshes were built for.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    /// The zoom is a share of the scale, and the pan is in heights of the picture.
    zoom: f64,
    pan: f64,
    /// The pan that is allowed if the meshes hold anything that is not near the focus.
    zoomed_pan: f64,
    /// Whether the view may rotate in that case.
    zoomed_rotation: bool,
}

impl Tolerance {
    /// A difference too small to be seen.
    pub const UNSEEN: Self = Self { zoom: 0.03, pan: 1.0, zoomed_pan: 0.35, zoomed_rotation: true };
    /// The meshes are those that would be built anew, so a frame does not depend on the frames before it.
    pub const NONE: Self = Self { zoom: 0.0, pan: 0.0, zoomed_pan: 0.0, zoomed_rotation: false };
}

#[derive(Clone)]
pub struct MeshRequest {
    pub snapshot: Arc<Snapshot>,
    pub view: View,
    pub highlight: Option<Highlight>,
    /// The size of the tiles, as a multiple of the finest size.
    pub coarseness: f64,
    pub most_bytes: usize,
    /// The adapter's limit, in texels.
    pub longest_texture: u32,
}

struct ObjectMeshes {
    /// The shape and the guides.
    parts: [Gathered; 2],
    stats: DrawStats,
    bytes: usize,
}

/// The meshes and images of a scene.
pub struct SceneMeshes {
    /// The positions are in the camera-relative frame of this request's view.
    pub request: MeshRequest,
    /// One entry for each figure.
    objects: Vec<Arc<ObjectMeshes>>,
    pub ground: Option<Ground>,
    /// How dark the ground is near the shape.
    pub contact: Option<Arc<Upload<Image>>>,
}

/// A look with only those keys that the meshes depend on.
fn without_light(look: &Look) -> Look {
    let shadows = if look.shadows > 0.0 { 1.0 } else { 0.0 };
    Look { light_yaw: 0.0, light_pitch: 0.0, shadows, softness: 0.0, occlusion: 0.0, ..look.clone() }
}

impl MeshRequest {
    /// What the meshes of each object depend on, besides the look and the view.
    fn objects(&self) -> impl Iterator<Item = (*const Figure, Option<usize>)> {
        let numbered = self.snapshot.numbered();
        numbered.map(|(index, figure)| (std::ptr::from_ref(figure), Highlight::map_of(self.highlight, index)))
    }

    fn has_the_look_of(&self, other: &Self) -> bool {
        without_light(&self.snapshot.look) == without_light(&other.snapshot.look)
    }

    /// Reuses what it can of `last`. Returns `None` if there would be too many bytes, or if the work was cancelled.
    pub fn build(
        mut self,
        last: Option<&SceneMeshes>,
        tolerance: Tolerance,
        coverages: &mut CoverageCache,
        cancel: &Cancel,
    ) -> Option<SceneMeshes> {
        // In the same camera-relative frame, what has not moved has the same bytes.
        let in_place = last.filter(|last| last.serves_view(&self.view, tolerance));
        self.view = in_place.map_or(self.view, |last| last.request.view);
        let (snapshot, look) = (&self.snapshot, &self.snapshot.look);
        // All objects share one scale of curvature.
        let alike = in_place.filter(|last| {
            self.has_the_look_of(&last.request)
                && self.coarseness == last.request.coarseness
                && !look.colouring.is_curvature()
        });
        let shared = Gathering {
            orbit: OrbitRange::new(self.view),
            samples: look.quality.samples() as f32,
            bytes: AtomicUsize::new(0),
            most_bytes: self.most_bytes,
            longest_texture: self.longest_texture as usize,
            meshes: last.iter().flat_map(|last| last.meshes()).collect(),
            images: last.iter().flat_map(|last| last.images()).collect(),
            cancel,
        };
        coverages.start_picture();
        let object = |(own, figure): ((*const Figure, Option<usize>), &Figure)| {
            let known = alike.and_then(|last| last.request.objects().zip(&last.objects).find(|(old, _)| *old == own));
            let Some((_, object)) = known else { return self.gather(figure, own.1, &shared, coverages).map(Arc::new) };
            shared.bytes.fetch_add(object.bytes, Relaxed);
            Some(object.clone())
        };
        let objects = self.objects().zip(snapshot.figures()).map(object).collect::<Option<_>>()?;
        if look.shadows > 0.0 {
            // The snapshot caches these points, which are slow to find and which every frame needs.
            snapshot.framing_samples();
        }
        let ground = snapshot.ground(&self.view.up);
        let contact = ground.map(|ground| {
            let darkness = contact_darkness(&ground, snapshot);
            let levels: Vec<u8> = darkness.values.iter().map(|value| (value * 255.0 + 0.5) as u8).collect();
            shared.images.image(&levels, darkness.side, TextureFormat::R8Unorm)
        });
        (!shared.is_given_up()).then(|| SceneMeshes { request: self.clone(), objects, ground, contact })
    }

    fn gather(
        &self,
        figure: &Figure,
        highlight: Option<usize>,
        shared: &Gathering,
        coverages: &CoverageCache,
    ) -> Option<ObjectMeshes> {
        let (look, stats, before) = (&self.snapshot.look, DrawStats::default(), shared.bytes.load(Relaxed));
        let finest = TileSizes::finest(&self.view, look);
        let gather = |part| {
            let canvas = Gatherer::new(shared, part);
            let drawing = Drawing {
                look,
                curvature_range: if look.colouring.is_curvature() { self.snapshot.curvature_range() } else { 1.0 },
                culler: Culler::Orbit(shared.orbit),
                tile_sizes: TileSizes {
                    smooth: finest.smooth * self.coarseness,
                    grain: finest.grain * self.coarseness,
                },
                canvas: &canvas,
                coverages,
                stats: &stats,
            };
            draw::figure(&drawing, figure, part, highlight);
            let gathered = canvas.finish()?;
            shared.bytes.fetch_add(gathered.atlas.image.bytes, Relaxed);
            Some(gathered)
        };
        let parts = [gather(FigurePart::Shape)?, gather(FigurePart::Guides)?];
        Some(ObjectMeshes { parts, stats, bytes: shared.bytes.load(Relaxed) - before })
    }
}

impl SceneMeshes {
    fn parts(&self) -> impl Iterator<Item = &Gathered> {
        self.objects.iter().flat_map(|object| &object.parts)
    }

    /// Each chunk, with the atlas that its patterns are in.
    pub fn chunks(&self) -> impl Iterator<Item = (&Chunk, &Atlas)> {
        self.parts().flat_map(|part| part.chunks.iter().map(|chunk| (chunk, &part.atlas)))
    }

    fn meshes(&self) -> impl Iterator<Item = &Arc<Upload<Mesh>>> {
        self.chunks().map(|(chunk, _)| &chunk.mesh)
    }

    fn images(&self) -> impl Iterator<Item = &Arc<Upload<Image>>> {
        let records = self.chunks().filter_map(|(chunk, _)| chunk.records.as_ref());
        self.parts()
            .flat_map(|part| part.textures.iter().chain([&part.atlas.image]))
            .chain(records)
            .chain(&self.contact)
    }

    pub fn tallies(&self) -> impl Iterator<Item = &DrawStats> {
        self.objects.iter().map(|object| &object.stats)
    }

    /// The memory that the meshes and images take on the adapter.
    pub fn bytes(&self) -> usize {
        self.meshes().map(|mesh| mesh.bytes).chain(self.images().map(|image| image.bytes)).sum()
    }

    /// The look that the meshes were built for, under the light of another.
    pub fn look_lit_by(&self, other: &Look) -> Look {
        let Look { light_yaw, light_pitch, shadows, softness, occlusion, .. } = *other;
        Look { light_yaw, light_pitch, shadows, softness, occlusion, ..self.request.snapshot.look.clone() }
    }

    /// Whether these meshes will do for another request. The light may have moved.
    pub fn serves(&self, new: &MeshRequest, tolerance: Tolerance) -> bool {
        let own = &self.request;
        own.objects().eq(new.objects()) && own.has_the_look_of(new) && self.serves_view(&new.view, tolerance)
    }

    fn serves_view(&self, new: &View, tolerance: Tolerance) -> bool {
        let (own, orbit) = (&self.request.view, OrbitRange::new(self.request.view));
        let mut distant = self.parts().flat_map(|part| &part.distant).peekable();
        let (is_zoomed, pan) = (distant.peek().is_some(), own.frame.to_local(&new.frame.origin).norm());
        (own.size, own.up) == (new.size, new.up)
            && (new.frame.scale / own.frame.scale - 1.0).abs() <= tolerance.zoom
            && pan <= if is_zoomed { tolerance.zoomed_pan } else { tolerance.pan }
            && (!is_zoomed
                || tolerance.zoomed_rotation
                || (own.rotation, own.inverse_eye_distance) == (new.rotation, new.inverse_eye_distance))
            && !distant.any(|ball| {
                orbit.is_too_coarse(&Point::from(ball.centre.as_dvec3().to_array()), ball.radius.into(), new)
            })
    }

    /// Hands Bevy what the adapter does not have yet, and sends no more meshes once it has sent `enough` bytes.
    pub fn send(&self, meshes: &mut Assets<Mesh>, images: &mut Assets<Image>, enough: usize) -> Sent {
        let mut sent = Sent { meshes: 0, images: self.images().map(|image| image.send(images)).sum() };
        for mesh in self.meshes() {
            if sent.meshes + sent.images < enough {
                sent.meshes += mesh.send(meshes);
            }
        }
        sent
    }

    pub fn is_sent(&self) -> bool {
        self.meshes().all(|mesh| mesh.id().is_some()) && self.images().all(|image| image.id().is_some())
    }
}
