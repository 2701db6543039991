//! Nouns, numbers, pronouns and determiners.

use super::corrections::Corrections;
use super::{Entry, Site};
use crate::formats::tag::Tag;

pub(super) fn is_time_noun(lemma: &str) -> bool {
    matches!(
        lemma.rsplit('_').next().unwrap_or(lemma),
        "seconde"
            | "minuut"
            | "kwartier"
            | "uur"
            | "dag"
            | "week"
            | "weekend"
            | "maand"
            | "kwartaal"
            | "jaar"
            | "decennium"
            | "eeuw"
            | "keer"
            | "maal"
            | "tijd"
            | "moment"
            | "periode"
            | "seizoen"
            | "ochtend"
            | "morgen"
            | "middag"
            | "avond"
            | "nacht"
            | "lente"
            | "zomer"
            | "herfst"
            | "winter"
            | "maandag"
            | "dinsdag"
            | "woensdag"
            | "donderdag"
            | "vrijdag"
            | "zaterdag"
            | "zondag"
            | "januari"
            | "februari"
            | "maart"
            | "april"
            | "mei"
            | "juni"
            | "juli"
            | "augustus"
            | "september"
            | "oktober"
            | "november"
            | "december"
    )
}

fn is_unit(lemma: &str) -> bool {
    matches!(
        lemma.rsplit('_').next().unwrap_or(lemma),
        "procent"
            | "%"
            | "euro"
            | "gulden"
            | "dollar"
            | "frank"
            | "meter"
            | "kilometer"
            | "centimeter"
            | "km"
            | "cm"
            | "kilo"
            | "gram"
            | "liter"
            | "ton"
            | "hectare"
    )
}

/// The article that goes with a plural, whose CGN tag has no gender, judged by its ending.
fn guess_gender(lemma: &str) -> &'static str {
    use crate::dutch::lexicon::{Gender, paradigms::gender_by_ending};
    // These also end compounds whose lemma is not split.
    const NEUTER_HEADS: [&str; 5] = ["werk", "huis", "stuk", "punt", "veld"];
    let head = lemma.rsplit('_').next().unwrap_or(lemma);
    let is_common_neuter = matches!(
        head,
        "jaar"
            | "uur"
            | "kind"
            | "land"
            | "lid"
            | "woord"
            | "probleem"
            | "bedrijf"
            | "slachtoffer"
            | "oog"
            | "been"
            | "hoofd"
            | "boek"
            | "ding"
            | "deel"
            | "geval"
            | "recht"
            | "middel"
            | "gebied"
            | "gebouw"
            | "verhaal"
            | "beeld"
            | "dier"
            | "doel"
            | "cijfer"
            | "bericht"
            | "gesprek"
            | "gevolg"
            | "onderzoek"
    );
    let is_neuter = is_common_neuter
        || NEUTER_HEADS.iter().any(|word| head.ends_with(word))
        || gender_by_ending(head) == Some(Gender::Neuter);
    if is_neuter { "het" } else { "de" }
}

pub(super) fn noun(word: &Site, known: &Corrections) -> Entry {
    let tag = word.tag;
    let (gender, countability, mut number) = match tag.choose(&[("ev", "sg"), ("mv", "pl")]) {
        Some(number) if tag.class == "N" => {
            let gender = tag.choose(&[("zijd", "de"), ("onz", "het"), ("dim", "het"), ("genus", "both")]);
            (
                gender.or_else(|| known.article(word.lemma)).unwrap_or_else(|| guess_gender(word.lemma)),
                "count",
                number,
            )
        }
        _ => ("both", "both", "both"),
    };
    let real_number = if number == "pl" { "pl" } else { "sg" };
    let (name, special) = match word.lemma {
        lemma if is_time_noun(lemma) => ("tmp_noun", Some("tmp")),
        lemma if is_unit(lemma) => ("meas_mod_noun", Some("meas_mod")),
        _ => ("noun", None),
    };
    if number == "sg" && (special == Some("meas_mod") || matches!(word.lemma, "keer" | "uur")) {
        number = "meas";
    } else if number == "sg" && word.lemma == "jaar" {
        number = "bare_meas";
    }
    let complement = word.dependent("vc").map(|complement| match word.cat_of(complement) {
        "ti" | "oti" => "vp",
        _ => "sbar",
    });
    let measured =
        || word.dependent("mod").filter(|&modifier| word.cat_of(modifier) == "np").map(|_| "measure");
    let kind = complement.or_else(measured);
    let frame = match kind {
        Some(kind) => format!("{name}({gender},{countability},{number},{kind})"),
        None => format!("{name}({gender},{countability},{number})"),
    };
    let entry =
        Entry::new("noun", "np", frame).with("gen", gender).with("num", number).with("rnum", real_number);
    entry.with_some("special", special).with_some("sc", kind)
}

