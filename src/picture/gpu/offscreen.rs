//! Draws pictures with no window and no display, and reads them back.

use super::adapter::{self, Adapter};
use super::budget::{LARGEST_REGION, OFFSCREEN_BYTES};
use super::data::size_of_list;
use super::frame::{Frame, FrameReport, Frames, planes_image, target_image};
use super::meshes::{MeshRequest, Pose, SceneMeshes};
use super::probe::Probe;
use super::uniforms::occlusion_cell;
use crate::base::{Cancel, Error, Result, lock};
use crate::model::io::write::{Picture, yuv};
use crate::picture::draw::coverage::CoverageCache;
use crate::picture::{Delivered, Delivery, Outlook};
use crate::scene::document::View;
use crate::scene::evaluate::Snapshot;
use bevy::camera::CameraPlugin;
use bevy::mesh::MeshPlugin;
use bevy::prelude::*;
use bevy::render::error_handler::{RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{RenderApp, RenderPlugin};
use bevy::window::ExitCondition;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

/// A Bevy app that has nothing but the renderer.
pub struct Offscreen {
    pub(super) app: App,
    pub(super) last: Option<(Arc<SceneMeshes>, Arc<Pose>)>,
    coverages: CoverageCache,
    /// The images for the picture and for its planes, with their sizes.
    targets: [Option<(UVec2, Handle<Image>)>; 2],
    pub(super) largest_region: u32,
    /// The work of the last picture. Its bytes include those of Bevy's meshes and images.
    pub report: FrameReport,
}

/// What has gone wrong with the device.
#[derive(Resource)]
struct Failure(Error);

/// A picture whose last region is still on its way from the adapter.
pub struct Readback {
    delivery: Delivery,
    /// The texels that are read back. They are the picture, unless the adapter has made so many bytes of planes.
    texels: Picture,
    planes: Option<usize>,
    last: Option<RegionCopy>,
}

pub(super) struct RegionCopy {
    region: URect,
    buffer: wgpu::Buffer,
    bytes_per_row: usize,
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<std::result::Result<(), wgpu::BufferAsyncError>>,
}

impl Offscreen {
    /// Opens an adapter, and refuses one that does not draw a known picture.
    pub fn new(adapter: Adapter) -> Result<Self> {
        let render = RenderPlugin {
            render_creation: adapter.open()?.into(),
            synchronous_pipeline_compilation: true,
            ..default()
        };
        let no_window = WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
        let mut app = App::new();
        app.add_plugins((MinimalPlugins, AssetPlugin::default(), no_window, render));
        app.add_plugins((ImagePlugin::default(), MeshPlugin, CameraPlugin, super::plugin));
        app.insert_resource(RenderErrorHandler(|error, world, _| {
            world.get_resource_or_insert_with(|| Failure(adapter::cause_of(error)));
            RenderErrorPolicy::StopRendering
        }));
        app.finish();
        app.cleanup();
        let largest_region =
            LARGEST_REGION.min(app.world().resource::<RenderDevice>().limits().max_texture_dimension_2d);
        let mut own =
            Self { app, last: None, coverages: default(), targets: default(), largest_region, report: default() };
        let (probe, cancel) = (Probe::new()?, Cancel::default());
        let (view, outlook) =
            (probe.snapshot.camera.view(Probe::SIZE), Outlook::of_still(&probe.snapshot, Probe::SIZE));
        let started = own.start(&probe.snapshot, view, outlook, Delivery::Picture, &cancel)?;
        probe.check(&own.finish(started)?.into_picture().pixels)?;
        Ok(own)
    }

    /// The memory that the last picture's geometry takes on the adapter.
    pub fn mesh_bytes(&self) -> usize {
        self.last.as_ref().map_or(0, |(meshes, _)| meshes.bytes())
    }

    pub fn device(&self) -> &RenderDevice {
        self.app.world().resource()
    }

    /// Sets the adapter to work on a picture. The next may be started before this one is finished.
    pub fn start(
        &mut self,
        snapshot: &Arc<Snapshot>,
        view: View,
        outlook: Outlook,
        delivery: Delivery,
        cancel: &Cancel,
    ) -> Result<Readback> {
        let longest_texture = self.device().limits().max_texture_dimension_2d;
        let request = MeshRequest::new(snapshot, view, outlook, OFFSCREEN_BYTES, longest_texture);
        let (meshes, pose) = self.prepare(request, cancel)?;
        let (look, size) = (&snapshot.look, UVec2::new(view.size.x as u32, view.size.y as u32));
        let regions = regions(size, self.largest_region / occlusion_cell(&view) * occlusion_cell(&view));
        let target = self.target(0, target_image(regions[0].size()));
        let mut frame =
            Frame { is_transparent: look.transparent, ..Frame::new(meshes, pose, look.clone(), view, target.clone()) };
        if let (Delivery::Planes { has_alpha }, [_]) = (delivery, &regions[..]) {
            let bytes = yuv::length(size.into(), has_alpha);
            let (planes, size) = (self.target(1, planes_image(bytes)), size_of_list(bytes.div_ceil(4) as u32));
            self.draw(Frame { planes: Some(planes.clone()), ..frame }, cancel)?;
            let last = Some(self.copy(&planes, URect { min: UVec2::ZERO, max: size })?);
            return Ok(Readback { delivery, texels: blank(size), planes: Some(bytes), last });
        }
        if regions.len() > 1 && look.occlusion > 0.0 {
            for &region in &regions {
                self.draw(Frame { region, target: None, ..frame.clone() }, cancel)?;
                frame.continues = true;
            }
        }
        let is_read = delivery != Delivery::Nothing;
        let mut readback =
            Readback { delivery, texels: blank(if is_read { size } else { UVec2::ZERO }), planes: None, last: None };
        for region in regions {
            self.draw(Frame { region, ..frame.clone() }, cancel)?;
            frame.continues = true;
            if is_read && let Some(earlier) = readback.last.replace(self.copy(&target, region)?) {
                self.receive(earlier, &mut readback.texels)?;
            }
        }
        Ok(readback)
    }

    /// Waits for the adapter.
    pub fn finish(&mut self, Readback { delivery, mut texels, planes, last }: Readback) -> Result<Delivered> {
        match last {
            Some(copy) => self.receive(copy, &mut texels)?,
            None => _ = self.device().poll(wgpu::PollType::wait_indefinitely()).map_err(Error::new)?,
        }
        let Some(bytes) = planes else { return Ok(delivery.of(texels, &mut Vec::new())) };
        let mut planes = texels.pixels.into_flattened();
        planes.truncate(bytes);
        Ok(Delivered::Planes(planes))
    }

    fn prepare(&mut self, request: MeshRequest, cancel: &Cancel) -> Result<(Arc<SceneMeshes>, Arc<Pose>)> {
        let (last, snapshot) = (self.last.take(), request.snapshot.clone());
        let built = request.build(last.as_ref().map(|(meshes, _)| &**meshes), &mut self.coverages, cancel);
        cancel.check()?;
        let too_large = || Error::new(format_args!("the scene's meshes would take over {} MB", OFFSCREEN_BYTES >> 20));
        let meshes = built.ok_or_else(too_large)?;
        let pose = Pose::new(&meshes, &snapshot, last.as_ref().map(|(_, pose)| &**pose));
        let sent_bytes = self.app.world_mut().resource_scope(|world, mut assets: Mut<Assets<Mesh>>| {
            meshes.send(&mut assets, &mut world.resource_mut(), usize::MAX)
        });
        self.report = FrameReport { sent_bytes, ..default() };
        Ok(self.last.insert((Arc::new(meshes), Arc::new(pose))).clone())
    }

    /// Returns one of the targets, which is replaced by `image` unless it has that size.
    pub(super) fn target(&mut self, which: usize, image: Image) -> Handle<Image> {
        let size = image.size();
        self.targets[which].take_if(|(own, _)| *own != size);
        let add = || (size, self.app.world_mut().resource_mut::<Assets<Image>>().add(image));
        self.targets[which].get_or_insert_with(add).1.clone()
    }

    fn draw(&mut self, frame: Frame, cancel: &Cancel) -> Result<()> {
        cancel.check()?;
        let continues = frame.continues;
        self.app.world_mut().resource_mut::<Frames>().next = Some(frame);
        let report = self.update()?;
        let sent_bytes = self.report.sent_bytes + report.sent_bytes;
        let outcome = report.error.clone().map_or(Ok(()), Err);
        self.report = FrameReport { sent_bytes, ..if continues { self.report.clone() } else { report } };
        outcome
    }

    /// Returns the report of the last frame.
    fn update(&mut self) -> Result<FrameReport> {
        self.app.update();
        let world = self.app.world();
        if let Some(failure) = world.get_resource::<Failure>() {
            return Err(failure.0.clone());
        }
        Ok(lock(&world.resource::<Frames>().last).clone())
    }

    pub(super) fn copy(&self, target: &Handle<Image>, region: URect) -> Result<RegionCopy> {
        let images = self.app.sub_app(RenderApp).world().resource::<RenderAssets<GpuImage>>();
        let image = images.get(target).ok_or_else(|| Error::new("the graphics adapter has no room for the picture"))?;
        let (device, bytes_per_row) =
            (self.device().wgpu_device(), RenderDevice::align_copy_bytes_per_row(4 * region.width() as usize));
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("readback"),
            size: bytes_per_row as u64 * u64::from(region.height()),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(bytes_per_row as u32), ..default() };
        let size = wgpu::Extent3d { width: region.width(), height: region.height(), depth_or_array_layers: 1 };
        let mut commands = device.create_command_encoder(&default());
        commands.copy_texture_to_buffer(
            image.texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            size,
        );
        let submission = self.app.world().resource::<RenderQueue>().submit([commands.finish()]);
        let (report, mapped) = channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| _ = report.send(outcome));
        Ok(RegionCopy { region, buffer, bytes_per_row, submission, mapped })
    }

    pub(super) fn receive(&mut self, copy: RegionCopy, picture: &mut Picture) -> Result<()> {
        let RegionCopy { region, buffer, bytes_per_row, submission, mapped } = copy;
        let waited = self.device().poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None });
        // Bevy looks for errors at the start of an update. A lost device has destroyed the buffer, even a mapped one.
        self.update()?;
        if waited.is_err() || mapped.try_recv() != Ok(Ok(())) {
            return Err(Error::new("the graphics adapter did not give the picture back"));
        }
        let (bytes, columns) = (buffer.get_mapped_range(..), region.min.x as usize..region.max.x as usize);
        let rows = picture.pixels.chunks_mut(picture.width as usize).skip(region.min.y as usize);
        for (row, bytes) in rows.zip(bytes.chunks(bytes_per_row)) {
            row[columns.clone()].as_flattened_mut().copy_from_slice(&bytes[..4 * columns.len()]);
        }
        Ok(())
    }
}

fn blank(size: UVec2) -> Picture {
    Picture { width: size.x, height: size.y, pixels: vec![[0; 4]; size.x as usize * size.y as usize] }
}

/// Cuts a picture into regions, row by row. The first is the largest.
fn regions(size: UVec2, side: u32) -> Vec<URect> {
    let starts = |length: u32| (0..length).step_by(side as usize);
    let corners = starts(size.y).flat_map(|top| starts(size.x).map(move |left| UVec2::new(left, top)));
    corners.map(|min| URect { min, max: size.min(min + side) }).collect()
}
