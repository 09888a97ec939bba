//! One model part of a 3MF file: its objects, and the items that are built.

use super::paint::Paint;
use super::properties::{Properties, PropertyGroups};
use super::xml::{Element, each_element};
use crate::base::{Result, bail, ensure, limits, quoted};
use crate::model::io::read::content::index;
use crate::model::io::read::text::{self, Words};
use crate::model::io::read::vertices::FileVertex;
use nalgebra::{Matrix3x4, Matrix4};
use rustc_hash::FxHashMap;

/// The extensions whose namespaces hold these words are understood, or change no geometry.
const HARMLESS: [&str; 3] = ["/production/", "/material/", "/trianglesets/"];

#[derive(Default)]
pub(super) struct Model {
    pub objects: FxHashMap<i64, Object>,
    pub items: Vec<Reference>,
    pub groups: PropertyGroups,
    /// The length of the model's unit in millimetres.
    pub millimetres: f64,
}

#[derive(Default)]
pub(super) struct Object {
    pub vertices: Vec<FileVertex>,
    pub triangles: Vec<Face>,
    pub components: Vec<Reference>,
    pub is_support: bool,
    /// The properties of the triangles that have none of their own.
    properties: Option<Properties>,
}

#[derive(Clone)]
pub(super) struct Face {
    pub corners: [u32; 3],
    pub properties: Option<Properties>,
    pub paint: Option<Paint>,
    /// Its place among the object's triangles in the file.
    pub number: usize,
}

/// Reads an index into a group of properties, unless it is missing or unusable.
fn entry(element: &Element, name: &str) -> Option<usize> {
    element.text(name).ok()??.trim().parse().ok()
}

impl Object {
    fn new(element: &Element) -> Result<Self> {
        let entries = [entry(element, "pindex").unwrap_or(0); 3];
        let properties = entry(element, "pid").map(|group| Properties { group: group as i64, entries });
        let is_support = element.text("type")?.is_some_and(|object_type| object_type.ends_with("support"));
        Ok(Self { is_support, properties, ..Self::default() })
    }

    fn add_triangle(&mut self, element: &Element) -> Result<()> {
        let corner = |name| index(element.whole(name)?, 0, self.vertices.len());
        let own = entry(element, "p1").and_then(|first| {
            let group = entry(element, "pid").map(|group| group as i64).or(self.properties.map(|usual| usual.group))?;
            let [second, third] = ["p2", "p3"].map(|name| entry(element, name).unwrap_or(first));
            Some(Properties { group, entries: [first, second, third] })
        });
        let corners = [corner("v1")?, corner("v2")?, corner("v3")?];
        let paint = element.text_of_any(&["paint_color", "mmu_segmentation"])?.and_then(|digits| Paint::parse(&digits));
        self.triangles.push(Face { corners, properties: own.or(self.properties), paint, number: self.triangles.len() });
        Ok(())
    }

    /// Returns a mesh of only the triangles that are kept, and their vertices.
    pub fn with_only(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let (mut mesh, mut numbers) = (Self::default(), vec![None; self.vertices.len()]);
        for (_, face) in self.triangles.iter().enumerate().filter(|(number, _)| is_kept(*number)) {
            let corners = face.corners.map(|old| {
                *numbers[old as usize].get_or_insert_with(|| {
                    mesh.vertices.push(self.vertices[old as usize].clone());
                    mesh.vertices.len() as u32 - 1
                })
            });
            mesh.triangles.push(Face { corners, ..face.clone() });
        }
        mesh
    }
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
            ensure!(numbers.len() == 12, "a transform has 12 numbers, not {}", numbers.len());
            // The format's points are rows, so its rows are our columns.
            transform.fixed_rows_mut::<3>(0).copy_from(&Matrix3x4::from_column_slice(&numbers));
        }
        let part = element.text("path")?.map(String::from);
        Ok(Self { object: element.whole("objectid")?, part, transform })
    }
}

impl Model {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut model = Self { millimetres: 1.0, ..Self::default() };
        let mut id = 0;
        let mut vertex_count = 0usize;
        each_element(bytes, |element| {
            match element.name() {
                b"model" => {
                    check_extensions(element)?;
                    model.millimetres = millimetres(element.text("unit")?.as_deref())?;
                }
                b"object" => {
                    id = element.whole("id")?;
                    model.objects.insert(id, Object::new(element)?);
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
                b"triangle" => model.objects.entry(id).or_default().add_triangle(element)?,
                b"component" => model.objects.entry(id).or_default().components.push(Reference::new(element)?),
                b"item" => model.items.push(Reference::new(element)?),
                _ => model.groups.read(element)?,
            }
            Ok(())
        })?;
        Ok(model)
    }
}

fn millimetres(unit: Option<&str>) -> Result<f64> {
    Ok(match unit.map(|unit| unit.trim().to_lowercase().replace("metre", "meter")).as_deref() {
        Some("micron") => 0.001,
        Some("millimeter" | "millimeters" | "mm" | "") | None => 1.0,
        Some("centimeter") => 10.0,
        Some("inch") => 25.4,
        Some("foot") => 304.8,
        Some("meter") => 1000.0,
        Some(other) => bail!("{} is not a unit of 3MF", quoted(other)),
    })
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
