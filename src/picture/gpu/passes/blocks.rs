//! Draws the meshes as one view sees them, block by block, so the samples of any picture take the same memory.
//!
//! It takes the processor's grid of samples, and so draws the same dots. Only an opaque smooth surface is multisampled,
//! since WebGL 2 cannot read the depth of single samples, which the sorting of translucent layers needs.

use super::cache::{Attachment, AttachmentShape};
use super::encoder::{Draw, Encoder, PassSetup, Uniforms};
use super::pipelines::{DEPTH_FORMAT, DepthUse, Program};
use crate::base::Result;
use crate::picture::gpu::budget::LARGEST_BLOCK;
use crate::picture::gpu::meshes::{Blending, BoundingSphere, Drawable, LeafPaint};
use crate::picture::gpu::shaders::{NO_DEPTH, ShaderFile};
use crate::picture::gpu::uniforms::{AreaUniform, ProjectionUniform};
use crate::scene::document::Look;
use bevy::prelude::*;
use bevy::render::render_resource::{BlendComponent, BlendFactor, BlendOperation, BlendState, TextureFormat};

/// The one number of multisamples that every adapter supports.
const MULTISAMPLES: u32 = 4;

/// A colour times its opacity, in linear light.
pub const COLOUR_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// A depth times the share that is lit, and that share.
pub const DEPTH_MAP_FORMAT: TextureFormat = TextureFormat::Rg16Float;
/// The least and the greatest depths of what is translucent. WebGL 2 can blend no wider numbers.
const EXTENTS_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

/// How many layers hold what is translucent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layering {
    None,
    /// All that is translucent lies on an opaque surface.
    One,
    Four,
}

/// Draws chunks into a region of one view.
pub struct BlockRenderer<'a> {
    pub draws: Vec<Draw<'a>>,
    pub projection: ProjectionUniform,
    pub uniforms: Uniforms,
    /// The part to draw, in pixels of the view.
    pub region: URect,
    /// The number of samples along a pixel.
    pub samples: u32,
    /// Whether four samples may share one shading.
    pub may_multisample: bool,
    pub layering: Layering,
    /// Lines and dots reach no further than this from their points, in pixels.
    pub margin: f32,
    /// The look and the shadow map. The light's own view has neither: only depth and cover count there.
    pub lighting: Option<(&'a Look, Option<&'a Attachment>)>,
}

struct VisibleChunk<'a> {
    draw: Draw<'a>,
    /// The pixels that it may cover.
    extent: URect,
    depth: f32,
}

/// The size and the sampling of the textures of one block.
struct BlockTargets {
    size: UVec2,
    /// Texels along a pixel, and samples in a texel.
    step: u32,
    samples: u32,
}

impl BlockTargets {
    /// The texture that is drawn into, and the one that is read. They differ under multisampling.
    fn pair(&self, encoder: &mut Encoder, purpose: &'static str, format: TextureFormat) -> [Attachment; 2] {
        [self.samples, 1]
            .map(|samples| encoder.target(purpose, AttachmentShape { size: self.size * self.step, format, samples }))
    }

    fn depth(&self, encoder: &mut Encoder) -> Attachment {
        let shape = AttachmentShape { size: self.size * self.step, format: DEPTH_FORMAT, samples: self.samples };
        encoder.target("depth", shape)
    }
}

