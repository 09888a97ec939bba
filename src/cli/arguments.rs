//! The commands and their flags. A malformed value is a usage error, while a value past a limit is bad input.

use crate::attractor::ifs::subset::pattern::{MapNumbers, parse_words};
use crate::attractor::schemes::Scheme;
use crate::base::Choices;
use crate::model::io::write::FORMATS;
use crate::model::io::{extension, with_home};
use crate::output::export::{self, Form};
use crate::output::record::Format;
use crate::picture::RendererChoice;
use crate::scene::document::{NamedLook, Quality, Setting, Up};
use crate::scene::evaluate::{Animation, Overrides};
use crate::scene::objects::types::mesh::Faces;
use clap::builder::{PathBufValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use std::num::{IntErrorKind, NonZero};
use std::ops::Range;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  limitset                                           open the viewer
  limitset model.obj --scheme loop --off 4           cover a mesh in gaskets
  limitset torus --never 3-1                         keep map 1 out of map 3
  limitset model.glb --fit auto --preset gasket      large gaskets, in its own colours
  limitset render bicubic-carpet -o carpet.png       draw a still
  limitset record teapot.bpt --off 4 -o teapot.mp4   record a turntable
  limitset export torus --depth 4 -o torus.ply       write the exact limit surface
  limitset link torus --off 1                        print a link to the web page
  limitset list                                      name the built-in scenes

INPUT is a built-in scene, a scene file (.toml), a mesh (.obj .off .ply .stl .gltf .glb .3mf),
Bézier patches (.bpt .newell), a Fractint file (.ifs), a PNG that limitset rendered, or a link.";

/// Subdivision surfaces as attractors of iterated function systems
#[derive(Parser)]
#[command(name = "limitset", version, after_help = EXAMPLES, subcommand_precedence_over_arg = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Verb>,
    /// What to open in the viewer
    pub input: Option<PathBuf>,
    #[command(flatten)]
    pub flags: InputFlags,
}

#[derive(Args)]
#[command(next_help_heading = "With any input")]
pub struct InputFlags {
    /// The subdivision scheme of a mesh [default: loop for triangles, else catmull-clark]
    #[arg(long, global = true, value_parser = one_of::<Scheme>())]
    scheme: Option<Scheme>,
    /// Take a mesh as the surface wanted, and find a cage of about N faces for it; "auto" also chooses the next two
    #[arg(long, global = true, value_name = "N", value_parser = faces)]
    fit: Option<Faces>,
    /// Add L levels of the model's fine shape to the fitted cage, from 0 to 5
    #[arg(long, global = true, value_name = "L")]
    detail: Option<usize>,
    /// Fit the outer skin of all the model's parts, as one closed body
    #[arg(long, global = true)]
    wrap: bool,
    /// Keep the edges of a mesh sharp where its faces turn by more than A degrees
    #[arg(long, global = true, value_name = "A", value_parser = not_negative)]
    crease_angle: Option<f64>,
    /// The maps that "info" lists under this name, such as gasket or carpet
    #[arg(long, global = true, value_name = "NAME", conflicts_with_all = ["off", "power"])]
    preset: Option<String>,
    /// How often the maps are applied [default: by pixel size]
    #[arg(long, global = true, value_name = "D", value_parser = not_negative)]
    depth: Option<f64>,
    /// The maps to switch off, counted from 1, or "none"
    #[arg(long, global = true, value_name = "1,3", value_parser = map_list)]
    off: Option<MapList>,
    /// Words of maps that no address may contain, coarsest map first, or "none"
    #[arg(long, global = true, value_name = "3-1,2-2-4", value_parser = parse_words)]
    never: Option<WordList>,
    /// Make the words of length K the maps
    #[arg(long, global = true, value_name = "K")]
    power: Option<NonZero<u32>>,
    /// The entry of a .ifs file
    #[arg(long, global = true, value_name = "NAME")]
    entry: Option<String>,
    /// The axis that points up [default: z for patches, STL and 3MF, else y]
    #[arg(long, global = true, value_name = "AXIS", value_parser = one_of::<Up>())]
    up: Option<Up>,
    /// The light, material and colours
    #[arg(long, global = true, value_name = "NAME", value_parser = one_of::<NamedLook>())]
    look: Option<NamedLook>,
    /// Set any key of the scene, such as look.ghost=false; give it again for more
    #[arg(long = "set", global = true, value_name = "KEY=VALUE")]
    settings: Vec<Setting>,
    /// What draws the pictures [default: auto in the viewer, cpu for render and record]
    #[arg(long, global = true, value_name = "NAME", value_parser = one_of::<RendererChoice>())]
    pub renderer: Option<RendererChoice>,
    /// How many threads work [default: one per core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZero<usize>>,
}

impl InputFlags {
    pub fn overrides(self) -> Overrides {
        Overrides {
            look: self.look,
            settings: self.settings,
            scheme: self.scheme,
            fit: self.fit,
            detail: self.detail,
            wrap: self.wrap,
            crease_angle: self.crease_angle,
            entry: self.entry,
            up: self.up,
            preset: self.preset,
            power: self.power.map(NonZero::get),
            off: self.off,
            never: self.never,
            depth: self.depth,
        }
    }
}

