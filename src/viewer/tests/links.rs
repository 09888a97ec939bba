//! Copying a link, and pasting one.

use super::viewer::TestViewer;
use super::window::TestWindow;
use crate::viewer::{Command, Direction, Viewport};
use bevy_egui::egui::{Event, OutputCommand};

fn copied(window: &TestWindow) -> Option<String> {
    window.0.output().platform_output.commands.iter().find_map(|command| match command {
        OutputCommand::CopyText(text) => Some(text.clone()),
        _ => None,
    })
}

#[test]
fn a_copied_link_opens_the_scene_as_it_was_seen() {
    let mut sender = TestWindow::new(TestViewer::built_in("loop-triangle"));
    sender.click("Map 2");
    sender.0.state_mut().act(Command::LookFrom(Direction::Right));
    sender.0.state_mut().post(Command::CopyLink);
    sender.until(|window| copied(window).is_some());
    let link = copied(&sender).unwrap();

    let mut receiver = TestWindow::new(TestViewer::built_in("torus"));
    receiver.0.event(Event::Paste(link[..link.len() - 9].into()));
    receiver.settle();
    assert!(receiver.shows("damaged or cut short"));
    assert_eq!(receiver.viewer().document().stem(), "torus");

    receiver.0.event(Event::Paste(link));
    receiver.settle();
    assert!(receiver.viewer().scene().objects == sender.viewer().scene().objects);
    assert_eq!(receiver.viewer().get::<Viewport>().camera, sender.viewer().get::<Viewport>().camera);
}
