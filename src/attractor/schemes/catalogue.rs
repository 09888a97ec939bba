//! The patch kinds of a mesh.
//!
//! The neighbourhood of a face is the key of its kind. Subdividing that local mesh once gives the
//! kind's maps and its children's keys. New keys soon stop appearing, because subdivision isolates
//! the extraordinary vertices and wears semi-sharp creases down.

use super::Rules;
use crate::attractor::ifs::{Kind, KindId, Map, Row};
use crate::attractor::mesh::{Mesh, Neighbourhood, Splitter};
use crate::base::{Result, limits};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// So many weights tell about how many all kinds will have, which they may overrate by this factor.
const TELLING_WEIGHTS: usize = 2_000_000;
const OVERRATED: f64 = 2.0;

/// Around a vertex with more faces than usual, a tile's child is at most about this much larger than
/// elsewhere: the subdominant eigenvalue rises from 1/2 towards 0.65 under Catmull-Clark, and 5/8 under Loop.
const SLOWER_AT_POLES: f64 = 1.3;
/// From this valence on, tangents come from their closed form. Iteration would crawl: at valence 360
/// the next eigenvalue is within 0.02% of the tangents' own.
const POLE_VALENCE: usize = 7;

/// The kinds found so far, by key.
pub struct Catalogue<'a> {
    rules: &'a Rules,
    numbers: FxHashMap<Arc<[u32]>, KindId>,
    keys: Vec<Arc<[u32]>>,
    neighbourhood: Neighbourhood,
}

impl<'a> Catalogue<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        Self { rules, numbers: FxHashMap::default(), keys: Vec::new(), neighbourhood: Neighbourhood::default() }
    }

    pub fn kind_count(&self) -> usize {
        self.keys.len()
    }

    /// The kind of a face and the points of its net.
    pub fn kind_of(&mut self, mesh: &Mesh, face: usize) -> (KindId, &[u32]) {
        self.neighbourhood.find(mesh, face, self.rules.scheme.properties().rings);
        let kind = match self.numbers.get(self.neighbourhood.key.as_slice()) {
            Some(&known) => known,
            None => self.number(self.neighbourhood.key.as_slice().into()),
        };
        (kind, self.neighbourhood.net())
    }

    /// Takes in another catalogue's kinds. Returns the id that each has here.
    pub fn merge(&mut self, other: Self) -> Vec<KindId> {
        other.keys.into_iter().map(|key| self.number(key)).collect()
    }

    fn number(&mut self, key: Arc<[u32]>) -> KindId {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            KindId::new(self.keys.len() - 1)
        })
    }

    /// Builds the maps of every kind, and of the kinds that they lead to.
    pub fn close(mut self, splitter: &mut Splitter) -> Result<Vec<Kind>> {
        let mut kinds = Vec::new();
        // The lengths of the keys of the kinds that are built and of all that are known, with the number of those.
        let (mut stored, mut built_length, mut known_length, mut known) = (0, 0, 0, 0);
        while let Some(key) = self.keys.get(kinds.len()) {
            limits::KINDS.check(self.keys.len())?;
            limits::WEIGHTS.check(stored)?;
            known_length +=
                self.keys[std::mem::replace(&mut known, self.keys.len())..].iter().map(|key| key.len()).sum::<usize>();
            // A kind's weights grow with its key, so a mesh that is far past the limit shows that early.
            let expected = stored as f64 * known_length as f64 / built_length as f64;
            if stored > TELLING_WEIGHTS && expected > OVERRATED * limits::WEIGHTS.most as f64 {
                limits::WEIGHTS.check_estimate(expected)?;
            }
            built_length += key.len();
            let mesh = Neighbourhood::mesh(key);
            let maps = self.maps(&mesh, splitter);
            stored += maps.iter().map(|map| map.weights.size()).sum::<usize>();
            let sides = mesh.faces.range(0);
            kinds.push(Kind {
                size: mesh.point_count(),
                maps,
                wires: sides.clone().map(|half| mesh.control_edge(half)).collect(),
                tangents: sides.map(|half| self.pole_tangents(&mesh, half)).collect(),
            });
        }
        Ok(kinds)
    }

    /// Subdivides a neighbourhood once. Each child of its middle face gives a map.
    fn maps(&mut self, mesh: &Mesh, splitter: &mut Splitter) -> Vec<Map> {
        let (fine, sources) = splitter.split(mesh);
        // Rows are worked out only for the fine points that some child's net reads.
        let (mut row_of, mut needed) = (vec![None; sources.len()], Vec::new());
        let mut row = |&point: &u32| {
            *row_of[point as usize].get_or_insert_with(|| {
                needed.push(sources[point as usize]);
                needed.len() as u32 - 1
            })
        };
        let mut nets = Vec::new();
        for child in 0..self.rules.scheme.parts().pow(2) {
            let (kind, net) = self.kind_of(&fine, child);
            nets.push((kind, net.iter().map(&mut row).collect::<Vec<u32>>()));
        }
        let weights = self.rules.weights(mesh, &needed);
        let mut maps = Vec::with_capacity(nets.len());
        for (child, (to, net)) in nets.into_iter().enumerate() {
            maps.push(Map { to, weights: weights.select(&net), ratio: self.ratio(&fine, child) });
        }
        maps
    }

    /// Estimates a child's size relative to its parent.
    fn ratio(&self, fine: &Mesh, child: usize) -> f64 {
        let (scheme, corners) = (self.rules.scheme, fine.faces.range(child));
        let regular = scheme.face_shape().regular_valence();
        let is_at_pole = corners.clone().any(|half| fine.turning_from(half).nth(regular).is_some());
        let usual = (if is_at_pole { SLOWER_AT_POLES } else { 1.0 }) / scheme.parts() as f64;
        let changed = corners.filter_map(|half| self.rules.contraction.get(&fine.turning_from(half).count()));
        changed.copied().fold(usual, f64::max)
    }

    /// The tangents at the vertex that a half-edge leaves, if it is smooth and of high valence. A vertex with a changed
    /// weight gets them too: it may be a spike, where iteration would find no plane that its tiles agree on.
    fn pole_tangents(&self, mesh: &Mesh, half: usize) -> Option<[Row; 2]> {
        let (vertex, valence) = (mesh.origin(half), mesh.turning_from(half).count());
        let is_wanted = valence >= POLE_VALENCE || valence > 2 && self.rules.vertex_weights.of(valence).is_some();
        let is_smooth = || {
            mesh.vertex_sharpness[vertex as usize] == 0.0 && mesh.spokes(vertex).iter().all(|own| own.sharpness == 0.0)
        };
        if !is_wanted || !is_smooth() {
            return None;
        }
        let fan: Vec<usize> = mesh.turning_from(half).collect();
        Some([self.rules.scheme.tangent(mesh, &fan, f64::cos)?, self.rules.scheme.tangent(mesh, &fan, f64::sin)?])
    }
}
