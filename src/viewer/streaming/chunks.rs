//! Streams each object's limit set into dynamic meshes, which are the children of its entity.

use super::budget::{Budget, MOST_BYTES};
use super::drawn::{Drawn, Highlighted};
use super::material::AttractorMaterial;
use super::mode::{MeshesServe, Mode};
use super::picture::FilmPicture;
use super::refinement::{Delivery, Order, Pace};
use crate::document::edit::ObjectId;
use crate::evaluate::Figure;
use crate::ifs::{Placement, Tile};
use crate::sync::lock;
use crate::viewer::camera::Viewport;
use crate::viewer::errand::{Errand, Lane, finished};
use crate::viewer::notices::Notices;
use crate::viewer::objects::{ControlMesh, Identity, LimitSet, Shown};
use crate::viewer::phase::Phase;
use crate::viewer::waker::Waker;
use bevy::camera::visibility::{NoAutoAabb, NoFrustumCulling};
use bevy::prelude::*;
use std::sync::{Arc, Mutex};

/// A surface or a cloud gets this many times a curve's share of the budget.
const AREA_OVER_LINE: f64 = 8.0;

pub fn plugin(app: &mut App) {
    app.register_required_components::<LimitSet, Feed>()
        .add_systems(Update, (receive, sum_up).chain().in_set(Phase::Receive))
        .add_systems(PostUpdate, show.in_set(Phase::Show));
}

/// One mesh of the set on screen.
#[derive(Component)]
pub struct Chunk;

/// An object's meshes on their way.
#[derive(Component, Default)]
pub struct Feed {
    ordered: Option<Order>,
    errand: Option<Errand<Pace>>,
    pace: Pace,
    inbox: Arc<Mutex<Vec<Delivery>>>,
    arriving: Vec<Handle<Mesh>>,
}

/// About the set of chunks that an object has now.
#[derive(Component)]
pub struct ChunkSet {
    material: Handle<AttractorMaterial>,
    /// What their coordinates are relative to.
    placement: Placement,
    drawn: Drawn,
    is_finest: bool,
    /// What they were built for.
    order: Option<Order>,
}

fn appetite(figure: &Figure) -> f64 {
    if figure.attractor.as_ref().is_some_and(|attractor| attractor.tile() != Tile::Segment) {
        AREA_OVER_LINE
    } else {
        1.0
    }
}

pub fn request(
    mut objects: Query<(&Identity, &ControlMesh, &LimitSet, &mut Feed, Option<&ChunkSet>)>,
    mut serve: ResMut<MeshesServe>,
    (shown, viewport, budget, highlighted): (Res<Shown>, Res<Viewport>, Res<Budget>, Res<Highlighted>),
    (mode, picture, waker): (Res<Mode>, Res<FilmPicture>, Res<Waker>),
) {
    serve.0 =
        (mode.has_gpu && shown.snapshot.look.suits_meshes() || mode.is_meshes_only) && viewport.rect.is_positive();
    if !serve.0 {
        return;
    }
    // Beside the film, meshes are built only while it has nothing to do.
    let may_build = mode.is_meshes_only || picture.is_at_rest() && !shown.is_changed();
    let snapshot = &shown.snapshot;
    let all_appetites: f64 = snapshot.figures().map(appetite).sum();
    let order_for = |id: ObjectId, figure: &Arc<Figure>| Order {
        figure: figure.clone(),
        look: snapshot.look.clone(),
        scale_from: snapshot.look.colouring.is_curvature().then(|| snapshot.clone()),
        view: viewport.view(),
        highlight: highlighted.of(id),
        budget: budget.primitives * appetite(figure) / all_appetites,
        bytes: MOST_BYTES * appetite(figure) / all_appetites,
    };
    for (identity, _, limit_set, mut feed, set) in objects.iter_mut().filter(|(_, mesh, ..)| !mesh.object.hidden) {
        let order = order_for(identity.0, &limit_set.0);
        let serves = |old: &Option<Order>| old.as_ref().is_some_and(|old| old.serves(&order));
        serve.0 &= set.is_some_and(|set| set.is_finest && serves(&set.order));
        if serves(&feed.ordered) {
            continue;
        }
        if let Some(errand) = &feed.errand {
            errand.cancel();
            feed.ordered = None;
        } else if may_build {
            feed.start(order, &waker);
        }
    }
}

