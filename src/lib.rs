//! A parser for Dutch that writes CGN/Lassy dependency trees.

mod cli;
mod corpus;
mod error;
mod eval;
mod lexicon;
mod network;
mod output;
mod parser;
mod store;
mod text;
mod tree;

#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, Result};
