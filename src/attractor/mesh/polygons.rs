//! A list of faces of any size, in two flat arrays.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::ops::Range;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Polygons {
    starts: Vec<u32>,
    corners: Vec<u32>,
}

/// Puts an edge's lower vertex first.
pub fn undirected([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// One side of one face.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FaceSide {
    /// Both ends in one number, which sorts faster than two.
    ends: u64,
    /// The index of the corner that it leaves.
    pub half: u32,
}

impl FaceSide {
    /// Returns the side's two vertices, the lower first.
    pub fn edge(&self) -> [u32; 2] {
        [(self.ends >> 32) as u32, self.ends as u32]
    }

    pub fn share_edge(&self, other: &Self) -> bool {
        self.ends == other.ends
    }
}

impl Default for Polygons {
    fn default() -> Self {
        Self { starts: vec![0], corners: Vec::new() }
    }
}

impl Polygons {
    pub fn push(&mut self, face: impl IntoIterator<Item = u32>) {
        self.corners.extend(face);
        self.starts.push(self.corners.len() as u32);
    }

    /// Adds faces that all have one size.
    pub fn extend_evenly(&mut self, size: usize, corners: impl Iterator<Item = u32>) {
        let start = self.corners.len();
        self.corners.extend(corners);
        self.starts.extend((1..=(self.corners.len() - start) / size).map(|faces| (start + faces * size) as u32));
    }

    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.corners.clear();
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the range of a face's corners in [`corners`](Self::corners).
    #[inline]
    pub fn range(&self, face: usize) -> Range<usize> {
        self.starts[face] as usize..self.starts[face + 1] as usize
    }

    #[inline]
    pub fn face(&self, face: usize) -> &[u32] {
        &self.corners[self.range(face)]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.len()).map(|face| self.face(face))
    }

    /// Returns the vertices of all faces, one face after another.
    #[inline]
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    pub fn corners_mut(&mut self) -> &mut [u32] {
        &mut self.corners
    }

    /// Returns every side of every face, in the order of the corners.
    pub fn sides(&self) -> impl Iterator<Item = [u32; 2]> + '_ {
        self.iter().flat_map(|face| (0..face.len()).map(move |i| [face[i], face[(i + 1) % face.len()]]))
    }

    /// Returns every side, with those on the same edge next to each other.
    pub fn sides_by_edge(&self) -> Vec<FaceSide> {
        let side =
            |([low, high], half): ([u32; 2], u32)| FaceSide { ends: u64::from(low) << 32 | u64::from(high), half };
        let mut sides: Vec<FaceSide> = self.sides().map(undirected).zip(0..).map(side).collect();
        sides.sort_unstable();
        sides
    }

    /// Returns the edges that an odd number of faces use, each with its lower end first.
    pub fn open_sides(&self) -> Vec<[u32; 2]> {
        let sides = self.sides_by_edge();
        let open = sides.chunk_by(FaceSide::share_edge).filter(|sides| sides.len() % 2 == 1);
        open.map(|sides| sides[0].edge()).collect()
    }

    /// Returns the face of each corner.
    pub fn owners(&self) -> Vec<u32> {
        let mut owners = Vec::with_capacity(self.corners.len());
        (0..self.len()).for_each(|face| owners.resize(self.range(face).end, face as u32));
        owners
    }

    /// Returns every edge once, with its lower vertex first.
    #[cfg(test)]
    pub fn edges(&self) -> Vec<[u32; 2]> {
        self.sides_by_edge().chunk_by(FaceSide::share_edge).map(|sides| sides[0].edge()).collect()
    }

    /// Triangulates each face as a fan, which suits convex faces.
    pub fn fans(&self) -> impl Iterator<Item = [u32; 3]> + '_ {
        self.iter().flat_map(|face| (2..face.len()).map(move |i| [face[0], face[i - 1], face[i]]))
    }
}

impl<F: IntoIterator<Item = u32>> FromIterator<F> for Polygons {
    fn from_iter<I: IntoIterator<Item = F>>(faces: I) -> Self {
        let mut polygons = Self::default();
        faces.into_iter().for_each(|face| polygons.push(face));
        polygons
    }
}

impl Serialize for Polygons {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Polygons {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::<Vec<u32>>::deserialize(deserializer)?.into_iter().collect())
    }
}
