//! A parser for Dutch that writes CGN/Lassy dependency trees.
//!
//! A [`Tokenizer`] makes [`Sentence`]s of text. A [`Parser`] holds the grammar and models, which are built in,
//! and is shared between threads. Each thread parses with its own [`Worker`], and gets a [`Tree`] for every
//! sentence, however ungrammatical.
//!
//! ```
//! use ontleed::{Options, Parser, Tokenizer};
//!
//! let mut options = Options::default();
//! options.timeout = Some(std::time::Duration::from_secs(60));
//! let parser = Parser::new(&options)?;
//! let mut worker = parser.worker();
//!
//! for sentence in Tokenizer::default().sentences("De kat slaapt. Wij lezen een boek.") {
//!     let tree = worker.parse(&sentence).tree;
//!     for dependency in tree.dependencies() {
//!         if let (Some(verb), "su") = (dependency.head, dependency.relation) {
//!             println!("{} is the subject of {}", dependency.dependent.form(), verb.lemma());
//!         }
//!     }
//!     assert!(tree.to_xml().contains("<alpino_ds"));
//! }
//! # Ok::<(), ontleed::Error>(())
//! ```

#![warn(missing_docs)]

mod alpino;
mod chart;
mod cli;
mod convert;
mod corpus;
mod error;
mod eval;
mod filter;
mod grammar;
mod lattice;
mod lexicon;
mod mining;
mod network;
mod output;
mod parser;
mod recovery;
mod server;
mod store;
#[cfg(test)]
mod testing;
mod text;
mod train;
mod tree;
mod views;
mod workbench;

#[doc(hidden)]
pub use cli::run as run_command_line;
pub use error::{Error, Result};
pub use parser::{Options, Parse, Parser, Reading, Status, Worker};
pub use text::{Sentence, Token, Tokenizer};
pub use train::FilterCounts;
pub use tree::Tree;
pub use views::{Dependency, Node, Word};
