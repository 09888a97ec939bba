//! Typed edits of a scene whose objects have stable ids.

use super::keying::{TimelineEdit, key_present_value};
use super::object_edit::ObjectEdit;
use super::timeline::Property;
use super::{Look, Scene};
use crate::base::{Bounds, Result};
use crate::scene::objects::types::intersection::Intersection;
use crate::scene::objects::{Geometry, Object};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A duplicate is placed this many widths from its original.
const COPY_DISTANCE: f64 = 1.1;

/// Identifies an object for as long as it is in a scene, through undo and whatever happens to the others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ObjectId(u64);

impl ObjectId {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

#[derive(Debug, Clone)]
pub enum Edit {
    Object(ObjectId, ObjectEdit),
    /// Keys the value that a property of an object has at the playhead.
    AddKey(ObjectId, Property),
    /// Adds the objects of another scene.
    Add(Vec<Object>),
    /// Adds the intersection of two objects.
    Intersect([ObjectId; 2]),
    /// Adds another object, and the intersection of both.
    IntersectWithNew(ObjectId, Box<Object>),
    Duplicate(ObjectId),
    Remove(ObjectId),
    Look(Look),
    Timeline(TimelineEdit),
    /// Replaces the scene by another state of itself. Its objects take over the ids of those at the same indices.
    Replace(Box<Scene>),
}

/// A scene with an id for each object.
#[derive(Debug, Clone, PartialEq)]
pub struct NamedScene {
    pub scene: Scene,
    pub ids: Vec<ObjectId>,
}

impl NamedScene {
    pub fn new(scene: Scene) -> Self {
        Self { ids: scene.objects.iter().map(|_| ObjectId::new()).collect(), scene }
    }

    pub fn index_of(&self, id: ObjectId) -> Option<usize> {
        self.ids.iter().position(|&own| own == id)
    }

    /// Applies an edit with the playhead at `time`. An edit of an object that is gone does nothing.
    pub fn apply(&mut self, edit: Edit, time: f64) -> Result<()> {
        match edit {
            Edit::Object(id, edit) => self.with(id, |named, index| edit.apply(&mut named.scene, index, time))?,
            Edit::AddKey(id, property) => {
                self.with(id, |named, index| key_present_value(&mut named.scene, index, property, time))?
            }
            Edit::Add(mut objects) => {
                renumber_operands(&mut objects, |number| number + self.scene.objects.len());
                self.scene.objects.extend(objects);
            }
            Edit::Intersect(ids) => {
                if let [Some(one), Some(other)] = ids.map(|id| self.index_of(id)) {
                    self.intersect([one, other]);
                }
            }
            Edit::IntersectWithNew(id, other) => self.with(id, |named, index| {
                named.scene.objects.push(*other);
                named.intersect([index, named.scene.objects.len() - 1]);
                Ok(())
            })?,
            Edit::Duplicate(id) => self.with(id, Self::duplicate)?,
            Edit::Remove(id) => self.with(id, Self::remove)?,
            Edit::Look(look) => self.scene.look = look,
            Edit::Timeline(edit) => edit.apply(&mut self.scene.timeline, time),
            Edit::Replace(scene) => self.scene = *scene,
        }
        self.ids.resize_with(self.scene.objects.len(), ObjectId::new);
        Ok(())
    }

    fn with(&mut self, id: ObjectId, edit: impl FnOnce(&mut Self, usize) -> Result<()>) -> Result<()> {
        self.index_of(id).map_or(Ok(()), |index| edit(self, index))
    }

    fn duplicate(&mut self, index: usize) -> Result<()> {
        let original = &self.scene.objects[index];
        let mut copy = Object { name: format!("{} copy", original.label()), ..original.clone() };
        let width = Bounds::of(&copy.geometry.control_points()?).size().x;
        copy.geometry.move_aside(width * COPY_DISTANCE)?;
        self.scene.objects.push(copy);
        Ok(())
    }

    fn intersect(&mut self, indices: [usize; 2]) {
        self.scene
            .objects
            .push(Object::new(Geometry::Intersection(Intersection { of: indices.map(|index| index + 1) })));
    }

    /// Removes an object, and every intersection that has it as an operand.
    fn remove(&mut self, index: usize) -> Result<()> {
        let names_it = |object: &Object| object.operand_numbers().is_some_and(|numbers| numbers.contains(&(index + 1)));
        let gone = (0..self.ids.len()).filter(|&other| other == index || names_it(&self.scene.objects[other]));
        for index in Vec::from_iter(gone.rev()) {
            self.ids.remove(index);
            self.scene.objects.remove(index);
            self.scene.timeline.forget_object(index);
            renumber_operands(&mut self.scene.objects, |number| number - usize::from(number > index + 1));
        }
        Ok(())
    }
}

fn renumber_operands(objects: &mut [Object], new: impl Fn(usize) -> usize) {
    for object in objects {
        if let Some(numbers) = object.operand_numbers() {
            object.geometry = Geometry::Intersection(Intersection { of: numbers.map(&new) }).into();
        }
    }
}
