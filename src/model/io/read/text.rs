//! Text as people save it: any common encoding, any line ending. Every text format comes through here.

use super::vertices::FileVertex;
use crate::base::limits::{self, Limit};
use crate::base::{Error, Point, Result, bail, ensure, quoted};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use std::borrow::Cow;

/// Returns the encoding of a file: that of its byte-order mark, or UTF-8, or else the likeliest of the older ones.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return marked;
    }
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // A mesh is nearly all digits, which would take long and tell nothing.
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
        detector.feed(line, false);
    }
    detector.guess(None, Utf8Detection::Deny)
}

/// Decodes a text file and returns its encoding too, unless [`check`] refuses it.
pub fn read(bytes: &[u8]) -> Result<(Cow<'_, str>, &'static Encoding)> {
    let encoding = encoding(bytes);
    let text = decode_as(bytes, encoding);
    check(&text)?;
    Ok((text, encoding))
}

/// Refuses text with a NUL in its first two characters, as UTF-16 has when it lacks its byte-order mark.
/// A later NUL does no harm: some programs leave one at the end of a name.
pub fn check(text: &str) -> Result<()> {
    ensure!(
        !text.chars().take(2).any(|character| character == '\0'),
        "it has NUL characters, so it is binary or UTF-16 without a byte-order mark: save it as UTF-8 text"
    );
    Ok(())
}

/// Decodes any bytes, with `\n` for every line ending and without a closing Ctrl-Z or NUL padding.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_as(bytes, encoding(bytes))
}

fn decode_as<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Cow<'a, str> {
    let text = encoding.decode_with_bom_removal(bytes).0;
    let body = text.trim_end();
    if !body.ends_with(['\x1a', '\0']) && !text.contains('\r') && !text.starts_with('\u{feff}') {
        return text;
    }
    let body = body.trim_start_matches('\u{feff}').trim_end_matches(['\x1a', '\0']);
    body.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
}

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    /// Parses the line's words, naming the line in any error.
    pub fn parse<T>(self, parse: impl FnOnce(&mut Words<'a>) -> Result<T>) -> Result<T> {
        parse(&mut Words::new(self.text)).map_err(|error| error.at_line(self.number))
    }
}

pub fn lines(text: &str, comment: char) -> impl Iterator<Item = Line<'_>> + Clone {
    let line = move |(number, whole)| Line {
        number,
        text: str::split_once(whole, comment).map_or(whole, |(before, _)| before).trim(),
    };
    (1..).zip(text.lines()).map(line).filter(|line| !line.text.is_empty())
}

/// The next line, which must exist.
pub fn need<'a>(lines: &mut impl Iterator<Item = Line<'a>>, what: std::fmt::Arguments) -> Result<Line<'a>> {
    lines.next().ok_or_else(|| Error::new(format_args!("the file ends before {what}")))
}

#[derive(Clone)]
pub struct Words<'a>(std::str::SplitWhitespace<'a>);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        self.0.next()
    }
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(text.split_whitespace())
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| Error::new(format_args!("the line ends where {what} should be")))
    }

    pub fn number(&mut self) -> Result<f64> {
        number(self.word("a number")?)
    }

    pub fn whole(&mut self) -> Result<i64> {
        whole(self.word("a whole number")?)
    }

    /// A count, checked against its limit.
    pub fn count(&mut self, limit: &Limit) -> Result<usize> {
        let count = self.whole()?;
        ensure!(count >= 0, "a count cannot be {count}");
        limit.check(count).map(|()| count as usize)
    }

    pub fn point(&mut self) -> Result<Point> {
        Ok(Point::new(self.number()?, self.number()?, self.number()?))
    }

    /// The next word, if it is a number. A colour that is not there is no error.
    pub fn channel(&mut self) -> Option<f64> {
        self.next()?.parse().ok()
    }

    pub fn channels(&mut self) -> Option<[f64; 3]> {
        Some([self.channel()?, self.channel()?, self.channel()?])
    }

    /// See [`vertex`].
    pub fn vertex(&mut self) -> Result<FileVertex> {
        vertex([self.word("a number")?, self.word("a number")?, self.word("a number")?])
    }

    pub fn end(&mut self) -> Result<()> {
        self.next().map_or(Ok(()), |word| Err(Error::new(format_args!("the line should end before {}", quoted(word)))))
    }
}

/// The ways to read a name that runs to the end of its line, the likelier first. 3ds Max calls a material `Material #25`,
/// so a `#` begins a comment only where it stands alone, or where no digit follows and the name means nothing with it.
pub fn readings_of_a_name(rest: &str) -> [&str; 2] {
    let stands_alone = |&(at, _): &(usize, &str)| {
        rest[..at].chars().next_back().is_none_or(char::is_whitespace)
            && rest[at + 1..].chars().next().is_none_or(char::is_whitespace)
    };
    let is_no_number = |&(at, _): &(usize, &str)| !rest[at + 1..].starts_with(|own: char| own.is_ascii_digit());
    let ends = [
        rest.match_indices('#').find(stands_alone).map(|(at, _)| at),
        rest.match_indices('#').find(is_no_number).map(|(at, _)| at),
    ];
    ends.map(|end| rest[..end.unwrap_or(rest.len())].trim())
}

/// A line's keyword, and all that follows it.
pub fn first_word(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()))
}

pub fn number(word: &str) -> Result<f64> {
    match word.parse::<f64>() {
        Ok(value) if value.abs() < limits::COORDINATE => Ok(value),
        Ok(_) => bail!("{} is not a finite number below {:e}", quoted(word), limits::COORDINATE),
        Err(_) if !word.ends_with(',') && word.replacen(',', ".", 1).parse::<f64>().is_ok() => {
            bail!("{} has a decimal comma: write numbers with a point", quoted(word))
        }
        Err(_) => bail!("{} is not a number", quoted(word)),
    }
}

/// Whether a word is a number, or how a program prints one that is not finite: `nan`, `-nan(ind)`, `1.#INF`.
pub fn is_float(word: &str) -> bool {
    word.parse::<f64>().is_ok() || word.contains("nan(") || word.contains(".#")
}

/// Three coordinates. A word that is no number is an error, and one that is not finite only spoils the vertex.
pub fn vertex(words: [&str; 3]) -> Result<FileVertex> {
    match words.map(number) {
        [Ok(x), Ok(y), Ok(z)] => Ok(Ok(Point::new(x, y, z))),
        [x, y, z] => {
            words.iter().filter(|word| !is_float(word)).try_for_each(|word| number(word).map(drop))?;
            Ok(x.and(y).and(z).map(|_| Point::zeros()))
        }
    }
}

pub fn whole(word: &str) -> Result<i64> {
    word.parse().or_else(|_| match number(word)? {
        value if value.fract() == 0.0 => Ok(value as i64),
        _ => bail!("{} is not a whole number", quoted(word)),
    })
}
