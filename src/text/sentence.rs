//! The parser's input.

use std::ops::Range;

/// A token, with its place in the source text if it came from one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// The token's characters.
    pub form: String,
    /// Character offsets in the source.
    pub offsets: Option<Range<usize>>,
}

/// A keyed sequence of tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sentence {
    /// The name that the sentence has in all output.
    pub key: String,
    /// The tokens, in order.
    pub tokens: Vec<Token>,
}

impl Sentence {
    /// A sentence of ready-made tokens.
    pub fn from_tokens<S: Into<String>>(key: &str, tokens: impl IntoIterator<Item = S>) -> Self {
        let tokens = tokens.into_iter().map(|form| Token { form: form.into(), ..Token::default() }).collect();
        Self { key: key.to_owned(), tokens }
    }
}
