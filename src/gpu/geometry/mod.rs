//! Gathers the batches of `draw` into Bevy meshes that serve any orbit.
//!
//! An object is cut into *chunks* by a grid about the focus. Each mesh and image is known by a digest of its content,
//! and one that the last geometry had already is not sent again. So a drag sends the chunks that it moves. The leaves
//! of a smooth surface look their patterns up in an image, so a toggle sends no mesh at all.

mod atlas;
mod chunk;
mod gatherer;
mod leaves;
mod marks;
mod request;
mod rim;
mod texture;
mod upload;
mod vertices;

pub use atlas::Atlas;
pub use chunk::{Blending, BoundingSphere, Chunk, Drawable, LeafPaint};
pub use request::{Geometry, GeometryRequest, Tolerance};
pub use rim::LONGEST_MITRE;
pub use upload::{Sent, Upload};
pub use vertices::{WIDEST_CHART, vertex_layout};
