//! What a solid is made of. A piece is as strong as it is wide, and needs a neck wherever it only touches another.

use crate::attractor::mesh::UnionFind;
use crate::attractor::mesh::triangle::{Triangle, nearest_on_segment};
use crate::base::{Bounds, Colour, Point};
use crate::model::io::write::WholeModel;
use nalgebra::Rotation3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// Points that are closer than this share of the whole are one.
const ROUNDING: f64 = 1e-7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum PieceForm {
    /// A tile of a surface, or a face of an open copy.
    Sheet,
    /// A closed copy.
    ClosedMesh,
    Line,
    Dot,
}

#[derive(Clone)]
pub(super) struct SolidPiece {
    pub form: PieceForm,
    pub points: Range<usize>,
    pub faces: Range<usize>,
    pub colour: Colour,
    /// The diameter of the circle within a sheet or of the sphere within a closed mesh, or the length of a line.
    pub width: f64,
}

#[derive(Clone, Copy)]
pub(super) struct PieceFace {
    pub corners: [u32; 3],
    pub colour: Colour,
}

/// A point of a piece.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub at: Point,
    /// The face that the point is on, if the piece has any, and the weights of that face's corners.
    pub face: usize,
    pub weights: [f64; 3],
}

/// All pieces of a solid. No two share an entry of `points`.
#[derive(Clone, Default)]
pub struct Pieces {
    pub(super) points: Vec<Point>,
    pub(super) faces: Vec<PieceFace>,
    pub(super) list: Vec<SolidPiece>,
}

impl Pieces {
    fn push(&mut self, form: PieceForm, points: &[Point], faces: &[PieceFace], colour: Colour) {
        let (first, first_face) = (self.points.len(), self.faces.len());
        self.points.extend(points);
        let renumbered = |face: &PieceFace| PieceFace { corners: face.corners.map(|own| own + first as u32), ..*face };
        self.faces.extend(faces.iter().map(renumbered));
        let triangles = || faces.iter().map(|face| Triangle(face.corners.map(|own| points[own as usize])));
        let area: f64 = triangles().map(|triangle| triangle.area()).sum();
        let width = match form {
            PieceForm::Sheet => 4.0 * area / perimeter(points, faces),
            PieceForm::ClosedMesh => 6.0 * volume(points, faces) / area,
            PieceForm::Line => (points[1] - points[0]).norm(),
            PieceForm::Dot => 0.0,
        };
        let (points, faces) = (first..self.points.len(), first_face..self.faces.len());
        self.list.push(SolidPiece { form, points, faces, colour, width: if width.is_finite() { width } else { 0.0 } });
    }

    /// Adds other pieces after these.
    pub fn append(&mut self, mut other: Self) {
        if self.list.is_empty() {
            *self = other;
            return;
        }
        let (first, first_face) = (self.points.len(), self.faces.len());
        other.faces.iter_mut().flat_map(|face| &mut face.corners).for_each(|corner| *corner += first as u32);
        for piece in &mut other.list {
            piece.points = piece.points.start + first..piece.points.end + first;
            piece.faces = piece.faces.start + first_face..piece.faces.end + first_face;
        }
        self.points.extend(other.points);
        self.faces.extend(other.faces);
        self.list.extend(other.list);
    }

    /// Adds one tile, which may be curved. Each of its triangles has a colour, and its points may repeat.
    pub fn add_tile(&mut self, points: &[Point], triangles: impl Iterator<Item = ([u32; 3], Colour)>) {
        let same = same_places(points, 0..points.len());
        let face =
            |(corners, colour): ([u32; 3], _)| PieceFace { corners: corners.map(|own| same[own as usize]), colour };
        let faces: Vec<PieceFace> = triangles.map(face).collect();
        if let Some(first) = faces.first() {
            self.push(PieceForm::Sheet, points, &faces, first.colour);
        }
    }

