//! Extraordinary vertices under the pointer and in Analysis.

use super::viewer::TestViewer;
use super::window::TestWindow;
use crate::attractor::schemes::{Scheme, VertexWeights};

/// A flat mesh with a vertex of valence 5 at the origin, and one of valence 3 at (2, −1).
fn fan(keys: &str) -> TestWindow {
    let points = "[[0, 0], [3, 0], [1, 3], [-2.5, 2], [-2.5, -2], [1, -3], [2, -1]]";
    let faces = "[[0, 1, 2], [0, 2, 4], [2, 3, 4], [0, 4, 5], [0, 5, 6], [0, 6, 1], [5, 1, 6]]";
    let scene = format!("version = 2\n[[object]]\nmesh = {{ points = {points}, faces = {faces} }}\n{keys}");
    TestWindow::new(TestViewer::with_file("a.toml", &scene))
}

#[test]
fn a_click_on_a_vertex_shows_why_it_is_smooth_and_a_weight_spoils_that() {
    let mut window = fan("[look]\ncage = true");
    window.click_at(window.position(0.0, 0.0));
    window.click("Is it smooth?");
    window.until(|window| window.shows("λ = 0.452254"));
    assert!(
        window.shows("Passes") && window.shows("between -0.077254 and 0.827254") && window.shows("Characteristic map")
    );

    let slider = window.rect_of("Keeps");
    window.drag(slider.center(), slider.left_center() + bevy_egui::egui::vec2(115.0, 0.0));
    window.until(|window| window.shows("they make a spike"));
    assert!(window.mesh().vertex_weights.of(5) > Some(0.9));
    window.click("Reset");
    window.until(|window| window.shows("Passes"));
    assert_eq!(window.mesh().vertex_weights, VertexWeights::default());

    window.click_at(window.position(2.0, -1.0));
    window.until(|window| window.shows("λ = 0.25"));
}

#[test]
fn the_surface_itself_can_be_clicked_at_a_vertex_or_at_the_middle_of_a_face() {
    let mut window = fan("");
    for control in ["all", "The subdivision scheme", "doo-sabin"] {
        window.click(control);
    }
    assert_eq!(window.mesh().scheme, Some(Scheme::DooSabin));
    for (x, y, valence) in [(0.1, -0.1, "Valence 5"), (4.0 / 3.0, 1.0, "Valence 3")] {
        window.click_at(window.position(x, y));
        window.until(|window| window.shows(valence));
    }
    window.click_at(window.position(0.6, 1.5));
    window.until(|window| window.shows("Point of the attractor") && !window.shows("Valence"));
}
