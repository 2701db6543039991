//! Ending in good order on Ctrl-C and SIGTERM.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, TryLockError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// How long a write, to a pipe that nobody reads for instance, may hold up the end.
const PATIENCE: Duration = Duration::from_secs(10);

/// The number of the signal that came, or 0. The first use installs the handlers.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let (number, is_repeat) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM] {
        // Where this fails the signal kills, which `--resume` copes with too.
        _ = flag::register_usize(signal, number.clone(), signal as usize);
    }
    // A second Ctrl-C ends the process at once. SIGTERM often comes twice: to the process, and to its group.
    _ = flag::register_conditional_default(SIGINT, is_repeat.clone());
    _ = flag::register(SIGINT, is_repeat);
    number
});

/// An output that is closed if a signal comes, wherever the threads that write to it are waiting.
pub(crate) struct Interruptible<T>(Mutex<Option<T>>);

impl<T: Send> Interruptible<T> {
    /// Runs `work` and gives the output back. After a signal it calls `close` instead, and ends the process by
    /// that signal.
    pub fn run<R>(output: T, close: impl Fn(T) + Sync, work: impl FnOnce(&Self) -> R) -> (R, T) {
        let shared = Self(Mutex::new(Some(output)));
        LazyLock::force(&SIGNAL);
        let result = thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            let (shared, close) = (&shared, &close);
            scope.spawn(move || {
                loop {
                    let has_ended = ended.recv_timeout(POLL_INTERVAL) != Err(mpsc::RecvTimeoutError::Timeout);
                    shared.end_if_signalled(close);
                    if has_ended {
                        return;
                    }
                }
            });
            work(shared)
        });
        let output = shared.0.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        (result, output.expect("only a signal takes the output, and that ends the process"))
    }

    /// Does nothing after a signal: it may also have cut the input off in the middle of a sentence.
    pub fn write(&self, write: impl FnOnce(&mut T) -> crate::Result<()>) -> crate::Result<()> {
        let mut output = self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        output.as_mut().filter(|_| SIGNAL.load(Ordering::SeqCst) == 0).map_or(Ok(()), write)
    }

    fn end_if_signalled(&self, close: impl Fn(T)) {
        let signal = SIGNAL.load(Ordering::SeqCst) as i32;
        if signal == 0 {
            return;
        }
        let start = Instant::now();
        let output = loop {
            match self.0.try_lock() {
                Err(TryLockError::WouldBlock) if start.elapsed() < PATIENCE => thread::sleep(POLL_INTERVAL),
                locked => break locked.ok().and_then(|mut output| output.take()),
            }
        };
        output.into_iter().for_each(close);
        _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    }
}
