//! 3MF in millimetres and with z up, with a colour for each triangle. Slicers drop those, so each triangle is also
//! painted with a filament, in the attributes of PrusaSlicer and of Bambu Studio and OrcaSlicer.

use crate::base::{Bounds, Colour, Error, Point, Result};
use crate::model::io::write::WholeModel;
use crate::model::io::write::format::{Encoding, Metadata, ModelFormat};
use crate::model::io::write::pipeline::Sink;
use crate::model::io::write::xml::{DECLARATION, escaped};
use nalgebra::Rotation3;
use std::collections::BTreeSet;
use std::io::{BufWriter, Write};
use zip::write::{SimpleFileOptions, ZipWriter};

pub const FORMAT: ModelFormat = ModelFormat {
    extension: "3mf",
    name: "3MF",
    help: "For printing, with its unit and colours",
    encoding: Encoding::ForPrinting(write),
};

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/3D/3dmodel.model" Id="rel0" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;
const MODEL: &str = r#"<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02" xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06">"#;
/// The paint of a whole triangle in each filament.
const PAINTS: [&str; 4] = ["4", "8", "0C", "1C"];
/// With more triangles than this the text may pass the 4 GB of a plain ZIP entry.
const MOST_IN_PLAIN_ZIP: usize = 20_000_000;

fn write(model: &WholeModel, metadata: &Metadata, out: &mut dyn Sink) -> Result<()> {
    let triangles = model.elements.fans().count();
    let mut package = ZipWriter::new(out);
    let options =
        SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Deflated).compression_level(Some(1));
    for (name, content) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        package.start_file(name, options).map_err(Error::new)?;
        writeln!(package, "{DECLARATION}\n{content}")?;
    }
    package.start_file("3D/3dmodel.model", options.large_file(triangles > MOST_IN_PLAIN_ZIP)).map_err(Error::new)?;
    write_model(model, metadata, BufWriter::with_capacity(1 << 16, &mut package))?;
    package.finish().map(drop).map_err(Error::new)
}

fn write_model(model: &WholeModel, Metadata { title, transform, .. }: &Metadata, mut out: impl Write) -> Result<()> {
    writeln!(out, "{DECLARATION}\n{MODEL}")?;
    writeln!(out, r#"<metadata name="Title">{}</metadata>"#, escaped(title))?;
    writeln!(out, r#"<metadata name="Application">limitset</metadata>"#)?;
    let colours = Vec::from_iter(BTreeSet::from_iter(model.vertices.iter().map(|vertex| vertex.colour)));
    writeln!(out, r#"<resources><m:colorgroup id="1">"#)?;
    colours.iter().try_for_each(|&colour| writeln!(out, r#"<m:color color="{}"/>"#, Colour(colour)))?;
    writeln!(out, r#"</m:colorgroup><object id="2" type="model" pid="1" pindex="0"><mesh><vertices>"#)?;
    // The format wants a model in the positive octant, and slicers read single precision.
    let y_to_z = Rotation3::from_axis_angle(&Point::x_axis(), std::f64::consts::FRAC_PI_2);
    let upright = (y_to_z * transform.rotation.to_rotation_matrix()).matrix().map(f64::round);
    let points: Vec<Point> = model.vertices.iter().map(|vertex| upright * vertex.position).collect();
    let corner = Bounds::of(&points).min;
    for at in points.iter().map(|point| (point - corner).cast::<f32>()) {
        writeln!(out, r#"<vertex x="{:?}" y="{:?}" z="{:?}"/>"#, at.x, at.y, at.z)?;
    }
    writeln!(out, "</vertices><triangles>")?;
    let filaments = model.filaments();
    let is_painted = filaments.colours().len() > 1;
    for [a, b, c] in model.elements.fans() {
        let own = model.colour_of([a, b, c]);
        let (colour, paint) =
            (colours.partition_point(|&known| known < own), PAINTS[usize::from(filaments.index_of(own))]);
        write!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}" pid="1" p1="{colour}""#)?;
        if is_painted {
            write!(out, r#" slic3rpe:mmu_segmentation="{paint}" paint_color="{paint}""#)?;
        }
        writeln!(out, "/>")?;
    }
    writeln!(out, r#"</triangles></mesh></object></resources><build><item objectid="2"/></build></model>"#)?;
    Ok(out.flush()?)
}
