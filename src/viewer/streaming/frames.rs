//! Asks the GPU for a frame whenever the meshes, the camera or the light have changed, and at no other time.

use super::choice::ChosenRenderer;
use super::content::ViewContent;
use super::meshes::Meshes;
use super::sampling::Sampling;
use super::screen::{OnScreen, ViewImage};
use crate::gpu::{Frame, Frames, target_image};
use crate::sync::lock;
use crate::viewer::notices::Notices;
use crate::viewer::phase::Phase;
use crate::viewer::waker::{Pause, Waker};
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy_egui::{EguiTextureHandle, EguiUserTextures};
use std::sync::Arc;
use std::time::Duration;
use web_time::Instant;

/// An adapter that gave up samples gets them back once all has stayed put for this long.
const REST: Duration = Duration::from_millis(250);

pub fn plugin(app: &mut App) {
    app.init_resource::<GpuFrames>()
        .init_resource::<Frames>()
        .init_resource::<EguiUserTextures>()
        .add_systems(Update, hear_back.in_set(Phase::Receive))
        .add_systems(PostUpdate, ask.in_set(Phase::Show));
}

#[derive(Resource, Default)]
pub struct GpuFrames {
    last: Option<Frame>,
    /// When that was asked for, if it was in the update before this one.
    just_asked: Option<Instant>,
    sampling: Sampling,
    /// Whether it gives up no samples, however slow it is.
    pub keeps_its_samples: bool,
    pause: Pause,
    pub target: Option<Handle<Image>>,
}

impl GpuFrames {
    /// The next frame is drawn whether anything has changed or not.
    pub fn forget(&mut self) {
        self.last = None;
    }
}

/// Whether two frames cost about the same, so that the samples that suit one suit the other.
fn costs_alike(one: &Frame, other: &Frame) -> bool {
    let cost =
        |frame: &Frame| (frame.region, frame.look.quality, frame.look.shadows > 0.0, frame.look.backing() == 1.0);
    cost(one) == cost(other)
}

fn ask(
    mut own: ResMut<GpuFrames>,
    (mut frames, mut screen): (ResMut<Frames>, ResMut<OnScreen>),
    (mut images, mut textures): (ResMut<Assets<Image>>, ResMut<EguiUserTextures>),
    (content, meshes, waker): (ViewContent, Res<Meshes>, Res<Waker>),
) {
    let since_last = own.just_asked.take().map(|asked| asked.elapsed());
    let Some((wanted, built)) = content.request().zip(meshes.present.as_ref()) else { return own.forget() };
    let target = own.target.get_or_insert_with(|| images.reserve_handle()).clone();
    let (look, size) = (built.geometry.look_lit_by(&wanted.snapshot.look), wanted.view.size);
    let mut frame = Frame {
        geometry: built.geometry.clone(),
        view: wanted.view,
        quality: look.quality,
        look,
        is_transparent: false,
        region: URect::new(0, 0, size.x as u32, size.y as u32),
        continues: false,
        target: Some(target.clone()),
    };
    let is_same = |last: &Frame| {
        Arc::ptr_eq(&last.geometry, &frame.geometry) && (&last.look, last.view) == (&frame.look, frame.view)
    };
    if own.last.as_ref().is_some_and(is_same) {
        if !own.pause.ends(&waker) {
            return;
        }
    } else {
        if !own.last.as_ref().is_some_and(|last| costs_alike(last, &frame)) {
            own.sampling = default();
        }
        if !own.keeps_its_samples {
            since_last.into_iter().for_each(|took| own.sampling.observe(took, frame.quality));
            frame.quality = own.sampling.quality(frame.quality);
        }
        own.just_asked = Some(Instant::now());
        own.pause = default();
    }
    let is_draft = frame.quality != frame.look.quality;
    if is_draft {
        own.pause.restart(REST);
    }
    if own.last.as_ref().is_none_or(|last| last.region != frame.region) {
        let image = Image { sampler: ImageSampler::nearest(), ..target_image(frame.region.size()) };
        images.insert(&target, image).expect("the handle is held");
    }
    screen.show(ViewImage::Texture(textures.add_image(EguiTextureHandle::Strong(target))), built.drawn, is_draft);
    frames.next = Some(own.last.insert(frame).clone());
    waker.wake();
}

fn hear_back(frames: Res<Frames>, mut renderer: ResMut<ChosenRenderer>, mut notices: ResMut<Notices>) {
    if let Some(error) = lock(&frames.last).error.take() {
        renderer.fall_back(&error, &mut notices);
    }
}
