//! Descends two trees of tiles together.

use super::oriented_box::OrientedBox;
use super::tile::{BoundedTile, bounds_of, thin_piles};
use crate::attractor::ifs::{Ball, Flow, Node, Walk, project};
use crate::attractor::mesh::Bvh;
use crate::base::{Bounds, Point};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Boxes that are closer than this share of the greatest coordinate may be apart only by rounding.
const ROUNDING: f64 = 1e-14;
/// An exact witness is the middle of a tile that is this many times as large as the rounding error.
const EXACT: f64 = 100.0;
/// A tile's partners are at most this many times its size.
const LARGEST_PARTNER: f64 = 1.5;
/// More partners than this may be a pile of overlapping tiles.
const MANY_PARTNERS: usize = 96;
/// One step shrinks a front by no more than this ratio.
const LONGEST_STEP: f64 = 0.125;
/// A front's size is padded by this factor. The tiles of a self-similar shape would otherwise be exactly as large as
/// each front allows, and rounding would split some.
const HEADROOM: f64 = 1.05;
/// The search for a witness gives up after splitting this many tiles.
const MOST_SPLITS: usize = 3000;

/// A tile of the first attractor, and those of the second that it may meet.
pub struct Contact {
    pub(super) tile: BoundedTile,
    partners: Vec<Arc<BoundedTile>>,
    /// How large a unit of length looks at the tile.
    pub(super) scale: f64,
}

impl Contact {
    pub fn ball(&self) -> Ball {
        self.tile.bounds.ball
    }

    pub fn centre(&self) -> Point {
        self.ball().centre
    }

    fn apparent_size(&self) -> f64 {
        self.tile.size * self.scale
    }

    /// Returns the distance from the tile's centre to the nearest partner's box.
    pub(super) fn miss(&self) -> f64 {
        self.partners.iter().map(|partner| partner.bounds.distance_to(&self.centre())).fold(f64::MAX, f64::min)
    }

    /// Returns a copy whose descent caches no children in the original's tiles.
    pub fn detached(&self) -> Self {
        let partners = self.partners.iter().map(|partner| Arc::new(partner.detached())).collect();
        Self { tile: self.tile.detached(), partners, scale: self.scale }
    }
}

/// A contact is not split once it looks as small as `size`, or is `steps` deep.
#[derive(Debug, Clone, Copy)]
pub struct Resolution {
    pub size: f64,
    pub steps: u32,
}

impl Resolution {
    pub fn of_size(size: f64) -> Self {
        Self { size, steps: u32::MAX }
    }

    fn is_met_by(&self, contact: &Contact) -> bool {
        contact.apparent_size() <= self.size || contact.tile.seed.node().steps >= self.steps
    }
}

/// Contacts that together hold all common points.
pub struct Front {
    pub contacts: Vec<Contact>,
    /// No contact that may still be split looks larger than this.
    pub size: f64,
}

impl Front {
    pub fn is_as_fine_as(&self, resolution: Resolution) -> bool {
        self.contacts.iter().all(|contact| resolution.is_met_by(contact))
    }
}

/// How large a unit of length looks at a ball, or `None` if all within that is of no interest.
pub type Scale<'a> = &'a (dyn Fn(&Ball) -> Option<f64> + Sync);

/// The scale of a descent that serves no picture, and so treats all places alike.
pub fn everywhere(_: &Ball) -> Option<f64> {
    Some(1.0)
}

pub struct Descent<'a> {
    walks: [Walk<'a>; 2],
    scale: Scale<'a>,
    /// The rounding error of a coordinate, in the units of the walks' frame.
    rounding: f64,
    /// How many more tiles may be looked at. Once none may, no tile has any children.
    work_left: AtomicI64,
    has_dropped_partners: AtomicBool,
}

