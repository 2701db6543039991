//! What the annotated corpora say about words, counted.

use std::collections::BTreeMap;
use std::path::Path;

use hashbrown::{HashMap, HashSet};

use super::files_in;
use super::lists::WordLists;
use crate::Result;
use crate::base::sentence::first_word;
use crate::base::tree::{Tree, Word};
use crate::dutch::lexicon::inflect::AMBIGUOUS_PREFIXES;
use crate::dutch::lexicon::packed::Index;
use crate::dutch::lexicon::spelling::{is_all_capitals, is_capitalised, lowercase, without_diacritics};
use crate::dutch::lexicon::table::Lexeme;
use crate::dutch::lexicon::{Slot, UNIT_PART, frames_of};
use crate::formats::treebank::read_trees;
use crate::training::development::DevelopmentSentences;
use crate::training::network::data::tagged_sentences;

/// A form with its tag and its lemma.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sighting {
    pub form: String,
    pub tag: String,
    pub lemma: String,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// In the training trees.
    pub treebank: u32,
    /// Of those, in the news, whose lemmas are the most careful.
    pub news: u32,
    /// Of those, outside multi-word units.
    pub free: u32,
    /// In the Universal Dependencies sample, which has no frames.
    pub tagged: u32,
    /// In uncorrected parses.
    pub parsed: u32,
}

impl Tally {
    pub fn corrected(self) -> u32 {
        self.treebank + self.tagged
    }
}

#[derive(Default)]
pub(super) struct Evidence {
    pub trees: Vec<Tree>,
    /// Forms are in lower case where only their place or emphasis gave them capitals.
    pub sightings: BTreeMap<Sighting, Tally>,
    /// Forms as they were written inside a sentence, where that differs.
    pub capitalised: BTreeMap<Sighting, u32>,
    pub frames: HashMap<Lexeme, BTreeMap<String, u32>>,
    /// For `particle verb` and for `particle`: how often the lemma joined them, and how often not.
    joins: BTreeMap<String, (u32, u32)>,
}

impl Evidence {
    pub fn read(
        data: &Path,
        is_left_out: &dyn Fn(&Tree) -> bool,
        hidden: &HashSet<&str>,
        development: &DevelopmentSentences,
        lists: &WordLists,
    ) -> Result<Self> {
        let mut evidence = Self::default();
        let usable = |mut trees: Vec<Tree>| {
            trees.retain(|tree| !development.contains(tree.forms()));
            trees.iter_mut().flat_map(|tree| &mut tree.words).for_each(|word| mend_verb(word, lists));
            trees
        };
        for file in files_in(&data.join("treebank/train"), ".xml")? {
            let is_news = file.file_prefix().is_some_and(|name| name == "news");
            for mut tree in usable(read_trees(&file)?).into_iter().filter(|tree| !is_left_out(tree)) {
                tree.words.iter_mut().filter(|_| !is_news).for_each(|word| give_singular(word, lists));
                evidence.add_tree(&tree, is_news);
                evidence.trees.push(tree);
            }
        }
        for tree in usable(read_trees(&data.join("alpino-output/novels.xml.gz"))?) {
            tree.words.iter().for_each(|word| evidence.tally(word).parsed += 1);
        }
        for tree in usable(tagged_sentences(data)?) {
            tree.words.iter().for_each(|word| evidence.tally(word).tagged += 1);
        }
        let is_kept = |sighting: &Sighting| {
            let is_hidden = Slot::of(&sighting.tag).is_some() && hidden.contains(&*sighting.lemma);
            let is_conjugated = sighting.tag.starts_with("WW(pv") || sighting.tag.starts_with("WW(inf");
            let is_bare_stem = sighting.tag.ends_with("ev)") && sighting.lemma == sighting.form;
            let lacks_infinitive = is_conjugated && (is_bare_stem || !sighting.lemma.ends_with('n'));
            !lacks_infinitive && sighting.tag.ends_with(')') && !sighting.lemma.is_empty() && !is_hidden
        };
        evidence.sightings.retain(|sighting, _| is_kept(sighting));
        evidence.capitalised.retain(|sighting, _| is_kept(sighting));
        Ok(evidence)
    }

    fn tally(&mut self, word: &Word) -> &mut Tally {
        let form = plain_spelling(word);
        let lemma = simple_verb(word).unwrap_or(&word.lemma).to_owned();
        self.sightings.entry(Sighting { form, tag: word.postag.clone(), lemma }).or_default()
    }

