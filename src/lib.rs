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
// The lower layers offer things that only the optional ones use.
#![cfg_attr(not(all(feature = "query", feature = "server", feature = "training")), allow(unused))]

// The layers, lowest first. Each uses only those before it, which `tests/layers.rs` checks.
mod base;

mod engine;

mod network;

mod dutch;

mod formats;

mod parser;

mod tools;

#[cfg(feature = "training")]
mod training;

#[cfg(feature = "cli")]
mod frontends;

pub use base::error::{Error, Result};
pub use base::sentence::{Sentence, Token};
pub use base::tree::outline::Outline;
pub use base::tree::{Entity, EntityClass, Relaxed, Tree};
pub use dutch::generation::Coverage;
pub use dutch::tokenizer::Tokenizer;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use frontends::cli::run as run_command_line;
#[cfg(fuzzing)]
pub use frontends::fuzzing;
pub use parser::views::{Dependency, Node, Word};
pub use parser::{FilterCounts, Generation, Lemmas, Options, Parse, Parser, Reading, Status, Worker};
