//! The vertices of a stencil table on a tile of a walk. Above the finest level of a shape's detail they are looked up
//! in a grid. `Walk::exact` and `Walk::evaluate` hide the difference from drawing, picking and exports.

use crate::attractor::ifs::{Content, Cut, DetailLevels, Leaf, LimitPoint, Node, StencilTable, TableSpec, Walk};
use crate::base::Point;

impl Walk<'_> {
    /// Replaces `out` with the vertices in full precision.
    pub fn exact(&self, node: &Node, table: &StencilTable, out: &mut Vec<LimitPoint>) {
        match self.shape.detail_below(node.steps) {
            None => table.exact(node.net, out),
            Some(_) if table.uvs.is_empty() => self.point_of_detailed(node, table.has_normals(), out),
            Some(detail) => {
                out.clear();
                out.extend(self.looked_up(detail, node, table));
            }
        }
    }

    /// Visits the positions of some vertices, to the last digit as [`exact`](Self::exact) gives them.
    pub fn exact_positions(
        &self,
        node: &Node,
        table: &StencilTable,
        vertices: impl Iterator<Item = usize>,
        mut visit: impl FnMut(Point),
    ) {
        let Some(detail) = self.shape.detail_below(node.steps) else {
            return table.exact_positions(node.net, vertices, visit);
        };
        let all: Vec<LimitPoint> = self.looked_up(detail, node, table).collect();
        vertices.for_each(|vertex| visit(all[vertex].position));
    }

    /// Finds all vertices quickly, for a picture. With `skirt` the boundary may be pushed out.
    #[inline]
    pub fn evaluate(&self, node: &Node, table: &StencilTable, skirt: bool, leaf: &mut Leaf) {
        match self.shape.detail_below(node.steps) {
            None => leaf.evaluate(table, node.net, self.shape.rational, skirt),
            Some(_) if table.uvs.is_empty() => {
                let mut points = Vec::new();
                self.point_of_detailed(node, table.has_normals(), &mut points);
                leaf.set(points.into_iter(), table.has_normals());
            }
            Some(detail) => leaf.set(self.looked_up(detail, node, table), table.has_normals()),
        }
    }

    /// The vertices of one tile, with normals if it is of a surface.
    pub fn single_tile(&self, node: &Node, content: Content) -> Vec<LimitPoint> {
        let (normals, mut points) = (self.shape.system.domain.tile_shape.is_surface(), Vec::new());
        let spec = TableSpec { kind: node.kind, state: node.state, cut: Cut::Steps(0), content, normals };
        self.exact(node, &self.subset.table(spec), &mut points);
        points
    }

    fn looked_up(&self, detail: &DetailLevels, node: &Node, table: &StencilTable) -> impl Iterator<Item = LimitPoint> {
        let (system, frame) = (&self.shape.system, self.frame_of(node));
        let piece = system.domain.piece(self.shape.roots.below(node.root, node.address));
        let (grid, normal_length) = (detail.grid(system, node.root), f64::from(table.has_normals()));
        table.uvs.iter().map(move |uv| {
            let LimitPoint { position, normal } = grid[detail.grid_index(&piece.at(uv))];
            LimitPoint { position: frame.to_local(&position), normal: normal * normal_length }
        })
    }

    /// Replaces `out` with the point of one of the finest tiles that the subset keeps within a tile.
    fn point_of_detailed(&self, node: &Node, normals: bool, out: &mut Vec<LimitPoint>) {
        let automaton = &self.subset.automaton;
        let first = automaton.lasting_address(node.state).map(|(lead, cycle)| *lead.first().unwrap_or(&cycle[0]));
        let Some((letter, step)) = first.and_then(|letter| Some((letter, automaton.steps(node.state)[letter]?))) else {
            return out.clear();
        };
        let (mut net, address) = (Vec::new(), [node.address, &[letter]].concat());
        let kind = self.child_net(node, letter, step.scale, &mut net);
        let child = Node { kind, state: step.to, steps: node.steps + 1, address: &address, net: &net, ..*node };
        let spec = TableSpec { kind, state: step.to, cut: Cut::Steps(0), content: Content::Points, normals };
        self.exact(&child, &self.subset.table(spec), out);
    }
}
