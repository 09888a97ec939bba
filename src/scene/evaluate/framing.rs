//! Chooses whatever a scene's camera leaves open, so that every shape opens framed and upright.

use super::{Evaluator, Figure, Ground, Lighting, Snapshot};
use crate::base::{Bounds, Point, Result, encode};
use crate::scene::document::{Camera, Look, Property, Scene, Track, Up, View};
use crate::scene::objects::Start;
use nalgebra::Vector2;

/// The picture is this much larger than what it frames.
const MARGIN: f64 = 1.12;
/// How many moments of an animation are looked at.
const MOMENTS: u32 = 16;
/// This many keys of the depth are looked at too, since the first copies of a start set differ most.
const EARLY_DEPTHS: usize = 5;
/// A shadow gets room in the picture if its strength times the ground's lightness comes to this.
/// It then darkens the ground by about 18 levels of 255.
const FAINTEST_SHADOW: f64 = 0.2;

fn points_to_frame(snapshot: &Snapshot) -> Vec<Point> {
    let mut points = snapshot.framing_samples().to_vec();
    if snapshot.look.cage {
        let figures = snapshot.figures().flat_map(Figure::with_operands);
        points.extend(figures.flat_map(Figure::points_in_use).map(|(_, point)| point));
    }
    points
}

/// Whether shadows stand out from the ground. Transparency plays no part, so that it does not move the shape.
fn shows_shadows(look: &Look) -> bool {
    let [red, green, blue] = look.background.linear();
    let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    look.shadows * f64::from(encode(luminance)) / 255.0 >= FAINTEST_SHADOW
}

/// What is to be framed: some points, and their shadows on the ground if those can be seen.
struct FramingInput<'a> {
    points: &'a [Point],
    look: &'a Look,
    ground: Option<Ground>,
}

/// Returns how far the input reaches from the focus to the left, down, right and up, in world units.
fn extent(input: &FramingInput, cameras: &[Camera], focus: &Point, eye: f64) -> [Vector2<f64>; 2] {
    let mut reach = [Vector2::zeros(); 2];
    for rotation in cameras.iter().map(Camera::rotation) {
        let is_seen = |ground: &Ground| (rotation * ground.normal).z > 0.0;
        let lighting = Lighting::new(input.look, &rotation, input.ground.filter(is_seen));
        let rotated = |point: &Point| rotation * (point - focus);
        let project = |rotated: Point| rotated.xy() / (1.0 - rotated.z / eye).max(0.2);
        // A long shadow widens the view, which moves the eye further off. So distant shadows are not foreshortened.
        let shadows = input.points.iter().filter_map(|point| lighting.shadow_of(point)).map(|shadow| rotated(&shadow));
        let shadows = shadows.map(|shadow| shadow.xy().push(shadow.z.max(0.0)));
        for seen in input.points.iter().map(rotated).chain(shadows).map(project) {
            reach = [reach[0].sup(&-seen), reach[1].sup(&seen)];
        }
    }
    reach
}

/// Returns a score that is least for a point squarely in front of the camera.
pub(super) fn centrality(point: &Point, camera: &Camera) -> f64 {
    let rotated = camera.rotation() * (point - camera.focus());
    rotated.xy().norm() - 0.5 * rotated.z
}

/// Returns the point that is most squarely in front of the camera.
pub(super) fn most_central(points: impl IntoIterator<Item = Point>, camera: &Camera) -> Option<Point> {
    points
        .into_iter()
        .map(|point| (centrality(&point, camera), point))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, point)| point)
}

impl Evaluator {
    /// Returns the snapshot at a time, with nothing left open in its camera.
    pub fn framed_snapshot(&mut self, scene: &Scene, time: f64) -> Result<Snapshot> {
        let mut scene = scene.clone();
        scene.camera = self.framed(&scene)?;
        self.snapshot(&scene, time)
    }

