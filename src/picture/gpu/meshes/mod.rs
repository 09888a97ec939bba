//! Gathers the batches of `draw` into Bevy meshes that serve any orbit.
//!
//! All that is near the focus is as fine as the picture, from every side. Positions are relative to the focus, so a
//! zoom of 10¹² holds in `f32`.
//!
//! An object is cut into *chunks* by a grid about the focus. Each mesh and image is known by a digest of its content,
//! and only new ones are sent. So a drag sends the chunks that it moves, and no code has to know what an edit touches.
//! The leaves of a smooth surface look their colours and patterns up in images, so a toggle sends no mesh at all.

mod atlas;
mod chunk;
mod gatherer;
mod leaves;
mod marks;
mod request;
mod skirt;
mod texture;
mod upload;
mod vertices;

pub use atlas::Atlas;
pub use chunk::{Blending, BoundingSphere, Chunk, Drawable, LeafPaint};
pub use request::{MeshRequest, SceneMeshes, Tolerance};
pub use skirt::LONGEST_MITRE;
pub use upload::{Sent, Upload};
pub use vertices::{WIDEST_CHART, vertex_layout};
