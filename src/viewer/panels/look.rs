//! The look of the scene.

use super::editor::Editor;
use super::widgets::{button, button_if, check, colour_button, combo, count, fold, row, section, slider, tabs, toggle};
use crate::base::{Choice, Choices, choice};
use crate::scene::document::{Colouring, Edit, Look, Material, NamedLook, Palette, PaletteName, Style};
use crate::viewer::Reframe;
use crate::viewer::input::{Command, key_names};
use bevy::prelude::InMut;
use bevy_egui::egui::Ui;

const STYLES: [Choice<Style>; 3] = [
    choice(Style::Tiles, "Tiles", "Solid tiles, or lines for a curve"),
    choice(Style::Points, "Points", "One point on the attractor per tile"),
    choice(Style::Chaos, "Chaos", "The chaos game: one point, moved by maps drawn at random"),
];
const COLOURINGS: [Choice<Colouring>; 8] = [
    choice(Colouring::Auto, "auto", "One colour while all maps are on, and by map once any is off"),
    choice(Colouring::Map, "map", "The map at a level of each tile's address"),
    choice(Colouring::Kind, "patch kind", "The kind of patch, which differs near extraordinary vertices"),
    choice(Colouring::Plain, "one colour", "The object's own colour"),
    choice(Colouring::Model, "model", "The colours and textures of a mesh's own file"),
    choice(Colouring::Zebra, "zebra", "Reflected stripes, which break or kink where the surface is not smooth"),
    choice(Colouring::MeanCurvature, "mean curv.", "Mean curvature"),
    choice(Colouring::GaussianCurvature, "Gaussian curv.", "Gaussian curvature: red on domes, blue on saddles"),
];
const MATERIALS: [Choice<Material>; 4] = [
    choice(Material::Paper, "paper", "Even light, as in a printed figure"),
    choice(Material::Matte, "matte", "Clay in a studio"),
    choice(Material::Glossy, "glossy", "Enamel, which mirrors the lamps"),
    choice(Material::Metal, "metal", "Brushed metal"),
];

#[derive(Clone, Copy, PartialEq)]
enum GhostStyle {
    Opaque,
    Glass,
    Absent,
}

const GHOSTS: [Choice<GhostStyle>; 3] = [
    choice(GhostStyle::Opaque, "opaque", "Show the whole surface, pale, under a subset"),
    choice(GhostStyle::Glass, "glass", "Let the far side show through, fainter"),
    choice(GhostStyle::Absent, "none", "Show the subset alone"),
];

/// Stores a control's new value in `field`, if there is one.
fn take<T>(field: &mut T, new: Option<T>) {
    if let Some(new) = new {
        *field = new;
    }
}

pub fn show(InMut(ui): InMut<Ui>, mut editor: Editor) {
    section(ui, "Look", true, "Colours, points or tiles, and guides", |ui| contents(ui, &mut editor));
}

fn contents(ui: &mut Ui, editor: &mut Editor) {
    let old = editor.look().clone();
    let mut look = old.clone();
    row(ui, "Mood", |ui| {
        for Choice { value, name, help } in NamedLook::CHOICES {
            if toggle(ui, value.over(&old) == old, name, help) {
                look = value.over(&old);
            }
        }
    });
    ghost(ui, &old, &mut look);
    ui.horizontal(|ui| {
        if check(ui, old.cage, "Cage", "Show the control points, which can then be dragged (C)").is_some() {
            editor.send(Command::Cage);
        }
        take(&mut look.wireframe, check(ui, old.wireframe, "Wires", "Show the edges of tiles"));
        take(&mut look.normals, check(ui, old.normals, "Normals", "Show normals as short lines"));
    });
    fold(ui, "Colours", "What the colours show, the palette and the background", |ui| colours(ui, &old, &mut look));
    fold(ui, "Light and material", "The material, the key light, shadows and the ground", |ui| {
        light(ui, &old, &mut look)
    });
    fold(ui, "Marks", "Tiles, points or the chaos game, and their weight", |ui| marks(ui, &old, &mut look));
    if look.ground != old.ground {
        editor.send(Reframe::IfUnmoved);
    }
    if look != old {
        editor.edit(Edit::Look(look));
    }
}

fn ghost(ui: &mut Ui, old: &Look, look: &mut Look) {
    let style = match old.effective_ghost_opacity() {
        0.0 => GhostStyle::Absent,
        1.0 => GhostStyle::Opaque,
        _ => GhostStyle::Glass,
    };
    if let Some(style) = tabs(ui, "Ghost", style, &GHOSTS) {
        look.ghost = style != GhostStyle::Absent;
        look.ghost_opacity = if style == GhostStyle::Glass { Look::GLASS } else { 1.0 };
    }
}

