// Projects and colours the faces, lines and dots of `gpu/meshes`. It comes after `light.wgsl`.

// Of two colours at one depth the greater wins, as it does on the processor. This is the depth bias that white
// gets for that, in heights of the picture.
const TIE_BREAK: f32 = 3e-4;

// What an opaque surface writes to a sample. The depth map gets its depth and 1 if it is lit, and else zeros.
struct Opaque {
    @location(0) colour: vec4<f32>,
    @location(1) depth_map: vec2<f32>,
}

// Maps the camera's frame to clip space. `offset` is in pixels, and `depth_bias` in heights of the picture.
fn project(point: vec3<f32>, offset: vec2<f32>, depth_bias: f32) -> vec4<f32> {
    let w = 1.0 - point.z * camera.inverse_eye_distance;
    let pixel = (vec2(point.x, -point.y) * camera.size.y) + (camera.size / 2.0 - vec2<f32>(area.corner) + offset) * w;
    let across = 2.0 * pixel / vec2<f32>(area.size) - w;
    let depth = point.z + depth_bias / max(w, 0.1) - camera.depths.x * w;
    return vec4(across.x, -across.y, depth / (camera.depths.y - camera.depths.x), w);
}

fn point_to_camera(position: vec3<f32>) -> vec3<f32> {
    return (camera.transform * vec4(position, 1.0)).xyz;
}

fn normal_to_camera(normal: vec3<f32>) -> vec3<f32> {
    return (camera.transform * vec4(normal, 0.0)).xyz / length(camera.transform[0].xyz);
}

fn screen_depth(point: vec3<f32>) -> f32 {
    return point.z / (1.0 - point.z * camera.inverse_eye_distance);
}

fn fogged(colour: vec4<f32>, depth: f32) -> vec4<f32> {
    return colour * saturate((depth - camera.fog.x) / (camera.fog.y - camera.fog.x));
}

fn opaque(colour: vec4<f32>, depth: f32, is_lit: bool) -> Opaque {
#ifdef CASTING
    return Opaque(vec4(1.0), vec2(depth, 1.0));
#else
    return Opaque(fogged(colour, depth), vec2(depth, 1.0) * f32(is_lit));
#endif
}

// The flags are those of `ShadingFlags` in `gpu/meshes/vertices.rs`. They reach a fragment as an interpolated number.
fn flags_of(interpolated: f32) -> u32 {
    return u32(interpolated + 0.5);
}

fn is_lit(flags: u32) -> bool {
    return (flags & LIT) != 0u;
}

fn inside(flags: u32, is_front: bool) -> f32 {
    return f32((flags & select(FRONT_IS_OUTSIDE, BACK_IS_OUTSIDE, is_front)) != 0u);
}

// The approximate cosine to the eye. It is interpolated at the centroid, since a pixel's middle may miss a sliver.
fn facing_of(point: vec3<f32>, normal: vec3<f32>) -> f32 {
    return normal.z - dot(normal, point) * camera.inverse_eye_distance;
}

// A sliver of a curved surface can be turned over, so its normal decides wherever that leaves no doubt.
fn shows_front(facing: f32, faces_the_eye: bool) -> bool {
    return select(faces_the_eye, facing > 0.0, abs(facing) > GRAZING);
}

// Like `inside`, but 0 for a pixel on the silhouette.
fn inside_of_face(flags: u32, is_front: bool, point: vec3<f32>, normal: vec3<f32>, facing: f32) -> f32 {
    let change = fwidth(facing_of(point, normal)) * f32(area.step);
    return inside(flags, is_front) * f32(abs(facing) >= min(change * OUTLINE_WIDTH, GRAZING));
}

fn towards_the_eye(normal: vec3<f32>, is_front: bool) -> vec3<f32> {
    return normal * select(-1.0, 1.0, is_front) * inverseSqrt(dot(normal, normal) + 1e-20);
}

// Colours are sent as their square roots, which keeps the dark ones in eight bits.
fn colour_of(paint: vec4<u32>) -> vec3<f32> {
    let root = vec3<f32>(paint.rgb) / 255.0;
    return root * root;
}

fn depth_bias_of(pixels: f32, colour: vec3<f32>) -> f32 {
    return pixels / camera.size.y + TIE_BREAK * dot(colour, vec3(1.0, 0.03, 0.0));
}

struct Vertex {
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) paint: vec4<u32>,
    // The depth bias and the width, in pixels.
    @location(3) sizes: vec2<f32>,
}

struct OnFace {
    @builtin(position) position: vec4<f32>,
    @location(0) point: vec3<f32>,
    @location(1) normal: vec3<f32>,
    @location(2) colour: vec3<f32>,
    @location(3) flags: f32,
    @location(4) @interpolate(perspective, centroid) facing: f32,
}

fn face_corner(vertex: Vertex) -> OnFace {
    let point = point_to_camera(vertex.position);
    let colour = colour_of(vertex.paint);
    let position = project(point, vec2(0.0), depth_bias_of(vertex.sizes.x, colour));
    let normal = normal_to_camera(vertex.normal.xyz);
    return OnFace(position, point, normal, colour, f32(vertex.paint.a), facing_of(point, normal));
}

