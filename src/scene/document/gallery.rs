//! The built-in scenes. Their files are in `scenes/`.

use super::Scene;
use std::path::Path;

/// The scene that the viewer opens when it is given nothing.
pub const FIRST: &str = "loop-hexagon";

pub struct BuiltIn {
    pub name: &'static str,
    text: &'static str,
}

pub struct Group {
    pub title: &'static str,
    pub entries: &'static [BuiltIn],
}

macro_rules! groups {
    ($($title:literal: $($name:literal)*;)*) => {
        &[$(Group { title: $title, entries: &[$(BuiltIn { name: $name, text: include_str!(concat!("../../../scenes/", $name, ".toml")) }),*] }),*]
    };
}

pub const GROUPS: &[Group] = groups! {
    "Patches": "loop-hexagon" "loop-gasket" "loop-triangle" "loop-rhombus" "bicubic" "bicubic-carpet" "sqrt3-triangle"
        "sqrt3-hexagon" "sqrt3-fudgeflake" "butterfly" "four-point-patch" "sphere";
    "Triangles": "bezier-triangle" "octant";
    "Meshes": "torus" "genus-two" "creased-cube" "open-vase" "icosahedron" "sqrt3-star";
    "Schemes": "five-schemes" "butterfly-star" "doo-sabin-block" "spike";
    "Patterns": "forbidden-words" "forbidden-hexagon" "alternating-levels" "patchwork" "sweep" "forbidden-square";
    "Showpieces": "gold-lace" "glass-vase" "porcelain-ring" "ember-pyramid";
    "Converging": "bezier-patch" "bspline-from-point" "clamped-from-triangle" "bezier-union" "mixed-union" "four-point-from-segment"
        "bicubic-from-triangle" "loop-from-triangle" "sqrt3-from-triangle" "koch-from-polygon" "gasket-from-polygon" "union-from-lifted";
    "Intersections": "sponge-section" "surfaces-meeting" "curves-crossing" "carpet-and-line" "two-gaskets" "lace-and-sphere";
    "Condensation": "tree" "gasket-holes" "condensed-vertex" "condensed-pyramid";
    "Curves": "parabola" "quadratic" "bezier-knots" "knots" "circle" "chaikin" "ternary-mask" "trefoil" "interpolation";
    "Fractals": "koch" "koch-deformed" "snowflake" "generator" "sierpinski" "sierpinski-deformed" "bent-carpet" "fern" "menger"
        "sierpinski-tetrahedron";
    "Aggregate and complex": "john-aggregate" "john-figure-3" "john-figure-4" "levy" "takagi" "levy-to-takagi"
        "takagi-cubic" "complex-cubic" "complex-bspline";
    "Hoisting": "hoisted" "hoisted-frames" "hoisted-paths" "hoisted-generations" "hoisted-moving-point"
        "hoisted-multiplicity" "hoisted-boundaries" "hoisted-segments" "hoisted-filled" "hoisted-closed"
        "hoisted-crossings";
};

pub fn entries() -> impl Iterator<Item = &'static BuiltIn> {
    GROUPS.iter().flat_map(|group| group.entries)
}

pub fn find(name: &str) -> Option<&'static BuiltIn> {
    entries().find(|entry| entry.name == name)
}

impl BuiltIn {
    pub fn scene(&self) -> Scene {
        Scene::load(self.text, Path::new("")).expect("a test loads every built-in scene")
    }
}
