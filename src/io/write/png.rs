//! PNG, with a piece of text beside the pixels.

use super::Picture;
use crate::error::{Error, Result};
use png::text_metadata::ITXtChunk;
use std::io::Write;

/// The text is stored compressed in a portion of its own, so it can only ever be read as text.
pub struct Note<'a> {
    pub keyword: &'a str,
    pub text: &'a str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    Small,
    /// For the frames of a film.
    Quick,
}

pub fn write(picture: &Picture, note: &Note, packing: Packing, out: &mut impl Write) -> Result<()> {
    let opaque = picture.pixels.iter().all(|pixel| pixel[3] == 255);
    let mut encoder = png::Encoder::new(out, picture.width, picture.height);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(if packing == Packing::Small {
        png::Compression::Balanced
    } else {
        png::Compression::Fast
    });
    let encode = || {
        let mut writer = encoder.write_header()?;
        let mut portion = ITXtChunk::new(note.keyword, note.text);
        portion.compressed = true;
        writer.write_text_chunk(&portion)?;
        if opaque {
            writer.write_image_data(
                picture.pixels.iter().map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>().as_flattened(),
            )?;
        } else {
            writer.write_image_data(picture.rgba())?;
        }
        writer.finish()
    };
    encode().map_err(|error| match error {
        png::EncodingError::IoError(error) => error.into(),
        other => Error::new(other),
    })
}
