//! The pixels of an image file: PNG, JPEG or WebP.

use crate::base::{Error, Result, bail, ensure, limits};
use std::io::Cursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

/// An image whose PNG file is longer than this is written as JPEG.
const LONGEST_PNG: usize = 1 << 20;
const JPEG_QUALITY: u8 = 88;

#[derive(Clone)]
pub struct Bitmap {
    pub width: usize,
    pub height: usize,
    /// The pixels in sRGB and alpha, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format_args!("the image is damaged: {}", error.to_string().trim().trim_matches('"')))
}

fn check_size(width: usize, height: usize) -> Result<()> {
    ensure!(width.min(height) > 0, "the image has no pixels");
    limits::TEXTURE_SIDE.check(width.max(height))
}

impl Bitmap {
    /// Decodes an image file. The content decides the format, whatever the file is called.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Self::decode_png(bytes),
            [0xff, 0xd8, ..] => Self::decode_jpeg(bytes),
            [b'R', b'I', b'F', b'F', ..] => Self::decode_webp(bytes),
            _ => bail!("only PNG, JPEG and WebP images can be read"),
        }
    }

    fn of_channels(width: usize, height: usize, bytes: &[u8]) -> Result<Self> {
        let pixel = |channels: &[u8]| match *channels {
            [grey] => [grey, grey, grey, u8::MAX],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, u8::MAX],
            _ => [channels[0], channels[1], channels[2], channels[3]],
        };
        let channels = bytes.len() / (width * height);
        ensure!(channels > 0, "the image is cut short");
        Ok(Self { width, height, pixels: bytes.chunks_exact(channels).take(width * height).map(pixel).collect() })
    }

    fn decode_png(bytes: &[u8]) -> Result<Self> {
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
        check_size(width as usize, height as usize)?;
        let mut reader = decoder.read_info().map_err(damaged)?;
        let mut channels = vec![0; reader.output_buffer_size().unwrap_or(0)];
        reader.next_frame(&mut channels).map_err(damaged)?;
        Self::of_channels(width as usize, height as usize, &channels)
    }

    fn decode_jpeg(bytes: &[u8]) -> Result<Self> {
        let any = usize::from(u16::MAX);
        let options =
            DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB).set_max_width(any).set_max_height(any);
        let mut decoder = zune_jpeg::JpegDecoder::new_with_options(Cursor::new(bytes), options);
        decoder.decode_headers().map_err(damaged)?;
        let (width, height) = decoder.dimensions().unwrap_or_default();
        check_size(width, height)?;
        Self::of_channels(width, height, &decoder.decode().map_err(damaged)?)
    }

    fn decode_webp(bytes: &[u8]) -> Result<Self> {
        let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        check_size(width as usize, height as usize)?;
        let mut channels = vec![0; decoder.output_buffer_size().unwrap_or(0)];
        decoder.read_image(&mut channels).map_err(damaged)?;
        Self::of_channels(width as usize, height as usize, &channels)
    }

    /// Encodes a file without alpha. Flat colours make a short PNG and stay exact, and a photograph becomes a JPEG.
    pub fn encode(&self) -> Result<Vec<u8>> {
        let channels: Vec<u8> = self.pixels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let png = |compression| {
            let mut file = Vec::new();
            let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_compression(compression);
            encoder.write_header().and_then(|mut writer| writer.write_image_data(&channels)).map_err(Error::new)?;
            Ok::<_, Error>(file)
        };
        // Fast compression tells whether the thorough one is worth trying.
        if png(png::Compression::Fast)?.len() < 4 * LONGEST_PNG {
            let file = png(png::Compression::Balanced)?;
            if file.len() <= LONGEST_PNG {
                return Ok(file);
            }
        }
        let mut file = Vec::new();
        let mut encoder = jpeg_encoder::Encoder::new(&mut file, JPEG_QUALITY);
        encoder.set_sampling_factor(jpeg_encoder::SamplingFactor::F_1_1);
        let (width, height) = (self.width as u16, self.height as u16);
        encoder.encode(&channels, width, height, jpeg_encoder::ColorType::Rgb).map_err(Error::new)?;
        Ok(file)
    }
}
