//! Records a scene's timeline. A frame depends only on the scene and its number.

use super::Renderer;
use super::film::Film;
use crate::base::{Cancel, Error, Result, Warning, Warnings, bail, ensure};
use crate::model::io::read::{self, png::VIDEO};
use crate::model::io::write::ffmpeg::{Container, Ffmpeg};
use crate::model::io::write::gif::Gif;
use crate::model::io::write::{atomic, png};
use crate::picture::{Delivered, Delivery, check_size};
use crate::scene::document::Scene;
use crate::scene::evaluate::{Animation, Evaluator};
use crate::scene::objects::Object;
use std::fmt::Write;
use std::io::Write as _;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use xxhash_rust::xxh3::Xxh3Default;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Video(Container),
    Gif,
    /// A folder of PNG files.
    Sequence,
}

impl Format {
    pub fn has_alpha(self) -> bool {
        self != Self::Video(Container::Mp4)
    }

    /// Returns a warning if the scene is transparent and this format cannot be.
    pub fn warning(self, scene: &Scene) -> Option<Warning> {
        (scene.look.transparent && !self.has_alpha()).then_some(Warning::OpaqueVideo)
    }

    /// The form in which its encoder takes a scene's pictures.
    pub fn delivery(self, scene: &Scene) -> Delivery {
        if let Self::Video(_) = self {
            Delivery::Planes { has_alpha: scene.look.transparent }
        } else {
            Delivery::Picture
        }
    }

    pub fn of(path: &Path) -> Result<Self> {
        Ok(match crate::model::io::extension(path).as_str() {
            _ if path.to_string_lossy().ends_with(std::path::is_separator) => Self::Sequence,
            "mp4" => Self::Video(Container::Mp4),
            "webm" => Self::Video(Container::WebM),
            "gif" => Self::Gif,
            _ if path.is_dir() => Self::Sequence,
            _ => bail!("the name must end in .mp4, .webm or .gif, or in / for a folder of PNG files"),
        })
    }
}

#[derive(Debug, Clone)]
pub struct Recording {
    pub path: PathBuf,
    pub size: [u32; 2],
    /// The frames to record, or `None` for all.
    pub frames: Option<Range<u32>>,
    /// Whether the frames of a sequence that are there already are kept.
    pub resume: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct FrameProgress {
    pub done: usize,
    pub total: usize,
}

enum Encoder {
    Video(Ffmpeg),
    Gif(Box<Gif>),
    Sequence,
}

/// A frame as far as it can be encoded without those before it.
enum Packed {
    Delivered(Delivered),
    Png(Vec<u8>),
}

/// Takes formatted text into a digest, without holding it.
struct Digest(Xxh3Default);

impl Write for Digest {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0.update(text.as_bytes());
        Ok(())
    }
}

/// Returns a digest that tells the frames of one video from those of another. The meshes go into it too, since a
/// scene's text holds only the path of a large one.
fn fingerprint(scene: &Scene, size: [u32; 2]) -> Result<String> {
    let meshes: Vec<_> = scene.objects.iter().flat_map(Object::mesh_files).collect();
    let mut digest = Digest(Xxh3Default::new());
    write!(digest, "{size:?}{}{meshes:?}", scene.to_embedded_text(Path::new("/"))?).map_err(Error::new)?;
    Ok(format!("{:016x}", digest.0.digest()))
}

/// Returns the scene that a video shows: framed, and on a turntable if it has no tracks.
pub fn as_recorded(scene: &Scene, format: Format, evaluator: &mut Evaluator) -> Result<Scene> {
    let mut scene = scene.clone();
    scene.look.transparent &= format.has_alpha();
    if scene.timeline.tracks.is_empty() {
        Animation::Turntable.apply(&mut scene, evaluator)?;
    }
    scene.camera = evaluator.framed(&scene)?;
    Ok(scene)
}

/// Returns those of the `wanted` frames that a scene has, or all of them.
pub fn frames_of(scene: &Scene, size: [u32; 2], wanted: Option<Range<u32>>) -> Result<Range<u32>> {
    check_size(size)?;
    scene.timeline.check_length()?;
    let count = scene.timeline.frame_count();
    let wanted = wanted.unwrap_or(0..count);
    ensure!(
        wanted.start < count.min(wanted.end),
        "frames {wanted:?} hold none of the video's frames, which are 0..{count}"
    );
    Ok(wanted.start..wanted.end.min(count))
}

impl Recording {
    pub fn frame_path(&self, frame: u32) -> PathBuf {
        self.path.join(format!("{frame:05}.png"))
    }

    /// Adds the warnings about a recording of this scene.
    pub fn warn(&self, scene: &Scene, warnings: &mut Warnings) {
        warnings.extend(Format::of(&self.path).ok().and_then(|format| format.warning(scene)));
        warnings.extend(self.leftovers(scene));
    }

