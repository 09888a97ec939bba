//! The panels, with their controls found by name.

use super::viewer::{CURVE, TestViewer};
use super::window::{TestWindow, primary_button};
use crate::attractor::schemes::tests::meshes::cube;
use crate::scene::document::{Property, gallery};
use crate::scene::evaluate::Body;
use crate::viewer::panels::PanelSettings;
use crate::viewer::{
    Command, Job, JobRequest, Leave, Origin, Playhead, PointerAction, SolidPreview, Viewport, Work, tour,
};
use bevy_egui::egui::{self, Event};
use egui_kittest::kittest::Queryable;

/// Opens a cube from an STL file.
fn part() -> TestViewer {
    let corner = |i: u32| format!("vertex {} {} {}\n", i & 1, i >> 1 & 1, i >> 2);
    let facet =
        |ends: [u32; 3]| format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", ends.map(corner).concat());
    let facets: String = cube().1.fans().map(facet).collect();
    TestViewer::with_file("cube.stl", &format!("solid\n{facets}endsolid\n"))
}

#[test]
fn merely_showing_the_panels_edits_no_built_in_scene() {
    let mut window = TestWindow::new(TestViewer::built_in("torus"));
    window.click("Objects");
    for entry in gallery::entries() {
        window.0.state_mut().post(Leave::For(Origin::BuiltIn(entry.name)));
        window.until(|window| window.viewer().document().stem() == entry.name);
        window.0.run_steps(3);
        assert!(
            window.shows("Shape") && !window.viewer().document().is_unsaved() && window.viewer().notice().is_empty(),
            "{}",
            entry.name
        );
    }
}

#[test]
fn the_gallery_the_diagram_and_the_presets_choose_a_subset() {
    let mut window = TestWindow::new(TestViewer::built_in("loop-hexagon"));
    window.click("loop-triangle");
    window.click("Map 2");
    assert!(window.object().patterns.off == [2] && window.shows("3 of 4 maps on") && window.shows("dimension 1.585"));
    window.click("gasket");
    assert_eq!(window.object().patterns.off, [4]);
    window.type_into("Make the words of this length the maps, for finer patterns", "2");
    assert!(window.shows("9 of 16 maps on"));
    window.click("Edit");
    window.0.get_by_label_contains("Undo").click();
    window.settle();
    assert_eq!(window.object().patterns.off, [4]);
}

#[test]
fn words_levels_and_the_browser_are_behind_one_button() {
    let mut window = TestWindow::new(TestViewer::built_in("loop-triangle"));
    assert!(!window.shows("By word"));
    window.click("More");
    window.until(|window| window.shows("All 7 subsets"));
    window.click("Subset 2");
    assert_eq!(window.object().patterns.off, [4]);
    window.click("all");
    window.click("By word");
    window.click("Word 3-1");
    assert!(window.object().patterns.never == [[3, 1]] && window.shows("dimension 1.900"));
    window.type_into("Words that no address contains, coarsest map first, such as 3-1,2-2-4", "1,2,3,4-4-4");
    assert!(window.shows("The pattern leaves nothing"));
    window.click("all");
    window.click("By level");
    window.click("Add a level");
    window.click("Map 4 at level 2");
    assert!(
        window.object().patterns.off_by_level == [vec![], vec![4]]
            && window.object().patterns.never.is_empty()
            && window.shows("dimension 1.792")
    );
}

/// Three squares in a row, from x = 0 to 3.
const STRIP: &str = "version = 2\n[[object]]\n[object.mesh]\nfaces = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6]]\n\
    points = [[0, 0], [1, 0], [2, 0], [3, 0], [0, 1], [1, 1], [2, 1], [3, 1]]\n[camera]\nlook_at = [1.5, 0.5]\nspan = [4, 2]";

