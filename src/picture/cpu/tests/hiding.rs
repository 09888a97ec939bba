//! What is skipped as hidden, or drawn in company, must leave the picture as it is.

use super::*;
use crate::scene::document::Input;
use std::f64::consts::TAU;
use std::fmt::Write;

/// A torus of 12,800 triangles, each a few pixels wide.
fn dense_torus() -> Scene {
    const SIDE: usize = 80;
    let mut text = String::new();
    for index in 0..SIDE * SIDE {
        let [u, v] = [index % SIDE, index / SIDE].map(|step| TAU * step as f64 / SIDE as f64);
        writeln!(text, "v {} {} {}", (2.0 + v.cos()) * u.cos(), v.sin(), (2.0 + v.cos()) * u.sin()).unwrap();
    }
    for index in 0..SIDE * SIDE {
        let [a, b, c, d] = [[0, 0], [0, 1], [1, 1], [1, 0]]
            .map(|[along, around]| (index / SIDE + around) % SIDE * SIDE + (index + along) % SIDE + 1);
        writeln!(text, "f {a} {b} {c}\nf {c} {d} {a}").unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("torus.obj");
    std::fs::write(&path, text).unwrap();
    Input::open(&path).unwrap().scene
}

#[test]
fn a_dense_mesh_is_the_same_in_any_order_of_drawing() {
    let torus = dense_torus();
    let in_bands = in_bands(&torus);
    assert!(on_threads(1, &torus) == in_bands && on_threads(5, &torus) == in_bands);
}

#[test]
fn a_dense_mesh_looks_as_it_does_in_leaves_of_many_tiles() {
    let mut torus = dense_torus();
    torus.look.occlusion = 0.0;
    assert_like_uniform(torus, 3);
}

#[test]
fn the_vertices_that_a_dense_mesh_keeps_do_not_depend_on_the_view_that_made_them() {
    let torus = framed(dense_torus());
    let (used, mut other) = (snapshot(&torus), torus.camera);
    (other.yaw, other.pitch) = (Some(140.0), Some(-50.0));
    let (cancel, mut renderer) = (Cancel::default(), CpuRenderer::default());
    renderer.picture(&Shot { view: other.view([500, 300]), ..Shot::of(&used, SIZE, &cancel) }).unwrap();
    let clusters = first(&used).shape.clusters.get().unwrap().in_slabs(&Point::x());
    assert!(2 * clusters.iter().filter(|cluster| cluster.split.get().is_some()).count() > clusters.len());
    assert!(renderer.picture(&Shot::of(&used, SIZE, &cancel)).unwrap().0 == picture(&torus));
}

#[test]
fn a_copy_bounds_those_below_it_only_if_the_maps_take_it_into_itself() {
    let is_nested = |name: &str, edit: fn(&mut crate::scene::objects::Object)| {
        let snapshot = snapshot(&scene(name, |scene| edit(&mut scene.objects[0])));
        first(&snapshot).start.as_ref().unwrap().is_nested
    };
    assert!(is_nested("menger", |_| {}));
    assert!(!is_nested("menger", |object| object.start.points.iter_mut().for_each(|point| *point *= 0.99)));
    assert!(!is_nested("sierpinski", |object| object.start.shape = Start::Box));
    assert!(!is_nested("bicubic", |object| object.start.shape = Start::Box));
}
