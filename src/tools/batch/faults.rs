//! Going on past a file or record that cannot be read. The command line fails at its end if there was any.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Result;

static FAULTS: AtomicUsize = AtomicUsize::new(0);

/// Reports and counts an error, and passes on anything else.
pub(crate) fn past_fault<T>(result: Result<T>) -> Option<T> {
    result
        .inspect_err(|error| {
            tracing::error!("{error}");
            FAULTS.fetch_add(1, Ordering::Relaxed);
        })
        .ok()
}

pub(crate) fn past_faults<T>(items: impl Iterator<Item = Result<T>>) -> impl Iterator<Item = T> {
    items.filter_map(past_fault)
}

/// How many errors this process has gone past.
pub(crate) fn fault_count() -> usize {
    FAULTS.load(Ordering::Relaxed)
}
