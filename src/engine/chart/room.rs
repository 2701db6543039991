//! The memory that a chart may take.

/// A search that passes any of these counts stops.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub(super) edges: usize,
    pub(super) items: usize,
    pub(super) waiting: usize,
    /// The step cache starts afresh when it has grown past this.
    pub(super) cache_bytes: usize,
    /// Each step may add to the cache, which cannot start afresh twice in one search.
    pub(super) steps: u64,
}

impl Room {
    pub const USUAL: Self = Self {
        edges: 1_000_000,
        items: 200_000,
        waiting: 1_000_000,
        // In unit tests it starts afresh all the time.
        cache_bytes: if cfg!(test) { 128 << 10 } else { 14 << 20 },
        steps: u64::MAX,
    };

    /// For a large grammar without a guide: about what a search fills in ten seconds.
    pub const AMPLE: Self = Self {
        edges: 8_000_000,
        items: 1_000_000,
        waiting: 8_000_000,
        cache_bytes: 600 << 20,
        steps: 15_000_000,
    };
}
