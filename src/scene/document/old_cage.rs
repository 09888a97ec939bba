//! Settings that refer to a face or a point of a cage, and follow by position when the object gets another.

use super::Scene;
use super::timeline::{Property, Value};
use crate::base::{ProgressMonitor, Result};
use crate::scene::objects::Geometry;
use crate::scene::objects::types::mesh::MeshObject;

/// Names an object's settings that refer to the faces or points of its cage.
pub fn references(scene: &Scene, index: usize) -> Vec<&'static str> {
    let patterns = &scene.objects[index].patterns;
    let all = [
        (!patterns.regions.is_empty(), "the regions"),
        (patterns.sweep_from.is_some(), "sweep_from"),
        (scene.timeline.find(index, &Property::Points).is_some(), "the track of the points"),
    ];
    all.into_iter().filter_map(|(has, name)| has.then_some(name)).collect()
}

/// Tells the scene that an object's geometry has replaced `old`. If its cage is another, the settings go over to that,
/// at once or when it has been fitted.
pub fn replace(scene: &mut Scene, index: usize, old: &Geometry) {
    let is_the_same = scene.objects[index].geometry.has_the_cage_of(old);
    match (&*scene.objects[index].geometry, old) {
        // Matching two dense meshes is slow, and is spared if there is nothing to carry over.
        (Geometry::MeshObject(_), Geometry::MeshObject(old))
            if references(scene, index).is_empty() && !old.has_a_moved_cage() => {}
        (Geometry::MeshObject(_), Geometry::MeshObject(old)) if !is_the_same || old.former.is_some() => {
            if let Geometry::MeshObject(mesh) = &mut *scene.objects[index].geometry {
                mesh.former = Some(old.named_cage().into());
            }
            carry_over(scene, index);
        }
        _ if is_the_same => {}
        // Another type of shape has nothing in common with the old one.
        _ => {
            let patterns = &mut scene.objects[index].patterns;
            (patterns.regions, patterns.sweep_from) = (Vec::new(), None);
            scene.timeline.remove(index, |property| *property == Property::Points);
        }
    }
}

/// Takes the settings from an object's former cage to its present one, unless it still waits for that.
pub fn carry_over(scene: &mut Scene, index: usize) {
    let object = &mut scene.objects[index];
    let is_ready = |mesh: &MeshObject| mesh.fit.is_none() || mesh.fitted().is_some();
    if !matches!(&*object.geometry, Geometry::MeshObject(mesh) if mesh.former.is_some() && is_ready(mesh)) {
        return;
    }
    let Geometry::MeshObject(mesh) = &mut *object.geometry else { return };
    let Some(former) = mesh.former.take() else { return };
    let (matched, patterns) = (former.matched_with(mesh), &mut object.patterns);
    if !patterns.regions.is_empty() {
        let carried = matched.faces(&Vec::from_iter(patterns.regions.iter().map(|region| &region.faces[..])));
        patterns.regions.iter_mut().zip(carried).for_each(|(region, faces)| region.faces = faces.into());
    }
    patterns.sweep_from = patterns.sweep_from.and_then(|face| matched.face(face));
    if let Some(track) = scene.timeline.find(index, &Property::Points) {
        for key in &mut scene.timeline.tracks[track].keys {
            if let Value::Points(points) = &mut key.value {
                *points = matched.pose(points).into();
            }
        }
    }
    // Without a fit the mesh itself is wanted back.
    if mesh.fit.is_some()
        && let Some(points) = matched.moved_points()
    {
        mesh.move_cage(points);
    }
}

impl Scene {
    /// Does the slow work that any object still needs, such as fitting a cage.
    pub fn finish(&mut self, progress: ProgressMonitor) -> Result<()> {
        let count = self.objects.len();
        for (index, object) in self.objects.iter_mut().enumerate().filter(|(_, object)| object.geometry.is_unfinished())
        {
            object.geometry.finish(progress).map_err(|error| error.about_object(index, count))?;
        }
        (0..count).for_each(|index| carry_over(self, index));
        Ok(())
    }
}
