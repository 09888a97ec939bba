//! Object File Format, Geomview's habits included. A face's own colour wins over those of its vertices.

use super::content::Interpretation;
use super::content::{MeshFile, index};
use super::materials::{Materials, colour_of, full_channel};
use super::text::{self, Line, Words, need};
use super::vertices::Vertices;
use crate::attractor::mesh::Polygons;
use crate::base::{Error, Result, limits};
use std::path::Path;

pub fn parse(bytes: &[u8]) -> Result<MeshFile> {
    let (text, _) = text::read(bytes)?;
    let mut lines = text::lines(&text, '#')
        .map(|line| Line { text: line.text.trim_end_matches(['}', ' ', '\t']), ..line })
        .filter(|line| !line.text.is_empty());
    let header = header(&text)?;
    lines.find(|line| line.number == header.number);

    // The keyword is optional, may have a prefix such as C or N, and may run into the counts.
    let (prefix, rest) = header.text.split_once("OFF").unwrap_or(("", header.text));
    if prefix.contains(['4', 'n']) || rest.contains("BINARY") {
        return Err(Error::new("only three-dimensional OFF text can be read").at_line(header.number));
    }
    let counts =
        if rest.is_empty() { need(&mut lines, format_args!("its counts"))? } else { Line { text: rest, ..header } };
    let (vertex_count, face_count) =
        counts.parse(|words| Ok((words.count(&limits::VERTICES)?, words.count(&limits::FACES)?)))?;

    // With a line for each vertex, whatever follows its coordinates can be skipped unread.
    let has_line_each = lines.clone().count() >= vertex_count + face_count;
    let extras: usize =
        [("N", 3), ("C", 4), ("ST", 2)].iter().filter(|extra| prefix.contains(extra.0)).map(|extra| extra.1).sum();
    let mut vertices = Vertices::default();
    let mut line = Line { text: "", ..counts };
    let (mut words, mut of_vertices, mut of_faces) = (Words::new(""), Vec::new(), Vec::new());
    for number in 1..=vertex_count {
        if has_line_each || words.clone().next().is_none() {
            line = need(&mut lines, format_args!("vertex {number} of {vertex_count}"))?;
            words = Words::new(line.text);
        }
        let vertex = words.vertex().map_err(|error| error.at_line(line.number))?;
        vertices.push(vertex.map_err(|fault| fault.at_line(line.number)));
        if prefix.contains('C') {
            let mut rest = words.clone();
            rest.by_ref().take(if prefix.contains('N') { 3 } else { 0 }).for_each(drop);
            of_vertices.push(rest.channels());
        }
        words.by_ref().take(extras).for_each(drop);
    }
    let mut faces = Polygons::default();
    for number in 1..=face_count {
        faces.push(need(&mut lines, format_args!("face {number} of {face_count}"))?.parse(|words| {
            let size = words.count(&limits::VALENCE)?;
            let corners = (0..size).map(|_| index(words.whole()?, 0, vertex_count)).collect::<Result<Vec<_>>>()?;
            of_faces.push(words.channels());
            Ok(corners)
        })?);
    }
    let mut materials = Materials::new(Path::new(""), Interpretation::AsShown);
    let [vertex_full, face_full] = [&of_vertices, &of_faces].map(|colours| full_channel(colours.iter().flatten()));
    for (face, own) in of_faces.iter().enumerate() {
        let of_vertex = |vertex: u32| Some(colour_of((*of_vertices.get(vertex as usize)?)?, vertex_full));
        let corner = |&vertex: &u32| own.map(|own| colour_of(own, face_full)).or_else(|| of_vertex(vertex));
        materials.colour_face(&faces, face, None, std::iter::empty(), faces.face(face).iter().map(corner));
    }
    Ok(materials.finish(MeshFile { points: vertices.finish(&faces)?, faces, ..MeshFile::default() }))
}

/// Returns the first line, or the rest of one, after Geomview's opening braces and `appearance { … }` block.
fn header(text: &str) -> Result<Line<'_>> {
    // Inside an `appearance` block, this is the number of open braces.
    let mut depth: Option<usize> = None;
    for line in text::lines(text, '#') {
        let mut rest = line.text;
        while let Some(next) = rest.chars().next() {
            depth = match (depth, next) {
                (Some(0 | 1), '}') => None,
                (Some(depth), '}') => Some(depth - 1),
                (Some(depth), '{') => Some(depth + 1),
                (Some(depth), _) => Some(depth),
                (None, _) if rest.starts_with("appearance") => Some(0),
                (None, '{' | '=' | ' ' | '\t') => None,
                (None, _) => return Ok(Line { text: rest, ..line }),
            };
            rest = &rest[next.len_utf8()..];
        }
    }
    Err(Error::new("the file ends before its header"))
}
