//! Finds a zoom that returns to its first picture.
//!
//! Near the fixed point of a word of maps, an attractor is carried into itself by that word. If the word only
//! shrinks it there, and perhaps turns it about the line of sight, then a zoom undoes it exactly.

use super::attractor::Attractor;
use super::fixed_points::{FixedPoint, fixed_points};
use super::framing::centrality;
use crate::attractor::ifs::{CameraRelativeFrame, Flow, Homogeneous, Letter, PeriodicAddress, Walk, project};
use crate::base::{Point, Result, bail};
use crate::scene::document::{Camera, View};
use nalgebra::{Complex, Rotation3};
use rustc_hash::FxHashSet;

/// The loop starts at this zoom, where a smooth shape is flat to far less than a pixel.
pub const FIRST_ZOOM: f64 = 1e6;
/// One loop zooms by no more than this.
const LONGEST: f64 = 1e4;
/// For each length of word, `TRIED` fixed points that shrink evenly are tested, and `COMPARED` that pass are ranked.
const TRIED: usize = 16;
const COMPARED: usize = 6;
/// A short word makes a slow loop possible, so a longer one must fill the picture this much better.
const SHORT_WORD_BONUS: f64 = 1.25;
/// The two ends of a loop agree to this share of the picture's height.
const TOLERANCE: f64 = 3e-4;
/// The two ends are compared by their tiles of size `TILE`, within `SURROUNDINGS` of the focus.
const TILE: f64 = 0.21;
const SURROUNDINGS: f64 = 1.1;
/// More tiles than this mean that the pieces pile up.
const MOST_VISITS: usize = 60_000;

#[derive(Debug, Clone, Copy)]
pub struct ZoomCycle {
    pub focus: Point,
    pub zoom: f64,
    /// The rotation about the line of sight, in degrees.
    pub roll: f64,
    /// The number of levels that one loop passes.
    pub levels: usize,
}

/// Finds the loop whose zoom is nearest to `wanted_zoom`.
pub fn find(attractor: &Attractor, camera: &Camera, wanted_zoom: f64) -> Result<ZoomCycle> {
    if let Some(reason) = attractor.emptiness() {
        bail!("{reason}");
    }
    let view = Camera { zoom: Some(FIRST_ZOOM), ..*camera }.view([1, 1]);
    let even = [1, 2].map(|length| {
        let mut points = fixed_points(attractor, length);
        points.sort_by(|a, b| centrality(&a.position, camera).total_cmp(&centrality(&b.position, camera)));
        points.iter().filter_map(|point| even_step(attractor, point, &view)).take(TRIED).collect::<Vec<_>>()
    });
    if even.iter().all(Vec::is_empty) {
        bail!("its maps shrink it unevenly, or turn it out of the picture's plane, at every fixed point");
    }
    let repeating = even.iter().zip([SHORT_WORD_BONUS, 1.0]).flat_map(|(steps, bonus)| {
        steps
            .iter()
            .filter_map(move |step| Some((*step, fullness_if_repeating(attractor, step, &view)? as f64 * bonus)))
            .take(COMPARED)
    });
    // Of the loops that fill the picture best, the first wins.
    let Some((step, _)) = repeating.min_by(|a, b| b.1.total_cmp(&a.1)) else {
        bail!("around every fixed point, other pieces pile up or shrink at another rate");
    };
    let times = wanted_zoom.log(step.zoom).round().min(LONGEST.log(step.zoom).floor()).max(1.0);
    // The roll is reduced to the smallest rotation that looks the same.
    let roll = (step.roll * times + 180.0).rem_euclid(360.0) - 180.0;
    Ok(ZoomCycle { zoom: step.zoom.powf(times), roll, levels: step.levels * times as usize, ..step })
}

