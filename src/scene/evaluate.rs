//! Evaluates a scene at a time. Systems and tables are kept for as long as they stay the same, which
//! saves time and never changes a result.

use super::build::Built;
use super::start::StartSet;
use super::topology::Topology;
use super::{Camera, Geometry, Look, Object, Scene, curvature};
use crate::colour::Colour;
use crate::error::{Result, ensure};
use crate::hoist::Point2;
use crate::ifs::analysis::{Effort, Verdict, spectral_bounds};
use crate::ifs::chaos::Game;
use crate::ifs::dimension::{Dimension, dimension};
use crate::ifs::uniform::Level;
use crate::ifs::{Bounds, Homogeneous, Point, Shape, Subset, System, Tile, Walk};
use crate::limits;
use crate::schemes::complex::takagi;
use std::sync::{Arc, OnceLock};

/// Everything there is to draw or export at one time.
pub struct Frame {
    pub figures: Vec<Figure>,
    pub look: Look,
    pub camera: Camera,
    pub warnings: Vec<String>,
    /// The curvature at the ends of the colour scale.
    pub curvature_range: f64,
}

/// A visible object.
pub struct Figure {
    /// Its index in the scene.
    pub object: usize,
    pub body: Body,
    pub colour: Option<Colour>,
    pub cage: Cage,
    /// Takagi's curve, to compare with.
    pub overlay: Option<Overlay>,
    pub mesh: Option<MeshFacts>,
}

#[derive(Debug, Clone, Copy)]
pub struct MeshFacts {
    pub faces: usize,
    /// Whether it is a part whose edges subdivision rounds off.
    pub melts: bool,
}

pub enum Body {
    Attractor(Box<Attractor>),
    Path { points: Vec<Point2>, filled: bool, export_tolerance: f64 },
}

pub struct Cage {
    pub points: Vec<Point>,
    pub wires: Arc<[[u32; 2]]>,
    pub curves: Vec<Vec<Point>>,
}

impl Cage {
    /// The points that some face or wire uses.
    pub fn in_use(&self) -> impl Iterator<Item = (usize, &Point)> {
        let mut used = vec![false; self.points.len()];
        self.wires.iter().flatten().for_each(|&point| used[point as usize] = true);
        self.points.iter().enumerate().filter(move |(index, _)| used[*index])
    }
}

pub struct Overlay {
    pub curve: Vec<Point>,
    /// The greatest distance from a point of the attractor to the curve's point at the same x.
    pub distance: f64,
}

pub struct Attractor {
    pub shape: Shape,
    pub subset: Arc<Subset>,
    /// All the maps.
    pub full: Arc<Subset>,
    pub depth: Option<f64>,
    pub start: Option<StartSet>,
    /// Where plain subdivision is shown, relative to the attractor.
    pub beside: Option<Point>,
    dimension: OnceLock<Option<Dimension>>,
}

impl Attractor {
    pub fn tile(&self) -> Tile {
        self.shape.system.domain.tile
    }

    pub fn walk(&self) -> Walk<'_> {
        Walk::new(&self.shape, &self.subset)
    }

    /// The depth in subdivision steps.
    pub fn steps(&self) -> Option<f64> {
        self.depth.map(|depth| depth * f64::from(self.subset.maps.power()))
    }

    pub fn dimension(&self) -> Option<Dimension> {
        *self.dimension.get_or_init(|| dimension(&self.shape, &self.subset))
    }

    /// Some thousands of points spread over a subset of this attractor, each exactly on it.
    pub fn samples(&self, subset: &Subset) -> Vec<Point> {
        const WANTED: usize = 6000;
        let walk = Walk::new(&self.shape, subset);
        let by_tiles = subset.maps.is_full() && self.tile() != Tile::Cloud;
        let level = if by_tiles { Level::tiles(walk, 0) } else { Level::points(walk, 0) }.deepest_within(WANTED as f64);
        // Uneven maps crowd the tiles of one depth into part of the attractor, and the game does not.
        let game = Game::new(subset).filter(|_| !self.tile().is_surface() && self.shape.system.kinds[0].size <= 16);
        let mut points = Vec::new();
        if let Some(game) = &game {
            let (mut orbit, roots) = (game.orbit(2), self.shape.roots.list.len());
            for root in 0..roots {
                let net: Vec<Homogeneous> = self.shape.net(root).copied().collect();
                points.extend((0..(2 * WANTED).div_ceil(roots)).map(|_| orbit.point(&net)));
            }
        }
        if game.is_none() || self.shape.system.reach().is_finite() {
            let exact = if self.shape.roots.list.len() > 10 * WANTED {
                level.exact_at_some_roots(5 * WANTED)
            } else {
                level.exact()
            };
            points.extend(exact.iter().map(|point| point.position));
        }
        points
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(&self.samples(&self.full))
    }
}