    /// Each face, line and dot becomes a piece. Among copies, the faces that close a volume become one together.
    pub fn of_model(model: &WholeModel, are_copies: bool) -> Self {
        let mut pieces = Self::default();
        let colour_of = |vertex: u32| Colour(model.vertices[vertex as usize].colour);
        let at = |&vertex: &u32| model.vertices[vertex as usize].position;
        let in_closed_mesh =
            if are_copies { pieces.add_closed_meshes(model) } else { vec![false; model.vertices.len()] };
        for element in model.elements.iter().filter(|element| !in_closed_mesh[element[0] as usize]) {
            let points: Vec<Point> = element.iter().map(at).collect();
            let colour = Colour(model.colour_of([element[0], element[1], element[element.len() - 1]]));
            match element.len() as u32 {
                2 => pieces.push(PieceForm::Line, &points, &[], colour),
                corners => pieces.add_tile(&points, (2..corners).map(|last| ([0, last - 1, last], colour))),
            }
        }
        model.dots.iter().for_each(|dot| pieces.push(PieceForm::Dot, &[at(dot)], &[], colour_of(*dot)));
        pieces
    }

    /// Adds each copy that closes a volume as one piece. Returns whether each vertex went into such a piece.
    fn add_closed_meshes(&mut self, model: &WholeModel) -> Vec<bool> {
        let (mut groups, mut in_closed_mesh) =
            (UnionFind::new(model.vertices.len()), vec![false; model.vertices.len()]);
        model.elements.sides().for_each(|[from, to]| groups.union(from, to));
        let mut triangles: Vec<(u32, [u32; 3])> = model.elements.fans().map(|own| (groups.find(own[0]), own)).collect();
        triangles.sort_by_key(|(copy, _)| *copy);
        for copy in triangles.chunk_by(|a, b| a.0 == b.0) {
            let mut vertices: Vec<u32> = copy.iter().flat_map(|(_, corners)| *corners).collect();
            vertices.sort_unstable();
            vertices.dedup();
            let points: Vec<Point> = vertices.iter().map(|&own| model.vertices[own as usize].position).collect();
            let colour = Colour(model.vertices[vertices[0] as usize].colour);
            let own = |vertex: u32| vertices.partition_point(|&other| other < vertex) as u32;
            let faces: Vec<_> =
                copy.iter().map(|(_, corners)| PieceFace { corners: corners.map(own), colour }).collect();
            let least = ROUNDING * Bounds::of(&points).diagonal().powi(3);
            if perimeter(&points, &faces) == 0.0 && volume(&points, &faces) > least {
                self.push(PieceForm::ClosedMesh, &points, &faces, colour);
                vertices.iter().for_each(|&vertex| in_closed_mesh[vertex as usize] = true);
            }
        }
        in_closed_mesh
    }

    /// Returns the median width of the pieces, unless all are dots.
    pub fn typical_width(&self) -> Option<f64> {
        let mut widths: Vec<f64> = self.list.iter().map(|piece| piece.width).filter(|&width| width > 0.0).collect();
        let middle = widths.len() / 2;
        (!widths.is_empty()).then(|| *widths.select_nth_unstable_by(middle, f64::total_cmp).1)
    }

    pub(super) fn bounds(&self) -> Bounds {
        Bounds::of(&self.points)
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.points.iter_mut().for_each(|point| *point *= factor);
        self.list.iter_mut().for_each(|piece| piece.width *= factor);
    }

    pub(super) fn rotate(&mut self, rotation: &Rotation3<f64>) {
        self.points.iter_mut().for_each(|point| *point = rotation * *point);
    }

