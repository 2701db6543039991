//! Learning the entity model.

pub(crate) mod corpus;
mod facts;
pub(crate) mod fit;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::corpus::{Labelled, read_labelled};
use self::fit::{Example, Recipe, Weights};
use crate::Result;
use crate::base::input::read_to_string;
use crate::dutch::entities::gazetteer::Gazetteer;
use crate::dutch::entities::sentence::ScoredSentence;
use crate::network::{Network, Scores};

/// The sentences are cut into this many runs, so that an article mostly lies in one.
const BLOCKS: usize = 20;

/// The model file, from the `data` folder and the lists in the `names` folder of the `written` lexicon.
pub(crate) fn train(data: &Path, written: &Path, network: &Network) -> Result<Vec<u8>> {
    let path = data.join("names/train.tsv.gz");
    let sentences = read_labelled(&path.display().to_string(), &read_to_string(&path)?)?;
    let scores = network.scorer().score_all(&sentences.iter().map(Labelled::forms).collect::<Vec<_>>());
    Ok(learn(&sentences, &scores, listed_names(data, written)?, network, &Recipe::default()))
}

pub(crate) fn listed_names(data: &Path, written: &Path) -> Result<Gazetteer> {
    let mut listed = Gazetteer::default();
    facts::add_lists(&mut listed, &written.join("names"))?;
    facts::add_dictionary(&mut listed, &data.join("lexical/wiktionary-en.jsonl.gz"))?;
    Ok(listed)
}

pub(crate) fn learn(
    sentences: &[Labelled],
    scores: &[Scores],
    mut gazetteer: Gazetteer,
    network: &Network,
    recipe: &Recipe,
) -> Vec<u8> {
    let block_length = sentences.len().div_ceil(BLOCKS).max(1);
    let mut examples = Vec::new();
    for start in (0..sentences.len()).step_by(block_length) {
        // A block's names are looked up among those of the other blocks. Else every name would be known
        // in training, and the model would not learn to read the context.
        let block = start..sentences.len().min(start + block_length);
        let mut of_others = gazetteer.clone();
        facts::add_sentences(&mut of_others, sentences[..block.start].iter().chain(&sentences[block.end..]));
        for (sentence, scores) in sentences[block.clone()].iter().zip(&scores[block]) {
            let forms = sentence.forms();
            let scored = ScoredSentence::new(&forms, network, scores, network.vectors(), &of_others);
            examples.extend(scored.map(|scored| Example::new(&scored, &sentence.entities)));
        }
    }
    facts::add_sentences(&mut gazetteer, sentences.iter());
    Weights::fit(&examples, recipe).into_bytes(gazetteer, network.vectors().fingerprint)
}
