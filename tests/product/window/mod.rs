//! The viewer in a real window. What needs no window is tested in `src/viewer/tests`.

mod desktop;
mod gpu;
mod motion;

use crate::support::*;
use desktop::{Area, Desktop, VIEW};

const DIAGRAM: Area = Area([0, 180, 290, 165]);
const ORANGE: [u8; 3] = [0xe6, 0x9f, 0x00];
const ERROR_FILL: [u8; 3] = [0xfb, 0xdd, 0xd5];

/// The view spans 4 units from top to bottom, with (1, 0.5) in its middle.
const CURVE: &str = "version = 2\n# My comment\n[[object]]\n[object.curve]\nbasis = \"bezier\"\npoints = [[0, 0], [1, 1.5], [2, 0]]\n\n\
    [look]\ncage = true\n\n[camera]\nlook_at = [1, 0.5]\nspan = [1, 4]\n\n[timeline]\nseconds = 1\nfps = 4\n";

fn orange_pixels(image: &Image) -> usize {
    image
        .pixels
        .iter()
        .filter(|&&[r, g, b, _]| b < 70 && r > 110 && (0.6..0.8).contains(&(f64::from(g) / f64::from(r))))
        .count()
}

/// Returns the top of a saved scene's control points.
fn peak(desktop: &Desktop, name: &str) -> f64 {
    desktop.folder.json(&format!("info {name}"))["control_bounds"][1][1].as_f64().unwrap()
}

#[test]
fn dragging_orbits_and_a_click_on_the_diagram_drops_a_map() {
    let mut desktop = Desktop::new();
    desktop.open("view");
    let first = desktop.seen();
    assert!(first.difference(&desktop.rendered("loop-hexagon")) < 0.1, "at rest it shows the processor's picture");
    desktop.drag(1, [270, 490], VIEW.at(0.0, 0.0));
    desktop.point_at([270, 490]);
    desktop.act("click 4");
    assert!(desktop.seen() == first, "input that begins over a panel does not move the camera");

    desktop.drag(1, VIEW.at(0.0, 0.0), VIEW.at(0.2, 0.0));
    let turned = desktop.seen();
    assert!(turned.difference(&first) > 5.0 && orange_pixels(&turned) > 3000);
    desktop.point_at(desktop.find(DIAGRAM, ORANGE).unwrap());
    let lit = desktop.seen();
    assert!(
        lit.difference(&turned) > 5.0 && orange_pixels(&lit).abs_diff(orange_pixels(&turned)) < 300,
        "hovering fades the other maps"
    );
    desktop.act("click 1");
    desktop.point_at(VIEW.at(0.7, 0.4));
    assert!(orange_pixels(&desktop.seen()) < 100 && desktop.find(DIAGRAM, ORANGE).is_none());
    desktop.act("key 2");
    assert!(desktop.seen() == turned);
}

#[test]
fn the_wheel_zooms_towards_the_point_under_the_pointer_and_the_right_button_pans() {
    let mut desktop = Desktop::new();
    desktop.folder.write("a.toml", CURVE);
    desktop.open("a.toml");
    let camera = |desktop: &Desktop| {
        desktop.act("key ctrl+s");
        let camera = desktop.folder.text("a.toml").parse::<toml_edit::DocumentMut>().unwrap()["camera"].clone();
        let number = |item: Option<&toml_edit::Item>| {
            item.and_then(|item| item.as_float().or(item.as_integer().map(|n| n as f64))).unwrap_or(1.0)
        };
        [number(camera["look_at"].get(0)), number(camera["look_at"].get(1)), number(camera.get("zoom"))]
    };
    desktop.drag(3, VIEW.at(0.3, 0.3), VIEW.at(0.55, 0.175));
    let [x, y, _] = camera(&desktop);
    assert!(x.abs() < 0.02 && (y - 1.0).abs() < 0.02, "{x}, {y}");

    desktop.point_at(VIEW.at(0.25, -0.0625));
    desktop.act("click --repeat 90 --delay 30 4");
    let [x, y, zoom] = camera(&desktop);
    // The top of the parabola y = 1.5·x·(1 − x/2) is still a quarter of the view to the right.
    let (x, y) = (x + 1.0 / zoom, y - 0.25 / zoom);
    assert!(
        zoom > 1e6 && (x - 1.0).abs() < 0.05 && (y - 1.5 * x * (1.0 - x / 2.0)).abs() * zoom < 0.1,
        "{x}, {y}, {zoom}"
    );
}

