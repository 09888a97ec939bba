//! Films that need no keyframes. Each one writes ordinary tracks, which can then be edited.

use super::framing::most_central;
use super::presets::presets;
use super::timeline::{Ease, Key, Property, Value};
use super::{Attractor, Camera, Evaluator, Figure, Scene, Start};
use crate::error::{Result, ensure};
use crate::ifs::uniform::Level;
use crate::ifs::{Bounds, Point, Tile, combine, project};
use std::f64::consts::TAU;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Animation {
    /// The camera goes once round the shape
    Turntable,
    /// A start set turns into the attractor
    Converge,
    /// The maps drop out one by one
    Dissolve,
    /// The control points ripple
    Wave,
    /// The camera zooms into a map's fixed point
    Dive,
}

const DIVE_ZOOM: f64 = (1u64 << 20) as f64;

impl Scene {
    /// Replaces a track's keys. Their times are shares of the timeline's length.
    fn set_keys(
        &mut self,
        object: usize,
        property: Property,
        ease: Ease,
        keys: impl IntoIterator<Item = (f64, Value)>,
    ) {
        let seconds = self.timeline.seconds;
        self.timeline.track(object, property).keys =
            keys.into_iter().map(|(share, value)| Key { time: share * seconds, ease, value }).collect();
    }
}

impl Animation {
    /// Adds its tracks to a scene, in place of any on the same properties.
    pub fn apply(self, scene: &mut Scene, evaluator: &mut Evaluator) -> Result<()> {
        let (camera, frame) = (evaluator.framed(scene)?, evaluator.frame(scene, 0.0)?);
        match self {
            Self::Turntable => {
                let turned =
                    |by: f64| Value::Camera(Camera { yaw: camera.yaw.map(|yaw| yaw + by), ..Camera::default() });
                scene.set_keys(0, Property::Camera, Ease::Linear, [(0.0, turned(0.0)), (1.0, turned(360.0))]);
            }
            Self::Dive => {
                let target = most_central(frame.attractors().flat_map(fixed_points), &camera);
                ensure!(target.is_some(), "a dive needs a map that is on, to zoom into its fixed point");
                let start = Camera { zoom: Some(camera.zoom()), look_at: camera.look_at, ..Camera::default() };
                let mut end = Camera { zoom: Some((camera.zoom() * DIVE_ZOOM).min(crate::limits::ZOOM)), ..start };
                end.look_at(target.unwrap_or_default());
                scene.set_keys(
                    0,
                    Property::Camera,
                    Ease::Linear,
                    [(0.0, Value::Camera(start)), (1.0, Value::Camera(end))],
                );
            }
            Self::Converge => frame.figures.iter().for_each(|figure| converge(scene, figure)),
            Self::Dissolve => {
                ensure!(frame.attractors().next().is_some(), "there are no maps to drop");
                frame
                    .figures
                    .iter()
                    .for_each(|figure| figure.attractor().into_iter().for_each(|a| dissolve(scene, figure.object, a)));
            }
            Self::Wave => frame.figures.iter().for_each(|figure| wave(scene, figure, &camera)),
        }
        Ok(())
    }
}

/// The fixed points of the first few maps that are on, in some of the roots.
fn fixed_points(attractor: &Attractor) -> Vec<Point> {
    let (shape, maps) = (&attractor.shape, &attractor.subset.maps);
    let mut points = Vec::new();
    for (index, root) in shape.roots.list.iter().enumerate().step_by(shape.roots.list.len().div_ceil(200)) {
        let net: Vec<_> = shape.net(index).copied().collect();
        for mut word in maps.active().take(16).map(|map| maps.word(map)) {
            // A root that is one step down has read the word's first letter already.
            if root.letter.is_none_or(|letter| letter == word[0]) {
                word.rotate_left(root.letter.is_some().into());
                points.push(project(&combine(&shape.system.at_address(root.kind as usize, &[], &word).0, &net)));
            }
        }
    }
    points
}

fn converge(scene: &mut Scene, figure: &Figure) {
    let object = &mut scene.objects[figure.object];
    let last = match (figure.attractor(), &object.geometry) {
        (Some(attractor), geometry) => {
            if object.start == Start::Tile {
                object.start = match attractor.tile() {
                    Tile::Segment => Start::Segment,
                    _ if matches!(geometry, super::Geometry::Mesh(_)) => Start::Net,
                    _ => Start::Triangle,
                };
            }
            let smooth_curve =
                attractor.tile() == Tile::Segment && attractor.dimension().is_some_and(|d| d.value < 1.01);
            let level = Level::tiles(attractor.walk(), 0).deepest_within(if smooth_curve { 1100.0 } else { 300_000.0 });
            (level.steps / object.power).max(1)
        }
        (None, super::Geometry::Hoist(curve)) => curve.generations,
        (None, _) => return,
    };
    // One eased move per step, so each level can be seen for a moment.
    let keys =
        (0..=last).map(|depth| (0.05 + 0.85 * f64::from(depth) / f64::from(last.max(1)), Value::Number(depth.into())));
    scene.set_keys(figure.object, Property::Depth, Ease::Smooth, keys);
}

fn dissolve(scene: &mut Scene, object: usize, attractor: &Attractor) {
    let maps = &attractor.subset.maps;
    // The maps of the first preset go first, so the film passes through that fractal.
    let favourite =
        presets(&attractor.shape.system.domain).into_iter().skip(1).find(|preset| preset.power == maps.power());
    let mut order: Vec<usize> = maps.active().map(|index| index + 1).collect();
    order.sort_by_key(|&number| {
        (favourite.as_ref().is_none_or(|preset| !preset.off.contains(&number)), usize::MAX - number)
    });
    // Half of them stay, or nothing would be left to see.
    order.truncate(order.len() / 2);
    let slot = 1.0 / order.len() as f64;
    for (turn, &number) in order.iter().enumerate() {
        let at = |share: f64| (turn as f64 + share) * slot;
        scene.set_keys(
            object,
            Property::Map(number),
            Ease::Smooth,
            [(at(0.1), Value::Number(1.0)), (at(0.7), Value::Number(0.0))],
        );
    }
}

fn wave(scene: &mut Scene, figure: &Figure, camera: &Camera) {
    const KEYS: u32 = 24;
    let (points, upright) = (&figure.cage.points, camera.upright());
    let bounds = Bounds::of(figure.cage.in_use().map(|(_, point)| point));
    let size = bounds.diagonal().max(1e-100);
    let rippled = |phase: f64| {
        let moved = |point: &Point| {
            let at = upright * (point - bounds.centre()) / size;
            point + upright.row(1).transpose() * size * 0.035 * (TAU * (phase - 1.7 * at.x - 0.9 * at.z)).sin()
        };
        Value::Points(points.iter().map(moved).collect())
    };
    let keys =
        (0..=KEYS).map(|key| (f64::from(key) / f64::from(KEYS), rippled(f64::from(key % KEYS) / f64::from(KEYS))));
    scene.set_keys(figure.object, Property::Points, Ease::Linear, keys);
}
