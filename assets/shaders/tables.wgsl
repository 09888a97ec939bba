// Multiplies maps and stencil tables by nets. `gpu/meshes/store.rs` and `nets.rs` there lay out what it reads.

@group(1) @binding(0) var nets: texture_2d<u32>;
@group(1) @binding(1) var words: texture_2d<u32>;
@group(1) @binding(2) var stencils: texture_2d<u32>;
@group(1) @binding(3) var vertices: texture_2d<u32>;
@group(1) @binding(4) var atlas: texture_2d<f32>;
@group(1) @binding(5) var<uniform> layer: Layer;

// The twin of `LayerUniform` in `gpu/passes/lists.rs`.
struct Layer {
    images: array<vec4<f32>, IMAGES>,
    base_points: u32,
    has_swayed: u32,
    onward: f32,
    unused: u32,
}

// A point of the attractor. Its normal is 0 if it has none.
struct LimitPoint {
    position: vec3<f32>,
    normal: vec3<f32>,
}

fn texel_of(place: u32) -> vec2<u32> {
    return vec2(place % ROW, place / ROW);
}

fn word_at(place: u32) -> u32 {
    return textureLoad(words, texel_of(place), 0).x;
}

fn net_point(net: u32, column: u32) -> vec4<f32> {
    var place = net + column;
    if net >= INDIRECT {
        place = layer.base_points + word_at(place - INDIRECT);
    }
    return bitcast<vec4<f32>>(textureLoad(nets, texel_of(place), 0));
}

fn folded(square: vec2<f32>) -> vec2<f32> {
    return (1.0 - abs(square.yx)) * select(vec2(-1.0), vec2(1.0), square >= vec2(0.0));
}

// The normal is folded onto an octahedron, as in `gpu/meshes/pose.rs`.
fn packed_point(point: LimitPoint) -> vec4<u32> {
    let size = dot(abs(point.normal), vec3(1.0));
    let square = point.normal.xy / max(size, 1e-20);
    let normal = pack2x16snorm(select(square, folded(square), point.normal.z < 0.0));
    return vec4(bitcast<vec3<u32>>(point.position), select(NO_NORMAL, normal, size > 0.0));
}

fn unpacked_point(texel: vec4<u32>) -> LimitPoint {
    let square = unpack2x16snorm(texel.w);
    let height = 1.0 - abs(square.x) - abs(square.y);
    let normal = normalize(vec3(select(square, folded(square), height < 0.0), height));
    return LimitPoint(bitcast<vec3<f32>>(texel.xyz), normal * f32(texel.w != NO_NORMAL));
}

// One vertex of a table times a net, as `Leaf::evaluate` finds it.
fn table_times_net(table: u32, net: u32, vertex: u32) -> LimitPoint {
    let columns = textureLoad(stencils, texel_of(table), 0).x;
    let first = net_point(net, 0u);
    let origin = first.xyz / first.w;
    var sum = vec4(0.0);
    var along = vec4(0.0);
    var across = vec4(0.0);
    for (var column = 0u; column < columns; column++) {
        let weights = bitcast<vec4<f32>>(textureLoad(stencils, texel_of(table + 1u + vertex * columns + column), 0));
        let point = net_point(net, column);
        let local = vec4(point.xyz - origin * point.w, point.w);
        sum += weights.x * local;
        along += weights.y * local;
        across += weights.z * local;
    }
    let position = sum.xyz / sum.w;
    // This is the quotient rule, less its common factor.
    let one = along.xyz - position * along.w;
    let other = across.xyz - position * across.w;
    let normal = cross(one, other) / max(dot(one, one) + dot(other, other), 1e-30);
    let size = length(normal);
    return LimitPoint(origin + position, select(vec3(0.0), normal / size, size > DEGENERATE_TANGENTS));
}

// One vertex of a leaf, from any `LeafSource` of `gpu/meshes/nets.rs`.
fn evaluate(table: u32, net: u32, vertex: u32) -> LimitPoint {
    if table == COPY {
        return unpacked_point(textureLoad(nets, texel_of(net + vertex), 0));
    }
    var source = vec3(table, net, vertex);
    if table >= INDIRECT {
        let place = table - INDIRECT + 2u * vertex;
        source = vec3(word_at(place) % CORNER, word_at(place + 1u), word_at(place) / CORNER);
    }
    return table_times_net(source.x, source.y, source.z);
}

// A `Run` of `gpu/meshes/nets.rs`, in halves that keep their digits between the two shaders.
struct OnRun {
    @builtin(position) position: vec4<f32>,
    @location(0) low: vec4<f32>,
    @location(1) high: vec4<f32>,
}

struct Run {
    // Which of the run's texels this is. It is `count` or more if it is none of them.
    index: u32,
    count: u32,
    weights: u32,
    net: u32,
}

// Covers the texels of a run, or all of their rows if it goes on in the next.
@vertex
fn run_vertex(@location(0) run: vec4<u32>, @builtin(vertex_index) corner: u32) -> OnRun {
    var first = texel_of(run.x);
    var end = texel_of(run.x + run.y - 1u) + 1u;
    if end.y > first.y + 1u {
        first.x = 0u;
        end.x = ROW;
    }
    let texel = first + (end - first) * vec2(corner & 1u, corner >> 1u);
    let across = 2.0 * vec2<f32>(texel) / vec2<f32>(area.size) - 1.0;
    return OnRun(vec4(across.x, -across.y, 0.0, 1.0), vec4<f32>(run & vec4(0xffffu)), vec4<f32>(run >> vec4(16u)));
}

fn run_at(at: OnRun) -> Run {
    let run = vec4<u32>(at.low + 0.5) | (vec4<u32>(at.high + 0.5) << vec4(16u));
    return Run(u32(at.position.y) * ROW + u32(at.position.x) - run.x, run.y, run.z, run.w);
}

// One point of a net: a row of a sparse matrix times the net before.
@fragment
fn apply_map(at: OnRun) -> @location(0) vec4<u32> {
    let run = run_at(at);
    if run.index >= run.count {
        discard;
    }
    if run.weights == COPY {
        return textureLoad(nets, texel_of(run.net + run.index), 0);
    }
    // A fragment that is discarded may still run on, so its row is held within the matrix.
    let row = run.weights + min(run.index, run.count - 1u);
    let end = word_at(row + 1u);
    var sum = vec4(0.0);
    for (var entry = word_at(row); entry < end; entry += 2u) {
        sum += bitcast<f32>(word_at(entry + 1u)) * net_point(run.net, word_at(entry));
    }
    return bitcast<vec4<u32>>(sum);
}

@fragment
fn apply_table(at: OnRun) -> @location(0) vec4<u32> {
    let run = run_at(at);
    if run.index >= run.count {
        discard;
    }
    return packed_point(evaluate(run.weights, run.net, min(run.index, run.count - 1u)));
}
