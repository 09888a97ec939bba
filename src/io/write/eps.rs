//! Encapsulated PostScript. Coordinates are the model's x and y; one transform fits them to the page.

use super::Held;
use super::outline::{Page, Stroke, marks};
use crate::error::Result;
use std::io::Write;

/// A PostScript string in which nothing can end the line or the string.
fn escaped(text: &str) -> String {
    let byte = |b: u8| {
        if b.is_ascii_alphanumeric() || b" .,-_".contains(&b) {
            char::from(b).to_string()
        } else {
            format!("\\{b:03o}")
        }
    };
    format!("({})", text.bytes().take(60).map(byte).collect::<String>())
}

pub fn write(model: &Held, title: &str, out: &mut impl Write) -> Result<()> {
    let page = Page::around(model);
    let (paper, digits) = (page.size * page.scale, page.decimals());
    writeln!(out, "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 {} {}", paper.x.ceil(), paper.y.ceil())?;
    writeln!(out, "%%Title: {}\n%%Creator: limitset\n%%EndComments", escaped(title))?;
    writeln!(out, "gsave 2 dict begin /m {{moveto}} bind def /l {{lineto}} bind def")?;
    writeln!(out, "{:e} dup scale {:e} {:e} translate", page.scale, -page.min.x, -page.min.y)?;
    writeln!(out, "{:e} setlinewidth 1 setlinecap 1 setlinejoin", 0.9 / page.scale)?;
    let mut current = None;
    for mark in marks(model) {
        if current.replace(mark.colour) != Some(mark.colour) {
            let [r, g, b] = mark.colour.map(|channel| f64::from(channel) / 255.0);
            writeln!(out, "{r:.3} {g:.3} {b:.3} setrgbcolor")?;
        }
        for (i, point) in mark.points.iter().enumerate() {
            writeln!(out, "{:.digits$} {:.digits$} {}", point.x, point.y, if i == 0 { 'm' } else { 'l' })?;
        }
        let end = match mark.stroke {
            Stroke::Fill => "closepath eofill",
            Stroke::Line => "stroke",
            Stroke::Dot => "0 0 rlineto stroke",
        };
        writeln!(out, "{end}")?;
    }
    Ok(writeln!(out, "end grestore showpage\n%%EOF")?)
}
