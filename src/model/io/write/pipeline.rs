//! Evaluates and encodes the chunks of a stream on all threads, and delivers them in their order.
//!
//! The pending chunks are dealt round-robin, and so is the turn to deliver. One thread writes while the others encode.

use super::model::{ChunkContent, Counts, Filler, MeshChunk, PendingChunk, Stream, Vertex, WholeModel};
use crate::base::{Bounds, Error, Result, ensure, lock};
use std::io::{Seek, SeekFrom, Write};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};

/// More threads than this would only wait for the disk.
const MOST_THREADS: usize = 16;
const WAITING_PENDING_CHUNKS: usize = 8;
const EDGES_PER_CHUNK: usize = 16;
const MOST_EDGES: usize = 100_000;

/// The statistics that are gathered while a model is streamed.
#[derive(Debug, Clone, Default)]
pub struct ModelStats {
    pub counts: Counts,
    pub bounds: Bounds,
    /// The lengths of some of its edges.
    pub edges: Vec<f64>,
}

impl ModelStats {
    fn of(chunk: &MeshChunk) -> Result<Self> {
        let sum = |vertex: &Vertex| vertex.position.sum() + vertex.normal.sum();
        ensure!(
            chunk.vertices.iter().all(|vertex| sum(vertex).is_finite()),
            "a point is not finite: the system diverges at this depth"
        );
        let elements = &chunk.elements;
        let some = (0..elements.len())
            .step_by(elements.len().div_ceil(EDGES_PER_CHUNK).max(1))
            .map(|index| elements.face(index));
        let edges = some.filter_map(|element| Some((chunk.position(element[0])? - chunk.position(element[1])?).norm()));
        Ok(Self { counts: Counts::default(), bounds: chunk.bounds(), edges: edges.collect() })
    }

    fn join(&mut self, other: Self) {
        self.bounds = self.bounds.join(&other.bounds);
        if self.edges.len() < MOST_EDGES {
            self.edges.extend(other.edges);
        }
    }
}

struct Job<'a> {
    first: u32,
    fill: Filler<'a>,
}

impl<'a> Job<'a> {
    /// Makes the job for the next chunk, and adds that chunk to `counts`.
    fn after(counts: &mut Counts, pending_chunk: PendingChunk<'a>) -> Self {
        let first = counts.vertices as u32;
        counts.add(&pending_chunk.counts);
        Self { first, fill: pending_chunk.fill }
    }

    /// Replaces the content of `chunk` by that of this job.
    fn evaluate(self, chunk: &mut MeshChunk) -> Result<ModelStats> {
        chunk.clear();
        chunk.first = self.first;
        (self.fill)(chunk);
        ModelStats::of(chunk)
    }
}

/// Encodes each chunk on any thread, and delivers the results in order. `encode` gets a reused buffer, not cleared.
pub fn run<Buffer: Default>(
    model: &dyn Stream,
    wanted: ChunkContent,
    encode: impl Fn(&MeshChunk, &mut Buffer) + Sync,
    deliver: impl FnMut(&MeshChunk, &Buffer) -> Result<()> + Send,
) -> Result<ModelStats> {
    let threads = rayon::current_num_threads().min(MOST_THREADS);
    if threads == 1 {
        return run_alone(model, wanted, encode, deliver);
    }
    let shared = Mutex::new((deliver, ModelStats::default()));
    let work = |jobs: Receiver<Job>, turn: Receiver<()>, next: Sender<()>| -> Result<()> {
        let (mut chunk, mut buffer) = (MeshChunk::default(), Buffer::default());
        for job in jobs {
            let own = job.evaluate(&mut chunk)?;
            encode(&chunk, &mut buffer);
            // The turn never comes if another thread has failed, and that one has the error.
            let Ok(()) = turn.recv() else { break };
            let (deliver, stats) = &mut *lock(&shared);
            deliver(&chunk, &buffer)?;
            stats.join(own);
            let _ = next.send(());
        }
        Ok(())
    };

    let (mut nexts, turns): (Vec<_>, Vec<_>) = (0..threads).map(|_| channel()).unzip();
    nexts[0].send(()).map_err(Error::new)?;
    nexts.rotate_left(1);
    let mut counts = Counts::default();
    std::thread::scope(|scope| {
        let start = |(turn, next)| {
            let (queue, jobs) = sync_channel(WAITING_PENDING_CHUNKS);
            (queue, scope.spawn(|| work(jobs, turn, next)))
        };
        let (queues, workers): (Vec<_>, Vec<_>) = turns.into_iter().zip(nexts).map(start).unzip();
        let mut dealt = 0;
        let emitted = model.pending_chunks(wanted, &mut |pending_chunk| {
            let job = Job::after(&mut counts, pending_chunk);
            dealt += 1;
            queues[(dealt - 1) % threads].send(job).map_err(|_| Error::new("the writer stopped"))
        });
        drop(queues);
        let outcomes =
            workers.into_iter().map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        outcomes.fold(Ok(()), Result::and).and(emitted)
    })?;
    Ok(ModelStats { counts, ..std::mem::take(&mut lock(&shared).1) })
}

