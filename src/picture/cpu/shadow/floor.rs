//! What falls on the ground.

use super::casters::Casters;
use super::image::PackedImage;
use crate::base::vectorised;
use crate::picture::cpu::lanes::{between, greater};
use crate::picture::cpu::wide::{F32x16, Vec3x16, Widen, vec3x16};
use crate::picture::light::constants::{GRAZING_GROUND, KEY_SHARE, POOL, POOL_RADIUS};
use crate::picture::light::{FloorPlan, LightView, LinearForm, ScalarImage, contact_darkness};
use crate::scene::document::View;
use crate::scene::evaluate::{Ground, Snapshot};
use pulp::Simd;

pub struct Floor {
    plan: FloorPlan,
    inverse_eye_distance: f32,
    contact: PackedImage,
    /// How far the shape is solid, from 0 to 1.
    solidity: f32,
    cast: Option<(LinearForm, LinearForm, PackedImage)>,
    strength: f32,
}

/// What the ground does to the background at some pixels.
pub struct Backdrop<S> {
    /// The share of the light that is kept.
    pub light: F32x16<S>,
    pub pool: Vec3x16<S>,
}

impl Floor {
    /// Returns `None` if the ground is out of sight. The casters must have had a blur of one step.
    pub fn new(
        snapshot: &Snapshot,
        view: &View,
        ground: &Ground,
        seen: Option<(&LightView, &Casters)>,
    ) -> Option<Self> {
        let plan = FloorPlan::new(snapshot, view, ground)?;
        let solidity = seen.map_or(1.0, |(_, casters)| {
            let stopped = || casters.0[0].values.iter().step_by(7);
            stopped().map(|share| share * share).sum::<f32>() / stopped().sum::<f32>().max(1e-6)
        });
        Some(Self {
            plan,
            inverse_eye_distance: view.inverse_eye_distance as f32,
            contact: contact_darkness(ground, snapshot).packed(),
            solidity,
            cast: seen.map(|(light, casters)| (light.column, light.row, cast(light, casters, ground).packed())),
            strength: snapshot.look.shadows as f32,
        })
    }

    /// `x` and `y` are in heights of the picture from its middle. Returns `None` where the ground changes nothing.
    #[inline(always)]
    pub fn at<S: Simd>(&self, x: F32x16<S>, y: f32) -> Option<Backdrop<S>> {
        let FloorPlan { normal, level, depths, contact_column, contact_row, middle, diagonal, has_pool } = self.plan;
        let (aside, none) = (x.mul_add(normal[0], normal[1] * y), 0f32.widen(x.simd));
        let slant = aside.mul_add(-self.inverse_eye_distance, normal[2]);
        let z = aside.mul_add(-1.0, level) / slant.max(1e-6);
        let in_range = (z - depths[0]).min(z.mul_add(-1.0, depths[1]) * 4.0) * 0.25;
        let presence = (slant * (1.0 / GRAZING_GROUND)).min(in_range).clamp(0.0, 1.0);
        if presence.to_bits().is_zero() {
            return None;
        }
        let z = z.clamp(depths[0], depths[1]);
        let shrink = z.mul_add(-self.inverse_eye_distance, 1.0);
        let points = Vec3x16([x * shrink, shrink * y, z]);
        let near = self.contact.at(contact_column.at(points), contact_row.at(points)).unwrap_or(none) * self.solidity;
        let cast = match &self.cast {
            Some((column, row, shadow)) => shadow.at(column.at(points), row.at(points)).unwrap_or(none),
            None => none,
        };
        let light = (cast * presence).mul_add(-KEY_SHARE * self.strength, 1.0) * (near * presence).complement();
        let mut pool = none;
        if has_pool {
            let offsets = vec3x16!(i => (points.0[i] - middle[i]) * (1.0 / (POOL_RADIUS * diagonal)));
            pool = offsets.dot(offsets.0).complement().max(0.0);
            pool = pool * pool * pool * presence;
        }
        let change = pool.max(light.complement() - 1e-3);
        (!change.max(0.0).to_bits().is_zero()).then_some(Backdrop { light, pool: Vec3x16::splat(x.simd, POOL) * pool })
    }
}

/// The shadow on the ground, as the light sees it. Its edge is the softer the further its caster is away, so it goes
/// through ever wider blurs, and each texel leaves off at the one that suits it.
fn cast(light: &LightView, casters: &Casters, ground: &Ground) -> ScalarImage {
    let ([stopped, depths, _], side) = (&casters.0, light.side());
    let (LinearForm { slope: [slope, per_row, _], offset }, per_distance) =
        (light.depth_of(ground), light.blur_per_distance());
    let (mut blurs, mut widest) = (ScalarImage::new(side), 0f32);
    for (row, blurs) in blurs.values.chunks_mut(side).enumerate() {
        let first = offset + per_row * row as f32;
        let own = stopped.values[row * side..].iter().zip(&depths.values[row * side..]);
        for (column, (blur, (stopped, depth))) in (0..).zip(blurs.iter_mut().zip(own)) {
            *blur = (depth - stopped * (first + slope * column as f32)) * per_distance;
        }
        let mean = |(blur, stopped): (&f32, &f32)| blur / greater(*stopped, 0.05);
        widest = blurs.iter().zip(&stopped.values[row * side..]).step_by(8).map(mean).fold(widest, f32::max);
    }
    // One more small blur hides the steps of the texels.
    let (mut stopped, mut variance) = (stopped.blurred(1), 1f32);
    let mut shadow = stopped.clone();
    blurs = blurs.blurred(1);
    for step in light.ground_steps() {
        let before = variance.sqrt();
        if before > widest {
            break;
        }
        variance += (step * step) as f32 / 2.0;
        (stopped, blurs) = (stopped.blurred(step), blurs.blurred(step));
        let per_blur = 1.0 / (variance.sqrt() - before);
        vectorised(
            #[inline(always)]
            || {
                for (shadow, (stopped, blur)) in shadow.values.iter_mut().zip(stopped.values.iter().zip(&blurs.values))
                {
                    *shadow +=
                        (stopped - *shadow) * between((blur / greater(*stopped, 1e-6) - before) * per_blur, 0.0, 1.0);
                }
            },
        );
    }
    shadow
}
