//! What a person makes, and its value at a time.

pub mod objects;

pub mod document;

pub mod evaluate;
