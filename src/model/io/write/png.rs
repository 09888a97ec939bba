//! PNG, with a piece of text beside the pixels.

use super::Picture;
use crate::base::{Error, Result};
use crate::model::io::read::png::part_keyword;
use png::text_metadata::ITXtChunk;
use std::io::Write;

/// Pillow refuses a picture with a chunk of text of over 1 MiB.
const LONGEST_PART: usize = 1_000_000;

/// The text is stored compressed in chunks of its own, so it can only ever be read as text.
pub struct Note<'a> {
    pub keyword: &'a str,
    pub text: &'a str,
}

impl Note<'_> {
    fn chunks(&self) -> Vec<ITXtChunk> {
        let (mut parts, mut rest) = (Vec::new(), self.text);
        while rest.len() > LONGEST_PART {
            let part;
            (part, rest) = rest.split_at(rest.floor_char_boundary(LONGEST_PART));
            parts.push(part);
        }
        parts.push(rest);
        let chunk = |(number, part): (usize, &&str)| {
            let mut chunk = ITXtChunk::new(part_keyword(self.keyword, number, parts.len()), *part);
            chunk.compressed = true;
            chunk
        };
        (1..).zip(&parts).map(chunk).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PngCompression {
    Small,
    /// Fast compression, for the frames of a video.
    Quick,
}

pub fn write(picture: &Picture, note: &Note, compression: PngCompression, out: &mut impl Write) -> Result<()> {
    let opaque = picture.pixels.iter().all(|pixel| pixel[3] == 255);
    let mut encoder = png::Encoder::new(out, picture.width, picture.height);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(match compression {
        PngCompression::Small => png::Compression::Balanced,
        PngCompression::Quick => png::Compression::Fast,
    });
    let encode = || {
        let mut writer = encoder.write_header()?;
        note.chunks().iter().try_for_each(|chunk| writer.write_text_chunk(chunk))?;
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
