//! What a scene's meshes depend on, how they are built, and for which views and poses they serve.

use super::chunk::Chunk;
use super::part::{Earlier, Layer, Part, PartBuilder};
use super::store::Store;
use crate::base::{Cancel, lock};
use crate::picture::draw::coverage::CoverageCache;
use crate::picture::draw::{DrawStats, FigurePart, ViewRange};
use crate::picture::{Highlight, Outlook, Sway};
use crate::scene::document::{Look, View};
use crate::scene::evaluate::{Figure, Snapshot};
use bevy::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex};

/// A view may differ from that of the meshes by a factor in its zoom: by the first without any sign, and by the
/// second while it moves.
const UNSEEN_ZOOM: f64 = 1.03;
const PASSING_ZOOM: f64 = 1.3;
/// The pan that is allowed, in heights of the picture, and that if the meshes hold anything that is not near the focus.
const PAN: f64 = 1.0;
const ZOOMED_PAN: f64 = 0.35;

/// How well meshes that were built for an orbit serve another view or pose.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Service {
    Poor,
    /// They will do while things move, but not at rest.
    Passing,
    Full,
}

#[derive(Clone)]
pub struct MeshRequest {
    pub snapshot: Arc<Snapshot>,
    pub view: View,
    /// The views that the meshes are to serve, which include `view`.
    pub range: ViewRange,
    /// For some objects, by their index, the pose to choose the leaves for in place of the snapshot's.
    pub references: Vec<Option<Arc<Figure>>>,
    pub highlight: Option<Highlight>,
    /// The size of the tiles, as a multiple of the finest size.
    pub coarseness: f64,
    pub most_bytes: usize,
    /// The adapter's limit, in texels.
    pub longest_texture: u32,
}

struct ObjectMeshes {
    index: usize,
    /// The shape and the guides.
    parts: [Part; 2],
    store: Arc<Mutex<Store>>,
}

/// The meshes and images of a scene.
pub struct SceneMeshes {
    /// The positions are in the camera-relative frame of this request's range.
    pub request: MeshRequest,
    objects: Vec<ObjectMeshes>,
}

/// A look with only those keys that the meshes depend on.
fn without_light(look: &Look) -> Look {
    let shadows = if look.shadows > 0.0 { 1.0 } else { 0.0 };
    Look { light_yaw: 0.0, light_pitch: 0.0, shadows, softness: 0.0, occlusion: 0.0, ..look.clone() }
}

impl MeshRequest {
    /// Asks for the finest meshes, without a highlight.
    pub fn new(
        snapshot: &Arc<Snapshot>,
        view: View,
        outlook: Outlook,
        most_bytes: usize,
        longest_texture: u32,
    ) -> Self {
        let (snapshot, Outlook { range, references }) = (snapshot.clone(), outlook);
        Self { snapshot, view, range, references, highlight: None, coarseness: 1.0, most_bytes, longest_texture }
    }

    fn has_the_look_of(&self, snapshot: &Snapshot) -> bool {
        without_light(&self.snapshot.look) == without_light(&snapshot.look)
    }

    /// Reuses what it can of `last`, which never changes the result. Returns `None` if there would be too many bytes,
    /// or if the work was cancelled.
    pub fn build(
        self,
        last: Option<&SceneMeshes>,
        coverages: &mut CoverageCache,
        cancel: &Cancel,
    ) -> Option<SceneMeshes> {
        let Self { snapshot, view, range, coarseness, .. } = &self;
        let is_alike = last.is_some_and(|SceneMeshes { request: last, .. }| {
            // All objects share one scale of curvature.
            let has_its_scale = !snapshot.look.colouring.is_curvature() || snapshot.draws_the_same_as(&last.snapshot);
            last.has_the_look_of(snapshot) && (last.range, last.coarseness) == (*range, *coarseness) && has_its_scale
        });
        let (mut objects, mut has_started) = (Vec::new(), false);
        for (index, figure) in snapshot.shared_figures() {
            let is_its_own = |object: &&ObjectMeshes| Arc::ptr_eq(&object.parts[0].figure.structure, &figure.structure);
            let earlier = last.and_then(|last| {
                last.objects.iter().filter(is_its_own).min_by_key(|object| object.index.abs_diff(index))
            });
            let highlight = Highlight::map_of(self.highlight, index);
            let had_highlight = |object: &ObjectMeshes| Highlight::map_of(last?.request.highlight, object.index);
            let is_alike = is_alike && earlier.and_then(had_highlight) == highlight;
            let reference = self.references.get(index).and_then(Option::as_ref);
            let reference = reference.filter(|reference| reference.has_the_tables_of(figure)).unwrap_or(figure);
            // A frame that keeps every list must not make the cache forget their coverage maps.
            let keeps_its_lists =
                is_alike && earlier.is_some_and(|earlier| Arc::ptr_eq(&earlier.parts[0].figure, reference));
            if !keeps_its_lists && !std::mem::replace(&mut has_started, true) {
                coverages.start_picture();
            }
            // An intersection's attractor can change its system and keep its structure.
            let store =
                earlier.filter(|_| figure.operands().is_empty()).map_or_else(default, |earlier| earlier.store.clone());
            let builder = PartBuilder {
                snapshot,
                figure,
                reference,
                view,
                range: *range,
                highlight,
                coarseness: *coarseness,
                most_bytes: self.most_bytes.checked_sub(bytes_of(&objects))?,
                longest_texture: self.longest_texture as usize,
                store: &store,
                coverages,
                cancel,
            };
            let part = |which: FigurePart| {
                builder.build(which, earlier.map(|earlier| Earlier { part: &earlier.parts[which as usize], is_alike }))
            };
            let parts = [part(FigurePart::Shape)?, part(FigurePart::Guides)?];
            lock(&store).tidy();
            objects.push(ObjectMeshes { index, parts, store });
        }
        (bytes_of(&objects) <= self.most_bytes).then(|| SceneMeshes { request: self.clone(), objects })
    }
}

