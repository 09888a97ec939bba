//! Where a scene comes from, and all the slow work before it can be shown.

use super::backup::Backup;
use crate::base::{ProgressMonitor, Result, Warnings};
use crate::model::io::extension;
use crate::scene::document::{Camera, Input, Scene, gallery, link};
use crate::scene::evaluate::Evaluator;
use crate::scene::objects::Geometry;
use crate::viewer::platform;
use std::path::PathBuf;

const TOUR_SCENE: &str = "bezier-patch";

#[derive(Clone)]
pub enum Origin {
    New,
    Tour,
    BuiltIn(&'static str),
    File(PathBuf),
    /// The fragment of a URL.
    Link(String),
    /// A backup that a crash left.
    Backup(Backup),
}

impl Origin {
    /// Returns a name for the status line.
    pub fn title(&self) -> String {
        match self {
            Self::New => "a new scene".into(),
            Self::Tour => "the tour".into(),
            Self::Link(_) => "the link".into(),
            Self::BuiltIn(name) => (*name).into(),
            Self::File(path) | Self::Backup(Backup { name: path, .. }) => {
                path.file_name().unwrap_or_default().to_string_lossy().into()
            }
        }
    }

    /// Picks the scene, or else the model, among several files that belong together.
    pub fn of_files(paths: impl IntoIterator<Item = PathBuf>) -> Option<Self> {
        principal_file(paths).map(Self::File)
    }

    pub async fn prepare(self, progress: ProgressMonitor<'_>) -> Result<Prepared> {
        let prepared = Prepared::with_fits(self.read()?, progress).await?;
        let is_for_tour = matches!(self, Self::Tour);
        let backup = if let Self::Backup(backup) = self { Some(backup) } else { None };
        Ok(Prepared { backup, is_for_tour, ..prepared })
    }

    fn read(&self) -> Result<Input> {
        let built_in = |name| gallery::find(name).map_or_else(new_scene, Input::built_in);
        Ok(match self {
            Self::New => new_scene(),
            Self::Tour => built_in(TOUR_SCENE),
            Self::BuiltIn(name) => built_in(name),
            Self::File(path) => Input::open(path)?,
            Self::Link(fragment) => link::open(fragment)?,
            Self::Backup(backup) => backup.restore()?,
        })
    }
}

/// Does what `Scene::finish` does, but wherever the platform runs long work.
async fn fit_cages(scene: &mut Scene, progress: ProgressMonitor<'_>) -> Result<()> {
    let count = scene.objects.len();
    for (index, object) in scene.objects.iter_mut().enumerate().filter(|(_, object)| object.geometry.is_unfinished()) {
        if let Geometry::MeshObject(mesh) = &mut *object.geometry {
            *mesh = platform::fit(mesh.clone(), progress).await.map_err(|error| error.about_object(index, count))?;
        }
    }
    (0..count).for_each(|index| crate::scene::document::old_cage::carry_over(scene, index));
    Ok(())
}

/// Picks the file to open. A picture ranks last of the known types, since it may be a model's texture.
pub fn principal_file(paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
    let order = [vec!["toml"], Geometry::extensions(), vec!["png"]].concat();
    paths.into_iter().min_by_key(|path| order.iter().position(|&known| known == extension(path)).unwrap_or(usize::MAX))
}

/// Returns a cube to shape, with its cage showing.
fn new_scene() -> Input {
    let mut objects = gallery::find("creased-cube").map(|entry| entry.scene().objects).unwrap_or_default();
    if let Some(Geometry::MeshObject(mesh)) = objects.first_mut().map(|object| &mut *object.geometry) {
        mesh.creases.clear();
    }
    let mut scene = Scene::of(objects);
    scene.look.cage = true;
    Input::new(scene, "untitled", None)
}

/// An input that is known to evaluate.
pub struct Prepared {
    pub input: Input,
    /// The evaluator holds the stages of the objects at time 0.
    pub evaluator: Evaluator,
    pub framed: Camera,
    pub warnings: Warnings,
    /// The backup that the scene was restored from, in which case it counts as unsaved.
    pub backup: Option<Backup>,
    pub is_for_tour: bool,
}

impl Prepared {
    /// Fits the cages that a scene still lacks, and then evaluates it.
    pub async fn with_fits(mut input: Input, progress: ProgressMonitor<'_>) -> Result<Self> {
        fit_cages(&mut input.scene, progress).await.map_err(|error| input.blame(error))?;
        Self::new(input, Evaluator::default())
    }

    /// Evaluates and frames a scene whose cages have already been fitted.
    pub fn new(input: Input, mut evaluator: Evaluator) -> Result<Self> {
        let framed = evaluator.framed(&input.scene).map_err(|error| input.blame(error))?;
        let snapshot = evaluator.snapshot(&input.scene, 0.0).map_err(|error| input.blame(error))?;
        // The dimensions are cached now, since the status line needs them at once.
        for attractor in snapshot.attractors() {
            attractor.dimension();
        }
        let mut warnings = input.warnings.clone();
        warnings.extend(snapshot.warnings().iter().cloned());
        Ok(Self { input, evaluator, framed, warnings, backup: None, is_for_tour: false })
    }
}
