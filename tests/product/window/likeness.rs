//! How like the picture at rest the moving one is.

use super::desktop::{BACKGROUND, Desktop, VIEW};
use crate::support::*;

/// The colour channels after a Gaussian blur.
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

/// The mean difference of two pictures, over the shape in a third.
fn difference_over(shape: &Image, one: &[Point], other: &[Point]) -> f64 {
    let on_shape = || (0..one.len()).filter(|&index| shape.pixels[index] != BACKGROUND);
    on_shape().map(|index| (one[index] - other[index]).abs().mean()).sum::<f64>() / on_shape().count() as f64
}

#[test]
fn the_fractal_keeps_its_detail_while_it_is_orbited() {
    let mut desktop = Desktop::new();
    for name in ["genus-two", "loop-gasket", "fern", "gold-lace", "glass-vase"] {
        desktop.open(name);
        desktop.point_at(VIEW.at(0.6, 0.0));
        desktop.act("mousedown 1");
        desktop.point_at(VIEW.at(0.65, 0.0));
        let rest = desktop.seen();
        // A pause of the machine may let the full picture in, which would prove nothing.
        let moving = eventually("it is seen in motion", || {
            Some(desktop.seen_in_motion(VIEW.at(0.65, 0.0))).filter(|seen| *seen != rest)
        });
        desktop.act("mouseup 1");
        assert_alike(name, &rest, &moving);
    }
}

#[test]
fn the_fractal_keeps_its_detail_while_a_point_is_dragged_and_while_a_zoom_is_played() {
    let mut desktop = Desktop::new();
    // The first point is in the middle of the view, which the track makes a little lower. The zoom is too slow to move anything by a pixel.
    let scene = "version = 1
        look.cage = true
        camera = { yaw = 0, pitch = 0, look_at = [0, 0, 1], span = [1.2, 1.2] }
        [[object]]
        off = [4]
        mesh.points = [[0, 0, 1], [1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, -1]]
        mesh.faces = [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1], [5, 2, 1], [5, 3, 2], [5, 4, 3], [5, 1, 4]]
        [[timeline.track]]
        animate = 'camera'
        keys = [{ time = 0, value = { zoom = 1 } }, { time = 8, value = { zoom = 1.001 } }]";
    desktop.folder.write("a.toml", scene);
    desktop.open("a.toml");
    desktop.point_at(VIEW.at(0.0, 0.018));
    desktop.act("mousedown 1");
    desktop.point_at(VIEW.at(0.05, 0.0));
    let rest = desktop.seen();
    let dragged =
        eventually("it is dragged", || Some(desktop.seen_in_motion(VIEW.at(0.05, 0.0))).filter(|seen| *seen != rest));
    assert_alike("a drag", &rest, &dragged);

    desktop.act("mouseup 1");
    let rest = desktop.seen();
    desktop.xdotool("key space");
    assert_alike("a zoom", &rest, &eventually("it plays", || Some(desktop.seen()).filter(|seen| *seen != rest)));
}

fn assert_alike(name: &str, rest: &Image, moving: &Image) {
    let detail = |image: &Image| difference_over(rest, &blurred(image, 1.0), &blurred(image, 2.5));
    let kept = detail(moving) / detail(rest);
    let apart = difference_over(rest, &blurred(moving, 4.0), &blurred(rest, 4.0));
    println!("{name}: {kept:.2} of the detail, {apart:.1} apart");
    assert!(kept > 0.75 && apart < 10.0, "{name}: {kept} of the detail, {apart} apart");
}
