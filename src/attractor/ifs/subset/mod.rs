//! Which addresses are kept: patterns as people give them, and the automata that read them.

pub(super) mod automaton;
pub mod common;
pub mod language;
pub(super) mod maps;
mod matcher;
mod neighbours;
pub mod pattern;
