//! The viewer as a Bevy app with no window.

mod entities;
mod files;
mod keys;
mod motion;
mod panels;
mod rig;
