//! Alpino's input lines: `key|tokens`, with escapes and bracket annotations.

use crate::base::sentence::{Annotation, AnnotationKind, Sentence};

/// A line that holds a sentence, split at its first bar.
pub(crate) struct TokenLine<'a> {
    pub key: Option<&'a str>,
    pub text: &'a str,
}

impl<'a> TokenLine<'a> {
    /// `None` for a blank line or a comment.
    pub fn new(line: &'a str) -> Option<Self> {
        if line.trim().is_empty() || line.starts_with('%') {
            return None;
        }
        let line = if line.starts_with("\\%") { &line[1..] } else { line };
        let (key, text) = line.split_once('|').unwrap_or(("", line));
        Some(Self { key: Some(key).filter(|key| !key.is_empty()), text })
    }
}

/// The sentence of these space-separated tokens. If its brackets are faulty they are taken as plain tokens,
/// and the fault comes with it.
pub(crate) fn read_tokens(key: &str, text: &str) -> (Sentence, Option<String>) {
    match read_annotations(text) {
        Ok((forms, annotations)) => (Sentence { annotations, ..Sentence::from_tokens(key, forms) }, None),
        Err(fault) => (Sentence::from_tokens(key, text.split_whitespace().map(unescape)), Some(fault)),
    }
}

/// The token as it must be written for [`read_tokens`] to give it back.
pub(crate) fn escape_token(form: &str) -> std::borrow::Cow<'_, str> {
    if is_bracket(form) { format!("\\{form}").into() } else { form.into() }
}

fn is_bracket(token: &str) -> bool {
    matches!(token.trim_start_matches('\\'), "[" | "]")
}

fn unescape(token: &str) -> &str {
    token.strip_prefix('\\').filter(|rest| is_bracket(rest)).unwrap_or(token)
}

fn read_annotations(text: &str) -> Result<(Vec<&str>, Vec<Annotation>), String> {
    let (mut forms, mut annotations, mut open) = (Vec::new(), Vec::new(), Vec::new());
    let mut tokens = text.split_whitespace().peekable();
    while let Some(token) = tokens.next() {
        match token {
            "[" => {
                let label = tokens.next_if(|next| next.starts_with('@'));
                open.push((forms.len(), read_kind(label, &mut tokens)?));
            }
            "]" => {
                let (start, kind) = open.pop().ok_or("a `]` closes nothing")?;
                let is_for_one_word = matches!(
                    kind,
                    AnnotationKind::Phantom | AnnotationKind::Alternative(_) | AnnotationKind::Tagged { .. }
                );
                match forms.len() - start {
                    0 => return Err("a pair of brackets holds no word".into()),
                    2.. if is_for_one_word => return Err("@phantom, @alt and @folia take one word".into()),
                    _ => annotations.push(Annotation { span: start..forms.len(), kind }),
                }
            }
            _ => forms.push(unescape(token)),
        }
    }
    if open.is_empty() { Ok((forms, annotations)) } else { Err("a `[` is never closed".into()) }
}

fn read_kind<'a>(
    label: Option<&str>,
    tokens: &mut impl Iterator<Item = &'a str>,
) -> Result<AnnotationKind, String> {
    let Some(label) = label else { return Ok(AnnotationKind::Constituent(None)) };
    let mut field = || match tokens.next() {
        None | Some("[" | "]") => Err(format!("{label} lacks a field")),
        Some(field) => Ok(unescape(field).to_owned()),
    };
    Ok(match &label[1..] {
        "skip" => AnnotationKind::Skip,
        "phantom" => AnnotationKind::Phantom,
        "alt" | "add_lex" => AnnotationKind::Alternative(field()?),
        "mwu" => AnnotationKind::Unit(None),
        "mwu_alt" => AnnotationKind::Unit(Some(field()?)),
        "postag" => AnnotationKind::Frame(field()?),
        "posflt" => AnnotationKind::FrameName(field()?),
        "folia" => AnnotationKind::Tagged { lemma: field()?, postag: field()? },
        "no_tagger" => AnnotationKind::Unfiltered,
        category => AnnotationKind::Constituent(Some(category.to_owned())),
    })
}
