//! The way back: from an outline to sentences, and from a sentence to its paraphrases.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::{Parser, Worker};
use crate::base::choice::Choice;
use crate::base::clock;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::base::tree::outline::Outline;
use crate::dutch::generation::{Answer, Coverage, FluencyModel, Generator, LemmaIndex, Resources};
use crate::engine::chart::Budget;
use crate::formats::treebank::Document;
use crate::{Error, Result};

/// The most sentences that are generated from one outline.
pub(crate) const MOST_SENTENCES: usize = 100;
/// For each sentence that is wanted, so many are generated, since the parser may not read all of them back.
const CANDIDATES_PER_SENTENCE: usize = 2;
/// The relaxations that another form of a verb, a determiner, an adjective or a pronoun can undo.
const CORRECTABLE: [&str; 6] = ["agreement", "auxiliary", "gender", "inflection", "case", "reflexive"];

/// The sentences that were generated from one [`Outline`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generation {
    /// Best first. There is always one, which has no tokens if the outline has no words.
    pub sentences: Vec<Sentence>,
    /// How much of the outline the grammar has realised.
    pub coverage: Coverage,
    /// The names of the relaxations that the first sentence needed.
    pub relaxed: Vec<String>,
    /// The time that it took.
    pub elapsed: Duration,
    /// Chart items built.
    pub items: u64,
    /// Derivation steps tried.
    pub steps: u64,
}

impl Generation {
    fn new(outline: &Outline, answer: Answer, budget: &Budget, elapsed: Duration) -> Self {
        let Answer { sentences, coverage, relaxed, .. } = answer;
        let sentences =
            sentences.iter().map(|tree| Sentence::from_tokens(&outline.key, tree.forms())).collect();
        Self { sentences, coverage, relaxed, elapsed, items: budget.items, steps: budget.steps }
    }

    /// The sentences as running text, without spaces before their punctuation.
    pub fn texts(&self) -> Vec<String> {
        let text = |sentence: &Sentence| {
            let mut text = String::new();
            for form in sentence.forms() {
                let is_closing = form.len() == 1 && ",.:;?!)".contains(form);
                text.extend((!text.is_empty() && !is_closing && !text.ends_with('(')).then_some(' '));
                text.push_str(form);
            }
            text
        };
        self.sentences.iter().map(text).collect()
    }
}

/// Its name in the log: `full`, `relaxed`, `fragments` or `timeout`.
impl fmt::Display for Coverage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl Outline {
    /// Reads one `alpino_adt` document, or an `alpino_ds` one, which needs no positions or word forms.
    pub fn from_xml(xml: &str) -> Result<Self> {
        Document { xml: xml.to_owned(), file: "the XML".into(), line: 1, fallback_key: "1".into() }.outline()
    }
}

impl Parser {
    /// They are loaded on first use, so that parsing does not pay for them.
    pub(crate) fn generation_resources(&self) -> Result<&Resources> {
        if let Some(loaded) = self.generation.get() {
            return Ok(loaded);
        }
        let model = FluencyModel::open(self.options.models.as_deref(), self.network.vectors())?;
        Ok(self.generation.get_or_init(|| Resources { model, index: LemmaIndex::new(&self.lexicon) }))
    }
}

impl<'a> Worker<'a> {
    /// Generates up to `n_best` sentences, and at most 100. Those after the first are other orders that the strict
    /// parser reads back. The parser's time-out and step limit apply, and with
    /// [`Options::strict`](super::Options::strict) no sentence is [`Coverage::Relaxed`].
    ///
    /// It fails only if the fluency model cannot be loaded, or by a bug.
    pub fn generate(&mut self, outline: &Outline, n_best: usize) -> Result<Generation> {
        // Loading the model is no part of the first outline's time.
        self.parser.generation_resources()?;
        let (start, count) = (clock::now(), n_best.min(MOST_SENTENCES));
        let (mut answer, budget) =
            self.realise(outline, if count > 1 { CANDIDATES_PER_SENTENCE * count } else { 1 })?;
        let deadline = self.timeout.and_then(|timeout| start.checked_add(timeout));
        answer.sentences = self.readable(answer.sentences, count, answer.is_faithful, deadline);
        Ok(Generation::new(outline, answer, &budget, start.elapsed()))
    }

    /// The same, but with all orders that the grammar allows, whatever the parser would make of them.
    pub(crate) fn generate_all_orders(&mut self, outline: &Outline, n_best: usize) -> Result<Generation> {
        let start = clock::now();
        let (answer, budget) = self.realise(outline, n_best.min(MOST_SENTENCES))?;
        Ok(Generation::new(outline, answer, &budget, start.elapsed()))
    }

    pub(crate) fn realise(&mut self, outline: &Outline, count: usize) -> Result<(Answer, Budget)> {
        let resources = self.parser.generation_resources()?;
        let generate = || {
            let mut generator = self.generator(resources);
            (generator.generate(outline, count), generator.budget)
        };
        catch_unwind(AssertUnwindSafe(generate)).map_err(|_| {
            // Its cache may be half updated.
            self.chart = self.parser.chart();
            Error::format(format!("tree {}", outline.key), "an internal error, which is a bug in ontleed")
        })
    }

    /// Generates again from a parse. The first sentence keeps its word order as far as the grammar allows, and the
    /// others are the most fluent ones. A slip in agreement, gender, case or the auxiliary is corrected in all.
    pub fn paraphrase(&mut self, tree: &Tree, n_best: usize) -> Result<Generation> {
        let mut outline = Outline::faithful(tree);
        outline.mends_agreement = tree.relaxed.iter().any(|it| CORRECTABLE.contains(&it.name.as_str()));
        self.generate(&outline, n_best)
    }

    pub(crate) fn generator<'g>(&'g mut self, resources: &'g Resources) -> Generator<'g, 'a> {
        let Parser { grammar, lexicon, options, .. } = self.parser;
        let deadline = self.timeout.and_then(|timeout| clock::now().checked_add(timeout));
        let budget = Budget::new(deadline, options.max_steps);
        Generator {
            grammar,
            lexicon,
            resources,
            cache: &mut self.chart.cache,
            budget,
            may_relax: !options.strict,
        }
    }
}
