// Lays the pixels over the background and the ground, and darkens them by their occlusion.
// `picture/cpu/resolve.rs` and `shadow/floor.rs` there do the same.

@group(0) @binding(4) var colours: texture_2d<f32>;
@group(0) @binding(5) var depth_maps: texture_2d<f32>;
@group(0) @binding(6) var occlusion: texture_2d<f32>;
@group(0) @binding(7) var contact: texture_2d<f32>;
@group(0) @binding(8) var ground_shadow: texture_2d<f32>;
@group(0) @binding(9) var cover_means: texture_2d<f32>;

// What the ground does to the background: the share of the light that is kept, and of the pool that is added.
struct Backdrop {
    light: f32,
    pool: f32,
}

// `place` is measured from the middle of the picture, in heights of the picture.
fn backdrop_at(place: vec2<f32>) -> Backdrop {
#ifdef GROUND
    let ground = scene.ground;
    let aside = dot(place, ground.normal.xy);
    let slant = ground.normal.z - aside * camera.inverse_eye_distance;
    let z = (ground.level - aside) / max(slant, 1e-6);
    let presence = saturate(min(slant / GRAZING_GROUND, min((z - ground.depths.x) / 4.0, ground.depths.y - z)));
    let depth = clamp(z, ground.depths.x, ground.depths.y);
    let point = vec3(place * (1.0 - depth * camera.inverse_eye_distance), depth);
    var near = read_map(contact, vec2(linear_form(ground.contact_column, point), linear_form(ground.contact_row, point))).r;
    var shadow = 0.0;
#ifdef SHADOWS
    let means = textureLoad(cover_means, vec2(0), 0);
    near *= means.g / max(means.r, 1e-6);
    shadow = read_map(ground_shadow, vec2(linear_form(scene.shadow.column, point), linear_form(scene.shadow.row, point))).r;
#endif
    let light = (1.0 - KEY_SHARE * scene.shadow.strength * shadow * presence) * (1.0 - near * presence);
    let offset = (point - ground.middle) / (POOL_RADIUS * ground.diagonal);
    let pool = max(1.0 - dot(offset, offset), 0.0);
    return Backdrop(light, pool * pool * pool * presence * ground.pool);
#else
    return Backdrop(1.0, 0.0);
#endif
}

// The share by which a pixel is darkened, from the four cells around it that are on its surface.
fn darkening_at(pixel: vec2<f32>, depth_map: vec2<f32>) -> f32 {
    let place = max(pixel / f32(scene.occlusion_cell) - 0.5, vec2(0.0));
    let last = vec2<i32>(textureDimensions(occlusion)) - 1;
    var sums = vec2(0.0, 1e-9);
    for (var tap = 0; tap < select(0, 4, depth_map.y > 0.0); tap++) {
        let side = vec2(tap & 1, tap >> 1u);
        let cell = textureLoad(occlusion, min(vec2<i32>(place) + side, last), 0);
        let weights = 1.0 - abs(fract(place) - vec2<f32>(side));
        let is_alike = abs(cell.x - depth_map.x / depth_map.y) < SAME_SURFACE;
        sums += vec2(cell.y, 1.0) * (weights.x * weights.y + 1e-3) * select(1e-3, 1.0, is_alike);
    }
    return sums.x / sums.y;
}

@fragment
fn compose(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let pixel = position.xy + vec2<f32>(area.corner);
    let place = (pixel - camera.size / 2.0) * vec2(1.0, -1.0) / camera.size.y;
    let own = textureLoad(colours, vec2<i32>(position.xy), 0);
    let backdrop = backdrop_at(place);
#ifdef TRANSPARENT
    // Other programs lay a picture over a page in its encoded colours, where light goes by about its root.
    let inset = camera.size / camera.size.y / 2.0 - abs(place);
    let shadow = (1.0 - sqrt(backdrop.light)) * saturate(min(inset.x, inset.y) / VIGNETTE);
    let alpha = own.a + (1.0 - own.a) * shadow;
    let seen = select(own.rgb / max(alpha, 1e-9), scene.background, alpha < 0.5 / 255.0);
#else
    let alpha = 1.0;
    let seen = own.rgb + (scene.background + POOL * backdrop.pool) * backdrop.light * (1.0 - own.a);
#endif
    var colour = saturate(seen);
#ifdef GROUND
    // Up to half a level of the encoded colour, which goes by about the root of the light.
    let grain = dot(floor(pixel) % 4096.0, GRAIN);
    colour += (grain - round(grain)) * min(backdrop.pool * POOL.b * 1e4, 1.0) * 2.0 * sqrt(colour) / 255.0;
#endif
#ifdef OCCLUSION
    // The darkening applies to the encoded colour too. The polynomial is close to a power of 2.2.
    let depth_map = textureLoad(depth_maps, vec2<i32>(position.xy), 0).rg;
    let kept = 1.0 - darkening_at(pixel, depth_map) * depth_map.y / max(alpha, 1e-3);
    colour *= kept * kept * (0.8 + 0.2 * kept);
#endif
    return vec4(colour, alpha);
}
