//! Numbers as people read them.

/// Formats a number to `digits` significant digits, without trailing zeros.
pub fn brief(number: f64, digits: usize) -> String {
    let rounded: f64 = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// Formats coordinates in brackets. One that is only the rounding of the others shows as 0.
pub fn brief_point(point: [f64; 3], digits: usize) -> String {
    let largest = point.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    format!("({})", point.map(|x| brief(if x.abs() < 1e-14 * largest { 0.0 } else { x }, digits)).join(", "))
}

/// Describes an open interval in words, to six decimals.
pub fn interval(ends: [f64; 2]) -> String {
    let [low, high] = ends.map(|end| (end * 1e6).round() / 1e6 + 0.0);
    format!("between {low} and {high}")
}
