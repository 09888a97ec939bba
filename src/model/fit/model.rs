//! The surface that is wanted: a file's faces as a tidy mesh of triangles, with a diagonal of 1.

use super::parts::ModelParts;
use super::triangulation::{Edge, Triangulation};
use crate::attractor::mesh::{Boundary, Mesh, Polygons, Tags, Triangle, repair, undirected, vector_area};
use crate::base::{Bounds, Point, Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

/// A cage's coordinates are rounded to this many decimals of the diagonal, which keeps a scene short.
const DECIMALS: f64 = 7.0;
/// A tagged edge is kept as a crease if it stays sharp for this many steps.
const LASTING_SHARPNESS: f32 = 3.0;

/// A triangle that joins no other, and is smaller than this share of the diagonal, is a scrap.
const SCRAP: f64 = 0.005;

pub struct Model {
    points: Vec<Point>,
    faces: Vec<[u32; 3]>,
    /// The boundary edges, and the creases that the file names.
    creases: Vec<Edge>,
    centre: Point,
    /// The diagonal in the model's own units.
    pub(super) diagonal: f64,
    pub(super) is_skin: bool,
}

impl Model {
    pub fn new(points: &[Point], faces: &Polygons, tags: &Tags) -> Result<Self> {
        let holes: FxHashSet<u32> = tags.holes.iter().copied().collect();
        let unless_hole =
            |(number, face): (u32, &[u32])| if holes.contains(&number) { Vec::new() } else { face.to_vec() };
        let faces: Polygons = (0..).zip(faces.iter()).map(unless_hole).collect();
        let tags = Tags { creases: tags.creases.clone(), boundary: Boundary::EdgeOnly, tidy: true, ..Tags::default() };
        let mut repaired = repair(points, &faces, &tags)?;
        repaired.triangulate(points);

        let own: Vec<Point> = repaired.point_of.iter().map(|&point| points[point as usize]).collect();
        let bounds = Bounds::of(&own);
        let (centre, diagonal) = (bounds.centre(), bounds.diagonal());
        let points = own.iter().map(|point| (point - centre) / diagonal).collect();
        let mut model = Self { points, faces: Vec::new(), creases: Vec::new(), centre, diagonal, is_skin: false };
        model.add_faces(&repaired.mesh);
        ensure!(model.area() > 1e-12, "its faces have no area, so there is no surface to fit");
        Ok(model)
    }

    /// Two different edges may join the same two vertices. All but the first get a vertex in their middle.
    fn add_faces(&mut self, mesh: &Mesh) {
        let mut seen = FxHashSet::default();
        let is_scrap = |face: usize| {
            let area = vector_area(mesh.faces.face(face).iter().map(|&corner| self.points[corner as usize]));
            mesh.faces.range(face).all(|half| mesh.twin(half).is_none()) && area.norm() < SCRAP * SCRAP
        };
        let is_kept: Vec<bool> = (0..mesh.faces.len()).map(|face| !is_scrap(face)).collect();
        let mut middles: FxHashMap<usize, u32> = FxHashMap::default();
        for half in (0..mesh.half_count()).filter(|&half| mesh.leads(half) && is_kept[mesh.face_of(half)]) {
            let [from, to] = [mesh.origin(half), mesh.target(half)];
            let mut pieces = vec![[from, to]];
            if !seen.insert(undirected([from, to])) || from == to {
                let middle = self.add_mean(&[from, to]);
                middles.extend([Some(half), mesh.twin(half)].into_iter().flatten().map(|side| (side, middle)));
                pieces = vec![[from, middle], [middle, to]];
            }
            if mesh.sharpness(half) >= LASTING_SHARPNESS {
                self.creases.extend(pieces);
            }
        }
        for face in (0..mesh.faces.len()).filter(|&face| is_kept[face]) {
            let with_middle = |half: usize| [mesh.origin(half)].into_iter().chain(middles.get(&half).copied());
            let ring: smallvec::SmallVec<[u32; 6]> = mesh.faces.range(face).flat_map(with_middle).collect();
            if let [a, b, c] = ring[..] {
                self.faces.push([a, b, c]);
            } else {
                let centre = self.add_mean(&ring);
                self.faces.extend((0..ring.len()).map(|i| [centre, ring[i], ring[(i + 1) % ring.len()]]));
            }
        }
    }

    fn add_mean(&mut self, of: &[u32]) -> u32 {
        self.points.push(of.iter().map(|&point| self.points[point as usize]).sum::<Point>() / of.len() as f64);
        self.points.len() as u32 - 1
    }

    /// A model in the same units whose surface is a closed skin.
    pub(super) fn with_skin(&self, points: Vec<Point>, faces: Vec<[u32; 3]>) -> Self {
        Self { points, faces, creases: Vec::new(), is_skin: true, ..*self }
    }

    pub(super) fn bounds(&self) -> Bounds {
        Bounds::of(&self.points)
    }

    pub(super) fn parts(&self) -> ModelParts {
        ModelParts::new(&self.points, &self.faces)
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = Triangle> + '_ {
        self.faces.iter().map(|face| Triangle(face.map(|corner| self.points[corner as usize])))
    }

    pub(super) fn area(&self) -> f64 {
        self.triangles().map(|triangle| triangle.area()).sum()
    }

    pub(super) fn triangulation(&self) -> Triangulation {
        let mut mesh = Triangulation::new(&self.points, &self.faces);
        self.creases.iter().for_each(|&edge| mesh.set_crease(edge, true));
        mesh.compact();
        mesh
    }

    pub(super) fn to_unit_size(&self, own: &Point) -> Point {
        (own - self.centre) / self.diagonal
    }

    pub(super) fn to_own_units(&self, unit: &Point) -> Point {
        let digits = 10f64.powf(DECIMALS - self.diagonal.log10().floor());
        (unit * self.diagonal + self.centre).map(|x| (x * digits).round() / digits + 0.0)
    }
}
