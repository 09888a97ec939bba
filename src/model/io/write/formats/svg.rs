//! SVG, in printer's points.

use crate::base::{Colour, Result};
use crate::model::io::write::WholeModel;
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat};
use crate::model::io::write::outline::{LINE_WIDTH, Page, Stroke};
use crate::model::io::write::pipeline::Sink;
use crate::model::io::write::xml::{DECLARATION, escaped};

pub const FORMAT: ModelFormat = ModelFormat {
    extension: "svg",
    name: "SVG",
    help: "A drawing of a curve or a plane shape",
    encoding: Encoding::Drawing(write),
};

fn write(model: &WholeModel, Metadata { title, .. }: &Metadata, out: &mut dyn Sink) -> Result<()> {
    let Page { size, marks } = Page::of(model);
    writeln!(out, "{DECLARATION}")?;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{0:.4}pt" height="{1:.4}pt" viewBox="0 0 {0:.4} {1:.4}">"#,
        size.x, size.y
    )?;
    writeln!(out, "<title>{}</title>", escaped(title))?;
    writeln!(
        out,
        r#"<g fill="none" fill-rule="evenodd" stroke-width="{LINE_WIDTH}" stroke-linecap="round" stroke-linejoin="round">"#
    )?;
    for mark in marks {
        let (paint, end) = if mark.stroke == Stroke::Fill { ("fill", "Z") } else { ("stroke", "") };
        write!(out, r#"<path {paint}="{}" d=""#, Colour(mark.colour))?;
        for (i, point) in mark.points.iter().enumerate() {
            let (verb, dot) =
                if mark.stroke == Stroke::Dots { ('M', "h0") } else { (if i == 0 { 'M' } else { 'L' }, "") };
            write!(out, "{verb}{:.4} {:.4}{dot}", point.x, size.y - point.y)?;
        }
        writeln!(out, r#"{end}"/>"#)?;
    }
    Ok(writeln!(out, "</g>\n</svg>")?)
}
