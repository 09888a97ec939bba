//! A canvas that sorts the batches of one object into chunks.

use super::atlas::{Atlas, AtlasLayout};
use super::chunk::{Blending, BoundingSphere, Cell, Chunk, Drawable};
use super::leaves::LeafSet;
use super::marks::{DotSet, FaceSet, LineSet};
use super::upload::{Upload, Uploads};
use crate::base::{Cancel, Point, lock};
use crate::picture::draw::{AlphaMask, Batch, Canvas, FigurePart, OrbitRange, Paint, Primitive};
use bevy::prelude::*;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// On the processor a dot of up to this many samples a side is a square of whole samples.
const LARGEST_SQUARE: f32 = 5.0;

/// The contents of the chunks of one sort, while they are gathered. Each has its own lock, so threads seldom wait.
struct Bins<K, T>(Mutex<BTreeMap<K, Arc<Mutex<T>>>>);

impl<K, T> Default for Bins<K, T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Ord + Send, T: Default + Send> Bins<K, T> {
    fn fill(&self, key: K, add: impl FnOnce(&mut T) -> usize) -> usize {
        let bin = lock(&self.0).entry(key).or_default().clone();
        add(&mut lock(&bin))
    }

    fn take(&self) -> Vec<(K, T)> {
        let bins = std::mem::take(&mut *lock(&self.0));
        bins.into_iter().map(|(key, bin)| (key, std::mem::take(&mut *lock(&bin)))).collect()
    }
}

/// What all gatherers of one scene share.
pub struct Gathering<'a> {
    pub orbit: OrbitRange,
    /// The number of samples along a pixel.
    pub samples: f32,
    pub bytes: AtomicUsize,
    /// The gathering is given up once `bytes` exceeds this.
    pub most_bytes: usize,
    pub longest_texture: usize,
    pub meshes: Uploads<Mesh>,
    pub images: Uploads<Image>,
    pub cancel: &'a Cancel,
}

impl Gathering<'_> {
    pub fn is_given_up(&self) -> bool {
        self.bytes.load(Relaxed) > self.most_bytes || self.cancel.is_requested()
    }
}

/// What the leaves of one chunk share.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LeafGroup {
    blending: Blending,
    /// For leaves in a model's colours, the digest of their texture, or 0 if they have none.
    texture: Option<u64>,
    cell: Cell,
}

pub struct Gatherer<'a> {
    shared: &'a Gathering<'a>,
    part: FigurePart,
    leaves: Bins<LeafGroup, LeafSet>,
    faces: Bins<Cell, FaceSet>,
    lines: Bins<Cell, LineSet>,
    dots: Bins<(Drawable, Cell), DotSet>,
    distant: Mutex<Vec<BoundingSphere>>,
}

/// One part of an object.
pub struct Gathered {
    pub chunks: Vec<Chunk>,
    pub atlas: Atlas,
    pub textures: Vec<Arc<Upload<Image>>>,
    /// The bounds of the batches that are not near the focus, and so may be too coarse for another view.
    pub distant: Vec<BoundingSphere>,
}

impl<'a> Gatherer<'a> {
    pub fn new(shared: &'a Gathering, part: FigurePart) -> Self {
        Self {
            shared,
            part,
            leaves: default(),
            faces: default(),
            lines: default(),
            dots: default(),
            distant: default(),
        }
    }

    /// Returns `None` if there are too many bytes or patterns, or if the work was cancelled.
    pub fn finish(self) -> Option<Gathered> {
        let (Gathering { meshes, images, longest_texture, .. }, part) = (self.shared, self.part);
        let leaves = self.leaves.take();
        if self.is_done() {
            return None;
        }
        let layout = AtlasLayout::new(leaves.iter().flat_map(|(_, set)| set.patterns()), *longest_texture)?;
        let mut textures = BTreeMap::new();
        for (digest, set) in leaves.iter().filter_map(|(group, set)| Some((group.texture?, set))) {
            textures.entry(digest).or_insert_with(|| images.texture(set.texture.as_deref(), *longest_texture));
        }
        let leaves = leaves.into_par_iter().map(|(LeafGroup { blending, texture, .. }, set)| {
            set.into_chunk(blending, texture.map(|digest| textures[&digest].clone()), &layout, meshes, images)
        });
        let faces = self.faces.take().into_par_iter().map(|(_, faces)| faces.into_chunk(part, meshes));
        let lines = self.lines.take().into_par_iter().map(|(_, lines)| lines.into_chunk(part, meshes));
        let dots =
            self.dots.take().into_par_iter().map(|((drawable, _), dots)| dots.into_chunk(drawable, part, meshes));
        let chunks = leaves.chain(faces).chain(lines).chain(dots).collect();
        let (textures, distant) = (textures.into_values().collect(), std::mem::take(&mut *lock(&self.distant)));
        Some(Gathered { chunks, atlas: layout.atlas(images), textures, distant })
    }
}

