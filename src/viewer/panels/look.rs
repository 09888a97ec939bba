//! The look of the scene.

use super::studio::Studio;
use super::widgets::{check, colour_button, combo, count, row, slider, tabs};
use crate::choice::{Choice, choice};
use crate::document::edit::Edit;
use crate::document::{Colouring, Look, Style};
use crate::viewer::input::Command;
use bevy_egui::egui::Ui;

const STYLES: [Choice<Style>; 3] = [
    choice(Style::Tiles, "Tiles", "Solid tiles, or lines for a curve"),
    choice(Style::Points, "Points", "One point on the attractor per tile"),
    choice(Style::Chaos, "Chaos", "The chaos game: one point, moved by maps drawn at random"),
];
const COLOURINGS: [Choice<Colouring>; 7] = [
    choice(Colouring::Auto, "auto", "One colour while all maps are on, and by map once any is off"),
    choice(Colouring::Map, "map", "The map at a level of each tile's address"),
    choice(Colouring::Kind, "patch kind", "The kind of patch, which differs near extraordinary vertices"),
    choice(Colouring::Plain, "one colour", "The object's own colour"),
    choice(Colouring::Zebra, "zebra", "Reflected stripes, which break or kink where the surface is not smooth"),
    choice(Colouring::MeanCurvature, "mean curv.", "Mean curvature"),
    choice(Colouring::GaussianCurvature, "Gaussian curv.", "Gaussian curvature: red on domes, blue on saddles"),
];

pub fn show(ui: &mut Ui, studio: &mut Studio) {
    let look = studio.look().clone();
    let with = || look.clone();
    let mut edited = None;
    let mut offer = |new: Option<Look>| edited = new.or(edited.take());
    offer(tabs(ui, "Draw", look.style, &STYLES).map(|style| Look { style, ..with() }));
    row(ui, "Colour by", |ui| {
        offer(
            combo(ui, look.colouring, &COLOURINGS, 108.0, "What the colours show")
                .map(|colouring| Look { colouring, ..with() }),
        );
        if matches!(look.colouring, Colouring::Auto | Colouring::Map | Colouring::Kind) {
            ui.label("level");
            let help = "Which map of the address gives the colour, from the coarsest";
            offer(count(ui, look.colour_level, 1..=8, help).map(|colour_level| Look { colour_level, ..with() }));
        }
    });
    ui.horizontal(|ui| {
        if check(ui, look.cage, "Cage", "Show the control points, which can then be dragged (C)").is_some() {
            studio.send(Command::Cage);
        }
        offer(
            check(ui, look.ghost, "Ghost", "Show the whole surface faintly under a subset")
                .map(|ghost| Look { ghost, ..with() }),
        );
        offer(
            check(ui, look.wireframe, "Wires", "Show the edges of tiles").map(|wireframe| Look { wireframe, ..with() }),
        );
        offer(
            check(ui, look.normals, "Normals", "Show normals as short lines").map(|normals| Look { normals, ..with() }),
        );
    });
    let weight = slider(ui, "Line weight", look.weight, 0.25..=4.0, "The width of lines and the size of points");
    offer(weight.map(|weight| Look { weight, ..with() }));
    let occlusion =
        slider(ui, "Shadows", look.occlusion, 0.0..=1.0, "The strength of ambient occlusion at rest and in films");
    offer(occlusion.map(|occlusion| Look { occlusion, ..with() }));
    if look.style == Style::Chaos {
        let density = slider(ui, "Density", look.density, 0.01..=40.0, "Samples of the chaos game per pixel");
        offer(density.map(|density| Look { density, ..with() }));
    }
    let background = row(ui, "Background", |ui| colour_button(ui, look.background, "The colour behind the scene"));
    offer(background.map(|background| Look { background, ..with() }));
    if let Some(look) = edited {
        studio.edit(Edit::Look(look));
    }
}
