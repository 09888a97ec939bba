//! The dialog for a still, a film or an export.

use super::dialogs::modal;
use super::widgets::{button, button_if, check, combo, number, row, tabs};
use super::{Dialog, Studio};
use crate::io::extension;
use crate::limits;
use crate::scene::Quality;
use crate::scene::export::{self, Form};
use crate::scene::timeline::Property;
use crate::viewer::files::Session;
use crate::viewer::jobs::Work;
use bevy_egui::egui::{self, Ui};
use std::path::{Path, PathBuf};

/// A format's ending, its name and what it is for. A folder's ending is a slash.
type Format = (&'static str, &'static str, &'static str);

const FILMS: [Format; 4] = [
    ("mp4", "MP4", "H.264, which plays everywhere; needs ffmpeg"),
    ("webm", "WebM", "VP9; needs ffmpeg"),
    ("gif", "GIF", "256 colours, and large"),
    ("/", "PNG files", "A folder of numbered frames"),
];
const MODELS: [Format; 6] = [
    ("ply", "PLY", "Double precision, with normals and colours"),
    ("obj", "OBJ", "Text, with normals"),
    ("stl", "STL", "Triangles, for printing"),
    ("glb", "GLB", "glTF with normals and colours"),
    ("svg", "SVG", "A drawing of a curve or a plane shape"),
    ("eps", "EPS", "A drawing of a curve or a plane shape"),
];

pub struct Output {
    dialog: Option<Dialog>,
    path: String,
    size: [u32; 2],
    seconds: f64,
    fps: f64,
    quality: Quality,
    transparent: bool,
    form: Option<Form>,
    thickness: f64,
    /// The name is selected when the dialog opens, ready to be typed over.
    is_new: bool,
}

impl Default for Output {
    fn default() -> Self {
        let (dialog, path, seconds, fps, transparent, form, thickness, is_new) = Default::default();
        Self {
            dialog,
            path,
            size: [1920, 1080],
            seconds,
            fps,
            quality: Quality::Normal,
            transparent,
            form,
            thickness,
            is_new,
        }
    }
}

impl Output {
    pub fn is_open(&self) -> bool {
        self.dialog.is_some()
    }

    pub fn open(&mut self, dialog: Dialog, session: &Session) {
        let scene = session.document.scene();
        let ending = match dialog {
            Dialog::Still => "png",
            Dialog::Film => "mp4",
            _ => "ply",
        };
        self.path = Path::new(&self.path)
            .with_file_name(format!("{}.{ending}", session.document.stem()))
            .to_string_lossy()
            .into_owned();
        (self.seconds, self.fps, self.quality, self.transparent) =
            (scene.timeline.seconds, scene.timeline.fps, scene.look.quality, scene.look.transparent);
        (self.dialog, self.is_new) = (Some(dialog), true);
    }

    pub fn set_path(&mut self, path: &Path) {
        let ending = self.ending();
        self.path = path.to_string_lossy().into_owned();
        if extension(path).is_empty() {
            self.set_ending(&ending);
        }
    }

    fn ending(&self) -> String {
        if self.path.ends_with(std::path::is_separator) { "/".into() } else { extension(Path::new(&self.path)) }
    }

    fn set_ending(&mut self, ending: &str) {
        let stem = Path::new(self.path.trim_end_matches(std::path::is_separator)).with_extension("");
        self.path = format!("{}{}{ending}", stem.display(), if ending == "/" { "" } else { "." });
    }

    fn format(&mut self, ui: &mut Ui, formats: &[Format]) {
        let present = self.ending();
        let mut ending = formats.iter().find(|format| format.0 == present).map_or("", |format| format.0);
        tabs(ui, "Format", &mut ending, formats).then(|| self.set_ending(ending));
    }

    /// Returns a path to start the file chooser from, if that was asked for.
    pub fn show(&mut self, context: &egui::Context, studio: &mut Studio) -> Option<(Dialog, PathBuf)> {
        let dialog = self.dialog?;
        let (title, action, endings): (_, _, Vec<&str>) = match dialog {
            Dialog::Still => ("Save a still", "Save", vec!["png"]),
            Dialog::Film => ("Record a film", "Record", FILMS.map(|format| format.0).into()),
            _ => ("Export the geometry", "Export", export::EXTENSIONS.into()),
        };
        let (mut browse, mut start, mut cancel) = (false, false, false);
        cancel |= modal(context, title, 400.0, |ui| {
            match dialog {
                Dialog::Still => self.picture(ui),
                Dialog::Film => self.film(ui, studio),
                _ => self.model(ui),
            }
            row(ui, "File", |ui| {
                let field = egui::TextEdit::singleline(&mut self.path).desired_width(236.0).show(ui);
                if std::mem::take(&mut self.is_new) {
                    let mut state = field.state;
                    state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
                    state.store(ui.ctx(), field.response.id);
                    field.response.request_focus();
                }
                let folder = std::env::current_dir().unwrap_or_default();
                let response = field
                    .response
                    .response
                    .on_hover_text(format!("Where to write; a plain name goes into {}", folder.display()));
                start = response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
                browse = button(ui, "Browse…", "Choose a folder and a name");
            });
            let (fits, exists) = (endings.contains(&self.ending().as_str()), Path::new(&self.path).exists());
            ui.horizontal(|ui| {
                start = (start
                    | button_if(
                        ui,
                        fits,
                        if exists { "Replace" } else { action },
                        "Start; the window stays usable meanwhile (Enter)",
                    ))
                    && fits;
                cancel = button(ui, "Cancel", "Close this dialog (Esc)");
                let warning = if fits {
                    exists.then(|| "This name is taken.".into())
                } else {
                    Some(format!("The name must end in {}", endings.join(", ")))
                };
                warning.into_iter().for_each(|text: String| _ = ui.colored_label(ui.visuals().error_fg_color, text));
            });
        });
        start.then(|| self.start(dialog, studio));
        self.dialog.take_if(|_| start || cancel);
        browse.then(|| (dialog, self.path.clone().into()))
    }

    fn picture(&mut self, ui: &mut Ui) {
        row(ui, "Size", |ui| {
            let sizes = [
                ([854, 480], "480p"),
                ([1280, 720], "720p"),
                ([1920, 1080], "1080p"),
                ([3840, 2160], "4K"),
                ([1080, 1080], "square"),
            ];
            let [width, height] = &mut self.size;
            number(ui, width, 1..=limits::SIDE.most as u32, 4.0, "The width in pixels");
            ui.label("×");
            number(ui, height, 1..=limits::SIDE.most as u32, 4.0, "The height in pixels");
            combo(ui, &mut self.size, &sizes.map(|(size, name)| (size, name, "Use this size")), 80.0, "Common sizes");
        });
        tabs(
            ui,
            "Quality",
            &mut self.quality,
            &[
                (Quality::Draft, "Draft", "One sample per pixel"),
                (Quality::Normal, "Normal", "Four samples per pixel"),
                (Quality::High, "High", "Sixteen samples per pixel"),
            ],
        );
        let can_be_transparent = matches!(self.ending().as_str(), "png" | "/");
        row(ui, "Background", |ui| {
            ui.add_enabled_ui(can_be_transparent, |ui| {
                check(ui, &mut self.transparent, "Transparent", "Leave the background out; only PNG can")
            })
        });
    }

    fn film(&mut self, ui: &mut Ui, studio: &Studio) {
        let empty = studio.app.session.document.scene().timeline.tracks.is_empty();
        ui.weak(if empty {
            "The timeline is empty, so this records a turntable from the present view."
        } else {
            "This records the timeline."
        });
        self.format(ui, &FILMS);
        self.picture(ui);
        row(ui, "Length", |ui| {
            number(ui, &mut self.seconds, 0.1..=400.0, 0.05, "The length in seconds; the timeline is stretched to it");
            ui.label("seconds at");
            number(ui, &mut self.fps, 1.0..=240.0, 0.2, "Frames per second");
            ui.label(format!("a second: {} frames", (self.seconds * self.fps).round()));
        });
    }

    fn model(&mut self, ui: &mut Ui) {
        ui.weak("This writes the depth set in the panel, or a moderate one on Auto.");
        self.format(ui, &MODELS);
        tabs(
            ui,
            "Write",
            &mut self.form,
            &[
                (None, "Tiles", "Welded tiles whose vertices are exact limit points"),
                (Some(Form::Points), "Points", "One point per tile"),
            ],
        );
        row(ui, "Thickness", |ui| {
            number(
                ui,
                &mut self.thickness,
                0.0..=1e9,
                0.001,
                "More than 0 makes closed solids for printing, in the model's units",
            )
        });
    }

    fn start(&self, dialog: Dialog, studio: &mut Studio) {
        let session = &studio.app.session;
        let (mut input, size, time) = (session.document.input().clone(), self.size, session.playhead.time);
        let scene = &mut input.scene;
        (scene.look.quality, scene.look.transparent) = (self.quality, self.transparent);
        if dialog == Dialog::Film {
            scene.camera = session.lookout.to_record(scene);
            scene.timeline.stretch(self.seconds);
            scene.timeline.fps = self.fps;
        } else {
            scene.camera = session.lookout.camera;
            // If the view has been moved off the camera's track, it is the view that is wanted.
            if scene.timeline.camera_at(time, &scene.camera) != Some(scene.camera) {
                scene.timeline.tracks.retain(|track| track.animate != Property::Camera);
            }
        }
        let work = match dialog {
            Dialog::Still => Work::Still { size, time },
            Dialog::Film => Work::Film { size },
            _ => Work::Export {
                options: export::Options { form: self.form, thickness: Some(self.thickness).filter(|&t| t > 0.0) },
                time,
            },
        };
        studio.app.jobs.start(input, work, self.path.clone().into(), studio.app.waker.clone());
    }
}
