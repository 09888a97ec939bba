//! Videos that need no keyframes. Each one writes ordinary tracks, which can then be edited.

use super::fixed_points::fixed_points;
use super::framing::{centrality, most_central};
use super::zones::face_centres;
use super::{Attractor, Evaluator, Figure, Snapshot, endless};
use crate::attractor::ifs::{Level, Scaling, TileShape};
use crate::base::{Bounds, Choice, Choices, Error, Point, Result, bail, choice, ensure, limits};
use crate::scene::document::presets::{Preset, presets};
use crate::scene::document::{Camera, Colouring, Ease, Key, Property, Scene, Value};
use crate::scene::objects::{Scope, Start};
use std::f64::consts::TAU;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Animation {
    Turntable,
    Converge,
    Dissolve,
    Sweep,
    Wave,
    Dive,
    Endless,
}

impl Choices for Animation {
    const CHOICES: &'static [Choice<'static, Self>] = &[
        choice(Self::Turntable, "turntable", "The camera goes once round the shape"),
        choice(Self::Converge, "converge", "A start set turns into the attractor"),
        choice(Self::Dissolve, "dissolve", "The whole shape turns into its subset, or into its first preset"),
        choice(Self::Sweep, "sweep", "The pattern spreads across a mesh from one face"),
        choice(Self::Wave, "wave", "The control points ripple"),
        choice(Self::Dive, "dive", "The camera zooms into a map's fixed point"),
        choice(Self::Endless, "endless", "A zoom that returns to its first frame, and so loops for ever"),
    ];
}

const DIVE_ZOOM: f64 = (1u64 << 20) as f64;
/// `converge` ends at this many tiles. A smooth curve looks finished far sooner.
const CONVERGED_TILES: f64 = 300_000.0;
const CONVERGED_SEGMENTS: f64 = 1100.0;
/// The height of `wave`, as a share of the cage's diagonal.
const WAVE_HEIGHT: f64 = 0.035;

/// Replaces a track's keys. Their times are shares of the timeline's length.
fn set_keys(
    scene: &mut Scene,
    object: usize,
    property: Property,
    ease: Ease,
    keys: impl IntoIterator<Item = (f64, Value)>,
) {
    let seconds = scene.timeline.seconds;
    scene.timeline.track(object, property).keys =
        keys.into_iter().map(|(share, value)| Key { time: share * seconds, ease, value }).collect();
}

/// Replaces the camera's track by one steady move.
fn move_camera(scene: &mut Scene, from: Camera, to: Camera) {
    set_keys(scene, 0, Property::Camera, Ease::Linear, [(0.0, Value::Camera(from)), (1.0, Value::Camera(to))]);
}

impl Animation {
    /// Adds its tracks to a scene, in place of any on the same properties.
    pub fn apply(self, scene: &mut Scene, evaluator: &mut Evaluator) -> Result<()> {
        let (camera, snapshot) = (evaluator.framed(scene)?, evaluator.snapshot(scene, 0.0)?);
        match self {
            Self::Turntable => {
                let turned = |by: f64| Camera { yaw: camera.yaw.map(|yaw| yaw + by), ..Camera::default() };
                move_camera(scene, turned(0.0), turned(360.0));
            }
            Self::Dive => {
                let fixed = snapshot.attractors().flat_map(|attractor| fixed_points(attractor, 1));
                let target = most_central(snapshot.on_intersections(), &camera)
                    .or_else(|| most_central(fixed.map(|point| point.position), &camera));
                ensure!(target.is_some(), "a dive needs a map that is on, to zoom into its fixed point");
                let start = Camera { zoom: Some(camera.zoom()), look_at: camera.look_at, ..Camera::default() };
                let mut end = Camera { zoom: Some((camera.zoom() * DIVE_ZOOM).min(limits::ZOOM)), ..start };
                end.look_at(target.unwrap_or_default());
                scene.look.colour_follows_zoom = true;
                move_camera(scene, start, end);
            }
            Self::Endless => endless(scene, &snapshot, &camera)?,
            Self::Converge => snapshot.numbered().for_each(|(index, figure)| converge(scene, index, figure)),
            Self::Dissolve => {
                ensure!(snapshot.figures().any(|figure| figure.object.has_maps()), "there are no maps to drop");
                for (index, figure) in snapshot.numbered() {
                    if let Some(attractor) = figure.with_own_maps() {
                        dissolve(scene, index, attractor)?;
                    }
                }
            }
            Self::Sweep => {
                let has_faces = |figure: &Figure| figure.object.geometry.face_count().is_some();
                ensure!(
                    snapshot.figures().any(has_faces),
                    "a sweep needs a mesh or a set of patches, to spread from face to face"
                );
                for (index, figure) in snapshot.numbered() {
                    sweep(scene, index, figure, &camera)?;
                }
            }
            Self::Wave => snapshot
                .numbered()
                .filter(|(_, figure)| figure.operands().is_empty())
                .for_each(|(index, figure)| wave(scene, index, figure, &camera)),
        }
        Ok(())
    }
}