fn parts_of(objects: &[ObjectMeshes]) -> impl Iterator<Item = &Part> {
    objects.iter().flat_map(|object| &object.parts)
}

fn chunks_of(objects: &[ObjectMeshes]) -> impl Iterator<Item = &Chunk> {
    parts_of(objects).flat_map(|part| part.layers.iter().flat_map(|layer| &layer.packed.chunks).chain(&part.chunks))
}

fn bytes_of(objects: &[ObjectMeshes]) -> usize {
    let layers = || parts_of(objects).flat_map(|part| &part.layers);
    let mut shared = FxHashMap::default();
    for chunk in chunks_of(objects) {
        shared.insert(Arc::as_ptr(&chunk.mesh).addr(), chunk.mesh.bytes);
        shared.extend(chunk.texture.iter().map(|texture| (Arc::as_ptr(texture).addr(), texture.bytes)));
    }
    for Layer { packed, coat, .. } in layers() {
        shared.extend(packed.weights.iter().map(|texture| (Arc::as_ptr(texture).addr(), texture.bytes())));
        shared.extend(coat.atlas.iter().map(|atlas| (Arc::as_ptr(atlas).addr(), atlas.texture.bytes())));
    }
    shared.values().sum::<usize>() + layers().map(|layer| layer.packed.bytes() + layer.coat.bytes()).sum::<usize>()
}

impl SceneMeshes {
    /// Each part, with the index of its object.
    pub fn numbered_parts(&self) -> impl Iterator<Item = (usize, &Part)> {
        self.objects.iter().flat_map(|object| object.parts.iter().map(|part| (object.index, part)))
    }

    pub fn tallies(&self) -> impl Iterator<Item = &DrawStats> {
        parts_of(&self.objects).map(|part| &*part.stats)
    }

    /// The memory that the geometry, its patterns and its textures take on the adapter.
    pub fn bytes(&self) -> usize {
        bytes_of(&self.objects)
    }

    /// The look that the meshes were built for, under the light of another.
    pub fn look_lit_by(&self, other: &Look) -> Look {
        let Look { light_yaw, light_pitch, shadows, softness, occlusion, .. } = *other;
        Look { light_yaw, light_pitch, shadows, softness, occlusion, ..self.request.snapshot.look.clone() }
    }

    /// Whether a snapshot differs from that of the meshes by no more than its light, and points that the lists follow.
    pub fn follows(&self, snapshot: &Snapshot) -> bool {
        let follows = |part: &Part, figure: &Arc<Figure>| {
            Arc::ptr_eq(&part.figure, figure) || !part.has_batches && part.figure.has_the_tables_of(figure)
        };
        self.request.has_the_look_of(snapshot)
            && self.objects.iter().map(|object| object.index).eq(snapshot.numbered().map(|(index, _)| index))
            && self
                .numbered_parts()
                .all(|(index, part)| snapshot.figure(index).is_some_and(|figure| follows(part, figure)))
    }

    pub fn service(&self, snapshot: &Snapshot, view: &View, highlight: Option<Highlight>) -> Service {
        let has_its_colours = !snapshot.look.colour_follows_zoom || view.zoom == self.request.view.zoom;
        if !self.follows(snapshot) || highlight != self.request.highlight || !has_its_colours {
            return Service::Poor;
        }
        let of_pose = |(object, (_, figure)): (&ObjectMeshes, (usize, &Figure))| {
            let chosen_for = &*object.parts[0].figure;
            if std::ptr::eq(chosen_for, figure) {
                return Service::Full;
            }
            let sway = Sway::of(chosen_for).with(&figure.control_points);
            if sway.is_small(view) { Service::Passing } else { Service::Poor }
        };
        self.objects.iter().zip(snapshot.numbered()).map(of_pose).fold(self.service_to(view), Ord::min)
    }

    pub fn service_to(&self, new: &View) -> Service {
        let (range, own) = (&self.request.range, &self.request.range.view);
        let shapes = self.objects.iter().map(|object| &object.parts[FigurePart::Shape as usize]);
        let mut distant = shapes.flat_map(|part| part.distant.iter()).peekable();
        let most_pan = if distant.peek().is_some() { ZOOMED_PAN } else { PAN };
        let zoom = (new.frame.scale / own.frame.scale).max(own.frame.scale / new.frame.scale);
        let is_in_range = (own.size, own.up) == (new.size, new.up)
            && zoom <= PASSING_ZOOM
            && own.frame.to_local(&new.frame.origin).norm() <= most_pan
            && !distant.any(|ball| range.is_too_coarse(&ball.centre, ball.radius, new));
        match is_in_range {
            true if zoom <= UNSEEN_ZOOM => Service::Full,
            true => Service::Passing,
            false => Service::Poor,
        }
    }

    /// Hands Bevy the meshes and images that the adapter does not have yet, and returns their bytes. It hands over no
    /// more once it has `enough`.
    pub fn send(&self, meshes: &mut Assets<Mesh>, images: &mut Assets<Image>, enough: usize) -> usize {
        let mut sent = 0;
        for chunk in chunks_of(&self.objects) {
            if sent < enough {
                sent += chunk.mesh.send(meshes) + chunk.texture.as_ref().map_or(0, |texture| texture.send(images));
            }
        }
        sent
    }

    pub fn is_sent(&self) -> bool {
        chunks_of(&self.objects)
            .all(|chunk| chunk.mesh.id().is_some() && chunk.texture.iter().all(|own| own.id().is_some()))
    }
}
