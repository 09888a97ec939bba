//! The text that our pictures carry.

use crate::error::{Error, Result};

/// The keyword under which a still carries its scene.
pub const SCENE: &str = "limitset scene";
/// The keyword under which a frame names the film it belongs to.
pub const FILM: &str = "limitset film";

const LONGEST_TEXT: usize = 64 << 20;

/// The text under a keyword. With `whole`, the rest of the file must be sound too.
pub fn text(bytes: &[u8], keyword: &str, whole: bool) -> Result<Option<String>> {
    let damaged = |error| Error::new(format_args!("it is not a sound PNG file: {error}"));
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().map_err(damaged)?;
    if whole {
        reader.finish().map_err(damaged)?;
    }
    let Some(mut chunk) = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == keyword).cloned() else {
        return Ok(None);
    };
    chunk.decompress_text_with_limit(LONGEST_TEXT).and_then(|()| chunk.get_text()).map(Some).map_err(damaged)
}
