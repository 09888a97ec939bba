//! The meshes of a cage's levels of detail, and the shape that they give for any positions of its points.

use super::Rules;
use super::multiresolution::{Offsets, Refinement, check_levels};
use crate::attractor::ifs::{DetailLevel, DetailLevels, Roots, Shape, System};
use crate::attractor::mesh::{Neighbourhood, Repaired};
use crate::base::{Point, Result, ensure};
use std::sync::Arc;

#[derive(Debug)]
pub struct Hierarchy {
    /// The control point behind each vertex of the cage.
    point_of: Vec<u32>,
    refinements: Vec<Refinement>,
    offsets: Offsets,
    /// The tiles of each level, from the roots' level on.
    tiles: Vec<Arc<Roots>>,
}

impl Hierarchy {
    /// The cage must have no holes, and `offsets` at least one level.
    pub fn new(cage: &Repaired, system: &System, roots: &Arc<Roots>, offsets: Offsets, rules: &Rules) -> Result<Self> {
        let scheme = rules.scheme;
        check_levels(cage.mesh.faces.len(), offsets.levels.len(), scheme)?;
        let (mut splitter, mut neighbourhood) = (scheme.splitter(), Neighbourhood::default());
        let (mut refinements, mut tiles) = (Vec::<Refinement>::new(), vec![roots.clone()]);
        for (level, own) in (1..).zip(&offsets.levels) {
            let refinement =
                Refinement::new(refinements.last().map_or(&cage.mesh, |last| &last.mesh), rules, &mut splitter);
            ensure!(own.0.len() == refinement.mesh.point_count(), ["offsets"], "the offsets are those of another cage");
            if level > roots.level {
                let (parents, mut children) = (&tiles[tiles.len() - 1], Roots::default());
                for (face, map) in parents.list.iter().flat_map(|parent| &system.kinds[parent.kind].maps).enumerate() {
                    neighbourhood.find(&refinement.mesh, face, scheme.properties().rings);
                    assert_eq!(neighbourhood.net().len(), system.kinds[map.to].size, "a tile has the net of its kind");
                    children.push(map.to, neighbourhood.net().iter().copied());
                }
                tiles.push(Arc::new(children));
            }
            refinements.push(refinement);
        }
        Ok(Self { point_of: cage.point_of.clone(), refinements, offsets, tiles })
    }

    /// Adds the detail to the shape of the bare cage.
    pub fn detailed(&self, mut shape: Shape, control: &[Point]) -> Shape {
        let mut points: Vec<Point> = self.point_of.iter().map(|&point| control[point as usize]).collect();
        let mut levels = if shape.roots.level == 0 { vec![shape.points.clone()] } else { Vec::new() };
        for (refinement, offsets) in self.refinements.iter().zip(&self.offsets.levels) {
            points = refinement.displaced(&points, offsets, self.offsets.unit);
            levels.push(points.iter().map(|point| point.push(1.0)).collect());
        }
        shape.points.clone_from(&levels[0]);
        shape.control.clear();
        let level = |(tiles, points): (&Arc<Roots>, _)| DetailLevel { tiles: tiles.clone(), points };
        let levels: Vec<DetailLevel> = self.tiles.iter().zip(levels).map(level).collect();
        Shape { detail: (levels.len() > 1).then(|| Arc::new(DetailLevels::new(&shape.system, levels))), ..shape }
    }
}
