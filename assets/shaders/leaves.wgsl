// Shades the leaves of a smooth surface, each with a pattern from the atlas of coverage images. It comes after
// `primitives.wgsl` and `tables.wgsl`.
//
// Translucent leaves are sorted in two passes, by a variant of dual depth peeling (Bavoil and Myers, "Order Independent
// Transparency with Dual Depth Peeling"). The first finds the nearest and the farthest depth of the faces that are
// turned towards the eye, and of the others. The second shades into a layer for each. Along a ray the two sorts take
// turns, so that is exact for four surfaces. Any between them are merged into the far layers.

// Translucent fragments that face the same way and are within this many pixels in depth are of one surface.
const THICKNESS: f32 = 2.5;
// A depth in half precision may be off by this share of itself.
const DEPTH_ROUNDING: f32 = 1.0 / 512.0;
// The depth bias, in pixels, that makes a glass ghost under other leaves a surface of its own.
const GLASS_BIAS: f32 = 2.5;

// The nearest depths of the front and of the back faces, and the negatives of their farthest.
@group(0) @binding(5) var extents: texture_2d<f32>;

#ifdef MODEL
// The texels hold the square roots of linear light.
@group(2) @binding(0) var model_texture: texture_2d<f32>;
@group(2) @binding(1) var model_sampler: sampler;
#endif

// What is the same all over a leaf is interpolated like the rest. `flat` would make browsers on Apple's devices copy
// the indices at every draw.
struct OnLeaf {
    @builtin(position) position: vec4<f32>,
    @location(0) point: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) uv: vec2<f32>,
    // The colour, and the factor on the pattern's tint.
    @location(3) colour: vec4<f32>,
    // The corners in the atlas of the images of its pattern, and of those that its tint goes on to.
    @location(4) corners: vec4<f32>,
    @location(5) flags: f32,
    @location(6) @interpolate(perspective, centroid) facing: f32,
    @location(7) largest_image: f32,
    @location(8) ghost_opacity: f32,
#ifdef MODEL
    @location(9) model_colour: vec3<f32>,
    @location(10) texture_uv: vec2<f32>,
#endif
}

// A corner of a leaf without a pattern. The second of its sizes is the ghost's opacity.
fn leaf_corner(vertex: Vertex) -> OnLeaf {
    let colour = colour_of(vertex.paint);
    let is_ghost = (vertex.paint.a & GHOST) != 0u;
    let ghost_opacity = vertex.sizes.y;
    var depth_bias = vertex.sizes.x / camera.size.y;
    if is_ghost && depth_bias < 0.0 && ghost_opacity < 1.0 {
        depth_bias -= GLASS_BIAS / camera.size.y;
    }
    var at: OnLeaf;
    at.point = point_to_camera(vertex.position);
    // A leaf of which nothing is left shrinks to a point.
    at.position = select(project(at.point, vec2(0.0), depth_bias), vec4(2.0, 2.0, 2.0, 1.0), is_ghost && ghost_opacity == 0.0);
    at.normal = normal_to_camera(vertex.normal.xyz);
    at.colour = vec4(colour, 0.0);
    at.ghost_opacity = ghost_opacity;
    at.flags = f32(vertex.paint.a);
    at.facing = facing_of(at.point, at.normal);
    return at;
}

@vertex
fn leaf_vertex(vertex: Vertex, @location(4) texture_uv: vec2<f32>) -> OnLeaf {
    var at = leaf_corner(vertex);
#ifdef MODEL
    at.model_colour = at.colour.rgb;
    at.texture_uv = texture_uv;
#endif
    return at;
}

// The place of a uv in an image, in 256ths of a texel. A corner can be added to that without rounding, so a pattern
// looks the same wherever it lies in the atlas.
fn place_in(image: vec4<f32>, uv: vec2<f32>) -> vec2<f32> {
    return round(clamp(uv * image.w + IMAGE_ORIGIN, vec2(0.5), image.yz - 1.0) * 256.0) / 256.0;
}

// Averages one coverage image at both ends of a footprint.
fn read_image(at: OnLeaf, pattern: vec2<f32>, number: f32, offset: vec2<f32>) -> vec4<f32> {
    let image = layer.images[u32(number)];
    let corner = round(pattern) + vec2(image.x, 0.0) + 0.5;
    let per_texel = 1.0 / vec2<f32>(textureDimensions(atlas));
    let one = place_in(image, at.uv - offset);
    let other = place_in(image, at.uv + offset);
    let sum = textureSampleLevel(atlas, bilinear, (corner + one) * per_texel, 0.0)
        + textureSampleLevel(atlas, bilinear, (corner + other) * per_texel, 0.0);
    return sum.gbar / 2.0;
}

