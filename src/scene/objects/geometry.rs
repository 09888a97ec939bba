//! The enum of all object types. It dereferences to the methods of the type that it holds.

use super::data_file::FromDataFile;
use super::editable::Editable;
use super::parameter::ParameterValue;
use super::registry::with_object_types;
use super::types;
use crate::base::{Point, Result, bail, ensure};
use crate::model::io::extension;
use crate::model::io::read::MeshFile;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

macro_rules! geometry {
    ($($key:ident: $variant:ident,)*) => {
        #[derive(Debug, Clone, PartialEq)]
        #[allow(clippy::large_enum_variant, reason = "an object holds it behind a pointer")]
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

/// Hands the methods of [`FromDataFile`] on to the types that have them. The other types name no file.
macro_rules! data_files {
    ($($key:ident: $variant:ident,)*) => {
        impl Geometry {
            /// The extensions of the data files that open as an object.
            pub fn extensions() -> Vec<&'static str> {
                [$(types::$key::$variant::EXTENSIONS),*].concat()
            }

            /// The geometry for a data file, before it is read.
            pub fn of_file(file: &Path) -> Option<Self> {
                $(if types::$key::$variant::EXTENSIONS.contains(&extension(file).as_str()) {
                    let own = types::$key::$variant { file: Some(file.to_owned()), ..Default::default() };
                    return Some(Self::$variant(own));
                })*
                None
            }

            pub fn file(&self) -> Option<&PathBuf> {
                match self { $(Self::$variant(own) => own.file.as_ref(),)* _ => None }
            }

            pub fn file_mut(&mut self) -> Option<&mut PathBuf> {
                match self { $(Self::$variant(own) => own.file.as_mut(),)* _ => None }
            }

            pub fn read_file(&mut self) -> Result<()> {
                match self { $(Self::$variant(own) => own.read_file(),)* _ => Ok(()) }
            }

            pub fn embed_file(&mut self) -> Result<()> {
                match self { $(Self::$variant(own) => own.embed_file(),)* _ => Ok(()) }
            }

            pub fn mesh_file(&self) -> Option<&MeshFile> {
                match self { $(Self::$variant(own) => own.mesh_file(),)* _ => None }
            }
        }
    };
}

data_files! { patches: Patches, mesh: MeshObject, affine: Affine, }

impl Geometry {
    pub fn set_control_points(&mut self, mut points: Vec<Point>) -> Result<()> {
        let count = self.control_points()?.len();
        ensure!(points.len() == count && count > 0, "there are {count} control points, not {}", points.len());
        if self.is_planar() {
            points.iter_mut().for_each(|point| point.z = 0.0);
        }
        self.place_points(points)
    }

    /// Returns one weight per control point for a rational shape, and otherwise none.
    pub fn weights(&self) -> &[f64] {
        self.point_weights().unwrap_or_default()
    }

    /// Whether the numbers of faces and points mean the same in both geometries.
    pub fn has_the_cage_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::MeshObject(own), Self::MeshObject(other)) => own.has_the_cage_of(other),
            _ => self.face_count() == other.face_count(),
        }
    }

    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        let mut parameters = self.parameters();
        let Some(index) = parameters.iter().position(|parameter| parameter.reading.name == name) else {
            const MOST_NAMED: usize = 8;
            let own: String =
                parameters.iter().take(MOST_NAMED).map(|parameter| format!(", {}", parameter.reading.name)).collect();
            bail!(
                ["animate"],
                "it is none of the things that can be animated here: camera, depth, points, sweep, map N{own}"
            )
        };
        parameters.swap_remove(index).set(value);
        Ok(())
    }

    /// The parameters' present values. Finding them takes a copy, so this is not for every frame.
    pub fn parameter_values(&self) -> Vec<ParameterValue> {
        self.clone().parameters().into_iter().map(|parameter| parameter.reading).collect()
    }

    /// Removes points of a curve, and fails if it could not be built without them.
    pub fn remove_points(&mut self, indices: &BTreeSet<usize>) -> Result<()> {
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
