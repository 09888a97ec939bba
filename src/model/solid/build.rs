//! Runs the steps from the pieces to the solid, at the size that is asked for.

use super::block::CellBlock;
use super::contacts::Contacts;
use super::contour::contour;
use super::foot::add_foot;
use super::necks::Necks;
use super::pieces::{PieceForm, Pieces};
use super::pose::{poses, turning_down};
use super::primitive::CsgPrimitive;
use super::shells::{Shells, shells};
use super::simplify::simplified;
use super::sizes::{Gauge, SolidSizes};
use super::spans::SpanGrid;
use super::supports::{Skin, Supports};
use super::walls::Walls;
use crate::base::{Bounds, Point, ProgressMonitor, Result, ensure, limits};
use crate::model::io::write::WholeModel;
use nalgebra::Rotation3;
use rayon::prelude::*;

/// At least this many cells span the thickness, a neck and the whole model.
const CELLS_ACROSS: [f64; 3] = [3.0, 4.0, 160.0];
/// A surface of more cells than the first gets larger ones, but the second number still span the thickness and a neck.
/// With fewer, a slanting wall would have holes.
const USUAL_CELLS: f64 = 2e6;
const FEWEST_ACROSS: f64 = 2.0;
/// Lines and dots are thinned out to this share of a neck.
const THINNING: f64 = 0.2;
/// Volumes in cubed necks. A piece under the first is a crumb that the grid cut off. A cavity under the second fills.
const CRUMB: f64 = 0.15;
const BUBBLE: f64 = 8.0;
/// The longest side may be this share off, before the finished solid is scaled to it.
const NEARLY: f64 = 0.002;
/// A print's usual pose gives way to one that has at most this share of its islands.
const FEWER: f64 = 0.9;

/// What a printer will find.
#[derive(Debug, Clone, Copy)]
pub struct SolidFacts {
    pub pieces: usize,
    pub cavities: usize,
    pub volume: f64,
    /// The volume of the largest piece, as a share of that of all.
    pub largest_share: f64,
    /// The width of the necks, if the solid needs any.
    pub neck: Option<f64>,
    pub thinnest_wall: f64,
    /// Only a print has a way up.
    pub supports: Option<Supports>,
}

impl SolidFacts {
    fn islands(&self) -> usize {
        if let Some(Supports::UnderIslands(count)) = self.supports { count } else { 0 }
    }
}

pub struct Solid {
    pub model: WholeModel,
    pub facts: SolidFacts,
    /// How many times as large it is as its pieces were. It was scaled and turned about the origin.
    pub scale: f64,
    pub rotation: Rotation3<f64>,
    /// Whether the pieces lay in the plane z = 0.
    pub is_plate: bool,
}

/// A print is made in its usual pose, and again in another if the solid shows that fewer islands begin in mid-air there.
pub fn solidify(mut pieces: Pieces, sizes: &SolidSizes, progress: ProgressMonitor) -> Result<Solid> {
    let is_plate = pieces.bounds().is_flat();
    let Some(upright) = sizes.upright.filter(|_| !is_plate) else {
        let solid = as_it_lies(pieces, sizes, progress)?;
        // What looks like an island on a plate is only a ripple of the grid on its rim.
        let facts = SolidFacts { supports: sizes.upright.map(|_| Supports::None), ..solid.facts };
        return Ok(Solid { is_plate, facts, ..solid });
    };
    pieces.rotate(&upright);
    let in_pose = |down: &Point, progress: ProgressMonitor| -> Result<Solid> {
        let (mut turned, rotation) = (pieces.clone(), turning_down(down));
        turned.rotate(&rotation);
        Ok(Solid { rotation: rotation * upright, ..as_it_lies(turned, sizes, progress)? })
    };
    let poses = poses(&pieces);
    let mut best = progress.within(0.0..0.5, |progress| in_pose(&poses[0], progress))?;
    if best.facts.islands() > 0 {
        let (skin, rotation) = (Skin::of(&best.model), turning_down(&poses[0]));
        let counts: Vec<usize> = poses[1..].par_iter().map(|down| skin.islands(&(rotation * down))).collect();
        let fewest = poses[1..].iter().zip(counts).min_by_key(|&(_, count)| count);
        if let Some((down, _)) = fewest.filter(|&(_, count)| count as f64 <= FEWER * best.facts.islands() as f64) {
            let other = progress.within(0.5..1.0, |progress| in_pose(down, progress))?;
            best = std::cmp::min_by_key(best, other, |solid| solid.facts.islands());
        }
    }
    progress.reach(1.0).map(|()| best)
}