/// Writes the tracks of an endless zoom, which doubles the size about once a second.
fn endless(scene: &mut Scene, snapshot: &Snapshot, camera: &Camera) -> Result<()> {
    let first = snapshot.numbered().find_map(|(index, figure)| Some((index, figure, figure.attractor()?)));
    let Some((index, figure, attractor)) = first else {
        bail!("an endless zoom needs maps, and nothing that is shown has any")
    };
    let system = &attractor.shape.system;
    let is_smooth = matches!(system.scaling, Scaling::Tiling(_) | Scaling::Grid(_)) && system.is_lipschitz();
    let shows_maps = scene.look.colouring == Colouring::Map && figure.object.colour.is_none();
    let found = if is_smooth && attractor.subset.is_full() && !shows_maps {
        Err(Error::new("from close up a smooth shape of one colour is blank: switch a map off"))
    } else {
        endless::find(attractor, camera, scene.timeline.seconds.exp2())
    };
    let found = found.map_err(|error| error.within("there is no endless zoom"))?;
    let key = |zoom: f64, roll: f64| {
        let roll = (found.roll.abs() > 1e-6).then(|| camera.roll.unwrap_or(0.0) + roll);
        let mut key = Camera { zoom: Some(endless::FIRST_ZOOM * zoom), roll, ..Camera::default() };
        key.look_at(found.focus);
        key
    };
    move_camera(scene, key(1.0, 0.0), key(found.zoom, found.roll));
    // At a set depth the pattern would end.
    scene.objects[index].depth = None;
    scene.timeline.remove(index, |property| *property == Property::Depth);
    scene.look.colour_follows_zoom = true;
    scene.look.colour_step = Some(found.zoom.powf(1.0 / found.levels as f64).max(1.01));
    Ok(())
}

fn converge(scene: &mut Scene, index: usize, figure: &Figure) {
    let object = &mut scene.objects[index];
    let last = match figure.with_own_maps() {
        Some(attractor) => {
            if object.start.shape == Start::Tile && attractor.holes().is_none() {
                object.start.shape = match attractor.tile_shape() {
                    TileShape::Segment => Start::Segment,
                    _ if figure.structure.mesh.is_some() => Start::Net,
                    _ => Start::Triangle,
                };
            }
            let smooth_curve =
                attractor.tile_shape() == TileShape::Segment && attractor.dimension().is_some_and(|d| d.value < 1.01);
            let budget = if smooth_curve { CONVERGED_SEGMENTS } else { CONVERGED_TILES };
            (Level::tiles(attractor.walk(), 0).deepest_within(budget).steps / object.patterns.power).max(1)
        }
        None => match object.geometry.generations() {
            Some(&mut generations) => generations,
            None => return,
        },
    };
    // Each step is one eased move, so that each level can be seen for a moment.
    let deepest = figure.attractor().map_or(last, |attractor| converged_cloud_depth(attractor).max(last));
    let stepped = if deepest > last + 1 { 0.65 } else { 0.85 };
    let key = |depth: u32| (0.05 + stepped * f64::from(depth) / f64::from(last.max(1)), Value::Number(depth.into()));
    let rest = (deepest > last + 1).then_some((0.92, Value::Number(deepest.into())));
    set_keys(scene, index, Property::Depth, Ease::Smooth, (0..=last).map(key).chain(rest));
}

