//! The look of the scene.

use super::Studio;
use super::widgets::{check, combo, number, row, slider, tabs};
use crate::scene::{Colouring, Style};
use crate::viewer::shortcuts::Command;
use bevy_egui::egui::Ui;

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let look = &mut studio.draft.look;
    tabs(
        ui,
        "Draw",
        &mut look.style,
        &[
            (Style::Tiles, "Tiles", "Solid tiles, or lines for a curve"),
            (Style::Points, "Points", "One point on the attractor per tile"),
            (Style::Chaos, "Chaos", "The chaos game: one point, moved by maps drawn at random"),
        ],
    );
    row(ui, "Colour by", |ui| {
        let colourings = [
            (Colouring::Auto, "auto", "One colour while all maps are on, and by map once any is off"),
            (Colouring::Map, "map", "The map at a level of each tile's address"),
            (Colouring::Kind, "patch kind", "The kind of patch, which differs near extraordinary vertices"),
            (Colouring::Plain, "one colour", "The object's own colour"),
            (Colouring::Zebra, "zebra", "Reflected stripes, which break or kink where the surface is not smooth"),
            (Colouring::MeanCurvature, "mean curv.", "Mean curvature"),
            (Colouring::GaussianCurvature, "Gaussian curv.", "Gaussian curvature: red on domes, blue on saddles"),
        ];
        combo(ui, &mut look.colouring, &colourings, 108.0, "What the colours show");
        if matches!(look.colouring, Colouring::Auto | Colouring::Map | Colouring::Kind) {
            ui.label("level");
            number(
                ui,
                &mut look.colour_level,
                1..=8,
                0.03,
                "Which map of the address gives the colour, from the coarsest",
            );
        }
    });
    let mut cage = look.cage;
    ui.horizontal(|ui| {
        check(ui, &mut cage, "Cage", "Show the control points, which can then be dragged (C)");
        check(ui, &mut look.ghost, "Ghost", "Show the whole surface faintly under a subset");
        check(ui, &mut look.wireframe, "Wires", "Show the edges of tiles");
        check(ui, &mut look.normals, "Normals", "Show normals as short lines");
    });
    slider(ui, "Line weight", &mut look.weight, 0.25..=4.0, "The width of lines and the size of points");
    slider(ui, "Shadows", &mut look.occlusion, 0.0..=1.0, "The strength of ambient occlusion at rest and in films");
    if look.style == Style::Chaos {
        slider(ui, "Density", &mut look.density, 0.01..=40.0, "Samples of the chaos game per pixel");
    }
    row(ui, "Background", |ui| {
        let mut picked = look.background.0;
        // The picker goes through floats, and would change an untouched colour by rounding.
        ui.color_edit_button_srgb(&mut picked)
            .on_hover_text("The colour behind the scene")
            .changed()
            .then(|| look.background.0 = picked);
    });
    (cage != look.cage).then(|| studio.send(Command::Cage));
}
