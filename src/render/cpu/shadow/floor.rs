//! The ground. It has the background's colour, so only what falls on it is seen.

use super::casters::{Casters, LightView};
use super::contact::Contact;
use super::plane::{Gauge, Plane, Shading};
use crate::colour::Linear;
use crate::document::View;
use crate::evaluate::{Ground, Snapshot};
use crate::ifs::vectorised;
use crate::render::cpu::lanes::{between, greater};
use crate::render::cpu::wide::{Trio, Wide, Widen, trio};
use pulp::Simd;

/// The key light's share of what falls on the ground.
pub const KEY_SHARE: f32 = 0.66;
/// A dark ground gets a pool of light, of this colour and this many of the shape's diagonals wide.
const POOL: Linear = [0.03, 0.036, 0.058];
const POOL_RADIUS: f32 = 0.85;
/// The ground fades out as its slant to the line of sight falls under this.
const GRAZING: f32 = 0.04;

pub struct Floor {
    /// In the camera's frame.
    normal: [f32; 3],
    level: f32,
    nearness: f32,
    /// The depths between which it is drawn.
    depths: [f32; 2],
    contact: Contact,
    /// How far the shape is solid, from 0 to 1.
    solidity: f32,
    cast: Option<(Gauge, Gauge, Shading)>,
    strength: f32,
    has_pool: bool,
}

/// What the ground does to the background at some pixels.
pub struct Backdrop<S> {
    /// The share of the light that is kept.
    pub light: Wide<S>,
    pub pool: Trio<S>,
}

impl Floor {
    /// `None` if the ground is out of sight. The casters have had a blur of one step.
    pub fn new(
        snapshot: &Snapshot,
        view: &View,
        ground: &Ground,
        seen: Option<(&LightView, &Casters)>,
    ) -> Option<Self> {
        let look = &snapshot.look;
        let normal = view.rotation * ground.normal;
        let level = ground.normal.dot(&view.placement.place(&ground.foot));
        if level.abs() > View::DEPTH || snapshot.outline().is_empty() {
            return None;
        }
        let solidity = seen.map_or(1.0, |(_, casters)| {
            let stopped = || casters.0[0].values.iter().step_by(7);
            stopped().map(|share| share * share).sum::<f32>() / stopped().sum::<f32>().max(1e-6)
        });
        Some(Self {
            normal: normal.cast().into(),
            level: level as f32,
            nearness: view.nearness as f32,
            depths: [-View::DEPTH as f32, view.front() as f32],
            contact: Contact::new(ground, snapshot, view),
            solidity,
            cast: seen.map(|(light, casters)| (light.column, light.row, cast(light, casters, ground).packed())),
            strength: look.shadows as f32,
            has_pool: look.is_dark() && !look.transparent,
        })
    }

    /// At places of the picture, in its heights from its middle. `None` where it changes nothing.
    #[inline(always)]
    pub fn at<S: Simd>(&self, x: Wide<S>, y: f32) -> Option<Backdrop<S>> {
        let (aside, none) = (x.mul_add(self.normal[0], self.normal[1] * y), 0f32.widen(x.simd));
        let slant = aside.mul_add(-self.nearness, self.normal[2]);
        let z = aside.mul_add(-1.0, self.level) / slant.max(1e-6);
        let in_range = (z - self.depths[0]).min(z.mul_add(-1.0, self.depths[1]) * 4.0) * 0.25;
        let presence = (slant * (1.0 / GRAZING)).min(in_range).clamp(0.0, 1.0);
        if presence.to_bits().is_zero() {
            return None;
        }
        let z = z.clamp(self.depths[0], self.depths[1]);
        let shrink = z.mul_add(-self.nearness, 1.0);
        let points = Trio([x * shrink, shrink * y, z]);
        let Contact { column, row, darkness, middle, diagonal } = &self.contact;
        let near = darkness.at(column.at(points), row.at(points)).unwrap_or(none) * self.solidity;
        let cast = match &self.cast {
            Some((column, row, shadow)) => shadow.at(column.at(points), row.at(points)).unwrap_or(none),
            None => none,
        };
        let light = (cast * presence).mul_add(-KEY_SHARE * self.strength, 1.0) * (near * presence).complement();
        let mut pool = none;
        if self.has_pool {
            let offsets = trio!(i => (points.0[i] - middle[i]) * (1.0 / (POOL_RADIUS * diagonal)));
            pool = offsets.dot(offsets.0).complement().max(0.0);
            pool = pool * pool * pool * presence;
        }
        let change = pool.max(light.complement() - 1e-3);
        (!change.max(0.0).to_bits().is_zero()).then_some(Backdrop { light, pool: Trio::splat(x.simd, POOL) * pool })
    }
}

/// The shadow on the ground, as the light sees it. Its edge is the softer the further its caster is away, so it goes
/// through ever wider blurs, and each texel leaves off at the one that suits it.
fn cast(light: &LightView, casters: &Casters, ground: &Ground) -> Plane {
    let ([stopped, depths, _], side) = (&casters.0, light.side());
    let normal = light.view.rotation * ground.normal;
    let level = ground.normal.dot(&light.view.placement.place(&ground.foot));
    let ground_depth = |column: usize, row: usize| {
        let [x, y] = [column, row].map(|texel| (texel as f64 + 0.5) / side as f64 - 0.5);
        ((level - normal.x * x + normal.y * y) / normal.z) as f32
    };
    // A disc of light blurs with a standard deviation of half its radius.
    let per_distance = light.spread * side as f32 / 2.0;
    let (mut blurs, mut widest) = (Plane::new(side), 0f32);
    for (row, blurs) in blurs.values.chunks_mut(side).enumerate() {
        let (first, slope) = (ground_depth(0, row), ground_depth(1, row) - ground_depth(0, row));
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
    for step in (1..).map(|octave| 1 << octave).take_while(|&step| step < side / 8) {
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
