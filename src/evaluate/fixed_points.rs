//! The points of an attractor that a zoom can close in on.

use super::attractor::Attractor;
use crate::ifs::{Letter, Point, RootId, combine, project};

/// About this many words are taken, in about this many roots.
const WORDS: usize = 24;
const ROOTS: usize = 200;

pub struct FixedPoint {
    pub root: RootId,
    /// Its address below the root is this, over and over.
    pub word: Vec<Letter>,
    pub position: Point,
}

/// Those of some words of so many maps that are on.
pub fn fixed_points(attractor: &Attractor, length: u32) -> Vec<FixedPoint> {
    let (shape, maps) = (&attractor.shape, &attractor.subset.maps);
    let active: Vec<usize> = maps.active().collect();
    let count = active.len().pow(length);
    let spelled = |number: usize| -> Vec<Letter> {
        (0..length).flat_map(|place| maps.word(active[number / active.len().pow(place) % active.len()])).collect()
    };
    let words: Vec<Vec<Letter>> = (0..count).step_by(count.div_ceil(WORDS).max(1)).map(spelled).collect();
    let mut points = Vec::new();
    for root in RootId::all(shape.roots.list.len()).step_by(shape.roots.list.len().div_ceil(ROOTS)) {
        let (net, first) = (shape.net(root).copied().collect::<Vec<_>>(), shape.roots.list[root].letter);
        // A root that is one step down has read the word's first letter already.
        for mut word in words.iter().filter(|word| first.is_none_or(|letter| letter == word[0])).cloned() {
            word.rotate_left(first.is_some().into());
            let row = shape.system.at_address(shape.roots.list[root].kind, &[], &word).0;
            points.push(FixedPoint { root, word, position: project(&combine(&row, &net)) });
        }
    }
    points
}
