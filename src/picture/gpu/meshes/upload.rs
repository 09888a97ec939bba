//! Meshes and images on their way into Bevy's assets.

use crate::base::lock;
use bevy::prelude::*;
use std::sync::{Arc, Mutex, OnceLock};

/// An asset that is added to Bevy's once, and stays on the adapter for as long as anything holds it.
pub struct Upload<A: Asset> {
    pub bytes: usize,
    waiting: Mutex<Option<A>>,
    handle: OnceLock<Handle<A>>,
}

impl<A: Asset> Upload<A> {
    pub fn new(asset: A, bytes: usize) -> Arc<Self> {
        Arc::new(Self { bytes, waiting: Mutex::new(Some(asset)), handle: OnceLock::new() })
    }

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

impl Upload<Mesh> {
    pub fn of_mesh(mesh: Mesh) -> Arc<Self> {
        let bytes = mesh.get_vertex_buffer_size() + mesh.get_index_buffer_bytes().map_or(0, <[u8]>::len);
        Self::new(mesh, bytes)
    }
}
