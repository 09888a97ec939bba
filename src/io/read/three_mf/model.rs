//! One model part of a 3MF file: its objects, and the items that are built.

use super::xml::{Element, each_element};
use crate::error::{Result, bail};
use crate::io::read::content::index;
use crate::io::read::text::{self, Words, quoted};
use crate::io::read::vertices::FileVertex;
use crate::limits;
use nalgebra::{Matrix3x4, Matrix4};
use rustc_hash::FxHashMap;

/// The extensions whose namespaces hold these words are understood, or change no geometry.
const HARMLESS: [&str; 3] = ["/production/", "/material/", "/trianglesets/"];

#[derive(Default)]
pub(super) struct Model {
    pub objects: FxHashMap<i64, Object>,
    pub items: Vec<Reference>,
}

#[derive(Default)]
pub(super) struct Object {
    pub vertices: Vec<FileVertex>,
    pub triangles: Vec<[u32; 3]>,
    pub components: Vec<Reference>,
}

/// An item of the build, or a component of an object.
pub(super) struct Reference {
    pub object: i64,
    /// The part that holds the object, if it is another.
    pub part: Option<String>,
    pub transform: Matrix4<f64>,
}

impl Reference {
    fn new(element: &Element) -> Result<Self> {
        let mut transform = Matrix4::identity();
        if let Some(written) = element.text("transform")? {
            let numbers = Words::new(&written).map(text::number).collect::<Result<Vec<_>>>()?;
            if numbers.len() != 12 {
                bail!("a transform has 12 numbers, not {}", numbers.len());
            }
            // The format's points are rows, so its rows are our columns.
            transform.fixed_rows_mut::<3>(0).copy_from(&Matrix3x4::from_column_slice(&numbers));
        }
        let part = element.text("path")?.map(String::from);
        Ok(Self { object: text::whole(element.need("objectid")?.trim())?, part, transform })
    }
}

impl Model {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut model = Self::default();
        let mut id = 0;
        let mut vertex_count = 0usize;
        each_element(bytes, |element| {
            match element.name() {
                b"model" => check_extensions(element)?,
                b"object" => {
                    id = text::whole(element.need("id")?.trim())?;
                    model.objects.insert(id, Object::default());
                }
                b"vertex" => {
                    vertex_count += 1;
                    limits::VERTICES.check(vertex_count)?;
                    let [x, y, z] = ["x", "y", "z"].map(|axis| element.need(axis));
                    let vertices = &mut model.objects.entry(id).or_default().vertices;
                    let place = format_args!("object {id}, vertex {}", vertices.len());
                    let vertex = text::vertex([x?.trim(), y?.trim(), z?.trim()])?.map_err(|fault| fault.within(place));
                    vertices.push(vertex);
                }
                b"triangle" => {
                    let object = model.objects.entry(id).or_default();
                    let corner = |name| index(text::whole(element.need(name)?.trim())?, 0, object.vertices.len());
                    object.triangles.push([corner("v1")?, corner("v2")?, corner("v3")?]);
                }
                b"component" => model.objects.entry(id).or_default().components.push(Reference::new(element)?),
                b"item" => model.items.push(Reference::new(element)?),
                _ => {}
            }
            Ok(())
        })?;
        Ok(model)
    }
}

fn check_extensions(model: &Element) -> Result<()> {
    for prefix in model.text("requiredextensions")?.unwrap_or_default().split_whitespace() {
        let namespace = model.text(prefix)?.unwrap_or_default();
        if !HARMLESS.iter().any(|word| namespace.contains(word)) {
            // A namespace ends in the extension's name and its date.
            let name = namespace.rsplit('/').find(|word| word.starts_with(char::is_alphabetic)).unwrap_or(prefix);
            bail!("it needs the extension {}, which cannot be read: export the model as a plain mesh", quoted(name));
        }
    }
    Ok(())
}
