//! Standing in for Alpino: its command line, its TCP server and the programs in its folder.

mod arguments;
mod batch;
mod home;
mod hooks;
mod input;
mod partok;
mod tcp;
mod tokenization;

use arguments::{Mode, Settings};
pub(crate) use home::lay_out_home;
pub(crate) use tokenization::{Tool, run_tool};

use crate::Result;

/// Does what Alpino does with these arguments.
pub(crate) fn run(arguments: &[String]) -> Result<()> {
    let settings = Settings::read(arguments)?;
    for argument in &settings.ignored {
        batch::report(format_args!("ontleed: {argument} is not supported, and is ignored"));
    }
    match &settings.mode {
        Mode::Parse(words) => batch::parse(&settings, words),
        Mode::Serve => tcp::serve(&settings),
        Mode::TreebankTriples(files) => batch::treebank_triples(files),
    }
}