impl Figure {
    pub fn attractor(&self) -> Option<&Attractor> {
        match &self.body {
            Body::Attractor(attractor) => Some(attractor),
            Body::Path { .. } => None,
        }
    }
}

impl Frame {
    pub fn attractors(&self) -> impl Iterator<Item = &Attractor> {
        self.figures.iter().filter_map(Figure::attractor)
    }

    pub fn figure(&self, object: usize) -> Option<&Figure> {
        self.figures.iter().find(|figure| figure.object == object)
    }
}

/// What is kept of one object from call to call.
#[derive(Default)]
struct Kept {
    topology: Option<Topology>,
    full: Option<Arc<Subset>>,
    subset: Option<Arc<Subset>>,
}

#[derive(Default)]
pub struct Evaluator {
    kept: Vec<Kept>,
}

impl Evaluator {
    pub fn frame(&mut self, scene: &Scene, time: f64) -> Result<Frame> {
        let Scene { objects, look, camera, .. } = scene.at(time)?;
        look.check()?;
        camera.check()?;
        self.kept.resize_with(objects.len(), Kept::default);
        let mut frame = Frame { figures: Vec::new(), look, camera, warnings: Vec::new(), curvature_range: 1.0 };
        for (index, object) in objects.iter().enumerate().filter(|(_, object)| !object.hidden) {
            let kept = &mut self.kept[index];
            frame.figures.push(kept.figure(index, object).map_err(|error| error.about_object(index, objects.len()))?);
            frame.warnings.extend(kept.topology.iter().flat_map(|topology| topology.warnings.clone()));
        }
        if frame.look.colouring.is_curvature() {
            frame.curvature_range = curvature::range(&frame);
        }
        Ok(frame)
    }

    /// An object's system. A hoisted curve has none.
    pub fn system(&mut self, index: usize, object: &Object) -> Result<Option<Arc<System>>> {
        self.kept.resize_with(self.kept.len().max(index + 1), Kept::default);
        Ok(match object.geometry.build(&mut self.kept[index].topology)? {
            Built::Shape(shape) => Some(shape.system),
            Built::Path(_) => None,
        })
    }
}

impl Kept {
    fn figure(&mut self, index: usize, object: &Object) -> Result<Figure> {
        if let Some(depth) = object.depth {
            ensure!(depth >= 0.0, "the depth must be 0 or more, not {depth}");
            limits::DEPTH.check_estimate(depth)?;
        }
        let mut geometry = std::borrow::Cow::Borrowed(&object.geometry);
        if let (Geometry::Hoist(curve), Some(depth)) = (&object.geometry, object.depth) {
            *geometry.to_mut() =
                Geometry::Hoist(super::geometry::Hoist { generations: depth.round() as u32, ..curve.clone() });
        }
        self.topology.take_if(|_| !matches!(*geometry, Geometry::Mesh(_)));
        let built = geometry.build(&mut self.topology)?;
        let points = geometry.control_points()?;
        let wires = self
            .topology
            .as_ref()
            .map_or_else(|| geometry.wires(&built, points.len()).into(), |known| known.wires.clone());
        let body = match (built, &*geometry) {
            (Built::Shape(shape), _) => Body::Attractor(Box::new(self.attractor(shape, object)?)),
            (Built::Path(points), Geometry::Hoist(curve)) => {
                Body::Path { points, filled: curve.fill, export_tolerance: curve.tolerance.unwrap_or(0.0) }
            }
            (Built::Path(points), _) => Body::Path { points, filled: false, export_tolerance: 0.0 },
        };
        let mut figure = Figure {
            object: index,
            body,
            colour: object.colour,
            cage: Cage { points, wires, curves: geometry.cage_curves() },
            overlay: None,
            mesh: self.topology.as_ref().map(|known| MeshFacts { faces: known.faces, melts: known.melts }),
        };
        if matches!(&*geometry, Geometry::Complex(curve) if curve.takagi) {
            figure.overlay = figure.attractor().map(takagi_overlay);
        }
        Ok(figure)
    }

