//! Concept accuracy and the other figures, summed over sentences.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::base::tree::{Tree, Triple, Word};

/// The longest sentence of each class but the last.
const LENGTH_CLASSES: [usize; 6] = [5, 10, 15, 20, 30, 40];

/// How many things the gold tree has, the system's, and both.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Overlap {
    pub gold: usize,
    pub system: usize,
    pub shared: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SentenceScore {
    pub tokens: usize,
    pub triples: Overlap,
    pub is_spanning: bool,
}

/// Takes pairs of a gold tree and the system's tree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scores {
    sentences: Vec<SentenceScore>,
    missing: usize,
    phrases: Overlap,
    lemmas: Overlap,
    postags: Overlap,
    labels: BTreeMap<String, Overlap>,
    /// For a gold category and the system's, the number of the sentence of each confusion.
    confusions: BTreeMap<[String; 2], Vec<usize>>,
}

/// Shares are percentages, to two decimals.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Figures {
    pub sentences: usize,
    pub missing: usize,
    pub gold_triples: usize,
    pub ca: f64,
    pub f: f64,
    pub exact: f64,
    pub spanning: f64,
    pub phrase_f: f64,
    pub lemma: f64,
    pub postag: f64,
    pub precision: f64,
    pub recall: f64,
    pub tokens: usize,
}

#[derive(Serialize)]
pub(crate) struct RelationFigures<'a> {
    pub relation: &'a str,
    pub gold: usize,
    pub missed: usize,
    pub wrong: usize,
    pub precision: f64,
    pub recall: f64,
    pub f: f64,
}

/// Phrases that have the right words and another category.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Confusion<'a> {
    pub gold: &'a str,
    pub system: &'a str,
    pub phrases: usize,
    pub sentences: usize,
}

#[derive(Serialize)]
pub(crate) struct LengthFigures {
    pub tokens: String,
    pub sentences: usize,
    pub ca: f64,
    pub exact: f64,
    pub spanning: f64,
}

impl Scores {
    /// A missing tree, or one with other tokens, scores nothing.
    pub fn add(&mut self, gold: &Tree, system: Option<&Tree>) -> SentenceScore {
        let nothing = Tree::default();
        let system = system.filter(|system| system.forms().eq(gold.forms()));
        self.missing += usize::from(system.is_none());
        let system = system.unwrap_or(&nothing);
        let mut triples = Overlap::default();
        match_up(gold.triples(), system.triples(), |Triple { head_rel, rel, .. }, count| {
            triples += count;
            *self.labels.entry(format!("{head_rel}/{rel}")).or_default() += count;
        });
        let (mut missed, mut wrong) = (Vec::new(), Vec::new());
        match_up(phrases(gold), phrases(system), |phrase, count| {
            self.phrases += count;
            if count.gold != count.system {
                if count.gold > count.system { missed.push(phrase) } else { wrong.push(phrase) }
            }
        });
        for (category, words) in missed {
            if let Some(at) = wrong.iter().position(|(_, same)| *same == words) {
                let pair = [category, wrong.remove(at).0].map(String::from);
                self.confusions.entry(pair).or_default().push(self.sentences.len());
            }
        }
        self.lemmas += word_overlap(gold, system, |word| &word.lemma);
        self.postags += word_overlap(gold, system, |word| &word.postag);
        let is_spanning = system.parser.is_some_and(|parser| parser.is_one_piece());
        let score = SentenceScore { tokens: gold.words.len(), triples, is_spanning };
        self.sentences.push(score);
        score
    }

    pub fn sentences(&self) -> &[SentenceScore] {
        &self.sentences
    }

    pub fn figures(&self) -> Figures {
        let mut triples = Overlap::default();
        self.sentences.iter().for_each(|sentence| triples += sentence.triples);
        let LengthFigures { sentences, ca, exact, spanning, .. } =
            LengthFigures::of(String::new(), &self.sentences);
        Figures {
            sentences,
            missing: self.missing,
            gold_triples: triples.gold,
            ca,
            f: triples.f(),
            exact,
            spanning,
            phrase_f: self.phrases.f(),
            lemma: self.lemmas.recall(),
            postag: self.postags.recall(),
            precision: triples.precision(),
            recall: triples.recall(),
            tokens: self.sentences.iter().map(|sentence| sentence.tokens).sum(),
        }
    }

    /// The labels of triples, such as `hd/su`, with the most errors first.
    pub fn by_relation(&self) -> Vec<RelationFigures<'_>> {
        let rows = self.labels.iter().map(|(relation, count)| RelationFigures {
            relation,
            gold: count.gold,
            missed: count.gold - count.shared,
            wrong: count.system - count.shared,
            precision: count.precision(),
            recall: count.recall(),
            f: count.f(),
        });
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_key(|row| std::cmp::Reverse((row.missed + row.wrong, row.gold)));
        rows
    }

    /// The commonest first.
    pub fn confusions(&self) -> Vec<Confusion<'_>> {
        let rows = self.confusions.iter().map(|([gold, system], sentences)| Confusion {
            gold,
            system,
            phrases: sentences.len(),
            sentences: sentences.chunk_by(usize::eq).count(),
        });
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_key(|row| std::cmp::Reverse(row.phrases));
        rows
    }

    pub fn by_length(&self) -> Vec<LengthFigures> {
        let mut classes: BTreeMap<usize, Vec<SentenceScore>> = BTreeMap::new();
        for &sentence in &self.sentences {
            let class = LENGTH_CLASSES.partition_point(|&longest| longest < sentence.tokens);
            classes.entry(class).or_default().push(sentence);
        }
        let name = |class: usize| {
            let shortest = class.checked_sub(1).map_or(1, |previous| LENGTH_CLASSES[previous] + 1);
            LENGTH_CLASSES
                .get(class)
                .map_or(format!("{shortest}+"), |longest| format!("{shortest}-{longest}"))
        };
        classes.iter().map(|(&class, sentences)| LengthFigures::of(name(class), sentences)).collect()
    }
}

