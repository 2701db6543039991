//! Alpino's root of a verb: its stem, then its particle.

/// Prefixes that never carry the stress.
const PREFIXES: [&str; 9] = ["be", "ge", "her", "ont", "ver", "over", "onder", "om", "door"];

/// Ends of verbs in unstressed *-eren*; elsewhere that ending is stressed, as in *parkeren*.
const UNSTRESSED_EREN: [&str; 32] = [
    "anderen", "inderen", "onderen", "orderen", "aderen", "ouderen", "uisteren", "oesteren", "eisteren",
    "ijsteren", "isteren", "ngeren", "ekeren", "kkeren", "everen", "uiveren", "cijferen", "nkeren", "overen",
    "ijveren", "eigeren", "beteren", "tteren", "pperen", "bberen", "dderen", "fferen", "mmeren", "nneren",
    "ilderen", "elderen", "chteren",
];

/// The root for a lemma such as `uit_voeren`: `voer_uit`. The word's form settles where the stress is.
pub(super) fn root(lemma: &str, form: &str) -> String {
    match lemma.rsplit_once('_') {
        Some((particle, verb)) => format!("{}_{particle}", stem(verb, form)),
        None => stem(lemma, form),
    }
}

fn is_vowel(letter: char) -> bool {
    "aeiouyëïéèöü".contains(letter)
}

fn stem(infinitive: &str, form: &str) -> String {
    let irregular = match infinitive {
        "zijn" | "wezen" => Some("ben"),
        "kunnen" => Some("kan"),
        "zullen" => Some("zal"),
        "mogen" => Some("mag"),
        _ if infinitive.ends_with("komen") => infinitive.strip_suffix("en"),
        _ if infinitive.ends_with("doen") || infinitive.ends_with("zien") => infinitive.strip_suffix('n'),
        _ if infinitive.ends_with("aan") => infinitive.strip_suffix("an"),
        _ => None,
    };
    if let Some(stem) = irregular {
        return stem.to_owned();
    }
    let Some(base) = infinitive.strip_suffix("en").or_else(|| infinitive.strip_suffix("ën")) else {
        return infinitive.to_owned();
    };
    let mut letters: Vec<char> = base.chars().collect();
    match letters[..] {
        [.., before, last] if before == last && !is_vowel(last) => _ = letters.pop(),
        [.., onset, vowel @ ('a' | 'e' | 'o' | 'u'), last]
            if !is_vowel(onset)
                && !is_vowel(last)
                && !matches!(last, 'w' | 'x')
                && is_long(base, infinitive, form) =>
        {
            letters.insert(letters.len() - 1, vowel);
        }
        [vowel @ ('a' | 'e' | 'o' | 'u'), last] if !is_vowel(last) => letters.insert(0, vowel),
        [.., 'ë', 'r'] | [.., 'i' | 'u', 'e', 'r']
            if infinitive.ends_with("ëren") || infinitive.ends_with("ueren") =>
        {
            letters.insert(letters.len() - 1, 'e');
        }
        _ => {}
    }
    match letters.last_mut() {
        Some(last @ 'v') => *last = 'f',
        Some(last @ 'z') => *last = 's',
        _ => {}
    }
    letters.into_iter().collect()
}

/// Whether the last vowel of `base`, in an open syllable in the infinitive, is long and not a schwa.
fn is_long(base: &str, infinitive: &str, form: &str) -> bool {
    let Some(before) = ["el", "er", "en", "em"].iter().find_map(|ending| base.strip_suffix(ending)) else {
        return true;
    };
    let consonant = &base[base.len() - 1..];
    let inflected = form.trim_end_matches("en").trim_end_matches('e').trim_end_matches(['d', 't']);
    if let Some(start) = inflected.strip_suffix(consonant).filter(|_| !form.ends_with(infinitive))
        && start.ends_with('e')
    {
        return start.ends_with("ee");
    }
    let root = PREFIXES.iter().filter_map(|prefix| before.strip_prefix(prefix)).find(|rest| !rest.is_empty());
    let is_only_syllable = !root.unwrap_or(before).contains(is_vowel);
    is_only_syllable || consonant == "r" && !UNSTRESSED_EREN.iter().any(|ending| infinitive.ends_with(ending))
}
