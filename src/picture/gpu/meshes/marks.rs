//! The faces, the lines or the dots of one chunk, while they are gathered. Each `add` returns the bytes that it added.

use super::chunk::{BoundingSphere, Chunk, Drawable};
use super::upload::Upload;
use super::vertices::{LineInstance, PaintedVertex, sizes, with_texture_uvs};
use crate::picture::draw::Batch;
use bevy::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// Of the dots in a cube of this share of their width, one is kept. Overlapping maps and the chaos game
/// put dozens on each pixel. A larger cube would thin their outline.
const MERGED: f32 = 0.18;
/// A dot of more pixels than this has a shape of its own, so its cube grows no further.
const WIDEST_MERGED: f32 = 4.0;

#[derive(Default)]
pub struct FaceSet {
    vertices: Vec<PaintedVertex>,
    /// Only the faces of a batch with an alpha mask have these.
    texture_uvs: Vec<[f32; 2]>,
    triangles: Vec<[u32; 3]>,
}

impl FaceSet {
    pub fn add(&mut self, batch: &Batch, triangles: impl Iterator<Item = [u32; 3]>) -> usize {
        let (before, sizes) = (self.bytes(), sizes(batch, 0.0));
        let mut numbers = vec![None; batch.positions.len()];
        for triangle in triangles {
            self.triangles.push(triangle.map(|vertex| {
                *numbers[vertex as usize].get_or_insert_with(|| {
                    self.vertices.push(PaintedVertex::of(batch, vertex as usize, sizes));
                    if batch.alpha_mask.is_some() {
                        self.texture_uvs.push(batch.paint.texture_uv(vertex as usize));
                    }
                    self.vertices.len() as u32 - 1
                })
            }));
        }
        self.bytes() - before
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.vertices[..]) + size_of_val(&self.triangles[..])
    }

    pub fn into_chunk(self, drawable: Drawable) -> Chunk {
        let mut mesh = PaintedVertex::mesh(&self.vertices, &self.triangles);
        if drawable != Drawable::Faces {
            mesh = with_texture_uvs(mesh, self.texture_uvs);
        }
        chunk(drawable, self.vertices.iter().map(|vertex| vertex.position), mesh, self.triangles.len())
    }
}

fn chunk(drawable: Drawable, points: impl Iterator<Item = [f32; 3]>, mesh: Mesh, primitives: usize) -> Chunk {
    let triangles = primitives * drawable.strip_length().map_or(1, |length| length as usize - 2);
    let (bounds, mesh) = (BoundingSphere::around(points), Upload::of_mesh(mesh));
    Chunk { drawable, bounds, mesh, leaves: None, texture: None, triangles }
}

#[derive(Default)]
pub struct LineSet(Vec<LineInstance>);

impl LineSet {
    pub fn add(&mut self, batch: &Batch, width: f32, ends: impl Iterator<Item = [u32; 2]>) -> usize {
        let (before, sizes) = (self.0.len(), sizes(batch, width));
        self.0.extend(ends.map(|ends| LineInstance::of(batch, ends, sizes)));
        size_of_val(&self.0[before..])
    }

    pub fn into_chunk(self) -> Chunk {
        chunk(Drawable::Lines, self.0.iter().flat_map(|line| line.ends), LineInstance::mesh(&self.0), self.0.len())
    }
}

#[derive(Default)]
pub struct DotSet {
    dots: Vec<PaintedVertex>,
    /// The dot that stands for each small cube.
    numbers: FxHashMap<[i32; 3], u32>,
}

impl DotSet {
    /// Of dots that hide each other, the one with the greatest colour stays, as it would on the processor.
    /// `height` is that of the picture, in pixels.
    pub fn add(&mut self, batch: &Batch, width: f32, height: f32, vertices: impl Iterator<Item = usize>) -> usize {
        let (before, sizes, per_unit) =
            (self.dots.len(), sizes(batch, width), height / (MERGED * width.min(WIDEST_MERGED)));
        // The last digits of a position are as good as random, and so favour no side of the cube.
        let rank = |dot: &PaintedVertex| (dot.paint, dot.position.map(|part| part.to_bits().reverse_bits()));
        for dot in vertices.map(|vertex| PaintedVertex::of(batch, vertex, sizes)) {
            match self.numbers.entry(dot.position.map(|part| (part * per_unit + 1e6) as i32)) {
                Entry::Occupied(number) => {
                    let kept = &mut self.dots[*number.get() as usize];
                    *kept = if rank(&dot) > rank(kept) { dot } else { *kept };
                }
                Entry::Vacant(number) => {
                    number.insert(self.dots.len() as u32);
                    self.dots.push(dot);
                }
            }
        }
        size_of_val(&self.dots[before..])
    }

    pub fn into_chunk(self, drawable: Drawable) -> Chunk {
        chunk(drawable, self.dots.iter().map(|dot| dot.position), PaintedVertex::mesh(&self.dots, &[]), self.dots.len())
    }
}
