//! Learning word vectors: a skip-gram model whose input is a word plus its runs of characters, and whose
//! contexts keep their position, so that words with the same syntax end up close.

use std::cmp::Reverse;
use std::path::Path;

use hashbrown::HashMap;

use super::data;
use super::random::Random;
use crate::base::sentence::first_word;
use crate::formats::treebank::read_trees;
use crate::network::simd::{add_scaled, dot, normalize, scale, sigmoid, vectorized};
use crate::network::spelling::{Kind, Spelling, key};
use crate::network::table::{Key, Table};
use crate::network::vectors::{VECTOR_WIDTH, Vectors};
use crate::training::development::DevelopmentSentences;
use crate::{Error, Result};

/// These two fill the largest file that the package can hold.
const WORDS: usize = 60_000;
const GRAMS: usize = 30_000;
/// Rarer context words are known by their shape and ending.
const CONTEXT_WORDS: usize = 12_000;
const NEAR: [isize; 4] = [-2, -1, 1, 2];
/// One more context is drawn from up to this far away, without its position.
const FAR: usize = 7;
const NEGATIVES: usize = 5;
const RATE: f32 = 0.04;
/// Words with a larger share of the text are often skipped.
const COMMON: f32 = 3e-5;
/// Legal and parliamentary prose is most of the text and least like what users parse; it joins every other pass.
const OFFICIAL: [&str; 3] = ["government", "laws", "parliament"];

type Row = [f32; VECTOR_WIDTH];

/// The text, as numbers of word types.
#[derive(Default)]
struct Text {
    numbers: HashMap<String, u32>,
    forms: Vec<String>,
    counts: Vec<u32>,
    /// Each with whether it is official prose.
    sentences: Vec<(Vec<u32>, bool)>,
    openings: Vec<usize>,
}

impl Text {
    fn read(folder: &Path) -> Result<Self> {
        let (mut text, mut seen) = (Self::default(), DevelopmentSentences::read(folder)?.into_seen());
        let mut add = |forms: &[&str], is_official: bool| {
            if seen.insert(forms) {
                text.add(forms, is_official);
            }
        };
        let mut trees = [data::novels(folder)?, data::tagged_sentences(folder)?].concat();
        for path in data::files_in(&folder.join("treebank/train"), ".xml")? {
            trees.extend(read_trees(&path)?);
        }
        trees.iter().for_each(|tree| add(&data::forms(tree), false));
        for raw in ["raw/tokenized", "raw"] {
            for path in data::files_in(&folder.join(raw), ".txt")? {
                data::raw_sentences(&path, |forms| add(forms, data::is_named(&path, &OFFICIAL)))?;
            }
        }
        text.lower_openings();
        Ok(text)
    }

    fn add(&mut self, forms: &[&str], is_official: bool) {
        let mut spelling = Spelling::default();
        let mut number = |form: &&str| {
            spelling.set(form);
            let number = *self.numbers.entry_ref(&spelling.cased).or_insert_with(|| {
                self.forms.push(spelling.cased.clone());
                self.counts.push(0);
                self.forms.len() as u32 - 1
            });
            self.counts[number as usize] += weight(is_official);
            number
        };
        let numbers = forms.iter().map(&mut number).collect();
        self.sentences.push((numbers, is_official));
        self.openings.push(first_word(forms.iter().copied()).unwrap_or(0));
    }

    /// Takes the capital off each sentence's first word, unless the word mostly has one.
    fn lower_openings(&mut self) {
        let mut inside = self.counts.clone();
        for ((sentence, is_official), &opening) in self.sentences.iter().zip(&self.openings) {
            inside[sentence[opening] as usize] -= weight(*is_official);
        }
        for ((sentence, is_official), &opening) in self.sentences.iter_mut().zip(&self.openings) {
            let cased = sentence[opening] as usize;
            if let Some(&lower) = self.numbers.get(&self.forms[cased].to_lowercase())
                && inside[lower as usize] >= inside[cased]
            {
                sentence[opening] = lower;
                self.counts[cased] -= weight(*is_official);
                self.counts[lower as usize] += weight(*is_official);
            }
        }
    }
}