    fn attractor(&mut self, mut shape: Shape, object: &Object) -> Result<Attractor> {
        let same_system = |full: &&Arc<Subset>| Arc::ptr_eq(&full.system, &shape.system) || full.system == shape.system;
        let full = match self.full.as_ref().filter(same_system) {
            Some(full) => full.clone(),
            None => {
                let full = Subset::full(shape.system.clone());
                if self.topology.is_none() {
                    check_convergence(&full)?;
                }
                self.subset = None;
                self.full.insert(Arc::new(full)).clone()
            }
        };
        shape.system = full.system.clone();
        let maps = object.map_set(shape.system.map_count())?;
        let subset = match self.subset.as_ref().filter(|subset| subset.maps == maps) {
            Some(subset) => subset.clone(),
            None if maps == full.maps => full.clone(),
            None => self.subset.insert(Arc::new(Subset::new(full.system.clone(), maps))).clone(),
        };
        let mut attractor = Attractor {
            shape,
            subset,
            full,
            depth: object.depth,
            start: None,
            beside: None,
            dimension: OnceLock::new(),
        };
        attractor.start = StartSet::new(object, &attractor.shape, || attractor.bounds())?;
        if object.compare {
            let own = attractor.bounds();
            let net = Bounds::of(&attractor.shape.points.iter().map(crate::ifs::project).collect::<Vec<_>>());
            // A curve's net is about its own size, and is left room. A patch's is several times wider.
            let left = if attractor.tile().is_surface() { own.min.x } else { net.min.x.min(own.min.x) };
            attractor.beside = Some(Point::x() * (left - own.max.x - 0.2 * own.diagonal()));
        }
        Ok(attractor)
    }
}

/// A cloud need only contract on average, as many published systems do. A curve or a surface must
/// contract along every address.
fn check_convergence(full: &Subset) -> Result<()> {
    let system = &full.system;
    if system.domain.tile == Tile::Cloud {
        let growth = Game::new(full).map_or(0.0, |game| game.mean_growth());
        ensure!(
            growth < 0.9995,
            "the system diverges: a step scales distances by {growth:.3} on average, and that must be below 1"
        );
    } else if system.kinds.iter().flat_map(|kind| &kind.maps).any(|map| map.weights.has_negative() || map.ratio > 0.999)
    {
        let bounds = spectral_bounds(full, Effort::Quick);
        ensure!(
            bounds.verdict != Verdict::Diverges,
            "the system diverges: its joint spectral radius is at least {:.3}",
            bounds.lower
        );
    }
    Ok(())
}

fn takagi_overlay(attractor: &Attractor) -> Overlay {
    let on_curve = |x: f64| Point::new(x, takagi(x), 0.0);
    let points = Level::tiles(Walk::new(&attractor.shape, &attractor.full), 10).exact();
    let distance =
        points.iter().map(|p| (p.position - on_curve(p.position.x.clamp(0.0, 1.0))).norm()).fold(0.0, f64::max);
    Overlay { curve: (0..=2048).map(|i| on_curve(f64::from(i) / 2048.0)).collect(), distance }
}
