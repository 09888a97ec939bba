//! Chooses how an attractor is drawn: by tiles, by dust, by copies of a start set or by the chaos game.

use super::leaves::{Mark, Pass};
use super::{Detail, Drawing, Tally, chaos, copies, dot_width};
use crate::ifs::chaos::Game;
use crate::ifs::dimension::moran;
use crate::ifs::{Flow, Subset, Tile, Walk};
use crate::scene::palette::Painter;
use crate::scene::start::StartSet;
use crate::scene::{Attractor, Figure, Style};

/// The most tiles per pixel that are walked. Heavily overlapping maps would ask for far more.
const MOST_TILES_PER_PIXEL: f64 = 40.0;

/// How the number of tiles in view grows as they get smaller.
struct Growth {
    /// The size of a typical root in pixels, and how many there are.
    root: f64,
    roots: f64,
    /// The same size, but no more than the view.
    seen: f64,
    exponent: f64,
    ratio: f64,
}

impl Growth {
    fn of(drawing: &Drawing, attractor: &Attractor) -> Self {
        let (view, roots) = (drawing.view(), attractor.shape.roots.list.len());
        let walk = Walk { placement: view.placement, ..Walk::new(&attractor.shape, &attractor.full) };
        let mut sizes = Vec::new();
        for root in (0..roots).step_by(roots.div_ceil(64)) {
            walk.each_of(root..root + 1, &mut |node| {
                sizes.push(walk.measure(node).size * view.size.y);
                Flow::Stop
            });
        }
        sizes.sort_by(f64::total_cmp);
        let root = sizes[sizes.len() / 2];
        let system = &attractor.shape.system;
        let ratios: Vec<f64> = system.kinds[0].maps.iter().map(|map| map.ratio).collect();
        // Merged tiles and the tiles of a mesh cover a surface once, whatever their ratios suggest.
        let covers_once = system.domain.overlap.is_some() || system.kinds.len() > 1 && attractor.tile().is_surface();
        let exponent = if covers_once { 2.0 } else { moran(&attractor.subset, &ratios).max(0.1) };
        let ratio = ratios.iter().copied().fold(0.99, f64::min);
        Self { root, roots: roots as f64, seen: root.min(view.size.norm()), exponent, ratio }
    }

    /// The smallest tile size that stays within a number of tiles.
    fn finest(&self, tiles: f64) -> f64 {
        let roots = if self.root > self.seen { 1.0 } else { self.roots };
        self.seen / (tiles / roots).max(1.0).powf(1.0 / self.exponent)
    }
}

pub fn draw(drawing: &Drawing, figure: &Figure, attractor: &Attractor, tally: &Tally) {
    let (look, view, tile) = (&drawing.frame.look, drawing.view(), attractor.tile());
    let highlight =
        drawing.highlight.filter(|highlight| highlight.object == figure.object).map(|highlight| highlight.map);
    let painter = Painter::new(attractor, figure.colour, look, highlight);
    let growth = Growth::of(drawing, attractor);
    let subset = &*attractor.subset;
    let budget = MOST_TILES_PER_PIXEL * view.size.product().max(2e5);
    let affordable = growth.finest(budget);
    let Detail { smooth, grain, .. } = drawing.detail;

    let mut steps = attractor.steps();
    let points = look.style == Style::Points && tile != Tile::Cloud;
    if points && steps.is_none() {
        // One depth throughout, or the dots would crowd in some places and not in others.
        let level = f64::from(attractor.shape.roots.level);
        steps = Some(level + ((growth.root / (9.0 * drawing.pen())).ln() / -growth.ratio.ln()).ceil().max(0.0));
    }
    let within_depth = steps
        .is_some_and(|steps| subset.count(0, 0, crate::ifs::Cut::Steps(steps.ceil() as u32)) * growth.roots < budget);
    let least = if within_depth { 0.0 } else { affordable };
    let walk = Walk { placement: view.placement, ..attractor.walk() };
    let pass = |mark, size: f64| Pass {
        drawing,
        walk,
        painter: &painter,
        tally,
        mark,
        size: size.max(least),
        steps,
        setback: 0.0,
    };

    if let Some(offset) = attractor.beside {
        let placement = crate::ifs::Placement { origin: view.placement.origin - offset, ..view.placement };
        let plain = Pass {
            walk: Walk { placement, ..Walk::new(&attractor.shape, &attractor.full) },
            ..pass(Mark::Tiles, 2.0 * smooth)
        };
        copies::draw(&plain, &StartSet::net(&attractor.shape));
    }
    if let Some(start) = &attractor.start {
        return copies::draw(
            &pass(Mark::Tiles, (0.5 * smooth).max(grain).max(growth.finest(budget / 30.0) * f64::from(!within_depth))),
            start,
        );
    }

    let too_many = !within_depth && affordable > 1.5 * Detail::finest(view, drawing.frame).grain;
    let wants_chaos = look.style == Style::Chaos
        || !tile.is_surface() && (too_many || steps.is_none() && !attractor.shape.system.reach().is_finite());
    if let Some(game) = wants_chaos.then(|| Game::new(subset)).flatten() {
        return chaos::draw(&pass(Mark::Dust, grain), &game);
    }

    let whole = subset.maps.is_full();
    if tile.is_surface() && !whole && look.ghost {
        // A fading tile shrinks towards its tangent plane, and would dip under the ghost.
        let dip = subset.maps.presence().iter().map(|p| p * (1.0 - p)).fold(0.0, f64::max) * 0.5 * growth.seen;
        Pass { walk: Walk { subset: &attractor.full, ..walk }, setback: 2.0 + dip, ..pass(Mark::Ghost, 2.0 * smooth) }
            .run();
    }
    let dust = if grain < 1.25 * dot_width(view, drawing.frame) { Mark::Dust } else { Mark::Tiles };
    let main = match tile {
        _ if points => pass(Mark::Points, grain),
        Tile::Cloud => pass(Mark::Dust, grain),
        Tile::Segment if whole && growth.exponent < 1.02 => pass(Mark::Lines { width: 2.4 }, smooth),
        Tile::Segment => pass(Mark::Lines { width: if growth.exponent < 1.02 { 2.4 } else { 1.2 } }, 2.0 * grain),
        // A fudgeflake's border is a fractal, and curvature needs faces.
        _ if whole && tile != Tile::Flake => pass(Mark::Tiles, smooth),
        _ if look.colouring.is_curvature() => pass(Mark::Tiles, grain.max(2.0)),
        _ => pass(dust, grain),
    };
    main.run();
    if attractor.shape.system.domain.overlap.is_some() && subset.maps.settled() != subset.maps {
        // A fading tile still claims what it shares with its neighbours, which must not vanish with it.
        let settled = Subset::new(subset.system.clone(), subset.maps.settled());
        Pass { walk: Walk { subset: &settled, ..walk }, setback: 1.5, ..main }.run();
    }
    if tile.is_surface() && look.wireframe {
        pass(Mark::Wires, if steps.is_some() { 5.0 } else { 36.0 } * drawing.pen()).run();
    }
    if tile.is_surface() && look.normals {
        pass(Mark::Normals, 48.0 * drawing.pen()).run();
    }
}