impl<'a> BlockRenderer<'a> {
    /// Draws the region into some textures of its size. `resolve` names the shader that makes their pixels.
    pub fn draw(&self, encoder: &mut Encoder, resolve: &'static str, outputs: &[&Attachment]) -> Result<()> {
        let is_multisampled = self.may_multisample && self.samples > 1 && self.layering != Layering::Four;
        let (step, samples) = if is_multisampled { (self.samples / 2, MULTISAMPLES) } else { (self.samples, 1) };
        let counts = self.region.size().map(|side| side.div_ceil(LARGEST_BLOCK / step));
        let size = UVec2::new(self.region.width().div_ceil(counts.x), self.region.height().div_ceil(counts.y));
        let (targets, visible) = (BlockTargets { size, step, samples }, self.visible());
        let program = Program::new(ShaderFile::Resolve, resolve)
            .define_if(self.layering == Layering::One, "ONE_LAYER")
            .define_if(self.layering == Layering::Four, "FOUR_LAYERS");
        if self.lighting.is_some() {
            encoder.report.triangles += visible.iter().map(|visible| visible.draw.chunk.triangles).sum::<usize>();
        }
        let mut most_passes = [0; 2];
        for index in 0..counts.element_product() {
            let corner = self.region.min + UVec2::new(index % counts.x, index / counts.x) * size;
            let block = URect::from_corners(corner, corner + size).intersect(self.region);
            let here: Vec<&VisibleChunk> =
                visible.iter().filter(|visible| !visible.extent.intersect(block).is_empty()).collect();
            let extent = here.iter().map(|visible| visible.extent.intersect(block)).reduce(|all, own| all.union(own));
            let extent = match extent {
                Some(extent) => extent,
                // The first block clears the outputs, so it is drawn even if it is empty.
                None if index == 0 => URect { min: corner, max: corner + 1 },
                None => continue,
            };
            let area = AreaUniform::new(block, corner - self.region.min, step);
            let draws: Vec<_> = here.iter().map(|visible| visible.draw).collect();
            let mut block_pass = BlockPass {
                encoder,
                renderer: self,
                targets: &targets,
                area,
                viewport: block.size() * step,
                passes: [0; 2],
            };
            let samples = block_pass.draw(&draws)?;
            most_passes = [0, 1].map(|sort| most_passes[sort].max(block_pass.passes[sort]));
            let pass = PassSetup {
                clear: (index == 0).then_some(LinearRgba::NONE),
                scissor: Some(URect { min: extent.min - self.region.min, max: extent.max - self.region.min }),
                ..PassSetup::new(&self.uniforms, area, samples.iter().collect(), outputs.to_vec())
            };
            encoder.fill(&pass, program.clone())?;
        }
        encoder.report.passes = [0, 1].map(|sort| encoder.report.passes[sort] + most_passes[sort]);
        Ok(())
    }

    /// The chunks in view, sorted by what they hold and then from the front, so that they hide as much as they can.
    fn visible(&self) -> Vec<VisibleChunk<'a>> {
        let see = |&draw: &Draw<'a>| {
            let BoundingSphere { centre, radius } = draw.bounds;
            let transform = self.projection.transform;
            let ball = BoundingSphere {
                centre: transform.transform_point3(centre),
                radius: radius * transform.x_axis.length(),
            };
            let margin = if draw.chunk.drawable.strip_length().is_some() { self.margin } else { 1.0 };
            let extent = self.extent_of(ball, margin).intersect(self.region);
            (!extent.is_empty()).then_some(VisibleChunk { draw, extent, depth: ball.centre.z })
        };
        let mut visible: Vec<VisibleChunk> = self.draws.iter().filter_map(see).collect();
        visible.sort_by(|a, b| a.draw.sort().cmp(&b.draw.sort()).then(b.depth.total_cmp(&a.depth)));
        visible
    }

    /// The pixels that a ball in the camera's frame can cover: those of the corners of its cube.
    fn extent_of(&self, BoundingSphere { centre, radius }: BoundingSphere, margin: f32) -> URect {
        let ProjectionUniform { size, inverse_eye_distance, near_plane, .. } = self.projection;
        if centre.z - radius > near_plane {
            return URect::default();
        }
        let [far, near] =
            [centre.z - radius, near_plane.min(centre.z + radius)].map(|z| size.y / (1.0 - z * inverse_eye_distance));
        let [low, high] = [-radius, radius].map(|side| Vec2::new(centre.x, -centre.y) + side);
        let [min, max] = [(low * far).min(low * near) - margin, (high * far).max(high * near) + margin + 1.0];
        URect { min: (min + size / 2.0).as_uvec2(), max: (max + size / 2.0).as_uvec2() }
    }

    fn program(&self, draw: &Draw, stage: Stage) -> Program {
        let drawable = draw.chunk.drawable;
        let entry = match (drawable, stage) {
            (Drawable::Faces, _) => "face_fragment",
            (Drawable::Lines | Drawable::Squares | Drawable::Discs, _) => "mark_fragment",
            (_, Stage::Opaque) => "opaque_leaf",
            (_, Stage::OneLayer) => "one_layer",
            (_, Stage::Extents) => "find_extents",
            (_, Stage::FourLayers) => "four_layers",
            (_, Stage::Casters) => "cast_shadows",
        };
        let is_adding = matches!(drawable, Drawable::Leaves(Blending::Adding, _));
        let program = Program { blend: stage.blend(is_adding), ..Program::new(ShaderFile::Primitives, entry) }
            .define_if(draw.layer.has_patterns, "PATTERNS")
            .define_if(is_adding, "ADDING")
            .define_if(matches!(drawable, Drawable::Leaves(_, LeafPaint::OfModel)), "MODEL")
            .define_if(drawable.is_opaque(), "OPAQUE");
        let Some((look, shadows)) = self.lighting else { return program.define_if(true, "CASTING") };
        if stage == Stage::Extents { program } else { program.lit(look, shadows.is_some()) }
    }
}

