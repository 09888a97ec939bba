//! An object as a scene file has it: one flat table, and within that the table of its type.

use super::geometry::Geometry;
use super::object::Object;
use super::patterns::Patterns;
use super::region::Region;
use super::registry::with_object_types;
use super::start::{Start, StartChoice, StartMesh};
use super::types;
use super::values::{OnByDefault, is_default, points};
use crate::attractor::ifs::{MapNumbers, Row};
use crate::base::{Colour, Point, list};
use crate::model::io::read::Interpretation;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::path::PathBuf;

/// Declares the TOML table under which each object type is written. A table for each, and not a
/// `type` key, lets the parser give the line of a wrong key.
macro_rules! geometry_tables {
    ($($key:ident: $variant:ident,)*) => {
        #[derive(Default, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        struct Written {
            #[serde(skip_serializing_if = "is_default")]
            name: String,
            #[serde(skip_serializing_if = "is_default")]
            hidden: bool,
            power: Option<u32>,
            #[serde(skip_serializing_if = "is_default", deserialize_with = "list")]
            off: Vec<usize>,
            #[serde(skip_serializing_if = "is_default")]
            never: Vec<MapNumbers>,
            #[serde(skip_serializing_if = "is_default")]
            off_by_level: Vec<MapNumbers>,
            sweep: Option<f64>,
            sweep_from: Option<u32>,
            depth: Option<f64>,
            #[serde(skip_serializing_if = "is_default")]
            start: Start,
            #[serde(with = "points", skip_serializing_if = "is_default")]
            start_points: Vec<Point>,
            #[serde(skip_serializing_if = "is_default")]
            start_lifted: Vec<Row>,
            start_file: Option<PathBuf>,
            #[serde(skip_serializing_if = "is_default")]
            start_as_shown: OnByDefault,
            #[serde(skip_serializing_if = "is_default")]
            condense: bool,
            #[serde(skip_serializing_if = "is_default")]
            compare: bool,
            colour: Option<Colour>,
            $($key: Option<types::$key::$variant>,)*
            #[serde(rename = "region", skip_serializing_if = "is_default", deserialize_with = "list")]
            regions: Vec<Region>,
        }

        impl<'de> Deserialize<'de> for Object {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let written = Written::deserialize(deserializer)?;
                let mut given = [$(written.$key.map(Geometry::$variant)),*].into_iter().flatten();
                let Some(geometry) = given.next() else {
                    let cause = format!("an object needs one of the tables {}", Geometry::KEYS.join(", "));
                    return Err(Error::custom(cause));
                };
                if let Some(other) = given.next() {
                    let (one, other) = (geometry.key(), other.key());
                    let cause = format!("this object has both {one} and {other}: begin each object with a line [[object]]");
                    return Err(Error::custom(cause));
                }
                let Written { name, hidden, depth, compare, colour, off, never, off_by_level, regions, .. } = written;
                let (power, sweep, sweep_from) = (written.power.unwrap_or(1), written.sweep.unwrap_or(1.0), written.sweep_from);
                let patterns = Patterns { power, off, never, off_by_level, regions, sweep, sweep_from, ..Patterns::default() };
                let interpretation = Interpretation::of(written.start_as_shown.0);
                let start = StartChoice {
                    shape: written.start,
                    points: written.start_points,
                    lifted: written.start_lifted,
                    mesh: written.start_file.map(|file| StartMesh { file, interpretation, content: None }),
                    condense: written.condense,
                };
                Ok(Self { name, hidden, patterns, depth, start, compare, colour, ..Self::new(geometry) })
            }
        }

        impl Serialize for Object {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let Object { name, hidden, patterns, depth, start, compare, colour, .. } = self.clone();
                let Patterns { power, off, never, off_by_level, regions, sweep, sweep_from, .. } = patterns;
                let common = Written {
                    name, hidden, off, never, off_by_level, regions, sweep_from, depth, compare, colour,
                    power: (power != 1).then_some(power),
                    sweep: (sweep != 1.0).then_some(sweep),
                    start: start.shape,
                    start_points: start.points.clone(),
                    start_lifted: start.lifted.clone(),
                    start_file: start.file().cloned(),
                    start_as_shown: OnByDefault(start.mesh.is_none_or(|mesh| mesh.interpretation == Interpretation::AsShown)),
                    condense: start.condense,
                    ..Written::default()
                };
                match (*self.geometry).clone() {
                    $(Geometry::$variant(table) => Written { $key: Some(table), ..common }.serialize(serializer),)*
                }
            }
        }
    };
}

with_object_types!(geometry_tables);
