//! The diffuse colours and textures of an OBJ file's materials.

use super::materials::{Materials, colour_of};
use super::text::{self, Words};
use crate::base::{Colour, Result, Warning};
use crate::model::texturing::{CornerColour, TextureId, TextureSampling, Wrap};
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
struct DiffuseMap {
    file: String,
    scale: [f64; 2],
    offset: [f64; 2],
    wrap: Wrap,
}

impl DiffuseMap {
    /// Parses the rest of a `map_Kd` line: options, and then a file name that may have spaces.
    fn parse(mut rest: &str) -> Self {
        let mut map = Self { scale: [1.0; 2], ..Self::default() };
        let split = |text| str::split_once(text, char::is_whitespace).map(|(word, rest)| (word, rest.trim_start()));
        while let Some((option, after)) = split(rest).filter(|(word, _)| word.starts_with('-')) {
            let mut values = Vec::new();
            rest = after;
            while let Some((word, after)) = split(rest).filter(|(word, _)| values.is_empty() || text::is_float(word)) {
                values.push(word);
                rest = after;
            }
            let numbers = values.iter().filter_map(|word| text::number(word).ok());
            match option {
                "-s" => map.scale.iter_mut().zip(numbers).for_each(|(own, given)| *own = given),
                "-o" => map.offset.iter_mut().zip(numbers).for_each(|(own, given)| *own = given),
                "-clamp" if values == ["on"] => map.wrap = Wrap::Clamp,
                _ => {}
            }
        }
        Self { file: rest.trim_matches('"').into(), ..map }
    }
}

#[derive(Clone, Default)]
struct Entry {
    colour: Option<Colour>,
    map: Option<DiffuseMap>,
}

pub struct Library {
    entries: FxHashMap<String, Entry>,
    /// The encoding of the OBJ file.
    encoding: &'static Encoding,
}

/// A material that is in use.
#[derive(Default)]
pub struct Diffuse {
    pub colour: Option<Colour>,
    pub texture: Option<TextureId>,
    map: DiffuseMap,
}

impl Diffuse {
    /// A texture stands in place of the colour, which exporters leave at some grey.
    pub fn textured_corner(&self, uv: [f64; 2]) -> CornerColour {
        CornerColour::from_below([0, 1].map(|axis| uv[axis] * self.map.scale[axis] + self.map.offset[axis]))
    }
}

impl Library {
    pub fn new(encoding: &'static Encoding) -> Self {
        Self { entries: FxHashMap::default(), encoding }
    }

    /// Reads what an `mtllib` statement names: one file with spaces in its name, or several.
    pub fn add_files(&mut self, names: &str, materials: &mut Materials) {
        let mut files = vec![materials.read_file(names.trim_matches('"'))];
        if files[0].is_err() {
            let several: Vec<_> =
                Words::new(names).map(|name| materials.read_file(name)).filter(Result::is_ok).collect();
            if !several.is_empty() {
                files = several;
            }
        }
        for cause in files.into_iter().filter_map(|file| file.and_then(|bytes| self.add(&bytes)).err()) {
            materials.warnings.push_of_file(Warning::MaterialsLeftOut { names: names.into(), cause });
        }
    }

    /// A material that an earlier file has keeps whatever this file does not say of it.
    fn add(&mut self, bytes: &[u8]) -> Result<()> {
        let (text, encoding) = text::read(bytes)?;
        let mut name = "";
        let mut own = FxHashMap::<&str, Entry>::default();
        for line in text::lines(&text, '#') {
            let (keyword, rest) = text::first_word(line.text);
            let entry = own.entry(name).or_insert_with(|| self.entries.get(name).cloned().unwrap_or_default());
            match keyword.to_ascii_lowercase().as_str() {
                "newmtl" => name = rest,
                "kd" => entry.colour = Words::new(rest).channels().map(|channels| colour_of(channels, 1.0)),
                "map_kd" if !rest.is_empty() => entry.map = Some(DiffuseMap::parse(rest)),
                _ => {}
            }
        }
        for (name, entry) in own {
            // One short name may be all that the OBJ file's encoding was guessed from. The same bytes match anyway.
            let as_in_obj = self.encoding.decode(&encoding.encode(name).0).0.into_owned();
            self.entries.entry(as_in_obj).or_insert_with(|| entry.clone());
            self.entries.insert(name.into(), entry);
        }
        Ok(())
    }

    pub fn material(&self, name: &str, materials: &mut Materials) -> Diffuse {
        let Entry { colour, map } = self.entries.get(name).cloned().unwrap_or_default();
        let texture = |map: &DiffuseMap| {
            materials.texture_in_file(&map.file, TextureSampling { wrap: [map.wrap; 2], ..TextureSampling::default() })
        };
        Diffuse { colour, texture: map.as_ref().and_then(texture), map: map.unwrap_or_default() }
    }
}
