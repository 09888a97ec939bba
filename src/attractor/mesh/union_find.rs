//! Union-find: disjoint sets that grow by joining.

/// Each set's representative is its lowest member, so the order of joining does not matter.
#[derive(Clone)]
pub struct UnionFind {
    parents: Vec<u32>,
}

impl UnionFind {
    /// Puts each number below `count` in a set of its own.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count as u32).collect() }
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub fn union(&mut self, a: u32, b: u32) {
        let [a, b] = [a, b].map(|member| self.find(member));
        self.parents[a.max(b) as usize] = a.min(b);
    }

    /// Returns the representative of each member.
    pub fn into_representatives(mut self) -> Vec<u32> {
        (0..self.parents.len() as u32).map(|member| self.find(member)).collect()
    }
}
