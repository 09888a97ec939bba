//! Facts about a scene, for `info` and for the analysis panel. The field names are those of `info --json`.

use super::equations::{AffineReport, MapReport};
use super::intersection::IntersectionReport;
use crate::attractor::ifs::analysis::dimension::{Dimension, Method, dimension_of_zones};
use crate::attractor::ifs::analysis::eigenvalues::{LARGEST_ANALYSED, eigenvalues};
use crate::attractor::ifs::analysis::radius::{Effort, SpectralBounds, spectral_bounds};
use crate::attractor::ifs::analysis::smoothness::Smoothness;
use crate::attractor::ifs::system::lift::Lift;
use crate::attractor::ifs::{Homogeneous, MapNumbers, Pattern, RootId, Row, ZoneId, project};
use crate::attractor::schemes::extraordinary::VertexAnalysis;
use crate::base::{Bounds, brief};
use crate::model::fit::Distances;
use crate::scene::document::Scene;
use crate::scene::document::presets::{Preset, presets};
use crate::scene::evaluate::{Attractor, Figure, Snapshot};
use crate::scene::objects::{Object, Region, TypeFacts};
use nalgebra::DMatrix;
use serde::Serialize;
use serde::ser::SerializeMap;

/// Only the first maps are described, since a power can offer thousands.
const MOST_DESCRIBED: usize = 64;

/// An `f64` holds every whole number below this.
const EXACT_COUNTS: f64 = 9e15;

/// The first visible object's facts, with the counts and bounds of all of them.
#[derive(Debug, Clone, Serialize)]
pub struct Report {
    pub title: String,
    #[serde(flatten)]
    pub summary: Facts,
    pub objects: Vec<ObjectReport>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub struct Facts {
    pub faces: usize,
    pub control_points: usize,
    pub control_bounds: Option<[[f64; 3]; 2]>,
    pub kinds: usize,
    pub power: u32,
    pub maps: usize,
    pub maps_off: Vec<usize>,
    pub never: Vec<MapNumbers>,
    pub off_by_level: Vec<MapNumbers>,
    pub regions: Vec<RegionReport>,
    /// The number of states of the automaton that reads addresses.
    pub states: usize,
    #[serde(flatten)]
    pub dimension: DimensionFields,
    pub joint_spectral_radius: Option<SpectralBounds>,
    pub holder_exponent: Option<Smoothness>,
    /// How many derivatives are sure to be continuous, unless all are or the shape itself may not be.
    pub continuous_derivatives: Option<u32>,
    pub smoothness_holds: Option<SmoothnessExtent>,
    pub extraordinary_vertices: Vec<ValenceReport>,
    pub presets: Vec<Preset>,
    /// The number of copies in a condensation set, over all levels, if a depth is set.
    pub copies: Option<u64>,
    pub takagi_distance: Option<f64>,
    pub intersection: Option<IntersectionReport>,
    #[serde(flatten)]
    pub type_facts: TypeFacts,
}

/// A dimension and how it was found, or nothing if nothing is left.
#[derive(Debug, Clone, Copy, Default)]
pub struct DimensionFields(pub Option<Dimension>);

impl Serialize for DimensionFields {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("dimension", &self.0.map(|found| found.value))?;
        fields.serialize_entry("dimension_method", &self.0.map(|found| found.method))?;
        fields.serialize_entry("dimension_error", &self.0.and_then(|found| found.error))?;
        fields.end()
    }
}

impl DimensionFields {
    pub fn in_words(self) -> Option<String> {
        let dimension = self.0?;
        Some(match dimension.method {
            Method::Exact => dimension.to_string(),
            Method::Similarity => format!("{dimension} (less if the pieces overlap)"),
            Method::Estimate => format!("{dimension} (an estimate)"),
        })
    }
}

/// The part of a shape where its stated smoothness holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum SmoothnessExtent {
    Everywhere,
    /// It holds away from a mesh's extraordinary vertices and its boundary.
    WhereRegular,
}

/// The extraordinary vertices of one valence.
#[derive(Debug, Clone, Serialize)]
pub struct ValenceReport {
    #[serde(flatten)]
    pub analysis: VertexAnalysis,
    pub vertices: usize,
}

