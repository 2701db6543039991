//! The files of a run. They are opened for its first answer, so that a run without any leaves an earlier result alone.

use std::path::PathBuf;

use super::compressed::Position;
use super::{Destination, Target};
use crate::Result;

/// Where in its files a run starts to write.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub records: Position,
    pub log: Position,
}

pub(super) struct Output<'a> {
    target: &'a Target,
    is_wrapped: bool,
    log: Option<Target>,
    start: Start,
    files: Option<Files>,
}

struct Files {
    records: Destination,
    log: Option<Destination>,
}

impl<'a> Output<'a> {
    pub fn new(target: &'a Target, is_wrapped: bool, log: Option<PathBuf>, start: Start) -> Self {
        Self { target, is_wrapped, log: log.map(Target::File), start, files: None }
    }

    fn open(&self) -> Result<Files> {
        // The log may be in the folder, and a log that cannot be written must not cost the earlier trees.
        if let Target::Folder(folder) = self.target {
            crate::base::store::create_folder(folder)?;
        }
        let log = self.log.as_ref().map(|log| Destination::in_place(log, self.start.log)).transpose()?;
        let records = Destination::in_place(self.target, self.start.records)?.wrapped(self.is_wrapped)?;
        Ok(Files { records, log })
    }

    /// The line is logged first, so after a kill the log may be ahead but a plain one is never behind.
    pub fn write(&mut self, records: &[(String, String)], log_line: impl FnOnce() -> String) -> Result<()> {
        let files = match &mut self.files {
            Some(files) => files,
            None => self.files.insert(self.open()?),
        };
        if let Some(log) = &mut files.log {
            log.write("", &log_line())?;
        }
        files.records.write_together(records)
    }

    /// Makes the files complete, also if nothing was written.
    pub fn finish(mut self) -> Result<()> {
        let Files { records, log } = self.files.take().map_or_else(|| self.open(), Ok)?;
        records.finish().and(log.map_or(Ok(()), Destination::finish))
    }

    /// Makes the files complete if anything was written.
    pub fn break_off(self) -> Result<()> {
        if self.files.is_some() { self.finish() } else { Ok(()) }
    }
}
