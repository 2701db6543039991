//! Finding where sentences end.

use super::abbreviations::{Abbreviation, is_initial};
use super::lists::{
    CONJUNCTIONS, EXCLAMATIONS, FUNCTION_WORDS, REPORTING_VERBS, SUBJECTS, starts_sentence, takes_label,
};
use super::quotes::{closing_quotes, is_quote_token};
use super::words::{Piece, is_superscript, touch};
use crate::base::input::characters::{is_emoji, is_quote};
use crate::base::sentence::MAX_TOKENS;

/// Divides the tokens of a paragraph into sentences of at most [`MAX_TOKENS`].
pub(super) fn split_sentences(pieces: Vec<Piece>) -> Vec<Vec<Piece>> {
    let mut lengths = Vec::new();
    let (closes_quotation, mut start) = (closing_quotes(&pieces), 0);
    while start < pieces.len() {
        let length = sentence_length(&pieces[start..], &closes_quotation[start..]);
        lengths.push(length);
        start += length;
    }
    let mut pieces = pieces.into_iter();
    lengths.into_iter().map(|length| pieces.by_ref().take(length).collect()).collect()
}

pub(super) fn is_terminal(piece: &Piece) -> bool {
    piece.form.chars().all(|c| matches!(c, '.' | '!' | '?' | '…'))
}

fn is_ellipsis(piece: &Piece) -> bool {
    piece.form == "…" || piece.form.starts_with("..")
}

pub(super) fn is_closer(piece: &Piece) -> bool {
    piece.form.chars().all(|c| is_quote(c) || matches!(c, ')' | ']' | '}'))
}

/// Whether the sentence starts with a list number such as `1.`, `2.3.` or `b.`, and goes on after it.
pub(super) fn starts_with_list_number(pieces: &[Piece]) -> bool {
    let [number, stop, _, ..] = pieces else { return false };
    let is_number = number.form.split('.').all(|part| part.len() <= 2 && part.parse::<u8>().is_ok());
    let is_letter = number.form.len() == 1 && number.form.starts_with(char::is_lowercase);
    let is_roman = number.form.len() <= 4 && number.form.chars().all(|c| matches!(c, 'I' | 'V' | 'X'));
    (is_number || is_letter || is_roman) && stop.form == "." && touch(number, stop)
}

fn sentence_length(pieces: &[Piece], closes_quotation: &[bool]) -> usize {
    // Refining can add tokens, so a cut sentence stays well below the limit.
    let limit = MAX_TOKENS - 10;
    let mut position = if starts_with_list_number(pieces) { 2 } else { 0 };
    while position < pieces.len().min(limit) {
        let piece = &pieces[position];
        if !is_terminal(piece) && piece.abbreviation.is_none() {
            position += 1;
            continue;
        }
        let end = closers_end(&pieces[..pieces.len().min(limit)], closes_quotation, position + 1);
        if pieces[..=position].iter().any(Piece::is_word) && ends_sentence(pieces, position, end) {
            return end;
        }
        position = end;
    }
    if pieces.len() <= limit {
        return pieces.len();
    }
    let after_last = |mark: &str| (limit / 2..limit).rfind(|&at| pieces[at].form == mark).map(|at| at + 1);
    after_last(";").or_else(|| after_last(",")).unwrap_or(limit)
}

/// Where the marks end that trail a sentence: more stops, closing quotes and brackets, emoji, footnote marks.
fn closers_end(pieces: &[Piece], closes_quotation: &[bool], mut end: usize) -> usize {
    if pieces[end - 1].abbreviation.is_some() && pieces.get(end).is_some_and(is_terminal) {
        return end;
    }
    while let Some(next) = pieces.get(end).filter(|_| !is_leading_ellipsis(pieces, end)) {
        let is_attached = touch(&pieces[end - 1], next);
        if is_terminal(next) || is_attached && is_closer(next) || is_face(next) || closes_quotation[end] {
            end += 1;
        } else if let Some(length) = footnote_length(&pieces[end..]).filter(|_| is_attached) {
            end += length;
        } else {
            break;
        }
    }
    end
}

fn is_face(piece: &Piece) -> bool {
    piece.form.starts_with(is_emoji) || piece.form.len() > 1 && piece.form.starts_with([':', ';', '<'])
}

