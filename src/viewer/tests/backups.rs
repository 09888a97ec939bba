//! The life of a backup. Whatever the order of events, no edit is lost, and no line of another program's is overwritten.

use super::rig::{CURVE, Rig};
use crate::document::Scene;
use crate::viewer::document::Change;
use crate::viewer::files::autosave::{self, Autosave};
use crate::viewer::files::{Answer, Leave, Loading, Origin, Reload, Save, StateFolder, Watch};
use std::fs;
use std::path::PathBuf;

const WITH_MESH: &str = "version = 1\n[[object]]\nmesh.file = \"b.obj\"\n";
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

    /// As another program would. No line leaves the text as it is.
    fn rewrite(&self, line: &str) {
        let written = self.0.path().join("next");
        fs::write(&written, self.text().replacen("[[object]]", &format!("{line}[[object]]"), 1)).unwrap();
        fs::rename(written, self.file()).unwrap();
    }

    fn height_on_disk(&self) -> f64 {
        Scene::load(&self.text(), self.0.path()).unwrap().objects[0].geometry.control_points().unwrap()[1].y
    }

    /// A new window on the file, and the backup that it offers.
    fn start(&self) -> (Rig, Option<Origin>) {
        let mut rig = Rig::empty();
        rig.app.insert_resource(StateFolder(Some(self.0.path().join("state")))).add_plugins(autosave::plugin);
        rig.act(Leave::For(Origin::File(self.file())));
        let offer = rig.app.world_mut().resource_mut::<Autosave>().accept_offer();
        (rig, offer)
    }

    /// Ends a window without a question, and restores whatever the next one offers.
    fn crash(&self, rig: Rig) -> Rig {
        drop(rig);
        let (mut rig, offer) = self.start();
        offer.into_iter().for_each(|origin| rig.act(Leave::For(origin)));
        rig
    }

    /// Begins to restore a backup, thinks better of it, and quits.
    fn abandon_restoring(&self, cancels_first: bool) {
        let (mut rig, Some(origin)) = self.start() else { return };
        rig.send(Leave::For(origin));
        if cancels_first {
            rig.app.world_mut().resource_mut::<Loading>().cancel();
        }
        rig.send(Leave::Quit);
        assert!(rig.app.should_exit().is_some());
    }
}

#[test]
fn a_backup_outlives_a_restoring_that_is_cancelled_or_quit() {
    for cancels_first in [true, false] {
        let computer = Computer::with(CURVE);
        let mut rig = computer.start().0;
        rig.send(rig.drag(0));
        drop(rig);
        computer.abandon_restoring(cancels_first);
        assert_eq!(computer.crash(Rig::empty()).points(0)[1].y, 1.75);
    }
}

#[test]
fn restored_work_outlives_a_touch_of_its_file_and_a_new_mesh() {
    let computer = Computer::with(WITH_MESH);
    let mut rig = computer.start().0;
    rig.send(crate::viewer::input::Command::ToggleMap(2));
    rig.until(|rig| rig.document().is_unsaved());
    let mut rig = computer.crash(rig);
    computer.rewrite("");
    fs::write(computer.0.path().join("b.obj"), TRIANGLE.replace("v 1 0 0", "v 7 0 0")).unwrap();
    rig.until(|rig| rig.points(0)[1].x == 7.0);
    assert!(rig.scene().objects[0].off == [2] && rig.document().is_unsaved());
    assert_eq!(computer.crash(rig).scene().objects[0].off, [2]);
}

#[test]
fn a_file_that_changed_under_a_backup_is_neither_overwritten_nor_taken_unasked() {
    let computer = Computer::with(CURVE);
    let mut rig = computer.start().0;
    rig.send(rig.drag(0));
    drop(rig);
    computer.rewrite("name = \"newer\"\n");
    let mut rig = computer.crash(Rig::empty());
    rig.until(|rig| rig.get::<Watch>().is_behind());
    rig.act(Save::Again);
    assert!(computer.text().contains("newer") && rig.notice().contains("has changed on disk"), "{}", rig.notice());
    assert_eq!(rig.points(0)[1].y, 1.75);
    rig.act(Reload);
    assert!(rig.points(0)[1].y == 1.5 && !rig.get::<Watch>().is_behind());
    rig.act(Change::Undo);
    assert_eq!(rig.points(0)[1].y, 1.75);
}

#[test]
fn no_order_of_crashing_restoring_reloading_saving_and_quitting_loses_anything() {
    for seed in 0..4 {
        let (computer, mut random) = (Computer::with(CURVE), fastrand::Rng::with_seed(seed));
        let (mut rig, mut height, mut lines, mut story) = (computer.start().0, 1.5, Vec::new(), Vec::new());
        for step in 0..24 {
            let events = ["edit", "edit", "crash", "abandon", "touch", "rewrite", "reload", "save", "quit"];
            story.push(random.choice(events).unwrap());
            match story[step] {
                "edit" => {
                    rig.send(rig.drag(0));
                    height += 0.25;
                }
                "crash" => rig = computer.crash(rig),
                "abandon" => {
                    drop(rig);
                    computer.abandon_restoring(random.bool());
                    rig = computer.crash(Rig::empty());
                }
                "touch" => computer.rewrite(""),
                "rewrite" => {
                    lines.push(format!("# line {step}\n"));
                    computer.rewrite(&lines[lines.len() - 1]);
                }
                "reload" if rig.get::<Watch>().is_behind() => {
                    rig.act(Reload);
                    height = computer.height_on_disk();
                }
                "reload" => rig.settle(),
                "save" => rig.act(Save::Again),
                _ => {
                    rig.act(Leave::Quit);
                    rig.act(Answer::Save);
                    if rig.app.should_exit().is_some() {
                        rig = computer.crash(rig);
                    } else {
                        rig.act(Answer::Stay);
                    }
                }
            }
            assert_eq!(rig.points(0)[1].y, height, "{story:?}");
            assert!(lines.iter().all(|line| computer.text().contains(line)), "{story:?}");
        }
    }
}
