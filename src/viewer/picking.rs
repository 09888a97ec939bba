//! Finds what is under the pointer, off the main thread: the point to inspect, the map to switch, or the point
//! to zoom towards or to turn about.

use crate::base::Point;
use crate::output::inspect::pick::{Hit, MapUnder, Target, common_point_under, map_under, pick};
use crate::picture::light::constants::GOLDEN_ANGLE;
use crate::scene::document::{Edit, MapEdit, ObjectEdit, ObjectId, View};
use crate::scene::evaluate::Snapshot;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Change, Document, Notices, Phase, Selection, ShownScene, Viewport, Waker};
use bevy::prelude::*;
use bevy_egui::egui::Pos2;
use nalgebra::Vector2;

pub fn plugin(app: &mut App) {
    app.add_message::<PointerAction>()
        .init_resource::<Picking>()
        .add_systems(Update, receive.in_set(Phase::Receive))
        .add_systems(PostUpdate, start.in_set(Phase::Request));
}

/// What the pointer has done in the view.
#[derive(Message, Debug, Clone, Copy)]
pub enum PointerAction {
    Click(Pos2),
    /// A click that switches a map.
    Toggle(Pos2),
    /// An orbit begins.
    Orbit,
    Wheel {
        at: Pos2,
        factor: f64,
    },
}

#[derive(Resource, Default)]
struct Picking {
    click: Option<BackgroundTask<Option<(ObjectId, Hit)>>>,
    toggles: Vec<BackgroundTask<Option<Edit>>>,
    pivot: Option<BackgroundTask<Option<Point>>>,
    anchor: Option<BackgroundTask<Point>>,
    /// The logarithm of the zoom that waits for its anchor. Further turns of the wheel add to it.
    pending_zoom: f64,
    /// The `Revision::opening` of the scene that the tasks pick in.
    opening: u64,
}

fn start(
    mut actions: MessageReader<PointerAction>,
    mut picking: ResMut<Picking>,
    (shown, mut viewport, document): (Res<ShownScene>, ResMut<Viewport>, Res<Document>),
    waker: Res<Waker>,
) {
    let opening = document.revision().opening;
    if picking.opening != opening {
        *picking = Picking { opening, ..default() };
    }
    for &action in actions.read() {
        let (ShownScene { snapshot, ids }, view) = (shown.clone(), viewport.view());
        match action {
            PointerAction::Click(at) => {
                let pixel = viewport.pixel(at);
                picking.click = Some(BackgroundTask::start(Pool::Picture, &waker, move |_| {
                    Ok(pick(&snapshot, &view, pixel, Target::Subset).map(|hit| (ids[hit.object], hit)))
                }));
            }
            PointerAction::Toggle(at) => {
                let pixel = viewport.pixel(at);
                picking.toggles.push(BackgroundTask::start(Pool::Picture, &waker, move |_| {
                    let toggle = |MapUnder { object, scope, number }| {
                        Edit::Object(ids[object], ObjectEdit::Maps(scope, MapEdit::Toggle(number)))
                    };
                    Ok(map_under(&snapshot, &view, pixel).map(toggle))
                }));
            }
            PointerAction::Orbit => {
                viewport.pivot = None;
                // A shape that is framed turns about its own middle.
                let find = || BackgroundTask::start(Pool::Picture, &waker, move |_| Ok(pivot(&snapshot, &view)));
                picking.pivot = (!viewport.is_framed()).then(find);
            }
            PointerAction::Wheel { at, factor } => {
                let pixel = viewport.pixel(at);
                picking.pending_zoom += factor.ln();
                picking.anchor.get_or_insert_with(|| {
                    BackgroundTask::start(Pool::Picture, &waker, move |_| {
                        Ok(point_at(&snapshot, &view, pixel).unwrap_or_else(|| view.world_at(&pixel.push(0.0))))
                    })
                });
            }
        }
    }
}

fn point_at(snapshot: &Snapshot, view: &View, pixel: Vector2<f64>) -> Option<Point> {
    let on_attractor = |target| Some(pick(snapshot, view, pixel, target)?.position);
    common_point_under(snapshot, view, pixel)
        .or_else(|| [Target::Subset, Target::Ghost].into_iter().find_map(on_attractor))
}

/// Returns the middle of the view, at the depth of what is seen there or nearest to it.
fn pivot(snapshot: &Snapshot, view: &View) -> Option<Point> {
    /// The number of pixels that are tried, on a spiral from the middle to the top of the picture.
    const SAMPLES: u32 = 24;
    let on_spiral = |sample: u32| {
        let (radius, angle) =
            (view.size.y / 2.0 * f64::from(sample) / f64::from(SAMPLES), f64::from(GOLDEN_ANGLE) * f64::from(sample));
        view.size / 2.0 + Vector2::new(angle.cos(), angle.sin()) * radius
    };
    let seen = (0..SAMPLES).find_map(|sample| point_at(snapshot, view, on_spiral(sample)))?;
    Some(view.world_at(&(view.size / 2.0).push(view.pixel_of(&seen)?.z)))
}

fn receive(
    mut picking: ResMut<Picking>,
    (mut selection, mut viewport, mut notices): (ResMut<Selection>, ResMut<Viewport>, ResMut<Notices>),
    document: Res<Document>,
    mut changes: MessageWriter<Change>,
) {
    while let Some(outcome) = picking.toggles.first().and_then(BackgroundTask::outcome) {
        picking.toggles.remove(0);
        changes.write_batch(notices.report(outcome).flatten().map(Change::Step));
    }
    if let Some(found) = finished(&mut picking.click).and_then(|outcome| notices.report(outcome)) {
        match found.filter(|(object, _)| document.ids().contains(object)) {
            Some((object, hit)) => *selection = Selection { inspected: Some(hit), ..Selection::of(object) },
            None => selection.deselect_parts(),
        }
    }
    if let Some(outcome) = finished(&mut picking.pivot) {
        viewport.pivot = notices.report(outcome).flatten();
    }
    if let Some(outcome) = finished(&mut picking.anchor) {
        let factor = std::mem::take(&mut picking.pending_zoom).exp();
        if let Some(anchor) = notices.report(outcome) {
            viewport.zoom(factor, anchor);
        }
    }
}
