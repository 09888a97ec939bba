//! Geometry on its way to a file: streamed in chunks, or held whole for what needs that.

use super::palette::FewColours;
use crate::attractor::mesh::{Polygons, Triangle};
use crate::base::{Bounds, Point, Result, counted};

/// About how many vertices and elements make a chunk. Its bytes then stay in the cache.
pub const CHUNK: usize = 8192;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vertex {
    pub position: Point,
    /// The normal, or zero where there is none.
    pub normal: Point,
    /// The colour in sRGB.
    pub colour: [u8; 3],
}

/// New vertices, and elements that name any vertex so far. An element of two vertices is a line.
#[derive(Debug, Default, Clone)]
pub struct MeshChunk {
    /// The number of its first vertex.
    pub first: u32,
    pub vertices: Vec<Vertex>,
    pub elements: Polygons,
    /// The vertices that stand alone: the points of a cloud.
    pub dots: Vec<u32>,
    /// The older vertices that its elements name, by rising number, if [`ChunkContent::Corners`] was asked for.
    pub earlier: Vec<(u32, Point)>,
}

/// The data that the consumer of a stream needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ChunkContent {
    Everything,
    /// The position of every corner of a chunk's elements, and no normals.
    Corners,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    pub vertices: usize,
    pub dots: usize,
    pub lines: usize,
    pub faces: usize,
    pub largest_face: usize,
    /// How many triangles the faces would make.
    pub triangles: usize,
}

impl Counts {
    /// Counts `count` more elements, each with this number of corners.
    pub fn add_elements(&mut self, count: usize, corners: usize) {
        if corners == 2 {
            self.lines += count;
        } else {
            self.faces += count;
        }
        self.triangles += count * (corners - 2);
        self.largest_face = self.largest_face.max(if count > 0 { corners } else { 0 });
    }

    pub fn add(&mut self, other: &Self) {
        self.vertices += other.vertices;
        self.dots += other.dots;
        self.lines += other.lines;
        self.faces += other.faces;
        self.triangles += other.triangles;
        self.largest_face = self.largest_face.max(other.largest_face);
    }
}

/// A chunk whose counts are known, and that any thread can evaluate.
pub struct PendingChunk<'a> {
    pub counts: Counts,
    /// The function that fills an empty chunk whose `first` is set.
    pub fill: Box<dyn FnOnce(&mut MeshChunk) + Send + 'a>,
}

/// Takes the pending chunks of a stream in their order.
pub type ChunkSink<'a, 'b> = &'b mut dyn FnMut(PendingChunk<'a>) -> Result<()>;

pub trait Stream {
    fn has_normals(&self) -> bool;

    /// Emits the model as pending chunks, which are the same on every call.
    fn pending_chunks<'a>(&'a self, wanted: ChunkContent, emit: ChunkSink<'a, '_>) -> Result<()>;

    /// About how many vertices or elements it has, whichever are more, if that is known without counting them.
    fn rough_size(&self) -> Option<f64> {
        None
    }

    fn counts(&self) -> Result<Counts> {
        let mut counts = Counts::default();
        self.pending_chunks(ChunkContent::Everything, &mut |pending_chunk| {
            counts.add(&pending_chunk.counts);
            Ok(())
        })?;
        Ok(counts)
    }
}

/// A whole model in one chunk.
pub type WholeModel = MeshChunk;

impl MeshChunk {
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.elements.clear();
        self.dots.clear();
        self.earlier.clear();
    }

    /// Returns the position of one of the chunk's own vertices, or of one in `earlier`.
    #[inline]
    pub fn position(&self, vertex: u32) -> Option<&Point> {
        match vertex.checked_sub(self.first) {
            Some(own) => Some(&self.vertices.get(own as usize)?.position),
            None => {
                self.earlier.binary_search_by_key(&vertex, |known| known.0).ok().map(|index| &self.earlier[index].1)
            }
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices.iter().map(|vertex| &vertex.position))
    }

    /// Returns the commonest colour of a triangle's corners, since a vertex between two colours has only one of them.
    pub fn colour_of(&self, corners: [u32; 3]) -> [u8; 3] {
        let [first, second, third] = corners.map(|vertex| self.vertices[vertex as usize].colour);
        if first == second { first } else { third }
    }

    pub fn triangle(&self, corners: [u32; 3]) -> Triangle {
        Triangle(corners.map(|own| self.vertices[own as usize].position))
    }

    /// Returns the few filaments that a printer needs for its colours, the most used first.
    pub fn filaments(&self) -> FewColours {
        const MOST_FILAMENTS: u16 = 4;
        const SAMPLES: f64 = 50_000.0;
        let area = |corners| self.triangle(corners).area();
        let (per_sample, mut passed, mut samples) =
            (self.elements.fans().map(area).sum::<f64>() / SAMPLES, 0.0, Vec::new());
        for corners in self.elements.fans() {
            passed += area(corners);
            samples.resize(samples.len().max((passed / per_sample) as usize), self.colour_of(corners));
        }
        let palette = FewColours::of(samples.iter().copied(), MOST_FILAMENTS);
        let mut colours = Vec::from_iter(palette.colours().into_iter().map(|colour| (0, colour)));
        samples.into_iter().for_each(|sample| colours[usize::from(palette.index_of(sample))].0 += 1);
        colours.sort_unstable_by(|a, b| b.cmp(a));
        FewColours::new(colours.into_iter().map(|(_, colour)| colour).collect())
    }

    /// Wraps a finished chunk. For [`ChunkContent::Corners`], it must name only its own and its `earlier` vertices.
    pub fn into_pending_chunk<'a>(self) -> PendingChunk<'a> {
        let mut counts = Counts { vertices: self.vertices.len(), dots: self.dots.len(), ..Counts::default() };
        self.elements.iter().for_each(|element| counts.add_elements(1, element.len()));
        PendingChunk { counts, fill: Box::new(move |chunk| *chunk = self) }
    }
}

impl Stream for WholeModel {
    fn has_normals(&self) -> bool {
        self.vertices.iter().any(|vertex| vertex.normal != Point::zeros())
    }

    fn pending_chunks<'a>(&'a self, wanted: ChunkContent, emit: ChunkSink<'a, '_>) -> Result<()> {
        for vertices in self.vertices.chunks(CHUNK) {
            let counts = Counts { vertices: vertices.len(), ..Counts::default() };
            emit(PendingChunk { counts, fill: Box::new(move |chunk| chunk.vertices.extend(vertices)) })?;
        }
        let first = self.vertices.len() as u32;
        for start in (0..self.elements.len()).step_by(CHUNK) {
            let faces =
                (start..self.elements.len().min(start + CHUNK)).map(|face| self.elements.face(face).iter().copied());
            let mut chunk = Self { first, elements: faces.collect(), ..Self::default() };
            if wanted == ChunkContent::Corners {
                let mut named = chunk.elements.corners().to_vec();
                named.sort_unstable();
                named.dedup();
                chunk.earlier =
                    named.into_iter().map(|vertex| (vertex, self.vertices[vertex as usize].position)).collect();
            }
            emit(chunk.into_pending_chunk())?;
        }
        emit(Self { first, dots: self.dots.clone(), ..Self::default() }.into_pending_chunk())
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.faces, self.lines) {
            (0, 0) => f.write_str(&counted(self.vertices, "point", "points")),
            (0, lines) => write!(f, "{} vertices and {}", self.vertices, counted(lines, "line", "lines")),
            (faces, _) => write!(f, "{} vertices and {}", self.vertices, counted(faces, "face", "faces")),
        }
    }
}
