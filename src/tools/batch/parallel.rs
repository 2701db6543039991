//! A parallel map that keeps the order of its input and bounds its memory.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::{Error, Result};

/// How many results each thread may be ahead of one slow item.
const LEAD_PER_THREAD: usize = 256;
/// Parsing needs no more than an ordinary thread has, but the XPath engine recurses deeply.
const STACK_BYTES: usize = 16 << 20;

struct Output<U, S> {
    sink: S,
    waiting: BTreeMap<usize, Result<U>>,
    delivered: usize,
    error: Option<Error>,
    is_stopped: bool,
}

/// Applies `work` to the items on `jobs` threads, and hands each result to `sink` as soon as all earlier ones
/// have been. Each thread makes one worker, when it gets its first item. The first error, of an item or of
/// the sink, ends the run.
pub(crate) fn map_in_order<T, U: Send, W>(
    items: impl Iterator<Item = Result<T>> + Send,
    jobs: usize,
    new_worker: impl Fn() -> W + Sync,
    work: impl Fn(&mut W, T) -> U + Sync,
    sink: impl FnMut(U) -> Result<()> + Send,
) -> Result<()> {
    map_with_lead(items, (jobs, LEAD_PER_THREAD), new_worker, work, sink)
}

/// The same for large results, of which each thread may be only `lead` ahead.
pub(super) fn map_with_lead<T, U: Send, W>(
    items: impl Iterator<Item = Result<T>> + Send,
    (jobs, lead): (usize, usize),
    new_worker: impl Fn() -> W + Sync,
    work: impl Fn(&mut W, T) -> U + Sync,
    sink: impl FnMut(U) -> Result<()> + Send,
) -> Result<()> {
    let jobs = jobs.max(1);
    let input = Mutex::new(items.fuse().enumerate());
    let output =
        Mutex::new(Output { sink, waiting: BTreeMap::new(), delivered: 0, error: None, is_stopped: false });
    let progressed = Condvar::new();
    let run_thread = || {
        let _wake_others = OnPanic(|| {
            lock(&output).is_stopped = true;
            progressed.notify_all();
        });
        let mut worker = None;
        loop {
            let Some((number, item)) = lock(&input).next() else { return };
            let result = item.map(|item| work(worker.get_or_insert_with(&new_worker), item));
            let mut output = lock(&output);
            output.deliver(number, result);
            progressed.notify_all();
            let output =
                progressed.wait_while(output, |it| !it.is_stopped && it.waiting.len() >= jobs * lead);
            if output.unwrap_or_else(PoisonError::into_inner).is_stopped {
                return;
            }
        }
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| Error::io("starting threads", std::io::Error::other(error)))?;
    pool.broadcast(|_| run_thread());
    lock(&output).error.take().map_or(Ok(()), Err)
}

impl<U, S: FnMut(U) -> Result<()>> Output<U, S> {
    fn deliver(&mut self, number: usize, result: Result<U>) {
        self.waiting.insert(number, result);
        while !self.is_stopped
            && let Some(result) = self.waiting.remove(&self.delivered)
        {
            self.delivered += 1;
            self.error = result.and_then(&mut self.sink).err();
            self.is_stopped = self.error.is_some();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn results_keep_their_order_and_threads_their_worker() {
        let (workers, mut results) = (AtomicUsize::new(0), Vec::new());
        let new_worker = || workers.fetch_add(1, Ordering::Relaxed);
        let work = |_: &mut usize, item: usize| {
            if item.is_multiple_of(7) {
                thread::yield_now();
            }
            item * 2
        };
        let sink = |result| {
            results.push(result);
            Ok(())
        };
        map_in_order((0..5000).map(Ok), 4, new_worker, work, sink).unwrap();
        assert!(results.into_iter().eq((0..5000).map(|item| item * 2)));
        assert!(workers.into_inner() <= 4);
    }

    #[test]
    fn an_error_ends_an_endless_run_after_all_earlier_results() {
        let mut count = 0;
        let items = (0..).map(|item| if item == 100 { Err(Error::Usage("stop".into())) } else { Ok(item) });
        let sink = |_| {
            count += 1;
            Ok(())
        };
        let error = map_in_order(items, 3, || (), |(), item| item, sink).unwrap_err();
        assert_eq!((error.to_string().as_str(), count), ("stop", 100));
    }

    #[test]
    fn a_panic_does_not_leave_other_threads_waiting() {
        let run = || map_in_order((0..).map(Ok), 3, || (), |(), item| assert_ne!(item, 5), Ok);
        assert!(std::panic::catch_unwind(run).is_err());
    }
}
