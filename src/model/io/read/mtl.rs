//! The diffuse colours, textures and opacities of an OBJ file's materials.

use super::cutout::{CLEAR_SHARE, Opacity, OpacityMap};
use super::materials::{Materials, colour_of};
use super::text::{self, Words};
use crate::base::{Colour, Result, Warning};
use crate::model::texturing::{CornerColour, TextureId, TextureSampling, Wrap};
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The options of a map, with the most values that each takes.
const OPTIONS: [(&str, usize); 14] = [
    ("-blendu", 1),
    ("-blendv", 1),
    ("-bm", 1),
    ("-boost", 1),
    ("-cc", 1),
    ("-clamp", 1),
    ("-colorspace", 1),
    ("-imfchan", 1),
    ("-mm", 2),
    ("-o", 3),
    ("-s", 3),
    ("-t", 3),
    ("-texres", 1),
    ("-type", 1),
];
/// Programs write these for faces that have no material.
const NO_MATERIAL: [&str; 6] = ["", "(null)", "none", "default", "off", "initialshadinggroup"];
/// A name with one of these stands for an image for each unit square of uvs.
const TILED: [&str; 3] = ["<UDIM>", "<udim>", "<UVTILE>"];
/// Such images are looked for in this many columns and rows, where no face asks for them.
const USUAL_TILES: [i32; 2] = [10, 4];
/// The statements that name an image, besides those that begin with `map_`.
const OTHER_MAPS: [&str; 5] = ["bump", "decal", "disp", "norm", "refl"];

#[derive(Clone, PartialEq)]
struct Map {
    /// The file's path from the model's folder.
    file: String,
    /// The folder of the MTL file, from the model's.
    within: String,
    scale: [f64; 2],
    offset: [f64; 2],
    wrap: Wrap,
}

impl Map {
    /// Parses the rest of a map's line: a file name that may have spaces, with options before or after it.
    fn parse(line: &str, within: &str) -> Option<Self> {
        let mut map =
            Self { file: String::new(), within: within.into(), scale: [1.0; 2], offset: [0.0; 2], wrap: Wrap::Repeat };
        let (mut words, mut name) = (line.split_inclusive(char::is_whitespace).peekable(), String::new());
        while let Some(word) = words.next() {
            let Some(&(option, most)) = OPTIONS.iter().find(|(option, _)| *option == word.trim()) else {
                name += word;
                continue;
            };
            let mut values = Vec::new();
            while values.len() < most
                && let Some(value) =
                    words.next_if(|word| values.is_empty() || word.trim().is_empty() || text::is_float(word.trim()))
            {
                values.extend(Words::new(value));
            }
            let numbers = values.iter().filter_map(|word| text::number(word).ok());
            match option {
                "-s" => map.scale.iter_mut().zip(numbers).for_each(|(own, given)| *own = given),
                "-o" => map.offset.iter_mut().zip(numbers).for_each(|(own, given)| *own = given),
                "-clamp" if values == ["on"] => map.wrap = Wrap::Clamp,
                _ => {}
            }
        }
        map.file = name.trim().trim_matches('"').into();
        (!map.file.is_empty()).then_some(map)
    }

    /// Takes the reading of a line whose file is there.
    fn found(rest: &str, within: &str, materials: &Materials) -> Option<Self> {
        let [first, second] = text::readings_of_a_name(rest).map(|line| Self::parse(line, within));
        let is_there = |map: &Self| materials.find_file(within, &map.file).is_ok();
        second.filter(|second| is_there(second) && !first.as_ref().is_some_and(is_there)).or(first)
    }

    fn is_tiled(&self) -> bool {
        TILED.iter().any(|token| self.file.contains(token))
    }

    fn note_files(&self, materials: &mut Materials) {
        let [columns, rows] = if self.is_tiled() { USUAL_TILES } else { [1, 1] };
        for square in (0..rows).flat_map(|row| (0..columns).map(move |column| [column, row])) {
            materials.note_file("", &self.image(square, materials).0);
        }
    }

    /// Returns the path from the model's folder, and the sampling, of the image for a unit square of uvs.
    fn image(&self, [column, row]: [i32; 2], materials: &Materials) -> (String, TextureSampling) {
        let udim = (1001 + column + 10 * row).to_string();
        let names = [udim.clone(), udim, format!("u{}_v{}", column + 1, row + 1)];
        let name = TILED.iter().zip(names).fold(self.file.clone(), |file, (token, name)| file.replace(token, &name));
        let sampling =
            TextureSampling { wrap: [if self.is_tiled() { Wrap::Clamp } else { self.wrap }; 2], ..Default::default() };
        (materials.find_file(&self.within, &name).map_or(name, |(found, _)| found), sampling)
    }
}

