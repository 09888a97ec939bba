//! A model's own colours, from its file to any point of its limit surface.
//!
//! Each corner of a face has a colour and a uv on the face's texture. Both are linear across each root, and the
//! colour of a point is its interpolated colour times the texture at its uv.

mod bitmap;
mod model_colours;
mod surface_colours;
mod texture;

pub use bitmap::Bitmap;
pub use model_colours::{CornerColour, ModelColours, TextureId, VertexColour};
pub use surface_colours::{ColouredMesh, SurfaceColours, TileColours};
pub use texture::{Texture, TextureImage, TextureSampling, Wrap};
