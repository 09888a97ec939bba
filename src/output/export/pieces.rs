//! Turns the parts of an export into the pieces of a solid, at a depth whose holes can be printed.

use super::Options;
use super::by_size::TilesBySize;
use super::parts::{Part, PartSource, PartStream, Parts, steps_to_show};
use crate::attractor::ifs::{Content, Flow, Level, Node, StateId, TableCache, TileShape, Uv, Walk};
use crate::base::{Bounds, Cancel, Colour, Point, Result, Warning, Warnings, limits};
use crate::model::io::write::pipeline::collect;
use crate::model::solid::{Pieces, SolidSizes};
use crate::picture::draw::Painter;
use crate::scene::evaluate::{Attractor, Snapshot};

/// The depths that are chosen automatically have at most this many tiles together, or elements of copies.
const MOST_TILES: f64 = 300_000.0;
/// Curved tiles are cut into the flat tiles of the deepest level that has at most this many on all surfaces.
const FLAT_TILES: f64 = 80_000.0;

pub struct GatheredPieces {
    pub pieces: Pieces,
    /// The depth of the first pattern whose depth was chosen automatically.
    pub depth: Option<u32>,
    /// The share of each budget that one object gets.
    share: f64,
}

pub fn pieces(
    snapshot: &Snapshot,
    parts: Parts,
    options: Options,
    sizes: &SolidSizes,
    cancel: &Cancel,
    warnings: &mut Warnings,
) -> Result<GatheredPieces> {
    let scale = sizes.millimetres.map_or(1.0, |size| size / Bounds::of(snapshot.framing_samples()).size().max());
    let narrowest = sizes.narrowest_piece() / scale;
    let share =
        parts.share.min(1.0 / snapshot.attractors().filter(|own| own.tile_shape().is_surface()).count().max(1) as f64);
    let (mut gathered, mut tiles) = (GatheredPieces { pieces: Pieces::default(), depth: None, share }, 0.0);
    let mut planned = Vec::new();
    for mut part in parts.list {
        let is_set = matches!(&part, Part::Attractor { attractor, .. } if attractor.depth.is_some());
        let may_choose = !is_set || options.print && !options.keeps_depth;
        let measured = gathered.set_depth(&mut part, narrowest, may_choose, cancel, warnings)?;
        tiles += part.tile_count();
        limits::SOLID_TILES.check_estimate(tiles)?;
        planned.push((part, is_set, measured));
    }
    for (part, is_set, measured) in planned {
        match &part {
            // A depth that is set shows flat tiles, as a picture does.
            Part::Attractor { attractor, level, painter, source: PartSource::Leaves | PartSource::Coarse }
                if level.content == Content::Tiles && can_curve(attractor) && (!is_set || options.print) =>
            {
                add_tiles_of_level(level, CurvedTiles::new(attractor, painter, share, &mut gathered.pieces), cancel)?;
            }
            Part::Attractor { attractor, level, painter, source: PartSource::Holes(levels, _) }
                if attractor.tile_shape().is_surface() =>
            {
                let mut curved = CurvedTiles::new(attractor, painter, share, &mut gathered.pieces);
                attractor.each_hole(levels.down_to(level), |hole| {
                    curved.add(hole);
                    !cancel.is_requested()
                });
                cancel.check()?;
            }
            _ => gathered.pieces.append(measured.map_or_else(|| flat_pieces(&part, cancel), Ok)?),
        }
    }
    Ok(gathered)
}

/// Returns whether an attractor's tiles are those of the whole surface. They are not if a fading tile has shrunk, or if
/// hexagons have shared their triangles out anew because a map is dropped.
fn can_curve(attractor: &Attractor) -> bool {
    let (tile, subset) = (attractor.tile_shape(), &attractor.subset);
    !subset.is_fading()
        && (matches!(tile, TileShape::Triangle | TileShape::Quad) || tile.is_surface() && subset.is_full())
}

fn flat_pieces(part: &Part, cancel: &Cancel) -> Result<Pieces> {
    limits::SOLID_TILES.check_estimate(part.tile_count())?;
    limits::HELD.check_estimate(4.0 * part.size())?;
    let are_copies = matches!(part, Part::Attractor { source: PartSource::Copies(_), .. });
    Ok(Pieces::of_model(&collect(&PartStream { parts: std::slice::from_ref(part), cancel })?, are_copies))
}