fn as_it_lies(mut pieces: Pieces, sizes: &SolidSizes, progress: ProgressMonitor) -> Result<Solid> {
    let (bounds, mut scale) = (pieces.bounds(), 1.0f64);
    if let Some(size) = sizes.millimetres {
        let widest = sizes.thickness.max(sizes.neck.unwrap_or(0.0));
        ensure!(size > 2.0 * widest, "a size of {size} mm must be over twice the thickness and the neck");
        scale = (size - sizes.thickness) / bounds.size().max();
        ensure!(scale.is_finite(), "a single point cannot be given a size");
        pieces.scale(scale);
    }
    let (gauge, longest) = (sizes.gauge(pieces.typical_width()), pieces.bounds().size().max());
    limits::SOLID_SIDE.check_estimate(longest / gauge.thickness.min(gauge.neck))?;
    pieces.thin_out(THINNING * gauge.neck);
    let welded = pieces.welded();
    let walls = Walls::new(&pieces, &welded)?;
    let area = walls.area(&pieces, &gauge);
    let cell = cell_size(&gauge, longest, area)?;
    progress.reach(0.03)?;

    let contacts = Contacts::new(&pieces, &welded);
    let primitives_of = |pieces: &Pieces| {
        let necks = Necks { pieces, welded: &welded, contacts: &contacts, walls: &walls, gauge }.primitives(cell);
        (!necks.is_empty(), walls.primitives(pieces, &gauge).into_iter().chain(necks).collect::<Vec<_>>())
    };
    let (mut has_necks, mut primitives) = primitives_of(&pieces);
    let bounds_of =
        |all: &[CsgPrimitive]| all.iter().map(CsgPrimitive::bounds).fold(Bounds::default(), |all, own| all.join(&own));
    let found = bounds_of(&primitives).size().max();
    if let Some(size) = sizes.millimetres.filter(|size| (found / size - 1.0).abs() > NEARLY) {
        let factor = 1.0 + (size - found) / longest;
        pieces.scale(factor);
        scale *= factor;
        (has_necks, primitives) = primitives_of(&pieces);
    }
    drop(contacts);
    // Necks that are thicker than the walls stand out from them, and may be far larger than the model.
    let ribs = if has_necks && gauge.neck > gauge.thickness { area_of_box(&bounds_of(&primitives)) } else { 0.0 };
    let cell = cell_size(&gauge, longest, area + ribs)?;
    progress.reach(0.1)?;
    let mut grid =
        progress.within(0.1..0.5, |progress| SpanGrid::new(&primitives, cell, sizes.upright.is_some(), progress))?;
    if sizes.upright.is_some() {
        add_foot(&mut grid, &bounds_of(&primitives));
    }
    drop(primitives);
    let Shells { mut model, volumes } = progress.within(0.5..1.0, |progress| meshed(&grid, &gauge, progress))?;
    ensure!(!volumes.is_empty(), "it has no area that could be given a thickness");

    let factor = sizes.millimetres.map_or(1.0, |size| size / model.bounds().size().max());
    model.vertices.iter_mut().for_each(|vertex| vertex.position *= factor);
    let bodies = || volumes.iter().copied().filter(|&volume| volume > 0.0);
    let neck = has_necks.then_some(gauge.neck);
    let facts = SolidFacts {
        pieces: bodies().count(),
        cavities: volumes.len() - bodies().count(),
        volume: volumes.iter().sum::<f64>() * factor.powi(3),
        largest_share: bodies().fold(0.0, f64::max) / bodies().sum::<f64>(),
        neck,
        thinnest_wall: thinnest_piece(&pieces, &gauge).min(neck.unwrap_or(f64::INFINITY)),
        supports: sizes.upright.map(|_| Skin::of(&model).supports()),
    };
    Ok(Solid { model, facts, scale: scale * factor, rotation: Rotation3::identity(), is_plate: false })
}

fn area_of_box(bounds: &Bounds) -> f64 {
    2.0 * bounds.size().dot(&bounds.size().yzx())
}

fn cell_size(gauge: &Gauge, longest: f64, area: f64) -> Result<f64> {
    let coarsest = gauge.thickness.min(gauge.neck) / FEWEST_ACROSS;
    limits::SOLID_CELLS.check_estimate(area / coarsest.powi(2))?;
    let lengths = [gauge.thickness, gauge.neck, longest + gauge.thickness];
    let finest = lengths.into_iter().zip(CELLS_ACROSS).map(|(length, cells)| length / cells).fold(f64::MAX, f64::min);
    Ok(finest.max((area / USUAL_CELLS).sqrt()).min(coarsest))
}

fn meshed(grid: &SpanGrid, gauge: &Gauge, progress: ProgressMonitor) -> Result<Shells> {
    let (stacks, mut meshes, cancel) = (CellBlock::stacks(grid), Vec::new(), progress.cancel);
    let at_once = 4 * rayon::current_num_threads();
    for (done, some) in stacks.chunks(at_once).enumerate() {
        progress.reach((done * at_once) as f64 / stacks.len() as f64)?;
        let blocks: Vec<CellBlock> = some.par_iter().flat_map_iter(|&stack| CellBlock::of_stack(grid, stack)).collect();
        let wanted = blocks.par_iter().with_max_len(1).filter(|_| !cancel.is_requested());
        meshes.par_extend(wanted.map(|block| simplified(contour(grid, block))));
    }
    progress.reach(1.0)?;
    let unit = gauge.neck.min(gauge.thickness).powi(3);
    Ok(shells(grid, meshes, |volume| !(-BUBBLE * unit..CRUMB * unit).contains(&volume)))
}

fn thinnest_piece(pieces: &Pieces, gauge: &Gauge) -> f64 {
    let is_flat = pieces.bounds().is_flat();
    let thickness = pieces.list.iter().map(|piece| match piece.form {
        // The dots of a plate are discs as wide as a neck.
        PieceForm::Dot if is_flat => gauge.neck.min(gauge.neck_height()),
        PieceForm::Sheet => gauge.thickness,
        PieceForm::ClosedMesh => piece.width.max(gauge.neck),
        PieceForm::Line | PieceForm::Dot => 2.0 * gauge.tube_radius(),
    });
    thickness.fold(f64::INFINITY, f64::min)
}
