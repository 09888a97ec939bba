//! Tells whether some maps draw a curve.

use crate::error::Result;
use crate::ifs::{Domain, Kind, KindId, Map, Scaling, System};

/// A curve if each map's image ends where the next one's begins, and a cloud otherwise.
pub(super) fn chained_or_cloud(kind: Kind) -> Result<System> {
    let count = kind.maps.len();
    let curve = System::new(Domain::segment(count), vec![kind.clone()], Scaling::Unknown)?;
    let [first, last] = [0, 1].map(|end| curve.corner(KindId::FIRST, end));
    let joins = |pair: &[Map]| {
        let (end, start) = (pair[0].weights.pull(last), pair[1].weights.pull(first));
        end.iter().zip(start).all(|(a, b)| (a - b).abs() < 1e-9)
    };
    if count > 1 && first != last && kind.maps.windows(2).all(joins) {
        return Ok(curve);
    }
    System::new(Domain::cloud(count), vec![kind], Scaling::Unknown)
}
