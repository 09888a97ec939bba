//! Gives a surface a thickness, which makes a closed solid of it for printing.

use super::necks::{self, NeckSize};
use super::{Options, diagonals};
use crate::error::{Result, counted, ensure};
use crate::ifs::{Bounds, Point};
use crate::io::write::{Vertex, WholeModel};
use crate::mesh::{Groups, Mesh, Repaired, Tags, repair};
use crate::numbers::brief;

/// At a sharp edge the offset grows to keep the faces' distance, but by no more than this.
const LONGEST_MITRE: f64 = 2.0;
/// How far along an edge a web may reach: so far as leaves the smallest holes round, or nearly to the next web.
const USUAL_REACH: f64 = 1.0 / 3.0;
const GREATEST_REACH: f64 = 0.48;
const FITTING_ROUNDS: usize = 8;

/// What a printer will find.
#[derive(Debug, Clone, Copy)]
pub struct SolidFacts {
    pub pieces: usize,
    /// If it has necks.
    pub narrowest_neck: Option<f64>,
}

fn repaired(surface: &WholeModel) -> Result<Repaired> {
    repair(&Vec::from_iter(surface.vertices.iter().map(|vertex| vertex.position)), &surface.elements, &Tags::default())
}

pub fn thicken(mut surface: WholeModel, thickness: f64, options: Options) -> Result<(WholeModel, SolidFacts)> {
    let only_faces = !surface.elements.is_empty() && surface.lines().next().is_none() && surface.dots.is_empty();
    ensure!(only_faces, "only surfaces can be given a thickness, not points or curves");
    if let Some(size) = options.millimetres {
        ensure!(size > 2.0 * thickness, "a size of {size} mm must be over twice the thickness");
        // This is nearly right, which is enough for the necks. The rest follows once the offsets are known.
        let factor = (size - thickness) / surface.bounds().size().max();
        surface.vertices.iter_mut().for_each(|vertex| vertex.position *= factor);
    }
    let size = NeckSize {
        width: options.neck.unwrap_or(thickness),
        reach: if options.neck.is_some() { GREATEST_REACH } else { USUAL_REACH },
    };
    let (mut whole, mut narrowest_neck) = (repaired(&surface)?, None);
    if let Some((joined, narrowest)) = necks::join(&surface, &whole, size) {
        (whole, narrowest_neck) = (repaired(&joined)?, Some(narrowest));
        surface = joined;
    }
    let Repaired { mesh, point_of, .. } = whole;
    let given = |vertex: u32| surface.vertices[point_of[vertex as usize] as usize];
    let offset = |vertex: u32| offset_direction(&mesh, vertex, &given(vertex).normal, |vertex| given(vertex).position);
    let vertices = 0..point_of.len() as u32;
    let offsets: Vec<Point> =
        vertices.clone().map(offset).map(|(normal, mitre)| normal * (mitre * thickness / 2.0)).collect();
    let layers = |factor: f64| {
        vertices.clone().zip(&offsets).flat_map(move |(vertex, &offset)| {
            let middle = given(vertex);
            [offset, -offset].map(|offset| Vertex {
                position: middle.position * factor + offset,
                normal: offset.normalize(),
                ..middle
            })
        })
    };
    let longest = |factor: f64| {
        layers(factor)
            .fold(Bounds::default(), |bounds, vertex| bounds.join(&Bounds::of([&vertex.position])))
            .size()
            .max()
    };
    let factor = options.millimetres.map_or(1.0, |size| {
        (0..FITTING_ROUNDS).fold(1.0, |factor, _| factor + (size - longest(factor)) / (size - thickness))
    });

    let mut solid = WholeModel { vertices: layers(factor).collect(), ..WholeModel::default() };
    for face in mesh.faces.iter() {
        solid.elements.push(face.iter().map(|vertex| 2 * vertex));
        solid.elements.push(face[..1].iter().chain(face[1..].iter().rev()).map(|vertex| 2 * vertex + 1));
    }
    for half in (0..mesh.half_count()).filter(|&half| mesh.twin(half).is_none()) {
        let (from, to) = (2 * mesh.origin(half), 2 * mesh.target(half));
        solid.elements.push([to, from, from + 1, to + 1]);
    }
    diagonals::turn_all(&mut solid);
    Ok((solid, SolidFacts { pieces: pieces(&mesh), narrowest_neck: narrowest_neck.map(|width| width * factor) }))
}

fn pieces(mesh: &Mesh) -> usize {
    let mut groups = Groups::new(mesh.vertex_count());
    mesh.faces.sides().for_each(|[from, to]| groups.join(from, to));
    mesh.faces.iter().map(|face| groups.of(face[0])).collect::<rustc_hash::FxHashSet<_>>().len()
}

impl std::fmt::Display for SolidFacts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "a solid in {}", counted(self.pieces, "piece", "pieces"))?;
        self.narrowest_neck.iter().try_for_each(|&width| write!(f, ", with necks at least {} wide", brief(width, 3)))
    }
}

/// The exact normal where the surface is smooth, and otherwise the faces' mean with its mitre.
fn offset_direction(mesh: &Mesh, vertex: u32, exact: &Point, at: impl Fn(u32) -> Point) -> (Point, f64) {
    let corner_normal = |half: usize| {
        (at(mesh.target(half)) - at(vertex))
            .cross(&(at(mesh.origin(mesh.previous(half))) - at(vertex)))
            .try_normalize(0.0)
    };
    let normals: Vec<Point> = mesh.fan(vertex).filter_map(corner_normal).collect();
    let least_cosine = |direction: &Point| normals.iter().map(|normal| normal.dot(direction)).fold(1.0, f64::min);
    if *exact != Point::zeros() && least_cosine(exact) > 0.9 {
        return (*exact, 1.0);
    }
    let mean = normals.iter().sum::<Point>().try_normalize(0.0).unwrap_or_else(Point::z);
    (mean, 1.0 / least_cosine(&mean).max(1.0 / LONGEST_MITRE))
}
