//! Emits the tiles of one depth in batches of leaves. They are numbered in order, and evaluated by any thread.

use super::diagonals;
use super::pointwise::{ChunkWriter, colour_of};
use crate::attractor::ifs::{Content, Homogeneous, Level, LimitPoint, Node, Seed, Side, StencilTable, Walk, Welder};
use crate::base::{Colour, Point, Result};
use crate::model::io::write::{CHUNK, ChunkContent, Counts, MeshChunk, PendingChunk, Vertex};
use crate::picture::draw::Painter;
use smallvec::SmallVec;
use std::sync::Arc;

/// A leaf with fewer tiles may close on itself within one of them.
const FEWEST_PLAIN_TILES: usize = 16;

struct PendingLeaf {
    table: Arc<StencilTable>,
    net_size: usize,
    colour: Colour,
    /// The leaf's tile, which is kept only if the shape has detail or a model's colours.
    tile: Option<Seed>,
    /// Whether every polygon of the stencil table is written as it stands.
    is_plain: bool,
    /// The vertices through which the diagonals of its quads must pass.
    of_valence_two: SmallVec<[u32; 4]>,
}

#[derive(Default)]
struct Batch {
    entries: Vec<PendingLeaf>,
    nets: Vec<Homogeneous>,
    /// The welded number of each vertex of each leaf, counted from `base`. It is empty when points are written.
    numbers: Vec<u32>,
    /// The number of this part's first vertex in the whole model.
    base: u32,
    earlier: Vec<(u32, Point)>,
    counts: Counts,
}

/// The vertices that two leaves share. Each is evaluated once, so that its triangles meet to the last digit.
#[derive(Default)]
struct SharedVertices {
    /// The welded numbers of the vertices, in ascending order.
    numbers: Vec<u32>,
    /// The positions of the vertices, which alone join the triangles in a format without indices.
    positions: Vec<Point>,
}

pub fn emit<'a>(
    level: &Level<'a>,
    painter: &'a Painter,
    wanted: ChunkContent,
    out: &mut ChunkWriter<'a, '_>,
) -> Result<()> {
    let level = Level { normals: level.normals && wanted == ChunkContent::Everything, ..*level };
    let (shape, base) = (level.walk.shape, out.count());
    let mut welder = (level.content == Content::Tiles).then(|| Welder::new(&level)).transpose()?;
    let (sides, of_valence_two) =
        (shape.system.domain.tile_shape.outline().len(), diagonals::seam_vertices_of_valence_two(shape));
    let mut shared_vertices =
        (wanted == ChunkContent::Corners && shape.system.domain.tile_shape.is_surface()).then(SharedVertices::default);
    let (mut batch, mut last_face) = (Batch { base, ..Batch::default() }, None);
    level.try_each_leaf(|node, table| {
        let mut entry = PendingLeaf {
            table: table.clone(),
            net_size: node.net.len(),
            colour: colour_of(painter, node),
            tile: (shape.detail.is_some() || painter.shows_model()).then(|| node.to_seed()),
            is_plain: true,
            of_valence_two: SmallVec::new(),
        };
        if let Some(welder) = &mut welder {
            let seams = shape.roots.seams.get(node.root.index() * sides..).unwrap_or_default().iter().take(sides);
            let (known, start) = (welder.count, batch.numbers.len());
            welder.number(node, table, &mut batch.numbers);
            entry.of_valence_two.extend(
                seams
                    .clone()
                    .filter(|seam| of_valence_two.contains(&seam.vertex))
                    .filter_map(|seam| welder.of_seam_vertex(seam.vertex)),
            );
            let collapses = sides > 2 && seams.clone().any(|seam| seam.side == Side::Collapsed);
            entry.is_plain = table.tiles >= FEWEST_PLAIN_TILES && !collapses && entry.of_valence_two.is_empty();
            batch.counts.vertices += (welder.count - known) as usize;
            if entry.is_plain {
                batch.counts.add_elements(table.polygons().len(), table.face_size);
            } else {
                entry.each_element(&batch.numbers[start..], |element| batch.counts.add_elements(1, element.len()));
            }
            if let Some(shared_vertices) = &mut shared_vertices {
                shared_vertices.share(&level.walk, node, table, [known, out.count() - base], &mut batch);
            }
        } else {
            // At depth 0 a face has one point, however many roots it was split into.
            let face = shape.roots.list[node.root].face;
            if level.steps < shape.roots.level && last_face == Some(face) {
                return Ok(());
            }
            last_face = Some(face);
            batch.counts.vertices += table.len();
            batch.counts.dots += table.len();
        }
        batch.nets.extend(node.net);
        batch.entries.push(entry);
        let Counts { vertices, lines, faces, .. } = batch.counts;
        if vertices + lines + faces < CHUNK {
            return Ok(());
        }
        out.emit(
            std::mem::replace(&mut batch, Batch { base, ..Batch::default() }).into_pending_chunk(level.walk, painter),
        )
    })?;
    out.emit(batch.into_pending_chunk(level.walk, painter))
}

