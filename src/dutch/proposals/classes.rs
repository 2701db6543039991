//! The coarse class of the word at each position, which the spline filter sees as the context of a step.

/// The first that a tag starts with is its class. Stored filters depend on the order, and there is room for 30.
const CLASSES: [&str; 29] = [
    "N(soort,ev",
    "N(soort,mv",
    "N(",
    "SPEC",
    "LID",
    "ADJ(prenom",
    "ADJ(vrij",
    "ADJ",
    "WW(pv",
    "WW(inf",
    "WW(vd,vrij",
    "WW(vd",
    "WW",
    "TW(hoofd,prenom",
    "TW",
    "VNW(pers",
    "VNW(aanw,adv-pron",
    "VNW(aanw,det",
    "VNW(bez",
    "VNW(vb",
    "VNW(betr",
    "VNW(onbep",
    "VNW",
    "VZ(fin",
    "VZ",
    "VG(neven",
    "VG",
    "BW",
    "TSW",
];
const OTHER: u8 = 30;
const END: u8 = 31;
/// Added if punctuation comes first.
const AFTER_PUNCTUATION: u8 = 32;

/// For each position and the end of the sentence, the class of the next word that is not optional.
pub(super) fn classes_ahead<'a>(words: impl DoubleEndedIterator<Item = (&'a str, bool)>) -> Vec<u8> {
    let mut classes = vec![END];
    for (tag, is_optional) in words.rev() {
        let class = || CLASSES.iter().position(|class| tag.starts_with(class)).map_or(OTHER, |at| at as u8);
        classes.push(match classes[classes.len() - 1] {
            END if is_optional => END,
            next if is_optional => next | AFTER_PUNCTUATION,
            _ => class(),
        });
    }
    classes.reverse();
    classes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn punctuation_shows_the_word_after_it_and_does_not_count_at_the_end() {
        let words = [("BW()", false), ("LET()", true), ("BW()", false), ("LET()", true)];
        assert_eq!(classes_ahead(words.into_iter()), [27, 27 | AFTER_PUNCTUATION, 27, END, END]);
    }
}
