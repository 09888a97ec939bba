//! The points of an attractor that a zoom can close in on.

use super::attractor::Attractor;
use crate::attractor::ifs::subset::language::Lasso;
use crate::attractor::ifs::{Letter, RootId};
use crate::base::Point;

/// About this many words are taken, in about this many roots.
const WORDS: usize = 24;
const ROOTS: usize = 200;

pub struct FixedPoint {
    pub root: RootId,
    /// Its address below the root is the lead, and then the word over and over.
    pub lead: Vec<Letter>,
    pub word: Vec<Letter>,
    pub position: Point,
}

/// Returns the fixed points of some words of `length` maps that are on, or of as few more as the pattern requires.
pub fn fixed_points(attractor: &Attractor, length: u32) -> Vec<FixedPoint> {
    let (shape, walk, maps) = (&attractor.shape, attractor.walk(), attractor.subset.maps());
    let mut roots: Vec<RootId> =
        RootId::all(shape.roots.list.len()).filter(|&root| walk.step_to(root).is_some()).collect();
    // From close up, a face without a pattern is blank.
    let has_pattern = |root: &RootId| walk.zone(*root).least_presence < 1.0;
    if roots.iter().any(has_pattern) {
        roots.retain(has_pattern);
    }
    let active = maps.active().count();
    let (count, mut points) = (active.pow(length), Vec::new());
    for &root in roots.iter().step_by(roots.len().div_ceil(ROOTS).max(1)) {
        let own = shape.roots.list[root];
        let Some(start) = walk.zone(root).start else { continue };
        for number in (0..count).step_by(count.div_ceil(WORDS)) {
            let digit = |place: usize, choices: usize| Some(number / active.pow(place as u32) % active % choices);
            let Lasso { lead, cycle } = attractor.subset.language.lasso(start, length as usize, digit);
            let (mut lead, mut word) = (maps.spell(&lead), maps.spell(&cycle));
            // A root that is one step down has read the first letter already.
            match own.letter {
                Some(letter) if letter != *lead.first().unwrap_or(&word[0]) => continue,
                Some(_) if lead.is_empty() => word.rotate_left(1),
                Some(_) => lead = lead.split_off(1),
                None => {}
            }
            let position = shape.past_detail(root, &lead, &word).point(&shape.system);
            points.push(FixedPoint { root, lead, word, position });
        }
    }
    points
}