/// One pass over the chunks of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Opaque,
    OneLayer,
    Extents,
    FourLayers,
    /// All that is translucent, as the light sees it.
    Casters,
}

impl Stage {
    /// How its fragments meet what is drawn already. `is_adding` says whether their covers add up.
    fn blend(self, is_adding: bool) -> Option<BlendState> {
        let with = |src_factor, operation| BlendComponent { src_factor, dst_factor: BlendFactor::One, operation };
        let (greatest, sum) =
            (with(BlendFactor::One, BlendOperation::Max), with(BlendFactor::One, BlendOperation::Add));
        let (color, alpha) = match self {
            Self::Opaque => return None,
            Self::Casters => (greatest, if is_adding { sum } else { BlendComponent::OVER }),
            // Each fragment takes no more than is left uncovered.
            Self::OneLayer | Self::FourLayers if is_adding => {
                (with(BlendFactor::SrcAlphaSaturated, BlendOperation::Add), sum)
            }
            Self::OneLayer | Self::FourLayers | Self::Extents => (greatest, greatest),
        };
        Some(BlendState { color, alpha })
    }

    fn empty(self) -> LinearRgba {
        match self {
            Self::Extents => LinearRgba::new(NO_DEPTH, NO_DEPTH, NO_DEPTH, NO_DEPTH),
            Self::Casters => LinearRgba::new(NO_DEPTH, NO_DEPTH, 0.0, 0.0),
            _ => LinearRgba::NONE,
        }
    }
}

/// The passes over one block.
struct BlockPass<'a, 'b, 'w> {
    encoder: &'a mut Encoder<'b, 'w>,
    renderer: &'a BlockRenderer<'a>,
    targets: &'a BlockTargets,
    area: AreaUniform,
    viewport: UVec2,
    /// How often what is opaque has been drawn, and how often the rest has.
    passes: [u32; 2],
}

impl BlockPass<'_, '_, '_> {
    /// Returns the inputs of `resolve.wgsl`.
    fn draw(&mut self, draws: &[Draw]) -> Result<Vec<Attachment>> {
        let (opaque, translucent): (Vec<_>, Vec<_>) = draws.iter().partition(|draw| draw.chunk.drawable.is_opaque());
        let solid = [("colours", COLOUR_FORMAT), ("depth maps", DEPTH_MAP_FORMAT)];
        let mut results = self.stage(Stage::Opaque, &opaque, &solid, None)?;
        let layers = ["first layer", "second layer", "third layer", "last layer"].map(|own| (own, COLOUR_FORMAT));
        match self.renderer.layering {
            Layering::None => {}
            Layering::One => results.extend(self.stage(Stage::OneLayer, &translucent, &layers[..1], None)?),
            Layering::Four if self.renderer.lighting.is_none() => {
                let casters = ["front casters", "back casters"].map(|own| (own, EXTENTS_FORMAT));
                results.extend(self.stage(Stage::Casters, &translucent, &casters, None)?);
            }
            Layering::Four => {
                let extents = self.stage(Stage::Extents, &translucent, &[("extents", EXTENTS_FORMAT)], None)?;
                results.extend(self.stage(Stage::FourLayers, &translucent, &layers, extents.first())?);
                results.extend(extents);
            }
        }
        Ok(results)
    }

    /// Returns the textures that it has drawn into.
    fn stage(
        &mut self,
        stage: Stage,
        draws: &[Draw],
        outputs: &[(&'static str, TextureFormat)],
        extents: Option<&Attachment>,
    ) -> Result<Vec<Attachment>> {
        let Self { encoder, renderer, targets, .. } = self;
        let (blank, depth) = (encoder.blank(), targets.depth(encoder));
        let shadows = renderer.lighting.and_then(|(_, shadows)| shadows).unwrap_or(&blank);
        let outputs: Vec<_> = outputs.iter().map(|&(purpose, format)| targets.pair(encoder, purpose, format)).collect();
        let (drawn, read) = outputs.iter().map(|[drawn, read]| (drawn, read)).unzip();
        let pass = PassSetup {
            resolved: if targets.samples > 1 { read } else { Vec::new() },
            depth: Some((&depth, if stage == Stage::Opaque { DepthUse::Fill } else { DepthUse::Test })),
            clear: Some(stage.empty()),
            viewport: Some(self.viewport),
            ..PassSetup::new(&renderer.uniforms, self.area, [shadows].into_iter().chain(extents).collect(), drawn)
        };
        encoder.draw(&pass, draws, |draw| renderer.program(draw, stage))?;
        self.passes[usize::from(stage != Stage::Opaque)] += u32::from(!draws.is_empty());
        Ok(outputs.into_iter().map(|[_, read]| read).collect())
    }
}
