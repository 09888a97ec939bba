//! A snapshot as a stream of vertices and elements, one leaf at a time.

use super::by_size::{BySize, End};
use super::{Form, Options};
use crate::cancel::Cancel;
use crate::colour::Colour;
use crate::draw::{Painter, palette};
use crate::error::{Result, bail, ensure};
use crate::evaluate::start::{StartSet, shrink_along};
use crate::evaluate::{Attractor, Figure, Snapshot};
use crate::hoist::polyline::simplify;
use crate::ifs::chaos::Game;
use crate::ifs::uniform::Level;
use crate::ifs::weld::Welder;
use crate::ifs::{Content, Flow, LimitPoint, Node, Point, Tile, Walk};
use crate::io::write::{Portion, Stream, Vertex, Wanted};
use rustc_hash::FxHashMap;

/// How many tiles an export without a depth may have, in a model and in a drawing.
const USUAL_TILES: [f64; 2] = [300_000.0, 70_000.0];
const USUAL_SMOOTH_SEGMENTS: f64 = 4096.0;
const PORTION: usize = 4096;

enum Supply<'a> {
    Welded,
    Points,
    /// The input's own faces, although the roots are one step finer.
    Coarse,
    Copies(&'a StartSet),
    /// For maps so uneven that the tiles of one depth would not fill the attractor.
    Chaos(Box<Game>, usize),
    BySize(BySize<'a>),
}

enum Part<'a> {
    Attractor { level: Level<'a>, painter: Painter<'a>, supply: Supply<'a> },
    Path { points: Vec<Point>, colour: Colour, filled: bool },
}

pub struct Parts<'a> {
    list: Vec<Part<'a>>,
    form: Option<Form>,
    cancel: &'a Cancel,
    /// About how many tiles there are.
    pub size: f64,
    pub warnings: Vec<String>,
}

impl<'a> Parts<'a> {
    pub fn new(snapshot: &'a Snapshot, options: Options, vector: bool, cancel: &'a Cancel) -> Result<Self> {
        let mut parts = Self { list: Vec::new(), form: options.form, cancel, size: 0.0, warnings: Vec::new() };
        for figure in snapshot.figures() {
            if let Some(attractor) = figure.attractor.as_ref().filter(|attractor| attractor.emptiness().is_none()) {
                parts.add_attractor(snapshot, figure, attractor, USUAL_TILES[usize::from(vector)])?;
            }
            if let Some(path) = figure.path() {
                let tolerance = path.export_tolerance;
                let points =
                    if tolerance > 0.0 { &simplify(&path.tracing.points, tolerance) } else { &path.tracing.points };
                parts.size += points.len() as f64;
                parts.list.push(Part::Path {
                    points: points.iter().map(|p| p.push(0.0)).collect(),
                    colour: figure
                        .object
                        .colour
                        .unwrap_or(Colour::from_linear(palette::Hues::of(&snapshot.look.palette).nth(0))),
                    filled: path.is_filled && vector,
                });
            }
        }
        ensure!(
            !parts.list.is_empty(),
            "there is nothing to export: {}",
            snapshot.attractors().find_map(Attractor::emptiness).unwrap_or("no object is shown")
        );
        Ok(parts)
    }

