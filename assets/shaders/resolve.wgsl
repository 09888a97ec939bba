// Lays the translucent layers of a block of the picture over its opaque samples, and averages them into pixels.

@group(0) @binding(4) var colours: texture_2d<f32>;
@group(0) @binding(5) var depth_maps: texture_2d<f32>;
// The layers and their extents, as `leaves.wgsl` writes them. The light's view has its two casters in the first two.
@group(0) @binding(6) var first_layer: texture_2d<f32>;
@group(0) @binding(7) var second_layer: texture_2d<f32>;
@group(0) @binding(8) var third_layer: texture_2d<f32>;
@group(0) @binding(9) var last_layer: texture_2d<f32>;
@group(0) @binding(10) var extents: texture_2d<f32>;

// The colour times its opacity; and the depth times the share that is lit, with that share.
struct Pixel {
    @location(0) colour: vec4<f32>,
    @location(1) depth_map: vec2<f32>,
}

fn over(front: vec4<f32>, back: vec4<f32>) -> vec4<f32> {
    return front + back * (1.0 - front.a);
}

// The share of each of four layers' light that gets past those in front of it.
fn unhidden(depths: vec4<f32>, opacities: vec4<f32>) -> vec4<f32> {
    var shares = vec4(1.0);
    for (var other = 0; other < 4; other++) {
        // Of two at one depth, the earlier is in front.
        let is_later = vec4(other) < vec4(0, 1, 2, 3);
        let behind = select(vec4<f32>(depths < vec4(depths[other])), vec4<f32>(depths <= vec4(depths[other])), is_later);
        shares *= 1.0 - opacities[other] * behind;
    }
    return shares;
}

fn sample_at(texel: vec2<i32>) -> Pixel {
    var colour = textureLoad(colours, texel, 0);
    var depth_map = textureLoad(depth_maps, texel, 0).rg;
#ifdef ONE_LAYER
    // The layer lies on the opaque surface, so where both have an edge they cover the same samples.
    let layer = textureLoad(first_layer, texel, 0);
    colour = layer + colour * saturate(1.0 - layer.a / max(colour.a, 1e-4));
#endif
#ifdef FOUR_LAYERS
    let found = textureLoad(extents, texel, 0);
    let nearest = max(found.x, found.y);
    if nearest > NO_DEPTH {
        let layers = mat4x4(
            textureLoad(first_layer, texel, 0),
            textureLoad(second_layer, texel, 0),
            textureLoad(third_layer, texel, 0),
            textureLoad(last_layer, texel, 0),
        );
        colour = over(layers * unhidden(vec4(found.xy, -found.zw), transpose(layers)[3]), colour);
        depth_map = vec2(nearest, 1.0) * colour.a;
    }
#endif
    return Pixel(colour, depth_map);
}

// The texel that holds one sample of a pixel.
fn texel_of(position: vec4<f32>, sample: i32) -> vec2<i32> {
    return (vec2<i32>(position.xy) - area.target_corner) * area.step + vec2(sample % area.step, sample / area.step);
}

@fragment
fn resolve(@builtin(position) position: vec4<f32>) -> Pixel {
    let count = area.step * area.step;
    var colour = vec4(0.0);
    var lit = 0.0;
    var nearest = camera.depths.x;
    for (var sample = 0; sample < count; sample++) {
        let own = sample_at(texel_of(position, sample));
        colour += own.colour;
        lit += own.depth_map.y;
        nearest = select(nearest, max(nearest, own.depth_map.x / own.depth_map.y), own.depth_map.y > 0.0);
    }
    return Pixel(colour / f32(count), vec2(nearest, 1.0) * lit / f32(count));
}

// Resolves the light's view into the share of the light that is stopped, and the mean and the spread of the depth.
@fragment
fn resolve_casters(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let count = area.step * area.step;
    var total = vec3(0.0);
    for (var sample = 0; sample < count; sample++) {
        let texel = texel_of(position, sample);
        var sums = vec3(0.0);
#ifdef FOUR_LAYERS
        let front = textureLoad(first_layer, texel, 0);
        let back = textureLoad(second_layer, texel, 0);
        // The nearest and the farthest surface of a sort are taken to be equally opaque.
        let opacities = (1.0 - sqrt(1.0 - saturate(vec2(front.a, back.a)))).xyxy;
        let depths = select(vec4(0.0), vec4(front.x, back.x, -front.y, -back.y), opacities > vec4(0.0));
        let stopped = opacities * unhidden(depths, opacities);
        sums = vec3(dot(stopped, vec4(1.0)), dot(stopped, depths), dot(stopped, depths * depths));
#endif
        // These are the light that is stopped, and that times the depth and its square.
        let opaque = textureLoad(depth_maps, texel, 0);
        total += sums + (1.0 - sums.x) * opaque.y * vec3(1.0, opaque.x, opaque.x * opaque.x);
    }
    let moments = total.yz / max(total.x, 1e-6);
    return vec4(total.x / f32(count), moments.x, sqrt(max(moments.y - moments.x * moments.x, 0.0)), 0.0);
}
