//! The dialog for a still, a video or an export.

use super::access::DialogEditor;
use super::model::ModelChoices;
use crate::base::platform::IS_PAGE;
use crate::base::{Choice, Choices, choice, limits};
use crate::model::io::write::FORMATS;
use crate::model::io::write::ffmpeg::Container;
use crate::model::io::{extension, with_home};
use crate::scene::document::reframing::reframe;
use crate::scene::document::{Property, Quality};
use crate::viewer::panels::timeline::LENGTHS;
use crate::viewer::panels::widgets::{
    button, button_if, check, combo, is_entered, modal_beside_view, named, number, row, tabs,
};
use crate::viewer::platform::can_encode;
use crate::viewer::{Document, JobRequest, OutputType, Work};
use bevy_egui::egui::{self, Ui};
use std::path::{Path, PathBuf};

/// The dialog's width in points.
pub const WIDTH: f32 = 400.0;
/// The ending of a folder's name.
const FOLDER: &str = "/";
const FOR_PRINTER: &str = "3mf";
/// The formats of stills and of videos, by their endings. The first of each list is the default.
const STILLS: [Choice<&str>; 1] = [choice("png", "PNG", "It carries the scene")];
const VIDEOS: [Choice<&str>; 4] = [
    choice(
        "mp4",
        "MP4",
        if IS_PAGE { "H.264, which plays everywhere" } else { "H.264, which plays everywhere; needs ffmpeg" },
    ),
    choice("webm", "WebM", if IS_PAGE { "VP9" } else { "VP9; needs ffmpeg" }),
    choice("gif", "GIF", "256 colours, and large"),
    choice(FOLDER, "PNG files", "A folder of numbered frames"),
];
const SIZES: [Choice<[u32; 2]>; 5] = [
    choice([854, 480], "480p", "854 × 480"),
    choice([1280, 720], "720p", "1280 × 720"),
    choice([1920, 1080], "1080p", "1920 × 1080"),
    choice([3840, 2160], "4K", "3840 × 2160"),
    choice([1080, 1080], "square", "1080 × 1080"),
];

fn can_record(ending: &str) -> bool {
    match ending {
        "mp4" => can_encode(Container::Mp4),
        "webm" => can_encode(Container::WebM),
        FOLDER => !IS_PAGE,
        _ => true,
    }
}

fn formats(output_type: OutputType) -> Vec<Choice<'static, &'static str>> {
    match output_type {
        OutputType::Still => STILLS.into(),
        OutputType::Video => VIDEOS.into_iter().filter(|format| can_record(format.value)).collect(),
        OutputType::Export => FORMATS.iter().map(|format| choice(format.extension, format.name, format.help)).collect(),
    }
}

/// How the dialog was left.
enum Exit {
    Start,
    Browse,
    Cancel,
}

pub struct Output {
    /// The type of output that is asked about, or `None` while the dialog is closed.
    pub output_type: Option<OutputType>,
    path: String,
    size: [u32; 2],
    seconds: f64,
    fps: f64,
    quality: Quality,
    transparent: bool,
    model: ModelChoices,
    /// Whether the dialog has just opened. Its name is then selected, ready to be typed over.
    is_new: bool,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            output_type: None,
            path: String::new(),
            size: [1920, 1080],
            seconds: 0.0,
            fps: 0.0,
            quality: Quality::Normal,
            transparent: false,
            model: ModelChoices::default(),
            is_new: false,
        }
    }
}

impl Output {
    pub fn picture_size(&self) -> Option<[u32; 2]> {
        match self.output_type? {
            OutputType::Still | OutputType::Video => Some(self.size),
            OutputType::Export => None,
        }
    }

    fn path(&self) -> PathBuf {
        with_home(Path::new(&self.path))
    }

