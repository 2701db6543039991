//! From bytes to sentences of tokens.

mod abbreviations;
mod characters;
mod decode;
mod files;
mod metadata;
mod paragraphs;
mod sentence;
mod source;
mod split;
mod token_line;
mod tokenizer;
mod words;

pub(crate) use characters::clean;
pub(crate) use decode::{Encoding, Lines, read_to_string};
pub(crate) use files::{BytesRead, Files, Stream};
pub(crate) use metadata::{Meta, MetadataState};
pub(crate) use sentence::{Annotation, AnnotationKind, MAX_TOKENS, first_word};
pub use sentence::{Sentence, Token};
pub(crate) use source::{InputKind, Sentences};
pub(crate) use token_line::{TokenLine, escape_token, read_tokens};
pub use tokenizer::Tokenizer;

#[cfg(test)]
mod tests;
