// Draws the leaves of a smooth surface, each with a pattern from the atlas of coverage images. It comes after
// `primitives.wgsl`. Translucent leaves are sorted by depth peeling (Everitt, "Interactive Order-Independent
// Transparency"): three passes find the depths of the nearest surfaces, and one more shades into a layer for each.

// Translucent fragments within this many pixels in depth are of one surface.
const THICKNESS: f32 = 2.5;
// The depth bias, in pixels, that makes a glass ghost under other leaves a surface of its own.
const GLASS_BIAS: f32 = 2.5;
// The depth bias of an opaque leaf's border, in pixels, so that two leaves which overlap meet in the middle.
const BORDER_BIAS: f32 = 1.0;
// Where a leaf is seen at a slant, its skirt is up to this many times as wide in space.
const MOST_STRETCHED: f32 = 4.0;

@group(0) @binding(6) var first_depth: texture_2d<f32>;
@group(0) @binding(7) var second_depth: texture_2d<f32>;
@group(0) @binding(8) var third_depth: texture_2d<f32>;

// One texel for each leaf of the chunk: `LeafRecord` in `gpu/meshes/leaves.rs`.
@group(1) @binding(0) var records: texture_2d<u32>;
@group(1) @binding(1) var atlas: texture_2d<f32>;
// One entry for each size of image: `ImageRect` in `gpu/meshes/atlas.rs`.
@group(1) @binding(2) var<uniform> images: array<vec4<f32>, IMAGES>;

#ifdef MODEL
// The texels hold the square roots of linear light.
@group(2) @binding(0) var model_texture: texture_2d<f32>;
@group(2) @binding(1) var model_sampler: sampler;
#endif

struct LeafVertex {
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) uv: vec2<f32>,
    @location(3) leaf: u32,
    @location(4) outward: vec4<f32>,
    @location(5) outward_uv: vec2<f32>,
#ifdef MODEL
    @location(6) paint: vec4<u32>,
    @location(7) texture_uv: vec2<f32>,
#endif
}

struct OnLeaf {
    @builtin(position) @invariant position: vec4<f32>,
    @location(0) point: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) uv: vec2<f32>,
    // The colour, and the factor on the pattern's tint.
    @location(3) @interpolate(flat) colour: vec4<f32>,
    // The corner of the pattern's images in the atlas, the number of the largest, and the ghost's opacity.
    @location(4) @interpolate(flat) pattern: vec4<f32>,
    @location(5) @interpolate(flat) flags: u32,
    @location(6) @interpolate(perspective, centroid) facing: f32,
#ifdef MODEL
    @location(7) model_colour: vec3<f32>,
    @location(8) texture_uv: vec2<f32>,
#endif
}

fn bytes_of(word: u32) -> vec4<u32> {
    return (vec4(word) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u);
}

fn is_ghost(flags: u32) -> bool {
    return (flags & 8u) != 0u;
}

// How far a vertex moves outwards, in the units of the mesh, for a skirt of constant width on the screen.
fn skirt_reach(vertex: LeafVertex, normal: vec3<f32>) -> f32 {
#ifdef ADDING
    let pixels = WIDEST_SKIRT;
#else ifdef OPAQUE
    let pixels = PLAIN_SKIRT;
#else
    let pixels = SKIRT;
#endif
    let point = point_to_camera(vertex.position);
    let to_eye = normalize(vec3(0.0, 0.0, 1.0) - point * camera.inverse_eye_distance);
    let along = normalize(cross(normal, normal_to_camera(vertex.outward.xyz)) + 1e-9);
    let facing = dot(normal, to_eye);
#ifdef OPAQUE
    // Just behind the silhouette a skirt would reach past it, and show the inside.
    if facing < 0.0 && facing > -2.0 * GRAZING {
        return 0.0;
    }
#endif
    let stretch = (abs(along.x) + abs(along.y)) / max(abs(facing), 1.0 / MOST_STRETCHED);
    let w = max(1.0 - point.z * camera.inverse_eye_distance, 0.1);
    return pixels * stretch * w / (camera.size.y * length(camera.transform[0].xyz));
}

