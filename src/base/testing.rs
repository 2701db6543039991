//! Shared by the tests: seeded properties, and a mutation fuzzer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use proptest::test_runner::{Config, RngSeed};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Rounds of a fuzz test in an ordinary run.
const QUICK_ROUNDS: u64 = 2000;
const MAX_INPUT_BYTES: usize = 1 << 16;

/// The same cases in every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Gives `target` mutations of the samples, and fails if it panics. `words` are inserted whole.
///
/// It runs a fixed number of rounds, or for `FUZZ_SECONDS` if that is set; `FUZZ_SEED` picks other mutations.
/// To catch an input that hangs, name a file in `FUZZ_LAST`: each input is saved there first.
pub(crate) fn fuzz(samples: &[&[u8]], words: &[&str], mut target: impl FnMut(&[u8])) {
    let variable = |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().expect("a number"));
    let deadline = variable("FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let mut random = Random { seed: variable("FUZZ_SEED").unwrap_or(0), drawn: 0 };
    let (mut round, last_input) = (0, std::env::var_os("FUZZ_LAST"));
    while deadline.map_or(round < QUICK_ROUNDS, |deadline| Instant::now() < deadline) {
        let mut input = samples[random.below(samples.len())].to_vec();
        let most_mutations = 1 << random.below(6);
        for _ in 0..=random.below(most_mutations) {
            mutate(&mut input, samples, words, &mut random);
        }
        if let Some(path) = &last_input {
            std::fs::write(path, &input).expect("a writable file");
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| target(&input)));
        assert!(
            outcome.is_ok(),
            "round {round} failed on b\"{}\"",
            input[..input.len().min(4000)].escape_ascii()
        );
        round += 1;
    }
    println!("{round} rounds");
}

/// Mutates the start or the end of a large model file, where its structure is, and puts its checksum right.
pub(crate) fn fuzz_large_file(file: &[u8], mut load: impl FnMut(&[u8])) {
    const PART: usize = 1500;
    let (start, end) = (&file[..PART], &file[file.len() - PART..]);
    fuzz(&[start, end], &[], |part| {
        let is_start = part.starts_with(&file[..4]);
        let parts = if is_start { [part, &file[PART..]] } else { [&file[..file.len() - PART], part] };
        load(&crate::base::store::Format::resealed(&parts.concat()));
    });
}

struct Random {
    seed: u64,
    drawn: u64,
}

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.drawn += 1;
        xxh3_64_with_seed(&self.drawn.to_le_bytes(), self.seed) as usize % bound.max(1)
    }

    /// Mostly short.
    fn range(&mut self, length: usize) -> std::ops::Range<usize> {
        let (start, longest) = (self.below(length), 2 << self.below(8));
        start..length.min(start + 1 + self.below(longest))
    }
}

fn mutate(input: &mut Vec<u8>, samples: &[&[u8]], words: &[&str], random: &mut Random) {
    let range = random.range(input.len());
    let (here, one_byte) = (range.start..range.start, range.start..input.len().min(range.start + 1));
    let (replaced, replacement) = match random.below(16) {
        0 => (range.start..input.len(), Vec::new()),
        1 => (here, input[range].repeat(1 + random.below(1500))),
        2..=4 => (range, Vec::new()),
        5 | 6 => (one_byte, vec![random.below(256) as u8]),
        7 | 8 => (one_byte, vec![b"\x00\x01\x7f\x80\xff0129"[random.below(9)]]),
        9..=13 if !words.is_empty() => (here, words[random.below(words.len())].into()),
        _ => {
            let other = samples[random.below(samples.len())];
            (here, other[random.range(other.len())].to_vec())
        }
    };
    input.splice(replaced, replacement);
    if input.len() > MAX_INPUT_BYTES {
        input.truncate(MAX_INPUT_BYTES.max(samples.iter().map(|sample| sample.len()).max().unwrap_or(0)));
    }
}
