//! Intersections, start sets and the limit of hoisting, in the panels and under the pointer.

use super::viewer::{CURVE, TestViewer};
use super::window::TestWindow;
use crate::attractor::intersect::CommonForm;
use crate::scene::objects::{Geometry, Start};
use crate::viewer::ShownScene;

#[test]
fn an_intersection_follows_a_drag_of_a_hidden_operand() {
    let line = "[[object]]\nhidden = true\ncurve = { basis = \"bezier\", points = [[1, -1], [1, 2]] }\n";
    let scene = format!("{CURVE}{line}[[object]]\nintersection.of = [1, 2]\n[look]\ncage = true");
    let mut window = TestWindow::new(TestViewer::with_file("a.toml", &scene));
    let crossing = |window: &TestWindow| {
        let snapshot = &window.viewer().get::<ShownScene>().snapshot;
        match snapshot.figures().find_map(|figure| figure.common_set().filter(|set| !set.is_sketch)?.form()) {
            Some(CommonForm::Points(points)) => Some(points[0]),
            _ => None,
        }
    };
    assert!((crossing(&window).unwrap().y - 0.75).abs() < 1e-9);
    window.drag(window.position(1.0, 2.0), window.position(1.6, 2.0));
    window.until(|window| crossing(window).is_some_and(|at| at.x > 1.2));
    let at = crossing(&window).unwrap();
    assert!((at.y - 0.75 * at.x * (2.0 - at.x)).abs() < 1e-9);
    window.drag(window.position(1.6, 2.0), window.position(1.0, -0.5));
    window.until(|window| window.shows("no point in common"));
}

#[test]
fn a_section_is_added_under_objects() {
    let mut window = TestWindow::new(TestViewer::built_in("sphere"));
    for control in ["all", "Objects", "Add", "Section", "3  intersection", "Analysis"] {
        window.click(control);
    }
    window.until(|window| window.shows("1 curve (1 closed) of length 6.28"));
    assert!(!window.shows("maps on"));
}

#[test]
fn the_vertices_of_a_start_set_are_dragged_and_lifted() {
    let keys = "[[object]]\nstart = \"polygon\"\ndepth = 2\nstart_points = [[0.5, -1], [1, -0.5], [1.5, -1]]\n";
    let mut window = TestWindow::new(TestViewer::with_file(
        "a.toml",
        &format!("{}[look]\ncage = true", CURVE.replace("[[object]]\n", keys)),
    ));
    let before = window.viewer().points(0);
    window.drag(window.position(1.0, -0.5), window.position(1.0, 0.3));
    assert!((window.object().start.points[1].y - 0.3).abs() < 0.02 && window.viewer().points(0) == before);
    for control in ["Add a vertex after", "Condense: keep all levels", "Its vertices", "In the lifted space"] {
        window.click(control);
    }
    let lifted = window.object();
    assert!(
        lifted.start.condense
            && lifted.start.shape == Start::Polygon
            && lifted.start.points.is_empty()
            && lifted.start.lifted.len() == 4
    );
    assert!(lifted.start.lifted[0].iter().zip([0.5, -1.0, 1.0]).all(|(found, known)| (found - known).abs() < 1e-12));
}

#[test]
fn analysis_estimates_the_limit_of_a_hoisted_curve_and_marks_its_crossings() {
    let mut window = TestWindow::new(TestViewer::built_in("hoisted"));
    for control in ["Shape", "Analysis"] {
        window.click(control);
    }
    window.until(|window| window.shows("seems to converge (an estimate)"));
    window.click("Mark them on the curve");
    assert!(matches!(&*window.object().geometry, Geometry::Hoist(curve) if curve.mark_crossings));
}
