// Draws each leaf of a list as an instance of its tessellation. It comes after `tables.wgsl` and `leaves.wgsl`.

// A sharp corner of a skirt goes no further than this many times as far as its sides.
const LONGEST_MITRE: f32 = 2.5;
// Where a leaf is seen at a slant, its skirt is up to this many times as wide in space.
const MOST_STRETCHED: f32 = 4.0;
// The depth bias of an opaque leaf's border, in pixels, so that two leaves which overlap meet in the middle.
const BORDER_BIAS: f32 = 1.0;
// On a shape that has bent since its leaves were chosen, a skirt is this many times as wide as the chordal error of
// its sides, up to so many pixels.
const BENT_SKIRT: vec2<f32> = vec2(1.5, 6.0);

// A `Run`, a paint and a `LeafRecord` of `gpu/meshes`.
struct Instance {
    @location(4) run: vec4<u32>,
    @location(5) paint: vec4<u32>,
    @location(6) corners: vec4<u32>,
    // The gain of the tint, the ghost's opacity, the number of the largest image, and whether it may crack.
    @location(7) numbers: vec4<u32>,
    @location(8) sizes: vec2<f32>,
#ifdef MODEL
    // Each is a value at the four corners of the leaf's domain.
    @location(9) red: vec4<f32>,
    @location(10) green: vec4<f32>,
    @location(11) blue: vec4<f32>,
    @location(12) texture_u: vec4<f32>,
    @location(13) texture_v: vec4<f32>,
#endif
}

// Copies, lines and dots are many, and their nets are small. So their vertices are evaluated where they are drawn.
fn vertex_of(instance: Instance, vertex: u32) -> Vertex {
    let point = evaluate(instance.run.z, instance.run.w, vertex);
    return Vertex(point.position, vec4(point.normal, 0.0), instance.paint, instance.sizes);
}

@vertex
fn listed_face_vertex(@location(0) ends: vec3<u32>, instance: Instance) -> OnFace {
    return face_corner(vertex_of(instance, ends.x));
}

@vertex
fn listed_square_vertex(@location(0) ends: vec3<u32>, instance: Instance) -> OnMark {
    return square_corner(vertex_of(instance, ends.x), ends.z);
}

@vertex
fn listed_disc_vertex(@location(0) ends: vec3<u32>, instance: Instance) -> OnMark {
    return disc_corner(vertex_of(instance, ends.x), ends.z);
}

@vertex
fn listed_line_vertex(@location(0) ends: vec3<u32>, instance: Instance) -> OnMark {
    let start = vertex_of(instance, ends.x);
    return line_corner(Line(start.position, vertex_of(instance, ends.y).position, start.paint, start.sizes), ends.z);
}

// `gpu/meshes/tessellation.rs` explains these.
struct SurfaceVertex {
    @builtin(vertex_index) number: u32,
    @location(0) uvs: vec4<f32>,
    @location(1) neighbours: vec4<u32>,
    @location(2) uvs_before: vec4<f32>,
    @location(3) uvs_after: vec4<f32>,
}

// A step that moves the boundary outwards by one unit, in space and on the coverage image, and the chordal error there.
struct Outward {
    position: vec3<f32>,
    uv: vec2<f32>,
    error: f32,
}

fn evaluated(instance: Instance, vertex: u32) -> LimitPoint {
    return unpacked_point(textureLoad(vertices, texel_of(instance.run.x + vertex), 0));
}

// The way out across one side. `uvs` are those of its other end and of the corner opposite.
fn across_side(own: LimitPoint, other: LimitPoint, opposite: vec3<f32>, uv: vec2<f32>, uvs: vec4<f32>) -> Outward {
    let side = other.position - own.position;
    let share = dot(opposite - own.position, side) / max(dot(side, side), 1e-30);
    let way = own.position + side * share - opposite;
    let per_length = select(0.0, inverseSqrt(dot(way, way)), min(dot(way, way), dot(side, side)) > 1e-30);
    let error = abs(dot(other.normal - own.normal, side)) / 8.0;
    return Outward(way * per_length, (mix(uv, uvs.xy, share) - uvs.zw) * per_length, error);
}

