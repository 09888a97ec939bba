//! Pictures as video encoders take them: BT.709 in its limited range, with the colour at half the size.

use super::Picture;
use crate::base::vectorised;

/// The shares of red, green and blue in the luma, and in the two differences, in 1/65536 of a level per level.
pub const LUMA: [i32; 3] = [11_966, 40_254, 4_064];
pub const BLUE_DIFFERENCE: [i32; 3] = [-6_596, -22_188, 28_784];
pub const RED_DIFFERENCE: [i32; 3] = [28_784, -26_145, -2_639];
pub const BLACK: i32 = 16;
pub const GREY: i32 = 128;

/// Rounds a size up to even sides, as 4:2:0 needs. An odd side repeats its edge.
pub fn even(size: [u32; 2]) -> [usize; 2] {
    size.map(|side| side.next_multiple_of(2) as usize)
}

/// Returns the level of the mean of 2^`bits` pixels, given their sum.
#[inline(always)]
fn level(sum: [i32; 3], shares: [i32; 3], zero: i32, bits: u32) -> u8 {
    (zero + ((sum[0] * shares[0] + sum[1] * shares[1] + sum[2] * shares[2] + (1 << (15 + bits))) >> (16 + bits))) as u8
}

#[inline(always)]
fn channels(pixel: [u8; 4]) -> [i32; 3] {
    let word = i32::from_le_bytes(pixel);
    [word & 0xff, word >> 8 & 0xff, word >> 16 & 0xff]
}

/// The number of bytes in the planes of a picture.
pub fn length(size: [u32; 2], has_alpha: bool) -> usize {
    let [width, height] = even(size);
    width * height / 2 * if has_alpha { 5 } else { 3 }
}

/// Returns the three planes, one after the other, and then that of the alpha if it is wanted.
pub fn planes(picture: &Picture, has_alpha: bool) -> Vec<u8> {
    let mut planes = Vec::with_capacity(length([picture.width, picture.height], has_alpha));
    convert(picture, &mut planes);
    if has_alpha {
        append_alpha(picture, &mut planes);
    }
    planes
}

fn convert(picture: &Picture, out: &mut Vec<u8>) {
    let [width, height] = even([picture.width, picture.height]);
    out.resize(width * height * 3 / 2, 0);
    let (luma, differences) = out.split_at_mut(width * height);
    let (blue, red) = differences.split_at_mut(width * height / 4);
    let planes = luma.chunks_mut(2 * width).zip(blue.chunks_mut(width / 2).zip(red.chunks_mut(width / 2)));
    let mut padded = Vec::new();
    for (rows, (luma, (blue, red))) in picture.pixels.chunks(2 * picture.width as usize).zip(planes) {
        let rows = if rows.len() == 2 * width {
            rows
        } else {
            padded.clear();
            for row in rows.chunks(picture.width as usize).cycle().take(2) {
                padded.extend_from_slice(row);
                if row.len() < width {
                    padded.extend(row.last());
                }
            }
            &padded
        };
        vectorised(
            #[inline(always)]
            || {
                for (luma, &pixel) in luma.iter_mut().zip(rows) {
                    *luma = level(channels(pixel), LUMA, BLACK, 0);
                }
                let (upper, lower) = rows.as_chunks::<2>().0.split_at(width / 2);
                for ((blue, red), (upper, lower)) in blue.iter_mut().zip(red).zip(upper.iter().zip(lower)) {
                    let (a, b, c, d) = (channels(upper[0]), channels(upper[1]), channels(lower[0]), channels(lower[1]));
                    let sum = std::array::from_fn(|i| a[i] + b[i] + c[i] + d[i]);
                    *blue = level(sum, BLUE_DIFFERENCE, GREY, 2);
                    *red = level(sum, RED_DIFFERENCE, GREY, 2);
                }
            },
        );
    }
}

/// Appends the alpha plane, at the full size and in the full range.
fn append_alpha(picture: &Picture, out: &mut Vec<u8>) {
    let ([width, height], rows) =
        (even([picture.width, picture.height]), picture.pixels.chunks(picture.width as usize));
    for row in rows.clone().chain(rows.last()).take(height) {
        out.extend(row.iter().chain(row.last()).take(width).map(|pixel| pixel[3]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_colour_bars_have_their_standard_levels_at_an_odd_size() {
        let bars = [
            ([255, 255, 255], [235, 128, 128]),
            ([0, 0, 0], [16, 128, 128]),
            ([255, 0, 0], [63, 102, 240]),
            ([0, 255, 0], [173, 42, 26]),
            ([0, 0, 255], [32, 240, 118]),
        ];
        for ([r, g, b], [luma, blue, red]) in bars {
            let mut planes = Vec::new();
            convert(&Picture { width: 3, height: 1, pixels: vec![[r, g, b, 255]; 3] }, &mut planes);
            assert_eq!(planes, [vec![luma; 8], vec![blue; 2], vec![red; 2]].concat());
        }
    }
}
