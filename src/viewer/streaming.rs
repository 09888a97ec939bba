//! Builds meshes off the main thread, coarse first, and swaps each finished set in for the last.

use super::Stage;
use super::budget::Budget;
use super::camera::Lookout;
use super::chunks::Gatherer;
use super::evaluation::Evaluated;
use super::material::AttractorMaterial;
use super::still::Still;
use super::worker::{Task, Worker};
use crate::ifs::Placement;
use crate::scene::draw::{Detail, Drawing, Highlight, Lens, Tally};
use crate::scene::{Frame, View};
use bevy::camera::visibility::{NoAutoAabb, NoFrustumCulling};
use bevy::prelude::*;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The first set has at most this many primitives, so that it can follow a drag.
const QUICK: f64 = 150_000.0;
/// Tiles grow to this many pixels to meet the budget.
const COARSE: f64 = 160.0;
/// They grow on to this many to avoid thinning, which looks worse.
const COARSEST: f64 = 900.0;
/// A mesh is thinned out only if even its coarsest tiles make more primitives than this.
const NEVER_THINNED: f64 = 24_000.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<Stream>()
        .init_resource::<Drawn>()
        .add_systems(Update, receive.in_set(Stage::Receive))
        .add_systems(PostUpdate, (request.in_set(Stage::Request), show.in_set(Stage::Show)));
}

/// What the picture on screen holds, for the status line.
#[derive(Resource, Default)]
pub struct Drawn {
    pub points: u64,
    pub steps: u32,
    pub took: Duration,
    /// The map that the pointer is over in the diagram.
    pub highlight: Option<Highlight>,
}

impl Drawn {
    pub fn record(&mut self, tally: &Tally, took: Duration) {
        (self.points, self.steps, self.took) = (tally.points(), tally.steps(), took);
    }
}

#[derive(Clone)]
struct Order {
    frame: Arc<Frame>,
    view: View,
    highlight: Option<Highlight>,
    budget: f64,
}

impl Order {
    /// Meshes serve any orbit, and a little zooming and panning.
    fn serves(&self, new: &Self) -> bool {
        let (old, now) = (self.view.placement, new.view.placement);
        let zoomed = (now.scale * new.view.size.y) / (old.scale * self.view.size.y);
        Arc::ptr_eq(&self.frame, &new.frame)
            && (self.highlight, self.budget) == (new.highlight, new.budget)
            && (0.75..1.35).contains(&zoomed)
            && old.place(&now.origin).norm() < 0.3
    }
}

enum Delivery {
    Begin,
    Chunk(Box<Mesh>),
    Done { placement: Placement, tally: Tally, took: Duration, is_finest: bool },
}

/// What fitted the first set's budget last time, as a start for the next.
#[derive(Clone, Copy)]
struct Coarseness {
    /// The largest tile in pixels.
    tile: f64,
    thinning: u32,
}

impl Default for Coarseness {
    fn default() -> Self {
        Self { tile: 24.0, thinning: 1 }
    }
}

impl Coarseness {
    fn coarser(self) -> Self {
        if self.tile < COARSEST {
            Self { tile: self.tile * 1.7, ..self }
        } else {
            Self { thinning: self.thinning * 4, ..self }
        }
    }

    fn finer(self) -> Self {
        if self.thinning > 1 {
            Self { thinning: self.thinning / 4, ..self }
        } else {
            Self { tile: self.tile / 1.7, ..self }
        }
    }
}

#[derive(Resource, FromWorld)]
struct Stream {
    worker: Worker<Delivery, Coarseness>,
    ordered: Option<Order>,
    arriving: Vec<Handle<Mesh>>,
    /// The material of the meshes on screen, and the frame they were built in.
    shown: Option<(Handle<AttractorMaterial>, Placement)>,
}

/// One mesh of the set on screen.
#[derive(Component)]
struct Chunk;

fn request(
    mut stream: ResMut<Stream>,
    evaluated: Res<Evaluated>,
    lookout: Res<Lookout>,
    budget: Res<Budget>,
    drawn: Res<Drawn>,
) {
    let Some(frame) = evaluated.frame.clone().filter(|_| lookout.rect.is_positive()) else { return };
    let order = Order { frame, view: lookout.view(), highlight: drawn.highlight, budget: budget.primitives };
    if !stream.ordered.as_ref().is_some_and(|old| old.serves(&order)) {
        stream.ordered = Some(order.clone());
        stream.worker.submit(move |coarseness, task| build(&order, coarseness, task));
    }
}

