//! Each map's matrix, eigenvalues and fixed point, and whether the system converges.

use super::Studio;
use super::widgets::{number, row};
use crate::scene::Frame;
use crate::scene::report::{ObjectReport, brief, brief_point};
use crate::viewer::worker::Worker;
use bevy::prelude::FromWorld;
use bevy_egui::egui::{self, Ui};
use std::sync::Arc;
use std::time::Duration;

/// The report waits for a drag to pause.
const PAUSE: Duration = Duration::from_millis(200);

#[derive(FromWorld)]
pub struct Analysis {
    worker: Worker<ObjectReport>,
    ordered: Option<(Arc<Frame>, usize)>,
    report: Option<ObjectReport>,
    map: usize,
}

impl Analysis {
    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        let (index, Some(frame), Some(object)) = (studio.index(), studio.frame.clone(), studio.object()) else {
            return;
        };
        if !self.ordered.as_ref().is_some_and(|(known, object)| Arc::ptr_eq(known, &frame) && *object == index) {
            self.ordered = Some((frame.clone(), index));
            let object = object.clone();
            self.worker.submit(move |(), task| {
                frame
                    .figure(index)
                    .filter(|_| task.outlasts(PAUSE))
                    .into_iter()
                    .for_each(|figure| task.send(ObjectReport::new(&object, figure)))
            });
        }
        self.report = self.worker.results().pop().or(self.report.take());
        let Some(ObjectReport { facts, map_details, .. }) = &self.report else {
            ui.weak("Working it out…");
            return;
        };
        let fact = |ui: &mut Ui, label: &str, text: String, help: &str| {
            _ = row(ui, label, |ui| ui.add(egui::Label::new(text).wrap()).on_hover_text(help))
        };

        fact(ui, "Patch kinds", facts.kinds.to_string(), "How many different neighbourhoods the system has");
        if let Some(dimension) = studio.attractor().and_then(|attractor| attractor.dimension()) {
            fact(ui, "Dimension", dimension.to_string(), "The box dimension of the subset");
        }
        if let Some(bounds) = &facts.joint_spectral_radius {
            let text = format!("{} to {}: {}", brief(bounds.lower, 3), brief(bounds.upper, 3), bounds.verdict);
            fact(ui, "Radius", text, "Bounds on the joint spectral radius. Below 1, every start set converges");
        }
        self.map = self.map.clamp(1, map_details.len().max(1));
        row(ui, "Map", |ui| number(ui, &mut self.map, 1..=map_details.len().max(1), 0.03, "The map to describe"));
        let Some(map) = map_details.get(self.map - 1) else { return };
        fact(ui, "Fixed point", brief_point(map.fixed_point, 5), "The point that this map leaves where it is");
        map.leading_eigenvalues()
            .into_iter()
            .for_each(|values| fact(ui, "Eigenvalues", values, "The largest eigenvalues of its matrix"));
        egui::ScrollArea::both().max_height(180.0).show(ui, |ui| {
            ui.add(
                egui::Label::new(egui::RichText::new(map.matrix_lines().join("\n")).monospace().size(10.0)).extend(),
            );
        });
    }
}
