//! How alike two pictures are.

use crate::support::*;

pub struct Likeness {
    /// This is the mean difference after a blur, out of 255.
    pub difference: f64,
    /// This is the second picture's fine detail as a share of the first's.
    /// Fine detail is the mean size of a blur of 1 less one of 2.5.
    pub detail: f64,
}

impl Likeness {
    /// Compares two pictures over the pixels of the shape.
    pub fn of(first: &Image, second: &Image, blur: f64, is_on_shape: impl Fn(usize) -> bool) -> Self {
        let shape: Vec<usize> = (0..first.pixels.len()).filter(|&index| is_on_shape(index)).collect();
        assert!(shape.len() > 100, "there is no shape");
        let apart = |one: Vec<Point>, other: Vec<Point>| {
            shape.iter().map(|&index| (one[index] - other[index]).abs().mean()).sum::<f64>() / shape.len() as f64
        };
        let detail = |image: &Image| apart(blurred(image, 1.0), blurred(image, 2.5));
        Self { difference: apart(blurred(first, blur), blurred(second, blur)), detail: detail(second) / detail(first) }
    }

    /// Asserts the bounds between the two renderers, after a blur of 1.
    #[track_caller]
    pub fn assert_same_picture(&self, name: &str) {
        let Self { difference, detail } = self;
        println!("{name}: {difference:.2} apart, {detail:.2} of the detail");
        assert!(
            *difference < 4.0 && (0.85..=1.15).contains(detail),
            "{name}: {difference} apart, {detail} of the detail"
        );
    }
}

/// Returns the colour channels after a Gaussian blur.
fn blurred(image: &Image, sigma: f64) -> Vec<Point> {
    let reach = (3.0 * sigma).ceil() as isize;
    let weights: Vec<(isize, f64)> =
        (-reach..=reach).map(|step| (step, (-(step as f64 / sigma).powi(2) / 2.0).exp())).collect();
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    let along = |pixels: Vec<Point>, stride: isize| {
        let at = |index: usize, step: isize| pixels[index.saturating_add_signed(step * stride).min(pixels.len() - 1)];
        (0..pixels.len())
            .map(|index| weights.iter().map(|&(step, weight)| at(index, step) * weight).sum::<Point>() / total)
            .collect()
    };
    let pixels = image.pixels.iter().map(|&[r, g, b, _]| Point::new(r.into(), g.into(), b.into())).collect();
    along(along(pixels, 1), image.width as isize)
}
