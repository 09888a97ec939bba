//! How fast the paths of a graph multiply. That is the spectral radius of its weights, which is found for each
//! strongly connected component between the Collatz–Wielandt bounds, which hold after every iteration.

use rustc_hash::FxHashMap;

/// Bounds on a logarithm that are this close have met.
const MET: f64 = 1e-13;
/// Bounds that are this close count as exact when the work runs out, which is after `MOST_WORK` edges.
const EXACT: f64 = 1e-9;
const MOST_WORK: usize = 30_000_000;
/// No dimension is sought above this.
const GREATEST_EXPONENT: f64 = 64.0;

#[derive(Debug, Clone, Copy)]
pub struct LabelledEdge {
    pub to: usize,
    pub label: usize,
}

/// A directed graph, as the edges that leave each vertex.
pub struct Graph(pub Vec<Vec<LabelledEdge>>);

/// A strongly connected component that has a cycle.
pub struct StrongComponent {
    /// The numbers of its vertices in the whole graph.
    pub members: Vec<usize>,
    /// The edges within the component, whose vertices are numbered as in `members`.
    pub graph: Graph,
    /// Its vertices, by their distance from the first modulo the period. Each edge leads to the next phase.
    phases: Vec<Vec<usize>>,
}

/// A lower and an upper bound on a number.
#[derive(Debug, Clone, Copy)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ZERO: Self = Self { low: 0.0, high: 0.0 };

    pub fn middle(self) -> f64 {
        (self.low + self.high) / 2.0
    }

    pub fn is_exact(self) -> bool {
        self.high - self.low < EXACT
    }

    pub fn max(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    /// The factor must not be negative.
    pub fn times(self, factor: f64) -> Self {
        Self { low: self.low * factor, high: self.high * factor }
    }
}

impl Graph {
    /// Returns the vertices that can be reached from `starts`, in the postorder of a depth-first search.
    pub fn reached_from(&self, starts: impl IntoIterator<Item = usize>) -> Vec<usize> {
        self.search(starts, &mut vec![false; self.0.len()])
    }

    /// Removes the edges after which no path goes on for ever.
    pub fn without_dead_ends(mut self) -> Self {
        let mut arrivals = vec![Vec::new(); self.0.len()];
        for (from, edges) in self.0.iter().enumerate() {
            edges.iter().for_each(|edge| arrivals[edge.to].push(from));
        }
        let mut ways_on: Vec<usize> = self.0.iter().map(Vec::len).collect();
        let mut dead: Vec<usize> = (0..ways_on.len()).filter(|&vertex| ways_on[vertex] == 0).collect();
        while let Some(vertex) = dead.pop() {
            for &from in &arrivals[vertex] {
                ways_on[from] -= 1;
                if ways_on[from] == 0 {
                    dead.push(from);
                }
            }
        }
        self.0.iter_mut().for_each(|edges| edges.retain(|edge| ways_on[edge.to] > 0));
        self
    }

    fn search(&self, starts: impl IntoIterator<Item = usize>, is_seen: &mut [bool]) -> Vec<usize> {
        let (mut finished, mut scratch) = (Vec::new(), Vec::new());
        for start in starts {
            if !std::mem::replace(&mut is_seen[start], true) {
                scratch.push((start, self.0[start].iter()));
            }
            while let Some((vertex, edges)) = scratch.last_mut() {
                if let Some(edge) = edges.find(|edge| !std::mem::replace(&mut is_seen[edge.to], true)) {
                    scratch.push((edge.to, self.0[edge.to].iter()));
                } else {
                    finished.push(*vertex);
                    scratch.pop();
                }
            }
        }
        finished
    }

    /// Returns the strongly connected components that can be reached from `starts`, by Kosaraju's algorithm.
    pub fn strong_components(&self, starts: impl IntoIterator<Item = usize>) -> Vec<StrongComponent> {
        let (reached, mut backwards) = (self.reached_from(starts), Self(vec![Vec::new(); self.0.len()]));
        for &vertex in &reached {
            for edge in &self.0[vertex] {
                backwards.0[edge.to].push(LabelledEdge { to: vertex, ..*edge });
            }
        }
        let mut is_seen = vec![false; self.0.len()];
        let component = |vertex: usize| self.component(&backwards.search([vertex], &mut is_seen));
        reached.into_iter().rev().filter_map(component).collect()
    }

