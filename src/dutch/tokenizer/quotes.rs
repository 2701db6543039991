//! Telling quotation marks that open from those that close, and both from apostrophes.

use super::words::{CLITICS, Piece, join, touch};
use crate::base::input::characters::{is_apostrophe, is_quote};

pub(super) fn is_quote_token(piece: &Piece) -> bool {
    piece.form.chars().all(is_quote) || piece.form == ",,"
}

/// For each token, whether it is a quotation mark that closes. A quotation may span sentences.
pub(super) fn closing_quotes(pieces: &[Piece]) -> Vec<bool> {
    let mut is_inside = false;
    let mut closes = |at: usize| {
        let piece = &pieces[at];
        if !is_quote_token(piece) {
            return false;
        }
        let next = pieces.get(at + 1);
        let leans_right = next.is_some_and(|next| touch(piece, next) && next.is_word());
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

fn is_single_quote(piece: &Piece) -> bool {
    piece.form.chars().count() == 1 && piece.form.starts_with(is_apostrophe)
}

/// Whether the mark at `at` stands before a word, and not after one.
fn opens(pieces: &[Piece], at: usize) -> bool {
    let follows_text =
        at > 0 && touch(&pieces[at - 1], &pieces[at]) && !matches!(&*pieces[at - 1].form, "(" | "[" | "\"");
    !follows_text && (at == 0 || pieces.get(at + 1).is_some_and(|next| touch(&pieces[at], next)))
}

/// Whether the mark at `at` could belong to the word before it: `Hans' boek`, `Bush' beleid`, `l' Eau`.
fn may_be_apostrophe(pieces: &[Piece], at: usize) -> bool {
    let Some(word) = at.checked_sub(1).map(|before| &pieces[before]) else { return false };
    let ends_in_hiss = ["s", "x", "z", "sh", "ch", "ce"].iter().any(|ending| word.form.ends_with(ending));
    let is_name = word.form.starts_with(char::is_uppercase) && ends_in_hiss;
    let is_elided = matches!(word.form.as_str(), "l" | "d" | "L" | "D");
    let precedes_word = pieces
        .get(at + 1)
        .is_some_and(|next| next.is_word() || is_quote_token(next) && opens(pieces, at + 1));
    (is_name || is_elided) && touch(word, &pieces[at]) && precedes_word
}

/// An apostrophe that opens or closes no quotation belongs to its word.
pub(super) fn attach_apostrophes(pieces: &mut Vec<Piece>) {
    let (mut is_inside, mut at) = (false, 0);
    while at < pieces.len() {
        if !is_single_quote(&pieces[at]) {
            at += 1;
        } else if opens(pieces, at) {
            // `'Ik ben 't'`: within a quotation, this is no quoted letter.
            if is_inside && pieces.get(at + 1).is_some_and(|next| CLITICS.contains(&next.form.as_str())) {
                join(pieces, at);
            }
            is_inside = true;
            at += 1;
        } else if may_be_apostrophe(pieces, at) && (!is_inside || is_closed_later(pieces, at)) {
            join(pieces, at - 1);
        } else {
            is_inside = false;
            at += 1;
        }
    }
}

/// Whether a mark that can only close comes after `at`, before another quotation opens.
fn is_closed_later(pieces: &[Piece], at: usize) -> bool {
    const REACH: usize = 100;
    let marks = (at + 1..pieces.len().min(at + REACH)).filter(|&later| is_single_quote(&pieces[later]));
    marks.take_while(|&later| !opens(pieces, later)).any(|later| !may_be_apostrophe(pieces, later))
}