/// The number of tokens in the footnote mark that `pieces` starts with: `²`, `2`, `*`, `[2]`, `[bron?]`, `(2)`.
fn footnote_length(pieces: &[Piece]) -> Option<usize> {
    const LONGEST: usize = 4;
    let is_number =
        |form: &str| form.len() <= 3 && form.parse::<u16>().is_ok() || form.chars().all(is_superscript);
    match pieces {
        [open, ..] if open.form == "[" => {
            pieces.iter().take(LONGEST).position(|it| it.form == "]").map(|at| at + 1)
        }
        [open, number, close, ..] if open.form == "(" && close.form == ")" => {
            is_number(&number.form).then_some(3)
        }
        [mark, ..] => (is_number(&mark.form) || mark.form == "*" || mark.form == "†").then_some(1),
        [] => None,
    }
}

/// The tokens up to the last stop, if only a footnote mark follows that.
pub(super) fn without_footnote(pieces: &[Piece]) -> &[Piece] {
    let Some(end) = pieces.iter().rposition(|piece| piece.form == ".").map(|stop| stop + 1) else {
        return pieces;
    };
    let is_marked =
        footnote_length(&pieces[end..]) == Some(pieces.len() - end) && touch(&pieces[end - 1], &pieces[end]);
    if is_marked { &pieces[..end] } else { pieces }
}

/// Whether the token at `at`, which follows a stop, is an ellipsis that opens the next sentence: `Stil. ...en toen`.
fn is_leading_ellipsis(pieces: &[Piece], at: usize) -> bool {
    let [before, dots, word, ..] = &pieces[at - 1..] else { return false };
    let leads = touch(dots, word) || word.form.starts_with(char::is_lowercase) && before.form != "…";
    is_ellipsis(dots) && !touch(before, dots) && word.is_word() && leads
}

/// Whether the stop or abbreviation at `stop`, with its trailing marks up to `end`, ends the sentence.
fn ends_sentence(pieces: &[Piece], stop: usize, end: usize) -> bool {
    let Some(next) = pieces.get(end) else { return true };
    let is_opener =
        |piece: &&Piece| is_quote_token(piece) || matches!(piece.form.as_str(), "(" | "[" | "-" | "–" | "—");
    let word = &pieces[end..].iter().take(4).find(|piece| !is_opener(piece)).unwrap_or(next).form;
    let piece = &pieces[stop];
    if piece.abbreviation.is_none() && is_leading_ellipsis(pieces, end) {
        return true;
    }
    if matches!(word.as_str(), "," | ";" | ":" | ")") || is_terminal(next) {
        return false;
    }
    let goes_on_without_capitals = starts_in_lower_case(pieces) && SUBJECTS.has(word);
    match piece.abbreviation {
        Some(Abbreviation::Leading | Abbreviation::Ambiguous | Abbreviation::Numbered) => false,
        Some(Abbreviation::Closing) => {
            word.starts_with(char::is_uppercase) && next.form != "(" || goes_on_without_capitals
        }
        Some(Abbreviation::Plain) => {
            // After initials, `De Wit` is a name and `De man` a sentence.
            let is_particle = matches!(word.as_str(), "De" | "Van" | "Op" | "In");
            let is_name =
                |after: &Piece| after.form.starts_with(char::is_uppercase) || after.form.starts_with("de");
            let follows_initials = piece.form.starts_with(char::is_uppercase);
            let starts_surname = follows_initials && is_particle && pieces.get(end + 1).is_some_and(is_name);
            let follows_label =
                is_label(pieces, stop) && word.starts_with(char::is_uppercase) && !word.ends_with('.');
            (starts_sentence(word) || follows_label) && !starts_surname || goes_on_without_capitals
        }
        None => {
            let is_aside = stop > 0 && matches!(pieces[stop - 1].form.as_str(), "(" | "[");
            let is_inside_brackets =
                piece.form != "." && pieces[end - 1].form == ")" && pieces[0].form != "(";
            // `(Verz. 4)`: a reference, with an abbreviation that is not listed.
            if is_in_brackets(&pieces[..end]) && word.starts_with(char::is_numeric) {
                return false;
            }
            let opens_quotation = piece.form == "." && is_quote_token(next);
            let starts_name = word.chars().any(char::is_uppercase) && piece.form == ".";
            if word.starts_with(char::is_lowercase) && !opens_quotation && !starts_name {
                return ends_before_lower_case(pieces, stop, end);
            }
            !is_aside && !is_inside_brackets || starts_sentence(word)
        }
    }
}

