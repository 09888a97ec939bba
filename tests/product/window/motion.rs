//! How like the picture at rest the processor's moving one is.

use super::desktop::{BACKGROUND, Desktop, VIEW};
use crate::likeness::Likeness;
use crate::support::*;

/// Its first point is in the middle of the view.
pub const OCTAHEDRON: &str = "version = 2
        look.cage = true
        camera = { yaw = 0, pitch = 0, look_at = [0, 0, 1], span = [1.2, 1.2] }
        [[object]]
        off = [4]
        mesh.points = [[0, 0, 1], [1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, -1]]
        mesh.faces = [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1], [5, 2, 1], [5, 3, 2], [5, 4, 3], [5, 1, 4]]";

fn the_fractal_keeps_its_detail_while_it_is_orbited(name: &str) {
    let mut desktop = Desktop::new();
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

cases! {
    the_fractal_keeps_its_detail_while_it_is_orbited:
    genus_two("genus-two"),
    loop_gasket("loop-gasket"),
    fern("fern"),
    gold_lace("gold-lace"),
    glass_vase("glass-vase"),
}

#[test]
fn the_fractal_keeps_its_detail_while_a_point_is_dragged_and_while_a_zoom_is_played() {
    let mut desktop = Desktop::new();
    // The track makes the view a little lower. Its zoom is too slow to move anything by a pixel.
    let track = "[[timeline.track]]
        animate = 'camera'
        keys = [{ time = 0, value = { zoom = 1 } }, { time = 8, value = { zoom = 1.001 } }]";
    desktop.folder.write("a.toml", format!("{OCTAHEDRON}\n{track}"));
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
    let Likeness { difference: apart, detail: kept } =
        Likeness::of(rest, moving, 4.0, |pixel| rest.pixels[pixel] != BACKGROUND);
    println!("{name}: {kept:.2} of the detail, {apart:.1} apart");
    assert!(kept > 0.75 && apart < 10.0, "{name}: {kept} of the detail, {apart} apart");
}
