//! The ZIP archive of a 3MF file, whose parts are unpacked within the limit.

use super::xml;
use crate::base::{Error, Result, bail, ensure, limits};
use std::io::{Cursor, Read};
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

const RELATIONSHIPS: &str = "_rels/.rels";
const USUAL_MODEL: &str = "3D/3dmodel.model";

pub(super) struct Archive<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The number of bytes that have been unpacked so far.
    unpacked: u64,
}

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            Error::new(format_args!("a 3MF file is a ZIP archive, and this is not a sound one: {error}"))
        })?;
        Ok(Self { archive, unpacked: 0 })
    }

    /// Returns the index of a part. A leading slash and the letter case of its name do not count.
    pub fn find(&self, part: &str) -> Option<usize> {
        let wanted = part.trim_start_matches('/');
        let is_wanted = |name: &str| name.trim_start_matches('/').eq_ignore_ascii_case(wanted);
        self.archive
            .index_for_name(wanted)
            .or_else(|| self.archive.file_names().position(|name| name.is_ok_and(|name| is_wanted(&name))))
    }

    pub fn unpack(&mut self, part: &str) -> Result<Vec<u8>> {
        let Some(index) = self.find(part) else { bail!("the archive has no such part") };
        let damaged = |error: ZipError| Error::new(format_args!("it cannot be unpacked: {error}"));
        let entry = self.archive.by_index_raw(index).map_err(damaged)?;
        let (method, size) = (entry.compression(), entry.size());
        ensure!(!entry.encrypted(), "it is encrypted");
        drop(entry);
        let known = [
            (CompressionMethod::BZIP2, "bzip2"),
            (CompressionMethod::LZMA, "LZMA"),
            (CompressionMethod::ZSTD, "Zstandard"),
            (CompressionMethod::XZ, "XZ"),
            (CompressionMethod::DEFLATE64, "Deflate64"),
        ];
        ensure!(
            [CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&method),
            "its compression is {}, and only Deflate can be read",
            known.iter().find(|known| known.0 == method).map_or_else(|| method.to_string(), |known| known.1.into())
        );
        self.unpacked = self.unpacked.saturating_add(size);
        limits::UNPACKED_BYTES.check(self.unpacked)?;
        // At most one byte more is read than the archive states, which is enough to catch a false size.
        let mut bytes = Vec::new();
        let entry = self.archive.by_index(index).map_err(damaged)?;
        entry.take(size + 1).read_to_end(&mut bytes).map_err(|error| damaged(error.into()))?;
        ensure!(bytes.len() as u64 == size, "it does not unpack to the {size} bytes that the archive states");
        Ok(bytes)
    }

    /// Returns the name of the part that holds the build.
    pub fn root(&mut self) -> Result<String> {
        let mut root = USUAL_MODEL.to_owned();
        if self.find(RELATIONSHIPS).is_some() {
            let found = self.unpack(RELATIONSHIPS).and_then(|bytes| {
                xml::each_element(&bytes, |element| {
                    if element.text("Type")?.is_some_and(|link_type| link_type.ends_with("/3dmodel")) {
                        root = element.need("Target")?.into_owned();
                    }
                    Ok(())
                })
            });
            found.map_err(|error| error.within(RELATIONSHIPS))?;
        }
        Ok(root)
    }
}
