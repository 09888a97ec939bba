//! The shading model. `assets/attractor.wgsl` repeats it for the viewer, and a window test compares the two.

use super::Finish;
use crate::colour::{Linear, mix};
use crate::document::Look;

/// Directions in the camera's frame: a key light from the upper left, and a fill from the right.
const KEY: [f32; 3] = [-0.6, 0.6, 0.529];
const FILL: [f32; 3] = [0.7, -0.1, 0.707];
/// Halfway between the key light and the eye.
const GLINT: [f32; 3] = [-0.343, 0.343, 0.8745];

/// A ghost's colour is `base + gain · light`.
#[derive(Debug, Clone, Copy)]
pub struct Ghost {
    pub base: Linear,
    pub gain: f32,
}

impl Ghost {
    pub fn of(look: &Look) -> Self {
        let background = look.background.linear();
        if look.is_dark() {
            Self { base: background, gain: 0.035 }
        } else {
            Self { base: mix(background, [0.0; 3], 0.48), gain: 0.35 }
        }
    }
}

#[inline(always)]
fn towards(normal: [f32; 3], direction: [f32; 3]) -> f32 {
    let cosine = normal[0] * direction[0] + normal[1] * direction[1] + normal[2] * direction[2];
    if cosine > 0.0 { cosine } else { 0.0 }
}

/// The diffuse light and the highlight on a unit normal that faces the eye.
#[inline(always)]
pub fn light(normal: [f32; 3]) -> [f32; 2] {
    let diffuse = 0.25 + 0.09 * normal[1] + 0.76 * towards(normal, KEY) + 0.16 * towards(normal, FILL);
    let mut glint = towards(normal, GLINT).max(0.25);
    for _ in 0..5 {
        glint *= glint;
    }
    [diffuse, 0.07 * glint]
}

/// The colour of a point under the [`light`] of its normal. Zebra stripes have [`zebra`] instead.
#[inline(always)]
pub fn lit(finish: Finish, colour: Linear, [diffuse, glint]: [f32; 2], ghost: &Ghost) -> Linear {
    match finish {
        Finish::Flat => colour,
        Finish::Ghost => ghost.base.map(|base| base + ghost.gain * diffuse),
        Finish::Lit | Finish::Zebra => colour.map(|channel| channel * diffuse + glint),
    }
}

/// The mirror image of a stack of level light tubes.
pub fn zebra(normal: [f32; 3]) -> Linear {
    let height = (2.0 * normal[2] * normal[1]).clamp(-1.0, 1.0).asin();
    let stripe = ((height * 18.0).sin() * 6.0).clamp(-0.5, 0.5) + 0.5;
    [(0.02 + 0.8 * stripe) * (0.55 + 0.4 * light(normal)[0]); 3]
}
