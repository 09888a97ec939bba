//! The cage that was fitted to a mesh, as a scene holds it.

use super::MeshObject;
use crate::attractor::mesh::{Corner, Crease, Polygons};
use crate::attractor::schemes::multiresolution::Offsets;
use crate::base::{Point, list};
use crate::model::fit::Deviation;
use crate::model::texturing::ModelColours;
use crate::scene::objects::moves::{Moved, moves, with_moves};
use crate::scene::objects::values::{OnByDefault, Shared, is_default, points};
use serde::de::{Error, Unexpected};
use serde::{Deserialize, Deserializer, Serialize};
use std::sync::Arc;

/// About how many faces a fitted cage should have.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Faces {
    /// The fit chooses the number, and puts it in this value's place.
    Auto,
    #[serde(untagged)]
    About(usize),
}

impl Faces {
    pub const AUTO: &str = "auto";

    pub fn count(self) -> Option<usize> {
        if let Self::About(count) = self { Some(count) } else { None }
    }
}

impl<'de> Deserialize<'de> for Faces {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl serde::de::Visitor<'_> for Visitor {
            type Value = Faces;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                write!(f, "a number of faces, or \"{}\"", Faces::AUTO)
            }

            fn visit_i64<E: Error>(self, count: i64) -> Result<Faces, E> {
                self.visit_u64(count.try_into().map_err(|_| E::invalid_value(Unexpected::Signed(count), &Self))?)
            }

            fn visit_u64<E: Error>(self, count: u64) -> Result<Faces, E> {
                Ok(Faces::About(count.try_into().unwrap_or(usize::MAX)))
            }

            fn visit_str<E: Error>(self, word: &str) -> Result<Faces, E> {
                match word {
                    Faces::AUTO => Ok(Faces::Auto),
                    _ => Err(E::invalid_value(Unexpected::Str(word), &self)),
                }
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

/// A fit's result, with any edits since. It is saved, so that the shape does not depend on how a release fits.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FittedCage {
    /// The mesh's `fit`, `wrap` and `crease_angle` when the cage was made. Changing any of them asks for a new cage.
    pub fit: usize,
    #[serde(default, skip_serializing_if = "is_default")]
    pub wrap: bool,
    pub crease_angle: Option<f64>,
    #[serde(with = "points")]
    pub points: Vec<Point>,
    /// Where the fit put each point that has been moved since.
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "list")]
    pub unmoved: Vec<Moved>,
    pub faces: Arc<Polygons>,
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "list")]
    pub creases: Vec<Crease>,
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "list")]
    pub corners: Vec<Corner>,
    /// How far the surface strayed from the model before any edit.
    pub deviation: Option<Deviation>,
    /// The offsets of the detail. The mesh's `detail` says how many of their levels count.
    pub offsets: Option<Shared<Offsets>>,
    pub colours: Option<Shared<ModelColours>>,
}

impl MeshObject {
    /// Returns what decides the faces and points of a fitted cage: its size, the wrap and the crease angle.
    fn cage_key(&self) -> Option<(Faces, bool, Option<f64>)> {
        Some((self.fit?, self.wrap == Some(true), self.crease_angle))
    }

    /// The fitted cage, if there is one and it is the one asked for.
    pub fn fitted(&self) -> Option<&FittedCage> {
        let wanted = self.cage_key()?;
        self.cage.as_ref().filter(|cage| (Faces::About(cage.fit), cage.wrap, cage.crease_angle) == wanted)
    }

    /// The levels of detail that are asked for, as far as the cage has them for the scheme.
    pub(super) fn offsets(&self) -> Option<Offsets> {
        let all = self.fitted()?.offsets.as_deref().filter(|offsets| offsets.scheme == self.scheme())?;
        Some(Offsets { levels: all.levels.iter().take(self.detail?).cloned().collect(), ..*all })
    }

    /// Moves the points of its fitted cage.
    pub fn move_cage(&mut self, points: Vec<Point>) {
        let Some(cage) = &mut self.cage else { return };
        cage.unmoved = moves(&points, &with_moves(&cage.points, &cage.unmoved).unwrap_or_default());
        cage.points = points;
    }

    /// Whether its control cage is another's, or will be once both have been fitted.
    pub fn has_the_cage_of(&self, other: &Self) -> bool {
        self.cage_key() == other.cage_key() && self.polygons() == other.polygons()
    }

    /// Whether the cage that it holds is not the one that it asks for.
    pub fn has_an_outdated_cage(&self) -> bool {
        self.cage.is_some() && self.fit.is_some() && self.fitted().is_none()
    }

    /// Returns the same mesh, asking for another fit, or for none.
    pub fn asking_for(&self, fit: Option<Faces>) -> Self {
        Self { fit, detail: None, wrap: None, cage: None, ..self.clone() }
    }

    /// Takes over all that a fit of another mesh has made and chosen.
    pub fn with_the_fit_of(&self, other: Self) -> Self {
        let Self { fit, detail, wrap, crease_angle, cage, .. } = other;
        Self { fit, detail, wrap, crease_angle, cage, ..self.clone() }
    }

    /// Lets go of the model. The surface stays as it is, and a cage without detail becomes the mesh itself.
    pub fn keep_only_its_cage(&mut self) {
        let Some(cage) = self.fitted().cloned() else {
            self.cage = None;
            return;
        };
        let (scheme, boundary) = (Some(self.scheme()), Some(self.boundary()));
        let bare = Self { scheme, vertex_weights: self.vertex_weights.clone(), boundary, ..Self::default() };
        *self = match self.offsets().filter(|offsets| !offsets.levels.is_empty()) {
            Some(offsets) => {
                let (Self { fit, wrap, crease_angle, .. }, detail) = (self.clone(), Some(offsets.levels.len()));
                let cage =
                    Some(FittedCage { offsets: Some(offsets.into()), deviation: None, unmoved: Vec::new(), ..cage });
                Self { fit, detail, wrap, crease_angle, cage, ..bare }
            }
            None => {
                let FittedCage { points, faces, creases, corners, colours, .. } = cage;
                Self { tidy: OnByDefault(false), points, faces, creases, corners, colours, ..bare }
            }
        };
    }

    /// Removes all colours, and returns whether there were any.
    pub fn drop_colours(&mut self) -> bool {
        let had_any = self.colours().is_some();
        self.colours = None;
        if let Some(cage) = &mut self.cage {
            cage.colours = None;
        }
        if let Some(file) = self.loaded.as_mut().filter(|file| file.colours.is_some()) {
            Arc::make_mut(&mut file.0).colours = None;
        }
        had_any
    }
}
