//! Opens anything that can be an input: a scene file, a built-in scene, a data file or one of our pictures.

use super::geometry::{Affine, Mesh, Patches};
use super::timeline::Property;
use super::{Evaluator, Geometry, Object, Scene, file, gallery};
use crate::error::{Error, Result, bail};
use crate::io::extension;
use crate::io::read::{self, MESH_EXTENSIONS, PATCH_EXTENSIONS, png};
use crate::schemes::subdivision::Scheme;
use std::path::{Path, PathBuf};

/// The extensions that [`Input::open`] knows.
pub fn extensions() -> impl Iterator<Item = &'static str> {
    ["toml", "ifs", "png"].into_iter().chain(MESH_EXTENSIONS).chain(PATCH_EXTENSIONS)
}

#[derive(Debug, Clone)]
pub struct Input {
    pub scene: Scene,
    /// The path, or the name of a built-in scene.
    pub name: PathBuf,
    /// The text, if it is a scene file.
    pub typed: Option<String>,
}

/// Choices that replace a scene's own, in all of its objects.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    pub scheme: Option<Scheme>,
    pub depth: Option<f64>,
    pub off: Option<Vec<usize>>,
    pub power: Option<u32>,
    pub entry: Option<String>,
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

impl Input {
    /// A file of that name comes before a built-in scene.
    pub fn open(name: &Path) -> Result<Self> {
        match name.to_str().and_then(gallery::find).filter(|_| !name.is_file()) {
            Some(entry) => Ok(Self::built_in(entry)),
            None => Self::read(name).map_err(|error| error.in_file(name)),
        }
    }

    pub fn built_in(entry: &gallery::Entry) -> Self {
        Self { scene: entry.scene(), name: entry.name.into(), typed: None }
    }

    fn read(path: &Path) -> Result<Self> {
        let found = |scene, typed| Ok(Self { scene, name: path.to_owned(), typed });
        let file = Some(path.to_owned());
        let geometry = match extension(path).as_str() {
            "toml" => {
                let text = read::file(path, |bytes| Ok(read::text::decode(bytes).into_owned()))?;
                return found(Scene::load(&text, folder_of(path))?, Some(text));
            }
            "png" => match read::file(path, |bytes| png::text(bytes, png::SCENE, false))? {
                Some(text) => return found(Scene::load(&text, folder_of(path))?, None),
                None => bail!("this picture carries no scene: only stills that limitset rendered do"),
            },
            "ifs" => Geometry::Affine(Affine { file, ..Affine::default() }),
            known if MESH_EXTENSIONS.contains(&known) => Geometry::Mesh(Mesh { file, ..Mesh::default() }),
            known if PATCH_EXTENSIONS.contains(&known) => Geometry::Patches(Patches { file, ..Patches::default() }),
            _ if path.is_dir() => bail!("it is a folder, not a file"),
            _ if path.exists() => bail!(
                "its type is unknown: the name must end in one of {}",
                extensions().collect::<Vec<_>>().join(", ")
            ),
            _ => match file::nearest(&path.to_string_lossy(), gallery::entries().map(|entry| entry.name)) {
                Some(meant) => bail!("there is no such file or built-in scene: did you mean \"{meant}\"?"),
                None => bail!("there is no such file or built-in scene; \"limitset list\" names the scenes"),
            },
        };
        let mut object = Object::new(geometry);
        object.read_files()?;
        let title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        found(Scene { title, ..Scene::of(vec![object]) }, None)
    }

    /// Names this input in an error from evaluating it, with the object's line if there is one.
    pub fn blame(&self, error: Error) -> Error {
        self.typed.iter().fold(error, |error, text| file::locate(error, text)).in_file(&self.name)
    }

    /// Every file that was read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.scene.files().into_iter().chain(self.name.is_file().then(|| self.name.clone())).collect()
    }

    /// Returns warnings about choices that nothing in the scene can follow.
    pub fn apply(&mut self, overrides: &Overrides, evaluator: &mut Evaluator) -> Result<Vec<String>> {
        let Overrides { scheme, depth, off, power, entry } = overrides;
        let Scene { objects, timeline, .. } = &mut self.scene;
        let (mut meshes, mut entries) = (false, false);
        for (index, object) in objects.iter_mut().enumerate() {
            match &mut object.geometry {
                Geometry::Mesh(mesh) => (mesh.scheme, meshes) = (scheme.or(mesh.scheme), true),
                Geometry::Affine(system) if system.file.is_some() => {
                    (system.entry, entries) = (entry.clone().or(system.entry.take()), true)
                }
                _ => {}
            }
            if off.is_some() {
                object.off.clear();
            }
            if let Some(power) = power.filter(|&power| power != object.power) {
                let letters = evaluator.letters(index, object)?;
                letters.map_or(Ok(()), |letters| object.set_power(power, letters))?;
                timeline.remove(index, |property| matches!(property, Property::Map(_)));
            }
            if let Some(off) = off {
                off.iter().for_each(|&map| object.set_presence(map, 0.0));
                timeline.remove(index, |property| matches!(property, Property::Map(map) if off.contains(map)));
            }
            if depth.is_some() {
                object.depth = *depth;
                timeline.remove(index, |property| *property == Property::Depth);
            }
        }
        let mapless = objects.iter().all(|object| matches!(object.geometry, Geometry::Hoist(_)));
        let unused = [
            (scheme.is_some() && !meshes, "--scheme is ignored: it applies to meshes"),
            (entry.is_some() && !entries, "--entry is ignored: it applies to .ifs files"),
            (
                (off.is_some() || power.is_some()) && mapless,
                "--off and --power are ignored: a hoisted curve has no maps",
            ),
        ];
        Ok(unused.iter().filter(|(applies, _)| *applies).map(|(_, warning)| warning.to_string()).collect())
    }
}
