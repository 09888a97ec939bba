//! Unpacks Draco meshes and meshopt buffer views, within our limits.

use super::schema::{Meshopt, MeshoptFilter, MeshoptMode};
use crate::base::{Error, Result, bail, ensure, limits};
use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};
use optimesh::{indexcodec, vertexcodec, vertexfilter};

pub(super) fn draco(bytes: &[u8]) -> Result<draco_core::Mesh> {
    let most = DecodeLimits::default()
        .with_max_points(limits::VERTICES.most)
        .with_max_faces(limits::FACES.most)
        .with_max_decoded_bytes(limits::UNPACKED_BYTES.most);
    let mut mesh = draco_core::Mesh::new();
    let decoded = MeshDecoder::new().decode(&mut DecoderBuffer::new(bytes).with_limits(most), &mut mesh);
    decoded.map_err(|error| Error::new(format_args!("its Draco data cannot be read: {error}")))?;
    limits::VERTICES.check(mesh.num_points()).map(|()| mesh)
}

/// Decompresses a meshopt buffer view. The caller must have checked the size that it unpacks to.
pub(super) fn meshopt(packed: &[u8], view: &Meshopt) -> Result<Vec<u8>> {
    let (count, stride) = (view.count.0, view.bytes.byte_stride.0);
    let is_sound = match view.mode {
        MeshoptMode::Attributes => (4..=256).contains(&stride) && stride.is_multiple_of(4),
        MeshoptMode::Triangles => matches!(stride, 2 | 4) && count.is_multiple_of(3),
        MeshoptMode::Indices => matches!(stride, 2 | 4),
    };
    ensure!(is_sound, "meshopt has no {count} elements of {stride} bytes in this mode");
    let damaged = || Error::new("its meshopt data is damaged");
    if view.mode != MeshoptMode::Attributes {
        let mut indices = vec![0u32; count];
        let is_list = view.mode == MeshoptMode::Triangles;
        let decode = if is_list { indexcodec::decode_index_buffer } else { indexcodec::decode_index_sequence };
        decode(&mut indices, packed).map_err(|_| damaged())?;
        return Ok(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect());
    }
    let mut words = vec![0u32; count * stride / 4];
    vertexcodec::decode_vertex_buffer(bytemuck::cast_slice_mut(&mut words), count, stride, packed)
        .map_err(|_| damaged())?;
    match (view.filter, stride) {
        (MeshoptFilter::None, _) => {}
        (MeshoptFilter::Exponential, _) => vertexfilter::decode_filter_exp(&mut words),
        (MeshoptFilter::Octahedral, 4) => vertexfilter::decode_filter_oct8(bytemuck::cast_slice_mut(&mut words)),
        (MeshoptFilter::Octahedral, 8) => vertexfilter::decode_filter_oct16(bytemuck::cast_slice_mut(&mut words)),
        (MeshoptFilter::Quaternion, 8) => vertexfilter::decode_filter_quat(bytemuck::cast_slice_mut(&mut words)),
        (MeshoptFilter::Color, 4) => vertexfilter::decode_filter_color8(bytemuck::cast_slice_mut(&mut words)),
        (MeshoptFilter::Color, 8) => vertexfilter::decode_filter_color16(bytemuck::cast_slice_mut(&mut words)),
        _ => bail!("its meshopt filter does not take elements of {stride} bytes"),
    }
    Ok(bytemuck::cast_slice(&words).to_vec())
}
