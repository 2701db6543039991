//! The iterative miner of De Kok, Ma and Van Noord (2009). Each word of a failed sentence is first expanded to
//! a pattern of words and tags; then the patterns of a sentence compete for its blame.

use hashbrown::HashMap;

use super::corpus::Symbol;
use super::{Corpus, Finding, Layer};

/// A longer pattern must be this much more suspicious, besides the paper's factor for rare patterns. Without it
/// a frequent culprit is split over many patterns that are a little more suspicious by chance.
const EXPANSION_MARGIN: f64 = 1.1;
/// Every pattern counts as having parsed this many times more than it did. Without it a word that occurs once,
/// in a sentence that fails for another reason, takes all the blame.
const BENEFIT_OF_DOUBT: f64 = 5.0;
const MAX_ROUNDS: usize = 200;
const STABLE: f64 = 1e-3;

/// An index into [`Patterns::all`].
type PatternId = u32;
const EMPTY: PatternId = 0;

/// Counts are of occurrences.
#[derive(Default)]
struct Pattern {
    prefix: PatternId,
    last: Symbol,
    length: u32,
    failed: u32,
    parsed: u32,
}

impl Pattern {
    fn ratio(&self) -> f64 {
        f64::from(self.failed) / (f64::from(self.failed + self.parsed) + BENEFIT_OF_DOUBT)
    }
}

/// The pattern that starts at a position of a failed sentence.
struct Observation {
    start: u32,
    pattern: PatternId,
}

/// An observation that may still grow.
struct Growing {
    observation: usize,
    /// Its pattern without the first element.
    suffix: PatternId,
}

struct Patterns<'a> {
    corpus: &'a Corpus,
    /// The tags, then the words: a tag is tried first, as it is more general.
    layers: [&'a [Symbol]; 2],
    all: Vec<Pattern>,
    /// The patterns being counted in this round, by prefix and last element.
    extensions: HashMap<(PatternId, Symbol), PatternId>,
    /// The occurrences of the patterns of the last round, each with the position after it.
    ends: Vec<(u32, PatternId)>,
}

/// The `top` patterns that are blamed for most failures, of those observed in at least `cut_off` of them.
pub(crate) fn mine_iteratively(
    corpus: &Corpus,
    layer: Layer,
    cut_off: u32,
    top: usize,
    examples: usize,
) -> Vec<Finding> {
    let layers = [corpus.layer(Layer::Tags), corpus.layer(layer)];
    let mut patterns = Patterns {
        corpus,
        layers,
        all: vec![Pattern::default()],
        extensions: HashMap::new(),
        ends: Vec::new(),
    };
    let observations = patterns.expand();
    let mut observed = vec![0; patterns.all.len()];
    observations.iter().for_each(|observation| observed[observation.pattern as usize] += 1);
    let totals: Vec<u32> =
        patterns.all.iter().zip(&observed).map(|(pattern, observed)| pattern.parsed + observed).collect();
    let suspicions = share_blame(corpus, &observations, &totals);
    let score = |id: usize| suspicions[id] * f64::from(observed[id]);
    let mut ranked: Vec<usize> =
        (0..observed.len()).filter(|&id| observed[id] >= cut_off.max(1) && score(id) >= 0.01).collect();
    ranked.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
    ranked.truncate(top);
    let mut starts: HashMap<usize, Vec<u32>> = ranked.iter().map(|&id| (id, Vec::new())).collect();
    for Observation { start, pattern } in observations {
        starts.entry(pattern as usize).and_modify(|starts| starts.push(start));
    }
    let finding = |id: usize| {
        let symbols = patterns.symbols(id as PatternId);
        Finding {
            pattern: corpus.text(&symbols),
            score: score(id),
            suspicion: suspicions[id],
            failed: observed[id] as usize,
            total: totals[id] as usize,
            examples: corpus.examples(starts.remove(&id).unwrap_or_default(), symbols.len(), examples),
        }
    };
    ranked.into_iter().map(finding).collect()
}

