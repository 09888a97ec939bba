mod dimensions;
mod maps;
mod numbers;
#[cfg(feature = "viewer")]
mod picking;
mod radii;
mod smoothness;
