//! Values that people choose by name, on the command line or in a panel.

/// A value, what it is called and what it does.
#[derive(Debug, Clone, Copy)]
pub struct Choice<'a, T> {
    pub value: T,
    pub name: &'a str,
    pub help: &'a str,
}

pub const fn choice<'a, T>(value: T, name: &'a str, help: &'a str) -> Choice<'a, T> {
    Choice { value, name, help }
}

/// A type whose values can be listed under the names that are typed for them.
pub trait Choices: Copy + 'static {
    const CHOICES: &'static [Choice<'static, Self>];
}
