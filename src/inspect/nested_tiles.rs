//! Follows an address: the nested tiles that lead to a point, and its normal and curvature.

use super::pick::single_tile;
use crate::evaluate::Attractor;
use crate::evaluate::curvature::Curvature;
use crate::ifs::{
    Content, Cut, Homogeneous, KindId, Letter, LimitPoint, Node, Point, RootId, StateId, TableSpec, project,
};

/// As a share of its root. A much smaller tile would measure only the rounding of its corners.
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

/// Follows an address from its root. `None` if the attractor has no such address any more.
pub fn inspect(attractor: &Attractor, root: RootId, address: &[Letter]) -> Option<Inspection> {
    let (shape, system) = (&attractor.shape, &attractor.shape.system);
    let first = shape.roots.list.get(root.index())?;
    let (mut kind, mut state) = (first.kind, attractor.subset.automaton.start(shape.zone(root))?);
    let mut net: Vec<Homogeneous> = shape.net(root).copied().collect();
    let (mut nested_tiles, mut curvature, mut shrink) = (Vec::new(), None, 1.0);
    for (i, &letter) in address.iter().enumerate() {
        state = attractor.subset.automaton.steps(state).get(letter.index())?.as_ref()?.to;
        if i == 0 && first.letter.is_some() {
            continue;
        }
        nested_tiles.push(nested_tile(attractor, kind, &net));
        let map = &system.kinds[kind].maps[letter];
        net = map.weights.apply(&net);
        kind = map.to;
        shrink *= map.ratio;
        if system.domain.tile.is_surface() && shrink > SMALLEST_MEASURED {
            let node = Node { root, kind, state: StateId::FIRST, steps: 0, address: &[], net: &net };
            curvature = Some(Curvature::across(&single_tile(&attractor.whole, &node, Content::Tiles)));
        }
    }
    let point =
        *single_tile(&attractor.subset, &Node { root, kind, state, steps: 0, address, net: &net }, Content::Points)
            .first()?;
    Some(Inspection { point, curvature, nested_tiles })
}

fn nested_tile(attractor: &Attractor, kind: KindId, net: &[Homogeneous]) -> NestedTile {
    let domain = &attractor.shape.system.domain;
    let steps = if domain.pieces.len() <= 4 { 4 } else { 2 * u32::from(domain.pieces.len() <= 16) };
    let table = attractor.whole.table(TableSpec {
        kind,
        state: StateId::FIRST,
        cut: Cut::Steps(steps),
        content: Content::Tiles,
        normals: false,
    });
    let mut points = Vec::new();
    table.exact(net, &mut points);
    let mut order: Vec<usize> = (0..table.places.len()).collect();
    if domain.tile.is_surface() {
        let angle = |vertex: usize| {
            let offset = table.places[vertex] - domain.tile.centre();
            offset.y.atan2(offset.x)
        };
        order.retain(|&vertex| table.border()[vertex]);
        order.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
        order.extend(order.first().copied());
    }
    let wires = attractor.shape.system.kinds[kind].wires.clone();
    NestedTile {
        outline: order.iter().map(|&vertex| points[vertex].position).collect(),
        net: net.iter().map(project).collect(),
        wires,
    }
}
