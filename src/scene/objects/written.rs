//! An object as a scene file has it: one flat table, and within that the table of its type.

use super::geometry::Geometry;
use super::object::Object;
use super::patterns::Patterns;
use super::region::Region;
use super::registry::with_object_types;
use super::start::{Start, StartChoice, StartMesh, StartVertices};
use super::types;
use super::values::{OnByDefault, is_default, points};
use crate::attractor::ifs::{MapNumbers, Row};
use crate::base::{Colour, Point, list};
use crate::model::io::read::Interpretation;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::path::PathBuf;

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Written::from(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Object {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Written::deserialize(deserializer)?.try_into().map_err(serde::de::Error::custom)
    }
}

fn start_vertices(shape: Start, points: Vec<Point>, lifted: Vec<Row>) -> Result<StartVertices, String> {
    Ok(match (points.is_empty(), lifted.is_empty()) {
        (true, true) => StartVertices::Automatic,
        (true, false) => StartVertices::Lifted(lifted),
        (false, false) if shape.takes_vertices() => return Err("give either start_points or start_lifted".into()),
        (false, _) => StartVertices::InSpace(points),
    })
}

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

        impl TryFrom<Written> for Object {
            type Error = String;

            fn try_from(written: Written) -> Result<Self, String> {
                let mut given = [$(written.$key.map(Geometry::$variant)),*].into_iter().flatten();
                let Some(geometry) = given.next() else {
                    return Err(format!("an object needs one of the tables {}", Geometry::KEYS.join(", ")));
                };
                if let Some(other) = given.next() {
                    let (one, other) = (geometry.key(), other.key());
                    return Err(format!("this object has both {one} and {other}: begin each object with a line [[object]]"));
                }
                let Written { name, hidden, depth, compare, colour, off, never, off_by_level, regions, .. } = written;
                let (power, sweep, sweep_from) = (written.power.unwrap_or(1), written.sweep.unwrap_or(1.0), written.sweep_from);
                let patterns = Patterns { power, off, never, off_by_level, regions, sweep, sweep_from, ..Patterns::default() };
                let interpretation = Interpretation::of(written.start_as_shown.0);
                let start = StartChoice {
                    shape: written.start,
                    vertices: start_vertices(written.start, written.start_points, written.start_lifted)?,
                    mesh: written.start_file.map(|file| StartMesh { file, interpretation, content: None }),
                    condense: written.condense,
                };
                Ok(Self { name, hidden, patterns, depth, start, compare, colour, ..Self::new(geometry) })
            }
        }

        impl From<Object> for Written {
            fn from(object: Object) -> Self {
                let Object { name, hidden, patterns, depth, start, compare, colour, .. } = object;
                let Patterns { power, off, never, off_by_level, regions, sweep, sweep_from, .. } = patterns;
                let common = Self {
                    name, hidden, off, never, off_by_level, regions, sweep_from, depth, compare, colour,
                    power: (power != 1).then_some(power),
                    sweep: (sweep != 1.0).then_some(sweep),
                    start: start.shape,
                    start_points: start.points().to_vec(),
                    start_lifted: start.lifted().to_vec(),
                    start_file: start.file().cloned(),
                    start_as_shown: OnByDefault(start.mesh.is_none_or(|mesh| mesh.interpretation == Interpretation::AsShown)),
                    condense: start.condense,
                    ..Self::default()
                };
                match (*object.geometry).clone() {
                    $(Geometry::$variant(table) => Self { $key: Some(table), ..common },)*
                }
            }
        }
    };
}

with_object_types!(geometry_tables);
