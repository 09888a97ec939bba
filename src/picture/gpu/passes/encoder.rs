//! Encodes passes, and counts their work.

use super::cache::{Attachment, AttachmentShape, FrameCache};
use super::pipelines::{DepthUse, PipelineKey, Program, Subject, layer_layout, pass_layout, texture_layout};
use crate::base::{Error, Result};
use crate::picture::gpu::data::{DataTexture, Sender, new_texture};
use crate::picture::gpu::frame::FrameReport;
use crate::picture::gpu::meshes::{BoundingSphere, Chunk, Run, Upload};
use crate::picture::gpu::uniforms::AreaUniform;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::render::mesh::allocator::MeshAllocator;
use bevy::render::mesh::{RenderMesh, RenderMeshBufferInfo};
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::encase::internal::WriteInto;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The resources that outlast a frame. All of them belong to one device.
#[derive(Resource, Default)]
pub struct GpuCache {
    pipelines: FxHashMap<PipelineKey, CachedRenderPipelineId>,
    /// The textures to draw into, by their purpose and shape.
    targets: FrameCache<(&'static str, AttachmentShape), Attachment>,
    /// The uniform buffers by their content, so what stays the same is not sent again.
    uniforms: FrameCache<Vec<u8>, Buffer>,
    textures: FrameCache<AssetId<Image>, BindGroup>,
    sampler: Option<Sampler>,
}

#[derive(SystemParam)]
pub struct Gpu<'w> {
    device: Res<'w, RenderDevice>,
    queue: Res<'w, RenderQueue>,
    pipeline_cache: ResMut<'w, PipelineCache>,
    allocator: Res<'w, MeshAllocator>,
    meshes: Res<'w, RenderAssets<RenderMesh>>,
    images: Res<'w, RenderAssets<GpuImage>>,
    cache: ResMut<'w, GpuCache>,
}

/// The buffers of the scene's uniform and of a projection's.
#[derive(Clone)]
pub struct Uniforms {
    pub scene: Buffer,
    pub projection: Buffer,
}

/// What the chunks of one layer are drawn with.
pub struct LayerBindings {
    pub group: BindGroup,
    /// The buffers of its instances, each with its stride. Batches have none.
    pub instances: Vec<(Buffer, usize)>,
    pub has_patterns: bool,
}

/// A chunk as one frame draws it.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    pub chunk: &'a Chunk,
    pub layer: &'a LayerBindings,
    pub bounds: BoundingSphere,
    pub casts_shadows: bool,
}

impl Draw<'_> {
    fn subject(&self) -> Subject {
        if self.chunk.leaves.is_some() {
            Subject::Instances(self.chunk.drawable)
        } else {
            Subject::Batch(self.chunk.drawable)
        }
    }

    /// What the draws of one pipeline share, in the order in which they are drawn.
    pub fn sort(&self) -> impl Ord + use<> {
        (self.chunk.drawable, self.chunk.leaves.is_some(), self.layer.has_patterns)
    }
}

pub struct PassSetup<'a> {
    pub uniforms: &'a Uniforms,
    pub area: AreaUniform,
    pub inputs: Vec<&'a Attachment>,
    pub outputs: Vec<&'a Attachment>,
    /// What multisampled outputs are averaged into.
    pub resolved: Vec<&'a Attachment>,
    pub depth: Option<(&'a Attachment, DepthUse)>,
    /// The colour to clear the outputs to. Without one they keep what they hold.
    pub clear: Option<LinearRgba>,
    /// The part of the outputs that clip space spans, from their corner, and the part that is drawn.
    /// Both default to the whole.
    pub viewport: Option<UVec2>,
    pub scissor: Option<URect>,
}

impl<'a> PassSetup<'a> {
    /// A pass that clears its outputs.
    pub fn new(
        uniforms: &'a Uniforms,
        area: AreaUniform,
        inputs: Vec<&'a Attachment>,
        outputs: Vec<&'a Attachment>,
    ) -> Self {
        let clear = Some(LinearRgba::NONE);
        Self { uniforms, area, inputs, outputs, resolved: vec![], depth: None, clear, viewport: None, scissor: None }
    }

