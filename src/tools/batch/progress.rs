//! A progress bar on standard error, if that is a terminal.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::base::input::BytesRead;

/// A short run shows no bar at all.
const DELAY: Duration = Duration::from_millis(500);

static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Counts sentences, and estimates the time left from the bytes read. The bar goes when this is dropped.
pub(crate) struct Progress {
    bytes_read: BytesRead,
    is_wanted: bool,
    start: Instant,
    sentences: u64,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(bytes_read: BytesRead, is_wanted: bool) -> Self {
        let is_wanted = is_wanted && std::io::stderr().is_terminal();
        Self { bytes_read, is_wanted, start: Instant::now(), sentences: 0, bar: None }
    }

    /// Call it after each sentence.
    pub fn advance(&mut self) {
        self.sentences += 1;
        if self.is_wanted && self.bar.is_none() && self.start.elapsed() > DELAY {
            let (bar, template) = match self.bytes_read.total() {
                Some(total) => (ProgressBar::new(total), "{wide_bar} {percent}%  {msg}  {eta} left"),
                None => (ProgressBar::no_length(), "{spinner} {msg}  {elapsed}"),
            };
            self.bar =
                Some(bar.with_style(ProgressStyle::with_template(template).expect("a valid template")));
            show(self.bar.clone());
        }
        if let Some(bar) = &self.bar {
            bar.set_position(self.bytes_read.done());
            bar.set_message(format!("{} sentences", HumanCount(self.sentences)));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
            show(None);
        }
    }
}

fn show(bar: Option<ProgressBar>) {
    if let Ok(mut shown) = SHOWN.lock() {
        *shown = bar;
    }
}

/// Writes a line on standard error without garbling the bar. Nothing can be done if that fails.
pub(crate) fn print_above_progress(line: &str) {
    let print = || _ = writeln!(std::io::stderr(), "{line}");
    match SHOWN.lock().ok().and_then(|shown| shown.clone()) {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
