//! One map in numbers and in words. The field names are those of `info --json`.

use crate::attractor::ifs::Row;
use crate::attractor::ifs::system::lift::Lift;
use crate::base::brief;
use nalgebra::DMatrix;
use serde::Serialize;

const LEADING: usize = 7;
const AXES: [char; 3] = ['x', 'y', 'z'];

#[derive(Debug, Clone, Serialize)]
pub struct MapReport {
    pub number: usize,
    pub on: bool,
    pub matrix: Option<Vec<Row>>,
    /// The lifted map P⁻¹·S·P, which acts on row vectors.
    pub lifted: Option<Vec<Row>>,
    pub affine: Option<AffineReport>,
    /// The real and imaginary parts of the eigenvalues of the matrix that the map comes to when it is repeated.
    pub eigenvalues: Option<Vec<[f64; 2]>>,
    pub fixed_point: [f64; 3],
}

/// The map x ↦ matrix·x + shift, in the scene's own coordinates.
#[derive(Debug, Clone, Serialize)]
pub struct AffineReport {
    pub matrix: Vec<Row>,
    pub shift: Row,
}

impl AffineReport {
    /// Returns `None` unless the net is a frame of the plane or of space, which makes the map an affine map of that.
    pub fn new(lift: &Lift, map: &DMatrix<f64>) -> Option<Self> {
        let axes = lift.axes.len();
        let is_frame = axes >= 2
            && lift.axes.iter().copied().eq(0..axes)
            && map.shape() == (axes + 1, axes + 1)
            && lift.matrix.nrows() == axes + 1;
        if !is_frame {
            return None;
        }
        let lifted = lift.affine_map(map);
        let entry = |from: usize, to: usize| {
            let size = if from < axes { 1.0 } else { lift.matrix.columns(0, axes).amax() };
            if lifted[(from, to)].abs() < 1e-11 * size { 0.0 } else { lifted[(from, to)] }
        };
        let matrix = (0..axes).map(|to| (0..axes).map(|from| entry(from, to)).collect()).collect();
        Some(Self { matrix, shift: (0..axes).map(|to| entry(axes, to)).collect() })
    }

    /// Returns an equation for each axis, such as `x′ = 0.5 x − 0.25 y + 1`.
    pub fn equations(&self) -> Vec<String> {
        let equation = |((axis, row), &shift): ((char, &Row), &f64)| {
            let terms = row
                .iter()
                .zip(AXES)
                .map(|(&factor, axis)| (factor, format!(" {axis}")))
                .chain([(shift, String::new())]);
            let term = |(factor, axis): (f64, String)| {
                format!(" {} {}{axis}", if factor < 0.0 { '−' } else { '+' }, brief(factor.abs(), 6))
            };
            let sum: String = terms.filter(|(factor, _)| *factor != 0.0).map(term).collect();
            match (sum.strip_prefix(" + "), sum.strip_prefix(" − ")) {
                (Some(rest), _) => format!("{axis}′ = {rest}"),
                (_, Some(rest)) => format!("{axis}′ = −{rest}"),
                _ => format!("{axis}′ = 0"),
            }
        };
        AXES.into_iter().zip(&self.matrix).zip(&self.shift).map(equation).collect()
    }
}

fn leading(values: impl ExactSizeIterator<Item = String>) -> String {
    let more = (values.len() > LEADING).then(|| "…".into());
    values.take(LEADING).chain(more).collect::<Vec<_>>().join(", ")
}

/// Lists the first few of some numbers that are known exactly.
pub fn leading_numbers(values: &[f64]) -> String {
    leading(values.iter().map(|&value| brief(if value.abs() < 1e-14 { 0.0 } else { value }, 6)))
}

impl MapReport {
    /// Lists the largest eigenvalues. A repeated one is found only to a few digits, so few digits are shown.
    pub fn leading_eigenvalues(&self) -> Option<String> {
        let round = |x: f64| (x * 1e4).round() / 1e4 + 0.0;
        let one = |&[re, im]: &[f64; 2]| {
            if round(im) == 0.0 { round(re).to_string() } else { format!("{}{:+}i", round(re), round(im)) }
        };
        Some(leading(self.eigenvalues.as_ref()?.iter().map(one)))
    }

    /// The matrix as lines of aligned numbers.
    pub fn matrix_lines(&self) -> Vec<String> {
        let entry = |x: &f64| if x.abs() < 1e-13 { "       0".into() } else { format!(" {x:7.4}") };
        self.matrix.iter().flatten().map(|row| row.iter().map(entry).collect()).collect()
    }
}
