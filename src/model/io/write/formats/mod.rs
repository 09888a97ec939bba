//! The formats that geometry is exported in. A new one is a file here with a `FORMAT`, and its line below.

use super::format::ModelFormat;

macro_rules! formats {
    ($($format:ident,)*) => {
        $(mod $format;)*

        /// All export formats. The first is the default.
        pub const FORMATS: &[ModelFormat] = &[$($format::FORMAT),*];
    };
}

formats! {
    ply,
    obj,
    stl,
    glb,
    three_mf,
    svg,
    eps,
}
