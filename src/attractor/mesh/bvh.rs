//! A bounding volume hierarchy (BVH), which finds the nearest of many items, or those in a box or along a ray.

use crate::base::{Bounds, Point};
use smallvec::{SmallVec, smallvec};

/// Fewer items make a deeper tree, and more make slower leaves.
const ITEMS_PER_LEAF: usize = 4;

struct Node {
    bounds: Bounds,
    content: Content,
}

impl Node {
    #[inline(always)]
    fn squared_distance(&self, point: &Point) -> f64 {
        let mut sum = 0.0;
        for axis in 0..3 {
            // These comparisons take one instruction each, where `max` takes several.
            let (below, above) = (self.bounds.min[axis] - point[axis], point[axis] - self.bounds.max[axis]);
            let outside = if below > above { below } else { above };
            let gap = if outside > 0.0 { outside } else { 0.0 };
            sum += gap * gap;
        }
        sum
    }
}

#[derive(Clone, Copy)]
enum Content {
    /// A leaf, which holds this range of the tree's `items`.
    Items { start: u32, end: u32 },
    /// The first child follows its parent.
    Children { second: u32 },
}

pub struct Bvh {
    nodes: Vec<Node>,
    items: Vec<u32>,
}

/// An item while the tree is built.
struct Entry {
    item: u32,
    centre: Point,
}

impl Bvh {
    /// Returns a tree over the items `0..count`.
    pub fn new(count: usize, bounds_of: impl Fn(usize) -> Bounds) -> Self {
        let entry = |item: usize| Entry { item: item as u32, centre: bounds_of(item).centre() };
        let mut entries: Vec<Entry> = (0..count).map(entry).collect();
        let mut tree = Self { nodes: Vec::new(), items: Vec::with_capacity(count) };
        tree.build(&mut entries, &bounds_of);
        tree
    }

    /// Adds a node, splitting its entries at the median along their longest axis. Returns its bounds.
    fn build(&mut self, entries: &mut [Entry], bounds_of: &impl Fn(usize) -> Bounds) -> Bounds {
        let index = self.nodes.len();
        let start = self.items.len() as u32;
        let content = Content::Items { start, end: start + entries.len() as u32 };
        self.nodes.push(Node { bounds: Bounds::default(), content });
        let bounds = if entries.len() <= ITEMS_PER_LEAF {
            self.items.extend(entries.iter().map(|entry| entry.item));
            entries.iter().fold(Bounds::default(), |all, entry| all.join(&bounds_of(entry.item as usize)))
        } else {
            let axis = Bounds::of(entries.iter().map(|entry| &entry.centre)).size().imax();
            let middle = entries.len() / 2;
            entries.select_nth_unstable_by(middle, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
            let (low, high) = entries.split_at_mut(middle);
            let first = self.build(low, bounds_of);
            self.nodes[index].content = Content::Children { second: self.nodes.len() as u32 };
            first.join(&self.build(high, bounds_of))
        };
        self.nodes[index].bounds = bounds;
        bounds
    }

    /// Finds the item nearest to a point, within `reach`. `measure` gives an item's squared distance and the
    /// result to return for it, or `None` to skip it.
    pub fn nearest<T>(
        &self,
        point: &Point,
        reach: f64,
        mut measure: impl FnMut(usize) -> Option<(f64, T)>,
    ) -> Option<T> {
        let mut least = reach * reach;
        let mut found = None;
        let mut stack: SmallVec<[(usize, f64); 32]> = smallvec![(0, 0.0)];
        while let Some((node, distance)) = stack.pop() {
            if distance >= least {
                continue;
            }
            match self.nodes[node].content {
                Content::Items { start, end } => {
                    for &item in &self.items[start as usize..end as usize] {
                        if let Some((distance, result)) = measure(item as usize).filter(|found| found.0 < least) {
                            least = distance;
                            found = Some(result);
                        }
                    }
                }
                Content::Children { second } => {
                    let first = (node + 1, self.nodes[node + 1].squared_distance(point));
                    let second = (second as usize, self.nodes[second as usize].squared_distance(point));
                    let (near, far) = if first.1 < second.1 { (first, second) } else { (second, first) };
                    if far.1 < least {
                        stack.push(far);
                    }
                    stack.push(near);
                }
            }
        }
        found
    }

    /// Returns the items whose boxes may come within `reach` of a point.
    pub fn around(&self, point: &Point, reach: f64) -> Vec<usize> {
        let mut found = Vec::new();
        self.nearest(point, reach, |item| {
            found.push(item);
            None::<(f64, ())>
        });
        found
    }

    /// Visits every item whose box may meet `other`.
    pub fn meeting(&self, other: &Bounds, visit: impl FnMut(usize)) {
        self.each_where(|bounds| bounds.meets(other), visit);
    }

    /// Visits every item whose box a ray may meet.
    pub fn along_ray(&self, origin: &Point, direction: &Point, visit: impl FnMut(usize)) {
        let inverse = direction.map(|along| (1.0 / along).clamp(f64::MIN, f64::MAX));
        let is_met = |bounds: &Bounds| {
            let [a, b] = [bounds.min, bounds.max].map(|corner| (corner - origin).component_mul(&inverse));
            a.inf(&b).max().max(0.0) <= a.sup(&b).min()
        };
        self.each_where(is_met, visit);
    }

    fn each_where(&self, is_met: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        let mut stack: SmallVec<[usize; 32]> = smallvec![0];
        while let Some(node) = stack.pop() {
            let Node { bounds, content } = &self.nodes[node];
            match *content {
                _ if !is_met(bounds) => {}
                Content::Items { start, end } => {
                    self.items[start as usize..end as usize].iter().for_each(|&item| visit(item as usize));
                }
                Content::Children { second } => {
                    stack.push(node + 1);
                    stack.push(second as usize);
                }
            }
        }
    }
}
