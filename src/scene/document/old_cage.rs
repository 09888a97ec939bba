//! Settings that refer to a face or a point of a cage, and so must be dropped when the object gets another cage.

use super::Scene;
use super::timeline::Property;
use crate::base::Warning;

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

/// Returns the warning that [`forget`] would give.
pub fn warning(scene: &Scene, index: usize) -> Option<Warning> {
    let names = references(scene, index);
    (!names.is_empty()).then(|| Warning::DroppedWithCage(names).about_object(index, scene.objects.len()))
}

/// Drops an object's settings that refer to its cage, and returns a warning if there were any.
pub fn forget(scene: &mut Scene, index: usize) -> Option<Warning> {
    let warning = warning(scene, index);
    let patterns = &mut scene.objects[index].patterns;
    patterns.regions.clear();
    patterns.sweep_from = None;
    scene.timeline.remove(index, |property| *property == Property::Points);
    warning
}
