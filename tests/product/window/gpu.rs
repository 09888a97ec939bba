//! The window with the GPU's renderer, on a software adapter.

use super::desktop::{BACKGROUND, Desktop, VIEW};
use crate::likeness::Likeness;
use crate::support::*;

#[test]
fn the_view_is_the_gpus_still_and_follows_a_toggle() {
    let mut desktop = Desktop::new();
    desktop.open("genus-two --look studio --renderer gpu");
    for (keys, flags) in [("", ""), ("key 1", " --off 1,4,7,10,13")] {
        if !keys.is_empty() {
            desktop.act(keys);
        }
        let [gpu, processor] =
            ["gpu", "cpu"].map(|name| desktop.rendered(&format!("genus-two --look studio --renderer {name}{flags}")));
        let misses = [gpu, processor].map(|expected| desktop.seen().difference(&expected));
        assert!(misses[0] < 0.05 && misses[1] > misses[0], "{flags}: {misses:?}");
    }
}

fn a_drag_shows_the_resting_picture(scene: &str, from: [usize; 2]) {
    let mut desktop = Desktop::new();
    desktop.folder.write("a.toml", super::motion::OCTAHEDRON);
    desktop.open(&format!("{scene} --renderer gpu"));
    let (first, to) = (desktop.seen(), [from[0] + 30, from[1]]);
    desktop.point_at(from);
    desktop.act("mousedown 1");
    desktop.point_at(to);
    let held = desktop.seen();
    // The pointer trembles between two places, and the picture is that of one or the other.
    desktop.point_at([to[0] + 1, to[1]]);
    let beside = desktop.seen();
    let moving = desktop.seen_in_motion(to);
    let rest = if moving.difference(&held) < moving.difference(&beside) { &held } else { &beside };
    Likeness::of(rest, &moving, 1.0, |pixel| rest.pixels[pixel] != BACKGROUND).assert_same_picture(scene);
    desktop.act("mouseup 1");
    assert!(held.difference(&first) > 1.0 && desktop.seen().difference(&held) < 0.05, "{scene}");
}

cases! {
    a_drag_shows_the_resting_picture:
    camera("genus-two", VIEW.at(0.6, 0.3)),
    point("a.toml", VIEW.at(0.0, 0.0)),
}

/// With the feature `test-faults`, F9 loses the device and F10 makes an allocation fail.
#[cfg(feature = "test-faults")]
#[test]
fn a_lost_device_and_a_failed_allocation_lose_no_edit() {
    use super::{CURVE, peak};
    const WARNING_FILL: [u8; 3] = [0xfd, 0xf0, 0xcf];

    let mut desktop = Desktop::new();
    desktop.folder.write("a.toml", CURVE);
    desktop.open("a.toml --renderer gpu");
    desktop.drag(1, VIEW.at(0.0, 0.25), VIEW.at(0.0, 0.375));
    desktop.act("key Escape");
    desktop.point_at(VIEW.at(0.7, 0.0));
    let (edited, screen) = (desktop.seen(), desktop.screen());
    desktop.act("key F9");
    wait_until("it draws again, with a notice", || desktop.screen() != screen && desktop.seen() == edited);
    assert!(desktop.find(VIEW, WARNING_FILL).is_none());

    desktop.act("key F10");
    eventually("the processor takes over", || desktop.find(VIEW, WARNING_FILL));
    desktop.act("key ctrl+s");
    let expected = desktop.rendered("a.toml");
    wait_until("it shows the processor's picture", || desktop.seen() == expected);
    assert!((peak(&desktop, "a.toml") - 2.0).abs() < 0.02);
}

#[test]
fn the_benchmark_counts_what_a_frame_sends() {
    let desktop = Desktop::new();
    let said = succeed(&mut desktop.limitset("bench loop-triangle --window --json --renderer gpu"));
    let report: serde_json::Value = serde_json::from_str(&said).unwrap();
    let figure = |name: &str| report[name].as_f64().unwrap_or_else(|| panic!("no {name} in {said}"));
    assert!((1.0..4000.0).contains(&figure("orbit_bytes_per_frame")) && figure("triangles") > 0.0, "{said}");
    assert!((1.0..8000.0).contains(&figure("drag_bytes_per_frame")), "{said}");
    assert_eq!(report.get("cost_against_standard_material"), Some(&serde_json::Value::Null));
}