pub(super) fn number(word: &Site) -> Entry {
    if word.tag.has("rang") {
        return Entry::new("num", "ap", "number(rang)");
    }
    let is_determiner = word.rel == "det" || word.mother_cat == "detp";
    let is_year =
        word.form.len() == 4 && word.form.parse().is_ok_and(|year: u16| (1000..2100).contains(&year));
    if is_year && !is_determiner {
        return Entry::new("noun", "np", "np(year)").with("neclass", "year").with("rnum", "sg");
    }
    let inflection = match word.lemma {
        "één" | "een" | "1" => "sg_num",
        lemma if lemma.contains(',') => "both",
        _ => "pl_num",
    };
    let lcat = if is_determiner { "detp" } else { "np" };
    Entry::new("num", lcat, format!("number(hoofd({inflection}))")).with("infl", inflection)
}

pub(super) fn pronoun_or_determiner(word: &Site) -> Entry {
    let tag = word.tag;
    let lemma = word.lemma;
    let stands_alone = word.rel != "det" && word.mother_cat != "detp";
    if tag.has("betr") && matches!(lemma, "die" | "dat") {
        let gender = if lemma == "die" { "de" } else { "het" };
        let entry = Entry::new("pron", "np", format!("rel_pronoun({gender},no_obl)"));
        return entry
            .with("gen", gender)
            .with("case", "no_obl")
            .with("wh", "rel")
            .with("rnum", antecedent_number(word));
    }
    if word.rel == "se" {
        let person = tag.choose(&[("1", "fir"), ("2v", "je")]).unwrap_or("u_thi");
        let number = tag.choose(&[("ev", "sg"), ("mv", "pl")]).unwrap_or("both");
        let entry = Entry::new("pron", "np", format!("reflexive({person},{number})"));
        return entry.with("per", person).with("num", number).with("refl", "refl");
    }
    match lemma {
        "het" if matches!(word.rel, "sup" | "pobj1") => {
            Entry::new("noun", "np", "het_noun").with("special", "het").with("rnum", "sg")
        }
        "iets" | "niets" | "niks" => mass_pronoun("meas_mod_noun").with("special", "meas_mod"),
        "alles" => mass_pronoun("noun"),
        "het" | "dat" | "dit" | "die" | "deze" => determiner(word, stands_alone),
        _ if tag.has("pron") && stands_alone => pronoun(word),
        _ => determiner(word, stands_alone),
    }
}

/// The number of the phrase that a relative pronoun's clause modifies.
fn antecedent_number(pronoun: &Site) -> &'static str {
    let nodes = &pronoun.placement.tree.nodes;
    let mut above =
        std::iter::successors(Some(pronoun.mother), |&node| Some(pronoun.placement.place(node)?.mother));
    let modified = above.find(|&node| pronoun.rel_of(node) == "mod").map(|clause| pronoun.mother_of(clause));
    let head = modified.and_then(|phrase| nodes[phrase].daughter("hd"));
    let is_plural = head.is_some_and(|head| match nodes[head].word {
        Some(position) => Tag::new(&pronoun.placement.tree.words[position].postag)
            .features()
            .any(|it| matches!(it, "mv" | "mv-n")),
        None => nodes[head].cat == "conj",
    });
    if is_plural && pronoun.lemma == "die" { "pl" } else { "sg" }
}

