//! Thumbnails of the subsets that the maps offer.

use super::access::MapsEditor;
use crate::attractor::ifs::{Dimension, MapSet, Subset};
use crate::base::{Cancel, Result, counted};
use crate::output::inspect::catalogue::{self, Collection, ListedSubset};
use crate::output::inspect::thumbnail::Thumbnails;
use crate::picture::draw::palette::PaletteColours;
use crate::scene::document::{MapEdit, Palette};
use crate::scene::evaluate::{Attractor, Figure};
use crate::scene::objects::Object;
use crate::viewer::panels::style::{INK, PICKED};
use crate::viewer::panels::widgets::{button, named, outline_thumbnail};
use crate::viewer::streaming::image;
use crate::viewer::task::{BackgroundTask, Pool, finished};
use bevy_egui::egui::{self, Align2, ColorImage, Rect, Ui, vec2};
use nalgebra::Matrix3;
use std::sync::Arc;

const SIDE: f32 = 52.0;
const CAPTION_HEIGHT: f32 = 13.0;
const ROWS_SHOWN: f32 = 3.4;
/// A tooltip names no more maps than this.
const MOST_NAMED: usize = 24;

/// The inputs that determine the thumbnails.
struct PageKey {
    whole: Arc<Subset>,
    power: u32,
    palette: Palette,
    seed: u64,
}

struct Card<Picture> {
    maps: MapSet,
    dimension: Dimension,
    is_symmetric: bool,
    picture: Picture,
}

struct Page<Picture> {
    cards: Vec<Card<Picture>>,
    is_complete: bool,
}

#[derive(Default)]
pub struct Browser {
    key: Option<PageKey>,
    seed: u64,
    task: Option<BackgroundTask<Page<ColorImage>>>,
    page: Option<Page<egui::TextureHandle>>,
}

impl Browser {
    pub fn show(&mut self, ui: &mut Ui, editor: &mut MapsEditor, object: &Object, attractor: &Attractor) {
        self.follow(ui.ctx(), editor, attractor);
        let Some(Page { cards, is_complete }) = &self.page else {
            ui.weak("Working them out…");
            return;
        };
        let chosen = cards.iter().position(|card| object.patterns.has_exactly(editor.selection.scope, &card.maps));
        let height = ROWS_SHOWN * (SIDE + CAPTION_HEIGHT + 3.0);
        let area = egui::ScrollArea::vertical().min_scrolled_height(height).max_height(height);
        area.auto_shrink([false, true]).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
                for (index, card) in cards.iter().enumerate() {
                    if card.show(ui, index, chosen == Some(index)) {
                        editor.edit_maps(MapEdit::Adopt(card.maps.clone()));
                    }
                }
            });
        });
        ui.horizontal(|ui| {
            if *is_complete {
                ui.weak(format!("All {}. A higher power has more.", counted(cards.len(), "subset", "subsets")));
            } else if button(ui, "Shuffle", "There are too many to show: draw others at random") {
                self.seed += 1;
            }
        });
        if cards.iter().any(|card| card.is_symmetric) {
            ui.horizontal(|ui| {
                let dot = ui.allocate_space(vec2(8.0, 12.0)).1;
                ui.painter().circle_filled(dot.center(), 3.0, PICKED);
                ui.weak("ignores the order of a face's corners");
            });
        }
    }

    /// Takes the page that is ready, and starts another if the maps have changed.
    fn follow(&mut self, context: &egui::Context, editor: &mut MapsEditor, attractor: &Attractor) {
        let (power, palette, seed) = (attractor.subset.maps().power(), editor.look().palette.clone(), self.seed);
        let has_these_maps = |key: &PageKey| Arc::ptr_eq(&key.whole, &attractor.whole) && key.power == power;
        if !self.key.as_ref().is_some_and(has_these_maps) {
            self.page = None;
        }
        let is_current = |key: &PageKey| has_these_maps(key) && key.palette == palette && key.seed == seed;
        if !self.key.as_ref().is_some_and(is_current)
            && let Some(figure) = editor.figure()
        {
            let (palette_colours, rotation) = (PaletteColours::of(&palette), editor.viewport.camera.rotation());
            self.key = Some(PageKey { whole: attractor.whole.clone(), power, palette, seed });
            self.task = Some(BackgroundTask::start(Pool::Background, &editor.waker, move |handle| {
                page(&figure, &palette_colours, rotation, seed, &handle.cancel)
            }));
        }
        if let Some(Page { cards, is_complete }) =
            finished(&mut self.task).and_then(|outcome| editor.notices.report(outcome))
        {
            let upload = |Card { maps, dimension, is_symmetric, picture }| Card {
                maps,
                dimension,
                is_symmetric,
                picture: context.load_texture("subset", picture, egui::TextureOptions::LINEAR),
            };
            self.page = Some(Page { cards: cards.into_iter().map(upload).collect(), is_complete });
        }
    }
}

fn page(
    figure: &Figure,
    palette_colours: &PaletteColours,
    rotation: Matrix3<f64>,
    seed: u64,
    cancel: &Cancel,
) -> Result<Page<ColorImage>> {
    let Some(attractor) = figure.attractor() else { return Ok(Page { cards: Vec::new(), is_complete: true }) };
    let Collection { catalogue, is_complete } =
        catalogue::collect(&attractor.shape, figure.object.patterns.power, seed, cancel)?;
    let thumbnails = Thumbnails::new(attractor, palette_colours, rotation);
    let card = |ListedSubset { subset, dimension, is_symmetric }| {
        cancel.check()?;
        let picture = image(&thumbnails.of(&subset, dimension.value));
        Ok(Card { maps: subset.maps().clone(), dimension, is_symmetric, picture })
    };
    Ok(Page { cards: catalogue.into_iter().map(card).collect::<Result<_>>()?, is_complete })
}

impl Card<egui::TextureHandle> {
    /// Returns whether the card was clicked.
    fn show(&self, ui: &mut Ui, index: usize, is_chosen: bool) -> bool {
        let (rect, response) = ui.allocate_exact_size(vec2(SIDE, SIDE + CAPTION_HEIGHT), egui::Sense::click());
        let (square, painter) = (Rect::from_min_size(rect.min, vec2(SIDE, SIDE)), ui.painter());
        egui::Image::new(&self.picture).corner_radius(3).paint_at(ui, square);
        outline_thumbnail(ui, square, is_chosen || response.hovered());
        let caption = format!("{:.2}", self.dimension.value);
        let caption =
            painter.text(rect.center_bottom(), Align2::CENTER_BOTTOM, caption, egui::FontId::proportional(10.5), INK);
        if self.is_symmetric {
            painter.circle_filled(caption.right_center() + vec2(6.0, 0.0), 3.0, PICKED);
        }
        let tooltip = |ui: &mut Ui| {
            ui.set_max_width(220.0);
            ui.add(egui::Image::new(&self.picture));
            ui.label(format!("Dimension {}", self.dimension));
            ui.label(match self.maps.off() {
                off if off.is_empty() => "All maps on".into(),
                off if off.len() > MOST_NAMED => format!("{} maps off", off.len()),
                off => format!("Off: {}", off.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")),
            });
        };
        named(response, &format!("Subset {}", index + 1)).on_hover_ui(tooltip).clicked()
    }
}
