//! The grammar language as text: tokens, syntax trees and the reader. `docs/grammar-language.md` is the
//! reference.

pub(super) mod ast;
mod lexer;
mod reader;

pub(super) use reader::read_files;
