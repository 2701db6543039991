//! Rebuilds every model from the data. A stage whose result is in the work folder is not run again.

mod generation;
mod teacher;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::attributes::learn_corrections;
use super::raw_text::{Duplicates, RawCorpus};
use super::selection::{Settings, collect_samples, fit};
use super::{add_guided_splines, distil};
use crate::base::choice::{Choice, choice};
use crate::base::sentence::Sentence;
use crate::base::store::{create_folder, read_file, write_file};
use crate::base::tree::Tree;
use crate::engine::filter::{Counts, Kind, Spline};
use crate::engine::grammar::Grammar;
use crate::engine::recovery::{Family, Model, Preferences};
use crate::formats::alpino_attributes::corrections::CORRECTIONS_FILE;
use crate::formats::output::Format;
use crate::formats::treebank::read_trees;
use crate::network::{NETWORK_FILE, Network, Size, VECTOR_FILE, in_fold};
use crate::parser::{Options, Parser, Status, Worker, files};
use crate::tools::batch::{Destination, Target, map_in_order};
use crate::training::PreferenceCounts;
use crate::training::lexicon;
use crate::training::lexicon::BuildOptions;
use crate::training::network::{Recipe, Training, question_about};
use crate::{Error, Result};

/// The part of the training trees that the selection model is fitted on.
const FOLD: usize = 0;
const TREEBANKS: [&str; 7] =
    ["news", "questions", "helpdesk", "fiction", "dialogue", "constructions", "reference-grammar"];
/// Raw text is parsed in chunks of this many sentences, so that little is lost to a kill.
const CHUNK_SENTENCES: usize = 20_000;
/// Longer "sentences" of raw text are mostly tables and lists of names.
const LONGEST_RAW_SENTENCE: usize = 60;
/// The network learns from the parses of this many tokens that have at least this confidence.
const SELF_TRAINING_TOKENS: usize = 900_000;
const CONFIDENT: f32 = 0.85;
const PREFERENCE_THRESHOLD: u32 = 5;
/// Without a guide, the parses of a sample lie further apart.
const UNGUIDED_SHARPNESS: f64 = 2.5;

choice! {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(crate) enum Stage {
        Grammar = "grammar",
        Lexicon = "lexicon",
        /// Corrections to the rules for Alpino's own attributes
        Attributes = "attributes",
        /// The network and lexicon that have not seen the fold
        Fold = "fold",
        /// Confident parses of raw text
        SelfTraining = "self-training",
        Valency = "valency",
        /// Spline filters and bilexical preferences
        RawText = "raw-text",
        Selection = "selection",
        /// Networks that learn from an ensemble of small ones
        Network = "network",
        /// The pretrained teacher, and its scores for raw text
        Teacher = "teacher",
        /// The grammar's parses of those scores
        Lessons = "lessons",
        /// The networks, trained further on the lessons
        Students = "students",
        /// Spline filters and bilexical preferences, from the teacher's parses
        Recount = "recount",
        /// The selection model for the students
        Reselect = "reselect",
        /// The ranking of generated sentences
        Fluency = "fluency",
        /// One set of weights for that ranking and for the selection model
        Reversible = "reversible",
        /// The selection model for `--guide none`
        Unguided = "unguided",
        /// The model of named entities
        Entities = "entities",
        /// The classifier of `ontleed match`
        Events = "events",
    }
}

pub(crate) struct Pipeline<'a> {
    pub data: &'a Path,
    pub grammar: &'a Path,
    pub lexicon: &'a Path,
    pub work: &'a Path,
    pub output: &'a Path,
    /// How much raw text the filters and preferences are learned from.
    pub raw_tokens: u64,
    pub teacher_command: &'a Path,
    /// How much raw text the teacher labels.
    pub teacher_words: usize,
    pub settings: &'a Settings,
    pub jobs: usize,
    pub report: &'a (dyn Fn(&str) + Sync),
}

/// Makes a file unless it is there.
fn once(path: &Path, make: impl FnOnce() -> Result<Vec<u8>>) -> Result<()> {
    if path.exists() { Ok(()) } else { write_file(path, &make()?) }
}

