//! What exports hold, and how they are made.

use crate::support::*;

fn an_export_has_the_same_bytes_for_any_number_of_threads(input: &str) {
    let folder = Folder::new();
    for format in ["ply", "obj", "stl", "glb", "3mf"] {
        let [one, five] = [1, 5].map(|threads| {
            folder.run(&format!("export {input} --threads {threads} -o a.{format}"));
            folder.read(&format!("a.{format}"))
        });
        assert!(one == five, "{input} as {format}");
    }
}

cases! {
    an_export_has_the_same_bytes_for_any_number_of_threads:
    genus_two("genus-two --depth 2"),
    creased_cube("creased-cube --depth 6"),
    sphere("sphere --depth 3 --size-mm 7"),
    menger("menger --depth 2"),
}

fn the_triangles_of_a_streamed_stl_meet_to_the_last_bit(input: &str) {
    let folder = Folder::new();
    folder.run(&format!("export {input} -o a.stl"));
    let (bytes, mut sides) = (folder.read("a.stl"), std::collections::HashSet::new());
    for record in bytes[84..].chunks(50) {
        let corner = |i: usize| &record[12 + 12 * (i % 3)..][..12];
        assert!((0..3).all(|i| sides.insert([corner(i), corner(i + 1)])), "{input}");
    }
    assert!(sides.len() > 100_000 && sides.iter().all(|&[from, to]| sides.contains(&[to, from])), "{input}");
}

cases! {
    the_triangles_of_a_streamed_stl_meet_to_the_last_bit:
    creased_cube("creased-cube --depth 7"),
    icosahedron("icosahedron --off none --depth 6 --size-mm 77"),
    sphere("sphere --off none --depth 4"),
}

#[test]
fn an_stl_is_scaled_before_it_is_rounded() {
    let folder = Folder::new();
    // Single precision has no numbers of these sizes.
    for unit in ["1e-50", "1e50"] {
        folder.write("a.obj", format!("v 0 0 0\nv {unit} 0 0\nv 0 {unit} 0\nf 1 2 3\n"));
        folder.run("export a.obj --depth 7 --size-mm 80 -o a.stl");
        let info = folder.json("info a.stl");
        assert!(
            info["faces"] == 4u32.pow(7) && info["control_bounds"][1][0] == 80.0,
            "{unit}: {}",
            info["control_bounds"]
        );
    }
}

#[test]
fn an_uneven_curve_is_cut_by_size_into_one_polyline() {
    let folder = Folder::new();
    for u in ["0.01", "0.99"] {
        let said = folder.messages(&format!("export parabola --set curve.u={u} -o a.ply"));
        let points = Model::from_ply(&folder.read("a.ply")).points;
        let longest = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).fold(0.0, f64::max);
        assert!(
            longest < 0.01 * diagonal(&points) && points.iter().all(|p| (p.y - p.x * p.x).abs() < 1e-12),
            "{longest}"
        );
        assert!(said.contains(&format!("{} vertices and {} lines", points.len(), points.len() - 1)), "{said}");
    }
}

#[test]
fn the_iterates_of_a_start_set_close_in_on_the_attractor() {
    let folder = Folder::new();
    let surface = folder.export("bicubic-from-triangle --depth 7").points;
    let [early, late] =
        [1, 4].map(|depth| folder.export(&format!("bicubic-from-triangle --as copies --depth {depth}")));
    assert_eq!([early.faces.len(), late.faces.len(), late.points.len()], [4, 256, 3 * 256]);
    assert!(farthest(&late.points, &surface) < farthest(&early.points, &surface) / 4.0);
    assert_refused(&mut folder.limitset("export torus --as copies -o a.ply"), &["no start set"]);
}

#[test]
fn no_export_holds_a_number_that_is_not_finite() {
    let folder = Folder::new();
    folder.write("huge.obj", "v 0 0 0\nv 1e50 0 0\nv 0 1e50 0\nv 0 0 1e50\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    for format in ["stl", "glb", "3mf"] {
        assert_refused(&mut folder.limitset(&format!("export huge.obj --depth 1 -o a.{format}")), &["cannot hold"]);
    }
    assert_eq!((folder.export("huge.obj --depth 1").points.len(), folder.names(".").len()), (10, 2));
}
