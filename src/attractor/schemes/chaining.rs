//! Tells whether some maps draw a curve.

use crate::attractor::ifs::{Domain, Kind, KindId, Map, Scaling, System};
use crate::base::Result;

/// Makes a system of curves if in every kind each map's image ends where the next one's begins, and a cloud
/// otherwise. Each kind's maps must lead back to that kind.
pub(super) fn chained_or_cloud(kinds: Vec<Kind>) -> Result<System> {
    let count = kinds[0].maps.len();
    let curves = System::new(Domain::segment(count), kinds.clone(), Scaling::Unknown)?;
    let is_chained = |kind: KindId| {
        let [first, last] = [0, 1].map(|end| curves.corner(kind, end));
        let joins = |pair: &[Map]| {
            let (end, start) = (pair[0].weights.pull(last), pair[1].weights.pull(first));
            end.iter().zip(start).all(|(a, b)| (a - b).abs() < 1e-9)
        };
        first != last && kinds[kind].maps.windows(2).all(joins)
    };
    if count > 1 && curves.kind_ids().all(is_chained) {
        return Ok(curves);
    }
    System::new(Domain::cloud(count), kinds, Scaling::Unknown)
}
