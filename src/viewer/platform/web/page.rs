//! Starts the viewer on the page, and passes events and status between the two.

use super::host::{from_json, pass_on_panics, to_json};
use super::state::{BackupLock, state_folder};
use crate::base::{Cancel, ProgressMonitor, Result, Warning, Warnings, bail, limits};
use crate::picture::RendererChoice;
use crate::scene::document::{gallery, link};
use crate::viewer::files::backup::Backup;
use crate::viewer::files::{Leave, Origin, Prepared, autosave};
use crate::viewer::input::{is_ours, keys};
use crate::viewer::panels::PanelSettings;
use crate::viewer::{Document, Notices, OnScreen, Phase, Playhead, Tone, Waker, plugins, tour, window};
use bevy::prelude::*;
use bevy_egui::{EguiContexts, egui};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = ["limitsetHost", "page"])]
extern "C" {
    #[wasm_bindgen(js_name = setWaker)]
    fn set_waker(wake: JsValue);
    #[wasm_bindgen(js_name = takeEvents)]
    fn take_events() -> String;
    #[wasm_bindgen(js_name = showStatus)]
    fn show_status(status: &str);
}

/// The types here have twins in `assets/web/page.js`.
#[derive(Resource, Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageOptions {
    /// The address without its query and its fragment.
    site: String,
    fragment: String,
    is_embedded: bool,
    user_agent: String,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
enum PageEvent {
    /// The fragment of the address has changed.
    Followed {
        fragment: String,
    },
    Dropped {
        names: Vec<PathBuf>,
    },
    OutOfSight,
    /// The canvas is stretched by this factor, since it could not have more pixels.
    Stretched {
        factor: f32,
    },
    Warned {
        text: String,
    },
}

#[derive(Clone, Default, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
struct PageStatus {
    title: String,
    /// The fragment that the address should end in. `None` leaves the address as it is.
    fragment: Option<String>,
    holds_work: bool,
    has_files: bool,
    is_typing: bool,
    has_picture: bool,
}

#[wasm_bindgen(js_name = maxFileBytes)]
pub fn max_file_bytes() -> f64 {
    limits::FILE_BYTES.most as f64
}

/// Returns the letters whose chords with Ctrl or Cmd go to the viewer, and not to the browser.
#[wasm_bindgen(js_name = chordLetters)]
pub fn chord_letters() -> String {
    let is_taken = |&letter: &char| {
        keys::of_chord(letter, false).is_some() && is_ours(&format!("Ctrl+{}", letter.to_ascii_uppercase()))
    };
    ('a'..='z').filter(is_taken).collect()
}

#[wasm_bindgen(js_name = startPage)]
pub async fn start_page(options: String) -> std::result::Result<(), JsError> {
    pass_on_panics();
    let options: PageOptions = from_json(&options)?;
    Ok(start(first_scene(&options.fragment).await?, options)?)
}

fn start(first: Prepared, options: PageOptions) -> Result<()> {
    // The CPU renderer would hold up the page's one thread.
    let mut app = plugins::windowed(first, RendererChoice::Gpu)?;
    let mut settings = app.world_mut().resource_mut::<PanelSettings>();
    (settings.is_embedded, settings.site) = (options.is_embedded, options.site.clone());
    if !options.is_embedded {
        app.add_plugins((autosave::plugin, tour::offer));
    }
    let waker = app.world().resource::<Waker>().clone();
    set_waker(Closure::<dyn Fn()>::new(move || waker.wake()).into_js_value());
    app.insert_resource(options).add_systems(Update, receive.in_set(Phase::Receive)).add_systems(Last, report);
    window::run(app)
}

/// Opens what this tab left unsaved before a reload, or else what the address names, or else the usual scene.
async fn first_scene(fragment: &str) -> Result<Prepared> {
    let own_backup = state_folder().and_then(|_| Backup::read(&BackupLock.backup_path())).map(Origin::Backup);
    let linked = (!fragment.is_empty()).then(|| Origin::Link(fragment.into()));
    let (progress, mut failures) =
        (ProgressMonitor { cancel: &Cancel::default(), report: &|_| {} }, Warnings::default());
    for origin in own_backup.into_iter().chain(linked).chain([Origin::BuiltIn(gallery::FIRST)]) {
        match origin.prepare(progress).await {
            Ok(first) => {
                failures.extend(first.warnings.iter().cloned());
                return Ok(Prepared { warnings: failures, ..first });
            }
            Err(cause) => failures.push(Warning::FellBack { cause, instead: "another scene is shown" }),
        }
    }
    bail!("{}", failures.sentences().join("; "))
}

fn receive(
    mut leaves: MessageWriter<Leave>,
    (mut playhead, mut notices, options): (ResMut<Playhead>, ResMut<Notices>, Res<PageOptions>),
    mut contexts: EguiContexts,
) {
    let Ok(context) = contexts.ctx_mut() else { return };
    context.set_os(egui::os::OperatingSystem::from_user_agent(&options.user_agent));
    for event in from_json::<Vec<PageEvent>>(&take_events()).expect("the script sends only these events") {
        match event {
            PageEvent::Followed { fragment } => _ = leaves.write(Leave::For(Origin::Link(fragment))),
            PageEvent::Dropped { names } => _ = leaves.write_batch(Origin::of_files(names).map(Leave::For)),
            PageEvent::OutOfSight => playhead.set_playing(false),
            PageEvent::Stretched { factor } => context.set_zoom_factor(1.0 / factor),
            PageEvent::Warned { text } => notices.say(Tone::Warning, text),
        }
    }
}

fn report(
    (document, screen): (Res<Document>, Res<OnScreen>),
    window: Single<&Window>,
    mut contexts: EguiContexts,
    mut last: Local<PageStatus>,
) {
    let name = document.name().to_string_lossy();
    let fragment = match gallery::find(&name) {
        _ if document.revision().opening <= 1 || name == link::NAME => None,
        found => Some(found.map_or("", |entry| entry.name).into()),
    };
    let status = PageStatus {
        title: window.title.clone(),
        fragment,
        holds_work: if document.is_changed() { document.holds_work() } else { last.holds_work },
        has_files: !document.scene().files().is_empty(),
        is_typing: contexts.ctx_mut().is_ok_and(|context| context.text_edit_focused()),
        has_picture: screen.serial > 0,
    };
    if status != *last {
        if let Ok(text) = to_json(&status) {
            show_status(&text);
        }
        *last = status;
    }
}
