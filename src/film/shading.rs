//! The shading model. `assets/attractor.wgsl` repeats it for the viewer, and a window test compares the two.

use super::lanes::lanes;
use super::wide::{Trio, Wide, trio};
use crate::draw::Finish;
use crate::draw::palette::Ghost;
use pulp::Simd;

/// Directions in the camera's frame: a key light from the upper left, and a fill from the right.
const KEY: [f32; 3] = [-0.6, 0.6, 0.529];
const FILL: [f32; 3] = [0.7, -0.1, 0.707];
/// Halfway between the key light and the eye.
const GLINT: [f32; 3] = [-0.343, 0.343, 0.8745];

/// Some spots of a surface.
pub struct Spots<S> {
    /// Of unit length, and turned towards the eye.
    pub normals: Trio<S>,
    /// How much of each is the subset, and its colour times that.
    pub cover: Wide<S>,
    pub colours: Trio<S>,
    /// How much of each is ghost.
    pub ghost: Wide<S>,
}

#[inline(always)]
pub fn lit<S: Simd>(spots: &Spots<S>, finish: Finish, ghost: &Ghost) -> Trio<S> {
    let normals = spots.normals;
    let ambient = normals.0[1].mul_add(0.09, 0.25);
    let diffuse = normals.dot(KEY).max(0.0).mul_add(0.76, normals.dot(FILL).max(0.0).mul_add(0.16, ambient));
    let own = if finish == Finish::Zebra {
        Trio([stripes(normals) * diffuse.mul_add(0.4, 0.55) * spots.cover; 3])
    } else {
        let mut glint = normals.dot(GLINT).max(0.25);
        for _ in 0..5 {
            glint = glint * glint;
        }
        trio!(i => spots.colours.0[i].mul_add(diffuse, glint * spots.cover * 0.07))
    };
    trio!(i => diffuse.mul_add(ghost.gain, ghost.base[i]).mul_add(spots.ghost, own.0[i]))
}

/// The mirror image of a stack of level light tubes.
#[inline(always)]
fn stripes<S: Simd>(Trio([_, up, forward]): Trio<S>) -> Wide<S> {
    let heights = (up * forward * 2.0).clamp(-1.0, 1.0);
    let waves = Wide { lanes: lanes(|lane| (heights.lanes[lane].asin() * 18.0).sin()), ..heights };
    waves.mul_add(6.0, 0.5).clamp(0.0, 1.0).mul_add(0.8, 0.02)
}
