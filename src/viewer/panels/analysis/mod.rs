//! Each map's matrix, eigenvalues and fixed point, the system's convergence and smoothness, and how well a cage fits.

mod generations;
mod vertex;
mod vertex_plots;

use super::editor::Editor;
use super::widgets::{count, fact, row, section};
use crate::base::{brief, brief_point};
use crate::output::inspect::equations::{AffineReport, MapReport};
use crate::output::inspect::report::ObjectReport;
use crate::scene::evaluate::Figure;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use crate::viewer::{Debounce, Notices, Waker};
use bevy::prelude::{InMut, Local, ResMut};
use bevy_egui::egui::{self, Ui};
use std::sync::Arc;
use std::time::Duration;
use vertex::VertexPanel;

pub const TITLE: &str = "Analysis";
/// The report is made once the object has not changed for this long, so that it waits for a drag to pause.
const PAUSE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Analysis {
    described: Option<Arc<Figure>>,
    pause: Debounce,
    task: Option<BackgroundTask<ObjectReport>>,
    report: Option<ObjectReport>,
    /// The number of the map that is described.
    map: usize,
    vertex: VertexPanel,
}

pub fn show(InMut(ui): InMut<Ui>, mut analysis: Local<Analysis>, mut editor: Editor, mut notices: ResMut<Notices>) {
    let Some(figure) = editor.figure() else { return };
    section(ui, TITLE, false, "Matrices, eigenvalues and convergence", |ui| {
        analysis.follow(&figure, &mut notices, &editor.waker);
        if let Some(mesh) = &figure.structure.mesh {
            analysis.vertex.show(ui, &mut editor, mesh, &mut notices);
        }
        match &analysis.report {
            None => drop(ui.weak("Working it out…")),
            Some(report) if figure.path().is_some() => generations::show(ui, &mut editor, &report.facts.type_facts),
            Some(report) if let Some(intersection) = &report.facts.intersection => {
                fact(ui, "In common", &intersection.summary, "What the two objects have in common");
                if let Some(dimension) = report.facts.dimension.in_words() {
                    fact(ui, "Dimension", dimension, "The box dimension of the common points");
                }
                if let Some(addresses) = intersection.common_addresses {
                    fact(ui, "Addresses", addresses.to_string(), "A point can be common under two different addresses");
                }
            }
            Some(_) => analysis.show(ui),
        }
    });
}

impl Analysis {
    fn show(&mut self, ui: &mut Ui) {
        let Some(ObjectReport { facts, map_details, net, .. }) = &self.report else { return };
        if let Some(distances) = facts.type_facts.fit_distances {
            let [mean, most] = [distances.mean, distances.percentile_99].map(|share| brief(100.0 * share, 2));
            let help = "The mean distance from the model, as a share of its diagonal";
            fact(ui, "Fit", format!("{mean}% off; 99% within {most}%"), help);
        }
        fact(ui, "Patch kinds", facts.kinds.to_string(), "How many different neighbourhoods the system has");
        if let Some(dimension) = facts.dimension.in_words() {
            fact(ui, "Dimension", dimension, "The box dimension of the subset");
        }
        if let Some(bounds) = &facts.joint_spectral_radius {
            let text = format!("{bounds}: {}", bounds.verdict);
            fact(ui, "Radius", text, "Bounds on the joint spectral radius. Below 1, every start set converges");
        }
        if let Some(smoothness) = facts.smoothness() {
            let help = "How many derivatives of the limit are continuous, and bounds on its Hölder exponent";
            fact(ui, "Smoothness", smoothness, help);
        }
        let last = map_details.len().max(1);
        let shown = self.map.clamp(1, last);
        self.map = row(ui, "Map", |ui| count(ui, shown, 1..=last, "The map to describe")).unwrap_or(shown);
        if let Some(map) = map_details.get(self.map - 1) {
            describe(ui, map, *net);
        }
    }

    fn follow(&mut self, figure: &Arc<Figure>, notices: &mut Notices, waker: &Waker) {
        let previous = self.described.replace(figure.clone());
        if !previous.is_some_and(|known| Arc::ptr_eq(&known, figure)) {
            self.pause.restart(PAUSE);
        }
        if let Some(outcome) = finished(&mut self.task) {
            self.report = notices.report(outcome);
        }
        // The report of another object type would be read wrongly.
        self.report.take_if(|report| report.geometry != figure.object.geometry.key());
        if self.task.is_none() && self.pause.poll(waker) {
            let figure = figure.clone();
            self.task = Some(BackgroundTask::start(Pool::Background, waker, move |_| {
                Ok(ObjectReport::without_valences(figure.object.label(), &figure))
            }));
        }
    }
}

fn describe(ui: &mut Ui, map: &MapReport, net: Option<&str>) {
    fact(ui, "Fixed point", brief_point(map.fixed_point, 5), "The point that this map leaves where it is");
    if let Some(values) = map.leading_eigenvalues() {
        fact(ui, "Eigenvalues", values, "The largest eigenvalues of its matrix");
    }
    let mut lines: Vec<String> = map.affine.iter().flat_map(AffineReport::equations).collect();
    if net.is_none() || lines.is_empty() {
        if let Some(net) = net {
            fact(ui, "Acts on", net, "What the rows and columns of the matrix stand for");
        }
        lines.extend(map.matrix_lines());
    }
    egui::ScrollArea::both().max_height(180.0).show(ui, |ui| {
        ui.add(egui::Label::new(egui::RichText::new(lines.join("\n")).monospace().size(10.0)).extend());
    });
}
