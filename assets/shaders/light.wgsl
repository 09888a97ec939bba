// Shades a point of a surface, as `picture/cpu/shading.rs` does. Directions are in the camera's frame.

@group(0) @binding(4) var shadow_map: texture_2d<f32>;

struct ShadingPoint {
    point: vec3<f32>,
    // The unit normal, flipped towards the eye.
    normal: vec3<f32>,
    // 1 where the inside is seen, and 0 elsewhere.
    inside: f32,
    // The share that belongs to the subset, and the subset's colour times that share.
    cover: f32,
    colour: vec3<f32>,
    // The opacity of the ghost that takes the rest.
    ghost_opacity: f32,
    // The subset's colour, not multiplied by the cover.
    paint: vec3<f32>,
}

// What a spot reflects of the studio.
struct Reflection {
    // The reflection in a polished surface, and in a brushed one.
    sharp: vec3<f32>,
    soft: vec3<f32>,
    // The cosine to the eye, and how much more is reflected because of it, from 0 to 1.
    facing: f32,
    grazing: f32,
}

fn fourth_power(value: f32) -> f32 {
    let square = value * value;
    return square * square;
}

// A smoothstep from 0 to 1 between two ends, which may be in falling order.
fn ramp(value: f32, ends: vec2<f32>) -> f32 {
    let share = saturate((value - ends.x) / (ends.y - ends.x));
    return share * share * (3.0 - 2.0 * share);
}

fn lamp(cosine: f32, shape: vec3<f32>) -> f32 {
    return ramp(cosine, shape.xy) * shape.z;
}

fn glass(opacity: f32, facing: f32) -> f32 {
    let edge = select(0.0, GLASS_EDGE * (1.0 - opacity), opacity > 0.0);
    return opacity + edge * fourth_power(min(1.0 - facing, 1.0));
}

// The share of the key light that reaches a spot.
fn unshadowed(spot: ShadingPoint) -> f32 {
#ifdef SHADOWS
    let point = spot.point + spot.normal * scene.shadow.offset;
    let texel = read_map(shadow_map, vec2(linear_form(scene.shadow.column, point), linear_form(scene.shadow.row, point)));
    let moments = texel.gb / max(texel.r, 1e-6);
    let spread = moments.y * moments.y + scene.shadow.bias;
    let behind = max(moments.x - linear_form(scene.shadow.depth, point) - scene.shadow.bias, 0.0);
    // Cantelli's inequality: at least this share of what stops the light lies before the point.
    let before = behind * behind / (spread * spread + behind * behind);
    return 1.0 - scene.shadow.strength * texel.r * min(before / (1.0 - SHADOW_LEAK), 1.0);
#else
    return 1.0;
#endif
}

fn mirror_at(spot: ShadingPoint, sun: f32) -> Reflection {
    let to_eye = normalize(vec3(0.0, 0.0, 1.0) - spot.point * camera.inverse_eye_distance);
    let facing = saturate(dot(spot.normal, to_eye));
    let ray = 2.0 * facing * spot.normal - to_eye;
    let height = dot(ray, scene.zenith);
    let walls = ramp(height, FLOOR_HEIGHTS) * scene.floor_light + ramp(height, CEILING_HEIGHTS) * scene.ceiling_light;
    let room = mix(walls, scene.floor_light, HORIZON);
    let key = dot(ray, scene.key);
    let fill = dot(ray, FILL_LAMP);
    let lobe = fourth_power(max(key, 0.0));
    let sharp_lamps = lamp(key, SHARP_KEY) * sun + lamp(fill, SHARP_FILL);
    let soft_lamps = dot(SOFT_KEY, vec2(lobe, fourth_power(lobe))) * sun + lamp(fill, SOFT_FILL);
    let grazing = fourth_power(1.0 - facing);
    let rim = dot(ray, RIM_LAMP);
    let glow = ramp(rim, RIM_GLOW.xy);
    let sharp_rim = lamp(rim, SHARP_RIM) + RIM_GLOW.z * glow * grazing * grazing;
    let orientation = vec3(1.0, max(dot(spot.normal, scene.key), 0.0) * sun, max(dot(spot.normal, scene.zenith), 0.0));
    let brushed = room * (dot(BRUSHED_ROOM, orientation) + lamp(key, BRIGHT_WALL));
    let sharp = room + sharp_lamps + sharp_rim * scene.rim_light;
    return Reflection(sharp, brushed + soft_lamps + glow * scene.rim_light, facing, grazing);
}