#[derive(Subcommand)]
pub enum Verb {
    /// Open the viewer (the default)
    View {
        /// A built-in scene or a file
        input: Option<PathBuf>,
    },
    /// Draw a still
    #[command(
        after_help = "Examples:\n  limitset render loop-gasket -o gasket.png\n  limitset render model.obj --off 4 --zoom 1e9 -o close.png"
    )]
    Render(Render),
    /// Record the timeline, or a turntable if there is none
    #[command(
        after_help = "Examples:\n  limitset record torus --animate dissolve -o torus.mp4\n  limitset record torus --frames 0..60 -o frames/"
    )]
    Record(Record),
    /// Write the geometry, or the scene
    #[command(
        after_help = "Examples:\n  limitset export koch -o koch.svg\n  limitset export icosahedron --print -o ball.3mf\n  limitset export scan.ply --fit auto -o scan.toml"
    )]
    Export(Export),
    /// Describe the system: maps, eigenvalues, convergence and dimension
    Info {
        /// A built-in scene or a file
        input: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Time the evaluation of all vertices at a depth, the frames of a video, or the viewer
    #[command(
        after_help = "Examples:\n  limitset bench torus --depth 6\n  limitset bench genus-two --video --animate wave --renderer gpu"
    )]
    Bench(Bench),
    /// Print a link that opens the scene on the web page
    Link {
        /// A built-in scene or a file
        input: PathBuf,
        /// The address of the page [default: $LIMITSET_SITE, or else the one that this program was built with]
        #[arg(long, value_name = "URL", value_parser = site)]
        site: Option<String>,
    },
    /// Name the built-in scenes
    List,
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the manual pages into a folder, for a package
    #[command(hide = true)]
    Manual { folder: PathBuf },
}

/// What stills and videos share.
#[derive(Args)]
pub struct PictureFlags {
    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1920x1080", value_parser = size)]
    pub size: [u32; 2],
    /// Magnify. Without --look-at it closes in on a point of the attractor
    #[arg(long, value_name = "F", value_parser = positive)]
    pub zoom: Option<f64>,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub look_at: Option<[f64; 3]>,
    /// 1, 4 or 16 samples per pixel [default: the scene's, or normal]
    #[arg(long, value_parser = one_of::<Quality>())]
    pub quality: Option<Quality>,
    /// Leave the background transparent, in all formats but MP4
    #[arg(long)]
    pub transparent: bool,
}

#[derive(Args)]
pub struct Render {
    /// A built-in scene or a file
    pub input: PathBuf,
    /// A .png file
    #[arg(short, long, allow_hyphen_values = true, value_parser = ending_in(vec!["png"]))]
    pub output: PathBuf,
    /// The moment of the timeline
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = not_negative)]
    pub time: f64,
    #[command(flatten)]
    pub picture: PictureFlags,
}

#[derive(Args)]
pub struct Record {
    /// A built-in scene or a file
    pub input: PathBuf,
    /// A .mp4, .webm or .gif file, or DIR/ for numbered PNG files
    #[arg(short, long, allow_hyphen_values = true, value_parser = output_path().try_map(|path| Format::of(&path).map(|_| path)))]
    pub output: PathBuf,
    /// Keep the frames of this video that the folder holds already
    #[arg(long)]
    pub resume: bool,
    #[command(flatten)]
    pub video: VideoFlags,
}

/// What a video and its timing share.
#[derive(Args)]
pub struct VideoFlags {
    /// The length; a timeline is stretched to it [default: the scene's, or 8]
    #[arg(long, value_name = "S", value_parser = positive)]
    pub seconds: Option<f64>,
    /// Frames per second [default: the scene's, or 30]
    #[arg(long, value_name = "N", value_parser = positive)]
    pub fps: Option<f64>,
    /// Only the frames from A up to, but not including, B
    #[arg(long, value_name = "A..B", value_parser = frames)]
    pub frames: Option<Range<u32>>,
    /// Add an animation that needs no keyframes; give it again to combine them
    #[arg(long, value_name = "NAME", value_parser = one_of::<Animation>())]
    pub animate: Vec<Animation>,
    #[command(flatten)]
    pub picture: PictureFlags,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("of_a_video").multiple(true).requires("is_video").args(
    ["seconds", "fps", "frames", "animate", "size", "zoom", "look_at", "quality", "transparent"]
))]
pub struct Bench {
    /// A built-in scene or a file
    pub input: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Measure the viewer's frame rate instead: empty, orbiting and dragging
    #[arg(long)]
    pub window: bool,
    /// Time the frames that "record" would draw instead, with no encoder and no readback
    #[arg(long = "video", conflicts_with = "window")]
    pub is_video: bool,
    #[command(flatten, next_help_heading = "With --video")]
    pub video: VideoFlags,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("solid").multiple(true))]
