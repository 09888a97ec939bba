//! A stream that reports how much of it has been handed out.

use crate::base::Result;
use crate::model::io::write::{ChunkContent, ChunkSink, Counts, Stream};

pub struct ProgressStream<'a> {
    pub model: &'a dyn Stream,
    /// The callback that receives the share that is done.
    pub report: Option<&'a dyn Fn(f64)>,
}

impl Stream for ProgressStream<'_> {
    fn has_normals(&self) -> bool {
        self.model.has_normals()
    }

    fn pending_chunks<'a>(&'a self, wanted: ChunkContent, emit: ChunkSink<'a, '_>) -> Result<()> {
        let Some(report) = self.report else { return self.model.pending_chunks(wanted, emit) };
        let (mut all, mut done) = (0u32, 0u32);
        self.model.pending_chunks(wanted, &mut |_| {
            all += 1;
            Ok(())
        })?;
        self.model.pending_chunks(wanted, &mut |pending_chunk| {
            report(f64::from(done) / f64::from(all));
            done += 1;
            emit(pending_chunk)
        })
    }

    fn counts(&self) -> Result<Counts> {
        self.model.counts()
    }
}
