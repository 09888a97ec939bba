//! Chooses what is written of each object, and streams it.

use super::by_size::TilesBySize;
use super::pointwise::{self, ChunkWriter, PathForm};
use super::{Form, Options, holes, leaves};
use crate::attractor::hoist::polyline::simplify;
use crate::attractor::ifs::{ChaosGame, Condensation, Content, Level, TileShape, Walk};
use crate::attractor::intersect::Polyline;
use crate::base::{Cancel, Colour, Point, Result, Warning, Warnings, bail, ensure};
use crate::model::io::write::{ChunkContent, ChunkSink, Stream};
use crate::picture::draw::common_set::usual_colour;
use crate::picture::draw::{Painter, palette};
use crate::scene::evaluate::{Attractor, Body, Figure, Snapshot, StartSet};

/// How many tiles the objects without a depth may have together, in a model and in a drawing.
const USUAL_TILES: [f64; 2] = [300_000.0, 70_000.0];
/// How many vertices or elements the copies of a start set may have in all, in an export without a depth.
const USUAL_COPIED: f64 = 5e6;
/// Holes are cut into the tiles of the level that has about this many on the whole shape.
const TILES_OF_HOLES: f64 = 100_000.0;
/// Each root of a smooth curve gets this many segments, unless there are more curves than this.
const USUAL_SMOOTH_SEGMENTS: f64 = 4096.0;
const FEW_CURVES: f64 = 64.0;

pub(super) enum PartSource<'a> {
    /// Welded tiles, or a point on each.
    Leaves,
    /// The input's own faces, although the roots are one step finer.
    Coarse,
    Copies(&'a StartSet),
    /// The holes of some levels, and the number of steps to the tiles that they are cut into.
    Holes(Condensation, u32),
    /// Samples of the chaos game, for maps so uneven that the tiles of one depth would not fill the attractor.
    Chaos(Box<ChaosGame>, usize),
    BySize(Box<TilesBySize<'a>>),
}

pub(super) enum Part<'a> {
    Attractor { attractor: &'a Attractor, level: Level<'a>, painter: Painter<'a>, source: PartSource<'a> },
    Path { points: Vec<Point>, colour: Colour, form: PathForm },
}

pub struct Parts<'a> {
    pub(super) list: Vec<Part<'a>>,
    form: Option<Form>,
    /// The share of each budget that an object without a depth gets, and that of a smooth curve.
    pub(super) share: f64,
    share_of_curve: f64,
}

impl<'a> Parts<'a> {
    pub fn new(
        snapshot: &'a Snapshot,
        options: Options,
        is_drawing: bool,
        cancel: &Cancel,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let automatic = || snapshot.attractors().filter(|own| own.depth.is_none() && own.emptiness().is_none());
        let curves = automatic().filter(|own| is_smooth_curve(own)).count();
        let (share, share_of_curve) =
            (1.0 / (automatic().count() - curves).max(1) as f64, (FEW_CURVES / curves as f64).min(1.0));
        let mut parts = Self { list: Vec::new(), form: options.form, share, share_of_curve };
        for figure in snapshot.figures() {
            if let Some(attractor) = figure.attractor()
                && attractor.emptiness().is_none()
            {
                parts.add_attractor(
                    snapshot,
                    figure,
                    attractor,
                    USUAL_TILES[usize::from(is_drawing)] * share,
                    warnings,
                )?;
            }
            match &figure.body {
                Body::Intersection { set, .. } => {
                    let colour = figure.object.colour.unwrap_or(Colour::from_linear(usual_colour(set, &snapshot.look)));
                    parts.add_polylines(set.exact_polylines(figure.object.depth, cancel)?, colour);
                }
                Body::Path(path) => {
                    let tolerance = path.export_tolerance;
                    let points =
                        if tolerance > 0.0 { &simplify(&path.tracing.points, tolerance) } else { &path.tracing.points };
                    let usual = Colour::from_linear(palette::PaletteColours::of(&snapshot.look.palette).nth(0));
                    let form = match options.form {
                        Some(Form::Points) => PathForm::Points,
                        _ if path.is_filled && is_drawing => PathForm::Filled,
                        _ => PathForm::Lines,
                    };
                    let points = points.iter().map(|p| p.push(0.0)).collect();
                    parts.list.push(Part::Path { points, colour: figure.object.colour.unwrap_or(usual), form });
                }
                Body::Attractor { .. } | Body::Triangles(_) => {}
            }
        }
        let emptiness = snapshot.emptiness();
        ensure!(!parts.list.is_empty(), "there is nothing to export: {}", emptiness.unwrap_or("no object is shown"));
        warnings.extend(
            snapshot.figures().filter_map(Figure::common_set).find_map(|set| set.emptiness()).map(Warning::Empty),
        );
        Ok(parts)
    }

