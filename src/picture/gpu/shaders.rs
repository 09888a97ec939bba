//! Joins the files of `assets/shaders`, each after the constants and the uniforms.

use super::data::ROW;
use super::meshes::{COPY, CORNER, INDIRECT, NO_NORMAL, ShadingFlags};
use crate::attractor::ifs::DEGENERATE_TANGENTS;
use crate::model::io::write::yuv;
use crate::picture::draw::coverage::{IMAGE_ORIGIN, IMAGES, IMAGES_PER_OCTAVE};
use crate::picture::light::constants;
use bevy::asset::uuid::Uuid;
use bevy::prelude::*;

/// The depth of what is empty. Half precision holds it exactly.
pub const NO_DEPTH: f32 = -8192.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ShaderFile {
    Tables,
    Primitives,
    Resolve,
    Shadows,
    Occlusion,
    Compose,
    Planes,
    #[cfg(test)]
    ShadingGrid,
}

macro_rules! files {
    ($($name:literal),+) => { concat!($(include_str!(concat!("../../../assets/shaders/", $name, ".wgsl"))),+) };
}

impl ShaderFile {
    pub const ALL: &[Self] = &[
        Self::Tables,
        Self::Primitives,
        Self::Resolve,
        Self::Shadows,
        Self::Occlusion,
        Self::Compose,
        Self::Planes,
        #[cfg(test)]
        Self::ShadingGrid,
    ];

    pub fn handle(self) -> Handle<Shader> {
        Uuid::from_u128(0x6f1d_5b0e_3c0a_4f0b_9d57_8a41_c2e7_b900 + self as u128).into()
    }

    pub fn source(self) -> String {
        let own = match self {
            Self::Tables => files!("tables"),
            Self::Primitives => files!("light", "primitives", "tables", "leaves", "instances"),
            Self::Resolve => files!("resolve"),
            Self::Shadows => files!("shadows"),
            Self::Occlusion => files!("occlusion"),
            Self::Compose => files!("compose"),
            Self::Planes => files!("planes"),
            #[cfg(test)]
            Self::ShadingGrid => concat!(files!("light"), include_str!("tests/shading.wgsl")),
        };
        [&shared_constants(), files!("uniforms"), own].concat()
    }
}

fn shared_constants() -> String {
    let floats = |numbers: &[i32]| numbers.iter().map(|&number| number as f32).collect();
    let own = [
        ("DEGENERATE_TANGENTS", vec![DEGENERATE_TANGENTS]),
        ("IMAGE_ORIGIN", vec![IMAGE_ORIGIN]),
        ("IMAGES_PER_OCTAVE", vec![IMAGES_PER_OCTAVE]),
        ("NO_DEPTH", vec![NO_DEPTH]),
        ("LUMA", floats(&yuv::LUMA)),
        ("BLUE_DIFFERENCE", floats(&yuv::BLUE_DIFFERENCE)),
        ("RED_DIFFERENCE", floats(&yuv::RED_DIFFERENCE)),
        ("BLACK", floats(&[yuv::BLACK])),
        ("GREY", floats(&[yuv::GREY])),
    ];
    let whole = [
        ("IMAGES", IMAGES as u32),
        ("ROW", ROW),
        ("COPY", COPY),
        ("CORNER", CORNER),
        ("INDIRECT", INDIRECT),
        ("NO_NORMAL", NO_NORMAL),
        ("LIT", ShadingFlags::LIT.into()),
        ("FRONT_IS_OUTSIDE", ShadingFlags::FRONT_IS_OUTSIDE.into()),
        ("BACK_IS_OUTSIDE", ShadingFlags::BACK_IS_OUTSIDE.into()),
        ("GHOST", ShadingFlags::GHOST.into()),
    ];
    let declared = constants::all().into_iter().chain(own).map(|(name, numbers)| match numbers[..] {
        [number] => format!("const {name}: f32 = {number:?};\n"),
        _ => {
            format!("const {name} = vec{}<f32>({});\n", numbers.len(), format!("{numbers:?}").trim_matches(['[', ']']))
        }
    });
    declared.chain(whole.map(|(name, number)| format!("const {name}: u32 = {number}u;\n"))).collect()
}

pub fn plugin(app: &mut App) {
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    for &file in ShaderFile::ALL {
        let shader = Shader::from_wgsl(file.source(), format!("limitset/{file:?}.wgsl"));
        shaders.insert(&file.handle(), shader).expect("a handle made from a UUID is always valid");
    }
}
