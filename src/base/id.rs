//! Numbers that stand for one kind of thing, so that the compiler refuses an item where a rule is meant.

/// Declares a newtype for positions in a list. The list must be short enough for the underlying integer.
macro_rules! id_type {
    ($(#[$attribute:meta])* $name:ident($integer:ty)) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(crate) struct $name($integer);

        impl $name {
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as $integer)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for usize {
            #[inline(always)]
            fn from(id: $name) -> usize {
                id.index()
            }
        }
    };
}
pub(crate) use id_type;
