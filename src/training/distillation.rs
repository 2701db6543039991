//! The last rounds of the network's training, in which the parser labels raw text.

use std::fs;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use super::PreferenceCounts;
use super::network::{LessonWriter, TeacherScores, Training};
use crate::base::sentence::Sentence;
use crate::base::store::{create_folder, read_file, write_file};
use crate::engine::filter::Counts;
use crate::formats::output::Format;
use crate::network::{Network, Scores, Size, VECTOR_FILE};
use crate::parser::{Options, Parser, Worker};
use crate::tools::batch::map_in_order;
use crate::{Error, Result};

/// One in this many of the teacher's sentences is kept from the students and the preferences, so that the selection
/// model can be fitted on it. They are counted before parsing, so that another grammar holds out the same ones.
const HELD_OUT_EVERY: usize = 30;

/// The files in the work folder that hold what the grammar makes of one file of the teacher's scores.
pub(super) struct TeachersParses {
    pub lessons: PathBuf,
    pub spline_counts: PathBuf,
    pub pair_counts: PathBuf,
    pub held_out: PathBuf,
}

impl TeachersParses {
    /// Parses the scores, unless that has been done. The parser should have no filter.
    pub fn of(scores: &Path, training: &Training, parser: &Parser, jobs: usize) -> Result<Self> {
        // A file that has grown, or a grammar that has changed, gives other parses.
        let length = fs::metadata(scores).map_err(|source| Error::io(scores.display(), source))?.len();
        let name = scores.file_name().unwrap_or_default().as_encoded_bytes();
        let stem = format!("teachers-{:08x}-{length}", (xxh3_64(name) ^ parser.grammar.fingerprint) as u32);
        let [lessons, spline_counts, pair_counts, held_out] =
            ["lessons", "counts", "pairs", "xml"].map(|kind| training.work.join(format!("{stem}.{kind}")));
        let parses = Self { lessons, spline_counts, pair_counts, held_out };
        if !parses.lessons.exists() {
            create_folder(training.work)?;
            parses.make(scores, training, parser, jobs)?;
        }
        Ok(parses)
    }

    fn make(&self, scores: &Path, training: &Training, parser: &Parser, jobs: usize) -> Result<()> {
        let mut known = training.known_sentences()?;
        let new = TeacherScores::open(scores, parser.network.classes())?
            .filter(|scored| scored.as_ref().map_or(true, |(sentence, _)| known.insert(sentence.forms())));
        let parse = |worker: &mut Worker, (sentence, scores): (Sentence, Scores)| {
            let mut analysis = worker.analyse_scored(&sentence, scores.clone());
            (worker.best_with_splines(&sentence.key, &mut analysis), scores)
        };
        let (mut splines, mut pairs) = (Counts::new(&parser.grammar), PreferenceCounts::default());
        let (mut lessons, mut held_out) = (LessonWriter::new(&parser.network), String::new());
        let (mut sentences, mut spanned) = (0_usize, 0_usize);
        map_in_order(
            new,
            jobs,
            || parser.worker(),
            parse,
            |(best, scores)| {
                sentences += 1;
                let Some((tree, of_tree)) = best else { return Ok(()) };
                spanned += 1;
                splines.add(&parser.grammar, &of_tree, tree.words.len());
                if sentences.is_multiple_of(HELD_OUT_EVERY) {
                    held_out += &Format::Xml.render(&tree);
                } else {
                    pairs.add(&tree);
                    lessons.add(&tree, &scores);
                }
                Ok(())
            },
        )?;
        let (file, words) = (scores.display(), splines.provenance.words);
        (training.report)(&format!("{file}: {spanned} of {sentences} sentences span, with {words} words"));
        write_file(&self.spline_counts, &splines.to_bytes())?;
        write_file(&self.pair_counts, &pairs.to_bytes())?;
        write_file(&self.held_out, held_out.as_bytes())?;
        lessons.finish().write(&self.lessons)
    }
}

/// What students of the pretrained teacher learn from.
pub(crate) struct Teaching<'a> {
    /// Files that `ontleed-teacher label` wrote.
    pub scores: &'a [PathBuf],
    /// The grammar, and the models whose networks the students go on from.
    pub options: Options,
    pub jobs: usize,
}

impl Teaching<'_> {
    fn parser(&self, preset: &str) -> Result<Parser> {
        Parser::new(&Options {
            filter: Some("none".into()),
            preset: Some(preset.into()),
            ..self.options.clone()
        })
    }

    pub(super) fn parses(&self, training: &Training) -> Result<Vec<TeachersParses>> {
        let parser = self.parser("default")?;
        self.scores.iter().map(|scores| TeachersParses::of(scores, training, &parser, self.jobs)).collect()
    }

    /// Trains the networks of these sizes, and writes them to `output` with their vectors.
    pub fn distil(&self, training: &Training, sizes: &[Size], output: &Path) -> Result<()> {
        let lessons: Vec<PathBuf> = self.parses(training)?.into_iter().map(|parses| parses.lessons).collect();
        let [full, small] = [self.parser("default")?.network, self.parser("fast")?.network];
        if full.classes() != small.classes() {
            return Err(Error::Usage("the networks to go on from were not trained on the same trees".into()));
        }
        publish(training, sizes, output, |size| {
            training.teachers_student(size, if size == Size::Small { &small } else { &full }, &lessons)
        })
    }
}

/// Trains the networks of these sizes with an ensemble of our own networks as the teacher, which it trains first.
pub(crate) fn distil(
    training: &Training,
    mut parser: Parser,
    (sizes, extra): (&[Size], &[PathBuf]),
    output: &Path,
) -> Result<()> {
    parser.set_network(Network::open(&training.self_trained(extra)?)?);
    let mut worker = parser.worker();
    let mut parse = |forms: &[&str], scores| worker.spanning_tree(forms, scores);
    publish(training, sizes, output, |size| training.student(size, extra, &mut parse))
}

fn publish(
    training: &Training,
    sizes: &[Size],
    output: &Path,
    mut train: impl FnMut(Size) -> Result<PathBuf>,
) -> Result<()> {
    create_folder(output)?;
    for &size in sizes {
        write_file(&output.join(size.file()), &read_file(&train(size)?)?)?;
    }
    write_file(&output.join(VECTOR_FILE), &read_file(&training.vectors()?)?)
}