fn starts_in_lower_case(sentence: &[Piece]) -> bool {
    sentence
        .iter()
        .find(|piece| piece.is_word())
        .is_some_and(|first| first.form.starts_with(char::is_lowercase))
}

/// Whether a bracket was opened shortly before the end of `pieces`, and not closed.
fn is_in_brackets(pieces: &[Piece]) -> bool {
    const REACH: usize = 8;
    let bracket = pieces.iter().rev().take(REACH).find(|piece| matches!(piece.form.as_str(), "(" | ")"));
    bracket.is_some_and(|bracket| bracket.form == "(")
}

/// Whether the single capital at `at` is no initial: `plan B.`, `van A naar B.`, `230 V.`, `Leopold I.`
fn is_label(pieces: &[Piece], at: usize) -> bool {
    let Some(letter) = pieces[at].form.strip_suffix('.').filter(|letter| is_initial(letter)) else {
        return false;
    };
    let before = |distance: usize| at.checked_sub(distance).map_or("", |at| pieces[at].form.as_str());
    let is_unit =
        "VWAKCFLJ".contains(letter) && before(1).len() < 4 && before(1).starts_with(char::is_numeric);
    let is_regnal_number = "IVX".contains(letter)
        && at > 1
        && before(1).starts_with(char::is_uppercase)
        && before(1).ends_with(char::is_lowercase);
    let follows_label = is_initial(before(2)) && (FUNCTION_WORDS.has(before(1)) || before(1) == ",");
    takes_label(before(1)) || before(1) == "een" || is_unit || is_regnal_number || follows_label
}

/// Whether the stop ends the sentence although the next word has no capital, as in chat and reviews.
fn ends_before_lower_case(pieces: &[Piece], stop: usize, end: usize) -> bool {
    /// A name that is no longer than this may be an abbreviation that is not listed: `de Mij. voor`.
    const SHORT_NAME: usize = 3;
    let (words, marks, next) = (&pieces[..stop], &pieces[stop..end], &pieces[end]);
    let Some(last) = words.last() else { return false };
    let is_pause = marks.iter().any(is_ellipsis);
    let is_quoted = marks.iter().any(|mark| is_quote_token(mark) || mark.form == ")");
    // `een .htaccess`
    let starts_word = !touch(last, &marks[0]) && touch(&marks[marks.len() - 1], next);
    let is_item_letter = next.form.len() == 1 && !matches!(next.form.as_str(), "k" | "t" | "u");
    if is_pause || is_quoted || starts_word || is_item_letter || is_in_brackets(words) || !next.is_word() {
        return false;
    }
    if marks[0].form != "." {
        return !REPORTING_VERBS.has(&next.form)
            && (starts_in_lower_case(words) || !is_within_prose(words, next));
    }
    let is_short_name =
        stop > 1 && last.form.starts_with(char::is_uppercase) && last.form.len() <= SHORT_NAME;
    let is_item_number =
        last.form.starts_with(char::is_numeric) && last.form.parse::<u16>().map_or(true, |it| it < 100);
    let is_doubtful = is_short_name || is_item_number || matches!(next.form.as_str(), "van" | "der" | "of");
    !is_doubtful || starts_in_lower_case(words) || SUBJECTS.has(&next.form)
}

/// Whether the `?` or `!` between `words` and `next` looks like one that a novel has within a sentence.
fn is_within_prose(words: &[Piece], next: &Piece) -> bool {
    let is_dialogue = words.iter().any(is_quote_token) || matches!(words[0].form.as_str(), "-" | "–" | "—");
    let is_past_tense =
        next.form.len() > 4 && ["de", "te", "den"].iter().any(|ending| next.form.ends_with(ending));
    is_dialogue
        || is_past_tense
        || CONJUNCTIONS.has(&next.form)
        || EXCLAMATIONS.has(&words[words.len() - 1].form)
}
