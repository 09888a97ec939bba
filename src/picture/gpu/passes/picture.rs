//! The passes of one frame, in their order:
//!
//! 1. The scene as the light sees it, blurred into the shadows on the shape and on the ground.
//! 2. For each block of the picture: what is opaque; three passes that peel off the depths of what is translucent, and
//!    one that shades it into layers; and the average of the samples.
//! 3. Ambient occlusion, on a small copy of the depths.
//! 4. All that over the background and the ground.

use super::blocks::{BlockRenderer, COLOUR_FORMAT, DEPTH_MAP_FORMAT, Layering};
use super::cache::{Attachment, AttachmentShape};
use super::encoder::{Encoder, PassSetup, Uniforms};
use super::pipelines::Program;
use super::shadows::Shadows;
use crate::base::Result;
use crate::picture::draw::{self, FigurePart};
use crate::picture::gpu::frame::Frame;
use crate::picture::gpu::meshes::{Blending, Chunk, Drawable};
use crate::picture::gpu::shaders::{NO_DEPTH, ShaderFile};
use crate::picture::gpu::uniforms::{AreaUniform, ProjectionUniform, SceneUniform, occlusion_cell};
use crate::picture::light::{FloorPlan, LightView};
use crate::scene::document::{Colouring, Quality};
use crate::scene::evaluate::Lighting;
use bevy::prelude::*;

/// No line or dot reaches further from its points than this many pens.
const WIDEST_MARK: f64 = 7.0;

/// `shadows` are those of the frame before, and become this one's.
pub fn draw(encoder: &mut Encoder, frame: &Frame, shadows: &mut Option<Shadows>) -> Result<()> {
    let Frame { meshes, look, view, region, .. } = frame;
    let snapshot = &meshes.request.snapshot;
    let lighting = Lighting::new(look, &view.rotation, meshes.ground);
    let light = LightView::new(snapshot, look, view, &lighting);
    let floor = lighting.ground.and_then(|ground| FloorPlan::new(snapshot, view, &ground));
    let scene = encoder.uniform(&SceneUniform::new(frame, &lighting, light.as_ref(), floor.as_ref()));
    let projection = ProjectionUniform::new(view, &meshes.request.view.frame);
    let uniforms = Uniforms { scene, projection: encoder.uniform(&projection) };
    let blocks = blocks_of(frame, projection, uniforms.clone());
    if !frame.continues {
        let draw = |light: LightView| {
            let casters = casters_of(encoder, &blocks, &light, frame);
            Shadows::draw(encoder, &light, &casters, floor.is_some())
        };
        *shadows = light.map(draw).transpose()?;
    }

    let colours = encoder.target("pixels", AttachmentShape::new(region.size(), COLOUR_FORMAT));
    let depth_maps = encoder.target("depth map", AttachmentShape::new(region.size(), DEPTH_MAP_FORMAT));
    let lit_by = Some((look, shadows.as_ref().map(|shadows| &shadows.on_shape)));
    BlockRenderer { lighting: lit_by, ..blocks }.draw(encoder, "resolve", &[&colours, &depth_maps])?;
    let occlusion = (look.occlusion > 0.0).then(|| occlusion(encoder, frame, &uniforms, &depth_maps)).transpose()?;
    let Some(target) = &frame.target else { return Ok(()) };

    let contact = meshes.contact.as_ref().map(|contact| encoder.image(contact.id())).transpose()?;
    let on_ground = shadows.as_ref().and_then(|shadows| shadows.on_ground.as_ref());
    let (blank, target) = (encoder.blank(), encoder.image(Some(target.id()))?);
    let optional =
        [occlusion.as_ref(), contact.as_ref(), on_ground.map(|own| &own.shadow), on_ground.map(|own| &own.cover_means)];
    let inputs = [&colours, &depth_maps].into_iter().chain(optional.map(|input| input.unwrap_or(&blank))).collect();
    let program = Program::new(ShaderFile::Compose, "compose")
        .define_if(occlusion.is_some(), "OCCLUSION")
        .define_if(floor.is_some(), "GROUND")
        .define_if(on_ground.is_some(), "SHADOWS")
        .define_if(frame.is_transparent, "TRANSPARENT");
    let pass = PassSetup::new(&uniforms, AreaUniform::new(*region, UVec2::ZERO, 1), inputs, vec![&target]);
    encoder.fill(&PassSetup { scissor: Some(URect { min: UVec2::ZERO, max: region.size() }), ..pass }, program)
}

