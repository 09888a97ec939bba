//! Condensation, and the start sets of the papers' figures.

use super::papers::typed;
use super::*;
use crate::attractor::ifs::Letter;

const GASKET: &str =
    "affine.maps = [{ scale = 0.5 }, { scale = 0.5, shift = [1, 0] }, { scale = 0.5, shift = [0, 1] }]";

/// The vertices of the start set's copy on the tile of one address, on each root.
fn copies_at(attractor: &Attractor, address: &[usize]) -> Vec<Point> {
    let (walk, address) = (attractor.walk(), Vec::from_iter(address.iter().map(|&map| Letter::new(map - 1))));
    let (mut all, mut copy) = (Vec::new(), Vec::new());
    walk.each(|node| {
        if node.address == address {
            attractor.start.as_ref().unwrap().copy(&walk, node.root, node.kind, node.net, 1.0, &mut copy);
            all.append(&mut copy);
        }
        if address.starts_with(node.address) { Flow::Descend } else { Flow::Stop }
    });
    all
}

#[test]
fn three_maps_keep_a_copy_at_every_word() {
    let counts = |keys: &str| {
        [0, 1, 2, 3, 4].map(|depth| first(&typed(&format!("condense = true\n{keys}"))).condensed_count(depth))
    };
    assert_eq!(counts(&format!("start = \"point\"\n{GASKET}")), [1.0, 4.0, 13.0, 40.0, 121.0]);
    assert_eq!(counts("off = 4\nlattice = { rule = \"loop\", outline = \"triangle\" }"), [1.0, 4.0, 13.0, 40.0, 121.0]);
}

#[test]
fn a_condensed_set_has_the_greater_dimension() {
    let dimension = |start: &str| {
        first(&typed(&format!("condense = true\nstart = \"{start}\"\n{GASKET}"))).dimension().unwrap().value
    };
    assert!((dimension("segment") - 3f64.log2()).abs() < 1e-9);
    // A box about a flat attractor is flat.
    assert_eq!([dimension("triangle"), dimension("box")], [2.0; 2]);
}

#[test]
fn condensation_of_nothing_is_reported() {
    assert!(typed(&format!("condense = true\n{GASKET}")).warnings()[0].to_string().starts_with("condense is ignored"));
}

#[test]
fn one_map_and_its_rings_make_up_the_surface_around_a_vertex() {
    let snapshot = snapshot(&built_in("condensed-vertex"));
    let (attractor, mut rings) = (first(&snapshot), Vec::new());
    let (levels, walk) = (attractor.holes().unwrap(), attractor.walk());
    attractor.each_hole(levels.down_to(&Level::tiles(walk, 5)), |hole| {
        // The holes of the first ring touch the boundary, where a patch has creases.
        assert!(hole.steps == 1 || hole.net.len() == 16 && attractor.shape.system.is_regular(hole.kind));
        rings.push((attractor.condensed_level(hole), walk.corners(hole.kind, hole.net)));
        true
    });
    assert!((0..=5).all(|level| rings.iter().filter(|ring| ring.0 == level).count() == 15));
    let corners =
        |level: usize| Vec::from_iter(rings.iter().filter(|own| own.0 == level).flat_map(|own| own.1.clone()));
    // The vertex's limit follows from Catmull and Clark's mask, and 0.549988 is the subdominant eigenvalue at 5.
    let vertex = Point::z() * (25.0 * 1.15 + 4.0 * 5.0 * 0.55 - 5.0 * 0.15) / 50.0;
    let radius = |level: usize| corners(level).iter().map(|at| (at - vertex).xy().norm()).fold(0.0, f64::max);
    assert!((radius(5) / radius(4) - 0.549988).abs() < 2e-3 && farthest(&[vertex], &corners(5)) < 0.03);
    assert!(farthest(&corners(2), &positions(&attractor.shape, 3)) < 1e-12);
}

#[test]
fn a_polygon_is_mapped_vertex_by_vertex() {
    let snapshot =
        typed(&format!("start = \"polygon\"\nstart_points = [[0, 0], [1, 3], [2, 0], [4, 4], [5, 1]]\n{GASKET}"));
    let image = [[1.0, 0.5], [1.25, 1.25], [1.5, 0.5], [2.0, 1.5], [2.25, 0.75]].map(|[x, y]| Point::new(x, y, 0.0));
    copies_at(first(&snapshot), &[2, 3]).iter().zip(&image).for_each(|(found, known)| assert_near(found, known, 1e-12));
    let lines: Vec<_> = first(&snapshot).start.as_ref().unwrap().elements.iter().flat_map(|own| own.iter()).collect();
    assert_eq!(lines, [[0, 1], [1, 2], [2, 3], [3, 4]]);
}

#[test]
fn the_lifted_point_of_figure_4_is_its_point_in_the_plane_for_both_curves() {
    let in_the_plane = built_in("bezier-union");
    let mut lifted = in_the_plane.clone();
    let start = &mut lifted.objects[0].start;
    (start.points, start.lifted) = (vec![], vec![vec![2.0, 1.5, 1.0, 2.0, 1.5, 1.0]]);
    let [one, other] = [in_the_plane, lifted].map(|scene| copies_at(first(&snapshot(&scene)), &[1, 2, 2]));
    assert!(one.len() == 2 && one.iter().zip(&other).all(|(a, b)| (a - b).norm() < 1e-12));
}

#[test]
fn vertices_given_in_both_spaces_are_kept_and_are_refused_only_where_they_are_used() {
    let both = format!("start_points = [[1, 1]]\nstart_lifted = [[1, 1, 1]]\n{GASKET}");
    assert_eq!(
        failure(&with_object(&format!("start = \"point\"\n{both}"))),
        "give either start_points or start_lifted"
    );
    for unused in ["hidden = true\nstart = \"point\"", "start = \"net\""] {
        let scene = with_object(&format!("{unused}\n{both}"));
        snapshot(&scene);
        assert_eq!(scene.objects[0].start.lifted, [[1.0; 3]]);
    }
}

#[test]
fn an_added_coordinate_moves_the_images_as_the_papers_formula_says() {
    // P has the rows (0, 0, 1, 1), (0, 1, 0, 1), (1, 1, 0, 1) and (1, 0, 0, 1). So (0, 0, a, 1) has the weights
    // (a, 1 − a, a − 1, 1 − a), and the first half has the net (0, 0), (0, ½), (¼, ¾), (½, ¾).
    let curve = "curve = { basis = \"bezier\", points = [[0, 0], [0, 1], [1, 1], [1, 0]] }";
    for a in [1.0, 0.0, 3.0] {
        let snapshot = typed(&format!("start = \"point\"\nstart_lifted = [[0, 0, {a}, 1]]\n{curve}"));
        assert_near(&copies_at(first(&snapshot), &[1])[0], &(Point::new(0.25, 0.5, 0.0) * (1.0 - a)), 1e-12);
    }
    let message =
        |vertex: &str| failure(&with_object(&format!("start = \"point\"\nstart_lifted = [{vertex}]\n{curve}")));
    assert_eq!(message("[0, 0, 1]"), "vertex 1 of start_lifted has 3 coordinates, but the lifted space has 4");
    assert!(message("[0, 0, 1, 2]").ends_with("so it must be 1, not 2"));
}
