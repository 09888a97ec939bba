//! Encapsulated PostScript, in printer's points.

use crate::base::Result;
use crate::model::io::write::WholeModel;
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat};
use crate::model::io::write::outline::{LINE_WIDTH, Page, Stroke};
use crate::model::io::write::pipeline::Sink;

pub const FORMAT: ModelFormat = ModelFormat {
    extension: "eps",
    name: "EPS",
    help: "A drawing of a curve or a plane shape",
    encoding: Encoding::Drawing(write),
};

/// Quotes text as a PostScript string in which nothing can end the line or the string.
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

fn write(model: &WholeModel, Metadata { title, .. }: &Metadata, out: &mut dyn Sink) -> Result<()> {
    let Page { size, marks } = Page::of(model);
    writeln!(out, "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 {} {}", size.x.ceil(), size.y.ceil())?;
    writeln!(out, "%%Title: {}\n%%Creator: limitset\n%%EndComments", escaped(title))?;
    writeln!(
        out,
        "gsave 3 dict begin /m {{moveto}} bind def /l {{lineto}} bind def /d {{moveto 0 0 rlineto}} bind def"
    )?;
    writeln!(out, "{LINE_WIDTH} setlinewidth 1 setlinecap 1 setlinejoin")?;
    let mut current = None;
    for mark in marks {
        if current.replace(mark.colour) != Some(mark.colour) {
            let [r, g, b] = mark.colour.map(|channel| f64::from(channel) / 255.0);
            writeln!(out, "{r:.3} {g:.3} {b:.3} setrgbcolor")?;
        }
        for (i, point) in mark.points.iter().enumerate() {
            let verb = if mark.stroke == Stroke::Dots {
                'd'
            } else if i == 0 {
                'm'
            } else {
                'l'
            };
            writeln!(out, "{:.4} {:.4} {verb}", point.x, point.y)?;
        }
        writeln!(out, "{}", if mark.stroke == Stroke::Fill { "closepath eofill" } else { "stroke" })?;
    }
    Ok(writeln!(out, "end grestore showpage\n%%EOF")?)
}
