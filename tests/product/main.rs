//! Tests of the program as users run it. They share one binary, which saves linking several.

mod commands;
mod exports;
mod faults;
mod fitting;
mod frozen;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod likeness;
#[cfg(target_os = "linux")]
mod limits;
mod links;
mod operators;
mod oracles;
mod own_models;
mod painted;
mod plain_sqrt3;
mod readers;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod renderers;
mod solids;
mod support;
mod tutorial;
mod untidy;
mod versions;
mod vertices;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