pub struct Export {
    /// A built-in scene or a file
    pub input: PathBuf,
    #[arg(short, long, allow_hyphen_values = true, value_parser = ending_in([export::extensions(), vec!["toml"]].concat()))]
    #[arg(help = format!("A .{} file, or .toml for the scene that the flags make", export::extensions().join(", .")))]
    #[arg(long_help = export_formats())]
    pub output: PathBuf,
    /// What to write [default: surface, where the system has tiles]
    #[arg(long = "as", value_name = "FORM", value_parser = one_of::<Form>())]
    pub form: Option<Form>,
    /// Make a solid for a slicer: upright on the bed, 80 mm long, 2 mm thick, with necks of 1.2 mm and holes that print
    #[arg(long, group = "solid")]
    pub print: bool,
    /// Make a closed solid of this thickness, in the units of the output
    #[arg(long, value_name = "T", value_parser = positive, group = "solid")]
    pub thickness: Option<f64>,
    /// The least width of the necks between its tiles [default: the thickness, or what the tiles allow]
    #[arg(long, value_name = "W", value_parser = positive, requires = "solid")]
    pub neck: Option<f64>,
    /// Scale the output to millimetres, with this many along its longest side
    #[arg(long, value_name = "MM", value_parser = positive)]
    pub size_mm: Option<f64>,
    /// The moment of the timeline
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = not_negative)]
    pub time: f64,
}

// These have names because clap takes a plain `Vec` for a flag that is given several times.
type MapList = Vec<usize>;
type WordList = Vec<MapNumbers>;

type Parsed<T> = Result<T, String>;

fn number(text: &str) -> Parsed<f64> {
    crate::model::io::read::text::number(text.trim()).map_err(|error| error.to_string())
}

fn not_negative(text: &str) -> Parsed<f64> {
    Some(number(text)?).filter(|&value| value >= 0.0).ok_or_else(|| "it cannot be negative".into())
}

fn positive(text: &str) -> Parsed<f64> {
    Some(number(text)?).filter(|&value| value > 0.0).ok_or_else(|| "it must be more than 0".into())
}

/// Parses a count. One that overflows saturates, so that the limits then refuse it by name.
fn count(text: &str) -> Option<u32> {
    match text.trim().parse::<u32>() {
        Ok(count) => Some(count),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Some(u32::MAX),
        Err(_) => None,
    }
}

fn faces(text: &str) -> Parsed<Faces> {
    match count(text) {
        Some(faces) if faces > 0 => Ok(Faces::About(faces as usize)),
        _ if text == Faces::AUTO => Ok(Faces::Auto),
        _ => Err("write a number of faces above 0, or auto".into()),
    }
}

fn map_list(text: &str) -> Parsed<MapList> {
    let words = text.split(',').filter(|word| !matches!(word.trim(), "" | "none"));
    let maps: Option<Vec<usize>> = words.map(|word| count(word).map(|number| number as usize)).collect();
    maps.ok_or_else(|| "write map numbers with commas between them, such as 1,3".into())
}

fn size(text: &str) -> Parsed<[u32; 2]> {
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([count(width)?, count(height)?]));
    sides.filter(|sides| !sides.contains(&0)).ok_or_else(|| "write a width and a height, such as 1280x720".into())
}

fn point(text: &str) -> Parsed<[f64; 3]> {
    match text.split(',').map(number).collect::<Parsed<Vec<_>>>()?[..] {
        [x, y] => Ok([x, y, 0.0]),
        [x, y, z] => Ok([x, y, z]),
        _ => Err("write three coordinates, such as 0.5,0,1".into()),
    }
}

fn frames(text: &str) -> Parsed<Range<u32>> {
    let range = text.split_once("..").and_then(|(first, end)| Some(count(first)?..count(end)?));
    range
        .filter(|range| !range.is_empty())
        .ok_or_else(|| "write the first frame and the one after the last, such as 0..60".into())
}

fn export_formats() -> String {
    let lines = FORMATS.iter().map(|format| format!("- .{}:  {}\n", format.extension, format.help));
    format!(
        "The file, whose ending chooses the format\n\n{}- .toml: The scene that the flags make",
        String::from_iter(lines)
    )
}

/// Expands `~`, since not every shell does, and none does after `--output=`.
fn output_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(|path| with_home(&path))
}

fn ending_in(extensions: Vec<&'static str>) -> impl TypedValueParser<Value = PathBuf> {
    output_path().try_map(move |path| {
        if extensions.contains(&extension(&path).as_str()) {
            Ok(path)
        } else {
            Err(format!("the name must end in .{}", extensions.join(", .")))
        }
    })
}

fn one_of<T: Choices + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let names = T::CHOICES.iter().map(|choice| PossibleValue::new(choice.name).help(choice.help));
    let named =
        |name: String| T::CHOICES.iter().find(|choice| choice.name == name).map(|choice| choice.value).ok_or("unknown");
    PossibleValuesParser::new(names).try_map(named)
}

fn site(text: &str) -> Parsed<String> {
    let is_plain = !text.contains(|letter: char| letter.is_whitespace() || letter.is_control());
    let is_address = is_plain && ["http://", "https://"].iter().any(|scheme| text.starts_with(scheme));
    if is_address { Ok(text.into()) } else { Err("it must be an address such as https://example.org/limitset/".into()) }
}
