//! Learning where Alpino's attributes differ from what our rules give.

use std::collections::BTreeMap;
use std::path::Path;

use super::development::DevelopmentSentences;
use super::network::data::files_in;
use crate::Result;
use crate::base::tree::Tree;
use crate::formats::alpino_attributes::corrections::{Correction, Corrections, GENERAL_KEYS, KEYS};
use crate::formats::alpino_attributes::needed_corrections;
use crate::formats::treebank::read_trees;

/// Alpino's parses, with the number of last trees that are kept apart to measure the agreement.
const SOURCES: [(&str, usize); 3] = [("novels", 0), ("sonar", 0), ("news", 900)];
/// A correction must put this many more words right than wrong; one that does not name a lemma, more.
const LEAST_GAIN: usize = 1;
const LEAST_GENERAL_GAIN: usize = 3;

/// A word of Alpino's output. Corrections are numbered, and 0 changes nothing.
struct Case {
    keys: [u64; KEYS],
    needed: u32,
    /// What the corrections that are learned so far would do.
    given: u32,
}

/// Learns from `alpino-output`, and the genders of nouns from `treebank/train`. Missing files teach nothing.
pub(crate) fn learn_corrections(data: &Path) -> Result<Corrections> {
    let development = DevelopmentSentences::read(data)?;
    let (mut corrected, mut alpinos) = (Vec::new(), Vec::new());
    for file in files_in(&data.join("treebank/train"), ".xml")? {
        corrected.extend(read_trees(&file)?);
    }
    for (name, kept_apart) in SOURCES {
        for file in files_in(&data.join("alpino-output"), &format!("{name}.xml"))? {
            let mut trees = read_trees(&file)?;
            trees.truncate(trees.len().saturating_sub(kept_apart));
            alpinos.extend(trees.into_iter().filter(|tree| !development.contains(tree.forms())));
        }
    }
    Ok(corrections_from(&alpinos, genders_in(&corrected)))
}

fn genders_in(trees: &[Tree]) -> Corrections {
    let mut neuter_votes: BTreeMap<u64, i32> = BTreeMap::new();
    for word in trees.iter().flat_map(|tree| &tree.words) {
        if let Some(gender) = word.postag.strip_prefix("N(soort,ev,basis,") {
            let vote = i32::from(gender.starts_with("onz")) - i32::from(gender.starts_with("zijd"));
            *neuter_votes.entry(Corrections::noun_key(&word.lemma)).or_default() += vote;
        }
    }
    let with_sign = |sign: i32| {
        neuter_votes.iter().filter(|(_, votes)| votes.signum() == sign).map(|(&key, _)| key).collect()
    };
    Corrections { neuter_nouns: with_sign(1), common_nouns: with_sign(-1), ..Corrections::default() }
}

/// Goes from general keys to specific ones, and stores a correction only where it does better than those before.
fn corrections_from(trees: &[Tree], mut model: Corrections) -> Corrections {
    let mut numbers: BTreeMap<Correction, u32> = [(Correction::new(), 0)].into();
    let mut cases = Vec::new();
    for (keys, correction) in trees.iter().flat_map(|tree| needed_corrections(tree, &model)) {
        let next = numbers.len() as u32;
        cases.push(Case { keys, needed: *numbers.entry(correction).or_insert(next), given: 0 });
    }
    for level in 0..KEYS {
        cases.sort_by_key(|case| (case.keys[level], case.needed));
        for alike in cases.chunk_by_mut(|a, b| a.keys[level] == b.keys[level]) {
            let groups =
                alike.chunk_by(|a, b| a.needed == b.needed).map(|group| (group.len(), group[0].needed));
            let (count, commonest) = groups.max().unwrap_or_default();
            let right = alike.iter().filter(|case| case.given == case.needed).count();
            if count >= right + if level < GENERAL_KEYS { LEAST_GENERAL_GAIN } else { LEAST_GAIN } {
                model.keys.push((alike[0].keys[level], commonest));
                alike.iter_mut().for_each(|case| case.given = commonest);
            }
        }
    }
    model.keys.sort_unstable();
    let by_number: BTreeMap<u32, Correction> =
        numbers.into_iter().map(|(correction, number)| (number, correction)).collect();
    let mut used: BTreeMap<u32, u32> = BTreeMap::new();
    for (_, number) in &mut model.keys {
        *number = *used.entry(*number).or_insert_with(|| {
            model.corrections.push(by_number[number].clone());
            model.corrections.len() as u32 - 1
        });
    }
    model
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::alpino_attributes::add_attributes_with;

    fn clause(noun: &str, verb: &str) -> Tree {
        Tree::from_brackets(&format!("(top (--/smain (su {noun} N(soort,ev,basis,onz,stan)) (hd {verb})))"))
    }

    fn frames(mut tree: Tree, corrections: &Corrections) -> Vec<String> {
        add_attributes_with(&mut tree, corrections);
        let attributes = tree.words.into_iter().flat_map(|word| word.attributes);
        attributes.filter(|(name, _)| name == "frame").map(|(_, frame)| frame).collect()
    }

    #[test]
    fn a_correction_carries_over_to_compounds_and_to_other_forms_of_a_verb() {
        let mut seen = clause("water water", "bevriest bevriezen WW(pv,tgw,met-t)");
        add_attributes_with(&mut seen, &Corrections::default());
        for (_, value) in seen.words.iter_mut().flat_map(|word| &mut word.attributes) {
            *value = value.replace("count", "mass").replace("hebben", "unacc");
        }
        let learned = corrections_from(&[seen], Corrections::default());
        let similar = clause("zeewater zee_water", "bevroor bevriezen WW(pv,verl,ev)");
        assert_eq!(frames(similar, &learned), ["noun(het,mass,sg)", "verb(unacc,past(sg),intransitive)"]);
        let other = clause("kind kind", "lacht lachen WW(pv,tgw,met-t)");
        assert_eq!(frames(other, &learned), ["noun(het,count,sg)", "verb(hebben,sg3,intransitive)"]);
    }

    #[test]
    fn a_plural_has_the_gender_of_its_singular() {
        let learned = genders_in(&[clause("hek hek", "piept piepen WW(pv,tgw,met-t)")]);
        let plural = Tree::from_brackets("(top (-- tuinhekken tuin_hek N(soort,mv,basis)))");
        assert_eq!(frames(plural, &learned), ["noun(het,count,pl)"]);
    }
}
