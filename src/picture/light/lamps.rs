//! The light of one picture. Only the key lamp casts shadows.

use crate::base::{Linear, Point, mix};
use crate::picture::draw::palette::Ghost;
use crate::scene::document::{Look, Material, View};
use crate::scene::evaluate::Lighting;

/// The directions and colours of the lights. Directions are in the camera's frame.
pub struct Lamps {
    pub material: Material,
    pub key: [f32; 3],
    /// The half vector between the key light and the eye.
    pub glint: [f32; 3],
    pub zenith: [f32; 3],
    /// The colours of the floor's light, the ceiling's light and the rim light.
    pub floor: Linear,
    pub ceiling: Linear,
    pub rim_light: Linear,
    pub inside: Linear,
    pub ghost: Ghost,
}

impl Lamps {
    pub fn new(look: &Look, view: &View, lighting: &Lighting) -> Self {
        let seen = |direction: Point| view.rotation * direction;
        let unit = |direction: Point| direction.try_normalize(0.0).unwrap_or_else(Point::z).cast().into();
        let background = look.background.linear();
        let (floor, ceiling, rim_light) = if look.is_dark() {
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
            key: unit(seen(lighting.light)),
            glint: unit(seen(lighting.light) + Point::z()),
            zenith: unit(seen(lighting.zenith)),
            floor,
            ceiling,
            rim_light,
            inside: look.inside.linear(),
            ghost: Ghost::of(look),
        }
    }
}
