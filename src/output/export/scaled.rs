//! A stream, magnified about the origin.

use crate::base::Result;
use crate::model::io::write::{ChunkContent, ChunkSink, PendingChunk, Stream};

pub struct ScaledStream<'a> {
    pub model: &'a dyn Stream,
    pub factor: f64,
}

impl Stream for ScaledStream<'_> {
    fn has_normals(&self) -> bool {
        self.model.has_normals()
    }

    fn pending_chunks<'a>(&'a self, wanted: ChunkContent, emit: ChunkSink<'a, '_>) -> Result<()> {
        let factor = self.factor;
        self.model.pending_chunks(wanted, &mut |PendingChunk { counts, fill }| {
            emit(PendingChunk {
                counts,
                fill: Box::new(move |chunk| {
                    fill(chunk);
                    let own = chunk.vertices.iter_mut().map(|vertex| &mut vertex.position);
                    own.chain(chunk.earlier.iter_mut().map(|known| &mut known.1)).for_each(|at| *at *= factor);
                }),
            })
        })
    }
}