    /// Returns `None` if the members have no cycle.
    fn component(&self, members: &[usize]) -> Option<StrongComponent> {
        if members.is_empty() {
            return None;
        }
        let numbers: FxHashMap<usize, usize> = members.iter().copied().zip(0..).collect();
        let within = |edge: &LabelledEdge| Some(LabelledEdge { to: *numbers.get(&edge.to)?, ..*edge });
        let graph = Self(members.iter().map(|&member| self.0[member].iter().filter_map(within).collect()).collect());
        // The period divides every difference between the lengths of two ways to one vertex.
        let (mut lengths, mut waiting, mut period) = (vec![None; members.len()], vec![(0, 0usize)], 0);
        while let Some((vertex, length)) = waiting.pop() {
            if let Some(known) = lengths[vertex] {
                period = common_divisor(period, length.abs_diff(known));
            } else {
                lengths[vertex] = Some(length);
                waiting.extend(graph.0[vertex].iter().map(|edge| (edge.to, length + 1)));
            }
        }
        let mut phases = vec![Vec::new(); period];
        for (vertex, length) in lengths.into_iter().enumerate() {
            phases[length?.checked_rem(period)?].push(vertex);
        }
        Some(StrongComponent { members: members.to_vec(), graph, phases })
    }

    /// The logarithm of the factor by which the paths from some vertices multiply at each step.
    pub fn entropy(&self, starts: impl IntoIterator<Item = usize>) -> Interval {
        self.strong_components(starts).iter().map(StrongComponent::entropy).fold(Interval::ZERO, Interval::max)
    }

    /// Finds the s at which the weights `ratios[label]` to the power s have a spectral radius of 1.
    pub fn critical_exponent(&self, starts: impl IntoIterator<Item = usize>, ratios: &[f64]) -> Interval {
        let components = self.strong_components(starts);
        components.iter().map(|own| own.critical_exponent(ratios)).fold(Interval::ZERO, Interval::max)
    }
}

fn common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl StrongComponent {
    pub fn entropy(&self) -> Interval {
        let mut work = MOST_WORK;
        self.log_radius(|_| 1.0, &mut work, |_| false).max(Interval::ZERO)
    }

    fn critical_exponent(&self, ratios: &[f64]) -> Interval {
        if ratios[0] < 1.0 && ratios.iter().all(|&ratio| ratio == ratios[0]) {
            return self.entropy().times(-1.0 / ratios[0].ln());
        }
        self.weighted_exponent(&vec![1.0; ratios.len()], ratios)
    }

    /// Finds the s at which the weights `factors[label] · ratios[label]^s` have a spectral radius of 1.
    pub fn weighted_exponent(&self, factors: &[f64], ratios: &[f64]) -> Interval {
        let (mut exponent, mut work) = (Interval { low: 0.0, high: GREATEST_EXPONENT }, MOST_WORK);
        let is_decided = |found: Interval| found.low > 0.0 || found.high < 0.0;
        while exponent.high - exponent.low > MET {
            let weight = |(factor, ratio): (&f64, &f64)| (factor * ratio.powf(exponent.middle())).max(1e-100);
            let weights: Vec<f64> = factors.iter().zip(ratios).map(weight).collect();
            let found = self.log_radius(|label| weights[label], &mut work, is_decided);
            if !is_decided(found) && !found.is_exact() {
                break;
            }
            if found.middle() > 0.0 {
                exponent.low = exponent.middle();
            } else {
                exponent.high = exponent.middle();
            }
        }
        exponent
    }

    /// Bounds the logarithm of the spectral radius by power iteration, a period at a time, until the bounds are enough.
    fn log_radius(
        &self,
        weight: impl Fn(usize) -> f64,
        work: &mut usize,
        is_enough: impl Fn(Interval) -> bool,
    ) -> Interval {
        let (first, edges) = (&self.phases[0], self.graph.0.iter().map(Vec::len).sum());
        let mut vector = vec![1.0; self.graph.0.len()];
        loop {
            let (before, mut logarithm): (Vec<f64>, f64) = (first.iter().map(|&vertex| vector[vertex]).collect(), 0.0);
            for phase in self.phases.iter().rev() {
                let sum = |&vertex: &usize| {
                    self.graph.0[vertex].iter().map(|edge| weight(edge.label) * vector[edge.to]).sum()
                };
                let sums: Vec<f64> = phase.iter().map(sum).collect();
                let greatest = sums.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
                logarithm += greatest.ln();
                for (&vertex, sum) in phase.iter().zip(sums) {
                    vector[vertex] = (sum / greatest).max(1e-200);
                }
            }
            let gains = || first.iter().zip(&before).map(|(&vertex, before)| vector[vertex] / before);
            let [low, high] = [gains().fold(f64::MAX, f64::min), gains().fold(0.0, f64::max)]
                .map(|gain| (gain.ln() + logarithm) / self.phases.len() as f64);
            *work = work.saturating_sub(edges);
            if high - low < MET || *work == 0 || is_enough(Interval { low, high }) {
                return Interval { low, high };
            }
            // A share of the old vector damps the complex eigenvalues that are nearly as large.
            for (&vertex, before) in first.iter().zip(before) {
                vector[vertex] = 0.75 * vector[vertex] + 0.25 * before;
            }
        }
    }
}