/// Groups the primitives of a batch by the cell of one vertex of each, and sums what `add` returns for the groups.
fn by_cell<T>(
    batch: &Batch,
    primitives: impl Iterator<Item = T>,
    vertex: impl Fn(&T) -> usize,
    add: impl Fn(Cell, std::vec::IntoIter<T>) -> usize,
) -> usize {
    let mut groups: Vec<(Cell, Vec<T>)> = Vec::new();
    for primitive in primitives {
        let cell = Cell::of(batch.positions.get(vertex(&primitive)));
        match groups.iter_mut().rfind(|(own, _)| *own == cell) {
            Some((_, group)) => group.push(primitive),
            None => groups.push((cell, vec![primitive])),
        }
    }
    groups.into_iter().map(|(cell, group)| add(cell, group.into_iter())).sum()
}

impl Canvas for Gatherer<'_> {
    fn draw(&self, batch: &Batch) {
        let Gathering { orbit, samples, .. } = self.shared;
        let ball = BoundingSphere::around((0..batch.positions.len()).map(|vertex| batch.positions.get(vertex)));
        if !ball.radius.is_finite() {
            return;
        }
        if self.part == FigurePart::Shape
            && !orbit.is_near(&Point::from(ball.centre.as_dvec3().to_array()), ball.radius.into())
        {
            lock(&self.distant).push(ball);
        }
        let bytes = match (batch.primitive, &batch.alpha_mask) {
            (Primitive::Triangles(triangles), Some(mask)) => {
                let blending = if mask.is_additive {
                    Blending::Adding
                } else if mask.ghost_opacity < 1.0 {
                    Blending::Greatest
                } else {
                    Blending::Opaque
                };
                let add = |set: &mut LeafSet| set.add(batch, mask, triangles);
                let digest = batch.paint.texture().map_or(0, |texture| texture.digest);
                let texture = matches!(batch.paint, Paint::Model { .. }).then_some(digest);
                self.leaves.fill(LeafGroup { blending, texture, cell: Cell::of(ball.centre.into()) }, add)
            }
            (Primitive::Triangles(triangles), None) if batch.has_skirts && matches!(batch.paint, Paint::One(_)) => {
                // Only leaves have skirts on the GPU, so the batch becomes a leaf without a pattern.
                let (uvs, border) = (&vec![[0.0; 2]; batch.positions.len()], &vec![true; batch.positions.len()]);
                let group = LeafGroup { blending: Blending::Opaque, texture: None, cell: Cell::of(ball.centre.into()) };
                self.leaves.fill(group, |set| set.add(batch, &AlphaMask::whole(uvs, border), triangles))
            }
            (Primitive::Triangles(triangles), None) => by_cell(
                batch,
                triangles.iter().copied(),
                |triangle| triangle[0] as usize,
                |cell, triangles| self.faces.fill(cell, |faces| faces.add(batch, triangles)),
            ),
            (Primitive::Lines { ends, width }, _) => by_cell(
                batch,
                ends.iter().copied(),
                |ends| ends[0] as usize,
                |cell, ends| self.lines.fill(cell, |lines| lines.add(batch, width.max(1.0 / samples), ends)),
            ),
            (Primitive::Dots { width }, _) => {
                let (side, height) = ((width * samples).round().max(1.0), orbit.view.size.y as f32);
                let (drawable, width) =
                    if side > LARGEST_SQUARE { (Drawable::Discs, width) } else { (Drawable::Squares, side / samples) };
                let add =
                    |cell, vertices| self.dots.fill((drawable, cell), |dots| dots.add(batch, width, height, vertices));
                by_cell(batch, 0..batch.positions.len(), |vertex| *vertex, add)
            }
        };
        self.shared.bytes.fetch_add(bytes, Relaxed);
    }

    fn is_done(&self) -> bool {
        self.shared.is_given_up()
    }
}