fn weight(is_official: bool) -> u32 {
    if is_official { 1 } else { 2 }
}

/// What the model knows of a word type.
#[derive(Clone, Default)]
struct Entry {
    input_rows: Vec<u32>,
    context: u32,
    keep: f32,
}

struct SkipGram {
    entries: Vec<Entry>,
    /// The types with a row of their own, which follow the grams' rows.
    words: Vec<usize>,
    grams: Vec<Key>,
    inputs: Vec<Row>,
    /// For each context, a row for each near position and one for all far ones.
    outputs: Vec<[Row; NEAR.len() + 1]>,
    /// Contexts, in proportion to their frequency to the power 0.75.
    noise: Vec<u32>,
}

/// The context beyond either end of the sentence.
const EDGE: u32 = 0;

impl SkipGram {
    fn new(text: &Text, random: &mut Random) -> Self {
        let mut spelling = Spelling::default();
        let mut ranked: Vec<usize> = (0..text.forms.len()).filter(|&word| text.counts[word] > 0).collect();
        ranked.sort_by_key(|&word| Reverse(text.counts[word]));
        let mut gram_counts: HashMap<Key, u32> = HashMap::new();
        for &word in &ranked {
            spelling.set(&text.forms[word]);
            spelling.grams().for_each(|gram| *gram_counts.entry(gram).or_default() += 1);
        }
        let mut grams: Vec<Key> = gram_counts.keys().copied().collect();
        grams.sort_by_key(|gram| (Reverse(gram_counts[gram]), *gram));
        grams.truncate(GRAMS);
        let gram_rows: HashMap<Key, u32> = grams.iter().copied().zip(0..).collect();

        let total: f32 = text.counts.iter().map(|&count| f64::from(count)).sum::<f64>() as f32;
        let mut entries = vec![Entry::default(); text.forms.len()];
        let mut contexts: HashMap<Key, u32> = HashMap::new();
        let mut context_counts = vec![2.0 * text.sentences.len() as f32];
        for (rank, &word) in ranked.iter().enumerate() {
            spelling.set(&text.forms[word]);
            let mut input_rows: Vec<u32> =
                spelling.grams().filter_map(|gram| gram_rows.get(&gram).copied()).collect();
            if rank < WORDS {
                // Listed twice, so that a word's own row can outweigh a misleading spelling.
                input_rows.extend([(grams.len() + rank) as u32; 2]);
            }
            let class = match rank {
                ..CONTEXT_WORDS => key(Kind::Word, &spelling.cased),
                _ if spelling.cased != spelling.lower() => spelling.shape(),
                _ => key(Kind::Suffix, spelling.endings().rev().take(2).last().unwrap_or_default()),
            };
            let context = *contexts.entry(class).or_insert_with(|| {
                context_counts.push(0.0);
                context_counts.len() as u32 - 1
            });
            let count = text.counts[word] as f32;
            context_counts[context as usize] += count;
            entries[word] = Entry { input_rows, context, keep: (COMMON * total / count).sqrt() };
        }
        ranked.truncate(WORDS);

        let mass: f32 = context_counts.iter().map(|count| count.powf(0.75)).sum();
        let share = |count: f32| (count.powf(0.75) / mass * 200_000.0).ceil() as usize;
        let noise = context_counts.iter().zip(0..).flat_map(|(&count, context)| vec![context; share(count)]);
        let inputs = random.values((grams.len() + ranked.len()) * VECTOR_WIDTH, 0.01).as_chunks().0.to_vec();
        let outputs = vec![[[0.0; VECTOR_WIDTH]; NEAR.len() + 1]; context_counts.len()];
        Self { entries, words: ranked, grams, inputs, outputs, noise: noise.collect() }
    }

    #[inline(always)]
    fn compose(&self, word: usize) -> Row {
        let (mut vector, rows) = ([0.0; VECTOR_WIDTH], &self.entries[word].input_rows);
        for &row in rows {
            add_scaled(&mut vector, 1.0, &self.inputs[row as usize]);
        }
        scale(&mut vector, 1.0 / rows.len().max(1) as f32);
        vector
    }

