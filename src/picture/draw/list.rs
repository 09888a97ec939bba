//! Lists of leaves, for a canvas that evaluates stencil tables itself.
//!
//! A listed leaf is an address and a table. It holds no position and no colour, so a list stays true while the points
//! move and the colours change. Its [`LeafStyle`] gives the colours for any one picture.

use super::style::LeafStyle;
use crate::attractor::ifs::{Ball, KindId, Letter, Node, RootId, StateId, StencilTable, Subset};
use crate::base::lock;
use smallvec::SmallVec;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// A thread hands its leaves in once it has this many.
const HANDFUL: usize = 256;

/// What the vertices of a leaf are drawn as. Widths and biases are in pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LeafForm {
    /// A piece of a smooth surface. A skirt closes the cracks towards leaves of another depth.
    Surface {
        has_skirt: bool,
    },
    Faces,
    Lines {
        width: f32,
    },
    Dots {
        width: f32,
        depth_bias: f32,
    },
}

pub struct ListedLeaf {
    pub root: RootId,
    pub address: SmallVec<[Letter; 12]>,
    steps: u32,
    pub table: Arc<StencilTable>,
    pub form: LeafForm,
    /// Its bounds and its width in pixels, as they were when it was chosen.
    pub ball: Ball,
    pub pixels: f64,
}

impl ListedLeaf {
    pub fn new(node: &Node, table: Arc<StencilTable>, form: LeafForm, ball: Ball, pixels: f64) -> Self {
        Self { root: node.root, address: node.address.into(), steps: node.steps, table, form, ball, pixels }
    }

    /// Returns a leaf whose vertices are the control points, and which has no address.
    pub fn of_cage(table: StencilTable, form: LeafForm, ball: Ball) -> Self {
        Self {
            root: RootId::FIRST,
            address: SmallVec::new(),
            steps: 0,
            table: Arc::new(table),
            form,
            ball,
            pixels: 0.0,
        }
    }

    /// Returns its place in the tree of tiles, without a kind, a state or a net.
    pub fn place(&self) -> Node<'_> {
        let Self { root, steps, .. } = *self;
        Node { root, kind: KindId::FIRST, state: StateId::FIRST, steps, address: &self.address, net: &[] }
    }
}

/// What the leaves of a whole surface depend on, besides the shape, the look and the views. The maps that are on are
/// not among it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SurfaceKey {
    pub tile_size: f64,
    pub steps: Option<f64>,
    pub even_steps: Option<u32>,
    pub colour_letters: usize,
    pub is_ghost: bool,
    pub has_pattern: bool,
}

pub struct LeafList {
    /// The subset whose tiles the leaves are. A cage has none.
    pub subset: Option<Arc<Subset>>,
    pub key: Option<SurfaceKey>,
    /// The leaves, in the order of their roots and addresses.
    pub leaves: Vec<ListedLeaf>,
}

/// The lists of one part of a figure, while it is drawn.
#[derive(Default)]
pub struct LeafLists {
    /// Lists of the same shape for the same views, which are used again if their key fits.
    earlier: Vec<Arc<LeafList>>,
    under_way: Mutex<Vec<ListedLeaf>>,
    count: AtomicUsize,
    finished: Mutex<Vec<(Arc<LeafList>, LeafStyle)>>,
}

impl LeafLists {
    pub fn after(earlier: Vec<Arc<LeafList>>) -> Self {
        Self { earlier, ..Self::default() }
    }

    /// The number of leaves that have been listed so far.
    pub fn count(&self) -> usize {
        self.count.load(Relaxed)
    }

    pub fn lister(&self) -> Lister<'_> {
        Lister { lists: self, leaves: Vec::new() }
    }

    /// Adds the list that `choose` fills through its [`lister`](Self::lister)s, or an earlier one with the same key.
    pub fn add(
        &self,
        subset: Option<&Arc<Subset>>,
        key: Option<SurfaceKey>,
        style: LeafStyle,
        choose: impl FnOnce(),
    ) -> Arc<LeafList> {
        let known = self.earlier.iter().find(|list| key.is_some() && list.key == key).cloned();
        let list = known.unwrap_or_else(|| {
            choose();
            let mut leaves = std::mem::take(&mut *lock(&self.under_way));
            leaves.sort_unstable_by(|a, b| (a.root, &a.address).cmp(&(b.root, &b.address)));
            Arc::new(LeafList { subset: subset.cloned(), key, leaves })
        });
        if !list.leaves.is_empty() {
            lock(&self.finished).push((list.clone(), style));
        }
        list
    }

    pub fn take(&self) -> Vec<(Arc<LeafList>, LeafStyle)> {
        std::mem::take(&mut lock(&self.finished))
    }
}

/// One thread's share of the list that is under way. Whatever is left is handed in when it is dropped.
pub struct Lister<'a> {
    lists: &'a LeafLists,
    leaves: Vec<ListedLeaf>,
}

impl Lister<'_> {
    pub fn push(&mut self, leaf: ListedLeaf) {
        self.leaves.push(leaf);
        if self.leaves.len() >= HANDFUL {
            self.hand_in();
        }
    }

    fn hand_in(&mut self) {
        self.lists.count.fetch_add(self.leaves.len(), Relaxed);
        lock(&self.lists.under_way).append(&mut self.leaves);
    }
}

impl Drop for Lister<'_> {
    fn drop(&mut self) {
        self.hand_in();
    }
}
