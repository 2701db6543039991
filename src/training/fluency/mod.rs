//! Training fluency ranking: two trigram models, two models of order, and the log-linear model over them.
//!
//! The weights are fitted on a fold of the treebank that those four auxiliary models never see.

mod ngrams;
mod precedence;
mod reversible;
mod sequence;
mod similarity;

use std::path::{Path, PathBuf};

use self::ngrams::NgramCounts;
use self::precedence::PrecedenceLearner;
use self::reversible::{Weights, fit_reversible};
use self::sequence::Examples;
use self::similarity::general_text_matcher;
use super::development::{DevelopmentSentences, SentenceSet};
use super::network::data::files_in;
use super::network::visit_lesson_trees;
use super::raw_text::{Duplicates, RawCorpus};
use super::selection::{Sample, Settings, drop_shared_features, fit};
use crate::Result;
use crate::base::tree::Tree;
use crate::base::tree::outline::Outline;
use crate::dutch::generation::field::Style;
use crate::dutch::generation::{FluencyModel, LemmaIndex, Resources, Shape};
use crate::engine::generation::Trigrams;
use crate::engine::recovery::Model;
use crate::formats::treebank::{read_trees, stream_trees};
use crate::parser::{Parser, Worker};
use crate::tools::batch::map_in_order;

const WORD_MODEL_BYTES: usize = 1_200_000;
const TAG_MODEL_BYTES: usize = 120_000;
/// Of each file of raw text, so that laws and debates do not outweigh the rest.
const MOST_TOKENS_OF_A_KIND: usize = 2_500_000;
/// A parse is learned from if it has at least this confidence.
const CONFIDENT: f32 = 0.8;
/// The treebanks of running text, every second short tree of which is in the fold.
const FOLD_TREEBANKS: [&str; 3] = ["news", "fiction", "helpdesk"];
const LONGEST_IN_FOLD: usize = 28;
/// How many realisations of a tree the weights are fitted on.
const SAMPLE_SIZE: usize = 32;
/// A realisation that has all of the sentence's GTM score is this much likelier, as a power of e, than one with none.
const SHARPNESS: f64 = 50.0;
const VARIANCE: f64 = 0.012;
const CUTOFF: usize = 3;
/// The treebank that has [`Style::NEWS`], and how often its trees count.
const NEWS_TREEBANK: &str = "news";
const NEWS_REPEATS: usize = 2;
/// Those of the other treebanks and of other parses. Each file of tokenized raw text has a later one.
const TREEBANK_STYLE: Style = Style(1);
const PARSED_STYLE: Style = Style(2);
const SEQUENCE_PASSES: usize = 3;
const LESSONS_EXTENSION: &str = "lessons";

pub(crate) struct FluencyTraining<'a> {
    pub data: &'a Path,
    /// Raw text as it has been parsed: treebanks, and files of the teacher's lessons.
    pub parsed: &'a [PathBuf],
    pub parser: &'a Parser,
    pub jobs: usize,
    pub report: &'a (dyn Fn(&str) + Sync),
}

/// The training trees, of which no sentence comes twice.
struct Treebank {
    fold: Vec<Tree>,
    news: Vec<Tree>,
    others: Vec<Tree>,
    /// Their sentences, and those of the development sets.
    seen: SentenceSet,
}

impl Treebank {
    fn read(data: &Path) -> Result<Self> {
        let mut seen = DevelopmentSentences::read(data)?.into_seen();
        let [mut fold, mut news, mut others]: [Vec<Tree>; 3] = Default::default();
        for path in files_in(&data.join("treebank/train"), ".xml")? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let has_fold = FOLD_TREEBANKS.iter().any(|wanted| name.starts_with(wanted));
            let rest = if name.starts_with(NEWS_TREEBANK) { &mut news } else { &mut others };
            for (index, tree) in
                read_trees(&path)?.into_iter().filter(|tree| seen.insert(tree.forms())).enumerate()
            {
                let is_in_fold = has_fold && index % 2 == 0 && tree.words.len() <= LONGEST_IN_FOLD;
                (if is_in_fold { &mut fold } else { &mut *rest }).push(tree);
            }
        }
        Ok(Self { fold, news, others, seen })
    }
}

