//! What `bench --window` reports.

use serde::Serialize;
use std::fmt;

#[derive(Debug, Clone, Copy, Serialize)]
pub struct Rates {
    /// The renderer that drew: "gpu" or "cpu".
    pub renderer: &'static str,
    pub empty_fps: f64,
    pub orbit_fps: f64,
    pub drag_fps: f64,
    /// The number of triangles in a frame of the orbit. The processor sends none.
    pub triangles: usize,
    /// What a new picture sends to the adapter, without the panels.
    pub orbit_bytes_per_frame: f64,
    pub drag_bytes_per_frame: f64,
    /// The most that the GPU renderer's meshes and textures held.
    pub gpu_bytes: usize,
    /// This field of the JSON is always `null`.
    pub cost_against_standard_material: (),
}

impl fmt::Display for Rates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "renderer  {}\nempty     {:.1} frames/s", self.renderer, self.empty_fps)?;
        for (name, rate, bytes) in [
            ("orbiting", self.orbit_fps, self.orbit_bytes_per_frame),
            ("dragging", self.drag_fps, self.drag_bytes_per_frame),
        ] {
            write!(
                f,
                "\n{name:<10}{rate:.1} frames/s, {:.2} of empty, {:.1} kB sent for each",
                rate / self.empty_fps,
                bytes / 1e3
            )?;
        }
        if self.triangles > 0 {
            write!(f, "\nholding   {} triangles in {:.0} MB", self.triangles, self.gpu_bytes as f64 / 1e6)?;
        }
        Ok(())
    }
}
