//! From files, folders and archives to lines of text.

pub(crate) mod characters;
mod compression;
pub(crate) mod decode;
mod files;
mod folders;
mod tar_reader;
mod zip_reader;

pub(crate) use characters::{clean, without_control_codes};
pub(crate) use compression::{is_compressed, split_extension};
pub(crate) use decode::{Encoding, Lines, read_to_string};
pub(crate) use files::{BytesRead, Files, Selection, Stream};
pub(crate) use folders::files_below;