// The tint times the cover, and the cover, over the footprint of a pixel. `picture/cpu/raster/lookup.rs` does the same.
fn coverage(at: OnLeaf) -> vec4<f32> {
    var mask = vec4(0.0, 0.0, 0.0, f32((flags_of(at.flags) & GHOST) == 0u));
#ifdef PATTERNS
    let per_pixel = f32(area.step) * camera.thickness;
    let across = dpdx(at.uv) * per_pixel;
    let down = dpdy(at.uv) * per_pixel;
    // The squares of the footprint's axes are the eigenvalues of these products.
    let squares = across * across + down * down;
    let unevenness = (squares.x - squares.y) / 2.0;
    let skew = across.x * across.y + down.x * down.y;
    let half_gap = length(vec2(unevenness, skew));
    let long_axis = (squares.x + squares.y) / 2.0 + half_gap;
    let short_axis = max(long_axis - 2.0 * half_gap, 1e-12);
    let longest = LONGEST_FOOTPRINT * LONGEST_FOOTPRINT;
    let width = clamp(long_axis / longest, short_axis, short_axis * WIDEST_FOOTPRINT * WIDEST_FOOTPRINT);
    let number = clamp(-IMAGES_PER_OCTAVE * log2(width) / 2.0, 0.0, max(round(at.largest_image) - 0.001, 0.0));
    let axis = select(vec2(skew, half_gap - unevenness), vec2(half_gap + unevenness, skew), unevenness > 0.0);
    let reach = clamp(long_axis - width, 0.0, 2.0 * longest * width);
    let offset = axis * FILTER_SPREAD * sqrt(reach / (dot(axis, axis) + 1e-30));
    let share = saturate((fract(number) - 0.5) / IMAGE_CROSSING + 0.5);
    if at.largest_image > 0.5 {
        mask = mix(read_image(at, at.corners.xy, number, offset), read_image(at, at.corners.xy, number + 1.0, offset), share);
        if layer.onward > 0.0 {
            let next = mix(read_image(at, at.corners.zw, number, offset), read_image(at, at.corners.zw, number + 1.0, offset), share);
            mask = mix(mask, next, layer.onward);
        }
    }
#endif
    return mask;
}

// The leaf's own colour, or the model's at this pixel. `picture/cpu/raster/material.rs` does the same.
fn paint_of(at: OnLeaf) -> vec3<f32> {
#ifdef MODEL
    let texels = vec2<f32>(textureDimensions(model_texture)) * f32(area.step);
    let across = dpdx(at.texture_uv) * texels;
    let down = dpdy(at.texture_uv) * texels;
    let mipmap = log2((dot(across, across) + dot(down, down)) / 2.0 + 1e-9) / 2.0 + MIPMAP_BIAS;
    let root = textureSampleLevel(model_texture, model_sampler, at.texture_uv, max(mipmap, 0.0)).rgb;
    return max(at.model_colour, vec3(0.0)) * root * root;
#else
    return at.colour.rgb;
#endif
}

fn shade_leaf(at: OnLeaf, faces_the_eye: bool, mask: vec4<f32>) -> vec4<f32> {
    let paint = paint_of(at);
    let colour = paint * mask.a + mask.rgb * at.colour.a;
    let is_front = shows_front(at.facing, faces_the_eye);
    let normal = towards_the_eye(at.normal, is_front);
    let within = inside_of_face(flags_of(at.flags), is_front, at.point, at.normal, at.facing);
    return shade(ShadingPoint(at.point, normal, within, mask.a, colour, at.ghost_opacity, paint));
}

@fragment
fn opaque_leaf(at: OnLeaf, @builtin(front_facing) is_front: bool) -> Opaque {
    return opaque(shade_leaf(at, is_front, coverage(at)), screen_depth(at.point), true);
}

// The opacity of a fragment, from its pattern and its ghost. A fragment that is clear is left out.
fn opacity_of(at: OnLeaf) -> f32 {
    let opacity = mix(at.ghost_opacity, 1.0, coverage(at).a);
    if opacity < 0.5 / 255.0 {
        discard;
    }
    return opacity;
}

// The greatest of these are kept.
@fragment
fn find_extents(at: OnLeaf, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    _ = opacity_of(at);
    let depth = depth_of(at.position.z);
    return select(vec4(NO_DEPTH, depth, NO_DEPTH, -depth), vec4(depth, NO_DEPTH, -depth, NO_DEPTH), is_front);
}

// For the faces that are turned towards the light, and for the others: the nearest depth, the negative of the farthest,
// and in the last place the opacity of all together.
struct Casters {
    @location(0) front: vec4<f32>,
    @location(1) back: vec4<f32>,
}

@fragment
fn cast_shadows(at: OnLeaf, @builtin(front_facing) is_front: bool) -> Casters {
    let depth = depth_of(at.position.z);
    let own = vec4(depth, -depth, 0.0, opacity_of(at));
    let none = vec4(NO_DEPTH, NO_DEPTH, 0.0, 0.0);
    return Casters(select(none, own, is_front), select(own, none, is_front));
}

// The colour to blend into a layer. Additive blending multiplies by the cover, so that colour is not premultiplied.
fn translucent(at: OnLeaf, is_front: bool) -> vec4<f32> {
    let colour = fogged(shade_leaf(at, is_front, coverage(at)), screen_depth(at.point));
#ifdef ADDING
    return vec4(colour.rgb / max(colour.a, 1e-4), colour.a);
#else
    return colour;
#endif
}

@fragment
fn one_layer(at: OnLeaf, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    return translucent(at, is_front);
}

// The translucent layers, in the order of `extents`.
struct Layers {
    @location(0) near_front: vec4<f32>,
    @location(1) near_back: vec4<f32>,
    @location(2) far_front: vec4<f32>,
    @location(3) far_back: vec4<f32>,
}

@fragment
fn four_layers(at: OnLeaf, @builtin(front_facing) is_front: bool) -> Layers {
    let colour = translucent(at, is_front);
    let found = textureLoad(extents, vec2<i32>(at.position.xy), 0);
    let nearest = select(found.y, found.x, is_front);
    let magnification = 1.0 / (1.0 - at.point.z * camera.inverse_eye_distance);
    let thickness = THICKNESS * magnification * magnification / camera.size.y + abs(nearest) * DEPTH_ROUNDING;
    let number = u32(!is_front) + 2u * u32(depth_of(at.position.z) + thickness < nearest);
    let shares = vec4<f32>(vec4(number) == vec4(0u, 1u, 2u, 3u));
    return Layers(colour * shares.x, colour * shares.y, colour * shares.z, colour * shares.w);
}
