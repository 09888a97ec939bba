//! Files that are being written, when the window is to close or their names are asked for again.

use super::viewer::{CURVE, TestViewer};
use crate::viewer::{Answer, ChosenRenderer, Job, JobRequest, Leave, Question, QuestionTopic, Work};

/// Asks for a GIF of so many seconds, and returns its path.
fn record(viewer: &mut TestViewer, seconds: f64) -> std::path::PathBuf {
    viewer.get_mut::<ChosenRenderer>().choose(crate::picture::RendererChoice::Cpu);
    let (mut input, path) = (viewer.document().to_input(), viewer.path("a.gif"));
    input.scene.timeline.seconds = seconds;
    let work = Work::Video { size: [320, 240] };
    viewer.post(JobRequest::Write { input: Box::new(input), work, path: path.clone() });
    path
}

#[test]
fn quitting_asks_about_a_recording_and_can_wait_for_it() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    let path = record(&mut viewer, 40.0);
    viewer.app.update();
    viewer.send(Leave::Quit);
    assert!(viewer.get::<Question>().asking() == Some(QuestionTopic::AboutJobs) && viewer.app.should_exit().is_none());
    viewer.send(Answer::Wait);
    assert_eq!(viewer.get::<Question>().asking(), Some(QuestionTopic::WhileWaiting));
    viewer.until(|viewer| viewer.app.should_exit().is_some());
    let mut decoder = gif::Decoder::new(std::fs::File::open(path).unwrap()).unwrap();
    assert_eq!(std::iter::from_fn(|| decoder.read_next_frame().unwrap().map(|_| ())).count(), 160);
}

#[test]
fn of_two_recordings_to_one_name_in_one_frame_only_the_first_starts() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    record(&mut viewer, 3000.0);
    record(&mut viewer, 1.0);
    viewer.app.update();
    viewer.assert_notice("a.gif: it is being written already");
    let world = viewer.app.world_mut();
    assert_eq!(world.query::<&Job>().iter(world).count(), 1);
}

#[test]
fn a_second_recording_to_one_name_is_refused_and_quitting_at_once_leaves_no_file() {
    let mut viewer = TestViewer::with_file("a.toml", CURVE);
    record(&mut viewer, 3000.0);
    viewer.app.update();
    record(&mut viewer, 1.0);
    viewer.app.update();
    viewer.assert_notice("a.gif: it is being written already");
    viewer.send(Leave::Quit);
    viewer.send(Answer::StopJobs);
    assert!(viewer.app.should_exit().is_some());
    let TestViewer { app, folder } = viewer;
    drop(app);
    let names = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name != "state").collect::<Vec<_>>(), ["a.toml"]);
}
