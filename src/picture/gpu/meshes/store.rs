//! What the lists of one object share on the adapter, and what outlasts them: maps, stencil tables, tessellations and
//! a model's textures. Each is sent once. `assets/shaders/tables.wgsl` reads the first two.

use super::chunk::Drawable;
use super::tessellation::{Tessellation, TessellationKey};
use super::upload::Upload;
use crate::attractor::ifs::{Domain, KindId, Letter, ShapeBase, StencilTable, System, Weights};
use crate::model::texturing::Texture;
use crate::picture::gpu::data::DataTexture;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bytemuck::NoUninit;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A store is begun anew once it has grown to twice its first size and this much more.
const ROOM_TO_GROW: usize = 8 << 20;

/// The first place of both lists. It stands for no matrix or no table at all: the source is then copied.
pub const COPY: u32 = 0;

/// A list in a texture.
struct List<T> {
    texture: Arc<DataTexture>,
    written: u32,
    waiting: Vec<T>,
}

impl<T: NoUninit + Default> List<T> {
    fn new(format: TextureFormat) -> Self {
        Self { texture: Arc::new(DataTexture::new(format)), written: 0, waiting: vec![T::default()] }
    }

    fn end(&self) -> u32 {
        self.written + self.waiting.len() as u32
    }

    /// Returns the place of the first entry.
    fn add(&mut self, entries: impl IntoIterator<Item = T>) -> u32 {
        let first = self.end();
        self.waiting.extend(entries);
        first
    }

    fn flushed(&mut self) -> Arc<DataTexture> {
        self.texture.write_list(self.written, &self.waiting);
        self.written += std::mem::take(&mut self.waiting).len() as u32;
        self.texture.clone()
    }
}

/// What the store has of a table.
struct StoredTable {
    /// The table is held, so that no other can come to have its address.
    _table: Arc<StencilTable>,
    stencils: Option<u32>,
    tessellation: Option<(Drawable, Arc<Tessellation>)>,
}

pub struct Store {
    /// The sparse matrices, and the indices of the nets of the shape's base.
    words: List<u32>,
    stencils: List<[u32; 4]>,
    /// The matrices by their kind, their map if they have one, and the bits of their tile's scale.
    maps: FxHashMap<(KindId, Option<Letter>, u64), u32>,
    base_nets: Option<u32>,
    base_stencils: Option<u32>,
    tables: FxHashMap<usize, StoredTable>,
    tessellations: FxHashMap<TessellationKey, Arc<Tessellation>>,
    textures: FxHashMap<Option<u64>, Arc<Upload<Image>>>,
    mesh_bytes: usize,
    first_bytes: Option<usize>,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            words: List::new(TextureFormat::R32Uint),
            stencils: List::new(TextureFormat::Rgba32Uint),
            maps: default(),
            base_nets: None,
            base_stencils: None,
            tables: default(),
            tessellations: default(),
            textures: default(),
            mesh_bytes: 0,
            first_bytes: None,
        }
    }
}

fn stored<'a>(tables: &'a mut FxHashMap<usize, StoredTable>, table: &Arc<StencilTable>) -> &'a mut StoredTable {
    let new = || StoredTable { _table: table.clone(), stencils: None, tessellation: None };
    tables.entry(Arc::as_ptr(table).addr()).or_insert_with(new)
}

/// Adds a matrix: where each row begins and the last ends, and then a column and a weight for each entry.
fn add_matrix(words: &mut List<u32>, matrix: &Weights) -> u32 {
    let mut end = words.end() + matrix.row_count() as u32 + 1;
    let first = words.add([end]);
    for row in matrix.rows() {
        end += 2 * row.len() as u32;
        words.add([end]);
    }
    words.add(matrix.rows().flatten().flat_map(|&(column, weight)| [column, (weight as f32).to_bits()]));
    first
}

impl Store {
    /// Returns the place of the matrix that applies a map, if one is given, and then shrinks the tile.
    pub fn map(&mut self, system: &System, kind: KindId, letter: Option<Letter>, scale: f64) -> u32 {
        *self.maps.entry((kind, letter, scale.to_bits())).or_insert_with(|| match letter {
            Some(letter) => add_matrix(&mut self.words, &system.faded_map(kind, letter, scale)),
            None => add_matrix(&mut self.words, &system.shrinking(kind, scale)),
        })
    }

    /// Returns the place of the indices of the base's nets.
    pub fn base_nets(&mut self, base: &ShapeBase) -> u32 {
        *self.base_nets.get_or_insert_with(|| self.words.add(base.tiles.nets.iter().copied()))
    }

    pub fn base_stencils(&mut self, stencils: &Weights) -> u32 {
        *self.base_stencils.get_or_insert_with(|| add_matrix(&mut self.words, stencils))
    }

    /// Adds some words, and returns their place.
    pub fn words(&mut self, words: impl IntoIterator<Item = u32>) -> u32 {
        self.words.add(words)
    }

    /// Returns the place of a table's stencils. They begin with the number of columns, and have a texel for each weight.
    pub fn stencils(&mut self, table: &Arc<StencilTable>) -> u32 {
        *stored(&mut self.tables, table).stencils.get_or_insert_with(|| {
            let weights = table.interleaved().map(|[a, b, c]| [a, b, c, 0.0].map(f32::to_bits));
            self.stencils.add([[table.column_count() as u32; 4]].into_iter().chain(weights))
        })
    }

    pub fn tessellation(
        &mut self,
        table: &Arc<StencilTable>,
        drawable: Drawable,
        domain: Option<&Domain>,
    ) -> &Arc<Tessellation> {
        let known = &mut stored(&mut self.tables, table).tessellation;
        known.take_if(|(own, _)| *own != drawable);
        let find = || {
            let number = self.tessellations.len();
            self.mesh_bytes += size_of_val(&table.faces[..]);
            let tessellation = self.tessellations.entry(TessellationKey::of(table, drawable)).or_insert_with(|| {
                let tessellation = Tessellation::new(table, drawable, domain, number);
                self.mesh_bytes += tessellation.mesh.bytes;
                Arc::new(tessellation)
            });
            (drawable, tessellation.clone())
        };
        &known.get_or_insert_with(find).1
    }

    pub fn texture(&mut self, texture: Option<&Texture>, longest_side: usize) -> Arc<Upload<Image>> {
        let digest = texture.map(|texture| texture.digest);
        self.textures.entry(digest).or_insert_with(|| Upload::of_texture(texture, longest_side)).clone()
    }

    /// Returns the textures of the words and of the stencils, with all that has been added.
    pub fn flushed(&mut self) -> [Arc<DataTexture>; 2] {
        [self.words.flushed(), self.stencils.flushed()]
    }

    /// Forgets all but the textures if much may be of no more use. A list keeps whatever it has taken.
    pub fn tidy(&mut self) {
        let bytes = self.words.texture.bytes() + self.stencils.texture.bytes() + self.mesh_bytes;
        if bytes > 2 * *self.first_bytes.get_or_insert(bytes) + ROOM_TO_GROW {
            *self = Self { textures: std::mem::take(&mut self.textures), ..default() };
        }
    }
}