impl SharedVertices {
    /// Records a leaf's new shared vertices, from `known` on, and copies those before `emitted` into its batch.
    fn share(&mut self, walk: &Walk, node: &Node, table: &StencilTable, [known, emitted]: [u32; 2], batch: &mut Batch) {
        let (mut new, start) = (SmallVec::<[usize; 128]>::new(), batch.numbers.len() - table.len());
        for ((vertex, &number), _) in
            batch.numbers[start..].iter().enumerate().zip(table.boundary()).filter(|(_, is_shared)| **is_shared)
        {
            if number >= known && self.numbers.last() < Some(&number) {
                self.numbers.push(number);
                new.push(vertex);
            } else if number < emitted {
                let position = self.positions[self.numbers.partition_point(|&other| other < number)];
                batch.earlier.push((batch.base + number, position));
            }
        }
        walk.exact_positions(node, table, new.into_iter(), |position| self.positions.push(position));
    }
}

impl PendingLeaf {
    /// Visits the leaf's elements by their welded numbers. A collapsed side leaves a face with fewer corners.
    fn each_element(&self, numbers: &[u32], mut visit: impl FnMut(&[u32])) {
        for polygon in self.table.polygons() {
            let mut face: SmallVec<[u32; 6]> = polygon.iter().map(|&vertex| numbers[vertex as usize]).collect();
            face.dedup();
            face.truncate(face.len() - usize::from(face.len() > 1 && face.first() == face.last()));
            diagonals::choose_diagonal(&mut face, |vertex| self.of_valence_two.contains(vertex));
            if face.len() >= polygon.len().min(3) {
                visit(&face);
            }
        }
    }
}

impl Batch {
    fn into_pending_chunk<'a>(self, walk: Walk<'a>, painter: &'a Painter) -> PendingChunk<'a> {
        PendingChunk { counts: self.counts, fill: Box::new(move |chunk| self.fill(&walk, painter, chunk)) }
    }

    fn fill(self, walk: &Walk, painter: &Painter, chunk: &mut MeshChunk) {
        let (mut nets, mut numbers, mut points, base) = (&self.nets[..], &self.numbers[..], Vec::new(), self.base);
        for entry in &self.entries {
            let (table, net) = (&entry.table, nets.split_off(..entry.net_size).unwrap_or_default());
            match &entry.tile {
                Some(tile) => walk.exact(&tile.node(), table, &mut points),
                None => table.exact(net, &mut points),
            }
            let model = entry.tile.as_ref().and_then(|tile| painter.model_colours(&tile.node()));
            let vertices = points.iter().enumerate().map(|(vertex, &LimitPoint { position, normal })| {
                let of_model = model.as_ref().zip(table.uvs.get(vertex)).map(|(tile, uv)| tile.colour_at(uv));
                Vertex { position, normal, colour: of_model.map_or(entry.colour, Colour::from_linear).0 }
            });
            let Some(own) = numbers.split_off(..table.len()) else {
                chunk.vertices.extend(vertices);
                continue;
            };
            let mut next = chunk.first + chunk.vertices.len() as u32;
            for (vertex, number) in vertices.zip(own) {
                if base + number == next {
                    chunk.vertices.push(vertex);
                    next += 1;
                }
            }
            if entry.is_plain {
                chunk
                    .elements
                    .extend_evenly(table.face_size, table.faces.iter().map(|&vertex| base + own[vertex as usize]));
            } else {
                entry.each_element(own, |element| chunk.elements.push(element.iter().map(|number| base + number)));
            }
        }
        chunk.dots.extend(chunk.first..chunk.first + self.counts.dots as u32);
        chunk.earlier = self.earlier;
        chunk.earlier.sort_unstable_by_key(|known| known.0);
    }
}
