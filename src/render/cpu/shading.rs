//! The colour of a spot under the light. `assets/attractor.wgsl` repeats the paper material for the viewer's
//! meshes, and a window test compares the two.
//!
//! The other materials stand in a studio of our own: a floor, a dimmer horizon, a bright ceiling, and three
//! soft lamps. Only the key lamp casts shadows. Directions are in the camera's frame.

use super::lanes::lanes;
use super::shadow::ShadowMap;
use super::wide::{Trio, Wide, Widen, trio};
use crate::colour::{Linear, mix};
use crate::document::{Look, Material, View};
use crate::draw::Finish;
use crate::draw::palette::Ghost;
use crate::evaluate::Stage;
use crate::ifs::Point;
use pulp::Simd;

/// A fill lamp on the right, and a rim lamp behind.
const FILL: [f32; 3] = [0.7, -0.1, 0.707];
const RIM: [f32; 3] = [0.62, 0.45, -0.643];
/// Glass is this much more opaque where it is seen edge on.
const GLASS_EDGE: f32 = 0.55;

pub struct Lighting {
    material: Material,
    key: [f32; 3],
    /// Halfway between the key light and the eye.
    glint: [f32; 3],
    zenith: [f32; 3],
    nearness: f32,
    /// The light of the floor and of the ceiling.
    floor: Linear,
    ceiling: Linear,
    rim: Linear,
    inside: Linear,
    ghost: Ghost,
    shadows: Option<ShadowMap>,
}

/// Some spots of a surface.
pub struct Spots<S> {
    pub points: Trio<S>,
    /// Of unit length, and turned towards the eye.
    pub normals: Trio<S>,
    /// 1 where the inside is seen, and 0 elsewhere.
    pub inside: Wide<S>,
    /// How much of each is the subset, and its colour times that.
    pub cover: Wide<S>,
    pub colours: Trio<S>,
    /// The opacity of the ghost that takes the rest.
    pub backing: f32,
    /// Whether it is a fine pattern with nothing between its pieces.
    pub is_lace: bool,
}

/// Colours times their opacities.
pub struct Shaded<S> {
    pub colours: Trio<S>,
    pub opacities: Wide<S>,
}

impl Lighting {
    pub fn new(look: &Look, view: &View, stage: &Stage, shadows: Option<ShadowMap>) -> Self {
        let seen = |direction: Point| view.rotation * direction;
        let unit = |direction: Point| direction.try_normalize(0.0).unwrap_or_else(Point::z).cast().into();
        let background = look.background.linear();
        let (floor, ceiling, rim) = if look.is_dark() {
            (mix(background, [0.1, 0.11, 0.16], 0.7), [0.2, 0.24, 0.36], [0.5, 0.7, 1.0])
        } else {
            (
                background.map(|channel| 0.5 * channel),
                mix(background, [1.0; 3], 0.5).map(|channel| 0.62 * channel),
                [0.3; 3],
            )
        };
        Self {
            material: look.material,
            key: unit(seen(stage.light)),
            glint: unit(seen(stage.light) + Point::z()),
            zenith: unit(seen(stage.zenith)),
            nearness: view.nearness as f32,
            floor,
            ceiling,
            rim,
            inside: look.inside.linear(),
            ghost: Ghost::of(look),
            shadows,
        }
    }

    /// Whether a spot's colour follows from its normal alone, wherever it is.
    pub fn is_even(&self) -> bool {
        self.material == Material::Paper && self.shadows.is_none()
    }

    #[inline(always)]
    pub fn shade<S: Simd>(&self, spots: &Spots<S>, finish: Finish) -> Shaded<S> {
        let Spots { normals, cover, backing, .. } = *spots;
        let simd = cover.simd;
        let exposure = normals.dot(self.key).max(0.0);
        // No highlight of the key light falls on the side away from it.
        let sun = (exposure * 20.0).min(1.0);
        let sun = match &self.shadows {
            Some(map) if !exposure.to_bits().is_zero() => sun * map.light_at(spots.points, normals, spots.is_lace),
            _ => sun,
        };
        let tone = trio!(i => spots.inside.mul_add(self.inside[i] - 1.0, 1.0));
        let colours = trio!(i => spots.colours.0[i] * tone.0[i]);
        let direct = exposure * sun;
        let fill = normals.dot(FILL).max(0.0);
        let diffuse = direct.mul_add(0.76, fill.mul_add(0.16, normals.0[1].mul_add(0.09, 0.25)));
        let mut ghost = trio!(i => diffuse.mul_add(self.ghost.gain, self.ghost.base[i]) * tone.0[i].mul_add(0.5, 0.5));
        let mut opacity = backing.widen(simd);
        let own = if finish == Finish::Zebra {
            Trio([stripes(normals) * diffuse.mul_add(0.4, 0.55) * cover; 3])
        } else if self.material == Material::Paper {
            let glint = squared(normals.dot(self.glint).max(0.25), 5) * sun * cover * 0.07;
            opacity = glass(backing, normals.0[2]);
            ghost = ghost * opacity;
            trio!(i => colours.0[i].mul_add(diffuse, glint))
        } else {
            let mirror = self.mirror(spots, sun);
            let height = normals.dot(self.zenith).mul_add(0.5, 0.5);
            let lamps = direct.mul_add(0.8, fill * 0.16);
            let light = trio!(i => height.mul_add(self.ceiling[i] - self.floor[i], self.floor[i]).mul_add(0.62, lamps));
            let gloss = mirror.sharp * mirror.grazing.mul_add(0.5, 0.05);
            // A ghost is porcelain or glass, whatever lies on it.
            opacity = glass(backing, mirror.facing);
            if backing > 0.0 {
                let shine = gloss * spots.inside.mul_add(-0.4, 0.6);
                ghost = ghost * opacity + shine;
                opacity = (opacity + shine.0[1]).min(1.0);
            }
            let own = match self.material {
                Material::Metal => {
                    let sheen = mirror.soft * (mirror.grazing * cover * 0.35);
                    trio!(i => colours.0[i].mul_add(light.0[i].mul_add(0.55, mirror.soft.0[i] * 0.72), sheen.0[i]))
                }
                Material::Glossy => trio!(i => colours.0[i].mul_add(light.0[i], gloss.0[i] * cover)),
                _ => trio!(i => colours.0[i] * light.0[i]),
            };
            burnt(own, cover)
        };
        if finish == Finish::Zebra || backing == 0.0 {
            ghost = ghost * backing;
        }
        let bare = cover.complement();
        Shaded { colours: own + trio!(i => ghost.0[i].min(opacity) * bare), opacities: opacity.mul_add(bare, cover) }
    }

