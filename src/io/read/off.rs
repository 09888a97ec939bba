//! Object File Format. Colours and normals after a vertex or a face are skipped.

use super::text::{self, Line, need};
use super::{MeshFile, index};
use crate::error::{Error, Result};
use crate::limits;

pub fn parse(bytes: &[u8]) -> Result<MeshFile> {
    let text = text::decode(bytes);
    let mut lines = text::lines(&text, '#');
    let mut counts = need(&mut lines, format_args!("its header"))?;
    // The keyword is optional, may have a prefix such as C or N, and may run into the counts.
    if let Some((prefix, rest)) = counts.text.split_once("OFF") {
        if prefix.contains(['4', 'n']) || rest.contains("BINARY") {
            return Err(Error::new("only three-dimensional OFF text can be read").at_line(counts.number));
        }
        counts =
            if rest.is_empty() { need(&mut lines, format_args!("its counts"))? } else { Line { text: rest, ..counts } };
    }
    let (vertices, faces) =
        counts.parse(|words| Ok((words.count(&limits::VERTICES)?, words.count(&limits::FACES)?)))?;
    let mut mesh = MeshFile::default();
    for number in 1..=vertices {
        mesh.points
            .push(need(&mut lines, format_args!("vertex {number} of {vertices}"))?.parse(|words| words.point())?);
    }
    for number in 1..=faces {
        mesh.faces.push(need(&mut lines, format_args!("face {number} of {faces}"))?.parse(|words| {
            (0..words.count(&limits::VALENCE)?).map(|_| index(words.whole()?, 0, vertices)).collect::<Result<Vec<_>>>()
        })?);
    }
    Ok(mesh)
}
