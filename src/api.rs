//! The public interface: thin wrappers, so that everything behind them can change.

use crate::attractor::ifs::Level;
use crate::base::{Cancel, Point, ProgressMonitor, Result, Warnings, limits};
use crate::model::io::write::Picture;
use crate::output::export;
use crate::picture::cpu::CpuRenderer;
use crate::picture::{Shot, check_size};
use crate::scene::document::{self, input::Input};
use crate::scene::evaluate::{Evaluator, Overrides, Snapshot};
use crate::scene::objects::types::matrices::Matrices;
use crate::scene::objects::{Geometry, Object};
use std::path::Path;

/// Objects with a look, a camera and a timeline.
///
/// It keeps its systems and tables from call to call, which is why most methods take `&mut self`.
/// Setters apply to every object, and leave the scene as it was if they fail.
pub struct Scene {
    input: Input,
    evaluator: Evaluator,
    renderer: CpuRenderer,
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene").field("name", &self.input.name).finish_non_exhaustive()
    }
}

impl Scene {
    fn new(mut input: Input) -> Result<Self> {
        ProgressMonitor::none(|progress| input.scene.finish(progress)).map_err(|error| input.blame(error))?;
        let mut scene = Self { input, evaluator: Evaluator::default(), renderer: CpuRenderer::default() };
        scene.snapshot(0.0)?;
        Ok(scene)
    }

    fn snapshot(&mut self, time: f64) -> Result<Snapshot> {
        self.evaluator.snapshot(&self.input.scene, time).map_err(|error| self.input.blame(error))
    }

    /// Returns the snapshot at a time, with automatic framing for whatever the camera leaves unset.
    fn framed(&mut self, time: f64) -> Result<Snapshot> {
        self.evaluator.framed_snapshot(&self.input.scene, time).map_err(|error| self.input.blame(error))
    }

    fn change(&mut self, overrides: Overrides) -> Result<()> {
        let mut changed = self.input.clone();
        ProgressMonitor::none(|progress| {
            overrides.apply(&mut changed.scene, &mut self.evaluator, progress, &mut Warnings::default())
        })
        .and_then(|_| self.evaluator.snapshot(&changed.scene, 0.0))
        .map_err(|error| error.in_file(&self.input.name))?;
        self.input = changed;
        Ok(())
    }

    /// Opens whatever the command line does: a built-in scene's name, a scene file or a data file.
    pub fn open(input: impl AsRef<Path>) -> Result<Self> {
        Self::new(Input::open(input.as_ref())?)
    }

    /// Reads the text of a scene file. Paths in it are relative to the current folder.
    pub fn from_toml(text: &str) -> Result<Self> {
        let scene = document::Scene::load(text, Path::new("")).map_err(|error| error.in_file("scene"))?;
        Self::new(Input::new(scene, "scene", Some(text.into())))
    }

    /// Makes a scheme of your own from one square matrix per map, given by rows, and the net that they act on.
    ///
    /// Each row must sum to 1, and the system must not diverge. If each map's image ends where the
    /// next one's begins, the attractor is drawn and exported as a curve.
    pub fn from_matrices(maps: &[Vec<Vec<f64>>], net: &[[f64; 3]]) -> Result<Self> {
        let points: Vec<Point> = net.iter().map(|&point| point.into()).collect();
        crate::base::ensure!(points.iter().all(|p| p.norm() < limits::COORDINATE), "a control point is not finite");
        let geometry = Geometry::Matrices(Matrices { divisor: None, maps: maps.to_vec(), points });
        Self::new(Input::new(document::Scene::of(vec![Object::new(geometry)]), "matrices", None))
    }

    /// Makes the words of length `power` the maps, and switches off those numbered in `off`, from 1.
    pub fn set_maps(&mut self, power: u32, off: &[usize]) -> Result<()> {
        self.change(Overrides { power: Some(power), off: Some(off.to_vec()), ..Overrides::default() })
    }

    /// Fixes how often the maps are applied in pictures and exports.
    pub fn set_depth(&mut self, depth: u32) -> Result<()> {
        self.change(Overrides { depth: Some(depth.into()), ..Overrides::default() })
    }

    /// Returns the box dimension of the first attractor or intersection, or `None` if there is none or it is empty.
    /// Unless the set lies on a smooth shape, the value is an estimate or an upper bound.
    pub fn dimension(&mut self) -> Option<f64> {
        Some(self.snapshot(0.0).ok()?.figures().find(|figure| figure.path().is_none())?.dimension()?.value)
    }

    /// Returns one point per tile after `depth` applications of the maps, each exactly on its attractor.
    /// The points of an intersection lie on both of its objects.
    pub fn points(&mut self, depth: u32) -> Result<Vec<[f64; 3]>> {
        limits::DEPTH.check(depth)?;
        let snapshot = self.snapshot(0.0)?;
        let levels: Vec<_> =
            snapshot.attractors().map(|a| Level::points(a.walk(), depth * a.subset.maps().power())).collect();
        limits::HELD.check_estimate(levels.iter().map(Level::tile_count).sum())?;
        let mut points: Vec<Point> = levels.iter().flat_map(Level::exact).map(|point| point.position).collect();
        for set in snapshot.figures().filter_map(|figure| figure.common_set()) {
            let polylines = set.exact_polylines(Some(depth.into()), &Cancel::default())?;
            points.extend(polylines.into_iter().flat_map(|polyline| polyline.points));
        }
        Ok(points.into_iter().map(Into::into).collect())
    }

    /// Draws the scene at `seconds` on its timeline. It needs no display, and the result does not
    /// depend on the number of threads.
    pub fn render(&mut self, width: u32, height: u32, seconds: f64) -> Result<Picture> {
        check_size([width, height])?;
        let snapshot = self.framed(seconds)?;
        Ok(self.renderer.picture(&Shot::of(&snapshot, [width, height], &Cancel::default()))?.0)
    }

    /// Writes the geometry in the format that the extension names: PLY, OBJ, STL, GLB, 3MF, SVG or EPS.
    /// The file appears whole or not at all.
    pub fn export(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let (path, snapshot) = (path.as_ref(), self.framed(0.0)?);
        crate::model::io::write::atomic::keep_inputs(path, self.input.files().iter().map(|file| file.as_path()))?;
        let (title, options) = (&self.input.scene.title, export::Options::default());
        let written = ProgressMonitor::none(|progress| {
            export::export(&snapshot, title, path, options, progress, &mut Warnings::default())
        });
        written.map(drop).map_err(|error| self.input.blame(error))
    }
}
