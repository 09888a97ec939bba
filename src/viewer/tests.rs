//! The viewer as a Bevy app with no window.

mod backups;
mod camera;
mod entities;
mod files;
mod jobs;
mod keys;
mod links;
mod motion;
mod operators;
mod panels;
mod touch;
mod vertices;
mod viewer;
mod window;
