//! Reading the sentences of text files.

mod source;
#[cfg(test)]
mod tests;
mod token_line;

pub(crate) use source::{InputKind, Sentences};
pub(crate) use token_line::{TokenLine, escape_token, read_tokens};
