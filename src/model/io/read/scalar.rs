//! The number types of binary formats.

/// A number type, with its size in bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    pub fn size(self) -> usize {
        let (Self::Signed(size) | Self::Unsigned(size) | Self::Float(size)) = self;
        size
    }

    /// Returns the largest value of an integer type.
    pub fn largest(self) -> Option<f64> {
        match self {
            Self::Signed(size) => Some(((1u64 << (8 * size - 1)) - 1) as f64),
            Self::Unsigned(size) => Some(((1u64 << (8 * size)) - 1) as f64),
            Self::Float(_) => None,
        }
    }

    /// Decodes a number from its bytes, the most significant first.
    pub fn decode<'a>(self, bytes: impl Iterator<Item = &'a u8>) -> f64 {
        let bits = bytes.fold(0, |bits: u64, byte| bits << 8 | u64::from(*byte));
        match self {
            Self::Unsigned(_) => bits as f64,
            Self::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Self::Float(4) => f32::from_bits(bits as u32).into(),
            Self::Float(_) => f64::from_bits(bits),
        }
    }
}
