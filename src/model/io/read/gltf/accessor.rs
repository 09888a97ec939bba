//! Turns glTF accessors into numbers, wherever and however those are stored.

use super::buffers::Buffers;
use super::compression;
use super::schema::{Accessor, Document, Primitive, Sparse, Whole, item};
use crate::base::{Error, Result, bail, ensure, limits, quoted};
use crate::model::io::read::content::index;
use crate::model::io::read::scalar::Scalar;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many numbers an element has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ElementType {
    Scalar = 1,
    Vec2 = 2,
    Vec3 = 3,
    Vec4 = 4,
    Mat4 = 16,
}

impl ElementType {
    fn name(self) -> &'static str {
        match self {
            Self::Scalar => "SCALAR",
            Self::Vec2 => "VEC2",
            Self::Vec3 => "VEC3",
            Self::Vec4 => "VEC4",
            Self::Mat4 => "MAT4",
        }
    }
}

/// An accessor's elements.
#[derive(Clone)]
pub(super) struct Elements {
    numbers: Rc<Vec<f64>>,
    pub width: usize,
}

impl Elements {
    pub fn len(&self) -> usize {
        self.numbers.len() / self.width
    }

    /// Returns the first `N` numbers of an element, or zeros if it is missing.
    pub fn get<const N: usize>(&self, element: usize) -> [f64; N] {
        let own = self.numbers.get(element.saturating_mul(self.width)..).and_then(|rest| rest.first_chunk());
        own.copied().unwrap_or([0.0; N])
    }
}

/// A document's accessors. Each is decoded once, however often a mesh is placed.
pub(super) struct Accessors<'a> {
    document: &'a Document,
    pub buffers: Buffers<'a>,
    /// The decoded numbers, keyed by accessor and by the Draco buffer view that filled it.
    known: FxHashMap<(Whole, Option<Whole>), Rc<Vec<f64>>>,
    draco_meshes: FxHashMap<Whole, Rc<draco_core::Mesh>>,
}

impl<'a> Accessors<'a> {
    pub fn new(document: &'a Document, buffers: Buffers<'a>) -> Self {
        Self { document, buffers, known: FxHashMap::default(), draco_meshes: FxHashMap::default() }
    }

    /// Returns the elements of an accessor, which must have one of `types`.
    pub fn get(&mut self, number: Whole, types: &[ElementType]) -> Result<Elements> {
        self.decoded(number, None, types, Self::read)
    }

    /// Returns the elements of a primitive's attribute, if it has one of that name.
    pub fn attribute(&mut self, primitive: &Primitive, name: &str, types: &[ElementType]) -> Result<Option<Elements>> {
        let Some(&number) = primitive.attributes.get(name) else { return Ok(None) };
        let draco = primitive.extensions.draco.as_ref();
        let Some((view, id)) = draco.and_then(|draco| Some((draco.buffer_view, *draco.attributes.get(name)?))) else {
            return self.get(number, types).map(Some);
        };
        let read = |own: &mut Self, _: &Accessor, layout: Layout| {
            let mesh = own.draco_mesh(view)?;
            let Some(attribute) = mesh.attribute_by_unique_id(id.0 as u32) else {
                bail!("its Draco data has no attribute {id}")
            };
            Ok(attribute.read_f32s(mesh.num_points(), layout.width).into_iter().map(f64::from).collect())
        };
        self.decoded(number, Some(view), types, read).map(Some)
    }

    /// Returns a primitive's vertex indices, which must be below its vertex `count`.
    pub fn indices(&mut self, primitive: &Primitive, count: usize) -> Result<Vec<u32>> {
        let checked = |value: i64| index(value, 0, count);
        match (&primitive.extensions.draco, primitive.indices) {
            (Some(draco), _) => {
                let mesh = self.draco_mesh(draco.buffer_view)?;
                mesh.faces().iter().flatten().map(|point| checked(point.0.into())).collect()
            }
            (None, Some(indices)) => {
                self.get(indices, &[ElementType::Scalar])?.numbers.iter().map(|&value| checked(value as i64)).collect()
            }
            (None, None) => Ok((0..count as u32).collect()),
        }
    }

    fn draco_mesh(&mut self, view: Whole) -> Result<Rc<draco_core::Mesh>> {
        if !self.draco_meshes.contains_key(&view) {
            let mesh = compression::draco(self.buffers.view(view)?)?;
            self.buffers.count_bytes(size_of_val(mesh.faces()))?;
            self.draco_meshes.insert(view, Rc::new(mesh));
        }
        Ok(self.draco_meshes[&view].clone())
    }