#[test]
fn a_stroke_of_the_brush_is_one_step_and_a_click_with_ctrl_switches_a_map_of_its_region() {
    let mut window = TestWindow::new(TestViewer::with_file("a.toml", STRIP));
    window.click("More");
    window.click("By face");
    window.click("New region");
    window.drag(window.position(0.5, 0.5), window.position(1.6, 0.5));
    assert_eq!(window.object().patterns.regions[0].faces[..], [0, 1]);
    assert_eq!(window.object().patterns.regions[0].off, [4, 7, 10, 13]);
    window.act(Command::Undo);
    assert!(window.object().patterns.regions[0].faces.is_empty());
    window.drag(window.position(2.4, 0.5), window.position(2.6, 0.5));
    window.click("The rest");

    let click_with_ctrl = |window: &mut TestWindow, x, y| {
        let (pos, modifiers) = (window.position(x, y), egui::Modifiers::COMMAND);
        window.0.event(Event::PointerMoved(pos));
        for pressed in [true, false] {
            window.0.event_modifiers(primary_button(pos, pressed, modifiers), modifiers);
        }
        window.settle();
    };
    click_with_ctrl(&mut window, 2.37, 0.37);
    click_with_ctrl(&mut window, 0.9, 0.1);
    assert_eq!(window.object().patterns.off, [6]);
    assert_eq!(window.object().patterns.regions[0].off, [7, 10, 13]);
}

#[test]
fn a_drag_of_an_animated_point_becomes_a_key_that_can_be_moved() {
    let mut window = TestWindow::new(TestViewer::with_file("a.toml", CURVE));
    window.click("Add key");
    window.click("points");
    window.click("Cage");
    window.click("Time");
    assert_eq!(window.viewer().get::<Playhead>().time, 0.5);
    window.drag(window.position(1.0, 1.5), window.position(1.0, 1.0));
    let peak = |window: &TestWindow, time| {
        window.viewer().scene().at(time).unwrap().objects[0].geometry.control_points().unwrap()[1].y
    };
    assert!(
        peak(&window, 0.0) == 1.5 && (peak(&window, 0.5) - 1.0).abs() < 0.01 && window.viewer().points(0)[1].y == 1.5
    );

    let key = window.0.get_by_label("Key 2 of points").rect().center();
    window.drag(key, egui::pos2(1275.0, key.y));
    let track = &window.viewer().scene().timeline.tracks[0];
    assert_eq!((&track.animate, track.keys[1].time), (&Property::Points, 1.0));
    window.click("Remove points");
    assert!(window.viewer().scene().timeline.tracks.is_empty());
}

#[test]
fn a_picked_point_takes_typed_numbers_and_a_new_neighbour() {
    let mut window = TestWindow::new(TestViewer::with_file("a.toml", CURVE));
    window.click("Cage");
    window.click_at(window.position(1.0, 1.5));
    window.type_into("Type or drag x; several points move by their middle", "0.123456789");
    window.click("Add a point after");
    assert_eq!((window.viewer().points(0)[1].x, window.viewer().points(0).len()), (0.123456789, 4));
    assert!(window.shows("Control point 2"));
}

#[test]
fn a_rule_with_other_maps_switches_them_all_on() {
    let mut window = TestWindow::new(TestViewer::built_in("bicubic-carpet"));
    window.type_into("How many pieces each step makes in the first direction", "2");
    assert!(window.shows("6 of 6 maps on"));
    window.act(Command::Undo);
    assert!(window.shows("8 of 9 maps on"));
}

#[test]
fn objects_are_added_renamed_hidden_and_deleted() {
    let mut window = TestWindow::new(TestViewer::built_in("torus"));
    window.click("Objects");
    window.click("Add");
    window.click("Koch curve");
    window.type_into("The object's name", "flake");
    window.click("Duplicate");
    window.click("Show object 1");
    window.click("2  flake");
    window.click("Delete");
    let objects: Vec<_> =
        window.viewer().scene().objects.iter().map(|object| (object.label(), object.hidden)).collect();
    assert_eq!(objects, [("mesh", true), ("flake copy", false)]);
}

