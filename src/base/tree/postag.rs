//! The attributes that a CGN tag such as `N(soort,ev,basis,zijd,stan)` stands for.

const PARTS_OF_SPEECH: [&str; 12] =
    ["n", "ww", "adj", "bw", "vz", "vg", "lid", "vnw", "tw", "tsw", "spec", "let"];

/// Every attribute that follows from the tag.
pub(crate) const TAG_ATTRIBUTES: [&str; 23] = [
    "buiging", "conjtype", "dial", "genus", "getal", "getal-n", "graad", "lwtype", "naamval", "npagr",
    "ntype", "numtype", "pdtype", "persoon", "positie", "pt", "pvagr", "pvtijd", "spectype", "status",
    "vwtype", "vztype", "wvorm",
];

/// The value of `pt`: `n`, `ww` and so on, or `na` if the tag is unknown.
pub(crate) fn part_of_speech(postag: &str) -> &'static str {
    let name = postag.split('(').next().unwrap_or("");
    PARTS_OF_SPEECH.into_iter().find(|known| known.eq_ignore_ascii_case(name)).unwrap_or("na")
}

/// The tag's features as pairs of attribute and value. Values that the tag set lacks are left out.
pub(crate) fn tag_features(postag: &str) -> impl Iterator<Item = (&'static str, &str)> {
    let pt = part_of_speech(postag);
    let values = postag.split_once('(').map_or("", |(_, values)| values).trim_end_matches(')');
    let mut follows_position = false;
    values.split(',').filter_map(move |value| {
        let attribute = attribute_of(pt, value, follows_position)?;
        // The treebanks write `getal` for the `mv` of `vele` and other gradable pronouns.
        follows_position |= attribute == "positie" && !values.contains(",grad,");
        Some((attribute, value))
    })
}

fn attribute_of(pt: &str, value: &str, follows_position: bool) -> Option<&'static str> {
    Some(match (pt, value) {
        ("ww", "ev" | "mv" | "met-t") => "pvagr",
        ("lid", "bep" | "onbep") => "lwtype",
        ("lid", "mv") => "npagr",
        // In `VNW(bez,det,stan,vol,1,mv,prenom,met-e,mv)` the first number is the owner's.
        ("vnw", "mv") if follows_position => "npagr",
        ("vz", "init" | "versm" | "fin") => "vztype",
        (_, "ev" | "mv" | "getal") => "getal",
        (_, "soort" | "eigen") => "ntype",
        (_, "basis" | "comp" | "sup" | "dim") => "graad",
        (_, "zijd" | "onz" | "masc" | "fem" | "genus") => "genus",
        (_, "stan" | "nomin" | "obl" | "bijz" | "gen" | "dat") => "naamval",
        (_, "zonder-n" | "mv-n") => "getal-n",
        (_, "pv" | "inf" | "od" | "vd") => "wvorm",
        (_, "tgw" | "verl" | "conj") => "pvtijd",
        (_, "prenom" | "nom" | "postnom" | "vrij") => "positie",
        (_, "zonder" | "met-e" | "met-s") => "buiging",
        (_, "hoofd" | "rang") => "numtype",
        (_, "agr" | "evon" | "rest" | "evz" | "agr3" | "evmo" | "rest3" | "evf") => "npagr",
        (
            _,
            "pr" | "pers" | "refl" | "recip" | "bez" | "vb" | "vrag" | "betr" | "excl" | "aanw" | "onbep",
        ) => "vwtype",
        (_, "pron" | "adv-pron" | "det" | "grad") => "pdtype",
        (_, "persoon" | "1" | "2" | "2v" | "2b" | "3" | "3p" | "3m" | "3v" | "3o") => "persoon",
        (_, "vol" | "red" | "nadr") => "status",
        (_, "neven" | "onder") => "conjtype",
        (_, "afgebr" | "onverst" | "vreemd" | "deeleigen" | "meta" | "comment" | "achter") => "spectype",
        (_, "afk" | "symb" | "enof") => "spectype",
        (_, "dial") => "dial",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features(postag: &str) -> String {
        tag_features(postag).map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_value_is_named_by_its_part_of_speech_and_place() {
        assert_eq!(features("N(soort,mv,basis)"), "ntype=soort getal=mv graad=basis");
        assert_eq!(features("WW(pv,tgw,mv)"), "wvorm=pv pvtijd=tgw pvagr=mv");
        assert_eq!(features("LID(onbep,stan,agr)"), "lwtype=onbep naamval=stan npagr=agr");
        assert_eq!(features("VNW(onbep,mv,prenom,mv)"), "vwtype=onbep getal=mv positie=prenom npagr=mv");
    }

    #[test]
    fn an_unknown_tag_has_no_features() {
        assert_eq!((part_of_speech("noun(de)"), features("noun(de)").as_str()), ("na", ""));
        assert_eq!((part_of_speech("LET()"), features("LET()").as_str()), ("let", ""));
    }
}
