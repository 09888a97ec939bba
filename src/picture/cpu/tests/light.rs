//! Shadows against closed forms, and the looks.

use super::*;
use crate::base::Colour;
use crate::picture::light::constants::KEY_SHARE;
use crate::scene::document::{Palette, Up};
use std::f64::consts::PI;

/// The view from above spans this many units from top to bottom.
const SPAN: f64 = 8.0;
const PIXEL: f64 = SPAN / SIZE[1] as f64;

fn brightness(picture: &Picture) -> Vec<f64> {
    picture.pixels.iter().map(|&[r, g, b, _]| Colour([r, g, b]).linear()[1].into()).collect()
}

fn from_above() -> Camera {
    let mut camera = Camera {
        up: Some(Up::Y),
        yaw: Some(0.0),
        pitch: Some(90.0),
        span: Some([SPAN; 2]),
        orthographic: true,
        ..Camera::default()
    };
    camera.look_at(Point::zeros());
    camera
}

/// The share of the key light that is stopped at each place of the ground, seen from above with the light on the left.
fn shadow_from_above(mut scene: Scene, pitch: f64) -> Vec<([f64; 2], f64)> {
    scene.camera = from_above();
    let under = |shadows: f64| {
        let mut scene = scene.clone();
        scene.look = Look {
            shadows,
            ground: true,
            ghost: false,
            softness: 0.5,
            light_yaw: -90.0,
            light_pitch: pitch,
            ..Look::default()
        };
        brightness(&picture(&scene))
    };
    // The lit picture has a faint shadow, so that both darken the ground alike where the shape is near.
    let (lit, shaded) = (under(1e-9), under(1.0));
    let place =
        |index: usize| [(index % 320) as f64 - 159.5, (index / 320) as f64 - 119.5].map(|pixels| pixels * PIXEL);
    (0..lit.len()).map(|index| (place(index), (1.0 - shaded[index] / lit[index]) / f64::from(KEY_SHARE))).collect()
}

fn whole_sphere() -> Scene {
    scene("sphere", |scene| scene.objects[0].patterns.off.clear())
}

#[test]
fn a_unit_spheres_shadow_is_the_ellipse_of_its_tangent_rays() {
    for pitch in [25f64, 40.0] {
        let (middle, length) = (1.0 / pitch.to_radians().tan(), 1.0 / pitch.to_radians().sin());
        // The sphere hides some of the near half.
        let far_half: Vec<_> =
            shadow_from_above(whole_sphere(), pitch).into_iter().filter(|([x, _], _)| *x > middle).collect();
        let area = far_half.iter().map(|(_, shadow)| shadow).sum::<f64>() * PIXEL * PIXEL;
        assert!((area / (PI * length / 2.0) - 1.0).abs() < 0.03, "{pitch}: an area of {area}");
        for ([x, y], shadow) in far_half {
            let radius = ((x - middle) / length).hypot(y);
            assert!(
                (radius > 0.93 || shadow > 0.9) && (radius < 1.07 || shadow < 0.1),
                "{pitch}: {shadow} at {x}, {y}"
            );
        }
    }
}

#[test]
fn a_carpets_shadow_has_the_carpets_area() {
    // A square with sides of 3 that stands on the ground, edge on to the camera and facing the light.
    let text = "off = [5]\n[object.patch]\nbasis = 'bezier'\nsplit = [3, 3]\nsize = [2, 2]
        points = [[0, 0, -1.5], [0, 0, 1.5], [0, 3, -1.5], [0, 3, 1.5]]";
    for depth in 0..4 {
        let mut carpet = with_object(text);
        carpet.objects[0].depth = Some(depth.into());
        let area = shadow_from_above(carpet, 45.0).iter().map(|(_, shadow)| shadow).sum::<f64>() * PIXEL * PIXEL;
        assert!((area / 9.0 / (8f64 / 9.0).powi(depth) - 1.0).abs() < 0.03, "depth {depth}: an area of {area}");
    }
}

#[test]
fn a_shadows_edge_is_softer_far_from_its_caster() {
    let mut sphere = whole_sphere();
    sphere.camera = from_above();
    let penumbra = |pitch: f64| {
        let mut sphere = sphere.clone();
        sphere.look =
            Look { shadows: 1.0, ground: true, softness: 4.0, light_yaw: -90.0, light_pitch: pitch, ..Look::default() };
        // Across the shadow's widest place, which is `1 / tan` from the sphere's foot and `1 / sin` from its edge.
        let column = 160 + (1.0 / pitch.to_radians().tan() / PIXEL) as usize;
        let across: Vec<f64> = brightness(&picture(&sphere)).into_iter().skip(column).step_by(320).collect();
        across.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max).recip()
    };
    assert!(penumbra(14.0) > 1.5 * penumbra(35.0), "{} and {}", penumbra(14.0), penumbra(35.0));
}

fn with_shadows(scene: &Scene, shadows: f64) -> Picture {
    let mut scene = framed(scene.clone());
    scene.look.shadows = shadows;
    picture(&scene)
}