    fn add_polylines(&mut self, polylines: Vec<Polyline>, colour: Colour) {
        let mut dots = Vec::new();
        for Polyline { points, is_closed } in polylines {
            if points.len() == 1 || self.form == Some(Form::Points) {
                dots.extend(points);
            } else {
                let form = if is_closed { PathForm::Loop } else { PathForm::Lines };
                self.list.push(Part::Path { points, colour, form });
            }
        }
        if !dots.is_empty() {
            self.list.push(Part::Path { points: dots, colour, form: PathForm::Points });
        }
    }

    fn add_attractor(
        &mut self,
        snapshot: &'a Snapshot,
        figure: &Figure,
        attractor: &'a Attractor,
        usual: f64,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let painter = Painter::new(attractor, figure.object.colour, &snapshot.look, 1.0, None);
        let (tile, system) = (attractor.tile_shape(), &attractor.shape.system);
        let wants_copies = match self.form {
            Some(Form::Copies) => true,
            Some(Form::Points) => false,
            Some(Form::Surface) => tile == TileShape::Cloud,
            None => tile == TileShape::Cloud || attractor.condensation.is_some(),
        };
        let (copies, holes) = if wants_copies { (attractor.start.as_ref(), attractor.holes()) } else { (None, None) };
        ensure!(
            copies.is_some() || holes.is_some() || self.form != Some(Form::Copies),
            "it has no start set to copy: give it one, such as start = \"triangle\""
        );
        if tile == TileShape::Cloud && copies.is_none() && self.form == Some(Form::Surface) {
            bail!("this system has no tiles to weld: export points, or give it a start set such as \"box\"");
        }
        let points = self.form == Some(Form::Points) || tile == TileShape::Cloud;
        let content = if points { Content::Points } else { Content::Tiles };
        // Points have no uv, so each must be a leaf of its own to take the model's colour.
        let known_letters = if points && painter.shows_model() { usize::MAX } else { painter.letters() };
        let level = Level { content, known_letters, ..Level::tiles(attractor.walk(), 0) };
        let level = if copies.is_some() { level } else { level.with_normals() };
        let smooth_curve = is_smooth_curve(attractor);
        let (maps, roots, showing) = (attractor.subset.maps(), &attractor.shape.roots, steps_to_show(attractor));
        let each = copies.map_or(1.0, |start| start.size(&attractor.shape) as f64);
        // Each tile of the last level has holes of its own.
        let usual = if holes.is_some() { usual / maps.count() as f64 } else { usual };
        let showing = if wants_copies && attractor.condensation.is_some() { 0 } else { showing };
        let segments = USUAL_SMOOTH_SEGMENTS * self.share_of_curve;
        let usual = if smooth_curve { segments * roots.list.len() as f64 } else { usual };
        let mut level = match attractor.steps() {
            Some(steps) => Level { steps: steps.round() as u32, ..level },
            None => level.deepest_within(usual.min(USUAL_COPIED * self.share / each)),
        };
        // A pattern that starts late could take any number of tiles.
        if level.steps < showing && attractor.depth.is_none() && first_drop(attractor) <= Some(2) {
            level.steps = showing;
        } else if level.steps < showing {
            warnings.push(Warning::PatternTooDeep { showing_depth: showing.div_ceil(maps.power()) });
        }
        let ratios = || system.kinds[0].maps.iter().map(|map| map.ratio);
        let uneven = attractor.depth.is_none() && ratios().fold(0.0, f64::max) > 1.2 * ratios().fold(1.0, f64::min);
        let needs_chaos =
            tile == TileShape::Cloud && (uneven || attractor.depth.is_none() && !system.reach().is_finite());
        let game = if needs_chaos { ChaosGame::new(&attractor.subset) } else { None };
        let source = match (copies, game) {
            (Some(start), _) => PartSource::Copies(start),
            _ if let Some(levels) = holes => {
                let budget = if smooth_curve { segments } else { TILES_OF_HOLES * self.share };
                PartSource::Holes(levels, whole_level(attractor, &level, 0).deepest_within(budget).steps)
            }
            (_, Some(game)) => PartSource::Chaos(Box::new(game), usual as usize),
            _ if tile == TileShape::Segment && uneven => {
                PartSource::BySize(TilesBySize::within(level, usual as usize).into())
            }
            _ if !points && level.steps < roots.level => PartSource::Coarse,
            _ => PartSource::Leaves,
        };
        self.list.push(Part::Attractor { attractor, level, painter, source });
        Ok(())
    }

