//! The Stanford polygon format, as text or in either byte order.

use super::text::{self, Line, Words};
use super::{MeshFile, finite, index};
use crate::error::{Error, Result, bail, ensure};
use crate::ifs::Point;
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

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
            _ => bail!("{} is not a PLY type", text::quoted(name)),
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Axis(usize),
    Corners,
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

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Text,
    Binary { big_endian: bool },
}

/// The values after the header.
trait Values {
    /// A value that is not `used` need not be a finite number.
    fn next(&mut self, scalar: Scalar, used: bool) -> Result<f64>;
    fn place(&self, error: Error) -> Error;
}

struct Binary<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl Values for Binary<'_> {
    fn next(&mut self, scalar: Scalar, used: bool) -> Result<f64> {
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let Some(bytes) = self.rest.split_off(..size) else { bail!("the file ends too soon") };
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) };
        let value = match scalar {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(_) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        };
        if used { finite(value) } else { Ok(value) }
    }

    fn place(&self, error: Error) -> Error {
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
                return if used { text::number(word) } else { Ok(0.0) };
            }
            let Some(line) = self.lines.next() else { bail!("the file ends too soon") };
            (self.words, self.line) = (Words::new(line.text), line.number);
        }
    }

    fn place(&self, error: Error) -> Error {
        error.at_line(self.line)
    }
}

pub fn parse(bytes: &[u8]) -> Result<MeshFile> {
    const END: &[u8] = b"end_header";
    // The keyword must begin a line, since a comment may hold it too. UTF-16 text has no match here.
    let is_end = |window: &[u8]| window[0].is_ascii_whitespace() && &window[1..] == END;
    let mut ends = bytes.windows(END.len() + 1).enumerate().filter(|(_, window)| is_end(window)).map(|(at, _)| at + 1);
    let begins_line =
        |at: &usize| matches!(bytes[..*at].iter().rfind(|b| !matches!(b, b' ' | b'\t')), Some(b'\n' | b'\r'));
    if let Some(end) = ends.find(begins_line).map(|at| at + END.len()) {
        let head = text::decode(&bytes[..end]);
        if let (Format::Binary { big_endian }, elements) = header(&mut text::lines(&head, '\0'))? {
            let mut rest = &bytes[end..];
            while let [b' ' | b'\t', after @ ..] = rest {
                rest = after;
            }
            let rest = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
            return body(&elements, &mut Binary { rest, big_endian });
        }
    }
    let text = text::decode(bytes);
    let mut lines = text::lines(&text, '\0');
    let (format, elements) = header(&mut lines)?;
    ensure!(format == Format::Text, "the binary data has been re-encoded as text, which destroys it");
    body(&elements, &mut Text { lines, words: Words::new(""), line: 1 })
}

fn header<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Result<(Format, Vec<Element>)> {
    ensure!(
        lines.next().is_some_and(|line| line.text.eq_ignore_ascii_case("ply")),
        "a PLY file must begin with \"ply\""
    );
    let (mut format, mut elements) = (Format::Text, Vec::<Element>::new());
    loop {
        let line = text::need(lines, format_args!("\"end_header\""))?;
        if line.text == "end_header" {
            return Ok((format, elements));
        }
        line.parse(|words| {
            match (words.next(), elements.last_mut()) {
                (Some("format"), _) => {
                    format = match words.word("the format")? {
                        "ascii" => Format::Text,
                        "binary_little_endian" => Format::Binary { big_endian: false },
                        "binary_big_endian" => Format::Binary { big_endian: true },
                        other => bail!("{} is not a PLY format", text::quoted(other)),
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
        _ => Role::Unused,
    };
    Ok(Property { role, length, value })
}

fn body(elements: &[Element], values: &mut impl Values) -> Result<MeshFile> {
    let vertices = elements.iter().filter(|element| element.name == "vertex").map(|element| element.count).sum();
    let (mut mesh, mut corners) = (MeshFile::default(), Vec::new());
    for element in elements {
        let has = |role| element.properties.iter().any(|property| property.role == role);
        ensure!(element.name != "vertex" || (0..3).all(|axis| has(Role::Axis(axis))), "its vertices need x, y and z");
        ensure!(
            element.name != "face" || element.count == 0 || has(Role::Corners),
            "its faces need a list named vertex_indices"
        );
        for number in 1..=if element.properties.is_empty() { 0 } else { element.count } {
            let mut point = Point::zeros();
            let read = |property: &Property| -> Result<()> {
                let length = property.length.map_or(Ok(1.0), |length| values.next(length, true))?;
                ensure!(length >= 0.0 && length.fract() == 0.0, "a list cannot have {length} entries");
                if property.role == Role::Corners {
                    limits::VALENCE.check_estimate(length)?;
                }
                for _ in 0..length as u64 {
                    let value = values.next(property.value, property.role != Role::Unused)?;
                    match property.role {
                        Role::Axis(axis) => point[axis] = value,
                        Role::Corners if value.fract() == 0.0 => corners.push(index(value as i64, 0, vertices)?),
                        Role::Corners => bail!("{value} is not the number of a vertex"),
                        Role::Unused => {}
                    }
                }
                Ok(())
            };
            let outcome = element.properties.iter().try_for_each(read);
            outcome.map_err(|error| {
                values.place(error.within(format_args!("{} {number} of {}", element.name, element.count)))
            })?;
            match element.name.as_str() {
                "vertex" => mesh.points.push(point),
                "face" => mesh.faces.push(corners.drain(..)),
                _ => {}
            }
        }
    }
    Ok(mesh)
}