impl Feed {
    fn start(&mut self, order: Order, waker: &Waker) {
        self.ordered = Some(order.clone());
        let (pace, inbox, bell) = (self.pace, self.inbox.clone(), waker.clone());
        self.errand = Some(Errand::start(Lane::Picture, waker, move |tether| {
            Ok(order.build(pace, &tether.cancel, &|delivery| {
                lock(&inbox).push(delivery);
                bell.wake();
            }))
        }));
    }
}

/// A set replaces the last one when it is complete.
fn receive(
    mut commands: Commands,
    mut objects: Query<(Entity, &mut Feed, Option<&ChunkSet>)>,
    (mut meshes, mut materials): (ResMut<Assets<Mesh>>, ResMut<Assets<AttractorMaterial>>),
    mut notices: ResMut<Notices>,
) {
    for (entity, mut feed, old) in &mut objects {
        if let Some(pace) = finished(&mut feed.errand).and_then(|outcome| notices.report(outcome)) {
            feed.pace = pace;
        }
        let mut newest = None;
        let deliveries = std::mem::take(&mut *lock(&feed.inbox));
        for delivery in deliveries {
            match delivery {
                Delivery::Begin => feed.arriving.clear(),
                Delivery::Chunk(mesh) => feed.arriving.push(meshes.add(*mesh)),
                Delivery::Done { placement, drawn, is_finest } => {
                    let material =
                        old.map_or_else(|| materials.add(AttractorMaterial::default()), |old| old.material.clone());
                    newest = Some((
                        std::mem::take(&mut feed.arriving),
                        ChunkSet { material, placement, drawn, is_finest, order: feed.ordered.clone() },
                    ));
                }
            }
        }
        let Some((chunks, set)) = newest else { continue };
        let mut object = commands.entity(entity);
        object.despawn_children();
        for mesh in chunks {
            object.with_child((
                Chunk,
                Mesh3d(mesh),
                MeshMaterial3d(set.material.clone()),
                NoFrustumCulling,
                NoAutoAabb,
            ));
        }
        object.insert(set);
    }
}

fn sum_up(
    objects: Query<(&ControlMesh, &ChunkSet)>,
    mut drawn: ResMut<Drawn>,
    mut budget: ResMut<Budget>,
    picture: Res<FilmPicture>,
) {
    let sets = || objects.iter().filter(|(mesh, _)| !mesh.object.hidden).map(|(_, set)| set);
    budget.is_binding = sets().any(|set| !set.is_finest);
    *drawn = picture.drawn().unwrap_or_else(|| sets().map(|set| set.drawn).fold(Drawn::default(), Drawn::join));
}

fn show(
    mut objects: Query<(&ControlMesh, &ChunkSet, &mut Visibility)>,
    mut materials: ResMut<Assets<AttractorMaterial>>,
    (viewport, shown, picture): (Res<Viewport>, Res<Shown>, Res<FilmPicture>),
) {
    let is_covered = picture.image().is_some() || !viewport.rect.is_positive();
    for (mesh, set, mut visibility) in &mut objects {
        visibility.set_if_neq(if is_covered || mesh.object.hidden { Visibility::Hidden } else { Visibility::Visible });
        let wanted = AttractorMaterial::new(&viewport, &set.placement, &shown.snapshot.look);
        // Taking it to write would upload it, changed or not.
        if materials.get(&set.material) != Some(&wanted)
            && let Some(mut material) = materials.get_mut(&set.material)
        {
            *material = wanted;
        }
    }
}
