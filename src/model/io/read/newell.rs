//! Newell's format: a patch count, 16 indices from 1 per patch, a point count, then the points.

use super::content::{PatchFile, PointSet, index};
use super::text::{self, Line, need};
use crate::attractor::schemes::tensor::BezierPatch;
use crate::base::{Point, Result, ensure, limits};

/// Parses a line of exactly `N` values between commas.
fn fields<T, const N: usize>(line: Line, parse: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
    line.parse(|_| {
        let words: Vec<&str> = line.text.split(',').flat_map(str::split_whitespace).collect();
        let hint = if N == 3 && words.len() > N {
            "; a decimal comma would cause this: write numbers with a point"
        } else {
            ""
        };
        ensure!(words.len() == N, "the line has {} values where {N} should be{hint}", words.len());
        words.into_iter().map(&parse).collect()
    })
}

pub fn parse(bytes: &[u8]) -> Result<PatchFile> {
    let (text, _) = text::read(bytes)?;
    let mut lines = text::lines(&text, '#');
    let count = need(&mut lines, format_args!("its patch count"))?.parse(|words| words.count(&limits::FACES))?;
    let nets = (1..=count)
        .map(|number| need(&mut lines, format_args!("patch {number} of {count}")))
        .collect::<Result<Vec<_>>>()?;
    let count = need(&mut lines, format_args!("its point count"))?.parse(|words| words.count(&limits::VERTICES))?;

    // The list repeats some points, and patches are joined only where they share them.
    let (mut points, mut numbers) = (PointSet::default(), Vec::new());
    for number in 1..=count {
        let line = need(&mut lines, format_args!("point {number} of {count}"))?;
        numbers.push(points.number(Point::from_vec(fields::<_, 3>(line, text::number)?)));
    }
    let patch = |line| {
        let net = fields::<_, 16>(line, |word| Ok(numbers[index(text::whole(word)?, 1, count)? as usize]))?;
        Ok(BezierPatch { degree: [3, 3], net })
    };
    Ok(PatchFile { patches: nets.into_iter().map(patch).collect::<Result<_>>()?, points: points.points })
}