fn colours(ui: &mut Ui, old: &Look, look: &mut Look) {
    row(ui, "Colour by", |ui| {
        take(&mut look.colouring, combo(ui, old.colouring, &COLOURINGS, 108.0, "What the colours show"));
        if matches!(old.colouring, Colouring::Auto | Colouring::Map | Colouring::Kind) {
            ui.label("level");
            let help = "Which map of the address gives the colour, from the coarsest";
            take(&mut look.colour_level, count(ui, old.colour_level, 1..=8, help));
        }
    });
    if matches!(old.colouring, Colouring::Auto | Colouring::Map) {
        row(ui, "Blend", |ui| {
            take(&mut look.colour_blend, count(ui, old.colour_blend, 1..=8, "How many levels are mixed into a colour"));
            let help = "Take the colours from finer levels as the view closes in";
            take(&mut look.colour_follows_zoom, check(ui, old.colour_follows_zoom, "Follow the zoom", help));
        });
    }
    palette(ui, &old.palette, &mut look.palette);
    row(ui, "Background", |ui| {
        take(&mut look.background, colour_button(ui, old.background, "The colour behind the scene"));
        ui.label("Inside");
        take(&mut look.inside, colour_button(ui, old.inside, "The tone of the inside of a surface; white is none"));
    });
}

/// Changing any colour of a named palette makes it the user's own.
fn palette(ui: &mut Ui, old: &Palette, palette: &mut Palette) {
    let named = PaletteName::CHOICES.iter().map(|named| choice(Some(named.value), named.name, named.help));
    let choices: Vec<_> =
        named.chain([choice(None, "your own", "A list of colours, which starts as the present one")]).collect();
    let name = if let Palette::Named(name) = old { Some(*name) } else { None };
    let chosen = row(ui, "Palette", |ui| combo(ui, name, &choices, 108.0, "The colours of the maps"));
    take(palette, chosen.map(|name| name.map_or_else(|| Palette::Own(old.colours()), Palette::Named)));
    let mut colours = old.colours();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().interact_size.x = 18.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for (number, colour) in (1..).zip(&mut colours) {
            take(colour, colour_button(ui, *colour, &format!("Colour {number} of the palette")));
        }
        if name.is_none() && button(ui, "+", "Add a colour") {
            colours.push(colours[0]);
        }
        if name.is_none() && button_if(ui, colours.len() > 1, "−", "Remove the last colour") {
            colours.pop();
        }
    });
    if colours != old.colours() {
        *palette = Palette::Own(colours);
    }
}

fn light(ui: &mut Ui, old: &Look, look: &mut Look) {
    let material = row(ui, "Material", |ui| combo(ui, old.material, &MATERIALS, 108.0, "What the surface is made of"));
    take(&mut look.material, material);
    let help =
        &key_names("Degrees to the right of the camera. Ctrl + drag in the view moves the light too", ui.ctx().os());
    take(&mut look.light_yaw, slider(ui, "Light angle", old.light_yaw, -180.0..=180.0, help));
    let help = "Degrees above the ground, or above the camera if there is none";
    take(&mut look.light_pitch, slider(ui, "Light height", old.light_pitch, -90.0..=90.0, help));
    take(&mut look.shadows, slider(ui, "Shadows", old.shadows, 0.0..=1.0, "The strength of the key light's shadows"));
    if old.shadows > 0.0 {
        take(&mut look.softness, slider(ui, "Softness", old.softness, 0.0..=10.0, "The key light's radius in degrees"));
    }
    take(&mut look.occlusion, slider(ui, "Hollows", old.occlusion, 0.0..=1.0, "The strength of ambient occlusion"));
    if (0.0..1.0).contains(&old.ghost_opacity) && old.ghost {
        take(&mut look.ghost_opacity, slider(ui, "Glass", old.ghost_opacity, 0.02..=0.98, "The ghost's opacity"));
    }
    take(&mut look.ground, check(ui, old.ground, "Ground", "Stand the shape on a floor that takes its shadow"));
    if look.ground && !old.ground && look.shadows == 0.0 {
        look.shadows = 1.0;
    }
}

fn marks(ui: &mut Ui, old: &Look, look: &mut Look) {
    take(&mut look.style, tabs(ui, "Draw", old.style, &STYLES));
    let help = "The width of lines, the size of points and the weight of fine lace";
    take(&mut look.weight, slider(ui, "Line weight", old.weight, 0.25..=4.0, help));
    if old.style == Style::Chaos {
        let help = "Samples of the chaos game per pixel";
        take(&mut look.density, slider(ui, "Density", old.density, 0.01..=40.0, help));
    }
}
