//! The passes that make the shadows of the key light. `picture::cpu::shadow` explains the method.

use super::blocks::BlockRenderer;
use super::cache::{Attachment, AttachmentShape};
use super::encoder::{Encoder, PassSetup, Uniforms};
use super::pipelines::Program;
use crate::base::Result;
use crate::picture::gpu::shaders::ShaderFile;
use crate::picture::gpu::uniforms::AreaUniform;
use crate::picture::light::LightView;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;

const FORMAT: TextureFormat = TextureFormat::Rgba16Float;
/// The mean cover is taken over this many squares along a side, and as many taps along each.
const SQUARES: u32 = 16;

#[derive(Clone)]
pub struct Shadows {
    pub on_shape: Attachment,
    pub on_ground: Option<GroundShadow>,
}

#[derive(Clone)]
pub struct GroundShadow {
    pub shadow: Attachment,
    /// One texel: the mean of the light that is stopped, and of its square.
    pub cover_means: Attachment,
}

struct Filters<'a, 'b, 'w> {
    encoder: &'a mut Encoder<'b, 'w>,
    uniforms: &'a Uniforms,
}

impl Filters<'_, '_, '_> {
    fn target(&mut self, purpose: &'static str, side: u32) -> Attachment {
        self.encoder.target(purpose, AttachmentShape::new(UVec2::splat(side), FORMAT))
    }

    fn apply(&mut self, entry: &'static str, step: u32, from: &Attachment, to: &Attachment) -> Result<()> {
        let area = AreaUniform::new(URect { min: UVec2::ZERO, max: to.shape.size }, UVec2::ZERO, step);
        self.encoder
            .fill(&PassSetup::new(self.uniforms, area, vec![from], vec![to]), Program::new(ShaderFile::Shadows, entry))
    }

    /// Applies a filter at some steps, from the first of two textures to the other and back.
    /// The result ends in the first.
    fn repeat(
        &mut self,
        entry: &'static str,
        steps: impl Iterator<Item = usize>,
        both: &mut [Attachment; 2],
    ) -> Result<()> {
        for step in steps {
            self.apply(entry, step as u32, &both[0], &both[1])?;
            both.swap(0, 1);
        }
        Ok(())
    }
}

impl Shadows {
    /// `casters` draws the light's view.
    pub fn draw(encoder: &mut Encoder, light: &LightView, casters: &BlockRenderer, has_ground: bool) -> Result<Self> {
        let (side, mut filters) = (light.side() as u32, Filters { encoder, uniforms: &casters.uniforms });
        let mut blurred = [filters.target("casters", side), filters.target("blurred casters", side)];
        casters.draw(filters.encoder, "resolve_casters", &[&blurred[0]])?;
        filters.repeat("blur_casters", [1].into_iter(), &mut blurred)?;
        let on_ground = has_ground.then(|| GroundShadow::draw(&mut filters, light, &blurred[0])).transpose()?;
        filters.repeat("blur_casters", [1].into_iter().chain(light.filter().steps), &mut blurred)?;
        filters.apply("shadow_map", 0, &blurred[0], &blurred[1])?;
        Ok(Self { on_shape: blurred[1].clone(), on_ground })
    }
}

impl GroundShadow {
    fn draw(filters: &mut Filters, light: &LightView, casters: &Attachment) -> Result<Self> {
        let side = light.side() as u32;
        let mut both = [filters.target("ground shadow", side), filters.target("wider ground shadow", side)];
        filters.apply("begin_ground", 1, casters, &both[0])?;
        filters.repeat("widen_ground", light.ground_steps(), &mut both)?;
        let (squares, cover_means) = (filters.target("cover by square", SQUARES), filters.target("cover", 1));
        filters.apply("mean_cover", SQUARES, casters, &squares)?;
        filters.apply("mean_cover", SQUARES, &squares, &cover_means)?;
        Ok(Self { shadow: both[0].clone(), cover_means })
    }
}
