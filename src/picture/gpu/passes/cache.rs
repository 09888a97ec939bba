//! What is kept on the adapter from frame to frame.

use bevy::prelude::*;
use bevy::render::render_resource::{TextureFormat, TextureView};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// A cache that keeps what the last frame used, and no more.
pub struct FrameCache<K, V> {
    used: FxHashMap<K, V>,
    earlier: FxHashMap<K, V>,
}

impl<K, V> Default for FrameCache<K, V> {
    fn default() -> Self {
        Self { used: default(), earlier: default() }
    }
}

impl<K: Eq + Hash, V: Clone> FrameCache<K, V> {
    pub fn get(&mut self, key: K, make: impl FnOnce(&K) -> V) -> V {
        self.used.entry(key).or_insert_with_key(|key| self.earlier.remove(key).unwrap_or_else(|| make(key))).clone()
    }

    pub fn end_frame(&mut self) {
        self.earlier = std::mem::take(&mut self.used);
    }

    /// The keys that were used in the frame that has ended.
    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.earlier.keys()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AttachmentShape {
    pub size: UVec2,
    pub format: TextureFormat,
    /// The number of samples in each texel.
    pub samples: u32,
}

impl AttachmentShape {
    pub fn new(size: UVec2, format: TextureFormat) -> Self {
        Self { size, format, samples: 1 }
    }

    pub fn bytes(&self) -> usize {
        let per_sample = self.format.block_copy_size(None).unwrap_or_default();
        self.size.element_product() as usize * (self.samples * per_sample) as usize
    }
}

/// A texture that passes draw into and read.
#[derive(Clone)]
pub struct Attachment {
    pub view: TextureView,
    pub shape: AttachmentShape,
}
