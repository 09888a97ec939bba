//! A stream, magnified about the origin.

use crate::error::Result;
use crate::io::write::{Parcel, Post, Stream, Wanted};

pub struct Scaled<'a> {
    pub model: &'a dyn Stream,
    pub factor: f64,
}

impl Stream for Scaled<'_> {
    fn has_normals(&self) -> bool {
        self.model.has_normals()
    }

    fn parcels<'a>(&'a self, wanted: Wanted, post: Post<'a, '_>) -> Result<()> {
        let factor = self.factor;
        self.model.parcels(wanted, &mut |Parcel { counts, fill }| {
            post(Parcel {
                counts,
                fill: Box::new(move |portion| {
                    fill(portion);
                    // Corners that two portions share come in single precision, and must still agree afterwards.
                    let rounded = |x: f64| if wanted == Wanted::Corners { f64::from(x as f32) } else { x };
                    let own = portion.vertices.iter_mut().map(|vertex| &mut vertex.position);
                    own.chain(portion.earlier.iter_mut().map(|known| &mut known.1))
                        .for_each(|at| *at = at.map(|x| rounded(x) * factor));
                }),
            })
        })
    }
}
