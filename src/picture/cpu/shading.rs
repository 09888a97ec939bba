//! Shades the points of a surface. `assets/shaders/light.wgsl` does the same on the GPU.
//! Directions are in the camera's frame.

use super::lanes::lanes;
use super::shadow::ShadowMap;
use super::wide::{F32x16, Vec3x16, Widen, vec3x16};
use crate::picture::draw::ShadingMode;
use crate::picture::light::Lamps;
use crate::picture::light::constants::*;
use crate::scene::document::{Material, View};
use pulp::Simd;

pub struct Illumination {
    lamps: Lamps,
    inverse_eye_distance: f32,
    shadows: Option<ShadowMap>,
}

/// Sixteen points of a surface.
pub struct ShadingPoints<S> {
    pub points: Vec3x16<S>,
    /// The unit normals, flipped towards the eye.
    pub normals: Vec3x16<S>,
    /// 1 where the inside is seen, and 0 elsewhere.
    pub inside: F32x16<S>,
    /// The share of each point that belongs to the subset, and the subset's colour times that share.
    pub cover: F32x16<S>,
    pub colours: Vec3x16<S>,
    /// The opacity of the ghost that takes the rest.
    pub ghost_opacity: f32,
    /// A model's own colours, which tint the ghost.
    pub model_colours: Option<Vec3x16<S>>,
    /// Whether the surface is a lace: a fine pattern with nothing between its pieces.
    pub is_lace: bool,
}

/// Premultiplied colours, and their opacities.
pub struct Shaded<S> {
    pub colours: Vec3x16<S>,
    pub opacities: F32x16<S>,
}

impl Illumination {
    pub fn new(lamps: Lamps, view: &View, shadows: Option<ShadowMap>) -> Self {
        Self { lamps, inverse_eye_distance: view.inverse_eye_distance as f32, shadows }
    }

    /// Whether a spot's colour follows from its normal alone, wherever it is.
    pub fn is_even(&self) -> bool {
        self.lamps.material == Material::Paper && self.shadows.is_none()
    }

    #[inline(always)]
    pub fn shade<S: Simd>(&self, spots: &ShadingPoints<S>, shading: ShadingMode) -> Shaded<S> {
        let ShadingPoints { normals, cover, ghost_opacity, .. } = *spots;
        let lamps = &self.lamps;
        let exposure = normals.dot(lamps.key).max(0.0);
        let sun = (exposure * TERMINATOR).min(1.0);
        let sun = match &self.shadows {
            Some(map) if !exposure.to_bits().is_zero() => sun * map.light_at(spots.points, normals, spots.is_lace),
            _ => sun,
        };
        let tone = vec3x16!(i => spots.inside.mul_add(lamps.inside[i] - 1.0, 1.0));
        let colours = vec3x16!(i => spots.colours.0[i] * tone.0[i]);
        let direct = exposure * sun;
        let fill = normals.dot(FILL_LAMP).max(0.0);
        let diffuse =
            direct.mul_add(PAPER_KEY, fill.mul_add(FILL_STRENGTH, normals.0[1].mul_add(PAPER_SKY, PAPER_AMBIENT)));
        let mut ghost =
            vec3x16!(i => diffuse.mul_add(lamps.ghost.gain, lamps.ghost.base[i]) * tone.0[i].mul_add(0.5, 0.5));
        if ghost_opacity > 0.0
            && let Some(Vec3x16(own)) = spots.model_colours
        {
            let whiteness = ramp(own[0].min(own[1]).min(own[2]), [UNDER_WHITE[0], UNDER_WHITE[1]]);
            let tint = vec3x16!(i => own[i].max(0.0).sqrt().mul_add(GHOST_TINT, 1.0 - GHOST_TINT));
            ghost = vec3x16!(i => ghost.0[i] * tint.0[i] * tint.0[i]) * whiteness.mul_add(-UNDER_WHITE[2], 1.0);
        }
        let mut opacity;
        let mut own = if lamps.material == Material::Paper {
            let glint = squared(normals.dot(lamps.glint).max(FAINTEST_GLINT), 5) * sun * cover * PAPER_GLINT;
            opacity = glass(ghost_opacity, normals.0[2]);
            ghost = ghost * opacity;
            vec3x16!(i => colours.0[i].mul_add(diffuse, glint))
        } else {
            let mirror = self.mirror(spots, sun);
            let height = normals.dot(lamps.zenith).mul_add(0.5, 0.5);
            let lit = direct.mul_add(STUDIO_KEY, fill * FILL_STRENGTH);
            let light = vec3x16!(i => height.mul_add(lamps.ceiling[i] - lamps.floor[i], lamps.floor[i]).mul_add(STUDIO_ROOM, lit));
            let gloss = mirror.sharp * mirror.grazing.mul_add(GLOSS[1], GLOSS[0]);
            // A ghost is porcelain or glass, whatever lies on it.
            opacity = glass(ghost_opacity, mirror.facing);
            if ghost_opacity > 0.0 {
                let shine = gloss * spots.inside.mul_add(GHOST_GLOSS[1] - GHOST_GLOSS[0], GHOST_GLOSS[0]);
                ghost = ghost * opacity + shine;
                opacity = (opacity + shine.0[1]).min(1.0);
            }
            let own = match lamps.material {
                Material::Metal => {
                    let sheen = mirror.soft * (mirror.grazing * cover * METAL_SHEEN);
                    vec3x16!(i => colours.0[i].mul_add(light.0[i].mul_add(METAL_DIFFUSE, mirror.soft.0[i] * METAL_MIRROR), sheen.0[i]))
                }
                Material::Glossy => vec3x16!(i => colours.0[i].mul_add(light.0[i], gloss.0[i] * cover)),
                _ => vec3x16!(i => colours.0[i] * light.0[i]),
            };
            tone_map(own, cover)
        };
        if shading == ShadingMode::Zebra {
            own = Vec3x16([stripes(normals) * diffuse.mul_add(ZEBRA_LIGHT[1], ZEBRA_LIGHT[0]) * cover; 3]);
        }
        if ghost_opacity == 0.0 {
            ghost = ghost * ghost_opacity;
        }
        let bare = cover.complement();
        Shaded { colours: own + vec3x16!(i => ghost.0[i].min(opacity) * bare), opacities: opacity.mul_add(bare, cover) }
    }