#[derive(Clone, Default)]
struct Entry {
    colour: Option<Colour>,
    map: Option<Map>,
    /// The values of `d` and of `Tr`, which counts only without `d`.
    opacity: Option<f64>,
    transparency: Option<f64>,
    opacity_map: Option<Map>,
}

pub struct Library {
    entries: FxHashMap<String, Entry>,
    /// The encoding of the OBJ file.
    encoding: &'static Encoding,
    lacks_a_file: bool,
    /// The materials that have been used, which keep their images at hand.
    in_use: Vec<UsedMaterial>,
    numbers: FxHashMap<String, usize>,
}

/// A material that is in use.
#[derive(Default)]
pub struct UsedMaterial {
    entry: Entry,
    images: FxHashMap<[i32; 2], Rc<Images>>,
}

/// What a material has on one unit square of uvs.
pub struct Images {
    pub texture: Option<TextureId>,
    pub opacity: Option<Arc<Opacity>>,
}

impl UsedMaterial {
    pub fn colour(&self) -> Option<Colour> {
        self.entry.colour
    }

    /// Returns the images of a face, and turns its uvs into corners on those. A texture stands in place of the colour,
    /// which exporters leave at some grey.
    pub fn images(
        &mut self,
        uvs: &[[f64; 2]],
        materials: &mut Materials,
    ) -> (Rc<Images>, impl Fn(&[f64; 2]) -> CornerColour + use<>) {
        let map = self.entry.map.as_ref().or(self.entry.opacity_map.as_ref());
        let (scale, offset) = map.map_or(([1.0; 2], [0.0; 2]), |map| (map.scale, map.offset));
        let mapped = move |uv: &[f64; 2], axis: usize| uv[axis] * scale[axis] + offset[axis];
        let square_along = |axis: usize| {
            (uvs.iter().map(|uv| mapped(uv, axis)).sum::<f64>() / uvs.len() as f64).clamp(0.0, 999.0) as i32
        };
        let square = if map.is_some_and(Map::is_tiled) { [0, 1].map(square_along) } else { [0; 2] };
        let images = self.images.entry(square).or_insert_with(|| Rc::new(self.entry.images(square, materials))).clone();
        (images, move |uv| CornerColour::from_below([0, 1].map(|axis| mapped(uv, axis) - f64::from(square[axis]))))
    }
}

impl Entry {
    fn images(&self, square: [i32; 2], materials: &mut Materials) -> Images {
        let factor = self.opacity.or(self.transparency.map(|own| 1.0 - own)).unwrap_or(1.0) as f32;
        let [diffuse, of_opacity] =
            [&self.map, &self.opacity_map].map(|map| Some(map.as_ref()?.image(square, materials)));
        let of_opacity = of_opacity.filter(|_| materials.cuts_out);
        let is_shared = of_opacity.as_ref().zip(diffuse.as_ref()).is_some_and(|(own, other)| own.0 == other.0);
        let cutoff = is_shared.then_some(CLEAR_SHARE);
        let texture = diffuse.and_then(|(name, sampling)| materials.texture_in_file(&name, sampling.cut_at(cutoff)));
        let map = if is_shared {
            // Some programs name the diffuse map twice, whether it has an alpha or not.
            texture
                .map(|texture| materials.decoded[texture].clone())
                .filter(|map| map.has_alpha())
                .map(OpacityMap::Alpha)
        } else {
            let map = of_opacity.and_then(|(name, sampling)| materials.map_in_file(&name, sampling));
            map.map(|map| if map.has_alpha() { OpacityMap::Alpha(map) } else { OpacityMap::Grey(map) })
        };
        // A map stands in place of the factor, which exporters leave at 0 or 1.
        let cutoff = if self.opacity_map.is_some() { CLEAR_SHARE } else { Opacity::cutoff_if_blended(factor) };
        let is_cut = materials.cuts_out && (map.is_some() || cutoff > 1.0);
        Images { texture, opacity: is_cut.then(|| Arc::new(Opacity { map, cutoff })) }
    }
}

/// The ways to part what an `mtllib` statement names: one file with spaces in its name, or several of either sort.
fn lists_of_files(names: &str) -> [Vec<&str>; 3] {
    let ends =
        names.to_ascii_lowercase().match_indices(".mtl").map(|(at, ending)| at + ending.len()).collect::<Vec<_>>();
    let by_ending = [0].iter().chain(&ends).zip(&ends).map(|(&start, &end)| &names[start..end]);
    [vec![names], by_ending.collect(), Words::new(names).collect()].map(|list| {
        list.into_iter().map(|name| name.trim_matches(|own: char| own == '"' || own.is_whitespace())).collect()
    })
}

