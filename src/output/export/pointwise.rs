//! Emits the parts that are evaluated point by point: copies, samples, paths and a mesh's own faces.

use crate::attractor::ifs::{ChaosGame, Condensation, Flow, Level, LimitPoint, Node, Subset, Walk};
use crate::base::{Cancel, Colour, Point, Result};
use crate::model::io::write::{CHUNK, ChunkSink, MeshChunk, PendingChunk, Vertex};
use crate::picture::draw::Painter;
use crate::scene::evaluate::start::{StartSet, shrink_along};
use rustc_hash::FxHashMap;

/// Fills chunks and emits them.
pub struct ChunkWriter<'a, 'b> {
    chunk: MeshChunk,
    emit: ChunkSink<'a, 'b>,
    cancel: &'b Cancel,
}

impl<'a, 'b> ChunkWriter<'a, 'b> {
    pub fn new(emit: ChunkSink<'a, 'b>, cancel: &'b Cancel) -> Self {
        Self { chunk: MeshChunk::default(), emit, cancel }
    }

    /// Returns the number of vertices in this chunk and all earlier ones.
    pub fn count(&self) -> u32 {
        self.chunk.first + self.chunk.vertices.len() as u32
    }

    pub fn vertex(&mut self, point: &LimitPoint, colour: Colour) {
        self.chunk.vertices.push(Vertex { position: point.position, normal: point.normal, colour: colour.0 });
    }

    pub fn vertex_without_normal(&mut self, position: Point, colour: Colour) {
        self.vertex(&LimitPoint { position, normal: Point::zeros() }, colour);
    }

    pub fn element(&mut self, vertices: impl IntoIterator<Item = u32>) {
        self.chunk.elements.push(vertices);
    }

    /// Adds a vertex that belongs to no element.
    pub fn dot(&mut self, position: Point, colour: Colour) {
        self.chunk.dots.push(self.count());
        self.vertex_without_normal(position, colour);
    }

    /// Emits a pending chunk. The chunk that this writer is filling must have been flushed.
    pub fn emit(&mut self, pending_chunk: PendingChunk<'a>) -> Result<()> {
        self.cancel.check()?;
        self.chunk.first += pending_chunk.counts.vertices as u32;
        (self.emit)(pending_chunk)
    }

    pub fn flush(&mut self) -> Result<()> {
        let empty = MeshChunk { first: self.chunk.first, ..MeshChunk::default() };
        let full = std::mem::replace(&mut self.chunk, empty);
        self.emit(full.into_pending_chunk())
    }

    pub fn flush_if_full(&mut self) -> Result<()> {
        if self.chunk.vertices.len() + self.chunk.elements.len() >= CHUNK { self.flush() } else { Ok(()) }
    }
}

pub fn colour_of(painter: &Painter, node: &Node) -> Colour {
    Colour::from_linear(painter.colour(node))
}

/// Emits the input's own faces as one chunk, although the roots are one step finer.
pub fn coarse(level: &Level, painter: &Painter, out: &mut ChunkWriter) -> Result<()> {
    let shape = level.walk.shape;
    let (full, sides) = (Subset::full(shape.system.clone()), shape.system.domain.tile_shape.outline().len());
    let (mut faces, mut numbers, mut points) =
        (FxHashMap::<u32, Vec<(usize, u32)>>::default(), FxHashMap::default(), Vec::new());
    let whole = Walk::new(shape, &full);
    Level { walk: whole, ..*level }.try_each_leaf(|node, table| {
        whole.exact(node, table, &mut points);
        let seams = shape.roots.seams[node.root.index() * sides..][..sides].iter().enumerate();
        for (corner, seam) in seams.filter(|(_, seam)| seam.vertex < shape.roots.coarse_vertices) {
            let number = *numbers.entry(seam.vertex).or_insert_with(|| {
                let of_model = painter.model_colours(node).map(|tile| tile.colour_at(&table.uvs[corner]));
                let colour = of_model.unwrap_or_else(|| painter.colour(&Node { address: &[], ..*node }));
                out.vertex(&points[corner], Colour::from_linear(colour));
                out.count() - 1
            });
            faces.entry(shape.roots.list[node.root].face).or_default().push((corner, number));
        }
        out.cancel.check()
    })?;
    let mut faces: Vec<_> = faces.into_iter().collect();
    faces.sort_by_key(|(face, _)| *face);
    for (_, mut corners) in faces {
        corners.sort_by_key(|(corner, _)| *corner);
        out.element(corners.iter().map(|(_, number)| *number));
    }
    super::diagonals::choose_diagonals(&mut out.chunk);
    Ok(())
}

pub fn copies(
    level: &Level,
    painter: &Painter,
    start: &StartSet,
    condensation: Option<Condensation>,
    out: &mut ChunkWriter,
) -> Result<()> {
    let (walk, mut points, mut outcome) = (&level.walk, Vec::new(), Ok(()));
    walk.each(|node| {
        let is_last = node.steps >= level.steps;
        if outcome.is_ok() && (is_last || condensation.is_some_and(|levels| levels.down_to(level).has_copy_on(node))) {
            let shrink = shrink_along(walk.shape, node.root, node.address);
            start.copy(walk, node.root, node.kind, node.net, shrink, &mut points);
            let (first, colour) = (out.count(), colour_of(painter, node));
            points.iter().for_each(|&point| out.vertex_without_normal(point, colour));
            let mut elements = start.elements(walk.shape, node.kind).peekable();
            if elements.peek().is_none() {
                out.chunk.dots.extend(first..out.count());
            }
            elements.for_each(|element| out.element(element.iter().map(|i| first + i)));
            outcome = out.flush_if_full();
        }
        if is_last || outcome.is_err() { Flow::Stop } else { Flow::Descend }
    });
    outcome
}

/// Emits samples of the chaos game. Each first map gets its share of them, and gives them their colour.
pub fn chaos(level: &Level, painter: &Painter, game: &ChaosGame, samples: usize, out: &mut ChunkWriter) {
    let (Walk { shape, subset, .. }, mut orbits) = (level.walk, FxHashMap::default());
    level.walk.each(|node| {
        if node.steps < subset.maps().power() {
            return Flow::Descend;
        }
        let context = subset.automaton.context(node.state);
        let orbit = orbits.entry(context).or_insert_with(|| game.orbit(0, context));
        let count = (samples as f64 * game.log_chance(shape.zone(node.root), node.address).exp()).ceil() as usize;
        let colour = colour_of(painter, node);
        (0..count).for_each(|_| out.dot(orbit.point(node.net), colour));
        Flow::Stop
    });
}

/// How a polyline is written.
#[derive(Clone, Copy, PartialEq)]
pub enum PathForm {
    Points,
    Lines,
    /// The lines come back to the first point.
    Loop,
    Filled,
}

pub fn path(points: &[Point], colour: Colour, form: PathForm, out: &mut ChunkWriter) {
    let range = out.count()..out.count() + points.len() as u32;
    points.iter().for_each(|&point| out.vertex_without_normal(point, colour));
    match form {
        PathForm::Points => return out.chunk.dots.extend(range),
        PathForm::Filled => out.element(range.clone()),
        PathForm::Lines | PathForm::Loop => {}
    }
    let ends = range.clone().skip(1).chain((form == PathForm::Loop).then_some(range.start));
    range.zip(ends).for_each(|(from, to)| out.element([from, to]));
}
