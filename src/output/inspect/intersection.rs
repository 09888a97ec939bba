//! What `info` and the analysis panel say of an intersection. The field names are those of `info --json`.

use crate::attractor::intersect::{CommonForm, Polyline};
use crate::base::Cancel;
use crate::scene::evaluate::CommonSet;
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FormName {
    Empty,
    Undecided,
    Points,
    Curves,
    Area,
    Dust,
    Subset,
}

#[derive(Debug, Clone, Serialize)]
pub struct IntersectionReport {
    pub of: [usize; 2],
    pub form: FormName,
    /// The form in words.
    #[serde(skip)]
    pub summary: String,
    /// The isolated points.
    pub points: Vec<[f64; 3]>,
    pub curves: Vec<CurveReport>,
    /// This is set if the two operands are subsets of one shape.
    pub common_addresses: Option<AddressesReport>,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct CurveReport {
    pub length: f64,
    pub closed: bool,
}

#[derive(Debug, Clone, Copy, Serialize)]
pub struct AddressesReport {
    /// The dimension of the common addresses, or `None` if there are none.
    pub dimension: Option<f64>,
}

impl IntersectionReport {
    pub fn new(of: [usize; 2], set: &CommonSet) -> Self {
        let form = match set.form() {
            None => FormName::Subset,
            Some(CommonForm::Empty) => FormName::Empty,
            Some(CommonForm::Undecided) => FormName::Undecided,
            Some(CommonForm::Points(_)) => FormName::Points,
            Some(CommonForm::Curves(_)) => FormName::Curves,
            Some(CommonForm::Area) => FormName::Area,
            Some(CommonForm::Dust { .. }) => FormName::Dust,
        };
        let polylines = match form {
            FormName::Points | FormName::Curves => set.exact_polylines(None, &Cancel::default()).unwrap_or_default(),
            _ => Vec::new(),
        };
        let (alone, lines): (Vec<_>, Vec<_>) = polylines.into_iter().partition(|own| own.points.len() == 1);
        let curve = |own: &Polyline| CurveReport { length: own.length(), closed: own.is_closed };
        let curves: Vec<CurveReport> = lines.iter().map(curve).collect();
        Self {
            of,
            form,
            summary: if curves.is_empty() { set.summary() } else { summary_of_curves(&curves, alone.len()) },
            points: alone.iter().map(|own| own.points[0].into()).collect(),
            curves,
            common_addresses: set
                .common_addresses()
                .map(|found| AddressesReport { dimension: found.map(|own| own.value) }),
        }
    }
}

fn summary_of_curves(curves: &[CurveReport], points: usize) -> String {
    use crate::base::counted;
    let closed = curves.iter().filter(|curve| curve.closed).count();
    let length = crate::base::brief(curves.iter().map(|curve| curve.length).sum(), 5);
    let others = if points > 0 { format!(", and {}", counted(points, "point", "points")) } else { String::new() };
    format!("{} ({closed} closed) of length {length}{others}", counted(curves.len(), "curve", "curves"))
}

impl std::fmt::Display for AddressesReport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.dimension {
            Some(dimension) => write!(f, "those in common have dimension {dimension:.6}"),
            None => f.write_str("none is in common"),
        }
    }
}
