//! How alike texts are, by their topics (Plank and Van Noord 2011): latent Dirichlet allocation with Gibbs sampling.

use hashbrown::HashMap;

use super::network::random::Random;

/// As in the paper.
const TOPICS: usize = 100;
/// What is added to each count of a topic in a document, and of a word in a topic.
const TOPIC_PRIOR: f32 = 0.05;
const WORD_PRIOR: f32 = 0.01;
const SWEEPS: usize = 150;
/// The topics of a document are summed over the last sweeps, which evens out the sampling.
const COUNTED_SWEEPS: usize = 50;
const SEED: u64 = 1;
/// The target is cut into documents of this many words, so that it cannot become a topic of its own as a whole.
const TARGET_DOCUMENT_WORDS: usize = 1000;
/// Of a longer target, documents are taken at even steps.
const MOST_TARGET_DOCUMENTS: usize = 200;

type PerTopic = [f32; TOPICS];

/// Numbers words, whatever their capitals.
#[derive(Default)]
pub(crate) struct Vocabulary(HashMap<String, u32>);

impl Vocabulary {
    pub fn numbers<'a>(&mut self, words: impl Iterator<Item = &'a str>) -> Vec<u32> {
        let number = |word: &str| {
            let fresh = self.0.len() as u32;
            *self.0.entry(word.to_lowercase()).or_insert(fresh)
        };
        words.map(number).collect()
    }

    /// For each part, half the variational distance between its topics and the target's: 0 if they are the same, and 1
    /// if none is shared.
    pub fn topic_distances(&self, parts: &[Vec<u32>], target: &[u32]) -> Vec<f64> {
        let pieces = target.chunks(TARGET_DOCUMENT_WORDS);
        let step = pieces.len().div_ceil(MOST_TARGET_DOCUMENTS).max(1);
        let documents: Vec<&[u32]> = parts.iter().map(Vec::as_slice).chain(pieces.step_by(step)).collect();
        let topics = sample_topics(&documents, self.0.len());
        let (of_parts, of_target) = topics.split_at(parts.len());
        let target = shares(of_target);
        let distance = |part| {
            shares(&[part]).iter().zip(&target).map(|(own, other)| (own - other).abs()).sum::<f64>() / 2.0
        };
        of_parts.iter().copied().map(distance).collect()
    }
}

/// The distribution of the topics in some documents together.
fn shares(documents: &[PerTopic]) -> [f64; TOPICS] {
    let counts: [f64; TOPICS] =
        std::array::from_fn(|topic| documents.iter().map(|it| f64::from(it[topic])).sum());
    let total = counts.iter().sum::<f64>().max(1.0);
    counts.map(|count| count / total)
}

/// How often each topic was drawn in each document.
fn sample_topics(documents: &[&[u32]], words: usize) -> Vec<PerTopic> {
    let mut random = Random::new(SEED, 0);
    let mut sampler = Sampler { in_word: vec![[0.0; TOPICS]; words], in_all: [0.0; TOPICS] };
    let mut in_documents = vec![[0.0; TOPICS]; documents.len()];
    let mut sums = in_documents.clone();
    let mut drawn: Vec<Vec<Option<u8>>> = documents.iter().map(|words| vec![None; words.len()]).collect();
    for sweep in 0..SWEEPS {
        for (number, (words, in_document)) in documents.iter().zip(&mut in_documents).enumerate() {
            for (&word, topic) in words.iter().zip(&mut drawn[number]) {
                *topic = Some(sampler.redraw(word as usize, *topic, in_document, random.fraction()));
            }
            if sweep >= SWEEPS - COUNTED_SWEEPS {
                sums[number].iter_mut().zip(in_document).for_each(|(sum, count)| *sum += *count);
            }
        }
    }
    sums
}

struct Sampler {
    in_word: Vec<PerTopic>,
    in_all: PerTopic,
}

impl Sampler {
    /// Draws a topic for one token given those of all others. `chance` is uniform from 0 to 1.
    fn redraw(&mut self, word: usize, former: Option<u8>, in_document: &mut PerTopic, chance: f32) -> u8 {
        if let Some(former) = former {
            self.count(word, former.into(), in_document, -1.0);
        }
        let (in_word, all_priors) = (&self.in_word[word], WORD_PRIOR * self.in_word.len() as f32);
        let weights: PerTopic = std::array::from_fn(|topic| {
            (in_document[topic] + TOPIC_PRIOR) * (in_word[topic] + WORD_PRIOR)
                / (self.in_all[topic] + all_priors)
        });
        let mut left = chance * weights.iter().sum::<f32>();
        let is_reached = |weight: &f32| {
            left -= weight;
            left < 0.0
        };
        let topic = weights.iter().position(is_reached).unwrap_or(TOPICS - 1);
        self.count(word, topic, in_document, 1.0);
        topic as u8
    }

    fn count(&mut self, word: usize, topic: usize, in_document: &mut PerTopic, change: f32) {
        in_document[topic] += change;
        self.in_word[word][topic] += change;
        self.in_all[topic] += change;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_on_the_subject_of_the_target_are_nearest() {
        let mut vocabulary = Vocabulary::default();
        let mut text = |words: &str| vocabulary.numbers(words.repeat(10).split_whitespace());
        let subjects = ["de hond blaft kat miauwt ", "de bank rente beurs koers "];
        let parts: Vec<_> = subjects.iter().cycle().take(20).map(|words| text(words)).collect();
        let target = text("De Kat Miauwt Hond ");
        let distances = vocabulary.topic_distances(&parts, &target);
        let [pets, money] = [0, 1].map(|first| distances[first..].iter().step_by(2).sum::<f64>() / 10.0);
        assert!(0.0 < pets && pets < money - 0.1 && money <= 1.0, "{distances:?}");
        assert_eq!(distances, vocabulary.topic_distances(&parts, &target));
    }
}
