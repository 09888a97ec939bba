// Shades a grid of spots. Each has a texel in each third of `spots`, which `shading.rs` explains.

@group(0) @binding(5) var spots: texture_2d<f32>;

@fragment
fn shade_grid(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let texel = vec2<i32>(position.xy);
    let first = textureLoad(spots, texel, 0);
    let second = textureLoad(spots, texel + vec2(0, area.size.y), 0);
    let third = textureLoad(spots, texel + vec2(0, 2 * area.size.y), 0);
    let normal = normalize(first.xyz - vec3(0.5, 0.5, 0.0));
    return shade(ShadingPoint(third.xyz - 0.5, normal, third.w, first.w, second.rgb * first.w, second.w, second.rgb));
}
