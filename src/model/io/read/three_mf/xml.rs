//! XML as a flat run of elements, which is all that 3MF needs.

use crate::base::{Error, Result, bail};
use crate::model::io::read::text;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;

pub struct Element<'a>(BytesStart<'a>);

fn unsound(error: impl std::fmt::Display) -> Error {
    Error::new(format_args!("it is not sound XML: {error}"))
}

impl Element<'_> {
    /// Returns the name with any prefix, so that an extension's elements are not taken for the core's.
    pub fn name(&self) -> &[u8] {
        self.0.name().into_inner()
    }

    pub fn local_name(&self) -> &[u8] {
        self.0.local_name().into_inner()
    }

    /// Returns the value of an attribute, whatever its prefix.
    pub fn text(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        self.text_of_any(&[name])
    }

    pub fn text_of_any(&self, names: &[&str]) -> Result<Option<Cow<'_, str>>> {
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(unsound)?;
            if names.iter().any(|name| attribute.key.local_name().as_ref() == name.as_bytes()) {
                return attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0).map(Some).map_err(unsound);
            }
        }
        Ok(None)
    }

    pub fn whole(&self, name: &str) -> Result<i64> {
        text::whole(self.need(name)?.trim())
    }

    pub fn need(&self, name: &str) -> Result<Cow<'_, str>> {
        match self.text(name)? {
            Some(value) => Ok(value),
            None => bail!("a {} has no \"{name}\"", String::from_utf8_lossy(self.name())),
        }
    }
}

/// Visits each element as it opens, naming its line in any error. No entity is ever fetched or expanded.
pub fn each_element(bytes: &[u8], mut visit: impl FnMut(&Element) -> Result<()>) -> Result<()> {
    let (text, _) = text::read(bytes)?;
    let mut reader = quick_xml::Reader::from_str(&text);
    let mut open = 0;
    loop {
        let outcome = match reader.read_event() {
            Ok(Event::Start(start)) => {
                open += 1;
                visit(&Element(start))
            }
            Ok(Event::Empty(start)) => visit(&Element(start)),
            Ok(Event::End(_)) => {
                open -= 1;
                Ok(())
            }
            Ok(Event::Eof) if open == 0 => return Ok(()),
            Ok(Event::Eof) => Err(unsound("it is cut short")),
            Ok(_) => Ok(()),
            Err(error) => Err(unsound(error)),
        };
        if let Err(error) = outcome {
            let breaks = text.bytes().take(reader.buffer_position() as usize).filter(|&byte| byte == b'\n').count();
            return Err(error.within(format_args!("line {}", breaks + 1)));
        }
    }
}
