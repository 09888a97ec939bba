//! Cuts a video into stretches of frames that one choice of leaves can serve.
//!
//! The cuts follow from the scene alone, and so do the views and the pose that a stretch's leaves are chosen for. So a
//! frame is the same whichever frames were drawn before it.

use super::Sway;
use super::draw::{Periphery, ViewRange};
use crate::base::Point;
use crate::scene::document::{Property, Scene, View};
use crate::scene::evaluate::{Evaluator, Figure, Snapshot, Stages};
use std::ops::Range;
use std::sync::Arc;

/// Within a stretch the view zooms by at most this factor. It pans by at most so many heights of the picture from the
/// first frame, and turns by at most so many radians unless all of the scene is near the focus.
const MOST_ZOOM: f64 = 1.42;
const MOST_PAN: f64 = 0.4;
const MOST_TURN: f64 = 0.2;
/// A stretch begins at every multiple of this, so a late frame need not look at all before it.
const MOST_FRAMES: u32 = 600;
/// A shape can move this many times as far as its control points, since a rule may have negative weights.
const OVERSHOOT: f64 = 2.0;

/// The views and the poses that the leaves of one picture are chosen for.
pub struct Outlook {
    pub range: ViewRange,
    /// For some objects, by their index, a pose in place of the snapshot's.
    pub references: Vec<Option<Arc<Figure>>>,
}

impl Outlook {
    pub fn of_still(snapshot: &Snapshot, size: [u32; 2]) -> Self {
        Self {
            range: ViewRange::of_picture(snapshot.camera.view(size), snapshot.look.shadows > 0.0),
            references: Vec::new(),
        }
    }
}

/// An object whose points move.
struct Swaying {
    index: usize,
    /// The middle of its poses, and the stages of the figure that has it.
    points: Vec<Point>,
    stages: Stages,
}

pub struct Stretch {
    frames: Range<u32>,
    range: ViewRange,
    swaying: Vec<Swaying>,
}

fn angle_between(one: &View, other: &View) -> f64 {
    if one.rotation == other.rotation {
        return 0.0;
    }
    (((one.rotation * other.rotation.transpose()).trace() - 1.0) / 2.0).clamp(-1.0, 1.0).acos()
}

impl Stretch {
    /// Returns the stretch that holds a frame. `last` is any earlier answer for the same scene and size.
    pub fn holding(
        frame: u32,
        scene: &Scene,
        size: [u32; 2],
        evaluator: &mut Evaluator,
        last: Option<Self>,
    ) -> Option<Self> {
        let mut first = frame / MOST_FRAMES * MOST_FRAMES;
        match last {
            Some(last) if last.frames.contains(&frame) => return Some(last),
            Some(last) if last.frames.end <= frame => first = first.max(last.frames.end),
            _ => {}
        }
        // A frame that cannot be built is in no stretch, and is reported when it is drawn.
        while first <= frame {
            match Self::from(first, scene, size, evaluator) {
                Some(stretch) if stretch.frames.contains(&frame) => return Some(stretch),
                Some(stretch) => first = stretch.frames.end,
                None => first += 1,
            }
        }
        None
    }

    fn from(first: u32, scene: &Scene, size: [u32; 2], evaluator: &mut Evaluator) -> Option<Self> {
        let timeline = &scene.timeline;
        let snapshot = evaluator.snapshot(scene, timeline.time_of(first)).ok()?;
        let (mut views, has_shadows) = (vec![snapshot.camera.view(size)], snapshot.look.shadows > 0.0);
        let (start, orbit) = (views[0], ViewRange::of_orbit(views[0]));
        let is_all_near = std::cell::LazyCell::new(|| {
            snapshot.framing_samples().iter().all(|point| orbit.is_near(&start.frame.to_local(point), 0.0))
        });
        let moving = snapshot.numbered().filter(|(index, _)| timeline.find(*index, &Property::Points).is_some());
        let mut sways: Vec<(usize, Sway)> = moving.map(|(index, figure)| (index, Sway::of(figure))).collect();
        let mut scales = [start.frame.scale; 2];
        for frame in first + 1..timeline.frame_count().min((first + 1).next_multiple_of(MOST_FRAMES)) {
            let Ok(posed) = scene.at(timeline.time_of(frame)) else { break };
            let view = posed.camera.view(size);
            let wider = [scales[0].min(view.frame.scale), scales[1].max(view.frame.scale)];
            let is_in_range = wider[1] <= MOST_ZOOM * wider[0]
                && view.frame.to_local(&start.frame.origin).norm() <= MOST_PAN
                && (view.up, view.inverse_eye_distance > 0.0) == (start.up, start.inverse_eye_distance > 0.0)
                && (angle_between(&start, &view) <= MOST_TURN || *is_all_near);
            let with_pose = |moving: usize| {
                let (index, sway) = &sways[moving];
                let points = posed.objects[*index].geometry.control_points().ok()?;
                if points.len() != snapshot.figure(*index)?.control_points.len() {
                    return None;
                }
                Some((*index, sway.clone().with(&points))).filter(|(_, sway)| sway.is_small(&view))
            };
            let moved: Option<Vec<_>> = (0..sways.len()).map(with_pose).collect();
            let (Some(moved), true) = (moved, is_in_range) else { break };
            (sways, scales) = (moved, wider);
            views.push(view);
        }

        let most = |value: &dyn Fn(&View) -> f64| views.iter().map(value).fold(0.0, f64::max);
        let mut view = View {
            zoom: most(&|view| view.zoom),
            inverse_eye_distance: most(&|view| view.inverse_eye_distance),
            ..views[views.len() / 2]
        };
        view.frame.scale = scales[1];
        let mut range = ViewRange {
            zoom_out: scales[1] / scales[0],
            pan: most(&|other| view.frame.to_local(&other.frame.origin).norm()),
            turn: most(&|other| angle_between(&view, other)),
            sway: OVERSHOOT * view.frame.scale * sways.iter().map(|(_, sway)| sway.reach()).fold(0.0, f64::max),
            ..ViewRange::of_picture(view, has_shadows)
        };
        if range.turn > 0.0 && *is_all_near {
            range.periphery = Periphery::Orbit;
        }
        let swaying =
            |(index, sway): &(usize, Sway)| Swaying { index: *index, points: sway.middle(), stages: Stages::default() };
        Some(Self { frames: first..first + views.len() as u32, range, swaying: sways.iter().map(swaying).collect() })
    }

    /// Returns the outlook for the snapshot of one of its frames.
    pub fn outlook(&mut self, snapshot: &Snapshot) -> Outlook {
        let mut references = Vec::new();
        for Swaying { index, points, stages } in &mut self.swaying {
            let Some(figure) = snapshot.figure(*index) else { continue };
            stages.structure = Some(figure.structure.clone());
            stages.subset = figure.attractor().map(|attractor| attractor.subset.clone());
            stages.figure.take_if(|known| !known.has_the_tables_of(figure));
            // Without this pose, the leaves are chosen for each frame's own.
            let mut object = figure.object.clone();
            let reference = object.geometry.set_control_points(points.clone()).and_then(|()| stages.update(&object));
            references.resize(references.len().max(*index + 1), None);
            references[*index] = reference.ok();
        }
        Outlook { range: self.range, references }
    }
}