#[test]
fn a_drag_is_one_step_of_undo_and_survives_saving_and_reopening() {
    let mut desktop = Desktop::new();
    desktop.folder.write("a.toml", CURVE);
    desktop.open("a.toml");
    let first = desktop.seen();
    desktop.drag(1, VIEW.at(0.0, 0.25), VIEW.at(0.0, 0.375));
    desktop.act("key ctrl+s Escape");
    assert!((peak(&desktop, "a.toml") - 2.0).abs() < 0.02 && desktop.folder.text("a.toml").contains("# My comment"));
    desktop.point_at(VIEW.at(0.7, 0.0));
    let dragged = desktop.seen();
    assert!(dragged != first);

    desktop.act("key ctrl+z ctrl+s Escape");
    assert!(peak(&desktop, "a.toml") == 1.5 && desktop.seen() == first);
    desktop.act("key ctrl+shift+z ctrl+s");
    desktop.open("a.toml");
    assert!(desktop.seen() == dragged);
}

#[test]
fn the_timeline_is_recorded_to_a_name_that_was_cut_and_pasted() {
    let mut desktop = Desktop::new();
    let track = "[[timeline.track]]\nanimate = \"u\"\nkeys = [{ time = 0, value = 0.2 }, { time = 1, value = 0.8 }]\n";
    desktop.folder.write("a.toml", format!("{CURVE}{track}"));
    desktop.open("a.toml");
    desktop.act("key ctrl+r");
    desktop.act("type frames/");
    for keys in ["ctrl+a", "ctrl+x", "x", "ctrl+a", "ctrl+v", "Return"] {
        desktop.act(&format!("key --delay 200 {keys}"));
    }
    wait_until("the video is recorded", || {
        desktop.folder.names("frames") == ["00000.png", "00001.png", "00002.png", "00003.png"]
    });
    let frame = |number: u32| Image::from_png(&desktop.folder.read(&format!("frames/0000{number}.png")));
    assert!(frame(2) == desktop.folder.render("a.toml --time 0.5") && frame(0) != frame(2));
}

#[test]
fn a_changed_file_reloads_and_a_broken_one_keeps_the_picture() {
    let mut desktop = Desktop::new();
    desktop.folder.write("tent.obj", TENT);
    let scene =
        "version = 2\ncamera = { look_at = [1, 0.5, -1], span = [3, 3] }\n[[object]]\nmesh.file = \"tent.obj\"\n";
    desktop.folder.write("a.toml", scene);
    desktop.open("a.toml");
    let first = desktop.seen();
    for (name, broken, mended) in [
        ("a.toml", format!("{scene}of = [4]"), format!("{scene}off = [4]")),
        ("tent.obj", "v 0 nan".into(), TENT.replace("1.5", "0.4")),
    ] {
        let before = desktop.seen();
        desktop.folder.write(name, broken);
        eventually("the error shows", || desktop.find(VIEW, ERROR_FILL));
        assert!(desktop.seen() == before);
        desktop.folder.write(name, mended);
        let expected = desktop.rendered("a.toml");
        wait_until("it reloads", || {
            desktop.seen().difference(&expected) < 0.1 && desktop.find(VIEW, ERROR_FILL).is_none()
        });
        assert!(expected.difference(&first) > 1.0);
    }
}

#[test]
fn unsaved_work_is_asked_about_and_survives_a_crash() {
    let mut desktop = Desktop::new();
    desktop.folder.write("a.toml", CURVE);
    desktop.open("a.toml");
    desktop.drag(1, VIEW.at(0.0, 0.25), VIEW.at(0.0, 0.375));
    desktop.act("key ctrl+q");
    desktop.act("key Escape");
    assert_eq!(desktop.exit_code(), None);
    eventually("it autosaves", || {
        desktop.folder.names("state/limitset/autosave").into_iter().find(|name| name.ends_with(".json"))
    });

    desktop.open("view");
    assert_eq!(peak(&desktop, "a.toml"), 1.5);
    desktop.act("key Return");
    desktop.act("key ctrl+q");
    desktop.act("key Return");
    assert_eq!(eventually("it closes", || desktop.exit_code()), 0);
    assert!((peak(&desktop, "a.toml") - 2.0).abs() < 0.02 && desktop.folder.text("a.toml").contains("# My comment"));
    assert_eq!(desktop.folder.names("state/limitset/autosave"), [""; 0]);
    assert!(desktop.folder.text("state/limitset/recent.json").contains("a.toml"));
}

#[test]
fn closing_an_untouched_scene_asks_nothing() {
    let mut desktop = Desktop::new();
    desktop.open("fern");
    desktop.drag(1, VIEW.at(0.4, 0.0), VIEW.at(0.5, 0.0));
    desktop.act("key ctrl+q");
    assert_eq!(eventually("it closes", || desktop.exit_code()), 0);
}

#[test]
fn a_display_without_an_adapter_gets_a_sentence() {
    let desktop = Desktop::new();
    let none = desktop.folder.path("none.json");
    assert_refused(
        desktop.limitset("torus").env("VK_ICD_FILENAMES", &none).env("VK_DRIVER_FILES", &none),
        &["no graphics adapter", "limitset render"],
    );
}
