//! Induces the valency model from the training trees, parsed raw text, dictionaries and the written lexicon.

mod decide;
mod dictionaries;
mod observe;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use self::dictionaries::read_dictionaries;
pub(super) use self::observe::Use;
use self::observe::{Observer, Trust};
use super::development::DevelopmentSentences;
use super::lexicon::read_written;
use super::network::data::files_in;
use crate::Result;
use crate::dutch::valency::{Statement, Valencies, Valency, class_of_kind};
use crate::formats::treebank::stream_trees;

/// A parse of raw text is evidence if it spans its sentence with at least this confidence.
const LEAST_CONFIDENCE: f32 = 0.8;
/// The folder, within that of the written lexicon, whose statements overrule all evidence.
const CORRECTIONS: &str = "valency";

/// `data` has the treebank and the dictionaries, `written` is the folder of the written lexicon, and `parsed`
/// are parses of raw text.
pub(crate) fn induce_valency(data: &Path, written: &Path, parsed: &[PathBuf]) -> Result<Valencies> {
    let (source, _) = read_written(written)?;
    let mut observer = Observer::new(&source.particles);
    for tree in stream_trees(&files_in(&data.join("treebank/train"), ".xml.gz")?)? {
        observer.add(&tree?, Trust::Corrected);
    }
    let mut seen = DevelopmentSentences::read(data)?.into_seen();
    for path in parsed {
        for tree in stream_trees(std::slice::from_ref(path))? {
            let tree = tree?;
            let is_sure = tree.parser.is_some_and(|parser| {
                parser.is_spanning()
                    && parser.confidence.is_none_or(|confidence| confidence >= LEAST_CONFIDENCE)
            });
            if is_sure && seen.insert(tree.forms()) {
                observer.add(&tree, Trust::Parsed);
            }
        }
    }
    let mut evidence = observer.finish();
    read_dictionaries(&data.join("lexical"), &mut evidence)?;
    let decided = evidence.into_iter().filter_map(|(lexeme, evidence)| {
        let valency = evidence.decide(lexeme.starts_with("ww "))?;
        Some((lexeme, valency))
    });
    let mut valencies: BTreeMap<String, Valency> = decided.collect();

    // Only a user closes a list of frames: `only` in the written lexicon is about the treebank's slips.
    let framed = source.entries.iter().filter(|entry| !entry.frames.frames.is_empty()).filter_map(|entry| {
        Some(Statement::of_frames(class_of_kind(&entry.kind)?, &entry.lemma, &entry.frames.frames, false))
    });
    for statement in framed.chain(read_written(&written.join(CORRECTIONS))?.0.valency) {
        statement.apply_to(valencies.entry(statement.lexeme.clone()).or_default());
    }
    Ok(Valencies::new(&valencies))
}