impl Patterns<'_> {
    /// All observations grow in step, so that each round counts its patterns in one pass.
    fn expand(&mut self) -> Vec<Observation> {
        let failed = self.corpus.sentences.iter().filter(|sentence| sentence.has_failed);
        let corpus = self.corpus;
        let starts = failed.flat_map(|sentence| sentence.span.start..sentence.span.end - 1);
        let starts = starts.filter(|&start| corpus.fails(start as u32, 1));
        let observation = |start: usize| Observation {
            start: start as u32,
            pattern: self.request(EMPTY, self.layers[1][start]),
        };
        let mut observations: Vec<Observation> = starts.map(observation).collect();
        let everywhere = (0..self.corpus.sentence_at.len() as u32).map(|position| (position, EMPTY));
        self.ends = everywhere.clone().collect();
        self.count_requested();
        self.ends.extend(everywhere);
        let mut growing: Vec<Growing> =
            (0..observations.len()).map(|observation| Growing { observation, suffix: EMPTY }).collect();
        let mut length = 1;
        while !growing.is_empty() {
            self.extensions.clear();
            let next = |it: &Observation| it.start as usize + length;
            growing.retain(|it| {
                let observation = &observations[it.observation];
                let can_be_beaten = self.all[observation.pattern as usize].ratio() * EXPANSION_MARGIN < 1.0;
                can_be_beaten && next(observation) < self.corpus.sentence(observation.start).span.end
            });
            for Growing { observation, suffix } in &growing {
                let observation = &observations[*observation];
                for symbol in self.layers.map(|layer| layer[next(observation)]) {
                    self.request(observation.pattern, symbol);
                    self.request(*suffix, symbol);
                }
            }
            self.count_requested();
            growing.retain_mut(|it| {
                let observation = &mut observations[it.observation];
                let symbols = self.layers.map(|layer| layer[next(observation)]);
                let longer = symbols
                    .into_iter()
                    .find_map(|symbol| self.expansion(observation.pattern, it.suffix, symbol));
                longer.map(|longer| (observation.pattern, it.suffix) = longer).is_some()
            });
            length += 1;
        }
        observations
    }

    fn request(&mut self, prefix: PatternId, last: Symbol) -> PatternId {
        *self.extensions.entry((prefix, last)).or_insert_with(|| {
            let length = self.all[prefix as usize].length + 1;
            self.all.push(Pattern { prefix, last, length, ..Pattern::default() });
            (self.all.len() - 1) as PatternId
        })
    }

    fn count_requested(&mut self) {
        let mut is_extended = vec![false; self.all.len()];
        self.extensions.keys().for_each(|&(prefix, _)| is_extended[prefix as usize] = true);
        for (position, prefix) in
            std::mem::take(&mut self.ends).into_iter().filter(|end| is_extended[end.1 as usize])
        {
            let sentence = self.corpus.sentence(position);
            let [tag, word] = self.layers.map(|layer| layer[position as usize]);
            for symbol in [tag].into_iter().chain((word != tag).then_some(word)) {
                let Some(&id) = self.extensions.get(&(prefix, symbol)) else { continue };
                let pattern = &mut self.all[id as usize];
                let starts_in_failure = self.corpus.fails(position + 1 - pattern.length, 1);
                *(if starts_in_failure { &mut pattern.failed } else { &mut pattern.parsed }) += 1;
                if position as usize + 1 < sentence.span.end {
                    self.ends.push((position + 1, id));
                }
            }
        }
    }

    /// The pattern and its suffix with `symbol` added, if that is more suspicious than both its parts.
    fn expansion(
        &self,
        pattern: PatternId,
        suffix: PatternId,
        symbol: Symbol,
    ) -> Option<(PatternId, PatternId)> {
        let [longer, suffix] = [pattern, suffix].map(|prefix| self.extensions[&(prefix, symbol)]);
        let ratio = |id: PatternId| self.all[id as usize].ratio();
        let factor = EXPANSION_MARGIN + (-f64::from(self.all[longer as usize].failed)).exp();
        (ratio(longer) > ratio(pattern).max(ratio(suffix)) * factor).then_some((longer, suffix))
    }

    fn symbols(&self, mut id: PatternId) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        while id != EMPTY {
            symbols.insert(0, self.all[id as usize].last);
            id = self.all[id as usize].prefix;
        }
        symbols
    }
}

