//! The symmetries of a domain, as permutations of its maps.

use crate::attractor::ifs::{Domain, Letter, MapSet, Piece, System, TileShape, Uv};
use nalgebra::Matrix2;
use std::collections::BTreeSet;

const TOLERANCE: f64 = 1e-9;

/// The indices of some maps.
pub type MapChoice = BTreeSet<usize>;

/// For each symmetry, including the identity, the index that each map goes to.
pub struct Symmetries(Vec<Vec<usize>>);

/// Returns the isometries that take the tile's corners to each other.
fn isometries(domain: &Domain) -> Vec<Piece> {
    let (outline, centre) = (domain.tile_shape.outline(), domain.tile_shape.centre());
    let about_centre = |linear: Matrix2<f64>| Piece { linear, shift: centre - linear * centre };
    if !domain.tile_shape.is_surface() {
        let reversal =
            (domain.tile_shape == TileShape::Segment).then(|| about_centre(Matrix2::new(-1.0, 0.0, 0.0, 1.0)));
        return [Piece::whole()].into_iter().chain(reversal).collect();
    }
    let spokes = |first: usize, second: usize| {
        Matrix2::from_columns(&[first, second].map(|corner| outline[corner % outline.len()] - centre))
    };
    let to_spokes = spokes(0, 1).try_inverse().unwrap_or_default();
    let keeps_distances = |linear: &Matrix2<f64>| {
        let keeps = |side: &Uv| (domain.unskew(&(linear * side)).norm() - domain.unskew(side).norm()).abs() < TOLERANCE;
        [Uv::x(), Uv::y(), Uv::repeat(1.0)].iter().all(keeps)
    };
    let images = (0..outline.len()).flat_map(|corner| [spokes(corner, corner + 1), spokes(corner + 1, corner)]);
    images.map(|image| image * to_spokes).filter(keeps_distances).map(about_centre).collect()
}

/// Returns the letter that an isometry turns each letter into, if it does so for all.
fn permutation(system: &System, isometry: &Piece) -> Option<Vec<Letter>> {
    let (pieces, maps) = (&system.domain.pieces, &system.kinds[0].maps);
    let image = |letter: Letter| {
        let moved = isometry.then(&pieces[letter]);
        Letter::all(pieces.len()).find(|&other| {
            let own = pieces[other].then(isometry);
            (own.linear - moved.linear).amax() < TOLERANCE
                && (own.shift - moved.shift).amax() < TOLERANCE
                && (system.domain.tile_shape.is_surface() || (maps[letter].ratio - maps[other].ratio).abs() < TOLERANCE)
        })
    };
    Letter::all(pieces.len()).map(image).collect()
}

impl Symmetries {
    pub fn of(system: &System, maps: &MapSet) -> Self {
        let on_maps = |letters: Vec<Letter>| {
            let image = |index| maps.index(&maps.word(index).iter().map(|&letter| letters[letter]).collect::<Vec<_>>());
            (0..maps.count()).map(image).collect()
        };
        Self(isometries(&system.domain).iter().filter_map(|own| permutation(system, own)).map(on_maps).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    fn images(&self, choice: &MapChoice) -> impl Iterator<Item = MapChoice> {
        self.0.iter().map(|permutation| choice.iter().map(|&map| permutation[map]).collect())
    }

    /// Returns the least image of a choice, which stands for its whole orbit.
    pub fn representative(&self, choice: &MapChoice) -> MapChoice {
        self.images(choice).min().unwrap_or_default()
    }

    /// Returns the smallest choice that contains this one and that no symmetry changes.
    pub fn closure(&self, choice: &MapChoice) -> MapChoice {
        self.images(choice).flatten().collect()
    }
}
