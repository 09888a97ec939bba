//! Joins the files of `assets/shaders`, each after the constants and the uniforms.

use super::meshes::{LONGEST_MITRE, WIDEST_CHART};
use crate::picture::draw::coverage::{IMAGE_ORIGIN, IMAGES, IMAGES_PER_OCTAVE};
use crate::picture::light::constants;
use bevy::asset::uuid::Uuid;
use bevy::prelude::*;

/// The depth of an empty cell of the occlusion. Half precision holds it exactly.
pub const NO_DEPTH: f32 = -8192.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ShaderFile {
    Primitives,
    Resolve,
    Shadows,
    Occlusion,
    Compose,
}

macro_rules! files {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../../assets/shaders/", $name, ".wgsl"))),+) };
}

impl ShaderFile {
    pub const ALL: [Self; 5] = [Self::Primitives, Self::Resolve, Self::Shadows, Self::Occlusion, Self::Compose];

    pub fn handle(self) -> Handle<Shader> {
        Uuid::from_u128(0x6f1d_5b0e_3c0a_4f0b_9d57_8a41_c2e7_b900 + self as u128).into()
    }

    pub fn source(self) -> String {
        let own = match self {
            Self::Primitives => files!("light", "primitives", "leaves"),
            Self::Resolve => files!("resolve"),
            Self::Shadows => files!("shadows"),
            Self::Occlusion => files!("occlusion"),
            Self::Compose => files!("compose"),
        };
        [&shared_constants(), files!("uniforms"), own].concat()
    }
}

fn shared_constants() -> String {
    let own = [
        ("WIDEST_CHART", vec![WIDEST_CHART]),
        ("LONGEST_MITRE", vec![LONGEST_MITRE]),
        ("IMAGE_ORIGIN", vec![IMAGE_ORIGIN]),
        ("IMAGES_PER_OCTAVE", vec![IMAGES_PER_OCTAVE]),
        ("NO_DEPTH", vec![NO_DEPTH]),
    ];
    let declared = constants::all().into_iter().chain(own).map(|(name, numbers)| match numbers[..] {
        [number] => format!("const {name}: f32 = {number:?};\n"),
        _ => {
            format!("const {name} = vec{}<f32>({});\n", numbers.len(), format!("{numbers:?}").trim_matches(['[', ']']))
        }
    });
    declared.chain([format!("const IMAGES: u32 = {IMAGES}u;\n")]).collect()
}

pub fn plugin(app: &mut App) {
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    for file in ShaderFile::ALL {
        let shader = Shader::from_wgsl(file.source(), format!("limitset/{file:?}.wgsl"));
        shaders.insert(&file.handle(), shader).expect("a handle made from a UUID is always valid");
    }
}
