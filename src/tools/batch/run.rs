//! One run over a corpus: from sentences to records, a log and a summary.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, Instant};

use super::parallel::map_with_lead;
use super::resume::{Records, continue_log};
use super::{Destination, FileNames, LogEntry, Progress, Target};
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::formats::output::{Format, Record};
use crate::formats::text::Sentences;
use crate::parser::{Parse, Parser, Reading, Status, Worker};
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

impl Run<'_> {
    /// A file that cannot be read is reported and counted, and the run goes on.
    pub fn execute(&self, sentences: Sentences) -> Result<Summary> {
        let start = Instant::now();
        // Only files are read ahead: the writer of a pipe may be waiting for an answer.
        let group_size = if sentences.bytes_read().total().is_some() { GROUP_SENTENCES } else { 1 };
        let mut progress = Progress::new(sentences.bytes_read(), self.shows_progress);
        let (mut summary, mut unreadable) = (Summary::default(), 0);
        let mut names = FileNames::new(&self.target, self.format.extension());
        let readable = skipping_errors(sentences, &mut unreadable);
        // Names are given before sharding, so that shards can share a folder.
        let named = readable.map(|sentence| Task { file_name: names.assign(&sentence.key), sentence });
        let in_shard = named.enumerate().filter(|(at, _)| self.shard.is_none_or(|shard| shard.contains(*at)));
        let mut tasks = in_shard.map(|(_, task)| task);
        let (mut destination, first, done) = self.open(&mut tasks)?;
        let mut log = match &self.log {
            Some(path) if self.resumes => Some(continue_log(path, done)?),
            Some(path) => Some(Destination::create(&Target::File(path.clone()))?),
            None => None,
        };
        let mut tasks = first.into_iter().chain(tasks).filter(|task| !self.has_file(task)).fuse();
        let groups = std::iter::from_fn(move || {
            let group: Vec<Task> = tasks.by_ref().take(group_size).collect();
            (!group.is_empty()).then_some(Ok(group))
        });
        let answer = |worker: &mut Worker, group: Vec<Task>| -> Vec<Answer> {
            worker.prepare(group.iter().map(|task| &task.sentence));
            group.into_iter().map(|task| self.answer(worker.parse(&task.sentence), task)).collect()
        };
        let mut write = |answer: Answer| {
            if let Some(log) = &mut log {
                log.write("", &answer.entry.line())?;
            }
            answer.records.iter().try_for_each(|(file_name, record)| destination.write(file_name, record))?;
            summary.add(answer.status, answer.entry.tokens);
            progress.advance();
            Ok(())
        };
        let write_all = |answers: Vec<Answer>| answers.into_iter().try_for_each(&mut write);
        map_with_lead(
            groups,
            (self.jobs, LEAD_SENTENCES / group_size),
            || self.parser.worker(),
            answer,
            write_all,
        )?;
        destination.finish()?;
        log.map(Destination::finish).transpose()?;
        Ok(Summary { unreadable, done_before: done, elapsed: start.elapsed(), ..summary })
    }

    fn answer(&self, parse: Parse, Task { sentence, file_name }: Task) -> Answer {
        let (status, entry) = (parse.status, LogEntry::new(&parse));
        let render = |mut tree: Tree| {
            self.format.complete(&mut tree);
            self.format.render(Record { tree: &tree, tokens: &sentence.tokens, status: Some(status) })
        };
        let is_ranked = self.parser.options.n_best > 1;
        let ranked = |(rank, reading): (usize, Reading)| {
            let mut tree = Tree { metadata: sentence.metadata.clone(), ..reading.tree };
            tree.comments.extend(reading.derivation.lines().map(String::from).chain(reading.splines));
            if !is_ranked {
                return (file_name.clone(), render(tree));
            }
            tree.key = format!("{}-{rank}", tree.key);
            let (stem, extension) = file_name.rsplit_once('.').unwrap_or((&file_name, ""));
            (format!("{stem}-{rank}.{extension}"), render(tree))
        };
        let records = if parse.readings.is_empty() {
            vec![(file_name.clone(), render(parse.tree))]
        } else {
            (1..).zip(parse.readings).map(ranked).collect()
        };
        Answer { records, status, entry }
    }

    /// Whether the run that this one resumes wrote the task's file.
    fn has_file(&self, task: &Task) -> bool {
        let Target::Folder(folder) = &self.target else { return false };
        self.resumes && folder.join(&task.file_name).metadata().is_ok_and(|file| file.len() > 0)
    }

    /// Opens the target. On resuming it takes the tasks that are done, and returns the next and their number.
    fn open(&self, tasks: &mut impl Iterator<Item = Task>) -> Result<(Destination, Option<Task>, usize)> {
        let mut done = 0;
        match (&self.target, self.format.terminator()) {
            _ if !self.resumes => Ok((Destination::create(&self.target)?, None, 0)),
            _ if self.log.clone().is_some_and(|log| Target::File(log).packing().is_some()) => {
                Err(Error::Usage("--resume needs an uncompressed --log".into()))
            }
            (Target::Folder(_), _) => {
                let first = tasks.find(|task| {
                    let is_done = self.has_file(task);
                    done += usize::from(is_done);
                    !is_done
                });
                Ok((Destination::create(&self.target)?, first, done))
            }
            (Target::File(path), Some(terminator)) if self.target.packing().is_none() => {
                let mut records = Records::open(path, terminator)?;
                for task in tasks {
                    if done == 0 {
                        records.check_format(self.format, &task.sentence)?;
                    }
                    if !records.answers(&task.sentence)? {
                        return Ok((records.continue_here()?, Some(task), done));
                    }
                    done += 1;
                }
                match records.next_record()? {
                    Some(_) => Err(records.mismatch()),
                    None => Ok((records.continue_here()?, None, done)),
                }
            }
            (Target::File(_), None) => Err(Error::Usage("--resume needs --out-dir for this format".into())),
            _ => Err(Error::Usage("--resume needs --out-dir, or --output with an uncompressed file".into())),
        }
    }
}

/// Reports and counts the errors among the items, and passes on the rest.
pub(crate) fn skipping_errors<T>(
    items: impl Iterator<Item = Result<T>>,
    count: &mut usize,
) -> impl Iterator<Item = T> {
    let mut report = |error: &Error| {
        tracing::error!("{error}");
        *count += 1;
    };
    items.filter_map(move |item| item.inspect_err(&mut report).ok())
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
    /// Files that could not be read to their end.
    pub unreadable: usize,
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
        self.unreadable > 0 && self.sentences() == 0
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
