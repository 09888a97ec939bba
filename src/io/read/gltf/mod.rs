//! glTF 2.0, as text or as GLB: the triangles of the default scene, placed by their nodes.

mod accessor;
mod buffers;
mod schema;

use super::assembly::{Assembly, Placed};
use super::content::{MeshFile, index, strip_triangles};
use super::text::{self, quoted};
use super::vertices::finite_point;
use crate::error::{Error, Result, bail, ensure};
use crate::ifs::Point;
use crate::limits;
use buffers::Buffers;
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};
use rustc_hash::FxHashMap;
use schema::{Document, Node, Primitive, item};
use std::path::Path;

const TRIANGLES: u32 = 4;
const STRIP: u32 = 5;
const FAN: u32 = 6;

/// Extensions that begin so change only how a model looks, or are understood here.
const HARMLESS: [&str; 6] =
    ["KHR_materials_", "KHR_texture_", "EXT_texture_", "KHR_lights_", "KHR_techniques_", "KHR_mesh_quantization"];

/// `folder` holds the buffers that the file names.
pub fn parse(bytes: &[u8], folder: &Path) -> Result<MeshFile> {
    let chunks = buffers::unwrap(bytes)?;
    let document = document(&text::decode(chunks.json))?;
    let mut reader = Reader {
        document: &document,
        buffers: Buffers::new(&document, chunks.binary, folder),
        assembly: Assembly::default(),
    };
    if document.extensions_used.iter().any(|name| name == "EXT_mesh_gpu_instancing") {
        reader.assembly.warn("the extension \"EXT_mesh_gpu_instancing\" is not read, so each such mesh comes once");
    }
    if document.nodes.is_empty() {
        (0..document.meshes.len()).try_for_each(|mesh| reader.add_mesh(mesh, &Matrix4::identity()))?;
    } else {
        reader.add_nodes()?;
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
    let is_harmless = |name: &&String| HARMLESS.iter().any(|start| name.starts_with(start));
    if let Some(name) = document.extensions_required.iter().find(|name| !is_harmless(name)) {
        let what = if name.contains("compression") { "compression" } else { "extension" };
        bail!("it needs the {what} {}, which cannot be read: export the model without it", quoted(name));
    }
    Ok(document)
}

impl Node {
    fn transform(&self) -> Matrix4<f64> {
        if let Some(columns) = &self.matrix {
            return Matrix4::from_column_slice(columns);
        }
        let [x, y, z, w] = self.rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]);
        let turn = UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 0.0).unwrap_or_default();
        Matrix4::new_translation(&self.translation.unwrap_or_default().into())
            * turn.to_homogeneous()
            * Matrix4::new_nonuniform_scaling(&self.scale.unwrap_or([1.0; 3]).into())
    }
}

struct Reader<'a> {
    document: &'a Document,
    buffers: Buffers<'a>,
    assembly: Assembly,
}

impl Reader<'_> {
    /// The default scene's nodes, or else those that are nobody's child.
    fn roots(&self) -> Result<Vec<usize>> {
        let Document { scenes, scene, nodes, .. } = self.document;
        if !scenes.is_empty() {
            return Ok(item(scenes, scene.unwrap_or(0), "scene")?.nodes.clone());
        }
        let children: rustc_hash::FxHashSet<_> = nodes.iter().flat_map(|node| &node.children).collect();
        Ok((0..nodes.len()).filter(|node| !children.contains(node)).collect())
    }

    fn add_nodes(&mut self) -> Result<()> {
        struct Visit {
            node: usize,
            parent: Matrix4<f64>,
            depth: usize,
        }
        let nodes = &self.document.nodes;
        let root = |node| Visit { node, parent: Matrix4::identity(), depth: 0 };
        let mut waiting: Vec<Visit> = self.roots()?.into_iter().rev().map(root).collect();
        while let Some(Visit { node: number, parent, depth }) = waiting.pop() {
            let node = item(nodes, number, "node")?;
            ensure!(depth < nodes.len(), "node {number} is its own ancestor");
            let transform = parent * node.transform();
            if node.skin.is_some() {
                self.assembly.warn("skins are not applied, so their meshes are in the pose they were modelled in");
            }
            if let Some(mesh) = node.mesh {
                // The format says that a skin overrides its node's transform.
                self.add_mesh(mesh, &if node.skin.is_some() { Matrix4::identity() } else { transform })?;
            }
            for &child in node.children.iter().rev() {
                self.assembly.count_placement()?;
                waiting.push(Visit { node: child, parent: transform, depth: depth + 1 });
            }
        }
        Ok(())
    }

    fn add_mesh(&mut self, number: usize, transform: &Matrix4<f64>) -> Result<()> {
        // Primitives that differ only in their material share their vertices.
        let mut placed: FxHashMap<usize, Placed> = FxHashMap::default();
        for (index, primitive) in item(&self.document.meshes, number, "mesh")?.primitives.iter().enumerate() {
            self.assembly.count_placement()?;
            self.add_primitive(primitive, transform, &mut placed)
                .map_err(|error| error.within(format_args!("mesh {number}, primitive {index}")))?;
        }
        Ok(())
    }

    fn add_primitive(
        &mut self,
        primitive: &Primitive,
        transform: &Matrix4<f64>,
        placed: &mut FxHashMap<usize, Placed>,
    ) -> Result<()> {
        let mode = primitive.mode.unwrap_or(TRIANGLES);
        ensure!(mode <= FAN, "there is no mode {mode}");
        let Some(positions) = primitive.attributes.position.filter(|_| mode >= TRIANGLES) else {
            self.assembly.warn("points and lines are left out");
            return Ok(());
        };
        let part = match placed.get(&positions) {
            Some(&part) => part,
            None => {
                let values =
                    accessor::read(self.document, &mut self.buffers, positions, "VEC3", limits::VERTICES.most)?;
                let vertex = |(number, &point): (usize, &[f64; 3])| {
                    let place = format_args!("accessor {positions}, vertex {number}");
                    finite_point(Point::from(point)).map_err(|fault| fault.within(place))
                };
                let part =
                    self.assembly.add_vertices(values.as_chunks().0.iter().enumerate().map(vertex), transform)?;
                *placed.entry(positions).or_insert(part)
            }
        };
        let corners: Vec<u32> = match primitive.indices {
            Some(indices) => {
                let values =
                    accessor::read(self.document, &mut self.buffers, indices, "SCALAR", 3 * limits::FACES.most)?;
                values.iter().map(|&value| index(value as i64, 0, part.count)).collect::<Result<_>>()?
            }
            None => (0..part.count as u32).collect(),
        };
        let add = |triangle| self.assembly.add_triangle(part, triangle);
        match mode {
            TRIANGLES => corners.as_chunks().0.iter().copied().try_for_each(add),
            STRIP => strip_triangles(&corners).try_for_each(add),
            _ => (2..corners.len()).map(|i| [corners[0], corners[i - 1], corners[i]]).try_for_each(add),
        }
    }
}