#[derive(Debug, Clone, Serialize)]
pub struct RegionReport {
    /// The number of faces that the region names.
    pub faces: usize,
    pub maps_off: Vec<usize>,
    pub never: Vec<MapNumbers>,
    pub off_by_level: Vec<MapNumbers>,
    #[serde(flatten)]
    pub dimension: DimensionFields,
}

#[derive(Debug, Clone, Serialize)]
pub struct ObjectReport {
    pub name: String,
    #[serde(rename = "type")]
    pub geometry: &'static str,
    #[serde(flatten)]
    pub facts: Facts,
    /// The root on which the maps are described: the first whose maps all lead back to its own kind.
    pub root: Option<usize>,
    /// What the matrices act on, unless that is control points.
    pub net: Option<&'static str>,
    pub lift: Option<LiftReport>,
    pub map_details: Vec<MapReport>,
}

#[derive(Debug, Clone, Serialize)]
pub struct LiftReport {
    /// The axes of space in the matrix's first columns, from 0.
    pub axes: Vec<usize>,
    pub matrix: Vec<Row>,
}

fn rows(matrix: &DMatrix<f64>) -> Vec<Row> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

fn control_bounds<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> Option<[[f64; 3]; 2]> {
    let bounds = Bounds::of(figures.into_iter().flat_map(Figure::points_in_use).map(|(_, point)| point));
    (!bounds.is_empty()).then(|| [bounds.min.into(), bounds.max.into()])
}

impl Report {
    pub fn new(scene: &Scene, snapshot: &Snapshot) -> Self {
        let report = |(index, figure): (usize, &Figure)| {
            let mut report = ObjectReport::without_valences(scene.objects[index].label(), figure);
            if let Some(mesh) = &figure.structure.mesh {
                for (&valence, &vertices) in &mesh.extraordinary.counts {
                    let analysis = VertexAnalysis::new(&mesh.rules, valence);
                    report.facts.extraordinary_vertices.push(ValenceReport { analysis, vertices });
                }
            }
            report
        };
        let objects: Vec<_> = snapshot.numbered().map(report).collect();
        let summary = Facts {
            faces: objects.iter().map(|object| object.facts.faces).sum(),
            control_points: objects.iter().map(|object| object.facts.control_points).sum(),
            control_bounds: control_bounds(snapshot.figures()),
            ..objects.first().map(|object| object.facts.clone()).unwrap_or_default()
        };
        Self { title: scene.title.clone(), summary, objects, warnings: snapshot.warnings().sentences() }
    }
}

impl ObjectReport {
    /// Leaves out the extraordinary vertices, which are slow to analyse. The viewer shows only one valence at a time.
    pub fn without_valences(name: &str, figure: &Figure) -> Self {
        let (object, attractor) = (&figure.object, figure.with_own_maps());
        let patches = attractor
            .filter(|attractor| attractor.tile_shape().is_surface())
            .map_or(0, |attractor| attractor.shape.roots.list.len());
        let facts = Facts {
            faces: figure.structure.mesh.as_ref().map_or(patches, |mesh| mesh.faces),
            control_points: figure.points_in_use().count(),
            control_bounds: control_bounds([figure]),
            power: object.patterns.power,
            dimension: DimensionFields(figure.dimension()),
            intersection: object
                .operand_numbers()
                .zip(figure.common_set())
                .map(|(of, set)| IntersectionReport::new(of, set)),
            takagi_distance: figure.overlay().map(|overlay| overlay.distance),
            type_facts: object.geometry_at_depth().type_facts(attractor.map(|attractor| &attractor.shape)),
            ..Facts::default()
        };
        let mut report = Self {
            name: name.into(),
            geometry: object.geometry.key(),
            facts,
            root: None,
            net: object.geometry.net_description(),
            lift: None,
            map_details: Vec::new(),
        };
        if let Some(attractor) = attractor {
            report.describe_patterns(object, attractor);
            report.describe(attractor);
        }
        report
    }

    fn describe_patterns(&mut self, object: &Object, attractor: &Attractor) {
        let (facts, subset) = (&mut self.facts, &attractor.subset);
        let region = |(zone, region): (ZoneId, &Region)| {
            let Pattern { maps, never, off_by_level, .. } = subset.patterns[zone].clone();
            let dimension = DimensionFields(dimension_of_zones(&attractor.shape, subset, &[zone]));
            RegionReport { faces: region.faces.len(), maps_off: maps.off(), never, off_by_level, dimension }
        };
        facts.regions = ZoneId::all(subset.patterns.len()).skip(1).zip(&object.patterns.regions).map(region).collect();
        facts.never.clone_from(&object.patterns.never);
        facts.off_by_level.clone_from(&object.patterns.off_by_level);
        facts.states = subset.automaton.state_count();
    }

