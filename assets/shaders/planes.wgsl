// Converts a finished picture into the planes that a video encoder takes, to the byte as `io/write/yuv.rs` does.
// Each texel of the target holds four bytes of the planes, which lie end to end.

@group(0) @binding(4) var picture: texture_2d<f32>;

// The encoded levels of a pixel. An odd side repeats its edge.
fn levels_at(pixel: vec2<i32>) -> vec4<i32> {
    let own = textureLoad(picture, min(pixel, area.size - 1), 0);
    let encoded = select(1.055 * pow(own.rgb, vec3(1.0 / 2.4)) - 0.055, own.rgb * 12.92, own.rgb < vec3(0.0031308));
    return vec4<i32>(vec4(encoded, own.a) * 255.0 + 0.5);
}

// The level of the mean of 2^`bits` pixels, given their sum.
fn level(sum: vec4<i32>, shares: vec3<f32>, zero: f32, bits: u32) -> i32 {
    return i32(zero) + ((dot(sum.rgb, vec3<i32>(shares)) + (1 << (15u + bits))) >> (16u + bits));
}

fn byte_at(index: i32) -> i32 {
    let size = (area.size + 1) / 2 * 2;
    let pixels = size.x * size.y;
    if index < pixels {
        return level(levels_at(vec2(index % size.x, index / size.x)), LUMA, BLACK, 0u);
    }
    let in_alpha = index - pixels / 2 * 3;
    if in_alpha >= 0 {
        return levels_at(vec2(in_alpha % size.x, in_alpha / size.x)).a;
    }
    let in_plane = (index - pixels) % (pixels / 4);
    let corner = 2 * vec2(in_plane % (size.x / 2), in_plane / (size.x / 2));
    let sum = levels_at(corner) + levels_at(corner + vec2(1, 0)) + levels_at(corner + vec2(0, 1)) + levels_at(corner + 1);
    return level(sum, select(RED_DIFFERENCE, BLUE_DIFFERENCE, index - pixels < pixels / 4), GREY, 2u);
}

@fragment
fn planes(@builtin(position) position: vec4<f32>) -> @location(0) vec4<f32> {
    let first = 4 * (i32(position.y) * i32(ROW) + i32(position.x));
    return vec4<f32>(vec4(byte_at(first), byte_at(first + 1), byte_at(first + 2), byte_at(first + 3))) / 255.0;
}
