//! Lets clap read the enums of the lower layers, which do not depend on it.

use clap::builder::PossibleValue;

use crate::base::choice::Choice;

macro_rules! value_enums {
    ($($type:ty),+ $(,)?) => {$(
        impl clap::ValueEnum for $type {
            fn value_variants<'a>() -> &'a [Self] {
                <Self as Choice>::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(possible_value(self.name(), self.help()))
            }
        }
    )+};
}

fn possible_value(name: &'static str, help: &'static str) -> PossibleValue {
    let value = PossibleValue::new(name);
    if help.is_empty() { value } else { value.help(help) }
}

value_enums!(
    crate::engine::filter::Kind,
    crate::formats::output::Format,
    crate::formats::output::TableFormat,
    crate::formats::text::InputFormat,
    crate::frontends::alpino::Tool,
    crate::parser::Guidance,
    crate::parser::Lemmas,
    crate::tools::mining::Layer,
);

#[cfg(feature = "training")]
value_enums!(
    crate::engine::recovery::Family,
    crate::network::Size,
    crate::training::Method,
    crate::training::Stage
);
