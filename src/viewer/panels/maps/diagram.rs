//! The patch's domain, with each map's piece in that map's colour.

use crate::attractor::ifs::{Letter, MapSet, StateId, TileShape, Uv};
use crate::base::{Linear, mix};
use crate::scene::evaluate::Attractor;
use crate::viewer::panels::style::{INK, colour};
use crate::viewer::panels::widgets::named;
use bevy_egui::egui::{self, Color32, Pos2, Rect, Ui, Vec2, pos2, vec2};

/// A piece shows its label if it is this many points wide for each character, plus `ROOM_AROUND`.
const ROOM_PER_CHARACTER: f32 = 6.0;
const ROOM_AROUND: f32 = 9.0;
/// A fudgeflake's outline is fractal, and is drawn with the tiles at this depth.
const FLAKE_STEPS: u32 = 5;

/// A convex part of a map's piece.
struct Cell {
    map: usize,
    corners: Vec<Pos2>,
}

impl Cell {
    fn contains(&self, point: Pos2) -> bool {
        let sides = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let crosses = || sides.clone().map(|(a, b)| (*b - *a).rot90().dot(point - *a));
        crosses().all(|cross| cross >= 0.0) || crosses().all(|cross| cross <= 0.0)
    }
}

/// Lays out a grid of buttons, for maps that have no domain to show and for words whose pieces overlap.
fn button_grid(count: usize, columns: Option<usize>, room: Vec2) -> Vec<Cell> {
    let columns = columns
        .unwrap_or(count.min(((count as f32 * room.x / room.y).sqrt().ceil() as usize).max((room.x / 36.0) as usize)));
    let size = vec2(room.x / columns as f32, (room.x / columns as f32).min(30.0));
    let cell = |map: usize| {
        let rect = Rect::from_min_size(pos2((map % columns) as f32 * size.x, (map / columns) as f32 * size.y), size);
        Cell { map, corners: vec![rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()] }
    };
    (0..count).map(cell).collect()
}

fn pieces(attractor: &Attractor, switches: &impl Switches, room: Vec2) -> Vec<Cell> {
    let maps = switches.maps();
    let (domain, automaton) = (&attractor.shape.system.domain, &attractor.whole.automaton);
    let tile = domain.tile_shape;
    if !tile.is_surface() || tile == TileShape::Hexagon && maps.power() > 1 {
        return button_grid(maps.count(), switches.columns(), room);
    }
    let tails: Vec<Vec<Letter>> = match MapSet::new(maps.letters(), FLAKE_STEPS.saturating_sub(maps.power()), &[]) {
        Ok(tails) if tile == TileShape::Flake => (0..tails.count()).map(|index| tails.word(index)).collect(),
        _ => vec![Vec::new()],
    };
    let mut cells = Vec::new();
    for (map, word) in (0..maps.count()).map(|map| (map, maps.word(map))) {
        let state = automaton.steps(StateId::FIRST)[word[0].index()].map_or(StateId::FIRST, |step| step.to);
        for piece in tails.iter().map(|tail| domain.piece(&[&word[..], tail].concat())) {
            let position = |uv: Uv| pos2(uv.x as f32, -uv.y as f32);
            let corner = |corner: &u32| position(domain.unskew(&piece.at(&tile.corners()[*corner as usize])));
            let owned = tile.faces().chunks(tile.face_size()).filter(|face| automaton.owns_face(state, tile, face));
            cells.extend(owned.map(|face| Cell { map, corners: face.iter().rev().map(corner).collect() }));
        }
    }
    let bounds = Rect::from_points(&cells.iter().flat_map(|cell| cell.corners.clone()).collect::<Vec<_>>());
    let scale = (room / bounds.size()).min_elem();
    let fit = |corner: &mut Pos2| {
        *corner = pos2(room.x / 2.0 + (corner.x - bounds.center().x) * scale, (corner.y - bounds.top()) * scale)
    };
    cells.iter_mut().flat_map(|cell| &mut cell.corners).for_each(fit);
    cells
}