impl<'a> Descent<'a> {
    /// The walks must have the same frame.
    pub fn new(walks: [Walk<'a>; 2], scale: Scale<'a>, most_work: u32) -> Self {
        let coordinates = walks.iter().flat_map(|walk| &walk.shape.points).map(|point| project(point).amax());
        let rounding = ROUNDING * coordinates.fold(f64::MIN_POSITIVE, f64::max) * walks[0].frame.scale;
        Self { walks, scale, rounding, work_left: AtomicI64::new(most_work.into()), has_dropped_partners: false.into() }
    }

    /// The size of the tiles whose middles are exact witnesses.
    pub fn exact_size(&self) -> f64 {
        EXACT * self.rounding
    }

    /// Whether the descent has run out of work, so that its results may be incomplete.
    pub fn is_cut_short(&self) -> bool {
        self.work_left.load(Relaxed) < 0
    }

    /// Whether a pile of the second attractor's tiles was thinned, so that the results may be incomplete.
    pub fn has_dropped_partners(&self) -> bool {
        self.has_dropped_partners.load(Relaxed)
    }

    fn may_spend(&self, tiles: usize) -> bool {
        self.work_left.fetch_sub(tiles as i64, Relaxed) >= tiles as i64
    }

    /// The contacts of the first attractor's roots.
    pub fn roots(&self) -> Front {
        let ([own, other], mut roots) = (&self.walks, Vec::new());
        other.each(|root| {
            let tile = other.measure(root);
            let ball = Ball { centre: tile.centre, radius: tile.usable_radius() };
            roots.push((root.root.index(), ball, OnceLock::new()));
            Flow::Stop
        });
        let around = |ball: &Ball| Bounds::of([&ball.centre]).grown(ball.radius + self.rounding);
        let tree = Bvh::new(roots.len(), |root| around(&roots[root].1));
        let as_partner = |number: usize| {
            let mut tile = None;
            other.each_of(number..number + 1, &mut |node| {
                tile = Some(Arc::new(BoundedTile::new(other, node, bounds_of(other, node))));
                Flow::Stop
            });
            tile
        };
        let mut contacts = Vec::new();
        own.each(|node| {
            let (bounds, mut near) = (bounds_of(own, node), Vec::new());
            tree.meeting(&around(&bounds.ball), |root| {
                let (number, ball, tile) = &roots[root];
                if bounds.distance_to(&ball.centre) <= ball.radius + self.rounding {
                    near.extend(tile.get_or_init(|| as_partner(*number)).clone());
                }
            });
            contacts.extend(self.contact(node, bounds, &near));
            Flow::Stop
        });
        Front { size: HEADROOM * contacts.iter().map(Contact::apparent_size).fold(0.0, f64::max), contacts }
    }

    fn contact(&self, node: &Node, bounds: OrientedBox, candidates: &[Arc<BoundedTile>]) -> Option<Contact> {
        let is_near = |partner: &&Arc<BoundedTile>| bounds.may_meet(&partner.bounds, self.rounding);
        let mut partners: Vec<_> = candidates.iter().filter(is_near).cloned().collect();
        if partners.is_empty() {
            return None;
        }
        let scale = (self.scale)(&bounds.ball)?;
        let tile = BoundedTile::new(&self.walks[0], node, bounds);
        let is_large = |partner: &Arc<BoundedTile>| partner.size > LARGEST_PARTNER * tile.size.max(self.rounding);
        while partners.iter().any(is_large) {
            if !self.may_spend(partners.len() * self.walks[1].shape.system.map_count()) {
                return None;
            }
            for partner in std::mem::take(&mut partners) {
                if is_large(&partner) {
                    partners.extend(partner.children(&self.walks[1]).iter().filter(is_near).cloned());
                } else {
                    partners.push(partner);
                }
            }
            if partners.len() > MANY_PARTNERS {
                let has_dropped = thin_piles(&mut partners, |partner| partner);
                if has_dropped {
                    self.has_dropped_partners.store(true, Relaxed);
                }
            }
        }
        (!partners.is_empty()).then_some(Contact { tile, partners, scale })
    }

    fn children(&self, parent: &Contact) -> Vec<Contact> {
        let (own, mut children) = (&self.walks[0], Vec::new());
        if self.may_spend(own.shape.system.map_count() * parent.partners.len()) {
            let contact = |node: &Node| self.contact(node, bounds_of(own, node), &parent.partners);
            own.each_child(&parent.tile.seed, |node| children.extend(contact(node)));
        }
        children
    }

    /// The exact corners of a contact's tile. A cloud's tile has none.
    pub fn corners(&self, contact: &Contact) -> smallvec::SmallVec<[Point; 7]> {
        let Node { kind, net, .. } = contact.tile.seed.node();
        self.walks[0].corners(kind, net)
    }

    /// Yields the descendants of a contact that are just fine enough, in the order of their addresses.
    pub fn within(&self, contact: Contact, resolution: Resolution) -> impl Iterator<Item = Contact> {
        let mut waiting = vec![contact];
        std::iter::from_fn(move || {
            loop {
                let next = waiting.pop()?;
                if resolution.is_met_by(&next) {
                    return Some(next);
                }
                waiting.extend(self.children(&next).into_iter().rev());
            }
        })
    }

    /// Refines a front by one map, or by a halving if that is more, but not beyond the goal.
    pub(super) fn finer(&self, front: Front, goal: Resolution) -> Front {
        let ratio = self.walks[0].shape.system.kinds[0].slowest_ratio().clamp(LONGEST_STEP, 0.5);
        let resolution = Resolution { size: goal.size.max(front.size * ratio), ..goal };
        let contacts = front.contacts.into_par_iter().flat_map_iter(|contact| self.within(contact, resolution));
        Front { contacts: contacts.collect(), size: resolution.size }
    }

    /// Refines a front until it reaches a goal, or has more than `most` contacts even with its piles thinned.
    pub fn advance(&self, mut front: Front, goal: Resolution, most: usize) -> Front {
        while front.contacts.len() <= most && !front.is_as_fine_as(goal) {
            front = self.finer(front, goal);
            if front.contacts.len() > most {
                thin_piles(&mut front.contacts, |contact| &contact.tile);
            }
        }
        front
    }

    /// Finds a point in a contact that is within a few times `size` of both attractors.
    pub fn witness(&self, contact: &Contact, size: f64) -> Option<Point> {
        self.best_witness(contact, size, Contact::miss)
    }

    /// Finds a witness, looking first in the children of the least cost.
    pub(super) fn best_witness(&self, contact: &Contact, size: f64, cost: impl Fn(&Contact) -> f64) -> Option<Point> {
        let mut waiting = vec![contact.detached()];
        for _ in 0..MOST_SPLITS {
            let next = waiting.pop()?;
            if next.tile.size <= size.max(self.exact_size()) {
                return Some(next.centre());
            }
            let mut children: Vec<_> = self.children(&next).into_iter().map(|child| (cost(&child), child)).collect();
            children.sort_by(|a, b| b.0.total_cmp(&a.0));
            waiting.extend(children.into_iter().map(|(_, child)| child));
        }
        None
    }

    /// Finds an exact witness in each contact that has one.
    pub fn witnesses(&self, contacts: &[Contact]) -> Vec<Point> {
        contacts.par_iter().filter_map(|contact| self.witness(contact, 0.0)).collect()
    }
}
