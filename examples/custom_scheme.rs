//! A scheme of your own: de Rham's corner cutting, which keeps a share of each edge.
//!
//! At a cut of ¼ it is Chaikin's rule and gives a parabola. At ⅓ the curve has a tangent everywhere,
//! and zero curvature almost everywhere.
//!
//! Run it with `cargo run --release --no-default-features --example custom_scheme`.

fn main() -> Result<(), limitset::Error> {
    let (cut, keep) = (1.0 / 3.0, 2.0 / 3.0);
    // One step turns three points into four. Each map reads three of them.
    let fine = [vec![keep, cut, 0.0], vec![cut, keep, 0.0], vec![0.0, keep, cut], vec![0.0, cut, keep]];
    let maps = [fine[..3].to_vec(), fine[1..].to_vec()];
    let mut scene = limitset::Scene::from_matrices(&maps, &[[0.0, 0.0, 0.0], [1.0, 2.0, 0.0], [2.0, 0.0, 0.0]])?;

    for [x, y, _] in scene.points(3)? {
        println!("{x:.6} {y:.6}");
    }
    scene.set_depth(8)?;
    scene.export("de-rham.svg")
}
