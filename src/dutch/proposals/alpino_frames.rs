//! What Alpino's frames, as `@postag` and `@posflt` name them, mean in CGN tags.

/// A reading that a frame allows.
pub(super) struct Meaning {
    /// The beginnings of its tags, separated by spaces.
    beginnings: &'static str,
    /// For a word that has no such tag.
    pub tag: &'static str,
    /// The frame of a multi-word unit.
    pub unit: Option<&'static str>,
}

const NAME: Option<&str> = Some("mwu:name");

/// The end of a frame's name, the beginnings of one of its arguments, and its meaning. The first that fits counts.
const MEANINGS: [(&str, &str, &str, &str, Option<&str>); 23] = [
    ("verb", "inf", "WW(inf", "WW(inf,vrij,zonder)", None),
    ("verb", "psp", "WW(vd", "WW(vd,vrij,zonder)", None),
    ("verb", "past", "WW(pv,verl", "WW(pv,verl,ev)", None),
    ("verb", "sg imp", "WW(pv", "WW(pv,tgw,ev)", None),
    ("verb", "pl", "WW(pv", "WW(pv,tgw,mv)", None),
    ("v_noun", "", "WW(inf,nom", "WW(inf,nom,zonder,zonder-n)", None),
    (
        "adverb",
        "",
        "BW ADJ(vrij VNW(aanw,adv-pron VNW(vb,adv-pron VNW(onbep,adv-pron",
        "BW()",
        Some("mwu:adv"),
    ),
    ("verb", "", "WW", "WW(pv,tgw,met-t)", None),
    ("pronoun", "", "VNW", "VNW(onbep,pron,stan,vol,3o,ev)", NAME),
    ("noun", "pl", "N(soort,mv", "N(soort,mv,basis)", NAME),
    ("noun", "het", "N(soort,ev,basis,onz N(soort,ev,dim", "N(soort,ev,basis,onz,stan)", NAME),
    ("noun", "", "N(soort", "N(soort,ev,basis,zijd,stan)", NAME),
    ("proper_name", "", "N(eigen SPEC(deeleigen", "N(eigen,ev,basis,zijd,stan)", NAME),
    (
        "adjective",
        "e ere ste",
        "ADJ(prenom WW(vd,prenom WW(od,prenom",
        "ADJ(prenom,basis,met-e,stan)",
        Some("mwu:adj"),
    ),
    ("adjective", "", "ADJ WW(vd WW(od", "ADJ(vrij,basis,zonder)", Some("mwu:adj")),
    (
        "determiner",
        "",
        "LID VNW(aanw,det VNW(bez VNW(onbep VNW(vb,det",
        "LID(bep,stan,rest)",
        Some("mwu:det"),
    ),
    ("number", "", "TW", "TW(hoofd,prenom,stan)", Some("mwu:det")),
    ("preposition", "", "VZ(init VZ(versm", "VZ(init)", Some("mwu:prep obj1")),
    ("particle", "", "VZ(fin", "VZ(fin)", Some("mwu:fixed")),
    ("fixed_part", "", "VZ(fin N( ADJ BW", "BW()", Some("mwu:fixed")),
    ("complementizer", "", "VG(onder", "VG(onder)", None),
    ("conj", "", "VG(neven", "VG(neven)", None),
    ("tag", "", "TSW", "TSW()", Some("mwu:adv")),
];

impl Meaning {
    /// Of a frame such as `noun(het,count,sg)`, or of its name alone.
    pub fn of(frame: &str) -> Option<Self> {
        let (name, arguments) = frame.split_once('(').unwrap_or((frame, ""));
        // An adverb is no verb, but a `tmp_noun` is a noun.
        let is_named =
            |end: &str| name.strip_suffix(end).is_some_and(|start| start.is_empty() || start.ends_with('_'));
        let has = |wanted: &str| arguments.split(',').take(3).any(|argument| argument.starts_with(wanted));
        let fits = |&(end, wanted, ..): &(&str, &str, _, _, _)| is_named(end) && wanted.split(' ').any(has);
        MEANINGS.into_iter().find(fits).map(|(.., beginnings, tag, unit)| Self { beginnings, tag, unit })
    }

    pub fn allows(&self, tag: &str) -> bool {
        self.beginnings.split(' ').any(|beginning| tag.starts_with(beginning))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_and_the_arguments_of_a_frame_choose_its_tags() {
        let tag = |frame| Meaning::of(frame).map(|meaning| meaning.tag);
        assert_eq!(tag("verb(hebben,psp,transitive)"), Some("WW(vd,vrij,zonder)"));
        assert_eq!(tag("tmp_noun(de,count,pl)"), Some("N(soort,mv,basis)"));
        assert_eq!((tag("sentence_adverb"), tag("proverb")), (Some("BW()"), None));
        assert!(
            MEANINGS
                .iter()
                .all(|&(_, _, beginnings, tag, unit)| Meaning { beginnings, tag, unit }.allows(tag))
        );
    }
}
