//! Numbers as fractions, such as "1/3".

/// A sum that is this close to 1 may come from fractions that were cut short.
const NEARLY: f64 = 0.011;
const GREATEST_DENOMINATOR: u32 = 100;

/// Parses a fraction, such as `-1/16` or `1.5 / 4`.
pub fn parse(text: &str) -> Option<f64> {
    let number = |text: &str| {
        let is_plain = text.trim().chars().all(|c| c.is_ascii_digit() || "+-.".contains(c));
        if is_plain { text.trim().parse::<f64>().ok() } else { None }
    };
    let (numerator, denominator) = text.split_once('/')?;
    Some(number(numerator)? / number(denominator)?)
}

/// Rounds a sum for a message, so that its terms' rounding errors do not show.
pub fn shown(sum: f64) -> f64 {
    if sum.abs() < 1e3 { (sum * 1e12).round() / 1e12 } else { sum }
}

/// Returns the end of a message about a sum that is not 1: the fraction that one of its terms stands for, if any.
pub fn hint(sum: f64, terms: impl IntoIterator<Item = f64>) -> String {
    let meant = |term: f64| {
        // Up to one unit of its last decimal may be missing.
        let decimals = term.to_string().split_once('.')?.1.len() as i32;
        let miss = |&denominator: &f64| ((term * denominator).round() / denominator - term).abs();
        let denominator = (2..=GREATEST_DENOMINATOR)
            .map(f64::from)
            .find(|denominator| miss(denominator) < 0.1f64.powi(decimals) * 0.9)?;
        let is_cut_short = decimals >= 2 && miss(&denominator) > 1e-12;
        is_cut_short.then(|| format!(": write {term} as \"{}/{denominator}\"", (term * denominator).round()))
    };
    if (sum - 1.0).abs() < NEARLY { terms.into_iter().find_map(meant).unwrap_or_default() } else { String::new() }
}
