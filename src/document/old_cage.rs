//! What names a face or a point of a cage, and so cannot stay when the object gets another.

use super::Scene;
use super::timeline::Property;
use crate::objects::Geometry;

impl Geometry {
    /// Whether a number of a face or of a point means the same in both.
    pub fn has_the_cage_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::MeshObject(own), Self::MeshObject(other)) => own.has_the_cage_of(other),
            _ => self.face_count() == other.face_count(),
        }
    }
}

impl Scene {
    /// What an object has that names its cage's faces or points, in words.
    pub fn names_on_cage(&self, index: usize) -> Option<String> {
        let object = &self.objects[index];
        let all = [
            (!object.regions.is_empty(), "the regions"),
            (object.sweep_from.is_some(), "sweep_from"),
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
            self.names_on_cage(index)?
        ))
    }

    /// Drops all of that, and returns a warning if there was any.
    pub fn forget_old_cage(&mut self, index: usize) -> Option<String> {
        let warning = self.old_cage_warning(index);
        self.objects[index].regions.clear();
        self.objects[index].sweep_from = None;
        self.timeline.remove(index, |property| *property == Property::Points);
        warning
    }
}
