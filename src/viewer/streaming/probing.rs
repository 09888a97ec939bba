//! Has the window's adapter draw a known picture before it draws the view. One that gets it wrong counts as none.

use super::choice::ChosenRenderer;
use crate::base::{Cancel, Error, Result, lock};
use crate::picture::Outlook;
use crate::picture::gpu::{Frame, Frames, MeshRequest, Pose, Probe, target_image};
use crate::viewer::{Notices, Phase, Waker};
use bevy::prelude::*;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::renderer::RenderDevice;
use std::sync::Arc;

pub fn plugin(app: &mut App) {
    let systems = (begin.run_if(resource_exists::<RenderDevice>), advance.run_if(resource_exists::<Probing>));
    app.add_systems(PostUpdate, systems.chain().in_set(Phase::Request)).add_observer(judge);
}

/// It exists while the picture is under way, and the view waits for as long.
#[derive(Resource)]
pub struct Probing {
    probe: Probe,
    frame: Frame,
    /// The number of frames that had been drawn before.
    drawn_before: u64,
    readback: Option<Entity>,
}

impl Probing {
    fn new(
        meshes: &mut Assets<Mesh>,
        images: &mut Assets<Image>,
        longest_texture: u32,
        drawn_before: u64,
    ) -> Result<Self> {
        let probe = Probe::new()?;
        let (snapshot, view) = (&probe.snapshot, probe.snapshot.camera.view(Probe::SIZE));
        let request =
            MeshRequest::new(snapshot, view, Outlook::of_still(snapshot, Probe::SIZE), usize::MAX, longest_texture);
        let built = request.build(None, &mut default(), &Cancel::default());
        let built = built.ok_or_else(|| Error::new("the graphics adapter has no room for a test picture"))?;
        built.send(meshes, images, usize::MAX);
        let (pose, target) =
            (Arc::new(Pose::new(&built, snapshot, None)), images.add(target_image(Probe::SIZE.into())));
        let frame = Frame::new(Arc::new(built), pose, snapshot.look.clone(), view, target);
        Ok(Self { probe, frame, drawn_before, readback: None })
    }
}

/// Each device is tried once it is to draw, and again if it is chosen after it has failed.
fn begin(
    mut commands: Commands,
    (device, frames, probing): (Res<RenderDevice>, Res<Frames>, Option<Res<Probing>>),
    (mut meshes, mut images): (ResMut<Assets<Mesh>>, ResMut<Assets<Image>>),
    (mut renderer, mut notices): (ResMut<ChosenRenderer>, ResMut<Notices>),
) {
    if device.is_changed() {
        renderer.is_believed = false;
    }
    if let Some(probing) = probing {
        if device.is_changed() || !renderer.is_gpu() {
            end(&mut commands, &probing);
        }
    } else if renderer.is_gpu() && !renderer.is_believed {
        let (longest_texture, drawn) = (device.limits().max_texture_dimension_2d, lock(&frames.last).number);
        match Probing::new(&mut meshes, &mut images, longest_texture, drawn) {
            Ok(probing) => commands.insert_resource(probing),
            Err(error) => renderer.fall_back(&error, &mut notices),
        }
    }
}

fn advance(mut commands: Commands, mut probing: ResMut<Probing>, mut frames: ResMut<Frames>, waker: Res<Waker>) {
    waker.wake();
    if lock(&frames.last).number == probing.drawn_before {
        frames.next = Some(probing.frame.clone());
    } else if let (None, Some(target)) = (probing.readback, &probing.frame.target) {
        probing.readback = Some(commands.spawn(Readback::texture(target.clone())).id());
    }
}

fn judge(
    read: On<ReadbackComplete>,
    mut commands: Commands,
    probing: Option<Res<Probing>>,
    (mut renderer, mut notices, waker): (ResMut<ChosenRenderer>, ResMut<Notices>, Res<Waker>),
) {
    let Some(probing) = probing.filter(|probing| probing.readback == Some(read.entity)) else { return };
    match probing.probe.check(read.data.as_chunks().0) {
        Ok(()) => renderer.is_believed = true,
        Err(error) => {
            renderer.has_hardware = false;
            renderer.fall_back(&error, &mut notices);
        }
    }
    end(&mut commands, &probing);
    waker.wake();
}

fn end(commands: &mut Commands, probing: &Probing) {
    if let Some(entity) = probing.readback {
        commands.entity(entity).try_despawn();
    }
    commands.remove_resource::<Probing>();
}
