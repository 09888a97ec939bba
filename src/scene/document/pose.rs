//! The scene at one time. It is derived from the scene at rest, and never written back.
//!
//! An intersection carries copies of its operands, which posing a scene fills in. So it changes whenever they do, and
//! no stage of evaluation and no entity of the viewer has to know of another object.

use super::Scene;
use super::timeline::{Property, Timeline, Track, Value};
use crate::base::{Error, Result, bail, ensure};

/// A scene with more objects than this has no more samples in all.
const FEW_OBJECTS: usize = 32;

impl Scene {
    /// Returns the scene with every animated property at its value for a time, and without the tracks.
    pub fn at(&self, time: f64) -> Result<Self> {
        let mut posed = self.clone();
        posed.timeline = Timeline { tracks: Vec::new(), ..self.timeline };
        for track in &self.timeline.tracks {
            let value = track.value_at(time, &self.camera);
            value.and_then(|value| posed.set(track, value)).map_err(|error| error.within(track.label()))?;
        }
        posed.fill_in_operands()?;
        let crowding = self.objects.len().div_ceil(FEW_OBJECTS).next_power_of_two().ilog2();
        posed.objects.iter_mut().for_each(|object| object.crowding = crowding);
        Ok(posed)
    }

    /// Checks that each key of a track can be applied.
    pub(super) fn check_track(&self, track: &Track) -> Result<()> {
        let check = || {
            ensure!(!track.keys.is_empty(), "it has no keys");
            ensure!(track.keys.windows(2).all(|pair| pair[0].time < pair[1].time), "its keys' times must rise");
            let mut scratch = Self::of(self.objects.clone());
            for key in &track.keys {
                scratch.set(track, key.value.clone())?;
                scratch.camera.check()?;
            }
            Ok(())
        };
        check().map_err(|error: Error| error.within(track.label()))
    }

    fn set(&mut self, track: &Track, value: Value) -> Result<()> {
        if let (Property::Camera, Value::Camera(camera)) = (&track.animate, &value) {
            self.camera = *camera;
            return Ok(());
        }
        let count = self.objects.len();
        let Some(object) = self.objects.get_mut(track.object.wrapping_sub(1)) else {
            bail!(["object"], "there is no object {}: there are {count}, counted from 1", track.object)
        };
        match (&track.animate, value) {
            (Property::Depth, Value::Number(depth)) => object.depth = Some(depth),
            (Property::Sweep, Value::Number(sweep)) => {
                ensure!((0.0..=1.0).contains(&sweep), "a sweep's keys hold values from 0 to 1, not {sweep}");
                object.patterns.sweep = sweep;
            }
            (Property::Map(number), Value::Number(presence)) => {
                ensure!((0.0..=1.0).contains(&presence), "a map's keys hold values from 0 to 1, not {presence}");
                object.patterns.set_presence(*number, presence);
            }
            (Property::Points, Value::Points(points)) => object.geometry.set_control_points(points.to_vec())?,
            (Property::Parameter(name), Value::Number(number)) => object.geometry.set_parameter(name, number)?,
            _ => bail!("a key holds the wrong sort of value"),
        }
        Ok(())
    }

    /// Gives each intersection its operands as they are now.
    fn fill_in_operands(&mut self) -> Result<()> {
        let count = self.objects.len();
        for index in 0..count {
            let Some(numbers) = self.objects[index].operand_numbers() else { continue };
            self.check_operands(numbers).map_err(|error| error.about_object(index, count))?;
            self.objects[index].operands = Some(Box::new(numbers.map(|number| self.objects[number - 1].bare())));
        }
        Ok(())
    }

    fn check_operands(&self, numbers: [usize; 2]) -> Result<()> {
        let count = self.objects.len();
        for number in numbers {
            ensure!(
                (1..=count).contains(&number),
                ["of"],
                "there is no object {number}: there are {count}, counted from 1"
            );
            let lack = self.objects[number - 1].why_no_maps();
            ensure!(lack.is_none(), ["of"], "object {number} cannot be intersected: {}", lack.unwrap_or_default());
        }
        ensure!(numbers[0] != numbers[1], ["of"], "an intersection needs two different objects");
        Ok(())
    }

    /// Returns the numbers of the operands of all visible intersections, counted from 1.
    pub fn operands_in_use(&self) -> Vec<usize> {
        self.objects
            .iter()
            .filter(|object| !object.hidden)
            .filter_map(|object| object.operand_numbers())
            .flatten()
            .collect()
    }
}