impl GatheredPieces {
    /// Chooses or checks the depth of a part. `narrowest` is the width of the pieces whose holes just stay open.
    /// Returns the flat pieces of that depth, if they were built to be measured.
    fn set_depth(
        &mut self,
        part: &mut Part,
        narrowest: f64,
        may_choose: bool,
        cancel: &Cancel,
        warnings: &mut Warnings,
    ) -> Result<Option<Pieces>> {
        let Part::Attractor { attractor, level, source, .. } = part else { return Ok(None) };
        let (attractor, given) = (*attractor, level.steps);
        match source {
            PartSource::Copies(_) => {}
            // Each hole is measured whole, so it is not cut into tiles.
            PartSource::Holes(_, steps) if attractor.tile_shape().is_surface() => *steps = 0,
            // Tiles of one size cover the attractor, where the chaos game would leave its faint parts as loose dots.
            _ if attractor.tile_shape() == TileShape::Cloud
                && may_choose
                && attractor.shape.system.reach().is_finite() =>
            {
                *source = PartSource::BySize(TilesBySize::within(*level, (MOST_TILES * self.share) as usize).into());
                return Ok(None);
            }
            PartSource::BySize(_) => return Ok(None),
            _ if level.content == Content::Points => return Ok(None),
            _ if attractor.subset.is_full() && attractor.is_smooth() => {
                level.steps =
                    if may_choose && attractor.tile_shape().is_surface() { attractor.shape.roots.level } else { given };
                return Ok(None);
            }
            _ => {}
        }
        let power = attractor.subset.maps().power();
        let first = steps_to_show(attractor).max(1).next_multiple_of(power);
        let last = if attractor.depth.is_some() { given } else { limits::DEPTH.most as u32 };
        if last < first {
            return Ok(None);
        }
        let (mut deepest, mut measured) = (None, None);
        for steps in (first..=last).step_by(power as usize) {
            part.set_steps(steps);
            if steps > first && part.size() > MOST_TILES * self.share {
                break;
            }
            // If the pieces are past a limit, building the solid reports the error.
            let Ok(pieces) = flat_pieces(part, cancel) else { break };
            let is_printable = pieces.typical_width() >= Some(narrowest);
            let is_chosen_so_far = if may_choose { is_printable || steps == first } else { steps == given };
            if is_chosen_so_far {
                measured = Some(pieces);
            }
            if !is_printable {
                break;
            }
            deepest = Some(steps);
        }
        let steps = if may_choose { deepest.unwrap_or(first) } else { given };
        part.set_steps(steps);
        if may_choose && self.depth.is_none() {
            self.depth = Some(steps / power);
        }
        if deepest.is_none_or(|deepest| steps >= deepest + power) {
            let open_depth = deepest.map(|deepest| deepest / power);
            warnings.push(Warning::HolesFillUp { depth: steps / power, open_depth });
        }
        cancel.check().map(|()| measured)
    }
}

fn add_tiles_of_level(level: &Level, mut curved: CurvedTiles, cancel: &Cancel) -> Result<()> {
    level.walk.each(|tile| {
        if cancel.is_requested() {
            return Flow::Stop;
        } else if tile.steps < level.steps {
            return Flow::Descend;
        }
        curved.add(&Node { state: if level.walk.subset.is_full() { tile.state } else { StateId::FIRST }, ..*tile });
        Flow::Stop
    });
    cancel.check()
}

/// Adds curved tiles to a solid, each as the flat tiles that the whole surface has there at a finer level.
struct CurvedTiles<'a> {
    flat: Level<'a>,
    tables: TableCache<'a>,
    painter: &'a Painter<'a>,
    pieces: &'a mut Pieces,
}

impl<'a> CurvedTiles<'a> {
    fn new(attractor: &'a Attractor, painter: &'a Painter<'a>, share: f64, pieces: &'a mut Pieces) -> Self {
        let fine = Level::tiles(Walk::new(&attractor.shape, &attractor.whole), 0).deepest_within(FLAT_TILES * share);
        let flat = Level { known_letters: painter.letters(), ..fine };
        Self { flat, tables: flat.tables(), painter, pieces }
    }

    fn add(&mut self, tile: &Node) {
        let Self { flat, tables, painter, pieces } = self;
        let (mut points, mut triangles, mut exact) = (Vec::<Point>::new(), Vec::new(), Vec::new());
        flat.walk.each_from(&tile.to_seed(), &mut |node| {
            let Some(table) = flat.table_of_leaf(node, tables) else { return Flow::Descend };
            flat.walk.exact(node, table, &mut exact);
            let (first, of_model, own) = (points.len() as u32, painter.model_colours(node), painter.colour(node));
            points.extend(exact.iter().map(|point| point.position));
            triangles.extend(table.triangles().iter().map(|corners| {
                let middle = corners.iter().map(|&corner| table.uvs[corner as usize]).sum::<Uv>() / 3.0;
                let colour = of_model.as_ref().map_or(own, |tile| tile.colour_at(&middle));
                (corners.map(|corner| first + corner), Colour::from_linear(colour))
            }));
            Flow::Stop
        });
        pieces.add_tile(&points, triangles.into_iter());
    }
}
