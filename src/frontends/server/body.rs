//! The sentences in the body of a request.

use std::io::Cursor;

use crate::base::input::{Lines, Stream, clean};
use crate::base::metadata::MetadataState;
use crate::base::sentence::Sentence;
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::text::{InputKind, TokenLine, read_tokens};
use crate::{Error, Result};

const NAME: &str = "the request";

/// Unlike a long batch run, a request is refused for a faulty line: its sender is there to mend it.
pub(super) fn sentences(body: Vec<u8>, kind: InputKind, tokenizer: &Tokenizer) -> Result<Vec<Sentence>> {
    let text = decode(body)?;
    if kind == InputKind::Text {
        return Ok(tokenizer.sentences(&text));
    }
    let (mut sentences, mut metadata) = (Vec::new(), MetadataState::default());
    for (line, number) in text.lines().zip(1..) {
        let cleaned = clean(line);
        if metadata.read(&cleaned).map_err(|fault| Error::syntax(NAME, number, fault))? {
            continue;
        }
        let count = (sentences.len() + 1).to_string();
        let (sentence, fault) = match TokenLine::new(&cleaned) {
            _ if kind == InputKind::Lines => (tokenizer.sentence(&count, line), None),
            Some(TokenLine { key, text }) => read_tokens(key.unwrap_or(&count), text),
            None => continue,
        };
        if let Some(fault) = fault {
            return Err(Error::syntax(NAME, number, fault));
        }
        if !sentence.tokens.is_empty() {
            sentences.push(Sentence { metadata: metadata.values().to_vec(), ..sentence });
        }
    }
    Ok(sentences)
}

/// Detects the encoding as for a file, but never decompresses, which would defeat the limit on size.
fn decode(body: Vec<u8>) -> Result<String> {
    // Plain UTF-8 keeps its line ends, so that offsets count in the text as it was sent.
    if let Ok(text) = str::from_utf8(&body)
        && !text.contains('\0')
        && (text.contains('\n') || !text.contains('\r'))
    {
        return Ok(text.trim_start_matches('\u{feff}').to_owned());
    }
    Lines::new(Stream::uncompressed(NAME, Cursor::new(body)), None)?
        .map(|line| line.map(|line| line.text + if line.is_cut { "" } else { "\n" }))
        .collect()
}
