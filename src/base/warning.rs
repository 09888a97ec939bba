//! What a person should know of work that has succeeded all the same.
//!
//! Any layer adds a [`Warning`] to the [`Warnings`] that its caller hands it. A warning holds only facts. It is put into
//! words where it is shown: by the command line, the viewer or a report.

use super::error::{Error, counted, quoted};
use super::numbers::brief;
use std::fmt;
use std::path::PathBuf;

/// A damaged file can give warnings without end, so only this many are kept of one.
const MOST_OF_A_FILE: usize = 8;

// Each case is easiest to read on one line.
#[rustfmt::skip]
#[derive(Debug, Clone, PartialEq)]
pub enum Warning {
    /// Another warning concerns the object at this index.
    OfObject(usize, Box<Warning>),
    /// Something failed, and something else was done in its place.
    FellBack { cause: Error, instead: &'static str },

    // Scenes and flags.
    GuessedEncoding(&'static str),
    /// A key or a flag changes nothing.
    Ignored { name: &'static str, reason: &'static str },
    /// No object has the key of a `--set`.
    UnknownSetting(String),
    /// Flags for geometry were given for the export of a scene file.
    NoGeometryWritten,
    /// A mesh was read again, and these things may now name other faces or points.
    MeshChanged(Vec<&'static str>),
    LeftOutOfLink(Vec<&'static str>),

    // Files of meshes.
    MaterialsLeftOut { names: String, cause: Error },
    UnknownMaterial(String),
    TextureLeftOut { name: String, cause: Error },
    SlicerSettingsLeftOut { part: String, cause: Error },
    NegativeVolumesLeftOut,
    PointsAndLinesLeftOut,
    UnknownTag(String),
    UnknownBoundaryRule,

    // Shapes.
    Repaired(Vec<Repair>),
    Triangulated { faces: usize, scheme: &'static str },
    /// A mesh was taken for a machined part.
    Creased { degrees: f64 },
    CreasesIgnored { scheme: &'static str },
    AbsentValence(usize),
    MaskOnlyRepeats,
    /// A hoisted curve is traced only to within this distance.
    LooseTracing(f64),
    TooManyCrossings,
    /// There is nothing to see, for this reason.
    Empty(&'static str),

    // Fits.
    TooFewFaces { asked: usize, needed: usize },
    FitFarOff { faults: Vec<FitFault>, has_detail: bool, is_wrapped: bool },
    ModelMissing(PathBuf),
    ModelDamaged(Error),
    DetailMissing { levels: usize, scheme: &'static str },

    // Exports and solids.
    PatternTooDeep { showing_depth: u32 },
    TinyPrint { format: &'static str, millimetres: f64 },
    /// The format's coordinates are up to `step` apart where the model lies.
    TooFewDigits { format: &'static str, step: f64 },
    HolesFillUp { depth: u32, open_depth: Option<u32> },
    LoosePieces { count: usize, largest_share: f64 },
    SealedCavities(usize),

    // Pictures and videos.
    OpaqueVideo,
    LeftoverFrames { count: usize, first: u32 },
}

/// One sort of repair to a mesh: what was done, and to how many of what.
#[derive(Debug, Clone, PartialEq)]
pub struct Repair {
    pub verb: &'static str,
    pub count: usize,
    pub one: &'static str,
    pub many: &'static str,
}

/// A way in which a fit is far off. Each number is a share of the model's own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FitFault {
    Distance(f64),
    SilhouetteOverlap(f64),
    Volume(f64),
}

impl Warning {
    /// Warns of the keys or flags that change nothing. Each case says whether it holds, and has a name and a reason.
    pub fn of_ignored<const N: usize>(cases: [(bool, &'static str, &'static str); N]) -> Vec<Self> {
        cases.into_iter().filter_map(|(holds, name, reason)| holds.then_some(Self::Ignored { name, reason })).collect()
    }

    /// Ties the warning to one of a scene's `count` objects. A single object needs no number.
    pub fn about_object(self, index: usize, count: usize) -> Self {
        if count > 1 { Self::OfObject(index, Box::new(self)) } else { self }
    }
}

/// The sink that warnings are gathered in. It keeps their order, and each one once.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    pub fn push(&mut self, warning: Warning) {
        if !self.contains(&warning) {
            self.0.push(warning);
        }
    }

    /// Adds a warning about a file's content, unless there are enough of those.
    pub fn push_of_file(&mut self, warning: Warning) {
        if self.len() < MOST_OF_A_FILE {
            self.push(warning);
        }
    }

    pub fn sentences(&self) -> Vec<String> {
        self.iter().map(Warning::to_string).collect()
    }
}

impl Extend<Warning> for Warnings {
    fn extend<I: IntoIterator<Item = Warning>>(&mut self, warnings: I) {
        warnings.into_iter().for_each(|warning| self.push(warning));
    }
}

impl std::ops::Deref for Warnings {
    type Target = [Warning];

    fn deref(&self) -> &[Warning] {
        &self.0
    }
}

impl fmt::Display for Warning {
    // One sentence to a case reads as a table.
    #[rustfmt::skip]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::OfObject(index, warning) => format!("object {}: {warning}", index + 1),
            Self::FellBack { cause, instead } => format!("{cause}, so {instead}"),

            Self::GuessedEncoding(name) =>
                format!("the file seems to be {name} text, and is read as that: save it as UTF-8, which TOML asks for"),
            Self::Ignored { name, reason } => format!("{name} is ignored: {reason}"),
            Self::UnknownSetting(key) => format!("--set {key} is ignored: no object has that key"),
            Self::NoGeometryWritten => "--as, --print, --thickness, --neck, --size-mm and --time are ignored: \
                they apply to geometry, not to a scene".into(),
            Self::MeshChanged(names) => format!("The mesh has other faces now, so check {}.", names.join(" and ")),
            Self::LeftOutOfLink(lost) =>
                format!("a link has no room for {}: to keep all, send the scene as a file", lost.join(" and ")),

            Self::MaterialsLeftOut { names, cause } =>
                format!("the materials of {} are left out: {cause}", quoted(names)),
            Self::UnknownMaterial(name) => format!("no MTL file has the material {}", quoted(name)),
            Self::TextureLeftOut { name, cause } => format!("the texture {} is left out: {cause}", quoted(name)),
            Self::SlicerSettingsLeftOut { part, cause } =>
                format!("the slicer's settings in {part} are not followed: {cause}"),
            Self::NegativeVolumesLeftOut => "negative volumes are left out, and cut no holes".into(),
            Self::PointsAndLinesLeftOut => "points and lines are left out".into(),
            Self::UnknownTag(name) => format!("the tag {} is not honoured", quoted(name)),
            Self::UnknownBoundaryRule => "the tag \"interpolateboundary\" is honoured only with 1 or 2".into(),

            Self::Repaired(repairs) => {
                let done = |own: &Repair| format!("{} {}", own.verb, counted(own.count, own.one, own.many));
                format!("repaired the mesh: {}", Vec::from_iter(repairs.iter().map(done)).join(", "))
            }
            Self::Triangulated { faces, scheme } =>
                format!("triangulated {} for {scheme}", counted(*faces, "face", "faces")),
            Self::Creased { degrees } => format!(
                "it looks machined, so edges that turn by more than {degrees}° stay sharp: --crease-angle 180 melts them"),
            Self::CreasesIgnored { scheme } => format!("{scheme} has no creases or sharp corners, so they are ignored"),
            Self::AbsentValence(valence) => format!("no smooth vertex has valence {valence}, so its weight is ignored"),
            Self::MaskOnlyRepeats => "the mask only repeats each point, so its limit is those points and no curve".into(),
            Self::LooseTracing(tolerance) => format!("the curve is so long that exports follow it only to {tolerance}"),
            Self::TooManyCrossings => "the crossings are too many to mark".into(),
            Self::Empty(reason) => reason.to_string(),

            Self::TooFewFaces { asked, needed } => format!(
                "{} too few for the model's holes, handles and parts, so the cage has {needed}",
                counted(*asked, "face is", "faces are")),
            Self::FitFarOff { faults, has_detail, is_wrapped } => {
                let advice = match (has_detail, is_wrapped) {
                    (false, _) => "--fit auto, or more faces",
                    (true, false) => "more faces, or --wrap",
                    (true, true) => "more faces, or fewer parts",
                };
                let faults = Vec::from_iter(faults.iter().map(FitFault::to_string)).join(", and ");
                format!("the fit is far off: {faults}. Try {advice}")
            }
            Self::ModelMissing(file) => format!("the model {} is missing, but the scene holds its cage", file.display()),
            Self::ModelDamaged(cause) => format!("the model cannot be read, but the scene holds its cage: {cause}"),
            Self::DetailMissing { levels, scheme } => format!(
                "the cage lacks {} of detail under {scheme}, which must be fitted to the model",
                counted(*levels, "level", "levels")),

            Self::PatternTooDeep { showing_depth } => format!(
                "at this depth the maps that are off do not show everywhere: that takes depth {showing_depth}"),
            Self::TinyPrint { format, millimetres } => format!(
                "{format} is in millimetres, so the model is {} mm long: give it a size", brief(*millimetres, 3)),
            Self::TooFewDigits { format, step } => format!(
                "{format} lacks the digits for this model: its coordinates come in steps of up to {step:.1e}. \
                 Write PLY or OBJ, or move the model to the origin"),
            Self::HolesFillUp { depth, open_depth } => {
                let advice = match open_depth {
                    Some(open) => format!("depth {open} keeps them all open"),
                    None => "fit a coarser cage, or raise the size".into(),
                };
                format!("the holes of depth {depth} are too small to print, and fill up: {advice}")
            }
            Self::LoosePieces { count, largest_share } => format!(
                "it falls into {count} loose pieces, of which the largest is {:.0}% of it: \
                 drop fewer maps, or wrap a model of several parts",
                (100.0 * largest_share).floor()),
            Self::SealedCavities(count) => format!(
                "it has {}, in which resin, powder or supports would stay: \
                 drop a map to open it, or export it without a thickness to fill it",
                counted(*count, "sealed cavity", "sealed cavities")),

            Self::OpaqueVideo =>
                "an MP4 cannot be transparent, so the background is drawn: WebM, GIF and PNG files can".into(),
            Self::LeftoverFrames { count, first } => format!(
                "the folder still holds {} of a longer video, from {first:05}.png on",
                counted(*count, "frame", "frames")),
        })
    }
}

impl fmt::Display for FitFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Distance(share) => write!(f, "it strays by {}% of the model's size", brief(100.0 * share, 2)),
            Self::SilhouetteOverlap(share) => {
                write!(f, "its outline overlaps the model's by only {:.0}%", 100.0 * share)
            }
            Self::Volume(share) => write!(f, "it has {:.0}% of the model's volume", 100.0 * share),
        }
    }
}
