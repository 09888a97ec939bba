//! A flat model as the marks of a vector drawing, for SVG and EPS.

use super::Held;
use nalgebra::Vector2;

pub(super) enum Stroke {
    /// Closed and filled by the even-odd rule.
    Fill,
    Line,
    Dot,
}

pub(super) struct Mark {
    pub stroke: Stroke,
    pub colour: [u8; 3],
    pub points: Vec<Vector2<f64>>,
}

/// The drawing's box in the model's units, and its size on paper.
pub(super) struct Page {
    pub min: Vector2<f64>,
    pub size: Vector2<f64>,
    /// Printer's points per unit.
    pub scale: f64,
}

impl Page {
    const LONG_SIDE: f64 = 576.0;

    pub fn around(model: &Held) -> Self {
        let bounds = model.bounds();
        let extent = Some(bounds.size().xy().max()).filter(|&extent| extent > 0.0).unwrap_or(1.0);
        let size = bounds.size().xy().add_scalar(0.06 * extent);
        Self { min: bounds.centre().xy() - size / 2.0, size, scale: Self::LONG_SIDE / size.max() }
    }

    /// Decimals that place a point to a millionth of the page.
    pub fn decimals(&self) -> usize {
        (6.0 - self.size.max().log10()).ceil().max(0.0) as usize
    }
}

/// Faces, runs of lines joined end to end, and loose points.
pub(super) fn marks(model: &Held) -> Vec<Mark> {
    let vertex = |index: u32| &model.vertices[index as usize];
    let mark = |stroke, indices: &[u32]| Mark {
        stroke,
        // A shared vertex has the colour of the first tile that used it, so the newest one speaks.
        colour: vertex(indices.iter().copied().max().unwrap_or_default()).colour,
        points: indices.iter().map(|&index| vertex(index).position.xy()).collect(),
    };
    let (mut marks, mut line_end) = (Vec::<Mark>::new(), None);
    for element in model.elements.iter() {
        let new = mark(if element.len() == 2 { Stroke::Line } else { Stroke::Fill }, element);
        match marks.last_mut() {
            Some(run) if element.len() == 2 && line_end == Some(element[0]) && run.colour == new.colour => {
                run.points.push(new.points[1])
            }
            _ => marks.push(new),
        }
        line_end = (element.len() == 2).then(|| element[1]);
    }
    marks.extend(model.loose_points().into_iter().map(|index| mark(Stroke::Dot, &[index])));
    marks
}
