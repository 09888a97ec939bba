// Lays the translucent layers of a block of the picture over its opaque samples, and averages them into pixels.

@group(0) @binding(5) var colours: texture_2d<f32>;
@group(0) @binding(6) var depth_maps: texture_2d<f32>;
@group(0) @binding(7) var first_layer: texture_2d<f32>;
@group(0) @binding(8) var second_layer: texture_2d<f32>;
@group(0) @binding(9) var third_layer: texture_2d<f32>;
@group(0) @binding(10) var last_layer: texture_2d<f32>;
@group(0) @binding(11) var first_depth: texture_2d<f32>;
@group(0) @binding(12) var second_depth: texture_2d<f32>;
@group(0) @binding(13) var third_depth: texture_2d<f32>;

// The colour times its opacity; and the depth times the share that is lit, with that share.
struct Pixel {
    @location(0) colour: vec4<f32>,
    @location(1) depth_map: vec2<f32>,
}

fn over(front: vec4<f32>, back: vec4<f32>) -> vec4<f32> {
    return front + back * (1.0 - front.a);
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
    let near = over(textureLoad(first_layer, texel, 0), textureLoad(second_layer, texel, 0));
    let layers = over(near, over(textureLoad(third_layer, texel, 0), textureLoad(last_layer, texel, 0)));
    colour = over(layers, colour);
    if layers.a > 0.0 {
        depth_map = vec2(depth_of(read_depth(first_depth, texel)), 1.0) * colour.a;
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

// Adds a layer to the sums of the light that is stopped, of that times the depth, and of that times its square.
fn stopped_by(sums: vec3<f32>, opacity: f32, depth: f32) -> vec3<f32> {
    return sums + (1.0 - sums.x) * opacity * vec3(1.0, depth, depth * depth);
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
        let third = depth_of(read_depth(third_depth, texel));
        sums = stopped_by(sums, textureLoad(first_layer, texel, 0).a, depth_of(read_depth(first_depth, texel)));
        sums = stopped_by(sums, textureLoad(second_layer, texel, 0).a, depth_of(read_depth(second_depth, texel)));
        sums = stopped_by(sums, textureLoad(third_layer, texel, 0).a, third);
        sums = stopped_by(sums, textureLoad(last_layer, texel, 0).a, third);
#endif
        let depth_map = textureLoad(depth_maps, texel, 0);
        total += stopped_by(sums, depth_map.y, depth_map.x);
    }
    let moments = total.yz / max(total.x, 1e-6);
    return vec4(total.x / f32(count), moments.x, sqrt(max(moments.y - moments.x * moments.x, 0.0)), 0.0);
}
