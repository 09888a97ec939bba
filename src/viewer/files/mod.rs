//! Opening, importing, saving and leaving, with the question that guards unsaved work.

mod adding;
pub mod autosave;
pub mod backup;
mod leaving;
mod loading;
mod origin;
mod saving;
mod state;
mod watch;

pub use adding::{Adding, Addition};
pub use autosave::Autosave;
pub use leaving::{Answer, Leave, Question, QuestionTopic};
pub use loading::{Loading, SceneOpened};
pub use origin::{Origin, Prepared, principal_file};
pub use saving::Save;
pub use state::{Recent, StateFolder, write_state};
pub use watch::{Reload, Watch};

use super::dialog::Dialog;
use super::document::Document;
use super::phase::Phase;
use bevy::prelude::*;
use bevy::window::WindowCloseRequested;

pub fn plugin(app: &mut App) {
    app.add_message::<Dialog>().add_message::<Save>().add_message::<Leave>().add_message::<Answer>();
    app.add_message::<WindowCloseRequested>().add_message::<FileDragAndDrop>().add_message::<SceneOpened>();
    app.init_resource::<Recent>()
        .init_resource::<Question>()
        .init_resource::<Loading>()
        .init_resource::<saving::Saving>();
    // A scene is left only after any saving of it, and arrives only if nothing stands in the way.
    let in_turn =
        (saving::save, leaving::leave, loading::adopt, set_title.run_if(resource_changed::<Document>)).chain();
    app.add_systems(Update, listen.in_set(Phase::Receive)).add_systems(PostUpdate, in_turn.in_set(Phase::Files));
    app.add_plugins((adding::plugin, watch::plugin));
}

fn listen(
    mut closes: MessageReader<WindowCloseRequested>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut leaves: MessageWriter<Leave>,
) {
    if closes.read().count() > 0 {
        leaves.write(Leave::Quit);
    }
    let dropped = drops.read().filter_map(|event| match event {
        FileDragAndDrop::DroppedFile { path_buf, .. } => Some(path_buf.clone()),
        _ => None,
    });
    leaves.write_batch(Origin::of_files(dropped).map(Leave::For));
}

fn set_title(document: Res<Document>, mut window: Single<&mut Window>) {
    let title = format!("{}{} - limitset", document.stem(), if document.is_unsaved() { "*" } else { "" });
    if window.title != title {
        window.title = title;
    }
}
