//! Classes of characters, and the differences between saved files that never matter.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) const SOFT_HYPHEN: char = '\u{ad}';
pub(crate) const JOINER: char = '\u{200d}';

/// Whether `c` shows as nothing. After an emoji the joiner does show: it makes one picture of two.
pub(crate) fn is_invisible(c: char, previous: Option<char>) -> bool {
    match c {
        JOINER => !previous.is_some_and(|previous| is_emoji(previous) || is_emoji_modifier(previous)),
        SOFT_HYPHEN | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => true,
        _ => c == '\u{feff}',
    }
}

/// The text with composed accents, plain spaces and no invisible characters.
pub(crate) fn clean(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut visible = String::with_capacity(text.len());
    for c in text.chars() {
        if !is_invisible(c, visible.chars().next_back()) {
            visible.push(if c.is_whitespace() && !c.is_ascii() { ' ' } else { c });
        }
    }
    Cow::Owned(composed(visible))
}

/// The text without the colour codes of a terminal and the zeros that pad fixed-width exports. Other characters
/// take their places, so that offsets stay the same.
pub(crate) fn without_control_codes(text: &str) -> Cow<'_, str> {
    const ESCAPE: char = '\x1b';
    const NOTHING: &str = "\u{200b}";
    if memchr::memchr2(0, ESCAPE as u8, text.as_bytes()).is_none() {
        return Cow::Borrowed(text);
    }
    let mut pieces = text.split(ESCAPE);
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let parameters =
            piece.strip_prefix('[').map(|it| it.trim_start_matches(|c| matches!(c, '0'..='9' | ';')));
        let after = parameters.and_then(|it| it.strip_prefix(['m', 'K'])).unwrap_or(piece);
        plain.extend([&NOTHING.repeat(1 + piece.len() - after.len()), after]);
    }
    Cow::Owned(plain.replace('\0', " "))
}

pub(crate) fn composed(text: String) -> String {
    if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() }
}

pub(crate) fn is_letter(c: char) -> bool {
    c.is_alphabetic() || !c.is_ascii() && is_combining_mark(c)
}

pub(crate) fn is_letter_or_digit(c: char) -> bool {
    is_letter(c) || c.is_numeric()
}

pub(crate) fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '’' | '‘' | '`' | '´')
}

pub(crate) fn is_quote(c: char) -> bool {
    is_apostrophe(c) || matches!(c, '"' | '“' | '”' | '„' | '‚' | '‟' | '‛' | '«' | '»' | '‹' | '›')
}

pub(crate) fn is_bullet(c: char) -> bool {
    matches!(c, '*' | '•' | '·' | '◦' | '▪' | '‣' | '●' | '■' | '\u{f0b7}')
}

/// Whether `c` is a token of its own at the edge of a word.
pub(crate) fn is_mark(c: char) -> bool {
    matches!(c, ',' | ':' | ';' | '!' | '?' | '.' | '(' | ')' | '[' | ']' | '{' | '}' | '<' | '>' | '&' | '/')
        || matches!(c, '°' | '…' | '–' | '—' | '―' | '¿' | '¡' | '©' | '®' | '™' | '§' | '†' | '→')
        || is_quote(c)
        || is_bullet(c)
}

pub(crate) fn is_emoji(c: char) -> bool {
    matches!(c, '\u{1f000}'..='\u{1faff}' | '\u{2600}'..='\u{27bf}' | '\u{2b00}'..='\u{2bff}')
        || matches!(c, '\u{231a}' | '\u{231b}' | '\u{23e9}'..='\u{23fa}')
}

/// Skin tones, presentation selectors and the tags of regional flags.
pub(crate) fn is_emoji_modifier(c: char) -> bool {
    matches!(c, '\u{1f3fb}'..='\u{1f3ff}' | '\u{fe0e}' | '\u{fe0f}' | '\u{20e3}' | '\u{e0020}'..='\u{e007f}')
}

pub(crate) fn is_flag_letter(c: char) -> bool {
    matches!(c, '\u{1f1e6}'..='\u{1f1ff}')
}
