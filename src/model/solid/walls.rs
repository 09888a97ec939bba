//! Gives each piece its thickness. A sheet grows only along its normals, so its holes stay as wide as they are.

use super::pieces::{Foot, PieceForm, Pieces, SolidPiece};
use super::primitive::{CsgPrimitive, Volume};
use super::sizes::Gauge;
use crate::attractor::mesh::{Polygons, Repaired, Tags, Triangle, repair};
use crate::base::{Point, Result};
use std::f64::consts::TAU;

/// A vertex is smooth if the cosine from its mean normal to that of each of its faces is above this.
const SMOOTH: f64 = 0.9;
/// At a sharp edge the offset grows to keep the faces' distance, but by no more than this.
const LONGEST_MITRE: f64 = 2.0;

/// What fills the gap between the walls of two faces, at one end of a sharp edge.
#[derive(Clone, Copy)]
struct WedgeEnd {
    point: u32,
    /// The offsets of the one face, of the mitre, and of the other face.
    offsets: [Point; 3],
}

/// The walls of the sheets. Their offsets are for a thickness of 2, and do not change when the pieces are scaled.
#[derive(Default)]
pub struct Walls {
    /// The offset at each corner of each face.
    offsets: Vec<[Point; 3]>,
    /// The wedge along each sharp edge, with one of the edge's faces.
    wedges: Vec<([WedgeEnd; 2], usize)>,
    /// The open sides of the sheets, by their welded points.
    pub boundary: Vec<[u32; 2]>,
}

impl Walls {
    pub fn new(pieces: &Pieces, welded: &[u32]) -> Result<Self> {
        let offsets = (0..pieces.faces.len()).map(|face| [pieces.triangle(face).normal(); 3]).collect();
        let mut walls = Self { offsets, ..Self::default() };
        let corners_of = |face: usize| pieces.faces[face].corners.map(|corner| welded[corner as usize]);
        let is_proper = |&face: &usize| matches!(corners_of(face), [a, b, c] if a != b && b != c && c != a);
        let sheets = pieces.list.iter().filter(|piece| piece.form == PieceForm::Sheet);
        let faces: Vec<usize> = sheets.flat_map(|piece| piece.faces.clone()).filter(is_proper).collect();
        if faces.is_empty() {
            return Ok(walls);
        }
        let polygons: Polygons = faces.iter().map(|&face| corners_of(face)).collect();
        let Repaired { mesh, point_of, face_of, .. } = repair(&pieces.points, &polygons, &Tags::default())?;
        let point = |half: usize| point_of[mesh.origin(half) as usize];
        let corner = |half: usize| {
            Triangle([half, mesh.next(half), mesh.previous(half)].map(|own| pieces.points[point(own) as usize]))
        };
        // Both lists hold an offset for each half-edge, at the corner that it leaves.
        let (mut mitres, mut own) = (vec![Point::zeros(); mesh.half_count()], vec![Point::zeros(); mesh.half_count()]);
        for vertex in 0..mesh.vertex_count() as u32 {
            let fan: Vec<(usize, Point)> = mesh.fan(vertex).map(|half| (half, corner(half).normal())).collect();
            let mean: Point = fan.iter().map(|&(half, normal)| normal * corner(half).angle(0)).sum();
            let mean = mean.try_normalize(1e-9).unwrap_or_default();
            let proper = fan.iter().filter(|(_, normal)| *normal != Point::zeros());
            let least_cosine = proper.map(|(_, normal)| normal.dot(&mean)).fold(1.0, f64::min);
            for (half, normal) in fan {
                mitres[half] = mean / least_cosine.max(1.0 / LONGEST_MITRE);
                own[half] = if least_cosine > SMOOTH { mean } else { normal };
            }
        }
        for half in 0..mesh.half_count() {
            let (face, next) = (faces[face_of[mesh.face_of(half)] as usize], mesh.next(half));
            let place = corners_of(face).iter().position(|&corner| corner == point(half));
            walls.offsets[face][place.unwrap_or(0)] = own[half];
            let Some(twin) = mesh.twin(half) else {
                walls.boundary.push([point(half), point(next)]);
                continue;
            };
            let end = |half: usize, other: usize| WedgeEnd {
                point: point(half),
                offsets: [own[half], mitres[half], own[other]],
            };
            let ends = [end(half, mesh.next(twin)), end(next, twin)];
            if half < twin && ends.iter().any(|end| (end.offsets[0] - end.offsets[2]).norm() > 1e-9) {
                walls.wedges.push((ends, face));
            }
        }
        Ok(walls)
    }

    /// Returns the offset at a point of a sheet.
    pub fn offset_at(&self, foot: &Foot) -> Point {
        Triangle(self.offsets[foot.face]).at(foot.weights)
    }

    /// Estimates the area of the solid's surface.
    pub fn area(&self, pieces: &Pieces, gauge: &Gauge) -> f64 {
        let length = |ends: &[u32; 2]| (pieces.points[ends[0] as usize] - pieces.points[ends[1] as usize]).norm();
        let of_piece = |piece: &SolidPiece| {
            let area = || piece.faces.clone().map(|face| pieces.triangle(face).area()).sum::<f64>();
            match piece.form {
                PieceForm::Sheet => 2.0 * area(),
                PieceForm::ClosedMesh => area(),
                PieceForm::Line => TAU * gauge.tube_radius() * piece.width,
                // Most of a dot is hidden by its neighbours.
                PieceForm::Dot => gauge.neck.powi(2) / 4.0,
            }
        };
        pieces.list.iter().map(of_piece).sum::<f64>() + self.boundary.iter().map(length).sum::<f64>() * gauge.thickness
    }

    pub fn primitives(&self, pieces: &Pieces, gauge: &Gauge) -> Vec<CsgPrimitive> {
        let (half, is_flat, mut primitives) = (gauge.thickness / 2.0, pieces.bounds().is_flat(), Vec::new());
        for piece @ &SolidPiece { colour, .. } in &pieces.list {
            let points = pieces.points_of(piece);
            match piece.form {
                PieceForm::Sheet => primitives.extend(piece.faces.clone().map(|face| {
                    let corners = pieces.triangle(face).0.into_iter().zip(self.offsets[face]);
                    CsgPrimitive::slab(corners.map(|(at, offset)| [at, offset * half]), pieces.faces[face].colour)
                })),
                PieceForm::ClosedMesh => {
                    let triangles = piece.faces.clone().map(|face| pieces.triangle(face).0).collect();
                    primitives.push(CsgPrimitive { volume: Volume::ClosedMesh(triangles), colour });
                }
                PieceForm::Dot if is_flat => {
                    let offset = Point::z() * gauge.neck_height() / 2.0;
                    primitives.push(CsgPrimitive::disc(points[0], offset, gauge.neck / 2.0, colour));
                }
                PieceForm::Line | PieceForm::Dot => {
                    let ends = [points[0], points[points.len() - 1]];
                    primitives.extend(CsgPrimitive::tube(ends, gauge.tube_radius(), colour));
                }
            }
        }
        for ((ends, face), side) in self.wedges.iter().flat_map(|wedge| [(wedge, half), (wedge, -half)]) {
            let corner = |offset: Option<usize>| {
                ends.map(|end| {
                    pieces.points[end.point as usize] + offset.map_or(Point::zeros(), |own| end.offsets[own] * side)
                })
            };
            let volume = Volume::Prism([None, Some(0), Some(1), Some(2)].map(corner).into());
            primitives.push(CsgPrimitive { volume, colour: pieces.faces[*face].colour });
        }
        primitives
    }
}
