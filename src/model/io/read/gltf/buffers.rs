//! Where a glTF file keeps its bytes: in its own binary chunk, in its text, or in files beside it.

use super::compression;
use super::schema::{ByteRange, Document, Whole, item};
use crate::base::{Error, Result, bail, ensure, limits, platform, quoted};
use crate::model::io::read::disk;
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::path::Path;

pub(super) struct Chunks<'a> {
    pub json: &'a [u8],
    pub binary: Option<&'a [u8]>,
}

/// Splits a GLB file into its chunks. Any other file is all JSON, whatever its name.
pub(super) fn split_chunks(bytes: &[u8]) -> Result<Chunks<'_>> {
    let Some(mut rest) = bytes.strip_prefix(b"glTF") else { return Ok(Chunks { json: bytes, binary: None }) };
    let word = |rest: &mut &[u8]| Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?) as usize);
    let (Some(version), Some(_length)) = (word(&mut rest), word(&mut rest)) else {
        bail!("the file ends in its header")
    };
    ensure!(version == 2, "only glTF 2 can be read, and this is version {version}");
    let mut chunk = |name: &[u8], what: &str| -> Result<Option<&[u8]>> {
        let (Some(length), Some(found)) = (word(&mut rest), rest.split_off(..4)) else { return Ok(None) };
        let Some(content) = rest.split_off(..length) else { bail!("the file ends in its {what} chunk") };
        Ok((found == name).then_some(content))
    };
    let Some(json) = chunk(b"JSON", "JSON")? else { bail!("its JSON chunk is missing") };
    Ok(Chunks { json, binary: chunk(b"BIN\0", "binary")? })
}

/// Decodes the bytes of a `data:` URI.
pub(super) fn inline_data(uri: &str) -> Result<Vec<u8>> {
    let Some((_, encoded)) = uri.split_once(";base64,") else { bail!("its data is not in base64") };
    let decoded = STANDARD_NO_PAD.decode(encoded.trim_end_matches('='));
    decoded.map_err(|error| Error::new(format_args!("its base64 is damaged: {error}")))
}

/// Decodes the path in a URI that names a file.
pub(super) fn file_name(uri: &str) -> String {
    percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/")
}

/// Each buffer is fetched when it is first needed, so one that holds nothing that we read may be missing.
pub(super) struct Buffers<'a> {
    document: &'a Document,
    binary: Option<&'a [u8]>,
    model: &'a Path,
    fetched: Vec<Option<Cow<'a, [u8]>>>,
    /// The bytes of the meshopt buffer views that have been decompressed.
    unpacked: FxHashMap<Whole, Vec<u8>>,
    total: usize,
}

impl<'a> Buffers<'a> {
    pub(super) fn new(document: &'a Document, binary: Option<&'a [u8]>, model: &'a Path) -> Self {
        let fetched = vec![None; document.buffers.len()];
        Self { document, binary, model, fetched, unpacked: FxHashMap::default(), total: 0 }
    }

    /// Counts bytes that are fetched, unpacked or decoded.
    pub(super) fn count_bytes(&mut self, bytes: usize) -> Result<()> {
        self.total = self.total.saturating_add(bytes);
        limits::UNPACKED_BYTES.check(self.total)
    }

    /// Returns the bytes of a buffer view, decompressed if need be.
    pub(super) fn view(&mut self, number: Whole) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, number, "buffer view")?;
        let Some(meshopt) = &view.extensions.meshopt else { return self.range(&view.bytes, number) };
        if !self.unpacked.contains_key(&number) {
            self.count_bytes(meshopt.count.0.saturating_mul(meshopt.bytes.byte_stride.0))?;
            let bytes = compression::meshopt(self.range(&meshopt.bytes, number)?, meshopt);
            self.unpacked.insert(number, bytes.map_err(|error| error.within(format_args!("buffer view {number}")))?);
        }
        Ok(&self.unpacked[&number])
    }

    fn range(&mut self, range: &ByteRange, view: Whole) -> Result<&[u8]> {
        let uri = item(&self.document.buffers, range.buffer, "buffer")?.uri.as_deref();
        if self.fetched[range.buffer.0].is_none() {
            let bytes = self.fetch(uri).map_err(|error| error.within(format_args!("buffer {}", range.buffer)))?;
            self.count_bytes(bytes.len())?;
            self.fetched[range.buffer.0] = Some(bytes);
        }
        let bytes = self.fetched[range.buffer.0].as_deref().unwrap_or_default();
        let inside = bytes.get(range.byte_offset.0..).and_then(|rest| rest.get(..range.byte_length.0));
        inside.ok_or_else(|| Error::new(format_args!("buffer view {view} runs past the end of its buffer")))
    }

    fn fetch(&self, uri: Option<&str>) -> Result<Cow<'a, [u8]>> {
        let Some(uri) = uri else {
            return self.binary.map(Cow::from).ok_or_else(|| Error::new("it has neither a uri nor a binary chunk"));
        };
        if uri.starts_with("data:") {
            return inline_data(uri).map(Cow::from);
        }
        let name = file_name(uri);
        ensure!(
            disk::is_relative(&name),
            "{} is not a path from the model's folder, and nothing is fetched from elsewhere",
            quoted(uri)
        );
        let path = disk::find_beside(self.model, &name).unwrap_or_else(|| platform::folder_of(self.model).join(&name));
        disk::bytes(&path).map(Cow::from).map_err(|error| error.within(quoted(&name)))
    }
}
