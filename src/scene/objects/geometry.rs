//! The enum of all object types. It dereferences to the methods of the type that it holds.

use super::editable::Editable;
use super::object_type::ObjectType;
use super::registry::with_object_types;
use super::types;
use crate::base::error::{Result, ensure};
use crate::base::space::Point;
use std::path::Path;

macro_rules! geometry {
    ($($key:ident: $variant:ident,)*) => {
        #[derive(Debug, Clone, PartialEq)]
        pub enum Geometry {
            $($variant(types::$key::$variant),)*
        }

        impl Geometry {
            /// The names of the TOML tables of all object types.
            pub const KEYS: &[&str] = &[$(stringify!($key)),*];

            /// The name of this object type's TOML table.
            pub fn key(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => stringify!($key),)*
                }
            }

            /// The extensions of the data files that open as an object.
            pub fn extensions() -> Vec<&'static str> {
                [$(types::$key::$variant::extensions()),*].concat()
            }

            /// The geometry for a data file, before it is read.
            pub fn of_file(file: &Path) -> Option<Self> {
                let extension = crate::model::io::extension(file);
                $(if types::$key::$variant::extensions().contains(&extension.as_str()) {
                    return types::$key::$variant::of_file(file.to_owned()).map(Self::$variant);
                })*
                None
            }
        }

        impl std::ops::Deref for Geometry {
            type Target = dyn Editable;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$variant(own) => own,)*
                }
            }
        }

        impl std::ops::DerefMut for Geometry {
            fn deref_mut(&mut self) -> &mut Self::Target {
                match self {
                    $(Self::$variant(own) => own,)*
                }
            }
        }
    };
}

with_object_types!(geometry);

impl Geometry {
    pub fn set_control_points(&mut self, mut points: Vec<Point>) -> Result<()> {
        let count = self.control_points()?.len();
        ensure!(points.len() == count && count > 0, "there are {count} control points, not {}", points.len());
        if self.is_planar() {
            points.iter_mut().for_each(|point| point.z = 0.0);
        }
        self.place_points(points)
    }

    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        let mut parameters = self.parameters();
        let Some(index) = parameters.iter().position(|parameter| parameter.reading.name == name) else {
            const MOST_NAMED: usize = 8;
            let own: String =
                parameters.iter().take(MOST_NAMED).map(|parameter| format!(", {}", parameter.reading.name)).collect();
            crate::base::error::bail!(
                ["animate"],
                "it is none of the things that can be animated here: camera, depth, points, sweep, map N{own}"
            )
        };
        parameters.swap_remove(index).set(value);
        Ok(())
    }

    /// The parameters' present values. Finding them takes a copy, so this is not for every frame.
    pub fn parameter_values(&self) -> Vec<super::parameter::ParameterValue> {
        self.clone().parameters().into_iter().map(|parameter| parameter.reading).collect()
    }

    /// Removes points of a curve, and fails if it could not be built without them.
    pub fn remove_points(&mut self, indices: &std::collections::BTreeSet<usize>) -> Result<()> {
        ensure!(self.can_change_point_count(), "only a curve's points can be removed");
        let enough = self.control_points()?.len().saturating_sub(indices.len());
        for &index in indices.iter().rev() {
            // A span or a symmetry takes several points at once.
            if self.control_points()?.len() > index.max(enough) {
                self.remove_point(index)?;
                self.structure()?;
            }
        }
        Ok(())
    }
}
