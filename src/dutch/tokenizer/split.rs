//! Finding where sentences end, and the token boundaries that take a whole sentence to see.

use super::abbreviations::{Abbreviation, is_initial, starts_sentence};
use super::words::Piece;
use crate::base::input::characters::{is_apostrophe, is_emoji, is_quote};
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

fn is_quote_token(piece: &Piece) -> bool {
    piece.form.chars().all(is_quote) || piece.form == ",,"
}

pub(super) fn is_closer(piece: &Piece) -> bool {
    piece.form.chars().all(|c| is_quote(c) || matches!(c, ')' | ']' | '}'))
}

fn touch(left: &Piece, right: &Piece) -> bool {
    left.span.end == right.span.start
}

fn has_word(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| piece.form.chars().any(char::is_alphanumeric))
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
        if has_word(&pieces[..=position]) && ends_sentence(pieces, position, end) {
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

/// For each token, whether it is a quotation mark that closes. A quotation may span sentences.
fn closing_quotes(pieces: &[Piece]) -> Vec<bool> {
    let mut is_inside = false;
    let mut closes = |at: usize| {
        let piece = &pieces[at];
        if !is_quote_token(piece) {
            return false;
        }
        let next = pieces.get(at + 1);
        let leans_right = next.is_some_and(|next| touch(piece, next) && has_word(std::slice::from_ref(next)));
        let leans_left = at > 0 && touch(&pieces[at - 1], piece);
        let closes = match piece.form.as_str() {
            _ if leans_left != leans_right => leans_left,
            ",," | "„" | "‚" | "«" | "“" | "‘" | "``" => false,
            "''" | "”" | "’" | "»" => true,
            _ => is_inside || next.is_none(),
        };
        is_inside = !closes;
        closes
    };
    (0..pieces.len()).map(&mut closes).collect()
}

/// Where the marks end that trail a sentence: more stops, closing quotes and brackets, emoji.
fn closers_end(pieces: &[Piece], closes_quotation: &[bool], mut end: usize) -> usize {
    if pieces[end - 1].abbreviation.is_some() && pieces.get(end).is_some_and(is_terminal) {
        return end;
    }
    while let Some(next) = pieces.get(end) {
        let is_attached = touch(&pieces[end - 1], next) && is_closer(next);
        if !(is_terminal(next) || is_attached || next.form.starts_with(is_emoji) || closes_quotation[end]) {
            break;
        }
        end += 1;
    }
    end
}

/// Whether the stop or abbreviation at `stop`, with its trailing marks up to `end`, ends the sentence.
fn ends_sentence(pieces: &[Piece], stop: usize, end: usize) -> bool {
    let Some(next) = pieces.get(end) else { return true };
    let is_opener =
        |piece: &&Piece| is_quote_token(piece) || matches!(piece.form.as_str(), "(" | "[" | "-" | "–" | "—");
    let word = &pieces[end..].iter().take(4).find(|piece| !is_opener(piece)).unwrap_or(next).form;
    let piece = &pieces[stop];
    if matches!(word.as_str(), "," | ";" | ":" | ")") || is_terminal(next) {
        return false;
    }
    match piece.abbreviation {
        Some(Abbreviation::Leading | Abbreviation::Ambiguous) => false,
        Some(Abbreviation::Closing) => word.starts_with(char::is_uppercase) && next.form != "(",
        Some(Abbreviation::Plain) => {
            // After initials, `De Wit` is a name and `De man` a sentence.
            let is_particle = matches!(word.as_str(), "De" | "Van" | "Op" | "In");
            let is_name =
                |after: &Piece| after.form.starts_with(char::is_uppercase) || after.form.starts_with("de");
            let follows_initials = piece.form.starts_with(char::is_uppercase);
            starts_sentence(word)
                && !(follows_initials && is_particle && pieces.get(end + 1).is_some_and(is_name))
        }
        None => {
            let is_aside = stop > 0 && matches!(pieces[stop - 1].form.as_str(), "(" | "[");
            let is_inside_brackets =
                piece.form != "." && pieces[end - 1].form == ")" && pieces[0].form != "(";
            // `(Mat. 4:2)`: a reference, with an abbreviation that is not listed.
            let bracket =
                pieces[..end].iter().rev().take(8).find(|piece| matches!(piece.form.as_str(), "(" | ")"));
            if bracket.is_some_and(|bracket| bracket.form == "(") && word.starts_with(char::is_numeric) {
                return false;
            }
            let opens_quotation = piece.form == "." && is_quote_token(next);
            let starts_name = word.chars().any(char::is_uppercase) && piece.form == ".";
            let is_lower_case = word.starts_with(char::is_lowercase) && !opens_quotation && !starts_name;
            !is_lower_case && (!is_aside && !is_inside_brackets || starts_sentence(word))
        }
    }
}

/// Moves the token boundaries that depend on the rest of the sentence.
pub(super) fn refine(pieces: &mut Vec<Piece>) {
    if starts_with_list_number(pieces) {
        join(pieces, 0);
    }
    if let Some(last) = pieces.last()
        && last.form.strip_suffix('.').is_some_and(is_initial)
        && !(pieces.len() > 1 && pieces[pieces.len() - 2].abbreviation.is_some())
    {
        detach_last(pieces, pieces.len() - 1);
    }
    attach_genitives(pieces);
    detach_dashes(pieces);
}

/// An apostrophe that closes no quotation belongs to its word: `Hans' boek`, `l' Eau`.
fn attach_genitives(pieces: &mut Vec<Piece>) {
    let is_single_quote =
        |piece: &Piece| piece.form.chars().count() == 1 && piece.form.starts_with(is_apostrophe);
    while let Some(at) = pieces.iter().position(is_single_quote).filter(|&at| at > 0) {
        let (word, quote) = (&pieces[at - 1], &pieces[at]);
        let is_name = word.form.starts_with(char::is_uppercase) && word.form.ends_with(['s', 'x', 'z']);
        let precedes_word =
            pieces.get(at + 1).is_some_and(|next| next.form.starts_with(char::is_alphanumeric));
        let is_elided = matches!(word.form.as_str(), "l" | "d" | "L" | "D");
        if !((is_name || is_elided) && touch(word, quote) && precedes_word) {
            return;
        }
        join(pieces, at - 1);
    }
}

/// Hyphens used as dashes: one before the first word, or a pair around an aside (`-zo zei hij-`).
fn detach_dashes(pieces: &mut Vec<Piece>) {
    let opens = |piece: &Piece| {
        piece.form != "-ie"
            && piece.form.strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    };
    let closes =
        |piece: &Piece| piece.form.strip_suffix('-').is_some_and(|rest| rest.ends_with(char::is_alphabetic));
    let coordinates =
        |piece: &Piece| matches!(piece.form.as_str(), "en" | "of" | "en/of" | "," | "tot" | "als");
    if pieces.first().is_some_and(|first| opens(first) && first.form[1..].starts_with(char::is_uppercase)) {
        detach_first(pieces, 0);
    }
    let open = (1..pieces.len()).find(|&at| opens(&pieces[at]) && !coordinates(&pieces[at - 1]));
    let Some(open) = open else { return };
    let close =
        (open..pieces.len()).find(|&at| closes(&pieces[at]) && !pieces.get(at + 1).is_some_and(coordinates));
    if let Some(close) = close {
        detach_last(pieces, close);
        detach_first(pieces, open);
    }
}

fn join(pieces: &mut Vec<Piece>, at: usize) {
    let right = pieces.remove(at + 1);
    pieces[at].form.push_str(&right.form);
    pieces[at].span.end = right.span.end;
}

/// The first character, which is ASCII, becomes a token of its own.
fn detach_first(pieces: &mut Vec<Piece>, at: usize) {
    let piece = &mut pieces[at];
    let start = piece.span.start;
    let mark = Piece { form: piece.form.remove(0).into(), span: start..start + 1, abbreviation: None };
    piece.span.start += 1;
    pieces.insert(at, mark);
}

fn detach_last(pieces: &mut Vec<Piece>, at: usize) {
    let piece = &mut pieces[at];
    let end = piece.span.end;
    let mark = Piece { form: piece.form.pop().into_iter().collect(), span: end - 1..end, abbreviation: None };
    piece.span.end -= 1;
    pieces.insert(at + 1, mark);
}
