// Draws the batches of `draw`. The projection is that of `document::View`, and the light that
// of `film::shading`.

struct Settings {
    // From the coordinates the mesh was built in to the camera's frame, in heights of the view.
    turn: mat4x4<f32>,
    // The scale and the offset from that frame to the window.
    window: vec4<f32>,
    // One over the eye's distance, the farthest and nearest depth, and the view's height in pixels.
    depth: vec4<f32>,
    // The ghost's base colour and gain.
    ghost: vec4<f32>,
    // The view's left, top, right and bottom in pixels, and the colour outside it.
    bounds: vec4<f32>,
    background: vec4<f32>,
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

// A software adapter pays for every instruction at every pixel. So light is worked out at the
// vertices, for both sides, and only PER_PIXEL adds what needs more: zebra stripes and round dots.
struct Fragment {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(linear) front: vec3<f32>,
    @location(1) @interpolate(linear) back: vec3<f32>,
#ifdef PER_PIXEL
    @location(2) normal: vec3<f32>,
    // The place within a dot, and 1 where there are stripes.
    @location(3) pattern: vec3<f32>,
#endif
}

const FLAT = 0u;
const GHOST = 2u;
const ZEBRA = 3u;
const LINE = 1u;
const DOT = 2u;

fn diffuse(normal: vec3<f32>) -> f32 {
    return 0.25 + 0.09 * normal.y + 0.76 * max(dot(normal, vec3(-0.6, 0.6, 0.529)), 0.0)
        + 0.16 * max(dot(normal, vec3(0.7, -0.1, 0.707)), 0.0);
}

fn lit(finish: u32, colour: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    if finish == FLAT {
        return colour;
    }
    if finish == GHOST {
        return settings.ghost.rgb + settings.ghost.a * diffuse(normal);
    }
    return colour * diffuse(normal) + 0.07 * pow(max(dot(normal, vec3(-0.343, 0.343, 0.8745)), 0.25), 32.0);
}

@vertex
fn vertex(in: Vertex) -> Fragment {
    let at = (settings.turn * vec4(in.position, 1.0)).xyz;
    var normal = normalize((settings.turn * vec4(in.normal, 0.0)).xyz + vec3(0.0, 0.0, 1e-12));
    let nearness = settings.depth.x;
    let w = 1.0 - at.z * nearness;
    let form = u32(in.spread.w);
    let finish = u32(in.paint.a * 255.0 + 0.5);

    var offset = in.spread.xy;
    if form == LINE {
        let along = normalize(normal.xy * w + at.xy * normal.z * nearness + vec2(1e-12, 0.0));
        offset = along * offset.x + vec2(-along.y, along.x) * offset.y;
    } else if form == DOT {
        normal *= select(-1.0, 1.0, normal.z > nearness * dot(normal, at));
    }
    let seen = at.xy + offset * w / settings.depth.w;
    let z = at.z + in.spread.z / settings.depth.w / max(w, 0.1);

    var out: Fragment;
    out.clip = vec4(seen * settings.window.xy + settings.window.zw * w,
        (z - settings.depth.y * w) / (settings.depth.z - settings.depth.y), w);
    let colour = in.paint.rgb * in.paint.rgb;
    out.front = lit(finish, colour, normal);
    out.back = lit(finish, colour, select(-normal, normal, form == DOT));
#ifdef PER_PIXEL
    out.normal = normal;
    out.pattern = vec3(sign(offset) * f32(form == DOT), f32(finish == ZEBRA));
#endif
    return out;
}

// The panels may have no background of their own to cover what lies outside the view.
fn within_view(pixel: vec2<f32>, colour: vec3<f32>) -> vec4<f32> {
    let margins = min(pixel - settings.bounds.xy, settings.bounds.zw - pixel);
    return vec4(select(settings.background.rgb, colour, min(margins.x, margins.y) > 0.0), 1.0);
}

@fragment
fn fragment(in: Fragment, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
#ifdef PER_PIXEL
    if dot(in.pattern.xy, in.pattern.xy) > 1.15 {
        discard;
    }
    if in.pattern.z > 0.5 {
        let normal = normalize(in.normal) * select(-1.0, 1.0, is_front);
        let height = asin(clamp(2.0 * normal.z * normal.y, -1.0, 1.0));
        let stripe = clamp(sin(height * 18.0) * 6.0, -0.5, 0.5) + 0.5;
        return within_view(in.clip.xy, vec3((0.02 + 0.8 * stripe) * (0.55 + 0.4 * diffuse(normal))));
    }
#endif
    return within_view(in.clip.xy, select(in.back, in.front, is_front));
}
