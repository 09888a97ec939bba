//! The one error type: a cause, with the file and the place it was found in.

use std::fmt;
use std::path::{Path, PathBuf};

/// A result whose failure is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Bad input or a failed write. It displays as one line: file, place and cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    line: Option<usize>,
    /// The index of the scene object that the error is about.
    object: Option<usize>,
    /// The keys of a scene that may be at fault, the likeliest first, and the index of the region that they are in.
    keys: Box<[&'static str]>,
    region: Option<usize>,
    cause: String,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { file: None, line: None, object: None, keys: Box::default(), region: None, cause: cause.to_string() }
    }

    /// Names the file, unless a nearer one is named already.
    pub(crate) fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.file.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// Names the line, counted from 1, unless the error is placed already.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        if self.file.is_none() {
            self.line.get_or_insert(line);
        }
        self
    }

    /// Drops the line, for an error in text that the user never saw.
    pub(crate) fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    /// Ties the error to one of a scene's `count` objects, unless it is tied to an operand of that.
    pub(crate) fn about_object(self, index: usize, count: usize) -> Self {
        if self.object.is_some() {
            return self;
        }
        let error = Self { object: Some(index), ..self };
        if count > 1 { error.within(format_args!("object {}", index + 1)) } else { error }
    }

    /// Names the keys that may be at fault, unless nearer ones are named already.
    pub(crate) fn about_keys(self, keys: &[&'static str]) -> Self {
        if self.keys.is_empty() { Self { keys: keys.into(), ..self } } else { self }
    }

    pub(crate) fn about_region(self, index: usize) -> Self {
        Self { region: Some(index), ..self }.within(format_args!("region {}", index + 1))
    }

    pub(crate) fn keys(&self) -> &[&'static str] {
        &self.keys
    }

    pub(crate) fn region(&self) -> Option<usize> {
        self.region
    }

    pub(crate) fn object(&self) -> Option<usize> {
        self.object
    }

    /// Names a place that is not a line, such as "object 2".
    pub(crate) fn within(mut self, place: impl fmt::Display) -> Self {
        if self.file.is_none() {
            self.cause = format!("{place}: {}", self.cause);
        }
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A name or a cause may quote the input, which must not break the line or drive the terminal.
        let plain = |text: &str| text.replace(char::is_control, " ");
        if let Some(file) = &self.file {
            write!(f, "{}: ", plain(&file.to_string_lossy()))?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&plain(&self.cause))
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let text = error.to_string();
        Self::new(text.split(" (os error").next().unwrap_or(&text))
    }
}

/// Returns an [`Error`] with a formatted cause. A list before that names the keys of a scene that may be at fault.
macro_rules! bail {
    ([$($key:expr),+], $($text:tt)*) => {
        return Err($crate::base::Error::new(format_args!($($text)*)).about_keys(&[$($key),+]))
    };
    ($($text:tt)*) => { return Err($crate::base::Error::new(format_args!($($text)*))) };
}

/// Returns an [`Error`] unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $($text:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            $crate::base::bail!($($text)*);
        }
    };
}

pub(crate) use {bail, ensure};

/// Writes a count with its noun, as in "1 face" or "2 faces".
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A word in quotes, cut short if it is long.
pub(crate) fn quoted(word: &str) -> String {
    let start: String = word.chars().take(32).collect();
    format!("\"{start}{}\"", if start.len() < word.len() { "…" } else { "" })
}
