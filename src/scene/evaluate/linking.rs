//! Makes the link to a scene.

use super::evaluator::Evaluator;
use crate::base::Result;
use crate::scene::document::{Scene, link};

impl Evaluator {
    /// Returns the URL that opens a scene on the page at `site`.
    pub fn link(&mut self, scene: &Scene, site: &str) -> Result<link::Link> {
        let mut scene = scene.clone();
        // Framing also proves that the scene will open.
        let framed = self.framed(&scene)?;
        if !scene.files().is_empty() {
            scene.camera.up = framed.up;
        }
        link::pack(&scene, site)
    }
}
