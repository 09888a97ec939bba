//! Draws the meshes as one view sees them, block by block, so the samples of any picture take the same memory.
//!
//! It takes the processor's grid of samples, and so draws the same dots. Only an opaque smooth surface is multisampled,
//! since WebGL 2 cannot read the depth of single samples, which depth peeling needs.

use super::cache::{Attachment, AttachmentShape};
use super::encoder::{Encoder, PassSetup, Uniforms};
use super::pipelines::{DEPTH_FORMAT, DepthUse, Program};
use crate::base::Result;
use crate::picture::gpu::meshes::{Atlas, Blending, BoundingSphere, Chunk, Drawable, LeafPaint};
use crate::picture::gpu::shaders::ShaderFile;
use crate::picture::gpu::uniforms::{AreaUniform, ProjectionUniform};
use crate::scene::document::{Colouring, Look, Material};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;

/// A block has at most this many texels along a side.
const BLOCK: u32 = 1280;
/// The one number of multisamples that every adapter supports.
const MULTISAMPLES: u32 = 4;

/// A colour times its opacity, in linear light.
pub const COLOUR_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
/// A depth times the share that is lit, and that share.
pub const DEPTH_MAP_FORMAT: TextureFormat = TextureFormat::Rg16Float;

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
    pub chunks: Vec<(&'a Chunk, &'a Atlas)>,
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
    chunk: (&'a Chunk, &'a Atlas),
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

    fn depth(&self, encoder: &mut Encoder, purpose: &'static str) -> Attachment {
        let shape = AttachmentShape { size: self.size * self.step, format: DEPTH_FORMAT, samples: self.samples };
        encoder.target(purpose, shape)
    }
}

