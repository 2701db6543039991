//! Choosing between lemmas that share a form and a tag: `sloten` of a door, or beside a meadow.

use super::lexicon::spelling::lowercase;
use super::lexicon::{Lexicon, Origin};
use crate::base::tree::Word;
use crate::network::Network;

const PLURAL: &str = "N(soort,mv,basis)";
/// The words on each side that count as context.
const WINDOW: usize = 8;
/// What the lexicon's first lemma is ahead by, in mean likeness.
const HEAD_START: f32 = 0.025;
/// What a step on the scale of frequencies adds.
const FREQUENCY_WEIGHT: f32 = 0.004;
/// A singular that is this much rarer than another is not considered. That is 32 times.
const MOST_RARER: u32 = 10;

/// The singular of the plural at `position` that is most like the words around it, if it has several.
pub(crate) fn singular_in_context<'a>(
    lexicon: &'a Lexicon,
    network: &Network,
    words: &[Word],
    position: usize,
) -> Option<&'a str> {
    let word = Some(&words[position]).filter(|word| word.postag == PLURAL)?;
    let mut rivals: Vec<_> =
        lexicon.trusted_records(&lowercase(&word.form)).filter(|it| it.tag() == PLURAL).collect();
    let commonest = rivals.iter().map(|rival| lexicon.frequency(rival.lemma())).max()?;
    rivals.retain(|rival| {
        lexicon.frequency(rival.lemma()) + MOST_RARER >= commonest && rival.lemma() != word.form
    });
    // `klas` and `klasse`, or `socioloog` and `sociologe`, keep the same company.
    let is_variant = |lemma: &str| lemma.ends_with('e') || lemma.contains('_');
    if rivals.len() < 2
        || rivals.iter().any(|rival| is_variant(rival.lemma()))
        || rivals[0].origin() == Origin::User
        || !rivals.iter().any(|it| it.lemma() == word.lemma)
    {
        return None;
    }
    let is_content = |word: &Word| ["N(", "WW(", "ADJ("].iter().any(|class| word.postag.starts_with(class));
    let around = position.saturating_sub(WINDOW)..words.len().min(position + WINDOW + 1);
    let context = around.filter(|&other| words[other].form != word.form && is_content(&words[other]));
    let merit = |lemma: &str| {
        let likeness: Vec<f32> =
            context.clone().filter_map(|other| network.likeness(lemma, &words[other].lemma)).collect();
        let prior = FREQUENCY_WEIGHT * lexicon.frequency(lemma) as f32;
        let head_start = if lemma == rivals[0].lemma() { HEAD_START } else { 0.0 };
        likeness.iter().sum::<f32>() / likeness.len().max(2) as f32 + prior + head_start
    };
    rivals.iter().map(|rival| rival.lemma()).max_by(|left, right| merit(left).total_cmp(&merit(right)))
}
