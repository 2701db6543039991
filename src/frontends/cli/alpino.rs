//! `ontleed alpino`, `ontleed alpino-home`, and the tools that the latter's scripts call.

use std::path::{Path, PathBuf};

use crate::frontends::alpino::{self, Tool};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ontleed alpino end_hook=xml -flag treebank DIR -parse < sentences.txt
  ontleed alpino end_hook=dependencies -parse Het regent .
  ontleed alpino batch_command=alpino_server server_port=7001")]
pub(super) struct Args {
    /// Alpino's options and NAME=VALUE flags
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<String>,
}

#[derive(clap::Args)]
pub(super) struct HomeArgs {
    /// A new or empty folder, or one that this command made
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

#[derive(clap::Args)]
pub(super) struct ToolArgs {
    tool: Tool,
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<String>,
}

pub(super) fn run(args: Args) -> Result<()> {
    alpino::run(&args.arguments)
}

pub(super) fn lay_out_home(args: HomeArgs) -> Result<()> {
    alpino::lay_out_home(&args.folder)
}

pub(super) fn run_tool(args: ToolArgs) -> Result<()> {
    alpino::run_tool(args.tool, &args.arguments)
}

/// Runs as Alpino if the program is called so, through a link or as a copy.
pub(super) fn run_if_called_alpino() -> Option<Result<()>> {
    let mut arguments = std::env::args_os();
    if Path::new(&arguments.next()?).file_stem()? != "Alpino" {
        return None;
    }
    super::messages::print_messages(0);
    let not_text = |argument| Error::Usage(format!("the argument {argument:?} is not UTF-8"));
    let arguments: Result<Vec<String>> =
        arguments.map(|argument| argument.into_string().map_err(not_text)).collect();
    Some(arguments.and_then(|arguments| alpino::run(&arguments)))
}
