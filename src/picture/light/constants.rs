//! The numbers of the light and the materials. The processor's renderer reads them here, and the shaders
//! get them under the same names. Directions are in the camera's frame, and lengths in heights of the picture.
//!
//! A new formula goes into both `picture/cpu/shading.rs` and `assets/shaders/light.wgsl`, and
//! `picture/gpu/tests/shading.rs` fails if the two differ.

use crate::scene::document::View;

macro_rules! shared_with_shaders {
    ($($(#[$about:meta])* $name:ident: $type:ty = $value:expr;)*) => {
        $($(#[$about])* pub const $name: $type = $value;)*

        /// Each name with its one, two or three numbers.
        pub fn all() -> Vec<(&'static str, Vec<f32>)> {
            vec![$((stringify!($name), bytemuck::cast_slice(&[$name]).to_vec())),*]
        }
    };
}

shared_with_shaders! {
    // The studio: a floor, a dimmer horizon, a bright ceiling, and three soft lamps.

    /// The directions to a fill light on the right, and to a rim light behind.
    FILL_LAMP: [f32; 3] = [0.7, -0.1, 0.707];
    RIM_LAMP: [f32; 3] = [0.62, 0.45, -0.643];
    FILL_STRENGTH: f32 = 0.16;
    /// The key lamp's highlights fade in over one part in this many of its cosine, so none falls on the far side.
    TERMINATOR: f32 = 20.0;
    /// The heights of a reflected ray over which the floor and the ceiling come in, and the horizon's share of the
    /// floor's light. That dim band is what makes metal look like metal.
    FLOOR_HEIGHTS: [f32; 2] = [0.1, -0.45];
    CEILING_HEIGHTS: [f32; 2] = [0.05, 0.9];
    HORIZON: f32 = 0.2;
    /// A lamp in a mirror: the cosines between which its edge lies, and its brightness.
    SHARP_KEY: [f32; 3] = [0.93, 0.975, 11.0];
    SHARP_FILL: [f32; 3] = [0.9, 0.98, 1.2];
    SHARP_RIM: [f32; 3] = [0.96, 1.0, 2.0];
    SOFT_FILL: [f32; 3] = [0.55, 1.0, 0.1];
    /// The wide glow about the rim light. A polished surface shows it only along its silhouette, or a gentle one
    /// would be all highlight.
    RIM_GLOW: [f32; 3] = [0.55, 0.95, 5.0];
    /// The key lamp in brushed metal: the brightness of the 4th and the 16th power of its cosine.
    SOFT_KEY: [f32; 2] = [0.55, 2.2];
    /// A flat face mirrors one spot of the room, so brushed metal sees the room by how the face is turned: this much
    /// in any case, and more towards the key lamp and upwards. The wall about the key lamp is brighter too.
    BRUSHED_ROOM: [f32; 3] = [0.25, 0.6, 0.9];
    BRIGHT_WALL: [f32; 3] = [-0.5, 0.6, 0.7];

    // Materials.

    /// Paper's light: from the key lamp, from all around, from above, and in its highlight.
    PAPER_KEY: f32 = 0.76;
    PAPER_AMBIENT: f32 = 0.25;
    PAPER_SKY: f32 = 0.09;
    PAPER_GLINT: f32 = 0.07;
    /// The highlight is a power of a cosine, which is held above this so that the power does not underflow.
    FAINTEST_GLINT: f32 = 0.25;
    /// The light of the other materials: from the key lamp, and from the floor and the ceiling.
    STUDIO_KEY: f32 = 0.8;
    STUDIO_ROOM: f32 = 0.62;
    /// The share that a glossy surface reflects head on, and how much more it does edge on.
    GLOSS: [f32; 2] = [0.05, 0.5];
    /// Metal's shares of diffuse and of mirrored light, and its white sheen edge on.
    METAL_DIFFUSE: f32 = 0.55;
    METAL_MIRROR: f32 = 0.72;
    METAL_SHEEN: f32 = 0.35;
    /// The share of that gloss on the outside of a ghost, and on its inside.
    GHOST_GLOSS: [f32; 2] = [0.6, 0.2];
    /// Glass is this much more opaque where it is seen edge on.
    GLASS_EDGE: f32 = 0.55;
    /// Light that is too bright for one channel spills this share into the others, as in a photograph.
    SPILL: f32 = 0.25;
    /// Zebra stripes: the radians of their wave for one of a ray's elevation, and the steepness of their edges.
    ZEBRA_WAVE: [f32; 2] = [18.0, 6.0];
    /// The dark stripes and how much lighter the others are; their light in the shade and its share of the diffuse.
    ZEBRA_TONES: [f32; 2] = [0.02, 0.8];
    ZEBRA_LIGHT: [f32; 2] = [0.55, 0.4];

    // Shadows and the ground.

    /// The shadow test leaks a little light wherever depths are spread. Up to this much counts as none.
    SHADOW_LEAK: f32 = 0.12;
    /// Casters begin to fade this far from the focus, and are gone where the light's view ends.
    FAR_CASTERS: f32 = View::DEPTH as f32 / 2.0;
    /// A map of shadows fades out over this share of its side, so that its end shows no edge.
    MAP_FADE: f32 = 0.04;
    /// The key light's share of what falls on the ground.
    KEY_SHARE: f32 = 0.66;
    /// A dark ground gets a pool of light, of this colour and this many of the shape's diagonals wide.
    POOL: [f32; 3] = [0.03, 0.036, 0.058];
    POOL_RADIUS: f32 = 0.85;
    /// The ground fades out as its slant to the line of sight falls under this.
    GRAZING_GROUND: f32 = 0.04;
    /// In a transparent picture the ground's darkening fades out over this width, so that no edge shows on a page.
    VIGNETTE: f32 = 0.04;
    /// A fixed grain keeps the pool from breaking into rings. The multiples of these steps along a row and down
    /// a column spread evenly.
    GRAIN: [f32; 2] = [0.754_877_7, 0.569_840_3];

    // Ambient occlusion.

    /// Pairs of opposite taps, on a spiral that turns by the golden angle and ends at this distance.
    OCCLUSION_PAIRS: f32 = 14.0;
    GOLDEN_ANGLE: f32 = 2.399_963;
    OCCLUSION_REACH: f32 = 0.07;
    /// A step this low casts no shade. A subset lies about this far before its ghost.
    FLUSH: f32 = 0.012;
    /// Whatever floats far in front counts less by this times the square of its rise.
    RISE_FALLOFF: f32 = 12.0;
    /// The elevations of a pair must add up to this much before they darken.
    LEAST_ELEVATION: f32 = 0.06;
    /// Depths closer than this belong to one surface.
    SAME_SURFACE: f32 = 0.03;

    // Leaves and their coverage images.

    /// The widths in pixels of the skirt that closes the cracks between leaves. A plain surface has a narrower one, and
    /// additive cover fades out over a wider one.
    SKIRT: f32 = 0.3;
    PLAIN_SKIRT: f32 = 0.12;
    WIDEST_SKIRT: f32 = 0.8;
    /// At a cosine below this a surface is seen edge on. The skirt of a face that is turned away there would reach
    /// past the silhouette and show the inside, so it has none.
    GRAZING: f32 = 0.15;
    /// Within this many pixels of the silhouette, a leaf behind it can stand out past a coarser one in front. There the
    /// inside has no colour of its own.
    OUTLINE_WIDTH: f32 = 0.5;
    /// How much of a model's colour its ghost takes, in roots of linear light. Under a colour whose darkest channel
    /// rises through the next two levels, the ghost darkens by the last share, so that a white subset shows on it.
    GHOST_TINT: f32 = 0.25;
    UNDER_WHITE: [f32; 3] = [0.38, 0.56, 0.48];
    /// A texture is read from a mipmap this much finer than a pixel's footprint, since the filter blurs it again.
    MIPMAP_BIAS: f32 = -0.4;
    /// The standard deviation of an image's filter, in the pixels that it is made for.
    FILTER_SPREAD: f32 = 0.38;
    /// Two lookups side by side serve a footprint that is this many times as long as it is wide.
    LONGEST_FOOTPRINT: f32 = 2.0;
    /// A longer one is read in a coarser image, but no more than this much. A shape's outline would lose its holes.
    WIDEST_FOOTPRINT: f32 = 2.5;
    /// The share of the way from one image to the next over which both are read.
    IMAGE_CROSSING: f32 = 0.5;
}

/// The map of ambient occlusion has about this many rows, whatever the picture's size.
pub const OCCLUSION_ROWS: usize = 300;
/// Things fade out between these shares of the range of depth, so that its end shows no edge.
pub const FOG: [f64; 2] = [-0.98, -0.7];
