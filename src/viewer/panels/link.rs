//! Copies a link to the scene as it is seen, and opens one that is pasted.

use super::editor::Editor;
use super::settings::PanelSettings;
use crate::scene::document::link::{Link, fragment_of};
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{CopyLink, KeyboardTaken, Leave, Notices, Origin, Tone, Viewport};
use bevy::prelude::{InMut, Local, MessageReader, Res, ResMut};
use bevy_egui::egui::{Event, Ui};

pub fn copy(
    InMut(ui): InMut<Ui>,
    (mut asked, mut packing): (MessageReader<CopyLink>, Local<Option<BackgroundTask<Link>>>),
    (viewport, settings, mut notices): (Res<Viewport>, Res<PanelSettings>, ResMut<Notices>),
    editor: Editor,
) {
    if let Some(link) = finished(&mut packing).and_then(|outcome| notices.report(outcome)) {
        let copied = format!("Copied a link that opens this view at {}", settings.site);
        match link.warning {
            Some(warning) => notices.say(Tone::Warning, format_args!("{copied}, but {warning}")),
            None => notices.say(Tone::Plain, copied),
        }
        ui.ctx().copy_text(link.address);
    }
    if asked.read().count() > 0 {
        let (mut scene, site) = (editor.document.scene().clone(), settings.site.clone());
        scene.camera = viewport.to_save(&scene);
        let mut evaluator = editor.objects.to_evaluator(&editor.document);
        let pack = move |_: &_| evaluator.link(&scene, &site).map_err(|error| error.within("No link was made"));
        *packing = Some(BackgroundTask::start(Pool::Background, &editor.waker, pack));
    }
}

pub fn paste(InMut(ui): InMut<Ui>, keyboard: Res<KeyboardTaken>, mut editor: Editor) {
    // On a desktop, bevy_egui reports pasted text as if it were typed.
    let fragment = |event: &Event| match event {
        Event::Paste(text) | Event::Text(text) if !keyboard.0 => fragment_of(text.trim()).map(String::from),
        _ => None,
    };
    if let Some(fragment) = ui.input(|input| input.events.iter().find_map(fragment)) {
        editor.send(Leave::For(Origin::Link(fragment)));
    }
}
