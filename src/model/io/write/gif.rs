//! A looping GIF with a palette per frame.

use super::Picture;
use super::atomic::{self, Writer};
use super::palette::FewColours;
use crate::base::platform::PartialFile;
use crate::base::{Cancel, Error, Result, ensure};
use rayon::prelude::*;
use std::io::Write;
use std::iter::repeat_n;
use std::path::Path;

const HALF_OPAQUE: u8 = 128;

pub struct Gif {
    encoder: gif::Encoder<Writer>,
    partial: PartialFile,
    fps: f64,
    is_transparent: bool,
    frames: u32,
}

fn failure(error: gif::EncodingError) -> Error {
    match error {
        gif::EncodingError::Io(error) => error.into(),
        other => Error::new(other),
    }
}

/// A GIF's pixel is either clear or opaque.
fn indexed(picture: &Picture) -> gif::Frame<'static> {
    let colour_of = |&[red, green, blue, alpha]: &[u8; 4]| (alpha >= HALF_OPAQUE).then_some([red, green, blue]);
    // The background is kept exactly, or it would flicker from one palette to the next.
    let (pixels, background) = (|| picture.pixels.iter().map(colour_of), colour_of(&picture.pixels[0]));
    let has_clear = pixels().any(|own| own.is_none());
    let palette = FewColours::of(pixels().filter(|own| *own != background).flatten(), 254);
    let palette = FewColours::new(palette.colours().into_iter().chain(background).collect());
    let mut colours = palette.colours();
    let clear = colours.len() as u8;
    colours.push([0; 3]);
    let runs = picture.pixels.par_chunks(picture.width as usize).flat_map_iter(|row| row.chunk_by(PartialEq::eq));
    let indices =
        runs.flat_map_iter(|run| repeat_n(colour_of(&run[0]).map_or(clear, |own| palette.index_of(own)), run.len()));
    gif::Frame {
        width: picture.width as u16,
        height: picture.height as u16,
        buffer: indices.collect::<Vec<u8>>().into(),
        palette: Some(colours.into_flattened()),
        transparent: has_clear.then_some(clear),
        ..gif::Frame::default()
    }
}

impl Gif {
    /// Browsers slow down any frame shorter than two hundredths of a second.
    const FASTEST: f64 = 50.0;

    pub fn start(
        path: &Path,
        [width, height]: [u32; 2],
        fps: f64,
        is_transparent: bool,
        cancel: &Cancel,
    ) -> Result<Self> {
        ensure!(fps <= Self::FASTEST, "a GIF plays at most {} frames a second: lower the frame rate", Self::FASTEST);
        let partial = PartialFile::new(path)?;
        let mut encoder =
            gif::Encoder::new(atomic::writer(&partial, cancel)?, width as u16, height as u16, &[]).map_err(failure)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failure)?;
        Ok(Self { encoder, partial, fps, is_transparent, frames: 0 })
    }

    pub fn add(&mut self, picture: Picture) -> Result<()> {
        let mut frame = indexed(&picture);
        // A transparent frame must be cleared, or it would show through the next.
        if self.is_transparent {
            frame.dispose = gif::DisposalMethod::Background;
        }
        // Delays are whole hundredths. Rounding each frame's end keeps the video's length.
        let end = |frames: u32| (f64::from(frames) * 100.0 / self.fps).round();
        frame.delay = (end(self.frames + 1) - end(self.frames)) as u16;
        self.frames += 1;
        self.encoder.write_frame(&frame).map_err(failure)
    }

    pub fn finish(self) -> Result<()> {
        self.encoder.into_inner().map_err(failure)?.flush()?;
        self.partial.commit()
    }
}
