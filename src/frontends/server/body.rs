//! The sentences in the body of a request.

use std::io::Cursor;

use super::submission::Upload;
use super::uploads::sentences_of_file;
use crate::base::input::{Encoding, Lines, Stream, clean, is_compressed};
use crate::base::metadata::MetadataState;
use crate::base::sentence::Sentence;
use crate::dutch::tokenizer::Tokenizer;
use crate::formats::text::{InputKind, TokenLine, read_tokens};
use crate::{Error, Result};

/// With several texts, a key starts with the number of its text. `most_bytes` is the limit on a body.
pub(super) fn sentences(
    uploads: Vec<Upload>,
    kind: InputKind,
    tokenizer: &Tokenizer,
    most_bytes: usize,
) -> Result<Vec<Sentence>> {
    let most_bytes = most_bytes / uploads.len().max(1);
    let (is_one_text, mut all) = (uploads.len() == 1, Vec::new());
    for (upload, number) in uploads.into_iter().zip(1..) {
        let mut sentences = match (&upload.file_name, kind) {
            (Some(_), InputKind::Text) => sentences_of_file(upload, tokenizer, most_bytes)?,
            _ => sentences_of(upload, kind, tokenizer)?,
        };
        for sentence in sentences.iter_mut().filter(|_| !is_one_text) {
            sentence.key = format!("{number}.{}", sentence.key);
        }
        all.append(&mut sentences);
    }
    Ok(all)
}

/// Unlike a long batch run, a request is refused for a faulty line: its sender is there to mend it.
fn sentences_of(upload: Upload, kind: InputKind, tokenizer: &Tokenizer) -> Result<Vec<Sentence>> {
    let (name, text) = (upload.name().to_owned(), upload.decode()?);
    if kind == InputKind::Text {
        return Ok(tokenizer.sentences(&text));
    }
    let (mut sentences, mut metadata) = (Vec::new(), MetadataState::default());
    for (line, number) in text.lines().zip(1..) {
        let cleaned = clean(line);
        if metadata.read(&cleaned).map_err(|fault| Error::syntax(&name, number, fault))? {
            continue;
        }
        let count = (sentences.len() + 1).to_string();
        let (sentence, fault) = match TokenLine::new(&cleaned) {
            _ if kind == InputKind::Lines => (tokenizer.sentence(&count, line), None),
            Some(TokenLine { key, text }) => read_tokens(key.unwrap_or(&count), text),
            None => continue,
        };
        if let Some(fault) = fault {
            return Err(Error::syntax(&name, number, fault));
        }
        if !sentence.tokens.is_empty() {
            sentences.push(Sentence { metadata: metadata.values().to_vec(), ..sentence });
        }
    }
    Ok(sentences)
}

impl Upload {
    pub fn name(&self) -> &str {
        self.file_name.as_deref().unwrap_or("the request")
    }

    /// Decodes as for a file, but does not decompress, which would defeat the limit on size.
    pub fn decode(self) -> Result<String> {
        if is_compressed(&self.bytes) {
            return Err(Error::format(self.name(), "this is compressed; send it uncompressed"));
        }
        // Plain UTF-8 keeps its line ends, so that offsets count in the text as it was sent.
        if let Ok(text) = str::from_utf8(&self.bytes)
            && self.encoding.is_none_or(Encoding::is_utf8)
            && self.file_name.is_none()
            && !text.contains('\0')
            && (text.contains('\n') || !text.contains('\r'))
        {
            return Ok(text.trim_start_matches('\u{feff}').to_owned());
        }
        let name = self.name().to_owned();
        Lines::new(Stream::uncompressed(&name, Cursor::new(self.bytes)), self.encoding)?
            .map(|line| line.map(|line| line.text + if line.is_cut { "" } else { "\n" }))
            .collect()
    }
}