    fn key(&self, program: Program, subject: Subject) -> PipelineKey {
        PipelineKey {
            program,
            subject,
            inputs: self.inputs.len(),
            outputs: self.outputs.iter().map(|output| output.shape.format).collect(),
            depth: self.depth.map(|(_, depth)| depth),
            samples: self.outputs.first().map_or(1, |output| output.shape.samples),
        }
    }
}

pub struct Encoder<'a, 'w> {
    gpu: &'a mut Gpu<'w>,
    commands: CommandEncoder,
    pub report: FrameReport,
}

fn new_attachment(device: &RenderDevice, purpose: &'static str, shape: AttachmentShape) -> Attachment {
    let texture =
        new_texture(device, purpose, shape.size, shape.format, shape.samples, TextureUsages::RENDER_ATTACHMENT);
    Attachment { view: texture.create_view(&default()), shape }
}

fn missing() -> Error {
    Error::new("a mesh or an image did not reach the graphics adapter")
}

impl<'a, 'w> Encoder<'a, 'w> {
    pub fn new(gpu: &'a mut Gpu<'w>) -> Self {
        Self { commands: gpu.device.create_command_encoder(&default()), gpu, report: default() }
    }

    pub fn submit(self) -> FrameReport {
        self.gpu.queue.submit([self.commands.finish()]);
        let GpuCache { targets, uniforms, textures, .. } = &mut *self.gpu.cache;
        targets.end_frame();
        uniforms.end_frame();
        textures.end_frame();
        FrameReport { texture_bytes: targets.keys().map(|(_, shape)| shape.bytes()).sum(), ..self.report }
    }

    /// The same purpose and shape give the same texture, with what it last held.
    pub fn target(&mut self, purpose: &'static str, shape: AttachmentShape) -> Attachment {
        self.gpu.cache.targets.get((purpose, shape), |_| new_attachment(&self.gpu.device, purpose, shape))
    }

    /// Returns a texture that belongs to the caller.
    pub fn own_target(&self, purpose: &'static str, shape: AttachmentShape) -> Attachment {
        new_attachment(&self.gpu.device, purpose, shape)
    }

