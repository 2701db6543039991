//! The ways in from outside: the command line, the HTTP server, and Alpino's own interface.

mod alpino;
pub(crate) mod cli;
mod connections;
mod pool;
#[cfg(feature = "server")]
mod server;
