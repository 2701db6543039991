//! Parsing many sentences: on all cores, in order, and to the end whatever happens.

mod archive;
mod compressed;
mod destination;
mod faults;
mod interrupt;
mod log;
mod output;
mod parallel;
mod progress;
mod resume;
mod run;
mod trees;

pub(crate) use destination::{Destination, FileNames, Target};
pub(crate) use faults::{fault_count, past_fault, past_faults};
pub(crate) use interrupt::Interruptible;
pub(crate) use log::LogEntry;
pub(crate) use parallel::map_in_order;
pub(crate) use progress::{Progress, print_above_progress};
pub(crate) use run::{Run, Shard};
pub(crate) use trees::map_trees;
