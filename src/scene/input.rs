//! Opens anything that can be an input: a scene file, a built-in scene, a data file or one of our pictures.

use super::geometry::{Affine, Mesh, Patches};
use super::{Colouring, Geometry, Object, Scene, file, gallery};
use crate::error::{Error, Result, bail};
use crate::io::read::{self, MESH_EXTENSIONS, PATCH_EXTENSIONS, png};
use crate::io::{extension, folder_of};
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
            known if MESH_EXTENSIONS.contains(&known) => Geometry::Mesh(Mesh::of_file(path.to_owned())),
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
        let mut scene = Scene { title, ..Scene::of(vec![object]) };
        if matches!(scene.objects[0].geometry, Geometry::Mesh(_)) {
            scene.look.colouring = Colouring::Auto;
        }
        found(scene, None)
    }

    /// Names this input in an error from evaluating it, with the object's line if there is one.
    pub fn blame(&self, error: Error) -> Error {
        self.typed.iter().fold(error, |error, text| file::locate(error, text)).in_file(&self.name)
    }

    /// Every file that was read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.scene.files().into_iter().chain(self.name.is_file().then(|| self.name.clone())).collect()
    }
}
