//! The colour and the pattern of a leaf. Both follow from its address, and not from its net.

use super::Painter;
use super::coverage::{CoverageKey, CoverageMap, CoverageMaps};
use super::painter::ColourSplit;
use crate::attractor::ifs::{Node, StateId};
use crate::base::Linear;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShadingMode {
    Flat,
    Lit,
    Ghost,
    Zebra,
}

/// Which side of a surface is its outside: the one that its normals point to, the other one, or both.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FrontFace {
    AlongNormals,
    AgainstNormals,
    Both,
}

/// How the leaves of one pass are coloured.
#[derive(Clone)]
pub struct LeafStyle {
    pub shading: ShadingMode,
    pub front_face: FrontFace,
    pub depth_bias: f64,
    /// The whole steps to the set depth.
    pub depth: Option<u32>,
    pub colours: LeafColours,
}

#[derive(Clone)]
pub enum LeafColours {
    Fixed(Linear),
    OfAddress,
    /// That of the address, which fades to the mean colour as its pieces get too small to be told apart.
    AtSize,
    Masked(SubsetMask),
}

/// A subset as the alpha mask of a surface.
#[derive(Clone)]
pub struct SubsetMask {
    /// Without coverage maps it is the plain surface, or its ghost if that is the shading.
    pub coverages: Option<Arc<CoverageMaps>>,
    /// The opacity of the ghost between the pieces.
    pub ghost_opacity: f32,
    /// Whether its leaves add up where they overlap.
    pub is_additive: bool,
    pub leaves: MaskedLeaves,
    /// Whether a tint is a mix of two that stay the same while the colours follow a zoom.
    pub has_steady_tints: bool,
}

/// The leaves that get a coverage map. A leaf in a fading tile has shrunk with the tile, and so has left the surface.
#[derive(Clone, Copy, PartialEq)]
pub enum MaskedLeaves {
    All,
    /// The leaves that have not shrunk. Under the others, the ghost gets this further depth bias.
    InPlace {
        ghost_bias: f64,
    },
    Shrunk,
}

/// What a subset leaves of a tile.
#[derive(Clone, Copy)]
pub struct Remains {
    /// The automaton's state, unless only the ghost is there.
    pub state: Option<StateId>,
    pub has_shrunk: bool,
}

pub struct LeafLook {
    pub colour: Linear,
    pub shading: ShadingMode,
    pub depth_bias: f32,
    pub coverage: Option<Arc<CoverageMap>>,
    /// The second of two steady tints.
    pub onward_coverage: Option<Arc<CoverageMap>>,
    /// The colour is `colour` plus the coverage map's tint times this gain.
    pub tint_gain: f32,
}

/// The coverage maps that one thread has met in one style, which it then finds without a lock.
pub type KnownCoverages = FxHashMap<CoverageKey, Arc<CoverageMap>>;

impl SubsetMask {
    /// A mask without a subset.
    pub fn plain(ghost_opacity: f32) -> Self {
        Self { coverages: None, ghost_opacity, is_additive: false, leaves: MaskedLeaves::All, has_steady_tints: false }
    }

    pub fn remains(&self, painter: &Painter, node: &Node) -> Remains {
        let Some(coverages) = &self.coverages else { return Remains { state: None, has_shrunk: false } };
        let (subset, zone) = (&coverages.subset, painter.zone(node));
        let has_shrunk = subset.automaton.fades_along(zone, node.address);
        let has_left = has_shrunk && matches!(self.leaves, MaskedLeaves::InPlace { .. });
        Remains { state: if has_left { None } else { subset.automaton.after(zone, node.address) }, has_shrunk }
    }
}

impl LeafStyle {
    /// The steps from a tile to the set depth.
    pub fn steps_left(&self, node: &Node) -> u32 {
        self.depth.map_or(u32::MAX, |depth| depth.saturating_sub(node.steps))
    }

    pub fn mask(&self) -> Option<&SubsetMask> {
        if let LeafColours::Masked(mask) = &self.colours { Some(mask) } else { None }
    }

    /// The look of a leaf that is `pixels` wide. Only a style of a fixed colour can do without a painter.
    pub fn look(&self, painter: Option<&Painter>, node: &Node, pixels: f64, known: &mut KnownCoverages) -> LeafLook {
        let colour = match (&self.colours, painter) {
            (LeafColours::Fixed(colour), _) => *colour,
            (LeafColours::Masked(mask), Some(painter)) => {
                return self.masked_look(mask, painter, node, mask.remains(painter, node), known);
            }
            (LeafColours::AtSize, Some(painter)) => painter.colour_of_leaf(node, pixels, self.steps_left(node) == 0),
            (_, Some(painter)) => painter.colour(node),
            (_, None) => unreachable!("only an attractor has addresses, and it has a painter"),
        };
        let (shading, depth_bias) = (self.shading, self.depth_bias as f32);
        LeafLook { colour, shading, depth_bias, coverage: None, onward_coverage: None, tint_gain: 0.0 }
    }

    pub fn masked_look(
        &self,
        mask: &SubsetMask,
        painter: &Painter,
        node: &Node,
        remains: Remains,
        known: &mut KnownCoverages,
    ) -> LeafLook {
        let ColourSplit { base, gain, undecided } = painter.split(node, self.steps_left(node));
        let [coverage, onward_coverage] = match (remains.state, &mask.coverages) {
            (Some(state), Some(coverages)) if !coverages.subset.is_full() || undecided.is_some() => {
                let (zone, steps) = (painter.zone(node), self.depth.map(|_| node.steps));
                let blend =
                    || if mask.has_steady_tints { Arc::new(painter.blend().steady()) } else { painter.blend().clone() };
                let mut coverage = |undecided| {
                    let key = CoverageKey { zone, state, steps, undecided };
                    Some(known.entry(key).or_insert_with_key(|key| coverages.get(key, &blend())).clone())
                };
                match undecided {
                    Some(own) if mask.has_steady_tints => painter.blend().steady_states(&own).map(Some).map(coverage),
                    own => [coverage(own), None],
                }
            }
            _ => [None, None],
        };
        let ghost_bias = match mask.leaves {
            MaskedLeaves::InPlace { ghost_bias } if remains.has_shrunk => ghost_bias,
            _ => 0.0,
        };
        LeafLook {
            colour: base,
            shading: if remains.state.is_some() || mask.coverages.is_none() {
                self.shading
            } else {
                ShadingMode::Ghost
            },
            depth_bias: (self.depth_bias + ghost_bias) as f32,
            coverage,
            onward_coverage,
            tint_gain: gain,
        }
    }
}
