//! Records in a worker, frame by frame, through the browser's encoder in `assets/web/video.js` or as a GIF.

use super::host::error_of;
use crate::base::{ProgressMonitor, Result, Warnings, bail, counted};
use crate::model::io::write::ffmpeg::Container;
use crate::model::io::write::gif::Gif;
use crate::model::io::write::yuv;
use crate::output::record::film::Film;
use crate::output::record::video::as_recorded;
use crate::output::record::{Format, Renderer};
use crate::picture::{Delivered, check_size};
use crate::scene::document::Scene;
use crate::scene::evaluate::Evaluator;
use crate::viewer::work::{WriteRequest, Written};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = limitsetHost, js_name = canEncode)]
    fn browser_encodes(container: &str) -> bool;

    type BrowserVideo;
    #[wasm_bindgen(js_namespace = limitsetHost, js_name = newVideo)]
    fn new_video(container: &str, width: usize, height: usize, fps: f64, has_alpha: bool) -> BrowserVideo;
    /// Adds a frame, and resolves once the encoder has room for another.
    #[wasm_bindgen(method, catch)]
    async fn add(this: &BrowserVideo, planes: &[u8]) -> std::result::Result<(), JsValue>;
    #[wasm_bindgen(method, catch)]
    async fn finish(this: &BrowserVideo, path: &str) -> std::result::Result<(), JsValue>;
}

fn name_of(container: Container) -> &'static str {
    match container {
        Container::Mp4 => "mp4",
        Container::WebM => "webm",
    }
}

pub fn can_encode(container: Container) -> bool {
    browser_encodes(name_of(container))
}

enum Encoder {
    Browser(BrowserVideo),
    Gif(Box<Gif>),
}

impl Encoder {
    async fn add(&mut self, frame: Delivered) -> Result<()> {
        match (self, frame) {
            (Self::Browser(video), Delivered::Planes(planes)) => video.add(&planes).await.map_err(error_of),
            (Self::Gif(gif), frame) => gif.add(frame.into_picture()),
            _ => unreachable!("a frame is delivered as its format asks"),
        }
    }
}

pub async fn record(
    scene: &Scene,
    size: [u32; 2],
    request: &WriteRequest,
    progress: ProgressMonitor<'_>,
) -> Result<Written> {
    let (ProgressMonitor { cancel, report }, path, mut evaluator) = (progress, &request.path, Evaluator::default());
    let format = Format::of(path)?;
    check_size(size)?;
    scene.timeline.check_length()?;
    let mut warnings = Warnings::default();
    warnings.extend(format.warning(scene));
    let scene = as_recorded(scene, format, &mut evaluator)?;
    let (count, fps, has_alpha) = (scene.timeline.frame_count(), scene.timeline.fps, scene.look.transparent);
    let mut encoder = match format {
        Format::Video(container) => {
            let [width, height] = yuv::even(size);
            Encoder::Browser(new_video(name_of(container), width, height, fps, has_alpha))
        }
        Format::Gif => Encoder::Gif(Box::new(Gif::start(path, size, fps, has_alpha, cancel)?)),
        Format::Sequence => bail!("a browser cannot write a folder of frames"),
    };
    let mut renderer = Renderer::open_or_fall_back(request.renderer);
    let mut film = Film::new(&scene, size, format.delivery(&scene), &evaluator, cancel);
    for number in 0..count {
        let frame = film.start(number, &mut renderer)?;
        encoder.add(film.finish(frame, &mut renderer)?).await?;
        report(f64::from(number + 1) / f64::from(count));
    }
    match encoder {
        Encoder::Browser(video) => video.finish(&path.to_string_lossy()).await.map_err(error_of)?,
        Encoder::Gif(gif) => gif.finish()?,
    }
    warnings.extend(renderer.warning);
    Ok(Written { content: counted(count as usize, "frame", "frames"), warnings: warnings.sentences() })
}
