//! Accuracy against time, in the two scenarios of Van Noord (2009).

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::Scores;
use super::plot::{Plot, Series};
use crate::base::choice::Choice;
use crate::base::sentence::Sentence;
use crate::base::tree::Tree;
use crate::engine::filter::{Filter, Kind};
use crate::formats::output::Cell;
use crate::parser::{Guidance, Parser, Status};

const ACCURACY: &str = "concept accuracy (%)";
const ACCURACY_LINES: [&str; 2] = ["best so far", "time-out scores 0"];

/// One pass over a treebank with one filter and one time-out.
pub(crate) struct TimedRun {
    filter: String,
    guidance: Guidance,
    /// Its kind, and the tokens that it was learned from.
    source: Option<(Kind, u64)>,
    timeout: Option<Duration>,
    sentences: usize,
    timeouts: usize,
    mean_cpu_ms: f64,
    max_ms: f64,
    steps: u64,
    filtered: u64,
    /// A sentence that times out scores nothing, as in the paper.
    strict_ca: f64,
    /// It scores what was found until then.
    ca: f64,
}

impl TimedRun {
    pub const COLUMNS: [&str; 12] = [
        "filter",
        "timeout_ms",
        "sentences",
        "timeouts",
        "mean_cpu_ms",
        "max_ms",
        "steps",
        "filtered",
        "ca_strict",
        "ca",
        "training_tokens",
        "guide",
    ];

    /// Parses on this thread with a new worker, so that no run gains from another's caches.
    pub fn measure(parser: &Parser, filter: &str, timeout: Option<Duration>, gold: &[Tree]) -> Self {
        let sentences: Vec<Sentence> =
            gold.iter().map(|tree| Sentence::from_tokens(&tree.key, tree.forms())).collect();
        let mut worker = parser.worker();
        let (start, cpu_before) = (Instant::now(), thread_cpu_time());
        let parses: Vec<_> = sentences.iter().map(|sentence| worker.parse(sentence)).collect();
        let elapsed = start.elapsed();
        // The system counts in ticks, which are too coarse for a short run.
        let cpu = thread_cpu_time().zip(cpu_before).map(|(after, before)| after.saturating_sub(before));
        let cpu = cpu.filter(|&cpu| cpu >= Duration::from_millis(100)).unwrap_or(elapsed);
        let (mut strict, mut lenient) = (Scores::default(), Scores::default());
        for (tree, parse) in gold.iter().zip(&parses) {
            strict.add(tree, (parse.status != Status::Timeout).then_some(&parse.tree));
            lenient.add(tree, Some(&parse.tree));
        }
        Self {
            filter: filter.to_owned(),
            guidance: parser.guidance,
            source: parser.filter.as_ref().map(Filter::source),
            timeout,
            sentences: gold.len(),
            timeouts: parses.iter().filter(|parse| parse.status == Status::Timeout).count(),
            mean_cpu_ms: milliseconds(cpu) / gold.len().max(1) as f64,
            max_ms: milliseconds(parses.iter().map(|parse| parse.elapsed).max().unwrap_or_default()),
            steps: parses.iter().map(|parse| parse.steps).sum(),
            filtered: parses.iter().map(|parse| parse.filtered).sum(),
            strict_ca: strict.figures().ca,
            ca: lenient.figures().ca,
        }
    }

    /// Its row in a table of the [`Self::COLUMNS`].
    pub fn cells(&self) -> [Cell<'_>; 12] {
        [
            Cell::Text(&self.filter),
            self.timeout.map_or(Cell::Text("none"), |timeout| Cell::Number(milliseconds(timeout))),
            Cell::Count(self.sentences as u64),
            Cell::Count(self.timeouts as u64),
            Cell::Decimal(self.mean_cpu_ms, 3),
            Cell::Decimal(self.max_ms, 3),
            Cell::Count(self.steps),
            Cell::Count(self.filtered),
            Cell::Decimal(self.strict_ca, 2),
            Cell::Decimal(self.ca, 2),
            Cell::Count(self.source.map_or(0, |(_, tokens)| tokens)),
            Cell::Text(self.guidance.name()),
        ]
    }

    fn differs_only_in_timeout(&self, other: &Self) -> bool {
        (self.guidance, &self.filter) == (other.guidance, &other.filter)
    }

