//! Where a glTF file keeps its bytes: in its own binary chunk, in its text, or in files beside it.

use super::schema::{Document, item};
use crate::error::{Error, Result, bail, ensure};
use crate::io::read::disk;
use crate::io::read::text::quoted;
use crate::limits;
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use std::borrow::Cow;
use std::path::Path;

pub(super) struct Chunks<'a> {
    pub json: &'a [u8],
    pub binary: Option<&'a [u8]>,
}

/// Takes a GLB file apart. Anything else is all text, whatever its name.
pub(super) fn unwrap(bytes: &[u8]) -> Result<Chunks<'_>> {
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

/// Each buffer is fetched when it is first needed, so one that holds only textures may be missing.
pub(super) struct Buffers<'a> {
    document: &'a Document,
    binary: Option<&'a [u8]>,
    folder: &'a Path,
    fetched: Vec<Option<Cow<'a, [u8]>>>,
    total: usize,
}

impl<'a> Buffers<'a> {
    pub(super) fn new(document: &'a Document, binary: Option<&'a [u8]>, folder: &'a Path) -> Self {
        Self { document, binary, folder, fetched: vec![None; document.buffers.len()], total: 0 }
    }

    /// The bytes of a buffer view.
    pub(super) fn view(&mut self, number: usize) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, number, "buffer view")?;
        let uri = item(&self.document.buffers, view.buffer, "buffer")?.uri.as_deref();
        if self.fetched[view.buffer].is_none() {
            let bytes = self.fetch(uri).map_err(|error| error.within(format_args!("buffer {}", view.buffer)))?;
            self.total += bytes.len();
            limits::UNPACKED_BYTES.check(self.total)?;
            self.fetched[view.buffer] = Some(bytes);
        }
        let bytes = self.fetched[view.buffer].as_deref().unwrap_or_default();
        let inside = bytes.get(view.byte_offset..).and_then(|rest| rest.get(..view.byte_length));
        inside.ok_or_else(|| Error::new(format_args!("buffer view {number} runs past the end of its buffer")))
    }

    fn fetch(&self, uri: Option<&str>) -> Result<Cow<'a, [u8]>> {
        let Some(uri) = uri else {
            return self.binary.map(Cow::from).ok_or_else(|| Error::new("it has neither a uri nor a binary chunk"));
        };
        if let Some(data) = uri.strip_prefix("data:") {
            let Some((_, encoded)) = data.split_once(";base64,") else { bail!("its data is not in base64") };
            let decoded = STANDARD_NO_PAD.decode(encoded.trim_end_matches('='));
            return decoded.map(Cow::from).map_err(|error| Error::new(format_args!("its base64 is damaged: {error}")));
        }
        let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
        ensure!(
            !name.contains(':') && !name.starts_with('/'),
            "{} is not a path from the model's folder, and nothing is fetched from elsewhere",
            quoted(uri)
        );
        disk::bytes(&self.folder.join(&name)).map(Cow::from).map_err(|error| error.within(quoted(&name)))
    }
}