    /// Estimates the number of tiles, or for copies the number of their vertices or elements.
    pub fn size(&self) -> f64 {
        self.list.iter().map(Part::size).sum()
    }

    /// Estimates the number of vertices or elements, whichever are more. A hexagon owns two triangles.
    pub fn streamed_size(&self) -> f64 {
        let has_hexagons = |part: &&Part| {
            matches!(part, Part::Attractor { attractor, level, source: PartSource::Leaves, .. }
                if attractor.tile_shape() == TileShape::Hexagon && level.content == Content::Tiles)
        };
        self.size() + self.list.iter().filter(has_hexagons).map(Part::size).sum::<f64>()
    }

    pub fn show_a_model(&self) -> bool {
        self.list.iter().any(|part| matches!(part, Part::Attractor { painter, .. } if painter.shows_model()))
    }
}

fn is_smooth_curve(attractor: &Attractor) -> bool {
    attractor.tile_shape() == TileShape::Segment && attractor.is_smooth()
}

/// Returns a level with the settings of `like`, but on the whole shape and after `steps` steps.
fn whole_level<'a>(attractor: &'a Attractor, like: &Level<'a>, steps: u32) -> Level<'a> {
    Level { walk: Walk::new(&attractor.shape, &attractor.whole), steps, ..*like }
}

/// Returns the latest level at which any zone first drops a map.
fn first_drop(attractor: &Attractor) -> Option<u32> {
    attractor.subset.language.zones().iter().filter_map(|zone| zone.first_drop).max()
}

/// Returns the number of steps after which an attractor's pattern shows everywhere.
pub(super) fn steps_to_show(attractor: &Attractor) -> u32 {
    // The first step drops nothing from a face that has to be split into quads.
    let roots = &attractor.shape.roots;
    let is_split_first = roots.level > 0 && roots.list.iter().any(|root| root.letter.is_none());
    first_drop(attractor).map_or(0, |level| level * attractor.subset.maps().power() + u32::from(is_split_first))
}

impl<'a> Part<'a> {
    pub fn tile_count(&self) -> f64 {
        match self {
            Self::Attractor { source: PartSource::BySize(curve), .. } => curve.tiles as f64,
            Self::Attractor { attractor, level, source: PartSource::Copies(_) | PartSource::Holes(..), .. }
                if attractor.condensation.is_some() =>
            {
                attractor.condensed_count(level.steps)
            }
            Self::Attractor { level, .. } => level.tile_count(),
            Self::Path { points, .. } => points.len() as f64,
        }
    }

    pub fn size(&self) -> f64 {
        let Self::Attractor { attractor, source: PartSource::Copies(start), .. } = self else {
            return self.tile_count();
        };
        self.tile_count() * start.size(&attractor.shape) as f64
    }

    pub fn set_steps(&mut self, steps: u32) {
        let Self::Attractor { attractor, level, source, .. } = self else { return };
        level.steps = steps;
        if matches!(source, PartSource::Leaves | PartSource::Coarse) {
            *source = if steps < attractor.shape.roots.level { PartSource::Coarse } else { PartSource::Leaves };
        }
    }
}

pub(super) struct PartStream<'a> {
    pub parts: &'a [Part<'a>],
    pub cancel: &'a Cancel,
}

impl Stream for PartStream<'_> {
    fn has_normals(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Attractor { level, .. } if level.normals))
    }

    fn pending_chunks<'a>(&'a self, wanted: ChunkContent, emit: ChunkSink<'a, '_>) -> Result<()> {
        let mut out = ChunkWriter::new(emit, self.cancel);
        for part in self.parts {
            match part {
                Part::Attractor { attractor, level, painter, source } => match source {
                    PartSource::Leaves => leaves::emit(level, painter, wanted, &mut out)?,
                    PartSource::Coarse => pointwise::coarse(level, painter, &mut out)?,
                    PartSource::Copies(start) => {
                        pointwise::copies(level, painter, start, attractor.condensation, &mut out)?
                    }
                    PartSource::Holes(levels, steps) => {
                        let fine = whole_level(attractor, level, *steps);
                        holes::emit(attractor, levels.down_to(level), &fine, painter, &mut out)?;
                    }
                    PartSource::BySize(curve) => curve.emit(painter, &mut out)?,
                    PartSource::Chaos(game, samples) => pointwise::chaos(level, painter, game, *samples, &mut out),
                },
                Part::Path { points, colour, form } => pointwise::path(points, *colour, *form, &mut out),
            }
            out.flush()?;
        }
        Ok(())
    }
}
