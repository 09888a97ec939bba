//! The text that our pictures carry.

use crate::base::{Error, Result, bail};

/// The keyword under which a still carries its scene.
pub const SCENE: &str = "limitset scene";
/// The keyword under which a frame names the video it belongs to.
pub const VIDEO: &str = "limitset film";

const LONGEST_TEXT: usize = 64 << 20;

/// Returns the keyword of one of the parts that a text is split into, counted from 1.
pub fn part_keyword(keyword: &str, number: usize, parts: usize) -> String {
    if parts == 1 { keyword.into() } else { format!("{keyword} {number}/{parts}") }
}

/// Returns the text under a keyword. With `whole`, the rest of the file must be sound too.
pub fn text(bytes: &[u8], keyword: &str, whole: bool) -> Result<Option<String>> {
    let damaged = |error| Error::new(format_args!("it is not a sound PNG file: {error}"));
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().map_err(damaged)?;
    if whole {
        reader.finish().map_err(damaged)?;
    }
    let chunks = &reader.info().utf8_text;
    let count_in = |own: &str| own.strip_prefix(keyword)?.split_once('/')?.1.parse().ok();
    let count = |own: &str| if own == keyword { Some(1) } else { count_in(own) };
    let Some(parts) = chunks.iter().find_map(|chunk| count(&chunk.keyword)) else { return Ok(None) };
    let mut text = String::new();
    for number in 1..=parts {
        let Some(mut chunk) =
            chunks.iter().find(|chunk| chunk.keyword == part_keyword(keyword, number, parts)).cloned()
        else {
            bail!("part {number} of the {parts} of its text is missing")
        };
        let room = LONGEST_TEXT.saturating_sub(text.len());
        text += &chunk.decompress_text_with_limit(room).and_then(|()| chunk.get_text()).map_err(damaged)?;
    }
    Ok(Some(text))
}