    pub fn open(&mut self, output_type: OutputType, document: &Document) {
        let scene = document.scene();
        let is_for_printer = output_type == OutputType::Export && self.model.is_for_printer();
        let name =
            format!("{}.{}", document.stem(), if is_for_printer { FOR_PRINTER } else { formats(output_type)[0].value });
        *self = Self {
            output_type: Some(output_type),
            path: Path::new(&self.path).with_file_name(name).to_string_lossy().into_owned(),
            seconds: scene.timeline.seconds,
            fps: scene.timeline.fps,
            quality: scene.look.quality,
            transparent: scene.look.transparent,
            is_new: true,
            ..*self
        };
    }

    pub fn set_path(&mut self, path: &Path) {
        let ending = self.ending();
        self.path = path.to_string_lossy().into_owned();
        if extension(path).is_empty() {
            self.set_ending(&ending);
        }
    }

    fn ending(&self) -> String {
        if self.path.ends_with(std::path::is_separator) { FOLDER.into() } else { extension(Path::new(&self.path)) }
    }

    fn can_be_transparent(&self) -> bool {
        self.ending() != "mp4"
    }

    fn set_ending(&mut self, ending: &str) {
        let stem = Path::new(self.path.trim_end_matches(std::path::is_separator)).with_extension("");
        self.path = format!("{}{}{ending}", stem.display(), if ending == FOLDER { "" } else { "." });
    }

    /// Returns a path to start the file chooser from, if that was asked for.
    pub fn show(&mut self, context: &egui::Context, editor: &mut DialogEditor) -> Option<PathBuf> {
        let output_type = self.output_type?;
        let (title, action) = match output_type {
            OutputType::Still => ("Save a still", "Save"),
            OutputType::Video => ("Record a video", "Record"),
            OutputType::Export => ("Export the geometry", "Export"),
        };
        let mut exit = None;
        let modal = modal_beside_view(context, title, WIDTH, |ui| {
            match output_type {
                OutputType::Still => self.picture(ui),
                OutputType::Video => self.video(ui, &editor.document),
                OutputType::Export => self.export(ui, editor),
            }
            exit = self.name_and_buttons(ui, action, &formats(output_type));
        });
        if editor.preview.snapshot().is_some() && modal.backdrop_response.dragged() {
            editor.viewport.drag += modal.backdrop_response.drag_delta();
        }
        let is_dismissed = modal.should_close();
        match exit {
            Some(Exit::Browse) => return Some(self.path()),
            Some(Exit::Start) => self.start(output_type, editor),
            None if !is_dismissed => return None,
            Some(Exit::Cancel) | None => {}
        }
        (self.output_type, editor.preview.wanted) = (None, None);
        None
    }

    fn name_and_buttons(&mut self, ui: &mut Ui, action: &str, formats: &[Choice<&str>]) -> Option<Exit> {
        let mut exit = None;
        let is_confirmed = row(ui, "File", |ui| {
            let is_confirmed = self.name_field(ui);
            if !IS_PAGE && button(ui, "Browse…", "Choose a folder and a name") {
                exit = Some(Exit::Browse);
            }
            is_confirmed
        });
        let endings: Vec<&str> = formats.iter().map(|format| format.value).collect();
        let (fits, exists) = (endings.contains(&self.ending().as_str()), self.path().exists());
        ui.horizontal(|ui| {
            let (action, help) =
                (if exists { "Replace" } else { action }, "Start; the window stays usable meanwhile (Enter)");
            if button_if(ui, fits, action, help) || fits && is_confirmed {
                exit = Some(Exit::Start);
            }
            if button(ui, "Cancel", "Close this dialog (Esc)") {
                exit = Some(Exit::Cancel);
            }
            let alarm = ui.visuals().error_fg_color;
            if !fits {
                ui.colored_label(alarm, format!("The name must end in {}", endings.join(", ")));
            } else if exists {
                ui.colored_label(alarm, "This name is taken.");
            }
        });
        exit
    }

