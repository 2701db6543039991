//! From the text of a line to a sentence.

use super::Settings;
use crate::base::sentence::Sentence;
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::text::{escape_token, read_tokens};

/// The sentence, and the fault in its brackets if they had to be read as words.
pub(super) fn sentence(settings: &Settings, key: &str, text: &str) -> (Sentence, Option<String>) {
    if settings.is_tokenized {
        read_tokens(key, text)
    } else {
        read_tokens(key, &tokenize_around_annotations(text))
    }
}

/// Annotations that start with a label are left as they stand. Other brackets are punctuation.
fn tokenize_around_annotations(text: &str) -> String {
    let (mut line, mut plain, mut depth) = (String::new(), String::new(), 0);
    let flush = |line: &mut String, plain: &mut String| {
        let unescaped = std::mem::take(plain).replace("\\[", "[").replace("\\]", "]");
        line.extend([token_line(&Tokenizer::default().sentence("", &unescaped), true).as_str(), " "]);
    };
    let mut words = text.split_whitespace().peekable();
    while let Some(word) = words.next() {
        if word == "[" && (depth > 0 || words.peek().is_some_and(|label| label.starts_with('@'))) {
            flush(&mut line, &mut plain);
            depth += 1;
        }
        let target = if depth > 0 { &mut line } else { &mut plain };
        target.extend([word, " "]);
        if word == "]" && depth > 0 {
            depth -= 1;
        }
    }
    flush(&mut line, &mut plain);
    line
}

/// The tokens with spaces between them.
pub(super) fn token_line(sentence: &Sentence, escapes_brackets: bool) -> String {
    let forms = sentence.forms().map(|form| if escapes_brackets { escape_token(form) } else { form.into() });
    forms.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raw_text_keeps_its_annotations_and_its_literal_brackets() {
        let line = tokenize_around_annotations("Ja, [ @skip eh, ] dat \\[sic\\] klopt.");
        let (sentence, fault) = read_tokens("1", &line);
        assert_eq!(token_line(&sentence, false), "Ja , eh, dat [ sic ] klopt .");
        assert_eq!((fault, sentence.annotations[0].span.clone()), (None, 2..3));
    }
}
