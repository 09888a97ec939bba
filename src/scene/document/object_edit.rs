//! Edits of one object.
//!
//! An edit changes the object at rest. Only a property that has a track gets a key at the playhead
//! instead, since its track would hide any other change.

use super::Scene;
use super::edit_target::EditTarget;
use super::map_edit::MapEdit;
use super::timeline::{Property, Value};
use crate::attractor::ifs::Row;
use crate::base::{Colour, Point, Result};
use crate::scene::document::old_cage;
use crate::scene::objects::{Geometry, Scope, Start, StartChoice, StartMesh, weight_name};
use std::collections::BTreeSet;

/// A depth at which a start set, or plain subdivision, can still be seen. At automatic depth both have converged.
const UNCONVERGED_DEPTH: f64 = 2.0;

#[derive(Debug, Clone)]
pub enum ObjectEdit {
    Rename(String),
    Hide(bool),
    Colour(Option<Colour>),
    Maps(Scope, MapEdit),
    Depth(Option<f64>),
    Start(Start),
    StartMesh(StartMesh),
    StartPoints(Vec<Point>),
    StartLifted(Vec<Row>),
    Condense(bool),
    Compare(bool),
    Points(Vec<Point>),
    Parameter {
        name: String,
        value: f64,
    },
    Weight {
        points: BTreeSet<usize>,
        weight: f64,
    },
    Sharpness {
        edges: Vec<[u32; 2]>,
        sharpness: f64,
    },
    InsertPoint(usize),
    RemovePoints(BTreeSet<usize>),
    /// Replaces the geometry at rest by one with other settings.
    Rule(Box<Geometry>),
}

impl ObjectEdit {
    pub(super) fn apply(self, scene: &mut Scene, index: usize, time: f64) -> Result<()> {
        let mut target = EditTarget { object: &mut scene.objects[index], timeline: &mut scene.timeline, index, time };
        match self {
            Self::Rename(name) => target.object.name = name,
            Self::Hide(hidden) => target.object.hidden = hidden,
            Self::Colour(colour) => target.object.colour = colour,
            Self::Maps(scope, edit) => edit.apply(&mut target, scope)?,
            Self::Depth(depth) => target.set_depth(depth),
            Self::Start(start) => target.start_from(start, None),
            Self::StartMesh(mesh) => target.start_from(Start::Mesh, Some(mesh)),
            Self::StartPoints(points) => (target.object.start.points, target.object.start.lifted) = (points, vec![]),
            Self::StartLifted(rows) => (target.object.start.points, target.object.start.lifted) = (vec![], rows),
            Self::Condense(condense) => target.object.start.condense = condense,
            Self::Compare(compare) => {
                target.object.compare = compare;
                if compare {
                    target.stop_short_of_the_limit();
                }
            }
            Self::Points(points) => target.set_points(points)?,
            Self::Parameter { name, value } => {
                if !target.key(Property::Parameter(name.clone()), Value::Number(value)) {
                    target.object.geometry.set_parameter(&name, value)?;
                }
            }
            Self::Weight { points, weight } => target.set_weight(&points, weight)?,
            Self::Sharpness { edges, sharpness } => target.object.geometry.set_sharpness(&edges, sharpness),
            Self::InsertPoint(after) => target.change_point_count(|geometry| {
                geometry.insert_point(after);
                Ok(())
            })?,
            Self::RemovePoints(points) => target.change_point_count(|geometry| geometry.remove_points(&points))?,
            Self::Rule(geometry) => {
                let old = std::mem::replace(&mut target.object.geometry, (*geometry).into());
                old_cage::replace(scene, index, &old);
                EditTarget { object: &mut scene.objects[index], timeline: &mut scene.timeline, index, time }
                    .drop_stale_tracks();
            }
        }
        Ok(())
    }
}

impl EditTarget<'_> {
    fn set_depth(&mut self, depth: Option<f64>) {
        let Some(depth) = depth else {
            self.object.depth = None;
            self.timeline.remove(self.index, |property| *property == Property::Depth);
            return;
        };
        if !self.key(Property::Depth, Value::Number(depth)) {
            self.object.depth = Some(depth);
        }
    }

    fn stop_short_of_the_limit(&mut self) {
        if self.timeline.find(self.index, &Property::Depth).is_none() {
            self.object.depth.get_or_insert(UNCONVERGED_DEPTH);
        }
    }

    fn start_from(&mut self, start: Start, mesh: Option<StartMesh>) {
        let condense = self.object.start.condense;
        self.object.start = StartChoice { shape: start, mesh, condense, ..StartChoice::default() };
        if start != Start::Tile {
            self.stop_short_of_the_limit();
        }
    }

    fn set_points(&mut self, points: Vec<Point>) -> Result<()> {
        let Some(track) = self.timeline.find(self.index, &Property::Points) else {
            return self.object.geometry.set_control_points(points);
        };
        // The object type first constrains the move, from where the points are now: a symmetry moves a partner too.
        let mut posed = (*self.object.geometry).clone();
        if let Value::Points(now) = self.timeline.tracks[track].value_at(self.time, &Default::default())? {
            posed.set_control_points(now.to_vec())?;
        }
        posed.set_control_points(points)?;
        self.timeline.tracks[track].set_key(self.time, Value::Points(posed.control_points()?.into()));
        Ok(())
    }

    fn set_weight(&mut self, points: &BTreeSet<usize>, weight: f64) -> Result<()> {
        let count = self.object.geometry.control_points()?.len();
        for &point in points.range(..count) {
            if self.key(Property::Parameter(weight_name(point)), Value::Number(weight)) {
                continue;
            }
            if let Some(weights) = self.object.geometry.weights_mut() {
                weights.resize(count, 1.0);
                weights[point] = weight;
            }
        }
        Ok(())
    }

    /// Makes the same change to the points at rest and to those of every key.
    fn change_point_count(&mut self, change: impl Fn(&mut Geometry) -> Result<()>) -> Result<()> {
        if let Some(track) = self.timeline.find(self.index, &Property::Points) {
            for key in &mut self.timeline.tracks[track].keys {
                let Value::Points(points) = &mut key.value else { continue };
                let mut posed = (*self.object.geometry).clone();
                posed.set_control_points(points.to_vec())?;
                change(&mut posed)?;
                *points = posed.control_points()?.into();
            }
        }
        change(&mut self.object.geometry)?;
        self.drop_stale_tracks();
        Ok(())
    }

    /// Drops the tracks of parameters that are gone, and of points whose number has changed.
    fn drop_stale_tracks(&mut self) {
        let readings = self.object.geometry.parameter_values();
        let count = self.object.geometry.control_points().map(|points| points.len()).ok();
        self.timeline.tracks.retain(|track| match (&track.animate, track.keys.first().map(|key| &key.value)) {
            _ if !track.is_of(self.index) => true,
            (Property::Points, Some(Value::Points(points))) => count.is_none_or(|count| count == points.len()),
            (Property::Parameter(name), _) => readings.iter().any(|reading| reading.name == *name),
            _ => true,
        });
    }
}
