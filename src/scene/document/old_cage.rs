//! Settings that refer to a face or a point of a cage, and so must be dropped when the object gets another cage.

use super::Scene;
use super::timeline::Property;
use crate::scene::objects::Geometry;

impl Geometry {
    /// Whether the numbers of faces and points mean the same in both geometries.
    pub fn has_the_cage_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::MeshObject(own), Self::MeshObject(other)) => own.has_the_cage_of(other),
            _ => self.face_count() == other.face_count(),
        }
    }
}

impl Scene {
    /// Lists, in words, an object's settings that refer to the faces or points of its cage.
    pub fn cage_references(&self, index: usize) -> Option<String> {
        let object = &self.objects[index];
        let all = [
            (!object.patterns.regions.is_empty(), "the regions"),
            (object.patterns.sweep_from.is_some(), "sweep_from"),
            (self.timeline.find(index, &Property::Points).is_some(), "the track of the points"),
        ];
        let names: Vec<&str> = all.into_iter().filter_map(|(has, name)| has.then_some(name)).collect();
        (!names.is_empty()).then(|| names.join(" and "))
    }

    /// The warning that [`forget_old_cage`](Self::forget_old_cage) would give.
    pub fn old_cage_warning(&self, index: usize) -> Option<String> {
        let place = if self.objects.len() > 1 { format!("object {}: ", index + 1) } else { String::new() };
        Some(format!(
            "{place}the new cage has other faces and points, so these are dropped: {}",
            self.cage_references(index)?
        ))
    }

    /// Drops an object's settings that refer to its cage, and returns a warning if there were any.
    pub fn forget_old_cage(&mut self, index: usize) -> Option<String> {
        let warning = self.old_cage_warning(index);
        self.objects[index].patterns.regions.clear();
        self.objects[index].patterns.sweep_from = None;
        self.timeline.remove(index, |property| *property == Property::Points);
        warning
    }
}