    fn add_attractor(
        &mut self,
        snapshot: &'a Snapshot,
        figure: &Figure,
        attractor: &'a Attractor,
        usual: f64,
    ) -> Result<()> {
        let painter = Painter::new(attractor, figure.object.colour, &snapshot.look, 1.0, None);
        let (tile, system) = (attractor.tile(), &attractor.shape.system);
        let copies = attractor
            .start
            .as_ref()
            .filter(|_| self.form == Some(Form::Copies) || tile == Tile::Cloud && self.form != Some(Form::Points));
        ensure!(
            copies.is_some() || self.form != Some(Form::Copies),
            "it has no start set to copy: give it one, such as start = \"triangle\""
        );
        if tile == Tile::Cloud && copies.is_none() && self.form == Some(Form::Surface) {
            bail!("this system has no tiles to weld: export points, or give it a start set such as \"box\"");
        }
        let points = self.form == Some(Form::Points) || tile == Tile::Cloud;
        let content = if points { Content::Points } else { Content::Tiles };
        let level = Level { content, known_letters: painter.letters(), ..Level::tiles(attractor.walk(), 0) };
        let level = if copies.is_some() { level } else { level.with_normals() };
        let smooth_curve =
            tile == Tile::Segment && attractor.dimension().is_some_and(|dimension| dimension.value <= 1.0);
        // The first step drops nothing from a face that has to be split into quads.
        let (maps, roots) = (attractor.subset.maps(), &attractor.shape.roots);
        let is_split_first = roots.level > 0 && roots.list.iter().any(|root| root.letter.is_none());
        let first_drop = attractor.subset.language.zones().iter().filter_map(|zone| zone.first_drop).max();
        let showing = first_drop.map_or(0, |level| level * maps.power() + u32::from(is_split_first));
        let usual = if smooth_curve { USUAL_SMOOTH_SEGMENTS * roots.list.len() as f64 } else { usual };
        let mut level = match attractor.steps() {
            Some(steps) => Level { steps: steps.round() as u32, ..level },
            None => level.deepest_within(usual),
        };
        // A pattern that starts late could take any number of tiles.
        if level.steps < showing && attractor.depth.is_none() && first_drop <= Some(2) {
            level.steps = showing;
        } else if level.steps < showing {
            let depth = showing.div_ceil(maps.power());
            self.warnings
                .push(format!("at this depth the maps that are off do not show everywhere: that takes depth {depth}"));
        }
        let ratios = || system.kinds[0].maps.iter().map(|map| map.ratio);
        let uneven = attractor.depth.is_none() && ratios().fold(0.0, f64::max) > 1.2 * ratios().fold(1.0, f64::min);
        let game = (tile == Tile::Cloud && (uneven || attractor.depth.is_none() && !system.reach().is_finite()))
            .then(|| Game::new(&attractor.subset))
            .flatten();
        let supply = match (copies, game) {
            (Some(start), _) => Supply::Copies(start),
            (_, Some(game)) => Supply::Chaos(Box::new(game), usual as usize),
            _ if tile == Tile::Segment && uneven => Supply::BySize(BySize::within(level, usual as usize)),
            _ if points => Supply::Points,
            _ if level.steps < attractor.shape.roots.level => Supply::Coarse,
            _ => Supply::Welded,
        };
        let tiles = if let Supply::BySize(curve) = &supply { curve.tiles as f64 } else { level.tile_count() };
        self.size += tiles
            * copies
                .map_or(1.0, |start| start.elements(&attractor.shape, crate::ifs::KindId::FIRST).count().max(1) as f64);
        self.list.push(Part::Attractor { level, painter, supply });
        Ok(())
    }
}

/// Fills portions and hands them on.
struct Out<'a> {
    portion: Portion,
    /// Vertices in earlier portions.
    sent: u32,
    visit: &'a mut dyn FnMut(&Portion) -> Result<()>,
    cancel: &'a Cancel,
}

impl Out<'_> {
    fn count(&self) -> u32 {
        self.sent + self.portion.vertices.len() as u32
    }

    fn vertex(&mut self, point: &LimitPoint, colour: Colour) {
        self.portion.vertices.push(Vertex { position: point.position, normal: point.normal, colour: colour.0 });
    }

    fn bare(&mut self, position: Point, colour: Colour) {
        self.vertex(&LimitPoint { position, normal: Point::zeros() }, colour);
    }

    fn send(&mut self, at_least: usize) -> Result<()> {
        if self.portion.vertices.len() + self.portion.elements.len() >= at_least {
            self.cancel.check()?;
            let is_finite = |vertex: &Vertex| vertex.position.iter().chain(&vertex.normal).all(|x| x.is_finite());
            ensure!(
                self.portion.vertices.iter().all(is_finite),
                "a point is not finite: the system diverges at this depth"
            );
            (self.visit)(&self.portion)?;
            self.sent = self.count();
            self.portion.vertices.clear();
            self.portion.elements.clear();
        }
        Ok(())
    }
}

fn colour_of(painter: &Painter, node: &Node) -> Colour {
    Colour::from_linear(painter.colour(node))
}

fn leaves(level: &Level, painter: &Painter, wanted: Wanted, out: &mut Out) -> Result<()> {
    let mut welder = (level.content == Content::Tiles).then(|| Welder::new(level)).transpose()?;
    let (first, roots) = (out.count(), &level.walk.shape.roots);
    let (mut points, mut numbers, mut face, mut last_face) = (Vec::new(), Vec::new(), Vec::new(), None);
    level.try_each_leaf(|node, table| {
        match wanted {
            Wanted::Everything => table.exact(node.net, &mut points),
            Wanted::Topology => {
                points.resize(table.len(), LimitPoint { position: Point::zeros(), normal: Point::zeros() })
            }
        }
        let colour = colour_of(painter, node);
        let Some(welder) = &mut welder else {
            // At depth 0 a face has one point, however many roots it was split into.
            if level.steps >= roots.level
                || last_face.replace(roots.list[node.root].face) != Some(roots.list[node.root].face)
            {
                points.iter().for_each(|point| out.vertex(point, colour));
            }
            return out.send(PORTION);
        };
        welder.number(node, table, &mut numbers);
        for (point, number) in points.iter().zip(&numbers) {
            if first + number == out.count() {
                out.vertex(point, colour);
            }
        }
        for polygon in table.polygons() {
            // A collapsed side leaves a face with fewer corners.
            face.clear();
            face.extend(polygon.iter().map(|&vertex| first + numbers[vertex as usize]));
            face.dedup();
            face.truncate(face.len() - usize::from(face.len() > 1 && face.first() == face.last()));
            if face.len() >= polygon.len().min(3) {
                out.portion.elements.push(face.iter().copied());
            }
        }
        out.send(PORTION)
    })
}

