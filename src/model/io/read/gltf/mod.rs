//! glTF 2.0, as text or as GLB: the triangles of the default scene, in their pose and their base colours.

mod accessor;
mod buffers;
mod compression;
mod material;
mod pose;
mod schema;

use super::assembly::{Assembly, PlacedPart};
use super::content::{Interpretation, MeshFile, strip_triangles};
use super::text;
use super::vertices::finite_point;
use crate::base::{Error, Point, Result, Warning, bail, ensure, quoted};
use accessor::{Accessors, ElementType};
use buffers::Buffers;
use material::PrimitiveColours;
use pose::{Deformation, Transform};
use rustc_hash::FxHashMap;
use schema::{Document, Node, Primitive, Whole, item};
use std::path::Path;

const TRIANGLES: usize = 4;
const STRIP: usize = 5;
const FAN: usize = 6;

/// Extensions with these prefixes are understood here, or change neither the shape nor its base colour.
const READABLE: [&str; 14] = [
    "KHR_draco_mesh_compression",
    "EXT_meshopt_compression",
    "KHR_meshopt_compression",
    "KHR_mesh_quantization",
    "EXT_mesh_gpu_instancing",
    "KHR_node_",
    "KHR_materials_",
    "KHR_texture_",
    "EXT_texture_",
    "KHR_lights_",
    "EXT_lights_",
    "KHR_techniques_",
    "KHR_animation_",
    "KHR_xmp",
];

/// The buffers and images that the file names are beside its `path`.
pub fn parse(bytes: &[u8], path: &Path, interpretation: Interpretation) -> Result<MeshFile> {
    let chunks = buffers::split_chunks(bytes)?;
    let document = document(&text::read(chunks.json)?.0)?;
    let mut reader = Reader {
        document: &document,
        accessors: Accessors::new(&document, Buffers::new(&document, chunks.binary, path)),
        assembly: Assembly::new(path, interpretation),
        global_transforms: Vec::new(),
    };
    let uris = document.images.iter().map(|image| &image.uri).chain(document.buffers.iter().map(|buffer| &buffer.uri));
    for uri in uris.flatten().filter(|uri| !uri.starts_with("data:")) {
        reader.assembly.materials.note_file("", &buffers::file_name(uri));
    }
    if document.nodes.is_empty() {
        for mesh in (0..document.meshes.len()).map(Whole) {
            reader.add_node(&Node { mesh: Some(mesh), ..Node::default() }, &Transform::identity())?;
        }
    } else {
        reader.add_scene()?;
    }
    reader.assembly.finish()
}

fn document(json: &str) -> Result<Document> {
    let explain = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or(&message);
        Error::new(format_args!("it is not sound glTF at column {}: {cause}", error.column())).at_line(error.line())
    };
    // Version 1 has another layout, so the version is read first and alone.
    let version = serde_json::from_str::<schema::Versioned>(json).map_err(explain)?.asset.version;
    ensure!(version.starts_with("2."), "only glTF 2 can be read, and this is version {}", quoted(&version));
    let document: Document = serde_json::from_str(json).map_err(explain)?;
    let is_readable = |name: &&String| READABLE.iter().any(|start| name.starts_with(start));
    if let Some(name) = document.extensions_required.iter().find(|name| !is_readable(name)) {
        bail!("it needs the extension {}, which cannot be read: export the model without it", quoted(name));
    }
    Ok(document)
}

struct Reader<'a> {
    document: &'a Document,
    accessors: Accessors<'a>,
    assembly: Assembly<'a>,
    /// The global transform of each node. The list is empty until the first skin needs it.
    global_transforms: Vec<Option<Transform>>,
}

/// One placing of a mesh.
struct MeshInstance<'a> {
    transform: Transform,
    deformation: &'a Deformation<'a>,
    /// The vertices that are placed, keyed by their sources, so primitives that differ only in material share them.
    placed: FxHashMap<Vec<Whole>, PlacedPart>,
}