    fn add_tree(&mut self, tree: &Tree, is_news: bool) {
        let opener = first_word(tree.forms());
        for (position, (word, frame)) in tree.words.iter().zip(frames_of(tree)).enumerate() {
            let is_free = frame != UNIT_PART && !frame.starts_with("mwu:");
            let tally = self.tally(word);
            tally.treebank += 1;
            tally.news += u32::from(is_news);
            tally.free += u32::from(is_free);
            if Some(position) != opener && plain_spelling(word) != word.form {
                let lemma = simple_verb(word).unwrap_or(&word.lemma).to_owned();
                let sighting = Sighting { form: word.form.clone(), tag: word.postag.clone(), lemma };
                *self.capitalised.entry(sighting).or_default() += 1;
            }
            if is_free {
                self.add_frame(word, &frame);
            }
        }
        for node in &tree.nodes {
            let word_at = |node: usize| tree.nodes[node].word.map(|position| &tree.words[position]);
            let Some(verb) = node.daughter("hd").and_then(word_at) else { continue };
            for particle in node
                .daughters
                .iter()
                .filter(|daughter| daughter.rel == "svp")
                .filter_map(|svp| word_at(svp.node))
            {
                let particle = without_diacritics(&lowercase(&particle.form)).into_owned();
                let simple = simple_verb(verb).unwrap_or(&verb.lemma);
                let joins = verb.lemma == format!("{particle}_{simple}");
                for key in [format!("{particle} {simple}"), particle] {
                    let (joined, apart) = self.joins.entry(key).or_default();
                    *if joins { joined } else { apart } += 1;
                }
            }
        }
    }

    /// Counts a particle verb's frame without its particle, as the joined form has it.
    fn add_frame(&mut self, word: &Word, frame: &str) {
        let mut elements: Vec<&str> = frame.split_whitespace().collect();
        let mut lemma = word.lemma.as_str();
        if let Some(simple) = simple_verb(word) {
            match elements.iter().position(|&element| element == "svp") {
                Some(particle) => _ = elements.remove(particle),
                None => lemma = simple,
            }
        }
        let frames = self.frames.entry(Lexeme::new(lemma, &word.postag)).or_default();
        *frames.entry(elements.join(" ")).or_default() += 1;
    }

    pub fn particle_joins(&self) -> Index {
        Index::new(self.joins.iter().map(|(key, (joined, apart))| (key, u64::from(joined >= apart))))
    }
}

fn mend_verb(word: &mut Word, lists: &WordLists) {
    // A common misspelling of the infinitives in -iën.
    if let Some(stem) = word.lemma.strip_suffix("ieën").filter(|_| word.postag.starts_with("WW")) {
        word.lemma = format!("{stem}iën");
    }
    mark_particle(word, lists);
}

/// Some parts of the treebank leave the `_` out of a particle verb: `indienen` for `in_dienen`.
fn mark_particle(word: &mut Word, lists: &WordLists) {
    let Some(marked) = lists.separable.get(&word.lemma).filter(|_| word.postag.starts_with("WW")) else {
        return;
    };
    let particle = marked.split('_').next().unwrap_or_default();
    // `overkomen` is also a verb without a particle, but `overgekomen` is not of that verb.
    let may_be_prefix = particle != "aan" && AMBIGUOUS_PREFIXES.contains(&particle);
    if !may_be_prefix || lowercase(&word.form).starts_with(&format!("{particle}ge")) {
        word.lemma.clone_from(marked);
    }
}

/// Outside the news, a plural is sometimes left as its own lemma: `instellingen`.
fn give_singular(word: &mut Word, lists: &WordLists) {
    if word.postag == "N(soort,mv,basis)"
        && let Some(singular) = lists.singulars.get(&word.lemma)
        && *lowercase(&word.form) == word.lemma
    {
        word.lemma.clone_from(singular);
    }
}

/// The form in the letter case that its lemma has.
pub(super) fn plain_spelling(word: &Word) -> String {
    let (form, lemma) = (&word.form, &word.lemma);
    let lowercased = lowercase(form);
    if !lemma.contains(char::is_uppercase)
        && (is_all_capitals(form) || !form.chars().skip(2).any(char::is_uppercase))
    {
        return lowercased.into_owned();
    }
    if is_all_capitals(form) && is_capitalised(lemma) && !lemma.chars().skip(2).any(char::is_uppercase) {
        return crate::dutch::lexicon::spelling::capitalise(&lowercased);
    }
    form.clone()
}

/// The lemma without its particle, if the word is a particle verb whose particle stands apart.
fn simple_verb(word: &Word) -> Option<&str> {
    let (particle, simple) = word.lemma.rsplit_once('_').filter(|_| word.postag.starts_with("WW"))?;
    let form = lowercase(&word.form);
    let form = without_diacritics(&form);
    let start = &particle[..particle.char_indices().nth(3).map_or(particle.len(), |(at, _)| at)];
    let is_joined = form.starts_with(start.trim_end_matches('_')) && form.len() > particle.len() + 1;
    // `opent` in `op_openen` only seems to hold its particle.
    let is_simple_form =
        simple.starts_with(start) && !form.get(start.len()..).is_some_and(|rest| rest.contains(start));
    (!is_joined || is_simple_form).then_some(simple)
}
