//! Macros, as the treebank search tools have them: defined as `name = """text"""`, and used as `%name%`.

use std::path::PathBuf;

use hashbrown::HashMap;

use crate::base::input::read_to_string;
use crate::{Error, Result};

const QUOTES: &str = r#"""""#;
/// Macros that use each other twice over would otherwise fill the memory.
const MOST_BYTES: usize = 1 << 20;
const DEEPEST_NESTING: usize = 100;

pub(crate) struct Macros(HashMap<String, String>);

impl Macros {
    /// The built-in macros and those of the files. A later definition replaces an earlier one.
    pub fn open(files: &[PathBuf]) -> Result<Self> {
        let mut macros = Self(HashMap::new());
        macros.add("the built-in macros", include_str!("built_in.macros"))?;
        for file in files {
            macros.add(&file.display().to_string(), &read_to_string(file)?)?;
        }
        Ok(macros)
    }

    fn add(&mut self, file: &str, text: &str) -> Result<()> {
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let line = text[..text.len() - rest.len()].matches('\n').count() + 1;
            let fault = || {
                Error::syntax(file, line, format!("expected `name = {QUOTES}text{QUOTES}`, or a # comment"))
            };
            if rest.starts_with('#') {
                rest = rest.split_once('\n').unwrap_or_default().1;
            } else {
                let (name, body, after) = definition(rest).ok_or_else(fault)?;
                self.0.insert(name.to_owned(), body.to_owned());
                rest = after;
            }
            rest = rest.trim_start();
        }
        Ok(())
    }

    /// Replaces every `%name%`. An unknown name is a fault, except within a string of the expression.
    pub fn expand(&self, xpath: &str) -> Result<String> {
        let mut expanded = String::new();
        self.write(xpath, &mut Vec::new(), &mut expanded).map_err(Error::Usage)?;
        Ok(expanded)
    }

    /// `open` holds the macros whose text this is a part of.
    fn write<'a>(
        &'a self,
        mut text: &'a str,
        open: &mut Vec<&'a str>,
        out: &mut String,
    ) -> std::result::Result<(), String> {
        let mut quote = None;
        while let Some(letter) = text.chars().next() {
            let used =
                text.strip_prefix('%').and_then(|it| it.split_once('%')).filter(|(name, _)| is_name(name));
            match used.map(|(name, after)| (name, self.0.get(name), after)) {
                Some((name, ..)) if open.contains(&name) => {
                    return Err(format!("the macro %{name}% uses itself"));
                }
                Some(_) if out.len() > MOST_BYTES || open.len() > DEEPEST_NESTING => {
                    return Err("the macros make an expression that is too large".into());
                }
                Some((name, Some(body), after)) => {
                    open.push(name);
                    self.write(body, open, out)?;
                    open.pop();
                    text = after;
                }
                Some((name, None, _)) if quote.is_none() => {
                    return Err(format!("the macro %{name}% is not defined; name its file with --macros"));
                }
                _ => {
                    if quote.is_none_or(|open| open == letter) && matches!(letter, '"' | '\'') {
                        quote = quote.xor(Some(letter));
                    }
                    out.push(letter);
                    text = &text[letter.len_utf8()..];
                }
            }
        }
        Ok(())
    }
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '.'))
}

/// The name and body of the definition that the text starts with, and the text after it.
fn definition(text: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = text.split_once('=').filter(|(name, _)| is_name(name.trim_end()))?;
    let body = rest.trim_start().strip_prefix(QUOTES)?;
    let closing = body.find(QUOTES)?;
    // A body may end in a quote of its own, as in `"""@cat="np""""`.
    let after = body[closing..].trim_start_matches('"');
    Some((name.trim_end(), &body[..body.len() - after.len() - QUOTES.len()], after))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(file: &str, xpath: &str) -> std::result::Result<String, String> {
        let mut macros = Macros::open(&[]).unwrap();
        macros.add("m.txt", file).and_then(|()| macros.expand(xpath)).map_err(|error| error.to_string())
    }

    #[test]
    fn macros_nest_in_any_order_and_strings_keep_their_percent_signs() {
        let file =
            "# phrases\nsubject = \"\"\"%np% and\n @rel='su'\"\"\"\n\nnp=\"\"\"@cat=\"np\"\"\"\" # last";
        let expected = "//node[@cat=\"np\" and\n @rel='su' or @word='5%of%']";
        assert_eq!(expanded(file, "//node[%subject% or @word='5%of%']").unwrap(), expected);
    }

    #[test]
    fn faults_are_named() {
        assert!(expanded("\n\nnp = @cat", "").unwrap_err().starts_with("m.txt:3: expected"));
        assert!(expanded("", "%np%").unwrap_err().contains("%np% is not defined"));
        assert!(expanded(r#"a = """%b%""" b = """%a%""""#, "%a%").unwrap_err().contains("uses itself"));
        let doubling: String =
            (0..40).map(|n| format!("m{n} = \"\"\"x%m{0}%%m{0}%\"\"\"\n", n + 1)).collect();
        assert!(expanded(&(doubling + r#"m40 = """x""""#), "%m0%").unwrap_err().contains("too large"));
    }
}
