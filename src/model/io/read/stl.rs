//! STL, as text or binary. Corners with the same coordinates are welded.

use super::content::{MeshFile, PointSet};
use super::text;
use super::vertices::finite;
use crate::attractor::mesh::Polygons;
use crate::base::{Point, Result, bail, ensure, limits};

const HEADER: usize = 84;
const RECORD: usize = 50;

pub fn parse(bytes: &[u8]) -> Result<MeshFile> {
    let claimed = bytes.get(80..).and_then(|rest| rest.first_chunk()).map(|count| u32::from_le_bytes(*count) as usize);
    // A binary file may begin with "solid" too, so its length is checked first, and then its content.
    let fits = claimed.is_some_and(|count| count.checked_mul(RECORD) == bytes.len().checked_sub(HEADER));
    let start = text::decode(&bytes[..bytes.len().min(1024)]).trim_start().to_lowercase();
    let letters = start.replace('\0', "");
    let has_keyword = ["solid", "facet"].iter().any(|keyword| letters.trim_start().starts_with(keyword));
    if has_keyword && claimed.is_none_or(|count| count > (bytes.len() - HEADER) / RECORD) {
        // It is too short for the binary file that it would be, so it may be text that could not be decoded.
        text::check(&start)?;
    }
    let reads_as_text = has_keyword && !start.contains('\0');
    let (mut points, mut faces) = (PointSet::default(), Polygons::default());
    match claimed {
        _ if reads_as_text && !fits => parse_text(&text::decode(bytes), &mut points, &mut faces)?,
        Some(count) => parse_binary(&bytes[HEADER..], count, &mut points, &mut faces)?,
        None => bail!("it does not begin with \"solid\", and is too short for a binary STL file"),
    }
    Ok(MeshFile { points: points.points, faces, ..MeshFile::default() })
}

fn parse_binary(records: &[u8], count: usize, points: &mut PointSet, faces: &mut Polygons) -> Result<()> {
    limits::FACES.check(count)?;
    ensure!(records.len() / RECORD >= count, "the file ends after triangle {} of {count}", records.len() / RECORD);
    for (number, record) in (1..=count).zip(records.chunks_exact(RECORD)) {
        let values = record.as_chunks::<4>().0;
        let coordinate = |i: usize| {
            finite(f32::from_le_bytes(values[i]).into()).map_err(|e| e.within(format_args!("triangle {number}")))
        };
        let mut corner = |i: usize| -> Result<u32> {
            Ok(points.number(Point::new(coordinate(i)?, coordinate(i + 1)?, coordinate(i + 2)?)))
        };
        faces.push([corner(3)?, corner(6)?, corner(9)?]);
    }
    Ok(())
}

fn parse_text(text: &str, points: &mut PointSet, faces: &mut Polygons) -> Result<()> {
    let (mut corners, mut closed) = (Vec::new(), false);
    for line in text::lines(text, '\0') {
        line.parse(|words| {
            while let Some(word) = words.next() {
                let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
                // Some programs write "end solid" and "end loop".
                let next = if is("end") { words.next().unwrap_or_default() } else { "" };
                let ends = |block: &str| {
                    next.eq_ignore_ascii_case(block)
                        || word.split_at_checked(3).is_some_and(|(end, rest)| {
                            end.eq_ignore_ascii_case("end") && rest.eq_ignore_ascii_case(block)
                        })
                };
                closed = ends("solid") || closed && !is("facet");
                if is("solid") || ends("solid") {
                    // The rest of the line is a name.
                    break;
                } else if is("vertex") {
                    corners.push(points.number(words.point()?));
                } else if ends("loop") {
                    ensure!(corners.len() >= 3, "a facet needs 3 vertices, not {}", corners.len());
                    faces.push(corners.drain(..));
                }
            }
            Ok(())
        })?;
    }
    ensure!(closed && corners.is_empty(), "the file ends after facet {}, before \"endsolid\"", faces.len());
    Ok(())
}
