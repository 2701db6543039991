//! Showing the library's messages on standard error.

use std::fmt;
use std::io::{self, Write};

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::format::{FmtSpan, Writer};
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields, FormattedFields};
use tracing_subscriber::registry::LookupSpan;

use crate::tools::batch::print_above_progress;

/// Shows warnings and errors, and with each `-v` more: what is loaded, the time of each sentence, and that of
/// each of its stages.
pub(super) fn print_messages(verbosity: u8) {
    let level = match verbosity {
        0 => Level::WARN,
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    let subscriber = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_span_events(FmtSpan::CLOSE)
        .with_writer(|| AboveProgress)
        .event_format(Line)
        .finish();
    // A program that embeds the command line may have set a subscriber of its own.
    _ = tracing::subscriber::set_global_default(subscriber);
}

/// `ontleed: warning: MESSAGE`. The details of `-v` name the spans that they come from instead.
struct Line;

impl<S, F> FormatEvent<S, F> for Line
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    F: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(&self, context: &FmtContext<S, F>, mut out: Writer, event: &Event) -> fmt::Result {
        out.write_str("ontleed: ")?;
        match *event.metadata().level() {
            Level::ERROR => {}
            Level::WARN => out.write_str("warning: ")?,
            _ => {
                for span in context.event_scope().into_iter().flat_map(|scope| scope.from_root()) {
                    match span.extensions().get::<FormattedFields<F>>().filter(|fields| !fields.is_empty()) {
                        Some(fields) => write!(out, "{} {fields}: ", span.name())?,
                        None => write!(out, "{}: ", span.name())?,
                    }
                }
            }
        }
        context.format_fields(out, event)
    }
}

/// The subscriber writes each message in one piece.
struct AboveProgress;

impl Write for AboveProgress {
    fn write(&mut self, message: &[u8]) -> io::Result<usize> {
        print_above_progress(&String::from_utf8_lossy(message));
        Ok(message.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
