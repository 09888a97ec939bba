//! Finds the closed shells that are inside out.

use super::triangle::Triangle;
use super::{Bvh, Mesh, UnionFind};
use crate::base::{Bounds, Point};
use rustc_hash::FxHashMap;

/// A shell lies within another if this many of its corners, spread over it, all do.
const PROBES: usize = 8;
/// A volume below this share of the shell's diagonal cubed is rounding, and has no sign.
const FLAT: f64 = 1e-12;

#[derive(Default)]
struct Shell {
    faces: Vec<usize>,
    bounds: Bounds,
    volume: f64,
}

impl Shell {
    fn faces_inwards(&self) -> bool {
        self.volume < -FLAT * self.bounds.diagonal().powi(3)
    }
}

/// Returns the faces of each shell that must be turned over. A shell within another goes the way of the
/// outermost, so a cavity stays a cavity.
pub fn inside_out(points: &[Point], mesh: &Mesh) -> Vec<Vec<usize>> {
    let shells = closed_shells(points, mesh);
    if !shells.iter().any(Shell::faces_inwards) {
        return Vec::new();
    }
    if shells.len() == 1 {
        return shells.into_iter().map(|shell| shell.faces).collect();
    }
    let walls = Walls::new(points, mesh, &shells);
    let must_turn = |index: usize| {
        let shell = &shells[index];
        let probes = shell.faces.iter().step_by(shell.faces.len().div_ceil(PROBES));
        let mut around: Option<Vec<usize>> = None;
        for &face in probes {
            let found = walls.around(&points[mesh.faces.face(face)[0] as usize]);
            around.get_or_insert_with(|| found.clone()).retain(|other| found.contains(other));
        }
        let holds = |other: &&Shell| other.bounds.join(&shell.bounds) == other.bounds;
        let containers = around.into_iter().flatten().map(|other| &shells[other]).filter(holds);
        let outermost = containers.chain([shell]).max_by(|a, b| a.volume.abs().total_cmp(&b.volume.abs()));
        outermost.is_some_and(Shell::faces_inwards)
    };
    (0..shells.len()).filter(|&index| must_turn(index)).map(|index| shells[index].faces.clone()).collect()
}

fn triangles<'a>(points: &'a [Point], face: &'a [u32]) -> impl Iterator<Item = [Point; 3]> + 'a {
    (2..face.len()).map(|i| [face[0], face[i - 1], face[i]].map(|corner| points[corner as usize]))
}

fn closed_shells(points: &[Point], mesh: &Mesh) -> Vec<Shell> {
    let mut groups = UnionFind::new(mesh.faces.len());
    for half in 0..mesh.half_count() {
        if let Some(twin) = mesh.twin(half) {
            groups.union(mesh.face_of(half) as u32, mesh.face_of(twin) as u32);
        }
    }
    let first_face = groups.into_representatives();
    let mut is_open = vec![false; first_face.len()];
    for half in (0..mesh.half_count()).filter(|&half| mesh.twin(half).is_none()) {
        is_open[first_face[mesh.face_of(half)] as usize] = true;
    }
    let mut shells: Vec<Shell> = Vec::new();
    let mut numbers: FxHashMap<u32, usize> = FxHashMap::default();
    for (face, &first) in first_face.iter().enumerate().filter(|(_, first)| !is_open[**first as usize]) {
        let number = *numbers.entry(first).or_insert(shells.len());
        shells.resize_with(shells.len().max(number + 1), Shell::default);
        let shell = &mut shells[number];
        let apex = points[mesh.faces.face(first as usize)[0] as usize];
        shell.faces.push(face);
        for [a, b, c] in triangles(points, mesh.faces.face(face)) {
            shell.volume += Triangle([a - apex, b - apex, c - apex]).cone();
            shell.bounds = shell.bounds.join(&Bounds::of(&[a, b, c]));
        }
    }
    shells
}

/// The triangles of all shells, each with its shell's index.
struct Walls {
    triangles: Vec<([Point; 3], usize)>,
    tree: Bvh,
}

impl Walls {
    fn new(points: &[Point], mesh: &Mesh, shells: &[Shell]) -> Self {
        let mut all = Vec::new();
        for (index, shell) in shells.iter().enumerate() {
            let own = shell.faces.iter().flat_map(|&face| triangles(points, mesh.faces.face(face)));
            all.extend(own.map(|triangle| (triangle, index)));
        }
        Self { tree: Bvh::new(all.len(), |index| Bounds::of(&all[index].0)), triangles: all }
    }

    /// Returns the shells that a ray from the point crosses an odd number of times.
    fn around(&self, point: &Point) -> Vec<usize> {
        // No edge of a model is likely to lie in this direction from one of its corners.
        let direction = Point::new(0.531_7, 0.617_3, 0.579_1);
        let mut crossed = Vec::new();
        self.tree.along_ray(point, &direction, |index| {
            let (corners, shell) = self.triangles[index];
            let [a, b, c] = corners.map(|corner| corner - point);
            let side = Triangle([a, b, c]).cone();
            if [a.cross(&b), b.cross(&c), c.cross(&a)].iter().all(|wall| wall.dot(&direction) * side > 0.0) {
                crossed.push(shell);
            }
        });
        crossed.sort_unstable();
        crossed.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
    }
}