#[test]
fn a_part_is_creased_until_its_box_is_unticked() {
    let mut window = TestWindow::new(part());
    assert!(window.shows("looks machined"));
    window.click("Edges and repairs");
    window.click("Crease by angle");
    assert!(window.mesh().crease_angle.is_none() && !window.mesh().auto_crease.0);
}

#[test]
fn a_fit_takes_its_face_count_and_can_be_cancelled_and_taken_back() {
    const FACES: &str = "About how many faces the cage should have";
    let mut window = TestWindow::new(part());
    window.click("Fit by hand");
    window.type_into(FACES, "100000");
    window.0.get_by_label("Fit with these").click();
    window.until(|window| window.shows("Fitting a cage"));
    window.click("Cancel");
    assert!(window.shows("Fitting a cage was cancelled") && !window.viewer().document().is_unsaved());
    let world = window.0.state_mut().app.world_mut();
    assert_eq!(world.query::<&Job>().iter(world).count(), 0);

    window.type_into(FACES, "200");
    window.click("Fit with these");
    assert!(window.mesh().fitted().is_some_and(|cage| cage.faces.len().abs_diff(200) <= 10));
    window.click("Analysis");
    window.until(|window| window.shows("99% within"));
    window.click("Unfit");
    assert!(!window.viewer().document().is_unsaved());
}

#[test]
fn an_export_is_named_in_its_dialog_and_reported() {
    let mut window = TestWindow::new(TestViewer::built_in("loop-gasket"));
    let path = window.viewer().path("gasket.obj");
    window.click("Export…");
    window.type_into("Where to write", path.to_str().unwrap());
    assert!(window.shows("Wrote") && std::fs::read_to_string(path).unwrap().contains("\nf "));
}

#[test]
fn the_view_shows_the_solid_for_a_printer_before_it_is_written() {
    let mut window = TestWindow::new(TestViewer::built_in("trefoil"));
    let path = window.viewer().path("trefoil.3mf");
    let triangles = |window: &TestWindow| {
        let snapshot = window.viewer().get::<SolidPreview>().snapshot();
        snapshot.and_then(|snapshot| match &snapshot.figures().next()?.body {
            Body::Triangles(triangles) => Some(triangles.corners.len()),
            _ => None,
        })
    };
    window.click("Export…");
    window.click("For a printer");
    window.until(|window| triangles(window).is_some());
    window.settle();
    let shown = triangles(&window).unwrap();
    assert!(window.shows("a solid in 1 piece") && window.shows("cm³") && !path.exists());
    let corner = window.viewer().get::<Viewport>().rect.right_top();
    let [from, to] = [-90.0, -30.0].map(|x| corner + egui::vec2(x, 40.0));
    window.drag(from, to);
    assert!(window.viewer().get::<Viewport>().drag.x > 0.0 && triangles(&window).is_some());
    window.type_into("Where to write", path.to_str().unwrap());
    assert!(window.shows(&format!("and {shown} faces")) && path.exists() && triangles(&window).is_none());
}

#[test]
fn the_view_takes_the_shape_of_the_video_while_its_dialog_is_open() {
    let mut window = TestWindow::new(TestViewer::built_in("loop-gasket"));
    let shape = |window: &TestWindow| window.viewer().get::<Viewport>().rect.aspect_ratio();
    let before = shape(&window);
    window.click("Record…");
    assert!((shape(&window) - 16.0 / 9.0).abs() < 0.01 && before < 1.0);
    window.click("Cancel");
    assert_eq!(shape(&window), before);
}

