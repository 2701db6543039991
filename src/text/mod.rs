//! From bytes to sentences of tokens.

mod sentence;

use std::io::Read;
use std::path::Path;

pub use sentence::{Sentence, Token};

use crate::{Error, Result};

/// The whole text of a file, decompressed and decoded.
pub(crate) fn read_to_string(path: &Path) -> Result<String> {
    let bytes = crate::store::read_file(path)?;
    let mut text = String::new();
    if bytes.starts_with(&[0x1f, 0x8b]) {
        flate2::read::MultiGzDecoder::new(&bytes[..]).read_to_string(&mut text)
    } else {
        (&bytes[..]).read_to_string(&mut text)
    }
    .map_err(|source| Error::io(path.display(), source))?;
    Ok(text)
}