    pub fn sender(&mut self) -> Sender<'_> {
        Sender { device: &self.gpu.device, queue: &self.gpu.queue, sent_bytes: &mut self.report.sent_bytes }
    }

    pub fn data(&mut self, texture: &DataTexture) -> Result<Attachment> {
        let (view, size) = texture.send(&mut self.sender())?;
        Ok(Attachment { view, shape: AttachmentShape::new(size, texture.format) })
    }

    /// Stands in for an input that a pass does not read.
    pub fn blank(&mut self) -> Attachment {
        self.target("blank", AttachmentShape::new(UVec2::ONE, TextureFormat::Rgba8Unorm))
    }

    pub fn image(&self, id: Option<AssetId<Image>>) -> Result<Attachment> {
        let image = id.and_then(|id| self.gpu.images.get(id)).ok_or_else(missing)?;
        let shape = AttachmentShape::new(image.size_2d(), image.texture_descriptor.format);
        Ok(Attachment { view: image.texture_view.clone(), shape })
    }

    pub fn uniform(&mut self, value: &(impl ShaderType + WriteInto)) -> Buffer {
        let mut bytes = encase::UniformBuffer::new(Vec::new());
        bytes.write(value).expect("a vector grows to hold it");
        self.buffer(bytes.into_inner())
    }

    /// Returns a uniform buffer with some bytes.
    pub fn buffer(&mut self, bytes: Vec<u8>) -> Buffer {
        let Gpu { device, queue, cache, .. } = &mut *self.gpu;
        let mut sender = Sender { device, queue, sent_bytes: &mut self.report.sent_bytes };
        cache.uniforms.get(bytes, |contents| sender.buffer(contents, BufferUsages::UNIFORM))
    }

    /// Binds the textures and the uniform of `tables.wgsl`.
    pub fn layer_group(
        &self,
        [nets, words, stencils, vertices, atlas]: [&TextureView; 5],
        uniform: &Buffer,
    ) -> BindGroup {
        let entries =
            BindGroupEntries::sequential((nets, words, stencils, vertices, atlas, uniform.as_entire_binding()));
        self.gpu.device.create_bind_group(
            None,
            &self.gpu.pipeline_cache.get_bind_group_layout(&layer_layout()),
            &entries,
        )
    }

    /// Waits for a new pipeline to compile, since a frame without it would have a hole.
    fn pipeline(&mut self, key: PipelineKey) -> Result<RenderPipeline> {
        let Gpu { pipeline_cache, cache, .. } = &mut *self.gpu;
        let queue = |key: &PipelineKey| pipeline_cache.queue_render_pipeline(key.descriptor());
        let id = *cache.pipelines.entry(key).or_insert_with_key(queue);
        pipeline_cache.block_on_render_pipeline(id);
        match pipeline_cache.get_render_pipeline_state(id) {
            CachedPipelineState::Ok(Pipeline::RenderPipeline(pipeline)) => Ok(pipeline.clone()),
            CachedPipelineState::Err(error) => Err(Error::new(format_args!("a shader was refused ({error})"))),
            _ => Err(Error::new("a shader is missing")),
        }
    }

    fn begin(&mut self, pass: &PassSetup) -> wgpu::RenderPass<'static> {
        let area = self.uniform(&pass.area);
        let Gpu { device, pipeline_cache, cache, .. } = &mut *self.gpu;
        let bilinear =
            SamplerDescriptor { mag_filter: FilterMode::Linear, min_filter: FilterMode::Linear, ..default() };
        let sampler = BindingResource::Sampler(cache.sampler.get_or_insert_with(|| device.create_sampler(&bilinear)));
        let buffers = [&pass.uniforms.scene, &pass.uniforms.projection, &area].map(|buffer| buffer.as_entire_binding());
        let textures = pass.inputs.iter().map(|input| BindingResource::TextureView(&input.view));
        let resources = buffers.into_iter().chain([sampler]).chain(textures);
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| BindGroupEntry { binding, resource }).collect();
        let bindings = device.create_bind_group(
            None,
            &pipeline_cache.get_bind_group_layout(&pass_layout(pass.inputs.len())),
            &entries,
        );

        let load = pass.clear.map_or(LoadOp::Load, |colour| LoadOp::Clear(colour.into()));
        let mut colours = Vec::new();
        for (index, Attachment { view, .. }) in pass.outputs.iter().enumerate() {
            let resolve_target = pass.resolved.get(index).map(|target| &*target.view);
            let ops =
                Operations { load, store: if resolve_target.is_some() { StoreOp::Discard } else { StoreOp::Store } };
            colours.push(Some(RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops }));
        }
        let depth = pass.depth.map(|(target, depth)| {
            let load = if depth == DepthUse::Fill { LoadOp::Clear(0.0) } else { LoadOp::Load };
            let depth_ops = Some(Operations { load, store: StoreOp::Store });
            RenderPassDepthStencilAttachment { view: &target.view, depth_ops, stencil_ops: None }
        });
        let descriptor =
            RenderPassDescriptor { color_attachments: &colours, depth_stencil_attachment: depth, ..default() };
        let mut begun = self.commands.begin_render_pass(&descriptor).forget_lifetime();
        begun.set_bind_group(0, &*bindings, &[]);
        if let Some(size) = pass.viewport {
            begun.set_viewport(0.0, 0.0, size.x as f32, size.y as f32, 0.0, 1.0);
        }
        if let Some(scissor) = pass.scissor {
            begun.set_scissor_rect(scissor.min.x, scissor.min.y, scissor.width(), scissor.height());
        }
        begun
    }

    /// Runs a fragment shader at every texel of the outputs.
    pub fn fill(&mut self, pass: &PassSetup, program: Program) -> Result<()> {
        let pipeline = self.pipeline(pass.key(program, Subject::WholeTarget))?;
        let mut begun = self.begin(pass);
        begun.set_pipeline(&pipeline);
        begun.draw(0..3, 0..1);
        Ok(())
    }

    /// Runs a fragment shader at the texels of some of the runs in a buffer.
    pub fn fill_runs(
        &mut self,
        pass: &PassSetup,
        program: Program,
        group: &BindGroup,
        buffer: &Buffer,
        runs: Range<u32>,
    ) -> Result<()> {
        let pipeline = self.pipeline(pass.key(program, Subject::Runs))?;
        let mut begun = self.begin(pass);
        begun.set_pipeline(&pipeline);
        begun.set_bind_group(1, &**group, &[]);
        // WebGL has no first instance, so the buffer is bound from there.
        begun.set_vertex_buffer(0, *buffer.slice(u64::from(runs.start) * size_of::<Run>() as u64..));
        begun.draw(0..4, 0..runs.len() as u32);
        Ok(())
    }

    /// Draws chunks that are in the order of their [sorts](Draw::sort).
    pub fn draw(&mut self, pass: &PassSetup, draws: &[Draw], program: impl Fn(&Draw) -> Program) -> Result<()> {
        let mut begun = self.begin(pass);
        for alike in draws.chunk_by(|one, other| one.sort() == other.sort()) {
            let subject = alike[0].subject();
            begun.set_pipeline(&*self.pipeline(pass.key(program(&alike[0]), subject))?);
            let layouts = subject.vertex_buffers();
            for Draw { chunk, layer, .. } in alike {
                begun.set_bind_group(1, &*layer.group, &[]);
                if let Some(texture) = &chunk.texture {
                    begun.set_bind_group(2, &*self.texture_bindings(texture)?, &[]);
                }
                let first = chunk.leaves.as_ref().map_or(0, |leaves| u64::from(leaves.start));
                for (slot, (buffer, stride)) in (1..layouts.len() as u32).zip(&layer.instances) {
                    begun.set_vertex_buffer(slot, *buffer.slice(first * *stride as u64..));
                }
                self.draw_mesh(&mut begun, chunk, layouts[0].array_stride).ok_or_else(missing)?;
            }
        }
        Ok(())
    }

    fn texture_bindings(&mut self, texture: &Upload<Image>) -> Result<BindGroup> {
        let Gpu { device, pipeline_cache, cache, images, .. } = &mut *self.gpu;
        let (id, image) = texture.id().and_then(|id| Some((id, images.get(id)?))).ok_or_else(missing)?;
        Ok(cache.textures.get(id, |_| {
            let entries = BindGroupEntries::sequential((&image.texture_view, &image.sampler));
            device.create_bind_group(None, &pipeline_cache.get_bind_group_layout(&texture_layout()), &entries)
        }))
    }

    fn draw_mesh(&self, begun: &mut wgpu::RenderPass, chunk: &Chunk, stride: u64) -> Option<()> {
        let id = chunk.mesh.id()?;
        let (mesh, vertices) = (self.gpu.meshes.get(id)?, self.gpu.allocator.mesh_vertex_slice(&id)?);
        // WebGL has no base vertex, so the buffer is bound from the mesh's first.
        begun.set_vertex_buffer(0, *vertices.buffer.slice(u64::from(vertices.range.start) * stride..));
        match mesh.buffer_info {
            RenderMeshBufferInfo::NonIndexed => begun.draw(0..chunk.drawable.strip_length()?, 0..mesh.vertex_count),
            RenderMeshBufferInfo::Indexed { count, index_format } => {
                let indices = self.gpu.allocator.mesh_index_slice(&id)?;
                begun.set_index_buffer(*indices.buffer.slice(..), index_format);
                begun.draw_indexed(
                    indices.range.start..indices.range.start + count,
                    0,
                    0..chunk.leaves.as_ref().map_or(1, |leaves| leaves.len() as u32),
                );
            }
        }
        Some(())
    }
}
