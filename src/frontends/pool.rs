//! Parsing threads that all connections share.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use crate::Error;
use crate::base::sentence::Sentence;
use crate::parser::{Options, Parse, Parser, Wanted, Worker};

/// A connection queues one sentence at a time, so a long text takes turns with everyone else's.
pub(crate) struct Pool {
    jobs: Sender<Job>,
}

struct Job {
    deadline: Option<Instant>,
    /// It sends its own answer.
    work: Box<dyn FnOnce(&mut Worker) + Send>,
}

/// Why a sentence has no parse.
#[derive(Debug, PartialEq)]
pub(crate) enum Unanswered {
    PastDeadline,
    Crashed,
}

impl Pool {
    /// The threads end when the pool is dropped.
    pub fn start(options: &Options, threads: usize) -> crate::Result<Self> {
        let (jobs, queue) = channel();
        let shared = Arc::new((Parser::new(options)?, Mutex::new(queue)));
        for _ in 0..threads.max(1) {
            let shared = Arc::clone(&shared);
            let started = thread::Builder::new().spawn(move || work(&shared.0, &shared.1));
            started.map_err(|source| Error::io("a parsing thread", source))?;
        }
        Ok(Self { jobs })
    }

    pub fn parse(&self, sentence: &Sentence, deadline: Option<Instant>) -> Result<Parse, Unanswered> {
        self.parse_for(sentence, None, deadline)
    }

    /// With other readings than the pool's options ask for, if `wanted` is given.
    pub fn parse_for(
        &self,
        sentence: &Sentence,
        wanted: Option<Wanted>,
        deadline: Option<Instant>,
    ) -> Result<Parse, Unanswered> {
        let sentence = sentence.clone();
        self.run(deadline, move |worker| {
            worker.wanted = wanted.unwrap_or(worker.wanted);
            worker.parse(&sentence)
        })
    }

    /// Does any work on one of the threads.
    pub fn run<T: Send + 'static>(
        &self,
        deadline: Option<Instant>,
        work: impl FnOnce(&mut Worker) -> T + Send + 'static,
    ) -> Result<T, Unanswered> {
        let (reply, answer) = channel();
        let work = Box::new(move |worker: &mut Worker| _ = reply.send(work(worker)));
        self.jobs.send(Job { deadline, work }).map_err(|_| Unanswered::Crashed)?;
        let Some(deadline) = deadline else { return answer.recv().map_err(|_| Unanswered::Crashed) };
        answer.recv_timeout(deadline.saturating_duration_since(Instant::now())).map_err(|error| match error {
            RecvTimeoutError::Disconnected if Instant::now() < deadline => Unanswered::Crashed,
            _ => Unanswered::PastDeadline,
        })
    }
}

fn work(parser: &Parser, queue: &Mutex<Receiver<Job>>) {
    let mut worker = parser.worker();
    let usually_wanted = worker.wanted;
    let next_job = || queue.lock().ok()?.recv().ok();
    while let Some(job) = next_job() {
        if job.deadline.is_none_or(|deadline| Instant::now() < deadline) {
            worker.wanted = usually_wanted;
            (job.work)(&mut worker);
        }
    }
}
