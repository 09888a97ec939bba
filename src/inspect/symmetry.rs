//! The symmetries of a domain, as the ways in which they exchange its maps.

use crate::ifs::{Domain, Letter, MapSet, Piece, Place, System, Tile};
use nalgebra::Matrix2;
use std::collections::BTreeSet;

const SAME: f64 = 1e-9;

/// The indices of some maps.
pub type MapChoice = BTreeSet<usize>;

/// For each symmetry, the index that each map goes to. Doing nothing is one of them.
pub struct Symmetries(Vec<Vec<usize>>);

/// The motions that take the tile's corners to each other, and keep distances.
fn motions(domain: &Domain) -> Vec<Piece> {
    let (outline, centre) = (domain.tile.outline(), domain.tile.centre());
    let about_centre = |linear: Matrix2<f64>| Piece { linear, shift: centre - linear * centre };
    if !domain.tile.is_surface() {
        let reversal = (domain.tile == Tile::Segment).then(|| about_centre(Matrix2::new(-1.0, 0.0, 0.0, 1.0)));
        return [Piece::whole()].into_iter().chain(reversal).collect();
    }
    let spokes = |first: usize, second: usize| {
        Matrix2::from_columns(&[first, second].map(|corner| outline[corner % outline.len()] - centre))
    };
    let to_spokes = spokes(0, 1).try_inverse().unwrap_or_default();
    let keeps_distances = |linear: &Matrix2<f64>| {
        let keeps = |side: &Place| (domain.unskew(&(linear * side)).norm() - domain.unskew(side).norm()).abs() < SAME;
        [Place::x(), Place::y(), Place::repeat(1.0)].iter().all(keeps)
    };
    let images = (0..outline.len()).flat_map(|corner| [spokes(corner, corner + 1), spokes(corner + 1, corner)]);
    images.map(|image| image * to_spokes).filter(keeps_distances).map(about_centre).collect()
}

/// The letter that a motion turns each letter into, if it does so for all.
fn exchange(system: &System, motion: &Piece) -> Option<Vec<Letter>> {
    let (pieces, maps) = (&system.domain.pieces, &system.kinds[0].maps);
    let image = |letter: Letter| {
        let moved = motion.then(&pieces[letter]);
        Letter::all(pieces.len()).find(|&other| {
            let own = pieces[other].then(motion);
            (own.linear - moved.linear).amax() < SAME
                && (own.shift - moved.shift).amax() < SAME
                && (system.domain.tile.is_surface() || (maps[letter].ratio - maps[other].ratio).abs() < SAME)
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
        Self(motions(&system.domain).iter().filter_map(|motion| exchange(system, motion)).map(on_maps).collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    fn images(&self, choice: &MapChoice) -> impl Iterator<Item = MapChoice> {
        self.0.iter().map(|exchange| choice.iter().map(|&map| exchange[map]).collect())
    }

    /// The one image of a choice that stands for all.
    pub fn representative(&self, choice: &MapChoice) -> MapChoice {
        self.images(choice).min().unwrap_or_default()
    }

    /// The least choice that holds this one and that no symmetry changes.
    pub fn closure(&self, choice: &MapChoice) -> MapChoice {
        self.images(choice).flatten().collect()
    }
}
