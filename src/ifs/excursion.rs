//! The chaos game where a language restricts the order of the maps.
//!
//! The game puts each new map in front of a point's address, and a language reads from the front. So a way is
//! first walked forwards, until it meets a context for which a point is known, and its maps are then applied
//! from the last to the first.

use super::ContextId;

/// A way that has not come home ends after about this many steps.
const SHORTEST: usize = 6;
const MEAN_EXCESS: u8 = 4;

#[derive(Clone, Copy)]
pub struct Turn {
    /// The sum of the chances of this turn and those before it.
    pub until: f64,
    pub matrix: usize,
    pub to: ContextId,
}

/// The points of the attractor below one context.
pub struct Excursions<'a, P> {
    /// By context.
    turns: &'a [Vec<Turn>],
    home: ContextId,
    /// By context: the last point that was found below it.
    known: Vec<Option<P>>,
    /// Any point, and the steps after which it is forgotten.
    anywhere: P,
    warm_up: usize,
    way: Vec<(ContextId, usize)>,
}

impl<'a, P: Clone> Excursions<'a, P> {
    pub fn new(turns: &'a [Vec<Turn>], home: ContextId, anywhere: P, warm_up: usize) -> Self {
        Self { turns, home, known: vec![None; turns.len()], anywhere, warm_up, way: Vec::new() }
    }

    /// `apply` takes a point through the matrix with a number.
    #[inline(always)]
    pub fn next(&mut self, random: &mut fastrand::Rng, apply: impl Fn(usize, &P) -> P) -> P {
        self.way.clear();
        let mut context = self.home;
        let (mut point, settled) = loop {
            let (turns, draw) = (&self.turns[context], random.f64());
            let turn = turns[turns.partition_point(|turn| turn.until < draw).min(turns.len() - 1)];
            self.way.push((context, turn.matrix));
            context = turn.to;
            let may_end = context == self.home || self.way.len() >= SHORTEST && random.u8(..MEAN_EXCESS) == 0;
            match &self.known[context] {
                Some(point) if may_end => break (point.clone(), self.way.len()),
                _ if self.way.len() >= 2 * self.warm_up => break (self.anywhere.clone(), self.warm_up),
                _ => {}
            }
        };
        for (place, &(context, matrix)) in self.way.iter().enumerate().rev() {
            point = apply(matrix, &point);
            if place < settled {
                self.known[context.index()] = Some(point.clone());
            }
        }
        point
    }
}
