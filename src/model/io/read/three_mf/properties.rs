//! The colours of a 3MF model: base materials, colour groups, textures and layers of those.

use super::xml::Element;
use crate::base::{Colour, Result, mix};
use crate::model::io::read::text::{self, Words};
use crate::model::texturing::{Bitmap, CornerColour, TextureSampling, Wrap};
use rustc_hash::FxHashMap;

/// The entries of a group at the corners of a triangle.
#[derive(Clone, Copy)]
pub(super) struct Properties {
    pub group: i64,
    pub entries: [usize; 3],
}

pub(super) struct TexturePart {
    pub path: String,
    pub sampling: TextureSampling,
}

enum Group {
    Colours(Vec<Colour>),
    Uvs {
        texture: i64,
        uvs: Vec<[f64; 2]>,
    },
    /// A stack of groups. Each entry holds an index into each of them, from the lowest up.
    Layers {
        groups: Vec<i64>,
        entries: Vec<Vec<i64>>,
    },
}

#[derive(Default)]
pub(super) struct PropertyGroups {
    groups: FxHashMap<i64, Group>,
    textures: FxHashMap<i64, TexturePart>,
    /// The group that is being read.
    open: i64,
}

/// A triangle's colours, and the textures that lie over those.
pub(super) struct Layered<'a> {
    pub colours: [Colour; 3],
    pub textures: Vec<&'a TexturePart>,
    /// The uv of each corner on the uppermost texture.
    pub uvs: [CornerColour; 3],
}

fn wholes(element: &Element, name: &str) -> Result<Vec<i64>> {
    Words::new(&element.need(name)?).map(text::whole).collect()
}

/// Parses `#rrggbb`, with or without an alpha.
pub(super) fn colour(text: &str) -> Colour {
    text.trim().get(..7).and_then(|own| Colour::try_from(own.to_owned()).ok()).unwrap_or(Colour::WHITE)
}

impl TexturePart {
    fn new(element: &Element) -> Result<Self> {
        let wrap = |name: &str| -> Result<Wrap> {
            Ok(match element.text(name)?.as_deref() {
                Some("mirror") => Wrap::Mirror,
                Some("clamp" | "none") => Wrap::Clamp,
                _ => Wrap::Repeat,
            })
        };
        let nearest = element.text("filter")?.is_some_and(|filter| filter == "nearest");
        let sampling =
            TextureSampling { wrap: [wrap("tilestyleu")?, wrap("tilestylev")?], nearest, ..Default::default() };
        Ok(Self { path: element.need("path")?.into_owned(), sampling })
    }
}

impl PropertyGroups {
    /// Takes in an element, if it is a group or an entry of one.
    pub fn read(&mut self, element: &Element) -> Result<()> {
        let group = match (element.local_name(), self.groups.get_mut(&self.open)) {
            (b"basematerials" | b"colorgroup", _) => Group::Colours(Vec::new()),
            (b"texture2dgroup", _) => Group::Uvs { texture: element.whole("texid")?, uvs: Vec::new() },
            (b"multiproperties", _) => Group::Layers { groups: wholes(element, "pids")?, entries: Vec::new() },
            (b"texture2d", _) => {
                self.textures.insert(element.whole("id")?, TexturePart::new(element)?);
                return Ok(());
            }
            (name, Some(open)) => return open.read_entry(name, element),
            _ => return Ok(()),
        };
        self.open = element.whole("id")?;
        self.groups.insert(self.open, group);
        Ok(())
    }

    /// Looks up a triangle's colours. Returns `None` if the group or an entry is missing, or the group has no colours.
    pub fn of_triangle(&self, Properties { group, entries }: Properties) -> Option<Layered<'_>> {
        let colours = [Colour::WHITE; 3];
        let mut layered = Layered { colours, textures: Vec::new(), uvs: colours.map(CornerColour::plain) };
        let Group::Layers { groups, entries: all } = self.groups.get(&group)? else {
            return self.lay(Properties { group, entries }, &mut layered).map(|()| layered);
        };
        let own = at_corners(all, entries)?;
        for (layer, &group) in groups.iter().enumerate() {
            let entries = own.map(|entry| entry.get(layer).map_or(0, |&index| index as usize));
            self.lay(Properties { group, entries }, &mut layered);
        }
        Some(layered)
    }

    fn lay<'a>(&'a self, Properties { group, entries }: Properties, layered: &mut Layered<'a>) -> Option<()> {
        match self.groups.get(&group)? {
            Group::Colours(colours) => {
                layered.colours = at_corners(colours, entries)?.map(|own| *own);
                layered.textures.clear();
            }
            Group::Uvs { texture, uvs } => {
                layered.uvs = at_corners(uvs, entries)?.map(|&own| CornerColour::from_below(own));
                layered.textures.push(self.textures.get(texture)?);
            }
            Group::Layers { .. } => return None,
        }
        Some(())
    }
}

fn at_corners<T>(list: &[T], [a, b, c]: [usize; 3]) -> Option<[&T; 3]> {
    Some([list.get(a)?, list.get(b)?, list.get(c)?])
}

impl Group {
    fn read_entry(&mut self, name: &[u8], element: &Element) -> Result<()> {
        match (name, self) {
            (b"base", Self::Colours(list)) => list.push(colour(&element.text("displaycolor")?.unwrap_or_default())),
            (b"color", Self::Colours(list)) => list.push(colour(&element.text("color")?.unwrap_or_default())),
            (b"tex2coord", Self::Uvs { uvs, .. }) => {
                let [u, v] = [element.need("u")?, element.need("v")?];
                uvs.push([u, v].map(|text| text.trim().parse().unwrap_or(0.0)));
            }
            (b"multi", Self::Layers { entries, .. }) => entries.push(wholes(element, "pindices")?),
            _ => {}
        }
        Ok(())
    }
}

/// Composites images over each other and over a colour, by their alphas. The result has the size of the largest.
pub(super) fn composite(under: Colour, images: &[Bitmap]) -> Bitmap {
    let side = |of: fn(&Bitmap) -> usize| images.iter().map(of).max().unwrap_or(1);
    let (width, height) = (side(|image| image.width), side(|image| image.height));
    let pixel = |index: usize| {
        let over = |under: Colour, image: &Bitmap| {
            let (column, row) = (index % width * image.width / width, index / width * image.height / height);
            match image.pixels[row * image.width + column] {
                [.., 0] => under,
                [red, green, blue, u8::MAX] => Colour([red, green, blue]),
                [red, green, blue, alpha] => Colour::from_linear(mix(
                    under.linear(),
                    Colour([red, green, blue]).linear(),
                    f32::from(alpha) / 255.0,
                )),
            }
        };
        let Colour([red, green, blue]) = images.iter().fold(under, over);
        [red, green, blue, u8::MAX]
    };
    Bitmap { width, height, pixels: (0..width * height).map(pixel).collect() }
}
