//! The forms in which a renderer hands a picture over.

use crate::model::io::write::{Picture, yuv};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Delivery {
    Picture,
    /// The planes that a video encoder takes. The GPU makes them itself, and so reads back less.
    Planes {
        has_alpha: bool,
    },
    /// The picture is only drawn, as it is in a benchmark.
    Nothing,
}

pub enum Delivered {
    Picture(Picture),
    Planes(Vec<u8>),
    Nothing,
}

impl Delivery {
    /// Delivers a picture. `spare` gets its memory if that is not needed.
    pub fn of(self, picture: Picture, spare: &mut Vec<[u8; 4]>) -> Delivered {
        let delivered = match self {
            Self::Picture => return Delivered::Picture(picture),
            Self::Planes { has_alpha } => Delivered::Planes(yuv::planes(&picture, has_alpha)),
            Self::Nothing => Delivered::Nothing,
        };
        *spare = picture.pixels;
        delivered
    }
}

impl Delivered {
    /// Returns what [`Delivery::Picture`] has asked for.
    pub fn into_picture(self) -> Picture {
        let Self::Picture(picture) = self else { unreachable!("a picture is delivered in the form that is asked for") };
        picture
    }
}
