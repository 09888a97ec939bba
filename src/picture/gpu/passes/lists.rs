//! The passes that evaluate a list of leaves: one for each level of its nets, and one for its surfaces' vertices.
//! They run only when the points have moved.

use super::cache::{Attachment, AttachmentShape};
use super::encoder::{Encoder, LayerBindings, PassSetup, Uniforms};
use super::pipelines::Program;
use crate::base::{Result, lock};
use crate::picture::draw::coverage::IMAGES;
use crate::picture::gpu::data::{Instances, size_of_list};
use crate::picture::gpu::meshes::{Evaluated, ImageRect, Layer, LayerPose, PackedList};
use crate::picture::gpu::shaders::ShaderFile;
use crate::picture::gpu::uniforms::AreaUniform;
use bevy::prelude::*;
use bevy::render::render_resource::{Buffer, TextureFormat, TextureView};
use bytemuck::{NoUninit, Pod, Zeroable};
use std::ops::Range;
use std::sync::{Arc, Weak};

/// WebGL 2 can draw into this without an extension, and it holds the bits of any four numbers.
const FORMAT: TextureFormat = TextureFormat::Rgba32Uint;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct LayerUniform {
    images: [ImageRect; IMAGES],
    base_points: u32,
    /// 1 if the shape is not in the pose that its leaves were chosen for.
    has_swayed: u32,
    onward: f32,
    unused: u32,
}

fn shape_of(texels: u32) -> AttachmentShape {
    AttachmentShape::new(size_of_list(texels), FORMAT)
}

fn blank_list(encoder: &mut Encoder) -> TextureView {
    encoder.target("blank list", shape_of(1)).view
}

fn sent<T: NoUninit>(encoder: &mut Encoder, instances: &Instances<T>) -> (Buffer, usize) {
    (instances.send(&mut encoder.sender()), size_of::<T>())
}

impl LayerBindings {
    /// The bindings for batches, which read none of them.
    pub fn blank(encoder: &mut Encoder) -> Self {
        let (list, atlas) = (blank_list(encoder), encoder.blank().view);
        let uniform = encoder.buffer(bytemuck::bytes_of(&LayerUniform::default()).into());
        Self {
            group: encoder.layer_group([&list, &list, &list, &list, &atlas], &uniform),
            instances: Vec::new(),
            has_patterns: false,
        }
    }

    /// Sends what the adapter lacks of a layer, and evaluates it if its points are new.
    pub fn new(encoder: &mut Encoder, uniforms: &Uniforms, layer: &Layer, pose: &LayerPose) -> Result<Self> {
        let Layer { packed, coat, .. } = layer;
        let uniform = LayerUniform {
            images: coat.atlas.as_ref().map(|atlas| atlas.rects()).unwrap_or_default(),
            base_points: packed.nets.base_points,
            has_swayed: (pose.sway > 0.0).into(),
            onward: coat.onward,
            unused: 0,
        };
        let uniform = encoder.buffer(bytemuck::bytes_of(&uniform).into());
        let [words, stencils] = [encoder.data(&packed.weights[0])?.view, encoder.data(&packed.weights[1])?.view];
        let mut instances =
            vec![sent(encoder, &packed.instances), sent(encoder, &coat.paints), sent(encoder, &coat.records)];
        instances.extend(packed.model_corners.as_ref().map(|corners| sent(encoder, corners)));

        let mut evaluated = lock(&packed.evaluated);
        let evaluated = evaluated.get_or_insert_with(|| Evaluated {
            nets: [(); 2].map(|()| encoder.own_target("nets", shape_of(packed.nets.texels)).view),
            vertices: encoder.own_target("vertices", shape_of(packed.vertices)).view,
            points: Weak::new(),
        });
        if evaluated.points.as_ptr() != Arc::as_ptr(&pose.points) {
            let points = encoder.data(&pose.points)?.view;
            Evaluation { encoder, uniforms, weights: [&words, &stencils], uniform: &uniform }
                .run(packed, &points, evaluated)?;
            evaluated.points = Arc::downgrade(&pose.points);
        }
        let atlas = match &coat.atlas {
            Some(atlas) => encoder.data(&atlas.texture)?,
            None => encoder.blank(),
        };
        let group =
            encoder.layer_group([&evaluated.nets[0], &words, &stencils, &evaluated.vertices, &atlas.view], &uniform);
        Ok(Self { group, instances, has_patterns: coat.atlas.is_some() })
    }
}

struct Evaluation<'a, 'b, 'w> {
    encoder: &'a mut Encoder<'b, 'w>,
    uniforms: &'a Uniforms,
    weights: [&'a TextureView; 2],
    uniform: &'a Buffer,
}

impl Evaluation<'_, '_, '_> {
    /// No pass can read the texture that it draws into, so two take turns. Each pass does the level before its own
    /// again, which keeps both complete.
    fn run(&mut self, packed: &PackedList, points: &TextureView, into: &Evaluated) -> Result<()> {
        let (levels, runs) = (&packed.nets.levels, sent(self.encoder, &packed.nets.runs).0);
        let nets = into.nets.clone().map(|view| Attachment { view, shape: shape_of(packed.nets.texels) });
        for target in nets.iter().take(levels.len()) {
            self.pass("apply_map", points, target, &runs, levels[0].clone())?;
        }
        for level in 1..levels.len() {
            let (turn, both) = ((levels.len() - 1 - level) % 2, levels[(level - 1).max(1)].start..levels[level].end);
            self.pass("apply_map", &nets[1 - turn].view, &nets[turn], &runs, both)?;
        }
        if packed.surfaces > 0 {
            let vertices = Attachment { view: into.vertices.clone(), shape: shape_of(packed.vertices) };
            let instances = sent(self.encoder, &packed.instances).0;
            self.pass("apply_table", &nets[0].view, &vertices, &instances, 0..packed.surfaces)?;
        }
        Ok(())
    }

    fn pass(
        &mut self,
        entry: &'static str,
        from: &TextureView,
        to: &Attachment,
        buffer: &Buffer,
        runs: Range<u32>,
    ) -> Result<()> {
        let ([words, stencils], no_vertices, no_atlas) = (self.weights, blank_list(self.encoder), self.encoder.blank());
        let group = self.encoder.layer_group([from, words, stencils, &no_vertices, &no_atlas.view], self.uniform);
        let area = AreaUniform::new(URect { min: UVec2::ZERO, max: to.shape.size }, UVec2::ZERO, 1);
        let pass = PassSetup { clear: None, ..PassSetup::new(self.uniforms, area, Vec::new(), vec![to]) };
        self.encoder.fill_runs(&pass, Program::new(ShaderFile::Tables, entry), &group, buffer, runs)
    }
}
