//! Everything there is to draw or export at one time.

use super::{Attractor, Figure, Ground, curvature};
use crate::base::{Bounds, Point, Warnings};
use crate::scene::document::{Camera, Look};
use std::sync::{Arc, OnceLock};

/// Plain subdivision is up to this much larger than its limit.
const UNCONVERGED: f64 = 1.2;

pub struct Snapshot {
    /// The figure of each object, by its index. A hidden object has none.
    figures: Vec<Option<Arc<Figure>>>,
    pub look: Look,
    pub camera: Camera,
    curvature_range: OnceLock<f64>,
    framing_samples: OnceLock<Vec<Point>>,
}

impl Snapshot {
    pub fn new(figures: Vec<Option<Arc<Figure>>>, look: Look, camera: Camera) -> Self {
        Self { figures, look, camera, curvature_range: OnceLock::new(), framing_samples: OnceLock::new() }
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.numbered().map(|(_, figure)| figure)
    }

    /// Returns each figure with the index of its object.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &Figure)> {
        self.shared_figures().map(|(index, figure)| (index, &**figure))
    }

    /// Returns the same as [`numbered`](Self::numbered), for those who keep a figure.
    pub fn shared_figures(&self) -> impl Iterator<Item = (usize, &Arc<Figure>)> {
        self.figures.iter().enumerate().filter_map(|(index, figure)| Some((index, figure.as_ref()?)))
    }

    pub fn figure(&self, index: usize) -> Option<&Arc<Figure>> {
        self.figures.get(index)?.as_ref()
    }

    /// Whether another has the very same figures, in the same look.
    pub fn draws_the_same_as(&self, other: &Self) -> bool {
        let identity = |(index, figure)| (index, std::ptr::from_ref(figure));
        self.look == other.look && self.numbered().map(identity).eq(other.numbered().map(identity))
    }

    pub fn attractors(&self) -> impl Iterator<Item = &Attractor> {
        self.figures().filter_map(|figure| figure.attractor().map(Arc::as_ref))
    }

    /// Returns some points that lie exactly on those intersections that are not attractors.
    pub fn on_intersections(&self) -> impl Iterator<Item = Point> {
        self.figures().filter_map(Figure::common_set).flat_map(|set| set.exact_samples())
    }

    /// Returns the reason why the first empty figure shows nothing.
    pub fn emptiness(&self) -> Option<&'static str> {
        self.figures().find_map(Figure::emptiness)
    }

    /// Returns some thousands of points that stand for all that is drawn but the cages, as if all maps were on.
    pub fn framing_samples(&self) -> &[Point] {
        self.framing_samples.get_or_init(|| {
            let mut points = Vec::new();
            for figure in self.figures() {
                points.extend(figure.samples_without_maps());
                if let Some(path) = figure.path() {
                    points.extend(path.arrows.iter().flatten().map(|point| point.push(0.0)));
                }
                if let Some(attractor) = figure.attractor() {
                    let samples = attractor.whole_samples();
                    if let Some(offset) = attractor.beside {
                        let centre = Bounds::of(samples).centre();
                        points.extend(samples.iter().map(|point| centre.lerp(point, UNCONVERGED) + offset));
                    }
                    points.extend(samples);
                    points.extend(attractor.early_copies());
                }
                points.extend(figure.overlay().into_iter().flat_map(|overlay| &overlay.curve));
            }
            points.retain(|point| point.iter().all(|x| x.is_finite()));
            points
        })
    }

    /// Returns some thousands of points of what is really drawn, with the maps that are on.
    pub fn drawn_samples(&self) -> Vec<Point> {
        let has_ghost =
            |attractor: &Attractor| self.look.effective_ghost_opacity() > 0.0 && attractor.tile_shape().is_surface();
        let of_attractor = |attractor: &Attractor| match attractor.early_copies() {
            copies if !copies.is_empty() => copies.to_vec(),
            _ if attractor.holes().is_some() || has_ghost(attractor) => attractor.whole_samples().to_vec(),
            _ => attractor.subset_samples().to_vec(),
        };
        self.attractors().flat_map(of_attractor).chain(self.figures().flat_map(Figure::samples_without_maps)).collect()
    }

    /// The ground, if the look has one.
    pub fn ground(&self, up: &Point) -> Option<Ground> {
        self.look.ground.then(|| Ground::under(self.framing_samples(), up))
    }

    pub fn warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        for (index, figure) in self.numbered() {
            let own = figure.unused_keys().into_iter().chain(figure.structure.warnings.iter().cloned());
            warnings.extend(own.map(|warning| warning.about_object(index, self.figures.len())));
        }
        warnings
    }

    /// Returns the curvature at the ends of the colour scale. The first call is slow.
    pub fn curvature_range(&self) -> f64 {
        *self.curvature_range.get_or_init(|| curvature::range(self.attractors(), self.look.colouring))
    }

    /// Returns the curvature range only if it has already been worked out.
    pub fn known_curvature_range(&self) -> Option<f64> {
        self.curvature_range.get().copied()
    }
}
