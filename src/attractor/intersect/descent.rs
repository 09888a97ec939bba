//! Descends two trees of tiles together.

use super::flat_cut::FlatCut;
use super::oriented_box::OrientedBox;
use super::roots::RootPairs;
use super::tile::{BoundedTile, bounds_of, thin_piles};
use crate::attractor::ifs::{Ball, DEEPEST, Letter, Node, Walk, project};
use crate::base::Point;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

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
/// It follows a child at once if a partner passes its centre within this share of its radius.
const PROMISING: f64 = 0.3;
/// A tile whose address is this long costs as much again as one with none.
const COSTLY_ADDRESS: usize = 64;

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
    pub const ENDLESS: Self = Self { size: 0.0, steps: u32::MAX };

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

    /// Takes the work of looking at some tiles below one. A map that never shrinks a tile ends all work.
    fn may_split(&self, tile: &BoundedTile, tiles: usize) -> bool {
        let steps = tile.seed.node().steps;
        if steps >= DEEPEST {
            self.work_left.store(-1, Relaxed);
        }
        let work = (tiles * (1 + steps as usize / COSTLY_ADDRESS)) as i64;
        self.work_left.fetch_sub(work, Relaxed) >= work
    }

    fn may_descend(&self, contact: &Contact, maps: usize) -> bool {
        self.may_split(&contact.tile, maps * contact.partners.len())
    }

    /// The contacts of the first attractor's roots.
    pub fn roots(&self) -> Front {
        let contact = |(own, near): (Arc<BoundedTile>, Vec<_>)| self.contact(&own.seed.node(), own.bounds, &near);
        let contacts = Vec::from_iter(RootPairs::new(self.walks, self.rounding).all().filter_map(contact));
        Front { size: HEADROOM * contacts.iter().map(Contact::apparent_size).fold(0.0, f64::max), contacts }
    }

    fn contact(&self, node: &Node, bounds: OrientedBox, candidates: &[Arc<BoundedTile>]) -> Option<Contact> {
        let is_near = |partner: &&Arc<BoundedTile>| {
            bounds.may_meet(&partner.bounds, self.rounding) && partner.has_within_its_walls(&bounds.ball, self.rounding)
        };
        let mut partners: Vec<_> = candidates.iter().filter(is_near).cloned().collect();
        if partners.is_empty() {
            return None;
        }
        let scale = (self.scale)(&bounds.ball)?;
        let tile = BoundedTile::new(&self.walks[0], node, bounds);
        let is_large = |partner: &Arc<BoundedTile>| {
            partner.size > LARGEST_PARTNER * tile.size.max(self.rounding) && !partner.is_flat()
        };
        while let Some(large) = partners.iter().find(|partner| is_large(partner)) {
            if !self.may_split(large, partners.len() * self.walks[1].shape.system.map_count()) {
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
        if self.may_descend(parent, own.shape.system.map_count()) {
            let contact = |node: &Node| self.contact(node, bounds_of(own, node), &parent.partners);
            own.each_child(&parent.tile.seed, |node| children.extend(contact(node)));
        }
        children
    }

    /// Returns the contact's cut, if its one partner is a plane or a line.
    fn flat_cut<'c>(&'c self, contact: &'c Contact) -> Option<FlatCut<'c>> {
        let [partner] = &contact.partners[..] else { return None };
        FlatCut::new(&self.walks[0], &contact.tile.seed, partner, self.rounding)
    }

    /// Visits the tiles within a contact that just look as small as a size, each with its middle.
    pub fn each_within(&self, contact: Contact, size: f64, visit: &mut impl FnMut(&Node, Point)) {
        let mut waiting = vec![contact];
        while let Some(next) = waiting.pop() {
            if next.apparent_size() <= size {
                visit(&next.tile.seed.node(), next.centre());
            } else if let Some(cut) = self.flat_cut(&next) {
                cut.each_tile(size, self.scale, visit);
            } else {
                waiting.extend(self.children(&next).into_iter().rev());
            }
        }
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

    /// Finds a point of both attractors in a contact. It follows the first child that looks promising, and goes back
    /// to the others if that leads nowhere.
    pub fn witness(&self, contact: &Contact) -> Option<Point> {
        let (own, maps) = (&self.walks[0], self.walks[0].shape.system.map_count());
        // Each contact waits with the number of its maps that have been tried.
        let mut waiting = vec![(contact.detached(), 0)];
        for _ in 0..MOST_SPLITS {
            let (parent, mut tried) = waiting.pop()?;
            if parent.tile.size <= self.exact_size() {
                return Some(parent.centre());
            }
            if let Some(cut) = self.flat_cut(&parent) {
                match cut.witness(self.exact_size()) {
                    Some(point) => return Some(point),
                    None => continue,
                }
            }
            let mut children: Vec<(f64, Contact)> = Vec::new();
            while tried < maps
                && children.last().is_none_or(|(miss, _)| *miss > PROMISING)
                && self.may_descend(&parent, 1)
            {
                let child = own.child(&parent.tile.seed.node(), Letter::new(tried));
                let child =
                    child.and_then(|seed| self.contact(&seed.node(), bounds_of(own, &seed.node()), &parent.partners));
                children.extend(child.map(|child| (child.miss() / child.ball().radius, child)));
                tried += 1;
            }
            if tried < maps && !self.is_cut_short() {
                waiting.push((parent, tried));
            }
            children.sort_by(|a, b| b.0.total_cmp(&a.0));
            waiting.extend(children.into_iter().map(|(_, child)| (child, 0)));
        }
        None
    }

    /// Finds an exact witness in each contact that has one.
    pub fn witnesses(&self, contacts: &[Contact]) -> Vec<Point> {
        contacts.par_iter().filter_map(|contact| self.witness(contact)).collect()
    }
}
