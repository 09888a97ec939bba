//! `.bpt`: a patch count, then for each patch its two degrees and its points. Equal points are shared.

use super::content::{PatchFile, PointSet};
use super::text::{self, need};
use crate::attractor::schemes::tensor::BezierPatch;
use crate::base::{Error, Result, limits};

pub fn parse(bytes: &[u8]) -> Result<PatchFile> {
    let (text, _) = text::read(bytes)?;
    let mut lines = text::lines(&text, '#');
    let count = need(&mut lines, format_args!("its patch count"))?.parse(|words| words.count(&limits::FACES))?;
    let (mut points, mut patches) = (PointSet::default(), Vec::new());
    for number in 1..=count {
        let [across, along] = need(&mut lines, format_args!("patch {number} of {count}"))?.parse(|words| {
            let degrees = [words.count(&limits::DEGREE)?, words.count(&limits::DEGREE)?];
            words.end().map(|()| degrees)
        })?;
        let mut net = Vec::new();
        for _ in 0..(across + 1) * (along + 1) {
            let line = need(&mut lines, format_args!("the last point of patch {number}"))?;
            net.push(points.number(line.parse(|words| words.point().and_then(|point| words.end().map(|()| point)))?));
        }
        patches.push(BezierPatch { degree: [along, across], net });
    }
    match lines.next() {
        Some(line) => Err(Error::new(format_args!("the file goes on after its {count} patches")).at_line(line.number)),
        None => Ok(PatchFile { points: points.points, patches }),
    }
}
