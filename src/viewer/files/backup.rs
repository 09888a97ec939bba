//! A copy of unsaved work on disk.
//!
//! Each window holds a lock on a file of its own. A copy whose lock is free was left by a crash.
//!
//! A copy goes only when its work is saved or when its owner gives that up. So one that is restored stays where it is
//! until its scene is on screen, and then becomes the window's own.

use super::state::write_state;
use crate::document::Scene;
use crate::document::input::Input;
use crate::error::Result;
use crate::io::extension;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Backup {
    /// The path or name that the scene was opened from.
    pub name: PathBuf,
    text: String,
    /// The text of the scene file that the work began from. It tells whether that file has changed since.
    #[serde(default)]
    typed: Option<String>,
    #[serde(skip)]
    file: PathBuf,
}

impl Backup {
    /// The copy names its files by full paths, since it lives in another folder.
    pub fn write(file: &Path, input: &Input) -> Result<()> {
        let name = if input.name.is_file() { std::path::absolute(&input.name)? } else { input.name.clone() };
        let text = input.scene.to_text(Path::new("/"), input.typed.as_deref())?;
        write_state(file, &Self { name, text, typed: input.typed.clone(), file: file.to_owned() })
    }

    /// The newest copy that no window holds. Locks left without a copy are cleared away.
    pub fn orphan(folder: &Path) -> Option<Self> {
        let files: Vec<PathBuf> = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).collect();
        let is_free =
            |file: &&PathBuf| File::open(file.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok());
        let free = |ending: &'static str| files.iter().filter(move |file| extension(file) == ending).filter(is_free);
        for lock in free("lock") {
            let _ = fs::remove_file(lock);
        }
        let read =
            |file: &PathBuf| Some(Self { file: file.clone(), ..serde_json::from_slice(&fs::read(file).ok()?).ok()? });
        free("json").filter_map(read).max_by_key(|backup| backup.file.metadata().and_then(|data| data.modified()).ok())
    }

    pub fn restore(&self) -> Result<Input> {
        let scene = Scene::load(&self.text, Path::new("")).map_err(|error| error.in_file(&self.file))?;
        Ok(Input::new(scene, &self.name, Some(self.typed.as_ref().unwrap_or(&self.text).clone())))
    }

    /// One that cannot be moved is offered again.
    pub fn move_to(self, file: &Path) {
        let _ = fs::rename(self.file, file);
    }

    /// One that cannot be removed is offered again.
    pub fn discard(self) {
        let _ = fs::remove_file(self.file);
    }
}