    #[inline(always)]
    fn learn(&mut self, sentence: &[u32], position: usize, rate: f32, random: &mut Random) {
        const SAMPLES: usize = NEGATIVES + 1;
        const PAIRS: usize = (NEAR.len() + 1) * SAMPLES;
        let word = sentence[position] as usize;
        let far = (3 + random.below(FAR - 2) as isize) * [-1, 1][random.below(2)];
        let mut contexts = [0; PAIRS];
        for (samples, &offset) in contexts.chunks_exact_mut(SAMPLES).zip(NEAR.iter().chain([&far])) {
            let neighbour = position.checked_add_signed(offset).and_then(|at| sentence.get(at));
            samples[0] = neighbour.map_or(EDGE, |&word| self.entries[word as usize].context) as usize;
            samples[1..].fill_with(|| self.noise[random.below(self.noise.len())] as usize);
        }
        let vector = self.compose(word);
        // All products come before all updates, so that their cache misses overlap.
        let mut steps = [0.0; PAIRS];
        for pair in 0..PAIRS {
            steps[pair] = dot(&vector, &self.outputs[contexts[pair]][pair / SAMPLES]);
        }
        for (pair, step) in steps.iter_mut().enumerate() {
            *step = rate * (f32::from(pair % SAMPLES == 0) - sigmoid(*step));
        }
        let mut change = [0.0; VECTOR_WIDTH];
        for pair in 0..PAIRS {
            let output = &mut self.outputs[contexts[pair]][pair / SAMPLES];
            add_scaled(&mut change, steps[pair], output);
            add_scaled(output, steps[pair], &vector);
        }
        for &row in &self.entries[word].input_rows {
            add_scaled(&mut self.inputs[row as usize], 1.0, &change);
        }
    }

    /// All vectors lose the words' mean, which says nothing about any of them.
    fn encode(&self, text: &Text) -> Vec<u8> {
        let mut mean = [0.0; VECTOR_WIDTH];
        for &word in &self.words {
            add_scaled(&mut mean, 1.0 / self.words.len() as f32, &self.compose(word));
        }
        let mut rows = Vec::new();
        for &word in &self.words {
            let mut vector = self.compose(word);
            add_scaled(&mut vector, -1.0, &mean);
            normalize(&mut vector);
            Table::encode_row(&mut rows, key(Kind::Word, &text.forms[word]), &vector);
        }
        for (&gram, mut vector) in self.grams.iter().zip(self.inputs.iter().copied()) {
            add_scaled(&mut vector, -1.0, &mean);
            Table::encode_row(&mut rows, gram, &vector);
        }
        Vectors::seal(&rows)
    }
}

/// The vector file for all text in the data folder.
pub(super) fn learn_vectors(
    folder: &Path,
    passes: usize,
    seed: u64,
    report: &dyn Fn(&str),
) -> Result<Vec<u8>> {
    let mut text = Text::read(folder)?;
    if text.sentences.is_empty() {
        return Err(Error::format(folder.display(), "no text in raw/ and no trees in treebank/train/"));
    }
    let mut random = Random::new(seed, 0);
    let mut model = SkipGram::new(&text, &mut random);
    for pass in 0..passes {
        random.shuffle(&mut text.sentences);
        for (done, (sentence, is_official)) in text.sentences.iter().enumerate() {
            if *is_official && random.below(2) == 0 {
                continue;
            }
            let progress = (pass as f32 + done as f32 / text.sentences.len() as f32) / passes as f32;
            for (position, &word) in sentence.iter().enumerate() {
                if random.fraction() < model.entries[word as usize].keep {
                    vectorized!(model.learn(sentence, position, RATE * (1.0 - progress), &mut random));
                }
            }
        }
        report(&format!("word vectors: pass {} of {passes}", pass + 1));
    }
    Ok(model.encode(&text))
}
