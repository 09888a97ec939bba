//! The commands that write files: `render`, `record` and `export`.

use super::arguments::{Export, PictureFlags, Record, Render, VideoFlags};
use super::console::{INTERRUPTED, say, warn, with_progress};
use super::opened::OpenedInput;
use crate::base::{Cancel, Error, ProgressMonitor, Result, Warning, Warnings, brief, counted};
use crate::model::io::write::atomic::keep_inputs;
use crate::output::export;
use crate::output::record::{FrameProgress, Recording, Renderer, Still};
use crate::picture::{RendererChoice, check_size};
use crate::scene::document::{Property, Value};
use indicatif::{ProgressBar, ProgressStyle};
use std::path::{Path, PathBuf};

/// Refuses to overwrite an input, and lets Ctrl-C stop the work at a point where it can clean up.
fn prepare(opened: &OpenedInput, output: &Path, cancel: &Cancel) -> Result<()> {
    keep_inputs(output, opened.input.files().iter().map(PathBuf::as_path))?;
    let cancel = cancel.clone();
    let on_signal = move || {
        if cancel.is_requested() {
            std::process::exit(INTERRUPTED.into());
        }
        cancel.request();
    };
    crate::base::platform::on_interrupt(on_signal)
}

impl PictureFlags {
    fn apply(&self, opened: &mut OpenedInput) -> Result<()> {
        check_size(self.size)?;
        let scene = &mut opened.input.scene;
        scene.look.quality = self.quality.unwrap_or(scene.look.quality);
        scene.look.transparent |= self.transparent;
        if let Some(zoom) = self.zoom {
            // A focus that only framed the whole is seldom on the attractor, unlike one that was zoomed into.
            let keeps_focus = scene.camera.zoom() > 1.0 || zoom <= 1.0;
            if !keeps_focus {
                scene.camera.look_at = None;
            }
            scene.camera.zoom = Some(zoom);
        }
        if let Some(point) = self.look_at {
            scene.camera.look_at(point.into());
        }
        // The camera's keys fall back on the scene's camera for whatever they leave out.
        let tracks = scene.timeline.tracks.iter_mut().filter(|track| track.animate == Property::Camera);
        for key in tracks.flat_map(|track| &mut track.keys) {
            if let Value::Camera(camera) = &mut key.value {
                if self.zoom.is_some() {
                    camera.zoom = None;
                }
                if self.zoom.is_some() || self.look_at.is_some() {
                    camera.look_at = None;
                }
            }
        }
        scene.camera.check()
    }
}

impl VideoFlags {
    /// Applies all but the animations.
    pub fn apply(&self, opened: &mut OpenedInput) -> Result<()> {
        self.picture.apply(opened)?;
        let timeline = &mut opened.input.scene.timeline;
        if let Some(seconds) = self.seconds {
            timeline.stretch(seconds);
        }
        timeline.fps = self.fps.unwrap_or(timeline.fps);
        timeline.check_length()
    }

    pub fn add_animations(&self, OpenedInput { input, evaluator }: &mut OpenedInput) -> Result<()> {
        self.animate.iter().try_for_each(|animation| animation.apply(&mut input.scene, evaluator))
    }
}

pub fn render(mut opened: OpenedInput, arguments: &Render, renderer: RendererChoice, cancel: &Cancel) -> Result<()> {
    let Render { output, time, picture, .. } = arguments;
    picture.apply(&mut opened)?;
    let snapshot = opened.snapshot(*time)?;
    opened.advise_on_picture(&snapshot, picture.size)?;
    prepare(&opened, output, cancel)?;
    let (still, mut renderer) = (Still { path: output, size: picture.size, time: *time }, Renderer::open(renderer)?);
    still
        .write(&opened.input.scene, &mut opened.evaluator, &mut renderer, cancel)
        .map_err(|error| opened.input.blame(error))?;
    warn(output, renderer.warning.as_slice());
    if snapshot.look.colouring.is_curvature() {
        say(format_args!("curvature runs from -{0} (blue) to {0} (red)", brief(snapshot.curvature_range(), 2)));
    }
    say(format_args!("wrote {}", output.display()));
    Ok(())
}

pub fn record(mut opened: OpenedInput, arguments: &Record, renderer: RendererChoice, cancel: &Cancel) -> Result<()> {
    let Record { output, resume, video: video @ VideoFlags { frames, picture, .. }, .. } = arguments;
    video.apply(&mut opened)?;
    let count = opened.input.scene.timeline.frame_count();
    let first = opened.snapshot(0.0)?;
    opened.advise_on_picture(&first, picture.size)?;
    prepare(&opened, output, cancel)?;
    let recording = Recording { path: output.clone(), size: picture.size, frames: frames.clone(), resume: *resume };
    let inputs = opened.input.files();
    if output.is_dir() {
        (0..count)
            .try_for_each(|frame| keep_inputs(&recording.frame_path(frame), inputs.iter().map(PathBuf::as_path)))?;
    }

    let mut renderer = Renderer::open(renderer)?;
    let style = ProgressStyle::with_template("{bar:40} frame {pos} of {len}, {eta} left").map_err(Error::new)?;
    let bar = ProgressBar::no_length().with_style(style);
    let show = |progress: FrameProgress| {
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
    };
    let animated = video.add_animations(&mut opened);
    let OpenedInput { input, evaluator } = &mut opened;
    let drawn = animated.and_then(|()| recording.run(&input.scene, evaluator, &mut renderer, cancel, &show));
    bar.finish_and_clear();
    let drawn = drawn.map_err(|error| input.blame(error))?;
    let mut warnings = Warnings::default();
    warnings.extend(renderer.warning);
    recording.warn(&input.scene, &mut warnings);
    warn(output, &warnings);
    say(format_args!("wrote {} to {}", counted(drawn, "frame", "frames"), output.display()));
    Ok(())
}

pub fn export(mut opened: OpenedInput, arguments: &Export, has_depth: bool, cancel: &Cancel) -> Result<()> {
    let Export { output, form, print, thickness, neck, size_mm, time, .. } = arguments;
    opened.snapshot(*time)?;
    prepare(&opened, output, cancel)?;
    let OpenedInput { input, evaluator } = &mut opened;
    if crate::model::io::extension(output) == "toml" {
        if form.is_some() || *print || thickness.is_some() || neck.is_some() || size_mm.is_some() || *time > 0.0 {
            warn(output, &[Warning::NoGeometryWritten]);
        }
        input.scene.save(output, input.typed.as_deref())?;
        say(format_args!("wrote the scene to {}", output.display()));
        return Ok(());
    }
    let options = export::Options {
        form: *form,
        thickness: *thickness,
        neck: *neck,
        millimetres: *size_mm,
        print: *print,
        keeps_depth: has_depth,
    };
    let doing = if options.solid_sizes().is_some() { "making the solid" } else { "writing the file" };
    let mut warnings = Warnings::default();
    let exported = evaluator.framed_snapshot(&input.scene, *time).and_then(|snapshot| {
        let export = |monitor: ProgressMonitor| {
            export::export(&snapshot, &input.scene.title, output, options, monitor, &mut warnings)
        };
        with_progress(doing, cancel, export)
    });
    let exported = exported.map_err(|error| input.blame(error))?;
    warn(output, &warnings);
    say(format_args!("wrote {exported} to {}", output.display()));
    Ok(())
}
