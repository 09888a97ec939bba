//! A union of primitives, as the spans that are inside it on each line of a grid along each axis.
//! Wang, Leung and Chen, "Solid Modeling of Polyhedral Objects by Layered Depth-Normal Images on the GPU".

use super::primitive::{CsgPrimitive, GridView, Span, SpanEnd, whole_between};
use crate::base::{Bounds, Point, ProgressMonitor, Result};
use nalgebra::Vector3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::ops::Range;

/// The rows that one thread takes at a time.
const BAND: i32 = 16;
/// Spans that are fewer cells apart are one, which takes out the walls between primitives that only touch.
const TOUCHING: f64 = 0.02;
/// The cells before the first face. They are not whole, so that no line runs along the side of a box.
const MARGINS: [f64; 3] = [2.4372, 2.4719, 2.4143];
/// The margin under a print. Its bed is just above a plane of nodes, so no vertex can be much below that.
pub const BED: f64 = 2.0317;

/// A node of the grid.
pub type GridNode = Vector3<i32>;

/// The spans on the line at each column and row, from front to back.
type Band = FxHashMap<[i32; 2], SmallVec<[Span; 1]>>;

pub struct SpanGrid {
    pub origin: Point,
    pub cell: f64,
    /// The bands along each axis, by their number.
    bands: [FxHashMap<i32, Band>; 3],
}

fn insert(spans: &mut SmallVec<[Span; 1]>, mut new: Span) {
    let first = spans.partition_point(|old| old[1].depth + TOUCHING < new[0].depth);
    let last = spans.partition_point(|old| old[0].depth - TOUCHING <= new[1].depth);
    if first == last {
        return spans.insert(first, new);
    }
    if spans[first][0].depth <= new[0].depth {
        new[0] = spans[first][0];
    }
    if spans[last - 1][1].depth >= new[1].depth {
        new[1] = spans[last - 1][1];
    }
    spans[first] = new;
    spans.drain(first + 1..last);
}

impl SpanGrid {
    pub fn new(primitives: &[CsgPrimitive], cell: f64, is_print: bool, progress: ProgressMonitor) -> Result<Self> {
        let margins = Point::new(MARGINS[0], MARGINS[1], if is_print { BED } else { MARGINS[2] });
        let boxes: Vec<Bounds> = primitives.iter().map(CsgPrimitive::bounds).collect();
        let origin = boxes.iter().fold(Bounds::default(), |all, own| all.join(own)).min - margins * cell;
        let (mut bands, cancel) = (<[FxHashMap<i32, Band>; 3]>::default(), progress.cancel);
        for (axis, bands) in bands.iter_mut().enumerate() {
            let (view, mut members) = (GridView { origin, cell, axis }, BTreeMap::<i32, Vec<_>>::new());
            for (primitive, bounds) in primitives.iter().zip(&boxes) {
                let rows = whole_between(view.place(&bounds.min).y, view.place(&bounds.max).y);
                for band in rows.start / BAND..=(rows.end - 1) / BAND {
                    let own = rows.start.max(band * BAND)..rows.end.min((band + 1) * BAND);
                    members.entry(band).or_default().push((primitive, own));
                }
            }
            let fill = |(number, members): (i32, Vec<(&CsgPrimitive, Range<i32>)>)| {
                let mut band = Band::default();
                for (primitive, rows) in members.into_iter().take_while(|_| !cancel.is_requested()) {
                    primitive.spans(&view, rows, &mut |line, span| insert(band.entry(line).or_default(), span));
                }
                (number, band)
            };
            *bands = Vec::from_iter(members).into_par_iter().with_max_len(1).map(fill).collect();
            progress.reach((axis + 1) as f64 / 3.0)?;
        }
        Ok(Self { origin, cell, bands })
    }

    pub fn add(&mut self, primitive: &CsgPrimitive) {
        let (bounds, Self { origin, cell, bands }) = (primitive.bounds(), self);
        for (axis, bands) in bands.iter_mut().enumerate() {
            let view = GridView { origin: *origin, cell: *cell, axis };
            primitive.spans(
                &view,
                whole_between(view.place(&bounds.min).y, view.place(&bounds.max).y),
                &mut |line, span| {
                    insert(bands.entry(line[1].div_euclid(BAND)).or_default().entry(line).or_default(), span);
                },
            );
        }
    }

    /// Returns the lowest end on each line along z, with that line's x and y, in no order.
    pub fn bottoms(&self) -> impl Iterator<Item = ([i32; 2], SpanEnd)> {
        self.bands[2].values().flatten().filter_map(|(&column, spans)| Some((column, spans.first()?[0])))
    }

    /// Lets the lowest span of a line along z begin at the bed.
    pub fn fill_down(&mut self, column: [i32; 2]) {
        let spans = self.bands[2].get_mut(&column[1].div_euclid(BAND)).and_then(|band| band.get_mut(&column));
        if let Some([bottom, _]) = spans.and_then(|spans| spans.first_mut()) {
            (bottom.depth, bottom.normal) = (BED, -Vector3::z());
        }
    }

    fn line(&self, axis: usize, node: &GridNode) -> &[Span] {
        let line = [node[(axis + 1) % 3], node[(axis + 2) % 3]];
        self.bands[axis].get(&line[1].div_euclid(BAND)).and_then(|band| band.get(&line)).map_or(&[], |spans| spans)
    }

    /// Returns the x and y of the lines along z that have any span, in no order.
    pub fn columns(&self) -> impl Iterator<Item = [i32; 2]> {
        self.bands[2].values().flat_map(Band::keys).copied()
    }

    /// Returns the z of the nodes that are inside. Only these lines decide that, since the three axes need not agree.
    pub fn inside(&self, [x, y]: [i32; 2]) -> impl Iterator<Item = Range<i32>> {
        self.line(2, &GridNode::new(x, y, 0)).iter().map(|[from, to]| whole_between(from.depth, to.depth))
    }

    /// Returns where the surface crosses the edge from a node along an axis. Just one end of the edge must be inside.
    pub fn crossing(&self, node: &GridNode, axis: usize, starts_inside: bool) -> SpanEnd {
        let middle = f64::from(node[axis]) + 0.5;
        let ends = self.line(axis, node).iter().map(|span| span[usize::from(starts_inside)]);
        let nearest = ends.min_by(|a, b| (a.depth - middle).abs().total_cmp(&(b.depth - middle).abs()));
        nearest.filter(|end| (end.depth - middle).abs() < 1.0).unwrap_or_else(|| {
            let inner = node + GridNode::ith(axis, i32::from(!starts_inside));
            let around = self.line(2, &inner).iter().rfind(|span| span[0].depth <= f64::from(inner.z));
            SpanEnd { depth: middle, normal: Vector3::zeros(), ..around.expect("the node is inside a span")[0] }
        })
    }
}