    /// Moves the ends of lines, and the dots, to the first of them in their cell of a grid. Repeats are dropped.
    pub(super) fn thin_out(&mut self, cell: f64) {
        let (mut first_in, mut seen, origin) = (FxHashMap::default(), FxHashSet::default(), self.bounds().min);
        let Self { points, list, .. } = self;
        list.retain_mut(|piece| {
            if matches!(piece.form, PieceForm::Sheet | PieceForm::ClosedMesh) {
                return true;
            }
            let ends = [piece.points.start, piece.points.end - 1].map(|end| {
                let first = *first_in.entry((points[end] - origin).map(|x| (x / cell) as i64)).or_insert(end);
                points[end] = points[first];
                first
            });
            seen.insert([ends[0].min(ends[1]), ends[0].max(ends[1])])
        });
    }

    /// Returns for each point the one that stands for all at its place.
    pub(super) fn welded(&self) -> Vec<u32> {
        same_places(&self.points, self.list.iter().flat_map(|piece| piece.points.clone()))
    }

    pub(super) fn triangle(&self, face: usize) -> Triangle {
        Triangle(self.faces[face].corners.map(|corner| self.points[corner as usize]))
    }

    pub(super) fn points_of(&self, piece: &SolidPiece) -> &[Point] {
        &self.points[piece.points.clone()]
    }

    /// Returns the mean of a piece's points, which for a sheet is projected onto the sheet.
    pub(super) fn centre(&self, piece: &SolidPiece) -> Point {
        let mean = self.points_of(piece).iter().sum::<Point>() / piece.points.len() as f64;
        if piece.form == PieceForm::Sheet { self.nearest(piece, &mean).at } else { mean }
    }

    /// Returns the point of a piece that is nearest to `point`. For a closed mesh it lies on the surface.
    pub(super) fn nearest(&self, piece: &SolidPiece, point: &Point) -> Foot {
        let on_face = |face: usize| {
            let weights = self.triangle(face).nearest(point);
            let at = self.triangle(face).at(weights);
            ((at - point).norm_squared(), Foot { at, face, weights })
        };
        let on_line = || {
            let ends = [piece.points.start, piece.points.end - 1].map(|end| self.points[end]);
            Foot { at: ends[0].lerp(&ends[1], nearest_on_segment(&ends, point)), face: 0, weights: [0.0; 3] }
        };
        piece.faces.clone().map(on_face).min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(on_line, |(_, foot)| foot)
    }
}

/// Returns for each point the one that stands for all of those in use at its place.
fn same_places(points: &[Point], used: impl Iterator<Item = usize>) -> Vec<u32> {
    // The points are swept along a direction that no flat side of a model is likely to face.
    let (sweep, reach) = (Point::new(0.5317, 0.6143, 0.5831), ROUNDING * Bounds::of(points).diagonal());
    let mut order: Vec<(f64, usize)> = used.map(|point| (points[point].dot(&sweep), point)).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut same: Vec<u32> = (0..points.len() as u32).collect();
    for (rank, &(along, point)) in order.iter().enumerate() {
        let mut earlier = order[..rank].iter().rev().take_while(|(other, _)| along - other <= reach);
        if let Some(&(_, first)) = earlier.find(|&&(_, own)| (points[own] - points[point]).norm() <= reach) {
            same[point] = same[first];
        }
    }
    same
}

/// Returns the length of the sides that no other runs against.
fn perimeter(points: &[Point], faces: &[PieceFace]) -> f64 {
    let sides = faces.iter().flat_map(|&PieceFace { corners: [a, b, c], .. }| [[a, b], [b, c], [c, a]]);
    let mut sides: Vec<[u32; 2]> = sides.collect();
    sides.sort_unstable();
    let open = sides.iter().filter(|&&[from, to]| sides.binary_search(&[to, from]).is_err());
    open.map(|&[from, to]| (points[to as usize] - points[from as usize]).norm()).sum()
}

fn volume(points: &[Point], faces: &[PieceFace]) -> f64 {
    let cone = |face: &PieceFace| Triangle(face.corners.map(|own| points[own as usize] - points[0])).cone();
    faces.iter().map(cone).sum::<f64>().abs()
}
