//! Choosing the raw sentences that the teacher labels. It is slow, so it gets those that teach most.

use std::ops::RangeInclusive;
use std::path::Path;

use super::annotated::Trees;
use super::random::Random;
use super::{Recipe, data, question_about};
use crate::Result;
use crate::base::sentence::Sentence;
use crate::network::Scores;
use crate::parser::Parser;

/// The teacher labels this many words in about an hour of one core.
pub(crate) const SYLLABUS_WORDS: usize = 5_400_000;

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

/// Raw text has hardly any questions that ask for a fact, so this share of the words goes to made ones.
const QUESTION_SHARE: f32 = 0.02;
/// They are made from statements of at most this many words, with a capital among the first so many.
const LONGEST_STATEMENT: usize = 22;
const NAME_WITHIN: usize = 12;
/// The certainty of a sentence needs only the likeliest dependencies.
const LEAST_ARC: f32 = 0.5;
const SENTENCES_AT_A_TIME: usize = 256;

/// About `words` words of sentences, as `key|tokens` lines: of every raw file, those of which the student's network is
/// least sure. They come in random order, so that any first part of them is a fair sample.
pub(crate) fn choose_sentences(folder: &Path, student: &Parser, words: usize) -> Result<String> {
    let mut seen = Trees::read(folder)?.known_sentences(folder)?;
    let (mut scorer, mut random) = (student.network.scorer(), Random::new(Recipe::default().seed, 5));
    scorer.least_arc = LEAST_ARC;
    let question_words = (words as f32 * QUESTION_SHARE) as usize;
    let files = SHARES.map(|(name, share)| (folder.join(format!("{name}.txt.gz")), share));
    let files: Vec<_> = files.into_iter().filter(|(path, _)| path.exists()).collect();
    let (mut chosen, mut words_left) = (Vec::new(), words - question_words);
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
        let candidates = first_words(sentences, CANDIDATES_PER_CHOICE * wanted);
        let rated = candidates.chunks(SENTENCES_AT_A_TIME).flat_map(|sentences| {
            let forms: Vec<Vec<&str>> =
                sentences.iter().map(|sentence| sentence.split(' ').collect()).collect();
            scorer
                .score_all(&forms)
                .into_iter()
                .map(|scores| certainty(&scores))
                .zip(sentences.iter().cloned())
        });
        let mut rated: Vec<_> = rated.filter(|&(certainty, _)| certainty >= LEAST_CERTAINTY).collect();
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        let hardest = first_words(rated.into_iter().map(|(_, sentence)| sentence), wanted);
        words_left = words_left.saturating_sub(hardest.iter().map(|sentence| word_count(sentence)).sum());
        chosen.extend(hardest);
    }
    random.shuffle(&mut chosen);
    let questions = questions_about(&chosen, student).filter(|question| seen.insert(question.split(' ')));
    let questions = first_words(questions, question_words);
    chosen.extend(questions);
    random.shuffle(&mut chosen);
    Ok(chosen.iter().zip(1..).map(|(tokens, key): (_, usize)| format!("{key}|{tokens}\n")).collect())
}

fn questions_about(sentences: &[String], parser: &Parser) -> impl Iterator<Item = String> {
    let mut worker = parser.worker();
    // Most others give no question, and would be parsed for nothing.
    let may_have_name = |sentence: &&String| {
        sentence.split(' ').take(NAME_WITHIN).skip(1).any(|it| it.starts_with(char::is_uppercase))
    };
    let usable =
        sentences.iter().filter(|sentence| word_count(sentence) <= LONGEST_STATEMENT).filter(may_have_name);
    usable.enumerate().filter_map(move |(variant, sentence)| {
        let tree = worker.parse(&Sentence::from_tokens("", sentence.split(' '))).tree;
        Some(question_about(&tree, variant)?.join(" "))
    })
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
