// Softens what the light sees into the shadows on the shape and on the ground, as `picture/cpu/shadow` does.
// A texel of the casters holds the share of the light that is stopped, and the mean and the spread of the depth.
// Unlike the moments themselves, those keep their digits in half precision.

@group(0) @binding(4) var source: texture_2d<f32>;

// The texel of one of the nine taps of a blur.
fn tap_at(position: vec4<f32>, tap: i32) -> vec2<i32> {
    let texel = vec2<i32>(position.xy) + (vec2(tap % 3, tap / 3) - 1) * area.step;
    return clamp(texel, vec2(0), vec2<i32>(textureDimensions(source)) - 1);
}

fn weight_of(tap: i32) -> f32 {
    return select(0.25, 0.5, tap % 3 == 1) * select(0.25, 0.5, tap / 3 == 1);
}

@fragment
fn blur_casters(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var sums = vec3(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let own = textureLoad(source, tap_at(position, tap), 0);
        sums += weight_of(tap) * own.r * vec3(1.0, own.g, own.g * own.g + own.b * own.b);
    }
    let moments = sums.yz / max(sums.x, 1e-6);
    return vec4(sums.x, moments.x, sqrt(max(moments.y - moments.x * moments.x, 0.0)), 0.0);
}

// Writes values that can be interpolated: the light that is stopped, and that times the mean and the spread's root.
@fragment
fn shadow_map(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let own = textureLoad(source, vec2<i32>(position.xy), 0);
    return vec4(1.0, own.g, sqrt(own.b), 0.0) * own.r * saturate(2.0 - own.g / FAR_CASTERS);
}

// A texel of the ground's shadow holds the shadow so far, the light that is stopped under the present blur, and
// that times the blur which the distance of its caster calls for.
@fragment
fn begin_ground(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var sums = vec2(0.0);
    for (var tap = 0; tap < 9; tap++) {
        let texel = tap_at(position, tap);
        let own = textureLoad(source, texel, 0);
        let height = own.g - linear_form(scene.shadow.ground_depth, vec3(vec2<f32>(texel), 0.0));
        sums += weight_of(tap) * own.r * vec2(1.0, height * scene.shadow.blur_per_distance);
    }
    return vec4(sums.x, sums, 0.0);
}

// Widens the blur by one step. Each texel stops changing at the blur that its caster's distance calls for.
@fragment
fn widen_ground(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    var sums = vec2(0.0);
    for (var tap = 0; tap < 9; tap++) {
        sums += weight_of(tap) * textureLoad(source, tap_at(position, tap), 0).gb;
    }
    // The standard deviation of the blurs of 1, 1, 2, 4, … texels, without this one and with it.
    let square = f32(area.step * area.step);
    let blurs = sqrt(1.0 + (vec2(square, 4.0 * square) - 4.0) / 6.0);
    let share = saturate((sums.y / max(sums.x, 1e-6) - blurs.x) / (blurs.y - blurs.x));
    return vec4(mix(textureLoad(source, vec2<i32>(position.xy), 0).r, sums.x, share), sums, 0.0);
}

// The mean of the light that is stopped, and of its square, over a square of texels. Their ratio says how solid the
// shape is. A second pass takes the mean of all squares.
@fragment
fn mean_cover(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let count = area.step * area.step;
    let spacing = vec2<f32>(textureDimensions(source)) / vec2<f32>(area.size * area.step);
    var sums = vec2(0.0);
    for (var tap = 0; tap < count; tap++) {
        let cell = vec2<i32>(position.xy) * area.step + vec2(tap % area.step, tap / area.step);
        let own = textureLoad(source, vec2<i32>((vec2<f32>(cell) + 0.5) * spacing), 0);
        sums += select(vec2(own.r, own.r * own.r), own.rg, area.size.x == 1);
    }
    return vec4(sums / f32(count), 0.0, 0.0);
}
