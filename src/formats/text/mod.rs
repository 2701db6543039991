//! Reading the sentences of text files. Only the command line and the server read files of any format.

#[cfg(feature = "cli")]
mod format;
#[cfg(feature = "cli")]
mod plain;
#[cfg(feature = "cli")]
mod readers;
#[cfg(feature = "cli")]
mod source;
#[cfg(feature = "cli")]
mod structured;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod token_line;

pub(crate) use token_line::{TokenLine, escape_token, read_tokens};
#[cfg(feature = "cli")]
pub(crate) use {format::InputFormat, plain::InputKind, readers::Fields, source::Sentences};
