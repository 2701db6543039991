//! One run over a corpus: from sentences to records, a log and a summary.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, Instant};

use super::destination::Packing;
use super::output::{Output, Start};
use super::parallel::map_with_lead;
use super::resume::{Answers, Records, logged_lines};
use super::{FileNames, Interruptible, LogEntry, Progress, Target, fault_count, past_faults};
use crate::base::replace::is_stream;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::formats::output::{COLLECTION_START, Format, Record, XML_DECLARATION};
use crate::formats::text::Sentences;
use crate::formats::ud::SentenceIds;
use crate::parser::{Parse, Parser, Status, Worker};
use crate::{Error, Result};

/// A thread takes this many sentences at a time, so that the network can read them together.
const GROUP_SENTENCES: usize = 16;
/// How many answers each thread may hold back behind one slow sentence.
const LEAD_SENTENCES: usize = 128;

/// Every `count`th sentence, starting with sentence `number`. Shard 0 is shard `count`, so that job arrays may
/// count from either 0 or 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether it has the sentence at this position, counted from 0.
    pub fn contains(self, position: usize) -> bool {
        (position + 1) % self.count == self.number % self.count
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(number, count)| Self { number, count });
        shard
            .filter(|it| it.count > 0 && it.number <= it.count)
            .ok_or("expected I/N with I at most N, such as 2/8")
    }
}

pub(crate) struct Run<'a> {
    pub parser: &'a Parser,
    pub jobs: usize,
    pub format: Format,
    pub target: Target,
    /// Whether the XML documents become one well-formed file.
    pub is_wrapped: bool,
    pub log: Option<PathBuf>,
    pub shard: Option<Shard>,
    pub resumes: bool,
    pub shows_progress: bool,
}

struct Task {
    sentence: Sentence,
    file_name: String,
}

struct Answer {
    /// The name and contents of each file: one, or one for each reading.
    records: Vec<(String, String)>,
    status: Status,
    entry: LogEntry,
}

/// What an earlier run has done.
#[derive(Default)]
struct Earlier {
    sentences: usize,
    start: Start,
    /// The first task that it has not done.
    next: Option<Task>,
    /// Whether the files that it left in a folder after that task can stay.
    keeps_later_files: bool,
}

