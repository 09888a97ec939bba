//! The shading of the two renderers, on the same spots.

use super::*;
use crate::base::encode;
use crate::picture::cpu::{Spot, shade_one};
use crate::picture::draw::ShadingMode;
use crate::picture::gpu::data::DataTexture;
use crate::picture::gpu::frame::{Frame, target_image};
use crate::picture::gpu::passes::encoder::{Encoder, Gpu, PassSetup, Uniforms};
use crate::picture::gpu::passes::pipelines::Program;
use crate::picture::gpu::shaders::ShaderFile;
use crate::picture::gpu::uniforms::{AreaUniform, ProjectionUniform, SceneUniform};
use crate::picture::light::Lamps;
use crate::scene::document::{Colouring, Look, Material};
use crate::scene::evaluate::Lighting;
use bevy::ecs::system::RunSystemOnce;
use bevy::prelude::{URect, UVec2};
use bevy::render::RenderApp;
use bevy::render::render_resource::TextureFormat;

const GRID: UVec2 = UVec2::new(128, 96);

/// The normal and the cover; the colour and the ghost's opacity; the point, and whether the inside is seen.
type Texels = [[u8; 4]; 3];

/// Every normal of a grid comes with each cover, each ghost and each side. The colours and the points are seeded.
fn grid() -> Vec<Texels> {
    let mut random = fastrand::Rng::with_seed(1);
    let spot = |number: u32| {
        let ([x, y], case) = ([number % 32, number / 32 % 16].map(|step| step as u8), number as usize / 512);
        let [r, g, b, across, up, forward, z] = [(); 7].map(|()| random.u8(..));
        [
            [8 * x, 16 * y, z.max(1), [0, 100, 255][case % 3]],
            [r, g, b, [0, 40, 160, 255][case / 3 % 4]],
            [across, up, forward, [0, 255][case / 12]],
        ]
    };
    (0..GRID.element_product()).map(spot).collect()
}

fn on_gpu(gpu: &mut Offscreen, frame: Frame, lighting: Lighting, is_model: bool) -> Picture {
    let (target, region) = (frame.target.clone().unwrap(), URect { min: UVec2::ZERO, max: GRID });
    let draw = move |mut gpu: Gpu| {
        let (mut encoder, spots) = (Encoder::new(&mut gpu), DataTexture::new(TextureFormat::Rgba8Unorm));
        let texels: Vec<[u8; 4]> = (0..3).flat_map(|third| grid().into_iter().map(move |spot| spot[third])).collect();
        spots.write(UVec2::ZERO, GRID.x as usize, &texels);
        let uniforms = Uniforms {
            scene: encoder.uniform(&SceneUniform::new(&frame, &lighting, None, None)),
            projection: encoder.uniform(&ProjectionUniform::new(&frame.view, &frame.view.frame)),
        };
        let (spots, target) =
            (encoder.data(&spots).unwrap(), encoder.image(frame.target.as_ref().map(|own| own.id())).unwrap());
        let pass =
            PassSetup::new(&uniforms, AreaUniform::new(region, UVec2::ZERO, 1), vec![&spots, &spots], vec![&target]);
        let program = Program::new(ShaderFile::ShadingGrid, "shade_grid").lit(&frame.look, false);
        encoder.fill(&pass, program.define_if(is_model, "MODEL")).unwrap();
        encoder.submit();
    };
    gpu.app.sub_app_mut(RenderApp).world_mut().run_system_once(draw).unwrap();
    let mut picture = Picture { width: GRID.x, height: GRID.y, pixels: vec![[0; 4]; GRID.element_product() as usize] };
    gpu.receive(gpu.copy(&target, region).unwrap(), &mut picture).unwrap();
    picture
}

#[test]
fn both_renderers_shade_a_spot_alike_to_one_level() {
    let (mut gpu, scene) = (open(), framed("torus", NamedLook::Paper));
    let (view, target) = (scene.camera.view(GRID.into()), gpu.target(0, target_image(GRID)));
    gpu.app.update();
    let cases =
        [Material::Paper, Material::Matte, Material::Glossy, Material::Metal].into_iter().flat_map(|material| {
            [
                (NamedLook::Studio, Colouring::Plain),
                (NamedLook::Night, Colouring::Model),
                (NamedLook::Paper, Colouring::Zebra),
            ]
            .map(|(named, colouring)| Look { material, colouring, ..named.over(&scene.look) })
        });
    for look in cases {
        let (lighting, is_model) = (Lighting::new(&look, &view.rotation, None), look.colouring == Colouring::Model);
        let (meshes, pose) = gpu.last.clone().unwrap();
        let picture =
            on_gpu(&mut gpu, Frame::new(meshes, pose, look.clone(), view, target.clone()), lighting, is_model);
        for (texels, found) in grid().into_iter().zip(picture.pixels) {
            let [[x, y, z, cover], [r, g, b, ghost_opacity], [across, up, forward, inside]] =
                texels.map(|texel| texel.map(|level| f32::from(level) / 255.0));
            let normal = bevy::math::Vec3::new(x - 0.5, y - 0.5, z).normalize().into();
            let point = [across, up, forward].map(|part| part - 0.5);
            let spot = Spot { point, normal, inside, cover, paint: [r, g, b], ghost_opacity, is_model };
            let shading = if look.colouring == Colouring::Zebra { ShadingMode::Zebra } else { ShadingMode::Lit };
            let [r, g, b, opacity] = shade_one(Lamps::new(&look, &view, &lighting), &view, spot, shading);
            let known = [encode(r), encode(g), encode(b), (opacity * 255.0).round() as u8];
            let is_alike = found.iter().zip(known).all(|(found, known)| found.abs_diff(known) <= 1);
            assert!(is_alike, "{:?}, {:?}: {texels:?} gives {found:?}, not {known:?}", look.material, look.colouring);
        }
    }
}
