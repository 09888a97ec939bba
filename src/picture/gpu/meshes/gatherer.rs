//! A canvas that takes the lists of one part of a figure, and sorts its batches into chunks.

use super::chunk::{Blending, Cell, Chunk, Drawable, LeafPaint};
use super::marks::{DotSet, FaceSet, LineSet};
use super::store::Store;
use crate::attractor::ifs::{Ball, CameraRelativeFrame};
use crate::base::{Bounds, Cancel, Point, lock};
use crate::model::texturing::Texture;
use crate::picture::draw::{Batch, Canvas, LeafLists, ListedLeaf, Paint, Primitive, ViewRange};
use bevy::prelude::*;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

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

/// What a part is gathered for.
#[derive(Clone, Copy)]
pub struct Gathering<'a> {
    pub range: ViewRange,
    /// The frame of the meshes, which may differ from that of `range`.
    pub frame: CameraRelativeFrame,
    /// The number of samples along a pixel.
    pub samples: f32,
    /// The gathering is given up once it has more bytes than this.
    pub most_bytes: usize,
    /// Without this it is given up at the first batch.
    pub takes_batches: bool,
    pub cancel: &'a Cancel,
}

pub struct Gatherer<'a> {
    gathering: Gathering<'a>,
    pub lists: LeafLists,
    has_batches: AtomicBool,
    bytes: AtomicUsize,
    /// The faces by what they are drawn as, and by the digest of their texture.
    faces: Bins<(Drawable, Option<u64>, Cell), FaceSet>,
    textures: Mutex<BTreeMap<u64, Arc<Texture>>>,
    lines: Bins<Cell, LineSet>,
    dots: Bins<(Drawable, Cell), DotSet>,
    /// The bounds of the batches that are not near the focus.
    pub distant: Mutex<Vec<Ball>>,
}

impl<'a> Gatherer<'a> {
    pub fn new(gathering: Gathering<'a>, lists: LeafLists) -> Self {
        Self {
            gathering,
            lists,
            has_batches: default(),
            bytes: default(),
            faces: default(),
            textures: default(),
            lines: default(),
            dots: default(),
            distant: default(),
        }
    }

    pub fn has_batches(&self) -> bool {
        self.has_batches.load(Relaxed)
    }

    pub fn take_chunks(&self, store: &mut Store, longest_texture: usize) -> Vec<Chunk> {
        let (faces, textures) = (self.faces.take(), lock(&self.textures));
        let mut texture_of = |&(drawable, digest, _): &(Drawable, Option<u64>, Cell)| {
            let is_model = matches!(drawable, Drawable::Leaves(_, LeafPaint::OfModel));
            is_model.then(|| store.texture(digest.map(|digest| &*textures[&digest]), longest_texture))
        };
        let textures: Vec<_> = faces.iter().map(|(key, _)| texture_of(key)).collect();
        let faces = faces.into_par_iter().zip(textures);
        let faces = faces.map(|(((drawable, ..), faces), texture)| Chunk { texture, ..faces.into_chunk(drawable) });
        let lines = self.lines.take().into_par_iter().map(|(_, lines)| lines.into_chunk());
        let dots = self.dots.take().into_par_iter().map(|((drawable, _), dots)| dots.into_chunk(drawable));
        faces.chain(lines).chain(dots).collect()
    }

    /// Adds a batch that is in the frame of the meshes, and returns the bytes that it takes.
    fn add(&self, batch: &Batch) -> usize {
        let Gathering { range, samples, .. } = self.gathering;
        match batch.primitive {
            // A batch with an alpha mask is a tile that is clipped or between depths, and so has no pattern.
            Primitive::Triangles(triangles) => {
                let paint =
                    if let Paint::Model { .. } = batch.paint { LeafPaint::OfModel } else { LeafPaint::Recorded };
                let blending = batch.alpha_mask.map(|mask| Blending::of(mask.ghost_opacity, mask.is_additive));
                let drawable = blending.map_or(Drawable::Faces, |blending| Drawable::Leaves(blending, paint));
                let digest = batch.paint.texture().map(|texture| {
                    lock(&self.textures).entry(texture.digest).or_insert_with(|| texture.clone()).digest
                });
                let add =
                    |cell, triangles| self.faces.fill((drawable, digest, cell), |faces| faces.add(batch, triangles));
                by_cell(batch, triangles.iter().copied(), |triangle| triangle[0] as usize, add)
            }
            Primitive::Lines { ends, width } => {
                let add = |cell, ends| self.lines.fill(cell, |lines| lines.add(batch, width.max(1.0 / samples), ends));
                by_cell(batch, ends.iter().copied(), |ends| ends[0] as usize, add)
            }
            Primitive::Dots { width } => {
                let (drawable, width) = Drawable::of_dot(width, samples);
                let height = (range.view.size.y * range.view.frame.scale / self.gathering.frame.scale) as f32;
                let add =
                    |cell, vertices| self.dots.fill((drawable, cell), |dots| dots.add(batch, width, height, vertices));
                by_cell(batch, 0..batch.positions.len(), |vertex| *vertex, add)
            }
        }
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
        let Gathering { range, frame, takes_batches, .. } = self.gathering;
        self.has_batches.store(true, Relaxed);
        let ends =
            |axis: &[f32]| axis.iter().fold([f32::MAX, f32::MIN], |[min, max], &own| [min.min(own), max.max(own)]);
        let ends = batch.positions.axes().map(ends);
        let [min, max] = [0, 1].map(|end| Point::from(ends.map(|ends| f64::from(ends[end]))));
        let bounds = Bounds { min, max };
        let ball = Ball { centre: bounds.centre(), radius: bounds.diagonal() / 2.0 };
        if !takes_batches || !ball.radius.is_finite() {
            return;
        }
        if !range.is_near(&ball.centre, ball.radius) {
            lock(&self.distant).push(ball);
        }
        let bytes = if frame == range.view.frame {
            self.add(batch)
        } else {
            let (scale, shift) = (frame.scale / range.view.frame.scale, frame.to_local(&range.view.frame.origin));
            let mut positions = batch.positions.clone();
            for (axis, &shift) in positions.axes_mut().into_iter().zip(&shift) {
                axis.iter_mut().for_each(|part| *part = *part * scale as f32 + shift as f32);
            }
            self.add(&Batch { positions: &positions, ..*batch })
        };
        self.bytes.fetch_add(bytes, Relaxed);
    }

    fn lists(&self) -> Option<&LeafLists> {
        Some(&self.lists)
    }

    fn is_done(&self) -> bool {
        let Gathering { most_bytes, takes_batches, cancel, .. } = self.gathering;
        let bytes = self.bytes.load(Relaxed) + self.lists.count() * size_of::<ListedLeaf>();
        bytes > most_bytes || !takes_batches && self.has_batches() || cancel.is_requested()
    }
}