/// A pattern's suspicion is its mean share of the blame, and its share is in proportion to its suspicion.
fn share_blame(corpus: &Corpus, observations: &[Observation], totals: &[u32]) -> Vec<f64> {
    let sentence = |observation: &Observation| corpus.sentence_at[observation.start as usize];
    let sentences: Vec<&[Observation]> = observations.chunk_by(|a, b| sentence(a) == sentence(b)).collect();
    let mut suspicions = vec![1.0; totals.len()];
    for _ in 0..MAX_ROUNDS {
        let mut next = vec![0.0; totals.len()];
        for sentence in &sentences {
            let patterns = || sentence.iter().map(|observation| observation.pattern as usize);
            let sum: f64 = patterns().map(|id| suspicions[id]).sum();
            patterns().for_each(|id| next[id] += suspicions[id] / sum);
        }
        for (suspicion, &total) in next.iter_mut().zip(totals) {
            // The floor keeps the numbers normal; subnormal ones are slow.
            *suspicion = (*suspicion / (f64::from(total) + BENEFIT_OF_DOUBT)).max(1e-30);
        }
        let is_stable = next.iter().zip(&suspicions).all(|(new, old)| (new - old).abs() < STABLE);
        suspicions = next;
        if is_stable {
            break;
        }
    }
    suspicions
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patterns(lines: &[(usize, &str)]) -> Vec<(String, f64)> {
        let findings = mine_iteratively(&Corpus::from_lines(lines), Layer::Words, 2, 10, 1);
        findings.into_iter().map(|finding| (finding.pattern, finding.score)).collect()
    }

    #[test]
    fn a_word_that_only_keeps_bad_company_is_cleared() {
        let found = patterns(&[
            (6, "- ik zie heben"),
            (5, "- heben gisteren"),
            (20, "+ ik zie hem"),
            (1, "+ gisteren"),
        ]);
        assert_eq!(found[0].0, "heben");
        assert!(found[0].1 > 6.0 && found[1..].iter().all(|(_, score)| *score < 1.5), "{found:?}");
    }

    #[test]
    fn a_relaxed_parse_blames_only_the_relaxed_words() {
        let found = patterns(&[(6, "+ hij *word gezien"), (2, "+ hij wordt gezien")]);
        assert!(found.iter().map(|(pattern, _)| pattern).eq(["word"]), "{found:?}");
    }

    #[test]
    fn harmless_words_expand_to_the_phrase_that_fails() {
        let found = patterns(&[
            (20, "+ kom via Gent"),
            (20, "+ kom Gent via"),
            (20, "+ via Gent"),
            (4, "- kom via via"),
            (4, "- via via Gent"),
        ]);
        assert_eq!(found[0].0, "via via");
    }

    #[test]
    fn a_pattern_takes_a_tag_where_the_word_does_not_matter() {
        let found = patterns(&[
            (20, "+ zonder/VZ(init) geld/N(soort,ev)"),
            (20, "+ eten/WW(inf,vrij) slapen/WW(inf,vrij)"),
            (4, "- zonder/VZ(init) eten/WW(inf,vrij)"),
            (4, "- zonder/VZ(init) slapen/WW(inf,vrij)"),
        ]);
        assert_eq!(found[0].0, "zonder [WW(inf)]");
    }
}
