mod dimensions;
mod numbers;
#[cfg(feature = "viewer")]
mod picking;
mod radii;
mod smoothness;