    /// The name of its line in a plot of these runs, given that of its filter.
    fn line_name(&self, filter: &str, runs: &[Self]) -> String {
        let is_mixed = runs.iter().any(|run| run.guidance != self.guidance);
        if is_mixed && self.guidance == Guidance::Network {
            format!("{filter}, guided")
        } else {
            filter.into()
        }
    }

    /// The on-line scenario: accuracy against the time-out.
    pub fn online_plot(runs: &[Self]) -> String {
        plot("time-out per sentence (ms)", runs, |run| run.timeout.map(milliseconds))
    }

    /// The off-line scenario: accuracy against mean CPU time.
    pub fn offline_plot(runs: &[Self]) -> String {
        plot("mean CPU time per sentence (ms)", runs, |run| Some(run.mean_cpu_ms))
    }

    /// Accuracy, and time, against the amount of training text, at the longest time-out. `None` unless two
    /// filters of one kind differ in that amount.
    pub fn training_plots(runs: &[Self]) -> Option<[String; 2]> {
        let last_runs: Vec<&Self> =
            runs.chunk_by(TimedRun::differs_only_in_timeout).filter_map(<[_]>::last).collect();
        let curve = |guidance: Guidance, kind: Kind| {
            let alike = last_runs.iter().filter(|run| run.guidance == guidance);
            let sized = alike.filter_map(|&run| Some((run.source.filter(|it| it.0 == kind)?.1, run)));
            let points: BTreeMap<u64, &Self> = sized.filter(|&(tokens, _)| tokens > 0).collect();
            Some((points.values().nth(1)?.line_name(kind.name(), runs), points))
        };
        let curves: Vec<_> = Guidance::ALL
            .iter()
            .flat_map(|&guidance| Kind::ALL.map(|kind| curve(guidance, kind)))
            .flatten()
            .collect();
        let most = |value: fn(&Self) -> f64| {
            last_runs.iter().map(|run| value(run)).fold(f64::MIN_POSITIVE, f64::max)
        };
        let (time, steps) = (most(|run| run.mean_cpu_ms), most(|run| run.steps as f64));
        let plot = |y_label, line_names, values: &dyn Fn(&Self) -> [f64; 2]| {
            let series = curves.iter().map(|(name, points)| {
                let line = |line: usize| {
                    points.iter().map(|(&tokens, run)| (tokens as f64 / 1e6, values(run)[line])).collect()
                };
                Series { name: name.clone(), solid: line(0), dashed: line(1) }
            });
            Plot { x_label: "training text (million tokens)", y_label, line_names, series: series.collect() }
                .svg()
        };
        let costs = |run: &Self| [100.0 * run.mean_cpu_ms / time, 100.0 * run.steps as f64 / steps];
        (!curves.is_empty()).then(|| {
            [
                plot(ACCURACY, ACCURACY_LINES, &|run| [run.ca, run.strict_ca]),
                plot("share of the costliest run (%)", ["CPU time", "steps"], &costs),
            ]
        })
    }
}

/// The runs of one filter are adjacent.
fn plot(x_label: &str, runs: &[TimedRun], time: fn(&TimedRun) -> Option<f64>) -> String {
    let series = runs.chunk_by(TimedRun::differs_only_in_timeout).map(|line| {
        let points =
            |ca: fn(&TimedRun) -> f64| line.iter().filter_map(|run| Some((time(run)?, ca(run)))).collect();
        let name = line[0].line_name(&line[0].filter, runs);
        Series { name, solid: points(|run| run.ca), dashed: points(|run| run.strict_ca) }
    });
    Plot { x_label, y_label: ACCURACY, line_names: ACCURACY_LINES, series: series.collect() }.svg()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

/// Known on Linux only.
fn thread_cpu_time() -> Option<Duration> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    statistics.split(' ').next()?.parse().ok().map(Duration::from_nanos)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parser::Options;

    #[test]
    fn training_plots_need_two_sizes_of_one_kind() {
        let parser = Parser::new(&Options::default()).unwrap();
        let run =
            |name, source| TimedRun { source: Some(source), ..TimedRun::measure(&parser, name, None, &[]) };
        let small = || run("small", (Kind::Bigram, 1000));
        assert!(TimedRun::training_plots(&[small(), run("other", (Kind::Prefix, 9000))]).is_none());
        let plots = TimedRun::training_plots(&[small(), run("large", (Kind::Bigram, 9000))]).unwrap();
        assert!(plots.iter().all(|svg| svg.contains("bigram") && !svg.contains("NaN")));
    }
}
