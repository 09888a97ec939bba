//! Films that need no keyframes. Each one writes ordinary tracks, which can then be edited.

use super::framing::most_central;
use super::{Attractor, Evaluator, Figure};
use crate::choice::{Choice, Choices, choice};
use crate::document::presets::presets;
use crate::document::timeline::{Ease, Key, Property, Value};
use crate::document::{Camera, Scene};
use crate::error::{Result, ensure};
use crate::ifs::uniform::Level;
use crate::ifs::{Bounds, Point, RootId, Tile, combine, project};
use crate::objects::Start;
use std::f64::consts::TAU;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Animation {
    Turntable,
    Converge,
    Dissolve,
    Wave,
    Dive,
}

impl Choices for Animation {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Turntable, "turntable", "The camera goes once round the shape"),
        choice(Self::Converge, "converge", "A start set turns into the attractor"),
        choice(Self::Dissolve, "dissolve", "The maps drop out one by one"),
        choice(Self::Wave, "wave", "The control points ripple"),
        choice(Self::Dive, "dive", "The camera zooms into a map's fixed point"),
    ];
}

const DIVE_ZOOM: f64 = (1u64 << 20) as f64;
/// A dive chooses among the fixed points of this many maps, in about this many roots.
const DIVE_MAPS: usize = 16;
const DIVE_ROOTS: usize = 200;
/// `converge` ends at this many tiles. A smooth curve looks finished far sooner.
const CONVERGED_TILES: f64 = 300_000.0;
const CONVERGED_SEGMENTS: f64 = 1100.0;
/// The height of `wave`, as a share of the cage's diagonal.
const WAVE_HEIGHT: f64 = 0.035;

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
        let (camera, snapshot) = (evaluator.framed(scene)?, evaluator.snapshot(scene, 0.0)?);
        match self {
            Self::Turntable => {
                let turned =
                    |by: f64| Value::Camera(Camera { yaw: camera.yaw.map(|yaw| yaw + by), ..Camera::default() });
                scene.set_keys(0, Property::Camera, Ease::Linear, [(0.0, turned(0.0)), (1.0, turned(360.0))]);
            }
            Self::Dive => {
                let target = most_central(snapshot.attractors().flat_map(fixed_points), &camera);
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
            Self::Converge => snapshot.numbered().for_each(|(index, figure)| converge(scene, index, figure)),
            Self::Dissolve => {
                ensure!(snapshot.attractors().next().is_some(), "there are no maps to drop");
                for (index, figure) in snapshot.numbered() {
                    if let Some(attractor) = &figure.attractor {
                        dissolve(scene, index, attractor);
                    }
                }
            }
            Self::Wave => snapshot.numbered().for_each(|(index, figure)| wave(scene, index, figure, &camera)),
        }
        Ok(())
    }
}

/// The fixed points of the first few maps that are on, in some of the roots.
fn fixed_points(attractor: &Attractor) -> Vec<Point> {
    let (shape, maps) = (&attractor.shape, &attractor.subset.maps);
    let mut points = Vec::new();
    for (index, root) in
        RootId::all(shape.roots.list.len()).zip(&shape.roots.list).step_by(shape.roots.list.len().div_ceil(DIVE_ROOTS))
    {
        let net: Vec<_> = shape.net(index).copied().collect();
        for mut word in maps.active().take(DIVE_MAPS).map(|map| maps.word(map)) {
            // A root that is one step down has read the word's first letter already.
            if root.letter.is_none_or(|letter| letter == word[0]) {
                word.rotate_left(root.letter.is_some().into());
                points.push(project(&combine(&shape.system.at_address(root.kind, &[], &word).0, &net)));
            }
        }
    }
    points
}

fn converge(scene: &mut Scene, index: usize, figure: &Figure) {
    let object = &mut scene.objects[index];
    let last = match &figure.attractor {
        Some(attractor) => {
            if object.start == Start::Tile {
                object.start = match attractor.tile() {
                    Tile::Segment => Start::Segment,
                    _ if figure.structure.plan.mesh.is_some() => Start::Net,
                    _ => Start::Triangle,
                };
            }
            let smooth_curve =
                attractor.tile() == Tile::Segment && attractor.dimension().is_some_and(|d| d.value < 1.01);
            let level = Level::tiles(attractor.walk(), 0).deepest_within(if smooth_curve {
                CONVERGED_SEGMENTS
            } else {
                CONVERGED_TILES
            });
            (level.steps / object.power).max(1)
        }
        None => match object.geometry.generations() {
            Some(&mut generations) => generations,
            None => return,
        },
    };
    // One eased move per step, so each level can be seen for a moment.
    let keys =
        (0..=last).map(|depth| (0.05 + 0.85 * f64::from(depth) / f64::from(last.max(1)), Value::Number(depth.into())));
    scene.set_keys(index, Property::Depth, Ease::Smooth, keys);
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

fn wave(scene: &mut Scene, index: usize, figure: &Figure, camera: &Camera) {
    const KEYS: u32 = 24;
    let (points, upright) = (&figure.control_points, camera.upright());
    let bounds = Bounds::of(figure.points_in_use().map(|(_, point)| point));
    let size = bounds.diagonal().max(1e-100);
    let rippled = |phase: f64| {
        let moved = |point: &Point| {
            let at = upright * (point - bounds.centre()) / size;
            point + upright.row(1).transpose() * size * WAVE_HEIGHT * (TAU * (phase - 1.7 * at.x - 0.9 * at.z)).sin()
        };
        Value::Points(points.iter().map(moved).collect::<Vec<_>>().into())
    };
    let keys =
        (0..=KEYS).map(|key| (f64::from(key) / f64::from(KEYS), rippled(f64::from(key % KEYS) / f64::from(KEYS))));
    scene.set_keys(index, Property::Points, Ease::Linear, keys);
}
