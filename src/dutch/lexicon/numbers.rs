//! Numbers in digits and in letters.

pub(crate) const CARDINAL_TAGS: [&str; 3] =
    ["TW(hoofd,prenom,stan)", "TW(hoofd,vrij)", "TW(hoofd,nom,zonder-n,basis)"];
pub(crate) const ORDINAL_TAGS: [&str; 2] = ["TW(rang,prenom,stan)", "TW(rang,nom,zonder-n)"];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `12`, `1.250,75`, `-3`, `40,-` or `10:30`.
pub(crate) fn is_in_digits(form: &str) -> bool {
    let number = form.strip_prefix(['-', '+', '−']).unwrap_or(form);
    number.starts_with(|first: char| first.is_ascii_digit())
        && number
            .trim_end_matches(['-', '=', '–'])
            .trim_end_matches([',', '.'])
            .split(['.', ',', ':'])
            .all(is_digits)
}

pub(crate) fn is_fraction(form: &str) -> bool {
    ["½", "¼", "¾"].contains(&form)
        || form.split_once('/').is_some_and(|(up, down)| is_digits(up) && is_digits(down))
}

/// `'68`.
pub(crate) fn is_short_year(form: &str) -> bool {
    form.strip_prefix(['\'', '’']).is_some_and(|year| year.len() == 2 && is_digits(year))
}

/// The digits of an ordinal such as `21ste`.
pub(crate) fn ordinal_digits(form: &str) -> Option<&str> {
    let digits =
        ["ste", "de", "e"].iter().find_map(|ending| form.strip_suffix(ending))?.trim_end_matches('-');
    is_digits(digits).then_some(digits)
}

/// The words that numerals are made of.
const PARTS: [&str; 23] = [
    "een", "één", "twee", "drie", "vier", "vijf", "zes", "zeven", "acht", "negen", "tien", "elf", "twaalf",
    "twintig", "der", "veer", "tachtig", "tig", "honderd", "duizend", "miljoen", "en", "ën",
];

/// Whether a word is made of the parts of numerals: `drieënveertig`.
pub(crate) fn is_spelled_cardinal(word: &str) -> bool {
    let (mut rest, mut last) = (word, "");
    while let Some((part, after)) = PARTS.iter().find_map(|part| Some((*part, rest.strip_prefix(part)?))) {
        let is_bound = ["en", "ën", "tig"].contains(&part);
        if (is_bound && last.is_empty()) || (["der", "veer"].contains(&last) && !part.starts_with("ti")) {
            return false;
        }
        (rest, last) = (after, part);
    }
    rest.is_empty() && !["", "en", "ën", "der", "veer"].contains(&last) && word != "miljoen"
}

/// The cardinal of an ordinal in letters.
pub(crate) fn cardinal_of(ordinal: &str) -> Option<String> {
    let endings = [("eerste", "één"), ("derde", "drie"), ("ste", ""), ("de", "")];
    let cardinals =
        endings.iter().filter_map(|(old, new)| Some(format!("{}{new}", ordinal.strip_suffix(old)?)));
    cardinals.into_iter().find(|cardinal| is_spelled_cardinal(cardinal))
}

/// The treebank's lemma of a cardinal in letters, which marks off thousands.
pub(crate) fn cardinal_lemma(cardinal: &str) -> String {
    let marked = cardinal.replace("duizend", "_duizend_");
    marked.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_")
}