impl LengthFigures {
    fn of(tokens: String, sentences: &[SentenceScore]) -> Self {
        let sum = |count: fn(&SentenceScore) -> usize| sentences.iter().map(count).sum();
        Self {
            tokens,
            sentences: sentences.len(),
            ca: percent(sum(|it| it.triples.shared), sum(|it| it.triples.most())),
            exact: percent(sum(|it| usize::from(it.triples.shared == it.triples.most())), sentences.len()),
            spanning: percent(sum(|it| usize::from(it.is_spanning)), sentences.len()),
        }
    }
}

impl Overlap {
    /// The denominator of concept accuracy.
    pub fn most(self) -> usize {
        self.gold.max(self.system)
    }

    fn precision(self) -> f64 {
        percent(self.shared, self.system)
    }

    fn recall(self) -> f64 {
        percent(self.shared, self.gold)
    }

    fn f(self) -> f64 {
        percent(2 * self.shared, self.gold + self.system)
    }
}

impl std::ops::AddAssign for Overlap {
    fn add_assign(&mut self, other: Self) {
        self.gold += other.gold;
        self.system += other.system;
        self.shared += other.shared;
    }
}

/// Counts each distinct item of two multisets.
fn match_up<T: Ord>(gold: Vec<T>, system: Vec<T>, mut report: impl FnMut(T, Overlap)) {
    let mut counts: BTreeMap<T, Overlap> = BTreeMap::new();
    gold.into_iter().for_each(|item| counts.entry(item).or_default().gold += 1);
    system.into_iter().for_each(|item| counts.entry(item).or_default().system += 1);
    for (item, count) in counts {
        report(item, Overlap { shared: count.gold.min(count.system), ..count });
    }
}

fn phrases(tree: &Tree) -> Vec<(&str, Vec<usize>)> {
    let nodes = tree.nodes.iter().zip(tree.yields());
    nodes
        .filter(|(node, _)| !node.daughters.is_empty() && node.cat != "top")
        .map(|(node, words)| (&*node.cat, words))
        .collect()
}

/// Words for which the gold tree has no value do not count.
fn word_overlap(gold: &Tree, system: &Tree, value: fn(&Word) -> &String) -> Overlap {
    let given = |tree: &Tree| tree.words.iter().filter(|word| !value(word).is_empty()).count();
    let pairs = gold.words.iter().map(value).zip(system.words.iter().map(value));
    Overlap {
        gold: given(gold),
        system: given(system),
        shared: pairs.filter(|(a, b)| !a.is_empty() && a == b).count(),
    }
}

fn percent(part: usize, whole: usize) -> f64 {
    if whole == 0 { 0.0 } else { two_decimals((100 * part) as f64 / whole as f64) }
}

/// Rounds by way of the exact decimal expansion, as Python does, so that published figures agree.
pub(crate) fn two_decimals(value: f64) -> f64 {
    format!("{value:.2}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GOLD: &str =
        "(top (--/smain (su#1 Jan Jan) (hd wil willen) (vc/inf (su#1) (hd slapen slapen))) (-- . .))";

    fn scores(system: Option<&str>) -> Scores {
        let mut scores = Scores::default();
        scores.add(&Tree::from_brackets(GOLD), system.map(Tree::from_brackets).as_ref());
        scores
    }

    #[test]
    fn a_tree_agrees_with_itself() {
        let figures = scores(Some(GOLD)).figures();
        assert_eq!(
            (figures.gold_triples, figures.ca, figures.exact, figures.phrase_f),
            (5, 100.0, 100.0, 100.0)
        );
    }

    #[test]
    fn concept_accuracy_divides_by_the_larger_set() {
        let scores = scores(Some("(top (--/smain (su Jan Jan) (hd wil wil) (obj1 slapen slaap)) (-- . .))"));
        let figures = scores.figures();
        assert_eq!((figures.ca, figures.precision, figures.f), (60.0, 75.0, 66.67));
        assert_eq!((figures.exact, figures.phrase_f, figures.lemma), (0.0, 66.67, 50.0));
        let worst = &scores.by_relation()[0];
        assert_eq!((worst.relation, worst.gold, worst.missed, worst.wrong), ("hd/su", 2, 1, 0));
        assert_eq!(scores.by_length()[0].tokens, "1-5");
    }

    #[test]
    fn a_phrase_with_the_right_words_and_another_category_is_a_confusion() {
        let scores = scores(Some(&GOLD.replace("smain", "ssub")));
        assert_eq!(
            scores.confusions(),
            [Confusion { gold: "smain", system: "ssub", phrases: 1, sentences: 1 }]
        );
        assert_eq!(scores.figures().ca, 100.0);
    }

    #[test]
    fn a_missing_tree_or_other_tokens_score_nothing() {
        for system in [None, Some(&*GOLD.replace("Jan", "Piet"))] {
            let figures = scores(system).figures();
            assert_eq!((figures.missing, figures.ca, figures.lemma), (1, 0.0, 0.0));
        }
    }
}
