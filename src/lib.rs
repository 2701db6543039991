//! A parser for Dutch that writes CGN/Lassy dependency trees.

mod cli;
mod error;
mod lexicon;
mod network;
mod parser;
mod store;
mod text;
mod tree;

#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, Result};
