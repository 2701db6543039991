//! The other forms that a word may take to agree with the words around it. The grammar says which one does.

use super::Shape;
use super::forms::{Form, Forms, features, has_feature};
use crate::base::tree::outline::{tag_with, tag_without};
use crate::base::tree::{NodeId, part_of_speech};

/// Lemmas that differ only in the gender and number that they go with.
const BY_GENDER: [[&str; 2]; 4] = [["de", "het"], ["die", "dat"], ["deze", "dit"], ["dezelfde", "hetzelfde"]];
const AUXILIARIES: [&str; 2] = ["hebben", "zijn"];
const REFLEXIVES: [&str; 4] = ["me", "je", "zich", "ons"];
/// An object pronoun, and the subject pronoun of the same person.
const SUBJECT_FORMS: [(&str, &str, &str); 7] = [
    ("mij", "ik", "VNW(pers)"),
    ("jou", "jij", "VNW(pers)"),
    ("hem", "hij", "VNW(pers)"),
    ("haar", "zij", "VNW(pers,ev)"),
    ("ons", "wij", "VNW(pers)"),
    ("hen", "zij", "VNW(pers,mv)"),
    ("hun", "zij", "VNW(pers,mv)"),
];
/// Another auxiliary is a larger change than another ending.
const OTHER_AUXILIARY: f32 = 60.0;

fn counterpart<'a>([one, other]: [&'a str; 2], lemma: &str) -> Option<&'a str> {
    (lemma == one).then_some(other).or((lemma == other).then_some(one))
}

/// They may include `form` itself.
pub(super) fn alternatives(forms: Forms, shape: &Shape, leaf: NodeId, form: &Form) -> Vec<Form> {
    let Form { lemma, tag, .. } = form;
    let has = |feature| has_feature(tag, feature);
    let open = tag_without(tag, &["pvagr", "buiging", "npagr"]);
    // A form must not lose a feature on the way, as it may where the lexicon has none that fits.
    let fitting = |lemma: &str, wanted: &str| {
        let mut found = forms.of(lemma, wanted);
        found.retain(|it| features(wanted).all(|feature| has_feature(&it.tag, feature)));
        found
    };
    let other_gender = || BY_GENDER.into_iter().find_map(|pair| counterpart(pair, lemma));
    match (part_of_speech(tag), shape.places[leaf].rel.as_str()) {
        ("ww", _) if has("prenom") => fitting(lemma, &open),
        ("ww", _) => {
            let mut found = if has("pv") { fitting(lemma, &open) } else { Vec::new() };
            let below =
                shape.phrase_of(leaf).and_then(|phrase| phrase.daughter("vc")).map(|it| shape.typical(it));
            let is_perfect = below.is_some_and(|it| shape.tree.nodes[it].daughter("su").is_some());
            if let Some(other) = counterpart(AUXILIARIES, lemma).filter(|_| is_perfect) {
                found.extend(
                    fitting(other, &open).into_iter().map(|it| Form { penalty: OTHER_AUXILIARY, ..it }),
                );
            }
            found
        }
        ("vnw", "se") => REFLEXIVES.iter().flat_map(|lemma| fitting(lemma, "VNW(obl)")).collect(),
        ("vnw", "su") if has("obl") => {
            let subject = SUBJECT_FORMS.iter().find(|(object, ..)| object == lemma);
            subject.map(|(_, lemma, tag)| fitting(lemma, tag)).unwrap_or_default()
        }
        ("vnw", "rhd") => other_gender().map(|other| fitting(other, "VNW(betr)")).unwrap_or_default(),
        (class, _) if class == "lid" || has("prenom") => {
            // Only an inflected adjective has a case.
            let open = tag_with(&open, features(&open).filter(|it| class != "adj" || *it != "stan"));
            [lemma.as_str()]
                .into_iter()
                .chain(other_gender())
                .flat_map(|lemma| fitting(lemma, &open))
                .collect()
        }
        _ => Vec::new(),
    }
}