/// Adds the counts in two files to those of splines and of pairs.
fn add_counts(
    (splines, spline_file): (&mut Counts, &Path),
    (pairs, pair_file): (&mut PreferenceCounts, &Path),
) -> Result<()> {
    let name = spline_file.display().to_string();
    splines.merge(&name, &Counts::load(&name, &read_file(spline_file)?)?)?;
    pairs.merge(&pair_file.display().to_string(), &read_file(pair_file)?)
}

impl Pipeline<'_> {
    pub fn run(&self, stage: Stage) -> Result<()> {
        (self.report)(&format!("stage {stage:?}"));
        [self.output, &self.fold_folder()].into_iter().try_for_each(create_folder)?;
        match stage {
            Stage::Grammar => {
                write_file(&self.output.join(files::GRAMMAR), &Grammar::from_folder(self.grammar)?.to_bytes())
            }
            Stage::Lexicon => write_file(&self.output.join(files::LEXICON), &self.build_lexicon(&[])?),
            Stage::Attributes => {
                write_file(&self.output.join(CORRECTIONS_FILE), &learn_corrections(self.data)?.to_bytes())
            }
            Stage::Fold => self.fold_models(),
            Stage::SelfTraining => self.confident_trees(),
            Stage::Network => self.first_networks(),
            Stage::Teacher => self.teacher(),
            Stage::Lessons => self.with_scores(|teaching| teaching.parses(&self.network()).map(drop)),
            Stage::Students => self.with_scores(|teaching| self.students(teaching)),
            Stage::Recount => self.with_scores(|teaching| self.recount(teaching)),
            Stage::Reselect => {
                self.with_scores(|_| self.teachers_selection_task()?.map_or(Ok(()), |task| self.select(task)))
            }
            Stage::Unguided => self.unguided_selection(),
            Stage::Valency => {
                let valencies = super::induce_valency(self.data, self.lexicon, &[self.confident_file()])?;
                write_file(&self.output.join(files::VALENCY), &valencies.to_bytes())
            }
            Stage::Entities => {
                let own = self.output.join(NETWORK_FILE);
                let network = if own.exists() { Network::open(&own) } else { Network::embedded(Size::Full) }?;
                write_file(
                    &self.output.join(files::ENTITIES),
                    &super::entities::train(self.data, self.lexicon, &network)?,
                )
            }
            // Its data has stricter terms than the rest, so a user may well leave it out.
            Stage::Events if !self.data.join("events").exists() => {
                (self.report)("skipped, since the data has no events");
                Ok(())
            }
            Stage::Events => {
                let model =
                    super::events::train(self.data, &Parser::new(&self.output_options())?, self.jobs)?;
                write_file(&self.output.join(crate::tools::events::EVENTS_FILE), &model.to_bytes())
            }
            Stage::Fluency => self.fluency(),
            Stage::Reversible => self.reversible(),
            Stage::RawText => self.raw_text(),
            Stage::Selection => self.select(self.fold_selection_task()?),
        }
    }

    fn fold_folder(&self) -> PathBuf {
        self.work.join("fold")
    }

    fn confident_file(&self) -> PathBuf {
        self.work.join("confident.xml.gz")
    }

    fn network(&self) -> Training<'_> {
        Training { data: self.data, work: self.work, recipe: Recipe::default(), report: self.report }
    }

    fn treebanks(&self) -> [PathBuf; TREEBANKS.len()] {
        TREEBANKS.map(|name| self.data.join(format!("treebank/train/{name}.xml.gz")))
    }

    fn fold_trees(&self) -> Result<Vec<Tree>> {
        let mut trees = Vec::new();
        for treebank in self.treebanks() {
            let all = read_trees(&treebank)?;
            trees.extend(
                all.into_iter().enumerate().filter(|&(index, _)| in_fold(index, FOLD)).map(|(_, tree)| tree),
            );
        }
        Ok(trees)
    }

    fn build_lexicon(&self, left_out: &[Tree]) -> Result<Vec<u8>> {
        let left_out = left_out.iter().map(|tree| tree.key.clone()).collect();
        let options = BuildOptions {
            data: self.data.into(),
            written: self.lexicon.into(),
            hidden_lemmas: Vec::new(),
            held_out: None,
            left_out,
        };
        Ok(lexicon::build(&options)?.to_bytes())
    }

    fn fold_models(&self) -> Result<()> {
        let folder = self.fold_folder();
        once(&folder.join(NETWORK_FILE), || read_file(&self.network().fold(FOLD)?))?;
        once(&folder.join(VECTOR_FILE), || read_file(&self.network().vectors()?))?;
        once(&folder.join(files::LEXICON), || self.build_lexicon(&self.fold_trees()?))?;
        // Nothing may come from the embedded models, which these are to replace.
        once(&folder.join(files::SELECTION), || Ok(Model::untrained().to_bytes(0)))?;
        once(&folder.join(files::PREFERENCES), || Ok(Preferences::default().to_bytes()))
    }

    fn fold_parser(&self) -> Result<Parser> {
        let (grammar, models) = (Some(self.grammar.into()), Some(self.fold_folder()));
        Parser::new(&Options { grammar, models, filter: Some("none".into()), ..Options::default() })
    }

    /// The raw sentences that may be learned from, each once, until there are `tokens` tokens.
    fn raw_sentences(&self, tokens: u64) -> Result<impl Iterator<Item = Result<Sentence>> + Send> {
        let corpus = RawCorpus::open(self.data)?;
        let files = RawCorpus::FILES.iter().map(|name| corpus.sentences(name)).collect::<Result<Vec<_>>>()?;
        let (mut duplicates, mut taken) = (Duplicates::default(), 0);
        let mut is_usable = move |sentence: &Sentence| {
            sentence.tokens.len() <= LONGEST_RAW_SENTENCE
                && !corpus.holds_out(sentence)
                && duplicates.first_sight(sentence).is_some()
        };
        let usable = files
            .into_iter()
            .flatten()
            .filter(move |sentence| sentence.as_ref().map_or(true, &mut is_usable));
        Ok(usable.take_while(move |sentence| {
            let has_room = taken < tokens;
            taken += sentence.as_ref().map_or(0, |sentence| sentence.tokens.len() as u64);
            has_room
        }))
    }

    fn confident_trees(&self) -> Result<()> {
        if self.confident_file().exists() {
            return Ok(());
        }
        // The first network gains most from the grammar, so its parses teach the later ones most.
        let mut parser = self.fold_parser()?;
        parser.set_network(Network::open(&self.network().supervised(FOLD)?)?);
        let partial = self.work.join("confident-partial.xml.gz");
        let mut destination = Destination::create(&Target::File(partial.clone()))?;
        let parse = |worker: &mut Worker, sentence: Sentence| {
            let parse = worker.parse(&sentence);
            let confidence = parse.tree.parser.and_then(|info| info.confidence).unwrap_or(0.0);
            (parse.status == Status::Full && confidence >= CONFIDENT).then(|| Format::Xml.render(&parse.tree))
        };
        map_in_order(
            self.raw_sentences(SELF_TRAINING_TOKENS as u64)?,
            self.jobs,
            || parser.worker(),
            parse,
            |xml| xml.map_or(Ok(()), |xml| destination.write("", &xml)),
        )?;
        destination.finish()?;
        fs::rename(&partial, self.confident_file()).map_err(|source| Error::io(partial.display(), source))
    }

    fn raw_text(&self) -> Result<()> {
        let parser = self.fold_parser()?;
        let folder = self.work.join(format!("raw-{:016x}", parser.grammar.fingerprint));
        create_folder(&folder)?;
        let (mut splines, mut pairs) = (Counts::new(&parser.grammar), PreferenceCounts::default());
        let (corpus, mut sentences) = (RawCorpus::open(self.data)?, self.raw_sentences(self.raw_tokens)?);
        for number in 0.. {
            let chunk = sentences.by_ref().take(CHUNK_SENTENCES).collect::<Result<Vec<_>>>()?;
            if chunk.is_empty() {
                break;
            }
            let [spline_file, pair_file] =
                ["counts", "pairs"].map(|kind| folder.join(format!("{number}-{}.{kind}", chunk.len())));
            once(&spline_file, || {
                let (splines, pairs) = self.count_chunk(&parser, &corpus, &chunk)?;
                write_file(&pair_file, &pairs.to_bytes())?;
                Ok(splines.to_bytes())
            })?;
            add_counts((&mut splines, &spline_file), (&mut pairs, &pair_file))?;
            (self.report)(&format!("{} tokens of raw text", splines.provenance.words));
        }
        self.write_counted(&parser, splines, &pairs)
    }

    /// Writes the filters, which also allow what the training trees need, and the preferences.
    fn write_counted(&self, parser: &Parser, mut splines: Counts, pairs: &PreferenceCounts) -> Result<()> {
        add_guided_splines(&mut splines, &parser.grammar, &self.treebanks(), self.jobs)?;
        write_file(&self.work.join("splines.counts"), &splines.to_bytes())?;
        for kind in Kind::ALL {
            write_file(&self.output.join(files::filter(kind)), &splines.table(kind, 0).to_bytes())?;
        }
        write_file(&self.output.join(files::PREFERENCES), &pairs.preferences(PREFERENCE_THRESHOLD).to_bytes())
    }

    fn count_chunk(
        &self,
        parser: &Parser,
        corpus: &RawCorpus,
        chunk: &[Sentence],
    ) -> Result<(Counts, PreferenceCounts)> {
        let (mut splines, mut pairs) = (Counts::new(&parser.grammar), PreferenceCounts::default());
        let parse = |worker: &mut Worker, sentence: &Sentence| -> (Option<(Vec<Spline>, Tree)>, usize) {
            let best = worker.analyse(sentence, Instant::now()).and_then(|mut analysis| {
                let (tree, mut splines) = worker.best_with_splines(&sentence.key, &mut analysis)?;
                // Raw text has too few questions to show which of their steps are usual.
                let question =
                    question_about(&tree, tree.nodes.len()).map(|it| Sentence::from_tokens("", it));
                if let Some(question) = question.filter(|it| !corpus.holds_out(it)) {
                    splines.extend(worker.best_splines(&question));
                }
                Some((splines, tree))
            });
            (best, sentence.tokens.len())
        };
        map_in_order(
            chunk.iter().map(Ok),
            self.jobs,
            || parser.worker(),
            parse,
            |(best, tokens)| {
                splines.add(&parser.grammar, best.as_ref().map_or(&[], |(splines, _)| splines), tokens);
                best.inspect(|(_, tree)| pairs.add(tree));
                Ok(())
            },
        )?;
        Ok((splines, pairs))
    }

    /// For a parser with the models made so far.
    fn output_options(&self) -> Options {
        Options { grammar: Some(self.grammar.into()), models: Some(self.output.into()), ..Options::default() }
    }

    fn unfiltered_parser(&self) -> Result<Parser> {
        Parser::new(&Options { filter: Some("none".into()), ..self.output_options() })
    }

    fn first_networks(&self) -> Result<()> {
        let parser = Parser::new(&self.output_options())?;
        distil(&self.network(), parser, (Size::ALL, &[self.confident_file()]), self.output)
    }

    /// A parser with an untrained selection model, and trees that its network has not seen.
    fn fold_selection_task(&self) -> Result<(Parser, Vec<Tree>)> {
        let mut parser = self.fold_parser()?;
        let preferences = self.output.join(files::PREFERENCES);
        parser.preferences =
            Preferences::load(&preferences.display().to_string(), &read_file(&preferences)?)?;
        Ok((parser, self.fold_trees()?))
    }

    fn select(&self, (parser, trees): (Parser, Vec<Tree>)) -> Result<()> {
        let model =
            fit(&collect_samples(&parser, &trees, self.jobs)?, &parser.model, &self.selection_settings())?;
        write_file(&self.output.join(files::SELECTION), &model.to_bytes(parser.grammar.fingerprint))
    }

    /// The network gives this model only tags and frames, so the trees that it was trained on will do too.
    fn unguided_selection(&self) -> Result<()> {
        let mut trees = self.teachers_held_out_trees()?;
        for treebank in self.treebanks() {
            trees.extend(read_trees(&treebank)?);
        }
        let parser = Parser::new(&Options { guide: Some("none".into()), ..self.output_options() })?;
        let fingerprint = parser.grammar.fingerprint;
        let settings = Settings { sharpness: UNGUIDED_SHARPNESS, ..self.settings.clone() };
        let model = super::fit_unguided(parser, trees, &settings, self.jobs)?;
        write_file(&self.output.join(files::UNGUIDED_SELECTION), &model.to_bytes(fingerprint))
    }

    fn selection_settings(&self) -> Settings {
        // Beside the network's scores, these cost accuracy on held-out trees.
        let mut settings = self.settings.clone();
        settings.without.push(Family::NonLocal);
        settings
    }
}