/// Returns the depth at which a cloud's slowest copies have vanished. Under uneven maps, those are still large when
/// the rest have converged.
fn converged_cloud_depth(attractor: &Attractor) -> u32 {
    const GONE: f64 = 0.01;
    let slowest = attractor.shape.system.kinds[0].slowest_ratio();
    let depth = GONE.log(slowest) / f64::from(attractor.subset.maps().power());
    if attractor.tile_shape() == TileShape::Cloud { (depth as u32).min(limits::DEPTH.most as u32) } else { 0 }
}

/// Takes an object's own pattern, or else gives it its first preset, and removes the tracks that would fight over it.
fn make_way_for_pattern(scene: &mut Scene, index: usize, attractor: &Attractor) -> Result<()> {
    let object = &mut scene.objects[index];
    if object.patterns.off.is_empty() && object.patterns.are_plain() {
        let letters = attractor.subset.maps().letters();
        // Without a preset the last map goes. Of only two, one would leave a point.
        let power = if letters > 2 { 1 } else { 2 };
        let last = Preset { name: "", power, off: vec![letters.pow(power)] };
        let preset = presets(&attractor.shape.system.domain).into_iter().nth(1).unwrap_or(last);
        object.patterns.adopt(Scope::Rest, preset.maps(letters)?)?;
    }
    scene.timeline.remove(index, |property| matches!(property, Property::Map(_) | Property::Sweep));
    Ok(())
}

fn key_sweep(scene: &mut Scene, index: usize, ease: Ease) {
    set_keys(scene, index, Property::Sweep, ease, [(0.05, Value::Number(0.0)), (0.88, Value::Number(1.0))]);
}

/// Keys an object's sweep. If the object names no face to start from, the one in the middle of the picture is taken.
fn sweep(scene: &mut Scene, index: usize, figure: &Figure, camera: &Camera) -> Result<()> {
    let Some((attractor, count)) = figure.attractor().zip(figure.object.geometry.face_count()) else {
        return Ok(());
    };
    make_way_for_pattern(scene, index, attractor)?;
    let centres = (0..).zip(face_centres(&attractor.shape, &attractor.whole, count));
    let ranks = centres.filter_map(|(face, centre)| Some((face, centrality(&centre?, camera))));
    let middle = ranks.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(face, _)| face);
    scene.objects[index].patterns.sweep_from = figure.object.patterns.sweep_from.or(middle);
    key_sweep(scene, index, Ease::Linear);
    Ok(())
}

fn dissolve(scene: &mut Scene, index: usize, attractor: &Attractor) -> Result<()> {
    /// The maps leave in at most `GROUPS` groups. Each fades for `OVERLAP` times the wait for the next.
    const GROUPS: usize = 4;
    const OVERLAP: f64 = 1.5;
    make_way_for_pattern(scene, index, attractor)?;
    let object = &mut scene.objects[index];
    if !object.patterns.are_plain() {
        object.patterns.sweep_from = None;
        key_sweep(scene, index, Ease::Smooth);
        return Ok(());
    }
    let leaving = object.patterns.off.clone();
    // A fading hexagon hands its tiles to its neighbours when it is gone, so those must not be fading then.
    let overlap = if attractor.shape.system.domain.overlap.is_some() { 0.9 } else { OVERLAP };
    let groups = leaving.len().min(GROUPS);
    let wait = 0.8 / (groups as f64 - 1.0 + overlap);
    for (turn, &number) in leaving.iter().enumerate() {
        let start = 0.08 + wait * (turn * groups / leaving.len()) as f64;
        let keys = [(start, Value::Number(1.0)), (start + overlap * wait, Value::Number(0.0))];
        set_keys(scene, index, Property::Map(number), Ease::Smooth, keys);
    }
    Ok(())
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
    set_keys(scene, index, Property::Points, Ease::Linear, keys);
}
