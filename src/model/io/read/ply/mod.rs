//! The Stanford polygon format, as text or in either byte order.

mod colours;

use super::content::Interpretation;
use super::content::{MeshFile, index, strip_triangles};
use super::materials::Materials;
use super::scalar::Scalar;
use super::text::{self, Line, Words};
use super::vertices::{Vertices, finite_point};
use crate::attractor::mesh::Polygons;
use crate::base::{Error, Point, Result, bail, ensure, limits, quoted};
use colours::{ColourProperty, FileColours};
use std::path::Path;

impl Scalar {
    fn named(name: &str) -> Result<Self> {
        Ok(match name {
            "char" | "int8" => Self::Signed(1),
            "short" | "int16" => Self::Signed(2),
            "int" | "int32" => Self::Signed(4),
            "uchar" | "uint8" => Self::Unsigned(1),
            "ushort" | "uint16" => Self::Unsigned(2),
            "uint" | "uint32" => Self::Unsigned(4),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => bail!("{} is not a PLY type", quoted(name)),
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Axis(usize),
    Corners,
    /// Triangle strips, with −1 between one and the next.
    Strips,
    Colour(ColourProperty),
    Unused,
}

struct Property {
    role: Role,
    length: Option<Scalar>,
    value: Scalar,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

struct Header {
    format: Format,
    elements: Vec<Element>,
    /// The image files that its comments name.
    textures: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Text,
    Binary { big_endian: bool },
}

/// The values after the header.
trait Values {
    /// Reads the next value. One that is not `used` need not be a number at all.
    fn next(&mut self, scalar: Scalar, used: bool) -> Result<f64>;
    fn locate(&self, error: Error) -> Error;
}

struct Binary<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl Values for Binary<'_> {
    fn next(&mut self, scalar: Scalar, _: bool) -> Result<f64> {
        let Some(bytes) = self.rest.split_off(..scalar.size()) else { bail!("the file ends too soon") };
        Ok(if self.big_endian { scalar.decode(bytes.iter()) } else { scalar.decode(bytes.iter().rev()) })
    }

    fn locate(&self, error: Error) -> Error {
        error
    }
}

struct Text<'a, L> {
    lines: L,
    words: Words<'a>,
    line: usize,
}

impl<'a, L: Iterator<Item = Line<'a>>> Values for Text<'a, L> {
    fn next(&mut self, _: Scalar, used: bool) -> Result<f64> {
        loop {
            if let Some(word) = self.words.next() {
                return match text::number(word) {
                    _ if !used => Ok(0.0),
                    Err(_) if text::is_float(word) => Ok(word.parse().unwrap_or(f64::NAN)),
                    read => read,
                };
            }
            let Some(line) = self.lines.next() else { bail!("the file ends too soon") };
            self.words = Words::new(line.text);
            self.line = line.number;
        }
    }

    fn locate(&self, error: Error) -> Error {
        error.at_line(self.line)
    }
}

/// The textures that the file names are beside its `path`.
pub fn parse(bytes: &[u8], path: &Path) -> Result<MeshFile> {
    const END: &[u8] = b"end_header";
    // The keyword must begin a line, since a comment may hold it too. UTF-16 text has no match here.
    let is_end = |window: &[u8]| window[0].is_ascii_whitespace() && &window[1..] == END;
    let mut ends = bytes.windows(END.len() + 1).enumerate().filter(|(_, window)| is_end(window)).map(|(at, _)| at + 1);
    let begins_line =
        |at: &usize| matches!(bytes[..*at].iter().rfind(|b| !matches!(b, b' ' | b'\t')), Some(b'\n' | b'\r'));
    if let Some(end) = ends.find(begins_line).map(|at| at + END.len()) {
        let head = text::decode(&bytes[..end]);
        let header = header(&mut text::lines(&head, '\0'))?;
        if let Format::Binary { big_endian } = header.format {
            let mut rest = &bytes[end..];
            while let [b' ' | b'\t', after @ ..] = rest {
                rest = after;
            }
            let rest = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
            return body(&header, path, &mut Binary { rest, big_endian });
        }
    }
    let (text, _) = text::read(bytes)?;
    let mut lines = text::lines(&text, '\0');
    let header = header(&mut lines)?;
    ensure!(header.format == Format::Text, "the binary data has been re-encoded as text, which destroys it");
    body(&header, path, &mut Text { lines, words: Words::new(""), line: 1 })
}

fn header<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Result<Header> {
    ensure!(
        lines.next().is_some_and(|line| line.text.eq_ignore_ascii_case("ply")),
        "a PLY file must begin with \"ply\""
    );
    let (mut format, mut elements, mut textures) = (Format::Text, Vec::<Element>::new(), Vec::new());
    loop {
        let line = text::need(lines, format_args!("\"end_header\""))?;
        if line.text == "end_header" {
            return Ok(Header { format, elements, textures });
        }
        line.parse(|words| {
            match (words.next(), elements.last_mut()) {
                (Some("format"), _) => {
                    format = match words.word("the format")? {
                        "ascii" => Format::Text,
                        "binary_little_endian" => Format::Binary { big_endian: false },
                        "binary_big_endian" => Format::Binary { big_endian: true },
                        other => bail!("{} is not a PLY format", quoted(other)),
                    }
                }
                (Some("element"), _) => {
                    let name = words.word("the element's name")?.to_owned();
                    let limit = match name.as_str() {
                        "vertex" => &limits::VERTICES,
                        "face" => &limits::FACES,
                        _ => &limits::FILE_BYTES,
                    };
                    elements.push(Element { count: words.count(limit)?, name, properties: Vec::new() });
                }
                (Some("comment"), _) if words.next().is_some_and(|word| word.eq_ignore_ascii_case("TextureFile")) => {
                    textures.push(text::first_word(text::first_word(line.text).1).1.to_owned());
                }
                (Some("property"), Some(element)) => element.properties.push(property(&element.name, words)?),
                (Some("property"), None) => bail!("a property must follow an element"),
                _ => {}
            }
            Ok(())
        })?;
    }
}

fn property(element: &str, words: &mut Words) -> Result<Property> {
    let (length, value) = match words.word("a type")? {
        "list" => (Some(Scalar::named(words.word("a type")?)?), Scalar::named(words.word("a type")?)?),
        name => (None, Scalar::named(name)?),
    };
    let role = match (element, words.word("the property's name")?, length) {
        ("vertex", "x", None) => Role::Axis(0),
        ("vertex", "y", None) => Role::Axis(1),
        ("vertex", "z", None) => Role::Axis(2),
        ("face", "vertex_index" | "vertex_indices", Some(_)) => Role::Corners,
        ("tristrips", "vertex_index" | "vertex_indices", Some(_)) => Role::Strips,
        (_, name, _) => ColourProperty::named(element, name, length.is_some()).map_or(Role::Unused, Role::Colour),
    };
    Ok(Property { role, length, value })
}

/// The elements that have been read so far.
#[derive(Default)]
struct Body {
    vertices: Vertices,
    faces: Polygons,
    /// The corners of the face or strip that is being read.
    corners: Vec<u32>,
    point: Point,
    colours: FileColours,
}

impl Body {
    fn read(&mut self, property: &Property, vertex_count: usize, values: &mut impl Values) -> Result<()> {
        let length = property.length.map_or(Ok(1.0), |length| values.next(length, true))?;
        ensure!(length >= 0.0 && length.fract() == 0.0, "a list cannot have {length} entries");
        if property.role == Role::Corners {
            limits::VALENCE.check_estimate(length)?;
        }
        for _ in 0..length as u64 {
            let value = values.next(property.value, property.role != Role::Unused)?;
            match property.role {
                Role::Axis(axis) => self.point[axis] = value,
                Role::Strips if value == -1.0 || value == f64::from(u32::MAX) => self.end_strip()?,
                Role::Corners | Role::Strips => {
                    ensure!(value.fract() == 0.0, "{value} is not the number of a vertex");
                    self.corners.push(index(value as i64, 0, vertex_count)?);
                }
                Role::Colour(own) => self.colours.take(own, property.value, value),
                Role::Unused => {}
            }
        }
        if property.role == Role::Strips { self.end_strip() } else { Ok(()) }
    }

