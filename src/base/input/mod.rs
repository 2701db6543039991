//! From files, folders and archives to lines of text.

pub(crate) mod characters;
pub(crate) mod decode;
mod files;

pub(crate) use characters::clean;
pub(crate) use decode::{Encoding, Lines, read_to_string};
pub(crate) use files::{BytesRead, Files, Stream};
