//! Showing the library's warnings and errors on standard error.

use tracing::field::Field;
use tracing::{Event, Level, Metadata, Subscriber, span};

use crate::formats::output::put;
use crate::tools::batch::print_above_progress;

struct Printer;

pub(super) fn print_warnings() {
    // A program that embeds the command line may have set a subscriber of its own.
    _ = tracing::subscriber::set_global_default(Printer);
}

impl Subscriber for Printer {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.is_event() && *metadata.level() <= Level::WARN
    }

    fn event(&self, event: &Event) {
        let mut line = String::from(if *event.metadata().level() == Level::WARN {
            "ontleed: warning:"
        } else {
            "ontleed:"
        });
        event.record(&mut |_: &Field, value: &dyn std::fmt::Debug| put!(line, " {value:?}"));
        print_above_progress(&line);
    }

    fn new_span(&self, _: &span::Attributes) -> span::Id {
        span::Id::from_u64(1)
    }

    fn record(&self, _: &span::Id, _: &span::Record) {}

    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}

    fn enter(&self, _: &span::Id) {}

    fn exit(&self, _: &span::Id) {}
}
