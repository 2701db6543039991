//! Verbs: inflection, subcategorisation and sentence type.

use super::modifiers::pronominal_adverb;
use super::{Entry, Site, atom};
use crate::base::tree::NodeId;

/// Without a subject, *is* and *kan* have lost their topic, and give no order.
const NEVER_IMPERATIVE: [&str; 7] = ["zijn", "hebben", "kunnen", "moeten", "mogen", "willen", "zullen"];

/// Whether Alpino sees a verb here. It takes participles outside the verb cluster for adjectives.
pub(super) fn is_verbal(word: &Site) -> bool {
    if word.tag.has("vd") {
        let mut phrase = word.phrase();
        if word.rel_of(phrase) == "cnj" {
            phrase = word.mother_of(phrase);
        }
        return word.tag.has("vrij") && !matches!(word.rel_of(phrase), "mod" | "predc" | "predm");
    }
    !word.tag.has("od")
}

pub(super) fn entry(verb: &Site) -> Entry {
    let (prefix, simple_verb) = verb.lemma.rsplit_once('_').unwrap_or(("", verb.lemma));
    let plain = subcategorisation(verb, simple_verb);
    let separate = verb.dependent("svp");
    let (kind, in_frame) = if !prefix.is_empty() {
        let kind = match plain.split_once('(') {
            Some((name, arguments)) => format!("part_{name}({},{arguments}", atom(prefix)),
            None => format!("part_{plain}({})", atom(prefix)),
        };
        let in_frame = if separate.is_some() { kind.clone() } else { format!("ninv({plain},{kind})") };
        (kind, in_frame)
    } else if let Some(fixed_part) = separate {
        let words = Site::new(verb.placement, fixed_part, verb.position).spelling();
        let words = words.trim_matches(['[', ']']);
        let kind = match verb.dependent("obj1") {
            Some(_) => format!("fixed([[{words}],acc],norm_passive)"),
            None => format!("fixed([[{words}]],no_passive)"),
        };
        (kind.clone(), kind)
    } else {
        (plain.clone(), plain)
    };
    if verb.tag.has("nom") {
        let entry = Entry::new("verb", "np", format!("v_noun({kind})"));
        return entry.with("sc", kind).with("special", "v_noun").with("rnum", "sg");
    }
    let inflection = inflection(verb, simple_verb);
    let tense = verb.tag.choose(&[("tgw", "present"), ("verl", "past"), ("conj", "subjunctive")]);
    let form = if tense == Some("past") { format!("past({inflection})") } else { inflection.to_owned() };
    let lcat = match verb.rel {
        "hd" => verb.mother_cat,
        _ => verb.tag.choose(&[("inf", "inf"), ("vd", "ppart")]).unwrap_or("sv1"),
    };
    let frame = format!("verb({},{form},{in_frame})", perfect_auxiliary(verb));
    let entry = Entry::new("verb", lcat, frame).with("sc", kind).with("infl", inflection);
    entry.with_some("tense", tense).with_some("stype", sentence_type(verb))
}

/// The root with the words that the verb selects: `zich-schaam-voor`.
pub(super) fn sense(verb: &Site, root: &str) -> String {
    let mut parts = Vec::new();
    parts.extend(verb.dependent("se").map(|_| "zich"));
    if let Some(fixed_part) = verb.dependent("svp").filter(|_| !root.contains('_')) {
        parts.extend(
            Site::new(verb.placement, fixed_part, verb.position).parts().map(|part| part.form.as_str()),
        );
    }
    parts.push(root);
    parts.extend(verb.dependent("pc").map(|object| preposition(verb, object)));
    parts.join("-")
}

fn preposition<'a>(verb: &Site<'a>, object: NodeId) -> &'a str {
    let lemma = verb.lemma_of(object);
    pronominal_adverb(lemma).map_or(lemma, |(_, preposition)| preposition)
}

fn inflection(verb: &Site, simple_verb: &str) -> &'static str {
    let is = |form: &str| verb.form.eq_ignore_ascii_case(form);
    match verb.tag.choose(&[
        ("inf", "inf"),
        ("vd", "psp"),
        ("mv", "pl"),
        ("conj", "subjunctive"),
        ("verl", "sg"),
    ]) {
        Some("inf") if ["aan", "doen", "zien", "zijn"].iter().any(|end| simple_verb.ends_with(end)) => {
            "inf(no_e)"
        }
        Some(inflection) => inflection,
        None if is("is") => "sg_is",
        None if is("heeft") => "sg_heeft",
        None if is("bent") => "sg_bent",
        None if ["hebt", "kunt", "zult", "wilt"].into_iter().any(is) => "sg_hebt",
        None if ["kan", "zal", "wil", "mag"].into_iter().any(is) => "modal_not_u",
        None if verb.tag.has("met-t") => "sg3",
        None if verb.form.ends_with('t') => "sg",
        None => "sg1",
    }
}

fn perfect_auxiliary(verb: &Site) -> &'static str {
    let is_perfect_with_zijn = verb.mother_cat == "ppart"
        && verb.dependent("su").is_some()
        && verb.lemma_of(verb.mother_of(verb.mother)) == "zijn";
    match verb.lemma {
        "kunnen" | "volgen" | "vergeten" => "'hebben/zijn'",
        "gaan" | "beginnen" => "zijn",
        "zijn" | "worden" | "blijven" | "blijken" | "lijken" | "komen" | "vallen" | "gebeuren" | "lukken"
        | "mislukken" | "sterven" | "overlijden" | "ontstaan" | "verdwijnen" | "verschijnen" | "slagen"
        | "stijgen" | "dalen" | "groeien" | "raken" | "ontsnappen" => "unacc",
        lemma if is_perfect_with_zijn || lemma.ends_with("_komen") || lemma.ends_with("_blijven") => "unacc",
        _ => "hebben",
    }
}

