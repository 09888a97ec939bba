//! The vertices of a stencil table on a tile of a walk. Above the finest level of a shape's detail they are looked up
//! in a grid. `Walk::exact` and `Walk::evaluate` hide the difference from drawing, picking and exports.

use crate::attractor::ifs::{
    Content, Cut, DetailLevels, Leaf, LimitPoint, Node, Shape, StencilTable, TableSpec, Uv, Walk,
};
use crate::base::Point;

impl Shape {
    /// For some uvs on a tile above the finest level of detail, returns the tile of the [base](Self::base) that has each
    /// for a corner, and which corner it is. They must be vertices of a table that a `TableCache` gives.
    pub fn finest_corners(&self, node: &Node, uvs: &[Uv]) -> Vec<(usize, usize)> {
        let piece = self.system.domain.piece(self.roots.below(node.root, node.address));
        let corner = |detail: &DetailLevels, uv| detail.corner_at(node.root, detail.grid_index(&piece.at(uv)));
        uvs.iter().map(|uv| self.detail.as_deref().and_then(|detail| corner(detail, uv)).unwrap_or_default()).collect()
    }
}

impl Walk<'_> {
    /// Replaces `out` with the vertices in full precision.
    pub fn exact(&self, node: &Node, table: &StencilTable, out: &mut Vec<LimitPoint>) {
        match self.shape.detail_below(node.steps) {
            None => table.exact(node.net, out),
            Some(_) if table.uvs.is_empty() => self.point_of_detailed(node, table.has_normals(), out),
            Some(detail) => {
                out.clear();
                // A tile of a root stands for all the others at its depth.
                let tiles = self.shape.system.map_count().pow(node.steps - self.shape.roots.level);
                out.extend(self.looked_up(detail, node, table, tiles * table.len()));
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
        let all: Vec<LimitPoint> = self.looked_up(detail, node, table, usize::MAX).collect();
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
            Some(detail) => leaf.set(self.looked_up(detail, node, table, usize::MAX), table.has_normals()),
        }
    }

    /// The vertices of one tile, with normals if it is of a surface.
    pub fn single_tile(&self, node: &Node, content: Content) -> Vec<LimitPoint> {
        let (normals, mut points) = (self.shape.system.domain.tile_shape.is_surface(), Vec::new());
        let spec = TableSpec { kind: node.kind, state: node.state, cut: Cut::Steps(0), content, normals };
        self.exact(node, &self.subset.table(spec), &mut points);
        points
    }

    /// About so many of the points of the tile's root are `wanted` in all.
    fn looked_up(
        &self,
        detail: &DetailLevels,
        node: &Node,
        table: &StencilTable,
        wanted: usize,
    ) -> impl Iterator<Item = LimitPoint> {
        let (system, frame) = (&self.shape.system, self.frame_of(node));
        let piece = system.domain.piece(self.shape.roots.below(node.root, node.address));
        let (grid, normal_length) = (detail.grid(system, node.root, wanted), f64::from(table.has_normals()));
        table.uvs.iter().map(move |uv| {
            let point = detail.grid_index(&piece.at(uv));
            let LimitPoint { position, normal } =
                grid.map_or_else(|| detail.grid_point(system, node.root, point), |grid| grid[point]);
            LimitPoint { position: frame.to_local(&position), normal: normal * normal_length }
        })
    }

    /// Replaces `out` with the point of one of the finest tiles that the subset keeps within a tile.
    fn point_of_detailed(&self, node: &Node, normals: bool, out: &mut Vec<LimitPoint>) {
        let automaton = &self.subset.automaton;
        let first = automaton.lasting_address(node.state).map(|(lead, cycle)| *lead.first().unwrap_or(&cycle[0]));
        let Some(child) = first.and_then(|letter| self.child(node, letter)) else { return out.clear() };
        let child @ Node { kind, state, .. } = child.node();
        let spec = TableSpec { kind, state, cut: Cut::Steps(0), content: Content::Points, normals };
        self.exact(&child, &self.subset.table(spec), out);
    }
}
