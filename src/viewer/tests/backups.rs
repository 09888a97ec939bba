//! The life of a backup. In any order of events, no edit is lost, and no line of another program's is overwritten.

use super::viewer::{CURVE, TestViewer};
use crate::scene::document::Scene;
use crate::viewer::files::autosave::{self, Autosave};
use crate::viewer::{Answer, Change, Leave, Loading, Origin, Reload, Save, StateFolder, Watch};
use std::fs;
use std::path::PathBuf;

const WITH_MESH: &str = "version = 2\n[[object]]\nmesh.file = \"b.obj\"\n";
const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

/// A scene file and a state folder, which outlive their windows.
struct Computer(tempfile::TempDir);

impl Computer {
    fn with(scene: &str) -> Self {
        let computer = Self(tempfile::tempdir().unwrap());
        fs::write(computer.file(), scene).unwrap();
        fs::write(computer.0.path().join("b.obj"), TRIANGLE).unwrap();
        computer
    }

    fn file(&self) -> PathBuf {
        self.0.path().join("a.toml")
    }

    fn text(&self) -> String {
        fs::read_to_string(self.file()).unwrap()
    }

    /// Adds a line to the file as another program would. An empty `line` only touches the file.
    fn rewrite(&self, line: &str) {
        let written = self.0.path().join("next");
        fs::write(&written, self.text().replacen("[[object]]", &format!("{line}[[object]]"), 1)).unwrap();
        fs::rename(written, self.file()).unwrap();
    }

    fn height_on_disk(&self) -> f64 {
        Scene::load(&self.text(), self.0.path()).unwrap().objects[0].geometry.control_points().unwrap()[1].y
    }

    /// Returns a new window on the file, and the backup that it offers.
    fn start(&self) -> (TestViewer, Option<Origin>) {
        self.start_on(Origin::File(self.file()))
    }

    fn start_on(&self, origin: Origin) -> (TestViewer, Option<Origin>) {
        let mut viewer = TestViewer::empty();
        viewer.app.insert_resource(StateFolder(Some(self.0.path().join("state")))).add_plugins(autosave::plugin);
        viewer.act(Leave::For(origin));
        let offer = viewer.get_mut::<Autosave>().accept_offer();
        (viewer, offer)
    }

    /// Ends a window without a question, and restores whatever the next one offers.
    fn crash(&self, viewer: TestViewer) -> TestViewer {
        drop(viewer);
        let (mut viewer, offer) = self.start();
        if let Some(origin) = offer {
            viewer.act(Leave::For(origin));
        }
        viewer
    }

    /// Begins to restore a backup, thinks better of it, and quits.
    fn abandon_restoring(&self, cancels_first: bool) {
        let (mut viewer, Some(origin)) = self.start() else { return };
        viewer.send(Leave::For(origin));
        if cancels_first {
            viewer.get_mut::<Loading>().cancel();
        }
        viewer.send(Leave::Quit);
        assert!(viewer.app.should_exit().is_some());
    }
}

#[test]
fn a_window_that_is_ended_without_a_question_leaves_its_last_edit() {
    let computer = Computer::with(CURVE);
    let mut first = computer.start_on(Origin::BuiltIn("quadratic")).0;
    first.send(first.drag(0));
    let dragged = first.points(0);
    // Bevy does this when the system ends the event loop.
    first.app.world_mut().clear_all();
    let second = computer.crash(TestViewer::empty());
    assert!(second.points(0) == dragged && second.document().is_unsaved());
}

#[test]
fn a_backup_outlives_a_restoring_that_is_cancelled_or_quit() {
    for cancels_first in [true, false] {
        let computer = Computer::with(CURVE);
        let mut viewer = computer.start().0;
        viewer.send(viewer.drag(0));
        drop(viewer);
        computer.abandon_restoring(cancels_first);
        assert_eq!(computer.crash(TestViewer::empty()).points(0)[1].y, 1.75);
    }
}

#[test]
fn restored_work_outlives_a_touch_of_its_file_and_a_new_mesh() {
    let computer = Computer::with(WITH_MESH);
    let mut viewer = computer.start().0;
    viewer.send(crate::viewer::input::Command::ToggleMap(2));
    viewer.until(|viewer| viewer.document().is_unsaved());
    let mut viewer = computer.crash(viewer);
    computer.rewrite("");
    fs::write(computer.0.path().join("b.obj"), TRIANGLE.replace("v 1 0 0", "v 7 0 0")).unwrap();
    viewer.until(|viewer| viewer.points(0)[1].x == 7.0);
    assert!(viewer.scene().objects[0].patterns.off == [2] && viewer.document().is_unsaved());
    assert_eq!(computer.crash(viewer).scene().objects[0].patterns.off, [2]);
}

#[test]
fn a_file_that_changed_under_a_backup_is_neither_overwritten_nor_taken_unasked() {
    let computer = Computer::with(CURVE);
    let mut viewer = computer.start().0;
    viewer.send(viewer.drag(0));
    drop(viewer);
    computer.rewrite("title = \"newer\"\n");
    let mut viewer = computer.crash(TestViewer::empty());
    viewer.until(|viewer| viewer.get::<Watch>().is_behind());
    viewer.act(Save::Again);
    viewer.assert_notice("has changed on disk");
    assert!(computer.text().contains("newer"));
    assert_eq!(viewer.points(0)[1].y, 1.75);
    viewer.act(Reload);
    assert!(viewer.points(0)[1].y == 1.5 && !viewer.get::<Watch>().is_behind());
    viewer.act(Change::Undo);
    assert_eq!(viewer.points(0)[1].y, 1.75);
}

#[test]
fn no_order_of_crashing_restoring_reloading_saving_and_quitting_loses_anything() {
    for seed in 0..4 {
        let (computer, mut random) = (Computer::with(CURVE), fastrand::Rng::with_seed(seed));
        let (mut viewer, mut height, mut lines, mut story) = (computer.start().0, 1.5, Vec::new(), Vec::new());
        for step in 0..24 {
            let events = ["edit", "edit", "crash", "abandon", "touch", "rewrite", "reload", "save", "quit"];
            story.push(random.choice(events).unwrap());
            match story[step] {
                "edit" => {
                    viewer.send(viewer.drag(0));
                    height += 0.25;
                }
                "crash" => viewer = computer.crash(viewer),
                "abandon" => {
                    drop(viewer);
                    computer.abandon_restoring(random.bool());
                    viewer = computer.crash(TestViewer::empty());
                }
                "touch" => computer.rewrite(""),
                "rewrite" => {
                    lines.push(format!("# line {step}\n"));
                    computer.rewrite(&lines[lines.len() - 1]);
                }
                "reload" if viewer.get::<Watch>().is_behind() => {
                    viewer.act(Reload);
                    height = computer.height_on_disk();
                }
                "reload" => viewer.settle(),
                "save" => viewer.act(Save::Again),
                _ => {
                    viewer.act(Leave::Quit);
                    viewer.act(Answer::Save);
                    if viewer.app.should_exit().is_some() {
                        viewer = computer.crash(viewer);
                    } else {
                        viewer.act(Answer::Stay);
                    }
                }
            }
            assert_eq!(viewer.points(0)[1].y, height, "{story:?}");
            assert!(lines.iter().all(|line| computer.text().contains(line)), "{story:?}");
        }
    }
}
