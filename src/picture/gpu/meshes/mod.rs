//! Turns what `draw` chooses into what the adapter holds.
//!
//! A surface is a small table times a net, and the adapter does that product. It holds the maps and the tables in a
//! `store`, one Bevy mesh for each `tessellation`, and a `packed` list of leaves, each an instance of one. `nets`
//! plans the way from the control points to each leaf's net. Three things then change at different rates:
//!
//! - The lists are chosen for a range of views and poses, and are kept until the picture leaves that range.
//! - Their `coat` of colours and patterns changes in a dissolve or a dive.
//! - The `pose` is the points of one frame. A drag or a wave sends nothing else.
//!
//! Whatever is no table times a net, such as the chaos game or an intersection, comes as batches, which the `gatherer`
//! sorts into meshes with positions of their own. All positions are relative to the focus, so a zoom of 10¹² holds.

mod atlas;
mod chunk;
mod coat;
mod gatherer;
mod marks;
mod nets;
mod packed;
mod part;
mod pose;
mod request;
mod store;
mod tessellation;
mod texture;
mod upload;
mod vertices;

pub use atlas::ImageRect;
pub use chunk::{Blending, BoundingSphere, Chunk, Drawable, LeafPaint};
pub use coat::instance_layouts;
pub use nets::{CORNER, INDIRECT, Run};
pub use packed::{Evaluated, PackedList};
pub use part::Layer;
pub use pose::{LayerPose, NO_NORMAL, Pose};
pub use request::{MeshRequest, SceneMeshes, Service};
pub use store::COPY;
pub use tessellation::tessellation_layout;
pub use upload::Upload;
pub use vertices::{ShadingFlags, batch_layout};