    /// Returns whether Enter was pressed in the field.
    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let field = egui::TextEdit::singleline(&mut self.path).desired_width(236.0).show(ui);
        if std::mem::take(&mut self.is_new) {
            let mut state = field.state;
            state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            state.store(ui.ctx(), field.response.id);
            field.response.request_focus();
        }
        let in_folder = |folder: PathBuf| format!("Where to write; a plain name goes into {}", folder.display());
        let help = std::env::current_dir().map_or("The name of the download".into(), in_folder);
        named(field.response.response, "Where to write").on_hover_text(help).lost_focus() && is_entered(ui)
    }

    fn format(&mut self, ui: &mut Ui, formats: &[Choice<&str>]) {
        if let Some(ending) = tabs(ui, "Format", self.ending().as_str(), formats) {
            self.set_ending(ending);
        }
    }

    fn picture(&mut self, ui: &mut Ui) {
        row(ui, "Size", |ui| {
            let side = |ui: &mut Ui, pixels, help| {
                number(ui, pixels, 1..=limits::SIDE.most as u32, 4.0, help).unwrap_or(pixels)
            };
            self.size[0] = side(ui, self.size[0], "The width in pixels");
            ui.label("×");
            self.size[1] = side(ui, self.size[1], "The height in pixels");
            self.size = combo(ui, self.size, &SIZES, 80.0, "Common sizes").unwrap_or(self.size);
        });
        self.quality = tabs(ui, "Quality", self.quality, Quality::CHOICES).unwrap_or(self.quality);
        let can_be_transparent = self.can_be_transparent();
        let transparency =
            |ui: &mut Ui| check(ui, self.transparent, "Transparent", "Leave the background out; MP4 cannot");
        self.transparent = row(ui, "Background", |ui| ui.add_enabled_ui(can_be_transparent, transparency).inner)
            .unwrap_or(self.transparent);
    }

    fn video(&mut self, ui: &mut Ui, document: &Document) {
        let is_empty = document.scene().timeline.tracks.is_empty();
        ui.weak(if is_empty {
            "The timeline is empty, so this records one turn of the view."
        } else {
            "This records the timeline, framed as the view shows it."
        });
        self.format(ui, &formats(OutputType::Video));
        self.picture(ui);
        row(ui, "Length", |ui| {
            self.seconds =
                number(ui, self.seconds, LENGTHS, 0.05, "The length in seconds; the timeline is stretched to it")
                    .unwrap_or(self.seconds);
            ui.label("seconds at");
            self.fps = number(ui, self.fps, 1.0..=240.0, 0.2, "Frames per second").unwrap_or(self.fps);
            ui.label(format!("a second: {} frames", (self.seconds * self.fps).round()));
        });
    }

    fn export(&mut self, ui: &mut Ui, editor: &mut DialogEditor) {
        if self.model.choose_form(ui) && self.model.is_for_printer() {
            self.set_ending(FOR_PRINTER);
        }
        self.format(ui, &formats(OutputType::Export));
        self.model.sizes_and_solid(ui, editor);
    }

    fn start(&self, output_type: OutputType, editor: &mut DialogEditor) {
        let (mut input, size, time) = (editor.document.to_input(), self.size, editor.playhead.time);
        let scene = &mut input.scene;
        scene.look.quality = self.quality;
        scene.look.transparent = self.transparent && self.can_be_transparent();
        if output_type == OutputType::Video {
            reframe(scene, editor.viewport.rest(), time, editor.viewport.camera);
            scene.timeline.stretch(self.seconds);
            scene.timeline.fps = self.fps;
        } else {
            scene.camera = editor.viewport.camera;
            // If the view has been moved off the camera's track, the view wins over the track.
            if scene.timeline.camera_at(time, &scene.camera) != Some(scene.camera) {
                scene.timeline.tracks.retain(|track| track.animate != Property::Camera);
            }
        }
        let work = match output_type {
            OutputType::Still => Work::Still { size, time },
            OutputType::Video => Work::Video { size },
            OutputType::Export => Work::Export { options: self.model.options(), time },
        };
        editor.send(JobRequest::Write { input: Box::new(input), work, path: self.path() });
    }
}