impl Reader<'_> {
    fn add_scene(&mut self) -> Result<()> {
        struct Visit {
            node: Whole,
            parent: Transform,
            depth: usize,
        }
        let Document { scenes, scene, nodes, .. } = self.document;
        let roots = if scenes.is_empty() {
            self.document.top_nodes()
        } else {
            item(scenes, scene.unwrap_or_default(), "scene")?.nodes.clone()
        };
        let root = |node| Visit { node, parent: Transform::identity(), depth: 0 };
        let mut waiting: Vec<Visit> = roots.into_iter().rev().map(root).collect();
        while let Some(Visit { node: number, parent, depth }) = waiting.pop() {
            let node = item(nodes, number, "node")?;
            ensure!(depth < nodes.len(), "node {number} is its own ancestor");
            if node.extensions.visibility.visible == Some(false) && self.assembly.is_as_shown {
                continue;
            }
            let transform = parent * node.transform();
            self.add_node(node, &transform)?;
            for &child in node.children.iter().rev() {
                self.assembly.count_placement()?;
                waiting.push(Visit { node: child, parent: transform, depth: depth + 1 });
            }
        }
        Ok(())
    }

    fn add_node(&mut self, node: &Node, global: &Transform) -> Result<()> {
        let Some(number) = node.mesh else { return Ok(()) };
        let mesh = item(&self.document.meshes, number, "mesh")?;
        let morph_weights: &[f64] =
            if self.assembly.is_as_shown { node.weights.as_ref().unwrap_or(&mesh.weights) } else { &[] };
        let joints = match node.skin {
            Some(skin) if self.assembly.is_as_shown => {
                self.joint_transforms(skin).map_err(|error| error.within(format_args!("skin {skin}")))?
            }
            _ => Vec::new(),
        };
        let deformation = Deformation { morph_weights, joints: &joints };
        let instances = match &node.extensions.instancing {
            Some(instancing) if self.assembly.is_as_shown => instancing.transforms(&mut self.accessors)?,
            _ => vec![Transform::identity()],
        };
        // The format says that a skin overrides its node's transform.
        let outer = if node.skin.is_some() { Transform::identity() } else { *global };
        for own in instances {
            let mut instance =
                MeshInstance { transform: outer * own, deformation: &deformation, placed: Default::default() };
            for (index, primitive) in mesh.primitives.iter().enumerate() {
                self.assembly.count_placement()?;
                self.add_primitive(primitive, &mut instance)
                    .map_err(|error| error.within(format_args!("mesh {number}, primitive {index}")))?;
            }
        }
        Ok(())
    }

    fn joint_transforms(&mut self, skin: Whole) -> Result<Vec<Transform>> {
        if self.global_transforms.is_empty() {
            self.global_transforms = self.document.global_transforms()?;
        }
        item(&self.document.skins, skin, "skin")?.joint_transforms(&self.global_transforms, &mut self.accessors)
    }

    fn add_primitive(&mut self, primitive: &Primitive, instance: &mut MeshInstance) -> Result<()> {
        let Whole(mode) = primitive.mode.unwrap_or(Whole(TRIANGLES));
        ensure!(mode <= FAN, "there is no mode {mode}");
        let part = if mode >= TRIANGLES { self.place_vertices(primitive, instance)? } else { None };
        let Some(part) = part else {
            self.assembly.materials.warnings.push(Warning::PointsAndLinesLeftOut);
            return Ok(());
        };
        let corners = self.accessors.indices(primitive, part.count)?;
        let colours =
            PrimitiveColours::new(self.document, primitive, &mut self.accessors, &mut self.assembly.materials)?;
        let add = |triangle: [u32; 3]| {
            self.assembly.add_triangle(part, triangle)?;
            if let Some(colours) = &colours {
                self.assembly.colour_triangle(part, triangle.map(|vertex| colours.corner(vertex)), colours.texture);
                if let Some(opacity) = &colours.opacity {
                    self.assembly.cut_triangle(part, opacity, triangle.map(|vertex| colours.alpha_corner(vertex)));
                }
            }
            Ok(())
        };
        // Draco always gives a triangle list, whatever it was made from.
        match if primitive.extensions.draco.is_some() { TRIANGLES } else { mode } {
            TRIANGLES => corners.as_chunks().0.iter().copied().try_for_each(add),
            STRIP => strip_triangles(&corners).try_for_each(add),
            _ => (2..corners.len()).map(|i| [corners[0], corners[i - 1], corners[i]]).try_for_each(add),
        }
    }

    /// Adds a primitive's vertices, unless this instance has them already. Returns `None` if it has no positions.
    fn place_vertices(&mut self, primitive: &Primitive, instance: &mut MeshInstance) -> Result<Option<PlacedPart>> {
        let Some(positions) = self.accessors.attribute(primitive, "POSITION", &[ElementType::Vec3])? else {
            return Ok(None);
        };
        let (accessor, mut key) = (primitive.attributes["POSITION"], instance.deformation.inputs(primitive));
        key.extend(primitive.extensions.draco.iter().map(|draco| draco.buffer_view).chain([accessor]));
        if let Some(&known) = instance.placed.get(&key) {
            return Ok(Some(known));
        }
        let mut points: Vec<Point> = (0..positions.len()).map(|vertex| positions.get(vertex).into()).collect();
        let is_mirrored = instance.deformation.apply(primitive, &mut points, &mut self.accessors)?;
        let vertex = |(number, point): (usize, Point)| {
            finite_point(point).map_err(|fault| fault.within(format_args!("accessor {accessor}, vertex {number}")))
        };
        let mut part = self.assembly.add_vertices(points.into_iter().enumerate().map(vertex), &instance.transform)?;
        part.is_mirrored ^= is_mirrored;
        Ok(Some(*instance.placed.entry(key).or_insert(part)))
    }
}
