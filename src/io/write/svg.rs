//! SVG. Coordinates are the model's x and y; one transform turns y upwards.

use super::Held;
use super::outline::{Page, Stroke, marks};
use crate::colour::Colour;
use crate::error::Result;
use std::io::Write;

fn escaped(text: &str) -> String {
    let allowed = text.chars().filter(|&c| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}'));
    allowed.collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn write(model: &Held, title: &str, out: &mut impl Write) -> Result<()> {
    let page = Page::around(model);
    let (paper, digits) = (page.size * page.scale, page.decimals());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{:.2}pt" height="{:.2}pt" "#, paper.x, paper.y)?;
    writeln!(out, r#"viewBox="{} {} {} {}">"#, page.min.x, -page.min.y - page.size.y, page.size.x, page.size.y)?;
    writeln!(out, "<title>{}</title>", escaped(title))?;
    write!(out, r#"<g transform="scale(1,-1)" fill="none" fill-rule="evenodd" stroke-width="{}" "#, 0.9 / page.scale)?;
    writeln!(out, r#"stroke-linecap="round" stroke-linejoin="round">"#)?;
    for mark in marks(model) {
        let (paint, end) = match mark.stroke {
            Stroke::Fill => ("fill", "Z"),
            Stroke::Line => ("stroke", ""),
            Stroke::Dot => ("stroke", "h0"),
        };
        write!(out, r#"<path {paint}="{}" d=""#, Colour(mark.colour))?;
        for (i, point) in mark.points.iter().enumerate() {
            write!(out, "{}{:.digits$} {:.digits$}", if i == 0 { 'M' } else { 'L' }, point.x, point.y)?;
        }
        writeln!(out, r#"{end}"/>"#)?;
    }
    Ok(writeln!(out, "</g>\n</svg>")?)
}
