//! A stream on its way to the file, which is scaled and reports how much of it has been handed out.

use crate::base::Result;
use crate::model::io::write::{ChunkContent, ChunkSink, Counts, MeshChunk, PendingChunk, Stream};

pub struct OutgoingStream<'a> {
    pub model: &'a dyn Stream,
    /// The factor by which the model is magnified about the origin.
    pub factor: Option<f64>,
    /// About how many vertices or elements the model has, whichever are more. To count them would cost a walk.
    pub size: f64,
    /// The callback that receives the share that is done.
    pub report: &'a dyn Fn(f64),
}

impl Stream for OutgoingStream<'_> {
    fn has_normals(&self) -> bool {
        self.model.has_normals()
    }

    fn pending_chunks<'a>(&'a self, wanted: ChunkContent, emit: ChunkSink<'a, '_>) -> Result<()> {
        let mut done = Counts::default();
        self.model.pending_chunks(wanted, &mut |PendingChunk { counts, fill }| {
            (self.report)((done.vertices.max(done.faces + done.lines) as f64 / self.size).min(1.0));
            done.add(&counts);
            let Some(factor) = self.factor else { return emit(PendingChunk { counts, fill }) };
            let fill_and_scale = move |chunk: &mut MeshChunk| {
                fill(chunk);
                let own = chunk.vertices.iter_mut().map(|vertex| &mut vertex.position);
                own.chain(chunk.earlier.iter_mut().map(|known| &mut known.1)).for_each(|at| *at *= factor);
            };
            emit(PendingChunk { counts, fill: Box::new(fill_and_scale) })
        })
    }

    fn rough_size(&self) -> Option<f64> {
        Some(self.size)
    }

    /// Counts without reporting, or the progress would run to its end twice.
    fn counts(&self) -> Result<Counts> {
        self.model.counts()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Point;
    use crate::model::io::write::{CHUNK, Vertex, WholeModel, pipeline};

    #[test]
    fn progress_follows_the_chunks_and_stays_within_an_estimate_that_is_too_low() {
        let vertex = Vertex { position: Point::x(), normal: Point::zeros(), colour: [0; 3] };
        let model = WholeModel { vertices: vec![vertex; 3 * CHUNK], ..WholeModel::default() };
        let shares = std::cell::RefCell::new(Vec::new());
        let report = |share| shares.borrow_mut().push(share);
        let stream = OutgoingStream { model: &model, factor: None, size: 2.0 * CHUNK as f64, report: &report };
        assert_eq!(stream.counts().unwrap(), pipeline::stats(&stream).unwrap().counts);
        assert_eq!(*shares.borrow(), [0.0, 0.5, 1.0, 1.0]);
    }
}
