//! The numbers that name kinds, states, roots and the like. Each has a type of its own, so that one
//! cannot be taken for another.

macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident($number:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($number);

        impl $name {
            pub const FIRST: Self = Self(0);

            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as $number)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// Returns the first `count` indices.
            #[inline(always)]
            pub fn all(count: usize) -> impl Iterator<Item = Self> + Clone {
                (0..count).map(Self::new)
            }
        }

        impl<T> std::ops::Index<$name> for [T] {
            type Output = T;

            #[inline(always)]
            fn index(&self, name: $name) -> &T {
                &self[name.index()]
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline(always)]
            fn index(&self, name: $name) -> &T {
                &self[name.index()]
            }
        }
    )*};
}

index_types! {
    /// A patch kind of a system.
    KindId(u32);
    /// A state of the automaton that reads addresses. With all maps on, it starts in the first.
    StateId(u32);
    /// A state of a language: all that it remembers of the maps that it has read.
    ContextId(u32);
    /// The roots of a shape that share a pattern.
    ZoneId(u32);
    /// A root of a shape.
    RootId(u32);
    /// One map of a system, before any power is taken. An address is a word of these.
    Letter(u16);
}
