//! Injects faults for the window tests. F9 loses the device in the middle of a frame, and F10 makes an allocation fail.

use bevy::prelude::*;
use bevy::render::render_resource::{BufferDescriptor, BufferUsages};
use bevy::render::renderer::RenderDevice;
use bevy::render::view::prepare_windows;
use bevy::render::{Extract, Render, RenderApp, RenderSystems};

#[derive(Resource, Default)]
struct Keys(ButtonInput<KeyCode>);

pub fn plugin(app: &mut App) {
    let extract = |mut keys: ResMut<Keys>, pressed: Extract<Res<ButtonInput<KeyCode>>>| keys.0 = pressed.clone();
    app.sub_app_mut(RenderApp)
        .init_resource::<Keys>()
        .add_systems(ExtractSchedule, extract)
        .add_systems(Render, fail.after(prepare_windows).in_set(RenderSystems::PrepareViews));
}

fn fail(keys: Res<Keys>, device: Res<RenderDevice>) {
    if keys.0.just_pressed(KeyCode::F9) {
        device.wgpu_device().destroy();
    }
    if keys.0.just_pressed(KeyCode::F10) {
        let (size, usage) = (1 << 60, BufferUsages::VERTEX);
        device.create_buffer(&BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    }
}
