//! The built-in scenes as thumbnails, which the film draws when their group is first shown.

use super::Studio;
use super::widgets::{ACCENT, combo};
use crate::film::{Film, Shot};
use crate::scene::gallery::{Entry, GROUPS};
use crate::scene::{Evaluator, Scene};
use crate::viewer::files::Intent;
use crate::viewer::still::image;
use crate::viewer::worker::Worker;
use bevy::prelude::FromWorld;
use bevy_egui::egui::{self, Ui};
use std::collections::HashMap;

const SIZE: egui::Vec2 = egui::vec2(44.0, 38.0);
const PIXELS: [u32; 2] = [132, 114];

struct Card {
    title: String,
    about: String,
    picture: egui::TextureHandle,
}

#[derive(FromWorld)]
pub struct Gallery {
    worker: Worker<(&'static str, Scene, egui::ColorImage), Film>,
    cards: HashMap<&'static str, Card>,
    group: usize,
    ordered: Option<usize>,
    /// The scene that the group was last chosen for.
    generation: u64,
}

impl Gallery {
    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        let session = &mut studio.app.session;
        let open = session.document.input().name.clone();
        let is_open = |entry: &Entry| open.as_os_str() == entry.name;
        if std::mem::replace(&mut self.generation, session.evaluated.generation) != session.evaluated.generation {
            self.group = GROUPS.iter().position(|group| group.entries.iter().any(is_open)).unwrap_or(self.group);
        }
        let groups: Vec<_> =
            GROUPS.iter().enumerate().map(|(index, group)| (index, group.title, "Show this group")).collect();
        combo(ui, &mut self.group, &groups, ui.available_width() - 14.0, "The scenes come in groups");
        self.fetch(ui.ctx());

        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
            for entry in GROUPS[self.group].entries {
                let (rect, response) = ui.allocate_exact_size(SIZE, egui::Sense::click());
                let card = self.cards.get(entry.name);
                match card {
                    Some(card) => egui::Image::new(&card.picture).corner_radius(3).paint_at(ui, rect),
                    None => _ = ui.painter().rect_filled(rect, 3, ui.visuals().widgets.inactive.bg_fill),
                }
                let stroke = if is_open(entry) || response.hovered() {
                    egui::Stroke::new(2.0, ACCENT)
                } else {
                    ui.visuals().window_stroke
                };
                ui.painter().rect_stroke(rect, 3, stroke, egui::StrokeKind::Inside);
                let response = response.on_hover_ui(|ui| {
                    ui.set_max_width(260.0);
                    ui.strong(card.map_or(entry.name, |card| &card.title));
                    card.into_iter().for_each(|card| {
                        _ = (
                            ui.add(egui::Image::new(&card.picture).fit_to_exact_size(SIZE * 3.0)),
                            ui.label(&card.about),
                        )
                    });
                });
                response.clicked().then(|| session.request(Intent::Gallery(entry.name)));
            }
        });
    }

    fn fetch(&mut self, context: &egui::Context) {
        for (name, Scene { title, about, .. }, image) in self.worker.results() {
            self.cards.insert(
                name,
                Card { title, about, picture: context.load_texture(name, image, egui::TextureOptions::LINEAR) },
            );
        }
        if self.ordered.replace(self.group) == Some(self.group) {
            return;
        }
        let missing: Vec<&Entry> =
            GROUPS[self.group].entries.iter().filter(|entry| !self.cards.contains_key(entry.name)).collect();
        self.worker.submit(move |film, task| {
            for entry in missing.into_iter().take_while(|_| !task.cancel.is_requested()) {
                let (mut scene, mut evaluator) = (entry.scene(), Evaluator::default());
                // Thin lines would vanish at this size.
                let is_surface =
                    evaluator.frame(&scene, 0.0).is_ok_and(|frame| frame.attractors().any(|a| a.tile().is_surface()));
                (scene.look.weight, scene.look.cage) = (if is_surface { 1.0 } else { 1.8 }, false);
                scene.camera = evaluator.framed(&scene).unwrap_or_default();
                if let Ok((picture, _)) =
                    evaluator.frame(&scene, 0.0).and_then(|frame| film.picture(&Shot::of(&frame, PIXELS, &task.cancel)))
                {
                    task.send((entry.name, scene, image(&picture)));
                }
            }
        });
    }
}
