//! Draws the frames of a video, in their order.
//!
//! The GPU draws one frame while the next is prepared. One frame keeps only a few processors busy, so those draw
//! several at once, in *lanes*. A frame depends only on the scene and its number, and so is the same either way.

use super::renderer::{PendingPicture, Renderer};
use crate::base::{Cancel, Error, Result};
use crate::picture::{Delivered, Delivery, Outlook, Stretch};
use crate::scene::document::Scene;
use crate::scene::evaluate::{Evaluator, Snapshot};
use std::sync::mpsc::sync_channel;

/// All lanes together may take about this much memory.
const LANE_BYTES: usize = 3 << 30;
/// A lane takes about this much for each sample, for each pixel, and for each tile that its shapes start from.
const BYTES_PER_SAMPLE: usize = 9;
const BYTES_PER_PIXEL: usize = 30;
const BYTES_PER_TILE: usize = 400;

/// The frames of a scene that [`as_recorded`](super::video::as_recorded) has returned.
pub struct Film<'a> {
    scene: &'a Scene,
    size: [u32; 2],
    delivery: Delivery,
    evaluator: Evaluator,
    stretch: Option<Stretch>,
    cancel: &'a Cancel,
}

/// A frame that is being drawn. Its errors name its number.
pub struct PendingFrame {
    number: u32,
    picture: PendingPicture,
}

fn in_frame(number: u32) -> impl Fn(Error) -> Error {
    move |error| error.within(format_args!("frame {number}"))
}

impl<'a> Film<'a> {
    /// It starts from the stages that `evaluator` has.
    pub fn new(
        scene: &'a Scene,
        size: [u32; 2],
        delivery: Delivery,
        evaluator: &Evaluator,
        cancel: &'a Cancel,
    ) -> Self {
        Self { scene, size, delivery, evaluator: evaluator.clone(), stretch: None, cancel }
    }

    pub fn snapshot(&mut self, number: u32) -> Result<Snapshot> {
        self.evaluator.snapshot(self.scene, self.scene.timeline.time_of(number)).map_err(in_frame(number))
    }

    pub fn start(&mut self, number: u32, renderer: &mut Renderer) -> Result<PendingFrame> {
        let Self { scene, size, delivery, cancel, .. } = *self;
        if renderer.is_gpu() {
            self.stretch = Stretch::holding(number, scene, size, &mut self.evaluator, self.stretch.take());
        }
        let snapshot = self.snapshot(number)?;
        let outlook = |snapshot: &Snapshot| match &mut self.stretch {
            Some(stretch) => stretch.outlook(snapshot),
            None => Outlook::of_still(snapshot, size),
        };
        Ok(PendingFrame {
            number,
            picture: renderer.start(snapshot, size, delivery, outlook, cancel).map_err(in_frame(number))?,
        })
    }

    pub fn finish(&self, frame: PendingFrame, renderer: &mut Renderer) -> Result<Delivered> {
        renderer.finish(frame.picture, self.cancel).map_err(in_frame(frame.number))
    }

    /// The number of frames that a renderer draws at once, of so many.
    pub fn lanes(&self, renderer: &Renderer, frames: usize) -> usize {
        let pixels = self.size[0] as usize * self.size[1] as usize;
        let figures = self.evaluator.stages.iter().filter_map(|stages| stages.figure.as_ref());
        let tiles: usize = figures.filter_map(|figure| Some(figure.attractor()?.shape.base().tiles.list.len())).sum();
        let per_pixel = BYTES_PER_PIXEL + BYTES_PER_SAMPLE * self.scene.look.quality.samples().pow(2);
        let most = (LANE_BYTES / (pixels * per_pixel + tiles * BYTES_PER_TILE)).min(frames).max(1);
        if renderer.is_gpu() { 1 } else { rayon::current_num_threads().min(most) }
    }

    /// Draws some frames. `pack` gets each where it was drawn, and `take` gets what that returns, in their order and on
    /// this thread. If a frame cannot be drawn, `take` still gets those before it.
    pub fn draw<T: Send>(
        mut self,
        numbers: &[u32],
        renderer: &mut Renderer,
        pack: impl Fn(Delivered, &mut Renderer) -> Result<T> + Sync,
        mut take: impl FnMut(u32, T) -> Result<()>,
    ) -> Result<()> {
        let lanes = self.lanes(renderer, numbers.len());
        if lanes == 1 {
            return self.draw_lane(numbers.iter().copied(), renderer, &pack, take);
        }
        let threads = rayon::current_num_threads().div_ceil(lanes);
        std::thread::scope(|scope| {
            let start_lane = |lane: usize| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::new)?;
                let mut film = Self::new(self.scene, self.size, self.delivery, &self.evaluator, self.cancel);
                let ((sender, receiver), pack) = (sync_channel(1), &pack);
                let own = numbers.iter().copied().skip(lane).step_by(lanes);
                scope.spawn(move || {
                    let send = |_, packed| sender.send(Ok(packed)).map_err(|_| Error::new("it is no longer wanted"));
                    if let Err(error) = pool.install(|| film.draw_lane(own, &mut Renderer::default(), pack, send)) {
                        _ = sender.send(Err(error));
                    }
                });
                Ok(receiver)
            };
            // Dropping the receivers ends the lanes.
            let receivers = (0..lanes).map(start_lane).collect::<Result<Vec<_>>>()?;
            numbers
                .iter()
                .zip(receivers.iter().cycle())
                .try_for_each(|(&number, lane)| take(number, lane.recv().map_err(Error::new)??))
        })
    }

    fn draw_lane<T>(
        &mut self,
        numbers: impl Iterator<Item = u32>,
        renderer: &mut Renderer,
        pack: &impl Fn(Delivered, &mut Renderer) -> Result<T>,
        mut take: impl FnMut(u32, T) -> Result<()>,
    ) -> Result<()> {
        let mut under_way: Option<PendingFrame> = None;
        for number in numbers.map(Some).chain([None]) {
            let next = number.map(|number| self.start(number, renderer)).transpose();
            if let Some(frame) = under_way.take() {
                take(frame.number, pack(self.finish(frame, renderer)?, renderer)?)?;
            }
            under_way = next?;
        }
        Ok(())
    }
}
