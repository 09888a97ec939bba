//! The ready-made animations, as they are seen.

use super::*;

#[test]
fn the_last_step_of_an_endless_zoom_is_like_any_other() {
    let names = [
        "loop-gasket",
        "bicubic-carpet",
        "icosahedron",
        "genus-two",
        "sqrt3-star",
        "koch",
        "sierpinski",
        "levy",
        "fern",
        "menger",
        "forbidden-words",
        "alternating-levels",
        "patchwork",
    ];
    for (name, look) in
        names.into_iter().zip([NamedLook::Paper, NamedLook::Studio, NamedLook::Night].into_iter().cycle())
    {
        let scene = animated(name, Animation::Endless, |scene| {
            scene.timeline.seconds = 2.0;
            scene.look = Look { cage: false, ..look.over(&scene.look) };
        });
        let [first, second, last, again] = [0.0, 0.04, 1.96, 2.0].map(|time| picture_at(&scene, time));
        let (step, closing, miss) = (first.difference(&second), last.difference(&first), again.difference(&first));
        assert!(
            step > 0.2 && (0.7..1.4).contains(&(closing / step)) && miss < 0.1 * step,
            "{name}: {step}, {closing}, {miss}"
        );
    }
}

#[test]
fn where_no_zoom_loops_the_reason_is_given() {
    // Both maps turn it about the x axis by an angle that never comes round.
    let twisted = "affine.maps = [
        { matrix = [[0.5, 0, 0], [0, 0.3, -0.4], [0, 0.4, 0.3]], shift = [0, 0, 0] },
        { matrix = [[0.5, 0, 0], [0, 0.3, -0.4], [0, 0.4, 0.3]], shift = [1, 1, 0] }]";
    let cases = [("torus", "blank"), ("john-aggregate", "pile up"), ("hoisted", "needs maps")];
    let scenes = cases.map(|(name, reason)| (built_in(name), reason));
    for (mut scene, reason) in scenes.into_iter().chain([(with_object(twisted), "unevenly")]) {
        let error = Animation::Endless.apply(&mut scene, &mut Evaluator::default()).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_dive_ends_in_all_the_colours() {
    let pixels = picture_at(&animated("sierpinski", Animation::Dive, |_| {}), 8.0).pixels;
    let strongest = |channel: usize| {
        pixels
            .iter()
            .filter(|pixel| (0..3).all(|other| other == channel || pixel[other].saturating_add(20) < pixel[channel]))
            .count()
    };
    assert!((0..3).all(|channel| strongest(channel) > 200), "{:?}", [0, 1, 2].map(strongest));
}

#[test]
fn a_dissolve_goes_from_the_whole_to_the_subset_or_the_first_preset() {
    for (name, power, off) in
        [("icosahedron", 1, vec![4]), ("torus", 2, vec![4, 7, 10, 13]), ("loop-hexagon", 1, vec![2, 4, 6])]
    {
        let video = animated(name, Animation::Dissolve, |_| {});
        let [first, last] = [0.0, 8.0].map(|time| video.at(time).unwrap().objects.remove(0));
        assert!(
            first.patterns.off.is_empty() && first.patterns.fading.is_empty() && last.patterns.fading.is_empty(),
            "{name}"
        );
        assert_eq!((last.patterns.power, last.patterns.off), (power, off), "{name}");
    }
}

#[test]
fn converging_stays_in_the_frame_and_ends_as_strong_as_the_attractor() {
    for name in ["sierpinski", "fern", "icosahedron", "bicubic", "loop-gasket", "koch"] {
        let see_through =
            |scene: &mut Scene| (scene.look.transparent, scene.look.ghost, scene.look.cage) = (true, false, false);
        let (video, mut still) = (framed(animated(name, Animation::Converge, see_through)), scene(name, see_through));
        still.camera = video.camera;
        for time in (0..12).map(|step| f64::from(step) / 4.0) {
            let pixels = picture_at(&video, time).pixels;
            let border = (0..pixels.len())
                .filter(|index| [0, 319].contains(&(index % 320)) || [0, 239].contains(&(index / 320)));
            assert!(border.into_iter().all(|index| pixels[index][3] == 0), "{name} at {time}");
        }
        let ink = |picture: Picture| picture.pixels.iter().map(|pixel| f64::from(pixel[3])).sum::<f64>();
        let strength = ink(picture_at(&video, 8.0)) / ink(picture(&still));
        assert!(strength > 0.65, "{name}: {strength}");
    }
}

#[test]
fn the_ghost_hides_no_part_of_a_fading_tile() {
    let with_ghost = |ghost: bool| {
        scene("bicubic-carpet", |scene| {
            scene.objects[0].patterns.set_presence(5, 0.6);
            scene.camera.pitch = Some(75.0);
            scene.look.occlusion = 0.0;
            scene.look.ghost = ghost;
        })
    };
    let (over_ghost, alone) = (picture(&with_ghost(true)), picture(&with_ghost(false)));
    let solid: Vec<usize> =
        (0..).zip(coverage(&with_ghost(false))).filter(|(_, alpha)| *alpha > 230).map(|(i, _)| i).collect();
    let is_hidden =
        |&&i: &&usize| (0..3).any(|channel| over_ghost.pixels[i][channel].abs_diff(alone.pixels[i][channel]) > 40);
    let hidden = solid.iter().filter(is_hidden).count();
    assert!(solid.len() > 2000 && hidden < solid.len() / 500, "{hidden} of {}", solid.len());
}
