//! The panels, with their controls found by name.

use super::rig::{CURVE, Rig, wait_until};
use crate::document::gallery;
use crate::document::timeline::Property;
use crate::ifs::Point;
use crate::objects::Geometry;
use crate::objects::kinds::mesh::MeshObject;
use crate::viewer::camera::Viewport;
use crate::viewer::files::{Leave, Origin};
use crate::viewer::input::Command;
use crate::viewer::jobs::{Job, JobRequest, Work};
use crate::viewer::panels::{self, PanelSettings};
use crate::viewer::picking::Pointing;
use crate::viewer::playback::Playhead;
use crate::viewer::tour;
use crate::viewer::waker::Waker;
use bevy_egui::egui::{self, Event, Key, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

struct Desk(Harness<'static, Rig>);

impl Desk {
    fn new(rig: Rig) -> Self {
        let frame = |ui: &mut egui::Ui, rig: &mut Rig| {
            rig.app.world_mut().run_system_cached_with(panels::show, Some(ui.ctx().clone())).unwrap();
            rig.app.update();
        };
        // Tall enough for every section, and with frames too short to make two clicks one double click.
        let mut desk =
            Self(Harness::builder().with_size([1280.0, 1400.0]).with_step_dt(0.05).build_ui_state(frame, rig));
        desk.settle();
        desk
    }

    fn rig(&self) -> &Rig {
        self.0.state()
    }

    fn until(&mut self, is_done: impl Fn(&Self) -> bool) {
        wait_until(|| {
            self.0.step();
            is_done(self)
        });
    }

    fn settle(&mut self) {
        // This plays the events that are queued. A popup then takes some frames to find its place.
        self.0.step();
        self.rig().get::<Waker>().wake();
        self.until(|desk| desk.rig().get::<Waker>().is_asleep());
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    fn click(&mut self, name: &str) {
        self.0.get_all_by_label(name).last().unwrap().click();
        self.settle();
    }

    fn type_into(&mut self, name: &str, text: &str) {
        self.click(name);
        self.0.key_press_modifiers(egui::Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.into()));
        self.0.key_press(Key::Enter);
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        };
        let moves = [from.lerp(to, 0.5), to].map(Event::PointerMoved);
        for event in [Event::PointerMoved(from), button(from, true)].into_iter().chain(moves).chain([button(to, false)])
        {
            self.0.event(event);
        }
        self.settle();
    }

    /// Where a point of the plane z = 0 is in the window.
    fn place(&self, x: f64, y: f64) -> Pos2 {
        let viewport = self.rig().get::<Viewport>();
        viewport.position(&viewport.view(), &Point::new(x, y, 0.0)).unwrap()
    }

    fn mesh(&self) -> &MeshObject {
        let Geometry::MeshObject(mesh) = &*self.rig().scene().objects[0].geometry else { panic!("it is a mesh") };
        mesh
    }
}

/// A cube as an STL file.
fn part() -> Rig {
    let corner = |i: usize| format!("vertex {} {} {}\n", i & 1, i >> 1 & 1, i >> 2);
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let triangles = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    let facets: String = triangles
        .map(|ends| format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", ends.map(corner).concat()))
        .collect();
    Rig::with_file("cube.stl", &format!("solid\n{facets}endsolid\n"))
}

#[test]
fn merely_showing_the_panels_edits_no_built_in_scene() {
    let mut desk = Desk::new(Rig::built_in("torus"));
    desk.click("Objects");
    for entry in gallery::entries() {
        desk.0.state_mut().post(Leave::For(Origin::BuiltIn(entry.name)));
        desk.until(|desk| desk.rig().document().stem() == entry.name);
        desk.0.run_steps(3);
        assert!(
            desk.shows("Shape") && !desk.rig().document().is_unsaved() && desk.rig().notice().is_empty(),
            "{}",
            entry.name
        );
    }
}

#[test]
fn the_gallery_the_diagram_and_the_presets_choose_a_subset() {
    let mut desk = Desk::new(Rig::built_in("loop-hexagon"));
    let off = |desk: &Desk| desk.rig().scene().objects[0].off.clone();
    desk.click("loop-triangle");
    desk.click("Map 2");
    assert!(off(&desk) == [2] && desk.shows("3 of 4 maps on") && desk.shows("dimension 1.585"));
    desk.click("gasket");
    assert_eq!(off(&desk), [4]);
    desk.type_into("Make the words of this length the maps, for finer patterns", "2");
    assert!(desk.shows("9 of 16 maps on"));
    desk.click("Edit");
    desk.0.get_by_label_contains("Undo").click();
    desk.settle();
    assert_eq!(off(&desk), [4]);
}

#[test]
fn words_levels_and_the_browser_are_behind_one_button() {
    let mut desk = Desk::new(Rig::built_in("loop-triangle"));
    let object = |desk: &Desk| desk.rig().scene().objects[0].clone();
    assert!(!desk.shows("By word"));
    desk.click("More");
    desk.until(|desk| desk.shows("All 7 subsets"));
    desk.click("Subset 2");
    assert_eq!(object(&desk).off, [4]);
    desk.click("all");
    desk.click("By word");
    desk.click("Word 3-1");
    assert!(object(&desk).never == [[3, 1]] && desk.shows("dimension 1.900"));
    desk.type_into("Words that no address contains, coarsest map first, such as 3-1,2-2-4", "1,2,3,4-4-4");
    assert!(desk.shows("The pattern leaves nothing"));
    desk.click("all");
    desk.click("By level");
    desk.click("Add a level");
    desk.click("Map 4 at level 2");
    assert!(
        object(&desk).off_by_level == [vec![], vec![4]]
            && object(&desk).never.is_empty()
            && desk.shows("dimension 1.792")
    );
}

/// Three squares in a row, from x = 0 to 3.
const STRIP: &str = "version = 1\n[[object]]\n[object.mesh]\nfaces = [[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6]]\n\
    points = [[0, 0], [1, 0], [2, 0], [3, 0], [0, 1], [1, 1], [2, 1], [3, 1]]\n[camera]\nlook_at = [1.5, 0.5]\nspan = [4, 2]";

#[test]
fn a_stroke_of_the_brush_is_one_step_and_a_click_with_ctrl_switches_a_map_of_its_region() {
    let mut desk = Desk::new(Rig::with_file("a.toml", STRIP));
    let object = |desk: &Desk| desk.rig().scene().objects[0].clone();
    desk.click("More");
    desk.click("By face");
    desk.click("New region");
    desk.drag(desk.place(0.5, 0.5), desk.place(1.6, 0.5));
    assert_eq!(
        (&object(&desk).regions[0].faces[..], &object(&desk).regions[0].off[..]),
        (&[0, 1][..], &[4, 7, 10, 13][..])
    );
    desk.0.state_mut().post(Command::Undo);
    desk.settle();
    assert!(object(&desk).regions[0].faces.is_empty());
    desk.drag(desk.place(2.4, 0.5), desk.place(2.6, 0.5));
    desk.click("The rest");

    let click_with_ctrl = |desk: &mut Desk, x, y| {
        let (pos, modifiers) = (desk.place(x, y), egui::Modifiers::COMMAND);
        desk.0.event(Event::PointerMoved(pos));
        for pressed in [true, false] {
            desk.0.event_modifiers(
                Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers },
                modifiers,
            );
        }
        desk.settle();
    };
    click_with_ctrl(&mut desk, 2.37, 0.37);
    click_with_ctrl(&mut desk, 0.9, 0.1);
    assert_eq!((object(&desk).off, &object(&desk).regions[0].off[..]), (vec![6], &[7, 10, 13][..]));
}

#[test]
fn a_drag_of_an_animated_point_becomes_a_key_that_can_be_moved() {
    let mut desk = Desk::new(Rig::with_file("a.toml", CURVE));
    desk.click("Add key");
    desk.click("points");
    desk.click("Cage");
    desk.click("Time");
    assert_eq!(desk.rig().get::<Playhead>().time, 0.5);
    desk.drag(desk.place(1.0, 1.5), desk.place(1.0, 1.0));
    let peak =
        |desk: &Desk, time| desk.rig().scene().at(time).unwrap().objects[0].geometry.control_points().unwrap()[1].y;
    assert!(peak(&desk, 0.0) == 1.5 && (peak(&desk, 0.5) - 1.0).abs() < 0.01 && desk.rig().points(0)[1].y == 1.5);

    let key = desk.0.get_by_label("Key 2 of points").rect().center();
    desk.drag(key, egui::pos2(1275.0, key.y));
    let track = &desk.rig().scene().timeline.tracks[0];
    assert_eq!((&track.animate, track.keys[1].time), (&Property::Points, 1.0));
    desk.click("Remove points");
    assert!(desk.rig().scene().timeline.tracks.is_empty());
}

#[test]
fn a_picked_point_takes_typed_numbers_and_a_new_neighbour() {
    let mut desk = Desk::new(Rig::with_file("a.toml", CURVE));
    desk.click("Cage");
    desk.drag(desk.place(1.0, 1.5), desk.place(1.0, 1.5));
    desk.type_into("Type or drag x; several points move by their middle", "0.123456789");
    desk.click("Add a point after");
    assert_eq!((desk.rig().points(0)[1].x, desk.rig().points(0).len()), (0.123456789, 4));
    assert!(desk.shows("Control point 2"));
}

#[test]
fn a_rule_with_other_maps_switches_them_all_on() {
    let mut desk = Desk::new(Rig::built_in("bicubic-carpet"));
    desk.type_into("How many pieces each step makes in the first direction", "2");
    assert!(desk.shows("6 of 6 maps on"));
    desk.0.state_mut().post(Command::Undo);
    desk.settle();
    assert!(desk.shows("8 of 9 maps on"));
}

#[test]
fn objects_are_added_renamed_hidden_and_deleted() {
    let mut desk = Desk::new(Rig::built_in("torus"));
    desk.click("Objects");
    desk.click("Add");
    desk.click("Koch curve");
    desk.type_into("The object's name", "flake");
    desk.click("Duplicate");
    desk.click("Show object 1");
    desk.click("2  flake");
    desk.click("Delete");
    let objects: Vec<_> = desk.rig().scene().objects.iter().map(|object| (object.label(), object.hidden)).collect();
    assert_eq!(objects, [("mesh", true), ("flake copy", false)]);
}

#[test]
fn a_part_that_melts_offers_its_cures_as_buttons() {
    let mut desk = Desk::new(part());
    assert!(desk.shows("melts"));
    desk.click("Keep edges sharp");
    assert!(desk.mesh().crease_angle.is_some() && !desk.shows("melts"));
    desk.0.state_mut().post(Command::Undo);
    desk.settle();
    desk.click("Fit 1500 faces");
    assert!(desk.mesh().fitted().is_some_and(|cage| cage.faces.len().abs_diff(1500) < 75) && !desk.shows("melts"));
}

#[test]
fn a_fit_takes_its_face_count_and_can_be_cancelled_and_taken_back() {
    const FACES: &str = "About how many faces the cage should have";
    let mut desk = Desk::new(part());
    desk.type_into(FACES, "100000");
    desk.0.get_by_label("Find a cage").click();
    desk.until(|desk| desk.shows("Fitting a cage"));
    desk.click("Cancel");
    assert!(desk.shows("Fitting a cage was cancelled") && !desk.rig().document().is_unsaved());
    let world = desk.0.state_mut().app.world_mut();
    assert_eq!(world.query::<&Job>().iter(world).count(), 0);

    desk.type_into(FACES, "200");
    desk.click("Find a cage");
    assert!(desk.mesh().fitted().is_some_and(|cage| cage.faces.len().abs_diff(200) <= 10));
    desk.click("Analysis");
    desk.until(|desk| desk.shows("99% within"));
    desk.click("Unfit");
    assert!(!desk.rig().document().is_unsaved());
}

#[test]
fn an_export_is_named_in_its_dialog_and_reported() {
    let mut desk = Desk::new(Rig::built_in("loop-gasket"));
    let path = desk.rig().path("gasket.obj");
    desk.click("Export…");
    desk.type_into("Where to write", path.to_str().unwrap());
    assert!(desk.shows("Wrote") && std::fs::read_to_string(path).unwrap().contains("\nf "));
}

#[test]
fn the_view_takes_the_shape_of_the_video_while_its_dialog_is_open() {
    let mut desk = Desk::new(Rig::built_in("loop-gasket"));
    let shape = |desk: &Desk| desk.rig().get::<Viewport>().rect.aspect_ratio();
    let before = shape(&desk);
    desk.click("Record…");
    assert!((shape(&desk) - 16.0 / 9.0).abs() < 0.01 && before < 1.0);
    desk.click("Cancel");
    assert_eq!(shape(&desk), before);
}

#[test]
fn each_step_of_the_tour_is_done_by_doing_what_it_says() {
    let mut desk = Desk::new(Rig::built_in("torus"));
    desk.click("Help");
    desk.0.get_by_label_contains("Take the tour").click();
    desk.settle();
    let video = desk.rig().path("tour.gif");
    let actions: [&dyn Fn(&mut Desk); 7] = [
        &|desk| desk.0.state_mut().app.world_mut().resource_mut::<Viewport>().turn(10.0, 40.0),
        &|desk| desk.0.get_by_label("Map 2").hover(),
        &|desk| {
            desk.click("Any start set converges to the same attractor");
            desk.click("triangle");
            (0..3).for_each(|_| desk.0.state_mut().post(Command::Deeper(1.0)));
        },
        &|desk| desk.click("Map 4"),
        &|desk| {
            let viewport = desk.rig().get::<Viewport>();
            let from = viewport.position(&viewport.view(), &desk.rig().points(0)[10]).unwrap();
            desk.drag(from, from + egui::vec2(30.0, -20.0));
        },
        &|desk| {
            let at = desk.rig().get::<Viewport>().rect.center();
            desk.0.state_mut().post(Pointing::Wheel { at, factor: 5.0 });
        },
        &|desk| {
            let mut input = Box::new(desk.rig().document().to_input());
            input.scene.timeline.seconds = 0.2;
            let work = Work::Film { size: [64, 48] };
            desk.0.state_mut().post(JobRequest::Write { input, work, path: video.clone() });
        },
    ];
    for (number, action) in (1..).zip(actions) {
        assert!(desk.shows(&format!("{number} of 7")) && !desk.shows("✔ Done"), "step {number}");
        action(&mut desk);
        desk.settle();
        assert!(desk.shows("✔ Done"), "step {number}");
        desk.click(if number < 7 { "Next" } else { "Finish" });
    }
    let object = &desk.rig().scene().objects[0];
    assert!(!desk.shows("of 7") && object.off == [4] && object.depth.is_none() && video.exists());
}

#[test]
fn the_tour_asks_before_it_replaces_work_and_edits_no_other_scene() {
    let mut desk = Desk::new(Rig::built_in("torus"));
    desk.0.state_mut().post(Command::ToggleMap(1));
    desk.0.state_mut().post(Command::Tour);
    desk.settle();
    desk.click("Cancel");
    assert!(desk.rig().document().stem() == "torus" && desk.rig().document().is_unsaved() && !desk.shows("of 7"));
    desk.0.state_mut().post(Command::Tour);
    desk.settle();
    desk.click("Don't save");
    (0..4).for_each(|_| desk.click("Skip"));
    assert!(desk.shows("5 of 7") && desk.rig().scene().objects[0].off == [4], "a skipped step is made up for");
    desk.0.state_mut().post(Leave::For(Origin::BuiltIn("fern")));
    desk.settle();
    assert!(!desk.shows("of 7") && !desk.rig().document().is_unsaved());
}

#[test]
fn the_tour_is_offered_until_esc_puts_the_offer_away() {
    let mut rig = Rig::built_in("torus");
    tour::offer(&mut rig.app);
    let mut desk = Desk::new(rig);
    desk.click("gasket");
    assert!(desk.shows("New here?") && desk.rig().document().is_unsaved(), "the offer blocks nothing");
    desk.0.state_mut().post(Command::Deselect);
    desk.settle();
    tour::offer(&mut desk.0.state_mut().app);
    desk.settle();
    assert!(!desk.shows("New here?"));
}

#[test]
fn dropping_a_file_is_offered_only_where_it_works() {
    let mut desk = Desk::new(Rig::with_file("a.toml", "version = 1"));
    for offers_dropping in [true, false] {
        desk.0.state_mut().app.insert_resource(PanelSettings { offers_dropping, ..PanelSettings::default() });
        desk.settle();
        assert!(desk.shows("The scene is empty") && desk.shows("drop a file") == offers_dropping);
    }
}

#[test]
fn one_click_sets_a_look_and_frames_its_shadow() {
    let mut desk = Desk::new(Rig::built_in("icosahedron"));
    let (paper, focus) = (desk.rig().scene().look.clone(), desk.rig().get::<Viewport>().camera.focus());
    desk.click("studio");
    assert_eq!(desk.rig().scene().look, crate::document::NamedLook::Studio.over(&paper));
    desk.until(|desk| (desk.rig().get::<Viewport>().camera.focus() - focus).norm() > 0.1);
    desk.click("glass");
    assert_eq!(desk.rig().scene().look.backing(), crate::document::Look::GLASS as f32);
    desk.click("paper");
    assert_eq!(desk.rig().scene().look, paper);
}
