//! The status line, with any work that is under way.

use super::editor::Editor;
use super::widgets::{button, is_narrow};
use crate::base::brief;
use crate::viewer::{Adding, ChosenRenderer, Job, Loading, OnScreen, TaskProgress, Viewport};
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Deref, DerefMut, InMut, Query, Res, ResMut};
use bevy_egui::egui::{self, Ui};

fn short(count: u64) -> String {
    match count {
        ..10_000 => count.to_string(),
        10_000..1_000_000 => format!("{} k", count / 1000),
        _ => format!("{:.1} M", count as f64 / 1e6),
    }
}

#[derive(SystemParam, Deref, DerefMut)]
pub struct StatusEditor<'w, 's> {
    #[deref]
    editor: Editor<'w, 's>,
    viewport: Res<'w, Viewport>,
    screen: Res<'w, OnScreen>,
    renderer: Res<'w, ChosenRenderer>,
    jobs: Query<'w, 's, &'static Job>,
    additions: Query<'w, 's, &'static Adding>,
    loading: ResMut<'w, Loading>,
}

pub fn show(InMut(ui): InMut<Ui>, mut editor: StatusEditor) {
    let editor = &mut editor;
    ui.horizontal(|ui| {
        let is_busy = !editor.jobs.is_empty() || !editor.additions.is_empty() || editor.loading.status().is_some();
        if !(is_busy && is_narrow(ui.ctx())) {
            facts(ui, editor);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| work(ui, editor));
    });
}

fn facts(ui: &mut Ui, editor: &StatusEditor) {
    let drawn = &editor.screen.drawn;
    let has_room = !is_narrow(ui.ctx());
    ui.label(format!("{} points", short(drawn.points))).on_hover_text("Points computed for the picture on screen");
    let mut fact = |text: String, help: &str| {
        ui.weak("·");
        ui.label(text).on_hover_text(help);
    };
    if let Some(attractor) = editor.figure().as_ref().and_then(|figure| figure.attractor()) {
        let automatic = || format!("{} (auto)", drawn.steps.div_ceil(attractor.subset.maps().power()));
        fact(
            format!("depth {}", attractor.depth.map_or_else(automatic, |depth| brief(depth, 3))),
            "How often the maps were applied",
        );
        let dimension =
            attractor.dimension().map_or("nothing is left".into(), |dimension| format!("dimension {dimension:.3}"));
        fact(dimension, "The box dimension of what the maps that are on leave");
    }
    if let Some(set) =
        editor.figure().as_ref().and_then(|figure| figure.common_set()).filter(|set| set.survey.is_some())
    {
        fact(format!("in common: {}", set.summary()), "What the two objects have in common");
    }
    let (renderer, help) = if editor.renderer.is_gpu() {
        ("GPU", "The time it took to build the meshes that the GPU draws")
    } else {
        ("CPU", "The time it took the processor to draw")
    };
    if has_room {
        fact(format!("{renderer}, {} ms", drawn.took.as_millis()), help);
        fact(format!("zoom {}", brief(editor.viewport.camera.zoom(), 3)), "Magnification; F goes back to 1");
    }
}

fn work(ui: &mut Ui, editor: &mut StatusEditor) {
    for job in &editor.jobs {
        if progress_row(ui, &job.title, job.progress()) {
            job.cancel();
        }
    }
    if let Some((title, progress)) = editor.loading.status()
        && progress_row(ui, title, progress)
    {
        editor.loading.cancel();
    }
    for adding in &editor.additions {
        ui.label(format!("{}…", adding.title));
    }
}

/// Shows a task's progress, and returns whether the user has cancelled the task.
fn progress_row(ui: &mut Ui, title: &str, progress: Option<TaskProgress>) -> bool {
    let is_cancelled = button(ui, "Cancel", "Stop, and leave everything as it was");
    ui.add(bar(title, progress).desired_width(280.0)).on_hover_text(title);
    is_cancelled
}

pub fn bar(title: &str, progress: Option<TaskProgress>) -> egui::ProgressBar {
    let Some(TaskProgress { share, time_left }) = progress else {
        return egui::ProgressBar::new(0.0).text(format!("{title}…"));
    };
    let seconds = time_left.as_secs_f64().ceil() as u64;
    egui::ProgressBar::new(share as f32).text(format!("{title}: {}:{:02} left", seconds / 60, seconds % 60))
}
