//! Where a glTF file's vertices are when no animation plays: by nodes, instances, morph targets and skins.

use super::accessor::ElementType::{Mat4, Vec3, Vec4};
use super::accessor::{Accessors, Elements};
use super::schema::{Document, Instancing, Node, Primitive, Skin, Whole, item};
use crate::base::{Point, Result, bail, ensure, limits};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion};

pub(super) type Transform = Matrix4<f64>;

fn composed(translation: Option<[f64; 3]>, rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> Transform {
    let [x, y, z, w] = rotation.unwrap_or([0.0, 0.0, 0.0, 1.0]);
    let rotation = UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 0.0).unwrap_or_default();
    Matrix4::new_translation(&translation.unwrap_or_default().into())
        * rotation.to_homogeneous()
        * Matrix4::new_nonuniform_scaling(&scale.unwrap_or([1.0; 3]).into())
}

impl Node {
    pub fn transform(&self) -> Transform {
        let of_parts = || composed(self.translation, self.rotation, self.scale);
        self.matrix.map_or_else(of_parts, |columns| Matrix4::from_column_slice(&columns))
    }
}

impl Document {
    /// Returns the nodes that have no parent.
    pub fn top_nodes(&self) -> Vec<Whole> {
        let children: rustc_hash::FxHashSet<_> = self.nodes.iter().flat_map(|node| &node.children).collect();
        (0..self.nodes.len()).map(Whole).filter(|node| !children.contains(node)).collect()
    }

    /// Returns the transform of every node, since a joint need not be in the scene. A node in a cycle has none.
    pub fn global_transforms(&self) -> Result<Vec<Option<Transform>>> {
        let mut found = vec![None; self.nodes.len()];
        let mut waiting: Vec<_> = self.top_nodes().into_iter().map(|node| (node, Transform::identity())).collect();
        while let Some((number, parent)) = waiting.pop() {
            let node = item(&self.nodes, number, "node")?;
            if found[number.0].is_none() {
                let own = *found[number.0].insert(parent * node.transform());
                waiting.extend(node.children.iter().map(|&child| (child, own)));
            }
        }
        Ok(found)
    }
}

impl Instancing {
    /// Returns the transforms of the instances, which apply before the node's own.
    pub fn transforms(&self, accessors: &mut Accessors) -> Result<Vec<Transform>> {
        let mut part = |name: &str, of| self.attributes.get(name).map(|&own| accessors.get(own, &[of])).transpose();
        let parts = [part("TRANSLATION", Vec3)?, part("ROTATION", Vec4)?, part("SCALE", Vec3)?];
        let count = parts.iter().flatten().map(Elements::len).min().unwrap_or(1);
        limits::PLACEMENTS.check(count)?;
        let [translations, rotations, scales] = parts.each_ref().map(Option::as_ref);
        let instance = |i| {
            composed(translations.map(|all| all.get(i)), rotations.map(|all| all.get(i)), scales.map(|all| all.get(i)))
        };
        Ok((0..count).map(instance).collect())
    }
}

impl Skin {
    /// Returns the transform of each joint from the bind pose to the scene.
    pub fn joint_transforms(&self, globals: &[Option<Transform>], accessors: &mut Accessors) -> Result<Vec<Transform>> {
        let inverses = self.inverse_bind_matrices.map(|number| accessors.get(number, &[Mat4])).transpose()?;
        let enough = inverses.as_ref().is_none_or(|inverses| inverses.len() >= self.joints.len());
        ensure!(enough, "it has fewer inverse bind matrices than joints");
        let joint = |(number, &node): (usize, &Whole)| {
            let Some(global) = item(globals, node, "node")? else { bail!("node {node} is its own ancestor") };
            Ok(inverses.as_ref().map_or(*global, |all| global * Matrix4::from_column_slice(&all.get::<16>(number))))
        };
        self.joints.iter().enumerate().map(joint).collect()
    }
}

/// What deforms the mesh of one node.
pub(super) struct Deformation<'a> {
    pub morph_weights: &'a [f64],
    /// The transforms of the skin's joints, or none without a skin.
    pub joints: &'a [Transform],
}

impl Deformation<'_> {
    /// Returns the accessors that move a primitive's vertices.
    pub fn inputs(&self, primitive: &Primitive) -> Vec<Whole> {
        let set = |set| ["JOINTS", "WEIGHTS"].map(|name| primitive.attributes.get(&format!("{name}_{set}")).copied());
        let sets = if self.joints.is_empty() { 0 } else { primitive.attributes.len() };
        let of_skin = (0..sets).flat_map(set).flatten();
        self.targets(primitive).map(|(target, _)| target).chain(of_skin).collect()
    }

    fn targets(&self, primitive: &Primitive) -> impl Iterator<Item = (Whole, f64)> {
        let weighted = primitive.targets.iter().zip(self.morph_weights).filter(|(_, weight)| **weight != 0.0);
        weighted.filter_map(|(target, &weight)| Some((*target.get("POSITION")?, weight)))
    }

    /// Moves a primitive's points. Returns whether that mirrors most of them.
    pub fn apply(&self, primitive: &Primitive, points: &mut [Point], accessors: &mut Accessors) -> Result<bool> {
        for (target, weight) in self.targets(primitive) {
            let shifts = accessors.get(target, &[Vec3])?;
            for (vertex, point) in points.iter_mut().enumerate() {
                *point += Point::from(shifts.get(vertex)) * weight;
            }
        }
        let mut sets = Vec::new();
        while !self.joints.is_empty()
            && let Some(joints) = accessors.attribute(primitive, &format!("JOINTS_{}", sets.len()), &[Vec4])?
            && let Some(weights) = accessors.attribute(primitive, &format!("WEIGHTS_{}", sets.len()), &[Vec4])?
        {
            sets.push((joints, weights));
        }
        let mut mirrored = 0;
        for (vertex, point) in points.iter_mut().enumerate() {
            let (mut blend, mut total) = (Transform::zeros(), 0.0);
            for (joints, weights) in &sets {
                for (joint, weight) in joints.get::<4>(vertex).into_iter().zip(weights.get::<4>(vertex)) {
                    if weight > 0.0 {
                        blend += item(self.joints, Whole(joint as usize), "joint")? * weight;
                        total += weight;
                    }
                }
            }
            if total > 0.0 {
                *point = (blend * point.push(1.0)).xyz() / total;
                mirrored += usize::from(blend.fixed_view::<3, 3>(0, 0).determinant() < 0.0);
            }
        }
        Ok(2 * mirrored > points.len())
    }
}
