mod numbers;
#[cfg(feature = "viewer")]
mod picking;
