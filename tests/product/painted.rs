//! Models of our own that have colours, and irregular ones.

use crate::support::*;
use std::f64::consts::{PI, TAU};

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
pub const YELLOW: [u8; 3] = [255, 255, 0];

pub fn png(side: u32, pixel: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, side, side);
    encoder.set_color(png::ColorType::Rgb);
    let pixels: Vec<u8> = (0..side * side).flat_map(|index| pixel(index % side, index / side)).collect();
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    file
}

/// Makes an OBJ file of a surface over the unit square, whose uv coordinates are those of the square.
/// Its seams are open.
fn surface(cells: [u32; 2], material: &str, vertex: impl Fn(f64, f64) -> String) -> String {
    let (mut text, row) = (format!("mtllib paints.mtl\nusemtl {material}\n"), cells[0] + 1);
    for corner in 0..row * (cells[1] + 1) {
        let (u, v) = (f64::from(corner % row) / f64::from(cells[0]), f64::from(corner / row) / f64::from(cells[1]));
        text += &format!("v {}\nvt {u} {v}\n", vertex(u, v));
    }
    for first in (1..row * cells[1]).filter(|first| first % row != 0) {
        let [a, b, c, d] = [first, first + 1, first + row + 1, first + row];
        text += &format!("f {a}/{a} {b}/{b} {c}/{c}\nf {a}/{a} {c}/{c} {d}/{d}\n");
    }
    text
}

fn on_ball(u: f64, v: f64) -> String {
    let (ring, around) = ((v * PI).sin() * f64::from(v < 1.0), (u % 1.0) * TAU);
    format!("{} {} {}", ring * around.cos(), -(v * PI).cos(), -ring * around.sin())
}

/// These are the colours of `quarters.obj` at some places.
pub const QUARTERS: [([f64; 3], [u8; 3]); 4] =
    [([0.0, 0.7, -0.7], RED), ([0.0, 0.7, 0.7], GREEN), ([0.0, -0.7, -0.7], BLUE), ([0.0, -0.7, 0.7], YELLOW)];
/// `chequered.obj` is a unit square with this many squares along a side, each of four texels.
pub const SQUARES: u32 = 64;

/// Makes a folder with `quarters.obj`, `chequered.obj` and `poles.obj`, whose vertices are red above and blue below.
pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("paints.mtl", "newmtl quarters\nmap_Kd quarters.png\nnewmtl chequered\nmap_Kd chequered.png\n");
    folder.write("quarters.png", png(64, |x, y| QUARTERS[(y / 32 * 2 + x / 32) as usize].1));
    folder.write("chequered.png", png(4 * SQUARES, |x, y| if (x / 4 + y / 4) % 2 == 0 { RED } else { BLUE }));
    folder.write("quarters.obj", surface([24, 12], "quarters", on_ball));
    folder.write("chequered.obj", surface([3, 3], "chequered", |u, v| format!("{u} {v} 0")));
    let painted = |u, v: f64| format!("{} {}", on_ball(u, v), if v > 0.5 { "1 0 0" } else { "0 0 1" });
    folder.write("poles.obj", surface([24, 12], "none", painted));
    folder
}

/// Writes a closed ball and a wavy sheet, whose cells are of very different sizes and are cut at random.
pub fn write_irregular(folder: &Folder) {
    let mut random = fastrand::Rng::with_seed(5);
    for (name, is_ball) in [("ball.obj", true), ("sheet.obj", false)] {
        const ROW: u32 = 37;
        let mut text = String::new();
        for corner in 0..ROW * ROW {
            let mut at = |step: u32| {
                let shift = if step.is_multiple_of(ROW - 1) { 0.0 } else { 0.94 * (random.f64() - 0.5) };
                (f64::from(step) + shift) / f64::from(ROW - 1)
            };
            let (u, v) = (at(corner % ROW), at(corner / ROW));
            // The two sides of the ball's seam must meet.
            let v = if u % 1.0 == 0.0 { f64::from(corner / ROW) / f64::from(ROW - 1) } else { v };
            let on_sheet = format!("{} {} {}", 2.0 * u - 1.0, 2.0 * v - 1.0, 0.1 * (7.0 * u).sin() * (5.0 * v).cos());
            text += &format!("v {}\n", if is_ball { on_ball(u, v) } else { on_sheet });
        }
        for first in (1..ROW * (ROW - 1)).filter(|first| first % ROW != 0) {
            let mut corners = [first, first + 1, first + ROW + 1, first + ROW];
            corners.rotate_left(usize::from(random.bool()));
            let [a, b, c, d] = corners;
            text += &format!("f {a} {b} {c}\nf {a} {c} {d}\n");
        }
        folder.write(name, text);
    }
}

/// Counts the pixels in the middle of a sheet's picture that are not opaque.
pub fn pinholes(folder: &Folder, call: &str) -> usize {
    let Image { width, pixels } = folder.render(&format!("{call} --transparent"));
    let in_middle = |at: usize, side: usize, share: f64| (at as f64 / side as f64 - 0.5).abs() < share;
    let is_hole = |&(index, pixel): &(usize, &[u8; 4])| {
        pixel[3] < 255 && in_middle(index % width, width, 0.14) && in_middle(index / width, pixels.len() / width, 0.27)
    };
    pixels.iter().enumerate().filter(is_hole).count()
}

/// Counts the pixels of a white ball in which its red inside shows.
pub fn pixels_of_the_inside(folder: &Folder, call: &str) -> usize {
    let image = folder.render(&format!("{call} --set look.inside=#ff0000 --set colour=#ffffff"));
    image.pixels.iter().filter(|pixel| pixel[0] > pixel[1].saturating_add(25)).count()
}
