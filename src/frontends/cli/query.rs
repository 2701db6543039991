//! `ontleed query`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// An XPath 3.1 expression, such as '//node[@rel="su" and @cat="np"]'
    xpath: String,
    /// Trees: files, folders and archives [default: standard input]
    corpus: Vec<PathBuf>,
    /// Count the matches by these attributes, such as lemma or rel,cat
    #[arg(long, value_name = "ATTRIBUTE", value_delimiter = ',')]
    count_by: Vec<String>,
    /// Count the matches by their words
    #[arg(long, conflicts_with = "count_by")]
    count: bool,
    /// Threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[cfg(feature = "query")]
pub(super) fn run(args: Args) -> Result<()> {
    use crate::formats::output::{Printable, put};
    use crate::formats::treebank::Documents;
    use crate::tools::batch::map_in_order;
    use crate::tools::query::Search;

    Search::new(&args.xpath, &args.count_by)?;
    let is_counting = args.count || !args.count_by.is_empty();
    let mut counts: hashbrown::HashMap<String, usize> = hashbrown::HashMap::new();
    map_in_order(
        Documents::open(&args.corpus)?,
        super::arguments::threads(args.jobs),
        || Search::new(&args.xpath, &args.count_by).expect("it compiled before"),
        |search, document| search.run(&document),
        |matches| {
            let (matches, mut lines) = (matches?, String::new());
            for value in matches.values {
                if is_counting {
                    *counts.entry(value).or_default() += 1;
                } else {
                    put!(
                        lines,
                        "{}\t{}\t{}\n",
                        Printable(&matches.key),
                        Printable(&matches.sentence),
                        Printable(&value)
                    );
                }
            }
            super::print(&lines)
        },
    )?;
    let mut counts: Vec<_> =
        counts.into_iter().map(|(value, count)| (std::cmp::Reverse(count), value)).collect();
    counts.sort();
    super::print(&counts.iter().map(|(count, value)| format!("{}\t{value}\n", count.0)).collect::<String>())
}

#[cfg(not(feature = "query"))]
pub(super) fn run(_: Args) -> Result<()> {
    Err(crate::Error::Usage("this build has no XPath; build it with the feature `query`".into()))
}
