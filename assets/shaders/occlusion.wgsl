// Ambient occlusion from a small copy of the depth map, as `picture/cpu/occlusion.rs` has it. A cell of that copy
// holds its depth, and then its shade. The passes leave empty cells as they were cleared.

@group(0) @binding(4) var source: texture_2d<f32>;

// Keeps the nearest depth of a run of pixels, which closes the small gaps of a fractal.
@fragment
fn gather_cells(@builtin(position) position: vec4<f32>) -> @location(0) vec2<f32> {
    let first = vec2<i32>(position.xy) * scene.occlusion_cell + vec2(0, scene.occlusion_cell / 2) - area.corner;
    var nearest = NO_DEPTH;
    for (var column = 0; column < scene.occlusion_cell; column++) {
        let depth_map = textureLoad(source, min(first + vec2(column, 0), area.size - 1), 0);
        nearest = select(nearest, max(nearest, depth_map.x / depth_map.y), depth_map.y > 0.0);
    }
    return vec2(nearest, 0.0);
}

fn cell_at(texel: vec2<i32>) -> vec2<f32> {
    let within = clamp(texel, vec2(0), vec2<i32>(textureDimensions(source)) - 1);
    return select(vec2(NO_DEPTH, 0.0), textureLoad(source, within, 0).rg, all(texel == within));
}

// Taps come in opposite pairs. On a plane, however it slopes, the sines of their elevations cancel.
@fragment
fn shade_cells(@builtin(position) position: vec4<f32>) -> @location(0) vec2<f32> {
    let texel = vec2<i32>(position.xy);
    let here = cell_at(texel).x;
    if here == NO_DEPTH {
        discard;
    }
    let rows = f32(textureDimensions(source).y);
    let rotation = mat2x2(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE));
    var direction = vec2(1.0, 0.0);
    var shade = 0.0;
    for (var pair = 0.0; pair < OCCLUSION_PAIRS; pair += 1.0) {
        let tap = round(direction * OCCLUSION_REACH * (pair + 1.5) / (OCCLUSION_PAIRS + 0.5) * rows);
        let depths = vec2(cell_at(texel + vec2<i32>(tap)).x, cell_at(texel - vec2<i32>(tap)).x);
        let rises = depths - here - clamp(depths - here, vec2(-FLUSH), vec2(FLUSH));
        let squares = rises * rises;
        let sines = rises * inverseSqrt(squares + max(dot(tap, tap), 1.0) / (rows * rows)) / (1.0 + squares * RISE_FALLOFF);
        shade += select(0.0, max(sines.x + sines.y - LEAST_ELEVATION, 0.0), min(depths.x, depths.y) > NO_DEPTH);
        direction = rotation * direction;
    }
    return vec2(here, shade);
}

// The share by which a cell is darkened, from the shade of those around it on the same surface.
@fragment
fn smooth_cells(@builtin(position) position: vec4<f32>) -> @location(0) vec2<f32> {
    let texel = vec2<i32>(position.xy);
    let here = cell_at(texel).x;
    if here == NO_DEPTH {
        discard;
    }
    var sums = vec2(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let other = cell_at(texel + vec2(tap % 3, tap / 3) - 1);
        sums += vec2(other.y, 1.0) * f32(abs(other.x - here) < SAME_SURFACE);
    }
    // The first three terms of its series stand in for the exponential function.
    let exponent = sums.x / sums.y * scene.occlusion / OCCLUSION_PAIRS;
    return vec2(here, 1.0 - 1.0 / (1.0 + exponent + exponent * exponent / 2.0));
}
