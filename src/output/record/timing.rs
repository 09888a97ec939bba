//! Times the frames of a video, with no encoder and no readback.

use super::Renderer;
use super::film::Film;
use crate::base::{Result, ensure, platform};
use crate::scene::document::Scene;
use serde::Serialize;
use std::fmt;
use std::time::Duration;
use web_time::Instant;

/// The first frame builds what all share, and is left out of the times and of the bytes that are sent.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct VideoTiming {
    /// The renderer that drew: "gpu" or "cpu".
    pub renderer: &'static str,
    /// The mean and the longest time from one complete picture to the next.
    pub frame_ms: f64,
    pub worst_frame_ms: f64,
    /// The mean processor time of all threads, from the scene to the first command for the adapter. The processor's
    /// renderer has the time that the scene takes to evaluate.
    pub prepare_ms: f64,
    pub bytes_per_frame: f64,
    /// The most that the geometry holds on the adapter, without the targets.
    pub mesh_bytes: usize,
    /// How often a frame draws a triangle, at most.
    pub geometry_passes: u32,
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

impl VideoTiming {
    pub fn measure(mut film: Film, scene: &Scene, numbers: &[u32], renderer: &mut Renderer) -> Result<Self> {
        ensure!(numbers.len() > 1, "a timing needs at least two frames");
        let (mut timing, mut ends, counted) = (Self::default(), Vec::new(), numbers.len() as f64 - 1.0);
        // The first frames of all lanes end together.
        let lanes = film.lanes(renderer, numbers.len());
        if renderer.is_gpu() {
            timing.renderer = "gpu";
            for &number in numbers {
                let began = platform::processor_time();
                let frame = film.start(number, renderer)?;
                film.finish(frame, renderer)?;
                ends.push(Instant::now());
                let Some(work) = renderer.adapter_work() else { break };
                if number != numbers[0] {
                    timing.prepare_ms += milliseconds(work.prepared_at.saturating_sub(began)) / counted;
                    timing.bytes_per_frame += work.sent_bytes as f64 / counted;
                }
                timing.mesh_bytes = timing.mesh_bytes.max(work.mesh_bytes);
                timing.geometry_passes = timing.geometry_passes.max(work.geometry_passes);
            }
            ensure!(renderer.is_gpu(), "{}", renderer.warning.as_ref().map(ToString::to_string).unwrap_or_default());
        } else {
            film.snapshot(numbers[0])?;
            let began = platform::processor_time();
            numbers[1..].iter().try_for_each(|&number| film.snapshot(number).map(drop))?;
            timing.prepare_ms = milliseconds(platform::processor_time() - began) / counted;
            (timing.renderer, timing.geometry_passes) = ("cpu", 1 + u32::from(scene.look.shadows > 0.0));
            let note_end = |_, ()| {
                ends.push(Instant::now());
                Ok(())
            };
            film.draw(numbers, renderer, |_, _| Ok(()), note_end)?;
        }
        let ends = &ends[lanes.min(ends.len() / 2) - 1..];
        timing.frame_ms = milliseconds(ends[ends.len() - 1] - ends[0]) / (ends.len() - 1) as f64;
        timing.worst_frame_ms = ends.windows(2).map(|pair| milliseconds(pair[1] - pair[0])).fold(0.0, f64::max);
        Ok(timing)
    }
}

impl fmt::Display for VideoTiming {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { renderer, frame_ms, worst_frame_ms, prepare_ms, geometry_passes, .. } = self;
        write!(f, "renderer  {renderer}\nframe     {frame_ms:.2} ms, and at worst {worst_frame_ms:.2}")?;
        write!(f, "\nprepared  in {prepare_ms:.2} ms of processor time\npasses    {geometry_passes} over a triangle")?;
        if self.mesh_bytes > 0 {
            write!(
                f,
                "\nsent      {:.1} kB a frame\nholding   {:.1} MB",
                self.bytes_per_frame / 1e3,
                self.mesh_bytes as f64 / 1e6
            )?;
        }
        Ok(())
    }
}
