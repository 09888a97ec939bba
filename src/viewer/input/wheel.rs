//! Gives the wheel and the trackpad the same pace on every screen and in every browser.

use crate::base::platform::IS_PAGE;
use bevy::prelude::*;
use bevy_egui::egui::{Event, MouseWheelUnit};
use bevy_egui::{EguiInput, EguiPreUpdateSet, egui};

/// The distance that one notch of a wheel scrolls, in points.
const NOTCH: f32 = 40.0;

pub fn plugin(app: &mut App) {
    app.add_systems(PreUpdate, convert.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass));
}

fn convert(mut inputs: Query<&mut EguiInput>, window: Single<&Window>) {
    for mut input in &mut inputs {
        for event in &mut input.events {
            if let Event::MouseWheel { unit, delta, .. } = event {
                let points = in_points(*unit, *delta, window.scale_factor());
                // A browser gives a notch as some hundred pixels, or as three lines.
                let most = egui::Vec2::splat(if IS_PAGE { NOTCH } else { f32::INFINITY });
                (*unit, *delta) = (MouseWheelUnit::Point, points.clamp(-most, most));
            }
        }
    }
}

/// Converts a scroll to points. The unit that bevy_egui calls points is really winit's physical pixels.
fn in_points(unit: MouseWheelUnit, delta: egui::Vec2, pixels_per_point: f32) -> egui::Vec2 {
    if unit == MouseWheelUnit::Point { delta / pixels_per_point } else { delta * NOTCH }
}

#[cfg(test)]
mod tests {
    use super::*;
    use bevy::ecs::system::RunSystemOnce;
    use bevy::window::WindowResolution;

    #[test]
    fn a_swipe_and_a_notch_scroll_as_far_on_a_retina_screen() {
        for scale in [1.0, 2.0] {
            let wheel = |unit, y| {
                let (delta, phase) = (egui::vec2(0.0, y), egui::TouchPhase::Move);
                Event::MouseWheel { unit, delta, phase, modifiers: default() }
            };
            let mut world = World::new();
            world.spawn(Window {
                resolution: WindowResolution::default().with_scale_factor_override(scale),
                ..default()
            });
            let events = vec![wheel(MouseWheelUnit::Point, 90.0 * scale), wheel(MouseWheelUnit::Line, -1.0)];
            let context = world.spawn(EguiInput(egui::RawInput { events, ..default() })).id();
            world.run_system_once(convert).unwrap();
            let expected = [90.0, -NOTCH].map(|points| wheel(MouseWheelUnit::Point, points));
            assert_eq!(world.get::<EguiInput>(context).unwrap().events, expected);
        }
    }
}
