//! The viewer's own small files: where they are, and the list of recent files.

use crate::base::{Error, Result};
use crate::model::io::canonical;
use crate::viewer::platform;
use bevy::prelude::*;
use std::path::{Path, PathBuf};

const MAX_RECENT: usize = 10;

/// The folder for the list of recent files and the backups, if the user has a home folder.
#[derive(Resource)]
pub struct StateFolder(pub Option<PathBuf>);

impl StateFolder {
    pub fn join(&self, name: &str) -> Option<PathBuf> {
        Some(self.0.as_ref()?.join(name))
    }
}

pub fn write_state(path: &Path, content: &impl serde::Serialize) -> Result<()> {
    platform::write_state(path, &serde_json::to_vec(content).map_err(Error::new)?)
}

#[derive(Resource)]
pub struct Recent {
    /// The recent files, newest first.
    pub paths: Vec<PathBuf>,
    list: Option<PathBuf>,
}

impl FromWorld for Recent {
    fn from_world(world: &mut World) -> Self {
        let list = world.resource::<StateFolder>().join("recent.json");
        let paths = list.as_ref().and_then(|list| serde_json::from_slice(&platform::read_state(list)?).ok());
        Self { paths: paths.unwrap_or_default(), list }
    }
}

impl Recent {
    pub fn remember(&mut self, path: &Path) {
        let Some(path) = canonical(path).ok().filter(|path| path.is_file()) else { return };
        if self.paths.first() == Some(&path) {
            return;
        }
        self.paths.retain(|known| *known != path);
        self.paths.insert(0, path);
        self.paths.truncate(MAX_RECENT);
        if let Some(list) = &self.list {
            // The list is a convenience, and not worth an error.
            let _ = write_state(list, &self.paths);
        }
    }
}