impl Library {
    pub fn new(encoding: &'static Encoding) -> Self {
        let (entries, numbers) = Default::default();
        Self { entries, encoding, lacks_a_file: false, in_use: vec![UsedMaterial::default()], numbers }
    }

    /// Reads what an `mtllib` statement names.
    pub fn add_files(&mut self, rest: &str, materials: &mut Materials) {
        let readings = text::readings_of_a_name(rest);
        let is_any_there = |names: &Vec<&str>| names.iter().any(|name| materials.find_file("", name).is_ok());
        for name in readings.into_iter().flat_map(lists_of_files).find(is_any_there).unwrap_or(vec![readings[0]]) {
            if let Err(cause) = self.add(name, materials) {
                materials.warnings.push_of_file(Warning::MaterialsLeftOut { names: name.into(), cause });
                self.lacks_a_file = true;
            }
        }
    }

    /// A material that an earlier file has keeps whatever this file does not say of it.
    fn add(&mut self, file: &str, materials: &mut Materials) -> Result<()> {
        let (file, _) = materials.find_file("", file)?;
        let (bytes, within) = (materials.read_file(&file)?, file.trim_end_matches(|own| own != '/'));
        let (text, encoding) = text::read(&bytes)?;
        // Blender writes linear light, and names itself in the first line.
        let is_linear = text.lines().next().is_some_and(|line| line.starts_with('#') && line.contains("Blender"));
        let (mut name, mut other_names, mut own) = ("", Vec::new(), FxHashMap::<&str, Entry>::default());
        for line in text::lines(&text, '\0') {
            let (keyword, rest) = text::first_word(line.text);
            let (keyword, readings) = (keyword.to_ascii_lowercase(), text::readings_of_a_name(rest));
            if keyword == "newmtl" {
                name = readings[0];
                other_names.push(readings);
            }
            let entry = own.entry(name).or_insert_with(|| self.entries.get(name).cloned().unwrap_or_default());
            let mut words = Words::new(readings[1]);
            if (keyword.starts_with("map_") || OTHER_MAPS.contains(&keyword.as_str()))
                && let Some(map) = Map::found(rest, within, materials)
            {
                map.note_files(materials);
            }
            match keyword.as_str() {
                "kd" => entry.colour = diffuse_colour(words, is_linear),
                "d" => entry.opacity = words.channel(),
                "tr" => entry.transparency = words.channel(),
                "map_kd" => entry.map = Map::found(rest, within, materials).or(entry.map.take()),
                "map_d" => entry.opacity_map = Map::found(rest, within, materials),
                _ => {}
            }
        }
        for [name, other] in other_names {
            // One short name may be all that the OBJ file's encoding was guessed from. The same bytes match anyway.
            let as_in_obj = self.encoding.decode(&encoding.encode(name).0).0.into_owned();
            for alias in [as_in_obj, other.into()] {
                self.entries.entry(alias).or_insert_with(|| own[name].clone());
            }
            self.entries.insert(name.into(), own[name].clone());
        }
        Ok(())
    }

    /// Returns the number of the material that a `usemtl` statement names. Number 0 is no material.
    pub fn number_of(&mut self, rest: &str, materials: &mut Materials) -> usize {
        let readings = text::readings_of_a_name(rest);
        let Some((name, entry)) = readings.iter().find_map(|name| self.entries.get_key_value(*name)) else {
            if !self.lacks_a_file && !NO_MATERIAL.contains(&readings[0].to_lowercase().as_str()) {
                materials.warnings.push_of_file(Warning::UnknownMaterial(readings[0].into()));
            }
            return 0;
        };
        *self.numbers.entry(name.clone()).or_insert_with(|| {
            self.in_use.push(UsedMaterial { entry: entry.clone(), ..UsedMaterial::default() });
            self.in_use.len() - 1
        })
    }

    pub fn material(&mut self, number: usize) -> &mut UsedMaterial {
        &mut self.in_use[number]
    }
}

/// One number stands for all three channels.
fn diffuse_colour(mut words: Words, is_linear: bool) -> Option<Colour> {
    let first = words.channel()?;
    let channels = words.channel().zip(words.channel()).map_or([first; 3], |(green, blue)| [first, green, blue]);
    Some(if is_linear { Colour::from_linear(channels.map(|channel| channel as f32)) } else { colour_of(channels, 1.0) })
}