    /// What the spots reflect of the studio.
    #[inline(always)]
    fn mirror<S: Simd>(&self, spots: &ShadingPoints<S>, sun: F32x16<S>) -> Reflection<S> {
        let lamps = &self.lamps;
        let to_eye =
            vec3x16!(i => spots.points.0[i].mul_add(-self.inverse_eye_distance, if i == 2 { 1.0 } else { 0.0 }));
        let to_eye = to_eye * (1f32.widen(sun.simd) / to_eye.dot(to_eye.0).sqrt());
        let facing = spots.normals.dot(to_eye.0).clamp(0.0, 1.0);
        let ray = vec3x16!(i => (spots.normals.0[i] * facing * 2.0) - to_eye.0[i]);
        let height = ray.dot(lamps.zenith);
        let (below, above) =
            (ramp(height, FLOOR_HEIGHTS) * (1.0 - HORIZON), ramp(height, CEILING_HEIGHTS) * (1.0 - HORIZON));
        let room =
            vec3x16!(i => below.mul_add(lamps.floor[i], above.mul_add(lamps.ceiling[i], HORIZON * lamps.floor[i])));
        let (key, fill, rim) = (ray.dot(lamps.key), ray.dot(FILL_LAMP), ray.dot(RIM_LAMP));
        let sharp_lamps = lamp(key, SHARP_KEY).mul_add(sun, lamp(fill, SHARP_FILL));
        let lobe = squared(key.max(0.0), 2);
        let soft_lamps =
            (squared(lobe, 2).mul_add(SOFT_KEY[1], lobe * SOFT_KEY[0])).mul_add(sun, lamp(fill, SOFT_FILL));
        let (grazing, glow) = (squared(facing.complement(), 2), ramp(rim, [RIM_GLOW[0], RIM_GLOW[1]]));
        let sharp_rim = (glow * grazing * grazing).mul_add(RIM_GLOW[2], lamp(rim, SHARP_RIM));
        let (direct, upwards) = (spots.normals.dot(lamps.key).max(0.0) * sun, spots.normals.dot(lamps.zenith).max(0.0));
        let brushed =
            direct.mul_add(BRUSHED_ROOM[1], upwards.mul_add(BRUSHED_ROOM[2], BRUSHED_ROOM[0])) + lamp(key, BRIGHT_WALL);
        Reflection {
            sharp: vec3x16!(i => sharp_rim.mul_add(lamps.rim_light[i], room.0[i] + sharp_lamps)),
            soft: vec3x16!(i => glow.mul_add(lamps.rim_light[i], room.0[i].mul_add(brushed, soft_lamps))),
            facing,
            grazing,
        }
    }
}