    /// Returns a warning if the folder holds frames beyond the video's end, since a player would show them too.
    fn leftovers(&self, scene: &Scene) -> Option<Warning> {
        let number =
            |path: PathBuf| path.file_stem()?.to_str()?.parse().ok().filter(|&frame| self.frame_path(frame) == path);
        let frames = std::fs::read_dir(&self.path).ok()?.flatten().filter_map(|entry| number(entry.path()));
        let beyond: Vec<u32> = frames.filter(|&frame| frame >= scene.timeline.frame_count()).collect();
        Some(Warning::LeftoverFrames { count: beyond.len(), first: *beyond.iter().min()? })
    }

    /// Returns whether a frame is there, whole, and of this video.
    fn has_frame(&self, frame: u32, video: &str) -> bool {
        read::file(&self.frame_path(frame), |bytes| read::png::text(bytes, VIDEO, true))
            .is_ok_and(|found| found.as_deref() == Some(video))
    }

    /// Records the scene, and returns the number of frames drawn.
    pub fn run(
        &self,
        scene: &Scene,
        evaluator: &mut Evaluator,
        renderer: &mut Renderer,
        cancel: &Cancel,
        report: &dyn Fn(FrameProgress),
    ) -> Result<usize> {
        let format = Format::of(&self.path).map_err(|error| error.in_file(&self.path))?;
        let wanted = frames_of(scene, self.size, self.frames.clone())?;
        ensure!(!self.resume || format == Format::Sequence, "only a folder of PNG files can be resumed");

        let scene = as_recorded(scene, format, evaluator)?;
        let video = if format == Format::Sequence { fingerprint(&scene, self.size)? } else { String::new() };
        let frames: Vec<u32> = wanted.filter(|&frame| !self.resume || !self.has_frame(frame, &video)).collect();
        let total = frames.len();
        let mut encoder = self.start(format, &scene, cancel).map_err(|error| error.in_file(&self.path))?;

        let pack = |delivered: Delivered, renderer: &mut Renderer| {
            if format != Format::Sequence {
                return Ok(Packed::Delivered(delivered));
            }
            let (picture, mut file) = (delivered.into_picture(), Vec::new());
            png::write(&picture, &png::Note { keyword: VIDEO, text: &video }, png::PngCompression::Quick, &mut file)?;
            renderer.reuse(picture.pixels);
            Ok(Packed::Png(file))
        };
        // One frame is encoded while the next are drawn.
        let (sender, waiting) = sync_channel(1);
        let outcome = std::thread::scope(|scope| {
            let writer = scope.spawn(|| {
                waiting.into_iter().try_for_each(|(frame, packed)| self.add(&mut encoder, frame, packed, cancel))
            });
            let mut done = 0;
            report(FrameProgress { done, total });
            // This closure owns the sender, so dropping it ends the writer.
            let take = move |number, packed| {
                sender.send((number, packed)).map_err(|_| Error::new("the encoder stopped"))?;
                done += 1;
                report(FrameProgress { done, total });
                Ok(())
            };
            let drawn = Film::new(&scene, self.size, format.delivery(&scene), evaluator, cancel)
                .draw(&frames, renderer, pack, take);
            writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(drawn)
        });
        // Ctrl-C reaches ffmpeg too, and its death is then not the cause.
        cancel.check().map_err(|error| error.in_file(&self.path)).and(outcome)?;
        let finished = match encoder {
            Encoder::Video(video) => video.finish(cancel),
            Encoder::Gif(gif) => gif.finish(),
            Encoder::Sequence => Ok(()),
        };
        finished.map(|()| total).map_err(|error| error.in_file(&self.path))
    }

    fn start(&self, format: Format, scene: &Scene, cancel: &Cancel) -> Result<Encoder> {
        let (fps, has_alpha) = (scene.timeline.fps, scene.look.transparent);
        Ok(match format {
            Format::Video(container) => {
                Encoder::Video(Ffmpeg::start(&self.path, container, self.size, fps, has_alpha)?)
            }
            Format::Gif => Encoder::Gif(Box::new(Gif::start(&self.path, self.size, fps, has_alpha, cancel)?)),
            Format::Sequence => std::fs::create_dir_all(&self.path).map(|()| Encoder::Sequence)?,
        })
    }

    fn add(&self, encoder: &mut Encoder, frame: u32, packed: Packed, cancel: &Cancel) -> Result<()> {
        let added = match (encoder, packed) {
            (Encoder::Video(video), Packed::Delivered(Delivered::Planes(planes))) => video.add(&planes),
            (Encoder::Gif(gif), Packed::Delivered(delivered)) => gif.add(delivered.into_picture()),
            (_, Packed::Png(file)) => atomic::write(&self.frame_path(frame), cancel, |out| Ok(out.write_all(&file)?)),
            _ => unreachable!("a frame is packed for its format"),
        };
        added.map_err(|error| error.in_file(&self.path))
    }
}
