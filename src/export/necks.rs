//! Joins tiles that touch at a corner, by a web in each gap between them. The surface is then a manifold there.

use crate::ifs::Point;
use crate::io::write::{Vertex, WholeModel};
use crate::mesh::{Mesh, Polygons, Repaired};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, TAU};

/// The widest gap at a corner stays open if it is over this angle, since a web there would have next to no area.
const OPEN_GAP: f64 = 2.6;

/// The width that necks should have, and how far along an edge a web may reach for that, as a share of the edge.
#[derive(Debug, Clone, Copy)]
pub struct NeckSize {
    pub width: f64,
    pub reach: f64,
}

/// Some faces that follow each other around a corner.
#[derive(Clone, Copy)]
struct Fan {
    /// The half-edges on its two sides, anticlockwise. The first leaves the corner and the second arrives.
    sides: [usize; 2],
    /// From the corner to their other ends.
    spokes: [Point; 2],
}

struct Webs<'a> {
    surface: &'a WholeModel,
    mesh: &'a Mesh,
    point_of: &'a [u32],
    joined: WholeModel,
    /// The new vertices on a half-edge: near its origin, and near its target.
    splits: FxHashMap<usize, [Option<u32>; 2]>,
    narrowest: f64,
}

/// The joined surface and the width of its narrowest neck, unless no tiles touch like that.
pub fn join(surface: &WholeModel, repaired: &Repaired, size: NeckSize) -> Option<(WholeModel, f64)> {
    let Repaired { mesh, point_of, .. } = repaired;
    // Repair has given each fan a vertex of its own.
    let mut corners: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for (vertex, &point) in
        (0..).zip(point_of).filter(|&(vertex, _)| mesh.fan(vertex).next().is_some() && mesh.is_on_boundary(vertex))
    {
        corners.entry(point).or_default().push(vertex);
    }
    corners.retain(|_, fans| fans.len() > 1);
    if corners.is_empty() {
        return None;
    }
    let joined = WholeModel { vertices: surface.vertices.clone(), ..WholeModel::default() };
    let mut webs = Webs { surface, mesh, point_of, joined, splits: FxHashMap::default(), narrowest: f64::INFINITY };
    corners.iter().for_each(|(&point, fans)| webs.at_corner(point, fans, size));
    (0..mesh.faces.len()).for_each(|face| webs.add_face(face));
    Some((webs.joined, webs.narrowest))
}

impl Webs<'_> {
    fn given(&self, vertex: u32) -> &Vertex {
        &self.surface.vertices[self.point_of[vertex as usize] as usize]
    }

    fn fan(&self, vertex: u32) -> Option<Fan> {
        let mesh = self.mesh;
        let sides = [mesh.fan(vertex).next()?, mesh.previous(mesh.fan(vertex).last()?)];
        let spokes = [mesh.target(sides[0]), mesh.origin(sides[1])]
            .map(|end| self.given(end).position - self.given(vertex).position);
        Some(Fan { sides, spokes })
    }

    fn at_corner(&mut self, point: u32, vertices: &[u32], size: NeckSize) {
        let at = |vertex: u32| self.given(vertex).position - self.surface.vertices[point as usize].position;
        let halves = vertices.iter().flat_map(|&vertex| self.mesh.fan(vertex));
        let normal: Point = halves
            .filter_map(|half| {
                at(self.mesh.target(half)).cross(&at(self.mesh.origin(self.mesh.previous(half)))).try_normalize(0.0)
            })
            .sum();
        let normal = normal.try_normalize(0.0).unwrap_or_else(Point::z);
        let turn = |from: &Point, to: &Point| {
            normal.dot(&from.cross(to)).atan2(normal.cross(from).dot(&normal.cross(to))).rem_euclid(TAU)
        };
        let mut fans: Vec<Fan> = vertices.iter().filter_map(|&vertex| self.fan(vertex)).collect();
        let reference = fans[0].spokes[0];
        fans[1..].sort_by(|a, b| turn(&reference, &a.spokes[0]).total_cmp(&turn(&reference, &b.spokes[0])));

        // Gap i follows fan i.
        let after = |gap: usize| &fans[(gap + 1) % fans.len()];
        let gaps: Vec<f64> = (0..fans.len()).map(|gap| turn(&fans[gap].spokes[1], &after(gap).spokes[0])).collect();
        let open = (0..gaps.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])).filter(|&gap| gaps[gap] > OPEN_GAP);
        let webbed = || (0..gaps.len()).filter(move |&gap| Some(gap) != open);

        // The least width, for webs that reach one unit along their edges.
        let height = |gap: usize| (fans[gap].spokes[1].angle(&after(gap).spokes[0]) / 2.0).cos();
        let mut heights: Vec<f64> =
            (0..gaps.len()).map(|gap| if Some(gap) == open { 0.0 } else { height(gap) }).collect();
        heights.sort_by(f64::total_cmp);
        let throat = |(index, fan): (usize, &Fan)| {
            let angle = fan.spokes[0].angle(&fan.spokes[1]);
            let is_beside_open = open.is_some_and(|gap| index == gap || index == (gap + 1) % fans.len());
            if is_beside_open { angle.min(FRAC_PI_2).sin() } else { 2.0 * (angle / 2.0).sin() }
        };
        let width = fans.iter().enumerate().map(throat).fold(heights[0] + heights[1], f64::min);
        let shortest =
            webbed().flat_map(|gap| [fans[gap].spokes[1].norm(), after(gap).spokes[0].norm()]).fold(f64::MAX, f64::min);
        let length = (size.width / width).min(size.reach * shortest);
        self.narrowest = self.narrowest.min(length * width);
        for gap in webbed() {
            let [one, other] =
                [(&fans[gap], 1), (after(gap), 0)].map(|(fan, side)| self.split(fan.sides[side], side, length));
            self.joined.elements.push([point, one, other]);
        }
    }

    /// Puts a vertex on a half-edge, at a distance from its origin if `end` is 0, and otherwise from its target.
    fn split(&mut self, half: usize, end: usize, distance: f64) -> u32 {
        let ends = [self.mesh.origin(half), self.mesh.target(half)].map(|vertex| *self.given(vertex));
        let (near, far) = (ends[end], ends[1 - end]);
        let share = distance / (far.position - near.position).norm().max(f64::MIN_POSITIVE);
        let normal = near.normal.lerp(&far.normal, share).try_normalize(0.0).unwrap_or_default();
        let number = self.joined.vertices.len() as u32;
        self.joined.vertices.push(Vertex { position: near.position.lerp(&far.position, share), normal, ..near });
        self.splits.entry(half).or_default()[end] = Some(number);
        number
    }

    /// The corners beside a new vertex are cut off, so that no three vertices of a face lie in a line.
    fn add_face(&mut self, face: usize) {
        let (mesh, faces): (_, &mut Polygons) = (self.mesh, &mut self.joined.elements);
        let corner = |half: usize| self.point_of[mesh.origin(half) as usize];
        let on = |half: usize| self.splits.get(&half).copied().unwrap_or_default().into_iter().flatten();
        let mut outline: Vec<u32> =
            mesh.faces.range(face).flat_map(|half| [corner(half)].into_iter().chain(on(half))).collect();
        for half in mesh.faces.range(face).filter(|&half| on(half).chain(on(mesh.previous(half))).next().is_some()) {
            let count = outline.len();
            if let Some(index) = outline.iter().position(|&vertex| vertex == corner(half)).filter(|_| count > 3) {
                faces.push([count - 1, 0, 1].map(|step| outline[(index + step) % count]));
                outline.remove(index);
            }
        }
        faces.push(outline);
    }
}