    /// What the spots reflect of the studio.
    #[inline(always)]
    fn mirror<S: Simd>(&self, spots: &Spots<S>, sun: Wide<S>) -> Mirror<S> {
        let to_eye = trio!(i => spots.points.0[i].mul_add(-self.nearness, if i == 2 { 1.0 } else { 0.0 }));
        let to_eye = to_eye * (1f32.widen(sun.simd) / to_eye.dot(to_eye.0).sqrt());
        let facing = spots.normals.dot(to_eye.0).clamp(0.0, 1.0);
        let ray = trio!(i => (spots.normals.0[i] * facing * 2.0) - to_eye.0[i]);
        let height = ray.dot(self.zenith);
        // The horizon is a dim band, which is what makes metal look like metal.
        let (below, above) = (ramp(height, 0.1, -0.45), ramp(height, 0.05, 0.9));
        let room =
            trio!(i => below.mul_add(0.8 * self.floor[i], above.mul_add(0.8 * self.ceiling[i], 0.2 * self.floor[i])));
        let (key, fill, rim) = (ray.dot(self.key), ray.dot(FILL), ray.dot(RIM));
        let sharp_lamps = (ramp(key, 0.93, 0.975) * sun).mul_add(11.0, ramp(fill, 0.9, 0.98) * 1.2);
        let lobe = squared(key.max(0.0), 2);
        let soft_lamps = (squared(lobe, 2).mul_add(2.2, lobe * 0.55)).mul_add(sun, ramp(fill, 0.55, 1.0) * 0.3);
        let rim = ramp(rim, 0.55, 0.95);
        Mirror {
            sharp: trio!(i => rim.mul_add(3.0 * self.rim[i], room.0[i] + sharp_lamps)),
            soft: trio!(i => rim.mul_add(self.rim[i], room.0[i] + soft_lamps)),
            facing,
            grazing: squared(facing.complement(), 2),
        }
    }
}

struct Mirror<S> {
    /// In a polished surface, and in a brushed one.
    sharp: Trio<S>,
    soft: Trio<S>,
    /// The cosine to the eye, and how much more is reflected because of it, from 0 to 1.
    facing: Wide<S>,
    grazing: Wide<S>,
}

#[inline(always)]
fn glass<S: Simd>(opacity: f32, facing: Wide<S>) -> Wide<S> {
    let edge = if opacity > 0.0 { GLASS_EDGE * (1.0 - opacity) } else { 0.0 };
    squared(facing.complement().min(1.0), 2).mul_add(edge, opacity)
}

/// Light that is too bright for one channel spills into the others, as it does on film.
#[inline(always)]
fn burnt<S: Simd>(colours: Trio<S>, cover: Wide<S>) -> Trio<S> {
    let spill = (colours.0[0].max(colours.0[1]).max(colours.0[2]) - cover).max(0.0);
    trio!(i => spill.mul_add(0.25, colours.0[i]).min(cover))
}

#[inline(always)]
fn squared<S: Simd>(mut value: Wide<S>, times: u32) -> Wide<S> {
    for _ in 0..times {
        value = value * value;
    }
    value
}

/// Goes smoothly from 0 to 1 between two values.
#[inline(always)]
fn ramp<S: Simd>(value: Wide<S>, from: f32, to: f32) -> Wide<S> {
    let share = value.mul_add(1.0 / (to - from), from / (from - to)).clamp(0.0, 1.0);
    share * share * share.mul_add(-2.0, 3.0)
}

/// The mirror image of a stack of level light tubes.
#[inline(always)]
fn stripes<S: Simd>(Trio([_, up, forward]): Trio<S>) -> Wide<S> {
    let heights = (up * forward * 2.0).clamp(-1.0, 1.0);
    let waves = Wide { lanes: lanes(|lane| (heights.lanes[lane].asin() * 18.0).sin()), ..heights };
    waves.mul_add(6.0, 0.5).clamp(0.0, 1.0).mul_add(0.8, 0.02)
}