fn coarse(level: &Level, painter: &Painter, out: &mut Out) -> Result<()> {
    let shape = level.walk.shape;
    let (full, sides) = (crate::ifs::Subset::full(shape.system.clone()), shape.system.domain.tile.outline().len());
    let (mut faces, mut numbers, mut points) =
        (FxHashMap::<u32, Vec<(usize, u32)>>::default(), FxHashMap::default(), Vec::new());
    Level { walk: Walk::new(shape, &full), ..*level }.try_each_leaf(|node, table| {
        table.exact(node.net, &mut points);
        let seams = shape.roots.seams[node.root.index() * sides..][..sides].iter().enumerate();
        for (corner, seam) in seams.filter(|(_, seam)| seam.vertex < shape.roots.coarse_vertices) {
            let number = *numbers.entry(seam.vertex).or_insert_with(|| {
                out.vertex(&points[corner], colour_of(painter, &Node { address: &[], ..*node }));
                out.count() - 1
            });
            faces.entry(shape.roots.list[node.root].face).or_default().push((corner, number));
        }
        out.send(PORTION)
    })?;
    let mut faces: Vec<_> = faces.into_iter().collect();
    faces.sort_by_key(|(face, _)| *face);
    for (_, mut corners) in faces {
        corners.sort_by_key(|(corner, _)| *corner);
        out.portion.elements.push(corners.iter().map(|(_, number)| *number));
    }
    Ok(())
}

fn copies(level: &Level, painter: &Painter, start: &StartSet, out: &mut Out) -> Result<()> {
    let (walk, mut points, mut outcome) = (&level.walk, Vec::new(), Ok(()));
    walk.each(|node| {
        if outcome.is_ok() && node.steps < level.steps {
            return Flow::Descend;
        } else if outcome.is_ok() {
            start.copy(
                walk,
                node.root,
                node.kind,
                node.net,
                shrink_along(walk.shape, node.root, node.address),
                &mut points,
            );
            let (first, colour) = (out.count(), colour_of(painter, node));
            points.iter().for_each(|&point| out.bare(point, colour));
            start
                .elements(walk.shape, node.kind)
                .for_each(|element| out.portion.elements.push(element.iter().map(|i| first + i)));
            outcome = out.send(PORTION);
        }
        Flow::Stop
    });
    outcome
}

fn by_size(curve: &BySize, painter: &Painter, out: &mut Out) -> Result<()> {
    let first = out.count();
    curve.try_each_tile(|node, ends| {
        let number = |end: &End| match *end {
            End::Known(number) => first + number,
            End::New(position) => {
                out.bare(position, colour_of(painter, node));
                out.count() - 1
            }
        };
        if let [from, to] = Vec::from_iter(ends.iter().map(number))[..] {
            out.portion.elements.push([from, to]);
        }
        out.send(PORTION)
    })
}

/// Each first map gets its share of the samples, which also gives them their colours.
fn chaos(level: &Level, painter: &Painter, game: &Game, samples: usize, out: &mut Out) {
    let (Walk { shape, subset, .. }, mut orbits) = (level.walk, FxHashMap::default());
    level.walk.each(|node| {
        if node.steps < subset.maps().power() {
            return Flow::Descend;
        }
        let context = subset.automaton.context(node.state);
        let orbit = orbits.entry(context).or_insert_with(|| game.orbit(0, context));
        let count = (samples as f64 * game.log_chance(shape.zone(node.root), node.address).exp()).ceil() as usize;
        let colour = colour_of(painter, node);
        (0..count).for_each(|_| out.bare(orbit.point(node.net), colour));
        Flow::Stop
    });
}

impl Stream for Parts<'_> {
    fn has_normals(&self) -> bool {
        self.list.iter().any(|part| matches!(part, Part::Attractor { level, .. } if level.normals))
    }

    fn stream(&self, wanted: Wanted, visit: &mut dyn FnMut(&Portion) -> Result<()>) -> Result<()> {
        let mut out = Out { portion: Portion::default(), sent: 0, visit, cancel: self.cancel };
        for part in &self.list {
            match part {
                Part::Attractor { level, painter, supply } => match supply {
                    Supply::Welded | Supply::Points => leaves(level, painter, wanted, &mut out)?,
                    Supply::Coarse => coarse(level, painter, &mut out)?,
                    Supply::Copies(start) => copies(level, painter, start, &mut out)?,
                    Supply::BySize(curve) => by_size(curve, painter, &mut out)?,
                    Supply::Chaos(game, samples) => chaos(level, painter, game, *samples, &mut out),
                },
                Part::Path { points, colour, filled } => {
                    let range = out.count()..out.count() + points.len() as u32;
                    points.iter().for_each(|&point| out.bare(point, *colour));
                    if self.form != Some(Form::Points) {
                        if *filled {
                            out.portion.elements.push(range.clone());
                        }
                        range.skip(1).for_each(|end| out.portion.elements.push([end - 1, end]));
                    }
                }
            }
        }
        out.send(1)
    }
}
