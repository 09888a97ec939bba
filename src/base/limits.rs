//! Limits on input. Each is checked before anything of that size is allocated.
//! `docs/limits.md` lists them for users.

use crate::base::error::{Error, Result};
use crate::base::platform::IS_PAGE;
use std::fmt::Display;

/// The most there may be of something, and what to do about more.
pub struct Limit {
    pub most: u64,
    what: &'static str,
    advice: &'static str,
    /// The keys of a scene that may be at fault.
    keys: &'static [&'static str],
    /// Whether the desktop program takes more.
    is_lowered: bool,
}

const fn limit(most: u64, what: &'static str, advice: &'static str) -> Limit {
    Limit { most, what, advice, keys: &[], is_lowered: false }
}

pub const FILE_BYTES: Limit = limit(1 << 30, "bytes in a file", "simplify the model first").on_the_page(128 << 20);
pub const UNPACKED_BYTES: Limit =
    limit(1 << 30, "bytes unpacked from a model", "simplify the model first").on_the_page(256 << 20);
pub const OBJECTS: Limit = limit(100_000, "objects", "join them into one mesh").on_the_page(20_000);
pub const PLACEMENTS: Limit = limit(1_000_000, "placed parts", "export fewer parts");
pub const FITTED: Limit = limit(100_000, "faces in a fitted cage", "ask for fewer").about(&["fit"]).on_the_page(20_000);
pub const DETAIL: Limit = limit(5, "levels of detail", "ask for fewer").about(&["detail"]);
pub const DETAILED: Limit =
    limit(2_000_000, "faces at the finest level of detail", "ask for fewer faces or less detail")
        .about(&["detail", "fit"])
        .on_the_page(400_000);
pub const IMAGE_BYTES: Limit = limit(1 << 30, "bytes in a decoded image", "scale it down").on_the_page(1 << 28);
pub const TEXTURES: Limit = limit(1000, "textures", "join them into an atlas");
pub const PACKED_BYTES: Limit = limit(64 << 20, "bytes in a packed list", "name the model's file instead");
pub const VERTICES: Limit = limit(10_000_000, "vertices", "simplify the model first").on_the_page(1_500_000);
pub const FACES: Limit = limit(5_000_000, "faces", "simplify the model first").on_the_page(300_000);
pub const VALENCE: Limit = limit(1024, "edges at a vertex or face", "split that vertex or face");
pub const KINDS: Limit = limit(50_000, "patch kinds", "use fewer different crease sharpnesses");
pub const WEIGHTS: Limit =
    limit(100_000_000, "weights in a mesh's maps", "lower the valence of its largest poles").on_the_page(25_000_000);
pub const DEGREE: Limit = limit(30, "as a degree", "use several pieces of lower degree").about(&["degree"]);
pub const NET: Limit = limit(1024, "control points in one net", "use several pieces, or a mesh");
pub const MAPS: Limit = limit(4096, "maps", "lower the power or the split").about(&["arity", "split", "power", "maps"]);
pub const AUTOMATON: Limit = limit(
    250_000,
    "steps in the pattern's automaton (its states times its maps)",
    "use fewer or shorter words, fewer levels or regions, or a lower power",
)
.about(&["never", "off_by_level", "region"]);
pub const FORBIDDEN: Limit = limit(20_000, "forbidden words", "forbid fewer, or lower the power").about(&["never"]);
pub const WORD: Limit = limit(100, "maps in a forbidden word", "shorten it").about(&["never"]);
pub const LEVELS: Limit =
    limit(100, "levels in off_by_level", "shorten the list, which repeats").about(&["off_by_level"]);
pub const REGIONS: Limit = limit(1000, "regions", "join those that have the same maps").about(&["region"]);
pub const DEPTH: Limit =
    limit(48, "as a depth", "leave the depth out and it follows the pixels").about(&["depth", "generations"]);
pub const EXPORTED: Limit = limit(1_000_000_000, "exported tiles", "lower the depth").on_the_page(5_000_000);
pub const HELD: Limit = limit(20_000_000, "tiles held in memory", "lower the depth").on_the_page(4_000_000);
pub const SOLID_TILES: Limit = limit(1_000_000, "tiles in a solid", "lower the depth").on_the_page(300_000);
pub const SOLID_CELLS: Limit =
    limit(8_000_000, "cells on the surface of a solid", "make the walls and the necks thicker, or the model smaller")
        .on_the_page(2_500_000);
pub const SOLID_SIDE: Limit = limit(100_000, "walls or necks along a side of a solid", "make those thicker");
pub const SPAN_WEIGHTS: Limit =
    limit(20_000_000, "weights in the spans of a spline surface", "lower the degree or use fewer points")
        .about(&["knots"]);
pub const BENCHED: Limit = limit(400_000_000, "tiles in a benchmark", "lower the depth");
pub const HOISTED: Limit = limit(8_000_000, "points on a hoisted curve", "lower the generations or the multiplicity")
    .about(&["depth", "generations"]);
pub const CONTACTS: Limit =
    limit(500_000, "tiles in an exported intersection", "lower the depth").about(&["depth"]).on_the_page(150_000);
pub const SIDE: Limit = limit(16_384, "pixels along a side", "choose a smaller size").on_the_page(4096);
pub const FRAMES: Limit = limit(100_000, "frames", "shorten the video or lower the frame rate")
    .about(&["seconds", "fps"])
    .on_the_page(12_000);
pub const LINK: Limit = limit(64_000, "characters in a link", "fit a cage to the model, or send the scene as a file");
pub const LINKED_BYTES: Limit =
    limit(2 << 20, "bytes of scene in a link", "fit a cage to the model, or send the scene as a file");
pub const THREADS: Limit = limit(1024, "threads", "ask for fewer");

/// Beyond this zoom a pixel is smaller than the rounding of an `f64` coordinate.
pub const ZOOM: f64 = 1e13;
/// Coordinates stay below this, so that their squares and cross products are finite.
pub const COORDINATE: f64 = 1e60;

impl Limit {
    const fn about(self, keys: &'static [&'static str]) -> Self {
        Self { keys, ..self }
    }

    /// Lowers the limit in a browser's tab, which can count on 2 GB at most.
    const fn on_the_page(self, most: u64) -> Self {
        if IS_PAGE { Self { most, is_lowered: true, ..self } } else { self }
    }

    pub fn refusal(&self, count: impl Display) -> Error {
        let Self { most, what, advice, keys, is_lowered } = self;
        let (place, way_out) = if *is_lowered { (" in a browser", ", or use the desktop program") } else { ("", "") };
        let cause = format!("{count} {what} is past the limit of {most}{place}: {advice}{way_out}");
        Error::new(cause).about_keys(keys)
    }

    /// Refuses a count above the limit.
    pub fn check<N: TryInto<u64> + Display + Copy>(&self, count: N) -> Result<()> {
        if count.try_into().is_ok_and(|n| n <= self.most) { Ok(()) } else { Err(self.refusal(count)) }
    }

    /// Refuses a count that has passed the limit, and would have gone on.
    pub fn check_growing(&self, count: usize) -> Result<()> {
        self.check(count).map_err(|_| self.refusal(format_args!("over {}", self.most)))
    }

    /// Refuses an estimate above the limit. The estimate may be too large for an integer.
    pub fn check_estimate(&self, count: f64) -> Result<()> {
        match count {
            _ if count <= self.most as f64 => Ok(()),
            ..1e15 => Err(self.refusal(format_args!("{count:.0}"))),
            _ => Err(self.refusal(format_args!("{count:.1e}"))),
        }
    }
}
