//! √3 subdivision of a closed triangle mesh, straight from Kobbelt, "√3-Subdivision". It uses the two
//! rules alone, and no limit or tangent mask.

use crate::support::Point;
use std::collections::HashMap;
use std::f64::consts::TAU;

/// This is enough for a ring of any valence in the tests to flatten into its tangent plane.
const RING_STEPS: usize = 600;

struct Star {
    centre: Point,
    /// The ring runs anticlockwise.
    ring: Vec<Point>,
}

impl Star {
    fn relaxed(&self) -> Point {
        let valence = self.ring.len() as f64;
        let alpha = (4.0 - 2.0 * (TAU / valence).cos()) / 9.0;
        self.centre * (1.0 - alpha) + self.ring.iter().sum::<Point>() * alpha / valence
    }

    fn sides(&self) -> impl Iterator<Item = (&Point, &Point)> {
        self.ring.iter().zip(self.ring.iter().cycle().skip(1))
    }

    /// Subdivides the star for ever. It is magnified about its centre after each step, to keep its digits.
    fn limit(mut self) -> (Point, Point) {
        let (mut position, mut scale) = (Point::zeros(), 1.0);
        for _ in 0..RING_STEPS {
            let centre = self.relaxed();
            let ring: Vec<Point> = self.sides().map(|(a, b)| (self.centre + a + b) / 3.0 - centre).collect();
            let size = ring.iter().map(Point::norm).sum::<f64>();
            position += centre * scale;
            scale *= size;
            self = Self { centre: Point::zeros(), ring: ring.iter().map(|point| point / size).collect() };
        }
        (position, self.sides().map(|(a, b)| a.cross(b)).sum::<Point>().normalize())
    }
}

struct Triangles {
    points: Vec<Point>,
    faces: Vec<[usize; 3]>,
}

impl Triangles {
    fn from_obj(text: &str) -> Self {
        let statements =
            |keyword| text.lines().filter_map(move |line| line.strip_prefix(keyword)).map(str::split_whitespace);
        let index = |word: &str| word.split('/').next().unwrap().parse::<usize>().unwrap() - 1;
        Self {
            points: statements("v ")
                .map(|words| Point::from_iterator(words.map(|word| word.parse().unwrap())))
                .collect(),
            faces: statements("f ").map(|words| words.map(index).collect::<Vec<_>>().try_into().unwrap()).collect(),
        }
    }

    /// Maps each directed edge to its face and that face's third corner.
    fn edges(&self) -> HashMap<[usize; 2], (usize, usize)> {
        let of_face =
            |(face, &[a, b, c]): (usize, &[usize; 3])| [([a, b], (face, c)), ([b, c], (face, a)), ([c, a], (face, b))];
        self.faces.iter().enumerate().flat_map(of_face).collect()
    }

    fn stars(&self) -> Vec<Star> {
        let edges = self.edges();
        let neighbours: HashMap<usize, usize> =
            self.faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
        let star = |(vertex, &centre): (usize, &Point)| {
            let first = neighbours[&vertex];
            let around = std::iter::successors(Some(first), |&last| {
                Some(edges[&[vertex, last]].1).filter(|&next| next != first)
            });
            Star { centre, ring: around.map(|neighbour| self.points[neighbour]).collect() }
        };
        self.points.iter().enumerate().map(star).collect()
    }

    /// Puts a point into each face, relaxes the old ones, and flips the old edges.
    fn step(&self) -> Self {
        let (edges, old) = (self.edges(), self.points.len());
        let middles = self.faces.iter().map(|face| face.iter().map(|&corner| self.points[corner]).sum::<Point>() / 3.0);
        Self {
            points: self.stars().iter().map(Star::relaxed).chain(middles).collect(),
            faces: edges.iter().map(|(&[a, b], &(left, _))| [a, old + edges[&[b, a]].0, old + left]).collect(),
        }
    }
}

/// Returns the limit points and normals of the vertices that an OBJ file has after some steps.
pub fn limit(obj: &str, steps: u32) -> [Vec<Point>; 2] {
    let mesh = (0..steps).fold(Triangles::from_obj(obj), |mesh, _| mesh.step());
    let (points, normals) = mesh.stars().into_iter().map(Star::limit).unzip();
    [points, normals]
}
