//! The list of mesh schemes.

use super::mesh_scheme::MeshScheme;
use crate::base::{Choice, Choices, choice};
use serde::{Deserialize, Serialize};

macro_rules! schemes {
    ($($key:literal: $module:ident::$scheme:ident, $help:literal;)*) => {
        /// A scheme by name. It dereferences to the scheme's rules.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum Scheme {
            $(#[serde(rename = $key)] $scheme,)*
        }

        impl Choices for Scheme {
            const CHOICES: &'static [Choice<'static, Self>] = &[$(choice(Self::$scheme, $key, $help)),*];
        }

        impl std::ops::Deref for Scheme {
            type Target = dyn MeshScheme;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$scheme => &super::$module::$scheme,)*
                }
            }
        }
    };
}

schemes! {
    "catmull-clark": catmull_clark::CatmullClark, "Splits any face into quads";
    "loop": loop_rules::Loop, "Splits a triangle into four";
    "sqrt3": sqrt3::Sqrt3, "Splits a triangle into nine, in two steps";
    "butterfly": butterfly::Butterfly, "Splits a triangle into four, and passes through the cage's points";
    "doo-sabin": doo_sabin::DooSabin, "Cuts the corners off any face";
}
