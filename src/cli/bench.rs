//! The `bench` command.

use super::console::{print, print_json};
use super::opened::Opened;
use crate::document::Scene;
use crate::error::{Result, ensure};
use crate::evaluate::{Attractor, Evaluator};
use crate::ifs::uniform::Level;
use crate::ifs::weld::Welder;
use crate::ifs::{Bounds, Coordinates, Tile, instruction_set};
use crate::limits;
use serde::Serialize;
use std::time::Instant;

/// Without a depth, the deepest level within this many tiles is timed.
const USUAL_TILES: f64 = 4.2e6;
const RUNS: usize = 3;

#[derive(Serialize)]
struct Timing {
    /// Distinct points. Those that two leaves share are computed twice and counted once.
    points: usize,
    points_computed: usize,
    cold_seconds: f64,
    warm_seconds: f64,
    threads: usize,
    instructions: &'static str,
}

fn level(attractor: &Attractor) -> Level<'_> {
    let level = if attractor.tile() == Tile::Cloud {
        Level::points(attractor.walk(), 0)
    } else {
        Level::tiles(attractor.walk(), 0)
    };
    attractor
        .steps()
        .map_or_else(|| level.deepest_within(USUAL_TILES), |steps| Level { steps: steps.round() as u32, ..level })
}

fn distinct_points(level: &Level) -> Result<usize> {
    if level.walk.shape.system.domain.tile == Tile::Cloud {
        return Ok(level.tile_count() as usize);
    }
    let (mut welder, mut numbers) = (Welder::new(level)?, Vec::new());
    let Ok(()) = level.try_each_leaf(|node, table| {
        welder.number(node, table, &mut numbers);
        Ok::<(), std::convert::Infallible>(())
    });
    Ok(welder.count as usize)
}

/// From a scene to positions in memory, with one list of buffers per attractor.
fn timed(scene: &Scene, evaluator: &mut Evaluator, buffers: &mut Vec<Vec<Coordinates>>) -> Result<f64> {
    let start = Instant::now();
    let snapshot = evaluator.snapshot(scene, 0.0)?;
    buffers.resize_with(snapshot.attractors().count(), Vec::new);
    snapshot.attractors().zip(&mut *buffers).for_each(|(attractor, buffers)| level(attractor).fill(buffers));
    std::hint::black_box(&buffers);
    Ok(start.elapsed().as_secs_f64())
}

fn measure(mut scene: Scene, points: usize) -> Result<Timing> {
    let (mut cold_seconds, mut warm_seconds) = (f64::INFINITY, f64::INFINITY);
    let (mut evaluator, mut buffers) = (Evaluator::default(), Vec::new());
    for _ in 0..RUNS {
        evaluator = Evaluator::default();
        buffers = Vec::new();
        cold_seconds = cold_seconds.min(timed(&scene, &mut evaluator, &mut buffers)?);
    }
    for _ in 0..RUNS {
        for object in &mut scene.objects {
            let points = object.geometry.control_points()?;
            let shift = Bounds::of(&points).size() * 1e-3;
            object.geometry.set_control_points(points.iter().map(|point| point * 1.001 + shift).collect())?;
        }
        warm_seconds = warm_seconds.min(timed(&scene, &mut evaluator, &mut buffers)?);
    }
    let points_computed = buffers.iter().flatten().map(Coordinates::len).sum();
    Ok(Timing {
        points,
        points_computed,
        cold_seconds,
        warm_seconds,
        threads: rayon::current_num_threads(),
        instructions: instruction_set(),
    })
}

pub fn evaluation(mut opened: Opened, json: bool) -> Result<()> {
    let snapshot = opened.snapshot(0.0)?;
    let run = || {
        limits::BENCHED.check_estimate(snapshot.attractors().map(|attractor| level(attractor).tile_count()).sum())?;
        let points =
            snapshot.attractors().map(|attractor| distinct_points(&level(attractor))).sum::<Result<usize>>()?;
        ensure!(points > 0, "there are no maps to apply");
        measure(opened.input.scene.at(0.0)?, points)
    };
    let timing = run().map_err(|error| opened.input.blame(error))?;
    if json {
        return print_json(&timing);
    }
    let line = |name: &str, seconds: f64| {
        format!("{name}    {:.3} ms, {:.0} M points/s", seconds * 1e3, timing.points as f64 / seconds / 1e6)
    };
    let (cold, warm) = (line("cold", timing.cold_seconds), line("warm", timing.warm_seconds));
    print(format_args!(
        "points  {}\n{cold}\n{warm}\nthreads {}, {}",
        timing.points, timing.threads, timing.instructions
    ))
}

#[cfg(feature = "viewer")]
pub fn window(mut opened: Opened, json: bool) -> Result<()> {
    opened.snapshot(0.0)?;
    let rates = crate::viewer::measure(opened.input, opened.evaluator)?;
    if json {
        return print_json(&rates);
    }
    let line = |name: &str, rate: f64| format!("{name:<10}{rate:.1} frames/s, {:.2} of empty", rate / rates.empty_fps);
    print(format_args!(
        "empty     {:.1} frames/s\n{}\n{}",
        rates.empty_fps,
        line("orbiting", rates.orbit_fps),
        line("dragging", rates.drag_fps)
    ))
}

#[cfg(not(feature = "viewer"))]
pub fn window(_: Opened, _: bool) -> Result<()> {
    Err(super::console::no_viewer())
}
