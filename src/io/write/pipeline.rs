//! Works out and encodes the portions of a stream on all threads, and delivers them in their order.
//!
//! The parcels are dealt round the threads, and so is the turn to deliver. One thread writes while the others encode.

use super::model::{Counts, Filler, Held, Portion, Stream, Vertex, Wanted};
use crate::error::{Error, Result, ensure};
use crate::ifs::Bounds;
use crate::sync::lock;
use std::io::{Seek, SeekFrom, Write};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};

/// More would only wait for the disk.
const MOST_THREADS: usize = 16;
const WAITING_PARCELS: usize = 8;
const EDGES_PER_PORTION: usize = 16;
const MOST_EDGES: usize = 100_000;

/// What was seen of a model on its way.
#[derive(Debug, Clone, Default)]
pub struct Survey {
    pub counts: Counts,
    pub bounds: Bounds,
    /// The lengths of some of its edges.
    pub edges: Vec<f64>,
}

impl Survey {
    fn of(portion: &Portion) -> Result<Self> {
        let sum = |vertex: &Vertex| vertex.position.sum() + vertex.normal.sum();
        ensure!(
            portion.vertices.iter().all(|vertex| sum(vertex).is_finite()),
            "a point is not finite: the system diverges at this depth"
        );
        let elements = &portion.elements;
        let some = (0..elements.len())
            .step_by(elements.len().div_ceil(EDGES_PER_PORTION).max(1))
            .map(|index| elements.face(index));
        let edges =
            some.filter_map(|element| Some((portion.position(element[0])? - portion.position(element[1])?).norm()));
        Ok(Self { counts: Counts::default(), bounds: portion.bounds(), edges: edges.collect() })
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

/// `encode` is given a buffer that it has had before.
pub fn run<Buffer: Default>(
    model: &dyn Stream,
    wanted: Wanted,
    encode: impl Fn(&Portion, &mut Buffer) + Sync,
    deliver: impl FnMut(&Portion, &Buffer) -> Result<()> + Send,
) -> Result<Survey> {
    let threads = rayon::current_num_threads().min(MOST_THREADS);
    let shared = Mutex::new((deliver, Survey::default()));
    let work = |jobs: Receiver<Job>, turn: Receiver<()>, next: Sender<()>| -> Result<()> {
        let (mut portion, mut buffer) = (Portion::default(), Buffer::default());
        for Job { first, fill } in jobs {
            portion.clear();
            portion.first = first;
            fill(&mut portion);
            let own = Survey::of(&portion)?;
            encode(&portion, &mut buffer);
            // The turn never comes if another thread has failed, and that one has the error.
            let Ok(()) = turn.recv() else { break };
            let (deliver, survey) = &mut *lock(&shared);
            deliver(&portion, &buffer)?;
            survey.join(own);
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
            let (queue, jobs) = sync_channel(WAITING_PARCELS);
            (queue, scope.spawn(|| work(jobs, turn, next)))
        };
        let (queues, workers): (Vec<_>, Vec<_>) = turns.into_iter().zip(nexts).map(start).unzip();
        let mut dealt = 0;
        let posted = model.parcels(wanted, &mut |parcel| {
            let job = Job { first: counts.vertices as u32, fill: parcel.fill };
            counts.add(&parcel.counts);
            dealt += 1;
            queues[(dealt - 1) % threads].send(job).map_err(|_| Error::new("the writer stopped"))
        });
        drop(queues);
        let outcomes =
            workers.into_iter().map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        outcomes.fold(Ok(()), Result::and).and(posted)
    })?;
    Ok(Survey { counts, ..std::mem::take(&mut lock(&shared).1) })
}

/// A file that any thread can write anywhere in.
pub trait Sink: Write + Seek + Send {}

impl<T: Write + Seek + Send> Sink for T {}

/// The bytes of one portion, for each of a file's sections.
struct Sections<const N: usize>([Vec<u8>; N]);

impl<const N: usize> Default for Sections<N> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Vec::new()))
    }
}

/// Fills the sections of a file side by side, from where each begins. `encode` appends to empty buffers.
pub fn write_sections<const N: usize>(
    model: &dyn Stream,
    wanted: Wanted,
    out: &mut dyn Sink,
    mut offsets: [usize; N],
    encode: impl Fn(&Portion, &mut [Vec<u8>; N]) + Sync,
) -> Result<Survey> {
    let encode = |portion: &Portion, Sections(buffers): &mut Sections<N>| {
        buffers.iter_mut().for_each(Vec::clear);
        encode(portion, buffers);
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

pub fn survey(model: &dyn Stream) -> Result<Survey> {
    run(model, Wanted::Everything, |_, ()| {}, |_, ()| Ok(()))
}

pub fn collect(model: &dyn Stream) -> Result<Held> {
    let mut held = Held::default();
    let keep = |portion: &Portion, _: &()| {
        held.vertices.extend(&portion.vertices);
        held.dots.extend(&portion.dots);
        portion.elements.iter().for_each(|element| held.elements.push(element.iter().copied()));
        Ok(())
    };
    run(model, Wanted::Everything, |_, ()| {}, keep)?;
    Ok(held)
}
