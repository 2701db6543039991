//! The clock that deadlines go by. Tests replace it, so that a time-out strikes at a known moment.

use std::time::Instant;

#[inline]
pub(crate) fn now() -> Instant {
    #[cfg(test)]
    if let Some(time) = simulated::tick() {
        return time;
    }
    Instant::now()
}

#[cfg(test)]
pub(crate) mod simulated {
    use std::cell::Cell;
    use std::time::{Duration, Instant};

    /// How far each reading moves the simulated clock.
    pub const TICK: Duration = Duration::from_secs(1);

    thread_local! {
        static TIME: Cell<Option<Instant>> = const { Cell::new(None) };
    }

    pub(super) fn tick() -> Option<Instant> {
        TIME.set(Some(TIME.get()? + TICK));
        TIME.get()
    }

    /// Does the work with the simulated clock, and also tells how often it was read.
    pub fn run<T>(work: impl FnOnce() -> T) -> (T, u32) {
        let start = Instant::now();
        TIME.set(Some(start));
        let result = work();
        let passed = TIME.take().map_or(Duration::ZERO, |end| end - start);
        (result, passed.div_duration_f64(TICK).round() as u32)
    }
}