fn unfeathered(cell: &Cell, fill: Color32) -> egui::Shape {
    let mut mesh = egui::Mesh::default();
    cell.corners.iter().for_each(|&corner| mesh.colored_vertex(corner, fill));
    (2..cell.corners.len() as u32).for_each(|last| mesh.add_triangle(0, last - 1, last));
    mesh.into()
}

pub struct PointedMap {
    /// The index of the map under the pointer, counted from 0.
    pub map: usize,
    pub clicked: bool,
}

/// What the pieces of a diagram stand for. Each is a map of some power, by its index.
pub trait Switches {
    fn maps(&self) -> &MapSet;
    fn colour(&self, index: usize) -> Linear;
    fn presence(&self, index: usize) -> f64;
    fn label(&self, index: usize) -> String;
    /// The name by which screen readers and tests find a piece.
    fn name(&self, index: usize) -> String;
    /// The tooltip, which says what a click on the piece does.
    fn help(&self, index: usize) -> String;

    /// The number of columns, if the pieces are laid out as buttons and that number matters.
    fn columns(&self) -> Option<usize> {
        None
    }
}

/// The colours of a map's piece and of its number. The piece pales as the map goes off.
pub fn fill_and_ink(own: Linear, presence: f64) -> (Color32, Color32) {
    let fill = mix(mix([0.8; 3], own, 0.12), own, presence as f32);
    (colour(fill), if 0.21 * fill[0] + 0.72 * fill[1] + 0.07 * fill[2] < 0.3 { Color32::WHITE } else { INK })
}

pub fn show(ui: &mut Ui, attractor: &Attractor, switches: &impl Switches, room: Vec2) -> Option<PointedMap> {
    let mut cells = pieces(attractor, switches, room);
    let height = cells.iter().flat_map(|cell| &cell.corners).map(|corner| corner.y).fold(0.0, f32::max);
    let (rect, response) = ui.allocate_exact_size(vec2(room.x, height), egui::Sense::click());
    cells.iter_mut().flat_map(|cell| &mut cell.corners).for_each(|corner| *corner += rect.min.to_vec2());
    // A finger has lifted by the time that its tap counts, and so no longer hovers.
    let pointed = response
        .hover_pos()
        .or(response.interact_pointer_pos())
        .and_then(|pointer| cells.iter().find(|cell| cell.contains(pointer)))
        .map(|cell| cell.map);

    let painter = ui.painter();
    for group in cells.chunk_by(|a, b| a.map == b.map) {
        let map = group[0].map;
        let own = mix(switches.colour(map), [1.0; 3], if pointed == Some(map) { 0.2 } else { 0.0 });
        let (fill, ink) = fill_and_ink(own, switches.presence(map));
        for cell in group {
            let outline = |stroke| egui::Shape::convex_polygon(cell.corners.clone(), fill, stroke);
            // Feathered edges would show as seams between the parts of one piece.
            painter.add(if group.len() > 1 {
                unfeathered(cell, fill)
            } else {
                outline(egui::Stroke::new(1.0, ui.visuals().panel_fill))
            });
        }
        let corners: Vec<Pos2> = group.iter().flat_map(|cell| cell.corners.clone()).collect();
        let (size, label) = (Rect::from_points(&corners).size(), switches.label(map));
        let room = size.min_elem();
        if size.x >= ROOM_AROUND + ROOM_PER_CHARACTER * label.len() as f32 && size.y >= ROOM_AROUND + ROOM_PER_CHARACTER
        {
            let sum = corners.iter().fold(Vec2::ZERO, |sum, corner| sum + corner.to_vec2());
            let middle = (sum / corners.len() as f32).to_pos2();
            let spot = Rect::from_center_size(middle, vec2(2.0, 2.0));
            named(ui.interact(spot, response.id.with(map), egui::Sense::hover()), &switches.name(map));
            let font = egui::FontId::proportional((room * if label.len() > 2 { 0.25 } else { 0.4 }).clamp(10.0, 14.0));
            painter.text(middle, egui::Align2::CENTER_CENTER, &label, font, ink);
        }
    }
    let map = pointed?;
    Some(PointedMap {
        map,
        clicked: response.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text(switches.help(map)).clicked(),
    })
}
