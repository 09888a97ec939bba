//! Follows an address: the nested tiles that lead to a point, and its normal and curvature.

use crate::attractor::ifs::{
    Content, Cut, Homogeneous, Letter, LimitPoint, Node, RootId, StateId, TableSpec, Walk, project,
};
use crate::base::Point;
use crate::scene::evaluate::Attractor;
use crate::scene::evaluate::curvature::Curvature;

/// Curvature is measured on tiles down to this share of their root. Much smaller ones would show only rounding.
const SMALLEST_MEASURED: f64 = 1e-4;

/// One of the nested tiles that lead to a point.
pub struct NestedTile {
    pub outline: Vec<Point>,
    pub net: Vec<Point>,
    pub wires: Vec<[u32; 2]>,
}

pub struct Inspection {
    pub point: LimitPoint,
    pub curvature: Option<Curvature>,
    pub nested_tiles: Vec<NestedTile>,
}

/// Follows an address from its root. Returns `None` if the attractor no longer has that address.
pub fn inspect(attractor: &Attractor, root: RootId, address: &[Letter]) -> Option<Inspection> {
    let (shape, system) = (&attractor.shape, &attractor.shape.system);
    let first = shape.roots.list.get(root.index())?;
    let (mut kind, mut state) = (first.kind, attractor.subset.automaton.start(shape.zone(root))?);
    let mut net: Vec<Homogeneous> = shape.net(root).copied().collect();
    let (mut nested_tiles, mut curvature, mut shrink) = (Vec::new(), None, 1.0);
    let (whole, mut child, mut steps) = (Walk::new(shape, &attractor.whole), Vec::new(), shape.roots.level);
    for (i, &letter) in address.iter().enumerate() {
        state = attractor.subset.automaton.steps(state).get(letter.index())?.as_ref()?.to;
        if i == 0 && first.letter.is_some() {
            continue;
        }
        let node = Node { root, kind, state: StateId::FIRST, steps, address: &address[..i], net: &net };
        nested_tiles.push(nested_tile(&whole, &node));
        shrink *= system.kinds[kind].maps[letter].ratio;
        (kind, steps) = (whole.child_net(&node, letter, 1.0, &mut child), steps + 1);
        std::mem::swap(&mut net, &mut child);
        if system.domain.tile_shape.is_surface() && shrink > SMALLEST_MEASURED {
            let node = Node { root, kind, state: StateId::FIRST, steps, address: &address[..=i], net: &net };
            curvature = Some(Curvature::across(&whole.single_tile(&node, Content::Tiles)));
        }
    }
    let last = Node { root, kind, state, steps, address, net: &net };
    Some(Inspection { point: *attractor.walk().single_tile(&last, Content::Points).first()?, curvature, nested_tiles })
}

fn nested_tile(whole: &Walk, node: &Node) -> NestedTile {
    let (Node { kind, net, .. }, shape, domain) = (*node, whole.shape, &whole.shape.system.domain);
    let steps = if domain.pieces.len() <= 4 { 4 } else { 2 * u32::from(domain.pieces.len() <= 16) };
    let steps = shape.detail_below(node.steps).map_or(steps, |_| steps.min(shape.detailed_steps() - node.steps));
    let spec =
        TableSpec { kind, state: StateId::FIRST, cut: Cut::Steps(steps), content: Content::Tiles, normals: false };
    let table = whole.subset.table(spec);
    let mut points = Vec::new();
    whole.exact(node, &table, &mut points);
    let outline = table.outline(domain.tile_shape).iter().map(|&vertex| points[vertex].position).collect();
    NestedTile { outline, net: net.iter().map(project).collect(), wires: shape.system.kinds[kind].wires.clone() }
}
