//! Describes the pipelines to Bevy's cache.

use crate::picture::gpu::meshes::{Blending, Drawable, LeafPaint, vertex_layout};
use crate::picture::gpu::shaders::ShaderFile;
use bevy::prelude::*;
use bevy::render::render_resource::binding_types::{sampler, texture_2d, uniform_buffer_sized};
use bevy::render::render_resource::*;

pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// A fragment shader, with the names that its `#ifdef`s find.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    pub file: ShaderFile,
    pub entry: &'static str,
    pub defines: Vec<&'static str>,
}

impl Program {
    pub fn new(file: ShaderFile, entry: &'static str) -> Self {
        Self { file, entry, defines: Vec::new() }
    }

    pub fn define_if(mut self, holds: bool, name: &'static str) -> Self {
        if holds {
            self.defines.push(name);
        }
        self
    }
}

/// What a pass does with its depth buffer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DepthUse {
    /// Clears it, and keeps the nearest.
    Fill,
    /// Leaves it as it is, and draws only what is nearer.
    Test,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PipelineKey {
    pub program: Program,
    /// What the pipeline draws. With `None` it fills the target.
    pub drawable: Option<Drawable>,
    pub inputs: Vec<TextureFormat>,
    pub outputs: Vec<TextureFormat>,
    pub depth: Option<DepthUse>,
    pub samples: u32,
}

/// The three uniforms and the two samplers of `uniforms.wgsl`, and then some textures.
pub fn pass_layout(inputs: &[TextureFormat]) -> BindGroupLayoutDescriptor {
    let uniform = uniform_buffer_sized(false, None);
    let textures =
        inputs.iter().map(|&format| texture_2d(TextureSampleType::Float { filterable: format != DEPTH_FORMAT }));
    let samplers = [SamplerBindingType::Filtering, SamplerBindingType::NonFiltering].map(sampler);
    let bindings = [uniform; 3].into_iter().chain(samplers).chain(textures);
    let entries: Vec<_> = (0..).zip(bindings).map(|(at, own)| own.build(at, ShaderStages::VERTEX_FRAGMENT)).collect();
    BindGroupLayoutDescriptor::new("pass", &entries)
}

/// A chunk's records, the atlas, and the rectangles of the images in the atlas.
pub fn leaves_layout() -> BindGroupLayoutDescriptor {
    let atlas = texture_2d(TextureSampleType::Float { filterable: true });
    let bindings = (texture_2d(TextureSampleType::Uint), atlas, uniform_buffer_sized(false, None));
    BindGroupLayoutDescriptor::new(
        "leaves",
        &BindGroupLayoutEntries::sequential(ShaderStages::VERTEX_FRAGMENT, bindings),
    )
}

/// A model's texture, and its sampler.
pub fn texture_layout() -> BindGroupLayoutDescriptor {
    let bindings = (texture_2d(TextureSampleType::Float { filterable: true }), sampler(SamplerBindingType::Filtering));
    BindGroupLayoutDescriptor::new("texture", &BindGroupLayoutEntries::sequential(ShaderStages::FRAGMENT, bindings))
}

fn blend_state(drawable: Drawable) -> Option<BlendState> {
    let with = |src_factor, operation| BlendComponent { src_factor, dst_factor: BlendFactor::One, operation };
    let (greatest, sum) = (with(BlendFactor::One, BlendOperation::Max), with(BlendFactor::One, BlendOperation::Add));
    match drawable {
        Drawable::Leaves(Blending::Greatest, _) => Some(BlendState { color: greatest, alpha: greatest }),
        // Each fragment takes no more than is left uncovered.
        Drawable::Leaves(Blending::Adding, _) => {
            Some(BlendState { color: with(BlendFactor::SrcAlphaSaturated, BlendOperation::Add), alpha: sum })
        }
        _ => None,
    }
}

impl PipelineKey {
    pub fn descriptor(&self) -> RenderPipelineDescriptor {
        let Self { program, drawable, .. } = self;
        let (shader, shader_defs): (_, Vec<_>) =
            (program.file.handle(), program.defines.iter().map(|&name| name.into()).collect());
        let vertex_entry = match drawable {
            None => "whole_target",
            Some(Drawable::Leaves(..)) => "leaf_vertex",
            Some(Drawable::Faces) => "face_vertex",
            Some(Drawable::Lines) => "line_vertex",
            Some(Drawable::Squares) => "square_vertex",
            Some(Drawable::Discs) => "disc_vertex",
        };
        let is_strip = drawable.is_some_and(|drawable| drawable.strip_length().is_some());
        let of_chunks = match drawable {
            Some(Drawable::Leaves(_, LeafPaint::Recorded)) => vec![leaves_layout()],
            Some(Drawable::Leaves(_, LeafPaint::OfModel)) => vec![leaves_layout(), texture_layout()],
            _ => Vec::new(),
        };
        let target = |&format: &TextureFormat| {
            Some(ColorTargetState { format, blend: drawable.and_then(blend_state), write_mask: ColorWrites::ALL })
        };
        RenderPipelineDescriptor {
            label: Some(program.entry.into()),
            layout: [pass_layout(&self.inputs)].into_iter().chain(of_chunks).collect(),
            vertex: VertexState {
                shader: shader.clone(),
                shader_defs: shader_defs.clone(),
                entry_point: Some(vertex_entry.into()),
                buffers: drawable.map(vertex_layout).into_iter().collect(),
            },
            primitive: PrimitiveState {
                topology: if is_strip { PrimitiveTopology::TriangleStrip } else { PrimitiveTopology::TriangleList },
                ..default()
            },
            depth_stencil: self.depth.map(|depth| DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(depth == DepthUse::Fill),
                depth_compare: Some(CompareFunction::Greater),
                stencil: default(),
                bias: default(),
            }),
            multisample: MultisampleState { count: self.samples, ..default() },
            fragment: Some(FragmentState {
                shader,
                shader_defs,
                entry_point: Some(program.entry.into()),
                targets: self.outputs.iter().map(target).collect(),
            }),
            ..default()
        }
    }
}
