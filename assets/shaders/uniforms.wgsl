// What every pass is given. It comes after the constants of `picture/light/constants.rs`, and before each other file.
// `gpu/uniforms.rs` fills these in, and explains the fields.

struct Scene {
    key: vec3<f32>,
    glint: vec3<f32>,
    zenith: vec3<f32>,
    floor_light: vec3<f32>,
    ceiling_light: vec3<f32>,
    rim_light: vec3<f32>,
    inside: vec3<f32>,
    ghost_base: vec3<f32>,
    ghost_gain: f32,
    background: vec3<f32>,
    occlusion: f32,
    occlusion_cell: i32,
    shadow: Shadow,
    ground: Ground,
}

struct Shadow {
    column: vec4<f32>,
    row: vec4<f32>,
    depth: vec4<f32>,
    ground_depth: vec4<f32>,
    offset: f32,
    bias: f32,
    strength: f32,
    blur_per_distance: f32,
}

struct Ground {
    contact_column: vec4<f32>,
    contact_row: vec4<f32>,
    normal: vec3<f32>,
    level: f32,
    middle: vec3<f32>,
    diagonal: f32,
    depths: vec2<f32>,
    pool: f32,
}

struct Projection {
    transform: mat4x4<f32>,
    size: vec2<f32>,
    depths: vec2<f32>,
    fog: vec2<f32>,
    inverse_eye_distance: f32,
    near_plane: f32,
    thickness: f32,
    least_width: f32,
    dot_scale: f32,
}

struct Area {
    corner: vec2<i32>,
    size: vec2<i32>,
    target_corner: vec2<i32>,
    step: i32,
}

@group(0) @binding(0) var<uniform> scene: Scene;
@group(0) @binding(1) var<uniform> camera: Projection;
@group(0) @binding(2) var<uniform> area: Area;
@group(0) @binding(3) var bilinear: sampler;

// One triangle that covers the target.
@vertex
fn whole_target(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(corner & 1u) * 4.0 - 1.0, f32(corner >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

fn linear_form(linear: vec4<f32>, point: vec3<f32>) -> f32 {
    return dot(linear.xyz, point) + linear.w;
}

// Reads a square shadow map at a column and a row. The value fades out towards the map's border.
fn read_map(map: texture_2d<f32>, place: vec2<f32>) -> vec4<f32> {
    let side = f32(textureDimensions(map).x);
    let inset = min(min(place.x, place.y), side - 2.0 - max(place.x, place.y));
    return textureSampleLevel(map, bilinear, (place + 0.5) / side, 0.0) * saturate(inset / (MAP_FADE * (side - 2.0)));
}

// Turns the value in a depth buffer into a depth that is linear across the screen.
fn depth_of(buffered: f32) -> f32 {
    return mix(camera.depths.x, camera.depths.y, buffered);
}
