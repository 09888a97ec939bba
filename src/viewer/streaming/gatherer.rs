//! A canvas that gathers batches into meshes. Lines and dots become quads that the shader spreads out.

use super::material::{PAINT, SPREAD};
use crate::cancel::Cancel;
use crate::draw::{Batch, Canvas, Finish, Primitive};
use crate::sync::lock;
use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology, VertexAttributeValues};
use bevy::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Vertices per mesh. One of this size uploads without holding up a frame.
const CHUNK_VERTICES: usize = 200_000;
/// A dot up to this many pixels wide is a single point, a quarter of the memory.
const POINT_WIDTH: f32 = 1.5;
/// A dot that stands for the triangles thinned out around it is this many pixels wide.
const STAND_IN_WIDTHS: std::ops::RangeInclusive<f32> = 2.0..=40.0;

/// The shader's numbers for the primitives.
const TRIANGLE: f32 = 0.0;
const LINE: f32 = 1.0;
const DOT: f32 = 2.0;

#[derive(Default)]
struct Vertices {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    paints: Vec<[u8; 4]>,
    spreads: Vec<[f32; 4]>,
    indices: Vec<u32>,
}

impl Vertices {
    fn vertex(&mut self, batch: &Batch, vertex: usize, direction: Option<[f32; 3]>, offset: [f32; 2], primitive: f32) {
        let [r, g, b] = batch.paint.at(vertex).map(|channel| (channel.sqrt() * 255.0 + 0.5) as u8);
        self.positions.push(batch.positions.get(vertex));
        self.normals.push(
            direction
                .unwrap_or_else(|| if batch.finish == Finish::Flat { [0.0; 3] } else { batch.normals.get(vertex) }),
        );
        self.paints.push([r, g, b, batch.finish as u8]);
        self.spreads.push([offset[0], offset[1], batch.lift, primitive]);
    }

    /// A quad whose left corners sit on one vertex and whose right corners on another.
    fn quad(&mut self, batch: &Batch, ends: [usize; 2], direction: Option<[f32; 3]>, width: f32) {
        self.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| corner + self.positions.len() as u32));
        for (end, [x, y]) in [(0, [-0.5, -0.5]), (1, [0.5, -0.5]), (1, [0.5, 0.5]), (0, [-0.5, 0.5])] {
            self.vertex(
                batch,
                ends[end],
                direction,
                [x * width, y * width],
                if direction.is_some() { LINE } else { DOT },
            );
        }
    }

    fn bytes(&self) -> usize {
        let Self { positions, normals, paints, spreads, indices } = self;
        size_of_val(&positions[..])
            + size_of_val(&normals[..])
            + size_of_val(&paints[..])
            + size_of_val(&spreads[..])
            + size_of_val(&indices[..])
    }

    fn into_mesh(self) -> Mesh {
        let topology =
            if self.indices.is_empty() { PrimitiveTopology::PointList } else { PrimitiveTopology::TriangleList };
        let mesh = Mesh::new(topology, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, self.positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, self.normals)
            .with_inserted_attribute(PAINT, VertexAttributeValues::Unorm8x4(self.paints))
            .with_inserted_attribute(SPREAD, self.spreads);
        if self.indices.is_empty() { mesh } else { mesh.with_inserted_indices(Indices::U32(self.indices)) }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Amount {
    pub primitives: usize,
    pub bytes: usize,
}

pub struct Gatherer<'a> {
    /// Triangles, then points.
    chunks: Mutex<[Vertices; 2]>,
    primitives: AtomicUsize,
    bytes: AtomicUsize,
    /// The drawing is abandoned beyond this.
    most: Amount,
    /// For a mesh with more faces than the budget: one in this many is drawn, as a dot.
    thinning: u32,
    /// The view's height in pixels.
    height: f32,
    cancel: Option<&'a Cancel>,
    send: &'a (dyn Fn(Mesh) + Sync),
}

impl<'a> Gatherer<'a> {
    pub fn new(
        most: Amount,
        thinning: u32,
        height: f64,
        cancel: Option<&'a Cancel>,
        send: &'a (dyn Fn(Mesh) + Sync),
    ) -> Self {
        Self {
            chunks: Mutex::default(),
            primitives: AtomicUsize::new(0),
            bytes: AtomicUsize::new(0),
            most,
            thinning,
            height: height as f32,
            cancel,
            send,
        }
    }

    /// Sends what is left. Returns the number of primitives, unless the drawing was abandoned.
    pub fn finish(self) -> Option<usize> {
        (!self.is_done()).then(|| {
            self.flush(&mut lock(&self.chunks), 1);
            self.primitives.load(Relaxed)
        })
    }

