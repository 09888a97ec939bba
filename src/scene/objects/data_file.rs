//! What an object type has to say if it can come from a data file.

use crate::base::Result;
use crate::model::io::read::MeshFile;

/// The type must also implement `Default`, and have the field `file: Option<PathBuf>`.
pub trait FromDataFile {
    /// The extensions of the data files that open as this object type.
    const EXTENSIONS: &[&str];

    /// Reads, or reads again, the file that it names.
    fn read_file(&mut self) -> Result<()>;

    /// Writes the file's content into the object, so that a picture can carry it.
    fn embed_file(&mut self) -> Result<()>;

    /// Returns the content of its file, if that is a mesh.
    fn mesh_file(&self) -> Option<&MeshFile> {
        None
    }
}
