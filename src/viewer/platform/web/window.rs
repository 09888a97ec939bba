//! The page's canvas as Bevy's window.

use crate::base::Result;
use bevy::prelude::*;
use bevy::render::RenderPlugin;

/// Adds only the plugins that the viewer needs, since the code of any other would be downloaded and started too.
pub fn add_bevy_plugins(app: &mut App, render: RenderPlugin) -> Result<()> {
    // The canvas reports its size after the first frame. Bevy's default would exceed a phone's texture limit.
    let window = Window { canvas: Some("#view".into()), resolution: (320, 320).into(), ..default() };
    app.add_plugins((
        bevy::log::LogPlugin { level: bevy::log::Level::ERROR, ..default() },
        TaskPoolPlugin::default(),
        bevy::diagnostic::FrameCountPlugin,
        bevy::time::TimePlugin,
        TransformPlugin,
        bevy::input::InputPlugin,
        WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() },
        bevy::a11y::AccessibilityPlugin,
        AssetPlugin::default(),
        bevy::winit::WinitPlugin::default(),
        render,
        ImagePlugin::default(),
        bevy::mesh::MeshPlugin,
        bevy::camera::CameraPlugin,
        bevy::core_pipeline::CorePipelinePlugin,
    ));
    Ok(())
}

pub fn takes_dropped_files() -> bool {
    true
}
