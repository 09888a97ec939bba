//! Sets of maps worth trying on each shape of domain.

use crate::attractor::ifs::{Domain, MapSet, TileShape, Uv};
use crate::base::Result;
use serde::Serialize;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Preset {
    pub name: &'static str,
    pub power: u32,
    pub off: Vec<usize>,
}

impl Preset {
    /// Returns the preset as a set of maps. `letters` is the number of maps at power 1.
    pub fn maps(&self, letters: usize) -> Result<MapSet> {
        MapSet::new(letters, self.power, &self.off)
    }
}

/// Returns the presets of a domain. Those that are symmetric in the corners come first, since they look right on a
/// mesh whatever the order of each face's vertices.
pub fn presets(domain: &Domain) -> Vec<Preset> {
    let letters = domain.pieces.len();
    let listed = |name, off: &[usize]| Preset { name, power: 1, off: off.to_vec() };
    // A quad's preset switches a cell off according to whether it is away from the border along each axis.
    let by_cell = |name, power, is_off: fn([bool; 2]) -> bool| {
        let maps = MapSet::new(letters, power, &[]).unwrap_or_else(|_| MapSet::all(letters));
        let inner = |index: usize| {
            let piece = domain.piece(&maps.word(index));
            let (low, high) = (piece.at(&Uv::zeros()), piece.at(&Uv::repeat(1.0)));
            [0, 1].map(|axis| low[axis] > 1e-9 && high[axis] < 1.0 - 1e-9)
        };
        Preset {
            name,
            power: maps.power(),
            off: (1..=maps.count()).filter(|number| is_off(inner(number - 1))).collect(),
        }
    };
    let mut list = vec![listed("all", &[])];
    match (domain.tile_shape, letters) {
        (TileShape::Triangle, 4) => {
            list.extend([listed("gasket", &[4]), Preset { name: "lace", power: 2, off: vec![16] }])
        }
        (TileShape::Triangle, _) => {
            let inverted: Vec<usize> =
                (1..=letters).filter(|number| domain.pieces[number - 1].linear.m11 < 0.0).collect();
            list.extend([listed("gasket", &inverted), listed("snowflake", &[1, 2, 3])]);
        }
        (TileShape::Quad, _) => {
            let halved = domain.pieces[0].linear.diagonal().max() > 0.4;
            let power = 1 + u32::from(halved);
            list.push(by_cell("carpet", power, |[u, v]| u && v));
            list.push(by_cell("cross", power, |[u, v]| !u && !v));
            list.push(by_cell("saltire", power, |[u, v]| u != v));
            if letters == 4 {
                list.push(listed("gasket", &[4]));
            }
        }
        (TileShape::Hexagon, 6) => {
            list.extend([listed("gasket", &[2, 4, 6]), listed("figure 9", &[2, 3]), listed("rectangle", &[1, 4])])
        }
        (TileShape::Hexagon, _) => list.extend([listed("ring", &[1]), listed("snowflake", &[2, 3, 4, 5, 6, 7])]),
        (TileShape::Flake, _) => list.push(listed("dragon", &[1])),
        (TileShape::Segment, 3) => list.push(listed("Cantor", &[2])),
        (TileShape::Segment, 2) => list.push(Preset { name: "Cantor", power: 2, off: vec![2, 3] }),
        (TileShape::Segment | TileShape::Cloud, _) => {}
    }
    list
}
