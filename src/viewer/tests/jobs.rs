//! Files that are being written, when the window is to close or their names are asked for again.

use super::rig::{CURVE, Rig};
use crate::viewer::files::{Answer, Asking, Leave, Question};
use crate::viewer::jobs::{JobRequest, Work};
use crate::viewer::streaming::ChosenRenderer;

/// Asks for a GIF of so many seconds, and returns its path.
fn record(rig: &mut Rig, seconds: f64) -> std::path::PathBuf {
    rig.app.world_mut().resource_mut::<ChosenRenderer>().choose(crate::render::RendererChoice::Cpu);
    let (mut input, path) = (rig.document().to_input(), rig.path("a.gif"));
    input.scene.timeline.seconds = seconds;
    rig.post(JobRequest::Write { input: Box::new(input), work: Work::Film { size: [320, 240] }, path: path.clone() });
    path
}

#[test]
fn quitting_asks_about_a_recording_and_can_wait_for_it() {
    let mut rig = Rig::with_file("a.toml", CURVE);
    let path = record(&mut rig, 40.0);
    rig.app.update();
    rig.send(Leave::Quit);
    assert!(rig.get::<Question>().asking() == Some(Asking::AboutJobs) && rig.app.should_exit().is_none());
    rig.send(Answer::Wait);
    assert_eq!(rig.get::<Question>().asking(), Some(Asking::WhileWaiting));
    rig.until(|rig| rig.app.should_exit().is_some());
    let mut decoder = gif::Decoder::new(std::fs::File::open(path).unwrap()).unwrap();
    assert_eq!(std::iter::from_fn(|| decoder.read_next_frame().unwrap().map(|_| ())).count(), 160);
}

#[test]
fn a_second_recording_to_one_name_is_refused_and_quitting_at_once_leaves_no_file() {
    let mut rig = Rig::with_file("a.toml", CURVE);
    record(&mut rig, 3000.0);
    rig.app.update();
    record(&mut rig, 1.0);
    rig.app.update();
    assert!(rig.notice().contains("a.gif: it is being written already"), "{}", rig.notice());
    rig.send(Leave::Quit);
    rig.send(Answer::StopJobs);
    assert!(rig.app.should_exit().is_some());
    let Rig { app, folder } = rig;
    drop(app);
    let names = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name != "state").collect::<Vec<_>>(), ["a.toml"]);
}