impl<'a> BlockRenderer<'a> {
    /// Draws the region into some textures of its size. `resolve` names the shader that makes their pixels.
    pub fn draw(&self, encoder: &mut Encoder, resolve: &'static str, outputs: &[&Attachment]) -> Result<()> {
        let is_multisampled = self.may_multisample && self.samples > 1 && self.layering != Layering::Four;
        let (step, samples) = if is_multisampled { (self.samples / 2, MULTISAMPLES) } else { (self.samples, 1) };
        let counts = self.region.size().map(|side| side.div_ceil(BLOCK / step));
        let size = UVec2::new(self.region.width().div_ceil(counts.x), self.region.height().div_ceil(counts.y));
        let (targets, visible) = (BlockTargets { size, step, samples }, self.visible());
        let program = Program::new(ShaderFile::Resolve, resolve)
            .define_if(self.layering == Layering::One, "ONE_LAYER")
            .define_if(self.layering == Layering::Four, "FOUR_LAYERS");
        if self.lighting.is_some() {
            encoder.report.triangles += visible.iter().map(|visible| visible.chunk.0.triangles).sum::<usize>();
        }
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
            let chunks: Vec<_> = here.iter().map(|visible| visible.chunk).collect();
            let samples = self.draw_block(encoder, &targets, area, block.size() * step, &chunks)?;
            let pass = PassSetup {
                clear: (index == 0).then_some(LinearRgba::NONE),
                scissor: Some(URect { min: extent.min - self.region.min, max: extent.max - self.region.min }),
                ..PassSetup::new(&self.uniforms, area, samples.iter().collect(), outputs.to_vec())
            };
            encoder.fill(&pass, program.clone())?;
        }
        Ok(())
    }

    /// The chunks in view, sorted by what they hold and then from the front, so that they hide as much as they can.
    fn visible(&self) -> Vec<VisibleChunk<'a>> {
        let see = |&chunk: &(&'a Chunk, &'a Atlas)| {
            let BoundingSphere { centre, radius } = chunk.0.bounds;
            let transform = self.projection.transform;
            let ball = BoundingSphere {
                centre: transform.transform_point3(centre),
                radius: radius * transform.x_axis.length(),
            };
            let margin = if chunk.0.drawable.strip_length().is_some() { self.margin } else { 1.0 };
            let extent = self.extent_of(ball, margin).intersect(self.region);
            (!extent.is_empty() && !chunk.0.is_empty).then_some(VisibleChunk { chunk, extent, depth: ball.centre.z })
        };
        let mut visible: Vec<VisibleChunk> = self.chunks.iter().filter_map(see).collect();
        visible.sort_by(|a, b| a.chunk.0.drawable.cmp(&b.chunk.0.drawable).then(b.depth.total_cmp(&a.depth)));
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

    fn program(&self, drawable: Drawable, for_leaves: &'static str) -> Program {
        let entry = match drawable {
            Drawable::Leaves(..) => for_leaves,
            Drawable::Faces => "face_fragment",
            Drawable::Lines | Drawable::Squares | Drawable::Discs => "mark_fragment",
        };
        let has_patterns = self.chunks.iter().any(|(chunk, _)| chunk.drawable == drawable && chunk.has_patterns);
        let program = Program::new(ShaderFile::Primitives, entry)
            .define_if(has_patterns, "PATTERNS")
            .define_if(matches!(drawable, Drawable::Leaves(Blending::Adding, _)), "ADDING")
            .define_if(matches!(drawable, Drawable::Leaves(_, LeafPaint::OfModel)), "MODEL")
            .define_if(drawable.is_opaque(), "OPAQUE");
        let Some((look, shadows)) = self.lighting else { return program.define_if(true, "CASTING") };
        let material = match look.material {
            Material::Paper => "PAPER",
            Material::Matte => "MATTE",
            Material::Glossy => "GLOSSY",
            Material::Metal => "METAL",
        };
        let is_zebra = look.colouring == Colouring::Zebra;
        program.define_if(true, material).define_if(is_zebra, "ZEBRA").define_if(shadows.is_some(), "SHADOWS")
    }

    /// Returns the inputs of `resolve.wgsl`.
    fn draw_block(
        &self,
        encoder: &mut Encoder,
        targets: &BlockTargets,
        area: AreaUniform,
        viewport: UVec2,
        chunks: &[(&Chunk, &Atlas)],
    ) -> Result<Vec<Attachment>> {
        let (opaque, translucent): (Vec<_>, Vec<_>) = chunks.iter().partition(|(chunk, _)| chunk.drawable.is_opaque());
        let (blank, depth) = (encoder.blank(), targets.depth(encoder, "depth"));
        let shadows = self.lighting.and_then(|(_, shadows)| shadows).unwrap_or(&blank);
        let solid =
            [targets.pair(encoder, "colours", COLOUR_FORMAT), targets.pair(encoder, "depth maps", DEPTH_MAP_FORMAT)];
        let (entry, layers, surfaces): (_, &[_], &[_]) = match self.layering {
            Layering::None => (None, &[], &[]),
            Layering::One => (Some("one_layer"), &["first layer"], &[]),
            Layering::Four => (
                Some("four_layers"),
                &["first layer", "second layer", "third layer", "last layer"],
                &["first depth", "second depth", "third depth"],
            ),
        };
        let peeled: Vec<Attachment> = surfaces.iter().map(|purpose| targets.depth(encoder, purpose)).collect();
        let layers: Vec<_> = layers.iter().map(|purpose| targets.pair(encoder, purpose, COLOUR_FORMAT)).collect();

        // `entry` is the fragment shader for leaves, and `peeled` holds the depths of the nearer surfaces.
        let mut draw = |entry,
                        chunks: &[(&Chunk, &Atlas)],
                        peeled: &[Attachment],
                        outputs: &[[Attachment; 2]],
                        depth: &Attachment,
                        depth_use| {
            let (drawn, read) = outputs.iter().map(|[drawn, read]| (drawn, read)).unzip();
            let pass = PassSetup {
                resolved: if targets.samples > 1 { read } else { Vec::new() },
                depth: Some((depth, depth_use)),
                viewport: Some(viewport),
                ..PassSetup::new(&self.uniforms, area, [shadows].into_iter().chain(peeled).collect(), drawn)
            };
            let is_behind = outputs.is_empty() && !peeled.is_empty();
            encoder.draw(&pass, chunks, |drawable| self.program(drawable, entry).define_if(is_behind, "BEHIND"))
        };
        draw("opaque_leaf", &opaque, &[], &solid, &depth, DepthUse::Fill)?;
        for (index, own) in peeled.iter().enumerate() {
            draw("peel", &translucent, &peeled[index.saturating_sub(1)..index], &[], own, DepthUse::Fill)?;
        }
        if let Some(entry) = entry {
            draw(entry, &translucent, &peeled, &layers, &depth, DepthUse::Test)?;
        }
        Ok(solid.into_iter().chain(layers).map(|[_, read]| read).chain(peeled).collect())
    }
}
