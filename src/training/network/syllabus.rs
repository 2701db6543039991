//! Choosing the raw sentences that the teacher labels. It is slow, so it gets those that teach most.

use std::ops::RangeInclusive;
use std::path::Path;

use super::annotated::Trees;
use super::data;
use super::random::Random;
use crate::Result;
use crate::network::{Network, Scores};

/// Each file of raw text with its share of the words. What a small file cannot fill goes to the later ones.
/// News and Wikipedia are closest to what users parse; laws and records repeat themselves.
const SHARES: [(&str, f32); 13] = [
    ("raw/tokenized/news", 10.0),
    ("raw/tokenized/eindhoven", 16.0),
    ("raw/tokenized/wikipedia", 8.0),
    ("genres/instructions", 2.0),
    ("genres/short-sentences", 4.0),
    ("genres/blog", 5.0),
    ("raw/tatoeba", 4.0),
    ("raw/tokenized/europarl", 6.0),
    ("raw/wikipedia", 24.0),
    ("genres/fiction-old-spelling", 4.0),
    ("raw/government", 10.0),
    ("raw/laws", 2.0),
    ("raw/parliament", 5.0),
];
/// Shorter sentences teach little, and longer ones are mostly lists.
const LENGTHS: RangeInclusive<usize> = 4..=60;
/// The student reads this many words for each that is chosen, if the file has them.
const CANDIDATES_PER_CHOICE: usize = 2;
/// A sentence of whose heads the student is less sure than this, on average, is mostly no sentence at all.
const LEAST_CERTAINTY: f32 = 0.6;

/// About `words` words of raw sentences, each as its tokens joined by spaces: of every file, those of which the
/// student is least sure. They come in random order, so that any first part of them is a fair sample.
pub(crate) fn choose_sentences(
    folder: &Path,
    student: &Network,
    words: usize,
    seed: u64,
) -> Result<Vec<String>> {
    let mut seen = Trees::read(folder)?.known_sentences(folder)?;
    let (mut scorer, mut random) = (student.scorer(), Random::new(seed, 5));
    let files = SHARES.map(|(name, share)| (folder.join(format!("{name}.txt.gz")), share));
    let files: Vec<_> = files.into_iter().filter(|(path, _)| path.exists()).collect();
    let (mut chosen, mut words_left) = (Vec::new(), words);
    for (number, (path, share)) in files.iter().enumerate() {
        let shares_left: f32 = files[number..].iter().map(|(_, share)| share).sum();
        let wanted = (words_left as f32 * share / shares_left) as usize;
        let mut sentences = Vec::new();
        data::raw_sentences(path, |forms| {
            if LENGTHS.contains(&forms.len()) && seen.insert(forms) {
                sentences.push(forms.join(" "));
            }
        })?;
        random.shuffle(&mut sentences);
        let rated = first_words(sentences, CANDIDATES_PER_CHOICE * wanted)
            .into_iter()
            .map(|sentence| (certainty(&scorer.score(&sentence.split(' ').collect::<Vec<_>>())), sentence));
        let mut rated: Vec<_> = rated.filter(|&(certainty, _)| certainty >= LEAST_CERTAINTY).collect();
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        let hardest = first_words(rated.into_iter().map(|(_, sentence)| sentence), wanted);
        words_left = words_left.saturating_sub(hardest.iter().map(|sentence| word_count(sentence)).sum());
        chosen.extend(hardest);
    }
    random.shuffle(&mut chosen);
    Ok(chosen)
}

fn word_count(sentence: &str) -> usize {
    sentence.split(' ').count()
}

/// The first sentences that together have this many words.
fn first_words(sentences: impl IntoIterator<Item = String>, words: usize) -> Vec<String> {
    let mut taken = 0;
    let is_needed = |sentence: &String| {
        let before = taken;
        taken += word_count(sentence);
        before < words
    };
    sentences.into_iter().take_while(is_needed).collect()
}

/// The mean probability of the words' likeliest dependencies.
fn certainty(scores: &Scores) -> f32 {
    scores.arcs_by_word().map(|arcs| arcs[0].probability).sum::<f32>() / scores.tags.len().max(1) as f32
}
