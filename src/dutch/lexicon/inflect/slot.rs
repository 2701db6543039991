//! The cells of a paradigm, and their CGN tags.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Gender {
    Common,
    Neuter,
    Both,
}

/// A word class that inflects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Class {
    Verb,
    Noun(Gender),
    Adjective,
}

/// A cell of a paradigm. A name that ends in `E` is the form with `-e`, and in `N` its plural with `-en`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Slot {
    Infinitive,
    Stem,
    PresentT,
    PastSingular,
    PastPlural,
    Subjunctive,
    Participle,
    ParticipleE,
    ParticipleN,
    PresentParticiple,
    PresentParticipleE,
    PresentParticipleN,
    Singular,
    Plural,
    Diminutive,
    DiminutivePlural,
    Positive,
    PositiveE,
    PositiveN,
    Partitive,
    Comparative,
    ComparativeE,
    Superlative,
    SuperlativeE,
}

const SINGULARS: [&str; 3] =
    ["N(soort,ev,basis,zijd,stan)", "N(soort,ev,basis,onz,stan)", "N(soort,ev,basis,genus,stan)"];

const TAGS: [(Slot, &[&str]); 24] = [
    (Slot::Infinitive, &["WW(inf,vrij,zonder)", "WW(pv,tgw,mv)", "WW(inf,nom,zonder,zonder-n)"]),
    (Slot::Stem, &["WW(pv,tgw,ev)"]),
    (Slot::PresentT, &["WW(pv,tgw,met-t)"]),
    (Slot::PastSingular, &["WW(pv,verl,ev)"]),
    (Slot::PastPlural, &["WW(pv,verl,mv)"]),
    (Slot::Subjunctive, &["WW(pv,conj,ev)"]),
    (Slot::Participle, &["WW(vd,vrij,zonder)", "WW(vd,prenom,zonder)"]),
    (Slot::ParticipleE, &["WW(vd,prenom,met-e)", "WW(vd,nom,met-e,zonder-n)"]),
    (Slot::ParticipleN, &["WW(vd,nom,met-e,mv-n)"]),
    (Slot::PresentParticiple, &["WW(od,vrij,zonder)", "WW(od,prenom,zonder)"]),
    (Slot::PresentParticipleE, &["WW(od,prenom,met-e)", "WW(od,nom,met-e,zonder-n)"]),
    (Slot::PresentParticipleN, &["WW(od,nom,met-e,mv-n)"]),
    (Slot::Singular, &SINGULARS),
    (Slot::Plural, &["N(soort,mv,basis)"]),
    (Slot::Diminutive, &["N(soort,ev,dim,onz,stan)"]),
    (Slot::DiminutivePlural, &["N(soort,mv,dim)"]),
    (Slot::Positive, &["ADJ(vrij,basis,zonder)", "ADJ(prenom,basis,zonder)"]),
    (Slot::PositiveE, &["ADJ(prenom,basis,met-e,stan)", "ADJ(nom,basis,met-e,zonder-n,stan)"]),
    (Slot::PositiveN, &["ADJ(nom,basis,met-e,mv-n)"]),
    (Slot::Partitive, &["ADJ(postnom,basis,met-s)"]),
    (Slot::Comparative, &["ADJ(vrij,comp,zonder)", "ADJ(prenom,comp,zonder)"]),
    (Slot::ComparativeE, &["ADJ(prenom,comp,met-e,stan)", "ADJ(nom,comp,met-e,zonder-n,stan)"]),
    (Slot::Superlative, &["ADJ(vrij,sup,zonder)", "ADJ(nom,sup,zonder,zonder-n)"]),
    (Slot::SuperlativeE, &["ADJ(prenom,sup,met-e,stan)", "ADJ(nom,sup,met-e,zonder-n,stan)"]),
];

impl Slot {
    pub fn all() -> impl Iterator<Item = Self> {
        TAGS.into_iter().map(|(slot, _)| slot)
    }

    /// The tags that a form in this cell can have.
    pub fn tags(self, class: Class) -> &'static [&'static str] {
        match (self, class) {
            (Self::Singular, Class::Noun(Gender::Common)) => &SINGULARS[..1],
            (Self::Singular, Class::Noun(Gender::Neuter)) => &SINGULARS[1..2],
            _ => TAGS[self as usize].1,
        }
    }

    /// The cell whose form a verb, noun or adjective with this tag has, or comes nearest to.
    pub fn of(tag: &str) -> Option<Self> {
        let (class, features) = tag.split_once('(')?;
        let has = |feature: &str| features.split([',', ')']).any(|own| own == feature);
        let by_ending = |plain, with_e, with_n| match (has("mv-n"), has("met-e")) {
            (true, _) => with_n,
            (_, true) => with_e,
            _ => plain,
        };
        Some(match class {
            "N" => match (has("dim"), has("mv")) {
                (false, false) => Self::Singular,
                (false, true) => Self::Plural,
                (true, false) => Self::Diminutive,
                (true, true) => Self::DiminutivePlural,
            },
            "ADJ" if has("comp") => by_ending(Self::Comparative, Self::ComparativeE, Self::ComparativeE),
            "ADJ" if has("sup") => by_ending(Self::Superlative, Self::SuperlativeE, Self::SuperlativeE),
            "ADJ" if has("met-s") => Self::Partitive,
            "ADJ" => by_ending(Self::Positive, Self::PositiveE, Self::PositiveN),
            "WW" if has("vd") => by_ending(Self::Participle, Self::ParticipleE, Self::ParticipleN),
            "WW" if has("od") => {
                by_ending(Self::PresentParticiple, Self::PresentParticipleE, Self::PresentParticipleN)
            }
            "WW" if has("verl") && has("mv") => Self::PastPlural,
            "WW" if has("verl") => Self::PastSingular,
            "WW" if has("conj") => Self::Subjunctive,
            "WW" if has("met-t") => Self::PresentT,
            "WW" if has("ev") => Self::Stem,
            "WW" => Self::Infinitive,
            _ => return None,
        })
    }

    /// The cell of the same paradigm that holds the dictionary form.
    pub fn citation(self) -> Self {
        [Self::Positive, Self::Singular].into_iter().find(|&first| self >= first).unwrap_or(Self::Infinitive)
    }

    /// Whether nearly every word of the class is used in this form.
    pub fn is_common(self) -> bool {
        use Slot::*;
        self <= PastPlural || matches!(self, Participle | Singular | Plural | Positive | PositiveE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_tag_leads_back_to_its_cell() {
        for (position, (slot, tags)) in TAGS.into_iter().enumerate() {
            assert_eq!(slot as usize, position);
            assert!(tags.iter().all(|tag| Slot::of(tag) == Some(slot)), "{slot:?}");
        }
    }
}
