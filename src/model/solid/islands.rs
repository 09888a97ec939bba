//! Counts the places where a print begins in mid-air.

use crate::attractor::mesh::UnionFind;

/// Counts the lowest points of a graph that `may_begin` an island, that lie `least` above the bed, and from which it
/// rises by `least` before it joins anything lower. That is their persistence, after Edelsbrunner, Letscher and
/// Zomorodian, "Topological Persistence and Simplification".
pub fn islands(heights: &[f64], edges: &[[u32; 2]], least: f64, may_begin: impl Fn(usize) -> bool) -> usize {
    let top = |&[from, to]: &[u32; 2]| heights[from as usize].max(heights[to as usize]);
    let mut rising: Vec<(f64, [u32; 2])> = edges.iter().map(|edge| (top(edge), *edge)).collect();
    rising.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let bed = heights.iter().copied().fold(f64::MAX, f64::min);
    let is_in_the_air = |point: usize| heights[point] > bed + least && may_begin(point);
    // The lowest point of each group is kept with its representative.
    let (mut groups, mut lowest, mut count) = (UnionFind::new(heights.len()), Vec::from_iter(0..heights.len()), 0);
    for &(height, ends) in &rising {
        let [one, other] = ends.map(|end| lowest[groups.find(end) as usize]);
        if one != other {
            let [older, younger] = if heights[one] <= heights[other] { [one, other] } else { [other, one] };
            count += usize::from(height - heights[younger] > least && is_in_the_air(younger));
            groups.union(ends[0], ends[1]);
            lowest[groups.find(ends[0]) as usize] = older;
        }
    }
    let mut last: Vec<usize> = rising.iter().map(|(_, ends)| lowest[groups.find(ends[0]) as usize]).collect();
    last.sort_unstable();
    last.dedup();
    count + last.into_iter().filter(|&point| is_in_the_air(point)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_deep_dip_or_a_loose_part_above_the_bed_is_an_island() {
        // A path has two feet, a deep dip and a shallow one. Another hangs in the air.
        let heights = [0.0, 5.0, 2.0, 6.0, 5.8, 6.5, 0.1, 3.0, 4.0];
        let edges = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 5], [5, 6], [7, 8]];
        assert_eq!(islands(&heights, &edges, 0.5, |_| true), 2);
        assert_eq!(islands(&heights, &edges, 0.15, |_| true), 3);
        assert_eq!(islands(&heights, &edges, 0.5, |point| point != 2), 1);
    }
}