/// Does the work of [`run`] on this thread alone, since the web page cannot start another.
fn run_alone<Buffer: Default>(
    model: &dyn Stream,
    wanted: ChunkContent,
    encode: impl Fn(&MeshChunk, &mut Buffer),
    mut deliver: impl FnMut(&MeshChunk, &Buffer) -> Result<()>,
) -> Result<ModelStats> {
    let (mut chunk, mut buffer, mut stats) = (MeshChunk::default(), Buffer::default(), ModelStats::default());
    model.pending_chunks(wanted, &mut |pending_chunk| {
        let own = Job::after(&mut stats.counts, pending_chunk).evaluate(&mut chunk)?;
        stats.join(own);
        encode(&chunk, &mut buffer);
        deliver(&chunk, &buffer)
    })?;
    Ok(stats)
}

/// A file that any thread can write anywhere in.
pub trait Sink: Write + Seek + Send {}

impl<T: Write + Seek + Send> Sink for T {}

/// The bytes of one chunk, for each of a file's sections.
struct Sections<const N: usize>([Vec<u8>; N]);

impl<const N: usize> Default for Sections<N> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Vec::new()))
    }
}

/// Fills the sections of a file side by side, each from its offset. `encode` appends to empty buffers.
pub fn write_sections<const N: usize>(
    model: &dyn Stream,
    wanted: ChunkContent,
    out: &mut dyn Sink,
    mut offsets: [usize; N],
    encode: impl Fn(&MeshChunk, &mut [Vec<u8>; N]) + Sync,
) -> Result<ModelStats> {
    let encode = |chunk: &MeshChunk, Sections(buffers): &mut Sections<N>| {
        buffers.iter_mut().for_each(Vec::clear);
        encode(chunk, buffers);
    };
    run(model, wanted, encode, |_, Sections(buffers)| {
        for (bytes, offset) in buffers.iter().zip(&mut offsets).filter(|(bytes, _)| !bytes.is_empty()) {
            out.seek(SeekFrom::Start(*offset as u64))?;
            out.write_all(bytes)?;
            *offset += bytes.len();
        }
        Ok(())
    })
}

/// Writes the head of a file, once it is known, to the room that was left for it.
pub(super) fn write_head(out: &mut dyn Sink, head: &[u8]) -> Result<()> {
    out.rewind()?;
    Ok(out.write_all(head)?)
}

pub fn stats(model: &dyn Stream) -> Result<ModelStats> {
    run(model, ChunkContent::Everything, |_, ()| {}, |_, ()| Ok(()))
}

pub fn collect(model: &dyn Stream) -> Result<WholeModel> {
    let mut held = WholeModel::default();
    let keep = |chunk: &MeshChunk, _: &()| {
        held.vertices.extend(&chunk.vertices);
        held.dots.extend(&chunk.dots);
        chunk.elements.iter().for_each(|element| held.elements.push(element.iter().copied()));
        Ok(())
    };
    run(model, ChunkContent::Everything, |_, ()| {}, keep)?;
    Ok(held)
}