#[test]
fn a_shape_shades_itself_only_where_it_is_in_its_own_way() {
    let shade = |scene: Scene| with_shadows(&scene, 0.0).difference(&with_shadows(&scene, 1.0));
    assert!(shade(whole_sphere()) < 0.05, "{}", shade(whole_sphere()));
    let torus = scene("torus", |scene| (scene.look.light_yaw, scene.look.light_pitch) = (-90.0, -5.0));
    assert!(shade(torus.clone()) > 0.3, "{}", shade(torus));
    for zoom in [30.0, 1e4, 1e12] {
        let close = scene("icosahedron", |scene| (scene.camera.zoom, scene.look.ground) = (Some(zoom), true));
        assert!(shade(close.clone()) < 0.05, "{zoom}: {}", shade(close));
    }
}

#[test]
fn the_shadow_is_framed_and_is_kept_in_the_alpha() {
    let mut sphere = whole_sphere();
    sphere.look = Look { light_pitch: 25.0, transparent: true, ..NamedLook::Studio.over(&sphere.look) };
    let pixels = picture(&sphere).pixels;
    let is_shadow = |&[r, g, b, alpha]: &[u8; 4]| [r, g, b] == [0; 3] && (90..200).contains(&alpha);
    assert!(pixels.iter().filter(|pixel| is_shadow(pixel)).count() > 2000);
    // The last columns fade whatever they hold.
    assert!(pixels.chunks(320).all(|row| row[309][3] < 40 && row[0][3].max(row[319][3]) < 3));
}

#[test]
fn the_far_side_shows_faintly_through_glass_and_has_the_tone_of_the_inside() {
    let inside_matters = |ghost_opacity: f64| {
        let with = |inside| {
            picture(&scene("icosahedron", |scene| {
                scene.look = Look { ghost_opacity, inside: Colour::hex(inside), occlusion: 0.0, ..scene.look.clone() }
            }))
        };
        with(0xffffff).difference(&with(0x000000))
    };
    let [opaque, thick, thin] = [1.0, 0.95, 0.0].map(inside_matters);
    assert!(opaque < 0.05 && thick > opaque && thin > thick, "{opaque}, {thick}, {thin}");
}

#[test]
fn the_inside_of_a_dome_is_its_hollow_however_its_net_is_numbered() {
    let dome = |is_mirrored: bool, inside| {
        picture(&scene("bicubic", |scene| {
            move_points(&mut scene.objects[0], |at| Point::new(if is_mirrored { -at.x } else { at.x }, at.y, at.z));
            (scene.look.inside, scene.camera.pitch) = (Colour::hex(inside), Some(85.0));
        }))
    };
    assert!([false, true].into_iter().all(|is_mirrored| dome(is_mirrored, 0xffffff) == dome(is_mirrored, 0)));
}

#[test]
fn the_three_faces_of_a_metal_cube_read_apart() {
    let cube = framed(scene("menger", |scene| {
        (scene.objects[0].depth, scene.look) = (Some(0.0), NamedLook::Studio.over(&scene.look))
    }));
    let (levels, view) = (brightness(&picture(&cube)), cube.camera.view(SIZE));
    let middles = [[1.5, 3.0, 1.5], [1.5, 1.5, 3.0], [3.0, 1.5, 1.5]];
    let [top, left, right] = middles.map(|middle| levels[pixel_of(&view, &middle.into())]);
    assert!(top > 1.3 * left && left > 1.5 * right, "{top}, {left}, {right}");
}

#[test]
fn glass_on_a_gentle_patch_has_no_large_highlight() {
    let glass = scene("loop-gasket", |scene| {
        scene.look = NamedLook::Night.over(&scene.look);
        scene.objects[0].patterns.off = (1..=6).collect();
    });
    let (levels, pixels) = (brightness(&picture(&glass)), f64::from(SIZE[0] * SIZE[1]));
    let bright = levels.iter().filter(|&&level| level > 0.15).count() as f64 / pixels;
    assert!((0.001..0.025).contains(&bright), "{bright}");
}

#[test]
fn blended_colours_are_the_weighted_sum_of_an_addresss_maps() {
    let own = Palette::Own([0xff0000, 0x00ff00, 0x0000ff].map(Colour::hex).into());
    let scene = scene("sierpinski", |scene| (scene.look.palette, scene.look.colour_blend) = (own, 2));
    let snapshot = snapshot(&scene);
    let attractor = first(&snapshot);
    let painter = crate::picture::draw::Painter::new(attractor, None, &scene.look, 1.0, None);
    attractor.walk().each(|node| {
        let [coarse, fine, _] = node.address else { return crate::attractor::ifs::Flow::Descend };
        let mut expected = [0.0; 3];
        expected[coarse.index()] += 1.0 / 1.45;
        expected[fine.index()] += 0.45 / 1.45;
        assert!(painter.colour(node).iter().zip(expected).all(|(own, expected)| (own - expected).abs() < 1e-6));
        crate::attractor::ifs::Flow::Stop
    });
}

#[test]
fn the_inside_does_not_show_past_the_outline() {
    let red_inside = |scene: &mut Scene| {
        scene.look.inside = crate::base::Colour([255, 0, 0]);
        scene.look.transparent = true;
    };
    let pixels = picture(&scene("torus", red_inside)).pixels;
    let on_outline = || pixels.iter().filter(|pixel| (1..255).contains(&pixel[3]));
    // The plain colour is a blue, which red light leaves nearly black.
    let dark = on_outline().filter(|pixel| pixel[2] < 40).count();
    assert!(dark * 50 < on_outline().count(), "{dark} of {}", on_outline().count());
}
