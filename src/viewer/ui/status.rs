//! The status line, with any jobs that are running.

use super::Studio;
use super::widgets::button;
use crate::scene::report::brief;
use bevy_egui::egui::{self, Ui};

fn short(count: u64) -> String {
    match count {
        ..10_000 => count.to_string(),
        10_000..1_000_000 => format!("{} k", count / 1000),
        _ => format!("{:.1} M", count as f64 / 1e6),
    }
}

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let drawn = &studio.app.drawn;
    let mut facts = vec![(format!("{} points", short(drawn.points)), "Points computed for the picture on screen")];
    if let Some(attractor) = studio.attractor() {
        let automatic = || format!("{} (auto)", drawn.steps.div_ceil(attractor.subset.maps.power()));
        facts.push((
            format!("depth {}", attractor.depth.map_or_else(automatic, |depth| brief(depth, 3))),
            "How often the maps were applied",
        ));
        let dimension =
            attractor.dimension().map_or("all maps are off".into(), |dimension| format!("dimension {dimension:.3}"));
        facts.push((dimension, "The box dimension of what the maps that are on leave"));
    }
    facts.push((format!("{} ms", drawn.took.as_millis()), "The time it took to draw"));
    facts.push((
        format!("zoom {}", brief(studio.app.session.lookout.camera.zoom(), 3)),
        "Magnification; F goes back to 1",
    ));
    facts.extend(studio.app.session.files.is_busy.then(|| ("working…".into(), "A file is being read")));

    ui.horizontal(|ui| {
        for (index, (text, help)) in facts.into_iter().enumerate() {
            (index > 0).then(|| ui.weak("·"));
            ui.label(text).on_hover_text(help);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            for job in &studio.app.jobs.running {
                button(ui, "Cancel", "Stop, and leave no half-written file").then(|| job.cancel.request());
                let name = job.path.file_name().unwrap_or_default().to_string_lossy();
                let (share, text) = match job.progress() {
                    Some((share, left)) => {
                        (share, format!("{name}: {}:{:02} left", left.as_secs() / 60, left.as_secs() % 60))
                    }
                    None => (0.0, format!("Writing {name}")),
                };
                ui.add(egui::ProgressBar::new(share).desired_width(240.0).text(text))
                    .on_hover_text(job.path.to_string_lossy());
            }
        });
    });
}
