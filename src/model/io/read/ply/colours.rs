//! The colours of a PLY file: of its vertices, of its faces, or from the textures that its comments name.

use crate::attractor::mesh::Polygons;
use crate::model::io::read::materials::{Materials, colour_of, full_channel};
use crate::model::io::read::scalar::Scalar;
use crate::model::texturing::{CornerColour, TextureSampling};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq)]
pub enum ColourProperty {
    Channel(usize),
    /// One coordinate of a vertex's uv.
    Uv(usize),
    /// The list of the uvs of a face's corners.
    CornerUvs,
    TextureNumber,
}

impl ColourProperty {
    pub fn named(element: &str, name: &str, is_list: bool) -> Option<Self> {
        Some(match (element, name.trim_start_matches("diffuse_").trim_start_matches("texture_"), is_list) {
            ("vertex" | "face", "red" | "r", false) => Self::Channel(0),
            ("vertex" | "face", "green" | "g", false) => Self::Channel(1),
            ("vertex" | "face", "blue" | "b", false) => Self::Channel(2),
            ("vertex", "s" | "u", false) => Self::Uv(0),
            ("vertex", "t" | "v", false) => Self::Uv(1),
            ("face", "texcoord", true) => Self::CornerUvs,
            ("face", "texnumber", false) => Self::TextureNumber,
            _ => return None,
        })
    }
}

/// The colour properties of one vertex or face.
#[derive(Default, PartialEq)]
struct Entry {
    channels: Option<[f64; 3]>,
    uvs: SmallVec<[f32; 6]>,
    texture: usize,
}

#[derive(Default)]
pub struct FileColours {
    current: Entry,
    vertex_channels: Vec<[f64; 3]>,
    vertex_uvs: Vec<[f32; 2]>,
    faces: FxHashMap<usize, Entry>,
}

impl FileColours {
    pub fn take(&mut self, property: ColourProperty, scalar: Scalar, value: f64) {
        let Entry { channels, uvs, texture } = &mut self.current;
        match property {
            // Integers wider than 16 bits still hold 0 to 255.
            ColourProperty::Channel(channel) => {
                let full = if matches!(scalar, Scalar::Unsigned(1 | 2)) { scalar.largest() } else { None };
                channels.get_or_insert_default()[channel] = value / full.unwrap_or(1.0);
            }
            ColourProperty::Uv(axis) => {
                uvs.resize(2, 0.0);
                uvs[axis] = value as f32;
            }
            ColourProperty::CornerUvs => uvs.push(value as f32),
            ColourProperty::TextureNumber => *texture = value as usize,
        }
    }

    pub fn end_vertex(&mut self) {
        let own = std::mem::take(&mut self.current);
        self.vertex_channels.extend(own.channels);
        self.vertex_uvs.extend(own.uvs.first_chunk::<2>());
    }

    pub fn end_face(&mut self, face: usize) {
        if self.current != Entry::default() {
            self.faces.insert(face, std::mem::take(&mut self.current));
        }
    }

    /// A face takes its texture, or else its vertices' colours, or else its own. Programs that write both of
    /// the last two often leave the vertices in one colour, and then the face's own colour wins.
    pub fn finish(&self, faces: &Polygons, textures: &[String], materials: &mut Materials) {
        let textures: Vec<_> =
            textures.iter().map(|name| materials.texture_in_file(name, TextureSampling::default())).collect();
        let vertex_full = full_channel(&self.vertex_channels);
        let face_full = full_channel(self.faces.values().filter_map(|own| own.channels.as_ref()));
        let vertices_differ = self.vertex_channels.windows(2).any(|pair| pair[0] != pair[1]);
        let none = Entry::default();
        for (face, vertices) in faces.iter().enumerate() {
            let own = self.faces.get(&face).unwrap_or(&none);
            let textured = |(corner, &vertex): (usize, &u32)| {
                let uv = own.uvs.as_chunks().0.get(corner).or(self.vertex_uvs.get(vertex as usize))?;
                Some(CornerColour::from_below(uv.map(f64::from)))
            };
            let plain = |&vertex: &u32| {
                let of_vertex = self.vertex_channels.get(vertex as usize).map(|&own| colour_of(own, vertex_full));
                let of_face = if vertices_differ { None } else { own.channels.map(|own| colour_of(own, face_full)) };
                of_face.or(of_vertex)
            };
            let texture = textures.get(own.texture).copied().flatten();
            let (textured, plain) = (vertices.iter().enumerate().map(textured), vertices.iter().map(plain));
            materials.colour_face(faces, face, texture, textured, plain);
        }
    }
}
