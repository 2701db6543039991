//! `ontleed train adapt`

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::arguments::{InputArgs, ParserArgs};
use super::train::Fitting;
use super::{print, readable_trees, require_input};
use crate::base::choice::Choice;
use crate::base::replace::real_path;
use crate::base::sentence::Sentence;
use crate::base::store;
use crate::base::tree::Tree;
use crate::network::NETWORK_FILE;
use crate::parser::{Guidance, Parser, files};
use crate::tools::batch::{past_faults, print_above_progress};
use crate::tools::eval::Significance;
use crate::training::network::FineTuning;
use crate::training::{Adaptation, Adapted, Method, Trial};
use crate::{Error, Result};

const SHUFFLES: u64 = 10_000;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Corrected trees of the domain
    #[arg(required = true)]
    gold: Vec<PathBuf>,
    /// The folder to write the models to, for `--models`
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// Text of the domain, to learn from its confident strict parses; may be repeated
    #[arg(long, value_name = "FILE")]
    raw: Vec<PathBuf>,
    /// Read at most this many words of --raw
    #[arg(long, value_name = "N", default_value_t = 30_000, requires = "raw")]
    raw_words: usize,
    /// Corrected trees of other text, which the parser should not forget; may be repeated
    #[arg(long, value_name = "TREEBANK")]
    general: Vec<PathBuf>,
    /// The methods to try [default: combination, fine-tuning, and with --raw also raw-fine-tuning]
    #[arg(long = "method", value_enum, value_delimiter = ',', value_name = "METHODS")]
    methods: Vec<Method>,
    /// Hold no trees out, and take the last of the methods, whether it helps or not
    #[arg(long)]
    no_check: bool,
    /// Passes of fine-tuning over the trees
    #[arg(long, value_name = "N", default_value_t = FineTuning::PASSES)]
    passes: NonZeroUsize,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    parser: ParserArgs,
}

impl Args {
    fn methods(&self) -> Result<Vec<Method>> {
        let mut methods = self.methods.clone();
        if methods.is_empty() {
            methods = vec![Method::Combination, Method::FineTuning];
            methods.extend((!self.raw.is_empty()).then_some(Method::RawFineTuning));
        }
        for &method in &methods {
            let missing = match () {
                () if method.needs_raw_text() && self.raw.is_empty() => "--raw",
                () if method == Method::Correspondences && self.general.is_empty() => "--general",
                () => continue,
            };
            return Err(Error::Usage(format!("the method {} needs {missing}", method.name())));
        }
        if !self.raw.is_empty() && !methods.iter().any(|method| method.needs_raw_text()) {
            return Err(Error::Usage("none of these methods learns from --raw; add raw-fine-tuning".into()));
        }
        Ok(methods)
    }

    fn raw_sentences(&self, trees: &[Tree]) -> Result<Vec<Sentence>> {
        if self.raw.is_empty() {
            return Ok(Vec::new());
        }
        let sentences =
            Adaptation::raw_sample(past_faults(self.input.open(&self.raw)?), trees, self.raw_words);
        require_input(sentences.len(), "raw sentences, other than those of the trees,")?;
        Ok(sentences)
    }
}

pub(super) fn run(args: &Args) -> Result<()> {
    let methods = args.methods()?;
    let base = &Parser::new(&args.parser.options())?;
    if base.guidance == Guidance::None {
        let remedy = "`ontleed train selection --guide none` fits that parser's model";
        return Err(Error::Usage(format!(
            "only the parser with the network's guide can be adapted; {remedy}"
        )));
    }
    let trees = &trees_of(&args.gold, "trees")?;
    let adaptation = Adaptation {
        base,
        trees,
        raw: &args.raw_sentences(trees)?,
        general: &trees_of(&args.general, "general trees")?,
        settings: &args.fitting.settings(),
        passes: args.passes,
        jobs: args.parser.jobs(),
        report: &print_above_progress,
    };
    store::create_folder(&args.output)?;
    let (mut report, mut chosen) = (String::new(), methods.last().copied());
    if !args.no_check {
        let trials = adaptation.check(&methods)?;
        (report, chosen) = (table(&trials), Trial::best(&trials));
    }
    let adapted = chosen.map(|method| adaptation.learn(method)).transpose()?.unwrap_or_default();
    write_models(base, &adapted, &args.output)?;

    let (count, folder) = (trees.len(), args.output.display());
    // Any other method leaves the general selection model as it is, or has no such weights.
    if let Some([general, domain]) = adapted.shares.or(adapted.selection.is_none().then_some([1.0, 0.0])) {
        report += &format!(
            "{count} trees; weight of the general model {general:.2}, of the domain's {domain:.2}\n"
        );
    }
    let file = if adapted.network.is_some() { base.plan.network.file() } else { files::SELECTION };
    report += &match chosen {
        Some(method) => {
            format!("{} on {count} trees made {}\n", method.name(), args.output.join(file).display())
        }
        None => format!("no method beats the base, so {folder} parses as the base does\n"),
    };
    print(&report)
}

/// Without paths there are none; standard input is not read.
fn trees_of(treebanks: &[PathBuf], what: &str) -> Result<Vec<Tree>> {
    if treebanks.is_empty() {
        return Ok(Vec::new());
    }
    let trees = readable_trees(treebanks)?;
    require_input(trees.len(), what)?;
    Ok(trees)
}

/// The first trial is the base.
fn table(trials: &[Trial]) -> String {
    let base = &trials[0].scores;
    let title = format!("on {} held-out trees", base.sentences().len());
    let mut table = format!("{title:<26}{:>7}{:>8}{:>8}\n", "ca", "change", "p");
    for Trial { method, scores } in trials {
        table += &format!("{:<26}{:>7.2}", method.map_or("base", Method::name), scores.figures().ca);
        if method.is_some() {
            let Significance { difference, p, .. } = Significance::test(scores, base, SHUFFLES);
            table += &format!("{difference:>+8.2}{p:>8.4}");
        }
        table.push('\n');
    }
    table
}

/// Leaves in `folder` the adapted models, and the base's own for the rest.
fn write_models(base: &Parser, adapted: &Adapted, folder: &Path) -> Result<()> {
    let (base_folder, name) = (base.options.models.as_deref(), base.plan.network.file());
    let is_in_place = base_folder.is_some_and(|it| real_path(it) == real_path(folder));
    // The network of an earlier run must not stay in use, and it may have taken long to make.
    let outdated = match () {
        () if adapted.network.is_some() => vec![name],
        () if is_in_place => Vec::new(),
        () => vec![name, NETWORK_FILE],
    };
    for name in outdated {
        let (path, previous) = (folder.join(name), folder.join(format!("{name}.previous")));
        let is_of_base = !is_in_place
            && base_folder.is_some_and(|it| fs::read(it.join(name)).ok() == fs::read(&path).ok());
        if path.exists() && !is_of_base {
            fs::rename(&path, &previous).map_err(|source| Error::io(path.display(), source))?;
            tracing::warn!("the former {} is now {}", path.display(), previous.display());
        }
    }
    if let Some(network) = &adapted.network {
        store::write_file(&folder.join(name), network)?;
    }
    let selection = adapted.selection.as_ref().unwrap_or(&base.model);
    store::write_file(&folder.join(files::SELECTION), &selection.to_bytes(base.grammar.fingerprint))?;
    base_folder.map_or(Ok(()), |base| files::complete_from(base, folder))
}