fn subcategorisation(verb: &Site, lemma: &str) -> String {
    let has = |rel| verb.dependent(rel).is_some();
    if let Some(object) = verb.dependent("pc") {
        let clause = verb.placement.tree.nodes[object].daughter("vc").map(|clause| verb.cat_of(clause));
        let before = if has("se") {
            "refl_"
        } else if has("obj1") {
            "np_"
        } else {
            ""
        };
        let name = match clause {
            Some("ti" | "oti") => "er_pp_vp",
            Some(_) => "er_pp_sbar",
            None => "pc_pp",
        };
        return format!("{before}{name}({})", atom(preposition(verb, object)));
    }
    let subject = verb.dependent("su").map_or("", |subject| verb.cat_of(subject));
    let name = match (verb.dependent("vc"), has("obj1")) {
        (Some(complement), _) => with_verbal_complement(verb, lemma, complement),
        (None, true) if has("predc") => "pred_np",
        (None, false) if has("predc") => match subject {
            "cp" | "whsub" => "copula_sbar",
            "ti" | "oti" => "copula_vp",
            _ => "copula",
        },
        (None, true) if has("ld") => "np_ld_pp",
        (None, false) if has("ld") => {
            if has("se") {
                "refl_ld_pp"
            } else {
                "ld_pp"
            }
        }
        (None, true) => match verb.dependent("obj2").map(|object| verb.cat_of(object)) {
            Some("pp") => "so_pp_np",
            Some(_) => "np_np",
            None if has("se") => "refl_np",
            None if verb.lemma == "doen" => "transitive_ndev",
            None if verb.lemma == "hebben" => "transitive_ndev_ndev",
            None => "transitive",
        },
        (None, false) if has("se") => "refl",
        (None, false) if has("obj2") => "so_np",
        (None, false) if has("me") => "meas",
        (None, false) if matches!(subject, "cp" | "whsub") => "sbar_subj",
        (None, false) if verb.rel_of(verb.phrase()) == "tag" => "tr_sbar",
        (None, false) => "intransitive",
    };
    name.to_owned()
}

fn with_verbal_complement(verb: &Site, lemma: &str, complement: NodeId) -> &'static str {
    let nodes = &verb.placement.tree.nodes;
    let has_subject = nodes[nodes[complement].daughter("cnj").unwrap_or(complement)].daughter("su").is_some();
    let has_object = verb.dependent("obj1").is_some();
    match (verb.cat_of(complement), lemma) {
        ("ppart" | "inf", "hebben") => "aux_psp_hebben",
        ("ppart" | "inf", "zijn") if has_subject => "aux_psp_zijn",
        ("ppart", "krijgen") => "so_passive",
        ("ppart", _) | (_, "worden") => "passive",
        ("inf", _) if has_object => "aci",
        ("inf", "laten" | "doen" | "zien" | "horen") => "aci_no_obj",
        ("inf" | "", "willen" | "moeten" | "mogen") => "modifier(aux(inf))",
        ("inf", _) => "aux(inf)",
        ("ahi", _) => "aan_het",
        ("ti" | "oti", _) if has_object => "np_vp_obj1",
        ("ti" | "oti", _) if verb.dependent("obj2").is_some() => "so_vp_obj",
        ("ti", "zijn" | "vallen") => "te_passive",
        ("ti", "lijken" | "blijken" | "schijnen" | "hoeven" | "dienen" | "komen" | "dreigen") => "aux(te)",
        ("ti", "zitten" | "staan" | "liggen" | "lopen") => "aux(te_inf)",
        ("ti", _) => "subj_control(te)",
        ("oti", _) => "vp",
        _ if verb.dependent("obj2").is_some() => "np_sbar",
        (_, "zeggen" | "denken" | "vinden" | "weten" | "zien" | "vragen") => "tr_sbar",
        _ => "sbar",
    }
}

/// Alpino gives it in the rule that makes a whole utterance of a clause. So clauses that are conjoined before that,
/// since they share a phrase or start with their verb, have none.
fn sentence_type(verb: &Site) -> Option<&'static str> {
    let (nodes, clause) = (&verb.placement.tree.nodes, verb.phrase());
    let role = verb.rel_of(clause);
    let shares_a_phrase = || {
        let phrases_of = |clause: NodeId| nodes[clause].daughters.iter().map(|daughter| daughter.node);
        let mut others =
            phrases_of(verb.mother_of(clause)).filter(|&other| other != clause).flat_map(phrases_of);
        others.any(|theirs| phrases_of(clause).any(|ours| ours == theirs))
    };
    let is_question = || verb.placement.tree.words[verb.position..].iter().any(|word| word.form == "?");
    let is_bare_stem = verb.tag.has("tgw") && verb.tag.has("ev") && !NEVER_IMPERATIVE.contains(&verb.lemma);
    match verb.mother_cat {
        _ if verb.rel != "hd" => None,
        "smain" if role == "cnj" && shares_a_phrase() => None,
        "smain" => Some("declarative"),
        "sv1" if role == "body" => (nodes[verb.mother_of(clause)].cat == "whq").then_some("whquestion"),
        "sv1" if matches!(role, "sat" | "mod" | "tag" | "cnj") => None,
        "sv1" if verb.dependent("su").is_some() => Some("ynquestion"),
        // Alpino's own spelling, which its clients test for.
        "sv1" if is_bare_stem && !is_question() => Some("imparative"),
        "sv1" => Some("topic_drop"),
        _ => None,
    }
}