// The mirror image of a stack of level light tubes.
fn stripes(normal: vec3<f32>) -> f32 {
    let height = clamp(2.0 * normal.y * normal.z, -1.0, 1.0);
    // Some drivers' `asin` is too coarse for the edges of the stripes.
    let wave = sin(atan2(height, sqrt(1.0 - height * height)) * ZEBRA_WAVE.x);
    return ZEBRA_TONES.x + ZEBRA_TONES.y * saturate(wave * ZEBRA_WAVE.y + 0.5);
}

// Light that is too bright for one channel spills into the others.
fn tone_map(colour: vec3<f32>, cover: f32) -> vec3<f32> {
    return min(colour + SPILL * max(max(max(colour.r, colour.g), colour.b) - cover, 0.0), vec3(cover));
}

// Returns the premultiplied colour and the opacity.
fn shade(spot: ShadingPoint) -> vec4<f32> {
#ifdef CASTING
    return vec4(0.0, 0.0, 0.0, mix(spot.ghost_opacity, 1.0, spot.cover));
#else
    let normal = spot.normal;
    let exposure = max(dot(normal, scene.key), 0.0);
    let sun = min(exposure * TERMINATOR, 1.0) * unshadowed(spot);
    let tone = mix(vec3(1.0), scene.inside, spot.inside);
    let colour = spot.colour * tone;
    let direct = exposure * sun;
    let fill = max(dot(normal, FILL_LAMP), 0.0) * FILL_STRENGTH;
    let diffuse = direct * PAPER_KEY + fill + normal.y * PAPER_SKY + PAPER_AMBIENT;
    var ghost = (scene.ghost_base + diffuse * scene.ghost_gain) * (0.5 + 0.5 * tone);
#ifdef MODEL
    let tint = mix(vec3(1.0), sqrt(spot.paint), GHOST_TINT);
    let whiteness = smoothstep(UNDER_WHITE.x, UNDER_WHITE.y, min(min(spot.paint.r, spot.paint.g), spot.paint.b));
    ghost *= tint * tint * (1.0 - whiteness * UNDER_WHITE.z);
#endif

#ifdef PAPER
    var opacity = glass(spot.ghost_opacity, normal.z);
    let glint = fourth_power(fourth_power(max(dot(normal, scene.glint), FAINTEST_GLINT)));
    var own = colour * diffuse + glint * glint * sun * spot.cover * PAPER_GLINT;
    ghost *= opacity;
#else
    let mirror = mirror_at(spot, sun);
    let surroundings = mix(scene.floor_light, scene.ceiling_light, 0.5 + 0.5 * dot(normal, scene.zenith));
    let light = surroundings * STUDIO_ROOM + direct * STUDIO_KEY + fill;
    let gloss = mirror.sharp * (GLOSS.x + GLOSS.y * mirror.grazing);
    // A ghost is porcelain or glass, whatever lies on it.
    let shine = gloss * select(0.0, mix(GHOST_GLOSS.x, GHOST_GLOSS.y, spot.inside), spot.ghost_opacity > 0.0);
    var opacity = glass(spot.ghost_opacity, mirror.facing);
    ghost = ghost * opacity + shine;
    opacity = min(opacity + shine.g, 1.0);
    var own = colour * light;
#ifdef METAL
    let sheen = mirror.soft * mirror.grazing * spot.cover * METAL_SHEEN;
    own = own * METAL_DIFFUSE + colour * mirror.soft * METAL_MIRROR + sheen;
#endif
#ifdef GLOSSY
    own += gloss * spot.cover;
#endif
    own = tone_map(own, spot.cover);
#endif

#ifdef ZEBRA
    own = vec3(stripes(normal) * (ZEBRA_LIGHT.x + ZEBRA_LIGHT.y * diffuse) * spot.cover);
#endif
    return vec4(own, spot.cover) + vec4(min(ghost, vec3(opacity)), opacity) * (1.0 - spot.cover);
#endif
}
