//! How a scene file holds what is too long to be written as numbers.

use crate::base::limits;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serializer};

/// Bytes in Base64.
pub mod bytes {
    use super::*;

    pub fn serialize<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&STANDARD.encode(bytes))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
        STANDARD.decode(String::deserialize(deserializer)?).map_err(|_| D::Error::custom("its Base64 is damaged"))
    }
}

/// Little-endian numbers in byte planes, which compress best: the first byte of every entry, then the second of
/// each, and so on. The planes go through zlib and into Base64.
pub mod numbers {
    use super::*;
    use bytemuck::Pod;
    use flate2::read::{ZlibDecoder, ZlibEncoder};
    use serde::ser::Error as _;
    use std::io::Read;

    pub fn serialize<S: Serializer, T: Pod>(entries: &[T], serializer: S) -> Result<S::Ok, S::Error> {
        let (own, size): (&[u8], _) = (bytemuck::cast_slice(entries), size_of::<T>());
        let planes: Vec<u8> = (0..size).flat_map(|plane| own.iter().skip(plane).step_by(size).copied()).collect();
        let mut compressed = Vec::new();
        ZlibEncoder::new(&planes[..], Default::default()).read_to_end(&mut compressed).map_err(S::Error::custom)?;
        bytes::serialize(&compressed, serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>, T: Pod>(deserializer: D) -> Result<Vec<T>, D::Error> {
        let (compressed, size, mut planes) = (bytes::deserialize(deserializer)?, size_of::<T>(), Vec::new());
        let read = ZlibDecoder::new(&compressed[..]).take(limits::PACKED_BYTES.most + 1).read_to_end(&mut planes);
        limits::PACKED_BYTES.check_growing(planes.len()).map_err(D::Error::custom)?;
        if read.is_err() || !planes.len().is_multiple_of(size) {
            return Err(D::Error::custom("its packed numbers are damaged"));
        }
        let count = planes.len() / size;
        let mut entries = vec![T::zeroed(); count];
        for (index, byte) in bytemuck::cast_slice_mut::<T, u8>(&mut entries).iter_mut().enumerate() {
            *byte = planes[index % size * count + index / size];
        }
        Ok(entries)
    }
}