struct Reflection<S> {
    /// The reflection in a polished surface, and in a brushed one.
    sharp: Vec3x16<S>,
    soft: Vec3x16<S>,
    /// The cosine to the eye, and how much more is reflected because of it, from 0 to 1.
    facing: F32x16<S>,
    grazing: F32x16<S>,
}

#[inline(always)]
fn glass<S: Simd>(opacity: f32, facing: F32x16<S>) -> F32x16<S> {
    let edge = if opacity > 0.0 { GLASS_EDGE * (1.0 - opacity) } else { 0.0 };
    squared(facing.complement().min(1.0), 2).mul_add(edge, opacity)
}

/// Light that is too bright for one channel spills into the others.
#[inline(always)]
fn tone_map<S: Simd>(colours: Vec3x16<S>, cover: F32x16<S>) -> Vec3x16<S> {
    let spill = (colours.0[0].max(colours.0[1]).max(colours.0[2]) - cover).max(0.0);
    vec3x16!(i => spill.mul_add(SPILL, colours.0[i]).min(cover))
}

#[inline(always)]
fn squared<S: Simd>(mut value: F32x16<S>, times: u32) -> F32x16<S> {
    for _ in 0..times {
        value = value * value;
    }
    value
}

/// A smoothstep from 0 to 1 between two values.
#[inline(always)]
fn ramp<S: Simd>(value: F32x16<S>, [from, to]: [f32; 2]) -> F32x16<S> {
    let share = value.mul_add(1.0 / (to - from), from / (from - to)).clamp(0.0, 1.0);
    share * share * share.mul_add(-2.0, 3.0)
}

#[inline(always)]
fn lamp<S: Simd>(cosine: F32x16<S>, [edge, inner_edge, brightness]: [f32; 3]) -> F32x16<S> {
    ramp(cosine, [edge, inner_edge]) * brightness
}

/// The mirror image of a stack of level light tubes.
#[inline(always)]
fn stripes<S: Simd>(Vec3x16([_, up, forward]): Vec3x16<S>) -> F32x16<S> {
    let heights = (up * forward * 2.0).clamp(-1.0, 1.0);
    let waves = F32x16 { lanes: lanes(|lane| (heights.lanes[lane].asin() * ZEBRA_WAVE[0]).sin()), ..heights };
    waves.mul_add(ZEBRA_WAVE[1], 0.5).clamp(0.0, 1.0).mul_add(ZEBRA_TONES[1], ZEBRA_TONES[0])
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// One point of a surface, as `ShadingPoint` in `light.wgsl` has it.
    pub struct Spot {
        pub point: [f32; 3],
        pub normal: [f32; 3],
        pub inside: f32,
        pub cover: f32,
        pub paint: [f32; 3],
        pub ghost_opacity: f32,
        pub is_model: bool,
    }

    /// Returns the premultiplied colour and the opacity, without shadows.
    pub fn shade_one(lamps: Lamps, view: &View, spot: Spot, shading: ShadingMode) -> [f32; 4] {
        let simd = pulp::Scalar::new();
        let [points, normals, paint] = [spot.point, spot.normal, spot.paint].map(|own| Vec3x16::splat(simd, own));
        let (inside, cover, ghost_opacity) = (spot.inside.widen(simd), spot.cover.widen(simd), spot.ghost_opacity);
        let (colours, model_colours) = (paint * cover, spot.is_model.then_some(paint));
        let spots =
            ShadingPoints { points, normals, inside, cover, colours, ghost_opacity, model_colours, is_lace: false };
        let Shaded { colours: Vec3x16([r, g, b]), opacities } =
            Illumination::new(lamps, view, None).shade(&spots, shading);
        [r, g, b, opacities].map(|channel| channel.lanes[0])
    }
}
