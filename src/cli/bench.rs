//! The `bench` command. It times the walk and the kernel that the processor draws with, a video, or the viewer.

use super::arguments::VideoFlags;
use super::console::{print, print_json};
use super::opened::OpenedInput;
use crate::attractor::ifs::{Coordinates, Leaf, Level, Node, StencilTable, TileShape, Welder};
use crate::base::{Bounds, Cancel, Result, ensure, instruction_set, limits};
use crate::output::record::film::Film;
use crate::output::record::video::{as_recorded, frames_of};
use crate::output::record::{Format, Renderer, VideoTiming};
use crate::picture::{Delivery, RendererChoice};
use crate::scene::document::Scene;
use crate::scene::evaluate::{Attractor, Evaluator};
use serde::Serialize;
use std::sync::atomic::{AtomicUsize, Ordering};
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
    let walk = attractor.walk();
    let level = if attractor.tile_shape() == TileShape::Cloud { Level::points(walk, 0) } else { Level::tiles(walk, 0) };
    match attractor.steps() {
        Some(steps) => Level { steps: steps.round() as u32, ..level },
        None => level.deepest_within(USUAL_TILES),
    }
}

fn distinct_points(level: &Level) -> Result<usize> {
    if level.walk.shape.system.domain.tile_shape == TileShape::Cloud {
        return Ok(level.tile_count() as usize);
    }
    let (mut welder, mut numbers) = (Welder::new(level)?, Vec::new());
    level.each_leaf(|node, table| {
        numbers.clear();
        welder.number(node, table, &mut numbers);
    });
    Ok(welder.count as usize)
}

/// Times the way from a scene to the positions of each leaf, which `take` gets as the rasteriser would.
fn timed(scene: &Scene, evaluator: &mut Evaluator, take: &(impl Fn(&Coordinates) + Sync)) -> Result<f64> {
    let start = Instant::now();
    for attractor in evaluator.snapshot(scene, 0.0)?.attractors() {
        level(attractor).leaves_in_parallel(|| {
            let mut leaf = Leaf::default();
            move |node: &Node, table: &StencilTable| {
                attractor.walk().evaluate(node, table, false, &mut leaf);
                take(&leaf.positions);
            }
        });
    }
    Ok(start.elapsed().as_secs_f64())
}

fn measure(mut scene: Scene, points: usize) -> Result<Timing> {
    let (mut cold_seconds, mut warm_seconds) = (f64::INFINITY, f64::INFINITY);
    let (mut evaluator, computed) = (Evaluator::default(), AtomicUsize::new(0));
    let take = |positions: &Coordinates| {
        computed.fetch_add(std::hint::black_box(positions).len(), Ordering::Relaxed);
    };
    for _ in 0..RUNS {
        evaluator = Evaluator::default();
        cold_seconds = cold_seconds.min(timed(&scene, &mut evaluator, &take)?);
    }
    for _ in 0..RUNS {
        for object in &mut scene.objects {
            let points = object.geometry.control_points()?;
            let shift = Bounds::of(&points).size() * 1e-3;
            object.geometry.set_control_points(points.iter().map(|point| point * 1.001 + shift).collect())?;
        }
        warm_seconds = warm_seconds.min(timed(&scene, &mut evaluator, &take)?);
    }
    let points_computed = computed.into_inner() / (2 * RUNS);
    Ok(Timing {
        points,
        points_computed,
        cold_seconds,
        warm_seconds,
        threads: rayon::current_num_threads(),
        instructions: instruction_set(),
    })
}

pub fn evaluation(mut opened: OpenedInput, json: bool) -> Result<()> {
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

pub fn video(mut opened: OpenedInput, flags: &VideoFlags, renderer: RendererChoice, json: bool) -> Result<()> {
    flags.apply(&mut opened)?;
    opened.snapshot(0.0)?;
    let (mut renderer, size, cancel) = (Renderer::open(renderer)?, flags.picture.size, Cancel::default());
    let timing = flags.add_animations(&mut opened).and_then(|()| {
        let OpenedInput { input, evaluator } = &mut opened;
        let numbers: Vec<u32> = frames_of(&input.scene, size, flags.frames.clone())?.collect();
        let scene = as_recorded(&input.scene, Format::Sequence, evaluator)?;
        VideoTiming::measure(
            Film::new(&scene, size, Delivery::Nothing, evaluator, &cancel),
            &scene,
            &numbers,
            &mut renderer,
        )
    });
    let timing = timing.map_err(|error| opened.input.blame(error))?;
    if json { print_json(&timing) } else { print(timing) }
}

#[cfg(feature = "viewer")]
pub fn window(mut opened: OpenedInput, renderer: RendererChoice, json: bool) -> Result<()> {
    opened.snapshot(0.0)?;
    let rates = crate::viewer::measure(opened.input, opened.evaluator, renderer)?;
    if json { print_json(&rates) } else { print(rates) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attractor::schemes::tests::{farthest, positions};
    use crate::base::{Point, lock};
    use crate::scene::document::tests::built_in;
    use crate::scene::evaluate::tests::{first, snapshot};

    #[test]
    fn what_is_timed_gives_the_limit_points() {
        for (name, steps) in [("creased-cube", 6), ("sphere", 3), ("loop-triangle", 7)] {
            let mut scene = built_in(name);
            scene.objects[0].patterns.off.clear();
            scene.objects[0].depth = Some(steps.into());
            let found = std::sync::Mutex::new(Vec::<Point>::new());
            let take = |leaf: &Coordinates| {
                lock(&found).extend((0..leaf.len()).map(|i| Point::from(leaf.get(i).map(f64::from))))
            };
            timed(&scene, &mut Evaluator::default(), &take).unwrap();
            let (found, exact) = (lock(&found), positions(&first(&snapshot(&scene)).shape, steps));
            assert!(
                found.len() == exact.len() && farthest(&found, &exact).max(farthest(&exact, &found)) < 2e-6,
                "{name}"
            );
        }
    }
}
