//! The renderer and the traversal, without reading or writing files. Compare the lines within a group.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use limitset::Scene;
use std::f64::consts::TAU;
use std::time::Duration;

const GASKET: &str = "version = 2\n[[object]]\noff = [2, 3]\nlattice = { rule = \"loop\", outline = \"hexagon\" }";

fn picture(
    criterion: &mut Criterion,
    group: &str,
    label: impl std::fmt::Display,
    text: &str,
    [width, height]: [u32; 2],
) {
    let mut scene = Scene::from_toml(text).unwrap();
    let mut group = criterion.benchmark_group(group);
    group.bench_function(BenchmarkId::from_parameter(label), |bencher| {
        bencher.iter(|| scene.render(width, height, 0.0).unwrap())
    });
}

fn renderer(criterion: &mut Criterion) {
    for (label, size) in [("608x342", [608, 342]), ("1920x1080", [1920, 1080])] {
        picture(criterion, "pixels", label, GASKET, size);
    }
    for zoom in ["1", "4", "1e6", "1e12"] {
        picture(criterion, "zoom", zoom, &format!("{GASKET}\n[camera]\nzoom = {zoom}"), [1280, 720]);
    }
    for depth in [12, 40] {
        picture(criterion, "depth", depth, &GASKET.replace("off", &format!("depth = {depth}\noff")), [1280, 720]);
    }
    for density in [5, 50] {
        let look = format!("\n[look]\nstyle = \"chaos\"\ndensity = {density}");
        picture(criterion, "chaos", density, &(include_str!("../scenes/fern.toml").to_owned() + &look), [1000, 1000]);
    }
}

/// From a mesh file to its first picture.
fn faces(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let mut group = criterion.benchmark_group("faces");
    for side in [100, 316] {
        let point = |i: u32| {
            let [u, v] = [i % side, i / side].map(|k| f64::from(k) / f64::from(side) * TAU);
            format!("v {} {} {}\n", (3.0 + v.cos()) * u.cos(), v.sin(), (3.0 + v.cos()) * u.sin())
        };
        let face = |i: u32| {
            let [a, b, c, d] =
                [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(di, dj)| (i / side + dj) % side * side + (i + di) % side + 1);
            format!("f {a} {b} {c} {d}\n")
        };
        let path = folder.path().join("torus.obj");
        std::fs::write(&path, (0..side * side).map(point).chain((0..side * side).map(face)).collect::<String>())
            .unwrap();
        group.bench_function(BenchmarkId::from_parameter(side * side), |bencher| {
            bencher.iter(|| Scene::open(&path).unwrap().render(1280, 720, 0.0).unwrap());
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(3));
    targets = renderer, faces
}
criterion_main!(benches);