/// Finds the loop with the fewest rounds of the point's word that shrink its tile evenly. A reflection takes two.
fn even_step(attractor: &Attractor, point: &FixedPoint, view: &View) -> Option<ZoomCycle> {
    const ROUNDS: [usize; 5] = [1, 2, 3, 4, 6];
    const MOST_LETTERS: usize = 1000;
    let (shape, frame) = (&attractor.shape, CameraRelativeFrame { origin: point.position, ..view.frame });
    let PeriodicAddress { mut kind, net, lead, word } = shape.past_detail(point.root, &point.lead, &point.word);
    let mut net: Vec<Homogeneous> = net.iter().map(|p| (frame.to_local(&project(p)) * p.w).push(p.w)).collect();
    // Each round gives the corners of the net as the camera sees them.
    let mut rounds = (0..MOST_LETTERS / point.word.len()).map(|round| {
        let lead = if round == 0 { &lead[..] } else { &[] };
        for &letter in lead.iter().chain(&word) {
            let map = &shape.system.kinds[kind].maps[letter];
            (net, kind) = (map.weights.apply(&net), map.to);
        }
        net.iter().map(|p| view.rotation * project(p)).collect::<Vec<Point>>()
    });
    let size = |net: &[Point]| net.iter().map(Point::norm).fold(0.0, f64::max);
    let first = rounds.find(|net| size(net) < 1.0).filter(|net| size(net) > 0.0)?;
    rounds.zip(1..=ROUNDS[ROUNDS.len() - 1]).filter(|(_, count)| ROUNDS.contains(count)).find_map(|(later, count)| {
        let zoom = size(&first) / size(&later);
        let flat = |point: &Point| Complex::new(point.x, point.y);
        let rotation: Complex<f64> = first.iter().zip(&later).map(|(a, b)| flat(a) * flat(b).conj()).sum();
        let roll = rotation.im.atan2(rotation.re);
        let undone = |point: &Point| Rotation3::from_axis_angle(&Point::z_axis(), roll) * point * zoom;
        let is_even = first.iter().zip(&later).all(|(a, b)| (a - undone(b)).norm() < TOLERANCE * size(&first));
        let levels = count * point.word.len() / attractor.subset.maps().power() as usize;
        (is_even && (1.0..LONGEST).contains(&zoom)).then(|| ZoomCycle {
            focus: point.position,
            zoom,
            roll: roll.to_degrees(),
            levels,
        })
    })
}

struct VisibleTile {
    centre: Point,
    address: Vec<Letter>,
}

/// Counts the parts of the picture that hold a tile. Returns `None` unless the tiles at the two ends of the loop
/// pair up, with addresses that end alike.
fn fullness_if_repeating(attractor: &Attractor, step: &ZoomCycle, view: &View) -> Option<usize> {
    let first = tiles_around(attractor, step.focus, view.frame.scale, view.rotation)?;
    let roll = Rotation3::from_axis_angle(&Point::z_axis(), step.roll.to_radians());
    let last = tiles_around(attractor, step.focus, view.frame.scale * step.zoom, roll * view.rotation)?;
    let power = attractor.subset.maps().power() as usize;
    let is_pair = |a: &VisibleTile, b: &VisibleTile| {
        b.address.len() == a.address.len() + step.levels * power
            && (a.centre - b.centre).norm() < 4.0 * TOLERANCE
            && a.address.iter().rev().zip(b.address.iter().rev()).take(3 * power).all(|(a, b)| a == b)
    };
    let pair_up = first.iter().all(|a| last.iter().any(|b| is_pair(a, b)))
        && last.iter().all(|b| first.iter().any(|a| is_pair(a, b)));
    let part = |tile: &VisibleTile| [tile.centre.x, tile.centre.y].map(|along| (along / (2.0 * TILE)).floor() as i32);
    pair_up.then(|| first.iter().map(part).collect::<FxHashSet<_>>().len())
}

fn tiles_around(
    attractor: &Attractor,
    focus: Point,
    scale: f64,
    rotation: nalgebra::Matrix3<f64>,
) -> Option<Vec<VisibleTile>> {
    let walk = Walk { frame: CameraRelativeFrame { origin: focus, scale }, ..attractor.walk() };
    let (mut tiles, mut visits) = (Vec::new(), 0);
    walk.each(|node| {
        let tile = walk.measure(node);
        visits += usize::from(!node.address.is_empty());
        if visits > MOST_VISITS || tile.centre.norm() - tile.usable_radius() > SURROUNDINGS {
            return Flow::Stop;
        }
        if tile.size > TILE {
            return Flow::Descend;
        }
        if tile.centre.norm() < SURROUNDINGS {
            tiles.push(VisibleTile { centre: rotation * tile.centre, address: node.address.to_vec() });
        }
        Flow::Stop
    });
    (visits <= MOST_VISITS && !tiles.is_empty()).then_some(tiles)
}
