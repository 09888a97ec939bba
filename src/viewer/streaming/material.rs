//! The one material. It takes its projection from the scene's own [`View`], as the film does.

use crate::document::{Colouring, Look, Style, View};
use crate::draw::palette::Ghost;
use crate::ifs::Placement;
use crate::viewer::camera::Viewport;
use bevy::asset::uuid_handle;
use bevy::mesh::{MeshVertexAttribute, MeshVertexBufferLayoutRef, VertexFormat};
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;

const SHADER: Handle<Shader> = uuid_handle!("6f1d5b0e-3c0a-4f0b-9d57-8a41c2e7b913");

pub const PAINT: MeshVertexAttribute = MeshVertexAttribute::new("Paint", 0x6c69_6d01, VertexFormat::Unorm8x4);
pub const SPREAD: MeshVertexAttribute = MeshVertexAttribute::new("Spread", 0x6c69_6d02, VertexFormat::Float32x4);

pub fn plugin(app: &mut App) {
    app.add_plugins(MaterialPlugin::<AttractorMaterial>::default());
    let shader = Shader::from_wgsl(include_str!("../../../assets/attractor.wgsl"), "attractor.wgsl");
    app.world_mut()
        .resource_mut::<Assets<Shader>>()
        .insert(&SHADER, shader)
        .expect("a handle made from a UUID is always valid");
}

/// The fields are explained in the shader.
#[derive(Asset, TypePath, AsBindGroup, Debug, Clone, Default, PartialEq)]
#[bind_group_data(ShaderVariant)]
pub struct AttractorMaterial {
    #[uniform(0)]
    turn: Mat4,
    #[uniform(0)]
    window: Vec4,
    #[uniform(0)]
    depth: Vec4,
    #[uniform(0)]
    ghost: Vec4,
    #[uniform(0)]
    bounds: Vec4,
    #[uniform(0)]
    background: Vec4,
    variant: ShaderVariant,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ShaderVariant {
    per_pixel: bool,
}

impl From<&AttractorMaterial> for ShaderVariant {
    fn from(material: &AttractorMaterial) -> Self {
        material.variant
    }
}

impl AttractorMaterial {
    /// For meshes that were built relative to `built`.
    pub fn new(viewport: &Viewport, built: &Placement, look: &Look) -> Self {
        let window = Vec2::new(viewport.window.x, viewport.window.y);
        let view = viewport.view();
        // Composed in `f64`: only the small difference between the two foci reaches the adapter.
        let mut turn = (view.rotation * (view.placement.scale / built.scale)).to_homogeneous();
        turn.fixed_view_mut::<3, 1>(0, 3).copy_from(&(view.rotation * view.placement.place(&built.origin)));
        let middle = Vec2::new(viewport.rect.center().x, viewport.rect.center().y) / window * 2.0 - 1.0;
        let scale = 2.0 * viewport.rect.height() / window;
        let [far, near] = [-View::DEPTH, view.front()].map(|z| (z * view.magnification(z)) as f32);
        let ghost = Ghost::of(look);
        Self {
            turn: Mat4::from_cols_slice(turn.cast::<f32>().as_slice()),
            window: Vec4::new(scale.x, scale.y, middle.x, -middle.y),
            depth: Vec4::new(view.nearness as f32, far, near, view.size.y as f32),
            ghost: Vec3::from(ghost.base).extend(ghost.gain),
            bounds: Vec4::new(viewport.rect.left(), viewport.rect.top(), viewport.rect.right(), viewport.rect.bottom())
                * viewport.scale,
            background: Vec3::from(look.background.linear()).extend(1.0),
            variant: ShaderVariant { per_pixel: look.colouring == Colouring::Zebra || look.style == Style::Points },
        }
    }
}

impl Material for AttractorMaterial {
    fn vertex_shader() -> ShaderRef {
        SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn enable_prepass() -> bool {
        false
    }

    fn enable_shadows() -> bool {
        false
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        let attributes = [Mesh::ATTRIBUTE_POSITION, Mesh::ATTRIBUTE_NORMAL, PAINT, SPREAD];
        let located: Vec<_> =
            (0..).zip(attributes).map(|(location, attribute)| attribute.at_shader_location(location)).collect();
        descriptor.vertex.buffers = vec![layout.0.get_layout(&located)?];
        descriptor.primitive.cull_mode = None;
        if key.bind_group_data.per_pixel {
            descriptor.vertex.shader_defs.push("PER_PIXEL".into());
            descriptor.fragment.iter_mut().for_each(|fragment| fragment.shader_defs.push("PER_PIXEL".into()));
        }
        Ok(())
    }
}
