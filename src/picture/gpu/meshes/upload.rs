//! Meshes and images on their way to the adapter.

use crate::base::lock;
use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use rustc_hash::FxHashMap;
use std::ops::Add;
use std::sync::{Arc, Mutex, OnceLock};
use xxhash_rust::xxh3::xxh3_64;

/// A hash that identifies the content of a mesh or an image.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(u64);

impl Digest {
    pub fn of<T: bytemuck::NoUninit>(values: &[T]) -> Self {
        Self(xxh3_64(bytemuck::cast_slice(values)))
    }

    /// Combines digests regardless of their order, since threads hand theirs in as they come.
    pub fn in_any_order(parts: impl IntoIterator<Item = Self>) -> Self {
        Self(parts.into_iter().fold(0, |sum, part| part.0.wrapping_add(sum)))
    }

    /// Combines digests in a way that depends on their order.
    pub fn in_order<const N: usize>(parts: [Self; N]) -> Self {
        Self::of(&parts.map(|part| part.0))
    }
}

/// Bytes that went to the adapter.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Sent {
    pub meshes: usize,
    pub images: usize,
}

impl Add for Sent {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { meshes: self.meshes + other.meshes, images: self.images + other.images }
    }
}

/// An asset that is added to Bevy's once, and stays on the adapter for as long as anything holds it.
pub struct Upload<A: Asset> {
    digest: Digest,
    pub bytes: usize,
    waiting: Mutex<Option<A>>,
    handle: OnceLock<Handle<A>>,
}

impl<A: Asset> Upload<A> {
    /// Returns the number of bytes sent, which is 0 if the asset has been sent before.
    pub fn send(&self, assets: &mut Assets<A>) -> usize {
        let Some(asset) = lock(&self.waiting).take() else { return 0 };
        self.handle.get_or_init(|| assets.add(asset));
        self.bytes
    }

    /// Returns `None` until the asset has been sent.
    pub fn id(&self) -> Option<AssetId<A>> {
        self.handle.get().map(Handle::id)
    }
}

/// The uploads of the last build, by their content.
pub struct Uploads<A: Asset>(FxHashMap<Digest, Arc<Upload<A>>>);

impl<'a, A: Asset> FromIterator<&'a Arc<Upload<A>>> for Uploads<A> {
    fn from_iter<I: IntoIterator<Item = &'a Arc<Upload<A>>>>(uploads: I) -> Self {
        Self(uploads.into_iter().map(|upload| (upload.digest, upload.clone())).collect())
    }
}

impl<A: Asset> Uploads<A> {
    pub(super) fn get_or_make(&self, digest: Digest, make: impl FnOnce() -> (A, usize)) -> Arc<Upload<A>> {
        self.0.get(&digest).cloned().unwrap_or_else(|| {
            let (asset, bytes) = make();
            Arc::new(Upload { digest, bytes, waiting: Mutex::new(Some(asset)), handle: OnceLock::new() })
        })
    }
}

impl Uploads<Mesh> {
    pub fn mesh(&self, digest: Digest, make: impl FnOnce() -> Mesh) -> Arc<Upload<Mesh>> {
        self.get_or_make(digest, || {
            let mesh = make();
            let bytes = mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().map_or(0, <[u8]>::len);
            (mesh, bytes)
        })
    }
}

impl Uploads<Image> {
    /// The texels fill whole rows.
    pub fn image<T: bytemuck::NoUninit>(
        &self,
        texels: &[T],
        width: usize,
        format: TextureFormat,
    ) -> Arc<Upload<Image>> {
        self.get_or_make(Digest::in_order([Digest::of(texels), Digest::of(&[width])]), || {
            let size =
                Extent3d { width: width as u32, height: (texels.len() / width) as u32, depth_or_array_layers: 1 };
            let bytes = bytemuck::cast_slice(texels).to_vec();
            let image = Image::new(size, TextureDimension::D2, bytes, format, RenderAssetUsages::RENDER_WORLD);
            (image, size_of_val(texels))
        })
    }
}
