//! Chooses between the meshes and the film.

use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;

pub fn plugin(app: &mut App) {
    app.insert_resource(Mode { has_gpu: true, is_meshes_only: false })
        .init_resource::<MeshesServe>()
        .add_systems(PreStartup, look_at_adapter.run_if(resource_exists::<RenderAdapterInfo>));
}

#[derive(Resource, Debug, Clone, Copy)]
pub struct Mode {
    /// A software adapter is slower with a few thousand triangles than the film is with a million points.
    pub has_gpu: bool,
    /// The user wants the meshes whatever they show, and no film.
    pub is_meshes_only: bool,
}

/// Whether every object has meshes of its present state, as fine as the film would draw it.
#[derive(Resource, Default)]
pub struct MeshesServe(pub bool);

fn look_at_adapter(mut mode: ResMut<Mode>, adapter: Res<RenderAdapterInfo>) {
    // Bevy does not export the type of this field.
    mode.has_gpu = format!("{:?}", adapter.device_type) != "Cpu";
}
