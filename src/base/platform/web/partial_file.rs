//! A file that is written in memory, and handed to the script once it is whole.

use crate::base::{Result, lock};
use std::io::{Cursor, Error, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use wasm_bindgen::prelude::*;

/// The largest file. A growing `Vec` is copied, and so needs room for three times this.
const MOST_BYTES: u64 = 512 << 20;

#[wasm_bindgen(js_namespace = ["limitsetHost", "files"])]
extern "C" {
    fn write(path: &str, bytes: &[u8]);
}

#[derive(Clone, Default)]
pub struct OutputFile(Arc<Mutex<Cursor<Vec<u8>>>>);

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut content = lock(&self.0);
        if content.position() + bytes.len() as u64 > MOST_BYTES {
            let most = MOST_BYTES >> 20;
            return Err(Error::other(format!("it would be past the limit of {most} MiB in a browser: ask for less")));
        }
        content.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Seek for OutputFile {
    fn seek(&mut self, position: SeekFrom) -> std::io::Result<u64> {
        lock(&self.0).seek(position)
    }
}

/// A file that is dropped unless it is committed.
pub struct PartialFile {
    path: PathBuf,
    content: OutputFile,
}

impl PartialFile {
    pub fn new(path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), content: OutputFile::default() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn output(&self) -> Result<OutputFile> {
        Ok(self.content.clone())
    }

    pub fn commit(self) -> Result<()> {
        write(&self.path.to_string_lossy(), lock(&self.content.0).get_ref());
        Ok(())
    }
}
