//! `ontleed timed`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use super::arguments::{ModelArgs, Timeout};
use crate::base::choice::Choice;
use crate::base::store::write_file;
use crate::formats::output::{Table, TableFormat};
use crate::parser::{Guidance, Options, Parser};
use crate::tools::batch::map_in_order;
use crate::tools::eval::TimedRun;
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(mut_arg("jobs", |jobs| jobs.help("Runs measured at the same time [default: 1]")))]
pub(super) struct Args {
    /// The treebank to parse and score against
    gold: PathBuf,
    /// Time-outs per sentence
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "0.5ms,1ms,2ms,5ms,20ms,100ms")]
    timeouts: Vec<Timeout>,
    /// Spline filters: kinds and files
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "prefix,none")]
    filters: Vec<String>,
    /// What prunes the search, besides the filter; with both, each filter is measured with each
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',', default_value = "network")]
    guide: Vec<Guidance>,
    /// The folder for timed.csv and the plots
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The format of the table that is printed; timed.csv is always written
    #[arg(long, value_enum, default_value = "csv")]
    format: TableFormat,
    #[command(flatten)]
    model: ModelArgs,
}

pub(super) fn run(mut args: Args) -> Result<()> {
    let gold = super::readable_trees(std::slice::from_ref(&args.gold))?;
    if gold.is_empty() {
        return Err(Error::format(args.gold.display(), "holds no trees"));
    }
    let parser = |guide: Guidance, filter: &str, timeout| {
        let (guide, filter) = (Some(guide.name().into()), Some(filter.into()));
        Parser::new(&Options { guide, filter, timeout, ..args.model.options() })
    };
    // A faulty filter is reported now, and not after the runs before it.
    args.filters.iter().try_for_each(|filter| parser(Guidance::Network, filter, None).map(drop))?;
    std::fs::create_dir_all(&args.out).map_err(|source| Error::io(args.out.display(), source))?;
    args.timeouts.sort_by_key(|timeout| timeout.0.unwrap_or(Duration::MAX));
    let variants =
        args.guide.iter().flat_map(|&guide| args.filters.iter().map(move |filter| (guide, filter)));
    let settings =
        variants.flat_map(|variant| args.timeouts.iter().map(move |timeout| Ok((variant, timeout.0))));
    let measure = |(): &mut (), ((guide, filter), timeout): ((Guidance, &String), _)| {
        Ok(TimedRun::measure(&parser(guide, filter, timeout)?, filter, timeout, &gold))
    };
    let mut runs = Vec::new();
    let mut table = Table::new(args.format, TimedRun::COLUMNS);
    super::print(&table.start())?;
    map_in_order(
        settings,
        args.model.jobs.map_or(1, NonZeroUsize::get),
        || (),
        measure,
        |run: Result<TimedRun>| super::print(&table.row(runs.push_mut(run?).cells())),
    )?;
    super::print(table.end())?;
    let csv = Table::new(TableFormat::Csv, TimedRun::COLUMNS).with_rows(runs.iter().map(TimedRun::cells));
    let files = [
        ("timed.csv", csv),
        ("online.svg", TimedRun::online_plot(&runs)),
        ("offline.svg", TimedRun::offline_plot(&runs)),
    ];
    let training = ["training-accuracy.svg", "training-time.svg"]
        .into_iter()
        .zip(TimedRun::training_plots(&runs).into_iter().flatten());
    files
        .into_iter()
        .chain(training)
        .try_for_each(|(name, text)| write_file(&args.out.join(name), text.as_bytes()))
}
