//! A model's own colours, from its file to any point of its limit surface.
//!
//! Each corner of a face has a colour and a uv on the face's texture. The colours are linear across each root, and the
//! uvs are subdivided with the surface. The colour of a point is its own times the texture at its uv.

mod bitmap;
mod model_colours;
mod smooth_uvs;
mod surface_colours;
mod texture;

pub use bitmap::Bitmap;
pub use model_colours::{CornerColour, ModelColours, TextureId, VertexColour};
pub use smooth_uvs::Subdivided;
pub use surface_colours::{ColouredMesh, SurfaceColours, TileColours};
pub use texture::{TexelBudget, Texture, TextureImage, TextureSampling, Wrap};