    fn describe(&mut self, attractor: &Attractor) {
        let (shape, system, maps) = (&attractor.shape, &attractor.shape.system, &attractor.subset.patterns[0].maps);
        let facts = &mut self.facts;
        facts.kinds = system.kinds.len();
        facts.maps = maps.count();
        facts.maps_off = maps.off();
        facts.joint_spectral_radius =
            attractor.emptiness().is_none().then(|| spectral_bounds(&attractor.subset, Effort::Thorough));
        facts.holder_exponent = shape.smoothness();
        facts.smoothness_holds = facts.holder_exponent.map(|_| match facts.type_facts.scheme {
            Some(_) => SmoothnessExtent::WhereRegular,
            None => SmoothnessExtent::Everywhere,
        });
        let derivatives = facts.holder_exponent.and_then(|found| found.derivatives());
        facts.continuous_derivatives = derivatives.filter(|count| count.is_finite()).map(|count| count as u32);
        let condensed_steps =
            attractor.condensation.and_then(|levels| Some(levels.depth?.ceil() as u32 * levels.power));
        facts.copies = condensed_steps
            .map(|steps| attractor.condensed_count(steps))
            .filter(|&count| count < EXACT_COUNTS)
            .map(|count| count as u64);
        facts.presets = presets(&system.domain);

        let root = RootId::new(shape.roots.list.iter().position(|root| system.is_regular(root.kind)).unwrap_or(0));
        let (kind, net): (_, Vec<Homogeneous>) = (shape.roots.list[root].kind, shape.net(root).copied().collect());
        let small = net.len() <= LARGEST_ANALYSED;
        let lift = if small { Lift::new(&net) } else { None };
        let largest = net.iter().map(|point| project(point).amax()).fold(0.0, f64::max);
        let without_rounding = |x: f64| if x.abs() < 1e-14 * largest { 0.0 } else { x };
        let describe = |index: usize| {
            let word = maps.word(index);
            let (matrix, to) =
                small.then(|| system.word(kind, &word)).map(|(weights, to)| (weights.to_dense(), to)).unzip();
            let square = if to == Some(kind) { matrix.as_ref() } else { None };
            let repeated = if small { system.repeated(kind, &word) } else { None };
            MapReport {
                number: index + 1,
                on: maps.presence()[index] > 0.0,
                lifted: square.zip(lift.as_ref()).map(|(matrix, lift)| rows(&lift.affine_map(matrix))),
                affine: match (&lift, &matrix) {
                    (Some(lift), Some(matrix)) if !shape.rational && shape.roots.list.len() == 1 => {
                        AffineReport::new(lift, matrix)
                    }
                    _ => None,
                },
                eigenvalues: repeated
                    .and_then(|repeated| eigenvalues(&repeated.to_dense()))
                    .map(|values| values.iter().map(|value| [value.re, value.im]).collect()),
                matrix: matrix.as_ref().map(rows),
                fixed_point: shape.past_detail(root, &[], &word).point(system).map(without_rounding).into(),
            }
        };
        self.map_details = (0..maps.count().min(MOST_DESCRIBED)).map(describe).collect();
        self.root = Some(root.index());
        self.lift = lift.map(|lift| LiftReport { matrix: rows(&lift.matrix), axes: lift.axes });
    }
}

impl std::fmt::Display for Distances {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [mean, most, greatest] =
            [self.mean, self.percentile_99, self.greatest].map(|share| brief(100.0 * share, 2));
        write!(f, "mean {mean}%, 99th percentile {most}%, greatest {greatest}% of its diagonal")
    }
}

impl Facts {
    /// The class and the Hölder exponent in words.
    pub fn smoothness(&self) -> Option<String> {
        let smoothness = self.holder_exponent?;
        Some(match self.smoothness_holds {
            Some(SmoothnessExtent::WhereRegular) => format!("{smoothness}, where the mesh is regular"),
            _ => smoothness.to_string(),
        })
    }
}
