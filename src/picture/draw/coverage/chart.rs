//! Lays a domain out on its coverage maps.

use crate::attractor::ifs::{Domain, Uv};

/// Maps a domain's uv to its coverage maps, where the unit is a tile's side and the origin is a corner of its box.
pub struct Chart<'a> {
    domain: &'a Domain,
    corner: Uv,
    pub size: Uv,
}

impl<'a> Chart<'a> {
    pub fn of(domain: &'a Domain) -> Self {
        let corners = || domain.tile_shape.corners().iter().map(|corner| domain.unskew(corner));
        let corner = corners().fold(Uv::zeros(), |least, corner| least.inf(&corner));
        Self { domain, corner, size: corners().fold(corner, |most, corner| most.sup(&corner)) - corner }
    }

    pub fn at(&self, uv: &Uv) -> Uv {
        self.domain.unskew(uv) - self.corner
    }
}