    fn end_strip(&mut self) -> Result<()> {
        limits::FACES.check(self.faces.len() + strip_triangles(&self.corners).count())?;
        strip_triangles(&self.corners).for_each(|triangle| self.faces.push(triangle));
        self.corners.clear();
        Ok(())
    }
}

fn body(Header { elements, textures, .. }: &Header, path: &Path, values: &mut impl Values) -> Result<MeshFile> {
    let vertex_count = elements.iter().filter(|element| element.name == "vertex").map(|element| element.count).sum();
    let mut body = Body::default();
    for element in elements {
        let has = |role| element.properties.iter().any(|property| property.role == role);
        ensure!(element.name != "vertex" || (0..3).all(|axis| has(Role::Axis(axis))), "its vertices need x, y and z");
        ensure!(
            element.name != "face" || element.count == 0 || has(Role::Corners),
            "its faces need a list named vertex_indices"
        );
        for number in 1..=if element.properties.is_empty() { 0 } else { element.count } {
            let outcome = element.properties.iter().try_for_each(|property| body.read(property, vertex_count, values));
            let locate = |error: Error| {
                values.locate(error.within(format_args!("{} {number} of {}", element.name, element.count)))
            };
            outcome.map_err(locate)?;
            match element.name.as_str() {
                "vertex" => {
                    body.vertices.push(finite_point(body.point).map_err(locate));
                    body.colours.end_vertex();
                }
                "face" => {
                    body.colours.end_face(body.faces.len());
                    body.faces.push(body.corners.drain(..));
                }
                _ => {}
            }
        }
    }
    let mut materials = Materials::new(path, Interpretation::AsShown);
    body.colours.finish(&body.faces, textures, &mut materials);
    let points = body.vertices.finish(&body.faces)?;
    Ok(materials.finish(MeshFile { points, faces: body.faces, ..MeshFile::default() }))
}
