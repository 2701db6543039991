//! The tokens of an expression.

use super::Unreadable;

/// Those of two characters come first, so that they are not read as two.
const SYMBOLS: [&str; 27] = [
    "//", "::", "..", ":=", "!=", "<=", ">=", "<<", ">>", "||", "/", ".", "(", ")", "[", "]", "@", ",", "|",
    "=", "<", ">", "+", "-", "*", "$", "!",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// XPath has no reserved words: `and` is an operator only where one can stand.
    Name(&'a str),
    Symbol(&'static str),
    Text(String),
    Number(f64),
    End,
}

/// The tokens with the bytes at which they start. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Unreadable> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    loop {
        rest = rest.trim_start();
        let at = text.len() - rest.len();
        let fault = |reason: &str| Unreadable { at, reason: reason.to_owned() };
        let is_digit = |c: char| c.is_ascii_digit();
        let Some(first) = rest.chars().next() else {
            tokens.push((at, Token::End));
            return Ok(tokens);
        };
        let (token, length) = if rest.starts_with("(:") {
            rest = after_comment(rest).ok_or_else(|| fault("this comment does not end"))?;
            continue;
        } else if matches!(first, '"' | '\'') {
            text_literal(rest, first).ok_or_else(|| fault("this string does not end"))?
        } else if rest.strip_prefix('.').unwrap_or(rest).starts_with(is_digit) {
            let length = number_length(rest);
            (Token::Number(rest[..length].parse().map_err(|_| fault("this is no number"))?), length)
        } else if is_name_start(first) {
            let length = name_length(rest);
            (Token::Name(&rest[..length]), length)
        } else {
            let symbol = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol));
            let symbol = symbol.ok_or_else(|| fault("this character is not expected"))?;
            (Token::Symbol(symbol), symbol.len())
        };
        tokens.push((at, token));
        rest = &rest[length..];
    }
}

/// Comments nest.
fn after_comment(mut rest: &str) -> Option<&str> {
    let mut depth = 0;
    loop {
        if let Some(inside) = rest.strip_prefix("(:") {
            (depth, rest) = (depth + 1, inside);
        } else if let Some(after) = rest.strip_prefix(":)") {
            (depth, rest) = (depth - 1, after);
        } else {
            rest = &rest[rest.chars().next()?.len_utf8()..];
        }
        if depth == 0 {
            return Some(rest);
        }
    }
}

/// A doubled quote stands for itself.
fn text_literal(source: &str, quote: char) -> Option<(Token<'static>, usize)> {
    let (mut text, mut rest) = (String::new(), &source[1..]);
    loop {
        let (part, after) = rest.split_once(quote)?;
        text.push_str(part);
        let Some(after_double) = after.strip_prefix(quote) else {
            return Some((Token::Text(text), source.len() - after.len()));
        };
        text.push(quote);
        rest = after_double;
    }
}

fn number_length(source: &str) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let after_digits = source.trim_start_matches(|c| is_digit(c) || c == '.');
    let exponent = after_digits.strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['+', '-']).unwrap_or(it));
    let rest = exponent
        .filter(|it| it.starts_with(is_digit))
        .map_or(after_digits, |it| it.trim_start_matches(is_digit));
    source.len() - rest.len()
}

fn is_name_start(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// With its prefix, as in `xs:integer`.
fn name_length(source: &str) -> usize {
    let is_name_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.');
    let rest = source.trim_start_matches(is_name_part);
    let local = rest.strip_prefix(':').filter(|local| local.starts_with(is_name_start));
    source.len() - local.map_or(rest, |local| local.trim_start_matches(is_name_part)).len()
}
