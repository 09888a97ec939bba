//! The built-in scenes as thumbnails, which the processor draws when their group is first shown.

use super::editor::Editor;
use super::widgets::{combo, named, outline_thumbnail, section};
use crate::base::choice;
use crate::scene::document::Scene;
use crate::scene::document::gallery::{BuiltIn, GROUPS};
use crate::viewer::streaming::image;
use crate::viewer::work::THUMBNAIL_SIZE;
use crate::viewer::{BackgroundTask, Leave, Notices, Origin, Pool, Waker, platform};
use bevy::prelude::{InMut, Local, ResMut};
use bevy_egui::egui::{self, Ui};
use std::collections::HashMap;

/// A tooltip shows a thumbnail at its full resolution, which is this many times the size of its button.
const ENLARGED: f32 = 3.0;
const SIZE: egui::Vec2 = egui::vec2(THUMBNAIL_SIZE[0] as f32 / ENLARGED, THUMBNAIL_SIZE[1] as f32 / ENLARGED);

struct Card {
    title: String,
    about: String,
    picture: egui::TextureHandle,
}

struct Thumbnail {
    scene: Scene,
    image: egui::ColorImage,
}

#[derive(Default)]
pub struct Gallery {
    /// The cards by the name of their scene, with `None` for a scene whose thumbnail has failed.
    cards: HashMap<&'static str, Option<Card>>,
    drawing: Option<(&'static str, BackgroundTask<Thumbnail>)>,
    group: usize,
    /// The `Revision::opening` of the scene that the group was last chosen for.
    opening: u64,
}

pub fn show(InMut(ui): InMut<Ui>, mut gallery: Local<Gallery>, mut editor: Editor, mut notices: ResMut<Notices>) {
    section(ui, "Gallery", true, "The built-in scenes", |ui| gallery.show(ui, &mut editor, &mut notices));
}

impl Gallery {
    fn show(&mut self, ui: &mut Ui, editor: &mut Editor, notices: &mut Notices) {
        let (open, opening) = (editor.document.name().to_owned(), editor.document.revision().opening);
        let is_open = |entry: &BuiltIn| open.as_os_str() == entry.name;
        if std::mem::replace(&mut self.opening, opening) != opening {
            self.group = GROUPS.iter().position(|group| group.entries.iter().any(is_open)).unwrap_or(self.group);
        }
        let groups: Vec<_> =
            GROUPS.iter().enumerate().map(|(index, group)| choice(index, group.title, "Show this group")).collect();
        self.group = combo(ui, self.group, &groups, ui.available_width() - 14.0, "The scenes come in groups")
            .unwrap_or(self.group);
        self.fetch(ui.ctx(), notices, &editor.waker);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
            for entry in GROUPS[self.group].entries {
                if self.thumbnail_button(ui, entry.name, is_open(entry)) {
                    editor.send(Leave::For(Origin::BuiltIn(entry.name)));
                }
            }
        });
    }

    /// Returns whether the button was clicked.
    fn thumbnail_button(&self, ui: &mut Ui, name: &str, is_open: bool) -> bool {
        let (rect, response) = ui.allocate_exact_size(SIZE, egui::Sense::click());
        let card = self.cards.get(name).and_then(Option::as_ref);
        if let Some(card) = card {
            egui::Image::new(&card.picture).corner_radius(3).paint_at(ui, rect);
        } else {
            ui.painter().rect_filled(rect, 3, ui.visuals().widgets.inactive.bg_fill);
        }
        outline_thumbnail(ui, rect, is_open || response.hovered());
        let tooltip = |ui: &mut Ui| {
            ui.set_max_width(260.0);
            ui.strong(card.map_or(name, |card| &card.title));
            if let Some(card) = card {
                ui.add(egui::Image::new(&card.picture).fit_to_exact_size(SIZE * ENLARGED));
                ui.label(&card.about);
            }
        };
        named(response, name).on_hover_ui(tooltip).clicked()
    }

    /// Takes the thumbnail that is ready, and starts the next that is missing.
    fn fetch(&mut self, context: &egui::Context, notices: &mut Notices, waker: &Waker) {
        if let Some((name, task)) = &self.drawing {
            let Some(outcome) = task.outcome() else { return };
            let card = notices.report(outcome).map(|Thumbnail { scene, image }| Card {
                title: scene.title,
                about: scene.about,
                picture: context.load_texture(*name, image, egui::TextureOptions::LINEAR),
            });
            self.cards.insert(name, card);
        }
        let missing = GROUPS[self.group].entries.iter().find(|entry| !self.cards.contains_key(entry.name));
        self.drawing = missing.map(|entry| {
            let task = BackgroundTask::watched(Pool::Background, waker, async move |progress| {
                Ok(Thumbnail { image: image(&platform::thumbnail(entry, progress).await?), scene: entry.scene() })
            });
            (entry.name, task)
        });
    }
}