@vertex
fn face_vertex(vertex: Vertex) -> OnFace {
    return face_corner(vertex);
}

@fragment
fn face_fragment(at: OnFace, @builtin(front_facing) faces_the_eye: bool) -> Opaque {
    let is_front = shows_front(at.facing, faces_the_eye);
    let flags = flags_of(at.flags);
    let within = inside_of_face(flags, is_front, at.point, at.normal, at.facing);
    let spot = ShadingPoint(at.point, towards_the_eye(at.normal, is_front), within, 1.0, at.colour, 0.0, at.colour);
    return opaque(select(vec4(at.colour, 1.0), shade(spot), is_lit(flags)), screen_depth(at.point), is_lit(flags));
}

// A line or a dot is a strip of triangles, and is coloured at its vertices.
struct OnMark {
    @builtin(position) position: vec4<f32>,
    @location(0) colour: vec4<f32>,
    @location(1) depth_map: vec2<f32>,
}

@fragment
fn mark_fragment(at: OnMark) -> Opaque {
    return Opaque(at.colour, at.depth_map);
}

fn radius_of(width: f32) -> f32 {
    return max(width * camera.thickness, camera.least_width) / 2.0;
}

fn dot_corner(vertex: Vertex, offset: vec2<f32>) -> OnMark {
    let point = point_to_camera(vertex.position);
    let colour = colour_of(vertex.paint);
    let normal = normal_to_camera(vertex.normal.xyz);
    let is_front = facing_of(point, normal) >= 0.0;
    let within = inside(vertex.paint.a, is_front);
    let spot = ShadingPoint(point, towards_the_eye(normal, is_front), within, 1.0, colour, 0.0, colour);
    let lit = is_lit(vertex.paint.a);
    let left = opaque(select(vec4(colour, 1.0), shade(spot), lit), screen_depth(point), lit);
    return OnMark(project(point, offset, depth_bias_of(vertex.sizes.x, colour)), left.colour, left.depth_map);
}

fn square_corner(vertex: Vertex, corner: u32) -> OnMark {
    let side = vec2(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0;
    return dot_corner(vertex, side * radius_of(vertex.sizes.y * camera.dot_scale));
}

// The strip zigzags across a polygon of sixteen corners, which has the disc's area.
fn disc_corner(vertex: Vertex, corner: u32) -> OnMark {
    let angle = (f32(corner >> 1u) + 0.5) * select(-1.0, 1.0, (corner & 1u) == 0u) * radians(22.5);
    return dot_corner(vertex, vec2(cos(angle), sin(angle)) * 1.013 * radius_of(vertex.sizes.y));
}

struct Line {
    @location(0) start: vec3<f32>,
    @location(1) end: vec3<f32>,
    @location(2) paint: vec4<u32>,
    @location(3) sizes: vec2<f32>,
}

// Moves an end of a line along it to the near plane, if it is in front of that plane.
fn clip_to_near_plane(end: vec3<f32>, other: vec3<f32>) -> vec3<f32> {
    let near = camera.near_plane * 0.999;
    return select(end, mix(end, other, (near - end.z) / (other.z - end.z)), end.z > near && other.z < near);
}

// The strip has four pairs of corners: a cap, the two ends, and a cap. The caps have the area of half a disc.
fn line_corner(line: Line, corner: u32) -> OnMark {
    let start = clip_to_near_plane(point_to_camera(line.start), point_to_camera(line.end));
    let end = clip_to_near_plane(point_to_camera(line.end), point_to_camera(line.start));
    let seen = end.xy / (1.0 - end.z * camera.inverse_eye_distance)
        - start.xy / (1.0 - start.z * camera.inverse_eye_distance);
    let along = normalize(vec2(seen.x + 1e-12, -seen.y));
    let is_cap = corner < 2u || corner > 5u;
    let sides = vec2(select(-1.0, 1.0, corner > 3u), f32(corner & 1u) * 2.0 - 1.0);
    let reach = sides * select(vec2(0.0, 1.0), vec2(0.98, 0.6), is_cap) * radius_of(line.sizes.y);
    let offset = along * reach.x + vec2(-along.y, along.x) * reach.y;
    let point = select(start, end, corner > 3u);
    let colour = colour_of(line.paint);
    let left = opaque(vec4(colour, 1.0), screen_depth(point), false);
    return OnMark(project(point, offset, depth_bias_of(line.sizes.x, colour)), left.colour, left.depth_map);
}

@vertex
fn square_vertex(vertex: Vertex, @builtin(vertex_index) corner: u32) -> OnMark {
    return square_corner(vertex, corner);
}

@vertex
fn disc_vertex(vertex: Vertex, @builtin(vertex_index) corner: u32) -> OnMark {
    return disc_corner(vertex, corner);
}

@vertex
fn line_vertex(line: Line, @builtin(vertex_index) corner: u32) -> OnMark {
    return line_corner(line, corner);
}