fn outward_at(vertex: SurfaceVertex, instance: Instance, own: LimitPoint) -> Outward {
    let before = evaluated(instance, vertex.neighbours.x);
    let after = evaluated(instance, vertex.neighbours.z);
    let uv = vertex.uvs.xy;
    let one = across_side(own, before, evaluated(instance, vertex.neighbours.y).position, uv, vertex.uvs_before);
    let other = across_side(own, after, evaluated(instance, vertex.neighbours.w).position, uv, vertex.uvs_after);
    // The normals show how a side bends out of the surface. Its neighbours show how it bends within it, too.
    let chord = after.position - before.position;
    let bulge = length(cross(own.position - before.position, chord)) / max(length(chord), 1e-15);
    let is_straight = distance(2.0 * uv, vertex.uvs_before.xy + vertex.uvs_after.xy) < 1e-4;
    let error = max(max(one.error, other.error), select(0.0, bulge / 4.0, is_straight));
    let sum = one.position + other.position;
    let size = max(length(sum), 1e-6);
    let factor = min(2.0 / size, LONGEST_MITRE) / size;
    return Outward(sum * factor, (one.uv + other.uv) * select(0.0, factor, size > 1e-3), error);
}

// How far a vertex moves outwards, in the units of the mesh, for a skirt of constant width on the screen.
fn skirt_reach(instance: Instance, position: vec3<f32>, normal: vec3<f32>, outward: Outward) -> f32 {
    let point = point_to_camera(position);
    let to_eye = normalize(vec3(0.0, 0.0, 1.0) - point * camera.inverse_eye_distance);
    let along = normalize(cross(normal, normal_to_camera(outward.position)) + 1e-9);
    let facing = dot(normal, to_eye);
#ifdef OPAQUE
    // Just behind the silhouette a skirt would reach past it, and show the inside.
    if facing < 0.0 && facing > -2.0 * GRAZING {
        return 0.0;
    }
#else ifdef CASTING
#ifndef ADDING
    // The light's view takes all that overlaps for separate surfaces.
    return 0.0;
#endif
#endif
    let w = max(1.0 - point.z * camera.inverse_eye_distance, 0.1);
    let pixel = w / (camera.size.y * length(camera.transform[0].xyz));
    let bent = min(BENT_SKIRT.x * outward.error, BENT_SKIRT.y * pixel) * f32(layer.has_swayed * instance.numbers.w);
    let stretch = (abs(along.x) + abs(along.y)) / max(abs(facing), 1.0 / MOST_STRETCHED);
    return max(instance.sizes.y * pixel, bent) * stretch;
}

@vertex
fn listed_leaf_vertex(vertex: SurfaceVertex, instance: Instance) -> OnLeaf {
    var own = evaluated(instance, vertex.number);
    var uv = vertex.uvs.xy;
    var depth_bias = instance.sizes.x;
    // The border is pushed out by a share of a pixel, with the pattern. That skirt closes the cracks between leaves.
    if instance.sizes.y > 0.0 && vertex.neighbours.x != vertex.number {
        let outward = outward_at(vertex, instance, own);
        let reach = skirt_reach(instance, own.position, normal_to_camera(own.normal), outward);
        own.position += outward.position * reach;
        uv += outward.uv * reach;
#ifdef OPAQUE
        depth_bias -= BORDER_BIAS;
#endif
    }
    if instance.sizes.y == 0.0 {
        // Tiles at a set depth may lie on each other.
        depth_bias = depth_bias_of(depth_bias, colour_of(instance.paint)) * camera.size.y;
    }
    let numbers = vec4<f32>(instance.numbers);
    var at = leaf_corner(Vertex(own.position, vec4(own.normal, 0.0), instance.paint, vec2(depth_bias, numbers.y / 255.0)));
    at.uv = uv;
    at.colour.a = numbers.x / 255.0;
    at.corners = vec4<f32>(instance.corners);
    at.largest_image = numbers.z;
#ifdef MODEL
    let far = vertex.uvs.zw;
    let near = 1.0 - far;
    let weights = vec4(near.x * near.y, far.x * near.y, far.x * far.y, near.x * far.y);
    at.model_colour = vec3(dot(instance.red, weights), dot(instance.green, weights), dot(instance.blue, weights));
    at.texture_uv = vec2(dot(instance.texture_u, weights), dot(instance.texture_v, weights));
#endif
    return at;
}
