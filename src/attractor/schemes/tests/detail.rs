//! A cage with levels of detail, against its finest level taken as an ordinary cage.

use super::meshes::{cube, is_watertight, limit, random_mesh, schemes, welded};
use crate::attractor::ifs::{Flow, Level, MapSet, RootId, Shape, Subset, Walk};
use crate::attractor::mesh::{Polygons, Tags};
use crate::attractor::schemes::Scheme;
use crate::attractor::schemes::multiresolution::{LevelOffsets, Offsets, Refinement};
use crate::attractor::schemes::subdivision::{detailed_surface, prepare};
use crate::base::Point;

pub struct Detailed {
    pub shape: Shape,
    pub finest: Shape,
}

/// A tetrahedron, whose neighbourhoods close on themselves, and a cube.
fn cages() -> [(Vec<Point>, Polygons); 2] {
    let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]].map(Point::from);
    [(corners.into(), [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]].into_iter().collect()), cube()]
}

/// Gives a cage seeded random offsets, and applies `moved` to its points.
pub fn detailed(
    (points, faces): &(Vec<Point>, Polygons),
    scheme: Scheme,
    levels: usize,
    moved: impl Fn(&Point) -> Point,
) -> Detailed {
    let cage = prepare(points, faces, &Tags::default(), scheme, &mut Default::default()).unwrap();
    let points: Vec<Point> = points.iter().map(moved).collect();
    let (mut mesh, mut fine) =
        (cage.mesh.clone(), Vec::from_iter(cage.point_of.iter().map(|&own| points[own as usize])));
    let (mut offsets, mut random) = (Offsets { scheme, unit: 1e-3, levels: Vec::new() }, fastrand::Rng::with_seed(1));
    for level in 0..levels {
        let (step, most) = (Refinement::new(&mesh, &scheme.into(), &mut scheme.splitter()), 120 >> (2 * level));
        offsets.levels.push(LevelOffsets(
            (0..step.mesh.point_count()).map(|_| [0; 3].map(|_| random.i16(-most..=most))).collect(),
        ));
        (fine, mesh) = (step.displaced(&fine, &offsets.levels[level], offsets.unit), step.mesh);
    }
    let shape = detailed_surface(&cage, points.len(), Some(offsets), &scheme.into()).unwrap().shape(&points, &[]);
    // A dual scheme's cage has a face around each vertex of its tiles.
    let around = |vertex: u32| mesh.fan(vertex).map(|half| mesh.face_of(half) as u32);
    let faces =
        if mesh.dual.is_some() { (0..mesh.vertex_count() as u32).map(around).collect() } else { mesh.faces.clone() };
    Detailed { shape, finest: limit(&fine, &faces, &Tags::default(), scheme) }
}

fn each_case(mut check: impl FnMut(&(Vec<Point>, Polygons), Scheme, u32)) {
    for cage in &cages() {
        schemes().for_each(|scheme| check(cage, scheme, if scheme == Scheme::Sqrt3 { 2 } else { 3 }));
    }
}

#[test]
fn every_depth_is_watertight_and_on_the_surface_of_the_finest_level() {
    each_case(|cage, scheme, levels| {
        let Detailed { shape, finest } = detailed(cage, scheme, levels as usize, |point| *point);
        let on_finest = welded(&finest, 1).0;
        for steps in 1..=levels + 1 {
            let (points, faces) = welded(&shape, steps);
            assert!(is_watertight(&faces) && (steps <= levels || points.len() == on_finest.len()));
            for point in points.iter().step_by(1 + points.len() / 200) {
                let own = on_finest.iter().find(|other| (other.position - point.position).norm() < 1e-12);
                assert!(own.is_some_and(|own| (own.normal - point.normal).norm() < 1e-6), "{scheme:?}, {steps} steps");
            }
        }
    });
}

#[test]
fn the_detail_follows_the_cage() {
    let motion = nalgebra::Isometry3::new(Point::new(5.0, -2.0, 1.0), Point::new(0.3, 1.0, -2.0));
    let moved = |point: &Point| motion.transform_point(&(*point).into()).coords;
    let check = |cage: &(Vec<Point>, Polygons), scheme: Scheme, levels| {
        let [before, after] = [detailed(cage, scheme, 2, |point| *point), detailed(cage, scheme, 2, moved)];
        let [before, after] = [before, after].map(|own| welded(&own.shape, levels).0);
        assert!(before.iter().zip(after).all(|(a, b)| (moved(&a.position) - b.position).norm() < 1e-11), "{scheme:?}");
    };
    each_case(check);
    schemes().for_each(|scheme| check(&random_mesh(1, 3, false), scheme, 2));
}

#[test]
fn a_pattern_starts_at_the_coarse_faces_and_its_tiles_hold_what_is_below_them() {
    let Detailed { shape, .. } = detailed(&cages()[0], Scheme::Loop, 3, |point| *point);
    for presence in [0.0, 0.4] {
        let mut maps = MapSet::new(4, 1, &[]).unwrap();
        maps.set_presence(4, presence).unwrap();
        let gasket = Subset::new(shape.system.clone(), maps);
        let walk = Walk::new(&shape, &gasket);
        let kept: usize = if presence == 0.0 { 3 } else { 4 };
        assert_eq!(
            [0, 2, 4].map(|steps| Level::points(walk, steps).exact().len()),
            [0, 2, 4].map(|steps| 4 * kept.pow(steps))
        );
        let mut above = Vec::new();
        walk.each(|node| {
            above.truncate(node.steps as usize);
            above.push(walk.measure(node));
            for point in walk.single_tile(node, crate::attractor::ifs::Content::Tiles) {
                // A tile that fades shrinks towards its middle, which is a little off the surface.
                let holds = |tile: &crate::attractor::ifs::Measure| {
                    (point.position - tile.centre).norm() <= tile.radius * (1.0 + presence)
                };
                assert!(above.iter().all(holds), "{:?}", node.address);
            }
            if node.steps < 5 { Flow::Descend } else { Flow::Stop }
        });
    }
    let corner = shape.past_detail(RootId::FIRST, &[], &[crate::attractor::ifs::Letter::FIRST]).point(&shape.system);
    assert!((corner - welded(&shape, 0).0[0].position).norm() < 1e-12);
}
