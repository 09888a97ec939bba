//! A stored copy of unsaved work.
//!
//! A backup is removed only when its work is saved or discarded. So a restored backup stays where it is until its
//! scene is on screen, and then becomes the window's own.

use super::state::write_state;
use crate::base::Result;
use crate::scene::document::{Input, Scene};
use crate::viewer::platform;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Backup {
    /// The path or name that the scene was opened from.
    pub name: PathBuf,
    text: String,
    /// The text of the scene file that the work began from. It tells whether that file has changed since.
    typed: Option<String>,
    #[serde(skip)]
    pub(super) file: PathBuf,
}

impl Backup {
    /// Writes a backup. It names its files by absolute paths, since it lives in another folder.
    pub fn write(file: &Path, input: &Input) -> Result<()> {
        let name = if input.name.is_file() { std::path::absolute(&input.name)? } else { input.name.clone() };
        let text = input.scene.to_text(Path::new("/"), input.typed.as_deref())?;
        write_state(file, &Self { name, text, typed: input.typed.clone(), file: file.to_owned() })
    }

    pub fn read(file: &Path) -> Option<Self> {
        Some(Self { file: file.to_owned(), ..serde_json::from_slice(&platform::read_state(file)?).ok()? })
    }

    /// Returns the newest backup that no window holds.
    pub fn orphan(folder: &Path) -> Option<Self> {
        platform::orphaned_backups(folder).iter().find_map(|file| Self::read(file))
    }

    pub fn restore(&self) -> Result<Input> {
        let scene = Scene::load(&self.text, Path::new("")).map_err(|error| error.in_file(&self.file))?;
        Ok(Input::new(scene, &self.name, Some(self.typed.as_ref().unwrap_or(&self.text).clone())))
    }
}
