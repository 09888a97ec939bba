// Draws the batches of `scene::draw`. The projection is that of `scene::View`, and the light that
// of `scene::draw::shading`.

struct Settings {
    // From the coordinates the mesh was built in to the camera's frame, in heights of the view.
    turn: mat4x4<f32>,
    // The scale and the offset from that frame to the window.
    window: vec4<f32>,
    // One over the eye's distance, the farthest and nearest depth, and the view's height in pixels.
    depth: vec4<f32>,
    // The ghost's base colour and gain.
    ghost: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> settings: Settings;

struct Vertex {
    @location(0) position: vec3<f32>,
    // For a line, its direction.
    @location(1) normal: vec3<f32>,
    // The square root of the colour, and the finish.
    @location(2) paint: vec4<f32>,
    // A corner's offset and lift in pixels, and the form: 0 a triangle, 1 a line, 2 a dot.
    @location(3) spread: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) normal: vec3<f32>,
    @location(1) colour: vec3<f32>,
    @location(2) disc: vec2<f32>,
    @location(3) @interpolate(flat) style: vec2<u32>,
}

const FLAT = 0u;
const GHOST = 2u;
const ZEBRA = 3u;
const LINE = 1u;
const DOT = 2u;

@vertex
fn vertex(in: Vertex) -> Fragment {
    let at = (settings.turn * vec4(in.position, 1.0)).xyz;
    var normal = (settings.turn * vec4(in.normal, 0.0)).xyz;
    let nearness = settings.depth.x;
    let w = 1.0 - at.z * nearness;
    let form = u32(in.spread.w);

    var out: Fragment;
    var offset = in.spread.xy;
    if form == LINE {
        let along = normalize(normal.xy * w + at.xy * normal.z * nearness + vec2(1e-20, 0.0));
        offset = along * offset.x + vec2(-along.y, along.x) * offset.y;
    } else if form == DOT {
        out.disc = sign(offset);
        normal *= select(-1.0, 1.0, normal.z > nearness * dot(normal, at));
    }
    let seen = at.xy + offset * w / settings.depth.w;
    let z = at.z + in.spread.z / settings.depth.w / max(w, 0.1);
    out.clip = vec4(seen * settings.window.xy + settings.window.zw * w,
        (z - settings.depth.y * w) / (settings.depth.z - settings.depth.y), w);
    out.normal = normal;
    out.colour = in.paint.rgb * in.paint.rgb;
    out.style = vec2(u32(in.paint.a * 255.0 + 0.5), form);
    return out;
}

@fragment
fn fragment(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4<f32> {
    if dot(in.disc, in.disc) > 1.15 {
        discard;
    }
    if in.style.x == FLAT {
        return vec4(in.colour, 1.0);
    }
    let normal = normalize(in.normal) * select(-1.0, 1.0, front || in.style.y == DOT);
    let diffuse = 0.25 + 0.09 * normal.y + 0.76 * max(dot(normal, vec3(-0.6, 0.6, 0.529)), 0.0)
        + 0.16 * max(dot(normal, vec3(0.7, -0.1, 0.707)), 0.0);
    if in.style.x == GHOST {
        return vec4(settings.ghost.rgb + settings.ghost.a * diffuse, 1.0);
    }
    if in.style.x == ZEBRA {
        let height = asin(clamp(2.0 * normal.z * normal.y, -1.0, 1.0));
        let stripe = clamp(sin(height * 18.0) * 6.0, -0.5, 0.5) + 0.5;
        return vec4(vec3((0.02 + 0.8 * stripe) * (0.55 + 0.4 * diffuse)), 1.0);
    }
    var glint = max(dot(normal, vec3(-0.343, 0.343, 0.8745)), 0.25);
    glint *= glint;
    glint *= glint;
    glint *= glint;
    glint *= glint;
    return vec4(in.colour * diffuse + 0.07 * glint * glint, 1.0);
}