    /// Returns the scene's camera with nothing left open. It frames the whole animation, as if all maps were on.
    pub fn framed(&mut self, scene: &Scene) -> Result<Camera> {
        let given = scene.camera;
        if let Camera { up: Some(_), yaw: Some(_), pitch: Some(_), look_at: Some(_), span: Some(_), .. } = given {
            return Ok(given);
        }
        let first = self.snapshot(scene, 0.0)?;
        let mut points = points_to_frame(&first);
        let times = || (1..=MOMENTS).map(|i| scene.timeline.seconds * f64::from(i) / f64::from(MOMENTS));
        let moves_the_shape = |track: &Track| match track.animate {
            Property::Points | Property::Parameter(_) => true,
            Property::Depth => scene.objects.iter().any(|object| object.start.shape != Start::Tile),
            Property::Camera | Property::Map(_) | Property::Sweep => false,
        };
        if scene.timeline.tracks.iter().any(moves_the_shape) {
            let depth_keys = scene.timeline.tracks.iter().filter(|track| track.animate == Property::Depth);
            let moments =
                times().chain(depth_keys.flat_map(|track| &track.keys).take(EARLY_DEPTHS).map(|key| key.time));
            // A moment that cannot be built is reported when it is drawn.
            let snapshots = moments.filter_map(|time| self.snapshot(scene, time).ok());
            points.extend(snapshots.flat_map(|snapshot| points_to_frame(&snapshot)));
        }
        let bounds = Bounds::of(&points);
        let plane = bounds.is_flat();
        let stands_on_plane = scene.objects.first().is_some_and(|object| object.geometry.stands_on_xy_plane());
        let up = given.up.unwrap_or(if stands_on_plane && !plane { Up::Z } else { Up::Y });
        let (yaw, pitch) = match (plane, up) {
            (true, Up::X | Up::Y) => (0.0, 0.0),
            (true, Up::Z) => (0.0, 90.0),
            (false, Up::X | Up::Y) => (32.0, 20.0),
            (false, Up::Z) => (20.0, 32.0),
        };
        let mut camera = given.or(&Camera { up: Some(up), yaw: Some(yaw), pitch: Some(pitch), ..Camera::default() });

        let along_track = times().filter_map(|time| scene.timeline.camera_at(time, &camera));
        let cameras: Vec<Camera> =
            along_track.chain([scene.timeline.camera_at(0.0, &camera).unwrap_or(camera)]).collect();
        // A single point has no size to frame, and a needle seen end on must not reach the eye.
        let diagonal = bounds.diagonal();
        let diameter = if diagonal > 1e-13 * bounds.centre().amax() && diagonal > 1e-90 { diagonal } else { 1.0 };
        let ground = if shows_shadows(&scene.look) { first.ground(&camera.upright().row(1).transpose()) } else { None };
        let input = FramingInput { points: &points, look: &scene.look, ground };
        let (mut focus, mut span) = (bounds.centre(), Vector2::repeat(diameter));
        for _ in 0..3 {
            let eye = if camera.orthographic { f64::INFINITY } else { View::EYE * span.y };
            let [low, high] = extent(&input, &cameras, &focus, eye);
            // While the camera turns, the focus has to stay on the axis it turns about.
            let (axes, sideways) = if cameras.len() > 1 { (camera.upright(), 0.0) } else { (camera.rotation(), 1.0) };
            focus += axes.transpose() * Point::new(sideways * (high.x - low.x), high.y - low.y, 0.0) / 2.0;
            let [low, high] = extent(&input, &cameras, &focus, eye);
            span = (low.sup(&high) * 2.0 * MARGIN).sup(&Vector2::repeat(0.4 * diameter));
        }
        camera.span = camera.span.or(Some(span.into()));
        if camera.look_at.is_none() {
            camera.look_at(focus);
            if camera.zoom() > 1.0 {
                let on_path = first.figures().filter_map(|figure| figure.path()).flat_map(|path| path.points());
                let on_attractor = first.attractors().flat_map(|attractor| attractor.subset_samples().iter().copied());
                let common = most_central(first.on_intersections(), &camera);
                camera.look_at(common.or_else(|| most_central(on_attractor.chain(on_path), &camera)).unwrap_or(focus));
            }
        }
        Ok(camera)
    }
}
