//! Gathers a file's colours and textures. Whatever is wrong with those is a warning, since the shape is still good.

use super::content::MeshFile;
use super::disk;
use crate::attractor::mesh::Polygons;
use crate::base::{Colour, Result, Warning, Warnings, bail, ensure, limits, platform};
use crate::model::texturing::{CornerColour, ModelColours, TextureId, TextureImage, TextureSampling};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::path::{Path, PathBuf};

pub struct Materials<'a> {
    /// The folder that holds the model.
    folder: &'a Path,
    pub colours: ModelColours,
    /// The textures by name and sampling. One that could not be read is `None`.
    textures: FxHashMap<(String, TextureSampling), Option<TextureId>>,
    texels: usize,
    files: Vec<PathBuf>,
    pub warnings: Warnings,
}

impl<'a> Materials<'a> {
    pub fn new(folder: &'a Path) -> Self {
        let (colours, textures) = Default::default();
        Self { folder, colours, textures, texels: 0, files: Vec::new(), warnings: Warnings::default() }
    }

    /// Reads a file that the model names. A path from its author's machine is followed no further than its last name.
    pub fn read_file(&mut self, name: &str) -> Result<Vec<u8>> {
        let name = name.replace('\\', "/");
        let last = name.rsplit('/').next().unwrap_or_default();
        ensure!(disk::is_relative(last), "{}", platform::NOT_BESIDE_THE_MODEL);
        let own = disk::is_relative(&name).then(|| name.clone());
        let mut candidates = own.into_iter().chain([last.into(), format!("textures/{last}")]);
        let found = |candidate: String| platform::find_file(self.folder, &candidate);
        let Some(path) = candidates.find_map(found) else { bail!("{}", platform::NOT_BESIDE_THE_MODEL) };
        let bytes = disk::bytes(&path)?;
        self.files.push(path);
        Ok(bytes)
    }

    pub fn texture_in_file(&mut self, name: &str, sampling: TextureSampling) -> Option<TextureId> {
        self.texture(name, sampling, |materials| materials.read_file(name))
    }

    /// Returns a texture, or warns that it is left out. `image` is called once for each name and sampling.
    pub fn texture(
        &mut self,
        name: &str,
        sampling: TextureSampling,
        image: impl FnOnce(&mut Self) -> Result<Vec<u8>>,
    ) -> Option<TextureId> {
        let key = (name.to_owned(), sampling);
        if let Some(&known) = self.textures.get(&key) {
            return known;
        }
        let added = image(self).and_then(|bytes| self.add(TextureImage::new(bytes, sampling)));
        let last = name.rsplit(['/', '\\']).next().unwrap_or(name);
        if let Err(cause) = &added {
            self.warnings.push_of_file(Warning::TextureLeftOut { name: last.into(), cause: cause.clone() });
        }
        *self.textures.entry(key).or_insert(added.ok())
    }

    fn add(&mut self, image: TextureImage) -> Result<TextureId> {
        limits::TEXELS.check_growing(self.texels)?;
        self.texels += image.decoded()?.mipmaps[0].pixels.len();
        limits::TEXELS.check(self.texels)?;
        self.colours.add_texture(image)
    }

    /// Gives a face its texture if every corner has a uv, or else its plain colours if every corner has one.
    pub fn colour_face(
        &mut self,
        faces: &Polygons,
        face: usize,
        texture: Option<TextureId>,
        textured: impl Iterator<Item = Option<CornerColour>>,
        plain: impl Iterator<Item = Option<Colour>>,
    ) {
        if let Some(corners) = texture.and_then(|_| textured.collect::<Option<SmallVec<[_; 4]>>>()) {
            self.colours.set_face(faces, face, corners, texture);
        } else if let Some(colours) = plain.collect::<Option<SmallVec<[_; 4]>>>() {
            self.colours.set_face(faces, face, colours.into_iter().map(CornerColour::plain), None);
        }
    }

    /// Gives a mesh all that was gathered.
    pub fn finish(self, mut mesh: MeshFile) -> MeshFile {
        mesh.warnings.extend(self.warnings.iter().cloned());
        let colours = Some(self.colours).filter(|colours| !colours.is_blank(&mesh.faces));
        MeshFile { colours, companions: self.files, ..mesh }
    }
}

/// Converts sRGB channels that run up to `full`.
pub fn colour_of(channels: [f64; 3], full: f64) -> Colour {
    Colour(channels.map(|channel| (channel / full * 255.0).round() as u8))
}

/// Guesses the value of a full channel where a format does not say: 1, or 255 if any channel is beyond that.
pub fn full_channel<'a>(colours: impl IntoIterator<Item = &'a [f64; 3]>) -> f64 {
    const ROUNDED_ONE: f64 = 1.5;
    if colours.into_iter().flatten().any(|&channel| channel > ROUNDED_ONE) { 255.0 } else { 1.0 }
}