@vertex
fn leaf_vertex(vertex: LeafVertex) -> OnLeaf {
    let width = textureDimensions(records).x;
    let record = textureLoad(records, vec2(vertex.leaf % width, vertex.leaf / width), 0);
    let paint = bytes_of(record.x);
    let numbers = vec4<f32>(bytes_of(record.z));
    let ghost_opacity = numbers.y / 255.0;
    var depth_bias = bitcast<f32>(record.w);
    if is_ghost(paint.a) && depth_bias < 0.0 && ghost_opacity < 1.0 {
        depth_bias -= GLASS_BIAS;
    }
#ifdef OPAQUE
    depth_bias -= BORDER_BIAS * f32(any(vertex.outward != vec4(0.0)));
#endif
    let normal = normal_to_camera(vertex.normal.xyz);
    let reach = skirt_reach(vertex, normal);
    let point = point_to_camera(vertex.position + vertex.outward.xyz * LONGEST_MITRE * reach);
    // A leaf of which nothing is left shrinks to a point.
    let is_empty = is_ghost(paint.a) && ghost_opacity == 0.0;
    return OnLeaf(
        select(project(point, vec2(0.0), depth_bias / camera.size.y), vec4(2.0, 2.0, 2.0, 1.0), is_empty),
        point,
        normal,
        vertex.uv * WIDEST_CHART + vertex.outward_uv * reach,
        vec4(colour_of(paint), numbers.x / 255.0),
        vec4(f32(record.y & 0xffffu), f32(record.y >> 16u), numbers.z, ghost_opacity),
        paint.a,
        facing_of(point, normal),
#ifdef MODEL
        colour_of(vertex.paint),
        vertex.texture_uv,
#endif
    );
}

// Averages one coverage image at both ends of a footprint.
fn read_image(at: OnLeaf, number: f32, offset: vec2<f32>) -> vec4<f32> {
    let image = images[u32(number)];
    let corner = at.pattern.xy + vec2(image.x, 0.0) + 0.5;
    let per_texel = 1.0 / vec2<f32>(textureDimensions(atlas));
    let one = clamp((at.uv - offset) * image.w + IMAGE_ORIGIN, vec2(0.5), image.yz - 1.0);
    let other = clamp((at.uv + offset) * image.w + IMAGE_ORIGIN, vec2(0.5), image.yz - 1.0);
    let sum = textureSampleLevel(atlas, bilinear, (corner + one) * per_texel, 0.0)
        + textureSampleLevel(atlas, bilinear, (corner + other) * per_texel, 0.0);
    return sum / 2.0;
}

// The tint times the cover, and the cover, over the footprint of a pixel. `picture/cpu/raster/lookup.rs` does the same.
fn coverage(at: OnLeaf) -> vec4<f32> {
    var mask = vec4(0.0, 0.0, 0.0, f32(!is_ghost(at.flags)));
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
    let number = clamp(-IMAGES_PER_OCTAVE * log2(width) / 2.0, 0.0, max(at.pattern.z - 0.001, 0.0));
    let axis = select(vec2(skew, half_gap - unevenness), vec2(half_gap + unevenness, skew), unevenness > 0.0);
    let reach = clamp(long_axis - width, 0.0, 2.0 * longest * width);
    let offset = axis * FILTER_SPREAD * sqrt(reach / (dot(axis, axis) + 1e-30));
    let share = saturate((fract(number) - 0.5) / IMAGE_CROSSING + 0.5);
    if at.pattern.z > 0.0 {
        mask = mix(read_image(at, number, offset), read_image(at, number + 1.0, offset), share);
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
    let within = inside_of_face(at.flags, is_front, at.point, at.normal, at.facing);
    return shade(ShadingPoint(at.point, normal, within, mask.a, colour, at.pattern.w, paint));
}

@fragment
fn opaque_leaf(at: OnLeaf, @builtin(front_facing) is_front: bool) -> Opaque {
    return opaque(shade_leaf(at, is_front, coverage(at)), screen_depth(at.point), true);
}

fn is_behind(at: OnLeaf, surface: texture_2d<f32>) -> bool {
    let magnification = 1.0 / (1.0 - at.point.z * camera.inverse_eye_distance);
    let thickness = THICKNESS * magnification * magnification / (camera.size.y * (camera.depths.y - camera.depths.x));
    return at.position.z + thickness < read_depth(surface, vec2<i32>(at.position.xy));
}

fn is_clear(at: OnLeaf, mask: vec4<f32>) -> bool {
    return max(mask.a, at.pattern.w) < 0.5 / 255.0;
}

// Writes the depth of the nearest surface behind the one that the last pass found.
@fragment
fn peel(at: OnLeaf) {
    var is_left_out = is_clear(at, coverage(at));
#ifdef BEHIND
    is_left_out = is_left_out || !is_behind(at, first_depth);
#endif
    if is_left_out {
        discard;
    }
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

// The translucent layers, from the front. The last holds all that is behind the third.
struct Layers {
    @location(0) first: vec4<f32>,
    @location(1) second: vec4<f32>,
    @location(2) third: vec4<f32>,
    @location(3) rest: vec4<f32>,
}

@fragment
fn four_layers(at: OnLeaf, @builtin(front_facing) is_front: bool) -> Layers {
    let colour = translucent(at, is_front);
    let layer = u32(is_behind(at, first_depth)) + u32(is_behind(at, second_depth)) + u32(is_behind(at, third_depth));
    let shares = vec4<f32>(vec4(layer) == vec4(0u, 1u, 2u, 3u));
    return Layers(colour * shares.x, colour * shares.y, colour * shares.z, colour * shares.w);
}
