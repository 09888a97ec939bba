//! Turns a glTF accessor into numbers.

use super::buffers::Buffers;
use super::schema::{Accessor, Document, Sparse, item};
use crate::error::{Result, bail, ensure};
use crate::io::read::scalar::Scalar;
use crate::io::read::text::quoted;

/// The accessor's numbers, one element after another. It must have this `shape`, and at most `most` elements.
pub(super) fn read(
    document: &Document,
    buffers: &mut Buffers,
    number: usize,
    shape: &str,
    most: u64,
) -> Result<Vec<f64>> {
    let accessor = item(&document.accessors, number, "accessor")?;
    let mut read = || {
        ensure!(accessor.shape == shape, "it must be a {shape}, not {}", quoted(&accessor.shape));
        ensure!(
            accessor.count as u64 <= most,
            "{} elements is past the limit of {most}: simplify the model first",
            accessor.count
        );
        let layout = Layout { scalar: scalar(accessor.component_type)?, width: if shape == "VEC3" { 3 } else { 1 } };
        let mut values = match accessor.buffer_view {
            Some(view) => {
                let stride = item(&document.buffer_views, view, "buffer view")?.byte_stride;
                layout.read(buffers.view(view)?, accessor.byte_offset, stride, accessor.count)?
            }
            None => vec![0.0; accessor.count * layout.width],
        };
        if let Some(sparse) = &accessor.sparse {
            replace_some(sparse, layout, buffers, &mut values)?;
        }
        normalise(accessor, layout.scalar, &mut values);
        Ok(values)
    };
    read().map_err(|error| error.within(format_args!("accessor {number}")))
}

fn scalar(component_type: u32) -> Result<Scalar> {
    Ok(match component_type {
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
    /// Numbers per element.
    width: usize,
}

impl Layout {
    fn read(self, bytes: &[u8], offset: usize, stride: Option<usize>, count: usize) -> Result<Vec<f64>> {
        let size = self.width * self.scalar.size();
        let stride = stride.unwrap_or(0).max(size);
        let bytes = bytes.get(offset..).unwrap_or_default();
        let room = bytes.len().checked_sub(size).map_or(0, |after_first| 1 + after_first / stride);
        ensure!(count <= room, "its buffer view ends after {room} of its {count} elements");
        let elements = bytes.chunks(stride).take(count);
        let numbers = elements.flat_map(|element| element[..size].chunks(self.scalar.size()));
        Ok(numbers.map(|number| self.scalar.decode(number.iter().rev())).collect())
    }
}

fn replace_some(sparse: &Sparse, layout: Layout, buffers: &mut Buffers, values: &mut [f64]) -> Result<()> {
    let Sparse { count, indices, values: new } = sparse;
    let index_layout = Layout { scalar: scalar(indices.component_type.unwrap_or(0))?, width: 1 };
    let places = index_layout.read(buffers.view(indices.buffer_view)?, indices.byte_offset, None, *count)?;
    let elements = layout.read(buffers.view(new.buffer_view)?, new.byte_offset, None, *count)?;
    for (place, element) in places.into_iter().zip(elements.chunks(layout.width)) {
        match values.chunks_mut(layout.width).nth(place as usize) {
            Some(slot) => slot.copy_from_slice(element),
            None => bail!("it replaces element {place}, which it does not have"),
        }
    }
    Ok(())
}

/// Quantised whole numbers stand for shares of their type's largest value.
fn normalise(accessor: &Accessor, scalar: Scalar, values: &mut [f64]) {
    let bits = match scalar {
        Scalar::Signed(size) if accessor.normalized => 8 * size - 1,
        Scalar::Unsigned(size) if accessor.normalized => 8 * size,
        _ => return,
    };
    let largest = ((1u64 << bits) - 1) as f64;
    values.iter_mut().for_each(|value| *value = (*value / largest).max(-1.0));
}