fn blocks_of(frame: &Frame, projection: ProjectionUniform, uniforms: Uniforms) -> BlockRenderer<'_> {
    let chunks: Vec<_> = frame.meshes.chunks().collect();
    let layering = match chunks.iter().all(|(chunk, _)| chunk.drawable.is_opaque()) {
        true => Layering::None,
        false if frame.look.effective_ghost_opacity() == 1.0 => Layering::One,
        false => Layering::Four,
    };
    // Only large triangles gain from multisampling, and zebra stripes have sharp edges of their own.
    let has_leaves = chunks.iter().any(|(chunk, _)| matches!(chunk.drawable, Drawable::Leaves(Blending::Opaque, _)));
    BlockRenderer {
        chunks,
        projection,
        uniforms,
        region: frame.region,
        samples: frame.quality.samples() as u32,
        may_multisample: has_leaves && frame.look.colouring != Colouring::Zebra,
        layering,
        margin: (WIDEST_MARK * draw::pen(&frame.view, &frame.look) + 1.0) as f32,
        lighting: None,
    }
}

/// The scene as the light sees it. The light's texels are larger than the pixels that the patterns were made for, so
/// each takes several samples.
fn casters_of<'a>(
    encoder: &mut Encoder,
    seen: &BlockRenderer<'a>,
    light: &LightView,
    frame: &Frame,
) -> BlockRenderer<'a> {
    let projection = seen.projection.of_light(light, frame);
    // An opaque ghost stops all the light that anything on it would.
    let is_ghost_opaque = seen.layering == Layering::One;
    let casts = |chunk: &Chunk| chunk.part == FigurePart::Shape && (chunk.drawable.is_opaque() || !is_ghost_opaque);
    BlockRenderer {
        chunks: seen.chunks.iter().copied().filter(|(chunk, _)| casts(chunk)).collect(),
        uniforms: Uniforms { scene: seen.uniforms.scene.clone(), projection: encoder.uniform(&projection) },
        region: URect { min: UVec2::ZERO, max: UVec2::splat(light.side() as u32) },
        samples: frame.quality.samples().min(Quality::Normal.samples()) as u32,
        may_multisample: false,
        layering: if is_ghost_opaque { Layering::None } else { seen.layering },
        margin: seen.margin * projection.thickness + 1.0,
        projection,
        lighting: None,
    }
}

/// Adds the region to a small copy of the whole picture's depth map, and returns how much each cell is darkened.
fn occlusion(encoder: &mut Encoder, frame: &Frame, uniforms: &Uniforms, depth_maps: &Attachment) -> Result<Attachment> {
    let cell = occlusion_cell(&frame.view);
    let in_cells = |pixels: UVec2| pixels.map(|side| side.div_ceil(cell));
    let shape = AttachmentShape::new(
        in_cells(UVec2::new(frame.view.size.x as u32, frame.view.size.y as u32)),
        DEPTH_MAP_FORMAT,
    );
    let [cells, shade, darkening] = ["cells", "shade", "darkening"].map(|purpose| encoder.target(purpose, shape));
    let (area, empty) = (AreaUniform::new(frame.region, UVec2::ZERO, 1), LinearRgba::rgb(NO_DEPTH, 0.0, 0.0));
    let pass = |from, to| PassSetup { clear: Some(empty), ..PassSetup::new(uniforms, area, vec![from], vec![to]) };
    let program = |entry| Program::new(ShaderFile::Occlusion, entry);
    let scissor = Some(URect { min: in_cells(frame.region.min), max: in_cells(frame.region.max) });
    let clear = (!frame.continues).then_some(empty);
    encoder.fill(&PassSetup { clear, scissor, ..pass(depth_maps, &cells) }, program("gather_cells"))?;
    encoder.fill(&pass(&cells, &shade), program("shade_cells"))?;
    encoder.fill(&pass(&shade, &darkening), program("smooth_cells"))?;
    Ok(darkening.clone())
}
