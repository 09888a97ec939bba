//! Opens anything that can be an input: a scene file, a built-in scene, a data file or one of our pictures.

use super::gallery::{self, BuiltIn};
use super::messages::{locate, nearest};
use super::{Colouring, Scene};
use crate::base::{Error, Result, Warning, Warnings, bail};
use crate::model::io::read::{self, png, text};
use crate::model::io::{extension, folders_beside};
use crate::scene::objects::{Geometry, Object};
use encoding_rs::UTF_8;
use std::path::{Path, PathBuf};

/// The extensions that [`Input::open`] knows.
pub fn extensions() -> Vec<&'static str> {
    [vec!["toml", "png"], Geometry::extensions()].concat()
}

#[derive(Debug, Clone)]
pub struct Input {
    pub scene: Scene,
    /// The path, or the name of a built-in scene.
    pub name: PathBuf,
    /// The source text, if the input is a scene file.
    pub typed: Option<String>,
    /// The warnings about the file itself.
    pub warnings: Warnings,
}

impl Input {
    pub fn new(scene: Scene, name: impl Into<PathBuf>, typed: Option<String>) -> Self {
        Self { scene, name: name.into(), typed, warnings: Warnings::default() }
    }

    /// Opens a file or a built-in scene. If the name fits both, the file is taken.
    pub fn open(name: &Path) -> Result<Self> {
        match name.to_str().and_then(gallery::find) {
            Some(entry) if !name.is_file() => Ok(Self::built_in(entry)),
            _ => Self::read(name).map_err(|error| error.in_file(name)),
        }
    }

    pub fn built_in(entry: &BuiltIn) -> Self {
        Self::new(entry.scene(), entry.name, None)
    }

    fn read(path: &Path) -> Result<Self> {
        let geometry = match extension(path).as_str() {
            "toml" => return Self::read_scene(path),
            "png" => match read::file(path, |bytes| png::text(bytes, png::SCENE, false))? {
                Some(text) => return Ok(Self::new(Scene::load_from(&text, &folders_beside(path))?, path, None)),
                None => bail!("this picture carries no scene: only stills that limitset rendered do"),
            },
            _ if let Some(geometry) = Geometry::of_file(path) => geometry,
            _ if path.is_dir() => bail!("it is a folder, not a file"),
            _ if crate::base::platform::file_exists(path) => {
                bail!("its type is unknown: the name must end in one of {}", extensions().join(", "))
            }
            _ => match nearest(&path.to_string_lossy(), gallery::entries().map(|entry| entry.name)) {
                Some(meant) => bail!("there is no such file or built-in scene: did you mean \"{meant}\"?"),
                None => bail!("there is no such file or built-in scene; \"limitset list\" names the scenes"),
            },
        };
        let mut object = Object::new(geometry);
        object.read_files()?;
        let mut scene = Scene::of(vec![object]);
        scene.title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if let Geometry::MeshObject(mesh) = &*scene.objects[0].geometry {
            scene.look.colouring = if mesh.colours().is_some() { Colouring::Model } else { Colouring::Auto };
        }
        Ok(Self::new(scene, path, None))
    }

    fn read_scene(path: &Path) -> Result<Self> {
        let (text, encoding) =
            read::file(path, |bytes| text::read(bytes).map(|(text, encoding)| (text.into_owned(), encoding)))?;
        let mut input = Self::new(Scene::load_from(&text, &folders_beside(path))?, path, Some(text));
        for object in &mut input.scene.objects {
            // A stored cage is outdated if the keys of its fit were edited by hand.
            if let Geometry::MeshObject(mesh) = &mut *object.geometry
                && mesh.has_an_outdated_cage()
            {
                mesh.former = Some(mesh.named_cage().into());
            }
        }
        // UTF-16 is known by its mark, and its output encoding is UTF-8 too.
        if encoding.output_encoding() != UTF_8 {
            input.warnings.push(Warning::GuessedEncoding(encoding.name()));
        }
        Ok(input)
    }

    /// Whether the scene file now differs from the text that this input was read from.
    pub fn has_changed_on_disk(&self) -> bool {
        read::file(&self.name, |bytes| Ok(self.typed.as_deref() != Some(&*text::decode(bytes)))).unwrap_or(false)
    }

    /// Names this input in an error from evaluating it, with the object's line if there is one.
    pub fn blame(&self, error: Error) -> Error {
        let error = if let Some(text) = &self.typed { locate(error, text) } else { error };
        error.in_file(&self.name)
    }

    /// Returns every file that was read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.scene.files_with_textures().into_iter().chain(self.name.is_file().then(|| self.name.clone())).collect()
    }
}
