//! Enums whose values users name, in an option or a query string.

/// A closed set of values with names.
pub(crate) trait Choice: Copy + 'static {
    const ALL: &'static [Self];

    fn name(self) -> &'static str;

    /// What the value means, as its documentation says; empty if it has none.
    fn help(self) -> &'static str;

    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|value| value.name() == name)
    }
}

/// Declares an enum that is a [`Choice`]. Each variant is written as `Variant = "name"`.
macro_rules! choice {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $type:ident {
            $($(#[doc = $help:literal])* $(#[default $($default:tt)?])? $variant:ident = $name:literal,)+
        }
    ) => {
        $(#[$attribute])*
        $visibility enum $type {
            $($(#[doc = $help])* $(#[default $($default)?])? $variant,)+
        }

        impl $crate::base::choice::Choice for $type {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            fn help(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($help),*).trim(),)+
                }
            }
        }
    };
}
pub(crate) use choice;
