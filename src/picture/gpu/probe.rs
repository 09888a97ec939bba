//! A tiny known picture. A driver can draw nothing, or nonsense, and report no error, so each adapter has to draw this
//! before it is believed.

use crate::base::{Cancel, Result, ensure};
use crate::model::io::write::Picture;
use crate::picture::Shot;
use crate::picture::cpu::CpuRenderer;
use crate::scene::document::Scene;
use crate::scene::evaluate::{Evaluator, Snapshot};
use std::path::Path;
use std::sync::Arc;

/// A gasket on a curved patch, which takes maps, a table, instances and a pattern. Its look is the usual one, so most
/// scenes need the same shaders anyway.
const SCENE: &str = "version = 2
[[object]]
off = [4]
triangle = { degree = 2, points = [[0, 0, 0], [1, 0, 1], [2, 0, 0], [0.5, 1, 1], [1.5, 1, 1], [1, 2, 0]] }
[camera]
look_at = [1, 0.7, 0.5]
span = [1.3, 1.3]
";

/// The pictures may differ by this share of what the right one differs from an empty one.
const MOST_DIFFERENCE: f64 = 0.2;

pub struct Probe {
    pub snapshot: Arc<Snapshot>,
    expected: Picture,
}

impl Probe {
    /// A row of this width needs no padding when it is read back.
    pub const SIZE: [u32; 2] = [64, 64];

    pub fn new() -> Result<Self> {
        let snapshot = Evaluator::default().framed_snapshot(&Scene::load(SCENE, Path::new(""))?, 0.0)?;
        let expected = CpuRenderer::default().picture(&Shot::of(&snapshot, Self::SIZE, &Cancel::default()))?.0;
        Ok(Self { snapshot: Arc::new(snapshot), expected })
    }

    pub fn check(&self, pixels: &[[u8; 4]]) -> Result<()> {
        let difference = |pixels: Vec<[u8; 4]>| Picture { pixels, ..self.expected }.difference(&self.expected);
        let [r, g, b] = self.snapshot.look.background.0;
        let of_empty = difference(vec![[r, g, b, u8::MAX]; pixels.len()]);
        let is_right =
            pixels.len() == self.expected.pixels.len() && difference(pixels.to_vec()) < MOST_DIFFERENCE * of_empty;
        ensure!(is_right, "the graphics adapter drew a test picture wrongly");
        Ok(())
    }
}
