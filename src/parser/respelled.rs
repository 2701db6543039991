//! Parsing a sentence in standard spelling, and giving the tree back the words as they were written.

use std::borrow::Cow;

use super::annotations::parse_annotated;
use super::{Parse, Parser};
use crate::base::sentence::{Annotation, AnnotationKind, Sentence};
use crate::base::tree::{Relaxed, Tree};
use crate::dutch::lexicon::lookup::GIJ_PAST;
use crate::dutch::respelling::{Change, Treatment, respell};

/// The names under which the changes are reported.
const SPELLING: &str = "spelling";
const FILLED_PAUSE: &str = "filled_pause";

impl Parser {
    /// A grammar that names its own words gets them as they are.
    fn changes(&self, sentence: &Sentence) -> Vec<Change> {
        if self.grammar.uses_tags {
            respell(&self.lexicon, &sentence.tokens, self.options.strict)
        } else {
            Vec::new()
        }
    }

    /// The sentence as [`Parser::parse_respelled`] will pass it on, but with annotations if it leaves words out.
    pub(super) fn respelled<'s>(&self, sentence: &'s Sentence) -> Cow<'s, Sentence> {
        with_changes(sentence, &self.changes(sentence))
    }

    pub(super) fn parse_respelled(
        &self,
        sentence: &Sentence,
        mut parse: impl FnMut(&Sentence) -> Parse,
    ) -> Parse {
        let changes = self.changes(sentence);
        if changes.is_empty() {
            return parse(sentence);
        }
        let mut answer = parse_annotated(&with_changes(sentence, &changes), &mut parse);
        for tree in answer.readings.iter_mut().map(|reading| &mut reading.tree).chain([&mut answer.tree]) {
            changes.iter().for_each(|change| restore(tree, change, &sentence.tokens[change.position].form));
        }
        answer
    }
}

fn with_changes<'s>(sentence: &'s Sentence, changes: &[Change]) -> Cow<'s, Sentence> {
    let mut respelled = Cow::Borrowed(sentence);
    for Change { position, treatment, .. } in changes {
        let Sentence { tokens, annotations, .. } = respelled.to_mut();
        match treatment {
            Treatment::ReadAs(form) | Treatment::PastWithGij(form) => tokens[*position].form.clone_from(form),
            Treatment::Pause | Treatment::PauseComma | Treatment::Remainder => {
                annotations.push(Annotation { span: *position..position + 1, kind: AnnotationKind::Skip });
            }
        }
    }
    respelled
}

fn restore(tree: &mut Tree, change: &Change, written: &str) {
    if change.is_deviant {
        let name = if change.treatment == Treatment::Pause { FILLED_PAUSE } else { SPELLING };
        tree.relaxed.push(Relaxed::new(name, change.position..change.position + 1));
    }
    let word = &mut tree.words[change.position];
    written.clone_into(&mut word.form);
    // A sentence that ran out of time has no tags.
    if word.postag.is_empty() {
        return;
    }
    let tag = match change.treatment {
        Treatment::ReadAs(_) => return,
        Treatment::PastWithGij(_) if word.postag == "WW(pv,verl,ev)" => {
            return GIJ_PAST.clone_into(&mut word.postag);
        }
        Treatment::PastWithGij(_) => return,
        Treatment::Pause => "TSW()",
        Treatment::PauseComma => "LET()",
        Treatment::Remainder => "SPEC(afgebr)",
    };
    (word.postag, word.lemma, word.plain_lemma) = (tag.to_owned(), written.to_lowercase(), None);
    word.attributes.clear();
    // Like punctuation, such a token is no word that the parser failed on.
    if let Some(info) = tree.parser.as_mut().filter(|_| change.treatment != Treatment::PauseComma) {
        info.skips = info.skips.saturating_sub(1);
    }
}