    fn flush(&self, chunks: &mut [Vertices; 2], at_least: usize) {
        chunks
            .iter_mut()
            .filter(|chunk| chunk.positions.len() >= at_least)
            .for_each(|chunk| (self.send)(std::mem::take(chunk).into_mesh()));
    }

    /// A choice that looks random, and is the same each time for the same place.
    fn keeps(&self, position: [f32; 3]) -> bool {
        let mixed =
            position.iter().fold(0u64, |hash, x| (hash ^ u64::from(x.to_bits())).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        ((mixed >> 32) as u32).is_multiple_of(self.thinning)
    }
}

impl Canvas for Gatherer<'_> {
    fn draw(&self, batch: &Batch) {
        let at = |vertex: u32| Vec3::from(batch.positions.get(vertex as usize));
        let mut chunks = lock(&self.chunks);
        let [solid, points] = &mut *chunks;
        let before = solid.indices.len() / 3 + points.positions.len();
        let bytes_before = solid.bytes() + points.bytes();
        let kept = |vertex: &usize| self.keeps(batch.positions.get(*vertex));
        match batch.primitive {
            Primitive::Triangles(triangles) if self.thinning > 1 => {
                for &[a, b, c] in triangles.iter().filter(|[a, b, c]| self.keeps((at(*a) + at(*b) + at(*c)).into())) {
                    let area = (at(b) - at(a)).cross(at(c) - at(a)).length() / 2.0;
                    solid.quad(
                        batch,
                        [a as usize; 2],
                        None,
                        (2.0 * self.height * (area * self.thinning as f32).sqrt())
                            .clamp(*STAND_IN_WIDTHS.start(), *STAND_IN_WIDTHS.end()),
                    );
                }
            }
            Primitive::Triangles(triangles) => {
                solid
                    .indices
                    .extend(triangles.as_flattened().iter().map(|vertex| vertex + solid.positions.len() as u32));
                (0..batch.positions.len()).for_each(|vertex| solid.vertex(batch, vertex, None, [0.0; 2], TRIANGLE));
            }
            Primitive::Lines { ends, width } => {
                for &[from, to] in ends.iter().filter(|ends| kept(&(ends[0] as usize))) {
                    solid.quad(
                        batch,
                        [from as usize, to as usize],
                        Some((at(to) - at(from)).normalize_or(Vec3::X).into()),
                        width.max(1.0),
                    );
                }
            }
            Primitive::Dots { width: ..POINT_WIDTH } => (0..batch.positions.len())
                .filter(kept)
                .for_each(|vertex| points.vertex(batch, vertex, None, [0.0; 2], DOT)),
            Primitive::Dots { width } => {
                (0..batch.positions.len()).filter(kept).for_each(|vertex| solid.quad(batch, [vertex; 2], None, width))
            }
        }
        self.primitives.fetch_add(solid.indices.len() / 3 + points.positions.len() - before, Relaxed);
        self.bytes.fetch_add(solid.bytes() + points.bytes() - bytes_before, Relaxed);
        self.flush(&mut chunks, CHUNK_VERTICES);
    }

    fn is_done(&self) -> bool {
        self.primitives.load(Relaxed) > self.most.primitives
            || self.bytes.load(Relaxed) > self.most.bytes
            || self.cancel.is_some_and(Cancel::is_requested)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::{Outside, Paint};
    use crate::ifs::Coordinates;

    #[test]
    fn a_set_is_abandoned_before_its_meshes_outgrow_their_bytes() {
        const BYTES: usize = 30_000_000;
        let (mut positions, sent) = (Coordinates::default(), AtomicUsize::new(0));
        (0..1000).for_each(|i| positions.push([i as f32; 3]));
        let send = |mesh: Mesh| {
            _ = sent.fetch_add(mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().unwrap().len(), Relaxed)
        };
        let canvas = Gatherer::new(Amount { primitives: usize::MAX, bytes: BYTES }, 1, 720.0, None, &send);
        let (paint, primitive) = (Paint::One([0.0; 3]), Primitive::Dots { width: 3.0 });
        while !canvas.is_done() {
            canvas.draw(&Batch {
                positions: &positions,
                normals: &positions,
                paint,
                finish: Finish::Flat,
                outside: Outside::Both,
                primitive,
                cutout: None,
                lift: 0.0,
            });
        }
        assert!(canvas.finish().is_none() && (BYTES / 2..=BYTES + BYTES / 100).contains(&sent.load(Relaxed)));
    }
}
