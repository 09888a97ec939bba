//! Asks the GPU for a frame whenever the meshes, their points, the camera or the light have changed, and at no other time.

use super::choice::ChosenRenderer;
use super::content::ViewContent;
use super::meshes::Meshes;
use super::probing::Probing;
use super::sampling::Sampling;
use super::screen::{OnScreen, ViewImage};
use crate::base::lock;
use crate::picture::gpu::{Frame, Frames, Pose, target_image};
use crate::viewer::{Debounce, Notices, Phase, Waker};
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy_egui::{EguiTextureHandle, EguiUserTextures};
use std::sync::Arc;
use std::time::Duration;
use web_time::Instant;

/// An adapter that gave up samples gets them back once nothing has moved for this long.
const SETTLE_TIME: Duration = Duration::from_millis(250);

pub fn plugin(app: &mut App) {
    app.init_resource::<GpuFrames>()
        .init_resource::<Frames>()
        .init_resource::<EguiUserTextures>()
        .add_systems(Update, receive_errors.in_set(Phase::Receive))
        .add_systems(PostUpdate, request_frame.in_set(Phase::Show).run_if(not(resource_exists::<Probing>)));
}

#[derive(Resource, Default)]
pub struct GpuFrames {
    last: Option<Frame>,
    /// The moment at which `last` was asked for, if that was in the previous update.
    just_asked: Option<Instant>,
    sampling: Sampling,
    debounce: Debounce,
    target: Option<Handle<Image>>,
}

impl GpuFrames {
    /// Makes the next frame be drawn whether anything has changed or not.
    pub fn forget(&mut self) {
        self.last = None;
    }
}

/// Whether two frames cost about the same, so that the samples that suit one suit the other.
fn costs_alike(one: &Frame, other: &Frame) -> bool {
    let cost = |frame: &Frame| {
        (frame.region, frame.look.quality, frame.look.shadows > 0.0, frame.look.effective_ghost_opacity() == 1.0)
    };
    cost(one) == cost(other)
}

fn request_frame(
    mut state: ResMut<GpuFrames>,
    (mut frames, mut screen): (ResMut<Frames>, ResMut<OnScreen>),
    (mut images, mut textures): (ResMut<Assets<Image>>, ResMut<EguiUserTextures>),
    (content, mut meshes, waker): (ViewContent, ResMut<Meshes>, Res<Waker>),
) {
    let since_last = state.just_asked.take().map(|asked| asked.elapsed());
    let Some((wanted, built)) = content.request().zip(meshes.present.as_mut()) else { return state.forget() };
    let target = state.target.get_or_insert_with(|| images.reserve_handle()).clone();
    if !Arc::ptr_eq(&built.pose.snapshot, &wanted.snapshot) && built.meshes.follows(&wanted.snapshot) {
        built.pose = Arc::new(Pose::new(&built.meshes, &wanted.snapshot, Some(&built.pose)));
    }
    let look = built.meshes.look_lit_by(&wanted.snapshot.look);
    let mut frame = Frame::new(built.meshes.clone(), built.pose.clone(), look, wanted.view, target.clone());
    // Each set of meshes has poses of its own.
    let is_same =
        |last: &Frame| Arc::ptr_eq(&last.pose, &frame.pose) && (&last.look, last.view) == (&frame.look, frame.view);
    if state.last.as_ref().is_some_and(is_same) {
        if !state.debounce.poll(&waker) {
            return;
        }
    } else {
        if !state.last.as_ref().is_some_and(|last| costs_alike(last, &frame)) {
            state.sampling = default();
        }
        if let Some(took) = since_last {
            state.sampling.observe(took, frame.quality);
        }
        frame.quality = state.sampling.quality(frame.quality);
        state.just_asked = Some(Instant::now());
        state.debounce = default();
    }
    let is_draft = frame.quality != frame.look.quality;
    if is_draft {
        state.debounce.restart(SETTLE_TIME);
    }
    if state.last.as_ref().is_none_or(|last| last.region != frame.region) {
        let image = Image { sampler: ImageSampler::nearest(), ..target_image(frame.region.size()) };
        images.insert(&target, image).expect("the handle is held");
    }
    screen.show(ViewImage::Texture(textures.add_image(EguiTextureHandle::Strong(target))), built.drawn, is_draft);
    frames.next = Some(state.last.insert(frame).clone());
    waker.wake();
}

fn receive_errors(frames: Res<Frames>, mut renderer: ResMut<ChosenRenderer>, mut notices: ResMut<Notices>) {
    if let Some(error) = lock(&frames.last).error.take() {
        renderer.fall_back(&error, &mut notices);
    }
}