fn build(order: &Order, quick: &mut Coarseness, task: &Task<Delivery>) {
    let finest = Detail::finest(&order.view, &order.frame);
    let attempt = |level: Coarseness, budget: f64, may_cancel: bool| {
        let (start, send) = (Instant::now(), |mesh| task.send(Delivery::Chunk(Box::new(mesh))));
        task.send(Delivery::Begin);
        let most = if level.tile < COARSE { 1.5 * budget } else { NEVER_THINNED.max(1.5 * budget) };
        let canvas =
            Gatherer::new(most as usize, level.thinning, order.view.size.y, may_cancel.then_some(&task.cancel), &send);
        // A fractal gains more from small tiles than a smooth surface does.
        let detail = Detail {
            smooth: finest.smooth.max(level.tile),
            grain: finest.grain.max(level.tile / 4.0),
            most_samples: budget,
        };
        let tally = Drawing {
            frame: &order.frame,
            lens: Lens::Orbit(order.view),
            detail,
            highlight: order.highlight,
            canvas: &canvas,
        }
        .run();
        let is_finest = detail.grain == finest.grain && detail.smooth == finest.smooth;
        let primitives = canvas.finish()?;
        task.send(Delivery::Done { placement: order.view.placement, tally, took: start.elapsed(), is_finest });
        Some((primitives as f64, is_finest))
    };
    // The first set is never cancelled, or a drag would show nothing until it paused.
    let (first_budget, mut overflowed) = (order.budget.min(QUICK), false);
    let (mut primitives, mut is_finest) = loop {
        match attempt(*quick, first_budget, false) {
            Some(result) => break result,
            None if quick.thinning > 1 << 20 => return,
            None => (*quick, overflowed) = (quick.coarser(), true),
        }
    };
    let mut level = *quick;
    while !is_finest && primitives < order.budget / 2.5 && !(overflowed && order.budget == first_budget) {
        // With much room to spare, several levels are taken at once.
        level = if primitives < order.budget / 12.0 { level.finer().finer() } else { level.finer() };
        let Some(result) = attempt(level, order.budget, true) else { return };
        (primitives, is_finest) = result;
        if primitives <= first_budget {
            *quick = level;
        }
    }
}

fn receive(
    mut commands: Commands,
    mut stream: ResMut<Stream>,
    (mut meshes, mut materials): (ResMut<Assets<Mesh>>, ResMut<Assets<AttractorMaterial>>),
    (mut drawn, mut budget, still): (ResMut<Drawn>, ResMut<Budget>, Res<Still>),
    old: Query<Entity, With<Chunk>>,
) {
    let mut finished = None;
    for delivery in stream.worker.results() {
        match delivery {
            Delivery::Begin => stream.arriving.clear(),
            Delivery::Chunk(mesh) => stream.arriving.push(meshes.add(*mesh)),
            Delivery::Done { placement, tally, took, is_finest } => {
                finished = Some((std::mem::take(&mut stream.arriving), placement));
                budget.is_binding = !is_finest;
                if still.picture().is_none() {
                    drawn.record(&tally, took);
                }
            }
        }
    }
    let Some((set, placement)) = finished else { return };
    let material =
        stream.shown.take().map_or_else(|| materials.add(AttractorMaterial::default()), |(material, _)| material);
    old.iter().for_each(|entity| commands.entity(entity).despawn());
    commands.spawn_batch(set.into_iter().map({
        let material = material.clone();
        move |mesh| (Chunk, Mesh3d(mesh), MeshMaterial3d(material.clone()), NoFrustumCulling, NoAutoAabb)
    }));
    stream.shown = Some((material, placement));
}

fn show(
    (stream, lookout, evaluated, still): (Res<Stream>, Res<Lookout>, Res<Evaluated>, Res<Still>),
    window: Single<&Window>,
    mut materials: ResMut<Assets<AttractorMaterial>>,
    mut chunks: Query<&mut Visibility, With<Chunk>>,
) {
    let hidden = still.picture().is_some() || !lookout.rect.is_positive();
    chunks.iter_mut().for_each(|mut visibility| {
        _ = visibility.set_if_neq(if hidden { Visibility::Hidden } else { Visibility::Visible })
    });
    let (Some((handle, built)), Some(frame)) = (&stream.shown, &evaluated.frame) else { return };
    let wanted = AttractorMaterial::new(&lookout, built, &frame.look, window.physical_size().as_vec2() / lookout.scale);
    if materials.get(handle) != Some(&wanted) {
        materials.get_mut(handle).into_iter().for_each(|mut material| *material = wanted.clone());
    }
}
