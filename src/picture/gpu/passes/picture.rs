//! The passes of one frame, in their order:
//!
//! 1. The nets and the vertices of each list whose points have moved.
//! 2. The scene as the light sees it, blurred into the shadows on the shape and on the ground.
//! 3. For each block of the picture: what is opaque; one pass that finds the depths of what is translucent, and one
//!    that shades it into layers; and the average of the samples.
//! 4. Ambient occlusion, on a small copy of the depths.
//! 5. All that over the background and the ground, and for a video its planes.
//!
//! So a triangle is drawn at most three times, in each block that it reaches into.

use super::blocks::{BlockRenderer, COLOUR_FORMAT, DEPTH_MAP_FORMAT, Layering};
use super::cache::{Attachment, AttachmentShape};
use super::encoder::{Draw, Encoder, LayerBindings, PassSetup, Uniforms};
use super::pipelines::Program;
use super::shadows::Shadows;
use crate::base::{Result, platform};
use crate::picture::draw::{self, FigurePart};
use crate::picture::gpu::frame::Frame;
use crate::picture::gpu::meshes::{BoundingSphere, Chunk};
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
    let Frame { meshes, pose, look, view, region, .. } = frame;
    let snapshot = &pose.snapshot;
    let lighting = Lighting::new(look, &view.rotation, pose.ground);
    let light = LightView::new(snapshot, look, view, &lighting);
    let floor = lighting.ground.and_then(|ground| FloorPlan::new(snapshot, view, &ground));
    encoder.report.prepared_at = platform::processor_time();
    let scene = encoder.uniform(&SceneUniform::new(frame, &lighting, light.as_ref(), floor.as_ref()));
    let projection = ProjectionUniform::new(view, &meshes.request.range.view.frame);
    let uniforms = Uniforms { scene, projection: encoder.uniform(&projection) };
    let layers = meshes.numbered_parts().flat_map(|(_, part)| &part.layers).zip(&pose.layers);
    let layers =
        layers.map(|(layer, pose)| LayerBindings::new(encoder, &uniforms, layer, pose)).collect::<Result<Vec<_>>>()?;
    let of_batches = LayerBindings::blank(encoder);
    let blocks = blocks_of(frame, draws_of(frame, &layers, &of_batches), projection, uniforms.clone());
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

    let contact = pose.contact.as_ref().map(|(_, contact)| encoder.data(contact)).transpose()?;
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
    encoder.fill(&PassSetup { scissor: Some(URect { min: UVec2::ZERO, max: region.size() }), ..pass }, program)?;
    let Some(planes) = &frame.planes else { return Ok(()) };
    let planes = encoder.image(Some(planes.id()))?;
    let pass = PassSetup::new(&uniforms, AreaUniform::new(*region, UVec2::ZERO, 1), vec![&target], vec![&planes]);
    encoder.fill(&pass, Program::new(ShaderFile::Planes, "planes"))
}

/// `layers` has the bindings of each layer of the frame's meshes.
fn draws_of<'a>(frame: &'a Frame, layers: &'a [LayerBindings], of_batches: &'a LayerBindings) -> Vec<Draw<'a>> {
    let (mut draws, mut layers) = (Vec::new(), layers.iter().zip(&frame.pose.layers));
    for (_, part) in frame.meshes.numbered_parts() {
        let draw = |chunk: &'a Chunk, layer, sway: f32| Draw {
            chunk,
            layer,
            bounds: BoundingSphere { radius: chunk.bounds.radius + sway, ..chunk.bounds },
            casts_shadows: part.which == FigurePart::Shape,
        };
        for (own, (layer, pose)) in part.layers.iter().zip(&mut layers) {
            draws.extend(own.packed.chunks.iter().map(|chunk| draw(chunk, layer, pose.sway)));
        }
        draws.extend(part.chunks.iter().map(|chunk| draw(chunk, of_batches, 0.0)));
    }
    draws
}

fn blocks_of<'a>(
    frame: &Frame,
    draws: Vec<Draw<'a>>,
    projection: ProjectionUniform,
    uniforms: Uniforms,
) -> BlockRenderer<'a> {
    let layering = match draws.iter().all(|draw| draw.chunk.drawable.is_opaque()) {
        true => Layering::None,
        false if frame.look.effective_ghost_opacity() == 1.0 => Layering::One,
        false => Layering::Four,
    };
    // Only large triangles gain from multisampling, and zebra stripes have sharp edges of their own.
    let mut layers = frame.meshes.numbered_parts().flat_map(|(_, part)| &part.layers);
    let has_leaves = layers.any(|layer| layer.packed.is_smooth && layer.packed.chunks[0].drawable.is_opaque());
    BlockRenderer {
        draws,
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
    let casts = |draw: &Draw| draw.casts_shadows && (draw.chunk.drawable.is_opaque() || !is_ghost_opaque);
    BlockRenderer {
        draws: seen.draws.iter().copied().filter(casts).collect(),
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