fn mass_pronoun(name: &str) -> Entry {
    let entry = Entry::new("noun", "np", format!("{name}(het,mass,sg)"));
    entry.with("gen", "het").with("num", "sg").with("rnum", "sg")
}

fn determiner(word: &Site, stands_alone: bool) -> Entry {
    let lcat = if stands_alone { "np" } else { "detp" };
    let is_possessive = word.tag.has("bez");
    let (inflection, rest) = match word.lemma {
        "ons" if word.tag.has("met-e") => ("onze", ""),
        "ons" => ("het", ""),
        _ if is_possessive || word.tag.has("gen") && word.tag.class == "VNW" => ("pron", ""),
        "de" if word.tag.has("gen") => ("der", ""),
        "een" | "zo'n" | "menig" => ("een", ""),
        "het" => ("het", ",nwh,nmod,pro,nparg,wkpro"),
        "dat" | "dit" => ("het", ",nwh,nmod,pro,nparg"),
        "die" | "deze" => ("de", ",nwh,nmod,pro,nparg"),
        "geen" => ("geen", ",nwh,mod,pro,yparg,nwkpro,geen"),
        "al" | "alle" => ("alle", ",nwh,mod,pro,nparg"),
        "wat" => ("wat", ",nwh,mod,pro,nparg,ntopicpro"),
        "elk" | "ieder" if word.tag.has("met-e") => ("elke", ",nwh,mod"),
        "elk" | "ieder" => ("elk", ",nwh,mod"),
        "welk" if word.tag.has("met-e") => ("welke", ",rwh,nmod,pro,yparg"),
        "welk" => ("welk", ",rwh,nmod,pro,yparg"),
        "enkel" | "enkele" | "sommig" | "sommige" | "beide" => {
            let entry = Entry::new("det", lcat, "adj_number(enkele)");
            return entry.with("infl", "enkele").with("special", "adj_number");
        }
        _ => ("de", ""),
    };
    let entry = Entry::new("det", lcat, format!("determiner({inflection}{rest})")).with("infl", inflection);
    let entry = entry.with_some("pron", (inflection == "pron").then_some("true"));
    entry.with_some("wh", rest.split(',').nth(1)).with_some("rnum", stands_alone.then_some("sg"))
}

fn pronoun(word: &Site) -> Entry {
    let (tag, lemma) = (word.tag, word.lemma);
    let is_question = tag.has("vb") || tag.has("betr");
    let person = tag.choose(&[("1", "fir"), ("2v", "je"), ("2b", "u"), ("2", "je")]).unwrap_or("thi");
    let number = match lemma {
        "ze" | "zij" | "zich" | "zichzelf" | "wie" => "both",
        "jullie" => "pl",
        _ => tag.choose(&[("mv", "pl")]).unwrap_or("sg"),
    };
    let gender = if tag.has("3o") { "het" } else { "de" };
    let case = match lemma {
        "je" | "u" | "jullie" => "both",
        _ => tag.choose(&[("nomin", "nom"), ("obl", "dat_acc")]).unwrap_or("both"),
    };
    let is_indefinite = is_question || tag.has("onbep") && lemma != "iedereen";
    let definiteness = if is_indefinite { "indef" } else { "def" };
    let special = match lemma {
        "wat" => Some("nparg"),
        "men" => None,
        _ if tag.has("red") => Some("wkpro"),
        _ if tag.has("onbep") || tag.has("aanw") => Some("strpro"),
        _ => None,
    };
    let wh = if is_question { "ywh" } else { "nwh" };
    let last = special.map(|special| format!(",{special}")).unwrap_or_default();
    let frame = format!("pronoun({wh},{person},{number},{gender},{case},{definiteness}{last})");
    let entry = Entry::new("pron", "np", frame).with("wh", wh).with("per", person).with("num", number);
    let entry = entry.with("gen", gender).with("case", case).with("def", definiteness);
    entry.with("rnum", if tag.has("mv") { "pl" } else { "sg" }).with_some("special", special)
}
