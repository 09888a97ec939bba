//! Draws pictures with no window and no display, and reads them back.

use super::adapter::{self, Adapter};
use super::frame::{Frame, FrameReport, Frames, target_image};
use super::meshes::{MeshRequest, SceneMeshes, Sent, Tolerance};
use super::uniforms::occlusion_cell;
use crate::base::{Cancel, Error, Result, lock};
use crate::model::io::write::Picture;
use crate::picture::Highlight;
use crate::picture::draw::coverage::CoverageCache;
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

/// The limit on the meshes and images of one picture.
const MOST_BYTES: usize = 768 << 20;
/// A larger picture is drawn in regions of at most this many pixels a side.
const LARGEST_REGION: u32 = 4096;

/// A Bevy app that has nothing but the renderer.
pub struct Offscreen {
    app: App,
    pub(super) meshes: Option<Arc<SceneMeshes>>,
    coverages: CoverageCache,
    target: Option<(UVec2, Handle<Image>)>,
    pub(super) largest_region: u32,
    pub(super) tolerance: Tolerance,
    /// What was sent for the last picture.
    pub(super) sent: Sent,
}

/// What has gone wrong with the device.
#[derive(Resource)]
struct Failure(Error);

/// A picture whose last region is still on its way from the adapter.
pub struct Readback {
    picture: Picture,
    last: Option<RegionCopy>,
}

struct RegionCopy {
    region: URect,
    buffer: wgpu::Buffer,
    bytes_per_row: usize,
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<std::result::Result<(), wgpu::BufferAsyncError>>,
}

impl Offscreen {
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
        let (coverages, tolerance) = (CoverageCache::default(), Tolerance::NONE);
        Ok(Self { app, meshes: None, coverages, target: None, largest_region, tolerance, sent: Sent::default() })
    }

    pub fn device(&self) -> &RenderDevice {
        self.app.world().resource()
    }

    /// Sets the adapter to work on a picture. The next may be started before this one is finished.
    pub fn start(
        &mut self,
        snapshot: &Arc<Snapshot>,
        view: View,
        highlight: Option<Highlight>,
        cancel: &Cancel,
    ) -> Result<Readback> {
        let longest_texture = self.device().limits().max_texture_dimension_2d;
        let request = MeshRequest {
            snapshot: snapshot.clone(),
            view,
            highlight,
            coarseness: 1.0,
            most_bytes: MOST_BYTES,
            longest_texture,
        };
        let meshes = self.meshes_for(request, cancel)?;
        let (look, size) = (&snapshot.look, UVec2::new(view.size.x as u32, view.size.y as u32));
        let regions = regions(size, self.largest_region / occlusion_cell(&view) * occlusion_cell(&view));
        let mut frame = Frame {
            meshes,
            look: look.clone(),
            view,
            quality: look.quality,
            is_transparent: look.transparent,
            region: URect::default(),
            continues: false,
            target: None,
        };
        let target = self.target(regions[0].size());
        let mut draw = |own: &mut Self, region: URect, target: Option<Handle<Image>>| {
            cancel.check()?;
            own.draw(Frame { region, target, ..frame.clone() })?;
            frame.continues = true;
            Ok::<(), Error>(())
        };
        if regions.len() > 1 && look.occlusion > 0.0 {
            for &region in &regions {
                draw(self, region, None)?;
            }
        }
        let pixels = vec![[0; 4]; size.x as usize * size.y as usize];
        let mut readback = Readback { picture: Picture { width: size.x, height: size.y, pixels }, last: None };
        for region in regions {
            draw(self, region, Some(target.clone()))?;
            if let Some(earlier) = readback.last.replace(self.copy(&target, region)?) {
                self.receive(earlier, &mut readback.picture)?;
            }
        }
        Ok(readback)
    }

    /// Waits for the adapter.
    pub fn finish(&mut self, Readback { mut picture, last }: Readback) -> Result<Picture> {
        if let Some(copy) = last {
            self.receive(copy, &mut picture)?;
        }
        Ok(picture)
    }

    fn meshes_for(&mut self, request: MeshRequest, cancel: &Cancel) -> Result<Arc<SceneMeshes>> {
        let meshes = match self.meshes.take() {
            Some(last) if last.serves(&request, self.tolerance) => last,
            last => {
                let built = request.build(last.as_deref(), self.tolerance, &mut self.coverages, cancel);
                cancel.check()?;
                let too_large =
                    || Error::new(format_args!("the scene's meshes would take over {} MB", MOST_BYTES >> 20));
                Arc::new(built.ok_or_else(too_large)?)
            }
        };
        self.sent = self.app.world_mut().resource_scope(|world, mut assets: Mut<Assets<Mesh>>| {
            meshes.send(&mut assets, &mut world.resource_mut(), usize::MAX)
        });
        Ok(self.meshes.insert(meshes).clone())
    }

    fn target(&mut self, size: UVec2) -> Handle<Image> {
        self.target.take_if(|(own, _)| *own != size);
        let add = || (size, self.app.world_mut().resource_mut::<Assets<Image>>().add(target_image(size)));
        self.target.get_or_insert_with(add).1.clone()
    }

    fn draw(&mut self, frame: Frame) -> Result<()> {
        self.app.world_mut().resource_mut::<Frames>().next = Some(frame);
        self.update()?.error.map_or(Ok(()), Err)
    }

    /// Returns the report of the last frame.
    pub(super) fn update(&mut self) -> Result<FrameReport> {
        self.app.update();
        let world = self.app.world();
        if let Some(failure) = world.get_resource::<Failure>() {
            return Err(failure.0.clone());
        }
        Ok(lock(&world.resource::<Frames>().last).clone())
    }

    fn copy(&self, target: &Handle<Image>, region: URect) -> Result<RegionCopy> {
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

    fn receive(&mut self, copy: RegionCopy, picture: &mut Picture) -> Result<()> {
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

/// Cuts a picture into regions, row by row. The first is the largest.
fn regions(size: UVec2, side: u32) -> Vec<URect> {
    let starts = |length: u32| (0..length).step_by(side as usize);
    let corners = starts(size.y).flat_map(|top| starts(size.x).map(move |left| UVec2::new(left, top)));
    corners.map(|min| URect { min, max: size.min(min + side) }).collect()
}
