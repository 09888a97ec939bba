//! The picture in the view, from whichever renderer drew last.

use crate::picture::draw::DrawStats;
use bevy::prelude::*;
use bevy_egui::egui::{ColorImage, TextureId};
use std::sync::Arc;
use std::time::Duration;
use web_time::Instant;

/// Pictures that follow each other within this time count as one motion.
const MOTION: Duration = Duration::from_millis(280);

#[derive(Clone, Default)]
pub enum ViewImage {
    #[default]
    Nothing,
    Pixels(Arc<ColorImage>),
    /// A texture that the GPU draws into.
    Texture(TextureId),
}

/// Statistics of a picture, for the status line.
#[derive(Debug, Clone, Copy, Default)]
pub struct PictureStats {
    pub points: u64,
    /// The number of subdivision steps to the finest tile.
    pub steps: u32,
    pub took: Duration,
}

impl PictureStats {
    pub fn new<'a>(stats_of_objects: impl IntoIterator<Item = &'a DrawStats>, took: Duration) -> Self {
        let add = |sum: Self, stats: &DrawStats| Self {
            points: sum.points + stats.points(),
            steps: sum.steps.max(stats.steps()),
            took,
        };
        stats_of_objects.into_iter().fold(Self::default(), add)
    }
}

#[derive(Resource, Default)]
pub struct OnScreen {
    pub image: ViewImage,
    pub drawn: PictureStats,
    /// Counts the pictures that have been shown.
    pub serial: u64,
    /// The moment at which the last picture was shown, if it was a draft.
    moved: Option<Instant>,
}

impl OnScreen {
    pub fn show(&mut self, image: ViewImage, drawn: PictureStats, is_draft: bool) {
        *self = Self { image, drawn, serial: self.serial + 1, moved: is_draft.then(Instant::now) };
    }

    #[cfg(test)]
    pub fn is_full_quality(&self) -> bool {
        self.serial > 0 && self.moved.is_none()
    }

    /// Whether the renderer is too slow to show in full what is moving now.
    pub fn is_draft(&self) -> bool {
        self.moved.is_some_and(|moved| moved.elapsed() < MOTION)
    }
}
