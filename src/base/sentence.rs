//! The parser's input.

use std::ops::Range;

use crate::base::metadata::Meta;

/// The most tokens that are parsed as one sentence.
pub(crate) const MAX_TOKENS: usize = 1000;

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
    pub(crate) metadata: Vec<Meta>,
    pub(crate) opens: Opening,
    /// Inner brackets come before the brackets around them.
    pub(crate) annotations: Vec<Annotation>,
}

/// The larger parts of the input that begin with a sentence.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Opening {
    /// The name of its file.
    pub document: Option<String>,
    pub paragraph: bool,
}

/// What a pair of Alpino's input brackets says about some tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Annotation {
    /// Token positions; never empty.
    pub span: Range<usize>,
    pub kind: AnnotationKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum AnnotationKind {
    /// `[ w.. ]` or `[ @np w.. ]`: a constituent, with its category if one is given.
    Constituent(Option<String>),
    /// `[ @skip w.. ]`: left out of the parse, and hung under the top node.
    Skip,
    /// `[ @phantom w ]`: parsed, then left out of the tree.
    Phantom,
    /// `[ @alt A w ]`: looked up as another word.
    Alternative(String),
    /// `[ @mwu w.. ]` or `[ @mwu_alt A w.. ]`: one unit, with the word that it behaves like if one is given.
    Unit(Option<String>),
    /// `[ @postag T w.. ]`: has this Alpino frame.
    Frame(String),
    /// `[ @posflt F w.. ]`: has an Alpino frame of this name.
    FrameName(String),
    /// `[ @folia LEMMA TAG w ]`: copied to the output.
    Tagged { lemma: String, postag: String },
    /// `[ @no_tagger w.. ]`: keeps all its readings.
    Unfiltered,
}

impl Sentence {
    /// A sentence of ready-made tokens.
    pub fn from_tokens<S: Into<String>>(key: &str, tokens: impl IntoIterator<Item = S>) -> Self {
        let tokens = tokens.into_iter().map(|form| Token { form: form.into(), ..Token::default() }).collect();
        Self { key: key.to_owned(), tokens, ..Self::default() }
    }

    pub(crate) fn forms(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().map(|token| token.form.as_str())
    }
}

/// The position of the first token that is not punctuation. Its capital says nothing.
pub(crate) fn first_word<'a>(mut forms: impl Iterator<Item = &'a str>) -> Option<usize> {
    forms.position(|form| form.contains(char::is_alphanumeric))
}
