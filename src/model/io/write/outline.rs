//! A flat model as marks on a page, for SVG and EPS. Their readers keep few digits, so they get page coordinates.

use super::WholeModel;
use nalgebra::Vector2;

/// The longer side of the page, in printer's points.
const LONG_SIDE: f64 = 576.0;
pub(super) const LINE_WIDTH: f64 = 0.9;
/// The margin around the model, as a share of its size.
const MARGIN: f64 = 0.03;
/// The most points in a run of lines or dots. Readers refuse a very long path, and also a drawing of very many paths.
const MOST_POINTS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    /// The path is closed, and filled by the even-odd rule.
    Fill,
    Line,
    Dots,
}

pub(super) struct Mark {
    pub stroke: Stroke,
    pub colour: [u8; 3],
    /// The positions, in printer's points from the page's lower left corner.
    pub points: Vec<Vector2<f64>>,
}

pub(super) struct Page {
    pub size: Vector2<f64>,
    /// Faces, runs of lines joined end to end, and runs of dots.
    pub marks: Vec<Mark>,
}

impl Page {
    pub fn of(model: &WholeModel) -> Self {
        let bounds = model.bounds();
        let extent = Some(bounds.size().xy().max()).filter(|&extent| extent > 0.0).unwrap_or(1.0);
        let scale = LONG_SIDE / (extent * (1.0 + 2.0 * MARGIN));
        let size = bounds.size().xy().add_scalar(2.0 * MARGIN * extent) * scale;
        let place =
            |&index: &u32| (model.vertices[index as usize].position - bounds.centre()).xy() * scale + size / 2.0;

        let (mut marks, mut line_end) = (Vec::<Mark>::new(), None);
        for element in model.elements.iter().chain(model.dots.chunks(1)) {
            // A shared vertex has the colour of the first tile that used it, so the element takes that of its newest.
            let colour = model.vertices[element.iter().copied().max().unwrap_or_default() as usize].colour;
            let (stroke, goes_on) = match element {
                [_] => (Stroke::Dots, true),
                [from, _] => (Stroke::Line, line_end == Some(from)),
                _ => (Stroke::Fill, false),
            };
            line_end = element.last();
            let can_extend =
                |run: &Mark| (run.stroke, run.colour) == (stroke, colour) && run.points.len() < MOST_POINTS;
            match marks.last_mut() {
                Some(run) if goes_on && can_extend(run) => run.points.extend(line_end.map(place)),
                _ => marks.push(Mark { stroke, colour, points: element.iter().map(place).collect() }),
            }
        }
        Self { size, marks }
    }
}
