//! The pixels of an image file.

use crate::base::{Error, Result, encode, ensure, limits, platform};
use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use std::io::Cursor;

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

/// Whether the page can read an image file too.
pub(super) fn is_of_a_common_format(bytes: &[u8]) -> bool {
    matches!(image::guess_format(bytes), Ok(ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::WebP))
}

impl Bitmap {
    /// Decodes an image file. The content decides the format, whatever the file is called. The image is halved until it
    /// has at most `most_pixels`, and sides that a texture may have.
    pub fn decode(bytes: &[u8], most_pixels: usize) -> Result<Self> {
        let format = image::guess_format(bytes).ok();
        let failure = |error: image::ImageError| match format {
            Some(format) if format.reading_enabled() => {
                Error::new(format_args!("the image is damaged: {}", error.to_string().trim().trim_matches('"')))
            }
            _ => Error::new(format_args!("only {} images can be read", platform::IMAGE_FORMATS)),
        };
        // A TGA file has no signature.
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format.unwrap_or(ImageFormat::Tga));
        let mut allowed = image::Limits::default();
        allowed.max_alloc = Some(limits::IMAGE_BYTES.most);
        reader.limits(allowed);
        let decoder = reader.into_decoder().map_err(failure)?;
        limits::IMAGE_BYTES.check(decoder.total_bytes())?;
        let (mut width, mut height) = decoder.dimensions();
        ensure!(width.min(height) > 0, "the image has no pixels");
        let mut image = DynamicImage::from_decoder(decoder).map_err(failure)?;
        while width.max(height) > platform::LONGEST_TEXTURE || width as usize * height as usize > most_pixels.max(1) {
            (width, height) = (width.div_ceil(2), height.div_ceil(2));
        }
        if matches!(image.color(), ColorType::Rgb32F | ColorType::Rgba32F) {
            image = from_linear_light(image);
        }
        if (width, height) != (image.width(), image.height()) {
            image = image.thumbnail_exact(width, height);
        }
        let pixels = image.into_rgba8().as_chunks().0.to_vec();
        Ok(Self { width: width as usize, height: height as usize, pixels })
    }

    /// Gives each pixel that is less opaque than `least` the colour of the nearest others. Filtering would otherwise
    /// mix whatever lies under a cut-out, which is mostly black, into its edge.
    pub(super) fn spread_into_cutouts(&mut self, least: u8) {
        if self.pixels.len() == 1 || self.pixels.iter().all(|pixel| pixel[3] >= least) {
            return;
        }
        let (width, height, own_width) = (self.width.div_ceil(2), self.height.div_ceil(2), self.width);
        let coarser = |index: usize| index / own_width / 2 * width + index % own_width / 2;
        let mut sums = vec![[0u16; 4]; width * height];
        for (index, &[red, green, blue, _]) in self.pixels.iter().enumerate().filter(|(_, pixel)| pixel[3] >= least) {
            sums[coarser(index)].iter_mut().zip([red, green, blue, 1]).for_each(|(sum, own)| *sum += u16::from(own));
        }
        let mean = |sum: [u16; 4]| sum.map(|channel| (channel / sum[3].max(1)) as u8);
        let mut small = Self { width, height, pixels: sums.into_iter().map(mean).collect() };
        small.spread_into_cutouts(1);
        for (index, pixel) in self.pixels.iter_mut().enumerate().filter(|(_, pixel)| pixel[3] < least) {
            pixel[..3].copy_from_slice(&small.pixels[coarser(index)][..3]);
        }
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

fn from_linear_light(image: DynamicImage) -> DynamicImage {
    let linear = image.into_rgba32f();
    let encoded = |x, y| {
        let [red, green, blue, alpha] = linear.get_pixel(x, y).0;
        image::Rgba([encode(red), encode(green), encode(blue), (alpha * 255.0).round() as u8])
    };
    image::RgbaImage::from_fn(linear.width(), linear.height(), encoded).into()
}
