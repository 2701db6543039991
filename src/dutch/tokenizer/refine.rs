//! The token boundaries that take a whole sentence to see.

use super::abbreviations::is_initial;
use super::quotes::attach_apostrophes;
use super::split::starts_with_list_number;
use super::words::{Piece, join};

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
    attach_apostrophes(pieces);
    detach_dashes(pieces);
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
