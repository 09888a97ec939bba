//! Where the ground lies in a picture. It has the background's colour, so only what falls on it is seen.

use super::contact::ContactGrid;
use super::image::LinearForm;
use crate::scene::document::View;
use crate::scene::evaluate::{Ground, Snapshot};

/// The ground in the camera's frame.
pub struct FloorPlan {
    pub normal: [f32; 3],
    pub level: f32,
    /// The depths between which it is drawn.
    pub depths: [f32; 2],
    /// These take a point to its column and its row in the map of the darkness near the shape.
    pub contact_column: LinearForm,
    pub contact_row: LinearForm,
    /// The point under the shape's middle, and the shape's diagonal.
    pub middle: [f32; 3],
    pub diagonal: f32,
    pub has_pool: bool,
}

impl FloorPlan {
    /// Returns `None` if the ground is out of sight.
    pub fn new(snapshot: &Snapshot, view: &View, ground: &Ground) -> Option<Self> {
        let level = ground.normal.dot(&view.frame.to_local(&ground.origin));
        if level.abs() > View::DEPTH || snapshot.framing_samples().is_empty() {
            return None;
        }
        let (grid, middle) = (ContactGrid::new(ground, snapshot), view.rotation * view.frame.to_local(&ground.origin));
        let [contact_column, contact_row] = grid
            .axes
            .map(|axis| LinearForm::new(view.rotation * axis / view.frame.scale, &middle, ContactGrid::CENTRE));
        Some(Self {
            normal: (view.rotation * ground.normal).cast().into(),
            level: level as f32,
            depths: [-View::DEPTH as f32, view.near_plane() as f32],
            contact_column,
            contact_row,
            middle: middle.cast().into(),
            diagonal: (grid.diagonal * view.frame.scale) as f32,
            has_pool: snapshot.look.is_dark() && !snapshot.look.transparent,
        })
    }
}
