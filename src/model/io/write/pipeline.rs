//! Evaluates and encodes the chunks of a stream on all threads, and delivers them in their order.
//!
//! The pending chunks are dealt round-robin, and so is the turn to deliver. One thread writes while the others encode.

use super::model::{ChunkContent, Counts, MeshChunk, PendingChunk, Stream, Vertex, WholeModel};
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
    fn of(chunk: &MeshChunk, counts: Counts) -> Result<Self> {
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
        Ok(Self { counts, bounds: chunk.bounds(), edges: edges.collect() })
    }

    fn join(&mut self, other: Self) {
        self.counts.add(&other.counts);
        self.bounds = self.bounds.join(&other.bounds);
        if self.edges.len() < MOST_EDGES {
            self.edges.extend(other.edges);
        }
    }
}

/// A pending chunk, with the number of its first vertex.
type Job<'a> = (u32, PendingChunk<'a>);

/// The bytes of one chunk, for each of a file's sections.
type Sections<const N: usize> = [Vec<u8>; N];

/// Encodes each chunk on any thread, and delivers the results in order. `encode` appends to empty sections.
fn run<'a, const N: usize>(
    model: &'a dyn Stream,
    wanted: ChunkContent,
    encode: impl Fn(&MeshChunk, &mut Sections<N>) + Sync,
    deliver: impl FnMut(&MeshChunk, &Sections<N>) -> Result<()> + Send,
) -> Result<ModelStats> {
    let shared = Mutex::new((deliver, ModelStats::default()));
    let new_buffers = || (MeshChunk::default(), std::array::from_fn(|_| Vec::new()));
    // A step takes one chunk all the way, and returns whether its turn came. It never comes if another thread has
    // failed, and that one has the error.
    let step = |job: Job, buffers: &mut (MeshChunk, Sections<N>), turn: Option<&Receiver<()>>| -> Result<bool> {
        let ((first, PendingChunk { counts, fill }), (chunk, sections)) = (job, buffers);
        chunk.clear();
        chunk.first = first;
        fill(chunk);
        let own = ModelStats::of(chunk, counts)?;
        sections.iter_mut().for_each(Vec::clear);
        encode(chunk, sections);
        if turn.is_some_and(|turn| turn.recv().is_err()) {
            return Ok(false);
        }
        let (deliver, stats) = &mut *lock(&shared);
        deliver(chunk, sections)?;
        stats.join(own);
        Ok(true)
    };
    let each_job = |take: &mut dyn FnMut(Job<'a>) -> Result<()>| {
        let mut vertices = 0;
        model.pending_chunks(wanted, &mut |pending_chunk| {
            let first = vertices as u32;
            vertices += pending_chunk.counts.vertices;
            take((first, pending_chunk))
        })
    };
    match rayon::current_num_threads().min(MOST_THREADS) {
        // The web page cannot start another thread.
        1 => {
            let mut buffers = new_buffers();
            each_job(&mut |job| step(job, &mut buffers, None).map(drop))?;
        }
        threads => deal(threads, each_job, |jobs, turn, next| {
            let mut buffers = new_buffers();
            for job in jobs {
                if !step(job, &mut buffers, Some(&turn))? {
                    break;
                }
                let _ = next.send(());
            }
            Ok(())
        })?,
    }
    Ok(std::mem::take(&mut lock(&shared).1))
}

/// Deals jobs to threads that each run `work` with their jobs, their own turn, and the way to give the next its turn.
fn deal<'a>(
    threads: usize,
    each_job: impl FnOnce(&mut dyn FnMut(Job<'a>) -> Result<()>) -> Result<()>,
    work: impl Fn(Receiver<Job<'a>>, Receiver<()>, Sender<()>) -> Result<()> + Sync,
) -> Result<()> {
    let (mut nexts, turns): (Vec<_>, Vec<_>) = (0..threads).map(|_| channel()).unzip();
    nexts[0].send(()).map_err(Error::new)?;
    nexts.rotate_left(1);
    std::thread::scope(|scope| {
        let start = |(turn, next)| {
            let (queue, jobs) = sync_channel(WAITING_PENDING_CHUNKS);
            (queue, scope.spawn(|| work(jobs, turn, next)))
        };
        let (queues, workers): (Vec<_>, Vec<_>) = turns.into_iter().zip(nexts).map(start).unzip();
        let mut dealt = 0;
        let emitted = each_job(&mut |job| {
            dealt += 1;
            queues[(dealt - 1) % threads].send(job).map_err(|_| Error::new("the writer stopped"))
        });
        drop(queues);
        let outcomes =
            workers.into_iter().map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        outcomes.fold(Ok(()), Result::and).and(emitted)
    })
}

/// A file that any thread can write anywhere in.
pub trait Sink: Write + Seek + Send {}

impl<T: Write + Seek + Send> Sink for T {}

/// Fills the sections of a file side by side, each from its offset. `encode` appends to empty buffers.
pub fn write_sections<const N: usize>(
    model: &dyn Stream,
    wanted: ChunkContent,
    out: &mut dyn Sink,
    mut offsets: [usize; N],
    encode: impl Fn(&MeshChunk, &mut Sections<N>) + Sync,
) -> Result<ModelStats> {
    run(model, wanted, encode, |_, sections| {
        for (bytes, offset) in sections.iter().zip(&mut offsets).filter(|(bytes, _)| !bytes.is_empty()) {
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
    run::<0>(model, ChunkContent::Everything, |_, _| {}, |_, _| Ok(()))
}

pub fn collect(model: &dyn Stream) -> Result<WholeModel> {
    let mut held = WholeModel::default();
    let keep = |chunk: &MeshChunk, _: &Sections<0>| {
        held.vertices.extend(&chunk.vertices);
        held.dots.extend(&chunk.dots);
        chunk.elements.iter().for_each(|element| held.elements.push(element.iter().copied()));
        Ok(())
    };
    run(model, ChunkContent::Everything, |_, _| {}, keep)?;
    Ok(held)
}
