//! Why the rule is smooth at an extraordinary vertex, and the weight that can spoil that.

use super::vertex_plots;
use crate::attractor::schemes::Scheme;
use crate::attractor::schemes::extraordinary::{VertexAnalysis, offered_weights};
use crate::base::{brief, counted};
use crate::scene::document::ObjectEdit;
use crate::scene::objects::types::mesh::{MeshObject, vertex_weights};
use crate::scene::objects::{Geometry, MeshFacts};
use crate::viewer::Notices;
use crate::viewer::panels::editor::Editor;
use crate::viewer::panels::style::{ACCENT, PICKED};
use crate::viewer::panels::widgets::{button, fact, named, row, slider};
use crate::viewer::task::{BackgroundTask, Pool, finished};
use bevy_egui::egui::{self, RichText, Ui};
use std::ops::RangeInclusive;

/// This height is reserved while the plots are worked out, so that the panel can already be scrolled to them.
const USUAL_HEIGHT: f32 = 360.0;

/// The inputs that determine the analysis of a vertex.
#[derive(Clone, Copy, PartialEq)]
struct VertexRule {
    scheme: Scheme,
    valence: usize,
    weight: Option<f64>,
}

struct Analysed {
    rule: VertexRule,
    analysis: VertexAnalysis,
    offered: Option<RangeInclusive<f64>>,
}

#[derive(Default)]
pub struct VertexPanel {
    chosen: Option<usize>,
    /// The valence that was last clicked. A click chooses its valence only once, so the list can then choose another.
    last_clicked: Option<usize>,
    task: Option<BackgroundTask<Analysed>>,
    analysed: Option<Analysed>,
}

impl VertexPanel {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, mesh: &MeshFacts, notices: &mut Notices) {
        let Some(valence) = self.choose_valence(ui, editor, mesh) else { return };
        let rule = VertexRule { scheme: mesh.rules.scheme, valence, weight: mesh.rules.vertex_weights.of(valence) };
        if let Some(outcome) = finished(&mut self.task) {
            self.analysed = notices.report(outcome);
        }
        if self.task.is_none() && self.analysed.as_ref().is_none_or(|known| known.rule != rule) {
            let rules = mesh.rules.clone();
            self.task = Some(BackgroundTask::start(Pool::Background, &editor.waker, move |_| {
                let analysis = VertexAnalysis::new(&rules, valence);
                Ok(Analysed { rule, analysis, offered: offered_weights(rule.scheme, valence) })
            }));
        }
        // While the weight is dragged, the last plots stay until the next are ready.
        let is_of_this_vertex = |known: &&Analysed| VertexRule { weight: rule.weight, ..known.rule } == rule;
        if let Some(Analysed { analysis, offered, .. }) = self.analysed.as_ref().filter(is_of_this_vertex) {
            if let Some(offered) = offered {
                weight(ui, editor, rule, offered, analysis.c1_weights);
            }
            describe(ui, analysis);
        } else {
            ui.add_space(USUAL_HEIGHT);
        }
        ui.separator();
    }

    fn choose_valence(&mut self, ui: &mut Ui, editor: &Editor, mesh: &MeshFacts) -> Option<usize> {
        let (counts, clicked) = (&mesh.extraordinary.counts, editor.clicked_valence());
        if std::mem::replace(&mut self.last_clicked, clicked) != clicked {
            self.chosen = clicked.or(self.chosen);
        }
        let changed = mesh.rules.vertex_weights.0.iter().map(|own| own.valence);
        let mut candidates = self.chosen.into_iter().chain(changed).chain(counts.keys().copied());
        let mut valence = candidates.find(|valence| counts.contains_key(valence))?;
        let list = |ui: &mut Ui| {
            for (&own, &count) in counts {
                let help = format!("{}. You can also click one", counted(count, "such vertex", "such vertices"));
                let choice = ui.add(egui::Button::new(own.to_string()).selected(own == valence)).on_hover_text(help);
                if named(choice, &format!("Valence {own}")).clicked() {
                    valence = own;
                }
            }
        };
        row(ui, "Valence", |ui| ui.horizontal_wrapped(list));
        Some(*self.chosen.insert(valence))
    }
}

fn weight(ui: &mut Ui, editor: &mut Editor, rule: VertexRule, offered: &RangeInclusive<f64>, smooth: Option<[f64; 2]>) {
    let (name, own) = (vertex_weights::name(rule.valence), rule.scheme.vertex_weight(rule.valence));
    let at_playhead = editor.mesh().and_then(|mesh| Some(mesh.readings.iter().find(|own| own.name == name)?.value));
    let moved = slider(ui, "Keeps", at_playhead.unwrap_or(own), offered.clone(), vertex_weights::HELP);
    let help = format!("Go back to the rule's own weight, {}", brief(own, 6));
    let is_reset = row(ui, "Smooth for", |ui| {
        vertex_plots::smooth_weights(ui, offered, smooth, own);
        at_playhead.is_some() && button(ui, "Reset", &help)
    });
    if at_playhead.is_some()
        && let Some(value) = moved
    {
        editor.edit_selected(ObjectEdit::Parameter { name, value });
    } else if moved.is_some() || is_reset {
        let Some(Geometry::MeshObject(mesh)) = editor.geometry_at_rest().map(|rest| &**rest) else { return };
        let vertex_weights = mesh.vertex_weights.with(rule.valence, moved);
        let edited = Geometry::MeshObject(MeshObject { vertex_weights, ..mesh.clone() });
        editor.edit_selected(ObjectEdit::Rule(Box::new(edited)));
    }
}

fn describe(ui: &mut Ui, analysis: &VertexAnalysis) {
    ui.horizontal_top(|ui| {
        vertex_plots::spectrum(ui, &analysis.spectrum);
        if let Some(map) = &analysis.map {
            vertex_plots::characteristic_map(ui, map, analysis);
        }
    });
    let lambda = RichText::new(format!("λ = {}", brief(analysis.subdominant, 6))).color(ACCENT);
    fact(ui, "Subdominant", lambda, "The greatest eigenvalue of index 1. A step narrows the rings by this factor");
    let (mu, index) = (brief(analysis.subsubdominant, 6), analysis.spectrum.subsubdominant.index);
    let mu = RichText::new(format!("μ = {mu}, at index {index}")).color(PICKED);
    fact(ui, "The next", mu, "The greatest of all the others but the 1. It bends the rings out of their plane");
    let help = "C¹ for almost all cages, if μ is below λ and the characteristic map neither folds nor overlaps";
    fact(ui, "Reif's test", analysis.smoothness_in_words(), help);
    if let Some(words) = analysis.curvature_in_words() {
        fact(ui, "Curvature", words, "A ring's curvature is about its height over the square of its width");
    }
}
