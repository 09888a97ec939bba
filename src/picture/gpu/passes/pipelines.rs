//! Describes the pipelines to Bevy's cache.

use crate::picture::gpu::meshes::{Drawable, LeafPaint, batch_layout, instance_layouts, tessellation_layout};
use crate::picture::gpu::shaders::ShaderFile;
use crate::scene::document::{Colouring, Look, Material};
use bevy::mesh::VertexBufferLayout;
use bevy::prelude::*;
use bevy::render::render_resource::binding_types::{sampler, texture_2d, uniform_buffer_sized};
use bevy::render::render_resource::*;

pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// A fragment shader, with the names that its `#ifdef`s find, and the way in which it meets what is drawn already.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    pub file: ShaderFile,
    pub entry: &'static str,
    pub defines: Vec<&'static str>,
    pub blend: Option<BlendState>,
}

impl Program {
    pub fn new(file: ShaderFile, entry: &'static str) -> Self {
        Self { file, entry, defines: Vec::new(), blend: None }
    }

    pub fn define_if(mut self, holds: bool, name: &'static str) -> Self {
        if holds {
            self.defines.push(name);
        }
        self
    }

    /// Adds the names that `light.wgsl` needs for a look.
    pub fn lit(self, look: &Look, has_shadows: bool) -> Self {
        let material = match look.material {
            Material::Paper => "PAPER",
            Material::Matte => "MATTE",
            Material::Glossy => "GLOSSY",
            Material::Metal => "METAL",
        };
        self.define_if(true, material)
            .define_if(look.colouring == Colouring::Zebra, "ZEBRA")
            .define_if(has_shadows, "SHADOWS")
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

/// What a pipeline draws.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    WholeTarget,
    /// Runs of texels in a list.
    Runs,
    /// A mesh with positions of its own.
    Batch(Drawable),
    /// A tessellation for each leaf of a list.
    Instances(Drawable),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PipelineKey {
    pub program: Program,
    pub subject: Subject,
    pub inputs: usize,
    pub outputs: Vec<TextureFormat>,
    pub depth: Option<DepthUse>,
    pub samples: u32,
}

/// The three uniforms and the sampler of `uniforms.wgsl`, and then some textures.
pub fn pass_layout(inputs: usize) -> BindGroupLayoutDescriptor {
    let uniform = uniform_buffer_sized(false, None);
    let textures = std::iter::repeat_n(texture_2d(TextureSampleType::Float { filterable: true }), inputs);
    let bindings = [uniform, uniform, uniform, sampler(SamplerBindingType::Filtering)].into_iter().chain(textures);
    let entries: Vec<_> = (0..).zip(bindings).map(|(at, own)| own.build(at, ShaderStages::VERTEX_FRAGMENT)).collect();
    BindGroupLayoutDescriptor::new("pass", &entries)
}

/// The four lists, the atlas and the uniform of `tables.wgsl`.
pub fn layer_layout() -> BindGroupLayoutDescriptor {
    let (list, atlas) =
        (texture_2d(TextureSampleType::Uint), texture_2d(TextureSampleType::Float { filterable: true }));
    let bindings = (list, list, list, list, atlas, uniform_buffer_sized(false, None));
    BindGroupLayoutDescriptor::new(
        "layer",
        &BindGroupLayoutEntries::sequential(ShaderStages::VERTEX_FRAGMENT, bindings),
    )
}

/// A model's texture, and its sampler.
pub fn texture_layout() -> BindGroupLayoutDescriptor {
    let bindings = (texture_2d(TextureSampleType::Float { filterable: true }), sampler(SamplerBindingType::Filtering));
    BindGroupLayoutDescriptor::new("texture", &BindGroupLayoutEntries::sequential(ShaderStages::FRAGMENT, bindings))
}

impl Subject {
    fn vertex_entry(self) -> String {
        let (prefix, drawable) = match self {
            Self::WholeTarget => return "whole_target".into(),
            Self::Runs => return "run_vertex".into(),
            Self::Batch(drawable) => ("", drawable),
            Self::Instances(drawable) => ("listed_", drawable),
        };
        let name = match drawable {
            Drawable::Leaves(..) => "leaf",
            Drawable::Faces => "face",
            Drawable::Lines => "line",
            Drawable::Squares => "square",
            Drawable::Discs => "disc",
        };
        format!("{prefix}{name}_vertex")
    }

    pub fn vertex_buffers(self) -> Vec<VertexBufferLayout> {
        match self {
            Self::WholeTarget => Vec::new(),
            Self::Runs => {
                vec![VertexBufferLayout::from_vertex_formats(VertexStepMode::Instance, [VertexFormat::Uint32x4])]
            }
            Self::Batch(drawable) => vec![batch_layout(drawable)],
            Self::Instances(drawable) => {
                [tessellation_layout(drawable)].into_iter().chain(instance_layouts(drawable)).collect()
            }
        }
    }
}

impl PipelineKey {
    pub fn descriptor(&self) -> RenderPipelineDescriptor {
        let Self { program, subject, .. } = self;
        let (shader, shader_defs): (_, Vec<_>) =
            (program.file.handle(), program.defines.iter().map(|&name| name.into()).collect());
        let is_strip = match subject {
            Subject::Runs => true,
            Subject::Batch(drawable) => drawable.strip_length().is_some(),
            Subject::WholeTarget | Subject::Instances(_) => false,
        };
        let of_chunks = match subject {
            Subject::WholeTarget => Vec::new(),
            Subject::Batch(Drawable::Leaves(_, LeafPaint::OfModel))
            | Subject::Instances(Drawable::Leaves(_, LeafPaint::OfModel)) => {
                vec![layer_layout(), texture_layout()]
            }
            _ => vec![layer_layout()],
        };
        let target = |&format: &TextureFormat| {
            Some(ColorTargetState { format, blend: program.blend, write_mask: ColorWrites::ALL })
        };
        RenderPipelineDescriptor {
            label: Some(program.entry.into()),
            layout: [pass_layout(self.inputs)].into_iter().chain(of_chunks).collect(),
            vertex: VertexState {
                shader: shader.clone(),
                shader_defs: shader_defs.clone(),
                entry_point: Some(subject.vertex_entry().into()),
                buffers: subject.vertex_buffers(),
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
