//! The shadows that a shape casts on itself.

use super::casters::Casters;
use super::image::MapLookup;
use crate::base::vectorised;
use crate::picture::cpu::lanes::{between, greater, whole};
use crate::picture::cpu::wide::{F32x16, Vec3x16, Widen};
use crate::picture::light::constants::{FAR_CASTERS, SHADOW_LEAK};
use crate::picture::light::{LightView, LinearForm, ShadowFilter};
use pulp::Simd;

/// The bits of a texel: the light that is stopped, the root of the spread of the depths, and their mean.
const STOPPED_BITS: u32 = 8;
const SPREAD_BITS: u32 = 10;
const MEAN_BITS: u32 = 14;

pub struct ShadowMap {
    side: usize,
    texels: Vec<u32>,
    column: LinearForm,
    row: LinearForm,
    depth: LinearForm,
    /// The least depth, and the range above it.
    least: f32,
    range: f32,
    /// The normal offset is in heights of the picture, and the depth bias in sides of the map.
    offset: f32,
    bias: f32,
    strength: f32,
}

const fn most(bits: u32) -> f32 {
    ((1 << bits) - 1) as f32
}

impl ShadowMap {
    /// The casters must have had a blur of one step.
    pub fn new(light: &LightView, casters: &Casters, strength: f64) -> Self {
        let side = light.side();
        let ShadowFilter { steps, offset, blur } = light.filter();
        let blurred = steps.into_iter().fold(casters.blurred(1), |blurred, step| blurred.blurred(step));
        let ([stopped, first, second], [least, greatest]) = (&blurred.0, light.depths);
        let range = greatest - least;
        let pack = |(&stopped, (first, second)): (&f32, (&f32, &f32))| {
            let inverse = 1.0 / greater(stopped, 1e-6);
            let mean = first * inverse;
            let spread = greater(second * inverse - mean * mean, 0.0).sqrt();
            let level = |share: f32, bits: u32| whole(between(share, 0.0, 1.0) * most(bits));
            level((mean - least) / range, MEAN_BITS) << (SPREAD_BITS + STOPPED_BITS)
                | level((spread / range).sqrt(), SPREAD_BITS) << STOPPED_BITS
                | level(stopped * between(2.0 - mean / FAR_CASTERS, 0.0, 1.0), STOPPED_BITS)
        };
        let mut texels = vec![0; side * side];
        vectorised(
            #[inline(always)]
            || {
                for (texel, own) in
                    texels.iter_mut().zip(stopped.values.iter().zip(first.values.iter().zip(&second.values)))
                {
                    *texel = pack(own);
                }
            },
        );
        let (&LightView { column, row, depth, .. }, bias) = (light, blur + range / most(MEAN_BITS));
        Self { side, texels, column, row, depth, least, range, offset, bias, strength: strength as f32 }
    }

    /// The share of the key light that reaches some points with these normals. The steps from texel to texel
    /// cannot be seen on a lace, which saves interpolating.
    #[inline(always)]
    pub fn light_at<S: Simd>(&self, points: Vec3x16<S>, normals: Vec3x16<S>, is_lace: bool) -> F32x16<S> {
        let (points, none) = (points + normals * self.offset, 0f32.widen(points.0[0].simd));
        let Some(lookup) = MapLookup::new(self.column.at(points), self.row.at(points), self.side) else {
            return none.complement();
        };
        let (mut stopped, mut mean, mut root) = (none, none, none);
        let (across, down) = (lookup.tap.across, lookup.tap.down);
        let nearest = (down.round().mul_add(self.side as f32, across.round()) + lookup.tap.texels.field(0, 23)).whole();
        let (right, below) = (1, self.side);
        let corners = [
            (0, across.complement() * down.complement()),
            (right, across * down.complement()),
            (below, across.complement() * down),
            (below + right, across * down),
        ];
        for &(step, weight) in &corners[..if is_lace { 1 } else { 4 }] {
            let (texels, weight) = if is_lace { (nearest, none.complement()) } else { (lookup.tap.texels, weight) };
            let texels = texels.gather(&self.texels[step..]);
            let weight = texels.field(0, STOPPED_BITS) * weight;
            stopped = stopped + weight;
            root = texels.field(STOPPED_BITS, SPREAD_BITS).mul_add(weight, root);
            mean = texels.field(STOPPED_BITS + SPREAD_BITS, MEAN_BITS).mul_add(weight, mean);
        }
        let inverse = none.complement() / stopped.max(1e-6);
        let root = root * inverse * (1.0 / most(SPREAD_BITS));
        let spread = (root * root).mul_add(self.range, self.bias);
        let mean = (mean * inverse).mul_add(self.range / most(MEAN_BITS), self.least);
        let behind = (mean - self.depth.at(points) - self.bias).max(0.0);
        // Cantelli's inequality: at least this share of what stops the light lies before the point.
        let before = behind * behind / spread.mul_add(spread, behind * behind);
        let shadow = (before * (1.0 / (1.0 - SHADOW_LEAK))).min(1.0) * stopped * lookup.presence;
        shadow.mul_add(-self.strength / most(STOPPED_BITS), 1.0)
    }
}