impl FluencyTraining<'_> {
    /// A model whose weights are fitted on generation alone.
    pub fn run(&self) -> Result<FluencyModel> {
        let treebank = Treebank::read(self.data)?;
        let model = self.auxiliary_models(&treebank, self.word_trigrams(&treebank)?)?;
        let resources = Resources { model, index: LemmaIndex::new(&self.parser.lexicon) };
        let samples = samples(self.parser, &resources, &treebank.fold, self.jobs)?;
        let weights = directional_weights(&samples)?;
        (self.report)(&format!("{} weights, fitted on {} trees", weights.weights.len(), samples.len()));
        Ok(FluencyModel { weights, ..resources.model })
    }

    fn auxiliary_models(&self, treebank: &Treebank, words: Trigrams) -> Result<FluencyModel> {
        let (mut tags, mut precedence) = (NgramCounts::default(), PrecedenceLearner::default());
        let (mut examples, mut trees) = (Examples::new(self.parser.network.vectors()), 0);
        let mut learn_from = |tree: &Tree, style: Style| {
            let shape = Shape::new(&Outline::faithful(tree));
            tags.add(
                tree.words.iter().map(|word| word.postag.as_str()).filter(|tag| !tag.starts_with("LET")),
            );
            precedence.learn(&shape);
            examples.add(&shape, style);
            trees += 1;
        };
        // Precedence leans to what it has read last.
        treebank.others.iter().for_each(|tree| learn_from(tree, TREEBANK_STYLE));
        self.visit_parses(treebank.seen.clone(), &mut learn_from)?;
        (0..NEWS_REPEATS).flat_map(|_| &treebank.news).for_each(|tree| learn_from(tree, Style::NEWS));
        (self.report)(&format!("{trees} trees, with {} fields", examples.len()));
        let report = |loss: f32| (self.report)(&format!("sequence model: loss {loss:.3}"));
        Ok(FluencyModel {
            weights: FluencyModel::untrained_weights(),
            words,
            tags: tags.model(TAG_MODEL_BYTES),
            precedence: precedence.model(),
            sequence: Some(examples.model(SEQUENCE_PASSES, report)),
        })
    }

    /// Shows the parses of sentences that are not yet `seen`, unless the parser doubted them.
    fn visit_parses(&self, mut seen: SentenceSet, visit: &mut dyn FnMut(&Tree, Style)) -> Result<()> {
        let (corpus, mut sources) = (RawCorpus::open(self.data)?, Vec::new());
        for name in RawCorpus::FILES.iter().filter(|name| name.starts_with("tokenized/")) {
            let mut sentences = SentenceSet::default();
            corpus.sentences(name)?.try_for_each(|it| it.map(|it| _ = sentences.insert(it.forms())))?;
            sources.push(sentences);
        }
        let mut offer = |tree: &Tree| {
            if tree.confidence().is_none_or(|it| it >= CONFIDENT) && seen.insert(tree.forms()) {
                let source = sources.iter().position(|it| it.contains(tree.forms()));
                visit(tree, Style(PARSED_STYLE.0 + source.map_or(0, |at| at as u64 + 1)));
            }
        };
        for path in self.parsed {
            if path.extension().is_some_and(|extension| extension == LESSONS_EXTENSION) {
                visit_lesson_trees(path, (self.parser.network.classes(), &self.parser.lexicon), &mut offer)?;
            } else {
                stream_trees(std::slice::from_ref(path))?
                    .try_for_each(|tree| tree.map(|tree| offer(&tree)))?;
            }
        }
        Ok(())
    }

    /// The generator adds punctuation afterwards, so the model sees none.
    fn word_trigrams(&self, treebank: &Treebank) -> Result<Trigrams> {
        let (corpus, mut duplicates) = (RawCorpus::open(self.data)?, Duplicates::default());
        let mut counts = NgramCounts::default();
        let mut add = |forms: &mut dyn Iterator<Item = &str>| {
            counts.add(forms.filter(|form| form.contains(char::is_alphanumeric)).map(str::to_lowercase));
        };
        treebank.news.iter().chain(&treebank.others).for_each(|tree| add(&mut tree.forms()));
        for name in RawCorpus::FILES {
            let mut tokens = 0;
            for sentence in corpus.sentences(name)? {
                let sentence = sentence?;
                if !treebank.seen.contains(sentence.forms()) && duplicates.first_sight(&sentence).is_some() {
                    add(&mut sentence.forms());
                    tokens += sentence.tokens.len();
                }
                if tokens > MOST_TOKENS_OF_A_KIND {
                    break;
                }
            }
        }
        Ok(counts.model(WORD_MODEL_BYTES))
    }
}

/// Fits weights for a model's auxiliary models and for these parses: those of each direction alone, and the
/// reversible ones. It gives the model back.
pub(crate) fn fit_both_ways(
    data: &Path,
    (parser, model): (&Parser, FluencyModel),
    (parses, settings): (Vec<Vec<Sample>>, &Settings),
    jobs: usize,
) -> Result<(FluencyModel, [Weights; 2])> {
    let model = FluencyModel { weights: FluencyModel::untrained_weights(), ..model };
    let resources = Resources { model, index: LemmaIndex::new(&parser.lexicon) };
    let realisations = samples(parser, &resources, &Treebank::read(data)?.fold, jobs)?;
    let selection = fit(&parses, &Model::untrained(), settings)?;
    let directional = Weights { selection, fluency: directional_weights(&realisations)? };
    Ok((resources.model, [directional, fit_reversible(parses, realisations, settings)?]))
}

fn directional_weights(samples: &[Vec<Sample>]) -> Result<Model> {
    let settings = Settings { cutoff: CUTOFF, variance: VARIANCE, sharpness: SHARPNESS, without: Vec::new() };
    fit(samples, &FluencyModel::untrained_weights(), &settings)
}

/// The best realisations of each tree, with their GTM score as their quality.
fn samples(parser: &Parser, resources: &Resources, fold: &[Tree], jobs: usize) -> Result<Vec<Vec<Sample>>> {
    let sample = |worker: &mut Worker, gold: &Tree| {
        let describe = |(tokens, features): (Vec<String>, _)| Sample {
            quality: general_text_matcher(gold.forms(), tokens.iter().map(String::as_str)),
            features,
        };
        let candidates = worker.generator(resources).candidates(&Outline::from(gold), SAMPLE_SIZE);
        let mut samples: Vec<Sample> = candidates.into_iter().map(describe).collect();
        drop_shared_features(&mut samples);
        samples
    };
    let mut sentences = Vec::new();
    let keep = |samples: Vec<Sample>| {
        sentences.extend((samples.len() > 1).then_some(samples));
        Ok(())
    };
    map_in_order(fold.iter().map(Ok), jobs, || parser.worker(), sample, keep)?;
    Ok(sentences)
}
