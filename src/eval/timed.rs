//! Accuracy against time, in the two scenarios of Van Noord (2009).

use std::time::{Duration, Instant};

use super::Scores;
use super::plot::{Plot, Series};
use crate::corpus::GuardedWorker;
use crate::output::{Csv, put};
use crate::parser::{Parser, Status};
use crate::text::Sentence;
use crate::tree::Tree;

/// One pass over a treebank with one filter and one time-out.
pub(crate) struct TimedRun {
    filter: String,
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
    pub const CSV_HEADER: &str =
        "filter,timeout_ms,sentences,timeouts,mean_cpu_ms,max_ms,steps,filtered,ca_strict,ca\n";

    /// Parses on this thread with a new worker, so that no run gains from another's caches.
    pub fn measure(parser: &Parser, filter: &str, timeout: Option<Duration>, gold: &[Tree]) -> Self {
        let sentences: Vec<Sentence> =
            gold.iter().map(|tree| Sentence::from_tokens(&tree.key, tree.forms())).collect();
        let mut worker = GuardedWorker::new(parser);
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

    pub fn csv_row(&self) -> String {
        let Self { sentences, timeouts, mean_cpu_ms, max_ms, steps, filtered, strict_ca, ca, .. } = self;
        let timeout = self.timeout.map_or("none".into(), |timeout| milliseconds(timeout).to_string());
        let mut row = format!("{},{timeout},{sentences},{timeouts},", Csv(&self.filter));
        put!(row, "{mean_cpu_ms:.3},{max_ms:.3},{steps},{filtered},{strict_ca:.2},{ca:.2}\n");
        row
    }

    /// The on-line scenario: accuracy against the time-out.
    pub fn online_plot(runs: &[Self]) -> String {
        plot("time-out per sentence (ms)", runs, |run| run.timeout.map(milliseconds))
    }

    /// The off-line scenario: accuracy against mean CPU time.
    pub fn offline_plot(runs: &[Self]) -> String {
        plot("mean CPU time per sentence (ms)", runs, |run| Some(run.mean_cpu_ms))
    }
}

/// The runs of one filter are adjacent.
fn plot(x_label: &str, runs: &[TimedRun], time: fn(&TimedRun) -> Option<f64>) -> String {
    let series = runs.chunk_by(|a, b| a.filter == b.filter).map(|runs| {
        let points =
            |ca: fn(&TimedRun) -> f64| runs.iter().filter_map(|run| Some((time(run)?, ca(run)))).collect();
        Series { name: &runs[0].filter, solid: points(|run| run.ca), dashed: points(|run| run.strict_ca) }
    });
    let line_names = ["best so far", "time-out scores 0"];
    Plot { x_label, y_label: "concept accuracy (%)", line_names, series: series.collect() }.svg()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

/// Known on Linux only.
fn thread_cpu_time() -> Option<Duration> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    statistics.split(' ').next()?.parse().ok().map(Duration::from_nanos)
}
