//! Gathers a file's colours and textures. Whatever is wrong with those is a warning, since the shape is still good.

use super::content::{Interpretation, MeshFile};
use super::cutout::{self, AlphaCorner, AlphaFace, Opacity};
use super::disk;
use crate::attractor::mesh::Polygons;
use crate::base::{Colour, Result, Warning, Warnings, bail, ensure, platform};
use crate::model::texturing::{
    CornerColour, ModelColours, TexelBudget, Texture, TextureId, TextureImage, TextureSampling,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// MeshLab takes this in a texture's name for the name of the model's own file.
const OWN_NAME: &str = "<this>";

pub struct Materials<'a> {
    /// The model's own file.
    model: &'a Path,
    /// Whether what a material cuts out or makes clear is taken away.
    pub cuts_out: bool,
    pub colours: ModelColours,
    /// The textures by name and sampling. One that could not be read is `None`.
    textures: FxHashMap<(String, TextureSampling), Option<TextureId>>,
    pub decoded: Vec<Arc<Texture>>,
    budget: TexelBudget,
    /// The maps of opacity are let go once the faces are cut, and so have a budget of their own.
    maps: FxHashMap<(String, TextureSampling), Option<Arc<Texture>>>,
    budget_of_maps: TexelBudget,
    alpha_faces: Vec<AlphaFace>,
    files: Vec<PathBuf>,
    pub warnings: Warnings,
}

impl<'a> Materials<'a> {
    pub fn new(model: &'a Path, interpretation: Interpretation) -> Self {
        let (colours, textures, decoded, budget, maps, budget_of_maps, alpha_faces, files, warnings) =
            Default::default();
        let cuts_out = interpretation == Interpretation::AsShown;
        Self { model, cuts_out, colours, textures, decoded, budget, maps, budget_of_maps, alpha_faces, files, warnings }
    }

    /// Finds a file that the model names, and returns its path from the model's folder and its full path. It is looked
    /// for from the folder `within` that first. A path from its author's machine is followed no further than its last name.
    pub fn find_file(&self, within: &str, name: &str) -> Result<(String, PathBuf)> {
        let name =
            name.replace('\\', "/").replace(OWN_NAME, &self.model.file_stem().unwrap_or_default().to_string_lossy());
        let last = name.rsplit('/').next().unwrap_or_default();
        ensure!(disk::is_relative(last), "{}", platform::NOT_BESIDE_THE_MODEL);
        let own = disk::is_relative(&name).then(|| name.clone());
        for place in own.into_iter().chain([last.into(), format!("textures/{last}")]) {
            for candidate in [format!("{within}{place}"), place] {
                if let Some(path) = disk::find_beside(self.model, &candidate) {
                    return Ok((candidate, path));
                }
            }
        }
        bail!("{}", platform::NOT_BESIDE_THE_MODEL)
    }

    pub fn read_file(&mut self, name: &str) -> Result<Vec<u8>> {
        let (_, path) = self.find_file("", name)?;
        self.files.push(path.clone());
        disk::bytes(&path)
    }

    /// Notes a file that the model names, whether it is read or not, so that no output replaces it.
    pub fn note_file(&mut self, within: &str, name: &str) {
        self.files.extend(self.find_file(within, name).map(|(_, path)| path));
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
        let added = self.unless_failed(name, added);
        *self.textures.entry(key).or_insert(added)
    }

    /// Returns an image that only says where a material is there.
    pub fn map_in_file(&mut self, name: &str, sampling: TextureSampling) -> Option<Arc<Texture>> {
        let key = (name.to_owned(), sampling);
        if let Some(known) = self.maps.get(&key) {
            return known.clone();
        }
        let map =
            self.read_file(name).and_then(|bytes| self.budget_of_maps.decode(&TextureImage::new(bytes, sampling)));
        let map = self.unless_failed(name, map);
        self.maps.entry(key).or_insert(map).clone()
    }

    fn unless_failed<T>(&mut self, name: &str, texture: Result<T>) -> Option<T> {
        let last = name.rsplit(['/', '\\']).next().unwrap_or(name);
        texture.map_err(|cause| self.warnings.push_of_file(Warning::TextureLeftOut { name: last.into(), cause })).ok()
    }

    fn add(&mut self, image: TextureImage) -> Result<TextureId> {
        let decoded = self.budget.decode(&image)?;
        let id = self.colours.add_texture(image)?;
        self.decoded.push(decoded);
        Ok(id)
    }

    /// Says where a face is there at all. Faces must come in their order.
    pub fn cut_face(&mut self, face: usize, opacity: &Arc<Opacity>, corners: impl IntoIterator<Item = AlphaCorner>) {
        self.alpha_faces.push(AlphaFace { face, opacity: opacity.clone(), corners: corners.into_iter().collect() });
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
    pub fn finish(mut self, mut mesh: MeshFile) -> MeshFile {
        cutout::cut(&mut mesh, &mut self.colours, &self.alpha_faces);
        mesh.warnings.extend(self.warnings.iter().cloned());
        let colours = Some(self.colours).filter(|colours| !colours.is_blank(&mesh.faces));
        self.files.sort();
        self.files.dedup();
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
