//! The library's error type.

use std::fmt::Display;
use std::io;

/// What went wrong, and where.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or stream could not be read or written.
    #[error("{file}: {source}")]
    #[non_exhaustive]
    Io {
        /// The file or stream.
        file: String,
        /// The system's reason.
        source: io::Error,
    },
    /// A text file (grammar, lexicon, treebank, input) has a fault on a line.
    #[error("{file}:{line}: {message}")]
    #[non_exhaustive]
    Syntax {
        /// The file.
        file: String,
        /// The line, counted from 1.
        line: usize,
        /// The fault.
        message: String,
    },
    /// A file as a whole is unusable: damaged, of another kind, or made for another grammar.
    #[error("{file}: {message}")]
    #[non_exhaustive]
    Format {
        /// The file.
        file: String,
        /// The fault, and its remedy if there is one.
        message: String,
    },
    /// An option or argument has a value that cannot be used.
    #[error("{0}")]
    Usage(String),
}

/// A result with this library's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn io(file: impl Display, source: io::Error) -> Self {
        Self::Io { file: file.to_string(), source }
    }

    pub(crate) fn syntax(file: impl Display, line: usize, message: impl Into<String>) -> Self {
        Self::Syntax { file: file.to_string(), line, message: message.into() }
    }

    pub(crate) fn format(file: impl Display, message: impl Into<String>) -> Self {
        Self::Format { file: file.to_string(), message: message.into() }
    }
}
