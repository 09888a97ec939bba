mod dimensions;
mod maps;
mod numbers;
mod picking;
mod radii;
mod smoothness;
