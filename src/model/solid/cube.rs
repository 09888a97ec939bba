//! The loops in which a surface can cut a cell, for each set of corners that are inside.
//!
//! Bit `i` of a set is the corner whose coordinates are the bits of `i`. Two corners across a face's diagonal are kept
//! apart, so both cells at a face agree, and the loops of one cell have convex hulls that do not meet.

use std::sync::LazyLock;

/// An edge or a face of a cell, by its lowest corner and the axis that it lies along or across.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CellPart {
    pub corner: usize,
    pub axis: usize,
}

/// A loop's way from an edge across a face.
#[derive(Debug, Clone, Copy)]
pub struct LoopStep {
    pub edge: CellPart,
    pub face: CellPart,
    /// Whether no other step crosses that face.
    pub is_alone: bool,
}

/// Returns the loops for a set of inside corners. Each runs anticlockwise when it is seen from outside.
pub fn loops(inside: u8) -> &'static [Vec<LoopStep>] {
    static ALL: LazyLock<Vec<Vec<Vec<LoopStep>>>> = LazyLock::new(|| (0..=u8::MAX).map(traced).collect());
    &ALL[usize::from(inside)]
}

fn traced(inside: u8) -> Vec<Vec<LoopStep>> {
    // Each step is paired with the edge that it ends on.
    let mut steps: Vec<(LoopStep, CellPart)> = Vec::new();
    for face in (0..3).flat_map(|axis| [0, 1 << axis].map(|corner| CellPart { corner, axis })) {
        let [along, across] = [1, 2].map(|turn| 1 << ((face.axis + turn) % 3));
        let mut corners = [0, along, along | across, across].map(|own| own | face.corner);
        if face.corner == 0 {
            corners.reverse();
        }
        let is_in = |place: usize| inside >> corners[place % 4] & 1 == 1;
        let edge_after = |place: usize| {
            let (from, to) = (corners[place % 4], corners[(place + 1) % 4]);
            CellPart { corner: from & to, axis: (from ^ to).trailing_zeros() as usize }
        };
        let entries: Vec<usize> = (0..4).filter(|&place| !is_in(place) && is_in(place + 1)).collect();
        for &entry in &entries {
            let exit = entry + (entry + 1..).take_while(|&place| is_in(place)).count();
            steps.push((LoopStep { edge: edge_after(entry), face, is_alone: entries.len() == 1 }, edge_after(exit)));
        }
    }
    let mut loops = Vec::new();
    while let Some((first, mut end)) = steps.pop() {
        let mut own = vec![first];
        while let Some(next) = steps.iter().position(|(step, _)| step.edge == end) {
            let (step, to) = steps.swap_remove(next);
            own.push(step);
            end = to;
        }
        loops.push(own);
    }
    loops
}
