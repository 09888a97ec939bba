//! The chaos game where a language restricts the order of the maps.
//!
//! The game puts each new map in front of a point's address, and a language reads from the front. So a path is
//! first walked forwards, until it meets a context for which a point is known, and its maps are then applied
//! from the last to the first.

use crate::attractor::ifs::ContextId;

/// A path that has not come home ends after about this many steps.
const SHORTEST: usize = 6;
const MEAN_EXCESS: u8 = 4;

#[derive(Clone, Copy)]
pub struct Transition {
    /// The sum of the chances of this transition and those before it.
    pub until: f64,
    pub matrix: usize,
    pub to: ContextId,
}

/// The points of the attractor below one context.
pub struct GraphGame<'a, P> {
    /// The transitions that leave each context.
    transitions: &'a [Vec<Transition>],
    home: ContextId,
    /// For each context, the last point that was found below it.
    known: Vec<Option<P>>,
    /// An arbitrary point to start from, which is forgotten after `warm_up` steps.
    anywhere: P,
    warm_up: usize,
    path: Vec<(ContextId, usize)>,
}

impl<'a, P: Clone> GraphGame<'a, P> {
    pub fn new(transitions: &'a [Vec<Transition>], home: ContextId, anywhere: P, warm_up: usize) -> Self {
        Self { transitions, home, known: vec![None; transitions.len()], anywhere, warm_up, path: Vec::new() }
    }

    /// Returns the next point. `apply` takes a point through the matrix that has a given number.
    #[inline(always)]
    pub fn next(&mut self, random: &mut fastrand::Rng, apply: impl Fn(usize, &P) -> P) -> P {
        self.path.clear();
        let mut context = self.home;
        let (mut point, settled) = loop {
            let (transitions, draw) = (&self.transitions[context], random.f64());
            let transition = transitions
                [transitions.partition_point(|transition| transition.until < draw).min(transitions.len() - 1)];
            self.path.push((context, transition.matrix));
            context = transition.to;
            let may_end = context == self.home || self.path.len() >= SHORTEST && random.u8(..MEAN_EXCESS) == 0;
            match &self.known[context] {
                Some(point) if may_end => break (point.clone(), self.path.len()),
                _ if self.path.len() >= 2 * self.warm_up => break (self.anywhere.clone(), self.warm_up),
                _ => {}
            }
        };
        for (place, &(context, matrix)) in self.path.iter().enumerate().rev() {
            point = apply(matrix, &point);
            if place < settled {
                self.known[context.index()] = Some(point.clone());
            }
        }
        point
    }
}