impl Run<'_> {
    /// A file that cannot be read is reported and counted, and the run goes on.
    pub fn execute(&self, sentences: Sentences) -> Result<Summary> {
        let start = Instant::now();
        // Only files are read ahead: the writer of a pipe may be waiting for an answer.
        let group_size = if sentences.bytes_read().total().is_some() { GROUP_SENTENCES } else { 1 };
        let mut progress = Progress::new(sentences.bytes_read(), self.shows_progress);
        let mut summary = Summary::default();
        let mut names = FileNames::new(&self.target, self.format.extension());
        let mut ids = (self.format == Format::Conllu).then(SentenceIds::default);
        let readable = past_faults(sentences).map(|mut sentence| {
            ids.iter_mut().for_each(|ids| ids.make_unique(&mut sentence.key));
            sentence
        });
        // Names are given before sharding, so that shards can share a folder.
        let named = readable.map(|sentence| Task { file_name: names.assign(&sentence.key), sentence });
        let in_shard = named.enumerate().filter(|(at, _)| self.shard.is_none_or(|shard| shard.contains(*at)));
        let mut tasks = in_shard.map(|(_, task)| task);
        let earlier = if self.resumes { self.find_earlier(&mut tasks)? } else { Earlier::default() };
        let is_open = |task: &Task| !(earlier.keeps_later_files && self.has_files(task));
        let mut tasks = earlier.next.into_iter().chain(tasks).filter(is_open).fuse();
        let groups = std::iter::from_fn(move || {
            let group: Vec<Task> = tasks.by_ref().take(group_size).collect();
            (!group.is_empty()).then_some(Ok(group))
        });
        let answer = |worker: &mut Worker, group: Vec<Task>| -> Vec<Answer> {
            worker.prepare(group.iter().map(|task| &task.sentence));
            group.into_iter().map(|task| self.answer(worker.parse(&task.sentence), task)).collect()
        };
        let output = Output::new(&self.target, self.is_wrapped, self.log.clone(), earlier.start);
        let (outcome, output) = Interruptible::run(
            output,
            |output| self.interrupt(output),
            |output| {
                let mut write = |answer: Answer| {
                    output.write(|output| output.write(&answer.records, || answer.entry.line()))?;
                    summary.add(answer.status, answer.entry.tokens);
                    progress.advance();
                    Ok(())
                };
                let write_all = |answers: Vec<Answer>| answers.into_iter().try_for_each(&mut write);
                let lead = LEAD_SENTENCES / group_size;
                map_with_lead(groups, (self.jobs, lead), || self.parser.worker(), answer, write_all)
            },
        );
        outcome?;
        if summary.sentences() + earlier.sentences > 0 {
            output.finish()?;
        } else if fault_count() == 0 {
            self.target.refuse_to_empty()?;
            output.finish()?;
        }
        Ok(Summary { done_before: earlier.sentences, elapsed: start.elapsed(), ..summary })
    }

    fn interrupt(&self, output: Output) {
        match output.break_off() {
            Ok(()) if self.target.path().is_none() => {}
            Ok(()) => {
                tracing::error!("interrupted; the output so far is whole, and --resume goes on from there")
            }
            Err(error) => tracing::error!("{error}"),
        }
    }

    fn answer(&self, parse: Parse, Task { sentence, file_name }: Task) -> Answer {
        let (status, entry) = (parse.status, LogEntry::new(&parse));
        let render = |mut tree: Tree| {
            self.format.complete(&mut tree);
            self.format.render(Record { tree: &tree, tokens: &sentence.tokens, status: Some(status) })
        };
        let is_ranked = self.parser.options.n_best > 1 && !parse.readings.is_empty();
        let name = |rank| if is_ranked { ranked_name(&file_name, rank) } else { file_name.clone() };
        let records = (1..).map(name).zip(parse.into_trees(is_ranked).into_iter().map(render)).collect();
        Answer { records, status, entry }
    }

    /// Whether the target is a folder that has the task's files.
    fn has_files(&self, task: &Task) -> bool {
        let Target::Folder(folder) = &self.target else { return false };
        let exists = |name: &str| folder.join(name).metadata().is_ok_and(|file| file.len() > 0);
        exists(&task.file_name) || self.parser.options.n_best > 1 && exists(&ranked_name(&task.file_name, 1))
    }

    /// Takes the tasks that are done. It changes no file.
    fn find_earlier(&self, tasks: &mut impl Iterator<Item = Task>) -> Result<Earlier> {
        let log = self.log.as_deref().filter(|log| !is_stream(log));
        // A kill costs a compressed log its last part, and those sentences are then parsed again.
        let packed_log = log.filter(|log| Packing::of(log) != Packing::Plain && log.exists());
        let most = packed_log.map_or(Ok(usize::MAX), |log| logged_lines(log, usize::MAX).map(|it| it.0))?;
        let mut earlier = Earlier { keeps_later_files: packed_log.is_none(), ..Earlier::default() };
        let mut answers = self.earlier_answers()?;
        for task in tasks {
            let is_done = match &mut answers {
                Some(answers) => {
                    if earlier.sentences == 0 {
                        answers.check_opening(&self.opening(&task.sentence.key))?;
                    }
                    earlier.sentences < most && answers.take(&task.sentence)?
                }
                None => earlier.sentences < most && self.has_files(&task),
            };
            if !is_done {
                earlier.next = Some(task);
                break;
            }
            earlier.sentences += 1;
        }
        if let Some(answers) = answers {
            if earlier.next.is_none() {
                answers.check_exhausted()?;
            }
            earlier.start.records = answers.end;
        }
        if let Some(log) = log {
            earlier.start.log = logged_lines(log, earlier.sentences)?.1;
        }
        Ok(earlier)
    }

    /// `None` for a folder.
    fn earlier_answers(&self) -> Result<Option<Answers<'_>>> {
        let path = match &self.target {
            Target::Folder(_) => return Ok(None),
            Target::File(path) if !is_stream(path) => path,
            _ => return Err(Error::Usage("--resume needs --out-dir, or --output with a file".into())),
        };
        let terminator = self.format.terminator().or(self.target.has_members().then_some(""));
        let terminator = terminator
            .ok_or_else(|| Error::Usage("--resume needs --out-dir or a .zip for this format".into()))?;
        Answers::new(Records::open(path, terminator)?, self.format, self.parser.options.n_best).map(Some)
    }

    /// How a file starts whose first sentence has this key.
    fn opening(&self, key: &str) -> String {
        match self.format {
            Format::Xml if self.is_wrapped => COLLECTION_START.into(),
            Format::Xml => format!("{XML_DECLARATION}<alpino_ds"),
            // What follows the key depends on whether the sentence has readings.
            Format::Brackets | Format::Tree | Format::Derivation if self.parser.options.n_best > 1 => {
                self.format.opening(key).trim_end().trim_end_matches(':').into()
            }
            format => format.opening(key),
        }
    }
}

/// The name of the file for one of the readings of a sentence.
fn ranked_name(file_name: &str, rank: usize) -> String {
    let (stem, extension) = file_name.rsplit_once('.').unwrap_or((file_name, ""));
    format!("{stem}-{rank}.{extension}")
}

#[derive(Default)]
pub(crate) struct Summary {
    full: usize,
    fragments: usize,
    timeouts: usize,
    refused: usize,
    tokens: usize,
    done_before: usize,
    elapsed: Duration,
}

impl Summary {
    fn add(&mut self, status: Status, tokens: usize) {
        self.tokens += tokens;
        *match status {
            Status::Full => &mut self.full,
            Status::Fragments => &mut self.fragments,
            Status::Timeout => &mut self.timeouts,
            Status::Refused => &mut self.refused,
        } += 1;
    }

    /// Whether errors are all that the run has to show.
    pub fn is_failure(&self) -> bool {
        fault_count() > 0 && self.sentences() == 0
    }

    fn sentences(&self) -> usize {
        self.full + self.fragments + self.timeouts + self.refused
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { full, fragments, timeouts, refused, tokens, done_before, .. } = self;
        let (sentences, seconds) = (self.sentences(), self.elapsed.as_secs_f64());
        let plural = if sentences == 1 { "" } else { "s" };
        let speed = *tokens as f64 / seconds.max(1e-6);
        write!(
            formatter,
            "{sentences} sentence{plural}: {full} full, {fragments} fragments, {timeouts} time-outs, "
        )?;
        write!(
            formatter,
            "{refused} refused; {tokens} tokens in {seconds:.2} s, {speed:.0} tokens per second"
        )?;
        if *done_before > 0 { write!(formatter, "; resumed after {done_before}") } else { Ok(()) }
    }
}
