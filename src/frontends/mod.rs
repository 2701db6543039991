//! The ways in from outside: the command line, the HTTP server, and Alpino's own interface.

mod alpino;
pub(crate) mod cli;
mod connections;
#[cfg(all(any(test, fuzzing), feature = "server", feature = "xpath"))]
pub mod fuzzing;
mod pool;
#[cfg(feature = "server")]
mod server;
