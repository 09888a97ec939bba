//! The frames of videos.

use super::*;
use crate::picture::Stretch;
use crate::scene::evaluate::Animation;

struct Video {
    gpu: Offscreen,
    scene: Scene,
    evaluator: Evaluator,
    stretch: Option<Stretch>,
}

struct Drawn {
    picture: Picture,
    /// How far it is from the processor's.
    miss: f64,
    sent_bytes: usize,
}

impl Video {
    fn new(name: &str, look: NamedLook, animation: Animation) -> Self {
        let (mut scene, mut evaluator) = (framed(name, look), Evaluator::default());
        animation.apply(&mut scene, &mut evaluator).unwrap();
        Self { gpu: open(), scene, evaluator, stretch: None }
    }

    fn frame(&mut self, number: u32) -> Drawn {
        self.stretch = Stretch::holding(number, &self.scene, SIZE, &mut self.evaluator, self.stretch.take());
        let snapshot = Arc::new(self.evaluator.snapshot(&self.scene, self.scene.timeline.time_of(number)).unwrap());
        let outlook = self.stretch.as_mut().unwrap().outlook(&snapshot);
        let picture = deliver(&mut self.gpu, &snapshot, SIZE, outlook, Delivery::Picture).into_picture();
        Drawn {
            miss: picture.difference(&by_processor(&snapshot, SIZE)),
            picture,
            sent_bytes: self.gpu.report.sent_bytes,
        }
    }
}

#[test]
fn every_frame_of_a_wave_sends_only_the_control_points() {
    let mut video = Video::new("genus-two", NamedLook::Studio, Animation::Wave);
    let (first, points) = (video.frame(0), video.scene.objects[0].geometry.control_points().unwrap().len());
    for number in [1, 60, 120, 200] {
        let Drawn { picture, miss, sent_bytes } = video.frame(number);
        assert!(sent_bytes <= 64 * points + SPARE_BYTES && miss < 1.7, "frame {number}: {sent_bytes}, {miss}");
        assert!(number == 1 || picture.difference(&first.picture) > 2.0 * miss);
    }
}

#[test]
fn a_frame_is_the_same_whichever_came_before_and_most_send_little() {
    for (name, look, animation, first) in [
        ("genus-two", NamedLook::Paper, Animation::Dissolve, 100),
        ("loop-gasket", NamedLook::Paper, Animation::Dive, 200),
        ("icosahedron", NamedLook::Studio, Animation::Endless, 40),
        ("genus-two", NamedLook::Paper, Animation::Dive, 150),
        ("menger", NamedLook::Paper, Animation::Dive, 20),
        ("sierpinski", NamedLook::Paper, Animation::Endless, 100),
    ] {
        let mut video = Video::new(name, look, animation);
        let frames: Vec<Drawn> = (first..first + 13).map(|number| video.frame(number)).collect();
        let mean_bytes = frames[1..].iter().map(|frame| frame.sent_bytes).sum::<usize>() / 12;
        assert!(mean_bytes < 200_000, "{name}: {mean_bytes}");
        // A pop would be a step away from the processor's picture, which has none.
        let misses: Vec<f64> = frames.iter().map(|frame| frame.miss).collect();
        assert!(misses.iter().all(|miss| *miss < 2.5), "{name}: {misses:?}");
        let alone = Video::new(name, look, animation).frame(first + 12).picture;
        assert!(alone.rgba() == frames[12].picture.rgba(), "{name}: {}", alone.difference(&frames[12].picture));
    }
}