#[test]
fn each_step_of_the_tour_is_done_by_doing_what_it_says() {
    let mut window = TestWindow::new(TestViewer::built_in("torus"));
    window.click("Help");
    window.0.get_by_label_contains("Take the tour").click();
    window.settle();
    let video = window.viewer().path("tour.gif");
    let actions: [&dyn Fn(&mut TestWindow); 7] = [
        &|window| window.0.state_mut().get_mut::<Viewport>().turn(10.0, 40.0),
        &|window| window.0.get_by_label("Map 2").hover(),
        &|window| {
            window.click("Any start set converges to the same attractor");
            window.click("triangle");
            (0..3).for_each(|_| window.0.state_mut().post(Command::Deeper(1.0)));
        },
        &|window| window.click("Map 4"),
        &|window| {
            let from = window.viewer().position(window.viewer().points(0)[5]);
            window.drag(from, from + egui::vec2(30.0, -20.0));
        },
        &|window| {
            let at = window.viewer().get::<Viewport>().rect.center();
            window.0.state_mut().post(PointerAction::Wheel { at, factor: 5.0 });
        },
        &|window| {
            let mut input = Box::new(window.viewer().document().to_input());
            input.scene.timeline.seconds = 0.2;
            let work = Work::Video { size: [64, 48] };
            window.0.state_mut().post(JobRequest::Write { input, work, path: video.clone() });
        },
    ];
    for (number, action) in (1..).zip(actions) {
        assert!(window.shows(&format!("{number} of 7")) && !window.shows("✔ Done"), "step {number}");
        action(&mut window);
        window.settle();
        assert!(window.shows("✔ Done"), "step {number}");
        window.click(if number < 7 { "Next" } else { "Finish" });
    }
    let object = window.object();
    assert!(!window.shows("of 7") && object.patterns.off == [4] && object.depth.is_none() && video.exists());
}

#[test]
fn the_tour_asks_before_it_replaces_work_and_edits_no_other_scene() {
    let mut window = TestWindow::new(TestViewer::built_in("torus"));
    window.0.state_mut().post(Command::ToggleMap(1));
    window.act(Command::Tour);
    window.click("Cancel");
    assert!(
        window.viewer().document().stem() == "torus"
            && window.viewer().document().is_unsaved()
            && !window.shows("of 7")
    );
    window.act(Command::Tour);
    window.click("Don't save");
    (0..4).for_each(|_| window.click("Skip"));
    assert!(window.shows("5 of 7") && window.object().patterns.off == [4], "a skipped step is made up for");
    window.act(Leave::For(Origin::BuiltIn("fern")));
    assert!(!window.shows("of 7") && !window.viewer().document().is_unsaved());
}

#[test]
fn the_tour_is_offered_until_esc_puts_the_offer_away() {
    let mut viewer = TestViewer::built_in("torus");
    tour::offer(&mut viewer.app);
    let mut window = TestWindow::new(viewer);
    window.click("gasket");
    assert!(window.shows("New here?") && window.viewer().document().is_unsaved(), "the offer blocks nothing");
    window.act(Command::Deselect);
    tour::offer(&mut window.0.state_mut().app);
    window.settle();
    assert!(!window.shows("New here?"));
}

#[test]
fn dropping_a_file_is_offered_only_where_it_works() {
    let mut window = TestWindow::new(TestViewer::with_file("a.toml", "version = 2"));
    for offers_dropping in [true, false] {
        window.0.state_mut().app.insert_resource(PanelSettings { offers_dropping, ..PanelSettings::default() });
        window.settle();
        assert!(window.shows("The scene is empty") && window.shows("drop a file") == offers_dropping);
    }
}

#[test]
fn one_click_sets_a_look_and_frames_its_shadow() {
    let mut window = TestWindow::new(TestViewer::built_in("icosahedron"));
    let (paper, focus) = (window.viewer().scene().look.clone(), window.viewer().get::<Viewport>().camera.focus());
    window.click("studio");
    assert_eq!(window.viewer().scene().look, crate::scene::document::NamedLook::Studio.over(&paper));
    window.until(|window| (window.viewer().get::<Viewport>().camera.focus() - focus).norm() > 0.1);
    window.click("glass");
    assert_eq!(window.viewer().scene().look.effective_ghost_opacity(), crate::scene::document::Look::GLASS as f32);
    window.click("paper");
    assert_eq!(window.viewer().scene().look, paper);
}