    fn decoded(
        &mut self,
        number: Whole,
        draco_view: Option<Whole>,
        types: &[ElementType],
        read: impl FnOnce(&mut Self, &Accessor, Layout) -> Result<Vec<f64>>,
    ) -> Result<Elements> {
        let accessor = item(&self.document.accessors, number, "accessor")?;
        let decode = || {
            let Some(&found) = types.iter().find(|own| own.name() == accessor.shape) else {
                bail!("it must be a {}, not {}", types[0].name(), quoted(&accessor.shape))
            };
            let layout = Layout { scalar: scalar(accessor.component_type)?, width: found as usize };
            if !self.known.contains_key(&(number, draco_view)) {
                let most = if found == ElementType::Scalar { 3 * limits::FACES.most } else { limits::VERTICES.most };
                let count = accessor.count;
                ensure!(
                    count.0 as u64 <= most,
                    "{count} elements is past the limit of {most}: simplify the model first"
                );
                self.buffers.count_bytes(count.0 * layout.width * size_of::<f32>())?;
                let mut numbers = read(self, accessor, layout)?;
                // Quantised whole numbers stand for shares of their type's largest value.
                if accessor.normalized
                    && let Some(largest) = layout.scalar.largest()
                {
                    numbers.iter_mut().for_each(|number| *number = (*number / largest).max(-1.0));
                }
                self.known.insert((number, draco_view), Rc::new(numbers));
            }
            Ok(Elements { numbers: self.known[&(number, draco_view)].clone(), width: layout.width })
        };
        decode().map_err(|error: Error| error.within(format_args!("accessor {number}")))
    }

    fn read(&mut self, accessor: &Accessor, layout: Layout) -> Result<Vec<f64>> {
        let mut values = match accessor.buffer_view {
            Some(view) => {
                let stride = item(&self.document.buffer_views, view, "buffer view")?.bytes.byte_stride;
                layout.read(self.buffers.view(view)?, accessor.byte_offset, stride, accessor.count)?
            }
            None => vec![0.0; accessor.count.0 * layout.width],
        };
        if let Some(sparse) = &accessor.sparse {
            apply_sparse(sparse, layout, &mut self.buffers, &mut values)?;
        }
        Ok(values)
    }
}

fn scalar(component_type: Whole) -> Result<Scalar> {
    Ok(match component_type.0 {
        5120 => Scalar::Signed(1),
        5121 => Scalar::Unsigned(1),
        5122 => Scalar::Signed(2),
        5123 => Scalar::Unsigned(2),
        5125 => Scalar::Unsigned(4),
        5126 => Scalar::Float(4),
        other => bail!("{other} is not a component type"),
    })
}

#[derive(Clone, Copy)]
struct Layout {
    scalar: Scalar,
    /// How many numbers an element has.
    width: usize,
}

impl Layout {
    /// Decodes `count` elements. A stride of 0 means that they are tightly packed.
    fn read(self, bytes: &[u8], Whole(offset): Whole, Whole(stride): Whole, Whole(count): Whole) -> Result<Vec<f64>> {
        let size = self.width * self.scalar.size();
        let stride = stride.max(size);
        let bytes = bytes.get(offset..).unwrap_or_default();
        let room = bytes.len().checked_sub(size).map_or(0, |after_first| 1 + after_first / stride);
        ensure!(count <= room, "its buffer view ends after {room} of its {count} elements");
        let elements = bytes.chunks(stride).take(count);
        let numbers = elements.flat_map(|element| element[..size].chunks(self.scalar.size()));
        Ok(numbers.map(|number| self.scalar.decode(number.iter().rev())).collect())
    }
}

fn apply_sparse(sparse: &Sparse, layout: Layout, buffers: &mut Buffers, values: &mut [f64]) -> Result<()> {
    let Sparse { count, indices, values: new } = sparse;
    let index_layout = Layout { scalar: scalar(indices.component_type)?, width: 1 };
    let places = index_layout.read(buffers.view(indices.buffer_view)?, indices.byte_offset, Whole(0), *count)?;
    let elements = layout.read(buffers.view(new.buffer_view)?, new.byte_offset, Whole(0), *count)?;
    for (place, element) in places.into_iter().zip(elements.chunks(layout.width)) {
        match values.chunks_mut(layout.width).nth(place as usize) {
            Some(slot) => slot.copy_from_slice(element),
            None => bail!("it replaces element {place}, which it does not have"),
        }
    }
    Ok(())
}
