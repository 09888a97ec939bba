//! A looping GIF with a palette per frame.

use super::Picture;
use super::atomic::{self, Writer};
use crate::base::platform::PartialFile;
use crate::base::{Cancel, Error, Result, ensure};
use std::io::Write;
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

    pub fn add(&mut self, mut picture: Picture) -> Result<()> {
        // A GIF's pixel is either clear or opaque, and all the clear ones must have one colour.
        for pixel in picture.pixels.iter_mut().filter(|pixel| pixel[3] < u8::MAX) {
            *pixel = if pixel[3] < HALF_OPAQUE { [0; 4] } else { [pixel[0], pixel[1], pixel[2], u8::MAX] };
        }
        let corner = picture.pixels[0];
        let mut frame = gif::Frame::from_rgba_speed(
            picture.width as u16,
            picture.height as u16,
            picture.pixels.as_flattened_mut(),
            16,
        );
        // Each palette is a little different, and the background would flicker unless it is pinned.
        if let Some(palette) = &mut frame.palette {
            palette[3 * frame.buffer[0] as usize..][..3].copy_from_slice(&corner[..3]);
        }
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
